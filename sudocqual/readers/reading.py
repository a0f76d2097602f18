"""Files into source graphs: each is recognised, and given to its reader."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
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
from sudocqual.readers.marc.systems import origin_of, system_key
from sudocqual.readers.options import Flavour, Options, Syntax
from sudocqual.readers.problems import Broken, NoRecords, Problems
from sudocqual.readers.rdf.reader import RdfReader
from sudocqual.readers.records import Ids, Keys, Record, first, triples_of
from sudocqual.readers.sink import Sink
from sudocqual.readers.syntaxes import holds_nothing, syntax_of, what_it_is
from sudocqual.readers.tables import records as tables
from sudocqual.readers.tables.columns import find_header
from sudocqual.readers.tables.rows import read_table
from sudocqual.readers.tables.workbooks import sheets_of
from sudocqual.readers.terms import is_valid
from sudocqual.readers.text import decoded
from sudocqual.readers.xml.envelopes import xml_records
from sudocqual.readers.xml.pages import warn_if_partial
from sudocqual.text.words import shorten

NO_RECORDS = "no records"
"""Stands for the format of a file that holds none."""
_CAUTIOUS = ftfy.TextFixerConfig(explain=False, fix_c1_controls=False, replace_lossy_sequences=False)
_LEFT_OUT = {
    "deleted": "deleted record",
    "reference": "reference record",
    "other": "authority record that is not a person's",
}


def described(record: pymarc.Record, flavour: Flavour, ids: Ids) -> Record | str:
    """A MARC record in the model's terms, or what it is if it is left out."""
    read = (unimarc.read if flavour == Flavour.UNIMARC else marc21.read)(record, ids)
    if isinstance(read, Record):
        is_document = read.kind == "document" or (read.kind == "deleted" and not read.is_authority_record)
        read.system_key = system_key(record, flavour) if is_document else ""
        read.origin = origin_of(record, has_system_key=bool(read.system_key))
        read.oai_identifier = record.oai_identifier if isinstance(record, XmlRecord) else ""
    return read


class Reader:
    """Reads files in any syntax. If `may_be_empty`, a sound file that holds no record is no fault."""

    def __init__(self, options: Options, problems: Problems, keys: Keys, may_be_empty: bool = False) -> None:
        self.options, self.problems, self._keys, self._may_be_empty = options, problems, keys, may_be_empty
        self.ids = Ids(options)
        self.formats: Counter[str] = Counter()
        """The number of files read in each."""
        self._given: set[str] = set()
        """The whole records of the file in hand."""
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
        syntax = self.options.syntax or syntax_of(member)
        if self._may_be_empty and holds_nothing(member):
            self.formats[NO_RECORDS] += 1
        elif syntax:
            self._garbled = False
            try:
                with sink.attempt(), self._keys.attempt():
                    self.formats[self.read_member(member, file, syntax, sink)] += 1
            except NoRecords:
                if not self._may_be_empty:
                    raise
                self.formats[NO_RECORDS] += 1
            if syntax in (Syntax.MARCXML, Syntax.MODS, Syntax.DC):
                warn_if_partial(member, self.problems)
        elif named:
            raise InputError(f"{member.name} {what_it_is(member)}.")
        else:
            self.problems.leave_out("file of another kind")
            self.problems.warnings.append(f"{member.name} {what_it_is(member)}. Skipped.")

    def read_member(self, member: Member, file: Path, syntax: Syntax, sink: Sink) -> str:
        """Gives the name of the format."""
        if syntax in any_syntax.SYNTAXES:
            on_deleted = partial(self._deleted_header, member.name, sink)
            records = any_syntax.marc_records(member, syntax, self.options, self.problems, on_deleted)
            return self._marc(member, syntax, sink, records)
        if syntax in (Syntax.MODS, Syntax.DC):
            return self._xml(member, syntax, sink)
        if syntax == Syntax.CSV:
            return self._table(member.name, decoded(member, self.options.encoding, self.problems), sink)
        if syntax == Syntax.XLSX:
            return self._workbook(member, sink)
        base = file.resolve().as_uri() + quote(os.fsencode(member.name.removeprefix(str(file))))
        return RdfReader(member, base, self.options, self.problems, sink).read(syntax).value

    def _marc(self, member: Member, syntax: Syntax, sink: Sink, records: Iterable[tuple[str, pymarc.Record]]) -> str:
        flavours, warned, deleted = set(), len(self.problems.warnings), self.problems.skipped["deleted record"]
        for place, record in records:
            flavours.add(flavour := self.options.flavour or marc.flavour_of(record))
            read = described(record, flavour, self.ids)
            triples = self.triples(read, place)
            if triples and isinstance(read, Record) and triples[0].predicate == TYPE and is_valid(read.oai_identifier):
                triples.append(
                    ox.Triple(triples[0].subject, node("prov:wasDerivedFrom"), ox.NamedNode(read.oai_identifier))
                )
            self._add_copy(sink, read, triples)
        if flavours:
            return f"{' and '.join(sorted(flavours))} in {syntax}"
        if self.problems.skipped["deleted record"] > deleted:
            return f"deletions in {syntax}"
        raise self._no_records(member.name, "MARC record", warned)

    def _add_copy(self, sink: Sink, record: Record | str, triples: list[ox.Triple]) -> None:
        if isinstance(record, Record) and record.kind in ("deleted", "reference"):
            sink.deleting.add(sink.graph)
        if triples and triples[0].predicate in (TYPE, node("owl:deprecated"), node("sq:describes")):
            assert isinstance(triples[0].subject, ox.NamedNode)
            iri = triples[0].subject.value
            if iri in self._given:
                sink.last_copies[sink.graph, iri] = triples
            self._given.add(iri)
        sink.add(triples)

    def _deleted_header(self, place: str, sink: Sink, oai_identifier: str) -> None:
        record = Record("deleted", [], [], oai_identifier=oai_identifier)
        self._add_copy(sink, record, self.triples(record, place))

    def _xml(self, member: Member, syntax: Syntax, sink: Sink) -> str:
        pieces, warned = decoded(member, self.options.encoding, self.problems), len(self.problems.warnings)
        number = 0
        for number, record in enumerate(xml_records(pieces, member.name, syntax, self.ids), 1):
            self._add_copy(sink, record, self.triples(record, f"{member.name}, record {number:,}"))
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
            record.is_whole = False
            sink.add(self.triples(record, place))
            count += 1
        if not count:
            raise self._no_records(name, "row below its header", warned)
        unused = [f"“{shorten(column, 30)}”" for column in tables.unused_columns(header)]
        if unused:
            self.problems.warnings.append(f"{name}: these columns are not read: {', '.join(unused)}.")
        return f"CSV of {'mentions' if tables.lists_mentions(header) else 'authorities'}"

    def _no_records(self, name: str, what: str, warned: int) -> InputError:
        if faults := self.problems.warnings[warned:]:
            return InputError(f"{name} has no {what} that can be read. {faults[0]}")
        return NoRecords(f"{name} has no {what}.")

    def triples(self, record: Record | str, place: str) -> list[ox.Triple]:
        if isinstance(record, Broken):
            self.problems.skip("broken record", f"{place}: {record}")
            return []
        if isinstance(record, str):
            self.problems.leave_out(record)
            return []
        if record.kind == "authority" and not first(record.facts, "sq:name"):
            self.problems.skip("broken record", f"{place}: its heading has no name")
            return []
        if record.kind in _LEFT_OUT:
            self.problems.leave_out(_LEFT_OUT[record.kind])
        for facts in record.mentions:
            if not first(facts, "sq:name"):
                tag = first(facts, "sq:field") or "name"
                self.problems.skip("field with no name", f"{place}: a {tag} field has no name")
        record.mentions = [facts for facts in record.mentions if first(facts, "sq:name")]
        record.body_mentions = [facts for facts in record.body_mentions if first(facts, "sq:name")]
        for facts in (record.facts, record.further_facts, *record.mentions, *record.body_mentions):
            facts[:] = [(key, self._ungarbled(value, place)) for key, value in facts]
        return self._as_triples(record, place)

    def _as_triples(self, record: Record, place: str) -> list[ox.Triple]:
        if not (iri := self._keys.iri_of(record, place)):
            return []
        other_ids = (other for other in record.ids if other != iri and not self._keys.is_taken(other))
        return triples_of(record, iri, other_ids, place, self.problems)

    def _ungarbled(self, value: str | None, place: str) -> str | None:
        """UTF-8 that an earlier conversion took for a code page, as in 'MÃ¼ller', would be another name."""
        if not value or value.isascii() or (mended := ftfy.fix_encoding(value, _CAUTIOUS)) == value:
            return value
        if not self._garbled:
            self._garbled = True
            fault = f"{place}: “{shorten(value)}” was encoded twice"
            self.problems.mend(fault, "This was mended, and so was the like in the rest of the file")
        return mended
