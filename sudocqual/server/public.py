"""The dataset that the endpoint shows: a copy of the store's present state, less its private graphs.

It also has the samples' measurements, which are worked out from the journal and never stored.
"""

import threading
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from pathlib import Path

import anyio
import pyoxigraph as ox

from sudocqual.namespaces import MODEL, REVIEWERS, SOURCES, VALIDATED, node
from sudocqual.publish import measurements
from sudocqual.store import generations
from sudocqual.store.transactions import Store


class _Copy:
    """Hard links make it cheap. What is not in it cannot be reached, however a query is spelt."""

    def __init__(self, folder: Path, reviewers: bool) -> None:
        self.generation, self.users = generations.existing(folder), 1
        with ExitStack() as stack:
            draft = stack.enter_context(Store(folder).scratch())
            for graph in (SOURCES,) if reviewers else (SOURCES, REVIEWERS):
                draft.clear(graph)
            # The default graph has both, and must have each triple once.
            own = (
                q
                for name in ("owl:sameAs", "owl:differentFrom")
                for q in draft.rdf.quads_for_pattern(None, node(name), None, MODEL)
            )
            draft.change([q for q in own if ox.Quad(q.subject, q.predicate, q.object, VALIDATED) in draft.rdf])
            measurements.add_graph(draft)
            self.path = draft.files / "public"
            draft.rdf.flush()
            generations.copy_dataset(draft.rdf, self.path)
            del draft.rdf
            draft.db.close()  # An open reader would make the database's log grow.
            self._stack = stack.pop_all()

    def release(self) -> None:
        self.users -= 1
        if not self.users:
            self._stack.close()


class Public:
    def __init__(self, folder: Path, reviewers: bool) -> None:
        self._folder, self._reviewers = folder, reviewers
        self._copy, self._renewing, self._counting = _Copy(folder, reviewers), threading.Lock(), threading.Lock()

    def renew(self) -> None:
        with self._renewing:
            if generations.existing(self._folder) != self._copy.generation:
                new = _Copy(self._folder, self._reviewers)
                with self._counting:
                    old, self._copy = self._copy, new
                    old.release()

    @asynccontextmanager
    async def dataset(self) -> AsyncIterator[Path]:
        """The dataset as of this request. It stays whole until the request ends, whatever is written meanwhile."""
        if generations.existing(self._folder) != self._copy.generation:
            await anyio.to_thread.run_sync(self.renew)
        with self._counting:
            (copy := self._copy).users += 1
        try:
            yield copy.path
        finally:
            with self._counting:
                copy.release()

    def close(self) -> None:
        self._copy.release()
