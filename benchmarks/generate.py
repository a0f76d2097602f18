"""An invented catalogue of any size, the same for the same seed: generate.py MENTIONS FILE [SEED].

Links to a person follow the skew of Sudoc, where 972 of 1,520,285 persons have 250 or more, and 113 over 1,000.
Surnames and forenames follow Zipf's law, so that namesakes become commoner as the catalogue grows.
"""

import random
import sys
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path

PROLOGUE = """# An INVENTED catalogue: none of these people or books exists.
@prefix sq: <https://w3id.org/sudocqual#> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix marcrel: <http://id.loc.gov/vocabulary/relators/> .
@prefix : <https://example.org/> .
"""
_SYLLABLES = [a + b + c for a in "bdfglmnprstv" for b in ("a", "e", "i", "o", "ou") for c in ("", "l", "n", "r", "s")]
_SHAPE, _SCALE = 1.55, 2.2


@cache
def word(kind, rank):
    rng = random.Random(f"{kind} {rank}")
    return "".join(rng.choices(_SYLLABLES, k=rng.choice((2, 3, 3))))


@cache
def _weights(size, flatness):
    return list(accumulate(1 / (rank + flatness) for rank in range(size)))


def zipf(rng, kind, size, flatness):
    return word(kind, rng.choices(range(size), cum_weights=_weights(size, flatness))[0])


def links_of_one(rng):
    return 1 + int(_SCALE * (rng.paretovariate(_SHAPE) - 1))


@dataclass(slots=True)
class Person:
    number: int
    name: str
    born: int
    field: int
    documents: int


def persons(rng, mentions):
    found, left = [], mentions
    while left:
        name = f"{zipf(rng, 'surname', 300_000, 25).title()}, {zipf(rng, 'forename', 3_000, 6).title()}"
        left -= (documents := min(links_of_one(rng), left, 5_000))
        found.append(
            Person(len(found), name, 1990 - int(rng.expovariate(1 / 50)) % 400, rng.randrange(1000), documents)
        )
    return found


def title_of(rng, person):
    own = [word(f"field {person.field}", person.number % 7 * 5 + rng.randrange(12)) for _ in range(2)]
    return " ".join([*own, *(zipf(rng, "word", 50_000, 10) for _ in range(rng.randint(1, 4)))]).capitalize()


def records(rng, people, team=0.35):
    """A person's authority, then the documents. Co-authors are neighbours in the list, and work in one field."""
    namesakes, number, met = defaultdict(list), 0, set()
    for person in people:
        namesakes[person.name].append(person.number)
    for person in people:
        first = title_of(rng, person)
        facts = f' ; sq:birth "{person.born}"' * (rng.random() < 0.5) + f' ; sq:source "{first}"' * (rng.random() < 0.7)
        yield f':a{person.number} a sq:Authority ; sq:name "{person.name}"{facts} .\n'
        partners = [other for other in people[person.number + 1 : person.number + 4] if other.name != person.name]
        for title in (first, *(title_of(rng, person) for _ in range(person.documents - 1)))[: person.documents]:
            named = [person, *(other for other in partners if other.documents and rng.random() < team)]
            for other in named[1:]:
                if other.number not in met:
                    met.add(other.number)
                    other.born, other.field = person.born + rng.randint(-8, 8), person.field
                other.documents -= 1
            number += 1
            yield document(rng, number, title, named, namesakes)


def document(rng, number, title, named, namesakes):
    person = named[0]
    year = max(one.born for one in named) + rng.randint(22, 35)
    text = f':d{number} dcterms:title "{title}" ; dcterms:issued "{year}" ; sq:dewey "{person.field:03}" ;'
    text += f' dcterms:publisher "{word("publisher", person.field * 3 + rng.randrange(5)).title()}" .\n'
    for place, one in enumerate(named):
        luck = rng.random()
        name = f"{one.name[: one.name.index(', ') + 3]}." if rng.random() < 0.05 else one.name
        link = f" ; sq:linkedTo :a{rng.choice(namesakes[one.name]) if luck < 0.1 else one.number}" * (luck < 0.85)
        text += f':m{number}-{place} sq:document :d{number} ; sq:name "{name}"{link} .\n'
    return text


def catalogue(mentions, seed=0):
    rng = random.Random(seed)
    return records(rng, persons(rng, mentions))


def one_name(mentions, authorities, seed=0):
    """Every mention and authority bears one name."""
    rng = random.Random(seed)
    people = [
        Person(n, "Valdrenne, Odile", rng.randint(1900, 1990), rng.randrange(1000), 1) for n in range(authorities)
    ]
    for person in rng.choices(people, [links_of_one(rng) for _ in people], k=mentions - authorities):
        person.documents += 1
    return records(rng, people)


def collaboration(authors, papers=5, seed=0):
    """A few papers, each by the whole of one large team."""
    rng = random.Random(seed)
    team = [
        Person(n, f"{word('surname', n).title()}, {zipf(rng, 'forename', 3_000, 6).title()}", 1960, 530, papers)
        for n in range(authors)
    ]
    yield from (f':a{one.number} a sq:Authority ; sq:name "{one.name}" .\n' for one in team)
    namesakes = {one.name: [one.number] for one in team}
    yield from (document(rng, number, title_of(rng, team[0]), team, namesakes) for number in range(papers))


def write(path, texts):
    with Path(path).open("w", encoding="utf-8") as file:
        file.write(PROLOGUE)
        file.writelines(texts)
    return path


if __name__ == "__main__":
    write(sys.argv[2], catalogue(int(sys.argv[1]), int(sys.argv[3]) if sys.argv[3:] else 0))
