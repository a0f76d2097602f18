"""Computed attributes that only pool a native attribute's values."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from sudocqual.criteria.definitions import ComputedAttribute, Near
from sudocqual.model import Reference, Term
from sudocqual.text.messages import in_quotes, listed
from sudocqual.text.words import shorten


def values_of(references: Iterable[Reference], *attributes: str) -> Iterator[Any]:
    return (value for r in references for name in attributes for value in r.attributes.get(name, ()))


def pooled(name: str, *natives: str) -> ComputedAttribute:
    """Each value, weighted by the number of references that have it."""

    def aggregate(references: Sequence[Reference]) -> Counter[Any]:
        having = [r.attributes for r in references if not r.attributes.keys().isdisjoint(natives)]
        return Counter([value for own in having for value in {v: None for name in natives for v in own.get(name, ())}])

    return ComputedAttribute(name, natives, aggregate)


def shared(x: Iterable[Term], y: Counter[Term]) -> list[Term]:
    """The terms of both, rare ones first."""
    return sorted((term for term in x if term in y), key=lambda term: not term.rare)


def sharing(keys_of: Iterable[Iterable[Hashable]]) -> Iterator[tuple[int, int]]:
    """The places of each pair that has a key in common."""
    holders: dict[Hashable, list[int]] = defaultdict(list)
    for number, keys in enumerate(keys_of):
        own = set(keys)
        yield from ((other, number) for other in {other for key in own for other in holders[key]})
        for key in own:
            holders[key].append(number)


def near_by(attribute: str, only_rare: bool = False) -> Near:
    return lambda profiles: sharing((key for key in p[attribute] if not only_rare or key.rare) for p in profiles)


def quoted(values: Iterable[object], most: int = 3) -> str:
    return listed(in_quotes(shorten(str(value))) for value in list(values)[:most])
