"""Blocks whose mentions have been corrected, and their labels as arrays."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sudocqual.agents.persons.names import parse_name
from sudocqual.disjoint_sets import DisjointSets
from sudocqual.evaluate.scores import Correction
from sudocqual.evidence.arrays import Bools, Ints, numbered
from sudocqual.model import Block

_NOBODY = "nobody"
UNKNOWN, NO_AUTHORITY = 0, 1


@dataclass(frozen=True)
class Example:
    block: Block
    corrections: Mapping[str, Correction]
    """The corrections by mention. A mention that has none is evidence for the others, and no example itself."""
    weight: float = 1
    link_weight: float = 1
    """Its weight where the catalogue's own links are judged, for which an ordinary name teaches most."""
    catalogue: str = ""
    """Tells the examples of several catalogues apart."""

    @cached_property
    def name(self) -> str:
        """The surname and initial that most corrected mentions have."""
        families = (
            parse_name(mention.name).family for mention in self.block.mentions if mention.iri in self.corrections
        )
        return Counter(families).most_common(1)[0][0]


def folds_of(examples: Sequence[Example], folds: int) -> list[int]:
    """The fold of each example. A name is in one fold, and the names are dealt out by size, to and fro."""
    sizes: Counter[str] = Counter()
    for example in examples:
        sizes[example.name] += len(example.corrections)
    dealing = [*range(folds), *reversed(range(folds))]
    ranked = sorted(sizes, key=lambda name: (-sizes[name], name))
    fold = {name: dealing[rank % len(dealing)] for rank, name in enumerate(ranked)}
    return [fold[example.name] for example in examples]


class Labels:
    """Who each mention and authority of the examples truly is, as arrays in the order of `Items`."""

    def __init__(self, examples: Sequence[Example]) -> None:
        persons: list[object] = []
        owners: list[object] = []
        for number, example in enumerate(examples):
            same = DisjointSets[str]()
            loaded = {authority.iri for authority in example.block.authorities}
            for correction in example.corrections.values():
                right = sorted(iri for iri in correction.authorities if iri in loaded)
                for iri in right[1:]:
                    same.join(right[0], iri)
            owners += [(number, same.root(authority.iri)) for authority in example.block.authorities]
            for mention in example.block.mentions:
                persons.append(_person(example.corrections.get(mention.iri), same, loaded, number))
        numbers, _ = numbered([None, _NOBODY, *persons, *owners])  # The first two take UNKNOWN and NO_AUTHORITY.
        self.person: Ints = numbers[2 : 2 + len(persons)]
        """The person of each mention: a number, `UNKNOWN`, or `NO_AUTHORITY` when no more than that is known."""
        self.owner: Ints = numbers[2 + len(persons) :]
        """The person of each authority."""
        self.weight = np.array([example.weight for example in examples], float)
        """The weight of each block."""

    def same_person(self, first: Ints, second: Ints) -> tuple[Bools, Bools]:
        """For two lists of persons, which pairs are known to be the same or not, and which are the same."""
        has_authority = np.isin(first, self.owner) | np.isin(second, self.owner)
        lower = np.minimum(first, second)
        return (lower > NO_AUTHORITY) | ((lower == NO_AUTHORITY) & has_authority), first == second


def _person(correction: Correction | None, same: DisjointSets[str], loaded: set[str], block: int) -> object:
    if correction is None or not correction.certain:
        return None
    if correction.authorities:
        iri = min(correction.authorities, key=lambda iri: (iri not in loaded, iri))
        if iri not in loaded:  # It is an authority of another name.
            return block, iri
        return block, same.root(iri)
    return (block, correction.person) if correction.person else _NOBODY
