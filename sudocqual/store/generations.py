"""A store on disk: a manifest that names one of several generations, none of which ever changes.

A generation is an Oxigraph folder with a few files of our own in it.

A writer works on a hard-linked copy, then replaces the manifest in one step. So a crash at any
point leaves the state before or the state after, and a reader never shares files with a writer.
"""

import json
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox
from filelock import FileLock, Timeout

from sudocqual.errors import BusyError, StoreError

FORMAT = 1
_MANIFEST = "sudocqual.json"
_LOCK = "writer.lock"
_BRIEF = "last-writer-was-brief"
_PATIENCE = 300
_OWN_FILES = (".sqlite", ".jsonl")
_GENERATION = re.compile(r"data-[0-9a-f]{32}|draft-[0-9a-f]{32}\w*")


def current(folder: Path) -> Path | None:
    """The generation in force; None when nothing has been stored here yet."""
    try:
        manifest = json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))
        version, name = manifest["format"], manifest.get("data")
    except FileNotFoundError:
        if folder.exists() and any(map(_is_foreign, folder.iterdir())):
            raise StoreError(f"{folder} holds other files and is not a store. Name a new or empty folder.") from None
        return None
    except NotADirectoryError:
        raise StoreError(f"{folder} is a file. A store is a folder.") from None
    except (ValueError, KeyError, TypeError) as error:
        raise StoreError(f"{folder / _MANIFEST} is damaged: {error}") from error
    if version != FORMAT:
        raise StoreError(
            f"{folder} has store format {version}, and this release reads format {FORMAT}. Upgrade sudocqual."
        )
    return folder / Path(str(name)).name


def is_store(folder: Path) -> bool:
    return (folder / _MANIFEST).exists() or (folder / _LOCK).exists()


def _is_foreign(entry: Path) -> bool:
    return not (_GENERATION.fullmatch(entry.name) or entry.name.startswith((_LOCK, _MANIFEST, ".", "lost+found")))


def _draft_name() -> str:
    return f"draft-{uuid.uuid4().hex}"


def existing(folder: Path) -> Path:
    if generation := current(folder):
        return generation
    raise StoreError(f"There is no store at {folder}. Make one with: sudocqual load FILE --store {folder}")


class Draft:
    """A private, hard-linked copy of a generation."""

    def __init__(self, folder: Path, of: Path | None) -> None:
        self.folder, self._of = folder, of
        folder.mkdir(exist_ok=True)
        if of:
            link_files(of, folder)

    @cached_property
    def rdf(self) -> ox.Store:
        if self._of:
            copy_dataset(ox.Store.read_only(str(self._of)), self.folder / "rdf")
        return ox.Store(self.folder / "rdf")

    def empty_rdf(self) -> ox.Store:
        return ox.Store(self.folder / _draft_name())


def copy_dataset(rdf: ox.Store, target: Path) -> None:
    """By hard links, at next to no cost. Where there are none, as on exFAT, every quad is written again."""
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
    for file in (file for file in source.iterdir() if file.suffix in _OWN_FILES):
        try:
            (target / file.name).hardlink_to(file)
        except OSError:  # Another file system, or one without links.
            shutil.copyfile(file, target / file.name)


@contextmanager
def reading(folder: Path) -> Iterator[Path]:
    """The generation in force, which no writer removes while it is being read."""
    while True:  # A writer may replace it between our reading its name and holding it.
        generation = existing(folder)
        with _held(generation, alone=False) as held:
            if held and generation.exists():
                yield generation
                return
        if current(folder) == generation:
            raise StoreError(f"{folder} is damaged: {generation.name} is missing.")


@contextmanager
def scratch(folder: Path) -> Iterator[Draft]:
    """A draft that is thrown away. It needs no writer's lock, nor the right to write here."""
    beside = folder if os.access(folder, os.W_OK) else None  # Hard links work only within a file system.
    with reading(folder) as generation:
        while True:  # A writer may sweep it away before it is held.
            with (
                TemporaryDirectory(prefix=_draft_name(), dir=beside, ignore_cleanup_errors=True) as draft,
                _held(Path(draft), alone=False) as held,
            ):
                if held and Path(draft).exists():
                    yield Draft(Path(draft), generation)
                    return


def _locked(folder: Path, brief: bool) -> AbstractContextManager[object]:
    """Others wait for a brief writer, so that a reviewer's keystroke does not fail a nightly job."""
    mark, deadline = folder / _BRIEF, time.monotonic() + _PATIENCE
    while True:
        with suppress(Timeout):
            return FileLock(folder / _LOCK).acquire(timeout=0.5)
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
            _sweep(folder)  # What a killed writer left may be what fills the disk.
            (folder / _BRIEF).unlink(missing_ok=True)
            if brief:
                (folder / _BRIEF).touch()
            yield Draft(folder / _draft_name(), current(folder))
        finally:
            _sweep(folder)
            if created and not current(folder):
                shutil.rmtree(folder, ignore_errors=True)


def commit(draft: Draft, folder: Path) -> None:
    # Oxigraph has no close(), so the draft may stay open: a checkpoint of it is what we keep.
    generation = folder / f"data-{uuid.uuid4().hex}"
    draft.rdf.flush()
    copy_dataset(draft.rdf, generation)
    link_files(draft.folder, generation)
    pending = folder / f"{_MANIFEST}.new"
    pending.write_text(json.dumps({"format": FORMAT, "data": generation.name}), encoding="utf-8")
    for path in (*(file for file in generation.iterdir() if file.suffix in _OWN_FILES), generation, pending):
        _sync(path)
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
