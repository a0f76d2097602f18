"""The number of wrong links, with a 95% interval, from the answers in each stratum.

Each stratum gets the exact hypergeometric interval, which is Clopper and Pearson's for a population of known size. It
has a margin even when no error was found. The strata are then added by MOVER, the method of variance estimates
recovery. A link with no answer counts as right for the lower end, and as wrong for the upper end.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

CONFIDENCE = 0.95
METHOD = "Stratified random sample; exact hypergeometric intervals, combined by MOVER"
_TAIL = (1 - CONFIDENCE) / 2


class Counts(NamedTuple):
    """The counts of one stratum."""

    links: int
    drawn: int
    right: int
    wrong: int
    cannot_tell: int = 0
    expected_rate: float = 0
    """The audit's guess. It stands in for the rate while there is no answer, and has no part in the interval."""

    @property
    def rate(self) -> float:
        told = self.right + self.wrong
        return self.wrong / told if told else self.expected_rate


@dataclass(frozen=True)
class Estimate:
    """How many of some links are wrong. `rate`, `low` and `high` are shares of `links`: a best guess, and its 95%
    interval. `number`, `number_low` and `number_high` are the same in links. There is no guess without an answer."""

    rate: float | None
    low: float
    high: float
    number: int | None
    number_low: int
    number_high: int
    links: int
    reviewed: int
    """The drawn links among them that a reviewer has answered, be it with “cannot tell”."""


def bounded(number: float | None, low: int, high: int, links: int, reviewed: int) -> Estimate:
    if number is not None:
        number = min(max(number, low), high)
    whole = links or 1
    return Estimate(
        rate=None if number is None else number / whole,
        low=low / whole,
        high=high / whole,
        number=None if number is None else round(number),
        number_low=low,
        number_high=high,
        links=links,
        reviewed=reviewed,
    )


def estimate(strata: Sequence[Counts]) -> Estimate:
    fewest = most = 0.0
    margins_below, margins_above = [], []
    for stratum in strata:
        weight = stratum.links / stratum.drawn if stratum.drawn else 0
        possibly_wrong = stratum.drawn - stratum.right
        fewest += weight * stratum.wrong
        most += weight * possibly_wrong
        margins_below.append(weight * stratum.wrong - _limits(stratum.wrong, stratum.drawn, stratum.links)[0])
        margins_above.append(_limits(possibly_wrong, stratum.drawn, stratum.links)[1] - weight * possibly_wrong)
    # Links are whole, so the ends are rounded outwards, once the noise of floating point is off.
    low = math.floor(round(fewest - math.hypot(*margins_below), 6))
    high = math.ceil(round(most + math.hypot(*margins_above), 6))
    is_told = any(stratum.right or stratum.wrong for stratum in strata)
    return bounded(
        sum(stratum.links * stratum.rate for stratum in strata) if is_told else None,
        max(low, sum(stratum.wrong for stratum in strata)),
        min(high, sum(stratum.links - stratum.right for stratum in strata)),
        sum(stratum.links for stratum in strata),
        sum(stratum.right + stratum.wrong + stratum.cannot_tell for stratum in strata),
    )


@lru_cache(maxsize=4096)
def _limits(wrong: int, drawn: int, links: int) -> tuple[int, int]:
    """The fewest and the most wrong links among `links` for which finding `wrong` in `drawn` is no surprise."""
    from scipy.stats import hypergeom  # It takes most of a second to import, and most commands have no sample.

    if not drawn:
        return 0, links
    possible = range(wrong, links - (drawn - wrong) + 1)
    first = bisect_left(possible, True, key=lambda total: hypergeom.sf(wrong - 1, links, total, drawn) > _TAIL)
    beyond = bisect_left(possible, True, key=lambda total: hypergeom.cdf(wrong, links, total, drawn) <= _TAIL)
    return possible[first], possible[beyond - 1]
