"""How a criterion is worked out for many pairs at once, without being run on each."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from rapidfuzz import process
from scipy import sparse

from sudocqual.criteria.definitions import Batch, Classes, Profile

_CELLS = 20_000_000
"""The most scores that are held in memory at once."""


def by_values(*attributes: str) -> Batch:
    """Makes the batch of a criterion that depends only on which values these attributes have, and not how often."""

    def key(profile: Profile) -> Hashable:
        values = [profile[name] for name in attributes]
        return tuple([frozenset(value) if isinstance(value, Counter) else value for value in values])

    return lambda xs, ys, accepted: Classes(list(map(key, xs)), list(map(key, ys)))


def incidence(keys_of: Iterable[Iterable[Hashable]], places: dict[Hashable, int], width: int) -> sparse.csr_array:
    """A row for each holder, and a column for each key that has a place."""
    rows = [[places[key] for key in keys if key in places] for keys in keys_of]
    columns = np.fromiter((place for row in rows for place in row), np.int32)
    row_starts = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((np.ones(len(columns), bool), columns, row_starts), (len(rows), width))


def _places(keys_of: Iterable[Iterable[Hashable]]) -> dict[Hashable, int]:
    return {key: place for place, key in enumerate(dict.fromkeys(key for keys in keys_of for key in keys))}


def in_common(of_x: Sequence[Collection[Hashable]], of_y: Sequence[Collection[Hashable]]) -> sparse.csr_array:
    """The pairs that share a key."""
    places = _places(of_y)
    return sparse.csr_array(incidence(of_x, places, len(places) + 1) @ incidence(of_y, places, len(places) + 1).T)


def alike(
    of_x: Sequence[Collection[str]], of_y: Sequence[Collection[str]], scorer: Any, least: int
) -> sparse.csr_array:
    """The pairs that have two texts with at least this score."""
    rows, columns = _places(of_x), _places(of_y)
    if not rows or not columns:
        return sparse.csr_array((len(of_x), len(of_y)), dtype=bool)
    texts, others = list(map(str, rows)), list(map(str, columns))
    step = max(1, _CELLS // len(columns))
    scores = (
        process.cdist(texts[start : start + step], others, scorer=scorer, score_cutoff=least, dtype=np.uint8)
        for start in range(0, len(texts), step)
    )
    near = sparse.vstack([sparse.csr_array(part > 0) for part in scores])
    return sparse.csr_array(incidence(of_x, rows, len(rows)) @ near @ incidence(of_y, columns, len(columns)).T)


def by_sharing(attribute: str, only_rare: bool = False) -> Batch:
    """Makes the batch of a criterion that is neutral unless both sides have one of this attribute's values."""

    def batch(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
        of_x = [x[attribute] for x in xs]
        of_y = [y[attribute] for y in ys]
        keys = [[term for term in terms if term.rare] for terms in of_x] if only_rare else of_x
        return Classes(list(map(bool, of_x)), list(map(bool, of_y)), in_common(keys, of_y))

    return batch
