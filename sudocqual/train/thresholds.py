"""A model's thresholds, chosen on names that the trees which scored them did not see."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sudocqual.evidence.arrays import Bools, Floats, Ints, sum_by
from sudocqual.evidence.matches import any_authority, lead

_SURE_PRECISION = 0.9957
_NEW_LINK_PRECISION = 0.975
_NO_AUTHORITY_PRECISION = 0.97
_SURE = np.arange(75, 100) / 100
_STRANGER = np.arange(100, 9, -1) / 1000
_NO_AUTHORITY = np.arange(20, 0, -1) / 200
"""The thresholds that are tried, the boldest first."""
_LARGE = 3_000
"""With so many answers, a catalogue's own precision is steady enough to go by."""
_MOST_WRONG_IN_A_NAME = 3
"""One misjudged group is one mistake, however large. If it counted in full, it would set a threshold by itself."""


class Trial(NamedTuple):
    """A row for each mention and shortlisted candidate, under the catalogue's own links."""

    mention: Ints
    block: Ints
    catalogue: Ints
    probability: Floats
    chance_of_stranger: Floats
    linked: Bools
    right: Bools
    allow_sure: Bools


class Unlinked(NamedTuple):
    """A row for each unlinked mention and shortlisted candidate."""

    mention: Ints
    probability: Floats
    has_authority: Bools


def stranger_below(trial: Trial) -> float:
    """The highest threshold under which confirmed links are precise enough, or else the lowest that is tried."""
    confirming = trial.allow_sure & trial.linked & (trial.probability >= _SURE[0])
    for most in _STRANGER:
        if _precision_by_names(trial, confirming & (trial.chance_of_stranger < most)) >= _SURE_PRECISION:
            break
    return float(most)


def sure_from(trial: Trial, stranger_below: float) -> float:
    confirming = trial.allow_sure & trial.linked & (trial.chance_of_stranger < stranger_below)
    return _lowest(trial, confirming, trial.probability, _SURE_PRECISION)


def new_link_from(trial: Trial) -> float:
    leads = lead(trial.mention, trial.probability, trial.mention.max(initial=0) + 1)
    return _lowest(trial, trial.allow_sure & ~trial.linked, leads, _NEW_LINK_PRECISION)


def _lowest(trial: Trial, among: Bools, scores: Floats, precision: float) -> float:
    """The lowest threshold at which answers are precise enough, or else the highest that is tried."""
    for least in _SURE:
        if _precision_by_names(trial, among & (scores >= least)) >= precision:
            break
    return float(least)


def no_authority_below(linkings: Sequence[Unlinked]) -> float:
    """The highest under which unlinked mentions truly have no authority, or else 0, which none is under.

    The catalogue's own links have too few unlinked persons, so the faulty linkings count too.
    """
    totals, lacking = [], []
    for unlinked in linkings:
        total = any_authority(unlinked.mention, unlinked.probability, unlinked.mention.max(initial=0) + 1)
        mentions, rows = np.unique(unlinked.mention, return_index=True)
        totals.append(total[mentions])
        lacking.append(~unlinked.has_authority[rows])
    total, right = np.concatenate(totals), np.concatenate(lacking)
    for most in _NO_AUTHORITY:
        answers = right[total < most]
        if _precision(answers.sum(), (~answers).sum()) >= _NO_AUTHORITY_PRECISION:
            return float(most)
    return 0


def _precision_by_names(trial: Trial, answered: Bools) -> float:
    """The precision of the worst large catalogue, or of all together. A clean one must not hide a faulty one."""
    answers = np.bincount(trial.catalogue[answered])
    parts = [answered, *(answered & (trial.catalogue == large) for large in np.flatnonzero(answers >= _LARGE))]
    precisions = []
    for part in parts:
        wrong_by_name = sum_by(trial.block[part & ~trial.right], None, 0)
        wrong = np.minimum(wrong_by_name, _MOST_WRONG_IN_A_NAME).sum()
        precisions.append(_precision((part & trial.right).sum(), wrong))
    return min(precisions)


def _precision(right: float, wrong: float) -> float:
    """One wrong answer is added, so that a few lucky ones prove nothing."""
    return float(right / (right + wrong + 1))
