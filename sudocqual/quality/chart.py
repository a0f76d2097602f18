"""The layout of the trend: each run's figures as lines over time, and each sample's interval as a bar."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from sudocqual.quality.measuring import Quality
from sudocqual.quality.sentences import percent
from sudocqual.results.headlines import Headline
from sudocqual.text.messages import _

WIDTH, HEIGHT = 900, 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 880, 16, 200
_INSET = 50
"""Room between the ends of the axis and the first and last marks, for their labels."""
_CLOSEST = 6
"""Of runs that would be drawn closer together than this, only the last is."""
_TWO_DAYS = 2 * 24 * 3600


@dataclass(frozen=True)
class Line:
    kind: str
    """flagged or estimated."""
    label: str
    points: list[tuple[float, float]]


@dataclass(frozen=True)
class Bar:
    x: float
    y: float
    low: float
    high: float
    label: str


@dataclass(frozen=True)
class Chart:
    shares: list[tuple[float, str]]
    """The height of each line of the grid, with its label."""
    times: list[tuple[float, str]]
    lines: list[Line]
    bars: list[Bar]
    title: str
    bar_label: str
    size: tuple[int, int] = (WIDTH, HEIGHT)
    ends: tuple[int, int] = (_LEFT, _RIGHT)


def _seconds(time: str) -> float:
    return datetime.fromisoformat(time).timestamp()


def _shares(runs: Sequence[Headline]) -> dict[str, list[tuple[float, float]]]:
    shares: dict[str, list[tuple[float, float]]] = {"flagged": [], "estimated": []}
    for run in runs:
        shares["flagged"].append((_seconds(run.time), (run.erroneous + run.suspect) / run.links))
        if run.estimated_rate is not None:
            shares["estimated"].append((_seconds(run.time), run.estimated_rate))
    return shares


def _step(highest: float) -> float:
    """1, 2 or 5 times a power of ten, so that the grid has at most six lines."""
    power = 10.0 ** math.floor(math.log10(highest / 5))
    return next(factor * power for factor in (1, 2, 5, 10) if 5 * factor * power >= highest)


def chart_of(quality: Quality) -> Chart | None:
    """The chart of the trend. There is none while there is one run and no measurement."""
    runs = [run for run in quality.trend if run.links]
    measured = [
        (_seconds(sample.time), sample.wrong_links) for sample in quality.measurements if sample.is_mostly_answered
    ]
    if len(runs) + len(measured) < 2:
        return None
    series = _shares(runs)
    values = [*(point for points in series.values() for point in points), *((t, wrong.high) for t, wrong in measured)]
    first, last = min(time for time, _share in values), max(time for time, _share in values)
    highest = max(0.005, *(share for _time, share in values))
    step = _step(highest)
    steps = math.ceil(round(highest / step, 6))

    def x(time: float) -> float:
        part = (time - first) / (last - first) if last > first else 0.5
        return round(_LEFT + _INSET + part * (_RIGHT - _LEFT - 2 * _INSET), 1)

    def y(share: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * share / (steps * step), 1)

    def thinned(points: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        by_slot = {x(time) // _CLOSEST: (x(time), y(share)) for time, share in points[1:]}
        return [(x(points[0][0]), y(points[0][1])), *by_slot.values()]

    labels = {"flagged": _("Flagged by the audit"), "estimated": _("The model's estimate for persons, not measured")}
    return Chart(
        shares=[(y(number * step), percent(number * step)) for number in range(steps + 1)],
        times=[(x(time), label) for time, label in _ticks(first, last)],
        lines=[Line(kind, labels[kind], thinned(points)) for kind, points in series.items() if points],
        bars=[
            Bar(x(time), y(wrong.rate or 0), y(wrong.low), y(wrong.high), percent(wrong.rate or 0))
            for time, wrong in measured
        ],
        title=_("Wrong links over time, as a share of all links"),
        bar_label=_("Measured by a sample, with its 95% interval"),
    )


def _ticks(first: float, last: float) -> list[tuple[float, str]]:
    """Evenly spaced, and as many as have labels that differ."""
    form = "%Y-%m-%d" if last - first > _TWO_DAYS else "%Y-%m-%d %H:%M"
    by_label: dict[str, float] = {}
    for quarter in range(5):
        time = first + quarter * (last - first) / 4
        by_label.setdefault(datetime.fromtimestamp(time, UTC).strftime(form), time)
    return [(time, label) for label, time in by_label.items()]
