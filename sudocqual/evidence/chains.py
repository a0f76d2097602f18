"""Chains of ties, from a document to what makes a record that person's. Documents do not vouch for themselves.

A chain starts at the record's source, at a document with the person's dates or id, or at one that a reviewer has
confirmed. Where the record names no work to start from, it starts in the record's main group.

In this file a row is a mention with one of its shortlisted authorities: `m` has the mention, and `a` the authority.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from sudocqual.evidence.arrays import (
    Bools,
    Floats,
    Ints,
    best_other,
    look_up,
    max_by,
    ranges,
    rank_by,
    ratio,
    sum_by,
    sum_table,
)
from sudocqual.evidence.tables import Tables
from sudocqual.evidence.ties import Ties, strength_needed
from sudocqual.settings import Settings

STARTS = ("cited", "confirmed", "heading", "source", "mainGroup")
"""Why a chain starts at a row, the best first."""
NO_CHAIN = -1
_HELD_FIRST = 1e6
"""Added to a strength, so that a reason quotes one of the record's own documents where it can."""


@dataclass(frozen=True)
class Parts:
    """A record's documents, in the sets that ties join. Each array has a value for each row."""

    label: Ints
    size: Floats
    """How many of the record's documents are in the row's part."""
    largest_other: Floats
    """The same for the record's largest other part."""

    @property
    def is_main(self) -> Bools:
        return self.size > self.largest_other

    @property
    def lead(self) -> Floats:
        """Over a half for the main part, and under it for a lesser one."""
        return ratio(self.size, self.size + self.largest_other)


class RecordTies:
    """The ties that a chain to each authority may use, as pairs of rows."""

    def __init__(self, tables: Tables, rows: Ints, ties: Ties) -> None:
        candidates = tables.candidates
        self.tables, self.facts = tables, {name: values[rows] for name, values in candidates.facts.items()}
        self.m, self.a = candidates.mention[rows], candidates.authority[rows]
        self.is_held: Bools = (tables.counted[self.m] == self.a) | self.facts["cited"]
        """The record has the document: by a link that its dates allow, or as its source."""
        self._row = sum_table(self.m, self.a, np.arange(len(rows)) + 1, tables.shape)
        self.between = self._between_rows(ties.only(ties.second < tables.size).both_ways())
        """From a row to each that it may lean on."""
        self.to_source = self._to_source(ties.only(ties.second >= tables.size))
        """For each row, the strength of its tie to the authority's source notes."""

    def _between_rows(self, ties: Ties) -> Ties:
        """A document that the record does not have is leant on only within its own group."""
        table, group = self._row, self.tables.whole.group
        places, tie = ranges(table.indptr[ties.first], np.diff(table.indptr)[ties.first])
        first = table.data[places].astype(np.intp) - 1
        second = look_up(table, ties.second[tie], table.indices[places]).astype(np.intp) - 1
        found = Ties(first, second, ties.strength[tie]).only(second >= 0)
        in_one_group = group[self.m[found.first]] == group[self.m[found.second]]
        return found.only(self.is_held[found.second] | in_one_group)

    def _to_source(self, ties: Ties) -> Floats:
        authority = self.tables.items.noted[ties.second - self.tables.size]
        strength = look_up(sum_table(ties.first, authority, ties.strength, self.tables.shape), self.m, self.a)
        return np.where(np.nan_to_num(self.facts["note"]) > 0, strength, 0)

    def parts(self, ties: Ties) -> Parts:
        """By those of these ties that go both ways, so that a stray document cannot bridge two parts."""
        size, group = len(self.m), self.tables.whole.group[self.m]
        mutual = ties.only(self.is_held[ties.first] | (group[ties.first] == group[ties.second]))
        _, label = connected_components(sum_table(mutual.first, mutual.second, None, (size, size)), directed=False)
        _, first_rows = np.unique(label, return_index=True)
        sizes = sum_by(label, self.is_held, len(first_rows))
        largest_other = best_other(self.a[first_rows], sizes, self.tables.width)
        return Parts(label.astype(np.intp), sizes[label], largest_other[label])


@dataclass(frozen=True)
class Chains:
    """Each array has a value for each row."""

    start: Ints
    """Why its chain starts where it does: a place in `STARTS`, or `NO_CHAIN`."""
    towards: Ints
    """The next row on the way to that start, or -1 at the start itself. In the main group, its best tie there."""
    parts: Parts

    @property
    def holds(self) -> Bools:
        holds: Bools = self.start != NO_CHAIN
        return holds

    @property
    def reaches_record(self) -> Bools:
        """The chain starts at something that the record or a reviewer says, and not merely in the main group."""
        reaches: Bools = self.holds & (self.start != STARTS.index("mainGroup"))
        return reaches


def find_chains(record_ties: RecordTies, settings: Settings) -> Chains:
    tables, m = record_ties.tables, record_ties.m
    needed = strength_needed(tables.items.commonness[m], settings)
    between = record_ties.between
    ties = between.only(between.strength >= np.maximum(needed[between.first], needed[between.second]))
    parts, facts = record_ties.parts(ties), record_ties.facts

    has_source = record_ties.to_source >= np.minimum(needed, settings.tie_to_source)
    causes = [facts["cited"], facts["confirmed"], facts["same person"], has_source]
    start = np.select(causes, range(len(causes)), NO_CHAIN)
    towards = np.full(len(m), -1)
    _follow(ties, start, towards)

    in_main_group = record_ties.is_held & parts.is_main & (parts.size > 1) & (start == NO_CHAIN)
    in_main_group &= ~_must_start_at_source(record_ties)
    start[in_main_group] = STARTS.index("mainGroup")
    within = ties.only(in_main_group[ties.first] & (parts.label[ties.first] == parts.label[ties.second]))
    best = within.only(rank_by(within.first, within.strength + _HELD_FIRST * record_ties.is_held[within.second]) == 0)
    towards[best.first] = best.second
    _follow(ties, start, towards)
    return Chains(start, towards, parts)


def _must_start_at_source(record_ties: RecordTies) -> Bools:
    """The largest group may be a namesake's. But a classic's editions need not be like the one that its record cites."""
    tables, facts, a = record_ties.tables, record_ties.facts, record_ties.a
    is_classic = max_by(a[record_ties.is_held], facts["years after death"][record_ties.is_held], tables.width) > 10
    names_work: Bools = tables.names_work[a] & ~is_classic[a]
    return names_work


def _follow(ties: Ties, start: Ints, towards: Ints) -> None:
    """Extends the chains in `start` and `towards`, a step at a time, each row by its strongest tie."""
    while True:
        ties = ties.only(start[ties.first] == NO_CHAIN)
        steps = ties.only(start[ties.second] != NO_CHAIN)
        if not len(steps.first):
            return
        steps = steps.only(rank_by(steps.first, steps.strength) == 0)
        start[steps.first], towards[steps.first] = start[steps.second], steps.second


def years_from_chained(record_ties: RecordTies, chains: Chains) -> Floats:
    """For a part of several documents that has no chain, the years between it and the record's that have one."""
    a, label, width = record_ties.a, chains.parts.label, record_ties.tables.width
    year = np.where(record_ties.is_held, record_ties.tables.items.year[record_ties.m], np.nan)
    first, last = -max_by(label, -year, len(a), np.nan)[label], max_by(label, year, len(a), np.nan)[label]
    chained = np.where(chains.holds, year, np.nan)
    first_chained, last_chained = -max_by(a, -chained, width, np.nan)[a], max_by(a, chained, width, np.nan)[a]
    gap = np.maximum(first - last_chained, first_chained - last)
    return np.where(~chains.holds & (chains.parts.size > 1), np.nan_to_num(gap), 0)
