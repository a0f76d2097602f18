"""How a criterion is worked out for many pairs at once, without being run on each."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from rapidfuzz import process
from scipy import sparse

from sudocqual.criteria.definitions import Batch, Classes, Profile

_CELLS = 20_000_000


def by_values(*attributes: str) -> Batch:
    """For a criterion whose value follows from these attributes, whatever the number of times that each occurs."""

    def key(profile: Profile) -> Hashable:
        return tuple([frozenset(v) if isinstance(v := profile[name], Counter) else v for name in attributes])

    return lambda xs, ys, accepted: Classes(list(map(key, xs)), list(map(key, ys)))


def incidence(keys_of: Iterable[Iterable[Hashable]], places: dict[Hashable, int], width: int) -> sparse.csr_array:
    """A row for each holder, and a column for each key that has a place."""
    rows = [[places[key] for key in keys if key in places] for keys in keys_of]
    columns = np.fromiter((place for row in rows for place in row), np.int32)
    return sparse.csr_array((np.ones(len(columns), bool), columns, np.cumsum([0, *map(len, rows)])), (len(rows), width))


def _places(keys_of: Iterable[Iterable[Hashable]]) -> dict[Hashable, int]:
    return {key: place for place, key in enumerate(dict.fromkeys(key for keys in keys_of for key in keys))}


def in_common(ours: Sequence[Collection[Hashable]], theirs: Sequence[Collection[Hashable]]) -> sparse.csr_array:
    """The pairs that share a key."""
    places = _places(theirs)
    return sparse.csr_array(incidence(ours, places, len(places) + 1) @ incidence(theirs, places, len(places) + 1).T)


def alike(
    ours: Sequence[Collection[str]], theirs: Sequence[Collection[str]], scorer: Any, least: int
) -> sparse.csr_array:
    """The pairs that have two texts with at least this score."""
    rows, columns = _places(ours), _places(theirs)
    if not rows or not columns:
        return sparse.csr_array((len(ours), len(theirs)), dtype=bool)
    texts, others, step = list(map(str, rows)), list(map(str, columns)), max(1, _CELLS // len(columns))
    scores = (
        process.cdist(texts[start : start + step], others, scorer=scorer, score_cutoff=least, dtype=np.uint8)
        for start in range(0, len(texts), step)
    )
    near = sparse.vstack([sparse.csr_array(part > 0) for part in scores])
    return sparse.csr_array(incidence(ours, rows, len(rows)) @ near @ incidence(theirs, columns, len(columns)).T)


def by_sharing(attribute: str, only_rare: bool = False) -> Batch:
    """For a criterion that is neutral unless both have one of this attribute's values."""

    def batch(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
        ours, theirs = ([profile[attribute] for profile in side] for side in (xs, ys))
        keys = [[term for term in own if term.rare] for own in ours] if only_rare else ours
        return Classes(list(map(bool, ours)), list(map(bool, theirs)), in_common(keys, theirs))

    return batch
