"""Loading files into a store: one source graph a file, then the model made anew from all of them."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pyoxigraph as ox

from sudocqual.catalogue import copies, overlay
from sudocqual.catalogue.load_report import LoadReport, feeds_model, notes, nothing_recognised
from sudocqual.catalogue.saturation import build_model, count
from sudocqual.catalogue.slips import slips
from sudocqual.catalogue.sources import (
    SOURCE,
    Source,
    chosen_vocabularies,
    graph_for,
    kept_vocabularies,
    path_from_store,
    path_of,
    remember,
    sources,
)
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.model import Progress
from sudocqual.namespaces import MODEL, SOURCES
from sudocqual.readers.files import files_in, naming
from sudocqual.readers.options import Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import Reader
from sudocqual.readers.records import signature
from sudocqual.readers.sink import Sink
from sudocqual.store.transactions import Transaction, copy_graphs, select


class Load:
    """One change to a store's sources."""

    def __init__(
        self, transaction: Transaction, vocabularies: Sequence[str | Path], strict: bool, progress: Progress
    ) -> None:
        self.transaction, self.progress, self.problems = transaction, progress, Problems(strict)
        self.given = vocabularies
        self.own, self.only = chosen_vocabularies(vocabularies, kept_vocabularies(transaction.rdf))

    def files(self, paths: Sequence[Path], options: Options, replace_all: bool) -> LoadReport:
        """A folder replaces all that was loaded from below it, files since deleted included."""
        if replace_all:
            self.own, self.only = chosen_vocabularies(self.given, {})
        found = {file.resolve().as_uri(): file for path in paths for file in files_in(path)}
        folders = tuple(path.resolve().as_uri().rstrip("/") + "/" for path in paths if path.is_dir())
        before, named = sources(self.transaction.rdf), set(paths)
        old, read = {self._present_location(source): source for source in before}, []
        kept = [source for at, source in old.items() if not (replace_all or at in found or at.startswith(folders))]
        with scratch_file() as quads:
            sink, reader = Sink(quads), Reader(options, self.problems, ids_taken(self.transaction.rdf, kept))
            reader.harvested = copies.harvested(self.transaction.rdf, kept)
            last_order = max((source.order for source in before), default=0)
            for done, (location, file) in enumerate(found.items()):
                self.progress("Reading", done, len(found))
                sink.graph = graph_for(file.resolve())
                formats = reader.formats.copy()
                if reader.read(file, file in named, sink):
                    source = self._source(sink.graph, location, file, options, reader.formats - formats)
                    read.append(replace(source, order=last_order + done + 1) if "MARC" in source.kinds else source)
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

    def _source(self, graph: str, location: str, file: Path, options: Options, formats: Iterable[str]) -> Source:
        name = os.fsencode(file.name).decode(errors="replace")
        return Source(
            graph,
            location,
            name,
            sha256_of(file),
            self.only,
            options.as_json(),
            tuple(sorted(set(map(_kind, formats)))),
            from_store=path_from_store(file, self.transaction.folder),
        )

    def finish(self, sink: Sink, read: list[Source], kept: list[Source], formats: Mapping[str, int]) -> LoadReport:
        """The sources `read`, whose quads are in the sink, take the place of all but those `kept`."""
        self.progress("Storing", 0, 0)
        # Starting anew is faster than deleting, and keeps what audits said out of the vocabularies' sight.
        old, problems = self.transaction.start_anew(), self.problems
        rdf = self.transaction.rdf
        copy_graphs(old, [ox.NamedNode(source.graph) for source in kept], rdf)
        sink.pour(rdf)
        copies.drop_repeats(self.transaction, sink.last_copies, problems)
        remember(rdf, [*kept, *read], self.own.values())

        self.progress("Building the model", 0, 0)
        new_graphs = {source.graph for source in read}
        with copies.only_last_copies(self.transaction, [*kept, *read], new_graphs, problems):
            used = build_model(rdf, problems, new_graphs)
        unused = [source for source in read if source.graph not in sink.deleting and not feeds_model(rdf, source)]
        problems.warnings += overlay.lay(self.transaction, overlay.applied(self.transaction))
        counts = count(rdf)
        if len(unused) == len(read) or not (counts.mentions or counts.authorities):
            faults = problems.warnings[:1] if problems.skipped else []
            raise InputError(" ".join([nothing_recognised(rdf, read, problems.skipped), *faults]))
        for source in unused:
            problems.warnings.append(f"{source.name}: nothing in it was recognised.")
        results = (g for g in old.named_graphs() if g not in (MODEL, SOURCES) and not str(g).startswith(f"<{SOURCE}"))
        copy_graphs(old, list(results), rdf)
        from_rdf = "RDF" in map(_kind, formats)
        return LoadReport(
            files=sum(formats.values()),
            counts=counts,
            warnings=tuple(dict.fromkeys([*slips(rdf, sink.sq_terms), *problems.warnings])),
            formats=dict(sorted(formats.items())),
            vocabularies=tuple(used) if from_rdf else (),
            skipped=dict(sorted(problems.skipped.items())),
            notes=notes(rdf),
        )


def _kind(format: str) -> str:
    return "MARC" if "MARC" in format else "CSV" if format.startswith("CSV") else "RDF"


def sha256_of(file: Path) -> str:
    with naming(str(file)), file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def ids_taken(rdf: ox.Store, kept: Sequence[Source]) -> dict[str, set[str]]:
    """The records that stay in the store, so that a new one cannot take the id of another."""
    taken: dict[str, set[str]] = defaultdict(set)
    graphs = {source.graph for source in kept}
    for kind, pattern in (("document", "sq:Document ; dcterms:title"), ("person", "sq:Authority ; sq:name")):
        for graph, iri, text in select(rdf, f"SELECT ?g ?s ?t {{ GRAPH ?g {{ ?s a {pattern} ?t }} }}") if kept else ():
            if graph in graphs:
                taken[iri].add(signature(kind, text))
    return dict(taken)
