"""How strongly what two documents share ties them to one person. No trained model and no link is read.

A strength is in the units of a term's weight, so that a word in one document out of a hundred is worth about 3.
"""

from dataclasses import dataclass

import numpy as np

from sudocqual.evidence.arrays import Bools, Floats, Ints
from sudocqual.evidence.terms import KIND, SharedTerms
from sudocqual.model import NEAR_FIELDS
from sudocqual.settings import Settings

_WORTHLESS = 1.5
"""A term of this weight is in a fifth of the catalogue's documents. Only its weight above that counts."""
_FACTORS = {"topic": 1, "subject": 1, "contributor": 1.4, "publisher": 1.2, "body": 0.6}
_AT_MOST = {"publisher": 5, "body": 5}
"""A series comes with its publisher, and a body's name has several words."""
_RARE_NAME = 10
"""What a co-contributor adds whose name few people have."""
_DEWEY_DIGIT = 1.2
_RARE_ENOUGH = -1
"""Under this commonness, the least tie will do."""


@dataclass(frozen=True)
class Ties:
    """Pairs of items that share something which a cataloguer would accept as a sign of one person."""

    first: Ints
    second: Ints
    strength: Floats

    def only(self, kept: Bools | Ints) -> "Ties":
        return Ties(self.first[kept], self.second[kept], self.strength[kept])

    def both_ways(self) -> "Ties":
        first, second = np.concatenate([self.first, self.second]), np.concatenate([self.second, self.first])
        return Ties(first, second, np.tile(self.strength, 2))


def ties_among(first: Ints, second: Ints, shared: SharedTerms, field_weight: Floats, settings: Settings) -> Ties:
    """One publisher, series, common word or common name of a co-contributor is no tie, however many documents have it."""
    worth = np.maximum(shared.weight - _WORTHLESS, 0)
    sums, counts = shared.by_kind(worth), shared.by_kind(worth > 0)
    rare_names = counts[:, KIND["rare name"]]
    digits = np.minimum(shared.by_kind(None)[:, KIND["field"]], 3)
    strength = _RARE_NAME * rare_names + _DEWEY_DIGIT * digits
    for kind, factor in _FACTORS.items():
        strength += np.minimum(factor * sums[:, KIND[kind]], _AT_MOST.get(kind, np.inf))

    # A subject heading has its words among the topics, unless it is only an IRI.
    topics = np.maximum(counts[:, KIND["topic"]], counts[:, KIND["subject"]])
    signs = topics + counts[:, KIND["contributor"]] + (digits == 3)
    signs += (counts[:, KIND["publisher"]] > 0).astype(int) + (counts[:, KIND["body"]] > 0)
    # A word in common says more where the catalogue's authors often combine the two documents' fields.
    nearness = np.where(topics > 0, np.maximum(field_weight, 0), 0)
    signs += nearness >= NEAR_FIELDS
    strength += nearness

    rare_terms = shared.by_kind(shared.weight >= settings.rare_word)
    stands_alone = rare_names + rare_terms[:, KIND["topic"]] + rare_terms[:, KIND["subject"]] > 0
    return Ties(first, second, strength.round(6)).only(stands_alone | (signs >= 2))


def strength_needed(commonness: Floats, settings: Settings) -> Floats:
    """The commoner a name, the likelier it is that a namesake shares as much by chance."""
    above_rare = np.maximum(np.nan_to_num(commonness) - _RARE_ENOUGH, 0)
    needed: Floats = settings.least_tie + settings.tie_for_commonness * above_rare
    return needed
