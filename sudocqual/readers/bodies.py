"""What every reader says of a corporate body or a meeting: its type, its heading, its dates and its relations."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from sudocqual.readers.records import Facts, Record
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
    """From '1965-1992' or '1992-'. Dates with no dash between two years, as a meeting's, are both start and end."""
    dates = bare_qualifier(dates)
    years = re.findall(r"(?<!\d)\d{4}(?!\d)", dates)
    if not years:
        return []
    if dates.startswith("-"):
        return [("sq:terminated", years[-1])]
    if re.search(r"\d{4} ?[-–] ?\.*$", dates):
        return [("sq:established", years[0])]
    end = years[-1]
    if short_end := re.fullmatch(r"(\d\d)(\d\d) ?[-–/] ?(\d\d)", dates):
        end = short_end[1] + max(short_end[2], short_end[3])
    return [("sq:established", years[0]), ("sq:terminated", end)]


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
