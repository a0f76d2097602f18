"""What a reviewer saw of a record, and whether the record is still that one.

A library system may give a deleted record's id to another book or person. So a decision or a repair keeps the few facts
that say which record was meant. A mended typo, a new note or a date of death makes nobody another person.
"""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from rapidfuzz.distance import OSA

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.names import without_dates
from sudocqual.agents.types import PERSON, TYPES, AgentType, Naming
from sudocqual.records.resources import Resource
from sudocqual.text.dates import parse_issued
from sudocqual.text.words import words

Seen = Mapping[str, str]
"""A mention's name, title and date, or an authority's name and the year in which it was born.

For any agent but a person, also its type.
"""
SEVERAL = " | "
"""What parts the values of one fact."""

_SHORTEST_IN_TITLE = 4
_SHORTEST_IN_NAME = 5
"""In a shorter word, one other letter makes another word: Mary is not Mark."""
_WORDS_A_TYPO = 5
_NUMBER = re.compile(r".*\d.*|[ivxlc]+")


class Difference(NamedTuple):
    what: str
    """name, birth, title or date."""
    was: str
    now: str

    def __str__(self) -> str:
        if not self.was:
            return f"the {self.what} is now “{self.now}”, unlike the other record's"
        return f"the {self.what} was “{self.was}”, and is now “{self.now}”"


def facts_of(record: Resource, document: Resource | None) -> dict[str, str]:
    """`document` is a mention's, and None for an authority."""
    values = {"name": record.values("sq:name")}
    if document:
        values |= {"title": document.values("dcterms:title"), "date": document.values("dcterms:issued")}
    else:
        values["born"] = record.values("sq:bornFrom")
    if record.agent_type is not PERSON:
        values["type"] = [record.agent_type.name]
    return {name: SEVERAL.join(texts) for name, texts in values.items() if texts}


def type_seen(seen: Seen) -> AgentType:
    return TYPES.get(seen.get("type", ""), PERSON)


def difference(then: Seen, now: Seen) -> Difference | None:
    """The first fact that makes it another record. A fact that only one side has says nothing."""
    comparisons, naming = _COMPARISONS, type_seen(then).naming
    if naming is not PERSON.naming:
        comparisons = comparisons | {"name": partial(_is_same_heading, naming)}
    for fact, is_same in comparisons.items():
        if not then.get(fact) or not now.get(fact):
            continue
        pairs = ((old, new) for old in then[fact].split(SEVERAL) for new in now[fact].split(SEVERAL))
        if not any(old == new or is_same(old, new) for old, new in pairs):
            return Difference("birth" if fact == "born" else fact, then[fact], now[fact])
    return None


def is_same_name(old: str, new: str) -> bool:
    old_words, new_words = words(without_dates(old)), words(without_dates(new))
    if old_words == new_words:
        return True
    if len(old_words) != len(new_words):
        return "".join(old_words) == "".join(new_words)
    unlike = [(a, b) for a, b in zip(old_words, new_words, strict=True) if a != b]
    return len(unlike) == 1 and _is_typo(*unlike[0], _SHORTEST_IN_NAME)


def _is_same_heading(naming: Naming, old: str, new: str) -> bool:
    """A body's heading may gain a qualifier. With another number or place, it is another body's."""
    return (naming.compare(old, new) or Grade.DIFFERENT) >= Grade.CLOSE or naming.is_typo(old, new)


def _is_same_title(old: str, new: str) -> bool:
    old_words, new_words = words(old), words(new)
    if "".join(old_words) == "".join(new_words):
        return True
    if len(old_words) != len(new_words):
        return False
    unlike = [(a, b) for a, b in zip(old_words, new_words, strict=True) if a != b]
    # Among other words that agree, even a short word is more likely mistyped than another.
    shortest = 2 if len(old_words) - len(unlike) > 1 else _SHORTEST_IN_TITLE
    return len(unlike) <= 1 + len(old_words) // _WORDS_A_TYPO and all(_is_typo(a, b, shortest) for a, b in unlike)


def _is_typo(old: str, new: str, shortest: int) -> bool:
    """Another number is another volume, however few its digits."""
    if _NUMBER.fullmatch(old) or _NUMBER.fullmatch(new):
        return False
    has_same_letters = sorted(old) == sorted(new)
    if max(len(old), len(new)) < shortest and not has_same_letters:
        return False
    return OSA.distance(old, new, score_cutoff=1) <= 1


def _is_same_date(old: str, new: str) -> bool:
    old_years, new_years = parse_issued(old), parse_issued(new)
    if old_years and new_years:
        return not old_years.gap(new_years)
    return True  # A date that cannot be read is as good as none.


_COMPARISONS: dict[str, Callable[[str, str], bool]] = {
    "title": _is_same_title,
    "name": is_same_name,
    "date": _is_same_date,
    "born": str.__eq__,
}
