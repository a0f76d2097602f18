"""The layout of one name's time line: a row an authority, with its life and the documents linked to it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sudocqual.criteria.dates import LIFESPAN
from sudocqual.linking.decisions import LinkDecision, Status
from sudocqual.model import Authority, Mention
from sudocqual.text.dates import Years, span, year_text
from sudocqual.text.words import counted, shorten

LEFT, RIGHT = 270, 1000
"""Where the axis starts and ends, in the picture's units."""
_SLOT = 9  # Documents closer than this share a mark.


@dataclass(frozen=True)
class Mark:
    x: float
    size: float
    status: Status
    tip: str


@dataclass(frozen=True)
class Row:
    label: str
    note: str
    life: tuple[float, float] | None
    life_is_known: bool
    """False when one end is a guess."""
    marks: list[Mark]


@dataclass(frozen=True)
class Timeline:
    ticks: list[tuple[float, str]]
    rows: list[Row]


def _year(dates: Sequence[Years]) -> float | None:
    """The middle of the span, or its one known end."""
    whole = span(dates)
    ends = [year for year in (whole.earliest, whole.latest) if year is not None] if whole else []
    return sum(ends) / len(ends) if ends else None


def _dated(mention: Mention) -> float | None:
    return _year(mention.attributes.get("issued", ()))


def life_dates(authority: Authority) -> str:
    birth, death = (span(authority.attributes.get(name, ())) for name in ("birth", "death"))
    if birth and death:
        return f"{birth} – {death}"
    return f"born {birth}" if birth else f"died {death}" if death else "no life dates"


def timeline(
    authorities: dict[str, Authority], documents: Sequence[tuple[Mention, LinkDecision]], today: int
) -> Timeline | None:
    """`authorities` are by row label. None when nothing has a date."""
    lives = {
        label: [_year(authority.attributes.get(name, ())) for name in ("birth", "death")]
        for label, authority in authorities.items()
    }
    years = [
        y for y in (*(y for life in lives.values() for y in life), *(_dated(m) for m, _ in documents)) if y is not None
    ]
    if not years:
        return None
    step = next(s for s in (5, 10, 20, 50, 100, 200, 500, 1000, math.inf) if (max(years) - min(years)) / s <= 9)
    first, last = (min(years) - 1) // step * step, (max(years) // step + 1) * step

    def x(year: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (min(max(year, first), last) - first) / (last - first), 1)

    def row(
        label: str, note: str, linked_to: str | None, birth: float | None = None, death: float | None = None
    ) -> Row:
        own = [(mention, link) for mention, link in documents if mention.linked_to == linked_to]
        slots = defaultdict(list)
        for mention, link in own:
            if (year := _dated(mention)) is not None:
                slots[-link.status.rank, x(year) // _SLOT].append((x(year), mention, link))
        undated = len(own) - sum(map(len, slots.values()))
        notes = [note, counted(len(own), "document"), f"{undated:,} undated" if undated else ""]
        life = None
        if birth is not None:
            life = x(birth), x(min(birth + LIFESPAN, today) if death is None else death)
        elif death is not None:
            life = x(death - LIFESPAN), x(death)
        marks = [_mark(group) for _, group in sorted(slots.items())]  # The worst are drawn last, on top.
        return Row(shorten(label, 38), " · ".join(filter(None, notes)), life, None not in (birth, death), marks)

    rows = [row(label, life_dates(a), a.iri, *lives[label]) for label, a in authorities.items()]
    if any(mention.linked_to is None for mention, _ in documents):
        rows.append(row("Not linked", "", None))
    return Timeline([(x(year), year_text(year)) for year in range(int(first), int(last) + 1, int(step))], rows)


def _mark(group: Sequence[tuple[float, Mention, LinkDecision]]) -> Mark:
    place, mention, link = group[0]
    tip = f"{link.status}: {shorten(link.title)} ({span(mention.attributes['issued'])})"
    more = f" and {len(group) - 1:,} more" if len(group) > 1 else ""
    return Mark(place, round(min(4.5 + math.log2(len(group)), 9), 1), link.status, tip + more)
