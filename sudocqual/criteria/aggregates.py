"""Computed attributes that only pool a native attribute's values."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from sudocqual.criteria.definitions import ComputedAttribute, Near, Profile
from sudocqual.model import Reference, Term
from sudocqual.text.messages import in_quotes, listed
from sudocqual.text.words import shorten


def values_of(references: Iterable[Reference], *attributes: str) -> Iterator[Any]:
    return (value for reference in references for name in attributes for value in reference.attributes.get(name, ()))


def pooled(name: str, *natives: str) -> ComputedAttribute:
    """Each value, weighted by the number of references that have it."""

    def aggregate(references: Sequence[Reference]) -> Counter[Any]:
        values: list[Any] = []
        for reference in references:
            attributes = reference.attributes
            if not attributes.keys().isdisjoint(natives):
                values += {value: None for native in natives for value in attributes.get(native, ())}
        return Counter(values)

    return ComputedAttribute(name, natives, aggregate)


def shared(x: Iterable[Term], y: Counter[Term]) -> list[Term]:
    """The terms of both, rare ones first."""
    return sorted((term for term in x if term in y), key=lambda term: not term.rare)


def sharing(keys_of: Iterable[Iterable[Hashable]]) -> Iterator[tuple[int, int]]:
    """The places of each pair that has a key in common."""
    holders: dict[Hashable, list[int]] = defaultdict(list)
    for number, keys in enumerate(keys_of):
        distinct = set(keys)
        earlier = {other for key in distinct for other in holders[key]}
        yield from ((other, number) for other in earlier)
        for key in distinct:
            holders[key].append(number)


def near_by(attribute: str, only_rare: bool = False) -> Near:
    """Makes the batch of a criterion that is neutral unless both profiles have one of this attribute's values."""

    def near(profiles: Sequence[Profile]) -> Iterator[tuple[int, int]]:
        return sharing((key for key in profile[attribute] if not only_rare or key.rare) for profile in profiles)

    return near


def quoted(values: Iterable[object], most: int = 3) -> str:
    return listed(in_quotes(shorten(str(value))) for value in list(values)[:most])
