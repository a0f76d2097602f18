"""Writes the bundled counts of surnames and forenames, from the openly licensed catalogues in ../shared."""

import lzma
import sys
import tarfile
import textwrap
from collections import defaultdict
from pathlib import Path

import pymarc
import pyoxigraph as ox

from sudocqual.agents.guesses import is_body, is_nobody
from sudocqual.agents.persons.commonness import count_names

ROOT = Path(__file__).parents[1]
CATALOGUES = ROOT.parent / "shared" / "catalogues"
TABLE = ROOT / "sudocqual" / "text" / "wordlists" / "name-counts.txt"
LEAST_BEARERS = 3
HEADER = f"""\
# How many distinct personal names have each surname and each first forename. `make names` writes this file.
# A line gives the kind, the count, and the names that have this count. Those under {LEAST_BEARERS} are left out.
# Counted in the catalogues of TIB, the Leibniz Information Centre for Science and Technology (CC BY-SA 4.0),
# of Project Gutenberg (CC0), and of RISM, the Répertoire International des Sources Musicales (CC BY 3.0).
"""


def names_in_marc(records):
    for record in filter(None, records):
        for field in record.get_fields("100", "700"):
            yield from field.get_subfields("a")


def names_in_tib():
    with lzma.open(CATALOGUES / "tib-marc21" / "records.mrc.xz") as file:
        yield from names_in_marc(pymarc.MARCReader(file))


def names_in_rism():
    with tarfile.open(CATALOGUES / "rism-marc21" / "prints.tar.gz") as archive:
        for member in archive:
            if member.name.endswith(".xml") and not Path(member.name).name.startswith("."):
                yield from names_in_marc(pymarc.parse_xml_to_array(archive.extractfile(member)))


def names_in_gutenberg():
    with lzma.open(CATALOGUES / "gutenberg" / "gutenberg-2025-08.nt.xz") as file:
        for quad in ox.parse(file, ox.RdfFormat.N_TRIPLES, lenient=True):
            if quad.predicate.value == "http://www.gutenberg.org/2009/pgterms/name":
                yield quad.object.value


def main():
    if not CATALOGUES.exists():
        sys.exit(f"This needs the catalogues in {CATALOGUES}.")
    names = {*names_in_tib(), *names_in_rism(), *names_in_gutenberg()}
    counts = count_names(name for name in names if not is_body(name) and not is_nobody(name))
    by_count = defaultdict(list)
    for (kind, key), bearers in counts.items():
        if bearers >= LEAST_BEARERS and key:
            by_count[kind, bearers].append(key)
    lines = []
    for kind, bearers in sorted(by_count, key=lambda row: (row[0], -row[1])):
        for keys in textwrap.wrap(" ".join(sorted(by_count[kind, bearers])), 100):
            lines.append(f"{kind} {bearers} {keys}\n")
    TABLE.write_text(HEADER + "".join(lines), encoding="utf-8")
    print(f"Wrote {TABLE.name}, from {len(names):,} names.")


if __name__ == "__main__":
    main()
