"""A heading of a body or a meeting, parsed into its units and its qualifiers."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from sudocqual.agents.bodies.vocabulary import (
    abbreviations,
    is_common,
    key_words,
    listed_words,
    number_in,
    usual_form,
    written_words,
)
from sudocqual.text.words import fold, tidy, word_list

_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)?")
# The GND writes a meeting's qualifiers after commas: 'Deventer Symposium, 2, 1988, Nimwegen'.
_AFTER_COMMAS = re.compile(r", ((?:\d{1,3}\.?, )?\d{4}(?: ?[-/] ?\d{2,4})?(?:, [^.]*\.?)?|\d{1,3}\.?)(?=$| )")
_LEADING_ORDINAL = re.compile(r"(?:the )?(\d{1,3})(?:st|nd|rd|th|e|er|re|[eè]me|\.) +(?=\S)", re.IGNORECASE)
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)")
_ONLY_AN_END = re.compile(r"\s*[.?]*\s*-")
_FULL_STOP = re.compile(r"(\w*)\s*\.\s+")
_LONG_LEGAL_FORM = re.compile(r"(?i)(?<=\w),? (?:A/S|sp\. ?z ?o\. ?o|spol\. ?s ?r\. ?o|S\.A\. de C\.V)\b\.?")
_LONGEST_ACRONYM = 8
_LONGEST_UNIT = 3
"""The most words in a bare unit. A longer name that ends in 'Department' is likely to start with its parent."""


@dataclass(frozen=True)
class BodyName:
    units: tuple[tuple[str, ...], ...]
    """The key words of each unit, the highest first."""
    places: tuple[frozenset[str], ...]
    """The key words of each qualifier that is no number or date. Most are places, the narrowest first."""
    number: int | None
    year: int | None
    """A meeting's year, or the first of the years that tell a body from a namesake."""
    is_acronym: bool

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(word for unit in self.units for word in unit)

    @cached_property
    def place_words(self) -> frozenset[str]:
        return frozenset(word for place in self.places for word in place)

    @cached_property
    def letters(self) -> str:
        """The same for 'Aufbau-Verlag' and 'Aufbauverlag'."""
        return "".join(word for unit in self.units for word in unit)

    @cached_property
    def key(self) -> str:
        numbers = [f"#{number}" for number in (self.number, self.year) if number is not None]
        return " ".join([*sorted(self.words | self.place_words), *numbers])

    @property
    def last_unit(self) -> "BodyName":
        """The name as it would be entered directly, with no parent and no place."""
        return BodyName(self.units[-1:], (), self.number, self.year, is_acronym=False)

    @property
    def is_generic(self) -> bool:
        """Whether many bodies may have these words: 'Town Museum', 'Department of Tidal Studies'."""
        unit_words, first = listed_words("body-unit-words"), self.units[0]
        is_a_unit = first[0] in unit_words or (first[-1] in unit_words and len(first) <= _LONGEST_UNIT)
        if is_a_unit and len(self.units) == 1:
            return True
        return all(map(is_common, self.words))

    @property
    def is_distinctive(self) -> bool:
        """Whether the whole heading, with its qualifiers, can be taken to name one body."""
        if self.is_acronym:
            return bool(self.places) or self.year is not None
        return bool(self.places) or not self.is_generic


@lru_cache(maxsize=1 << 15)
def parse_body_name(heading: str) -> BodyName:
    name, qualifiers = _without_qualifiers(tidy(heading))
    number, year, places = None, None, []
    if ordinal := _LEADING_ORDINAL.match(name):
        number, name = int(ordinal[1]), name[ordinal.end() :]
    for qualifier in qualifiers:
        words = written_words(qualifier)
        if not words or _is_designation(qualifier):
            continue
        if stated := _YEAR.search(qualifier):
            if year is None and not _ONLY_AN_END.match(qualifier):
                year = int(stated[0])
        elif all(number_in(word) is not None for word in words):
            number = number_in(words[0])
        else:
            places.append(frozenset(key_words(qualifier)))
    units = tuple(filter(None, map(key_words, written_units(name))))
    if not units:  # The heading is all in brackets, or has no letters.
        return BodyName((key_words(heading) or (tidy(heading),),), (), None, None, is_acronym=False)
    return BodyName(units, tuple(places), number, year, _is_acronym(name))


@lru_cache(maxsize=1 << 15)
def is_series(heading: str) -> bool:
    """Whether it reads as a meeting's name, and has no number or year to say which meeting it is."""
    name = parse_body_name(heading)
    if name.number is not None or name.year is not None or _YEAR.search(heading):
        return False
    endings = tuple(word_list("meeting-endings"))
    # Some catalogues part the units with commas.
    last_unit = written_units(_BRACKETS.sub(" ", heading))[-1].rpartition(",")[2]
    words = written_words(last_unit)
    if not word_list("body-legal-forms").isdisjoint(words[1:]):
        return False
    for word in words:
        if usual_form(word) in listed_words("body-kinds"):
            return False
        if word.endswith(endings) or usual_form(word) in listed_words("meeting-nouns"):
            return True
    return False


def _without_qualifiers(heading: str) -> tuple[str, list[str]]:
    """The name alone, and the parts of what qualifies it."""
    texts = _BRACKETS.findall(heading)
    name = tidy(_LONG_LEGAL_FORM.sub("", _BRACKETS.sub(" ", heading)))
    texts = _AFTER_COMMAS.findall(name) + texts
    name = _AFTER_COMMAS.sub(". ", name)
    before, comma, last = name.rpartition(",")
    if comma and _is_designation(last):
        name = before
    return name, [part for text in texts for part in re.split(r"[:;,()]", text)]


def _is_designation(text: str) -> bool:
    return "_".join(written_words(text)) in word_list("body-designations")


def written_units(name: str) -> list[str]:
    """A full stop ends a unit, unless it is in brackets, or ends an initial or an abbreviation."""
    units, start = [], 0
    for stop in _FULL_STOP.finditer(name):
        word = fold(stop[1])
        is_shortened = (len(word) == 1 and word.isalpha()) or word in abbreviations() or word in ("co", "dr")
        is_in_brackets = name.count("(", 0, stop.end()) > name.count(")", 0, stop.end())
        if not is_shortened and not is_in_brackets:
            units.append(name[start : stop.end()].rstrip())
            start = stop.end()
    return [*units, name[start:]]


def _is_acronym(name: str) -> bool:
    """One short word, most of it in capitals."""
    words = written_words(name)
    capitals = sum(map(str.isupper, name))
    return len(words) == 1 and len(words[0]) <= _LONGEST_ACRONYM and 2 * capitals > len(words[0])
