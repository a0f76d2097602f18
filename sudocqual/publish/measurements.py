"""What samples have measured, in the Data Quality Vocabulary, so that whoever takes the links can judge them."""

from collections.abc import Iterator, Sequence

import pyoxigraph as ox

from sudocqual.blocks.indexing import current_index
from sudocqual.journal.standing import standing_of
from sudocqual.quality.intervals import CONFIDENCE, METHOD, Estimate
from sudocqual.quality.measuring import Measurement, measurements_in, reported
from sudocqual.quality.samples import samples_in
from sudocqual.results.statements import PROLOGUE, quoted
from sudocqual.store.transactions import Transaction

_METRICS = {
    "wrongLinkRate": "The share of the catalogue's links to authorities that are wrong.",
    "wrongValidatedRate": "The share of the catalogue's links that are wrong, among those that the audit validated. "
    "The links that the audit adds or corrects are not covered.",
    "unlistedWrongLinkRate": "The share of the catalogue's links that are wrong, among those not on the work list.",
}


def turtle(measurements: Sequence[Measurement], links: str | None = None) -> Iterator[str]:
    """The samples that are mostly answered, as DQV. The dataset `links` is given those that the reports quote."""
    answered = [measurement for measurement in measurements if measurement.is_mostly_answered]
    if not answered:
        return
    for metric, definition in _METRICS.items():
        yield f"sq:{metric} a dqv:Metric ; rdfs:comment {quoted(definition)} ; dqv:expectedDataType xsd:double .\n"
    for measurement in answered:
        sample = f"urn:sudocqual:sample:{measurement.time.replace(':', '')[:17]}Z-{measurement.sample}"
        time = f'"{measurement.time}"^^xsd:dateTime'
        yield f'<{sample}#catalogue> a void:Dataset ; dcterms:title "The catalogue\'s links, as they were drawn" .\n'
        yield f"<{sample}> a prov:Activity ; prov:used <{sample}#catalogue> ; prov:startedAtTime {time} ;\n"
        yield f"  sq:method {quoted(METHOD)} ; sq:seed {measurement.seed} ; sq:sampleSize {measurement.size} .\n"
        estimates = (measurement.wrong_links, measurement.wrong_validated, measurement.missed_by_work_list)
        for metric, estimate in zip(_METRICS, estimates, strict=True):
            if estimate and estimate.rate is not None:
                yield from _measurement(sample, metric, estimate, time)
                if links and measurement is reported(answered):
                    yield f"<{links}> rdfs:seeAlso <{sample}#{metric}> .\n"


def _measurement(sample: str, metric: str, estimate: Estimate, time: str) -> Iterator[str]:
    shares = {
        "dqv:value": estimate.rate,
        "sq:lowerBound": estimate.low,
        "sq:upperBound": estimate.high,
        "sq:confidenceLevel": CONFIDENCE,
    }
    yield f"<{sample}#catalogue> dqv:hasQualityMeasurement <{sample}#{metric}> .\n"
    yield f"<{sample}#{metric}> a dqv:QualityMeasurement ; dqv:isMeasurementOf sq:{metric} ;\n"
    for predicate, share in shares.items():
        yield f'  {predicate} "{share}"^^xsd:double ;\n'
    yield f"  sq:populationSize {estimate.links} ; sq:reviewedLinks {estimate.reviewed} ; dcterms:date {time} ;\n"
    yield f"  dqv:computedOn <{sample}#catalogue> ; prov:wasGeneratedBy <{sample}> .\n"


def trig(measurements: Sequence[Measurement]) -> Iterator[str]:
    """The graph sq:quality, with the prefixes of a result file."""
    if statements := "".join(turtle(measurements)):
        yield f"sq:quality {{\n{statements}}}"


def add_graph(scratch: Transaction) -> None:
    """The measurements are worked out from the journal and never stored, so a query needs a copy that has them."""
    if samples_in(scratch.db):
        graph = "".join(trig(measurements_in(standing_of(scratch, current_index(scratch)))))
        scratch.change((), ox.parse(PROLOGUE + graph, ox.RdfFormat.TRIG))
