"""Chains of ties, from a document to what makes a record that person's. Documents do not vouch for themselves.

A chain starts at the record's source, at a document with the person's dates or id, or at one that a reviewer has
confirmed. Where the record names no work to start from, it starts in the record's main group.

In this file a row is a mention with one of its shortlisted authorities.
"""

from dataclasses import dataclass

import numpy as np

from sudocqual.evidence.arrays import (
    Bools,
    Floats,
    Ints,
    best_other,
    components,
    look_up,
    max_by,
    ranges,
    rank_by,
    ratio,
    sum_by,
    sum_table,
)
from sudocqual.evidence.pairs import Scored
from sudocqual.evidence.tables import Tables
from sudocqual.evidence.ties import strength_needed
from sudocqual.settings import Settings

STARTS = ("cited", "confirmed", "heading", "source", "mainGroup")
"""Why a chain starts at a row, the best first."""
NO_CHAIN = -1
_CLASSIC_AFTER = 100
"""A person is a classic whose documents still come out so many years after his or her death."""
_HELD_FIRST = 1e6
"""Added to a strength, so that a reason quotes one of the record's own documents where it can."""


@dataclass(frozen=True)
class Parts:
    """A record's documents, in the sets that ties join. Each array has a value for each row."""

    label: Ints
    size: Floats
    """How many of the record's documents are in the row's part."""
    largest_other: Floats
    """How many are in the record's largest other part."""

    @property
    def is_main(self) -> Bools:
        return self.size > self.largest_other

    @property
    def lead(self) -> Floats:
        """Over a half for the main part, and under it for a lesser one."""
        return ratio(self.size, self.size + self.largest_other)


class RecordTies:
    """The ties that a chain to each authority may use, as pairs of rows."""

    def __init__(self, tables: Tables, rows: Ints, ties: Scored, settings: Settings) -> None:
        candidates = tables.candidates
        self.tables, self.facts = tables, {name: values[rows] for name, values in candidates.facts.items()}
        self.mention, self.authority = candidates.mention[rows], candidates.authority[rows]
        self.is_held: Bools = (tables.counted[self.mention] == self.authority) | self.facts["cited"]
        """The record has the document: by a link that its dates allow, or as its source."""
        after_death = max_by(self.authority[self.is_held], self.facts["years after death"][self.is_held], tables.width)
        self.is_classic: Bools = after_death[self.authority] > _CLASSIC_AFTER
        self._row = sum_table(self.mention, self.authority, np.arange(len(rows)) + 1, tables.shape)
        self.between = self._between_rows(ties.only(ties.second < tables.size).both_ways())
        """The ties from each row to those that it may lean on."""
        self.to_source = self._to_source(ties.only(ties.second >= tables.size))
        """For each row, the strength of its tie to the authority's source notes."""
        self.firm_parts = self.parts(self.between.only(self.between.score >= settings.firm_tie))

    def _between_rows(self, ties: Scored) -> Scored:
        """Turns ties between mentions into ties between their rows for one authority.

        A document that the record does not have is leant on only within its own group.
        """
        table, group = self._row, self.tables.whole.group
        places, tie = ranges(table.indptr[ties.first], np.diff(table.indptr)[ties.first])
        first = table.data[places].astype(np.intp) - 1
        second = look_up(table, ties.second[tie], table.indices[places]).astype(np.intp) - 1
        between = Scored(first, second, ties.score[tie]).only(second >= 0)
        in_one_group = group[self.mention[between.first]] == group[self.mention[between.second]]
        return between.only(self.is_held[between.second] | in_one_group)

    def _to_source(self, ties: Scored) -> Floats:
        authority = self.tables.items.noted[ties.second - self.tables.size]
        strength = look_up(
            sum_table(ties.first, authority, ties.score, self.tables.shape), self.mention, self.authority
        )
        return np.where(np.nan_to_num(self.facts["note"]) > 0, strength, 0)

    def parts(self, ties: Scored) -> Parts:
        """The parts that these ties join. Only ties that go both ways count, so a stray document cannot bridge two."""
        size, group = len(self.mention), self.tables.whole.group[self.mention]
        mutual = ties.only(self.is_held[ties.first] | (group[ties.first] == group[ties.second]))
        label = components(mutual.first, mutual.second, size)
        _, first_rows = np.unique(label, return_index=True)
        sizes = sum_by(label, self.is_held, len(first_rows))
        largest_other = best_other(self.authority[first_rows], sizes, self.tables.width)
        return Parts(label, sizes[label], largest_other[label])


@dataclass(frozen=True)
class Chains:
    """Each array has a value for each row."""

    start: Ints
    """Why its chain starts where it does: a place in `STARTS`, or `NO_CHAIN`."""
    towards: Ints
    """The next row on the way to that start, or -1 at the start itself. In the main group, its best tie there."""
    parts: Parts
    needs_source: Bools
    """The record names a work, so that its main group is no start."""

    @property
    def holds(self) -> Bools:
        holds: Bools = self.start != NO_CHAIN
        return holds

    @property
    def reaches_record(self) -> Bools:
        """The chain starts at something that the record or a reviewer says, and not merely in the main group."""
        reaches: Bools = self.holds & (self.start != STARTS.index("mainGroup"))
        return reaches


def find_chains(record_ties: RecordTies, is_echo: Bools, settings: Settings) -> Chains:
    """`is_echo` marks a document whose record has only one other, with the very same words."""
    is_held, facts, firm = record_ties.is_held, record_ties.facts, record_ties.firm_parts
    between = record_ties.between
    smaller_part = np.minimum(firm.size[between.first], firm.size[between.second])
    for_first = _needed(record_ties, between.first, smaller_part, settings)
    for_second = _needed(record_ties, between.second, smaller_part, settings)
    ties = between.only(between.score >= np.maximum(for_first, for_second))
    parts = record_ties.parts(ties)

    is_like_source = record_ties.to_source >= _needed(record_ties, np.arange(len(is_held)), firm.size, settings)
    causes = [facts["cited"], facts["confirmed"], facts["same person"], is_like_source]
    start = np.select(causes, range(len(causes)), NO_CHAIN)
    towards = np.full(len(start), -1)
    _follow(ties, start, towards)

    # The largest group may be a namesake's. But a classic's editions need not be like the one that its record cites.
    needs_source = record_ties.tables.names_work[record_ties.authority] & ~record_ties.is_classic
    in_main_group = is_held & parts.is_main & (start == NO_CHAIN) & ~needs_source
    start[in_main_group] = STARTS.index("mainGroup")
    within = ties.only(in_main_group[ties.first] & (parts.label[ties.first] == parts.label[ties.second]))
    best = within.only(rank_by(within.first, within.score + _HELD_FIRST * is_held[within.second]) == 0)
    towards[best.first] = best.second
    _follow(ties, start, towards)
    # Another document may lean on a record's only one, but that does not vouch for itself. Nor do two copies of it.
    start[in_main_group & ((parts.size == 1) | is_echo)] = NO_CHAIN
    towards[start == NO_CHAIN] = -1
    return Chains(start, towards, parts, needs_source)


def _needed(record_ties: RecordTies, rows: Ints, documents: Floats, settings: Settings) -> Floats:
    """The strength that a tie needs for each of these rows, where so many `documents` hang on it."""
    strength = strength_needed(record_ties.tables.items.commonness[record_ties.mention[rows]], documents, settings)
    strength += np.where(record_ties.is_held[rows], 0, settings.tie_for_new_link)
    return np.minimum(strength, settings.firm_tie)


def _follow(ties: Scored, start: Ints, towards: Ints) -> None:
    """Extends the chains in `start` and `towards`, a step at a time, each row by its strongest tie."""
    while True:
        ties = ties.only(start[ties.first] == NO_CHAIN)
        steps = ties.only(start[ties.second] != NO_CHAIN)
        if not len(steps.first):
            return
        steps = steps.only(rank_by(steps.first, steps.score) == 0)
        start[steps.first], towards[steps.first] = start[steps.second], steps.second


def years_from_chained(record_ties: RecordTies, chains: Chains) -> Floats:
    """For a part of several documents that has no chain, the years between it and the record's that have one."""
    authority, label, width = record_ties.authority, chains.parts.label, record_ties.tables.width
    year = np.where(record_ties.is_held, record_ties.tables.items.year[record_ties.mention], np.nan)
    first = -max_by(label, -year, len(authority), np.nan)[label]
    last = max_by(label, year, len(authority), np.nan)[label]
    chained = np.where(chains.holds, year, np.nan)
    first_chained = -max_by(authority, -chained, width, np.nan)[authority]
    last_chained = max_by(authority, chained, width, np.nan)[authority]
    gap = np.maximum(first - last_chained, first_chained - last)
    return np.where(~chains.holds & (chains.parts.size > 1), np.nan_to_num(gap), 0)
