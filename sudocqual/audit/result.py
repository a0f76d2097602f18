"""What the API's audit and check give back."""

import weakref
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sudocqual.decisions.authorities import AuthorityDecision, NewAuthority
from sudocqual.decisions.links import LinkDecision
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.rows import authority_of, link_of


class AuditResult:
    """An audit's `summary`, `warnings` and decisions. `work_list(statuses, most)` reads only the likeliest errors."""

    def __init__(self, ledger: Ledger, summary: dict[str, Any], warnings: tuple[str, ...]) -> None:
        self._ledger = ledger
        weakref.finalize(self, ledger.db.close)  # While it is open, later changes stay in the database's log.
        self.summary = summary
        """What summary.json holds."""
        self.warnings = warnings

    @cached_property
    def links(self) -> tuple[LinkDecision, ...]:
        return tuple(map(link_of, self._ledger.lines("links")))

    @cached_property
    def authorities(self) -> tuple[AuthorityDecision, ...]:
        return tuple(map(authority_of, self._ledger.lines("authorities")))

    @cached_property
    def new_authorities(self) -> tuple[NewAuthority, ...]:
        return tuple(self._ledger.new_authorities())

    def work_list(
        self, statuses: Iterable[str] = ("erroneous", "suspect"), most: int | None = None
    ) -> tuple[LinkDecision, ...]:
        """The decisions of these statuses, the likeliest errors first."""
        lines = self._ledger.work_list_lines(Wanted(tuple(statuses)), most=most)
        return tuple(map(link_of, lines))


@dataclass(frozen=True)
class Violation:
    """A shape that fails. `condition` is record, link, class, or other for an ordinary shape."""

    condition: str
    shape: str
    focus: str
    message: str


@dataclass(frozen=True)
class CheckResult:
    """What `check` found."""

    violations: tuple[Violation, ...]
    shacl_report: str
    """A sh:ValidationReport in Turtle."""
    summary: dict[str, Any]
