"""An authority dump as a stream of batches, so that it need never be in memory whole."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyoxigraph as ox

from sudocqual.agents.persons.comparison import forget_names
from sudocqual.authorities.index_tables import Entry, entry_of
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.namespaces import term
from sudocqual.readers.files import Member
from sudocqual.readers.options import Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.reading import Reader
from sudocqual.readers.records import Record, first, terms_of
from sudocqual.readers.sink import Sink
from sudocqual.readers.terms import is_valid
from sudocqual.records.mapping import Mapper, recognised
from sudocqual.records.resources import Resource
from sudocqual.records.spellings import forget_spellings
from sudocqual.sources.descriptions import cut
from sudocqual.sources.register import Source

RDF = (Syntax.TURTLE, Syntax.NTRIPLES, Syntax.N3, Syntax.RDFXML, Syntax.JSONLD)
BYTES = 2_000_000
"""The bytes in a batch."""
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

    def add(self, record: Resource, place: str) -> None:
        """What is not an authority record is passed over."""
        self.redirects += [(old, record.iri) for old in record.iris("sq:replaces")]
        is_authority = record.is_a("sq:Authority")
        if record.has("owl:deprecated"):
            self.deletions.append(record.iri)
        elif self.are_whole and is_authority and not record.has("sq:name"):
            self.problems.skip("ill-formed record", f"{place}: <{record.iri}> has no sq:name")
        elif is_authority or record.has("sq:describes"):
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
    """Puts each record straight into a batch, and makes no triples. Each full batch goes to `take`."""

    def __init__(self, options: Options, problems: Problems, take: Callable[[Batch], None]) -> None:
        super().__init__(options, problems, _OwnIds())
        self._take, self._batch = take, Batch(are_whole=True)

    def triples(self, record: Record | str, place: str) -> list[ox.Triple]:
        if isinstance(record, Record) and record.kind == "document":
            self.problems.leave_out("record of a document")
        elif isinstance(record, Record) and record.kind == "authority" and not record.ids:
            self.problems.skip("record with no id", f"{place}: “{first(record.facts, 'sq:name')}” has no id")
        else:
            super().triples(record, place)
        return []

    def _as_triples(self, record: Record, place: str) -> list[ox.Triple]:
        if iri := self._keys.iri_of(record, place):
            self._add(record, iri, place)
        # A deletion concerns only the records before it.
        if len(self._batch.entries) >= _RECORDS or self._batch.deletions:
            self.flush()
        return []

    def _add(self, record: Record, iri: str, place: str) -> None:
        resource, facts = Resource(iri), record.facts + record.further_facts
        facts += [("sq:otherId", other) for other in record.ids if other != iri]
        for key, value in terms_of(facts, place, self.problems):
            if key == "sq:replacedBy":
                self._batch.redirects.append((iri, value.value))
            else:
                resource.add_terms(key, [str(value)])
        if record.kind == "authority":
            resource.add_terms("rdf:type", [term("sq:Authority")])
        elif record.kind in ("deleted", "reference"):
            resource.add_terms("owl:deprecated", [str(ox.Literal(True))])
        self._batch.are_whole = record.is_whole
        self._batch.add(resource, place)

    def flush(self) -> None:
        self._take(self._batch)
        self._batch = Batch(are_whole=True)
        forget_names()


def read_records(member: Member, syntax: Syntax, options: Options, take: Callable[[Batch], None]) -> None:
    """MARC, MADS or a table. The last batch has all the problems that the reader met."""
    problems = Problems(strict=False)
    reader = _RecordReader(options, problems, take)
    with scratch_file() as file:
        (sink := Sink(file)).start(_DUMP.graph)
        try:
            reader.read_member(member, Path(member.name), syntax, sink)
        finally:
            reader.flush()
            take(Batch(are_whole=True, problems=problems))


def pieces_of(member: Member, end: bytes) -> Iterator[Member]:
    """Cuts a file whose records each finish with `end` into pieces that hold whole records."""
    member.content.seek(0)
    rest, start = b"", 0
    while more := member.content.read(BYTES):
        whole, last_end, rest = (rest + more).rpartition(end)
        if last_end or len(rest) > 20 * BYTES:
            piece, rest = (whole + last_end, rest) if last_end else (rest, b"")
            name = f"{member.name}, from byte {start:,}" if start else member.name
            yield replace(member, name=name, content=io.BytesIO(piece))
            start += len(piece)
    if rest.strip():
        yield replace(member, name=f"{member.name}, from byte {start:,}", content=io.BytesIO(rest))


def batches_of_piece(job: tuple[Member, Syntax, Options]) -> list[Batch]:
    """Reads a piece, in any process. A piece that is broken as a whole is skipped."""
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
    """The records that the vocabularies find in some N-Triples. It runs in any process."""
    rdf, batch = ox.Store(), Batch(are_whole=False)
    rdf.bulk_load(triples, ox.RdfFormat.N_TRIPLES, to_graph=ox.NamedNode(_DUMP.graph), lenient=True)
    mapper = Mapper(recognised(rdf, [_DUMP], {}), [_DUMP])
    for iri, lines in mapper.in_store(rdf, [(_DUMP.graph, "")]).lines.items():
        if not iri.startswith("_:"):
            record = Resource(iri)
            record.add_lines(lines)
            forget_spellings(record)
            batch.add(record, "")
    forget_names()
    return batch
