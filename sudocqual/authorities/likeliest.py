"""Which of the bearers of a name in a large file are worth weighing. The others only show how common the name is."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from sudocqual.agents.grades import Grade
from sudocqual.agents.types import Naming
from sudocqual.authorities.headings import Life, life_of
from sudocqual.authorities.indexed_file import IndexedFile
from sudocqual.records.resources import Resource
from sudocqual.text.citations import parse_source_note, parse_title
from sudocqual.text.dates import parse_issued
from sudocqual.text.words import subject_words
from sudocqual.text.years import span

FEW = 5
"""So many bearers are taken whatever is known of them."""
_FOR_EACH_MENTION = 2
"""So many more are taken for each mention, if its document or its dates point to them."""
_MOST_CITED = 20
"""A name with more documents than this will not find them all cited."""


class Clues(NamedTuple):
    """What one mention offers, besides its name."""

    words: frozenset[str]
    latest_year: float
    life: Life
    title: str = ""
    """The content words of its document's title proper."""


def clues_of(mention: Resource, document: Resource) -> Clues:
    titles = document.values("dcterms:title")
    texts = titles + document.values("dcterms:subject") + mention.values("sq:affiliation")
    issued = span(map(parse_issued, document.values("dcterms:issued")))
    title = parse_title(titles[0]).proper if titles else ""
    return Clues(words_in(texts), issued.high if issued else float("inf"), life_of(mention), title)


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
    clues: Collection[Clues],
    most: int = FEW,
    own_candidates: int = 0,
) -> Shortlist:
    """The `most` likeliest bearers, and a few more for each mention that points to others.

    Where the catalogue has candidates of its own, the same person's record in two files would only tie. So the
    file's bearers are then merely counted.
    """
    namesakes = file.namesakes(names, naming)
    if own_candidates:
        return Shortlist([], max(0, len(namesakes) - own_candidates))
    grades = file.bearers(names, naming, is_strict=bool(namesakes))
    taken = sorted(grades) if len(grades) <= most else _likeliest(grades, file.outlines(grades), clues, most)
    return Shortlist(taken, sum(grade == Grade.SAME for iri, grade in grades.items() if iri not in taken))


def citing(file: IndexedFile, names: Sequence[str], naming: Naming, clues: Collection[Clues]) -> Shortlist | None:
    """The namesakes whose records cite the mentions' documents. No other bearer could outweigh them.

    None unless every document is cited, by few records, and has a title that is more than one word.
    """
    if not 0 < len(clues) <= _MOST_CITED or any(" " not in clue.title for clue in clues):
        return None
    namesakes, taken = file.namesakes(names, naming), set[str]()
    records = file.outlines_with(namesakes, [clue.title.split() for clue in clues])
    for clue in clues:
        citers = [iri for iri, record in records.items() if _cites(record, clue)]
        if not 0 < len(citers) <= _FOR_EACH_MENTION:
            return None
        taken.update(citers)
    return Shortlist(sorted(taken), len(namesakes - taken))


def _cites(record: Resource, clue: Clues) -> bool:
    """Whether the record cites the document. It must also have any dates that the mention has."""
    life = life_of(record)
    if _is_ruled_out(clue, life) or (any(clue.life) and not clue.life.overlaps(life)):
        return False
    notes = map(parse_source_note, record.values("sq:source"))
    return any(title.proper == clue.title for note in notes for title in note.titles)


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
    """A point for each word in common, and three for the same dates. It is negative if dates rule the person out."""
    return -1 if _is_ruled_out(clue, life) else len(clue.words & words) + 3 * clue.life.overlaps(life)


def _is_ruled_out(clue: Clues, life: Life) -> bool:
    return not clue.life.agrees(life) or bool(life.birth and life.birth.low > clue.latest_year)
