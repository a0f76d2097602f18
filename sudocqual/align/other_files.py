"""Opening the files that a catalogue is aligned with: indexes, other stores, and files that must be read first."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from sudocqual.align.sides import Side
from sudocqual.authorities.indexed_file import IndexedFile, is_index
from sudocqual.authorities.remembered import remember, with_given
from sudocqual.blocks.indexing import indexed
from sudocqual.digests import sha256
from sudocqual.errors import InputError, StoreError
from sudocqual.load.run import Load
from sudocqual.model import Progress
from sudocqual.readers.options import Options
from sudocqual.readers.records import LOCAL
from sudocqual.sources.register import sources
from sudocqual.store import generations
from sudocqual.store.transactions import Store, Transaction

OTHER_FILE = "urn:sudocqual:file:"
"""With a file's name, it starts the IRIs of records that have only a local id."""


class OtherFile(NamedTuple):
    side: Side
    sha256: str
    warnings: tuple[str, ...] = ()


class OtherFiles:
    """`stack` closes what is opened."""

    def __init__(self, stack: ExitStack, blind: bool, workers: int | None, progress: Progress) -> None:
        self._stack, self._blind, self._workers, self._progress = stack, blind, workers, progress
        self.opened: dict[Path, OtherFile] = {}

    def open(self, paths: Sequence[Path]) -> None:
        for path in paths:
            if path.resolve() not in self.opened:
                self.opened[path.resolve()] = self._opened(path, self._name_for(path))

    def open_indexes(self, transaction: Transaction, given: Sequence[Path]) -> list[str]:
        """Opens the indexes that the store remembers, which now include those `given`.

        It warns of each that is gone.
        """
        if indexes := with_given(transaction, given):
            remember(transaction, indexes)
        self.open([index.folder for index in indexes if is_index(index.folder)])
        absences = [index.absence for index in indexes if not is_index(index.folder)]
        if not self.opened:
            raise InputError(" ".join([*absences, "Name the file to align with, as in: --with FILE"]))
        return absences

    def _name_for(self, path: Path) -> str:
        """Two files of one name are told apart by their folders."""
        taken = {other.side.name for other in self.opened.values()}
        return path.resolve().name if path.resolve().name not in taken else str(path)

    def _opened(self, path: Path, name: str) -> OtherFile:
        if is_index(path):
            file = self._stack.enter_context(closing(IndexedFile(path)))
            return OtherFile(Side(name, file, None, self._blind), _digest(list(file.files.values())))
        warnings: tuple[str, ...] = ()
        if _is_store(path):
            store = Store(path)
        else:
            store, warnings = self._loaded(path, Options())
            if _has_local_iris(store):  # They would be taken for the catalogue's own.
                store, warnings = self._loaded(path, Options(base=f"{OTHER_FILE}{quote(name, safe='')}:"))
        snapshot, index = self._stack.enter_context(indexed(store))
        if index.own_file.is_empty:
            raise InputError(f"{path} holds no authority record, so there is nothing in it to align with.")
        digest = _digest([source.sha256 for source in sources(snapshot.rdf)])
        return OtherFile(Side(name, index.own_file, index, self._blind), digest, warnings)

    def _loaded(self, path: Path, options: Options) -> tuple[Store, tuple[str, ...]]:
        store = Store()
        with store.write(create=True) as transaction:
            report = Load(transaction, (), False, self._progress, self._workers).files([path], options, update=False)
        return store, report.warnings


def _is_store(path: Path) -> bool:
    try:
        return path.is_dir() and bool(generations.current(path))
    except StoreError:
        return False


def _has_local_iris(store: Store) -> bool:
    with indexed(store) as (_snapshot, index):
        return any(iri.startswith(LOCAL) for iri in index.own_file.all_iris())


def _digest(digests: Sequence[str]) -> str:
    return digests[0] if len(digests) == 1 else sha256(" ".join(sorted(digests)))
