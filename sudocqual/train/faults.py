"""Corrected blocks linked again with faults put in at random, so that a model sees many more than were corrected.

Real faults come in groups: one authority gathers whole persons. A model that saw only scattered faults would
believe the majority.
"""

from dataclasses import dataclass

import numpy as np

from sudocqual.agents.grades import Grade
from sudocqual.evidence.arrays import Bools, Floats, Ints, max_by, rank_by, sum_by
from sudocqual.evidence.candidates import Candidates
from sudocqual.evidence.items import Items
from sudocqual.train.examples import NO_AUTHORITY, UNKNOWN, Labels

# Where there are several rates, each name draws one.
_LINKS_MOVED = (0, 0.02, 0.06, 0.06, 0.1)
_LINKS_REMOVED = (0, 0.1, 0.1, 0.25)
_NOTES_REMOVED = (0, 0, 0.3)
_SOURCES_NOT_HELD = (0, 0, 0.4)
_AUTHORITIES_REMOVED = 0.08
_MOST_DOCUMENTS_IF_REMOVED = 30
_FILED_UNDER_A_NAMESAKE = 0.3
_NAMES_WITH_A_MAGNET = 0.2
_PERSONS_DRAWN = 0.4
_DOCUMENTS_DRAWN = (0.4, 0.7, 0.85, 1)
_NAMES_OF_A_CLASSIC = 0.08
_LEAST_DOCUMENTS_OF_A_CLASSIC = 15
_PERSONS_BESIDE_A_CLASSIC = (0, 0, 0.1)
_AUTHORITIES_WITH_NO_DOCUMENT = (0, 0, 0.4)
_AUTHORITIES_DOUBLED = 0.06
_LEAST_DOCUMENTS_IF_DOUBLED = 4


@dataclass(frozen=True)
class Linking:
    candidates: Candidates
    owner: Ints
    """The person of each authority."""
    person: Ints
    """The person of each mention."""


def with_faults(items: Items, labels: Labels, real: Candidates, random: np.random.Generator) -> Linking:
    maker = _FaultMaker(items, labels, real, random)
    maker.spoil_notes()
    maker.file_under_namesakes()
    maker.draw_to_magnets()
    maker.scatter()
    return maker.with_more_records()


class _FaultMaker:
    """It starts from the right links, less some authorities. A mention that was not corrected keeps its link."""

    def __init__(self, items: Items, labels: Labels, real: Candidates, random: np.random.Generator) -> None:
        self.items, self.real, self.random = items, real, random
        self.person, self.owner = labels.person, labels.owner
        self.size, self.width = len(real.linked), len(real.note)
        self.persons = max(self.person.max(), self.owner.max()) + 1
        is_classic, in_classic = self._make_classics()
        self.documents = sum_by(self.person, None, self.persons)[self.owner]
        """How many documents each authority's person has."""
        self.removed = (random.random(self.persons) < _AUTHORITIES_REMOVED)[self.owner]
        self.removed &= self.documents <= _MOST_DOCUMENTS_IF_REMOVED
        self.removed = (self.removed | in_classic) & ~is_classic
        rows = ~self.removed[real.authority]
        self.mention, self.authority, self.note = real.mention[rows], real.authority[rows], real.note
        self.facts = {name: values[rows] for name, values in real.facts.items()}
        self._date_classics(is_classic)
        is_right, grade = self.owner[self.authority] == self.person[self.mention], self.facts["name"]
        self.is_namesake = ~is_right & (
            grade >= np.maximum(max_by(self.mention, grade, self.size)[self.mention], Grade.CLOSE)
        )
        self.linked = self._choose(
            is_right, (self.authority == real.linked[self.mention]) + random.random(self.width)[self.authority]
        )

    def _make_classics(self) -> tuple[Bools, Bools]:
        """Under some names, nearly all persons become one, who died long ago. Gives the authorities that are now
        such a person's, and those that have gone into one.

        The editions of a classic have little in common, and corrected links seldom show one.
        """
        items, block = self.items, self.items.block_of_authority
        is_large = sum_by(items.block_of_mention, None, items.blocks) >= _LEAST_DOCUMENTS_OF_A_CLASSIC
        chosen = is_large & (self.random.random(items.blocks) < _NAMES_OF_A_CLASSIC)
        is_classic = chosen[block] & (rank_by(block, sum_by(self.person, None, self.persons)[self.owner]) == 0)
        classic = np.zeros(items.blocks, np.intp)
        classic[block[is_classic]] = self.owner[is_classic]
        rate = self.random.choice(_PERSONS_BESIDE_A_CLASSIC, items.blocks)
        luck = self.random.random(self.persons)
        in_classic = chosen[block] & (luck[self.owner] >= rate[block])
        home = items.block_of_mention
        merged = (classic[home] > 0) & (luck[self.person] >= rate[home])
        self.person = np.where(merged, classic[home], self.person)
        return is_classic, in_classic

    def _date_classics(self, is_classic: Bools) -> None:
        facts, rows = self.facts, is_classic[self.authority]
        years = 10 ** self.random.uniform(1.5, 3.4, self.width)[self.authority]
        facts["years after death"] = np.where(rows, years, facts["years after death"])
        facts["age"] = np.where(rows, np.nan, facts["age"])
        facts["too early"] = facts["too early"] & ~rows
        facts["name"] = np.where(rows, Grade.SAME, facts["name"])

    def _choose(self, among: Bools, preference: Floats) -> Ints:
        """For each mention, the most preferred authority among these rows, or -1."""
        best = max_by(self.mention[among], preference[among], self.size, -np.inf)
        chosen, is_best = np.full(self.size, -1), among & (preference == best[self.mention])
        chosen[self.mention[is_best]] = self.authority[is_best]
        return chosen

    def _happens(self, rates: tuple[float, ...], blocks: Ints) -> Bools:
        """Draws one of the rates for each name, then at that rate for each thing. `blocks` has each thing's name."""
        return self.random.random(len(blocks)) < self.random.choice(rates, self.items.blocks)[blocks]

    def _to_persons(self, rate: float) -> Bools:
        """Draws persons at this rate, and marks all their mentions."""
        drawn: Bools = self.random.random(self.persons)[self.person] < rate
        return drawn

    def spoil_notes(self) -> None:
        """Some records have no source note, and some cite a document that the catalogue does not hold."""
        blocks, facts = self.items.block_of_authority, self.facts
        removed = self._happens(_NOTES_REMOVED, blocks)
        not_held = (self._happens(_SOURCES_NOT_HELD, blocks) & (self.documents > 1))[self.authority] & facts["cited"]
        facts["note"] = np.where(removed[self.authority], np.nan, np.where(not_held, 0, facts["note"]))
        facts["years from note"] = np.where(removed[self.authority], np.nan, facts["years from note"])
        facts["cited"] = facts["cited"] & ~removed[self.authority] & ~not_held
        self.note = np.where(removed, -1, self.note)

    def file_under_namesakes(self) -> None:
        """A person with no authority is linked whole to another's."""
        filed = (self.linked < 0) & (self.person > NO_AUTHORITY) & self._to_persons(_FILED_UNDER_A_NAMESAKE)
        choice = (
            self.random.random(self.width)[self.authority] + self.random.random(self.persons)[self.person[self.mention]]
        )
        self.linked = np.where(filed, self._choose(self.is_namesake, choice % 1), self.linked)

    def draw_to_magnets(self) -> None:
        """One authority, more often a prolific person's, takes most documents of some namesakes."""
        appeal = self.random.random(self.width) ** (1 / np.sqrt(1 + self.documents))
        magnet = self._choose(self.facts["name"] >= Grade.CLOSE, appeal[self.authority] + self.facts["name"])
        drawn = (self.random.random(self.items.blocks) < _NAMES_WITH_A_MAGNET)[self.items.block_of_mention]
        drawn &= self._to_persons(_PERSONS_DRAWN) | (self.linked < 0)
        drawn &= self.random.random(self.size) < self.random.choice(_DOCUMENTS_DRAWN, self.persons)[self.person]
        self.linked = np.where(drawn & (magnet >= 0), magnet, self.linked)

    def scatter(self) -> None:
        """Some single links are moved to a namesake, and some are removed."""
        blocks = self.items.block_of_mention
        namesake = self._choose(self.is_namesake, self.random.random(len(self.mention)))
        moved = self._happens(_LINKS_MOVED, blocks) & (namesake >= 0) & (self.linked >= 0)
        self.linked = np.where(moved, namesake, self.linked)
        self.linked = np.where(self._happens(_LINKS_REMOVED, blocks), -1, self.linked)
        kept = np.where(self.removed[self.real.linked], -1, self.real.linked)
        self.linked = np.where(self.person == UNKNOWN, kept, self.linked)

    def with_more_records(self) -> Linking:
        """Some persons get a second record, which takes part of their links. Some names get one of nobody's."""
        mention, authority, facts, random = self.mention, self.authority, self.facts, self.random
        has_enough = self.documents >= _LEAST_DOCUMENTS_IF_DOUBLED
        is_doubled = has_enough & (random.random(self.width) < _AUTHORITIES_DOUBLED)
        is_idle = ~is_doubled & self._happens(_AUTHORITIES_WITH_NO_DOCUMENT, self.items.block_of_authority)
        copied = np.flatnonzero((is_doubled | is_idle) & ~self.removed)
        copy = np.full(self.width + 1, -1)
        copy[copied] = self.width + np.arange(len(copied))
        taken = random.uniform(0.2, 0.6, self.width) * is_doubled
        moved = (copy[self.linked] >= 0) & (random.random(self.size) < taken[self.linked])
        moved[mention[facts["cited"]]] = False
        again = np.flatnonzero(copy[authority] >= 0)
        copies = {name: values[again] for name, values in facts.items()} | {"cited": np.zeros(len(again), bool)}
        for name in ("note", "years from note", "days between records"):
            copies[name] = np.full(len(again), np.nan)
        candidates = Candidates(
            np.concatenate([mention, mention[again]]),
            np.concatenate([authority, copy[authority[again]]]),
            {name: np.concatenate([facts[name], copies[name]]) for name in facts},
            np.where(moved, copy[self.linked], self.linked),
            np.concatenate([self.note, np.full(len(copied), -1)]),
        )
        owners = np.where(is_doubled[copied], self.owner[copied], self.persons)
        return Linking(candidates, np.concatenate([self.owner, owners]), self.person)
