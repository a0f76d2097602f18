"""What an engine finds in a block before statuses are given, behind one interface.

Persons have two engines: the trained model's, in `model_engine`, and that of release 0.1.0, in the package `cores`.
Bodies and meetings have `body_engine`.
The classes here are their common ground, and serve as they are for rules that sort no links into groups.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from sudocqual.evidence.result import Evidence
from sudocqual.model import Authority, Block, Mention

if TYPE_CHECKING:
    from sudocqual.rules.firing import Firing
    from sudocqual.rules.ruleset import RuleSet
    from sudocqual.rules.steps import Steps

Pairs = Collection[tuple[str, str]]
"""Pairs of authorities, each pair in IRI order."""
RETIRED_CRITERIA = frozenset(("part", "nearest", "anchored", "vouched"))
"""The criteria that only the engine of 0.1.0 can compute. A rule file may still use them beside a model."""


class Survey:
    """What is known of a block as a whole. Mentions and authorities are named by their IRIs."""

    def __init__(self, block: Block, rules: RuleSet) -> None:
        self.block, self.rules = block, rules
        self.was_made = False
        """Whether the links were sorted into groups at all."""
        self.twins: Mapping[tuple[str, str], Firing] = {}
        """The pairs of authorities for which a sameAuthority rule holds."""
        self.persons: Sequence[Sequence[Mention]] = ()
        """Groups of mentions, each of which seems to be one person."""
        self.for_criteria: Mapping[str, Any] = {}
        """By authority, what its profile offers to criteria as `surveyed`."""
        self.changes_every_profile = False
        """Whether `for_criteria` gives the authorities something new, so that all must be tried again."""
        self.ties_suggest_duplicates = True
        """Whether two records that fit a mention equally well are reported, with no sameAuthority rule."""
        self.evidence: Evidence | None = None
        """What every profile offers to criteria as `evidence`."""

    def is_duplicate(self, pair: tuple[str, str]) -> bool:
        """Whether two twins are sure enough to report."""
        return pair in self.twins and self.twins[pair].rule.level >= self.rules.thresholds.s2

    def group_id(self, mention: str) -> str | None:
        return None

    def probability(self, mention: str, authority: str) -> float | None:
        """The probability that the mention is this authority, or None if it was not estimated."""
        return None

    def link_probability(self, mention: str, authority: str) -> float | None:
        """The probability that the catalogue's link is right, or None if the engine estimates none."""
        return None

    def signs_against(self, mention: str, authority: str) -> int:
        """How many things speak against a flagged link besides the rules. It ranks links that have no probability."""
        return 0

    def doubts(self, mention: Mention, authority: Authority) -> str:
        """What keeps a link from being sure, in words."""
        return ""

    def contrast(self, mention: str, authority: Authority, difference: Firing) -> str:
        """A shorter case against a link than its rule's, to stand beside the reason for the right authority."""
        return ""

    def offer(self, firing: Firing, authority: str) -> str:
        """Words that put the best suggestion beside a flagged link. `authority` is its label."""
        return ""

    def own_documents(self, authority: str) -> Collection[str]:
        """The mentions that speak for the authority."""
        return ()

    def is_presumed(self, authority: str) -> bool:
        """Whether it is only a guess which of the linked documents are the authority's own."""
        return False

    def cites(self, authority: Authority, mention: Mention) -> bool:
        """Whether the record was made from the mention's document."""
        return False

    def sharing_an_id(self) -> list[tuple[str, ...]]:
        """The sets of records that have an id in common, if the engine takes ids for evidence."""
        return []

    def tie_within(self, person: int) -> str:
        """What joins the mentions of the group at this place of `persons`, in words."""
        return ""

    def is_none_of(self, mention: str, authorities: Sequence[str]) -> bool:
        """Whether enough is known of these candidates to say that the mention is none of them."""
        return False

    def explain_group(self, mention: Mention) -> Iterable[str]:
        return ()

    def explain_match(self, mention: str, authority: str) -> Iterable[str]:
        return ()


class Engine:
    """Surveys blocks for a rule set. An engine has no state: what it needs is in the rule set."""

    criteria_that_read_links = frozenset(("linked", "doubled"))

    def widened(self, mention: Mention, authorities: Mapping[str, Authority], rules: RuleSet) -> Mention:
        """The mention, with any further candidates among `authorities` that its name alone does not lead to."""
        return mention

    def weigh(self, blocks: Sequence[Block], rules: RuleSet) -> Sequence[Evidence | None]:
        """The part of the work that is done on several blocks at once."""
        return [None] * len(blocks)

    def survey(self, steps: Steps, evidence: Evidence | None, incompatible: Pairs) -> Survey:
        """Surveys the block once `steps` has made its first step, which goes by the authorities' records alone."""
        return Survey(steps.block, steps.rules)

    def for_criteria(
        self, new: Mention, bibliographies: Mapping[str, Sequence[Mention]], rules: RuleSet
    ) -> Mapping[str, Any]:
        """What `Survey.for_criteria` would hold, for ranking a new record against each authority's documents."""
        return {}
