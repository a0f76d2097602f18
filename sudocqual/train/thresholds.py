"""A model's thresholds, chosen on names that the trees which scored them did not see."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sudocqual.evidence.arrays import Bools, Floats, Ints
from sudocqual.evidence.matches import any_authority, lead
from sudocqual.evidence.model import Thresholds

_SURE_PRECISION, _NEW_LINK_PRECISION, _NO_AUTHORITY_PRECISION = 0.995, 0.97, 0.97
_SURE = np.arange(75, 100) / 100
_NO_AUTHORITY = np.arange(20, 0, -1) / 200
"""The thresholds that are tried, the boldest first."""


class Trial(NamedTuple):
    """A row for each mention and shortlisted candidate."""

    mention: Ints
    probability: Floats
    linked: Floats
    """1 for the linked candidate, 0 for another, and NaN where the mention has no link."""
    right: Bools
    has_authority: Bools
    allow_sure: Bools


def choose_thresholds(trials: Sequence[Trial]) -> Thresholds:
    """The first trial has the catalogue's own links. The others add unlinked persons, whom it has too few of."""
    real = trials[0]
    linked, size = real.linked == 1, real.mention.max(initial=0) + 1
    confirming, new = real.allow_sure & linked, real.allow_sure & ~linked
    return Thresholds(
        _lowest(real.probability[confirming], real.right[confirming], _SURE_PRECISION),
        _lowest(lead(real.mention, real.probability, size)[new], real.right[new], _NEW_LINK_PRECISION),
        _no_authority_threshold(trials),
    )


def _lowest(scores: Floats, right: Bools, precision: float) -> float:
    """The lowest threshold at which answers are precise enough, or else the highest that is tried."""
    return next((float(least) for least in _SURE if _precision(right[scores >= least]) >= precision), float(_SURE[-1]))


def _no_authority_threshold(trials: Sequence[Trial]) -> float:
    """The highest under which unlinked mentions truly have no authority, or else 0, which none is under."""
    totals, lacking = [], []
    for trial in trials:
        total = any_authority(trial.mention, trial.probability, trial.mention.max(initial=0) + 1)
        mentions, rows = np.unique(trial.mention, return_index=True)
        unlinked = np.isnan(trial.linked[rows])
        totals.append(total[mentions[unlinked]])
        lacking.append(~trial.has_authority[rows[unlinked]])
    total, right = np.concatenate(totals), np.concatenate(lacking)
    return next(
        (float(most) for most in _NO_AUTHORITY if _precision(right[total < most]) >= _NO_AUTHORITY_PRECISION), 0
    )


def _precision(right: Bools) -> float:
    """One wrong answer is added, so that a few lucky ones prove nothing."""
    return float(right.sum() / (len(right) + 1))
