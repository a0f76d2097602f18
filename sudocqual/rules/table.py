"""Rules applied to all the pairs of a large block at once. It finds the rules that `Pair` would, without evidence."""

from collections.abc import Collection, Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sudocqual.criteria.definitions import Criterion, Filter, Finding, Profile
from sudocqual.rules.firing import Pair
from sudocqual.rules.ruleset import Condition, Helper, Rule

Places = NDArray[np.intp]
"""The numbers of some of the table's pairs, in order."""
_UNASKED, _MISSING, _FAILS, _HOLDS = range(4)
_Atom = tuple[str, tuple[int, ...], frozenset[str]]


def _numbered(keys: Sequence[Hashable]) -> NDArray[np.int64]:
    numbers: dict[Hashable, int] = {}
    return np.fromiter((numbers.setdefault(key, len(numbers)) for key in keys), np.int64, len(keys))


class Table:
    """Each of `xs` is paired with those of `ys` that are among its candidates. Both are in the order of their IRIs."""

    def __init__(self, xs: Sequence[Profile], ys: Sequence[Profile], candidates: Sequence[Collection[str]]) -> None:
        self.xs, self.ys = xs, ys
        place = {y.reference.iri: number for number, y in enumerate(ys)}
        # Many mentions share one tuple of candidates, which is numbered only once.
        distinct = {id(iris): iris for iris in candidates}
        numbered = {key: np.array([place[i] for i in iris if i in place], np.int32) for key, iris in distinct.items()}
        columns = [numbered[id(iris)] for iris in candidates]
        self.rows = np.repeat(np.arange(len(xs), dtype=np.int32), list(map(len, columns)))
        self.columns = np.concatenate(columns)
        self.all: Places = np.arange(len(self.rows))
        self._answers: dict[_Atom, NDArray[np.int8]] = {}
        self._classes: dict[_Atom, tuple[NDArray[np.int64], NDArray[np.int64], Places]] = {}
        self._findings: dict[tuple[str, int, int], Finding | None] = {}

    def strongest(self, rules: Sequence[Rule], places: Places | None = None) -> NDArray[np.int16]:
        """For every pair, the place of the first rule that fires, or else the number of rules."""
        first_rule = np.full(len(self.all), len(rules), np.int16)
        left = self.all if places is None else places
        for number, rule in enumerate(rules):
            if len(fired := self._holding(rule.body, (0, 1), left)):
                first_rule[fired] = number
                left = np.delete(left, _among(left, fired))
        return first_rule

    def _holding(self, body: Sequence[Condition], binding: tuple[int, ...], places: Places) -> Places:
        """Those of these pairs for which every condition holds."""
        for condition in body:
            if not len(places):
                break
            predicate, sides = condition.predicate, tuple(binding[side] for side in condition.sides)
            if isinstance(predicate, Helper):
                proved = np.zeros(len(self.all), bool)
                for number, alternative in enumerate(predicate.bodies):
                    proved[self._holding(alternative, sides, places[~proved[places]] if number else places)] = True
                places = places[proved[places] != condition.negated]
            else:
                answers = self._answer(predicate, sides, condition.accepted, places)
                places = places[answers == (_FAILS if condition.negated else _HOLDS)]
        return places

    def _answer(
        self, predicate: Criterion | Filter, sides: tuple[int, ...], accepted: frozenset[str], places: Places
    ) -> NDArray[np.int8]:
        """The atom's answer for each of these pairs. It is worked out for one example of each class of pairs."""
        if (atom := (predicate.name, sides, accepted)) not in self._answers:
            self._answers[atom] = np.zeros(len(self.all), np.int8)
        answers = self._answers[atom]
        known = answers if places is self.all else answers[places]
        if known.all():
            return known
        unasked = places[known == _UNASKED] if known.any() else places
        # Setting up a batch costs about as much as one comparison for each side.
        if atom in self._classes or len(unasked) > (len(self.xs) + len(self.ys)) / 4:
            classes, size = self._classes_of(predicate, atom, unasked)
        else:
            classes, size = np.arange(len(unasked)), len(unasked)
        examples, of_class = np.full(size, -1), np.zeros(size, np.int8)
        examples[classes] = unasked
        asked = np.flatnonzero(examples >= 0)
        findings = (self._finding(predicate, sides[0], place) for place in examples[asked].tolist())
        of_class[asked] = [_MISSING if f is None else _HOLDS if f.value in accepted else _FAILS for f in findings]
        new_answers = answers[unasked] = of_class[classes]
        return new_answers if unasked is places else answers[places]

    def _finding(self, predicate: Criterion | Filter, first: int, place: int) -> Finding | None:
        if (key := (predicate.name, first, place)) not in self._findings:
            finding = Pair(self.xs[self.rows[place]], self.ys[self.columns[place]]).finding(predicate, first)
            self._findings[key] = finding and Finding(finding.value)
        return self._findings[key]

    def _classes_of(self, predicate: Criterion | Filter, atom: _Atom, places: Places) -> tuple[NDArray[np.int64], int]:
        """Pairs of one class have one answer. Gives each pair's class, and how many there may be."""
        rows, columns = (self.rows, self.columns) if places is self.all else (self.rows[places], self.columns[places])
        if isinstance(predicate, Filter):
            return (columns if atom[1][0] else rows).astype(np.int64), max(len(self.xs), len(self.ys))
        if not predicate.batch or atom[1] != (0, 1):
            return np.arange(len(places)), len(places)
        if atom not in self._classes:
            of_x, of_y, near = predicate.batch(self.xs, self.ys, atom[2])
            self._classes[atom] = _numbered(of_x), _numbered(of_y), self._places_of(near)
        classes_of_x, classes_of_y, singled_out = self._classes[atom]
        width = int(classes_of_y.max()) + 1
        classes, size = (classes_of_x * width).take(rows), (int(classes_of_x.max()) + 1) * width
        classes += classes_of_y.take(columns)
        if size > 4 * len(places):
            distinct, classes = np.unique(classes, return_inverse=True)
            size = len(distinct)
        alone = _among(places, singled_out)
        classes[alone] = np.arange(size, size + len(alone))
        return classes, size + len(alone)

    def _places_of(self, near: Any) -> Places:
        if near is None:
            return self.all[:0]
        rows, columns = near.nonzero()
        return _among(self._cells, np.sort(rows.astype(np.int64) * len(self.ys) + columns))

    @cached_property
    def _cells(self) -> NDArray[np.int64]:
        return self.rows.astype(np.int64) * len(self.ys) + self.columns


def _among(ordered: NDArray[Any], wanted: NDArray[Any]) -> Places:
    """The places in `ordered` of those of the `wanted` values that it has."""
    places = np.searchsorted(ordered, wanted).clip(max=len(ordered) - 1)
    return places.compress(ordered[places] == wanted)
