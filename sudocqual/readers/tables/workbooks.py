"""The sheets of an Excel workbook, each as the text of a CSV file, so that one reader does for both."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any

from sudocqual.errors import InputError
from sudocqual.readers.files import MAX_EXPANSION, Member

LINE_BREAK = "\u2028"
"""Stands for a line break inside a cell."""
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


def is_workbook(member: Member) -> bool:
    member.content.seek(0)
    if member.content.read(4) != b"PK\x03\x04":
        return False
    try:
        with zipfile.ZipFile(member.content) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return False


def sheets_of(member: Member) -> Iterator[tuple[str, Iterator[str]]]:
    """Each sheet's place, and its rows as lines. A formula gives the value that was last worked out for it."""
    import openpyxl  # It takes a quarter of a second to import.

    try:
        _refuse_what_is_unsafe(member)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which we do not read.
            book = openpyxl.load_workbook(member.content, read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises all kinds.
        raise _damaged(member.name, error) from None
    for sheet in book.worksheets:
        name = f"{member.name}, sheet “{sheet.title}”"
        sheet.reset_dimensions()  # Some programs write a wrong size.
        yield name, _lines(_rows(sheet), name)


def _rows(sheet: Any) -> Iterator[list[object]]:
    """A cell that is merged with those below it gives each of their rows its value."""
    merged = _merged_down(sheet)
    repeated: dict[int, tuple[int, object]] = {}
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        row = list(cells)
        for column, last_row in merged.get(number, ()):
            if column < len(row):
                repeated[column] = last_row, row[column]
        repeated = {column: held for column, held in repeated.items() if number <= held[0]}
        for column, (_, value) in repeated.items():
            row += [None] * (column + 1 - len(row))
            row[column] = value
        yield row


def _merged_down(sheet: Any) -> dict[int, list[tuple[int, int]]]:
    """By first row, each merged cell's column from 0 and its last row. openpyxl gives none when it streams."""
    from openpyxl.utils import column_index_from_string

    ranges, tail = set(), b""
    with sheet._get_source() as source:
        while chunk := source.read(1 << 20):
            ranges.update(_MERGED.findall(tail + chunk))
            tail = chunk[-100:]
    merged: dict[int, list[tuple[int, int]]] = {}
    for letters, first_row, last_row in ranges:
        merged.setdefault(int(first_row), []).append((column_index_from_string(letters.decode()) - 1, int(last_row)))
    return merged


def _refuse_what_is_unsafe(member: Member) -> None:
    with zipfile.ZipFile(member.content) as archive:
        entries = archive.infolist()
        if sum(one.file_size for one in entries) > max(
            1 << 28, MAX_EXPANSION * sum(one.compress_size for one in entries)
        ):
            raise InputError(f"{member.name} unpacks to over {MAX_EXPANSION} times its size. Save its table as CSV.")
        for entry in (entry for entry in entries if entry.filename.endswith(".xml")):
            with archive.open(entry) as part:
                if b"<!DOCTYPE" in part.read(1 << 16):
                    raise InputError(
                        f"{member.name} declares XML entities, as no workbook does. Save its table as CSV."
                    )


def _damaged(name: str, error: Exception) -> InputError:
    return InputError(f"{name} is a damaged workbook: {error or type(error).__name__}.")


def _lines(rows: Iterable[Iterable[object]], name: str) -> Iterator[str]:
    try:
        for row in rows:
            csv.writer(line := io.StringIO(), lineterminator="\n").writerow(map(_text, row))
            yield line.getvalue()
    except Exception as error:
        raise _damaged(name, error) from None


def _text(cell: object) -> str:
    """A cell's text on one line, so that a line's number is its row's."""
    if isinstance(cell, datetime | date):
        return cell.isoformat()[:10]
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, int | float) and abs(cell) >= 1e15:  # Excel keeps 15 digits, which spoils a longer id.
        return f"{cell:E}"
    # Excel writes a control character as _x000D_ and the like.
    text = re.sub(r"_x(00[01][0-9A-Fa-f])_", lambda code: chr(int(code[1], 16)), "" if cell is None else str(cell))
    lines = (re.sub(r"[\s\x00-\x1f]+", " ", line).strip() for line in text.splitlines())
    return LINE_BREAK.join(filter(None, lines))
