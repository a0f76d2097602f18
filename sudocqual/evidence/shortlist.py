"""Each mention's likeliest candidates, with all that the model is told about them. Weighing and training share it."""

from functools import cached_property

import numpy as np

from sudocqual.agents.grades import Grade
from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, look_up, rank_by, ratio
from sudocqual.evidence.chains import Chains, RecordTies, find_chains
from sudocqual.evidence.comparison import Comparison
from sudocqual.evidence.links import is_echo, link_features
from sudocqual.evidence.strangers import stranger_features
from sudocqual.evidence.tables import Tables


class Shortlist:
    """A row for each `mention` and `authority`. `rows` are their places among all the candidates."""

    def __init__(self, comparison: Comparison, tables: Tables, blocks: Bools | None = None) -> None:
        """With `blocks`, it holds only those that are marked."""
        self.tables, self.settings = tables, comparison.settings
        self.rows = _worth_scoring(tables, self.settings.shortlist)
        if blocks is not None:
            self.rows = self.rows[blocks[tables.items.block[tables.candidates.mention[self.rows]]]]
        self.mention, self.authority = tables.candidates.mention[self.rows], tables.candidates.authority[self.rows]
        self.features = link_features(tables, self.rows)
        self._comparison = comparison

    @cached_property
    def record_ties(self) -> RecordTies:
        return RecordTies(self.tables, self.rows, self._comparison.ties, self.settings)

    @cached_property
    def chains(self) -> Chains:
        return find_chains(self.record_ties, is_echo(self.features), self.settings)

    def stranger_features(self, log_odds: Floats) -> Features:
        """`log_odds` are what the trees on links made of the rows' `features`."""
        return stranger_features(self.record_ties, self.chains, self.features, log_odds)


def _worth_scoring(tables: Tables, most: int) -> Ints:
    """The rows of the candidates that are worth scoring: the linked one, and those that anything points to."""
    candidates, whole = tables.candidates, tables.whole
    mention, authority = candidates.mention, candidates.authority
    group = whole.group[mention]
    signs = (
        ratio(look_up(whole.links, group, authority), whole.all_links[group], 0)
        + look_up(whole.best_note, group, authority)
        + look_up(tables.best_pair, mention, authority)
        + ratio(look_up(tables.near_links, group, authority), tables.links[authority], 0)
        + look_up(tables.near_cited, group, authority)
        + 0.15 * tables.free[authority]
    )
    signs *= 1 + np.nan_to_num(candidates.facts["name"], nan=Grade.CLOSE)
    needed = (candidates.linked[mention] == authority) | candidates.facts["cited"]
    return np.flatnonzero(needed | (rank_by(mention, np.where(needed, np.inf, signs.round(9))) < most))
