"""MARC-in-JSON: a record, a list of them, or one a line, also inside FOLIO's source records."""

import json
import re
from collections.abc import Iterator
from itertools import count
from typing import Any

import pymarc

from sudocqual.readers.marc import bad_bytes
from sudocqual.readers.marc.charsets import UNREADABLE
from sudocqual.readers.marc.fields import MAX_RECORD, with_usual_case
from sudocqual.readers.problems import Problems
from sudocqual.readers.text import BAD_BYTE
from sudocqual.readers.xml_text import MAX_DEPTH

_BETWEEN = re.compile(r"[\s,\[\]\ufeff]+")
_ENVELOPE = re.compile(r'\{[^{}\[\]]{0,500}"(?:records|sourceRecords)"\s*:\s*\[')
_REST_OF_ENVELOPE = re.compile(r'"\w+"\s*:\s*(?:\w+|"[^"]*")?|\}')
_LOOK_AHEAD = 1000
_MARK = re.compile(r'\\.|["{}\[\]]|\n(?=\{)')
_TOO_DEEP = f"it is nested over {MAX_DEPTH} deep"
_TOO_LONG = f"it is over {MAX_RECORD:,} characters long"
_NEXT_RECORD = re.compile(r"\n(?=\{)")


def read_marc_json(pieces: Iterator[str], name: str, problems: Problems) -> Iterator[tuple[str, pymarc.Record]]:
    """Gives each record with its place in the file."""
    numbers = count(1)
    for line, value, has_bad_byte in _values(pieces, name, problems):
        contents = list(_records_in(value, 0))
        if not contents:
            problems.leave_out("JSON value that is no MARC record")
        for given in contents:
            place = f"{name}, line {line} (record {next(numbers):,})"
            try:
                record = _record(given)
            except (AttributeError, TypeError, ValueError, KeyError):
                problems.skip("broken record", f"{place}: its fields are not laid out as MARC-in-JSON has them")
                continue
            is_damaged = has_bad_byte and UNREADABLE in str(given)
            if not is_damaged or bad_bytes.survives(record, place, problems):
                yield place, record


class _Window:
    """The part of a text that is in memory, and how far it has been read."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._pieces = pieces
        self.text, self.place, self.line = "", 0, 1

    @property
    def unread(self) -> int:
        return len(self.text) - self.place

    def move_to(self, place: int) -> None:
        self.line += self.text.count("\n", self.place, place)
        self.place = place

    def read_more(self) -> bool:
        """False at the end of the file."""
        if (piece := next(self._pieces, None)) is None:
            return False
        self.text, self.place = self.text[self.place :] + piece, 0
        return True

    def pass_over(self, pattern: re.Pattern[str]) -> bool:
        while self.unread < _LOOK_AHEAD and self.read_more():
            pass
        match = pattern.match(self.text, self.place)
        if match:
            self.move_to(match.end())
        return bool(match)

    def pass_over_value(self) -> int:
        """Goes past a value that cannot be decoded, by its brackets and keeping none of it. Gives its length."""
        depth, length, is_in_string = 0, 0, False
        while True:
            end = self.place
            for mark in _MARK.finditer(self.text, self.place):
                end = mark.end()
                if mark[0] == '"':
                    is_in_string = not is_in_string
                elif mark[0] in "{[" and not is_in_string:
                    depth += 1
                elif mark[0] in "}]" and not is_in_string:
                    depth -= 1
                if mark[0] == "\n" or (mark[0] in "}]" and depth <= 0 and not is_in_string):
                    length += end - self.place
                    self.move_to(end)
                    return length
            end = max(end, len(self.text) - 1)  # The last character may start a mark.
            length += end - self.place
            self.move_to(end)
            if not self.read_more():
                self.move_to(len(self.text))
                return length


def _values(pieces: Iterator[str], name: str, problems: Problems) -> Iterator[tuple[int, Any, bool]]:
    """The values at the top, or in a list at the top, one at a time: each with its line, and if it had a bad byte."""
    window, decoder, is_in_envelope = _Window(pieces), json.JSONDecoder(strict=False), False
    while True:
        if window.pass_over(_BETWEEN) or (is_in_envelope and window.pass_over(_REST_OF_ENVELOPE)):
            continue
        if window.pass_over(_ENVELOPE):  # The limits are on each record, and not on the list of them.
            is_in_envelope = True
            continue
        if not window.unread:
            return
        text, start, line = window.text, window.place, window.line
        try:
            value, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            # With a record a line, the next one shows that this one is broken rather than unfinished.
            following = _NEXT_RECORD.search(text, start)
            if not following and window.unread <= MAX_RECORD and window.read_more():
                continue
            cause = _TOO_DEEP if isinstance(error, RecursionError) else "it is not valid JSON"
            if following:
                window.move_to(following.end())
            elif window.pass_over_value() > MAX_RECORD:
                cause = _TOO_LONG
            problems.skip("broken record", f"{name}, line {line}: {cause}")
            continue
        window.move_to(end)
        if _is_too_deep(value):
            problems.skip("broken record", f"{name}, line {line}: {_TOO_DEEP}")
        elif end - start > MAX_RECORD:
            problems.skip("broken record", f"{name}, line {line}: {_TOO_LONG}")
        elif BAD_BYTE.search(text, start, end):
            yield line, decoder.decode(bad_bytes.marked(text[start:end])), True
        else:
            yield line, value, False


def _is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MAX_DEPTH + 1):
        containers = [item for item in level if isinstance(item, dict | list)]
        if not containers:
            return False
        level = [inner for outer in containers for inner in (outer.values() if isinstance(outer, dict) else outer)]
    return True


def _records_in(value: Any, depth: int) -> Iterator[dict[str, Any]]:
    """FOLIO keeps a record under parsedRecord.content, as an object or as text, and lists those under records."""
    if isinstance(value, dict) and "fields" in value:
        yield value
    elif isinstance(value, dict) and depth < 6:
        for key in ("records", "sourceRecords", "parsedRecord", "content"):
            yield from _records_in(value.get(key), depth + 1)
    elif isinstance(value, list) and depth < 6:
        for item in value:
            yield from _records_in(item, depth + 1)
    elif isinstance(value, str) and value.lstrip().startswith("{"):
        try:
            yield from _records_in(json.loads(value), depth + 1)
        except (ValueError, RecursionError):
            yield {"fields": None}


def _text(value: object) -> str:
    if not isinstance(value, str | int):
        raise TypeError
    return str(value).encode().decode()  # A lone surrogate is no text.


def _record(given: dict[str, Any]) -> pymarc.Record:
    record = pymarc.Record()
    record.leader = pymarc.Leader(_text(given.get("leader", "")).lower().ljust(24)[:24])
    for tag, content in (item for field in given["fields"] for item in field.items()):
        if isinstance(content, dict):
            indicators = pymarc.Indicators(
                *(_text(content.get(key) or " ").replace("\\", " ") for key in ("ind1", "ind2"))
            )
            subfields = [
                pymarc.Subfield(code, _text(text)) for part in content["subfields"] for code, text in part.items()
            ]
            record.fields.append(pymarc.Field(tag, indicators, subfields))
        else:
            record.fields.append(pymarc.Field(tag, data=_text(content)))
    return with_usual_case(record)
