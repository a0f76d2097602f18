"""One name's authorities and documents from a SPARQL endpoint (SudocQual §5.2), kept as a source."""

import re
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import quote, urlsplit

import pyoxigraph as ox

from sudocqual.agents.persons.comparison import compare_names
from sudocqual.agents.persons.names import parse_name
from sudocqual.digests import sha256
from sudocqual.errors import InputError
from sudocqual.load.report import LoadReport
from sudocqual.load.run import Load
from sudocqual.load.surname_search import by_pattern, by_text_index
from sudocqual.readers.endpoint import Endpoint, Row
from sudocqual.readers.terms import INVALID_IRI, is_valid, not_an_iri
from sudocqual.records.vocabularies import Vocabulary, in_order, select_parts, with_prefixes
from sudocqual.sources.register import Source, graph_for
from sudocqual.text.words import counted, tidy, words

BATCH = 50
"""Resources asked about in one query."""
_DEPTH = 4
"""A resource's triples, and those of the blank nodes below it, to this many levels."""


def pull(load: Load, endpoint: Endpoint, name: str) -> LoadReport:
    """Pulling the same name from the same endpoint again replaces it."""
    if not parse_name(name).readings:
        raise InputError(f"“{name}” is not a name. Write it as “Surname, Forename”.")
    load.progress("Finding the name", 0, 0)
    records, tried = set[str](), []
    for vocabulary in _pullable(load):
        if load.only or endpoint.ask(with_prefixes(vocabulary.files.get("pull/recognise.rq", vocabulary.recognise))):
            tried.append(vocabulary.name)
            records |= _records(endpoint, vocabulary, name, load)
    if not tried:
        raise InputError(f"No known vocabulary is in {endpoint.address}. Add your own with --vocabulary DIR.")
    if not records:
        where = f"{endpoint.address} ({', '.join(dict.fromkeys(tried))})"
        raise InputError(f"Nobody has a name like “{name}” in {where}. Write it as “Surname, Forename”.")

    location = quote(endpoint.address, safe=":/?&=%") + "#" + quote(" ".join(words(name)))
    triples = list(_describe(endpoint, sorted(records), load))
    digest = sha256("\n".join(sorted(re.sub(r"_:\w+", "_:", str(triple)) for triple in triples)))
    kept = [other for other in load.before if other.location != location]
    earlier = [other.graph for other in load.before if other.location == location]
    graph = earlier[0] if earlier else graph_for(location, {other.graph for other in kept})
    label = f"{tidy(name)} from {urlsplit(endpoint.address).hostname}"
    source = Source(graph, location, label, digest, load.only, order=load.next_order)
    return load.triples(source, triples, "SPARQL results")


def _pullable(load: Load) -> list[Vocabulary]:
    """The vocabularies that have the queries for a pull, each in all its spellings."""
    chosen = in_order(load.own_vocabularies)
    if load.only:
        chosen = [vocabulary for vocabulary in chosen if vocabulary.name in load.only]
    pullable = [vocabulary for vocabulary in chosen if {"pull/names.rq", "pull/records.rq"} <= vocabulary.files.keys()]
    if not pullable:
        raise InputError(f"The vocabulary {chosen[0].name} has no pull/names.rq and pull/records.rq.")
    return [spelling for vocabulary in pullable for spelling in vocabulary.spellings()]


def _batches(iris: Sequence[str]) -> Iterator[str]:
    return (" ".join(f"<{iri}>" for iri in iris[start : start + BATCH]) for start in range(0, len(iris), BATCH))


def _records(endpoint: Endpoint, vocabulary: Vocabulary, name: str, load: Load) -> set[str]:
    """The server finds the surname, and names are compared here, as in an audit."""
    named = (row for row in _named(endpoint, vocabulary, name) if {"match", "name"} <= row.keys())
    matches = [row["match"] for row in named if compare_names(name, _whole_name(row))]
    if blank := len({term["value"] for term in matches if term["type"] == "bnode"}):
        bearers = counted(blank, "bearer of the name is a blank node", "bearers of the name are blank nodes")
        load.problems.warnings.append(f"{endpoint.address}: {bearers}, whose documents cannot be asked for.")
    prologue, pattern = select_parts(vocabulary.files["pull/records.rq"])
    records = set()
    for batch in _batches(sorted({term["value"] for term in matches if _is_iri(term)})):
        rows = endpoint.select(prologue, f"VALUES ?match {{ {batch} }} {pattern} FILTER(isIRI(?record))", ("record",))
        records |= {row["record"]["value"] for row in rows if "record" in row and _is_iri(row["record"])}
    return records


def _named(endpoint: Endpoint, vocabulary: Vocabulary, name: str) -> Iterator[Row]:
    prologue, pattern = select_parts(vocabulary.files["pull/names.rq"])
    variables = ("match", "name", "forename") if "?forename" in pattern else ("match", "name")
    # An index may be switched off, or not yet filled. It is trusted if it has the surname at all.
    searches = [search for search in by_text_index(name) if endpoint.finds_text(search)]
    if searches and not re.search(r"(?i)\bAS\s+\?name\b", pattern):
        for search in searches:
            yield from endpoint.select(prologue, f"{search} {{ {pattern} }}", variables)
    else:
        yield from endpoint.select(prologue, f"{{ {pattern} }} {by_pattern(name)}", variables)


def _whole_name(row: Row) -> str:
    return ", ".join(row[part]["value"] for part in ("name", "forename") if part in row)


def _is_iri(term: dict[str, str]) -> bool:
    """Only a valid IRI is safe to write into the next query."""
    return term["type"] == "uri" and is_valid(term["value"])


def _describe(endpoint: Endpoint, records: Sequence[str], load: Load) -> Iterator[ox.Triple]:
    """Each row is a path from a record, since a blank node cannot be asked for in a later query."""
    below = ""
    for level in range(_DEPTH, 1, -1):
        below = f"OPTIONAL {{ ?o{level - 1} ?p{level} ?o{level} FILTER(isBlank(?o{level - 1})) {below} }}"
    variables = ["o0", *(f"{part}{level}" for level in range(1, _DEPTH + 1) for part in "po")]
    prefix = ox.BlankNode().value
    for done, batch in enumerate(_batches(records)):
        load.progress("Fetching records", done * BATCH, len(records))
        for row in endpoint.select("", f"VALUES ?o0 {{ {batch} }} ?o0 ?p1 ?o1 {below}", variables):
            if invalid := next((t["value"] for t in row.values() if t["type"] == "uri" and not _is_iri(t)), None):
                load.problems.skip(INVALID_IRI, f"{endpoint.address}: {not_an_iri(invalid)}")
                continue
            try:
                yield from _triples(row, prefix)
            except (TypeError, ValueError, KeyError):
                raise InputError(f"{endpoint.address} answered with a row that was not asked for.") from None


def _triples(row: Row, prefix: str) -> Iterator[ox.Triple]:
    def term(name: str) -> Any:
        kind, value = row[name]["type"], row[name]["value"]
        if kind in ("uri", "bnode"):
            return ox.NamedNode(value) if kind == "uri" else ox.BlankNode(prefix + value)
        if datatype := row[name].get("datatype") if "xml:lang" not in row[name] else None:
            return ox.Literal(value, datatype=ox.NamedNode(datatype))
        language = row[name].get("xml:lang", "")
        return ox.Literal(
            value, language=language if re.fullmatch(r"[a-zA-Z]{2,3}(-[a-zA-Z]{2,4})?", language) else None
        )

    levels = (level for level in range(1, _DEPTH + 1) if f"p{level}" in row)
    return (ox.Triple(term(f"o{level - 1}"), term(f"p{level}"), term(f"o{level}")) for level in levels)
