"""Structural control (SudocQual §3.2): how far (ID, DI) is from an equivalence and its complement.

Pairs are ordered, as in the paper. Closures are counted from class sizes and never listed.
"""

from collections import Counter
from collections.abc import Set
from dataclasses import dataclass

from scipy.cluster.hierarchy import DisjointSet

from sudocqual.control.indicators import Indicators, share


@dataclass(frozen=True)
class Relations:
    identifiers: Set[str]
    same: Set[tuple[str, str]]
    different: Set[tuple[str, str]] = frozenset()
    all_different: Set[str] = frozenset()
    """DI also holds every ordered pair of two of these: the asserted pair's authorities."""
    closed: bool = False
    """ID stands for its closure ID*, and DI for DI ∪ DI⁻¹, as at the end of §4.3."""


def structural_control(relations: Relations) -> Indicators:
    clique, same = relations.all_different, relations.same
    classes = DisjointSet(relations.identifiers)
    for a, b in same:
        classes.merge(a, b)

    def in_clique(a: str, b: str) -> bool:
        return a != b and a in clique and b in clique

    listed = {pair for pair in relations.different if not in_clique(*pair)}
    both_ways = listed | {(b, a) for a, b in listed}
    if relations.closed:
        listed = both_ways
    clique_pairs = len(clique) * (len(clique) - 1)
    clique_joined = sum(n * (n - 1) for n in Counter(classes[member] for member in clique).values())

    everything = len(relations.identifiers) ** 2
    closure = sum(len(members) ** 2 for members in classes.subsets())
    symmetric = len(both_ways) + clique_pairs
    difference = len(listed) + clique_pairs
    conflicts = clique_joined + sum(classes.connected(*pair) for pair in listed)
    symmetric_conflicts = clique_joined + sum(classes.connected(*pair) for pair in both_ways)
    identity = closure if relations.closed else len(same)
    direct_conflicts = conflicts if relations.closed else sum(pair in listed or in_clique(*pair) for pair in same)

    gaps = {
        "gap_to_weakly_coherent": direct_conflicts,
        "gap_to_coherent": conflicts,
        "gap_to_strongly_complete": everything - identity - difference + direct_conflicts,
        "gap_to_complete": everything - closure - symmetric + symmetric_conflicts,
        "gap_to_well_defined": closure - identity + symmetric - difference,
    }
    return {
        "identifiers": len(relations.identifiers),
        "classes": classes.n_subsets,
        "id_pairs": identity,
        "di_pairs": difference,
        "weakly_coherent": not direct_conflicts,
        "coherent": not conflicts,
        "strongly_complete": not gaps["gap_to_strongly_complete"],
        "complete": not gaps["gap_to_complete"],
        "id_well_defined": identity == closure,
        "di_well_defined": difference == symmetric,
        **gaps,
        **{f"relative_{name}": share(gap, everything) for name, gap in gaps.items()},
    }
