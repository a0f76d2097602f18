"""The runs that a store keeps."""

from sudocqual.api.base import CatalogueBase
from sudocqual.results import runs
from sudocqual.results.ledger import Ledger
from sudocqual.results.runs import Run, RunChanges


class History(CatalogueBase):
    def runs(self) -> tuple[Run, ...]:
        """Return the stored runs, oldest first, each with its number and summary. There are none before an audit."""
        with self._store.read() as snapshot:
            return tuple(runs.runs_in(ledger)) if (ledger := Ledger.of(snapshot)) else ()

    def compare_runs(self, before: int | str | None = None, after: int | str | None = None) -> RunChanges:
        """Return what changed between two runs, each a number or an IRI.

        By default, the latest run is compared with the audit before it.

        Raises InputError if there is no such run, or none to compare with.
        """
        with self._store.read() as snapshot:
            return runs.changes(Ledger.needed(snapshot), before, after)

    def drop_runs(self, *which: int | str, keep: int | None = None) -> tuple[Run, ...]:
        """Drop these runs, or those before the latest `keep` audits, and return them.

        Standing decisions keep their provenance.

        Raises InputError for an unknown run, and for the latest.
        """
        with self._writing("change") as (transaction, _):
            return tuple(runs.drop(transaction, which, keep))
