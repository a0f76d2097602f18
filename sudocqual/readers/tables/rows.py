"""The rows of a CSV file, as spreadsheets and databases save them."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice, zip_longest

from sudocqual.errors import InputError
from sudocqual.readers.problems import Problems
from sudocqual.readers.tables.columns import Header, find_header, meaning
from sudocqual.readers.text import BAD_BYTE, lines_of
from sudocqual.text.words import shorten, tidy

_NOTHING = {"", "-", "--", "–", "—", "?", "n/a", "#n/a", "null", "\\n", "nan", "none"}

Row = dict[str, list[str]]
"""The cells by column, of which a table may have several with one meaning."""


def read_table(pieces: Iterator[str], name: str, problems: Problems) -> tuple[Header, Iterator[tuple[str, Row]]]:
    """The header, and each row with its place."""
    lines = lines_of(pieces, name)
    top = list(islice(lines, 50))
    if not (header := find_header(top)):
        start = next((tidy(line) for line in top if line.strip(",;|\t\n ")), "")
        raise InputError(
            f"{name} has no header row with a column of names and one more that is known, such as name, title, "
            + (f"issued and linked_to. It starts with “{shorten(start, 100)}”." if start else "issued. It is empty.")
        )
    numbered = islice(enumerate(chain(top, lines), 1), header.line + 1, None)
    return header, _rows(numbered, header, name, problems)


def cells_of(lines: Iterator[tuple[int, str]], separator: str) -> Iterator[tuple[int, list[str] | str]]:
    """Each row's line and cells, or its fault. After a quote that never closes, reading goes on at the next line."""
    again: deque[tuple[int, str]] = deque()
    used: list[tuple[int, str]] = []

    def feed() -> Iterator[str]:
        while line := again.popleft() if again else next(lines, None):
            used.append(line)
            yield line[1]

    while True:
        try:
            for cells in csv.reader(feed(), delimiter=separator, skipinitialspace=True, strict=True):
                yield used[0][0], cells
                used.clear()
            return
        except csv.Error as error:
            (number, line), *later = used
            again.extendleft(reversed(later))
            used.clear()
            if ("limit" in str(error) and not later) or len(line) > csv.field_size_limit():
                yield number, f"a cell is over {csv.field_size_limit():,} characters long"
            elif line.count('"') % 2 == 0:  # Quotes that are part of the text, or blanks after a closing one.
                yield number, next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            else:
                yield number, "a quotation mark is not closed"


def _rows(lines: Iterator[tuple[int, str]], header: Header, name: str, problems: Problems) -> Iterator[tuple[str, Row]]:
    for number, cells in cells_of(lines, header.separator):
        place = f"{name}, line {number}"
        if isinstance(cells, str):
            problems.skip("broken row", f"{place}: {cells}")
        elif any(map(BAD_BYTE.search, cells)):
            problems.skip("broken row", f"{place}: a byte in it is not UTF-8")
        elif any(map(str.strip, cells[len(header.written) :])):
            problems.skip("broken row", f"{place}: it has {len(cells)} cells, and the header {len(header.written)}")
        elif any(map(str.strip, cells)) and not all(
            meaning(c) == k for c, k in zip(cells, header.columns, strict=False) if k
        ):
            row: Row = {}
            for column, cell in zip_longest(header.columns, cells, fillvalue=""):
                if column:
                    cell = plain(_lines_apart(cell, column, header))
                    row.setdefault(column, []).append("" if _says_nothing(cell, column) else cell)
            if any(map(any, row.values())):
                yield place, row
            elif any(re.search(r"[^\W\d_]", cell) and not _says_nothing(cell.strip(), "") for cell in cells):
                problems.skip(
                    "broken row", f"{place}: it has nothing in any column that is read. Is its separator another?"
                )


def _lines_apart(cell: str, column: str, header: Header) -> str:
    """A cell may list names, or their links and roles, one on each line. A name may also just be wrapped."""
    lines = [line.strip(" ;|") for line in cell.replace("_x000D_", "").splitlines() if line.strip()]
    are_names = column == "name" and all(len(line.split()) > 1 and not line.endswith(",") for line in lines)
    is_list = len(lines) > 1 and (are_names or column in ("linked_to", "role", *header.files))
    return "||".join(lines) if is_list else cell.replace("_x000D_", " ")


def _says_nothing(cell: str, column: str) -> bool:
    """'Nan' is also a name, and 'None' a title. Museums write 0 for a year that they do not have."""
    if column in ("birth", "death") and cell.strip("()") == "0":
        return True
    if column.endswith(("name", "title")) and (cell == "NA" or cell in ("Nan", "None", "Null")):
        return False
    return cell.lower() in _NOTHING or cell == "NA" or bool(re.fullmatch(r"#[A-Z/0]+[!?]", cell))


def plain(cell: str) -> str:
    """The cell, without what keeps a spreadsheet from reading text as a number or a formula."""
    cell = tidy(cell.replace("\ufeff", "").replace("\u200b", ""))
    return re.sub(r"""^="(.*)"$|^'(?=[=+@-]|\d+[Xx]?$)""", lambda match: match[1] or "", cell)
