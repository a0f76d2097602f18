"""Each run's few figures for the whole catalogue. They make the trend, and are kept when their run is dropped."""

import json
import sqlite3
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

from sudocqual.store.database import has_table

_SCHEMA = """CREATE TABLE headlines (run INTEGER PRIMARY KEY, time TEXT, links INTEGER, erroneous INTEGER,
    suspect INTEGER, validated INTEGER, estimated_wrong_links REAL)"""
_INSERT = "INSERT INTO headlines VALUES (?, ?, ?, ?, ?, ?, ?)"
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
    """The model's estimate, if the rules have a model."""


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
            figures = (summary["linked"], *statuses, summary.get("estimated_wrong_links"))
            headlines.append(Headline(number, run["time"], *figures))
    return headlines


def keep_earlier(db: sqlite3.Connection) -> None:
    """Makes the table, with what the summaries of an earlier release say."""
    if not has_table(db, "headlines"):
        earlier = headlines_in(db)
        db.execute(_SCHEMA)
        db.executemany(_INSERT, map(astuple, earlier))


def add_headline(db: sqlite3.Connection, summary: Mapping[str, Any], total: Mapping[str, int]) -> None:
    """`total` is the whole catalogue's tally, whatever names the run's `summary` covers."""
    run, has_model = summary["run"], summary["estimated_wrong_links"] is not None
    estimated = round(total["wrong_thousandths"] / 1000, 1) if has_model else None
    db.execute(_INSERT, (run["number"], run["time"], total["linked"], *(total[name] for name in _STATUSES), estimated))
