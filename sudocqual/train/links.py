"""The third stage of a model: mentions against authorities, under the catalogue's own links and under faulty ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, stacked, sum_by
from sudocqual.evidence.features import OF_LINKS
from sudocqual.evidence.shortlist import Shortlist
from sudocqual.evidence.trees import Trees
from sudocqual.train.boosting import Shape, fit_by_folds, unseen_log_odds
from sudocqual.train.examples import UNKNOWN
from sudocqual.train.faults import Linking, with_faults
from sudocqual.train.grouping import Grouped

_LINKS = Shape(trees=100, depth=4, rate=0.16, least_in_leaf=80)
_FACTORS = (1, 0.8, 0.9, 1.1, 1.2, 1.3, 1.4, 1.5)
"""The factors that calibration tries on the log odds."""
_LINKINGS = 10
"""How many times faults are put in."""
_REAL_WEIGHT = 5
"""The weight of the catalogue's own links, where each faulty linking has 1."""
_EASY_KEPT = 0.1
"""The share of obvious examples that is used, each with the weight of those left out."""
_LONE_RECORDS_KEPT = 0.2
"""The share of linkings that hold a name with one record, which has few faults to put in."""


@dataclass(frozen=True)
class Rows:
    """The corrected mentions and their shortlisted candidates, under one linking."""

    features: Features
    mention: Ints
    block: Ints
    right: Bools
    has_authority: Bools

    @classmethod
    def of(cls, shortlist: Shortlist, linking: Linking) -> "Rows":
        candidates, known = linking.candidates, linking.person[shortlist.mention] != UNKNOWN
        is_right = linking.person[candidates.mention] == linking.owner[candidates.authority]
        has_authority = sum_by(candidates.mention, is_right, len(candidates.linked)) > 0
        mention = shortlist.mention[known]
        return cls(
            {name: shortlist.features[name][known].astype(np.float32) for name in OF_LINKS},
            mention,
            shortlist.tables.items.block[mention],
            is_right[shortlist.rows[known]],
            has_authority[mention],
        )


def fit_links(
    grouped: Grouped, real: Rows, fold: Ints, random: np.random.Generator
) -> tuple[tuple[Trees, ...], list[Rows]]:
    """The trees, and the faulty linkings that they were fitted on besides the `real` one. `fold` has each block's."""
    name_weight = grouped.labels.weight / np.maximum(grouped.mentions, 40) ** 0.3
    has_namesakes = np.array([len(example.block.authorities) > 1 for example in grouped.examples])
    # To save time, a name of little weight is in few linkings, and counts for more in those.
    chance = np.minimum(grouped.labels.weight, 1) * np.where(has_namesakes, 1, _LONE_RECORDS_KEPT)
    faulty = []
    for _ in range(_LINKINGS):
        linking = with_faults(grouped.comparison.items, grouped.labels, grouped.candidates, random)
        drawn = random.random(len(chance)) < chance
        faulty.append(Rows.of(grouped.shortlist(linking.candidates, drawn), linking))

    weighted = [(real, _REAL_WEIGHT * name_weight), *((rows, name_weight / chance) for rows in faulty)]
    examples = stacked([_examples(rows, weight, random) for rows, weight in weighted])
    trees = fit_by_folds(examples, examples["right"], examples["weight"], fold[examples["block"]], OF_LINKS, _LINKS)
    return _calibrated(trees, real, fold), faulty


def _examples(rows: Rows, block_weight: Floats, random: np.random.Generator) -> Features:
    features, linked = rows.features, rows.features["linked"] == 1
    has_sign = (features["best pair"] > 0.5) | (features["links in whole group"] > 0)
    has_sign |= features["note in whole group"] > 0.5
    is_outdone = (features["rival's claim"] > 0.5) | ~has_sign
    is_easy = np.where(rows.right, linked & (features["claim"] > 0.7), ~linked & is_outdone)
    kept = ~is_easy | (random.random(len(is_easy)) < _EASY_KEPT)
    weight = block_weight[rows.block] / np.where(is_easy, _EASY_KEPT, 1)
    columns = features | {"right": rows.right, "weight": weight, "block": rows.block}
    return {name: values[kept] for name, values in columns.items()}


def _calibrated(by_fold: Sequence[Trees], real: Rows, fold: Ints) -> tuple[Trees, ...]:
    """The trees, scaled to fit the real links. The faults put in are harsher, which leaves the trees too unsure."""
    log_odds, linked = unseen_log_odds(by_fold, real.features, fold[real.block]), real.features["linked"] == 1
    margins = np.where(real.right, log_odds, -log_odds)[linked]
    factor = min(_FACTORS, key=lambda factor: np.logaddexp(0, -factor * margins).sum())
    return tuple(
        replace(trees, bias=round(trees.bias * factor, 4), values=(trees.values * factor).round(4)) for trees in by_fold
    )
