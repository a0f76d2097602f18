"""Logical control of the links that the catalogue asserts, and of its namesakes."""

from collections.abc import Sequence
from dataclasses import dataclass

from sudocqual.control.logical import LinkControl, Pair, control_links, incompatible, record_breaches
from sudocqual.control.shacl import Result, Validator
from sudocqual.model import Block, Breaches


@dataclass(frozen=True)
class AssertedControl:
    links: LinkControl
    breaches: Breaches
    namesakes: list[list[Pair]]
    """For each block, the pairs of authorities that have one name, or are candidates of one mention."""
    incompatible: set[Pair]
    """The namesakes that cannot be one person."""
    results: list[tuple[str, Result]]
    """The shapes' results, each with the condition that it came from."""


def control_asserted(validator: Validator, blocks: Sequence[Block], of_records: Sequence[Result]) -> AssertedControl:
    """`of_records` come from a user's ordinary shapes, which run on the whole store."""
    loaded = {authority.iri for block in blocks for authority in block.authorities}
    mentions = (mention for block in blocks for mention in block.all_mentions)
    links = {
        mention.iri: mention.linked_to for mention in mentions if mention.linked_to and mention.linked_to in loaded
    }
    control = control_links(validator, links, loaded)
    namesakes = [block.namesakes() for block in blocks]
    return AssertedControl(
        links=control,
        breaches=record_breaches(of_records, links) | control.breaches,
        namesakes=namesakes,
        incompatible=incompatible(validator, [pair for pairs in namesakes for pair in pairs]),
        results=[(condition, result) for condition, results in control.results.items() for result in results],
    )
