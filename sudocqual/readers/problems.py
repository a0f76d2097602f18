"""What a load skipped, mended or left out, with the place and the cause."""

from collections import Counter
from collections.abc import Hashable

from sudocqual.errors import InputError


class NoRecords(InputError):
    """A file is sound, but holds no record. In a night's changes, that is no fault."""


class Broken(str):
    """Stands for a record that cannot be read, and says why."""


class Problems:
    """When strict, whatever would be skipped or mended is an error instead."""

    def __init__(self, strict: bool) -> None:
        self.strict = strict
        self.skipped: Counter[str] = Counter()
        self.warnings: list[str] = []
        self._open: dict[Hashable, str] = {}
        self._settled: set[Hashable] = set()

    def skip(self, what: str, fault: str) -> None:
        """`what` is the kind of thing, as in 'broken record'. `fault` is a sentence that starts with its place."""
        self.mend(fault, "Skipped")
        self.skipped[what] += 1

    def mend(self, fault: str, remedy: str) -> None:
        fault = fault if fault.endswith((".", "?")) else f"{fault}."
        if self.strict:
            raise InputError(fault)
        self.warnings.append(f"{fault} {remedy}.")

    def warn_until(self, awaited: Hashable, warning: str) -> None:
        """A warning that another file of the same load may make needless."""
        if awaited not in self._settled:
            self._open[awaited] = warning
            self.warnings.append(warning)

    def settle(self, awaited: Hashable) -> None:
        self._settled.add(awaited)
        if (warning := self._open.pop(awaited, "")) in self.warnings:
            self.warnings.remove(warning)

    def leave_out(self, what: str) -> None:
        """Counts something that is sound, but not ours to audit."""
        self.skipped[what] += 1
