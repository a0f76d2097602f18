"""Which of the bearers of a name in a large file are worth weighing. The others only show how common the name is."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from sudocqual.agents.grades import Grade
from sudocqual.agents.types import Naming
from sudocqual.authorities.headings import Life, life_of
from sudocqual.authorities.indexed_file import IndexedFile
from sudocqual.records.resources import Resource
from sudocqual.text.dates import parse_issued
from sudocqual.text.words import subject_words
from sudocqual.text.years import span

FEW = 5
"""So many bearers are taken whatever is known of them."""
_FOR_EACH_MENTION = 2
"""So many more are taken for each mention, if its document or its dates point to them."""


class Clues(NamedTuple):
    """What one mention offers, besides its name."""

    words: frozenset[str]
    latest_year: float
    life: Life


def clues_of(mention: Resource, document: Resource) -> Clues:
    texts = document.values("dcterms:title") + document.values("dcterms:subject") + mention.values("sq:affiliation")
    issued = span(map(parse_issued, document.values("dcterms:issued")))
    return Clues(words_in(texts), issued.high if issued else float("inf"), life_of(mention))


def words_in(texts: Sequence[str]) -> frozenset[str]:
    return frozenset(key for text in texts for key, _ in subject_words(text))


class Shortlist(NamedTuple):
    taken: list[str]
    left: int
    """How many others have the very same name."""


def shortlist(
    file: IndexedFile,
    names: Sequence[str],
    naming: Naming,
    clues: Callable[[], Collection[Clues]],
    most: int = FEW,
) -> Shortlist:
    """`clues` is called only if the name has more than `most` bearers."""
    grades = _worth_weighing(file, file.bearers(names, naming), names, naming)
    if len(grades) <= most:
        return Shortlist(sorted(grades), 0)
    taken = _likeliest(grades, file.outlines(grades), clues(), most)
    return Shortlist(taken, sum(grade == Grade.SAME for iri, grade in grades.items() if iri not in taken))


def _worth_weighing(
    file: IndexedFile, grades: dict[str, Grade], names: Sequence[str], naming: Naming
) -> dict[str, Grade]:
    """Where some have the very name, the others must have a heading that may be a form of it.

    Or John Smith would draw every James and Jane who has the variant "Smith, J.".
    """
    if Grade.SAME not in grades.values():
        return grades
    headings = file.headings(iri for iri, grade in grades.items() if grade < Grade.SAME)
    may_be = cache(lambda heading: any((naming.compare(name, heading) or 0) >= Grade.CLOSE for name in names))
    return {iri: grade for iri, grade in grades.items() if iri not in headings or may_be(headings[iri])}


def _likeliest(
    grades: Mapping[str, Grade], records: Mapping[str, Resource], clues: Collection[Clues], most: int
) -> list[str]:
    notes = ("sq:source", "dcterms:description", "sq:affiliation")
    words = {iri: words_in([text for name in notes for text in record.values(name)]) for iri, record in records.items()}
    lives = {iri: life_of(record) for iri, record in records.items()}
    best, pointed_to = dict.fromkeys(records, -1), set()
    for clue in clues:
        scores = {iri: _score(clue, words[iri], lives[iri]) for iri in records}
        ranked = sorted((iri for iri in records if scores[iri] > 1), key=lambda iri: (-scores[iri], iri))
        pointed_to.update(ranked[:_FOR_EACH_MENTION])
        best = {iri: max(score, scores[iri]) for iri, score in best.items()}
    ranked = sorted(records, key=lambda iri: (best[iri] < 0, -grades[iri], -best[iri], not words[iri], iri))
    return sorted(pointed_to.union(ranked[:most]))


def _score(clue: Clues, words: frozenset[str], life: Life) -> int:
    """One for each word in common, and three for the same dates. It is negative if the dates rule the person out."""
    if not clue.life.agrees(life) or (life.birth and life.birth.low > clue.latest_year):
        return -1
    return len(clue.words & words) + 3 * clue.life.overlaps(life)
