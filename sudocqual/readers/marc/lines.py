"""MARC written as lines of text: MarcEdit's mnemonic form, Aleph sequential, and plain line MARC."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import pymarc

from sudocqual.readers.marc import bad_bytes
from sudocqual.readers.marc.charsets import with_diacritics_after
from sudocqual.readers.marc.fields import MAX_RECORD, with_usual_case
from sudocqual.readers.options import Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.text import cut_lines
from sudocqual.text.words import shorten, word_rows

MARCEDIT = re.compile(r"(?i)=(?P<tag>\w{3})  ?(?P<rest>.*)")
ALEPH = re.compile(r"(?i)(?P<number>\d{9}) (?P<tag>\w{3})(?P<indicators>..) \w ?(?P<rest>.*)")
_LEADER = re.compile(
    r"(?i)(?:(?:LEADER|LDR|000)\s+)?(?P<rest>[\d ]{5}[a-z ]{2}[\w #]{3}22.{12}|[\d ]{5}[a-z]{2}.{3}22.{8,11})\s*"
)
_NAMED_LEADER = re.compile(r"(?i)LEADER\s+(?P<rest>[\d\s]{5}[^\d\s].{0,18})\s*")
"""A leader that is damaged or cut short, but says what it is."""
_LINE = re.compile(r"(?P<tag>\w{3}) (?P<rest>.*)")
_NEW_FIELD = re.compile(r"\s*=(?! [^\W\d_]{2}(?!.  ))|\w{3}  ..\$")
"""The start of a field, even one that has lost its =. But '= Titre' is a parallel title, on a line of its own."""
_OF_LEADER = ("LDR", "000")


class _Line(NamedTuple):
    tag: str
    indicators: str = "  "
    data: str = ""
    subfields: Iterable[tuple[str, str]] = ()
    number: str = ""
    """The record's number, which Aleph writes on each line."""


def _is_control(tag: str) -> bool:
    return tag in _OF_LEADER or tag == "FMT" or (tag.isdigit() and tag < "010")


def _parted(text: str, mark: str) -> list[tuple[str, str]]:
    before, *parts = text.split(mark)
    if before.strip():
        raise ValueError("a field has text before its first subfield")
    return [(part[0], part[1:]) for part in parts if part]


@cache
def _mnemonics() -> dict[str, str]:
    return {name: chr(int(point, 16)) for name, point in word_rows("marc-mnemonics")}


def _spelt_out(text: str) -> str:
    """A diacritic that is a mnemonic stands before its letter, and one that is typed stands after it."""

    def run(match: re.Match[str]) -> str:
        def character(name: re.Match[str]) -> str:
            known = _mnemonics()
            return known.get(name[1]) or known.get(name[1].lower()) or name[0]

        return with_diacritics_after(re.sub(r"\{(\w+)\}", character, match[0]))

    return re.sub(r"(?:\{\w+\})+[^{]?", run, text) if "{" in text else text


def _of_marcedit(text: str) -> _Line | None:
    if not (line := MARCEDIT.fullmatch(text)):
        return None
    tag, rest = line["tag"].upper(), line["rest"]
    if _is_control(tag):
        return _Line(tag, data=_spelt_out(rest.replace("\\", " ")))
    subfields = [(code, _spelt_out(value)) for code, value in _parted(rest[2:], "$")]
    return _Line(tag, rest[:2].replace("\\", " "), subfields=subfields)


def _of_aleph(text: str) -> _Line | None:
    if not (line := ALEPH.fullmatch(text)):
        return None
    tag = line["tag"].upper()
    if _is_control(tag):
        return _Line(tag, data=line["rest"].replace("^", " "), number=line["number"])
    return _Line(tag, line["indicators"], subfields=_parted(line["rest"], "$$"), number=line["number"])


def leader_in(text: str) -> str | None:
    """The leader, if this line of plain line MARC is one."""
    match = _LEADER.fullmatch(text) or _NAMED_LEADER.fullmatch(text)
    return match["rest"] if match else None


def _of_plain_line(text: str) -> _Line | None:
    if leader := leader_in(text):
        return _Line("LDR", data=leader)
    if not (line := _LINE.fullmatch(text)):
        return None
    tag, rest = line["tag"].upper(), line["rest"]
    if _is_control(tag):
        return _Line(tag, data=rest)
    if re.match(r".. \$\w ", rest):  # As yaz-marcdump writes it, with blanks around each code.
        subfields = [(part[0], part[2:]) for part in re.split(r" \$(?=\w |\w$)", rest[2:])[1:]]
    else:
        subfields = _parted(rest[2:], "$$" if rest[2:].lstrip().startswith("$$") else "$")
    return _Line(tag, re.sub(r"[#_\\]", " ", rest[:2]), subfields=subfields)


_PARSERS: dict[Syntax, Callable[[str], _Line | None]] = {
    Syntax.MRK: _of_marcedit,
    Syntax.ALEPH: _of_aleph,
    Syntax.LINEMARC: _of_plain_line,
}
SYNTAXES = tuple(_PARSERS)


@dataclass
class _Gathered:
    """The lines of one record."""

    start: int
    lines: list[_Line] = field(default_factory=list)
    size: int = 0
    fault: tuple[int, str] | None = None
    """The number of the first line that cannot be read, and why."""
    bad_byte: int | None = None
    """The number of the first line with a byte that is not UTF-8."""


def read_lines(
    pieces: Iterator[str], syntax: Syntax, name: str, problems: Problems
) -> Iterator[tuple[str, pymarc.Record]]:
    """Each record with its place. A line that cannot be read spoils its own record alone."""
    for count, gathered in enumerate(_gathered(pieces, syntax), 1):
        which = f"(record {count:,})"
        if syntax == Syntax.LINEMARC and gathered.lines[0].tag not in (*_OF_LEADER, "FMT"):
            gathered.fault = gathered.start, "it has no leader that can be read"
        if gathered.fault:
            problems.skip("broken record", f"{name}, line {gathered.fault[0]} {which}: {gathered.fault[1]}")
            continue
        record = _record(gathered.lines)
        if not gathered.bad_byte or bad_bytes.survives(record, f"{name}, line {gathered.bad_byte} {which}", problems):
            yield f"{name}, line {gathered.start} {which}", record


def _numbered(pieces: Iterator[str], syntax: Syntax) -> Iterator[tuple[int, str]]:
    """In MARCMaker's text, a field goes on over the lines that follow it until one starts with = or is blank."""
    start, field = 0, ""
    for number, text in enumerate(cut_lines(pieces, MAX_RECORD), 1):
        text = text.lstrip("\ufeff")
        is_data_field = syntax == Syntax.MRK and field.startswith("=") and not _is_control(field[1:4].upper())
        if is_data_field and text.strip() and not _NEW_FIELD.match(text):
            space = "" if field.endswith(" ") or text.startswith((" ", "$")) else " "
            field = (field + space + text)[: MAX_RECORD + 1]
            continue
        yield start, field
        start, field = number, text
    yield start, field


def _gathered(pieces: Iterator[str], syntax: Syntax) -> Iterator[_Gathered]:
    """What stands before the first record is a title."""
    record, parse = None, _PARSERS[syntax]
    for number, text in _numbered(pieces, syntax):
        if not text.strip():
            continue
        readable = bad_bytes.marked(text)
        try:
            line = parse(readable)
            cause = None if line else f"“{shorten(readable, 30)}” is no field"
        except ValueError as error:
            line, cause = None, str(error)
        if line and (record is None or _starts_another(line, record.lines)):
            if record:
                yield record
            record = _Gathered(number)
        if record is None:
            continue
        record.size += len(text)
        if record.size > MAX_RECORD:
            cause = f"it is over {MAX_RECORD:,} characters long"
        elif line:
            record.lines.append(line)
        if cause and not record.fault:
            record.fault = number, cause
        if readable != text and not record.bad_byte:
            record.bad_byte = number
    if record:
        yield record


def _starts_another(line: _Line, lines: list[_Line]) -> bool:
    if line.number != lines[0].number or line.tag == "FMT":
        return True
    return line.tag in _OF_LEADER and any(earlier.tag != "FMT" for earlier in lines[:2])


def _record(lines: list[_Line]) -> pymarc.Record:
    record = pymarc.Record()
    leader = next((line.data for line in lines if line.tag in _OF_LEADER), "")
    record.leader = pymarc.Leader(leader.lower().ljust(24)[:24])
    for line in lines:
        subfields = [pymarc.Subfield(*subfield) for subfield in line.subfields]
        if line.tag == "DEL" or (line.tag == "STA" and ("a", "DELETED") in subfields):  # Aleph's ways to say it.
            record.leader.record_status = "d"
        if not _is_control(line.tag):
            record.fields.append(pymarc.Field(line.tag, pymarc.Indicators(*line.indicators.ljust(2)), subfields))
        elif line.tag.isdigit() and line.tag not in _OF_LEADER:
            record.fields.append(pymarc.Field(line.tag, data=line.data))
    if lines[0].number and not record.get("001"):
        record.fields.insert(0, pymarc.Field("001", data=lines[0].number))
    return with_usual_case(record)
