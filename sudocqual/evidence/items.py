"""The mentions and source notes of several blocks, as arrays. Many small blocks cost little more than one."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.evidence.arrays import Floats, Ints, numbered
from sudocqual.evidence.terms import KIND, mention_terms, note_terms, vectors_of
from sudocqual.model import Authority, Block, Mention
from sudocqual.text.citations import cites_work
from sudocqual.text.roles import has_role
from sudocqual.text.years import middle


class Items:
    """The items are the mentions of all the blocks, and then the source notes of each authority that has some."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.mentions = [mention for block in blocks for mention in block.mentions]
        self.authorities = [authority for block in blocks for authority in block.authorities]
        self.block_of_mention = np.repeat(np.arange(len(blocks)), [len(block.mentions) for block in blocks])
        self.block_of_authority = np.repeat(np.arange(len(blocks)), [len(block.authorities) for block in blocks])
        self.blocks = len(blocks)
        noted = [number for number, record in enumerate(self.authorities) if "sourceNote" in record.attributes]
        self.noted = np.array(noted, np.intp)
        """The authority of each note."""
        notes = [self.authorities[number] for number in noted]
        self.terms = [*map(mention_terms, self.mentions), *map(note_terms, notes)]
        self.block = np.concatenate([self.block_of_mention, self.block_of_authority[self.noted]])
        self.vectors, self.lengths = vectors_of(self.terms, self.block)
        years = [middle(mention.attributes.get("publicationDate", ())) for mention in self.mentions]
        self.year = np.array([*years, *map(_year_of_notes, notes)], float)
        self.name, self.names = numbered([reference.name for reference in (*self.mentions, *notes)])
        self.team = np.array([len(terms[KIND["contributor"]]) for terms in self.terms], float)
        """The number of co-contributors."""
        self.side_role = np.array([*map(_has_side_role, self.mentions), *[False] * len(notes)], float)

        self.names_work = [any(map(cites_work, record.attributes.get("sourceNote", ()))) for record in self.authorities]
        self.commonness = np.array([mention.commonness for mention in self.mentions], float)
        careers = [mention.position.careers if mention.position else None for mention in self.mentions]
        self.careers_of_mention, self.careers = numbered(careers)

    @cached_property
    def field(self) -> Floats:
        """A row for each mention: its vector among the catalogue's fields, or zeros."""
        known = {row: mention.position.vector for row, mention in enumerate(self.mentions) if mention.position}
        if not known:
            return np.zeros((len(self.mentions), 1))
        vectors = list(known.values())
        table = np.zeros((len(self.mentions), len(vectors[0])))
        table[list(known)] = vectors
        return table

    @cached_property
    def language(self) -> Floats:
        """A row for each mention, and a column for each language."""
        cells = [
            (row, name) for row, mention in enumerate(self.mentions) for name in mention.attributes.get("language", ())
        ]
        columns, names = numbered([name for _, name in cells])
        table = np.zeros((len(self.mentions), len(names)))
        table[[row for row, _ in cells], columns] = 1
        return table

    def name_grades(self, first: Ints, second: Ints) -> Floats:
        """How well the names of each pair of items agree."""
        width = len(self.names)
        distinct, places = np.unique(self.name[first] * width + self.name[second], return_inverse=True)
        pairs = [divmod(code, width) for code in distinct.tolist()]
        grades = [Grade.SAME if a == b else compare_names(self.names[a], self.names[b]) for a, b in pairs]
        return np.array(grades, float)[places]


def _year_of_notes(authority: Authority) -> float:
    """The earliest year in the source notes. Later ones are mostly those in which a cataloguer consulted a source."""
    return min((year for note in authority.attributes["sourceNote"] for year in note.years), default=math.nan)


def _has_side_role(mention: Mention) -> bool:
    roles = mention.attributes.get("role", ())
    return bool(roles) and not has_role(roles, "intellectual")
