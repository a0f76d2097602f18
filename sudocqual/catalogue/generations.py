"""A store on disk: a manifest that names one of several Oxigraph folders, none of which ever changes.

A writer works on a hard-linked copy, then replaces the manifest in one step. So a crash at any
point leaves the state before or the state after, and a reader never shares files with a writer.
"""

import json
import os
import re
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox
from filelock import FileLock, Timeout

from sudocqual.errors import StoreError

FORMAT = 1
_MANIFEST = "sudocqual.json"
_LOCK = "writer.lock"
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


@contextmanager
def reading(folder: Path) -> Iterator[ox.Store]:
    """The generation in force, which no writer removes while it is being read."""
    while True:  # A writer may replace it between our reading its name and holding it.
        generation = existing(folder)
        with _held(generation, alone=False) as held:
            if held and generation.exists():
                yield ox.Store.read_only(str(generation))
                return
        if current(folder) == generation:
            raise StoreError(f"{folder} is damaged: {generation.name} is missing.")


@contextmanager
def scratch(folder: Path) -> Iterator[ox.Store]:
    """A private copy that is thrown away. It needs no writer's lock, nor the right to write here."""
    beside = folder if os.access(folder, os.W_OK) else None  # Hard links work only within a file system.
    with (
        reading(folder) as rdf,
        TemporaryDirectory(prefix=_draft_name(), dir=beside, ignore_cleanup_errors=True) as draft,
        _held(Path(draft), alone=False),
    ):
        rdf.backup(Path(draft, "copy"))
        yield ox.Store(Path(draft, "copy"))


@contextmanager
def writing(folder: Path) -> Iterator[ox.Store]:
    """A private copy, which becomes the generation in force unless something is raised."""
    current(folder)  # Refuse a foreign folder before anything is put in it.
    created = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / _LOCK).acquire(blocking=False)
    except Timeout:
        raise StoreError(f"Another process is writing to {folder}. Try again when it has finished.") from None
    with lock:
        try:
            draft = folder / _draft_name()
            if before := current(folder):
                ox.Store.read_only(str(before)).backup(draft)
            rdf = ox.Store(draft)
            yield rdf
            _commit(rdf, folder)
        finally:
            _sweep(folder)
            if created and not current(folder):
                shutil.rmtree(folder, ignore_errors=True)


def _commit(rdf: ox.Store, folder: Path) -> None:
    # Oxigraph has no close(), so the draft may stay open: a checkpoint of it is what we keep.
    name = f"data-{uuid.uuid4().hex}"
    rdf.flush()
    rdf.backup(folder / name)
    pending = folder / f"{_MANIFEST}.new"
    with pending.open("w", encoding="utf-8") as file:
        json.dump({"format": FORMAT, "data": name}, file)
        file.flush()
        os.fsync(file.fileno())
    pending.replace(folder / _MANIFEST)
    if sys.platform != "win32":
        with _opened(folder) as descriptor:
            os.fsync(descriptor)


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
