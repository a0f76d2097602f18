"""Copies of the nights' MARC files. An export reads them again, and by then a file's name may have been reused."""

import json
import sqlite3
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sudocqual.digests import sha256_of_file
from sudocqual.errors import InputError
from sudocqual.readers.files import naming
from sudocqual.sources.register import Source, path_of
from sudocqual.store.database import AMONG, has_table
from sudocqual.store.transactions import Snapshot

_SCHEMA = "CREATE TABLE IF NOT EXISTS kept_files (sha256 TEXT, part INTEGER, content BLOB, UNIQUE (sha256, part))"
_PART = 1 << 22


def checksum(file: Path) -> str:
    with naming(str(file)):
        return sha256_of_file(file)


def keep_file(db: sqlite3.Connection, file: Path, sha256: str) -> None:
    db.execute(_SCHEMA)
    with naming(str(file)), file.open("rb") as content:
        for number, part in enumerate(iter(lambda: content.read(_PART), b"")):
            db.execute("INSERT OR IGNORE INTO kept_files VALUES (?, ?, ?)", (sha256, number, zlib.compress(part)))


def keep_only(db: sqlite3.Connection, kept: Collection[Source]) -> None:
    db.execute(_SCHEMA)
    db.execute(f"DELETE FROM kept_files WHERE sha256 NOT {AMONG}", (json.dumps([source.sha256 for source in kept]),))


@contextmanager
def unchanged_file(source: Source, snapshot: Snapshot) -> Iterator[Path]:
    """The source's file as it was loaded: the user's own, or else the store's copy."""
    path = path_of(source, snapshot.folder)
    if path and path.is_file() and checksum(path) == source.sha256:
        yield path
        return
    query = "SELECT content FROM kept_files WHERE sha256 = ? ORDER BY part"
    parts = snapshot.db.execute(query, (source.sha256,)) if has_table(snapshot.db, "kept_files") else ()
    with TemporaryDirectory(prefix="sudocqual-") as folder:
        copy = Path(folder) / (path.name if path else "file")
        with copy.open("wb") as file:
            file.writelines(zlib.decompress(content) for (content,) in parts)
        if checksum(copy) != source.sha256:
            raise InputError(
                f"{path} has changed or gone since it was loaded, so its records cannot be corrected. Load it again."
            )
        yield copy
