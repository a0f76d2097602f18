"""The results of an audit that has not ended, kept beside the store so that the next can go on from them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from sudocqual.results.rows import Decided

FILE = "unfinished-audit.jsonl"


class Unfinished:
    """The blocks that an unfinished audit has decided. Only the holder of the writer's lock may use it."""

    def __init__(self, folder: Path | None = None) -> None:
        self._path = folder and folder / FILE

    def found(self, wanted: Mapping[str, str]) -> Iterator[Decided]:
        """The blocks that were decided on the basis that is wanted now. A line that a crash cut short is dropped."""
        if not self._path or not self._path.exists():
            return
        seen, sound = set(), 0
        with self._path.open("r+b") as file:
            while (line := file.readline()).endswith(b"\n"):
                try:
                    kept = [(basis, Decided(*row)) for basis, row in json.loads(line)]
                except (ValueError, TypeError):
                    break
                sound = file.tell()
                for basis, decided in kept:
                    if wanted.get(decided.key) == basis and decided.key not in seen:
                        seen.add(decided.key)
                        yield decided
            file.truncate(sound)

    def keep(self, results: Sequence[Decided], bases: Mapping[str, str]) -> None:
        if self._path:
            with self._path.open("ab") as file:
                file.write(f"{json.dumps([(bases[decided.key], decided) for decided in results])}\n".encode())

    def discard(self) -> None:
        if self._path:
            self._path.unlink(missing_ok=True)
