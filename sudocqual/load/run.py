"""One load: its files are read into source graphs, and the model and its index follow what has changed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

import pyoxigraph as ox

from sudocqual.blocks.indexing import current_index, update_index
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.load.model_builder import ModelBuilder
from sudocqual.load.report import LoadReport, count, feeds_model, notes, nothing_recognised
from sudocqual.load.warnings import likely_slips
from sudocqual.model import Progress
from sudocqual.processes import Pool
from sudocqual.readers.options import Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import NO_RECORDS
from sudocqual.readers.sink import Sink
from sudocqual.records.vocabularies import chosen_vocabularies, kept_vocabularies
from sudocqual.sources.delivery import Delivery, kind_of, read_files
from sudocqual.sources.plan import Request, forgotten_base, plan_load
from sudocqual.sources.register import Source, sources
from sudocqual.store.database import note
from sudocqual.store.transactions import Transaction
from sudocqual.text.words import counted


class Load:
    """One change to a store's sources."""

    def __init__(
        self,
        transaction: Transaction,
        vocabularies: Sequence[str | Path],
        strict: bool,
        progress: Progress,
        workers: int | None = None,
        replace_all: bool = False,
    ) -> None:
        self.transaction, self.progress, self.problems = transaction, progress, Problems(strict)
        self._workers, self._replace_all = workers, replace_all
        kept = {} if replace_all else kept_vocabularies(transaction.rdf)
        self.own_vocabularies, self.only = chosen_vocabularies(vocabularies, kept)
        self.before = sources(transaction.rdf)

    def files(self, paths: Sequence[Path], options: Options, update: bool) -> LoadReport:
        request = Request(paths, options, self.only, self._replace_all, update)
        plan = plan_load(self.before, request, self.transaction.folder)
        self.problems.warnings += plan.warnings
        with scratch_file() as triples:
            delivery = Delivery(self.before, plan.kept, Sink(triples), self.problems)
            read_files(self.transaction, plan, delivery, self.progress)
            if not self._replace_all and (warning := forgotten_base(self.before, delivery.read)):
                self.problems.warnings.append(warning)
            if delivery.read:
                return self._built(delivery)
        is_night = all(planned.update for planned in plan.files) if plan.files else update
        is_quiet = delivery.formats or not plan.files  # The files could be read, and hold no record.
        if is_night and is_quiet and self.before and not self._replace_all:
            current_index(self.transaction)
            return self._report(delivery, ())
        cause = self.problems.warnings[:1] or ["It holds no record." if plan.files else "There is no file there."]
        raise InputError(" ".join([f"Nothing in {', '.join(map(str, paths))} could be read.", *cause]))

    def triples(self, source: Source, triples: Iterable[ox.Triple], format: str) -> LoadReport:
        """Loads a source that is no file. It takes the place of the one with the same graph."""
        with scratch_file() as file:
            kept = [other for other in self.before if other.graph != source.graph]
            delivery = Delivery(self.before, kept, Sink(file), self.problems, [source], Counter([format]))
            delivery.sink.start(source.graph)
            delivery.sink.add(triples)
            return self._built(delivery)

    def records(self, kept: list[Source], taken: Sequence[tuple[Source, Iterable[ox.Triple]]]) -> list[str]:
        """Loads the records that were `taken` from indexes, of which there may be none. Gives warnings."""
        with scratch_file() as file:
            delivery = Delivery(self.before, kept, Sink(file), self.problems, [source for source, _ in taken])
            for source, triples in taken:
                delivery.sink.start(source.graph)
                delivery.sink.add(triples)
            self._build(delivery)
        return self.problems.warnings

    @property
    def next_order(self) -> int:
        return max((source.order for source in self.before), default=0) + 1

    def _built(self, delivery: Delivery) -> LoadReport:
        vocabularies = self._build(delivery)
        self._check_that_it_was_understood(delivery)
        return self._report(delivery, vocabularies)

    def _build(self, delivery: Delivery) -> list[str]:
        """Brings the model and its index up to date, and gives the names of the vocabularies in use."""
        with ExitStack() as stack:
            pool = Pool(stack, self._workers)
            builder = ModelBuilder(
                self.transaction, delivery, self.own_vocabularies, stack, pool, self.problems, self.progress
            )
            vocabularies = builder.run()
            self.progress("Indexing names", 0, 0)
            update_index(self.transaction.db, builder.anew, recount=self._replace_all)
        return vocabularies

    def _check_that_it_was_understood(self, delivery: Delivery) -> None:
        rdf, db, problems, read = self.transaction.rdf, self.transaction.db, self.problems, delivery.read
        unused = [
            source for source in read if source.graph not in delivery.sink.deleting and not feeds_model(rdf, source)
        ]
        counts, tally = count(db), note(db, "tally")
        names_somebody = counts.mentions or counts.authorities or tally.get("corporateBody")
        # A later file may well delete the last record that named anybody.
        is_withdrawal = delivery.kept and (delivery.sink.deleting or all(source.update for source in read))
        if len(unused) == len(read) or not (names_somebody or is_withdrawal):
            faults = problems.warnings[:1] if problems.skipped else []
            raise InputError(" ".join([nothing_recognised(rdf, read, problems.skipped), *faults]))
        if names_somebody and not (counts.mentions or counts.authorities):
            problems.warnings.append("The documents name only corporate bodies, which are not audited.")
        for source in unused:
            problems.warnings.append(f"{source.name}: nothing in it was recognised.")
        nameless = tally.get("nameless", 0)
        if 2 * nameless > counts.mentions:
            problems.warnings.append(
                f"{counted(nameless, 'link has', 'links have')} no name, in the mention or in a loaded record, and "
                "cannot be judged. Load the persons' records too."
            )

    def _report(self, delivery: Delivery, vocabularies: Sequence[str]) -> LoadReport:
        db, formats = self.transaction.db, delivery.formats
        has_rdf = any(kind_of(format) == "RDF" for format in formats if format != NO_RECORDS)
        return LoadReport(
            files=formats.total(),
            counts=count(db),
            warnings=tuple(dict.fromkeys([*likely_slips(db, delivery.sink.sq_terms), *self.problems.warnings])),
            formats=dict(sorted(formats.items())),
            vocabularies=tuple(vocabularies) if has_rdf else (),
            skipped=dict(sorted(self.problems.skipped.items())),
            notes=notes(db),
        )
