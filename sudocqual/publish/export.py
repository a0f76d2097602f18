"""What people take home from a store, by format."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO

import pyoxigraph as ox

from sudocqual.blocks.index import Index
from sudocqual.errors import InputError, suggest
from sudocqual.journal.entries import read_journal
from sudocqual.journal.standing import standing_of
from sudocqual.publish import files, links, local_links, measurements
from sudocqual.publish.alignments import Publication, keep_filled_alignments
from sudocqual.publish.filled import keep_filled
from sudocqual.quality.measuring import measurements_in
from sudocqual.readers.marc.systems import System
from sudocqual.readers.options import Flavour
from sudocqual.records.plans import applied
from sudocqual.repair.changes import Change, Changes, net_changes
from sudocqual.repair.marc_alignments import MarcAlignments
from sudocqual.repair.marc_export import MarcChoices, MarcExport
from sudocqual.repair.marc_files import Destination, Diff, Files
from sudocqual.repair.patch import Patch, make_patch
from sudocqual.results.alignments import StoredAlignments
from sudocqual.results.ledger import Ledger
from sudocqual.results.rows import as_row, field_names
from sudocqual.review.headings import heading_of
from sudocqual.sources.copies import standing_records
from sudocqual.sources.register import Source, path_of, sources
from sudocqual.store.transactions import Snapshot, copy_graphs
from sudocqual.text.messages import _, plural

FORMATS = (*links.SYNTAXES, "sssom", "csv", "patch", "marc", "journal")
_TAKEN_BY = {
    "provenance": tuple(links.SYNTAXES),
    "reviewers": (*links.SYNTAXES, "sssom"),
    "license": (*links.SYNTAXES, "sssom"),
    "headings": ("marc",),
    "flavour": ("marc",),
    "system": ("marc",),
    "everything": ("marc", "patch"),
}


@dataclass(frozen=True)
class ExportResult:
    """The files that an export wrote."""

    files: tuple[Path, ...]
    warnings: tuple[str, ...]
    """What the files could not carry."""


@dataclass(frozen=True)
class ExportDiff:
    """What `export --diff` prints."""

    lines: tuple[str, ...]
    """Each starts with @@ for a record, - for a field or triple that goes, or + for one that comes."""
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Choices:
    format: str
    provenance: bool = False
    reviewers: bool = False
    license: str | None = None
    headings: bool = False
    flavour: Flavour | None = None
    everything: bool = False
    system: System | None = None

    def __post_init__(self) -> None:
        if self.format not in FORMATS:
            raise InputError(f"'{self.format}' is not a format that is exported. {suggest(self.format, FORMATS)}")
        for name, formats in _TAKEN_BY.items():
            if getattr(self, name) and self.format not in formats:
                raise InputError(f"--{name.replace('everything', 'all')} goes with the format {' or '.join(formats)}.")
        try:
            ox.NamedNode(self.license or "urn:none")
        except ValueError:
            raise InputError(f"“{self.license}” is not a licence's IRI.") from None


def export(snapshot: Snapshot, index: Index, choices: Choices, out: Path) -> ExportResult:
    with files.staging(out, source_paths(snapshot)) as stage, ExitStack() as stack, files.writing_to(out):
        exporter = _Exporter(snapshot, index, choices, lambda name: stack.enter_context(stage.open(name)))
        getattr(exporter, "rdf" if choices.format in links.SYNTAXES else choices.format)()
        if choices.format == "csv":
            exporter.warnings += keep_filled(out)
        if "alignments.csv" in stage.names:
            exporter.warnings += keep_filled_alignments(out)
    return ExportResult(tuple(out / name for name in stage.names), tuple(exporter.warnings))


def export_diff(snapshot: Snapshot, index: Index, choices: Choices) -> ExportDiff:
    exporter = _Exporter(snapshot, index, choices, lambda name: io.BytesIO())
    return ExportDiff(tuple(exporter.diff()), tuple(exporter.warnings))


def source_paths(snapshot: Snapshot) -> set[Path]:
    return {path for source in sources(snapshot.rdf) if (path := path_of(source, snapshot.folder))}


class _Exporter:
    def __init__(self, snapshot: Snapshot, index: Index, choices: Choices, opened: Callable[[str], IO[bytes]]) -> None:
        self.snapshot, self.index, self.choices, self._open = snapshot, index, choices, opened
        self.warnings: list[str] = []

    def diff(self) -> Iterator[str]:
        if self.choices.format == "marc":
            self._marc(diff := Diff())
            yield from diff.lines
        elif self.choices.format == "patch":
            yield from self._patch().diff()
        elif self.choices.format == "journal":
            yield from (f"+ {review}" for review in read_journal(self.snapshot))
        else:
            yield from links.diff(self._ledger())

    @cached_property
    def _aligned(self) -> Publication | None:
        if not (stored := StoredAlignments.of(self.snapshot.db)):
            return None
        publication = Publication(stored, self.index, applied(self.snapshot))
        self.warnings += publication.warnings
        return publication

    @property
    def _is_only_aligned(self) -> bool:
        """An authority file with no documents needs no audit."""
        return bool(self._aligned) and not Ledger.of(self.snapshot)

    def _ledger(self) -> Ledger:
        ledger = Ledger.needed(self.snapshot)
        if not ledger.is_up_to_date(self.index):
            self.warnings.append(_("Some names have not been audited since the last load or repair. Run audit first."))
        return ledger

    def _changes(self) -> Changes:
        if not (plans := applied(self.snapshot)) and not self.choices.everything and not self._has_marc_ids():
            raise InputError(
                "No repair has been applied, so there is nothing to correct. Run: sudocqual repair --apply"
            )
        self.warnings += standing_of(self.snapshot, self.index).warnings
        return net_changes(plans, self.index)

    def _has_marc_ids(self) -> bool:
        return self.choices.format == "marc" and bool(self._aligned)

    def rdf(self) -> None:
        choices, syntax = self.choices, links.SYNTAXES[self.choices.format]
        if self._aligned:
            self._aligned.write_rdf(syntax, choices.provenance, self._open(f"alignments.{syntax.file_extension}"))
        if self._is_only_aligned:
            return
        ledger = self._ledger()
        name, (sizes, iri) = f"validated.{syntax.file_extension}", links.sizes_of(ledger)
        reviews = read_journal(self.snapshot) if choices.provenance or choices.reviewers else None
        links.write_rdf(ledger, syntax, reviews, choices.reviewers, self._open(name))
        links.write_void(iri, sizes, name, choices.license, description := self._open("void.ttl"))
        measured = measurements_in(standing_of(self.snapshot, self.index))
        description.writelines(line.encode() for line in measurements.turtle(measured, iri))

    def sssom(self) -> None:
        reviewers = {review.id: review.reviewer for review in read_journal(self.snapshot) if self.choices.reviewers}
        if self._aligned:
            self._aligned.write_sssom(self.choices.license, reviewers, self._open("alignments.sssom.tsv"))
        if self._is_only_aligned:
            return
        ledger = self._ledger()
        links.write_sssom(
            ledger, links.sizes_of(ledger)[1], self.choices.license, reviewers, self._open("validated.sssom.tsv")
        )

    def csv(self) -> None:
        if self._aligned:
            self._aligned.write_spreadsheet(self._open("alignments.csv"))
            self._aligned.write_lines(self._open("alignments.jsonl"))
        if self._is_only_aligned:
            return
        files.work_list(self._ledger(), self._open("links.csv"))
        self.warnings += standing_of(self.snapshot, self.index).warnings
        changes = net_changes(applied(self.snapshot), self.index)
        files.spreadsheet(field_names(Change), map(as_row, changes.links.values()), self._open("changes.csv"))
        sure = local_links.rows(Ledger.needed(self.snapshot), self.index)
        files.spreadsheet(local_links.COLUMNS, sure, self._open("validated.csv"))
        if changes.fused:
            files.spreadsheet(("old", "new", "heading"), self._merges(changes), self._open("merged.csv"))

    def _merges(self, changes: Changes) -> Iterator[dict[str, str]]:
        kept = self.index.resources(changes.fused.values())
        for old, new in changes.fused.items():
            yield {"old": old, "new": new, "heading": str(heading_of(kept[new]))}

    def journal(self) -> None:
        self._open("journal.jsonl").writelines(f"{review.line}\n".encode() for review in read_journal(self.snapshot))

    def _rdf_sources(self) -> list[Source]:
        if not (read := [source for source in sources(self.snapshot.rdf) if "RDF" in source.kinds]):
            raise InputError(_("No source is RDF, so there is none to patch. Use the format marc, or csv for a list."))
        return read

    def _patch(self) -> Patch:
        changes = self._changes()
        patch = make_patch(self.snapshot.rdf, self._rdf_sources(), changes)
        self.warnings += patch.warnings
        self._left(changes.links.keys() - patch.done, _("in no RDF that can be patched"))
        return patch

    def patch(self) -> None:
        patch = self._patch()
        self._open("patch.ru").write(patch.text(inverse=False).encode())
        self._open("patch-inverse.ru").write(patch.text(inverse=True).encode())
        if self.choices.everything:
            graphs = [ox.NamedNode(source.graph) for source in self._rdf_sources()]
            copy_graphs(self.snapshot.rdf, graphs, whole := ox.Store(), merged=True)
            whole.update(patch.text(inverse=False))
            whole.dump(self._open("corrected.nt"), ox.RdfFormat.N_TRIPLES, from_graph=ox.DefaultGraph())

    def marc(self) -> None:
        with ExitStack() as stack:
            self._marc(written := Files(self._open, stack))
            self.warnings += written.close()

    def _marc(self, destination: Destination) -> None:
        rdf, changes, choices = self.snapshot.rdf, self._changes(), self.choices
        loaded = sources(rdf)
        if not (read := [source for source in loaded if "MARC" in source.kinds]) and not changes.created:
            raise InputError(_("No source is MARC, and no authority is new. Use the format patch, or csv for a list."))
        for_marc = MarcChoices(choices.headings, choices.everything, choices.flavour, choices.system)
        standing = standing_records(rdf, loaded)
        records = MarcExport(self.index, self.snapshot, read, standing, changes, for_marc)
        if self._aligned:
            records.alignments = MarcAlignments(self._aligned.alignments, self._aligned.ids_by_record())
        records.write(destination)
        self.warnings += records.alignments.warnings
        self.warnings += dict.fromkeys(records.warnings)
        self._left(changes.links.keys() - records.done, _("not in a MARC record"))

    def _left(self, mentions: Iterable[str], where: str) -> None:
        if left := sorted(mentions):
            warning = plural(
                "{n:,} changed link is {where}, such as <{iri}>. The format csv lists every change.",
                "{n:,} changed links are {where}, such as <{iri}>. The format csv lists every change.",
                n=len(left),
                where=where,
                iri=left[0],
            )
            self.warnings.append(warning)
