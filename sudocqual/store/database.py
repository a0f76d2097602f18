"""The store's SQLite database, which holds the index and the ledger.

It is changed in place. SQLite's write-ahead log makes a change whole or not at all, and lets each reader keep the
state that it opened.
"""

import json
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from sudocqual.errors import StoreError

FILE = "sudocqual.sqlite"
AMONG = "IN (SELECT value FROM json_each(?))"
"""The SQL that tests whether a value is in a list. Its parameter is the list, in JSON."""
OLDEST_SQLITE = (3, 35)
"""The first with RETURNING."""


def _connect(path: Path, option: str) -> sqlite3.Connection:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise StoreError(
            f"SQLite {'.'.join(map(str, OLDEST_SQLITE))} or later is needed, and this Python has "
            f"{sqlite3.sqlite_version}. Use a newer Python, such as one from python.org or conda-forge."
        )
    uri = f"{path.resolve().as_uri()}?{option}"
    return sqlite3.connect(uri, uri=True, check_same_thread=False, isolation_level=None, timeout=60)


def unchanging(path: Path) -> sqlite3.Connection:
    """Opens a file that nobody writes to. One that does not exist is an empty database."""
    return _connect(path, "immutable=1") if path.exists() else sqlite3.connect(":memory:", check_same_thread=False)


def reader(path: Path) -> sqlite3.Connection:
    """Opens the database for reading. The connection sees the present state for as long as it is open."""
    db = _connect(path, "mode=ro")
    try:
        hold_state(db)
    except sqlite3.OperationalError:
        db.close()
        log = Path(f"{path}-wal")
        if log.exists() and log.stat().st_size:
            raise
        return unchanging(path)  # The log's files cannot be made, as on a disk that is full or read-only.
    return db


def hold_state(db: sqlite3.Connection) -> None:
    db.execute("BEGIN")
    db.execute("SELECT 1 FROM sqlite_master LIMIT 1").fetchall()


def writer(path: Path, durable: bool) -> sqlite3.Connection:
    """Opens the database for writing, in a transaction that `commit` ends."""
    db = _connect(path, "mode=rwc")
    return _begin(db, "journal_mode = WAL", f"synchronous = {'FULL' if durable else 'OFF'}")


def private(path: Path, copy_of: sqlite3.Connection | None = None) -> sqlite3.Connection:
    """A new database that nobody reads yet. It needs no log, as it is thrown away if the change fails."""
    db = _connect(path, "mode=rwc")
    if copy_of:
        copy_of.backup(db)
    return _begin(db, "journal_mode = OFF", "synchronous = OFF")


def _begin(db: sqlite3.Connection, *settings: str) -> sqlite3.Connection:
    for setting in (*settings, "cache_size = -100000", "temp.cache_size = -30000"):
        db.execute(f"PRAGMA {setting}").fetchall()
    db.execute("BEGIN IMMEDIATE")
    return db


def commit(db: sqlite3.Connection) -> None:
    db.commit()
    with suppress(sqlite3.OperationalError):  # What cannot leave the log now does so after a later change.
        db.execute("PRAGMA busy_timeout = 0")
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def close_private(db: sqlite3.Connection) -> None:
    """Makes it ready to be shared."""
    db.commit()
    db.execute("PRAGMA journal_mode = WAL").fetchall()
    db.close()


def run_script(db: sqlite3.Connection, script: str) -> None:
    """The module's own executescript would end the transaction."""
    for statement in script.split(";"):
        db.execute(statement)


def among(db: sqlite3.Connection, query: str, values: Iterable[Any]) -> sqlite3.Cursor:
    """AMONG in the query stands for a test that something is one of these values."""
    return db.execute(query.replace("AMONG", AMONG), (json.dumps(sorted(values)),))


def column(rows: Iterable[tuple[Any, ...]]) -> list[Any]:
    return [row[0] for row in rows]


def has_table(db: sqlite3.Connection, name: str) -> bool:
    return bool(db.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchone())


def drop_tables(db: sqlite3.Connection, *names: str) -> None:
    for name in names:
        db.execute(f"DROP TABLE IF EXISTS {name}")


def note(db: sqlite3.Connection, name: str) -> Any:
    """A value that `set_notes` kept, or None."""
    if not has_table(db, "notes"):
        return None
    row = db.execute("SELECT value FROM notes WHERE name = ?", (name,)).fetchone()
    return row and json.loads(row[0])


def set_notes(db: sqlite3.Connection, **values: object) -> None:
    db.execute("CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT)")
    rows = ((name, json.dumps(value)) for name, value in values.items())
    db.executemany("INSERT OR REPLACE INTO notes VALUES (?, ?)", rows)
