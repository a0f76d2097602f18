"""The command `index`: authority dumps, read once into an index that any number of stores can use."""

import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from sudocqual.authorities.index_writer import IndexWriter, index_writer
from sudocqual.errors import InputError
from sudocqual.load import dumps
from sudocqual.load.dumps import Batch
from sudocqual.model import Progress
from sudocqual.processes import Pool
from sudocqual.readers.files import Member, files_in, members
from sudocqual.readers.options import Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.syntaxes import syntax_of, what_it_is
from sudocqual.sources.kept_files import checksum
from sudocqual.text.identifiers import file_of

_MOST_WARNINGS = 100


@dataclass(frozen=True)
class IndexReport:
    """What `index` stored and skipped."""

    authorities: int
    redirects: int
    """Ids that lead to another record."""
    skipped: Mapping[str, int]
    """What was left out, by kind."""
    warnings: tuple[str, ...]
    """The first hundred faults, each with its place."""


def make_index(
    paths: Sequence[Path], out: Path, options: Options, workers: int | None, progress: Progress
) -> IndexReport:
    files = [file for path in paths for file in files_in(path) if not file.resolve().is_relative_to(out.resolve())]
    with ExitStack() as stack, index_writer(out) as writer:
        indexer = _Indexer(writer, Pool(stack, workers), options, progress)
        for file in files:
            indexer.read(file, is_named=file in paths)
        progress("Sorting names", 0, 0)
        sums = {file.name: checksum(file) for file in files}
        authorities, redirects = writer.finish(indexer.name_of_file(files), sums)
        problems = indexer.problems
        if not authorities:
            cause = problems.warnings[:1] or [f"Skipped: {kind}." for kind in problems.skipped][:1]
            raise InputError(" ".join([f"There is no authority record in {', '.join(map(str, paths))}.", *cause]))
    return IndexReport(authorities, redirects, dict(sorted(problems.skipped.items())), tuple(problems.warnings))


class _Indexer:
    def __init__(self, writer: IndexWriter, pool: Pool, options: Options, progress: Progress) -> None:
        self._writer, self._pool, self._options, self._progress = writer, pool, options, progress
        self.problems = Problems(strict=False)
        self._records = 0
        self._first_iri = ""

    def name_of_file(self, files: Sequence[Path]) -> str:
        """Where its records live, such as d-nb.info. Two dumps of one file then have one name."""
        is_on_the_web = self._first_iri.startswith("http")
        return file_of(self._first_iri) if is_on_the_web or not files else files[0].name

    def read(self, file: Path, is_named: bool) -> None:
        try:
            for member in members(file, self._broken):
                try:
                    self._member(member)
                except InputError as error:
                    if not member.archived:
                        raise
                    self._broken(error)
        except InputError as error:
            if is_named:
                raise
            self._broken(error)

    def _broken(self, error: InputError) -> None:
        self.problems.skip("broken file", str(error))

    def _member(self, member: Member) -> None:
        options = self._options
        if not (syntax := options.syntax or syntax_of(member)):
            raise InputError(f"{member.name} {what_it_is(member)}.")
        if end := _end_of_records(member, syntax):
            jobs = ((piece, syntax, options) for piece in dumps.pieces_of(member, end))
            batches = (batch for of_piece in self._pool.map(dumps.batches_of_piece, jobs) for batch in of_piece)
        elif syntax in dumps.RDF:
            batches = (
                batch for batch in self._pool.map(dumps.mapped, dumps.rdf_texts(member, syntax, options, self.problems))
            )
        else:
            dumps.read_records(member, syntax, options, self._take)
            return
        for batch in batches:
            self._take(batch)

    def _take(self, batch: Batch) -> None:
        self._writer.add(batch.entries, batch.are_whole)
        self._writer.redirect(batch.redirects)
        self._writer.delete(batch.deletions)
        self.problems.skipped += batch.problems.skipped
        self.problems.warnings += batch.problems.warnings
        del self.problems.warnings[_MOST_WARNINGS:]
        if batch.entries:
            self._first_iri = self._first_iri or batch.entries[0].iri
            self._records += len(batch.entries)
            self._progress("Indexing records", self._records, 0)


def _end_of_records(member: Member, syntax: Syntax) -> bytes | None:
    """What ends each record, if the file can be cut there and its pieces read side by side."""
    if syntax == Syntax.ISO2709:
        return b"\x1d"
    member.content.seek(0)
    is_json_lines = syntax == Syntax.JSONLD and re.match(rb"\W{0,4}\{[^\n]*\}\s*\n\s*\{", member.content.read(1 << 20))
    return b"\n" if is_json_lines else None
