"""The audit from end to end: blocks, control of the asserted links, decisions, control of the computed links."""

import uuid
from collections import ChainMap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import pyoxigraph as ox
from rapidfuzz import process

from sudocqual.catalogue.attributes import NativeAttribute, read_references
from sudocqual.catalogue.blocking import blocks_named, make_blocks, with_candidates
from sudocqual.catalogue.rarity import frequencies_of, marker
from sudocqual.catalogue.saturation import count
from sudocqual.catalogue.sources import sources
from sudocqual.catalogue.store import Transaction
from sudocqual.control.asserted import AssertedControl, control_asserted
from sudocqual.control.comparison import compare
from sudocqual.control.indicators import Indicators, share
from sudocqual.control.logical import control_links, incompatible
from sudocqual.control.shacl import Shapes, Validator
from sudocqual.control.structural import Relations, structural_control
from sudocqual.errors import InputError
from sudocqual.expertise import Expertise
from sudocqual.linking.block_result import BlockResult, decide_block
from sudocqual.linking.ruleset import RuleSet
from sudocqual.model import Block, Breaches, Progress
from sudocqual.publish.run import Run
from sudocqual.text.words import fold


def read_blocks(
    rdf: ox.Store, attributes: Iterable[NativeAttribute], name: str | None, progress: Progress
) -> list[Block]:
    """Rarity is that of the whole catalogue even for one name, so that its decisions are the same."""
    progress("Reading attributes", 0, 0)
    mentions, authorities = read_references(rdf, attributes)
    if not mentions and not authorities:
        raise InputError("The catalogue is empty. Load some files first.")
    progress("Grouping by name", 0, 0)
    mark = marker(frequencies_of(mentions))
    blocks = make_blocks(with_candidates(mentions, authorities), authorities)
    if name is not None and not (blocks := blocks_named(blocks, name)):
        near = process.extractOne(name, sorted({a.name for a in authorities}), processor=fold, score_cutoff=80)
        hint = f"Did you mean “{near[0]}”?" if near else "Write it as “Surname, Forename”."
        raise InputError(f"No mention or authority has a name like “{name}”. {hint}")
    return [replace(b, mentions=tuple(map(mark, b.mentions))) if b.authorities or b.mentions[1:] else b for b in blocks]


@dataclass(frozen=True)
class Decided:
    results: list[BlockResult]
    forbidden: Breaches
    breaches: Breaches
    """Of asserted links, and of computed links that had to be withdrawn."""
    logical: Indicators
    """Conditions 1 and 2 on the sure links."""


def decide(
    blocks: Sequence[Block],
    rules: RuleSet,
    validator: Validator,
    asserted: AssertedControl,
    progress: Progress,
) -> Decided:
    """A sure link that breaks a constraint is forbidden, and its block decided again without it."""
    # What the catalogue's links break must not steer blind rules. They find their own breaches below.
    forbidden = {} if rules.blind else dict(asserted.breaches)
    own = set() if rules.blind else {(m.iri, m.linked_to) for block in blocks for m in block.mentions}
    breaches = ChainMap(dict(asserted.breaches), forbidden)
    results = []
    for done, block in enumerate(blocks):
        progress("Applying rules", done, len(blocks))
        results.append(decide_block(block, rules, forbidden, breaches, asserted.incompatible))
    progress("Checking the sure links", 0, 0)
    authorities = [authority.iri for block in blocks for authority in block.authorities]
    while True:
        control = control_links(validator, {m: a for result in results for m, a in result.sure.items()}, authorities)
        if not control.breaches:
            return Decided(results, forbidden, breaches, control.indicators)
        # The links that we proposed give way before the catalogue's own.
        broken = {pair: breach for pair, breach in control.breaches.items() if pair not in own} or control.breaches
        forbidden |= broken
        touched = {authority for _, authority in broken}
        results = [
            decide_block(r.block, rules, forbidden, breaches, asserted.incompatible)
            if any(authority.iri in touched for authority in r.block.authorities)
            else r
            for r in results
        ]


def run_audit(
    transaction: Transaction, expertise: Expertise, shapes: Shapes, name: str | None, progress: Progress
) -> Run:
    started = datetime.now(UTC)
    blocks = read_blocks(transaction.rdf, expertise.attributes.values(), name, progress)
    progress("Checking the catalogue's links", 0, 0)
    validator = Validator(transaction, shapes)
    asserted = control_asserted(transaction.rdf, validator, blocks)
    decided = decide(blocks, expertise.rules, validator, asserted, progress)
    return Run(
        iri=f"urn:sudocqual:run:{started:%Y%m%dT%H%M%SZ}-{uuid.uuid4().hex[:8]}",
        started=started,
        name=name,
        expertise=expertise,
        sources=sources(transaction.rdf),
        results=decided.results,
        counts=count(transaction.rdf) if name is None else asserted.counts,
        indicators=_indicators(asserted, decided, validator),
        shacl_report=asserted.shacl_report,
        ended=datetime.now(UTC),
    )


def _indicators(asserted: AssertedControl, decided: Decided, validator: Validator) -> Indicators:
    links = [link for result in decided.results for link in result.links]
    same = {(link.mention, link.same_as) for link in links if link.same_as}
    different = [(link.mention, authority) for link in links for authority in link.different_from]
    indicators = asserted.indicators
    indicators["structural"]["computed"] = structural_control(
        Relations(asserted.identifiers, same, set(different), closed=True)
    )
    condition_3 = share(len(incompatible(validator, different)), len(different))
    indicators["logical"]["computed"] = decided.logical | {"condition_3": condition_3}
    indicators["comparison"] = compare(links, asserted.counts.authorities, asserted.namesakes)
    return indicators
