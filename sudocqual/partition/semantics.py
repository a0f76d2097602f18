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
    """It is empty when `always` joins what `never` parts."""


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
    return {
        name: Value(cut=int(graph[~inside].max(initial=0)), kept=-int(graph[inside].min(initial=0)))
        for name, graph in graphs.items()
    }


def best_global(graphs: Graphs) -> tuple[Best, ...]:
    """Algorithms 1 and 2: the values that no valid partition beats. Only reference partitions need be tried."""
    ladders = {name: _ladder(graph) for name, graph in graphs.items()}
    far = {name: graph for name, graph in graphs.items() if graph.min() < 0}
    size = len(next(iter(graphs.values())))
    partition_with: dict[tuple[Value, ...], Labels] = {}
    for labels, kept in _references(ladders, far, size):
        value = tuple(Value(_strongest_cut(ladders[name], labels), kept.get(name, 0)) for name in graphs)
        partition_with[value] = labels

    values = sorted(partition_with)
    table = np.array(values).reshape(len(values), 2 * len(graphs))
    best = []
    for value, row in zip(values, table, strict=True):
        at_least_as_good = (table <= row).all(axis=1)
        if at_least_as_good.sum() == 1:  # That is the value itself.
            classes = tuple(tuple(members.tolist()) for members in classes_of(partition_with[value]))
            best.append(Best(dict(zip(graphs, value, strict=True)), classes))
    return tuple(best)


def _ladder(graph: Graph) -> dict[int, Labels]:
    """For each level of closeness that occurs, the strongest first, the finest partition that keeps it whole."""
    levels = np.flatnonzero(np.bincount(graph[graph > 0])).tolist()
    return {level: components(graph >= level) for level in reversed(levels)}


def _strongest_cut(ladder: Mapping[int, Labels], labels: Labels) -> int:
    """A closeness is cut exactly when the components of that level and the stronger ones are."""
    for level, finest in ladder.items():
        if not _refines(finest, labels):
            return level
    return 0


def _references(
    ladders: Mapping[str, Mapping[int, Labels]], far: Graphs, size: int
) -> Iterator[tuple[Labels, dict[str, int]]]:
    """Each valid reference partition once, with the farness that it keeps. Many sets of values give the same one."""
    all_apart = np.arange(size, dtype=np.int32)
    start = all_apart
    for ladder in ladders.values():
        if ALWAYS in ladder:
            start = _joined(start, ladder[ALWAYS])
    stacked = np.stack([*far.values()], axis=-1) if far else np.zeros((size, size, 0), np.int8)
    seen: set[bytes] = set()
    valid: list[Labels] = []
    for ladder in ({0: all_apart}, *ladders.values()):  # The first, which joins nothing, tries `start` itself.
        coarser = [_joined(before, finest) for before in valid or [start] for finest in ladder.values()]
        for labels in coarser:
            if labels.tobytes() in seen:
                continue
            seen.add(labels.tobytes())
            kept = dict(zip(far, _farness_kept(stacked, labels), strict=True))
            if ALWAYS not in kept.values():  # Otherwise all coarser ones are invalid too.
                valid.append(labels)
                yield labels, kept


def _farness_kept(stacked: NDArray[np.int8], labels: Labels) -> list[int]:
    """For each of the graphs that are stacked along the last axis, the strongest farness inside a class."""
    lowest = [np.zeros(stacked.shape[-1], int)]
    for members in classes_of(labels):
        if len(members) > 1:
            lowest.append(stacked[np.ix_(members, members)].min(axis=(0, 1)))
    kept: list[int] = (-np.min(lowest, axis=0)).tolist()
    return kept


def restricted(graphs: Graphs, objects: NDArray[np.intp]) -> dict[str, Graph]:
    return {name: graph[np.ix_(objects, objects)] for name, graph in graphs.items()}


def best_local(graphs: Graphs) -> tuple[Part, ...]:
    """Algorithm 3, factored: a best partition is any choice of one from each part. The coherent part is last."""
    close = np.any([graph > 0 for graph in graphs.values()], axis=0)
    far = np.any([graph < 0 for graph in graphs.values()], axis=0)
    parts, coherent = [], []
    for objects in classes_of(components(close)):
        if len(objects) == 1 or not far[np.ix_(objects, objects)].any():
            coherent.append(tuple(objects.tolist()))
            continue
        best = []
        for of_part in best_global(restricted(graphs, objects)):
            classes = tuple(tuple(objects[list(places)].tolist()) for places in of_part.classes)
            best.append(Best(of_part.value, classes))
        parts.append(Part(tuple(objects.tolist()), False, tuple(best)))
    if coherent:
        ideal = Best(dict.fromkeys(graphs, Value(0, 0)), tuple(coherent))
        parts.append(Part(tuple(sorted(number for members in coherent for number in members)), True, (ideal,)))
    return tuple(parts)
