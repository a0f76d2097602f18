"""How alike two bodies of work are, over all their terms, each weighted by its rarity in the catalogue."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import nlargest

from sudocqual.criteria.aggregates import quoted
from sudocqual.criteria.definitions import NEUTRAL, Finding, Profile, computed, criterion
from sudocqual.model import Reference
from sudocqual.text.names import parse_name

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
LEAST = {"veryHigh": 0.3, "high": 0.15, "fair": 0.08, "low": 0.04, "faint": 0.012}


@dataclass(frozen=True)
class Terms:
    weights: dict[str, float]
    """The sum of one vector of length 1 for each document."""
    texts: dict[str, str]
    length: float

    def __bool__(self) -> bool:
        return bool(self.weights)

    def __str__(self) -> str:
        return quoted((self.texts[key] for key in nlargest(6, self.weights, key=self.weights.__getitem__)), 6)


@computed("terms", reads=[*_KINDS, "name"])
def terms(references: Sequence[Reference]) -> Terms:
    total: dict[str, float] = {}
    texts: dict[str, str] = {}
    for reference in references:
        own = {f"person:{parse_name(name).key}" for name in reference.names}
        vector = {}
        for attribute, (prefix, factor) in _KINDS.items():
            for term in reference.attributes.get(attribute, ()):
                if term.weight and (key := prefix + term.key) not in own:
                    vector[key], texts[key] = term.weight * factor, term.text
        length = math.hypot(*vector.values())
        for key, weight in vector.items():
            total[key] = total.get(key, 0) + weight / length
    return Terms(total, texts, math.hypot(*total.values()))


def cosine(a: Terms, b: Terms) -> float:
    """Rounded, so that the order in which a set gives its keys cannot show."""
    ours, theirs = a.weights, b.weights
    shared = math.fsum([ours[key] * theirs[key] for key in ours.keys() & theirs.keys()])
    return shared and round(shared / (a.length * b.length), 9)


def in_common(a: Terms, b: Terms) -> str:
    shared = sorted(a.weights.keys() & b.weights.keys(), key=lambda key: (-a.weights[key] * b.weights[key], key))
    return quoted(dict.fromkeys(a.texts[key] for key in shared[:6]), 4)


@criterion("likeness", values=[*LEAST, "neutral"], reads=["terms"])
def likeness(x: Profile, y: Profile) -> Finding | None:
    ours, theirs = x["terms"], y["terms"]
    if not ours or not theirs:
        return None
    score = cosine(ours, theirs)
    if value := next((value for value, least in LEAST.items() if score >= least), None):
        return Finding(value, f"the person's other documents also have {in_common(ours, theirs)}")
    return NEUTRAL
