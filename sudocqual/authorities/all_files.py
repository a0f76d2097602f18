"""The catalogue's own authorities and its indexes, searched as one file."""

from collections.abc import Iterable, Sequence

from sudocqual.agents.types import Naming
from sudocqual.authorities.files import AuthorityFile
from sudocqual.authorities.indexed_file import IndexedFile
from sudocqual.authorities.own_file import OwnFile
from sudocqual.authorities.remembered import remembered_files
from sudocqual.records.resources import Resource
from sudocqual.store.transactions import Snapshot


class AllFiles:
    """The catalogue's own records come first. An index that cannot be opened is left out."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.own = OwnFile(snapshot.db)
        self.indexes: list[IndexedFile] = remembered_files(snapshot)
        self._files: list[AuthorityFile] = [self.own, *self.indexes]

    @property
    def is_empty(self) -> bool:
        return self.own.is_empty and not self.indexes

    def identified(self, id: str) -> list[str]:
        return next((holders for file in self._files if (holders := file.identified(id))), [])

    def like_named(self, names: Sequence[str], naming: Naming) -> tuple[str, ...]:
        return tuple(dict.fromkeys(iri for file in self._files for iri in file.like_named(names, naming)))

    def starting_with(self, prefix: str, most: int) -> list[str]:
        return list(dict.fromkeys(iri for file in self._files for iri in file.starting_with(prefix, most)))[:most]

    def headings(self, authorities: Iterable[str]) -> dict[str, str]:
        wanted, headings = set(authorities), dict[str, str]()
        for file in self._files:
            headings |= file.headings(wanted - headings.keys())
        return headings

    def records(self, authorities: Iterable[str]) -> dict[str, Resource]:
        wanted, records = set(authorities), dict[str, Resource]()
        for file in self._files:
            records |= file.records(wanted - records.keys())
        return records
