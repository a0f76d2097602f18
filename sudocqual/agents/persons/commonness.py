"""How many people bear a name, estimated from counts of surnames and forenames.

The bundled counts stand in for a small catalogue's own, and give way to those of a large one.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from sudocqual.agents.persons.names import Reading, parse_name
from sudocqual.text.words import word_rows

SURNAME, FORENAME, SYLLABIC_FORENAME = "surname", "forename", "syllabic-forename"
NamePart = tuple[str, str]
"""One of those three kinds, and its letters."""
ALL_NAMES: NamePart = ("names", "all")
"""The key under which the number of distinct names is counted."""
SYLLABIC_NAMES: NamePart = ("names", "syllabic")
"""The same for names of the Chinese and Korean shape: a surname of one syllable, and a forename of one or two."""

_SYLLABLE = "(?:[cksz]h|ts|hs|[bcdfghjklmnpqrstwxyz][wy]?)?[aeiou]{1,3}(?:ng?|m|k|rk)?"
_SYLLABIC = re.compile(f"{_SYLLABLE} (?:{_SYLLABLE}){{1,2}}")
_BUNDLED_WEIGHT = 5_000
"""The bundled counts weigh as much as this many of the catalogue's own names."""
_UNLISTED_BEARERS = 0.5
"""Taken for a surname or forename that the bundled counts leave out."""
_SHARE_OF_AN_INITIAL = 0.07
_LEAST_SHARE_OF_A_MIDDLE_NAME = 0.03
"""Middle names are often left out, so they tell namesakes apart less well than their counts suggest."""


def count_names(names: Iterable[str]) -> Counter[NamePart]:
    """For each surname and first forename, how many distinct names have it."""
    readings = (parse_name(name).readings for name in set(names))
    distinct = {(_surname(of_name[0]), of_name[0].given) for of_name in readings if of_name}
    counts = Counter({ALL_NAMES: len(distinct)})
    for surname, forenames in distinct:
        counts[SURNAME, surname] += 1
        if _is_syllabic(surname, forenames):
            counts[SYLLABIC_NAMES] += 1
            counts[SYLLABIC_FORENAME, "".join(forenames)] += 1
        elif forenames and len(forenames[0]) > 1:
            counts[FORENAME, forenames[0]] += 1
    return counts


def commonness(name: str, own_count: Callable[[NamePart], int]) -> float:
    """The decimal logarithm of how many people in a million bear this name. `own_count` gives the catalogue's counts.

    It is about 1.5 for John Smith, -1 for Gertrude Bell, and -3 for a name that neither count has met.
    """
    readings = parse_name(name).readings
    if not readings:
        return 0
    surname, forenames = _surname(readings[0]), readings[0].given
    share = _share((SURNAME, surname), ALL_NAMES, own_count)
    if _is_syllabic(surname, forenames):
        # Qi is a rare forename among all people, but not among the Zhangs.
        share *= _share((SYLLABIC_FORENAME, "".join(forenames)), SYLLABIC_NAMES, own_count)
    else:
        share *= _share_of_forenames(forenames, own_count)
    return round(math.log10(share * 1_000_000), 2)


def is_usual_forename(word: str) -> bool:
    """Whether the bundled counts have this folded word more often as a forename than as a surname."""
    return _bundled().get((FORENAME, word), 0) > _bundled().get((SURNAME, word), 0)


def _surname(reading: Reading) -> str:
    return "".join(reading.surname)


def _is_syllabic(surname: str, forenames: Sequence[str]) -> bool:
    is_spelt_out = all(len(forename) > 1 for forename in forenames)
    return is_spelt_out and _SYLLABIC.fullmatch(f"{surname} {''.join(forenames)}") is not None


def _share_of_forenames(forenames: Sequence[str], own_count: Callable[[NamePart], int]) -> float:
    share = 1.0 if forenames else _SHARE_OF_AN_INITIAL  # Few of those who have the surname go by it alone.
    for place, forename in enumerate(forenames):
        of_one = _share((FORENAME, forename), ALL_NAMES, own_count) if len(forename) > 1 else _SHARE_OF_AN_INITIAL
        share *= of_one if place == 0 else math.sqrt(max(of_one, _LEAST_SHARE_OF_A_MIDDLE_NAME))
    return share


def _share(part: NamePart, among: NamePart, own_count: Callable[[NamePart], int]) -> float:
    bundled = _bundled()
    scale = _BUNDLED_WEIGHT / bundled[ALL_NAMES]
    others = max(own_count(part) - 1, 0)  # A name is no commoner for being in the catalogue once.
    return (others + scale * bundled.get(part, _UNLISTED_BEARERS)) / (own_count(among) + scale * bundled[among])


@cache
def _bundled() -> dict[NamePart, int]:
    return {(kind, key): int(bearers) for kind, bearers, *keys in word_rows("name-counts") for key in keys}
