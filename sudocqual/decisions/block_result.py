"""Everything that is decided about one block."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from sudocqual.decisions.authorities import AuthorityDecision, Diagnosis, NewAuthority
from sudocqual.decisions.judge import Judge
from sudocqual.decisions.links import LinkDecision
from sudocqual.decisions.rulings import overruled
from sudocqual.evidence.result import Evidence
from sudocqual.model import Block, Breaches, Mention, Ruling
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import REVIEW, Outcome
from sudocqual.rules.strategy import run_strategy


class Ground(NamedTuple):
    """The rule behind one owl:sameAs or owl:differentFrom."""

    authority: str
    rule: str | None
    certainty: str
    review: str | None = None


@dataclass(frozen=True)
class BlockResult:
    block: Block
    links: tuple[LinkDecision, ...]
    """A decision for each of the block's mentions, in their order."""
    authorities: tuple[AuthorityDecision, ...]
    new_authorities: tuple[NewAuthority, ...]
    sure: Mapping[str, str]
    """The links to check against constraints: those published and, for blind rules, all that enriched."""
    grounds: Mapping[str, tuple[Ground, ...]]
    """By mention, for the published links that a review decided, or another rule than the one behind its status."""
    other_links: tuple[LinkDecision, ...] = ()
    """A decision for each of the block's `others`, in their order."""

    @property
    def all_links(self) -> tuple[LinkDecision, ...]:
        return self.links + self.other_links


def decide_block(
    block: Block,
    rules: RuleSet,
    forbidden: Breaches,
    breaches: Breaches,
    incompatible: Collection[tuple[str, str]],
    evidence: Evidence | None = None,
) -> BlockResult:
    """The strategy may not make the `forbidden` pairs sure. Statuses take all `breaches` into account."""
    outcomes, survey = run_strategy(block, rules, forbidden, incompatible, evidence)
    rulings = block.rulings.mentions
    judge = Judge(block, rules, outcomes, breaches, incompatible, survey)
    links = tuple(_decided(judge, mention, rulings.get(mention.iri)) for mention in block.mentions)

    diagnosis = Diagnosis(block, rules, outcomes, links, survey)
    authorities = tuple(diagnosis.of_authorities(incompatible))
    new_authorities = tuple(diagnosis.new_authorities())

    grounds = {}
    for link in links:
        if link.same_as or link.different_from:
            all_grounds = _grounds(link, outcomes[link.mention], rules, breaches, rulings.get(link.mention))
            if others := tuple(ground for ground in all_grounds if ground.rule != link.rule or ground.review):
                grounds[link.mention] = others

    sure = _sure_at_some_step(outcomes) if rules.blind else {}
    sure |= {link.mention: link.same_as for link in links if link.same_as and link.same_as in judge.authorities}

    if block.others:
        judge.contributors = {(link.document, link.same_as) for link in links}
    other_links = []
    for mention in block.others:
        ruling = block.other_rulings.get(mention.iri)
        other_links.append(_decided(judge, mention, ruling))
        if ruling:
            grounds[mention.iri] = _grounds_of_review(ruling, rules)
    return BlockResult(block, links, authorities, new_authorities, sure, grounds, tuple(other_links))


def _decided(judge: Judge, mention: Mention, ruling: Ruling | None) -> LinkDecision:
    return overruled(judge, mention, ruling) if ruling else judge.decide(mention)


def _sure_at_some_step(outcomes: Mapping[str, Outcome]) -> dict[str, str]:
    """By mention, the authority that a step of the strategy made sure, with no tie."""
    return {
        mention: outcome.identified[0]
        for mention, outcome in outcomes.items()
        if outcome.step and len(outcome.identified) == 1
    }


def _grounds_of_review(ruling: Ruling, rules: RuleSet) -> tuple[Ground, ...]:
    reviews = dict([ruling.same]) if ruling.same else {}
    reviews.update(ruling.different)
    return tuple(Ground(authority, REVIEW, rules.scale[0], review) for authority, review in reviews.items())


def _grounds(
    link: LinkDecision, outcome: Outcome, rules: RuleSet, breaches: Breaches, ruling: Ruling | None
) -> Iterator[Ground]:
    if ruling and ruling.same:
        authority, review = ruling.same
        yield Ground(authority, REVIEW, rules.scale[0], review)
    elif link.same_as and (firing := outcome.verdicts[link.same_as].identity):
        yield Ground(link.same_as, firing.rule.name, firing.rule.certainty)
    different = set(outcome.different)
    for iri in link.different_from:
        if ruling and iri in ruling.different:
            yield Ground(iri, REVIEW, rules.scale[0], ruling.different[iri])
        elif iri in different and (firing := outcome.verdicts[iri].difference):
            yield Ground(iri, firing.rule.name, firing.rule.certainty)
        elif breach := breaches.get((link.mention, iri)):
            yield Ground(iri, breach.constraint, rules.scale[0])
