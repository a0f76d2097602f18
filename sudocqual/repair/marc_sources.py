"""The MARC records of the sources, read again from their files, and written back as they came."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

import pymarc

from sudocqual.errors import InputError
from sudocqual.namespaces import TYPE, node
from sudocqual.readers.files import members
from sudocqual.readers.marc import any_syntax
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.marc.iso2709 import IsoRecord, undecoded
from sudocqual.readers.marc.marcxml import XmlRecord
from sudocqual.readers.options import Flavour, Options, Syntax
from sudocqual.readers.problems import NoRecords, Problems
from sudocqual.readers.reading import Reader, described
from sudocqual.readers.records import Ids
from sudocqual.readers.syntaxes import syntax_of
from sudocqual.sources.kept_files import unchanged_file
from sudocqual.sources.keys import Finder, KeyTable
from sudocqual.sources.register import Source
from sudocqual.store.transactions import Snapshot


@dataclass
class Original:
    record: pymarc.Record
    flavour: Flavour
    syntax: Syntax
    ids: Ids
    iri: str | None = None
    """The IRI of the document or the authority that it describes."""
    is_authority: bool = False

    def __post_init__(self) -> None:
        self.fields: dict[str, pymarc.Field] = {}
        """The field of each mention."""
        source = self.record
        self._raw = (
            undecoded(source.original)
            if isinstance(source, IsoRecord)
            else source.verbatim()
            if isinstance(source, XmlRecord)
            else source
        )
        self._leader = str(source.leader)
        # By identity, so that whatever an edit leaves in place is written as it was.
        pairs = list(zip(source.fields, self._raw.fields, strict=True))
        self._kept: dict[int, tuple[Any, Any]] = {id(read): (read, raw) for read, raw in pairs}
        self._kept |= {id(s): (s, raw) for a, b in pairs for s, raw in zip(a.subfields, b.subfields, strict=True)}

    def _as_it_was(self, encode: Any) -> pymarc.Record:
        record = pymarc.Record()
        record.leader = pymarc.Leader(
            "".join(
                now if now != was else raw
                for now, was, raw in zip(str(self.record.leader), self._leader, str(self._raw.leader), strict=True)
            )
        )
        for field in self.record.fields:
            if field.control_field:
                record.fields.append(self._kept.get(id(field), (None, field))[1])
            else:
                subfields = [
                    self._kept[id(s)][1] if id(s) in self._kept else pymarc.Subfield(s.code, encode(s.value))
                    for s in field.subfields
                ]
                record.fields.append(pymarc.Field(field.tag, field.indicators, subfields))
        return record

    def as_xml(self) -> bytes:
        record = self.record if isinstance(self.record, IsoRecord) else self._as_it_was(str)
        element = pymarc.record_to_xml_node(record)  # type: ignore[no-untyped-call]
        return f"{ElementTree.tostring(element, encoding='unicode')}\n".encode()

    @property
    def encoding(self) -> str:
        return self.record.encoding if isinstance(self.record, IsoRecord) else "utf-8"

    def in_own_encoding(self) -> bytes | None:
        """The record as ISO 2709.

        None if it is too long, or if it has a new letter beyond ASCII and is not in UTF-8.
        """
        added = "".join(s.value for field in self.record.fields for s in field.subfields if id(s) not in self._kept)
        if not isinstance(self.record, IsoRecord):
            return self.in_utf8()
        if self.encoding != "utf-8" and not added.isascii():
            return None
        return _iso2709(self._as_it_was(lambda text: text.encode().decode("latin-1")), "latin-1")

    def in_utf8(self) -> bytes | None:
        """The record as ISO 2709 that says that it is in UTF-8. None if it is too long."""
        if isinstance(self.record, IsoRecord) and self.encoding == "utf-8":
            return self.in_own_encoding()
        record = copy.deepcopy(self.record)
        if self.flavour == Flavour.MARC21:
            record.leader.coding_scheme = "a"
        elif (coded := record.get("100")) and len(text := coded.get("a") or "") >= (
            at := 13 if self.is_authority else 26
        ) + 4:
            coded["a"] = f"{text[:at]}50  {text[at + 4 :]}"
        return _iso2709(record, "utf-8")


def _iso2709(record: pymarc.Record, encoding: str) -> bytes | None:
    """pymarc's writer chooses the encoding by the leader, which may lie."""
    directory, data = b"", b""
    for field in record.fields:
        text = (
            field.data
            if field.control_field
            else "".join([*(field.indicators or ""), *(f"\x1f{c}{v}" for c, v in field.subfields)])
        )
        body = f"{text}\x1e".encode(encoding)
        directory, data = directory + f"{field.tag}{len(body):04}{len(data):05}".encode(), data + body
    base, leader = 25 + len(directory), str(record.leader)
    if len(directory) > 12 * len(record.fields) or base + len(data) >= 99_999:
        return None
    return (
        f"{base + len(data) + 1:05}{leader[5:12]}{base:05}{leader[17:]}".encode() + directory + b"\x1e" + data + b"\x1d"
    )


def originals(source: Source, snapshot: Snapshot, problems: Problems) -> Iterator[Original]:
    """Each record has the IRI that it got at its load."""
    options, table = Options.from_json(source.options), KeyTable(snapshot.db)
    finder = Finder(table, table.numbers()[source.graph, source.sha256], Ids(options))
    reader = Reader(options, Problems(strict=False), finder)
    with unchanged_file(source, snapshot) as path:
        for member in members(path, lambda error: problems.skip("broken file", str(error))):
            if (syntax := options.syntax or syntax_of(member)) is None or syntax not in any_syntax.SYNTAXES:
                continue
            try:
                for place, record in any_syntax.marc_records(member, syntax, options, problems):
                    yield _original(record, options.flavour or marc.flavour_of(record), syntax, reader, place)
            except NoRecords:
                continue
            except InputError as error:
                problems.skip("broken file", str(error))


def _original(record: pymarc.Record, flavour: Flavour, syntax: Syntax, reader: Reader, place: str) -> Original:
    read = described(record, flavour, reader.ids)
    original = Original(
        record,
        flavour,
        syntax,
        reader.ids,
        is_authority=record.leader[6] in ("z" if flavour == Flavour.MARC21 else "xyz"),
    )
    triples: list[Any] = list(reader.triples(read, place))
    tags = {triple.subject.value: triple.object.value for triple in triples if triple.predicate == node("sq:field")}
    for triple in triples:
        if triple.predicate == TYPE:
            original.iri, original.is_authority = triple.subject.value, triple.object == node("sq:Authority")
        elif triple.predicate == node("sq:occurrence"):
            original.fields[triple.subject.value] = record.get_fields(tags[triple.subject.value])[
                int(triple.object.value) - 1
            ]
    return original
