"""The trained model's engine: the model is run on blocks, and the rules on groups and duplicates use what it found."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from sudocqual.criteria.definitions import Profile
from sudocqual.evidence.chain_facts import doubts
from sudocqual.evidence.criteria import READ_LINKS, group_source, model_match
from sudocqual.evidence.facts import contrast, tie_to_group, tie_within
from sudocqual.evidence.result import Evidence
from sudocqual.evidence.weighing import weigh
from sudocqual.model import Authority, Block, Mention, sharing_an_id
from sudocqual.rules.engine import RETIRED_CRITERIA, Engine, Pairs, Survey
from sudocqual.rules.firing import Firing, Pair
from sudocqual.rules.grouping import group_of, join_groups
from sudocqual.rules.reasons import rests_on
from sudocqual.rules.ruleset import RuleSet
from sudocqual.rules.steps import Steps, pairs_worth_trying
from sudocqual.text.messages import _, plural

_WEIGHTS_SHOWN = 4


class ModelEngine(Engine):
    criteria_that_read_links = Engine.criteria_that_read_links | READ_LINKS | RETIRED_CRITERIA

    def weigh(self, blocks: Sequence[Block], rules: RuleSet) -> Sequence[Evidence]:
        assert rules.model
        return weigh(blocks, rules.model, rules.settings, partial(_regrouped, rules) if rules.has_own_groups else None)

    def survey(self, steps: Steps, evidence: Evidence | None, incompatible: Pairs) -> Survey:
        assert evidence
        survey = _ModelSurvey(evidence, steps.rules, incompatible)
        cores_rules = steps.rules.cores
        if cores_rules and steps.block.authorities:
            by_records = Steps(steps.block, cores_rules, steps.breaches, None)
            by_records.step(set(by_records.authorities))
            survey.for_criteria = cores_rules.engine.survey(by_records, None, incompatible).for_criteria
            survey.changes_every_profile = bool(survey.for_criteria)
        return survey

    def for_criteria(
        self, new: Mention, bibliographies: Mapping[str, Sequence[Mention]], rules: RuleSet
    ) -> Mapping[str, Any]:
        return rules.cores.engine.for_criteria(new, bibliographies, rules) if rules.cores else {}


class _ModelSurvey(Survey):
    def __init__(self, evidence: Evidence, rules: RuleSet, incompatible: Pairs) -> None:
        super().__init__(evidence.block, rules)
        self.evidence = self._evidence = evidence
        self.was_made = True
        self.twins = _twins(evidence, rules, incompatible)
        self.persons = evidence.groups

    def group_id(self, mention: str) -> str | None:
        return self._evidence.group_ids.get(mention)

    def probability(self, mention: str, authority: str) -> float | None:
        match = self._evidence.match(mention, authority)
        return match.probability if match else None

    def link_probability(self, mention: str, authority: str) -> float:
        return self._evidence.link_probability(mention, authority)

    def doubts(self, mention: Mention, authority: Authority) -> str:
        return doubts(self._evidence, mention, authority, self.rules.settings)

    def contrast(self, mention: str, authority: Authority, difference: Firing) -> str:
        rests_on_model = rests_on(difference, model_match.name, group_source.name)
        return contrast(self._evidence, mention, authority) if rests_on_model else ""

    def own_documents(self, authority: str) -> Collection[str]:
        return {mention.iri for mention in self._evidence.documents_of.get(authority, ())}

    def cites(self, authority: Authority, mention: Mention) -> bool:
        match = self._evidence.match(mention.iri, authority.iri)
        return match is not None and match.source == "document"

    def sharing_an_id(self) -> list[tuple[str, ...]]:
        return sharing_an_id(self.block.authorities)

    def tie_within(self, person: int) -> str:
        return tie_within(self._evidence, self.persons[person])

    def is_none_of(self, mention: str, authorities: Sequence[str]) -> bool:
        together = sum(self._evidence.probability(mention, iri) for iri in authorities)
        return together < self.rules.settings.needs_authority_below and all(map(self._evidence.knows_work, authorities))

    def explain_group(self, mention: Mention) -> Iterator[str]:
        if group := self.group_id(mention.iri):
            others = len(self._evidence.mentions[mention.iri].group) - 1
            yield _(
                "  In the group <{group}>, with {company}: {tie}.",
                group=group,
                company=plural("{n:,} other mention", "{n:,} other mentions", n=others),
                tie=tie_to_group(self._evidence, mention),
            )

    def explain_match(self, mention: str, authority: str) -> Iterator[str]:
        if not (match := self._evidence.match(mention, authority)):
            return
        yield _(
            "  The model gives this match a probability of {probability:.3f}. What weighed most, in log odds:",
            probability=match.probability,
        )
        weights = sorted(self._evidence.weights(match.row).items(), key=lambda item: -abs(item[1]))
        for topic, weight in weights[:_WEIGHTS_SHOWN]:
            side = _("for") if weight > 0 else _("against")
            yield _("    {weight:+5.1f} {side:8} {topic}", weight=float(weight), side=side, topic=topic)
        if match.risk:
            yield _(
                "  With namesakes who have no record in view, the link's probability is {probability:.3f}.",
                probability=self.link_probability(mention, authority),
            )


def _regrouped(rules: RuleSet, evidence: Evidence) -> list[list[str]]:
    """The groups that the groupID rules make, applied first within each of the model's groups and then across them."""
    within = []
    for mentions in evidence.groups:
        within += join_groups([group_of([mention], rules, evidence) for mention in mentions], rules, 0)
    groups = join_groups(within, rules, 0)
    evidence.joins = {iri: firing for group in groups for iri, firing in group.joins.items()}
    return [[mention.iri for mention in group.mentions] for group in groups]


def _twins(
    evidence: Evidence, rules: RuleSet, incompatible: Collection[tuple[str, str]]
) -> dict[tuple[str, str], Firing]:
    """The pairs of namesakes for which a sameAuthority rule holds, each authority with its likely documents."""
    if len(evidence.block.authorities) < 2:
        return {}
    records, twins = evidence.authorities, {}
    profiles = {
        iri: Profile(record, rules.attributes, evidence.documents_of.get(iri, ()), evidence=evidence)
        for iri, record in records.items()
    }
    pairs = [pair for pair in evidence.block.namesakes() if pair not in incompatible]
    for a, b in pairs_worth_trying(pairs, profiles, rules.duplicates):
        firing = Pair(profiles[a], profiles[b]).strongest(rules.duplicates)
        if firing and records[a].rivals(records[b]):
            twins[a, b] = firing
    return twins
