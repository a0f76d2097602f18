"""The last stage of a model: whether a link of the catalogue is a stranger's."""

from collections.abc import Sequence

import numpy as np

from sudocqual.evidence.arrays import Features, Floats, Ints, rows_of, stacked
from sudocqual.evidence.features import OF_STRANGERS
from sudocqual.evidence.shortlist import Shortlist
from sudocqual.evidence.strangers import times_usual
from sudocqual.evidence.trees import Trees
from sudocqual.train.boosting import Shape, fit_by_folds
from sudocqual.train.examples import UNKNOWN
from sudocqual.train.grouping import Grouped

_STRANGERS = Shape(trees=110, depth=4, rate=0.08, least_in_leaf=60)
_PLANTED_WEIGHT = 0.015
"""The weight of the links in a name with a planted stranger. They are many, and must not set the usual share."""


def linked_examples(grouped: Grouped, shortlist: Shortlist, log_odds: Floats, fold: Ints) -> Features:
    """A row for each corrected link. `log_odds` are by trees that did not see its name, and `fold` has each block's."""
    labels, block = grouped.labels, shortlist.tables.items.block[shortlist.mention]
    columns = {
        "row": np.arange(len(block)),
        "fold": fold[block],
        "right": labels.person[shortlist.mention] == labels.owner[shortlist.authority],
        "weight": np.array([example.link_weight for example in grouped.examples])[block],
        "times usual": np.maximum(times_usual(shortlist.tables, shortlist.mention), 1),
    }
    is_corrected_link = (shortlist.features["linked"] == 1) & (labels.person[shortlist.mention] != UNKNOWN)
    return rows_of(shortlist.stranger_features(log_odds) | columns, is_corrected_link)


def fit_strangers(real: Features, planted: Sequence[Features]) -> tuple[Trees, ...]:
    """The trees learn a catalogue with the usual share of strangers, so a faultier one's wrong links count for less."""
    real = real | {"weight": real["weight"] / np.where(real["right"], 1, real["times usual"])}
    examples = stacked([real, *(rows | {"weight": rows["weight"] * _PLANTED_WEIGHT} for rows in planted)])
    return fit_by_folds(examples, examples["right"], examples["weight"], examples["fold"], OF_STRANGERS, _STRANGERS)
