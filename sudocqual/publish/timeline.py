"""The layout of one name's time line: a row an authority, with its life and the documents linked to it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sudocqual.criteria.dates import LIFESPAN
from sudocqual.linking.decisions import LinkDecision, Status, life_dates
from sudocqual.model import Authority, Mention, Reference
from sudocqual.text.words import counted, shorten
from sudocqual.text.years import one_date, span, year_text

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
    dates: str
    note: str
    life: tuple[float, float] | None
    life_is_known: bool
    """False when one end is a guess."""
    marks: list[Mark]


@dataclass(frozen=True)
class Timeline:
    ticks: list[tuple[float, str]]
    rows: list[Row]


def _ends(reference: Reference, attribute: str, today: int) -> list[int]:
    """The known ends of a date's span, earliest first."""
    whole = (span if attribute == "issued" else one_date)(reference.attributes.get(attribute, ()))
    return [min(year, today) for year in (whole.earliest, whole.latest) if year is not None] if whole else []


def timeline(
    authorities: dict[str, Authority], documents: Sequence[tuple[Mention, LinkDecision]], today: int
) -> Timeline | None:
    """`authorities` are by row label. None when nothing has a date."""
    lives = {
        label: (min(_ends(a, "birth", today), default=None), max(_ends(a, "death", today), default=None))
        for label, a in authorities.items()
    }
    dated = {m.iri: sum(ends) / len(ends) for m, _ in documents if (ends := _ends(m, "issued", today))}
    years = [*(year for life in lives.values() for year in life if year is not None), *dated.values()]
    if not years:
        return None
    margin = max(3, (max(years) - min(years)) / 25)
    first, last = min(years) - margin, max(years) + margin
    step = next((s for s in (2, 5, 10, 20, 50, 100, 200) if (last - first) / s <= 10), 500)

    def x(year: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (min(max(year, first), last) - first) / (last - first), 1)

    def row(label: str, dates: str, linked_to: str | None, birth: int | None, death: int | None) -> Row:
        own = [(mention, link) for mention, link in documents if mention.linked_to == linked_to]
        slots = defaultdict(list)
        for mention, link in own:
            if mention.iri in dated:
                place = x(dated[mention.iri])
                slots[-link.status.rank, place // _SLOT].append((place, mention, link))
        undated = sum(mention.iri not in dated for mention, _ in own)
        note = counted(len(own), "document") + (f", {undated:,} undated" if undated else "")
        life = None
        if birth is not None:
            life = x(birth), x(min(birth + LIFESPAN, today) if death is None else death)
        elif death is not None:
            life = x(death - LIFESPAN), x(death)
        marks = [_mark(group) for _, group in sorted(slots.items())]  # The worst are drawn last, on top.
        return Row(shorten(label, 38), dates, note, life, None not in (birth, death), marks)

    rows = [row(label, life_dates(a) or "no life dates", a.iri, *lives[label]) for label, a in authorities.items()]
    if any(mention.linked_to is None for mention, _ in documents):
        rows.append(row("Not linked", "", None, None, None))
    ticks = range(math.ceil(first / step) * step, math.floor(last) + 1, step)
    return Timeline([(x(year), year_text(year)) for year in ticks], rows)


def _mark(group: Sequence[tuple[float, Mention, LinkDecision]]) -> Mark:
    place, mention, link = group[0]
    tip = f"{link.status}: {shorten(link.title)} ({span(mention.attributes['issued'])})"
    more = f" and {len(group) - 1:,} more" if len(group) > 1 else ""
    return Mark(place, round(min(4.5 + math.log2(len(group)), 9), 1), link.status, tip + more)
