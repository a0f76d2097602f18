"""What every authority file can do, whether it is the catalogue's own or another's."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from sudocqual.agents.types import Naming
from sudocqual.records.resources import Resource


class AuthorityFile(Protocol):
    """Authorities are given and taken by their IRIs."""

    def identified(self, id: str) -> list[str]:
        """The authorities that have this id, or had it before a merge. It may be an IRI or a bare id."""

    def like_named(self, names: Sequence[str], naming: Naming) -> tuple[str, ...]:
        """The candidates for an agent that has these forms of name."""

    def starting_with(self, prefix: str, most: int) -> list[str]:
        """The authorities with a form of name that starts with this text, whatever its case and accents."""

    def headings(self, authorities: Iterable[str]) -> dict[str, str]:
        """An authority that the file lacks is left out."""

    def records(self, authorities: Iterable[str]) -> dict[str, Resource]:
        """An authority that the file lacks is left out."""
