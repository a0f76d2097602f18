"""Each run's few figures for the whole catalogue. They make the trend, and are kept when their run is dropped."""

import json
import sqlite3
from collections import Counter
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

from sudocqual.agents.types import PERSON
from sudocqual.control.tally import counts_by_type
from sudocqual.store.database import has_table

_SCHEMA = """CREATE TABLE headlines (run INTEGER PRIMARY KEY, time TEXT, links INTEGER, erroneous INTEGER,
    suspect INTEGER, validated INTEGER, estimated_wrong_links REAL, person_links INTEGER)"""
_INSERT = "INSERT INTO headlines VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
_STATUSES = ("erroneous", "suspect", "validated")


@dataclass(frozen=True)
class Headline:
    run: int
    time: str
    links: int
    erroneous: int
    suspect: int
    validated: int
    estimated_wrong_links: float | None
    """The model's estimate, if the rules have a model. It is of the `person_links` alone."""
    person_links: int

    @property
    def estimated_rate(self) -> float | None:
        if self.estimated_wrong_links is None or not self.person_links:
            return None
        return self.estimated_wrong_links / self.person_links


def headlines_in(db: sqlite3.Connection) -> list[Headline]:
    """Oldest first. A store of an earlier release has them in the summaries of its audits of the whole catalogue."""
    if has_table(db, "headlines"):
        return [Headline(*row) for row in db.execute("SELECT * FROM headlines ORDER BY run")]
    rows = db.execute("SELECT number, summary FROM runs WHERE summary IS NOT NULL ORDER BY number")
    summaries = {number: json.loads(summary) for number, summary in rows}
    headlines = []
    for number, summary in summaries.items():
        run = summary["run"]
        if not run["name"] and not run["review"]:
            statuses = (summary["statuses"][status] for status in _STATUSES)
            figures = (summary["linked"], *statuses, summary.get("estimated_wrong_links"), summary["linked"])
            headlines.append(Headline(number, run["time"], *figures))
    return headlines


def keep_earlier(db: sqlite3.Connection) -> None:
    """Makes the table, with what the summaries of an earlier release say."""
    if not has_table(db, "headlines"):
        earlier = headlines_in(db)
        db.execute(_SCHEMA)
        db.executemany(_INSERT, map(astuple, earlier))


def add_headline(db: sqlite3.Connection, summary: Mapping[str, Any], total: Counter[str]) -> None:
    """`total` is the whole catalogue's tally, whatever names the run's `summary` covers."""
    run, has_model = summary["run"], summary["estimated_wrong_links"] is not None
    estimated = round(total["wrong_thousandths"] / 1000, 1) if has_model else None
    of_persons = counts_by_type(total, ["linked"])[PERSON.name]["linked"]
    counts = (total[name] for name in ("linked", *_STATUSES))
    db.execute(_INSERT, (run["number"], run["time"], *counts, estimated, of_persons))
