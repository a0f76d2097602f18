"""Preferences between criteria (On Link Validity, Definitions 10 to 16), which choose among best partitions."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from sudocqual.errors import suggest
from sudocqual.partition.semantics import Graph, Graphs, Value
from sudocqual.rules.ruleset import ALWAYS
from sudocqual.rules.syntax import Directive

COMPLEMENTARY, PRIORITY, CETERIS_PARIBUS = "<>", ">", ">>"
Values = Mapping[str, Value]
_Pairs = frozenset[tuple[str, str]]


@dataclass(frozen=True)
class Preferences:
    """The relations between criteria, closed as in Definition 12. Criteria with no relation are independent."""

    complementary: _Pairs = field(default_factory=frozenset)
    above: _Pairs = field(default_factory=frozenset)
    """Both kinds of priority."""
    far_above: _Pairs = field(default_factory=frozenset)
    """Ceteris paribus priority."""

    def complemented(self, graphs: Graphs) -> dict[str, Graph]:
        """Definition 14: a farness is neutral where a complementary criterion finds closeness. `never` stays."""
        changed = dict(graphs)
        for a, b in self.complementary:
            changed[a] = np.where((graphs[b] > 0) & (graphs[a] < 0) & (graphs[a] > -ALWAYS), np.int8(0), changed[a])
        return changed

    def better(self, first: Values, second: Values) -> bool:
        """Definitions 13, 15 and 16 for any number of criteria. For one, farness is compared first."""
        differing = {name for name in first if first[name] != second[name]}
        heard = [name for name in first if not any((other, name) in self.far_above for other in differing)]
        first_keeps_farness = any(first[name].kept for name in heard)
        second_keeps_farness = any(second[name].kept for name in heard)
        if first_keeps_farness != second_keeps_farness:
            return second_keeps_farness
        won = {
            name for name in differing if (first[name].kept, first[name].cut) < (second[name].kept, second[name].cut)
        }
        return bool(won) and all(any((name, lost) in self.above for name in won) for lost in differing - won)

    def choose(self, candidates: Sequence[Values]) -> int:
        """The place of one that no other is better than. Of several, the one that keeps the least farness."""
        unbeaten = [
            place
            for place, values in enumerate(candidates)
            if not any(self.better(other, values) for other in candidates)
        ]

        def cost(place: int) -> tuple[int, int]:
            values = candidates[place].values()
            return sum(value.kept for value in values), sum(value.cut for value in values)

        return min(unbeaten or range(len(candidates)), key=cost)


def compile_preferences(statements: Sequence[Directive], criteria: Collection[str]) -> Preferences:
    """A cycle is refused at the statement that closes it."""
    kinds: dict[str, set[tuple[str, str]]] = {COMPLEMENTARY: set(), PRIORITY: set(), CETERIS_PARIBUS: set()}
    preferences = Preferences()
    for statement in statements:
        names, signs = statement.arguments[::2], statement.arguments[1::2]
        if stray := next((name for name in names if name not in criteria), None):
            raise statement.place.error(f"'{stray}' has no 'compare' line. {suggest(stray, criteria)}")
        for a, sign, b in zip(names, signs, names[1:], strict=False):
            kinds[sign].add((a, b))
        preferences = _closed(kinds, criteria)
        if cycle := sorted(a for a, b in preferences.above if a == b):
            raise statement.place.error(f"this makes a cycle of preferences among {', '.join(cycle)}. Remove one.")
    return preferences


def _transitive(pairs: set[tuple[str, str]], criteria: Collection[str]) -> set[tuple[str, str]]:
    pairs = pairs | {(name, name) for name in criteria}
    for through in criteria:
        pairs |= {(a, b) for a, b in product(criteria, repeat=2) if (a, through) in pairs and (through, b) in pairs}
    return pairs


def _closed(kinds: Mapping[str, set[tuple[str, str]]], criteria: Collection[str]) -> Preferences:
    both_ways = kinds[COMPLEMENTARY] | {(b, a) for a, b in kinds[COMPLEMENTARY]}
    reach = _transitive(both_ways | kinds[PRIORITY] | kinds[CETERIS_PARIBUS], criteria)

    def across(steps: set[tuple[str, str]]) -> _Pairs:
        """The pairs of criteria that a path joins which takes one of these steps."""
        return frozenset((a, d) for b, c in steps for a, d in product(criteria, repeat=2) if {(a, b), (c, d)} <= reach)

    complementary = frozenset((a, b) for a, b in _transitive(both_ways, criteria) if a != b)
    return Preferences(complementary, across(kinds[PRIORITY] | kinds[CETERIS_PARIBUS]), across(kinds[CETERIS_PARIBUS]))
