"""The header row of a table, and what each of its columns means."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import islice

from sudocqual.text.words import word_rows, words

SEPARATORS = ",;\t|"
_TOP = 50
"""The header is among this many first lines."""


@dataclass(frozen=True)
class Header:
    line: int
    """Counted from 0."""
    separator: str
    written: list[str]
    columns: list[str | None]
    """What each means. An authority file's code stands for ids in that file."""

    @property
    def files(self) -> list[str]:
        return [column for column in self.columns if column in _file_codes()]


@cache
def _file_codes() -> frozenset[str]:
    return frozenset(code for row in word_rows("authority-files") for code in row[2:]) - {"sudoc", "lc", "loc", "abes"}


@cache
def _meanings() -> dict[str, str]:
    forms = ("{}", "{}_id", "id_{}", "{}_url", "{}_uri", "artist_{}_url", "author_{}")
    coded = {form.format(code): code for code in _file_codes() for form in forms}
    spaced = coded | {name: row[0] for row in word_rows("columns") for name in row}
    return {name.replace("_", ""): column for name, column in spaced.items()}  # So that yearOfBirth is year_of_birth.


def meaning(header: str) -> str | None:
    """A column's number or language, as in 'author 2' and 'dc.title[en]', changes nothing."""
    parts = words(re.sub(r"\[[\w-]*\]\s*$|(?<=\D)\d\d?\s*$", "", header[:80]))
    return _meanings().get("".join(parts[1:] if parts[:1] in (["sq"], ["dcterms"]) else parts))


def _is_also_forename(header: str) -> bool:
    """Spanish, Italian and Portuguese have one word for a name and, beside a surname, a forename."""
    return words(header[:80]) in (["nombre"], ["nome"])


def find_header(lines: Iterable[str]) -> Header | None:
    """Of the first lines, the one with the most known columns, if one is of names. Those above it are titles."""
    best, most = None, 1
    for number, line in enumerate(islice(lines, _TOP)):
        for separator in SEPARATORS if len(line) < 100_000 and "\0" not in line else "":
            written = next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True), [])
            columns = [meaning(cell) for cell in written]
            if "surname" in columns:
                columns = ["forename" if _is_also_forename(cell) else meaning(cell) for cell in written]
            known = set(columns) - {None}
            if len(known) > most and known & {"name", "surname", "corporate_body"}:
                best, most = Header(number, separator, written, columns), len(known)
    return best
