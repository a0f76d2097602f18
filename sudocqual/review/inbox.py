"""The acts that wait to be recorded, and those that were refused after they had waited.

The inbox is a small database beside the store's own, and needs no writer's lock. An act is on the disk before anyone
is told that it was taken, and leaves the inbox only after it is in the journal. Its id is that of its first decision.
So an act that is sent twice, or whose recording a crash cut short, is recorded once.
"""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sudocqual.errors import StoreError
from sudocqual.journal.entries import Review, parse_journal

FILE = "inbox.sqlite"
_SCHEMA = """CREATE TABLE IF NOT EXISTS acts (place INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT UNIQUE, lines TEXT,
    options TEXT, refusal TEXT, problem TEXT, is_dismissed INTEGER DEFAULT 0)"""


@dataclass(frozen=True)
class Act:
    """What a reviewer did in one go. Each of its decisions holds what its records were at that moment."""

    reviews: tuple[Review, ...]
    person_base: str | None = None
    imported_from: str | None = None
    takes_repairs_off: bool = False
    """The applied repairs that it leaves without a decision are to stop changing the catalogue."""
    refusal: Mapping[str, Any] | None = None
    problem: str | None = None
    """Why it could not be recorded at the last try, through no fault of its own."""
    is_dismissed: bool = False
    """Its reviewer has read the refusal."""

    @property
    def id(self) -> str:
        return self.reviews[0].id


class Inbox:
    """The acts that wait to be recorded. A store in memory has no folder, so its inbox is always empty."""

    def __init__(self, folder: Path | None) -> None:
        self._path = folder and folder / FILE

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        assert self._path
        try:
            with closing(sqlite3.connect(self._path, timeout=60, isolation_level=None)) as db:
                db.execute("PRAGMA synchronous = EXTRA")
                db.execute(_SCHEMA)
                yield db
        except sqlite3.DatabaseError as error:
            raise StoreError(f"Cannot use {self._path}: {error}") from error

    def put(self, act: Act) -> None:
        options = [act.person_base, act.imported_from, act.takes_repairs_off]
        lines = "\n".join(review.line for review in act.reviews)
        with self._opened() as db:
            query = "INSERT OR IGNORE INTO acts (id, lines, options) VALUES (?, ?, ?)"
            db.execute(query, (act.id, lines, json.dumps(options)))

    def _acts(self, condition: str, *values: str) -> list[Act]:
        if not self._path or not self._path.exists():
            return []
        with self._opened() as db:
            query = f"SELECT lines, options, refusal, problem, is_dismissed FROM acts WHERE {condition} ORDER BY place"
            rows = db.execute(query, values).fetchall()
        acts = []
        for lines, options, refusal, problem, is_dismissed in rows:
            reviews = tuple(parse_journal(lines.split("\n"), FILE))
            person_base, imported_from, takes_repairs_off = json.loads(options)
            refusal = refusal and json.loads(refusal)
            acts.append(
                Act(reviews, person_base, imported_from, takes_repairs_off, refusal, problem, bool(is_dismissed))
            )
        return acts

    def waiting(self) -> list[Act]:
        """The acts that wait, in the order in which they came."""
        return self._acts("refusal IS NULL")

    def refused(self) -> list[Act]:
        return self._acts("refusal IS NOT NULL")

    def open_acts(self) -> list[Act]:
        """The acts that wait, and the refusals that nobody has read yet."""
        return self._acts("NOT is_dismissed")

    def find(self, id: str) -> Act | None:
        return next(iter(self._acts("id = ?", id)), None)

    def remove(self, id: str) -> None:
        with self._opened() as db:
            db.execute("DELETE FROM acts WHERE id = ?", (id,))

    def refuse(self, id: str, refusal: Mapping[str, Any]) -> None:
        """The act is kept, with its notes, so that its reviewer can be told."""
        with self._opened() as db:
            db.execute("UPDATE acts SET refusal = ?, problem = NULL WHERE id = ?", (json.dumps(refusal), id))

    def note_problem(self, id: str, problem: str) -> None:
        with self._opened() as db:
            db.execute("UPDATE acts SET problem = ? WHERE id = ?", (problem, id))

    def dismiss(self, id: str) -> None:
        with self._opened() as db:
            db.execute("UPDATE acts SET is_dismissed = 1 WHERE id = ? AND refusal IS NOT NULL", (id,))
