"""An authority dump as a stream of batches, so that it need never be in memory whole."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyoxigraph as ox

from sudocqual.authorities.index_tables import Entry, entry_of
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.readers.files import Member
from sudocqual.readers.options import Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import Reader
from sudocqual.readers.records import Record, first
from sudocqual.readers.sink import Sink
from sudocqual.readers.terms import is_valid
from sudocqual.records.faults import fault_of
from sudocqual.records.mapping import Mapper, recognised
from sudocqual.records.resources import Resource, by_subject
from sudocqual.records.spellings import forget_spellings
from sudocqual.sources.descriptions import cut
from sudocqual.sources.register import Source

RDF = (Syntax.TURTLE, Syntax.NTRIPLES, Syntax.N3, Syntax.RDFXML, Syntax.JSONLD)
BYTES = 2_000_000
"""In a batch."""
_OVERLAP = 50
"""Descriptions that two batches of RDF share, since a record may be several that follow one another."""
_RECORDS = 4_000
_DUMP = Source("urn:sudocqual:source:dump", "", "", "")


@dataclass
class Batch:
    are_whole: bool
    entries: list[Entry] = field(default_factory=list)
    redirects: list[tuple[str, str]] = field(default_factory=list)
    deletions: list[str] = field(default_factory=list)
    problems: Problems = field(default_factory=lambda: Problems(strict=False))

    def add(self, lines: dict[str, set[str]], place: str) -> None:
        """`lines` are by subject. What is not an authority record is passed over."""
        for iri in (iri for iri in lines if not iri.startswith("_:")):
            record = Resource(iri)
            record.add_lines(lines[iri])
            forget_spellings(record)
            self.redirects += [(old, iri) for old in record.iris("sq:replaces")]
            if record.has("owl:deprecated"):
                self.deletions.append(iri)
            elif self.are_whole and record.is_a("sq:Authority") and (fault := fault_of(record)):
                self.problems.skip("ill-formed record", f"{place}: <{iri}> {fault}")
            elif record.is_a("sq:Authority") or record.has("sq:describes"):
                self.entries.append(entry_of(record))
            elif record.is_a("sq:Document"):
                self.problems.leave_out("record of a document")


class _OwnIds:
    """In one authority file, an id is a record's key."""

    def iri_of(self, record: Record, place: str) -> str | None:
        return next(filter(is_valid, record.ids), None) if record.kind != "document" else None

    def is_taken(self, iri: str) -> bool:
        return False

    def attempt(self) -> AbstractContextManager[None]:
        return nullcontext()


class _RecordReader(Reader):
    """Gives each record's triples to `take`, and remembers nothing of it."""

    def __init__(self, options: Options, problems: Problems, take: Callable[[list[ox.Triple]], None]) -> None:
        super().__init__(options, problems, _OwnIds())
        self._take = take

    def triples(self, record: Record | str, place: str) -> list[ox.Triple]:
        if isinstance(record, Record) and record.kind == "document":
            self.problems.leave_out("record of a document")
        elif isinstance(record, Record) and record.kind == "authority" and not record.ids:
            self.problems.skip("record with no id", f"{place}: “{first(record.facts, 'sq:name')}” has no id")
        else:
            self._take(super().triples(record, place))
        return []


def read_records(member: Member, syntax: Syntax, options: Options, take: Callable[[Batch], None]) -> None:
    """MARC, MADS or a table. The last batch has all the problems that the reader met."""
    problems, batch = Problems(strict=False), Batch(are_whole=True)

    def take_record(triples: list[ox.Triple]) -> None:
        nonlocal batch
        batch.add(by_subject([f"{triple} ." for triple in triples]), member.name)
        if len(batch.entries) >= _RECORDS or batch.deletions:  # A deletion concerns only the records before it.
            take(batch)
            batch = Batch(are_whole=True)

    with scratch_file() as file:
        (sink := Sink(file)).start(_DUMP.graph)
        try:
            _RecordReader(options, problems, take_record).read_member(member, Path(member.name), syntax, sink)
        finally:
            take(batch)
            take(Batch(are_whole=True, problems=problems))


def pieces_of(member: Member, end: bytes) -> Iterator[Member]:
    """Of a file whose records each finish with `end`. Each piece holds whole records."""
    member.content.seek(0)
    rest, start = b"", 0
    while more := member.content.read(BYTES):
        whole, found, rest = (rest + more).rpartition(end)
        if found or len(rest) > 20 * BYTES:
            piece, rest = (whole + found, rest) if found else (rest, b"")
            name = f"{member.name}, from byte {start:,}" if start else member.name
            yield replace(member, name=name, content=io.BytesIO(piece))
            start += len(piece)
    if rest.strip():
        yield replace(member, name=f"{member.name}, from byte {start:,}", content=io.BytesIO(rest))


def batches_of_piece(job: tuple[Member, Syntax, Options]) -> list[Batch]:
    """For a worker. A piece that is broken as a whole is skipped."""
    piece, syntax, options = job
    batches, problems = list[Batch](), Problems(strict=False)
    try:
        if syntax in RDF:
            batches += map(mapped, rdf_texts(piece, syntax, options, problems))
        else:
            read_records(piece, syntax, options, batches.append)
    except InputError as error:
        problems.skip("broken part of a file", str(error))
    return [*batches, Batch(are_whole=True, problems=problems)]


def rdf_texts(member: Member, syntax: Syntax, options: Options, problems: Problems) -> Iterator[str]:
    """The file as batches of N-Triples."""
    with scratch_file() as file:
        (sink := Sink(file)).start(_DUMP.graph)
        Reader(options, problems, _OwnIds()).read_member(member, Path(member.name), syntax, sink)
        yield from _overlapping(description.triples for description in cut(file, *sink.span(_DUMP.graph)))


def _overlapping(descriptions: Iterable[bytes]) -> Iterator[str]:
    batch, size = list[bytes](), 0
    for description in descriptions:
        batch.append(description)
        size += len(description)
        if size >= 3 * BYTES:
            yield b"".join(batch).decode()
            batch, size = batch[-_OVERLAP:], 0
    if size:
        yield b"".join(batch).decode()


def mapped(triples: str) -> Batch:
    """For a worker: the records that the vocabularies find in some N-Triples."""
    rdf, batch = ox.Store(), Batch(are_whole=False)
    rdf.bulk_load(triples, ox.RdfFormat.N_TRIPLES, to_graph=ox.NamedNode(_DUMP.graph), lenient=True)
    mapper = Mapper(recognised(rdf, [_DUMP], {}), [_DUMP])
    batch.add(mapper.in_store(rdf, [(_DUMP.graph, "")]).lines, "")
    return batch
