"""A run as plain RDF 1.1: decisions with PROV-O provenance, DQV measurements, and the links themselves."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import chain
from pathlib import Path
from typing import IO

import pyoxigraph as ox

from sudocqual.catalogue.store import Transaction
from sudocqual.control.indicators import flattened
from sudocqual.linking.decisions import LinkDecision
from sudocqual.namespaces import CURRENT, MODEL, PREFIXES, RUNS, TYPE, VALIDATED, node
from sudocqual.publish.run import Run
from sudocqual.version import __version__

_Value = ox.NamedNode | str | int | float | datetime | None


def _about(subject: ox.NamedNode, graph: ox.NamedNode, *facts: tuple[str, _Value]) -> Iterator[ox.Quad]:
    for name, value in facts:
        if isinstance(value, datetime):
            yield ox.Quad(subject, node(name), ox.Literal(value.isoformat(), datatype=node("xsd:dateTime")), graph)
        elif value is not None:
            yield ox.Quad(subject, node(name), value if isinstance(value, ox.NamedNode) else ox.Literal(value), graph)


def _iri(text: str | None) -> ox.NamedNode | None:
    return ox.NamedNode(text) if text else None


def _decisions(run: Run) -> Iterator[tuple[ox.NamedNode, LinkDecision]]:
    return ((ox.NamedNode(f"{run.iri}#d{number}"), link) for number, link in enumerate(run.links, 1))


def run_quads(run: Run) -> Iterator[ox.Quad]:
    """The run's own graph, named as the activity that it describes."""
    graph = ox.NamedNode(run.iri)
    yield from _activity(run, graph)
    grounds = {mention: found for result in run.results for mention, found in result.grounds.items()}
    for decision, link in _decisions(run):
        yield from _about(
            decision,
            graph,
            ("rdf:type", node("sq:Decision")),
            ("prov:wasGeneratedBy", graph),
            ("sq:mention", ox.NamedNode(link.mention)),
            ("sq:status", link.status.value),
            ("sq:assertedAuthority", _iri(link.linked_to)),
            ("sq:priority", link.priority or None),
            ("sq:staleLink", _iri(link.stale_link)),
            ("sq:sureAuthority", _iri(link.same_as)),
            ("sq:bestSuggestion", _iri(next(iter(link.suggested), None))),
            *(("sq:excludedAuthority", ox.NamedNode(iri)) for iri in link.different_from),
            ("sq:rule", link.rule),
            ("sq:certainty", link.certainty if link.rule else None),
            ("sq:reason", link.reason),
        )
        for number, ground in enumerate(grounds.get(link.mention, ()), 1):
            part = ox.NamedNode(f"{decision.value}-{number}")
            yield ox.Quad(decision, node("sq:ground"), part, graph)
            authority = ("sq:authority", ox.NamedNode(ground.authority))
            yield from _about(part, graph, authority, ("sq:rule", ground.rule), ("sq:certainty", ground.certainty))
    for number, diagnosis in enumerate((a for a in run.authorities if a.reasons), 1):
        yield from _about(
            ox.NamedNode(f"{run.iri}#a{number}"),
            graph,
            ("rdf:type", node("sq:AuthorityDecision")),
            ("prov:wasGeneratedBy", graph),
            ("sq:authority", ox.NamedNode(diagnosis.authority)),
            *(("sq:suspectedDuplicate", ox.NamedNode(iri)) for iri in diagnosis.duplicate_of),
            ("sq:mixed", diagnosis.mixed),
            *(("sq:reason", reason) for reason in diagnosis.reasons),
        )


def _activity(run: Run, graph: ox.NamedNode) -> Iterator[ox.Quad]:
    def part(name: str) -> ox.NamedNode:
        return ox.NamedNode(f"{run.iri}#{name}")

    rules = run.expertise.rules
    yield from _about(
        graph,
        graph,
        ("rdf:type", node("prov:Activity")),
        ("prov:startedAtTime", run.started),
        ("prov:endedAtTime", run.ended),
        ("prov:wasAssociatedWith", part("software")),
        ("prov:used", part("rules")),
        ("sq:auditedName", run.name),
        *((f"sq:threshold{n}", rules.certainty(level)) for n, level in enumerate(rules.thresholds, 1)),
    )
    software = (
        ("rdf:type", node("prov:SoftwareAgent")),
        ("rdfs:label", "sudocqual"),
        ("sq:version", __version__),
    )
    yield from _about(part("software"), graph, *software)
    plan = (
        ("rdf:type", node("prov:Plan")),
        ("rdfs:label", run.expertise.name),
        ("sq:sha256", run.expertise.sha256),
    )
    yield from _about(part("rules"), graph, *plan)
    for number, source in enumerate(run.sources, 1):
        entity = part(f"source{number}")
        yield ox.Quad(graph, node("prov:used"), entity, graph)
        file = ("rdf:type", node("prov:Entity")), ("rdfs:label", source.name), ("sq:sha256", source.sha256)
        yield from _about(entity, graph, *file)

    sizes = {
        "sameAs": sum(link.same_as is not None for link in run.links),
        "differentFrom": sum(len(link.different_from) for link in run.links),
    }
    for predicate, size in sizes.items():
        yield from _about(
            part(predicate),
            graph,
            ("rdf:type", node("void:Linkset")),
            ("void:linkPredicate", node(f"owl:{predicate}")),
            ("void:subjectsTarget", part("catalogue")),
            ("void:objectsTarget", part("catalogue")),
            ("void:triples", size),
            ("prov:wasGeneratedBy", graph),
        )
    yield from _about(part("catalogue"), graph, ("rdf:type", node("void:Dataset")))
    for name, value in flattened(run.indicators):
        yield from _about(
            part(name),
            graph,
            ("rdf:type", node("dqv:QualityMeasurement")),
            ("dqv:isMeasurementOf", node(f"sq:{name}")),
            ("dqv:computedOn", part("catalogue")),
            ("dqv:value", value),
            ("prov:wasGeneratedBy", graph),
        )


def _validated(run: Run) -> Iterator[ox.Quad]:
    for link in run.links:
        others = (("owl:differentFrom", ox.NamedNode(iri)) for iri in link.different_from)
        yield from _about(ox.NamedNode(link.mention), VALIDATED, ("owl:sameAs", _iri(link.same_as)), *others)


def _current(run: Run) -> Iterator[ox.Quad]:
    for decision, link in _decisions(run):
        yield ox.Quad(ox.NamedNode(link.mention), node("sq:decision"), decision, CURRENT)


def write_back(transaction: Transaction, run: Run, shapes: Sequence[Path]) -> None:
    """An audit of one name replaces only what was published about that name's mentions, and those now gone."""
    rdf, graph = transaction.rdf, ox.NamedNode(run.iri)
    transaction.replace(graph, run_quads(run))
    audited = {ox.NamedNode(link.mention) for link in run.links}
    for target, quads in ((VALIDATED, _validated(run)), (CURRENT, _current(run))):
        old = rdf.quads_for_pattern(None, None, None, target) if run.name else ()
        kept = [
            q for q in old if q.subject not in audited and ox.Quad(q.subject, TYPE, node("sq:Mention"), MODEL) in rdf
        ]
        transaction.replace(target, chain(kept, quads))
    origins = _about(
        graph,
        RUNS,
        ("prov:startedAtTime", run.started),
        ("sq:rulesOrigin", run.expertise.origin),
        ("sq:shapesOrigin", "\n".join(map(str, shapes))),
    )
    transaction.replace(RUNS, [*rdf.quads_for_pattern(None, None, None, RUNS), *origins])


def write_trig(run: Run, file: IO[bytes]) -> None:
    prefixes = {name: iri for name, iri in PREFIXES.items() if name not in ("fn", "sh", "marcrel", "dcterms")}
    quads = chain(_validated(run), run_quads(run))
    ox.serialize(quads, file, ox.RdfFormat.TRIG, prefixes=prefixes | {"run": f"{run.iri}#"})
