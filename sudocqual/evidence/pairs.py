"""Which pairs of items are worth scoring, and what the model is told about each."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, cells_of, rank_by, sum_table
from sudocqual.evidence.features import RARITIES
from sudocqual.evidence.items import Items
from sudocqual.evidence.terms import KIND, KIND_WEIGHTS, SharedTerms, Vectors, cosines

_WINDOW = 4
"""Among the rows that have one term, each meets this many on either side."""
_COUNTS_FOR = {"contributor": 2, "subject": 1, "publisher": 2, "topic": 1, "body": 1}
"""A person or a publisher in common counts for two words. A subject's words are counted too."""
_COUNTED = np.array([_COUNTS_FOR.get(kind, 0) for kind in KIND])
_FOR_A_NOTE = 20
"""A source note is compared with this many mentions."""


@dataclass(frozen=True)
class Scored:
    """Pairs of items, groups, rows or authorities, each with a score.

    The score is the probability that the two are one person, unless whatever made the pairs says otherwise.
    """

    first: Ints
    second: Ints
    score: Floats

    def only(self, kept: Bools | Ints) -> "Scored":
        return Scored(self.first[kept], self.second[kept], self.score[kept])

    def joined_with(self, other: "Scored") -> "Scored":
        return Scored(
            np.concatenate([self.first, other.first]),
            np.concatenate([self.second, other.second]),
            np.concatenate([self.score, other.score]),
        )

    def both_ways(self) -> "Scored":
        return self.joined_with(Scored(self.second, self.first, self.score))


class Sharing(NamedTuple):
    """The pairs of items that have something in common."""

    some: Scored
    little: Scored
    """The pairs with a tie, and also those that share only one rare word."""


def unit_vectors(vectors: Vectors) -> sparse.csr_array:
    """One vector a row, over all kinds."""
    rows, columns, values = cells_of(vectors.shared)
    kinds, squares = vectors.kinds[columns], vectors.squares
    scaled = values * np.sqrt(KIND_WEIGHTS[kinds] / squares[rows, kinds])
    kept = scaled > 0
    return sum_table(rows[kept], columns[kept], scaled[kept].round(9), vectors.shared.shape)


def meetings(unit: sparse.csr_array) -> Scored:
    """Pairs of rows, both ways, each scored by a rough measure of what the two share.

    Among the rows that have a term, each meets only the next few, so the work grows with the rows and not the pairs.
    """
    size = unit.shape[0]
    rows, columns, values = cells_of(unit)
    order = np.lexsort((-values, columns))
    rows, columns, values = rows[order], columns[order], values[order]
    firsts, seconds, products = [], [], []
    for step in range(1, _WINDOW + 1):
        met = np.flatnonzero(columns[step:] == columns[:-step])
        firsts.append(rows[met])
        seconds.append(rows[met + step])
        products.append(values[met] * values[met + step])
    shared = sum_table(np.concatenate(firsts), np.concatenate(seconds), np.concatenate(products), (size, size))
    first, second, score = cells_of(shared + shared.T)
    return Scored(first, second, score.round(9))


def neighbours(met: Scored, most: int, size: int) -> tuple[Ints, Ints]:
    """Pairs each of the `size` rows with the `most` others that it shares most with."""
    kept = met.only(rank_by(met.first, met.score) < most)
    return distinct_pairs(kept.first, kept.second, size)


def distinct_pairs(first: Ints, second: Ints, size: int) -> tuple[Ints, Ints]:
    """These pairs, each once and with the lower number first. Nothing is paired with itself."""
    codes = np.unique((np.minimum(first, second) * size + np.maximum(first, second))[first != second])
    return codes // size, codes % size


def pairs_to_score(unit: sparse.csr_array, met: Scored, size: int, most: int) -> tuple[Ints, Ints]:
    """Each of the `size` mentions with its `most` likest others, and each source note with its likest mentions."""
    first, second = neighbours(met, most, size)
    shared = unit[size:] @ unit[:size].T
    shared.sort_indices()
    notes, mentions, score = cells_of(shared)
    kept = rank_by(notes, score.round(9)) < _FOR_A_NOTE
    return np.concatenate([first, mentions[kept]]), np.concatenate([second, notes[kept] + size])


def pair_features(items: Items, first: Ints, second: Ints, shared: SharedTerms) -> Features:
    """`first` are mentions, and `second` mentions or source notes."""
    vectors = items.vectors
    products, counts = shared.products, shared.by_kind(None)
    features = cosines(products, vectors.squares[first], vectors.squares[second])
    rarity = np.sqrt(products * items.lengths[first] * items.lengths[second])
    for kind in RARITIES:
        features[f"rarity of {kind}"] = np.where(np.isnan(features[kind]), np.nan, rarity[:, KIND[kind]])
    return features | {
        "terms in common": (counts * _COUNTED).sum(axis=1),
        "years apart": np.abs(items.year[first] - items.year[second]),
        "name": items.name_grades(first, second),
        "smaller team": np.minimum(items.team[first], items.team[second]),
        "larger team": np.maximum(items.team[first], items.team[second]),
        "is note": second >= len(items.mentions),
    }
