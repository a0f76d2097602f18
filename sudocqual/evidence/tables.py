"""Links and sources counted by mention, by group and by authority, for the features in `links` to read."""

from functools import cached_property

import numpy as np
from scipy import sparse

from sudocqual.evidence.arrays import Bools, Floats, Ints, cells_of, max_table, sum_by, sum_table
from sudocqual.evidence.candidates import Candidates
from sudocqual.evidence.groups import Groups
from sudocqual.evidence.items import Items
from sudocqual.evidence.pairs import Scored

_STEPS = 5
"""The steps of a walk from an authority's source. Each goes from one mention to a like one."""


class Level:
    """The groups of one stage. A table has a row for each group and a column for each authority."""

    def __init__(self, group: Ints, tables: "Tables") -> None:
        self.group = group
        self.size = sum_by(group, None, len(group))
        self.links = sum_table(group[tables.holders], tables.targets, None, tables.shape)
        self.all_links = sum_by(group[tables.holders], None, len(group))
        self.best_note = max_table(group[tables.noted], tables.noted_by, tables.note_scores, tables.shape)


class Tables:
    """Mentions and authorities go by their numbers. A table has `size` rows and `width` columns, one to spare."""

    def __init__(self, items: Items, pairs: Scored, groups: Groups, candidates: Candidates) -> None:
        self.items, self.groups, self.candidates = items, groups, candidates
        self.size, self.width = self.shape = len(items.mentions), len(candidates.note) + 1
        mention, authority, facts = candidates.mention, candidates.authority, candidates.facts

        self.counted = candidates.linked.copy()
        """Each mention's link, or -1. One that the dates rule out is no evidence for others."""
        ruled_out = facts["too early"] & ~facts["confirmed"] & (candidates.linked[mention] == authority)
        self.counted[mention[ruled_out]] = -1
        self.holders = np.flatnonzero(self.counted >= 0)
        self.targets = self.counted[self.holders]
        """`holders` are the mentions whose link counts, and `targets` their authorities."""
        self.links = sum_by(self.targets, None, self.width)

        vouched = facts["cited"] | facts["confirmed"]
        self.vouched, self.vouched_by = mention[vouched], authority[vouched]
        """The mentions that a record cites or a reviewer has confirmed, with their authorities."""
        self.cited, self.cited_by = mention[facts["cited"]], authority[facts["cited"]]
        self.citations = sum_by(self.cited_by, None, self.width)
        noted = vouched | (facts["note"] > 0)
        self.noted, self.noted_by = mention[noted], authority[noted]
        self.note_scores = np.where(vouched[noted], 1, facts["note"][noted]).astype(float)

        self.close, self.firm, self.whole = (
            Level(groups.close, self),
            Level(groups.firm, self),
            Level(groups.whole, self),
        )
        self.ties = pairs.both_ways()
        self.to_links = self.ties.only(self.counted[self.ties.second] >= 0)
        """The pairs whose second mention has a link."""
        self.best_pair = max_table(
            self.to_links.first, self.counted[self.to_links.second], self.to_links.score, self.shape
        )
        self.cited_in_group = sum_table(groups.whole[self.cited], self.cited_by, None, self.shape)
        self.vouched_in_group = sum_table(groups.whole[self.vouched], self.vouched_by, None, self.shape)
        near = groups.not_joined.both_ways()
        near_groups = sum_table(near.first, near.second, near.score, (self.size, self.size))
        self.near_links = product(near_groups, self.whole.links)
        self.near_cited = product(near_groups, self.cited_in_group.sign())

    @cached_property
    def kept(self) -> tuple[Ints, Ints, Floats]:
        """By group and authority, how many links are likely to stay: each counts for its share of the group's."""
        group, authority, links = cells_of(self.whole.links)
        return group, authority, links * links / self.whole.all_links[group]

    @cached_property
    def free(self) -> Floats:
        """For each authority, 1 if no document is its own, and less the more it has."""
        _, authority, kept = self.kept
        return 1 / (1 + sum_by(authority, kept, self.width) + self.citations)

    @cached_property
    def names_work(self) -> Bools:
        """For each authority, whether a source note names a document, and not only a reference work."""
        names_work = np.zeros(self.width, bool)
        names_work[: len(self.items.authorities)] = self.items.names_work
        names_work[:-1] &= self.candidates.note >= 0
        return names_work

    def walk_from_sources(self) -> sparse.csr_array:
        """How much of a walk from each authority's source reaches each mention. Only very like pairs carry much."""
        ties, strength = self.ties, self.ties.score**4
        shares = strength / (sum_by(ties.first, strength, self.size)[ties.first] + 0.3)
        steps = sum_table(ties.first, ties.second, shares, (self.size, self.size))
        weights = np.where(self.note_scores == 1, 1, 0.3 * self.note_scores**4)
        reached = starts = sum_table(self.noted, self.noted_by, weights, self.shape)
        for _ in range(_STEPS):
            reached = starts + product(steps, reached)
        return reached


def product(first: sparse.csr_array, second: sparse.csr_array) -> sparse.csr_array:
    table: sparse.csr_array = first @ second
    table.sort_indices()
    return table
