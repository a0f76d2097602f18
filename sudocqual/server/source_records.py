"""A record as its source has it: the fields of a MARC record, or else the triples."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pymarc
import pyoxigraph as ox

from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import indexed
from sudocqual.errors import InputError
from sudocqual.namespaces import PREFIXES, node
from sudocqual.readers.files import members
from sudocqual.readers.marc import any_syntax
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.options import Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import described
from sudocqual.readers.records import Ids
from sudocqual.readers.syntaxes import syntax_of
from sudocqual.sources.descriptions import stored
from sudocqual.sources.register import Source, path_of, sources
from sudocqual.store.transactions import Store
from sudocqual.text.identifiers import bare_id, canonical

_MOST_TRIPLES = 500


def address_of(template: str | None, iri: str, index: Index) -> str | None:
    """A record's address in the library's own catalogue. {id} is the system's own key where it has one."""
    if not template:
        return None
    key = next(iter(index.described(iri).get(node("sq:recordKey").value, ())), bare_id(iri))
    return template.replace("{id}", quote(key, safe="")).replace("{iri}", quote(iri, safe=""))


def source_record(folder: Path, iri: str, with_fields: bool) -> dict[str, Any]:
    """A record as the latest source has it. A MARC record may hold local fields that the endpoint does not show."""
    with indexed(Store(folder)) as (snapshot, index):
        if not (known := index.known(iri)):
            raise InputError(f"<{iri}> is not in the catalogue.")
        for source in sorted(sources(snapshot.rdf), key=lambda source: -source.order):
            if quads := stored(snapshot.rdf, source.graph, f"<{known[0]}>"):
                fields = _fields(source, path_of(source, folder), known[0]) if with_fields else None
                return {"source": source.name, "text": fields or _turtle(quads)}
    return {"source": None, "text": ""}


def _turtle(quads: list[ox.Quad]) -> str:
    triples = [quad.triple for quad in quads[:_MOST_TRIPLES]]
    lines = (ox.serialize(triples, format=ox.RdfFormat.TURTLE, prefixes=PREFIXES) or b"").decode().splitlines()
    return "\n".join(line for line in lines if not line.startswith("@prefix"))


def _fields(source: Source, path: Path | None, iri: str) -> str | None:
    """A MARC record's fields, or None if its file is gone or no longer has it."""
    if "MARC" not in source.kinds or not path or not path.is_file():
        return None
    options, key = Options.from_json(source.options), bare_id(iri).lower()
    ids = Ids(options)
    for record in _records(path, options):
        # Reading every record in full would take many times longer.
        if any(key in str(field).replace(" ", "").lower() for field in record.get_fields("001", "003", "010", "035")):
            read = described(record, options.flavour or marc.flavour_of(record), ids)
            if not isinstance(read, str) and canonical(iri) in read.ids:
                return "\n".join([f"LDR {record.leader}", *map(_line, record.fields)])
    return None


def _records(path: Path, options: Options) -> Iterator[pymarc.Record]:
    for member in members(path, lambda error: None):
        if (syntax := options.syntax or syntax_of(member)) and syntax in any_syntax.SYNTAXES:
            for _, record in any_syntax.marc_records(member, syntax, options, Problems(strict=False)):
                yield record


def _line(field: pymarc.Field) -> str:
    if field.control_field:
        return f"{field.tag} {field.data}"
    indicators = "".join(field.indicators or ()).replace(" ", "#")
    return f"{field.tag} {indicators} {' '.join(f'${code} {text}' for code, text in field.subfields)}"
