"""Judging the links that a catalogue has: those of its documents, and those of its authorities."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from sudocqual.agents.types import type_named
from sudocqual.align.expertise import load_rules
from sudocqual.align.other_files import OtherFiles
from sudocqual.align.run import AlignResult, run_alignment
from sudocqual.api.arguments import StrPath, Texts, as_paths, as_texts
from sudocqual.api.base import CatalogueBase
from sudocqual.audit.job import Job
from sudocqual.audit.result import AuditResult, CheckResult, Violation
from sudocqual.audit.resuming import Unfinished
from sudocqual.audit.run import Request, run_audit, run_check, scope_of
from sudocqual.audit.workers import Workers
from sudocqual.blocks.indexing import current_index
from sudocqual.control.shacl import Shapes
from sudocqual.expertise.loading import load_expertise
from sudocqual.journal.standing import standing_of
from sudocqual.publish.alignments import keep_filled_alignments
from sudocqual.publish.files import (
    audit_files,
    check_files,
)
from sudocqual.publish.filled import keep_filled
from sudocqual.quality.measuring import quality_of
from sudocqual.results.ledger import Ledger
from sudocqual.review.outside import follow
from sudocqual.text.translation import checked_language


class Auditing(CatalogueBase):
    def audit(
        self,
        *,
        name: str | None = None,
        rules: StrPath = "default",
        shapes: StrPath | Sequence[StrPath] = (),
        out: StrPath | None = None,
        full: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        lang: str = "en",
        authorities: StrPath | Sequence[StrPath] = (),
        agents: Texts = (),
    ) -> AuditResult:
        """Decide on every mention, or on those of `name`. The decisions are stored as a run, and returned.

        Names that have not changed since their last audit keep its decisions, unless `full`. `shapes` are Turtle files
        of further SHACL constraints. The work goes to `workers` processes, by default one a core, or to the Dask
        cluster at `scheduler`. `lang` is the language of the report, en or fr. `authorities` are folders that
        `make_index` wrote. The store remembers them, and takes from them the records that it needs. `agents`
        keeps to some types: person, body or meeting. The stored decisions on the others stay as they are.

        Raises InputError for an unknown type or if nobody has this name, and WorkerError if a process or the cluster
        fails.
        """
        expertise, constraints, pool = load_expertise(rules), Shapes(as_paths(shapes)), Workers(workers, scheduler)
        lang, agent_types = checked_language(lang), [type_named(text) for text in as_texts(agents)]
        unfinished = Unfinished(self._store.folder if name is None else None)
        with self._staged(out) as write, self._writing("audit") as (transaction, refused):
            of_indexes = follow(transaction, as_paths(authorities), transaction.telling(self._progress), workers)
            index = current_index(transaction)
            scope, standing = scope_of(index, name, agent_types), standing_of(transaction, index)
            request = Request(scope, name, False, full, pool, unfinished, transaction.telling(self._progress))
            ledger, summary = run_audit(Job(transaction, index, expertise, constraints), standing, request)
            if out is not None:
                write(audit_files(ledger, summary, lang, quality_of(transaction, standing) if name is None else None))
            kept = () if out is None else keep_filled(Path(out))
            transaction.afterwards.append(unfinished.discard)
            transaction.is_read_afterwards = True
        warnings = (*expertise.warnings, *of_indexes, *standing.warnings, *kept, *refused)
        return AuditResult(Ledger(transaction.db, scope), summary, warnings)

    def align(
        self,
        *others: StrPath,
        blind: bool = False,
        authorities: StrPath | Sequence[StrPath] = (),
        rules: StrPath = "align",
        body_rules: StrPath = "align-bodies",
        out: StrPath | None = None,
        workers: int | None = None,
    ) -> AlignResult:
        """Match the authorities with those of other files, check the links that they state, and return the findings.

        Each of `others` is a file, a folder of files, an index or a store. `authorities` are indexes that the store
        remembers, and all that it remembers are aligned with too. With `blind`, no stated id is evidence. `rules` are
        for persons, and `body_rules` for bodies and meetings. The findings take the place of the store's last
        alignment, and a link that is found erroneous no longer counts as an id.

        Raises InputError if there is no other file, or if either side has no authority record.
        """
        expertise = load_rules(rules, body_rules)
        with ExitStack() as stack, self._staged(out) as write:
            files = OtherFiles(stack, blind, workers, self._progress)
            files.open(as_paths(others))  # Before the store is held, as reading them may take long.
            with self._writing("align") as (transaction, refused):
                absent = files.open_indexes(transaction, as_paths(authorities))
                progress = transaction.telling(self._progress)
                result, publication = run_alignment(
                    transaction, list(files.opened.values()), expertise, blind, progress
                )
                write(publication.result_files(result.summary))
                kept = () if out is None else keep_filled_alignments(Path(out))
        return replace(result, warnings=(*absent, *result.warnings, *kept, *refused))

    def check(self, *, shapes: StrPath | Sequence[StrPath] = (), out: StrPath | None = None) -> CheckResult:
        """Control the catalogue's own links, with no rules, and return the violations and indicators.

        `shapes` are Turtle files of further SHACL constraints. The store is not changed.
        """
        constraints = Shapes(as_paths(shapes))
        with self._staged(out) as write, self._store.scratch() as transaction:
            job = Job(transaction, current_index(transaction), None, constraints)
            summary, violations, report = run_check(job, self._progress)
            write(check_files(summary, report))
        return CheckResult(tuple(Violation(*violation) for violation in violations), report, summary)
