"""The queries of `queries/inferences/`, which add to the model what follows from it."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

import pyoxigraph as ox

from sudocqual import bundled
from sudocqual.namespaces import MODEL, term
from sudocqual.records.mapping import construct
from sudocqual.records.resources import Resource, by_subject, subject_term


@cache
def queries() -> tuple[str, ...]:
    return tuple(path.read_text(encoding="utf-8") for path in sorted(bundled.QUERIES.glob("inferences/*.rq")))


@cache
def _properties() -> frozenset[str]:
    """The properties that the queries name. No other triple needs loading."""
    return frozenset(map(term, re.findall(r"\b(?:sq|dcterms):\w+", " ".join(queries()))))


def _inferred(rdf: ox.Store) -> Iterator[bytes]:
    for query in queries():
        if triples := construct(rdf, query, {"default_graph": MODEL}):
            rdf.bulk_load(triples, ox.RdfFormat.N_TRIPLES, to_graph=MODEL, lenient=True)
            yield triples


def infer(rdf: ox.Store) -> None:
    """Runs the queries on the store's model graph."""
    for _ in _inferred(rdf):
        pass


def add_inferences(resources: Mapping[str, Resource]) -> None:
    wanted = _properties()
    triples = [
        f"{subject_term(iri)} {predicate} {value} .\n"
        for iri, resource in resources.items()
        for predicate, values in resource.said.items()
        if predicate in wanted
        for value in values
        if value[0] != "_" and iri[0] != "_"
    ]
    (rdf := ox.Store()).bulk_load("".join(triples), ox.RdfFormat.N_TRIPLES, to_graph=MODEL, lenient=True)
    for iri, lines in by_subject(b"".join(_inferred(rdf)).decode().split("\n")).items():
        if iri in resources:
            resources[iri].add_lines(lines)
