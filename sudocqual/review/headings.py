"""An authority's heading as a reviewer reads it, with the dates that tell it from its namesakes."""

from typing import NamedTuple

from sudocqual.agents.types import PERSON, AgentType
from sudocqual.records.resources import Resource
from sudocqual.text.dates import parse_life_date
from sudocqual.text.years import Years, one_date


class Heading(NamedTuple):
    name: str
    birth: Years | None = None
    death: Years | None = None
    """For a body, these two are when it took this name and when it gave it up."""
    agent_type: AgentType = PERSON

    @property
    def years(self) -> tuple[int | None, int | None]:
        """The first and the last, for a time line."""
        birth, death = self.birth, self.death
        first = (birth.latest if birth.earliest is None else birth.earliest) if birth else None
        last = (death.earliest if death.latest is None else death.latest) if death else None
        return first, last

    @property
    def dates(self) -> str:
        """The dates to show. They are empty if the name holds them already."""
        if any(map(str.isdigit, self.name)) or not (self.birth or self.death):
            return ""
        return f"{_short(self.birth)}–{_short(self.death)}"

    def __str__(self) -> str:
        return f"{self.name}, {self.dates}" if self.dates else self.name


def heading_of(record: Resource) -> Heading:
    def date(name: str) -> Years | None:
        return one_date([years for text in record.values(name) if (years := parse_life_date(text))])

    start, end = ("sq:birth", "sq:death") if record.agent_type.naming.has_life else ("sq:established", "sq:terminated")
    return Heading(next(iter(record.names()), ""), date(start), date(end), record.agent_type)


def _short(years: Years | None) -> str:
    """A date in figures and signs, which read the same in each language."""
    if not years:
        return ""
    first, last = str(years.earliest), str(years.latest)
    for unknown in (1, 2):  # A whole decade or century.
        known = first[:-unknown]
        if (first, last) == (known + "0" * unknown, known + "9" * unknown):
            return known + "X" * unknown
    ends = dict.fromkeys(
        "…" if year is None else str(year).replace("-", "−") for year in (years.earliest, years.latest)
    )
    return "/".join(ends) + ("?" if years.approximate else "")
