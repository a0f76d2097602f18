"""An invented catalogue that is large enough to learn careers from."""

import random

from support import authority, book

KINDRED_FIELDS = {
    "finance": ("banking", "tariffs", "currency"),
    "cookery": ("pickling", "baking", "brewing"),
    "geology": ("glaciers", "volcanoes", "fossils"),
    "music": ("organs", "madrigals", "operetta"),
    "sailing": ("rigging", "charts", "regattas"),
    "law": ("leases", "probate", "torts"),
}
"""Each invented author keeps to the subjects of one of these."""


def made_up_word(rng):
    return "".join(rng.choice("bcdfglmnprstv") + rng.choice("aeiou") for _ in range(4))


def _vocabularies():
    rng = random.Random(0)
    return {subject: [made_up_word(rng) for _ in range(8)] for own in KINDRED_FIELDS.values() for subject in own}


VOCABULARY = _vocabularies()


def book_on(subject, key, name, link, rng, **facts):
    title = " ".join(rng.sample(VOCABULARY[subject], 3)).capitalize()
    return book(key, name, link, title=title, subject=subject.capitalize(), **{"issued": 1990, **facts})


def careers(persons=120, seed=1):
    """Authors with rare names, and four books each."""
    rng, parts = random.Random(seed), []
    for number in range(persons):
        name, subjects = f"{made_up_word(rng).title()}, Odalric", list(KINDRED_FIELDS.values())[number % 6]
        parts.append(authority(f"author{number}", name))
        parts += [book_on(rng.choice(subjects), f"filler{number}x{n}", name, f"author{number}", rng) for n in range(4)]
    return parts


def common_names(strangers, persons=60, seed=2):
    """Authors with common names, and four books each. The first `strangers` records also hold a stranger's book."""
    rng, parts, fields = random.Random(seed), [], list(KINDRED_FIELDS.values())
    surnames = ("Smith", "Brown", "Jones", "Wilson", "Martin", "Miller", "Taylor", "Johnson", "Williams", "Moore")
    for number in range(persons):
        name = f"{surnames[number % 10]}, {('John', 'William', 'James', 'Robert', 'David', 'Thomas')[number // 10]}"
        parts.append(authority(f"common{number}", name))
        for n in range(4):
            parts.append(book_on(rng.choice(fields[number % 6]), f"own{number}x{n}", name, f"common{number}", rng))
        if number < strangers:
            parts.append(book_on(fields[(number + 3) % 6][0], f"stranger{number}", name, f"common{number}", rng))
    return parts
