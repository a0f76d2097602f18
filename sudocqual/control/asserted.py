"""Completeness, structural control and logical control of the links that the catalogue asserts."""

from collections.abc import Sequence
from dataclasses import dataclass

import pyoxigraph as ox

from sudocqual.catalogue.saturation import Counts
from sudocqual.control.indicators import Indicators, pairs_among, share
from sudocqual.control.logical import Pair, control_links, count_incompatible, incompatible, record_breaches
from sudocqual.control.shacl import Result, Validator, merged, results_in
from sudocqual.control.structural import Relations, structural_control
from sudocqual.model import Block, Breaches


@dataclass(frozen=True)
class AssertedControl:
    counts: Counts
    identifiers: frozenset[str]
    breaches: Breaches
    namesakes: list[Pair]
    """The pairs of authorities that have one name, or are candidates of one mention."""
    incompatible: set[Pair]
    """The namesakes that cannot be one person."""
    results: list[tuple[str, Result]]
    """Each with its condition."""
    shacl_report: str
    completeness: float | None
    structural: Indicators
    logical: Indicators

    @property
    def indicators(self) -> Indicators:
        return {
            "completeness": self.completeness,
            "structural": {"asserted": self.structural},
            "logical": {"asserted": self.logical},
        }


def control_asserted(rdf: ox.Store, validator: Validator, blocks: Sequence[Block]) -> AssertedControl:
    mentions = [mention for block in blocks for mention in block.mentions]
    loaded = {authority.iri for block in blocks for authority in block.authorities}
    links = {mention.iri: mention.linked_to for mention in mentions if mention.linked_to}
    authorities = loaded.union(links.values())
    identifiers = frozenset(authorities.union(mention.iri for mention in mentions))

    checkable = {mention: authority for mention, authority in links.items() if authority in loaded}
    control = control_links(validator, checkable, loaded)
    reports = control.reports | {"other": validator.validate_records()}
    namesakes = [pair for block in blocks for pair in block.namesakes()]
    apart = incompatible(validator, namesakes)
    return AssertedControl(
        counts=Counts(len({mention.document for mention in mentions}), len(mentions), len(links), len(loaded)),
        identifiers=identifiers,
        breaches=record_breaches(reports["other"], checkable) | control.breaches,
        namesakes=namesakes,
        incompatible=apart,
        results=[(condition, result) for condition, report in reports.items() for result in results_in(report)],
        shacl_report=merged(reports),
        completeness=share(len(links), len(mentions)),
        structural=structural_control(Relations(identifiers, links.items(), all_different=authorities)),
        logical=control.indicators
        | {
            "condition_3": share(count_incompatible(rdf, loaded), pairs_among(len(loaded))),
            "condition_3_among_namesakes": share(len(apart), len(namesakes)),
        },
    )
