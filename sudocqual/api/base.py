"""What all the parts of `Catalogue` share: the store, and the ways to write to it and beside it."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from sudocqual.api.arguments import StrPath, as_path
from sudocqual.model import Progress, silent
from sudocqual.publish.export import source_paths
from sudocqual.publish.files import (
    Writers,
    staged,
)
from sudocqual.repair import applying
from sudocqual.review import recording
from sudocqual.sources.older_keys import current_keys, lacks_keys
from sudocqual.store.transactions import Store, Transaction


class CatalogueBase:
    def __init__(self, store: StrPath | None = None, *, progress: Progress | None = None) -> None:
        self._store = Store(as_path(store))
        self._progress = progress or silent

    @contextmanager
    def _writing(self, task: str, create: bool = False) -> Iterator[tuple[Transaction, list[str]]]:
        """The acts that wait are recorded before the change, and after it. The list gets a warning for each refusal."""
        warnings = recording.record_waiting(self._store, self._progress)
        with self._store.write(create, task=task) as transaction:
            if lacks_keys(transaction):
                current_keys(transaction)
            applying.renew_older_plans(transaction)
            yield transaction, warnings
        warnings += recording.record_waiting(self._store, self._progress)

    def _staged(self, out: StrPath | None) -> AbstractContextManager[Callable[[Writers], None]]:
        """No result file may take the place of a source."""
        if out is None:
            return staged(None)
        with self._store.read() as snapshot:
            return staged(Path(out), source_paths(snapshot))
