import csv
from pathlib import Path


def cases(name):
    with (Path(__file__).parent / "cases" / name).open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))
