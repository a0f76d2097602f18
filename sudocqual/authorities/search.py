"""Searching an index for the names of a catalogue, a batch at a time, so that workers can share the work."""

from collections.abc import Collection, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from sudocqual.agents.types import NAMINGS
from sudocqual.authorities.indexed_file import IndexedFile
from sudocqual.authorities.likeliest import FEW, Clues, Shortlist, citing, shortlist

_BESIDE_A_LINK = 3
"""A name that is linked needs fewer rivals than one that is looking for its record."""


class Wanted(NamedTuple):
    """One name of the catalogue, with what its mentions say."""

    naming: str
    forms: Sequence[str]
    links: Collection[str]
    """The links that lead to none of the catalogue's own records."""
    own_candidates: int
    is_looking: bool
    """Some mention has neither a link nor a candidate."""
    clues: Collection[Clues]


def search(job: tuple[Path, Sequence[Wanted]]) -> list[tuple[str, Shortlist]]:
    """Searches the index in a folder, in any process. It gives each name with the records that it needs."""
    folder, names = job
    with closing(IndexedFile(folder)) as file:
        return [(wanted.forms[0], _needed(file, wanted)) for wanted in names]


def _needed(file: IndexedFile, wanted: Wanted) -> Shortlist:
    naming, forms, clues = NAMINGS[wanted.naming], wanted.forms, wanted.clues
    cited = [iri for link in wanted.links for iri in cited_by(file, link)]
    if naming.is_nobody(forms[0]):
        return Shortlist(cited, 0)
    if not cited and not wanted.is_looking:
        return shortlist(file, forms, naming, (), own_candidates=max(1, wanted.own_candidates))
    most = FEW if wanted.is_looking else _BESIDE_A_LINK
    taken, left = citing(file, forms, naming, clues) or shortlist(file, forms, naming, clues, most)
    return Shortlist(cited + taken, left)


def cited_by(file: IndexedFile, id: str) -> list[str]:
    """An id that several records give leads to none."""
    holders = file.identified(id)
    return holders if len(holders) == 1 else []
