"""The graph sq:alignments: the links between authorities, each with its provenance."""

from collections.abc import Iterator, Mapping
from typing import Any

import pyoxigraph as ox

from sudocqual.decisions.alignments import Alignment
from sudocqual.digests import sha256
from sudocqual.namespaces import ALIGNMENTS, TYPE, node
from sudocqual.results.statements import REVIEW

_Term = ox.NamedNode | ox.Literal


def _quad(subject: str, predicate: str, value: _Term) -> ox.Quad:
    return ox.Quad(ox.NamedNode(subject), TYPE if predicate == "a" else node(predicate), value, ALIGNMENTS)


def link_quads(alignment: Alignment) -> Iterator[ox.Quad]:
    for other, predicate in alignment.published.items():
        yield _quad(alignment.authority, predicate, ox.NamedNode(other))


def provenance_quads(alignment: Alignment, run: str) -> Iterator[ox.Quad]:
    for other, predicate in alignment.published.items():
        iri = f"{run}#{sha256(f'{alignment.authority} {other}')[:16]}"
        yield _quad(iri, "a", node("sq:Alignment"))
        yield _quad(iri, "rdf:subject", ox.NamedNode(alignment.authority))
        yield _quad(iri, "rdf:predicate", node(predicate))
        yield _quad(iri, "rdf:object", ox.NamedNode(other))
        yield _quad(iri, "sq:reason", ox.Literal(alignment.reasons[other]))
        yield _quad(iri, "prov:wasGeneratedBy", ox.NamedNode(run))
        if review := alignment.reviews.get(other):
            yield _quad(iri, "prov:wasDerivedFrom", ox.NamedNode(REVIEW + review))
        elif rule := alignment.rules.get(other):
            yield _quad(iri, "sq:rule", ox.Literal(rule))


def quads_of(alignment: Alignment, run: str) -> set[ox.Quad]:
    return {*link_quads(alignment), *provenance_quads(alignment, run)}


def run_quads(run: Mapping[str, Any]) -> Iterator[ox.Quad]:
    iri = run["iri"]
    yield _quad(iri, "a", node("prov:Activity"))
    yield _quad(iri, "prov:startedAtTime", ox.Literal(run["time"], datatype=node("xsd:dateTime")))
    yield _quad(iri, "sq:blind", ox.Literal(run["blind"]))
    yield _quad(iri, "prov:wasAssociatedWith", ox.NamedNode(f"{iri}#software"))
    yield _quad(f"{iri}#software", "a", node("prov:SoftwareAgent"))
    yield _quad(f"{iri}#software", "rdfs:label", ox.Literal("sudocqual"))
    yield _quad(f"{iri}#software", "sq:version", ox.Literal(run["version"]))
    used = [("prov:Plan", run["rules"], run["rules_sha256"])]
    used += [("prov:Entity", file["name"], file["sha256"]) for file in run["files"]]
    for number, (kind, label, digest) in enumerate(used):
        entity = f"{iri}#used{number}"
        yield _quad(iri, "prov:used", ox.NamedNode(entity))
        yield _quad(entity, "a", node(kind))
        yield _quad(entity, "rdfs:label", ox.Literal(label))
        yield _quad(entity, "sq:sha256", ox.Literal(digest))
