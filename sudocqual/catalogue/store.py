"""The Oxigraph store, in memory or on disk, changed whole or not at all."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from sudocqual.catalogue import generations
from sudocqual.catalogue.functions import FUNCTIONS
from sudocqual.errors import StoreError
from sudocqual.namespaces import MODEL, PREFIXES


class Transaction:
    """Changes to whole graphs. They can be read through `rdf` at once."""

    def __init__(self, rdf: ox.Store, undoable: bool) -> None:
        self.rdf = rdf
        self._undoable = undoable
        self._before: dict[ox.NamedNode, list[ox.Quad]] = {}

    def clear(self, graph: ox.NamedNode) -> None:
        """Empty a graph. Only a graph that was cleared may be written to."""
        if self._undoable and graph not in self._before:
            self._before[graph] = list(self.rdf.quads_for_pattern(None, None, None, graph))
        if self.rdf.contains_named_graph(graph):
            self.rdf.remove_graph(graph)

    def replace(self, graph: ox.NamedNode, quads: Iterable[ox.Quad]) -> None:
        self.clear(graph)
        self.rdf.bulk_extend(quads)

    def undo(self) -> None:
        for graph, quads in self._before.items():
            self.replace(graph, quads)


class Store:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self._memory = ox.Store()

    @contextmanager
    def read(self) -> Iterator[ox.Store]:
        """On disk this is a snapshot: it does not see what is written meanwhile."""
        if self.folder is None:
            yield self._memory
        else:
            with self._explained(), generations.reading(self.folder) as rdf:
                yield rdf

    def write(self, create: bool = False) -> AbstractContextManager[Transaction]:
        """An exception undoes every change. On disk, so does a crash."""
        if self.folder is not None and not create:
            with self._explained():
                generations.existing(self.folder)
        return self._transaction(keep=True)

    def scratch(self) -> AbstractContextManager[Transaction]:
        """Changes that are never kept."""
        return self._transaction(keep=False)

    @contextmanager
    def _transaction(self, keep: bool) -> Iterator[Transaction]:
        if self.folder is not None:
            opened = generations.writing if keep else generations.scratch
            with self._explained(), opened(self.folder) as rdf:
                yield Transaction(rdf, undoable=False)
            return
        transaction, kept = Transaction(self._memory, undoable=True), False
        try:
            yield transaction
            kept = keep
        finally:
            if not kept:
                transaction.undo()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            raise StoreError(f"Cannot use the store {self.folder}: {error}") from error
        except RuntimeError as error:  # How Oxigraph reports corruption.
            if "corrupt" not in str(error).lower():
                raise
            raise StoreError(f"The store {self.folder} is damaged: {error}") from error


def select(rdf: ox.Store, query: str, graphs: Sequence[ox.NamedNode] = (MODEL,)) -> Iterator[tuple[Any, ...]]:
    """The rows of a SELECT as text, with None for an unbound variable."""
    solutions = rdf.query(query, prefixes=PREFIXES, default_graph=list(graphs), custom_functions=FUNCTIONS)
    assert isinstance(solutions, ox.QuerySolutions)
    return (tuple(None if term is None else term.value for term in row) for row in solutions)
