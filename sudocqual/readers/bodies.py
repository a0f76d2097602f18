"""What every reader says of a corporate body or a meeting: its type, its heading, its dates and its relations."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from sudocqual.agents.guesses import is_meeting
from sudocqual.readers.records import Facts, Record
from sudocqual.text.dates import parse_period
from sudocqual.text.words import word_rows, words

BODY, MEETING = "Body", "Meeting"
"""The values of sq:agentType."""


@dataclass
class Unit:
    """One level of a heading, as 'Town Museum' with the qualifier 'Fellby'."""

    name: str
    qualifiers: list[str] = field(default_factory=list)


def heading(units: Iterable[Unit]) -> str:
    """'University of Tarn. Department of Geology', and 'Congress on Lichens (3rd : 1990 : Tarn)'."""
    text = ""
    for unit in units:
        if text and unit.name:
            text += " " if text.endswith(".") else ". "
        text += unit.name
        qualifiers = [qualifier for qualifier in map(bare_qualifier, unit.qualifiers) if qualifier]
        if text and qualifiers:
            text += f" ({' : '.join(qualifiers)})"
    return text


def bare_qualifier(text: str) -> str:
    """'3rd' from '(3rd :', and 'Tarn' from 'Tarn).'. The brackets of 'Tarn (France)' stay."""
    text = re.sub(r"(?<=\))\.$", "", text.strip(" ,:;"))
    is_enclosed = text.startswith("(") and text.endswith(")") and text.count("(") == text.count(")")
    if is_enclosed:
        return text[1:-1].strip()
    if text.count("(") > text.count(")"):
        text = text.removeprefix("(")
    elif text.count(")") > text.count("("):
        text = text.removesuffix(")")
    return text.strip(" ,:;")


def period(dates: str) -> Facts:
    start, end = parse_period(bare_qualifier(dates))
    return [(key, year) for key, year in (("sq:established", start), ("sq:terminated", end)) if year]


def guessed_type(name: str) -> str:
    """Tells a meeting from another body by its name, for a source that does not say."""
    return MEETING if is_meeting(name) else BODY


@cache
def _relations() -> dict[str, str]:
    return {label: relation for relation, *labels in word_rows("body-relations") for label in labels}


def relation_in(labels: Iterable[str]) -> str | None:
    """'predecessor', 'successor' or 'partOf', from the first of these codes, terms or IRIs that is one of them."""
    for label in labels:
        last_part = re.split("[/#]", label.rstrip("/"))[-1]
        if relation := _relations().get("".join(words(last_part))):
            return relation
    return None


def related(relation: str | None, iris: Sequence[str], name: str) -> Facts:
    """The other body by its id, or failing that by its name."""
    if not relation:
        return []
    return [(f"sq:{relation}", iris[0])] if iris else [(f"sq:{relation}Name", name)]


def authority(ids: list[str], agent_type: str, facts: Facts) -> Record:
    """`sq:describes` is what a person's field is told when it links here."""
    return Record("authority", ids, [*facts, ("sq:agentType", agent_type), ("sq:describes", "a body")])
