"""A store on disk: a database that names one of several generations, none of which ever changes.

A generation is an Oxigraph folder, with the review journal and the repairs in it.

A writer works on a hard-linked copy, and names it in the same SQLite transaction that holds its other changes. So a
crash at any point leaves the state before or the state after, and a reader never shares Oxigraph's files with a writer.

In format 1, the manifest named the generation, which held the ledger. Such a store is read as it is. Its first change
makes the database, and replaces the manifest last. Format 3 only adds tables to format 2, and what is missing from them
is filled in at any change. So a crash before its manifest is written spoils nothing either.
"""

import json
import os
import re
import shutil
import sqlite3
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pyoxigraph as ox
from filelock import FileLock, Timeout

from sudocqual.errors import BusyError, StoreError
from sudocqual.store import database
from sudocqual.store.writers import LOCK

FORMAT = 3
_MANIFEST = "sudocqual.json"
_BRIEF = "last-writer-was-brief"
_PATIENCE = 300
_GENERATION = re.compile(r"data-[0-9a-f]{32}|draft-[0-9a-f]{32}\w*")


class State(NamedTuple):
    generation: Path
    db: sqlite3.Connection
    """The database, open for reading."""
    format: int


def _state(folder: Path) -> State | None:
    """The store's present state, or None when nothing has been stored here yet."""
    try:
        manifest = json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))
        version = manifest["format"]
    except FileNotFoundError:
        if folder.exists() and any(map(_is_foreign, folder.iterdir())):
            raise StoreError(f"{folder} holds other files and is not a store. Name a new or empty folder.") from None
        return None
    except NotADirectoryError:
        raise StoreError(f"{folder} is a file. A store is a folder.") from None
    except (ValueError, KeyError, TypeError) as error:
        raise StoreError(f"{folder / _MANIFEST} is damaged: {error}") from error
    if version == 1:
        generation = folder / Path(str(manifest.get("data"))).name
        return State(generation, database.unchanging(generation / "ledger.sqlite"), version)
    if version not in (2, FORMAT):
        raise StoreError(
            f"{folder} has store format {version}, and this release reads formats up to {FORMAT}. Upgrade sudocqual."
        )
    if not (folder / database.FILE).exists():
        raise StoreError(f"{folder} is damaged: {database.FILE} is missing.")
    db = database.reader(folder / database.FILE)
    if not (name := database.note(db, "generation")):
        raise StoreError(f"{folder} is damaged: {database.FILE} names no data.")
    return State(folder / Path(name).name, db, version)


def current(folder: Path) -> Path | None:
    """The generation in force, if there is one."""
    if not (state := _state(folder)):
        return None
    state.db.close()
    return state.generation


@contextmanager
def kept_open(folder: Path) -> Iterator[None]:
    """Keeps the database open for a server. SQLite reads its whole log whenever nobody has it open."""
    if not (state := _state(folder)):
        raise _no_store(folder)
    with closing(state.db):
        state.db.commit()  # It holds no state, so that writers can empty the log.
        yield


def is_store(folder: Path) -> bool:
    return (folder / _MANIFEST).exists() or (folder / LOCK).exists()


def _is_foreign(entry: Path) -> bool:
    our_names = (LOCK, _MANIFEST, database.FILE, ".", "lost+found")
    return not (_GENERATION.fullmatch(entry.name) or entry.name.startswith(our_names))


def _draft_name() -> str:
    return f"draft-{uuid.uuid4().hex}"


def _no_store(folder: Path) -> StoreError:
    return StoreError(f"There is no store at {folder}. Make one with: sudocqual load FILE --store {folder}")


def existing(folder: Path) -> Path:
    if generation := current(folder):
        return generation
    raise _no_store(folder)


class Draft:
    """A private, hard-linked copy of a generation, with the database that goes with it."""

    def __init__(self, folder: Path, of: Path | None, db: sqlite3.Connection) -> None:
        self.folder, self.of, self.db = folder, of, db
        folder.mkdir(exist_ok=True)
        if of:
            link_files(of, folder)

    @cached_property
    def rdf(self) -> ox.Store:
        if self.of:
            copy_dataset(ox.Store.read_only(str(self.of)), self.folder / "rdf")
        return ox.Store(self.folder / "rdf")

    def empty_rdf(self) -> ox.Store:
        return ox.Store(self.folder / _draft_name())


def copy_dataset(rdf: ox.Store, target: Path) -> None:
    """Copies a dataset by hard links, at next to no cost. Where there are none, as on exFAT, each quad is written."""
    try:
        rdf.backup(target)
    except OSError:  # If the cause is another, such as a full disk, the copy fails too and says so.
        shutil.rmtree(target, ignore_errors=True)
        copy = ox.Store(target)
        copy.bulk_extend(rdf)
        for graph in rdf.named_graphs():  # Some are empty.
            copy.add_graph(graph)
        copy.flush()


def link_files(source: Path, target: Path) -> None:
    for file in source.glob("*.jsonl"):
        try:
            (target / file.name).hardlink_to(file)
        except OSError:  # Another file system, or one without links.
            shutil.copyfile(file, target / file.name)


@contextmanager
def reading(folder: Path) -> Iterator[State]:
    """The state in force, whose generation no writer removes while it is being read."""
    while True:  # A writer may replace it between our reading its name and holding it.
        if not (state := _state(folder)):
            raise _no_store(folder)
        with closing(state.db), _held(state.generation, alone=False) as held:
            if held and state.generation.exists():
                yield state
                return
        if current(folder) == state.generation:
            raise StoreError(f"{folder} is damaged: {state.generation.name} is missing.")


@contextmanager
def scratch(folder: Path) -> Iterator[Draft]:
    """A draft that is thrown away. It needs no writer's lock, nor the right to write here."""
    beside = folder if os.access(folder, os.W_OK) else None  # Hard links work only within a file system.
    with reading(folder) as state:
        while True:  # A writer may sweep it away before it is held.
            with (
                TemporaryDirectory(prefix=_draft_name(), dir=beside, ignore_cleanup_errors=True) as draft,
                _held(Path(draft), alone=False) as held,
            ):
                if held and Path(draft).exists():
                    yield Draft(Path(draft), state.generation, state.db)
                    return


def _locked(folder: Path, brief: bool) -> AbstractContextManager[object]:
    """Others wait for a brief writer, so that a reviewer's keystroke does not fail a nightly job."""
    mark, deadline = folder / _BRIEF, time.monotonic() + _PATIENCE
    while True:
        with suppress(Timeout):
            return FileLock(folder / LOCK).acquire(timeout=0.5)
        if brief or not mark.exists() or time.monotonic() > deadline:
            raise BusyError(f"Another process is writing to {folder}. Try again when it has finished.")


@contextmanager
def writing(folder: Path, brief: bool = False) -> Iterator[Draft]:
    """A draft under the writer's lock. It is thrown away at the end, committed or not."""
    current(folder)  # Refuse a foreign folder before anything is put in it.
    created = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    with _locked(folder, brief):
        try:
            (folder / _BRIEF).unlink(missing_ok=True)
            if brief:
                with suppress(OSError):  # Only the sweep may make room for it.
                    (folder / _BRIEF).touch()
            _sweep(folder)  # What a killed writer left may be what fills the disk.
            with closing((draft := _next_draft(folder)).db):
                yield draft
        finally:
            _sweep(folder)
            if created and not current(folder):
                shutil.rmtree(folder, ignore_errors=True)


def _next_draft(folder: Path) -> Draft:
    """A new store, or one of format 1, gets its database in the draft."""
    (draft := folder / _draft_name()).mkdir()
    if not (state := _state(folder)):
        return Draft(draft, None, database.private(draft / database.FILE))
    with closing(state.db):
        if state.format > 1:
            return Draft(draft, state.generation, database.writer(folder / database.FILE, durable=True))
        return Draft(draft, state.generation, database.private(draft / database.FILE, copy_of=state.db))


def commit(draft: Draft, folder: Path) -> sqlite3.Connection:
    """Gives a reader of the new state."""
    # Oxigraph has no close(), so the draft may stay open: a checkpoint of it is what we keep.
    generation = folder / f"data-{uuid.uuid4().hex}"
    draft.rdf.flush()
    copy_dataset(draft.rdf, generation)
    link_files(draft.folder, generation)
    for path in (*generation.glob("*.jsonl"), generation, folder):
        _sync(path)
    database.set_notes(draft.db, generation=generation.name)
    if (draft.folder / database.FILE).exists():
        _install_database(draft, folder)
    else:
        database.commit(draft.db)
        if _format_in(folder) != FORMAT:
            with suppress(OSError):  # The change is made. The next one tries again.
                _write_manifest(folder)
    # While a reader is open, the log's files stay. Users who may not write here need them.
    return database.reader(folder / database.FILE)


def _install_database(draft: Draft, folder: Path) -> None:
    """Nobody looks at the database until the manifest says that there is one."""
    database.close_private(draft.db)
    _sync(draft.folder / database.FILE)
    for leftover in folder.glob(f"{database.FILE}-*"):
        leftover.unlink()
    (draft.folder / database.FILE).replace(folder / database.FILE)
    _write_manifest(folder)


def _format_in(folder: Path) -> int:
    return int(json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))["format"])


def _write_manifest(folder: Path) -> None:
    pending = folder / f"{_MANIFEST}.new"
    pending.write_text(json.dumps({"format": FORMAT}), encoding="utf-8")
    _sync(pending)
    _sync(folder)
    pending.replace(folder / _MANIFEST)
    _sync(folder)


def _sync(path: Path) -> None:
    if sys.platform != "win32":
        with _opened(path) as descriptor:
            os.fsync(descriptor)
    elif path.is_file():
        with path.open("r+b") as file:
            os.fsync(file.fileno())


def _sweep(folder: Path) -> None:
    """Remove drafts, and old generations that nobody reads."""
    keep = current(folder)
    for entry in list(folder.iterdir()):
        if entry != keep and _GENERATION.fullmatch(entry.name):
            with suppress(OSError), _held(entry, alone=True) as held:
                if held:
                    shutil.rmtree(entry.rename(folder / _draft_name()))


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def _held(generation: Path, alone: bool) -> Iterator[bool]:
    """Whether the generation could be locked, beside other readers or alone."""
    if sys.platform == "win32":  # There, a folder with open files cannot be renamed, which does as well.
        yield generation.exists()
        return
    import fcntl

    with ExitStack() as stack:
        try:
            descriptor = stack.enter_context(_opened(generation))
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if alone else fcntl.LOCK_SH)
            held = True
        except (FileNotFoundError, BlockingIOError):
            held = False
        yield held
