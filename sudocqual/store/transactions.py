"""The store, in memory or on disk, changed whole or not at all: an Oxigraph dataset, and a few files beside it."""

import shutil
import sqlite3
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from tempfile import mkdtemp
from typing import IO, Any

import pyoxigraph as ox

from sudocqual.errors import StoreError
from sudocqual.files import scratch_file
from sudocqual.namespaces import MODEL, PREFIXES
from sudocqual.sparql.functions import FUNCTIONS
from sudocqual.store import generations

_BULK = 2_000_000
"""From this many bytes, the bulk loader is worth the files that it leaves."""


class Snapshot:
    """One state of a store. Neither its dataset nor its files change. `folder` is the store's, if it is on disk."""

    def __init__(self, files: Path, dataset: Callable[[], ox.Store], folder: Path | None = None) -> None:
        self.files, self._dataset, self.folder = files, dataset, folder

    @cached_property
    def rdf(self) -> ox.Store:
        return self._dataset()

    def database(self, name: str) -> sqlite3.Connection | None:
        """For reading. It stays usable when the store has moved on."""
        if not (path := self.files / name).exists():
            return None
        return sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True, check_same_thread=False)


class Transaction(Snapshot):
    """Changes, which can be read at once."""

    def __init__(
        self, files: Path, dataset: Callable[[], ox.Store], empty: Callable[[], ox.Store], folder: Path | None
    ) -> None:
        super().__init__(files, dataset, folder)
        self.on_disk = folder is not None
        self._empty, self._shared = empty, not self.on_disk
        self._undo: list[Callable[[], object]] = []
        self.abandoned = False
        """Set it when nothing turned out to need changing."""
        self.afterwards: list[Callable[[], None]] = []
        """Called once a store on disk has changed, before the writer's lock is let go."""

    def own(self, name: str, keep: bool = True) -> Path:
        """A file that can be written to: until now, it was a link to that of the state before."""
        path = self.files / name
        if keep and path.exists():
            shutil.copyfile(path, path.with_suffix(".new")).replace(path)
        else:
            path.unlink(missing_ok=True)
        return path

    def own_database(self, name: str, keep: bool = True) -> sqlite3.Connection:
        """With no journal of its own, as a draft that fails is thrown away."""
        database = sqlite3.connect(self.own(name, keep), check_same_thread=False, uri=True)
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -100000")
        return database

    def start_anew(self) -> ox.Store:
        """Go on with an empty dataset. Gives the one before."""
        old, self.rdf, self._shared = self.rdf, self._empty(), False
        return old

    def add(self, trig: IO[bytes]) -> None:
        """Quads that the dataset does not have yet, with no blank nodes."""
        size = trig.seek(0, 2)
        trig.seek(0)
        if self._shared:
            self._undo.append(partial(_remove, self.rdf, ox.parse(trig.read(), ox.RdfFormat.TRIG, lenient=True)))
            trig.seek(0)
        (self.rdf.bulk_load if size > _BULK or self._shared else self.rdf.load)(trig, ox.RdfFormat.TRIG, lenient=True)

    def change(self, removed: Iterable[ox.Quad], added: Iterable[ox.Quad] = ()) -> None:
        """Remove quads that the dataset has, then add some that it lacks."""
        if self._shared:
            removed, added = list(removed), list(added)
            self._undo += [partial(self.rdf.extend, removed), partial(_remove, self.rdf, added)]
        _remove(self.rdf, removed)
        self.rdf.extend(added)

    def clear(self, graph: ox.NamedNode) -> None:
        if self._shared:
            self._undo.append(partial(self.rdf.extend, list(self.rdf.quads_for_pattern(None, None, None, graph))))
        if self.rdf.contains_named_graph(graph):
            self.rdf.remove_graph(graph)

    def undo(self) -> None:
        while self._undo:
            self._undo.pop()()


def _remove(rdf: ox.Store, quads: Iterable[ox.Quad]) -> None:
    """In batches, as each call is a transaction of Oxigraph's. SPARQL cannot name a blank node."""
    quads = iter(quads)
    while batch := list(islice(quads, 10_000)):
        named = []
        for quad in batch:
            if isinstance(quad.subject, ox.NamedNode) and isinstance(quad.object, ox.NamedNode):
                named.append(f"GRAPH {quad.graph_name} {{ {quad.triple} }}")
            else:
                rdf.remove(quad)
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
        """For the files of a store in memory."""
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
                yield Snapshot(self._files, lambda: self._memory)
            else:
                with generations.reading(self.folder) as generation:
                    yield Snapshot(generation, partial(ox.Store.read_only, str(generation)), self.folder)

    def write(self, create: bool = False, brief: bool = False) -> AbstractContextManager[Transaction]:
        """An exception undoes every change. On disk, so does a crash."""
        if self.folder is None:
            return self._in_memory(keep=True)
        if not create:
            with self._explained():
                generations.existing(self.folder)
        return self._on_disk(self.folder, keep=True, brief=brief)

    def scratch(self) -> AbstractContextManager[Transaction]:
        """Changes that are never kept."""
        return self._in_memory(keep=False) if self.folder is None else self._on_disk(self.folder, keep=False)

    @contextmanager
    def _on_disk(self, folder: Path, keep: bool, brief: bool = False) -> Iterator[Transaction]:
        with self._explained(), generations.writing(folder, brief) if keep else generations.scratch(folder) as draft:
            yield (transaction := Transaction(draft.folder, lambda: draft.rdf, draft.empty_rdf, folder))
            if keep and not transaction.abandoned:
                draft.rdf = transaction.rdf
                generations.commit(draft, folder)
                for call in transaction.afterwards:
                    call()

    @contextmanager
    def _in_memory(self, keep: bool) -> Iterator[Transaction]:
        with self._explained():
            generations.link_files(self._files, files := Path(mkdtemp(dir=self._temporary)))
            transaction = Transaction(files, lambda: self._memory, ox.Store, folder=None)
            try:
                yield transaction
                if keep and not transaction.abandoned:
                    self._memory, self._files, files = transaction.rdf, files, self._files
            finally:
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
