"""Adding any number of triples to a store. Many are loaded in bulk, while the caller goes on with its work."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox

from sudocqual.store.transactions import Transaction

_FEW = 500_000
"""Under this many bytes, the bulk loader is not worth the files that it leaves."""
PORTION = 120_000_000
"""Bytes for one bulk load. The loader's memory grows with them, and the work of merging its files with their number."""


class BulkWriter:
    def __init__(self, transaction: Transaction, folder: Path, thread: ThreadPoolExecutor) -> None:
        self._transaction, self._folder, self._thread = transaction, folder, thread
        self._portion: list[str] = []
        self._size = 0
        self._labelled: list[str] = []
        self._loads: list[Future[None]] = []

    def add(self, graph: str, triples: str, keep_labels: bool = False) -> None:
        """N-Triples that the graph lacks. A blank node gets a new label unless `keep_labels`."""
        (self._labelled if keep_labels else self._portion).append(f"<{graph}> {{\n{triples}}}\n")
        self._size += len(triples)
        if self._size > PORTION:
            self._send()

    def _send(self) -> None:
        text, labelled = "".join(self._portion).encode(), "".join(self._labelled)
        self._portion, self._labelled, self._size = [], [], 0
        if labelled:
            self._transaction.change((), ox.parse(labelled, ox.RdfFormat.TRIG, lenient=True))
        if self._transaction.needs_undo or len(text) < _FEW:
            self._transaction.change((), ox.parse(text, ox.RdfFormat.TRIG, lenient=True))
        else:
            (path := self._folder / f"{len(self._loads)}.trig").write_bytes(text)
            self._loads.append(self._thread.submit(_load, self._transaction.rdf, path))

    def flush(self) -> None:
        """Starts on what is left, and does not wait for it."""
        if self._size:
            self._send()

    def wait(self) -> None:
        """Waits until all that was added can be read."""
        self.flush()
        for load in self._loads:
            load.result()


def _load(rdf: ox.Store, path: Path) -> None:
    rdf.bulk_load(path=path, format=ox.RdfFormat.TRIG, lenient=True)
    path.unlink()


@contextmanager
def bulk_writer(transaction: Transaction) -> Iterator[BulkWriter]:
    with TemporaryDirectory(prefix="sudocqual-") as folder:
        thread = ThreadPoolExecutor(1)
        try:
            yield (writer := BulkWriter(transaction, Path(folder), thread))
            writer.wait()
        finally:
            thread.shutdown(cancel_futures=True)
