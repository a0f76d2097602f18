"""Reading the files of a plan, and what they deliver to the model."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from sudocqual.model import Progress
from sudocqual.readers.options import Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import NO_RECORDS, Reader
from sudocqual.readers.records import Ids
from sudocqual.readers.sink import Sink
from sudocqual.sources import kept_files
from sudocqual.sources.copies import last_copy
from sudocqual.sources.descriptions import Description, cut
from sudocqual.sources.keys import Keeper, Reading
from sudocqual.sources.older_keys import current_keys
from sudocqual.sources.plan import Plan, PlannedFile
from sudocqual.sources.register import Source, path_from_store
from sudocqual.store.transactions import Transaction


@dataclass
class Delivery:
    """What a load hands to the model. The sources `read` take the place of those from `before` that are not `kept`."""

    before: Sequence[Source]
    kept: list[Source]
    sink: Sink
    """It holds the triples of the sources that were read."""
    problems: Problems
    read: list[Source] = field(default_factory=list)
    formats: Counter[str] = field(default_factory=Counter)
    """The number of files read in each."""
    _told: set[tuple[str, str]] = field(default_factory=set)
    """The graph and IRI of each repeated record that has been counted in `problems`."""

    @property
    def after(self) -> list[Source]:
        return [*self.kept, *self.read]

    @property
    def dropped(self) -> list[Source]:
        graphs = {source.graph for source in self.after}
        return [source for source in self.before if source.graph not in graphs]

    def descriptions(self, source: Source) -> Iterator[Description]:
        """The descriptions in a source that was read. Of a record that it gives twice, only the last copy counts."""
        for description in cut(self.sink.file, *self.sink.span(source.graph)):
            record = source.graph, description.root[1:-1]
            if triples := self.sink.last_copies.get(record):
                # A source is cut a second time if the model turns out to need making anew.
                problems = Problems(strict=False) if record in self._told else self.problems
                description = last_copy(description, triples, problems)
                self._told.add(record)
            yield description


def read_files(transaction: Transaction, plan: Plan, delivery: Delivery, progress: Progress) -> None:
    """Adds to the delivery each file that can be read."""
    table, sink, problems = current_keys(transaction), delivery.sink, delivery.problems
    numbers = table.numbers()
    staying = {numbers[source.graph, source.sha256] for source in delivery.kept}
    dumps = {numbers[source.graph, source.sha256] for source in delivery.kept if not source.update}
    for done, planned in enumerate(plan.files):
        progress("Reading", done, len(plan.files))
        earlier = [numbers[source.graph, source.sha256] for source in planned.replaces]
        number = table.start(planned.graph, planned.sha256)
        reading = Reading(number, max(earlier, default=None), staying, dumps, planned.update)
        keeper = Keeper(table, reading, Ids(planned.options), problems)
        reader = Reader(planned.options, problems, keeper, may_be_empty=planned.update)
        sink.start(planned.graph)
        was_read = reader.read(planned.file, planned.is_named, sink)
        delivery.formats += reader.formats
        start, end = sink.span(planned.graph)
        is_quiet_night = planned.update and start == end and not planned.replaces
        if was_read and not is_quiet_night:
            source = _source(planned, reader.formats, transaction)
            delivery.read.append(source)
            staying.add(number)
            if not source.update:
                dumps.add(number)
            if source.update and "MARC" in source.kinds:
                kept_files.keep_file(table.db, planned.file, source.sha256)
        elif planned.replaces and not plan.replaces_all:
            delivery.kept += planned.replaces
            staying.update(earlier)
            problems.warnings.append(f"{planned.file}: what it gave at an earlier load is kept.")
    table.keep_only(staying)
    kept_files.keep_only(table.db, delivery.after)


def _source(planned: PlannedFile, formats: Iterable[str], transaction: Transaction) -> Source:
    return Source(
        graph=planned.graph,
        location=planned.file.resolve().as_uri(),
        name=os.fsencode(planned.file.name).decode(errors="replace"),
        sha256=planned.sha256,
        only=planned.only,
        options=planned.options.as_json(),
        kinds=tuple(sorted({kind_of(format) for format in formats if format != NO_RECORDS})),
        order=planned.order,
        from_store=path_from_store(planned.file, transaction.folder),
        update=planned.update,
    )


def kind_of(format: str) -> str:
    """MARC, XML, CSV or RDF, from a format's name."""
    if "MARC" in format or format.startswith("deletions"):
        return "MARC"
    if format in (Syntax.MODS, Syntax.DC):
        return "XML"
    return "CSV" if format.startswith(("CSV", "xlsx")) else "RDF"
