"""Correcting a catalogue, and taking the corrections home."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from sudocqual.api.arguments import StrPath
from sudocqual.api.base import CatalogueBase
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import current_index, indexed
from sudocqual.publish.export import Choices, ExportDiff, ExportResult, export, export_diff
from sudocqual.publish.files import (
    plan_files,
)
from sudocqual.readers.options import Flavour, choose
from sudocqual.records.plans import applied
from sudocqual.repair import applying
from sudocqual.repair.applying import RepairPlan
from sudocqual.repair.marc_systems import system_named
from sudocqual.sources.older_keys import current_keys, lacks_keys
from sudocqual.store.transactions import Snapshot


class Repairing(CatalogueBase):
    def repair(
        self, *, apply: bool = False, sure: bool = False, out: StrPath | None = None, most_held: int | None = None
    ) -> RepairPlan:
        """Return a plan of repairs, which has an id if it was applied. No source file is changed.

        With `apply`, the reviewed repairs are made; with `sure`, also those that the rules are sure of. The audit's
        other findings are listed as held steps, unless there are more than `most_held`, which saves time.
        """
        with self._staged(out) as write:
            if apply:
                with self._writing("repair") as (transaction, refused):
                    plan = applying.planned(transaction, current_index(transaction), sure, most_held)
                    write(plan_files(plan.steps))
                    plan = applying.apply(transaction, plan)
                return replace(plan, warnings=(*plan.warnings, *refused))
            with indexed(self._store) as (snapshot, index):
                write(plan_files((plan := applying.planned(snapshot, index, sure, most_held)).steps))
                return plan

    def undo_repair(self, id: str | None = None) -> RepairPlan:
        """Take back the applied plan `id`, by default the latest, and return it.

        Raises InputError if no such plan is applied.
        """
        with self._writing("repair") as (transaction, refused):
            plan = applying.undo(transaction, id)
        return replace(plan, warnings=(*plan.warnings, *refused))

    def repairs(self) -> tuple[RepairPlan, ...]:
        """Return the plans that are applied, oldest first. A step that no longer applies is `held`, with the reason."""
        with self._store.read() as snapshot:
            return tuple(map(applying.as_it_stands, applied(snapshot)))

    @contextmanager
    def _exporting(self) -> Iterator[tuple[Snapshot, Index]]:
        """What an earlier release stored is brought up to date for the occasion."""
        with indexed(self._store) as (snapshot, index):
            if not applying.has_older_plans(snapshot) and not lacks_keys(snapshot):
                yield snapshot, index
                return
        with self._store.scratch() as transaction:
            current_keys(transaction)
            applying.renew_older_plans(transaction)
            yield transaction, current_index(transaction)

    def export(
        self,
        format: str,
        out: StrPath,
        *,
        provenance: bool = False,
        reviewers: bool = False,
        license: str | None = None,
        headings: bool = False,
        flavour: str | None = None,
        everything: bool = False,
        system: str | None = None,
    ) -> ExportResult:
        """Write the validated links, the applied repairs or the journal, and return the files' paths.

        `format` is turtle, ntriples, jsonld, trig, sssom, csv, patch, marc or journal. For links, `provenance` adds
        each one's decision, `reviewers` names who decided, and `license` is an IRI. For MARC, `headings` gives a
        corrected link its authority's heading, `flavour` is that of new authorities, and `system` is the library's
        (koha, folio, alma, evergreen, sudoc or other) if it is not to be told from the records. For MARC and patches,
        `everything` writes the unchanged records too.

        Raises InputError for an unknown format, or one that does not suit the options or the sources.
        """
        choices = Choices(
            format, provenance, reviewers, license, headings, choose(Flavour, flavour), everything, system_named(system)
        )
        with self._exporting() as (snapshot, index):
            return export(snapshot, index, choices, Path(out))

    def export_diff(
        self, format: str, *, headings: bool = False, flavour: str | None = None, system: str | None = None
    ) -> ExportDiff:
        """Return what `export` with these arguments would change in the catalogue, field by field. Nothing is written.

        Raises InputError as `export` does.
        """
        choices = Choices(format, headings=headings, flavour=choose(Flavour, flavour), system=system_named(system))
        with self._exporting() as (snapshot, index):
            return export_diff(snapshot, index, choices)
