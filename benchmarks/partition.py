"""The local semantics on invented mentions of one name, with 6 criteria: partition.py [SIZE…]."""

import math
import random
import sys
import tempfile
import time
from pathlib import Path

from sudocqual import Catalogue
from sudocqual.blocks.attributes import read_references
from sudocqual.blocks.rarity import Marker, frequencies_of
from sudocqual.expertise.loading import load_expertise
from sudocqual.partition.graphs import criteria_graphs
from sudocqual.partition.semantics import best_local
from sudocqual.rules.ruleset import ALWAYS

RULES = """
compare allNames:      same ++, close +, distant -, different --.
compare title:         same ++, close +.
compare coContributor: several ++, same +.
compare sharedDomain:  half ++, some +, none -.
compare yearsApart:    sixty -, hundred --.
compare language:      same +, different -.
"""
"""Like names join all the mentions in one incoherent part, which is the worst case."""


def table(size, rng):
    def word():
        return "".join(rng.choice("bcdfglmnprstv") + rng.choice("aeiou") for _ in range(4))

    persons = [
        (rng.choice(["Odile", "O.", "Odile M.", "Oscar"]), rng.randrange(1850, 2000), [word() for _ in range(30)])
        for _ in range(size // 12)
    ]
    yield "document,name,title,year,dewey,language"
    for number in range(size):
        forename, start, own = rng.choices(persons, [1 / rank for rank in range(1, len(persons) + 1)])[0]
        title = rng.choice([own[:4], [*own[:4], "du sel"], *(rng.sample(own, 4) for _ in range(8))])
        names = "; ".join([f"Valdrenne, {forename}", *(f"{name}, Ansel" for name in rng.sample(own[:12], 2))])
        classes = "|".join(f"{start % 9 + 1}{rng.randrange(4)}0" for _ in range(rng.randint(1, 3)))
        year, language = start + rng.randrange(30), rng.choice(["fre", "fre", "eng"])
        yield f'{number},"{names}",{" ".join(title)},{year},{classes},{language}'


def measure(size, folder):
    (folder / "a.csv").write_text("\n".join(table(size, random.Random(1))), encoding="utf-8")
    (folder / "a.rules").write_text(RULES, encoding="utf-8")
    expertise, catalogue = load_expertise(folder / "a.rules", "partition"), Catalogue()
    catalogue.load(folder / "a.csv")
    with catalogue._store.read() as snapshot:
        everyone = read_references(snapshot.rdf, expertise.attributes.values())[0]
    mark = Marker(frequencies_of(everyone)).mention
    mentions = [mark(mention) for mention in everyone if mention.name.startswith("Valdrenne")]
    start = time.perf_counter()
    graphs = criteria_graphs(mentions, expertise.rules)
    compared = time.perf_counter()
    parts = best_local(graphs)
    end = time.perf_counter()
    sets = math.prod(len({*graph[graph > 0].tolist(), ALWAYS}) for graph in graphs.values())
    return len(mentions), sets, sum(len(part.best) for part in parts), compared - start, end - compared


def main(sizes):
    print("| Mentions | Sets of closeness values | Best values | Criteria (s) | Semantics (s) | Times the first row |")
    print("|---" * 6 + "|")
    first = None
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            mentions, sets, best, criteria, semantics = measure(size, Path(folder))
        first = first or criteria + semantics
        growth = (criteria + semantics) / first
        print(f"| {mentions:,} | {sets} | {best} | {criteria:.2f} | {semantics:.2f} | {growth:.0f} |")


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [349, 700, 1750, 3500])
