"""The global and local semantics (Aggregation Semantics for Link Validity, Algorithms 1 to 3)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from sudocqual.rules.ruleset import ALWAYS

Graph = NDArray[np.int8]
"""A criterion's value for each pair: 1 for +, -2 for --, 0 for neutral, ALWAYS, or -ALWAYS for never."""
Graphs = Mapping[str, Graph]
Labels = NDArray[np.int32]
"""Each object's class, numbered in order of appearance."""


class Value(NamedTuple):
    """A partition's value for one criterion (On Link Validity, Definition 9). Weaker is better in both."""

    cut: int
    """The strongest closeness between two classes."""
    kept: int
    """The strongest farness inside a class, as a positive number."""


@dataclass(frozen=True)
class Best:
    """A best value, with its reference partition: the finest that has it."""

    value: Mapping[str, Value]
    classes: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Part:
    objects: tuple[int, ...]
    coherent: bool
    best: tuple[Best, ...]
    """None when `always` joins what `never` parts."""


def components(edges: NDArray[np.bool_]) -> Labels:
    graph: Any = sparse.csr_array(edges)
    labels: Labels = connected_components(graph, directed=False)[1]
    return labels


def classes_of(labels: Labels) -> list[NDArray[np.intp]]:
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])


def _joined(a: Labels, b: Labels) -> Labels:
    """The finest partition that both refine."""
    size = len(a)
    graph = sparse.csr_array((np.ones(size, bool), (a, b + size)), shape=(2 * size, 2 * size))
    labels: Labels = connected_components(graph, directed=False)[1][a]
    return labels


def _refines(fine: Labels, coarse: Labels) -> bool:
    of_class = np.zeros(len(fine), coarse.dtype)
    of_class[fine] = coarse
    return bool((of_class[fine] == coarse).all())


def value_of(graphs: Graphs, labels: Labels) -> dict[str, Value]:
    inside = labels[:, None] == labels
    return {name: Value(int(g[~inside].max(initial=0)), -int(g[inside].min(initial=0))) for name, g in graphs.items()}


def best_global(graphs: Graphs) -> tuple[Best, ...]:
    """Algorithms 1 and 2: the values that no valid partition beats. Only reference partitions need be tried."""
    # A closeness is cut exactly when the components of that value and the stronger ones are.
    ladders = {
        name: {
            level: components(graph >= level)
            for level in (np.flatnonzero(np.bincount(graph[graph > 0]))[::-1]).tolist()
        }
        for name, graph in graphs.items()
    }
    far = {name: graph for name, graph in graphs.items() if graph.min() < 0}
    found = {}
    for labels, kept in _references(ladders, far, len(next(iter(graphs.values())))):
        cuts = (
            next((level for level, finest in ladder.items() if not _refines(finest, labels)), 0)
            for ladder in ladders.values()
        )
        found[tuple(Value(cut, kept.get(name, 0)) for name, cut in zip(graphs, cuts, strict=True))] = labels
    values = sorted(found)
    table = np.array(values).reshape(len(values), 2 * len(graphs))
    return tuple(
        Best(dict(zip(graphs, value, strict=True)), tuple(tuple(c.tolist()) for c in classes_of(found[value])))
        for value, row in zip(values, table, strict=True)
        if (table <= row).all(axis=1).sum() == 1
    )


def _references(
    ladders: Mapping[str, Mapping[int, Labels]], far: Graphs, size: int
) -> Iterator[tuple[Labels, dict[str, int]]]:
    """Each valid reference partition once, with the farness that it keeps. Many sets of values give the same one."""
    start = np.arange(size, dtype=np.int32)
    for ladder in ladders.values():
        start = _joined(start, ladder[ALWAYS]) if ALWAYS in ladder else start
    stacked = np.stack([*far.values()], axis=-1) if far else np.zeros((size, size, 0), np.int8)
    seen: set[bytes] = set()
    valid: list[Labels] = []
    for ladder in ({0: np.arange(size, dtype=np.int32)}, *ladders.values()):
        for labels in [_joined(before, finest) for before in valid or [start] for finest in ladder.values()]:
            if labels.tobytes() not in seen:
                seen.add(labels.tobytes())
                worst = [stacked[np.ix_(c, c)].min(axis=(0, 1)) for c in classes_of(labels) if len(c) > 1]
                kept = dict(zip(far, (-np.min([np.zeros(len(far), int), *worst], axis=0)).tolist(), strict=True))
                if ALWAYS not in kept.values():  # Otherwise all coarser ones are invalid too.
                    valid.append(labels)
                    yield labels, kept


def restricted(graphs: Graphs, objects: NDArray[np.intp]) -> dict[str, Graph]:
    return {name: graph[np.ix_(objects, objects)] for name, graph in graphs.items()}


def best_local(graphs: Graphs) -> tuple[Part, ...]:
    """Algorithm 3, factored: a best partition is any choice of one from each part. The coherent part is last."""
    close, far = (np.any([sign * graph > 0 for graph in graphs.values()], axis=0) for sign in (1, -1))
    parts, coherent = [], []
    for objects in classes_of(components(close)):
        if len(objects) == 1 or not far[np.ix_(objects, objects)].any():
            coherent.append(tuple(objects.tolist()))
            continue
        best = (
            Best(one.value, tuple(tuple(objects[list(c)].tolist()) for c in one.classes))
            for one in best_global(restricted(graphs, objects))
        )
        parts.append(Part(tuple(objects.tolist()), False, tuple(best)))
    if coherent:
        ideal = Best(dict.fromkeys(graphs, Value(0, 0)), tuple(coherent))
        parts.append(Part(tuple(sorted(number for members in coherent for number in members)), True, (ideal,)))
    return tuple(parts)
