"""SudocAD's comparison of names (§3.3.2): surnames and forenames apart, then its table."""

from enum import IntEnum
from functools import lru_cache

from rapidfuzz.distance import Levenshtein

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_forenames, joined_surnames
from sudocqual.agents.persons.generations import generations_conflict
from sudocqual.agents.persons.names import Reading, parse_name


class NamePart(IntEnum):
    """The paper's table never tells `identical` from `strongly compatible`, so they are one here."""

    DIFFERENT = 0
    DISTANT = 1
    COMPATIBLE = 2
    IDENTICAL = 3


_TABLE = {
    NamePart.IDENTICAL: (Grade.DISTANT, Grade.CLOSE, Grade.CLOSE, Grade.SAME),
    NamePart.COMPATIBLE: (Grade.DIFFERENT, Grade.DISTANT, Grade.CLOSE, Grade.CLOSE),
    NamePart.DISTANT: (Grade.DIFFERENT, Grade.DISTANT, Grade.DISTANT, Grade.DISTANT),
    NamePart.DIFFERENT: (Grade.DIFFERENT,) * 4,
}
"""The value for two names: a row for each grade of their surnames, a column for each of their forenames."""


def _by_spelling(a: tuple[str, ...], b: tuple[str, ...], threshold: float) -> NamePart:
    near = Levenshtein.normalized_similarity("".join(a), "".join(b)) >= threshold
    return NamePart.DISTANT if near else NamePart.DIFFERENT


def _surnames(a: Reading, b: Reading, threshold: float) -> NamePart:
    if joined_surnames(a) & joined_surnames(b):
        return NamePart.IDENTICAL
    part_of = set(a.surname) <= set(b.surname) or set(b.surname) <= set(a.surname)
    return NamePart.COMPATIBLE if part_of else _by_spelling(a.surname, b.surname, threshold)


def _forenames(a: Reading, b: Reading, threshold: float) -> NamePart:
    if "".join(a.given) == "".join(b.given):
        return NamePart.IDENTICAL
    shortened = compare_forenames(a.forenames, b.forenames) >= Grade.CLOSE
    return NamePart.COMPATIBLE if shortened else _by_spelling(a.given, b.given, threshold)


@lru_cache(maxsize=1 << 16)
def compare_denominations(first: str, second: str, threshold: float = 0.8) -> Grade:
    """DIFFERENT is the paper's `dissimilar`. A generation, or a king's number, counts with the forenames."""
    a, b = parse_name(first), parse_name(second)
    most = NamePart.IDENTICAL if a.generation == b.generation else NamePart.COMPATIBLE
    if generations_conflict(a.generation, b.generation):
        most = NamePart.DIFFERENT
    pairs = ((x, y) for x in a.readings for y in b.readings if "usual" in (x.order, y.order))
    grades = (_TABLE[_surnames(x, y, threshold)][min(most, _forenames(x, y, threshold))] for x, y in pairs)
    return max(grades, default=Grade.SAME if a.text == b.text else Grade.DIFFERENT)
