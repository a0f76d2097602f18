"""A spreadsheet that someone has filled in is kept before a new one takes its place."""

import codecs
import csv
import shutil
from collections.abc import Collection
from pathlib import Path

from sudocqual.decisions.links import LinkDecision
from sudocqual.digests import sha256_of_file
from sudocqual.publish.files import REVIEW_COLUMNS, writing_to
from sudocqual.readers.files import FILLED
from sudocqual.results.rows import field_names


def keep_filled(folder: Path) -> tuple[str, ...]:
    """Keeps a copy of links.csv, if a reviewer has written in it."""
    return keep_if_filled(folder / "links.csv", {*field_names(LinkDecision), "proposal"}, FILLED)


def keep_if_filled(path: Path, columns: Collection[str], prefix: str) -> tuple[str, ...]:
    """`columns` are those that we fill, and `prefix` starts the copy's name. Gives a warning if it made one."""
    with writing_to(path.parent):
        if not path.is_file() or _is_blank(path, columns):
            return ()
        copy = path.parent / f"{prefix}{sha256_of_file(path)[:8]}.csv"
        shutil.copyfile(path, copy)
    return (f"{path} had been edited, and is kept as {copy.name}. Record its decisions with: sudocqual review import",)


def _is_blank(path: Path, columns: Collection[str]) -> bool:
    """Whether it is as we write it, with no decision and no note."""
    with path.open("rb") as file:
        if file.read(3) != codecs.BOM_UTF8:
            return False
        rows = csv.reader(codecs.iterdecode(file, "utf-8", "replace"))
        try:
            header = next(rows, [])  # An earlier release wrote fewer columns.
            ours = tuple(header[-3:]) == REVIEW_COLUMNS and set(header[:-3]) <= set(columns)
            return ours and not any(any(row[-3::2]) for row in rows)
        except csv.Error:
            return False
