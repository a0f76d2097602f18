"""A table of mentions that a person has filled in, as a spreadsheet saved it. A fault is an error."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from sudocqual.errors import InputError
from sudocqual.readers.files import Member
from sudocqual.readers.problems import Problems
from sudocqual.readers.tables.columns import SEPARATORS
from sudocqual.readers.tables.rows import cells_of, plain
from sudocqual.readers.tables.workbooks import is_workbook, sheets_of
from sudocqual.readers.text import BAD_BYTE, decoded, lines_of
from sudocqual.text.words import words

Rows = Iterator[tuple[str, defaultdict[str, str]]]
"""Rows, each with its place. Columns are in lower case, with no spaces or underscores."""


def read_sheet(
    member: Member,
    problems: Problems,
    one_of: Iterable[str],
    otherwise: str,
    encoding: str | None = None,
    keys: Iterable[str] = ("mention",),
) -> tuple[list[str], Rows]:
    """Its header is the first row that has one of the `keys` and `one_of` these, in any sheet of a workbook."""
    tables = sheets_of(member) if is_workbook(member) else [(member.name, decoded(member, encoding, problems))]
    for name, pieces in tables:
        lines = lines_of(pieces, name)
        top = list(islice(lines, 50))
        for number, line in enumerate(top):
            for separator in SEPARATORS if len(line) < 10_000 and "\0" not in line else "":
                cells = next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True), [])
                columns = [re.sub("(?:iri|uri|id)$", "", "".join(words(cell))) for cell in cells]
                if not set(keys).isdisjoint(columns) and not set(one_of).isdisjoint(columns):
                    below = islice(enumerate(chain(top, lines), 1), number + 1, None)
                    return columns, _rows(cells_of(below, separator), columns, name)
    raise InputError(f"{member.name} {otherwise}.")


def _rows(lines: Iterable[tuple[int, list[str] | str]], columns: Sequence[str], name: str) -> Rows:
    for line, cells in lines:
        place = f"{name}, line {line}"
        if isinstance(cells, str) or any(map(str.strip, cells[len(columns) :])):
            raise InputError(f"{place}: {cells if isinstance(cells, str) else 'it has more cells than the header'}.")
        if any(map(BAD_BYTE.search, cells)):
            raise InputError(f"{place}: a byte in it is not UTF-8.")
        row = defaultdict(str, zip(columns, map(plain, cells), strict=False))
        if any(row.values()) and row["mention"].lower() != "mention":
            yield place, row
