"""Two names of bodies or meetings compared. Words are compared whole: Geology is nothing like Geography."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

from rapidfuzz.distance import DamerauLevenshtein

from sudocqual.agents.bodies.names import BodyName, parse_body_name
from sudocqual.agents.bodies.vocabulary import key_words
from sudocqual.agents.grades import Grade, NameKey

_SHORTEST_MISTYPED = 6


class Relation(Enum):
    """What one name is to another."""

    SAME = auto()
    LESS_QUALIFIED = auto()
    """The same words, and one name lacks a place, a number or a year that the other has."""
    ENTERED_DIRECTLY = auto()
    """One name lacks some or all of the units above the last."""
    OTHER_PLACE = auto()
    OTHER_NUMBER = auto()
    """The same words with another number or year, such as two meetings of one series."""
    PARENT = auto()
    """One is a unit of the other."""
    SIBLING = auto()
    UNRELATED = auto()


@lru_cache(maxsize=1 << 16)
def relation_of(first: str, second: str) -> Relation:
    a, b = parse_body_name(first), parse_body_name(second)
    if a.key == b.key and (a.words == b.words or not a.places or not b.places):
        return Relation.SAME
    has_same_words = a.words == b.words or a.letters == b.letters or _differ_by_a_place(a, b)
    if not has_same_words and not _is_entered_directly(a, b) and not _is_entered_directly(b, a):
        return _kinship(a, b)
    if _differ(a.number, b.number) or _differ(a.year, b.year):
        return Relation.OTHER_NUMBER
    if _places_conflict(a, b):
        return Relation.OTHER_PLACE
    if not has_same_words:
        return Relation.ENTERED_DIRECTLY
    is_as_qualified = (a.place_words, a.number, a.year) == (b.place_words, b.number, b.year)
    return Relation.SAME if is_as_qualified else Relation.LESS_QUALIFIED


def compare_names(first: str, second: str) -> Grade | None:
    """How well two names agree. It is None if they are unlike and in two scripts, as one may translate the other."""
    a, b = parse_body_name(first), parse_body_name(second)
    match relation_of(first, second):
        case Relation.SAME:
            return Grade.SAME
        case Relation.LESS_QUALIFIED | Relation.ENTERED_DIRECTLY:
            return Grade.CLOSE
        case Relation.OTHER_PLACE if a.year is not None and a.year == b.year:
            return Grade.CLOSE if a.number is not None and a.number == b.number else Grade.DISTANT
        case Relation.OTHER_PLACE if not (a.is_generic or a.is_acronym or b.is_generic):
            return Grade.DISTANT  # One file may give the town and another the country, or the body has moved.
        case Relation.UNRELATED if _script(first) != _script(second):
            return None
    return Grade.DIFFERENT


def is_shortened_safely(name: str, heading: str) -> bool:
    """Whether two names that are close differ only in what is not needed to tell the body from all others."""
    a, b = parse_body_name(name), parse_body_name(heading)
    relation = relation_of(name, heading)
    is_numbered = any(value is not None for value in (a.number, a.year, b.number, b.year))
    has_same_number = (a.year is not None and a.year == b.year) or (a.number is not None and a.number == b.number)
    if (is_numbered and not has_same_number) or a.is_acronym:
        return False
    if relation == Relation.ENTERED_DIRECTLY:
        short, full = sorted((a, b), key=lambda parsed: len(parsed.units))
        if short.places:
            return short.places[0] <= full.words | full.place_words and not (short.is_generic and full.units[2:])
        return not full.last_unit.is_generic
    if relation != Relation.LESS_QUALIFIED:
        return False
    if a.places and b.places:
        return a.places[0] == b.places[0] or not a.is_generic
    if _differ_by_a_place(a, b):
        return True
    # A place that only the document gives may be that of a namesake.
    return not a.is_generic and (has_same_number or not a.places)


def _differ(a: int | None, b: int | None) -> bool:
    return a is not None and b is not None and a != b


def _differ_by_a_place(a: BodyName, b: BodyName) -> bool:
    """'Town Museum Carsby' and 'Town Museum (Carsby, England)'."""
    return any(named.words == qualified.words | qualified.places[0] for named, qualified in _placed(a, b))


def _placed(a: BodyName, b: BodyName) -> list[tuple[BodyName, BodyName]]:
    return [(other, name) for name, other in ((a, b), (b, a)) if name.places]


def _is_entered_directly(short: BodyName, full: BodyName) -> bool:
    if len(short.units) >= len(full.units) or set(short.units[-1]) != set(full.units[-1]):
        return False
    return len(short.units) == 1 or (set(short.units[0]) == set(full.units[0]) and short.words <= full.words)


def _places_conflict(a: BodyName, b: BodyName) -> bool:
    """Two places do not conflict if one only says more, as 'Paris, France' does beside 'Paris' or 'France'."""
    if not a.places or not b.places:
        return False
    return not (a.places[0] <= b.words | b.place_words or b.places[0] <= a.words | a.place_words)


def _kinship(a: BodyName, b: BodyName) -> Relation:
    above_a, above_b = (frozenset(word for unit in name.units[:-1] for word in unit) for name in (a, b))
    if above_a == b.words or above_b == a.words:
        return Relation.PARENT
    return Relation.SIBLING if above_a and above_a == above_b else Relation.UNRELATED


def _script(name: str) -> str:
    letter = next(filter(str.isalpha, name), "a")
    return unicodedata.name(letter, "").partition(" ")[0]


def _joined(words: Iterable[str]) -> str:
    return " ".join(sorted(set(words)))


@lru_cache(maxsize=1 << 15)
def name_keys(heading: str) -> frozenset[NameKey]:
    """The second part keeps the meetings of a long series, and the libraries of all universities, from being paired."""
    name = parse_body_name(heading)
    year = str(name.year or "")
    spellings = {_joined(name.words), _joined(name.words | name.place_words), name.letters}
    if name.places:
        spellings.add(_joined(name.words | name.places[0]))
    keys = {(spelling, year) for spelling in spellings}
    if len(name.units) > 1:
        keys.add((_joined(name.units[-1]), year or _joined(name.units[0])))
    return frozenset(keys)


def typo_keys(heading: str) -> frozenset[NameKey]:
    """A slip spares the start or the end of its word, so one of two keys stays as it was."""
    name = parse_body_name(heading)
    starts, ends = _joined(word[:2] for word in name.words), _joined(word[-2:] for word in name.words)
    return frozenset({(f"<{starts}", str(name.year or "")), (f">{ends}", str(name.year or ""))})


def is_typo(first: str, second: str) -> bool:
    """Whether the names differ by one letter in one long word, or by abbreviations that no list has, and by no more."""
    a, b = parse_body_name(first), parse_body_name(second)
    only_a, only_b = a.words - b.words, b.words - a.words
    if not only_a or len(only_a) != len(only_b):
        return False
    if (a.place_words, a.number, a.year) != (b.place_words, b.number, b.year):
        return False
    if _abbreviates(first, only_a, only_b) or _abbreviates(second, only_b, only_a):
        return True
    if len(only_a) > 1:
        return False
    (word_a,), (word_b,) = only_a, only_b
    return min(len(word_a), len(word_b)) >= _SHORTEST_MISTYPED and DamerauLevenshtein.distance(word_a, word_b) == 1


def _abbreviates(heading: str, short: frozenset[str], full: frozenset[str]) -> bool:
    """Whether each short word has a full stop in the heading, and starts one of the full words: 'Kon. Ned. Bond'."""
    stopped = {word for written in re.findall(r"(\w{2,})\.(?= )", heading) for word in key_words(written)}
    pairs = zip(sorted(short), sorted(full), strict=True)
    return short <= stopped and all(word.startswith(start) and len(word) > len(start) + 2 for start, word in pairs)
