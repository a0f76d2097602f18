"""The global and local semantics: the paper's example, and all partitions of small sets."""

import random
from itertools import combinations, product

import numpy as np
import pytest
from support import ROOT

from sudocqual import Catalogue
from sudocqual.blocks.attributes import read_references
from sudocqual.expertise.loading import load_expertise
from sudocqual.partition.graphs import criteria_graphs
from sudocqual.partition.semantics import best_global, best_local
from sudocqual.rules.ruleset import ALWAYS

EXAMPLE = ROOT / "examples" / "harris"


def paper(first, last):
    (catalogue := Catalogue()).load(EXAMPLE / "table1.csv")
    expertise = load_expertise(EXAMPLE / "paper.rules", "partition")
    with catalogue._store.read() as snapshot:
        return criteria_graphs(
            read_references(snapshot.rdf, expertise.attributes.values())[0][first - 1 : last], expertise.rules
        )


def written(best, first=1):
    return " ".join("".join(str(number + first) for number in members) for members in best.classes)


def test_harris_has_two_best_values_and_one_is_the_experts():
    found = {written(best, 3): dict(best.value) for best in best_global(paper(3, 8))}
    assert found == {
        "34 5 6 7 8": {"title": (0, 0), "yearsApart": (0, 0), "sharedDomain": (1, 0)},
        "345 6 7 8": {"title": (0, 0), "yearsApart": (0, 2), "sharedDomain": (0, 0)},
    }


def test_platon_spoils_the_global_result_for_harris():
    assert [written(best) for best in best_global(paper(1, 2))] == ["12"]
    assert [written(best) for best in best_global(paper(1, 8))] == ["12 345 6 7 8"]


def test_the_local_semantics_keeps_the_experts_partition():
    parts = [(part.coherent, {written(best) for best in part.best}) for part in best_local(paper(1, 8))]
    assert parts == [(False, {"12"}), (False, {"34 5", "345"}), (True, {"6 7 8"})]


def partitions(objects):
    if not objects:
        yield frozenset()
    for rest in partitions(objects[1:]) if objects else ():
        for members in (frozenset(), *rest):
            yield rest - {members} | {members | {objects[0]}}


def value(graphs, partition, pairs):
    inside = {pair for members in partition for pair in combinations(sorted(members), 2)}
    return tuple(
        worst
        for graph in graphs.values()
        for worst in (
            max([0, *(graph[p] for p in pairs if p not in inside)]),
            -min([0, *(graph[p] for p in pairs if p in inside)]),
        )
    )


def by_enumeration(graphs, size, parts):
    """Each best value, with all the partitions that have it. A value has one stretch for each part's pairs."""
    found = {}
    for partition in partitions(range(size)):
        whole = tuple(worst for pairs in parts for worst in value(graphs, partition, pairs))
        if ALWAYS not in whole:
            found.setdefault(whole, []).append(partition)
    return {v: ps for v, ps in found.items() if not any(w != v and all(map(np.less_equal, w, v)) for w in found)}


def random_graphs(seed):
    rng = random.Random(seed)
    size, density = rng.randint(1, 6), rng.choice([0.1, 0.25, 0.6])
    graphs = {name: np.zeros((size, size), np.int8) for name in "abc"[: rng.randint(1, 3)]}
    for graph, (i, j) in product(graphs.values(), combinations(range(size), 2)):
        if rng.random() < density:
            graph[i, j] = graph[j, i] = rng.choice([ALWAYS, -ALWAYS, *[1, 2, 3, -1, -2] * 3])
    return graphs, size


def flat(best):
    return tuple(worst for pair in best.value.values() for worst in pair)


def is_finest(classes, others):
    partition = frozenset(map(frozenset, classes))
    return partition in others and all(any(c <= d for d in other) for other in others for c in partition)


@pytest.mark.parametrize("seed", range(150))
def test_global_against_all_partitions(seed):
    graphs, size = random_graphs(seed)
    expected, found = by_enumeration(graphs, size, [list(combinations(range(size), 2))]), best_global(graphs)
    assert sorted(map(flat, found)) == sorted(expected)
    assert all(is_finest(best.classes, expected[flat(best)]) for best in found)


@pytest.mark.parametrize("seed", range(150))
def test_local_against_all_partitions(seed):
    graphs, size = random_graphs(seed)
    pairs = list(combinations(range(size), 2))
    close = [pair for pair in pairs if any(graph[pair] > 0 for graph in graphs.values())]
    closed = (p for p in partitions(range(size)) if all(any({*pair} <= c for c in p) for pair in close))
    subsets = (list(combinations(sorted(members), 2)) for members in sorted(max(closed, key=len), key=min))
    incoherent = [own for own in subsets if any(graph[pair] < 0 for graph in graphs.values() for pair in own)]
    coherent = [pair for pair in pairs if not any(pair in own for own in incoherent)]
    expected, parts = by_enumeration(graphs, size, [*incoherent, coherent]), best_local(graphs)

    assert [list(combinations(part.objects, 2)) for part in parts if not part.coherent] == incoherent
    ideal = (0, 0) * len(graphs) * (not parts[-1].coherent)
    choices = {sum(map(flat, choice), ()) + ideal: choice for choice in product(*(part.best for part in parts))}
    assert choices.keys() == expected.keys()
    assert all(is_finest([c for best in choice for c in best.classes], expected[v]) for v, choice in choices.items())


def test_the_random_cases_hold_contradictions_and_choices():
    assert {len(best_global(random_graphs(seed)[0])) for seed in range(150)} >= {0, 1, 2, 3}


def test_local_results_stay_factored():
    graphs = {name: np.kron(np.eye(60), [[0, sign], [sign, 0]]).astype(np.int8) for name, sign in (("a", 1), ("b", -1))}
    assert [len(part.best) for part in best_local(graphs)] == [2] * 60
