"""MARC-in-JSON: a record, a list of them, or one a line, also inside FOLIO's source records."""

import json
import re
from collections.abc import Iterator
from itertools import count
from typing import Any

import pymarc

from sudocqual.errors import InputError
from sudocqual.readers.marc import bad_bytes
from sudocqual.readers.marc.charsets import UNREADABLE
from sudocqual.readers.marc.fields import MAX_RECORD, with_usual_case
from sudocqual.readers.problems import Problems
from sudocqual.readers.text import BAD_BYTE
from sudocqual.readers.xml_text import MAX_DEPTH

_BETWEEN = re.compile(r"[\s,\[\]\ufeff]*")
_LONGEST_SEARCH = 5 * MAX_RECORD
"""How far we read for the end of one value, before we give up on the file."""
_NEXT_RECORD = re.compile(r"\n(?=\{)")


def read_marc_json(pieces: Iterator[str], name: str, problems: Problems) -> Iterator[tuple[str, pymarc.Record]]:
    """Each record with its place."""
    numbers = count(1)
    for line, value, has_bad_byte in _values(pieces, name, problems):
        found = list(_records_in(value, 0))
        if not found:
            problems.leave_out("JSON value that is no MARC record")
        for given in found:
            place = f"{name}, line {line} (record {next(numbers):,})"
            try:
                record = _record(given)
            except (AttributeError, TypeError, ValueError, KeyError):
                problems.skip("broken record", f"{place}: its fields are not laid out as MARC-in-JSON has them")
                continue
            is_damaged = has_bad_byte and UNREADABLE in str(given)
            if not is_damaged or bad_bytes.survives(record, place, problems):
                yield place, record


def _values(pieces: Iterator[str], name: str, problems: Problems) -> Iterator[tuple[int, Any, bool]]:
    """The values at the top, or in a list at the top, one at a time: each with its line, and if it had a bad byte."""
    text, place, line, ended, decoder = "", 0, 1, False, json.JSONDecoder(strict=False)
    while True:
        start = match.end() if (match := _BETWEEN.match(text, place)) else place
        line, place = line + text.count("\n", place, start), start
        if ended and place == len(text):
            return
        try:
            value, end = decoder.raw_decode(text, place)
        except (ValueError, RecursionError) as error:
            # With a record a line, the next one shows that this one is broken rather than unfinished.
            following = _NEXT_RECORD.search(text, place)
            if not following and not ended:
                if len(text) - place > _LONGEST_SEARCH:
                    raise InputError(f"{name}, line {line}: a record is over {MAX_RECORD:,} characters long.") from None
                piece = next(pieces, None)
                text, place, ended = text[place:] + (piece or ""), 0, piece is None
                continue
            cause = (
                f"it is nested over {MAX_DEPTH} deep" if isinstance(error, RecursionError) else "it is not valid JSON"
            )
            problems.skip("broken record", f"{name}, line {line}: {cause}")
            end = following.end() if following else len(text)
        else:
            if _is_too_deep(value):
                problems.skip("broken record", f"{name}, line {line}: it is nested over {MAX_DEPTH} deep")
            elif end - place > MAX_RECORD:
                problems.skip("broken record", f"{name}, line {line}: it is over {MAX_RECORD:,} characters long")
            elif BAD_BYTE.search(text, place, end):
                yield line, decoder.decode(bad_bytes.marked(text[place:end])), True
            else:
                yield line, value, False
        line, place = line + text.count("\n", place, end), end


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
        for one in value:
            yield from _records_in(one, depth + 1)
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
                pymarc.Subfield(code, _text(text)) for one in content["subfields"] for code, text in one.items()
            ]
            record.fields.append(pymarc.Field(tag, indicators, subfields))
        else:
            record.fields.append(pymarc.Field(tag, data=_text(content)))
    return with_usual_case(record)
