"""Which of the pairs that the rules are sure of become matches.

A match is one to one between two files. A chain of matches joins neither two records of one file, nor two lives.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from sudocqual.align.deciding.pairs import Comparison
from sudocqual.disjoint_sets import DisjointSets
from sudocqual.text.messages import _

PairKey = tuple[str, str]
"""The catalogue's record, then the other file's."""
Apart = Callable[[str, str], bool]
"""Says whether the rules are sure that two records are not one agent's."""


class Choice(NamedTuple):
    matches: set[PairKey]
    withheld: dict[PairKey, str]
    """Why a pair that the rules are sure of is no match."""


def choose(comparisons: Iterable[Comparison], file_of_local: Callable[[str], str], apart: Apart) -> Choice:
    """A pair is a match when it outranks every other pair of either record with that file."""
    sure = [comparison for comparison in comparisons if comparison.could_be_sure]
    withheld: dict[PairKey, str] = {}
    of_authority, of_other = defaultdict(list), defaultdict(list)
    for comparison in sure:
        of_authority[comparison.authority, comparison.file].append(comparison)
        of_other[comparison.other, file_of_local(comparison.authority)].append(comparison)
    for rivals in of_authority.values():
        for comparison, rival in _outdone(rivals):
            withheld[key_of(comparison)] = _("<{rival}> fits this record at least as well", rival=rival.other)
    for rivals in of_other.values():
        for comparison, rival in _outdone(rivals):
            withheld[key_of(comparison)] = _("<{rival}> fits that record at least as well", rival=rival.authority)
    left = [comparison for comparison in sure if key_of(comparison) not in withheld]
    for chain in _chains(left):
        if fault := _fault_of(chain, file_of_local, apart):
            withheld |= dict.fromkeys(map(key_of, chain), fault)
    return Choice(set(map(key_of, left)) - withheld.keys(), withheld)


def key_of(comparison: Comparison) -> PairKey:
    return comparison.authority, comparison.other


def _outdone(rivals: Sequence[Comparison]) -> Iterable[tuple[Comparison, Comparison]]:
    """Each pair that is not better than all the others, with the best of those."""
    best, *others = sorted(rivals, key=lambda comparison: (comparison.rank, comparison.authority))
    if others and others[0].identity.level == best.identity.level:
        yield best, others[0]
    for comparison in others:
        yield comparison, best


def _chains(matches: Sequence[Comparison]) -> Iterable[list[Comparison]]:
    """The sets of two or more matches that hang together."""
    joined = DisjointSets[str]()
    for match in matches:
        joined.join(match.authority, match.other)
    by_root = defaultdict(list)
    for match in matches:
        by_root[joined.root(match.authority)].append(match)
    return (chain for chain in by_root.values() if len(chain) > 1)


def _fault_of(chain: Sequence[Comparison], file_of_local: Callable[[str], str], apart: Apart) -> str | None:
    files = {match.authority: file_of_local(match.authority) for match in chain}
    files |= {match.other: match.file for match in chain}
    matched = set(map(key_of, chain))
    for first, second in combinations(sorted(files), 2):
        if files[first] == files[second]:
            return _(
                "the matches would join <{first}> and <{second}>, which are of one file", first=first, second=second
            )
        if {(first, second), (second, first)}.isdisjoint(matched) and apart(first, second):
            return _("the matches would join <{first}> and <{second}>, which cannot be one", first=first, second=second)
    return None
