"""What MARC 21 and UNIMARC records share: telling one from the other, and reading their fields."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import TypeVar

import pymarc

from sudocqual.agents.persons.birthdays import birthday
from sudocqual.readers.options import Flavour
from sudocqual.readers.records import Facts
from sudocqual.readers.terms import is_valid
from sudocqual.text.dates import is_unread, parse_issued, parse_life
from sudocqual.text.identifiers import prefixed_id
from sudocqual.text.roles import has_role, relator
from sudocqual.text.words import fold, tidy, word_list
from sudocqual.text.years import span

MAX_RECORD = 10_000_000
"""ISO 2709 allows 99,999 bytes, which some systems pass."""

_Record = TypeVar("_Record", bound=pymarc.Record)
_NON_SORTING = re.compile("[\x00-\x08\x0e-\x1f\x88\x89\x98\x9c]|<<(?=[^<>]*>>)|>>")
_COMMAS = re.compile(r",(?: ?,)+")
_CLOSING_STOP = re.compile(r"(?<=[^\W\d_]{3}|..[\d)\]?])\.$|(?<=\.)\.$(?<!\.\.\.)")


def flavour_of(record: pymarc.Record) -> Flavour:
    """Some UNIMARC systems have an 008 of their own, but a short one."""
    if record.get("245") or len(control(record, "008")) >= 35:
        return Flavour.MARC21
    coded = re.match(r"[\d ]{8}.{4}|\d{6}", raw(record.get("100"), "a"))
    is_of_a_body = record.leader[6] == "x" and record.get("210") is not None  # MARC 21's holdings have no 210.
    return Flavour.UNIMARC if coded or is_of_a_body or record.get_fields("200", "801", "101", "152") else Flavour.MARC21


def with_usual_case(record: _Record) -> _Record:
    """Mends a record that is all in capitals. In any other, a capital code such as Alma's $B is a local subfield."""
    if not any(code.islower() for field in record.fields for code, _ in field.subfields):
        for field in record.fields:
            field.subfields = [pymarc.Subfield(code.lower(), value) for code, value in field.subfields]
    return record


def control(record: pymarc.Record, tag: str) -> str:
    field = record.get(tag)
    return (field.data or "") if field else ""


def identifier(record: pymarc.Record, tag: str) -> str:
    return clean(control(record, tag))


def raw(field: pymarc.Field | None, code: str) -> str:
    """A coded subfield, with its blanks."""
    return (field.get(code) or "") if field else ""


def clean(text: str) -> str:
    return tidy(_NON_SORTING.sub("", text))


def values(field: pymarc.Field | None, codes: str) -> list[str]:
    if not field:
        return []
    return [text for code, value in field.subfields if code and code in codes and (text := clean(value))]


def all_values(record: pymarc.Record, tags: str, codes: str) -> list[str]:
    wanted = tags.split()
    return [value for field in record.fields if field.tag in wanted for value in values(field, codes)]


def bare(text: str) -> str:
    """Takes off the punctuation that parts a subfield from the next or the last. An initial keeps its full stop."""
    text = _COMMAS.sub(",", text).lstrip(" ,:;").rstrip(" ,:;/=")
    return _CLOSING_STOP.sub("", text).rstrip(" ,") if text.endswith(".") else text


def numbered(record: pymarc.Record, *tags: str) -> Iterator[tuple[pymarc.Field, Facts]]:
    """Fields with what finds each again: the record's id, the tag, and its occurrence from 1."""
    seen: Counter[str] = Counter()
    for field in record.get_fields(*tags):
        seen[field.tag] += 1
        place = (identifier(record, "001"), field.tag, str(seen[field.tag]))
        yield field, list(zip(("sq:record", "sq:field", "sq:occurrence"), place, strict=True))


def life(dates: str) -> Facts:
    return list(_life(dates))


@lru_cache(maxsize=1 << 14)
def _life(dates: str) -> Facts:
    birth, death = parse_life(re.sub(r"(?<=[\d?-])\.$", "", dates.strip("() ,:;")) if ".." not in dates else dates)
    facts: Facts = [(key, str(years)) for key, years in (("sq:birth", birth), ("sq:death", death)) if years]
    if birth and (day := birthday(dates)):
        facts.append(("sq:birthday", day))
    if not facts and is_unread(dates, of_life=True):
        facts.append(("sq:unreadDate", dates))
    return facts


def coded_year(text: str) -> str:
    """UNIMARC's 103: a sign or a blank, the year padded with blanks, the month and day, then ? if it is uncertain."""
    if not (date := re.match(r"\s*([-+]?)(\d[\d. xX]{0,3})", text)):
        return ""
    year = re.sub(r"\D", "X", date[2].ljust(4))
    about = "ca. " if "?" in text and year.isdigit() else ""
    era = " BCE" if date[1] == "-" else ""
    return about + year + era


def of_one_copy(roles: list[str]) -> list[str]:
    """The roles of a field that concerns one copy. Whatever else it says, the agent is only associated with it."""
    return [role for role in roles if has_role([relator(role) or ""], "copy")] or ["asn"]


def as_running(dates: list[str]) -> list[str]:
    """A serial's one date is that of its first issue."""
    years = span(map(parse_issued, dates))
    if not years or years.earliest is None or years.latest is None:
        return dates
    is_one_date = all(len(re.findall(r"\d+", date)) == 1 for date in dates)  # Also '[189-]' and '[ca. 1890]'.
    return [*dates, f"{years.earliest}-"] if years.exact or is_one_date else dates


def later_than(issued: list[str], dates: list[str]) -> list[str]:
    """Those of `dates` that come after all the dates of publication."""
    published = span(map(parse_issued, issued))
    return [date for date in dates if published and (years := parse_issued(date)) and years.low > published.high]


def reprint_notes(notes: list[str]) -> Facts:
    """The notes that say in words that the document is a reprint."""
    starts = tuple(word_list("reprints"))
    return [("sq:reprintNote", note) for note in notes if any(word.startswith(starts) for word in fold(note).split())]


def is_id(text: str) -> bool:
    """Link subfields also hold notes, language codes and 'None'."""
    return bool(
        re.fullmatch(r"(?:\([^()]+\) ?)?(?:[a-zA-Z]{1,4} +)?[^\s:]*\d[\d ]*\S*|(?:\(uri\) ?)?(?i:http|urn:).+", text)
        or prefixed_id(text)
    )


def links(iris: list[str], usual: str | None = None) -> Facts:
    """The first whose record is loaded will be the link. Failing that, it is `usual`, or the first."""
    choices = " ".join(iri for iri in dict.fromkeys(iris) if is_valid(iri))
    return [("sq:linkedTo", usual or next(iter(iris), None)), ("sq:linkChoices", choices if " " in choices else None)]


def each_id(field: pymarc.Field, links_in: Callable[[pymarc.Field], list[str]]) -> Facts:
    """For a field with several ids, the IRIs that each may stand for."""
    alone = [pymarc.Field(field.tag, field.indicators, [part]) for part in field.subfields if part.code in "01379o"]
    ids = [" ".join(filter(is_valid, links_in(part))) for part in alone] if len(alone) > 1 else []
    return [("sq:linkId", listed) for listed in ids] if len(set(ids) - {""}) > 1 else []


def odd_ids(field: pymarc.Field, code: str, iri_of: Callable[[str], str]) -> Facts:
    """What has no digit is as often a note as an id. It is the link if a loaded record has it, and else is counted."""
    odd = (text for text in values(field, code) if not is_id(text) and " " not in text and text.lower() != "none")
    return [("sq:possibleId", iri) for text in odd if is_valid(iri := iri_of(text))]


def subjects(record: pymarc.Record, tags: str, head: str, subdivisions: str) -> Facts:
    parts = (
        [" ".join(values(field, head)), *values(field, subdivisions)] for field in record.get_fields(*tags.split())
    )
    return [("dcterms:subject", " -- ".join(map(bare, filter(None, subject)))) for subject in parts]


def each(key: str, texts: list[str]) -> Facts:
    return [(key, bare(text)) for text in texts]
