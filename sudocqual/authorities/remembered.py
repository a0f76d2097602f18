"""The indexes that a store uses, and which of their records it holds."""

import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sudocqual.authorities.indexed_file import IndexedFile, is_index
from sudocqual.errors import InputError
from sudocqual.sources.register import moved_with_store, path_from_store
from sudocqual.store.database import among, has_table, note, set_notes
from sudocqual.store.transactions import Snapshot, Store, Transaction


class Remembered(NamedTuple):
    folder: Path
    name: str

    @property
    def absence(self) -> str:
        return (
            f"The index of {self.name} is no longer at {self.folder}. The records that the store took from it stay. "
            "Say where it is with --authorities DIR."
        )


def remembered(snapshot: Snapshot) -> list[Remembered]:
    """The store's indexes. Each is looked for where it was, and else at the same place beside the store."""
    return [
        Remembered(moved_with_store(Path(folder), from_store, snapshot.folder), name)
        for folder, from_store, name in note(snapshot.db, "indexes") or ()
    ]


def with_given(snapshot: Snapshot, given: Sequence[Path]) -> list[Remembered]:
    """An index that is given takes the place of those that are gone, and of an older one of the same file."""
    new = []
    for folder in given:
        file = IndexedFile(folder)
        new.append(Remembered(file.folder, file.name))
        file.close()
    names = {index.name for index in new}
    staying = (old for old in remembered(snapshot) if old.name not in names and (not new or is_index(old.folder)))
    return list({index.folder: index for index in (*staying, *new)}.values())


def remember(transaction: Transaction, indexes: Sequence[Remembered]) -> None:
    rows = [(str(folder), path_from_store(folder, transaction.folder), name) for folder, name in indexes]
    set_notes(transaction.own_database(), indexes=rows)


def remember_given(store: Store, given: Sequence[Path]) -> tuple[str, ...]:
    """The store is written only if this is news to it. Gives a warning for each index that is gone."""
    with store.read() as snapshot:
        is_known = not given or set(with_given(snapshot, given)) == set(remembered(snapshot))
        warnings = tuple(absences(snapshot, given))
    if not is_known:
        with store.write() as transaction:
            remember(transaction, with_given(transaction, given))
    return warnings


def remembered_files(snapshot: Snapshot, given: Sequence[Path] = ()) -> list[IndexedFile]:
    """The store's indexes that can be opened."""
    files = []
    for index in with_given(snapshot, given):
        with suppress(InputError):
            files.append(IndexedFile(index.folder))
    return files


def absences(snapshot: Snapshot, given: Sequence[Path] = ()) -> list[str]:
    return [index.absence for index in with_given(snapshot, given) if not is_index(index.folder)]


def outside_records(db: sqlite3.Connection, iris: Iterable[str] | None = None) -> dict[str, str]:
    """The records that came from an index, of these or of all, each with the name of its file."""
    if not has_table(db, "outside_records"):
        return {}
    query = "SELECT iri, file FROM outside_records"
    return dict(db.execute(query) if iris is None else among(db, f"{query} WHERE iri AMONG", iris))


def outside_namesakes(db: sqlite3.Connection, names: Iterable[str] | None = None) -> dict[str, int]:
    """For these names or for all, how many of their bearers in an index are left out of the store."""
    if not has_table(db, "outside_namesakes"):
        return {}
    query = "SELECT name, number FROM outside_namesakes"
    return dict(db.execute(query) if names is None else among(db, f"{query} WHERE name AMONG", names))
