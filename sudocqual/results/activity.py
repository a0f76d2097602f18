"""A run as a prov:Activity, with its indicators as DQV measurements and its VoID linksets."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

import pyoxigraph as ox

from sudocqual.control.indicators import flattened
from sudocqual.results.statements import quoted
from sudocqual.rules.ruleset import RuleSet
from sudocqual.sources.register import Source


def activity(
    summary: Mapping[str, Any],
    times: tuple[datetime, datetime],
    rules: RuleSet,
    sources: Sequence[Source],
    total: Mapping[str, int],
) -> Iterator[str]:
    """Describes a run as a PROV-O activity, in Turtle."""
    run = summary["run"]
    iri, (started, ended) = run["iri"], (f'"{time.isoformat()}"^^xsd:dateTime' for time in times)
    yield f"<{iri}> a prov:Activity ; prov:startedAtTime {started} ; prov:endedAtTime {ended} ;\n"
    for number, level in enumerate(rules.thresholds, 1):
        yield f"  sq:threshold{number} {quoted(rules.certainty(level))} ;\n"
    if run["name"] is not None:
        yield f"  sq:auditedName {quoted(run['name'])} ;\n"
    yield f"  prov:wasAssociatedWith <{iri}#software> ; prov:used <{iri}#rules> .\n"
    yield f'<{iri}#software> a prov:SoftwareAgent ; rdfs:label "sudocqual" ; sq:version "{run["version"]}" .\n'
    yield f'<{iri}#rules> a prov:Plan ; rdfs:label {quoted(run["rules"])} ; sq:sha256 "{run["rules_sha256"]}" .\n'
    if run["model"]:
        yield f"<{iri}> prov:used <{iri}#model> .\n"
        yield f'<{iri}#model> a sq:Model ; rdfs:label {quoted(run["model"])} ; sq:sha256 "{run["model_sha256"]}" .\n'
    for number, source in enumerate(sources, 1):
        yield f"<{iri}> prov:used <{iri}#source{number}> .\n"
        yield f"<{iri}#source{number}> a prov:Entity ; rdfs:label {quoted(source.name)} ;\n"
        yield f'  sq:sha256 "{source.sha256}" .\n'
    yield f"<{iri}#catalogue> a void:Dataset .\n"
    made = f"prov:wasGeneratedBy <{iri}> .\n"
    for predicate in ("sameAs", "differentFrom"):
        yield f"<{iri}#{predicate}> a void:Linkset ; void:linkPredicate owl:{predicate} ;\n"
        yield f"  void:subjectsTarget <{iri}#catalogue> ; void:objectsTarget <{iri}#catalogue> ;\n"
        yield f"  void:triples {total[predicate]} ; {made}"
    for name, value in flattened(summary["indicators"]):
        yield f"<{iri}#{name}> a dqv:QualityMeasurement ; dqv:isMeasurementOf sq:{name} ;\n"
        yield f"  dqv:value {ox.Literal(value)} ; dqv:computedOn <{iri}#catalogue> ; {made}"
