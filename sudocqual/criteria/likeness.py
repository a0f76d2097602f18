"""How alike two bodies of work are, over all their terms, each weighted by its rarity in the catalogue."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from heapq import nlargest

from sudocqual.agents.persons.names import parse_name
from sudocqual.criteria.aggregates import quoted
from sudocqual.criteria.definitions import NEUTRAL, Finding, Profile, computed, criterion
from sudocqual.model import Reference
from sudocqual.text.messages import _
from sudocqual.text.words import content_words

_KINDS = {
    "contributor": ("person:", 1.0),
    "titleWord": ("", 1.0),
    "subjectWord": ("", 1.0),
    "subject": ("subject:", 0.7),
    "venue": ("venue:", 1.5),
    "publisher": ("publisher:", 1.5),
    "bodyWord": ("body:", 1.0),
}
"""Each attribute's prefix and factor. A word is the same in a title and in a heading."""
_USUAL_COHESION = 0.2
_BLENDS = {"whole": 0.5, "part": 0.3}
LEAST = {"veryHigh": 0.3, "high": 0.15, "fair": 0.09, "low": 0.04, "faint": 0.01}


@dataclass(frozen=True)
class Terms:
    weights: dict[str, float]
    """The sum of one vector of length 1 for each document."""
    texts: dict[str, str]
    length: float
    documents: int

    @property
    def cohesion(self) -> float:
        """The mean likeness of two of its documents. With few of them, it is drawn towards what is usual."""
        return (self.length**2 - self.documents + 2 * _USUAL_COHESION) / (self.documents * (self.documents - 1) + 2)

    def __bool__(self) -> bool:
        return bool(self.weights)

    def __str__(self) -> str:
        return quoted((self.texts[key] for key in nlargest(6, self.weights, key=self.weights.__getitem__)), 6)


@lru_cache(maxsize=1 << 12)
def _own_terms(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(key for name in names for key in (f"person:{parse_name(name).key}", *content_words(name)))


@computed("terms", reads=[*_KINDS, "name"])
def terms(references: Sequence[Reference]) -> Terms:
    """The person's own name is left out, since namesakes' titles have it too."""
    total: dict[str, float] = {}
    texts: dict[str, str] = {}
    documents = 0
    for reference in references:
        own_name = _own_terms(reference.names)
        vector = {}
        for attribute, (prefix, factor) in _KINDS.items():
            for term in reference.attributes.get(attribute, ()):
                key = prefix + term.key
                if term.weight and key not in own_name:
                    vector[key] = term.weight * factor
                    texts[key] = term.text
        length = math.hypot(*vector.values())
        if vector:
            documents += 1
        for key, weight in vector.items():
            total[key] = total.get(key, 0) + weight / length
    return Terms(total, texts, math.hypot(*total.values()), documents)


def cosine(a: Terms, b: Terms) -> float:
    """The cosine, rounded so that the order in which a set gives its keys cannot show."""
    of_a, of_b = a.weights, b.weights
    shared = math.fsum([of_a[key] * of_b[key] for key in of_a.keys() & of_b.keys()])
    return round(shared / (a.length * b.length), 9) if shared else 0.0


def one_word(a: Terms, b: Terms) -> bool:
    """Whether a single word is all that they share, which may well be chance."""
    shared = a.weights.keys() & b.weights.keys()
    return len(shared) == 1 and ":" not in min(shared)


def in_common(a: Terms, b: Terms) -> str:
    shared = sorted(a.weights.keys() & b.weights.keys(), key=lambda key: (-a.weights[key] * b.weights[key], key))
    return quoted(dict.fromkeys(a.texts[key] for key in shared[:6]), 4)


@criterion("likeness", values=[*LEAST, "trace", "neutral"], reads=["terms"])
def likeness(x: Profile, y: Profile) -> Finding | None:
    of_x, of_y = x["terms"], y["terms"]
    if not of_x or not of_y:
        return None
    score = cosine(of_x, of_y)
    if value := next((value for value, least in LEAST.items() if score >= least), None):
        value = "trace" if one_word(of_x, of_y) else value
        return Finding(value, _("the person's other documents also have {terms}", terms=in_common(of_x, of_y)))
    return NEUTRAL


@criterion("blend", values=[*_BLENDS, "neutral"], reads=["terms"])
def blend(x: Profile, y: Profile) -> Finding | None:
    """Whether X's documents are as like Y's as they are like one another. `likeness` grows with their number."""
    of_x, of_y = x["terms"], y["terms"]
    if not of_x or not of_y:
        return None
    across = cosine(of_x, of_y) * of_x.length * of_y.length / (of_x.documents * of_y.documents)
    ratio = across / max(of_x.cohesion, of_y.cohesion)
    if value := next((value for value, least in _BLENDS.items() if ratio >= least), None):
        return Finding(value, _("the documents of both have {terms}", terms=in_common(of_x, of_y)))
    return NEUTRAL
