"""How strongly what two documents share ties them to one person. No trained model and no link is read.

A tie is a pair of items that share something which a cataloguer would accept as a sign of one person. Its score is
its strength, in the units of a term's rarity, so that a word in one document out of a hundred is worth about 3.
"""

import numpy as np

from sudocqual.evidence.arrays import Floats, Ints, components, rank_by
from sudocqual.evidence.fields import field_weights
from sudocqual.evidence.items import Items
from sudocqual.evidence.pairs import Scored, distinct_pairs
from sudocqual.evidence.terms import KIND, SharedTerms
from sudocqual.model import NEAR_FIELDS
from sudocqual.settings import Settings

_WORTHLESS = 1.5
"""A term of this rarity is in a fifth of the catalogue's documents. Only its rarity above that counts."""
_FACTORS = {"topic": 1, "subject": 1, "contributor": 0.7, "full name": 0.7, "publisher": 1.2, "body": 0.6}
_AT_MOST = {"publisher": 5, "body": 5}
"""A series comes with its publisher, and a body's name has several words."""
_RARE_NAME = 10
"""What a co-contributor adds whose name few people have."""
_DEWEY_DIGIT = 1.2
_BRIDGES = 3
"""So many more documents are tried for each, in looking for bridges."""
_RARE_ENOUGH = -1
"""Under this commonness, the least tie will do."""


def ties_among(items: Items, first: Ints, second: Ints, shared: SharedTerms, settings: Settings) -> Scored:
    """The pairs that have a tie. One publisher, series, common word or common name is no tie."""
    worth = np.maximum(shared.rarity - _WORTHLESS, 0)
    sums = shared.by_kind(worth)
    counts = dict(zip(KIND, shared.by_kind(worth > 0).T, strict=True))
    digits = np.minimum(shared.by_kind(None)[:, KIND["field"]], 3)
    # A subject heading has its words among the topics, unless it is only an IRI.
    topics = np.maximum(counts["topic"], counts["subject"] + counts["title"])
    # A word in common says more where the catalogue's authors often combine the two documents' fields.
    nearness = np.where(topics > 0, np.maximum(field_weights(items, first, second), 0), 0)

    strength = _RARE_NAME * counts["rare name"] + _DEWEY_DIGIT * digits + nearness
    for kind, factor in _FACTORS.items():
        strength += np.minimum(factor * sums[:, KIND[kind]], _AT_MOST.get(kind, np.inf))

    # Two forenames may hide behind one initial, but a source note's names are known by no more than that.
    people = np.where(second < len(items.mentions), counts["full name"], counts["contributor"])
    other_signs = [counts["publisher"] > 0, counts["body"] > 0, digits == 3, nearness >= NEAR_FIELDS]
    signs = topics + people + np.sum(other_signs, axis=0)
    rare_terms = shared.by_kind(shared.rarity >= settings.tie_word)
    stands_alone = counts["rare name"] + rare_terms[:, KIND["topic"]] + rare_terms[:, KIND["subject"]] > 0
    return Scored(first, second, strength.round(6)).only(stands_alone | (signs >= 2))


def bridges(items: Items, ties: Scored, met: Scored, settings: Settings) -> Scored:
    """Ties between documents that firm ties do not join yet, among the pairs that have `met` over some term.

    A document's likest others may all be editions of it, which would hide its ties to the person's other works.
    """
    size = len(items.mentions)
    firm = ties.only((ties.second < size) & (ties.score >= settings.firm_tie))
    label = components(firm.first, firm.second, size)
    apart = met.only(label[met.first] != label[met.second])
    apart = apart.only(rank_by(apart.first, apart.score) < _BRIDGES)
    first, second = distinct_pairs(apart.first, apart.second, size)
    return ties_among(items, first, second, items.vectors.in_common(first, items.vectors, second), settings)


def strength_needed(commonness: Floats, documents: Floats, settings: Settings) -> Floats:
    """The strength that a tie needs when so many `documents` hang on it.

    The commoner a name, the likelier it is that a namesake shares as much by chance. The more documents the namesake
    has, the likelier it is that one of them does.
    """
    above_rare = np.maximum(np.nan_to_num(commonness) - _RARE_ENOUGH, 0)
    for_documents = settings.tie_for_documents * np.log(np.maximum(documents / 2, 1))
    needed: Floats = settings.least_tie + above_rare * (settings.tie_for_commonness + for_documents)
    return needed
