"""A date as the span of years that it allows."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from sudocqual.text.messages import _

MARGIN = 10
"""Years allowed on each side of an approximate date; for a span, half its length if that is more."""


@dataclass(frozen=True, slots=True)
class Years:
    """From `earliest` to `latest`, both included. None is an open end; years BCE are negative."""

    earliest: int | None
    latest: int | None
    approximate: bool = False
    is_unsure: bool = False
    """Its source left out how precise it is. It may put a link in doubt, but never rules one out."""

    @property
    def exact(self) -> int | None:
        return self.earliest if self.earliest == self.latest and not self.approximate else None

    @property
    def _margin(self) -> int:
        if not self.approximate:
            return 0
        return (
            MARGIN if self.earliest is None or self.latest is None else max(MARGIN, (self.latest - self.earliest) // 2)
        )

    @property
    def low(self) -> float:
        """The first possible year, margin included."""
        return float("-inf") if self.earliest is None else self.earliest - self._margin

    @property
    def high(self) -> float:
        """The last possible year, margin included."""
        return float("inf") if self.latest is None else self.latest + self._margin

    def gap(self, other: "Years") -> float:
        """The fewest years between the two; 0 when they overlap."""
        return max(0, self.low - other.high, other.low - self.high)

    @property
    def when(self) -> str:
        """'in 1972', 'around 130', 'between 1900 and 1999'."""
        if self.earliest is not None and self.latest is not None and self.earliest != self.latest:
            first, last = year_text(self.earliest), year_text(self.latest)
            if self.approximate:
                return _("roughly between {first} and {last}", first=first, last=last)
            return _("between {first} and {last}", first=first, last=last)
        return _("around {year}", year=self._bounds) if self.approximate else _("in {year}", year=self._bounds)

    @property
    def _bounds(self) -> str:
        first, last = (None if y is None else year_text(y) for y in (self.earliest, self.latest))
        if first is None or last is None:
            return _("{year} or later", year=first) if first else _("{year} or earlier", year=last)
        return first if first == last else _("{first} to {last}", first=first, last=last)

    def __str__(self) -> str:
        return _("ca. {year}", year=self._bounds) if self.approximate else self._bounds


def year_text(year: int) -> str:
    return _("{year} BCE", year=-year) if year < 0 else str(year)


def span(dates: Iterable[Years | None]) -> Years | None:
    """The smallest span that holds all the known dates."""
    known = [date for date in dates if date]
    if len(known) < 2:
        return known[0] if known else None
    firsts = [d.earliest for d in known if d.earliest is not None]
    lasts = [d.latest for d in known if d.latest is not None]
    return Years(
        min(firsts) if len(firsts) == len(known) else None,
        max(lasts) if len(lasts) == len(known) else None,
        any(d.approximate for d in known),
        any(d.is_unsure for d in known),
    )


def one_date(dates: Sequence[Years]) -> Years | None:
    """Of several dates for one event, the most precise if all agree with it, else their span."""
    if len(dates) < 2:
        return dates[0] if dates else None
    precise = min(dates, key=lambda date: date.high - date.low)
    return span(dates) if any(map(precise.gap, dates)) else precise


@lru_cache(maxsize=1 << 12)
def middle(dates: tuple[Years, ...]) -> float:
    """One year to stand for these dates, or NaN when they are too vague."""
    years = span(dates)
    if years is None or years.earliest is None or years.latest is None:
        return math.nan
    return (years.earliest + years.latest) / 2
