"""The keys of the records in a store of format 1 or 2, which kept none."""

import re
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import unquote

import pyoxigraph as ox

from sudocqual.errors import InputError
from sudocqual.readers.files import members
from sudocqual.readers.marc import any_syntax
from sudocqual.readers.marc.fields import flavour_of
from sudocqual.readers.options import Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import described
from sudocqual.readers.records import Ids, Record
from sudocqual.readers.syntaxes import syntax_of
from sudocqual.readers.text import decoded
from sudocqual.readers.xml.envelopes import xml_records
from sudocqual.sources.kept_files import unchanged_file
from sudocqual.sources.keys import SCHEMA, Key, KeyTable, key_of, numbered
from sudocqual.sources.register import Source, sources
from sudocqual.store.database import has_table, run_script
from sudocqual.store.transactions import Snapshot, Transaction, select

_RECORDS = """SELECT ?record ?kind ?label ?key ?harvested {
    { ?record a sq:Document BIND("document" AS ?kind) OPTIONAL { ?record dcterms:title ?label } }
    UNION { ?record a sq:Authority ; sq:name ?label BIND("authority" AS ?kind) }
    UNION { ?record sq:describes [] BIND("other" AS ?kind) }
    OPTIONAL { ?record sq:recordKey ?key } OPTIONAL { ?record prov:wasDerivedFrom ?harvested }
    FILTER(isIRI(?record))
}"""


def lacks_keys(snapshot: Snapshot) -> bool:
    keyed = (
        set(snapshot.db.execute("SELECT graph, sha256 FROM keyed_sources"))
        if has_table(snapshot.db, "keyed_sources")
        else ()
    )
    return any((source.graph, source.sha256) not in keyed for source in sources(snapshot.rdf))


def current_keys(transaction: Transaction) -> KeyTable:
    """The table of keys, filled for every source. No IRI changes."""
    table = KeyTable(transaction.own_database())
    run_script(table.db, SCHEMA)
    keyed = table.numbers()
    for source in sorted(sources(transaction.rdf), key=lambda source: source.order):
        if (source.graph, source.sha256) not in keyed:
            number = table.start(source.graph, source.sha256)
            if source.has_local_ids:
                for key in _keys_of(source, number, transaction):
                    table.add(key)
    return table


def _keys_of(source: Source, number: int, snapshot: Snapshot) -> Iterator[Key]:
    """The source's graph says which IRIs there are. Its file, if it is still there, also gives their origins."""
    options = Options.from_json(source.options)
    ids, keys = Ids(options), dict[str, Key]()
    for iri, kind, label, system_key, harvested in select(snapshot.rdf, _RECORDS, [ox.NamedNode(source.graph)]):
        wanted = re.sub(r"~[0-9a-f]{8}$", "", iri)
        record = Record(
            kind, [wanted], [], label=label or "", system_key=system_key or "", oai_identifier=harvested or ""
        )
        if "XML" in source.kinds and "oai%3A" in iri:  # Dublin Core has its OAI-PMH identifier for its id.
            record.oai_identifier = unquote(iri[iri.index("oai%3A") :])
        keys[iri] = key_of(record, ids, number)._replace(iri=iri)
    if not source.has_whole_records:
        return iter(keys.values())
    for record in _records_in(source, snapshot, options):
        key = key_of(record, ids, number)
        for iri in (numbered(key.wanted, key), key.wanted, *record.ids):
            if iri in keys and not keys[iri].is_not(key) and not keys[iri].reads_otherwise(key):
                keys[iri] = key._replace(iri=iri)
                break
    return iter(keys.values())


def _records_in(source: Source, snapshot: Snapshot, options: Options) -> Iterator[Record]:
    ids, problems = Ids(options), Problems(strict=False)
    with suppress(InputError), unchanged_file(source, snapshot) as path:
        for member in members(path, lambda _: None):
            syntax, records = options.syntax or syntax_of(member), iter(list[Record | str]())
            if syntax and syntax in any_syntax.SYNTAXES:
                marc = any_syntax.marc_records(member, syntax, options, problems)
                records = (described(record, options.flavour or flavour_of(record), ids) for _, record in marc)
            elif syntax in (Syntax.MODS, Syntax.DC):
                records = xml_records(decoded(member, options.encoding, problems), member.name, syntax, ids)
            with suppress(InputError):
                yield from (record for record in records if isinstance(record, Record) and record.kind != "deleted")
