"""Writing an index. It is one file, which gets its name only when it is whole, so a kill leaves none half made."""

import os
import sqlite3
import stat
import uuid
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from sudocqual.authorities import index_tables
from sudocqual.authorities.index_tables import FILE, FORMAT, Entry, entry_of, record_of
from sudocqual.errors import BusyError, InputError, StoreError
from sudocqual.store.database import run_script, set_notes
from sudocqual.text.identifiers import id_key
from sudocqual.version import __version__

_DRAFT, _LOCK = ".draft.sqlite", ".lock"


class IndexWriter:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db, self._last = db, 0
        run_script(db, index_tables.SCHEMA)
        # These wait in temporary tables, so that the index keeps no room for them.
        db.execute("CREATE TEMP TABLE unsorted_keys (naming TEXT, word TEXT, initial TEXT, name_key TEXT)")
        db.execute("CREATE TEMP TABLE unsorted_ids (id TEXT, record INTEGER)")
        db.execute("CREATE TEMP TABLE parts (number INTEGER PRIMARY KEY)")
        db.execute("CREATE TEMP TABLE deletions (iri TEXT, after INTEGER)")

    def add(self, entries: Iterable[Entry], are_whole: bool) -> None:
        """A whole record replaces any earlier copy. The others add to what is known under their IRI."""
        numbered = list(enumerate(entries, self._last + 1))
        self._last += len(numbered)
        insert = self._db.executemany
        insert("INSERT INTO records VALUES (?, ?, ?, ?)", ((n, e.iri, e.name, e.text) for n, e in numbered))
        insert("INSERT INTO forms VALUES (?, ?, ?, ?, ?, ?)", [(n, *form) for n, e in numbered for form in e.forms])
        insert("INSERT INTO unsorted_ids VALUES (?, ?)", [(id, n) for n, e in numbered for id in e.ids])
        insert("INSERT INTO unsorted_keys VALUES (?, ?, ?, ?)", {key for _, e in numbered for key in e.name_keys})
        if not are_whole:
            insert("INSERT INTO parts VALUES (?)", ((number,) for number, _ in numbered))

    def redirect(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Notes ids that were replaced, each with its successor."""
        self._db.executemany("INSERT INTO redirects VALUES (?, ?, ?)", ((a, id_key(a).lower(), b) for a, b in pairs))

    def delete(self, iris: Iterable[str]) -> None:
        self._db.executemany("INSERT INTO deletions VALUES (?, ?)", ((iri, self._last) for iri in iris))

    def finish(self, name: str, files: dict[str, str]) -> tuple[int, int]:
        """`files` are the names of those read, with their SHA-256. Gives the numbers of authorities and redirects."""
        db = self._db
        db.execute("CREATE INDEX record ON records (iri)")
        self._keep_one_copy()
        db.execute("INSERT INTO ids SELECT * FROM unsorted_ids ORDER BY 1, 2")
        db.execute("INSERT OR IGNORE INTO name_keys SELECT * FROM unsorted_keys ORDER BY 1, 2, 3, 4")
        run_script(db, index_tables.INDEXES)
        (authorities,) = db.execute("SELECT COUNT(*) FROM records WHERE name != ''").fetchone()
        (redirects,) = db.execute("SELECT COUNT(DISTINCT old_key) FROM redirects").fetchone()
        set_notes(db, format=FORMAT, version=__version__, id=uuid.uuid4().hex, name=name, files=files)
        return authorities, redirects

    def _keep_one_copy(self) -> None:
        db = self._db
        db.execute("""CREATE TEMP TABLE gone AS SELECT number FROM deletions JOIN records USING (iri)
            WHERE number <= after""")
        db.execute("CREATE TEMP TABLE repeated AS SELECT iri FROM records GROUP BY iri HAVING COUNT(*) > 1")
        for (iri,) in db.execute("SELECT iri FROM repeated"):
            query = "SELECT number, text, number IN parts FROM records WHERE iri = ? ORDER BY number"
            *earlier, (last, text, is_part) = db.execute(query, (iri,)).fetchall()
            db.executemany("INSERT INTO gone VALUES (?)", ((number,) for number, _, _ in earlier))
            if is_part and any(other != text for _, other, _ in earlier):
                record = record_of(iri, text)
                for _, other, _ in earlier:
                    record.add_lines(record_of(iri, other).lines)
                db.execute("INSERT INTO gone VALUES (?)", (last,))
                self.add([entry_of(record)], are_whole=True)
        if db.execute("SELECT 1 FROM gone").fetchone():
            for table, key in (("records", "number"), ("forms", "record"), ("unsorted_ids", "record")):
                db.execute(f"DELETE FROM {table} WHERE {key} IN gone")


@contextmanager
def index_writer(folder: Path) -> Iterator[IndexWriter]:
    """An index that is there already stays in use until the new one is whole."""
    if folder.is_file() or (folder.exists() and any(map(_is_foreign, folder.iterdir()))):
        raise InputError(f"{folder} is no index, and is not empty. Name a new or empty folder.")
    draft = folder / _DRAFT
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / _LOCK).acquire(blocking=False):
            draft.unlink(missing_ok=True)
            try:
                with closing(sqlite3.connect(draft, isolation_level=None)) as db:
                    run_script(
                        db, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -30000; BEGIN"
                    )
                    yield IndexWriter(db)
                    db.commit()
                _install(draft, folder / FILE)
            finally:
                draft.unlink(missing_ok=True)
    except Timeout:
        raise BusyError(f"Another process is writing the index {folder}.") from None
    except (OSError, sqlite3.DatabaseError) as error:
        raise StoreError(f"Cannot write the index {folder}: {error}") from error


def _is_foreign(entry: Path) -> bool:
    return entry.name != FILE and not entry.name.startswith(".")


def _install(draft: Path, target: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    if target.exists():  # Windows does not replace a file that is read-only.
        target.chmod(target.stat().st_mode | stat.S_IWUSR)
    draft.replace(target)
    target.chmod(target.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
