"""The store, in memory or on disk, changed whole or not at all: an Oxigraph dataset, a database, and two files."""

import shutil
import sqlite3
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from tempfile import mkdtemp
from typing import IO, Any

import pyoxigraph as ox

from sudocqual.errors import StoreError
from sudocqual.files import scratch_file
from sudocqual.model import Progress
from sudocqual.namespaces import MODEL, PREFIXES
from sudocqual.sparql.functions import FUNCTIONS
from sudocqual.store import database, generations, writers

_BULK = 2_000_000
"""From this many bytes, the bulk loader is worth the files that it leaves."""


class Snapshot:
    """One state of a store, which does not change. `folder` is the store's, if it is on disk."""

    def __init__(
        self, files: Path, dataset: Callable[[], ox.Store], db: sqlite3.Connection, folder: Path | None = None
    ) -> None:
        self.files, self._dataset, self.db, self.folder = files, dataset, db, folder
        self.generation = files
        """The generation on disk that it shows, or starts from."""

    @cached_property
    def rdf(self) -> ox.Store:
        return self._dataset()

    def pause(self) -> None:
        """Lets go of the database for a while, since its log grows as long as a reader holds an old state."""
        self.db.commit()

    def resume(self) -> bool:
        """Whether it is still the store's present state. If not, it must not be read any more."""
        database.hold_state(self.db)
        return self.folder is not None and generations.current(self.folder) == self.generation


class Transaction(Snapshot):
    """Changes, which can be read at once."""

    def __init__(
        self,
        files: Path,
        dataset: Callable[[], ox.Store],
        db: sqlite3.Connection,
        empty: Callable[[], ox.Store],
        folder: Path | None,
        keep: bool,
    ) -> None:
        super().__init__(files, dataset, db, folder)
        self.on_disk = folder is not None
        self._empty, self._db_is_writable = empty, keep
        self.needs_undo = not self.on_disk
        """In memory, the dataset is the store's own until `start_anew`."""
        self._undo: list[Callable[[], object]] = []
        self.abandoned = False
        """Set it when nothing turned out to need changing."""
        self.is_read_afterwards = False
        """Set it to have `db` go on showing the state that the changes made. That keeps later changes in the log."""
        self.afterwards: list[Callable[[], None]] = []
        """Called once a store on disk has changed, before the writer's lock is let go."""
        self.notice = writers.Notice(None, "")

    def telling(self, progress: Progress) -> Progress:
        """The same progress, which those who wait for the store are told too."""

        def tell(stage: str, done: int, total: int) -> None:
            self.notice.tell(stage, done, total)
            progress(stage, done, total)

        return tell

    def read_on(self, reader: sqlite3.Connection) -> None:
        """Once the changes are kept, a reader takes the writer's place."""
        self.db = reader
        if not self.is_read_afterwards:
            self.pause()

    def own(self, name: str, keep: bool = True) -> Path:
        """A file that can be written to: until now, it was a link to that of the state before."""
        path = self.files / name
        if keep and path.exists():
            shutil.copyfile(path, path.with_suffix(".new")).replace(path)
        else:
            path.unlink(missing_ok=True)
        return path

    def own_database(self) -> sqlite3.Connection:
        """The database to write to. Changes that will not be kept are made on a copy."""
        if not self._db_is_writable:
            self.db = database.private(self.files / "scratch.sqlite", copy_of=self.db)
            self._db_is_writable = True
        return self.db

    def start_anew(self) -> ox.Store:
        """Go on with an empty dataset. Gives the one before."""
        old, self.rdf, self.needs_undo = self.rdf, self._empty(), False
        return old

    def add(self, trig: IO[bytes], may_repeat: bool = False) -> None:
        """Quads with no blank nodes. Unless `may_repeat`, the dataset has none of them yet."""
        size = trig.seek(0, 2)
        trig.seek(0)
        if self.needs_undo:
            added: Iterable[ox.Quad] = ox.parse(trig.read(), ox.RdfFormat.TRIG, lenient=True)
            if may_repeat:
                added = [quad for quad in added if quad not in self.rdf]
            self._undo.append(partial(_remove, self.rdf, added))
            trig.seek(0)
        load = self.rdf.bulk_load if size > _BULK or self.needs_undo else self.rdf.load
        load(trig, ox.RdfFormat.TRIG, lenient=True)

    def change(self, removed: Iterable[ox.Quad], added: Iterable[ox.Quad] = ()) -> None:
        """Remove quads that the dataset has, then add some that it lacks."""
        if self.needs_undo:
            removed, added = list(removed), list(added)
            self._undo += [partial(self.rdf.extend, removed), partial(_remove, self.rdf, added)]
        _remove(self.rdf, removed)
        additions = iter(added)
        while batch := list(islice(additions, 100_000)):
            self.rdf.extend(batch)

    def clear(self, graph: ox.NamedNode) -> None:
        if self.needs_undo:
            self._undo.append(partial(self.rdf.extend, list(self.rdf.quads_for_pattern(None, None, None, graph))))
        if self.rdf.contains_named_graph(graph):
            self.rdf.remove_graph(graph)

    def undo(self) -> None:
        while self._undo:
            self._undo.pop()()


def _remove(rdf: ox.Store, quads: Iterable[ox.Quad]) -> None:
    """Removes quads in batches, as each call is a transaction of Oxigraph's. SPARQL cannot name a blank node."""
    quads = iter(quads)
    while batch := list(islice(quads, 10_000)):
        named = []
        for quad in batch:
            if isinstance(quad.subject, ox.NamedNode) and isinstance(quad.object, ox.NamedNode):
                named.append(f"GRAPH {quad.graph_name} {{ {quad.triple} }}")
            else:
                rdf.remove(quad)
        if named:
            rdf.update(f"DELETE DATA {{ {' '.join(named)} }}")


def copy_graphs(source: ox.Store, graphs: Sequence[Any], target: ox.Store, merged: bool = False) -> None:
    with scratch_file() as trig:
        for graph in graphs:
            trig.write(f"{'' if merged else graph} {{\n".encode())
            source.dump(trig, ox.RdfFormat.N_TRIPLES, from_graph=graph)
            trig.write(b"}\n")
        if trig.tell():
            trig.seek(0)
            target.bulk_load(trig, ox.RdfFormat.TRIG, lenient=True)


class Store:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self._memory = ox.Store()

    @cached_property
    def _temporary(self) -> Path:
        """A temporary folder for the files of a store in memory."""
        weakref.finalize(self, shutil.rmtree, folder := mkdtemp(prefix="sudocqual-"), ignore_errors=True)
        return Path(folder)

    @cached_property
    def _files(self) -> Path:
        return Path(mkdtemp(dir=self._temporary))

    @contextmanager
    def read(self) -> Iterator[Snapshot]:
        """On disk, it does not see what is written meanwhile."""
        with self._explained():
            if self.folder is None:
                with closing(self._reader()) as db:
                    yield Snapshot(self._files, lambda: self._memory, db)
            else:
                with generations.reading(self.folder) as (generation, db, _):
                    yield Snapshot(generation, partial(ox.Store.read_only, str(generation)), db, self.folder)

    def _reader(self) -> sqlite3.Connection:
        path = self._temporary / database.FILE
        return database.reader(path) if path.exists() else database.unchanging(path)

    def write(
        self, create: bool = False, brief: bool = False, task: str = "change"
    ) -> AbstractContextManager[Transaction]:
        """An exception undoes every change. On disk, so does a crash. Others who wait are told the `task`."""
        if self.folder is None:
            return self._in_memory(keep=True)
        if not create:
            with self._explained():
                generations.existing(self.folder)
        return self._on_disk(self.folder, keep=True, brief=brief, task=task)

    def scratch(self) -> AbstractContextManager[Transaction]:
        """Changes that are never kept."""
        return self._in_memory(keep=False) if self.folder is None else self._on_disk(self.folder, keep=False)

    @contextmanager
    def _on_disk(self, folder: Path, keep: bool, brief: bool = False, task: str = "") -> Iterator[Transaction]:
        with (
            self._explained(),
            generations.writing(folder, brief) if keep else generations.scratch(folder) as draft,
            writers.posted(folder, task) if keep else nullcontext(writers.Notice(None, task)) as notice,
        ):
            transaction = Transaction(draft.folder, lambda: draft.rdf, draft.db, draft.empty_rdf, folder, keep)
            transaction.generation, transaction.notice = draft.of or draft.folder, notice
            yield transaction
            if keep and not transaction.abandoned:
                draft.rdf = transaction.rdf
                transaction.read_on(generations.commit(draft, folder))
                for call in transaction.afterwards:
                    call()

    @contextmanager
    def _in_memory(self, keep: bool) -> Iterator[Transaction]:
        with self._explained():
            generations.link_files(self._files, files := Path(mkdtemp(dir=self._temporary)))
            db = database.writer(self._temporary / database.FILE, durable=False) if keep else self._reader()
            transaction = Transaction(files, lambda: self._memory, db, ox.Store, None, keep)
            try:
                yield transaction
                if keep and not transaction.abandoned:
                    database.commit(db)
                    self._memory, self._files, files = transaction.rdf, files, self._files
                    transaction.read_on(self._reader())
            finally:
                db.close()
                if files == transaction.files:
                    transaction.undo()
                shutil.rmtree(files, ignore_errors=True)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        store = f"the store {self.folder}" if self.folder else "the temporary folder"
        try:
            yield
        except BrokenPipeError:
            raise
        except (OSError, sqlite3.DatabaseError) as error:
            raise StoreError(f"Cannot use {store}: {error}") from error
        except RuntimeError as error:  # How Oxigraph reports corruption.
            if "corrupt" not in str(error).lower():
                raise
            raise StoreError(f"There is damage in {store}: {error}") from error


def select(rdf: ox.Store, query: str, graphs: Sequence[ox.NamedNode] = (MODEL,)) -> Iterator[tuple[Any, ...]]:
    """The rows of a SELECT as text, with None for an unbound variable."""
    solutions = rdf.query(query, prefixes=PREFIXES, default_graph=list(graphs), custom_functions=FUNCTIONS)
    assert isinstance(solutions, ox.QuerySolutions)
    return (tuple([None if term is None else term.value for term in row]) for row in solutions)
