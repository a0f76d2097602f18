"""The layout of one name's time line: a row an authority, with its life and the documents linked to it.

A body has a row for each of its names, in the order in which it bore them.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sudocqual.agents.types import TYPES
from sudocqual.criteria.dates import LIFESPAN
from sudocqual.decisions.links import STATUS_WORDS, Status
from sudocqual.results.rows import AuthorityRow, LinkRow
from sudocqual.text.messages import _, listed, plural
from sudocqual.text.words import shorten
from sudocqual.text.years import year_text

LEFT, RIGHT = 270, 1000
"""Where the axis starts and ends, in the picture's units."""
_SLOT = 9  # Documents closer than this share a mark.


@dataclass(frozen=True)
class Mark:
    x: float
    size: float
    status: Status
    tip: str
    mention: str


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


def timeline(authorities: Mapping[str, AuthorityRow], documents: Sequence[LinkRow], today: int) -> Timeline | None:
    """`authorities` are by row label. None when nothing has a date."""
    has_life = all(TYPES[authority.decision.agent_type].naming.has_life for authority in authorities.values())
    if not has_life:
        authorities = dict(sorted(authorities.items(), key=lambda item: item[1].born or item[1].died or today))
    longest = LIFESPAN if has_life else math.inf
    lives = {
        label: (a.born if a.born is None else min(a.born, today), a.died if a.died is None else min(a.died, today))
        for label, a in authorities.items()
    }
    dated = {d.link.mention: sum(min(year, today) for year in d.years) / len(d.years) for d in documents if d.years}
    years = [*(year for life in lives.values() for year in life if year is not None), *dated.values()]
    if not years:
        return None
    margin = max(3, (max(years) - min(years)) / 25)
    first, last = min(years) - margin, max(years) + margin
    step = next((s for s in (2, 5, 10, 20, 50, 100, 200) if (last - first) / s <= 10), 500)

    linked = defaultdict(list)
    for document in documents:
        linked[document.link.linked_to].append(document)

    def x(year: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (min(max(year, first), last) - first) / (last - first), 1)

    def row(label: str, dates: str, linked_to: str | None, birth: int | None, death: int | None) -> Row:
        its_links, slots = linked[linked_to], defaultdict(list)
        for document in (document for document in its_links if document.years):
            place = x(dated[document.link.mention])
            slots[-document.link.status.rank, place // _SLOT].append((place, document))
        without_date = sum(not document.years for document in its_links)
        note = listed(
            [
                plural("{n:,} document", "{n:,} documents", n=len(its_links)),
                _("{n:,} undated", n=without_date) if without_date else "",
            ]
        )
        life = None
        if birth is not None:
            life = x(birth), x(min(birth + longest, today) if death is None else death)
        elif death is not None:
            life = x(death - longest), x(death)
        marks = [_mark(group) for _slot, group in sorted(slots.items())]  # The worst are drawn last, on top.
        return Row(shorten(label, 38), dates, note, life, None not in (birth, death), marks)

    undated = _("no life dates") if has_life else _("no dates")
    rows = [row(label, a.dates or undated, a.decision.authority, *lives[label]) for label, a in authorities.items()]
    if linked[None]:
        rows.append(row(_("Not linked"), "", None, None, None))
    ticks = range(math.ceil(first / step) * step, math.floor(last) + 1, step)
    return Timeline([(x(year), year_text(year)) for year in ticks], rows)


def _mark(group: Sequence[tuple[float, LinkRow]]) -> Mark:
    place, first = group[0]
    link = first.link
    tip = listed([STATUS_WORDS[link.status], f"{shorten(link.title)} ({first.date})"], ": ")
    more = _("and {n:,} more", n=len(group) - 1) if len(group) > 1 else ""
    return Mark(
        place, round(min(4.5 + math.log2(len(group)), 9), 1), link.status, listed([tip, more], " "), link.mention
    )
