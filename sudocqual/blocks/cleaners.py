"""Cleaning functions of native attributes: from one text to a value, a list of values, or None."""

import re
from collections.abc import Callable
from functools import lru_cache

from sudocqual.agents.guesses import is_nobody
from sudocqual.agents.persons.birthdays import birthday
from sudocqual.agents.persons.names import parse_name
from sudocqual.model import Term
from sudocqual.text.citations import parse_source_note, parse_title, publisher_key
from sudocqual.text.dates import parse_issued, parse_life_date
from sudocqual.text.identifiers import person_id
from sudocqual.text.languages import language_name
from sudocqual.text.roles import role_code
from sudocqual.text.words import content_words, subject_words, tidy

Cleaner = Callable[[str], object]


def _term(key: str, text: str) -> Term | None:
    """An IRI is its own key: its words mean nothing."""
    if ":" in text and re.fullmatch(r"(?:https?|urn):\S+", text):
        return Term(text, text)
    return Term(key, tidy(text)) if key else None


def _person(text: str) -> Term | None:
    return None if is_nobody(text) else _term(parse_name(text).key, text)


def clean_domain(text: str) -> str | None:
    """A class number to three digits. A user's own domain names pass unchanged."""
    number = re.match(r"\W*[A-Za-z]?(\d{3})", text)
    return number[1] if number else tidy(text).casefold() or None


def _day(text: str) -> Term | None:
    """The first day of a year is too often what a system fills in."""
    day = re.match(r"\s*(19\d\d|20\d\d)-?(0[1-9]|1[0-2])-?(0[1-9]|[1-3]\d)", text)
    return Term("-".join(day.groups()), "-".join(day.groups())) if day and day.group(2, 3) != ("01", "01") else None


_word = lru_cache(maxsize=1 << 16)(Term)

TERM_CLEANERS = ("term", "series", "words", "person", "publisher", "day")
CLEANERS: dict[str, Cleaner] = {
    "text": lambda text: tidy(text) or None,
    "localName": lambda text: re.split("[#/]", text.strip())[-1].lower() or None,
    "term": lambda text: _term(" ".join(content_words(text)), text),
    "series": lambda text: _term(" ".join(word for word in content_words(text) if not word.isdigit()), text),
    "words": lambda text: [_word(*found) for found in subject_words(text.partition(" / ")[0])],
    "person": _person,
    "publisher": lambda text: _term(publisher_key(text), text),
    "title": lambda text: parse_title(text) if text.strip() else None,
    "sourceNote": lambda text: parse_source_note(text) if text.strip() else None,
    "issued": parse_issued,
    "lifeDate": parse_life_date,
    "birthday": birthday,
    "id": person_id,
    "day": _day,
    "language": language_name,
    "role": role_code,
    "dewey": clean_domain,
}
