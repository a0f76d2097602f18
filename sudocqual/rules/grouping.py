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
_FEW = 50
"""Up to this many pairs, cosines are computed one by one."""
_CELLS = 4_000_000
"""The most cosines that are held in memory at once."""


@dataclass(eq=False)
class Group:
    mentions: tuple[Mention, ...]
    """The group's mentions, sorted by IRI."""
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
    headings = {}
    for attribute in _HEADING:
        if values := tuple(dict.fromkeys(values_of(ordered, attribute))):
            headings[attribute] = values
    reference = Reference(iri=ordered[0].iri, attributes=headings)
    return Group(ordered, Profile(reference, rules.attributes, ordered, evidence=evidence))


def join_groups(groups: Sequence[Group], rules: RuleSet, least: int) -> list[Group]:
    """Joins groups by the rules, from the strongest down to the level `least`. Their order does not matter."""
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
            kept = [group for group in groups if group not in gone]
            groups = sorted([*kept, *merged], key=lambda group: group.key)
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
    """The pairs of neighbours, the likest first. A pair that is `known` keeps what has been computed for it."""
    pairs = {}
    for a, b in neighbours:
        a_gives = (len(a.mentions), b.key) < (len(b.mentions), a.key)
        giver, taker = pair = (a, b) if a_gives else (b, a)
        if a is not b and pair not in pairs:
            pairs[pair] = known.get(pair) or _Candidate(cosine(a.terms, b.terms), Pair(giver.profile, taker.profile))
    return dict(sorted(pairs.items(), key=lambda item: -item[1].likeness))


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
    of_giver, of_taker = giver.profile.reference.attributes, taker.profile.reference.attributes
    documents = {mention.document for mention in giver.mentions}
    adds_no_heading = all(value in of_taker.get(name, ()) for name in _HEADING for value in of_giver.get(name, ()))
    return adds_no_heading and documents.isdisjoint(mention.document for mention in other.mentions)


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
    """For each side, a matrix with a unit vector for each group. All sides number the terms alike."""
    column_of: dict[str, int] = defaultdict(count().__next__)
    parts = []
    for groups in sides:
        terms = [group.terms for group in groups]
        keys = chain.from_iterable(of_group.weights for of_group in terms)
        columns = np.fromiter(map(column_of.__getitem__, keys), np.int32)
        weights = np.fromiter(chain.from_iterable(of_group.weights.values() for of_group in terms), float)
        sizes = [len(of_group.weights) for of_group in terms]
        lengths = np.repeat([of_group.length for of_group in terms], sizes)
        parts.append((weights / lengths, columns, np.cumsum([0, *sizes])))
    width = len(column_of) + 1
    return [sparse.csr_array(part, (len(groups), width)) for groups, part in zip(sides, parts, strict=True)]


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
        for name, of_name in bearers.items():
            alike = sorted(self._index.find(name, Grade.CLOSE) - {name})
            among = of_name + [group for other in alike for group in bearers.get(other, ())]
            compared_before, pairs = self._known.get(name, ([], []))
            if compared_before != among:
                pairs = list(_likest(among, len(of_name)))
                self._known[name] = among, pairs
            yield from pairs


def _likest(groups: Sequence[Group], first: int) -> Iterator[tuple[Group, Group]]:
    """Pairs each of the `first` groups with its neighbours."""
    if len(groups) <= NEIGHBOURS + 1:
        yield from product(groups[:first], groups)
        return
    if first * len(groups) <= _FEW:
        best = np.argsort(-likenesses(groups[:first], groups), axis=1, kind="stable")[:, : NEIGHBOURS + 1].tolist()
    else:
        (vectors,) = _vectors(groups)
        step = max(1, _CELLS // len(groups))
        best = []
        for start in range(0, first, step):
            end = min(start + step, first)
            part = vectors if end - start == len(groups) else vectors[start:end]  # A slice would be a copy.
            best += _highest(_products(part, vectors))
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
