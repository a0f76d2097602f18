"""Loading files into a store: one source graph a file, then the model for what has changed."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from sudocqual.catalogue.building import Building, Delivery
from sudocqual.catalogue.copies import Loaded, last_copy
from sudocqual.catalogue.descriptions import Description, cut
from sudocqual.catalogue.load_report import LoadReport, count, feeds_model, notes, nothing_recognised
from sudocqual.catalogue.slips import slips
from sudocqual.catalogue.sources import (
    Source,
    chosen_vocabularies,
    graph_for,
    kept_vocabularies,
    path_from_store,
    path_of,
    sources,
)
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.model import Progress
from sudocqual.processes import Pool
from sudocqual.readers.files import files_in, naming
from sudocqual.readers.options import Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import Reader
from sudocqual.readers.sink import Sink
from sudocqual.store.database import note
from sudocqual.store.transactions import Transaction
from sudocqual.text.words import counted


class Load:
    """One change to a store's sources. `index` is called when the records have changed, and told if all have."""

    def __init__(
        self,
        transaction: Transaction,
        vocabularies: Sequence[str | Path],
        strict: bool,
        progress: Progress,
        index: Callable[[bool], None],
        workers: int | None = None,
    ) -> None:
        self.transaction, self.progress, self.problems = transaction, progress, Problems(strict)
        self.given, self._index, self._workers = vocabularies, index, workers
        self.own, self.only = chosen_vocabularies(vocabularies, kept_vocabularies(transaction.rdf))
        self.before = sources(transaction.rdf)
        self.next_order = max((source.order for source in self.before), default=0) + 1

    def files(self, paths: Sequence[Path], options: Options, replace_all: bool, update: bool) -> LoadReport:
        """A folder replaces all that was loaded from below it, files since deleted included."""
        if replace_all:
            self.own, self.only = chosen_vocabularies(self.given, {})
        found = {file.resolve().as_uri(): file for path in paths for file in files_in(path)}
        folders = tuple(path.resolve().as_uri().rstrip("/") + "/" for path in paths if path.is_dir())
        old, read, named = {self._present_location(source): source for source in self.before}, [], set(paths)
        kept = [source for at, source in old.items() if not (replace_all or at in found or at.startswith(folders))]
        graphs = self._graphs(found, old, kept)
        # An update may have retitled a record, which is no reason to take the one in a dump for another.
        rivals = Loaded(self.transaction.rdf, [source for source in kept if update or not source.update])
        harvest = Loaded(self.transaction.rdf, kept)
        with scratch_file() as triples:
            sink, reader = Sink(triples), Reader(options, self.problems, rivals.signatures, harvest.harvested, update)
            for done, (location, file) in enumerate(found.items()):
                self.progress("Reading", done, len(found))
                sink.start(graphs[location])
                formats = reader.formats.copy()
                if reader.read(file, file in named, sink):
                    read.append(self._source(sink.graph, file, options, reader.formats - formats, update))
                elif location in old and not replace_all:
                    kept.append(old[location])
                    self.problems.warnings.append(f"{file}: what it gave at an earlier load is kept.")
            if not read:
                cause = self.problems.warnings[:1] or ["There is no file there."]
                raise InputError(" ".join([f"Nothing in {', '.join(map(str, paths))} could be read.", *cause]))
            return self.finish(sink, read, kept, reader.formats)

    def _present_location(self, source: Source) -> str:
        path = path_of(source, self.transaction.folder)
        return path.as_uri() if path and path.exists() else source.location

    def _graphs(self, found: Mapping[str, Path], old: Mapping[str, Source], kept: Sequence[Source]) -> dict[str, str]:
        """By location. A new file takes over the graph of one that is dropped, as it is often a later dump of it."""
        staying, taken = {source.graph for source in kept}, {source.graph for source in self.before}
        left = [source.graph for at, source in old.items() if at not in found and source.graph not in staying]
        graphs = {}
        for location, file in found.items():
            if location in old:
                graphs[location] = old[location].graph
            else:
                graphs[location] = left.pop(0) if left else graph_for(file.resolve(), taken)
        return graphs

    def _source(self, graph: str, file: Path, options: Options, formats: Iterable[str], update: bool) -> Source:
        self.next_order += 1
        return Source(
            graph,
            file.resolve().as_uri(),
            os.fsencode(file.name).decode(errors="replace"),
            sha256_of(file),
            self.only,
            options.as_json(),
            tuple(sorted(set(map(_kind, formats)))),
            self.next_order - 1,
            path_from_store(file, self.transaction.folder),
            update,
        )

    def finish(self, sink: Sink, read: list[Source], kept: list[Source], formats: Mapping[str, int]) -> LoadReport:
        """The sources `read`, whose triples are in the sink, take the place of all but those `kept`."""
        problems, told = self.problems, set[tuple[str, str]]()

        def descriptions(source: Source) -> Iterator[Description]:
            for one in cut(sink.file, *sink.span(source.graph)):
                if triples := sink.last_copies.get(key := (source.graph, one.root[1:-1])):
                    # A source is cut a second time if the model turns out to need making anew.
                    one = last_copy(one, triples, Problems(strict=False) if key in told else problems)
                    told.add(key)
                yield one

        with ExitStack() as stack:
            delivery = Delivery(self.before, kept, read, descriptions, self.own)
            building = Building(self.transaction, delivery, stack, Pool(stack, self._workers), problems, self.progress)
            used = building.run()
            self.progress("Indexing names", 0, 0)
            self._index(building.anew)
        rdf, db = self.transaction.rdf, self.transaction.db
        unused = [source for source in read if source.graph not in sink.deleting and not feeds_model(rdf, source)]
        counts = count(db)
        names_somebody = counts.mentions or counts.authorities or note(db, "tally").get("corporateBody")
        if len(unused) == len(read) or not names_somebody:
            faults = problems.warnings[:1] if problems.skipped else []
            raise InputError(" ".join([nothing_recognised(rdf, read, problems.skipped), *faults]))
        if not (counts.mentions or counts.authorities):
            problems.warnings.append("The documents name only corporate bodies, which are not audited.")
        for source in unused:
            problems.warnings.append(f"{source.name}: nothing in it was recognised.")
        if (nameless := note(db, "tally").get("nameless", 0)) and 2 * nameless > counts.mentions:
            problems.warnings.append(
                f"{counted(nameless, 'link has', 'links have')} no name, in the mention or in a loaded record, and "
                "cannot be judged. Load the persons' records too."
            )
        return LoadReport(
            files=sum(formats.values()),
            counts=counts,
            warnings=tuple(dict.fromkeys([*slips(db, sink.sq_terms), *problems.warnings])),
            formats=dict(sorted(formats.items())),
            vocabularies=tuple(used) if "RDF" in map(_kind, formats) else (),
            skipped=dict(sorted(problems.skipped.items())),
            notes=notes(db),
        )


def _kind(format: str) -> str:
    if "MARC" in format or format.startswith("deletions"):
        return "MARC"
    return "XML" if format in (Syntax.MODS, Syntax.DC) else "CSV" if format.startswith(("CSV", "xlsx")) else "RDF"


def sha256_of(file: Path) -> str:
    with naming(str(file)), file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
