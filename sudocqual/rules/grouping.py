"""Mentions of one name joined into persons by the groupID rules, strongest first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, count, product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sudocqual.agents.grades import Grade
from sudocqual.agents.name_index import NameIndex
from sudocqual.criteria.aggregates import values_of
from sudocqual.criteria.definitions import Profile
from sudocqual.criteria.likeness import Terms, cosine
from sudocqual.evidence.result import Evidence
from sudocqual.model import Mention, Reference
from sudocqual.rules.firing import Firing, Pair
from sudocqual.rules.ruleset import Rule, RuleSet

NEIGHBOURS = 5
"""A group is compared with this many others, the likest, so that the rules are never run on all pairs."""
_HEADING = ("name", "birth", "death")
_FEW, _CELLS = 50, 4_000_000


@dataclass(eq=False)
class Group:
    mentions: tuple[Mention, ...]
    """Sorted by IRI."""
    profile: Profile
    joins: dict[str, Firing] = field(default_factory=dict)
    """For each mention, the weakest rule that ties it to the group's core."""

    @property
    def key(self) -> str:
        return self.mentions[0].iri

    @property
    def documents(self) -> int:
        return len({mention.document for mention in self.mentions})

    @property
    def terms(self) -> Terms:
        terms: Terms = self.profile["terms"]
        return terms


def group_of(mentions: Sequence[Mention], rules: RuleSet, evidence: Evidence | None = None) -> Group:
    ordered = tuple(sorted(mentions, key=lambda mention: mention.iri))
    if len(ordered) == 1:
        return Group(ordered, Profile(ordered[0], rules.attributes, evidence=evidence))
    headings = {name: found for name in _HEADING if (found := tuple(dict.fromkeys(values_of(ordered, name))))}
    reference = Reference(iri=ordered[0].iri, attributes=headings)
    return Group(ordered, Profile(reference, rules.attributes, ordered, evidence=evidence))


def join_groups(groups: Sequence[Group], rules: RuleSet, least: int) -> list[Group]:
    """By the rules from the strongest down to the level `least`. The order of the groups does not matter."""
    groups = sorted(groups, key=lambda group: group.key)
    if len(groups) < 2:
        return groups
    neighbours = _Neighbours(groups)
    pairs = _ranked_pairs(neighbours.pairs(groups), {})
    for level in sorted({rule.level for rule in rules.grouping if rule.level >= least}, reverse=True):
        allowed = [rule for rule in rules.grouping if rule.level >= level]
        while joins := _choose(pairs, allowed):
            gone = {group for taker, givers in joins.items() for group in (taker, *givers)}
            merged = (_merged(taker, givers, rules) for taker, givers in joins.items())
            groups = sorted([*(g for g in groups if g not in gone), *merged], key=lambda group: group.key)
            pairs = _ranked_pairs(neighbours.pairs(groups), pairs)
    return groups


@dataclass
class _Candidate:
    likeness: float
    pair: Pair
    tried: int = 0
    """How many of the rules are known not to hold."""


_Pairs = dict[tuple[Group, Group], _Candidate]
"""The smaller group, which would be given to the other, comes first."""


def _ranked_pairs(neighbours: Iterable[tuple[Group, Group]], known: _Pairs) -> _Pairs:
    found = {}
    for a, b in neighbours:
        pair = (a, b) if (len(a.mentions), b.key) < (len(b.mentions), a.key) else (b, a)
        if a is not b and pair not in found:
            found[pair] = known.get(pair) or _Candidate(
                cosine(a.terms, b.terms), Pair(pair[0].profile, pair[1].profile)
            )
    return dict(sorted(found.items(), key=lambda item: -item[1].likeness))


def _choose(pairs: _Pairs, rules: Sequence[Rule]) -> dict[Group, dict[Group, Firing]]:
    """One round: each group goes only to its likest partner, and none both gives and takes."""
    joins: dict[Group, dict[Group, Firing]] = {}
    busy: set[Group] = set()
    given: set[Group] = set()
    for (giver, taker), candidate in pairs.items():
        if giver in busy or candidate.tried == len(rules):
            continue
        if not (firing := candidate.pair.strongest(rules[candidate.tried :])):
            candidate.tried = len(rules)
            continue
        if taker not in given and all(_cannot_clash(giver, other, taker) for other in joins.get(taker, ())):
            joins.setdefault(taker, {})[giver] = firing
            given.add(giver)
        busy |= {giver, taker}
    return joins


def _cannot_clash(giver: Group, other: Group, taker: Group) -> bool:
    """No rule has compared two groups that go to one taker. One that might clash waits for the next round."""
    own, known = giver.profile.reference.attributes, taker.profile.reference.attributes
    documents = {mention.document for mention in giver.mentions}
    usual = all(value in known.get(name, ()) for name in _HEADING for value in own.get(name, ()))
    return usual and documents.isdisjoint(mention.document for mention in other.mentions)


def _merged(taker: Group, givers: dict[Group, Firing], rules: RuleSet) -> Group:
    mentions = [mention for group in (taker, *givers) for mention in group.mentions]
    merged = group_of(mentions, rules, taker.profile.evidence)
    merged.joins = dict(taker.joins) or {taker.key: next(iter(givers.values()))}
    for giver, firing in givers.items():
        for mention in giver.mentions:
            before = giver.joins.get(mention.iri)
            merged.joins[mention.iri] = before if before and before.rule.level < firing.rule.level else firing
    return merged


def likenesses(rows: Sequence[Group], columns: Sequence[Group]) -> NDArray[np.float64]:
    """The cosine of each pair. Setting up a sparse product costs more than a few of them."""
    if len(rows) * len(columns) <= _FEW:
        return np.array([[cosine(row.terms, column.terms) for column in columns] for row in rows], float)
    return _products(*_vectors(rows, columns))


def _vectors(*sides: Sequence[Group]) -> list[sparse.csr_array]:
    places: dict[str, int] = defaultdict(count().__next__)
    parts = []
    for groups in sides:
        keys = np.fromiter(map(places.__getitem__, chain.from_iterable(g.terms.weights for g in groups)), np.int32)
        weights = np.fromiter(chain.from_iterable(g.terms.weights.values() for g in groups), float)
        sizes = [len(group.terms.weights) for group in groups]
        parts.append((weights / np.repeat([g.terms.length for g in groups], sizes), keys, np.cumsum([0, *sizes])))
    return [sparse.csr_array(part, (len(part[2]) - 1, len(places) + 1)) for part in parts]


def _products(rows: sparse.csr_array, columns: sparse.csr_array) -> NDArray[np.float64]:
    scores = rows @ columns.T
    scores.data = scores.data.round(9)
    return np.asarray(scores.toarray(), float)


class _Neighbours:
    """For each group, the likest of those whose name may be its own."""

    def __init__(self, groups: Sequence[Group]) -> None:
        names = {name: [name] for group in groups for name in group.profile.reference.names}
        self._index = NameIndex(names if len(names) > 1 else {})
        self._known: dict[str, tuple[list[Group], list[tuple[Group, Group]]]] = {}

    def pairs(self, groups: Sequence[Group]) -> Iterator[tuple[Group, Group]]:
        bearers = defaultdict(list)
        for group in groups:
            bearers[max(group.profile.reference.names, key=len)].append(group)
        for name, own in bearers.items():
            alike = sorted(self._index.find(name, Grade.CLOSE) - {name})
            among = own + [group for other in alike for group in bearers.get(other, ())]
            if name not in self._known or self._known[name][0] != among:
                self._known[name] = among, list(_likest(among, len(own)))
            yield from self._known[name][1]


def _likest(groups: Sequence[Group], first: int) -> Iterator[tuple[Group, Group]]:
    """Pairs each of the `first` groups with its neighbours."""
    if len(groups) <= NEIGHBOURS + 1:
        yield from product(groups[:first], groups)
        return
    if first * len(groups) <= _FEW:
        best = np.argsort(-likenesses(groups[:first], groups), axis=1, kind="stable")[:, : NEIGHBOURS + 1].tolist()
    else:
        (vectors,), step = _vectors(groups), max(1, _CELLS // len(groups))
        parts = (
            vectors[start : min(start + step, first)] if step < len(groups) or first < len(groups) else vectors
            for start in range(0, first, step)
        )
        best = [row for part in parts for row in _highest(_products(part, vectors))]
    for group, row in zip(groups, best, strict=False):
        yield from ((group, groups[other]) for other in row)


def _highest(scores: NDArray[np.float64]) -> list[list[int]]:
    """Each row's best columns, the first among equals. Picking a few costs far less than sorting."""
    rows, picked = np.arange(len(scores)), []
    for _ in range(NEIGHBOURS + 1):
        picked.append(scores.argmax(axis=1))
        scores[rows, picked[-1]] = -1
    best: list[list[int]] = np.transpose(picked).tolist()
    return best
