"""Audits beside what they are measured against: a bare load, the first audit, and Splink."""

import re
import tempfile
from pathlib import Path

import generate
from measuring import SHARED, bare_gutenberg, measured, print_stages, print_table, work

from sudocqual.sources.descriptions import cut

CHANGED = 100
TITLE = re.compile(rb'(/terms/title> ")')


def changed_books(dump, path):
    """A file of books from all over the dump, each with another title."""
    with dump.open("rb") as file:
        books = [one.triples for one in cut(file, 0, dump.stat().st_size) if TITLE.search(one.triples)]
    chosen = books[:: len(books) // CHANGED][:CHANGED]
    path.write_bytes(TITLE.sub(rb"\1Revised: ", b"".join(chosen)))
    return path


def change_titles(dump):
    text = dump.read_bytes()
    parts = TITLE.split(text)
    for place in range(2, len(parts), 2 * (len(parts) // 2 // CHANGED + 1)):
        parts[place] = b"Corrected: " + parts[place]
    dump.write_bytes(b"".join(parts))


def main(folder):
    dump, bare = bare_gutenberg(folder)
    gutenberg = work(store := folder / "gutenberg", dump)
    change_titles(dump)
    fresh = work(store, dump)
    night = work(store, changed_books(dump, folder / "night.nt"), update=True)
    catalogue = SHARED / "bench/arnetminer/catalogue.ttl.gz"
    splink = measured(SHARED / "bench/peers/fellegi_sunter.py", catalogue, folder / "splink")
    arnetminer = measured("-m", "sudocqual", "audit", catalogue, "--out", folder / "out")
    name = work(folder / "name", generate.write(folder / "name.ttl", generate.one_name(10_000, 500)))
    print_table(
        ("Gutenberg, from file to store", gutenberg, "a bare load", bare),
        (f"Then a file of {CHANGED} changed records", night, "the first load and audit", gutenberg),
        (f"Or a fresh dump with {CHANGED} changed", fresh, "the first load and audit", gutenberg),
        ("`arnetminer`, whole process", arnetminer, "Splink", splink),
        ("One name of 10,000 mentions and 500 authorities", name, "Gutenberg's bare load", bare),
    )
    print_stages({"Gutenberg": gutenberg, "Its changes": night, "Its fresh dump": fresh, "One name": name})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
