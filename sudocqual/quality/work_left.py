"""The findings that are left, and the time that they will take at the pace of the store's own journal."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from statistics import fmean

from sudocqual.journal.entries import Review

_BREAK = 600
"""Seconds. After a longer gap between two acts, the reviewer was doing something else."""
_FEWEST_TIMED = 10


@dataclass(frozen=True)
class WorkLeft:
    findings: int
    timed_acts: int
    seconds_each: float | None
    hours: float | None
    """The hours left. It is None until the journal has enough acts to time."""


def work_left(findings: int, journal: Iterable[Review]) -> WorkLeft:
    """A finding is taken to need one act. An imported file is one act, and a script's acts have no time between."""
    times: dict[str, list[datetime]] = defaultdict(list)
    for review in journal:
        if review.act == review.id:
            times[review.reviewer].append(datetime.fromisoformat(review.time))
    gaps = [(later - earlier).total_seconds() for acts in times.values() for earlier, later in pairwise(sorted(acts))]
    timed = [gap for gap in gaps if 1 < gap <= _BREAK]
    if len(timed) < _FEWEST_TIMED:
        return WorkLeft(findings, len(timed), None, None)
    return WorkLeft(findings, len(timed), fmean(timed), findings * fmean(timed) / 3600)
