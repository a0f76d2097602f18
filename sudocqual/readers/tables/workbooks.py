"""The sheets of an Excel workbook, each as the text of a CSV file, so that one reader does for both."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime

from sudocqual.errors import InputError
from sudocqual.readers.files import MAX_EXPANSION, Member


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
        yield name, _lines(sheet.iter_rows(values_only=True), name)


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
    """On one line, so that a line's number is its row's."""
    if isinstance(cell, datetime | date):
        return cell.isoformat()[:10]
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, int | float) and abs(cell) >= 1e15:  # Excel keeps 15 digits, which spoils a longer id.
        return f"{cell:E}"
    return "" if cell is None else " ".join(str(cell).split())
