"""Rules applied to one pair. A criterion is computed only when a rule gets to it, and only once."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sudocqual.criteria.definitions import Criterion, Filter, Finding, Profile
from sudocqual.errors import RuleError
from sudocqual.model import Mention
from sudocqual.rules.ruleset import Condition, Helper, Rule

Evidence = tuple[tuple[str, Finding], ...]
"""The findings that made a body hold, each with its criterion's name."""


class Firing(NamedTuple):
    rule: Rule
    evidence: Evidence


def level(firing: Firing | None) -> int:
    return firing.rule.level if firing else 0


class Pair:
    __slots__ = ("_findings", "_perishable", "_proofs", "_sides")

    def __init__(self, x: Profile, y: Profile) -> None:
        self._sides = (x, y)
        self._findings: tuple[dict[str, Finding | None], ...] = ({}, {})
        self._proofs: dict[tuple[str, tuple[int, ...]], Evidence | None] = {}
        self._perishable: list[tuple[int, str]] = []

    def against(self, y: Profile) -> "Pair":
        """Move on to a richer profile of the same authority. Findings that read only its record are kept."""
        if y is not self._sides[1]:
            self._sides = (self._sides[0], y)
            for first, name in self._perishable:
                del self._findings[first][name]
            self._perishable, self._proofs = [], {}
        return self

    def firings(self, rules: Iterable[Rule]) -> Iterator[Firing]:
        for rule in rules:
            if (evidence := self._prove(rule.body, (0, 1))) is not None:
                yield Firing(rule, evidence)

    def strongest(self, rules: Iterable[Rule]) -> Firing | None:
        """The rules come strongest first, so none after the first that fires is tried."""
        known = self._findings[0]
        for rule in rules:
            # Most rules fail at their first atom, on a finding that an earlier rule has asked for.
            name, accepted = rule.opening
            if name in known and ((finding := known[name]) is None or finding.value not in accepted):
                continue
            if (evidence := self._prove(rule.body, (0, 1))) is not None:
                return Firing(rule, evidence)
        return None

    def finding(self, predicate: Criterion | Filter, first: int = 0) -> Finding | None:
        """A filter's value is 'yes' or 'no'. `first` is the side that stands as the first argument."""
        known = self._findings[first]
        if predicate.name not in known:
            x, y = self._sides
            reads = y.enriched_reads
            try:
                known[predicate.name] = _compute(predicate, y, x) if first else _compute(predicate, x, y)
            except Exception as error:
                cause = error if isinstance(error, RuleError) else repr(error)
                where = f"{x.reference.iri} and {y.reference.iri}"
                raise RuleError(f"'{predicate.name}' failed on {where}: {cause}") from error
            if y.enriched_reads != reads:
                self._perishable.append((first, predicate.name))
        return known[predicate.name]

    def objections(self, predicates: Mapping[str, Criterion | Filter]) -> list[str]:
        """What the criteria that have been computed say against the pair."""
        details = []
        for name, finding in self._findings[0].items():
            if not finding or not finding.detail:
                continue
            if isinstance(predicate := predicates[name], Criterion) and finding.value in predicate.against:
                details.append(finding.detail)
        return details

    def _prove(self, body: Sequence[Condition], binding: tuple[int, ...]) -> Evidence | None:
        evidence: Evidence = ()
        for condition in body:
            predicate = condition.predicate
            if isinstance(predicate, Helper):
                sides = condition.sides if binding == (0, 1) else tuple(binding[s] for s in condition.sides)
                proof = self._prove_helper(predicate, sides)
                if (proof is None) != condition.negated:
                    return None
                evidence += proof or ()
            else:
                first = binding[condition.sides[0]]
                known = self._findings[first]  # Looked up here, as this is the audit's innermost loop.
                finding = known[predicate.name] if predicate.name in known else self.finding(predicate, first)
                # A missing attribute stops the rule, even under negation.
                if finding is None or (finding.value in condition.accepted) == condition.negated:
                    return None
                evidence += ((predicate.name, finding),)
        return evidence

    def _prove_helper(self, helper: Helper, sides: tuple[int, ...]) -> Evidence | None:
        key = (helper.name, sides)
        if key not in self._proofs:
            proof = None
            for body in helper.bodies:
                if (proof := self._prove(body, sides)) is not None:
                    break
            self._proofs[key] = proof
        return self._proofs[key]


def _compute(predicate: Criterion | Filter, x: Profile, y: Profile) -> Finding | None:
    if isinstance(predicate, Filter):
        if (holds := predicate.test(x)) is None:
            return None
        return Finding("yes", predicate.says if isinstance(x.reference, Mention) else "") if holds else Finding("no")
    finding = predicate.compare(x, y)
    if finding is None:
        return None
    if (
        not isinstance(finding, Finding)
        or not isinstance(finding.detail, str)
        or not (finding.value in predicate.values or finding.value in predicate.against)
    ):
        raise RuleError(f"it returned {finding!r}, which is not None or a Finding with a declared value and a text.")
    return finding
