"""The desk error, planted in an ordinary catalogue: books given to another person of the same surname, heading and all.

It audits all of `tib-marc21` with the bundled model, and prints what became of the planted links and of the others.
"""

import lzma
import random
import tempfile
from collections import defaultdict
from pathlib import Path

import pymarc
from measuring import SHARED

from sudocqual import Catalogue
from sudocqual.cli import tune_collector

PLANTED = 300
MOST_VALIDATED = 0.07


def linked_fields(records):
    for record in records:
        for field in record.get_fields("100", "700"):
            if field.get("0") and "," in field.get("a", ""):
                yield record, field


def plant(records, rng):
    """Gives the number of each spoilt record, with the GND number of the person that it was given to."""
    fields, persons = list(linked_fields(records)), defaultdict(dict)
    for _, field in fields:
        persons[field["a"].partition(",")[0]][field["0"]] = field["a"]
    rng.shuffle(fields)
    planted = {}
    for record, field in fields:
        in_record = {other.get("0") for other in record.get_fields("100", "700")}
        others = sorted(
            person for person in persons[field["a"].partition(",")[0]].items() if person[0] not in in_record
        )
        if others and record["001"].data not in planted:
            field["0"], field["a"] = rng.choice(others)
            planted[record["001"].data] = field["0"].removeprefix("(DE-588)")
        if len(planted) == PLANTED:
            break
    return planted


def print_row(label, links):
    shares = (
        sum(link.status == "validated" for link in links),
        sum(link.status.is_flagged for link in links),
        sum(link.worth_a_look for link in links),
    )
    print(f"| {label} | {len(links):,} | {' | '.join(f'{count / len(links):.1%}' for count in shares)} |")


def main(folder):
    tune_collector()
    with lzma.open(SHARED / "catalogues" / "tib-marc21" / "records.mrc.xz") as file:
        records = list(pymarc.MARCReader(file))
    planted = plant(records, random.Random(0))
    (folder / "records.mrc").write_bytes(b"".join(record.as_marc() for record in records))
    del records
    (catalogue := Catalogue(folder / "store")).load(folder / "records.mrc")
    wrong, others = [], []
    for link in (link for link in catalogue.audit().links if link.linked_to):
        number, person = link.document.rpartition(":")[2], link.linked_to.rpartition("/")[2]
        (wrong if planted.get(number) == person else others).append(link)
    if len(wrong) != PLANTED:
        raise SystemExit(f"Only {len(wrong)} of the {PLANTED} planted links were found again.")
    print(f"At most {MOST_VALIDATED:.0%} of the planted links should be validated.\n")
    print(f"| Links | Number | Validated | Flagged | Worth a look |\n{'|---' * 5}|")
    print_row("Planted", wrong)
    print_row("The others", others)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
