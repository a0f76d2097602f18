"""Where readers put triples: a scratch file of N-Triples, so that a failed file leaves none behind."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

import pyoxigraph as ox

from sudocqual.namespaces import PREFIXES
from sudocqual.processes import in_batches

MAX_TERM = 16_000_000
_SQ_TERM = re.compile(f"<{re.escape(PREFIXES['sq'])}([^>]*)>".encode())


class Sink:
    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.graph = ""
        """The name of the source in hand."""
        self._spans: dict[str, list[int]] = {}
        self.sq_terms: set[str] = set()
        """The local names seen in the sq: namespace."""
        self.last_copies: dict[tuple[str, str], list[ox.Triple]] = {}
        """The last copy of each MARC record that one source gives more than once, by graph and IRI."""
        self.deleting: set[str] = set()
        """The graphs of the sources that delete a record."""

    def start(self, graph: str) -> None:
        """What is added from now on is this source's."""
        self.graph, self._spans[graph] = graph, [self.file.tell()] * 2

    def span(self, graph: str) -> tuple[int, int]:
        """Where a source's triples start and end in the file."""
        start, end = self._spans[graph]
        return start, end

    def add(self, triples: Iterable[ox.Triple]) -> None:
        for batch in in_batches(triples, 10_000):
            lines = ox.serialize(batch, format=ox.RdfFormat.N_TRIPLES) or b""
            if len(lines) > MAX_TERM and max(map(len, lines.split(b"\n"))) > MAX_TERM:
                raise MemoryError  # As Oxigraph would, but only when it is too late to skip the file.
            self.sq_terms.update(name.decode() for name in set(_SQ_TERM.findall(lines)))
            self.file.write(lines)
            self._spans[self.graph][1] = self.file.tell()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """An exception takes back what was added."""
        start, earlier_copies = self.file.tell(), self.last_copies
        self.last_copies = {}
        try:
            yield
        except BaseException:
            self.file.truncate(self.file.seek(start))
            self._spans[self.graph][1] = start
            self.last_copies = {}
            raise
        finally:
            earlier_copies.update(self.last_copies)
            self.last_copies = earlier_copies
