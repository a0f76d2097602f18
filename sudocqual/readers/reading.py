"""Files into source graphs: each is recognised, and given to its reader."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from urllib.parse import quote

import ftfy
import pymarc
import pyoxigraph as ox

from sudocqual.errors import InputError
from sudocqual.namespaces import TYPE, node
from sudocqual.readers.files import Member, members
from sudocqual.readers.marc import any_syntax, marc21, unimarc
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc.marcxml import XmlRecord
from sudocqual.readers.options import Flavour, Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.rdf.reader import RdfReader
from sudocqual.readers.records import Ids, Record, RecordWriter, deletion, first
from sudocqual.readers.sink import Sink
from sudocqual.readers.syntaxes import syntax_of, what_it_is
from sudocqual.readers.tables import records as tables
from sudocqual.readers.tables.columns import find_header
from sudocqual.readers.tables.rows import read_table
from sudocqual.readers.tables.workbooks import sheets_of
from sudocqual.readers.terms import is_valid
from sudocqual.readers.text import decoded
from sudocqual.readers.xml.dublin_core import read_dublin_core
from sudocqual.readers.xml.elements import elements
from sudocqual.readers.xml.mods import read_mads, read_mods
from sudocqual.text.words import shorten

_CAUTIOUS = ftfy.TextFixerConfig(explain=False, fix_c1_controls=False, replace_lossy_sequences=False)
_OF_DUBLIN_CORE = {"record": read_dublin_core, "dc": read_dublin_core}


def described(record: pymarc.Record, flavour: Flavour, ids: Ids) -> Record | str:
    return (unimarc.read if flavour == Flavour.UNIMARC else marc21.read)(record, ids)


class Reader:
    """`signatures` gives those of the loaded record with an IRI, and `harvested` the IRI of the one that came with an
    OAI-PMH identifier. In an `update`, no record is taken for another catalogue's."""

    def __init__(
        self,
        options: Options,
        problems: Problems,
        signatures: Callable[[str], set[str]] = lambda _: set(),
        harvested: Callable[[str], str | None] = lambda _: None,
        update: bool = False,
    ) -> None:
        self.options, self.problems = options, problems
        self.ids = Ids(options)
        self.writer = RecordWriter(self.ids, problems, signatures, update)
        self.formats: Counter[str] = Counter()
        """The number of files read in each."""
        self._harvested_before = harvested
        self._harvested: dict[str, str] = {}
        """The IRIs of the records just read, by their OAI-PMH identifiers."""
        self._given: set[str] = set()
        """The MARC records of the file in hand."""
        self._garbled = False

    def read(self, file: Path, named: bool, sink: Sink) -> bool:
        """Whether anything was read. A file that the user named must be readable; one that was found need not."""
        before, warned = self.formats.total(), len(self.problems.warnings)
        self._given = set()
        try:
            for member in members(file, self._broken):
                try:
                    self._member(member, file, named and not member.archived, sink)
                except InputError as error:
                    if not member.archived:
                        raise
                    self._broken(error)
        except InputError as error:
            if named:
                raise
            self._broken(error)
        if named and self.formats.total() == before:
            raise InputError(" ".join([f"Nothing in {file} could be read.", *self.problems.warnings[warned:][:1]]))
        return self.formats.total() > before

    def _broken(self, error: InputError) -> None:
        self.problems.skip("broken file", str(error))

    def _member(self, member: Member, file: Path, named: bool, sink: Sink) -> None:
        if not (syntax := self.options.syntax or syntax_of(member)):
            if named:
                raise InputError(f"{member.name} {what_it_is(member)}.")
            self.problems.leave_out("file of another kind")
            self.problems.warnings.append(f"{member.name} {what_it_is(member)}. Skipped.")
            return
        self._garbled = False
        with sink.attempt():
            if syntax in any_syntax.SYNTAXES:
                on_deleted = partial(self._deleted_header, sink)
                records = any_syntax.marc_records(member, syntax, self.options, self.problems, on_deleted)
                format = self._marc(member, syntax, sink, records)
            elif syntax in (Syntax.MODS, Syntax.DC):
                format = self._xml(member, syntax, sink)
            elif syntax == Syntax.CSV:
                format = self._table(member.name, decoded(member, self.options.encoding, self.problems), sink)
            elif syntax == Syntax.XLSX:
                format = self._workbook(member, sink)
            else:
                base = file.resolve().as_uri() + quote(os.fsencode(member.name.removeprefix(str(file))))
                format = RdfReader(member, base, self.options, self.problems, sink).read(syntax).value
        self.formats[format] += 1

    def _marc(self, member: Member, syntax: Syntax, sink: Sink, records: Iterable[tuple[str, pymarc.Record]]) -> str:
        flavours, warned, deleted = set(), len(self.problems.warnings), self.problems.skipped["deleted record"]
        for place, record in records:
            flavours.add(flavour := self.options.flavour or marc.flavour_of(record))
            triples = list(self.triples(described(record, flavour, self.ids), place))
            self._add_copy(sink, triples, record.oai_identifier if isinstance(record, XmlRecord) else "")
        if flavours:
            return f"{' and '.join(sorted(flavours))} in {syntax}"
        if self.problems.skipped["deleted record"] > deleted:
            return f"deletions in {syntax}"
        raise self._no_records(member.name, "MARC record", warned)

    def _add_copy(self, sink: Sink, triples: list[ox.Triple], oai_identifier: str = "") -> None:
        """The first triple of a document, a person or a deletion says which it is."""
        if triples and triples[0].predicate in (TYPE, node("owl:deprecated")):
            assert isinstance(triples[0].subject, ox.NamedNode)
            iri = triples[0].subject.value
            if triples[0] == deletion(iri):
                sink.deleting.add(sink.graph)
            elif oai_identifier and is_valid(oai_identifier):
                self._harvested[oai_identifier] = iri
                triples.append(ox.Triple(ox.NamedNode(iri), node("prov:wasDerivedFrom"), ox.NamedNode(oai_identifier)))
            if iri in self._given:
                sink.last_copies[sink.graph, iri] = triples
            self._given.add(iri)
        sink.add(triples)

    def _deleted_header(self, sink: Sink, oai_identifier: str) -> None:
        sink.deleting.add(sink.graph)
        if is_valid(oai_identifier) and (
            iri := self._harvested.get(oai_identifier) or self._harvested_before(oai_identifier)
        ):
            self._add_copy(sink, [deletion(iri)])
        else:
            self.problems.leave_out("OAI-PMH deletion of a record that was not loaded with its header")

    def _xml(self, member: Member, syntax: Syntax, sink: Sink) -> str:
        pieces, warned = decoded(member, self.options.encoding, self.problems), len(self.problems.warnings)
        readers = {"mods": read_mods, "mads": read_mads} if syntax == Syntax.MODS else _OF_DUBLIN_CORE
        number = 0
        for number, element in enumerate(elements(pieces, member.name, readers), 1):
            record = readers[element.tag](element, self.ids)
            self._add_copy(sink, list(self.triples(record, f"{member.name}, record {number:,}")))
        if not number:
            raise self._no_records(member.name, "record", warned)
        return syntax.value

    def _workbook(self, member: Member, sink: Sink) -> str:
        """Each sheet is a table. One that is not, such as a page of notes, is passed over with a warning."""
        formats, faults = set(), []
        for name, lines in sheets_of(member):
            top = list(islice(lines, 50))
            if find_header(top):
                formats.add(self._table(name, chain(top, lines), sink).replace("CSV", "xlsx"))
            elif any(line.strip(',"\n') for line in top):
                faults.append(f"{name} has no header row with a column of names and one more that is known")
        if not formats:
            raise InputError(f"{faults[0] if faults else f'{member.name} is empty'}.")
        self.problems.warnings += [f"{fault}. It is not read." for fault in faults]
        return " and ".join(sorted(formats))

    def _table(self, name: str, pieces: Iterator[str], sink: Sink) -> str:
        header, rows = read_table(pieces, name, self.problems)
        count, warned = 0, len(self.problems.warnings)
        for place, record in tables.read_records(header, rows, self.ids, self.problems):
            sink.add(self.triples(record, place))
            count += 1
        if not count:
            raise self._no_records(name, "row below its header", warned)
        unused = [f"“{shorten(column, 30)}”" for column in tables.unused_columns(header)]
        if unused:
            self.problems.warnings.append(f"{name}: these columns are not read: {', '.join(unused)}.")
        return f"CSV of {'mentions' if tables.lists_mentions(header) else 'authorities'}"

    def _no_records(self, name: str, what: str, warned: int) -> InputError:
        faults = self.problems.warnings[warned:][:1]
        return InputError(" ".join([f"{name} has no {what}{' that can be read' * len(faults)}.", *faults]))

    def triples(self, record: Record | str, place: str) -> Iterator[ox.Triple]:
        if isinstance(record, str):
            self.problems.leave_out(record)
            return
        if record.kind == "person" and not first(record.facts, "sq:name"):
            self.problems.skip("broken record", f"{place}: its heading has no name")
            return
        for facts in record.mentions:
            if not first(facts, "sq:name"):
                self.problems.skip(
                    "field with no name", f"{place}: a {first(facts, 'sq:field') or 'name'} field has no name"
                )
        record.mentions = [facts for facts in record.mentions if first(facts, "sq:name")]
        for facts in (record.facts, *record.mentions):
            facts[:] = [(key, self._ungarbled(value, place)) for key, value in facts]
        yield from self.writer.triples(record, place)

    def _ungarbled(self, value: str | None, place: str) -> str | None:
        """UTF-8 that an earlier conversion took for a code page, as in 'MÃ¼ller', would be another name."""
        if not value or value.isascii() or (mended := ftfy.fix_encoding(value, _CAUTIOUS)) == value:
            return value
        if not self._garbled:
            self._garbled = True
            fault = f"{place}: “{shorten(value)}” was encoded twice"
            self.problems.mend(fault, "This was mended, and so was the like in the rest of the file")
        return mended
