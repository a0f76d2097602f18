"""The rules, put to one of the catalogue's authorities and its candidates in one other file."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from rapidfuzz import fuzz

from sudocqual.align.deciding.criteria import Namesakes, third_ids
from sudocqual.align.deciding.forms import Form
from sudocqual.criteria.definitions import Profile
from sudocqual.model import Authority
from sudocqual.rules.firing import Firing, Pair, level
from sudocqual.rules.ruleset import RuleSet
from sudocqual.text.messages import clauses


class Strength(IntEnum):
    """The highest of the rule file's thresholds that a rule reaches."""

    NONE = 0
    SLIGHT = 1
    LIKELY = 2
    SURE = 3


@dataclass(frozen=True, slots=True)
class Ground:
    """The strongest rule that fired on one side of the question."""

    strength: Strength = Strength.NONE
    level: int = 0
    """Its rank on the scale."""
    rule: str | None = None
    evidence: str = ""


@dataclass(frozen=True, slots=True)
class Comparison:
    """What the rules say of one pair, whatever they say of others."""

    authority: str
    other: str
    other_name: str
    file: str
    identity: Ground
    difference: Ground
    objections: str
    """What the criteria say against the pair, even where no rule concludes from it."""
    likeness: float
    """The likeness of their forms of name. It only orders the suggestions of one level."""
    shared_ids: tuple[str, ...]
    differing_ids: tuple[tuple[str, str], ...]

    @property
    def is_ruled_out(self) -> bool:
        return self.difference.strength == Strength.SURE

    @property
    def is_in_doubt(self) -> bool:
        """A rule for difference counts, unless a sure one for identity outranks it."""
        is_outranked = self.identity.strength == Strength.SURE and self.identity.level > self.difference.level
        return self.is_ruled_out or (self.difference.strength >= Strength.LIKELY and not is_outranked)

    @property
    def could_be_sure(self) -> bool:
        return self.identity.strength == Strength.SURE and not self.is_in_doubt

    @property
    def rank(self) -> tuple[bool, int, bool, float, str]:
        """Sorts the best first."""
        return not self.could_be_sure, -self.identity.level, self.is_in_doubt, -self.likeness, self.other


def compare_with_candidates(
    authority: Authority, candidates: Sequence[Authority], file: str, bearers: Mapping[Form, int], rules: RuleSet
) -> list[Comparison]:
    """The best first. `bearers` counts the catalogue's records by form of name."""
    in_other_file = Counter(form for candidate in candidates for form in candidate.attributes["forms"])
    ours = Profile(authority, rules.attributes, evidence=Namesakes(bearers, in_other_file))
    comparisons = []
    for candidate in candidates:
        pair = Pair(ours, Profile(candidate, rules.attributes, evidence=ours.evidence))
        identity, difference = pair.strongest(rules.identity), pair.strongest(rules.difference)
        shared_ids, differing_ids = third_ids(authority, candidate)
        comparisons.append(
            Comparison(
                authority.iri,
                candidate.iri,
                candidate.name,
                file,
                _ground(identity, rules),
                _ground(difference, rules),
                clauses(*pair.objections(rules.predicates)),
                _likeness(authority, candidate),
                tuple(shared_ids),
                tuple(differing_ids),
            )
        )
    return sorted(comparisons, key=lambda comparison: comparison.rank)


def are_ruled_out(first: Authority, second: Authority, rules: RuleSet) -> bool:
    (comparison,) = compare_with_candidates(first, [second], "", {}, rules)
    return comparison.is_ruled_out


def _ground(firing: Firing | None, rules: RuleSet) -> Ground:
    if not firing:
        return Ground()
    strength = Strength(sum(level(firing) >= threshold for threshold in rules.thresholds))
    details = dict.fromkeys(finding.detail for _name, finding in firing.evidence)
    return Ground(strength, level(firing), firing.rule.name, clauses(*details) or firing.rule.name)


def _likeness(ours: Authority, theirs: Authority) -> float:
    shared = set(ours.attributes["forms"]).intersection(theirs.attributes["forms"])
    return len(shared) + fuzz.token_sort_ratio(ours.name, theirs.name) / 100
