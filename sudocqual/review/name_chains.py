"""The records of one body under its earlier and later names, which a reviewer must see side by side."""

from collections.abc import Collection, Iterable

from sudocqual.blocks.index import Index
from sudocqual.disjoint_sets import DisjointSets


def with_other_names(index: Index, authorities: Iterable[str], among: Collection[str]) -> set[str]:
    """These authorities, and those `among` that a chain of names leads to. Either record may state a step of it."""
    wanted, chains = set(authorities), DisjointSets[str]()
    for iri, record in index.resources(among).items():
        for other in (*record.iris("sq:predecessor"), *record.iris("sq:successor")):
            chains.join(iri, other)
    return wanted.union(*(chain for chain in chains.sets_of(among) if not wanted.isdisjoint(chain)))
