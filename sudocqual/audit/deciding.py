"""What is done with a parcel, in whatever process: control of its links, decisions, control of the sure links."""

from collections import ChainMap, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from sudocqual.agents.types import Naming
from sudocqual.blocks.attributes import NativeAttribute
from sudocqual.blocks.parcels import Parcel, unpack
from sudocqual.blocks.rarity import Frequencies, Marker
from sudocqual.control.asserted import AssertedControl, control_asserted
from sudocqual.control.logical import LinkControl, control_links, incompatible
from sudocqual.control.shacl import Result, Shapes, Validator, with_condition
from sudocqual.control.tally import asserted_tally, computed_tally
from sudocqual.decisions.block_result import BlockResult, decide_block
from sudocqual.model import Block, Breaches
from sudocqual.results.rows import Decided, with_rows
from sudocqual.rules.ruleset import RuleSet


@dataclass(frozen=True)
class Decisions:
    results: list[BlockResult]
    forbidden: Breaches
    breaches: Breaches
    """The constraints that the catalogue's links break, and those that made us withdraw a link of ours."""
    apart: Collection[tuple[str, str]]
    """The namesakes that the shapes or a reviewer tell apart."""
    control: LinkControl
    """What the control of the sure links found."""


class Decider:
    """Decides the blocks of a parcel. If it has no rules, it only checks their links against the shapes."""

    def __init__(
        self,
        rules: RuleSet | None,
        attributes: Collection[NativeAttribute],
        shapes: Shapes,
        frequencies: Frequencies,
        of_records: Mapping[str, Sequence[Result]],
    ) -> None:
        self.rules, self.attributes, self.shapes = rules, attributes, shapes
        self._marker, self._of_records = Marker(frequencies), of_records

    def controlled(self, parcel: Parcel) -> tuple[list[Block], Validator, AssertedControl]:
        rdf, blocks = unpack(parcel, self.attributes, self._marker)
        validator = Validator(rdf, self.shapes)
        of_records = [result for member in parcel.members for result in self._of_records.get(member.iri, ())]
        return blocks, validator, control_asserted(validator, blocks, of_records)

    def __call__(self, parcel: Parcel) -> list[Decided]:
        blocks, validator, asserted = self.controlled(parcel)
        block_of = {member.iri: member.block for member in parcel.members} | dict(parcel.authorities)
        reported = defaultdict(list)
        for condition, result in asserted.results:
            reported[block_of.get(result.focus)].append((condition, result))
        checked = [
            Decided(
                outline.key,
                outline.digest,
                block.name,
                asserted_tally(block, asserted.links, namesakes, asserted.incompatible),
                [
                    (condition, r.shape, r.focus, r.message)
                    for condition, r in reported[outline.key]
                    if not r.information
                ],
                "".join(with_condition(result, condition) for condition, result in reported[outline.key]),
            )
            for outline, block, namesakes in zip(parcel.outlines, blocks, asserted.namesakes, strict=True)
        ]
        if not self.rules:
            return checked
        decisions = decide(blocks, self.rules, validator, asserted)
        links = (link for result in decisions.results for link in result.all_links)
        proved = incompatible(validator, [(link.mention, iri) for link in links for iri in link.different_from])
        for of_block, decided, namesakes in zip(checked, decisions.results, asserted.namesakes, strict=True):
            of_block.tally.update(computed_tally(decided, decisions.control, namesakes, proved))
        return list(map(with_rows, checked, decisions.results))


class Deciders:
    """Gives each parcel to the decider of its naming, which is made when it is first needed."""

    def __init__(self, make: Callable[[Naming], Decider]) -> None:
        self._decider_for = cache(make)

    def __call__(self, parcel: Parcel) -> list[Decided]:
        return self._decider_for(parcel.naming)(parcel)


def _widened(block: Block, rules: RuleSet) -> Block:
    if len(block.authorities) < 2:
        return block
    authorities = {authority.iri: authority for authority in block.authorities}
    return replace(block, mentions=tuple(rules.engine.widened(m, authorities, rules) for m in block.mentions))


def decide(blocks: Sequence[Block], rules: RuleSet, validator: Validator, asserted: AssertedControl) -> Decisions:
    """A sure link that breaks a constraint is forbidden, and its block decided again. A reviewer's link stands."""
    blocks = [_widened(block, rules) for block in blocks]
    rulings = [block.rulings for block in blocks]
    reviewed = {(m, ruling.same[0]) for of_block in rulings for m, ruling in of_block.mentions.items() if ruling.same}
    apart = asserted.incompatible | {pair for of_block in rulings for pair, same in of_block.pairs.items() if not same}
    known = {pair: breach for pair, breach in asserted.breaches.items() if pair not in reviewed}
    # What the catalogue's links break must not steer blind rules. They find their own breaches below.
    forbidden = {} if rules.blind else dict(known)
    catalogue_links = set() if rules.blind else {(m.iri, m.linked_to) for block in blocks for m in block.mentions}
    breaches = ChainMap(known, forbidden) if rules.blind else forbidden
    evidence = rules.engine.weigh(blocks, rules)
    results = [decide_block(b, rules, forbidden, breaches, apart, e) for b, e in zip(blocks, evidence, strict=True)]
    authorities = [authority.iri for block in blocks for authority in block.authorities]
    while True:
        sure = {mention: authority for result in results for mention, authority in result.sure.items()}
        control = control_links(validator, sure, authorities)
        broken = {pair: breach for pair, breach in control.breaches.items() if pair not in reviewed}
        if not broken:
            return Decisions(results, forbidden, breaches, apart, control)
        # The links that we proposed give way before the catalogue's own.
        broken = {pair: breach for pair, breach in broken.items() if pair not in catalogue_links} or broken
        forbidden |= broken
        touched = {authority for _, authority in broken}
        for place, block in enumerate(result.block for result in results):
            if any(authority.iri in touched for authority in block.authorities):
                results[place] = decide_block(block, rules, forbidden, breaches, apart, evidence[place])
