"""Array operations that the evidence is made of. A `key` says which set each value belongs to."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Ints = NDArray[np.intp]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]
Features = dict[str, NDArray[Any]]
"""One column a feature. NaN stands for a missing attribute."""


def numbered(values: Sequence[Hashable]) -> tuple[Ints, list[Any]]:
    """Each value's number, and the distinct values in the order in which they first come."""
    distinct = list(dict.fromkeys(values))
    number = {value: place for place, value in enumerate(distinct)}
    return np.fromiter(map(number.__getitem__, values), np.intp, len(values)), distinct


def sum_by(keys: Ints, values: NDArray[Any] | None, size: int) -> Floats:
    """The sum of the values of each key. With no values, how often each key occurs."""
    return np.bincount(keys, values, size).astype(float, copy=False)


def max_by(keys: Ints, values: NDArray[Any], size: int, default: float = 0) -> Floats:
    """The highest value of each key, or the default. NaN is passed over."""
    highest = np.full(size, default, float)
    np.fmax.at(highest, keys, values.astype(float, copy=False))
    return highest


def rank_by(keys: Ints, values: NDArray[Any]) -> Ints:
    """0 for the highest value of each key, 1 for the next… Among equals, the earlier comes first."""
    order = np.lexsort((-values, keys))
    ordered = keys[order]
    ranks = np.empty(len(keys), np.intp)
    ranks[order] = np.arange(len(keys)) - np.searchsorted(ordered, ordered)
    return ranks


def best_other(keys: Ints, values: Floats, size: int) -> Floats:
    """For each value, the highest of the others that have its key, or 0."""
    best = max_by(keys, values, size)
    is_best = values == best[keys]
    second = max_by(keys, np.where(is_best, 0, values), size)
    is_only_best = is_best & (sum_by(keys, is_best, size)[keys] == 1)
    return np.where(is_only_best, second[keys], best[keys])


def ratio(part: NDArray[Any], whole: NDArray[Any], default: float = np.nan) -> Floats:
    """Each part over its whole, or the default where the whole is 0."""
    quotient: Floats = np.divide(part, whole, out=np.full(part.shape, default, float), where=whole > 1e-9)
    return quotient


def ranges(starts: NDArray[Any], lengths: NDArray[Any]) -> tuple[Ints, Ints]:
    """Every position in each range, and the number of the range that it is in."""
    owners = np.repeat(np.arange(len(starts)), lengths)
    offsets = starts - (np.cumsum(lengths) - lengths)
    return np.arange(len(owners)) + offsets[owners], owners


def sum_table(rows: Ints, columns: Ints, values: NDArray[Any] | None, shape: tuple[int, int]) -> sparse.csr_array:
    """The values added up by cell. With no values, it counts."""
    data = np.ones(len(rows)) if values is None else values.astype(float, copy=False)
    return sparse.csr_array((data, (rows, columns)), shape)


def max_table(rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int]) -> sparse.csr_array:
    cells, places = np.unique(rows * shape[1] + columns, return_inverse=True)
    return sum_table(cells // shape[1], cells % shape[1], max_by(places, values, len(cells)), shape)


def cells_of(table: sparse.csr_array) -> tuple[Ints, Ints, Floats]:
    """The row, column and value of each cell that is filled."""
    rows = np.repeat(np.arange(table.shape[0]), np.diff(table.indptr))
    return rows, table.indices.astype(np.intp), table.data


def look_up(table: sparse.csr_array, rows: Ints, columns: NDArray[Any]) -> Floats:
    return np.asarray(table[rows, columns], float) if len(rows) else np.zeros(0)


def components(first: Ints, second: Ints, size: int) -> Ints:
    """For each of `size` things, the number of the set that these pairs join it into."""
    _, labels = connected_components(sum_table(first, second, None, (size, size)), directed=False)
    return labels.astype(np.intp)


def rows_of(features: Features, kept: Bools | Ints) -> Features:
    return {name: values[kept] for name, values in features.items()}


def stacked(parts: Sequence[Features]) -> Features:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
