"""A rule set's model run on blocks, and the rules on groups and duplicates applied to what it found."""

from collections.abc import Collection, Sequence
from functools import partial

from sudocqual.criteria.definitions import Profile
from sudocqual.evidence.result import Evidence
from sudocqual.evidence.weighing import weigh
from sudocqual.model import Block
from sudocqual.rules.firing import Firing, Pair
from sudocqual.rules.grouping import group_of, join_groups
from sudocqual.rules.ruleset import RuleSet


def evidence_for(blocks: Sequence[Block], rules: RuleSet) -> Sequence[Evidence | None]:
    """Of each block, or None for each if the rules have no model."""
    if not rules.model:
        return [None] * len(blocks)
    return weigh(blocks, rules.model, rules.settings, partial(_regrouped, rules) if rules.has_own_groups else None)


def _regrouped(rules: RuleSet, evidence: Evidence) -> list[list[str]]:
    """The groupID rules, first within each of the model's groups and then across them."""
    within = []
    for mentions in evidence.groups:
        within += join_groups([group_of([mention], rules, evidence) for mention in mentions], rules, 0)
    groups = join_groups(within, rules, 0)
    evidence.joins = {iri: firing for group in groups for iri, firing in group.joins.items()}
    return [[mention.iri for mention in group.mentions] for group in groups]


def twins_by_evidence(
    evidence: Evidence, rules: RuleSet, incompatible: Collection[tuple[str, str]]
) -> dict[tuple[str, str], Firing]:
    """The pairs of namesakes for which a sameAuthority rule holds, each authority with its likely documents."""
    if len(evidence.block.authorities) < 2:
        return {}
    records, found = evidence.authorities, {}
    profiles = {
        iri: Profile(record, rules.attributes, evidence.documents_of.get(iri, ()), evidence=evidence)
        for iri, record in records.items()
    }
    for a, b in evidence.block.namesakes():
        if (a, b) not in incompatible:
            firing = Pair(profiles[a], profiles[b]).strongest(rules.duplicates)
            if firing and records[a].rivals(records[b]):
                found[a, b] = firing
    return found
