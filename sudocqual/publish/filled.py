"""A links.csv that someone has filled in is kept before a new one takes its place."""

import codecs
import csv
import shutil
from pathlib import Path

from sudocqual.decisions.links import LinkDecision
from sudocqual.digests import sha256_of_file
from sudocqual.publish.files import REVIEW_COLUMNS, writing_to
from sudocqual.readers.files import FILLED
from sudocqual.results.rows import field_names


def keep_filled(folder: Path) -> tuple[str, ...]:
    """Gives a warning if there was one."""
    with writing_to(folder):
        if not (path := folder / "links.csv").is_file() or _is_blank(path):
            return ()
        copy = folder / f"{FILLED}{sha256_of_file(path)[:8]}.csv"
        shutil.copyfile(path, copy)
    return (f"{path} had been edited, and is kept as {copy.name}. Record its decisions with: sudocqual review import",)


def _is_blank(path: Path) -> bool:
    """Whether it is as we write it, with no decision and no note."""
    with path.open("rb") as file:
        if file.read(3) != codecs.BOM_UTF8:
            return False
        rows = csv.reader(codecs.iterdecode(file, "utf-8", "replace"))
        try:
            header = next(rows, [])  # An earlier release wrote fewer columns.
            ours = tuple(header[-3:]) == REVIEW_COLUMNS and set(header[:-3]) <= {*field_names(LinkDecision), "proposal"}
            return ours and not any(any(row[-3::2]) for row in rows)
        except csv.Error:
            return False
