"""Joining mentions into groups, and what must never be joined."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.criteria.groups import appearance_of
from sudocqual.evidence.arrays import Ints, rank_by
from sudocqual.evidence.pairs import Scored
from sudocqual.model import Mention
from sudocqual.text.years import Years, one_date


class _Heading(NamedTuple):
    name: str
    birth: Years | None
    death: Years | None


def _heading(mention: Mention) -> _Heading:
    attributes = mention.attributes
    return _Heading(mention.name, one_date(attributes.get("birth", ())), one_date(attributes.get("death", ())))


class Joiner:
    """Two names, two sets of life dates, and two contributors of one document stay apart, as `apart` in the rules says.

    A group's number is that of its first mention. `cited_by` has the authorities whose records cite each mention.
    """

    def __init__(self, mentions: Sequence[Mention], cited_by: Mapping[int, frozenset[int]]) -> None:
        self._parent = list(range(len(mentions)))
        self._headings = [{_heading(mention)} for mention in mentions]
        self._documents = [{mention.document: mention} for mention in mentions]
        self._cited_by = dict(cited_by)

    def groups(self) -> Ints:
        """The group of each mention."""
        groups = np.array(self._parent, np.intp)
        while (groups[groups] != groups).any():
            groups = groups[groups]
        return groups

    def join(self, pairs: Scored, partners: int, beyond_sources: float, large: float) -> None:
        """Joins each side to its likeliest `partners`, the surest pairs first.

        Two groups that two authorities cite need a probability of `beyond_sources`. They, and two groups that are both
        `large`, are not joined through a third: they wait until they have been compared with each other.
        """
        both = pairs.both_ways()
        both = both.only(rank_by(both.first, both.score) < partners)
        both = both.only(np.argsort(-both.score, kind="stable"))
        for first, second, probability in zip(
            both.first.tolist(), both.second.tolist(), both.score.tolist(), strict=True
        ):
            a, b = sorted((self._root(first), self._root(second)))
            if a == b or self._clash(a, b):
                continue
            compared = {first, second} == {a, b}
            if self._have_two_sources(a, b) and not (compared and probability >= beyond_sources):
                continue
            if compared or min(len(self._documents[a]), len(self._documents[b])) < large:
                self._merge(a, b)

    def _root(self, number: int) -> int:
        parent = self._parent
        while parent[number] != number:
            parent[number] = parent[parent[number]]
            number = parent[number]
        return number

    def _merge(self, a: int, b: int) -> None:
        self._parent[b] = a
        self._headings[a] |= self._headings[b]
        fewer, more = sorted((self._documents[a], self._documents[b]), key=len)
        more.update(fewer)
        self._documents[a] = more
        if b in self._cited_by:
            self._cited_by[a] = self._cited_by[b].union(self._cited_by.get(a, ()))

    def _have_two_sources(self, a: int, b: int) -> bool:
        return a in self._cited_by and b in self._cited_by and self._cited_by[a].isdisjoint(self._cited_by[b])

    def _clash(self, a: int, b: int) -> bool:
        in_a, in_b = self._documents[a], self._documents[b]
        for document in in_a.keys() & in_b.keys():
            one, other = appearance_of(in_a[document]), appearance_of(in_b[document])
            if one and other and not one.repeats(other):
                return True
        if self._headings[a] == self._headings[b]:
            return False
        return any(_are_two_persons(*pair) for pair in product(self._headings[a], self._headings[b]))


def _are_two_persons(one: _Heading, other: _Heading) -> bool:
    grade = compare_names(one.name, other.name)
    if grade is not None and grade < Grade.CLOSE:
        return True
    if one.birth and other.birth and one.birth.gap(other.birth):
        return True
    return bool(one.death and other.death and one.death.gap(other.death))
