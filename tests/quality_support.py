"""An invented catalogue whose wrong links are known, and a reviewer who fills in sample.csv."""

import csv
import random

from support import EX, authority, book, write

from sudocqual import Catalogue

SURNAMES = ["Valdrenne", "Thackwold", "Brennicke", "Quorrin", "Ozanvel", "Sorvane", "Mirecourt", "Halvorsk"]
WORDS = [
    "marsh",
    "tide",
    "lichen",
    "harbour",
    "mill",
    "orchard",
    "glacier",
    "loom",
    "bridge",
    "quarry",
    "heron",
    "salt",
    "chapel",
    "rail",
    "comet",
    "fern",
]
BOOKS = 10
WRONG = {f"{EX}b{person}-{number}" for person in range(len(SURNAMES)) for number in (0, 1)[: 1 + person % 2]}
"""Each first book is from before its author's birth. Nothing gives the wrong second books away."""


def books():
    """The arguments of each, by its key."""
    rng, by_key = random.Random(0), {}
    for person, surname in enumerate(SURNAMES):
        for number in range(BOOKS):
            title = " ".join(rng.sample(WORDS, 4)).capitalize()
            year = 1900 if number == 0 else 1980 + number
            others = [f"Colleague{'abcdefgh'[person]}, Ada"] if number > 4 else []
            facts = {"name": f"{surname}, Odile", "link": f"a{person}", "title": title, "issued": year}
            by_key[f"b{person}-{number}"] = facts | {"others": others}
    return by_key


def source(folder, by_key=None):
    cited = books()
    people = [
        authority(f"a{person}", f"{surname}, Odile", birth=1950, source=cited[f"b{person}-9"]["title"])
        for person, surname in enumerate(SURNAMES)
    ]
    return write(folder / "catalogue.ttl", *people, *(book(key, **facts) for key, facts in (by_key or cited).items()))


def audited(folder, store=None):
    (catalogue := Catalogue(store)).load(source(folder))
    catalogue.audit(workers=1)
    return catalogue


def sheet(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def truth(mention):
    return "wrong" if mention in WRONG else "right"


def fill(path, answer=truth):
    rows = [row | {"decision": answer(row["mention"])} for row in sheet(path)]
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path
