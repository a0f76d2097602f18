"""Structural control (SudocQual §3.2): how far (ID, DI) is from an equivalence and its complement.

Pairs are ordered, as in the paper. Closures are counted from class sizes and never listed.
"""

from collections import Counter
from collections.abc import Mapping, Set
from dataclasses import dataclass

from sudocqual.control.indicators import Indicators, share
from sudocqual.disjoint_sets import DisjointSets


@dataclass(frozen=True)
class Relations:
    identifiers: Set[str]
    same: Set[tuple[str, str]]
    different: Set[tuple[str, str]] = frozenset()
    all_different: Set[str] = frozenset()
    """DI also holds every ordered pair of two of these: the asserted pair's authorities."""
    closed: bool = False
    """ID stands for its closure ID*, and DI for DI ∪ DI⁻¹, as at the end of §4.3."""


def structural_sizes(relations: Relations) -> dict[str, int]:
    """The counts that the indicators are made of. They add up over sets of identifiers that no listed pair joins."""
    clique, same = relations.all_different, relations.same
    classes = DisjointSets[str]()
    for a, b in same:
        classes.join(a, b)

    def in_clique(a: str, b: str) -> bool:
        return a != b and a in clique and b in clique

    roots = {iri: classes.root(iri) for iri in relations.identifiers}
    listed = {pair for pair in relations.different if not in_clique(*pair)} if clique else relations.different
    mutual = sum((b, a) in listed for a, b in listed)
    clashing = {(a, b) for a, b in listed if roots[a] == roots[b]}
    both_ways = 2 * len(listed) - mutual
    clashing_both_ways = len(clashing | {(b, a) for a, b in clashing})
    clique_joined = sum(n * (n - 1) for n in Counter(roots[member] for member in clique).values())
    closure = sum(size**2 for size in Counter(roots.values()).values())
    conflicts = clique_joined + (clashing_both_ways if relations.closed else len(clashing))
    return {
        "identifiers": len(roots),
        "classes": len(set(roots.values())),
        "closure": closure,
        "identity": closure if relations.closed else len(same),
        "clique": len(clique),
        "listed": both_ways if relations.closed else len(listed),
        "both_ways": both_ways,
        "conflicts": conflicts,
        "symmetric_conflicts": clique_joined + clashing_both_ways,
        "direct_conflicts": conflicts if relations.closed else sum(pair in listed or in_clique(*pair) for pair in same),
    }


def structural_control(sizes: Mapping[str, int]) -> Indicators:
    everything, closure, identity = sizes["identifiers"] ** 2, sizes["closure"], sizes["identity"]
    clique_pairs = sizes["clique"] * (sizes["clique"] - 1)
    symmetric, difference = sizes["both_ways"] + clique_pairs, sizes["listed"] + clique_pairs
    gaps = {
        "gap_to_weakly_coherent": sizes["direct_conflicts"],
        "gap_to_coherent": sizes["conflicts"],
        "gap_to_strongly_complete": everything - identity - difference + sizes["direct_conflicts"],
        "gap_to_complete": everything - closure - symmetric + sizes["symmetric_conflicts"],
        "gap_to_well_defined": closure - identity + symmetric - difference,
    }
    return {
        "identifiers": sizes["identifiers"],
        "classes": sizes["classes"],
        "id_pairs": identity,
        "di_pairs": difference,
        "weakly_coherent": not sizes["direct_conflicts"],
        "coherent": not sizes["conflicts"],
        "strongly_complete": not gaps["gap_to_strongly_complete"],
        "complete": not gaps["gap_to_complete"],
        "id_well_defined": identity == closure,
        "di_well_defined": difference == symmetric,
        **gaps,
        **{f"relative_{name}": share(gap, everything) for name, gap in gaps.items()},
    }
