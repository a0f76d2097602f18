"""MARC records from XML, one at a time, in any namespace or envelope.

Each record is cut out and parsed alone, so that a broken one spoils no other.
"""

import html
import re
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from xml.parsers import expat

import pymarc

from sudocqual.errors import InputError
from sudocqual.readers import xml_text
from sudocqual.readers.marc import bad_bytes
from sudocqual.readers.marc.fields import MAX_RECORD, with_usual_case
from sudocqual.readers.problems import NoRecords, Problems
from sudocqual.readers.text import BAD_BYTE
from sudocqual.text.words import shorten, tidy

_LONGEST_TAG = 10_000
_PREFIX = r"(?:[\w.-]+:)?"
_TOKEN = re.compile(
    rf"<!--.*?(?:-->|(?P<cut>\Z))|<!\[CDATA\[.*?(?:\]\]>|(?P<cut2>\Z))"
    rf"|<(?P<close>/)?{_PREFIX}(?P<record>record)(?:\s[^<>]*)?(?<!/)>",
    re.S | re.I,
)
_FIELD = re.compile(rf"<{_PREFIX}(?:data|control)field\s", re.I)
_PACKED = re.compile(rf"<{_PREFIX}recordData[^<>]*>\s*(?:<!\[CDATA\[(.*)\]\]>|(&lt;[^<]*))", re.S)
_DIAGNOSTIC = re.compile(rf"<{_PREFIX}(?:message|error\s[^<>]*)>([^<]+)")
_NO_MATCH = re.compile(rf"""<{_PREFIX}error\s[^<>]*["']noRecordsMatch["']""")
_DELETED = re.compile(r"""<[^<>]*header[^<>]*status\s*=\s*["']deleted""")
_OAI_IDENTIFIER = re.compile(rf"<{_PREFIX}header[^<>]*>\s*<{_PREFIX}identifier[^<>]*>([^<]+)")
_LIST_OF_HEADERS = re.compile(rf"<{_PREFIX}ListIdentifiers[\s>]")
_DOCTYPE = re.compile(r"<!DOCTYPE[^\[>]*\[.*?\]\s*>", re.S)


class MarcXmlReader:
    """`on_deleted` is called with the identifier of each OAI-PMH header that says that its record is deleted."""

    def __init__(self, name: str, problems: Problems, on_deleted: Callable[[str], None] | None = None) -> None:
        self.name, self.problems, self._on_deleted = name, problems, on_deleted
        self._envelope = ""
        """The start of the OAI-PMH record that the next MARC record stands in."""
        self._doctype = ""
        self._count = 0

    def records(self, pieces: Iterator[str]) -> Iterator[tuple[str, pymarc.Record]]:
        """Gives each record with its place in the file."""
        head = next(pieces)
        root = re.search(r"<(?![?!])([\w.:-]+)", _DOCTYPE.sub("", re.sub(r"(?s)<!--.*?-->", "", head)))
        if doctype := _DOCTYPE.search(head):
            self._doctype = doctype[0].replace("\n", " ")
            with suppress(expat.ExpatError):  # Each record will report it.
                xml_text.guarded_parser(self.name).Parse(self._doctype.encode("utf-8", "replace"), False)
        if _LIST_OF_HEADERS.search(head):  # OAI-PMH's bare headers, which say what is deleted too.
            head += "".join(pieces)
            for header in _OAI_IDENTIFIER.finditer(head):
                if self._on_deleted and _DELETED.match(header[0]):
                    self._on_deleted(html.unescape(header[1]).strip())
        line, rest = yield from self._cut(chain([head], pieces), 1)
        if not self._count and _NO_MATCH.search(head):
            raise NoRecords(f"{self.name} holds no record: the server says that none matches the request.")
        if not self._count and (said := _DIAGNOSTIC.search(head)):
            raise InputError(f"{self.name} holds no record, but a server's error: {shorten(tidy(said[1]), 200)}")
        is_open = root and not root[1].lower().endswith("record") and f"</{root[1]}" not in rest
        if is_open and not self._count and not rest.rstrip().endswith("/>"):
            raise InputError(f"{self.name} is cut short before its first record.")
        if is_open and self._count:
            self.problems.mend(f"{self.name}, line {line}: the file is cut short", "The records before that were read")

    def _cut(self, pieces: Iterable[str], line: int) -> Generator[tuple[str, pymarc.Record], None, tuple[int, str]]:
        """`text` runs from the last record tag, which is on `line`. Gives back the last line, and the last text."""
        text, scanned, opened, is_too_long = "", 0, False, False
        for piece in pieces:
            text, start = text + piece, 0
            for token in _TOKEN.finditer(text, scanned):
                if token["cut"] is not None or token["cut2"] is not None:
                    break
                scanned = token.end()
                if not token["record"]:
                    continue
                end = token.end() if token["close"] else token.start()
                if is_too_long or (opened and end - start > MAX_RECORD):
                    self._skip(line, f"it is over {MAX_RECORD:,} characters long")
                elif opened and token["close"]:
                    yield from self._record(text[start:end], line)
                elif _FIELD.search(text, start, end) and not text[start:end].strip().endswith("-->"):
                    self._skip(line, f"it has no {'end' if opened else 'start'} tag")
                self._envelope = text[start:end] if opened and not token["close"] else ""
                line, start, opened = line + text.count("\n", start, end), end, not token["close"]
                is_too_long = False
            text, scanned = text[start:], scanned - start
            if len(text) > MAX_RECORD:  # Only its end is kept, where a tag may have begun.
                line += text.count("\n", 0, len(text) - _LONGEST_TAG)
                text, scanned, is_too_long = text[-_LONGEST_TAG:], 0, opened
        if opened:
            self._skip(line, "it is cut short")
        return line + text.count("\n"), text

    def _place(self, line: int) -> str:
        return f"{self.name}, line {line} (record {self._count:,})"

    def _skip(self, line: int, cause: str) -> None:
        self._count += 1
        self.problems.skip("broken record", f"{self._place(line)}: {cause}")

    def _record(self, text: str, line: int) -> Iterator[tuple[str, pymarc.Record]]:
        header = _OAI_IDENTIFIER.search(self._envelope or text)
        oai_identifier = html.unescape(header[1]).strip() if header else ""
        if packed := _PACKED.search(text):  # SRU's recordPacking=string
            yield from self._cut([packed[1] or html.unescape(packed[2])], line)
        elif _DELETED.search(self._envelope or text):
            self._count += 1
            if self._on_deleted:
                self._on_deleted(oai_identifier)
        elif not _FIELD.search(text):
            said = _DIAGNOSTIC.search(text)
            other = "it is Dublin Core. Ask the server for MARCXML" if "dc:title" in text else "it has no MARC field"
            self._skip(line, f"the server says: {shorten(tidy(said[1]), 200)}" if said else other)
        else:
            slips: xml_text.Slips = {}
            bad = BAD_BYTE.search(text)
            try:
                record = self._parse(bad_bytes.marked(text) if bad else text, slips)
            except expat.ExpatError as error:
                self._skip(line + error.lineno - 1, xml_text.cause_of(error))
            except ValueError as error:
                self._skip(line, str(error))
            else:
                self._count += 1
                record.oai_identifier = oai_identifier
                for slip, at in slips.items():
                    self.problems.mend(f"{self._place(line + at - 1)}: {slip}", "This was mended")
                if bad:
                    place_of_byte = self._place(line + text.count("\n", 0, bad.start()))
                    if not bad_bytes.survives(record, place_of_byte, self.problems):
                        return
                yield self._place(line), record

    def _parse(self, text: str, slips: xml_text.Slips) -> "XmlRecord":
        try:
            return _Builder().parse(self._doctype + text)
        except expat.ExpatError:
            mended = xml_text.mend_characters(text, xml_text.declared_entities(self._doctype), slips)
            return _Builder().parse(self._doctype + mended)


class XmlRecord(pymarc.Record):
    __slots__ = ("oai_identifier", "original")
    oai_identifier: str
    original: str

    def verbatim(self) -> pymarc.Record:
        """The record, with its leader and subfield codes in the case that they were written in."""
        return _Builder(str).parse(self.original)


class _Builder:
    """pymarc's own handler needs the whole file to be well-formed, and every leader to be 24 long."""

    def __init__(self, case: Callable[[str], str] = str.lower) -> None:
        self.case = case
        self.record = XmlRecord()
        self.record.leader = pymarc.Leader(" " * 24)
        self.open: list[tuple[str, dict[str, str]]] = []
        self.text: list[str] = []
        self.subfields: list[pymarc.Subfield] = []

    def parse(self, text: str) -> XmlRecord:
        parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text.append
        parser.Parse(text, True)
        self.record.original = text
        return self.record if self.case is str else with_usual_case(self.record)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self.open) >= xml_text.MAX_DEPTH:
            raise ValueError(f"elements are nested over {xml_text.MAX_DEPTH} deep")
        if not self.open or self.open[-1][0] != "subfield":  # Markup inside a subfield is part of its text.
            self.text.clear()
        self.open.append((name.rpartition(":")[2].lower(), {key.lower(): value for key, value in attributes.items()}))

    def _end(self, _: str) -> None:
        element, attributes = self.open.pop()
        text, tag = "".join(self.text), attributes.get("tag", "").strip()
        if element == "subfield":
            self.subfields.append(pymarc.Subfield(attributes.get("code", "").strip(), text))
        elif element == "datafield":
            indicators = pymarc.Indicators(*(attributes.get(key) or " " for key in ("ind1", "ind2")))
            self.record.fields.append(pymarc.Field(tag, indicators, self.subfields))
            self.subfields = []
        elif element == "controlfield":
            self.record.fields.append(pymarc.Field(tag, data=text))
        elif element == "leader":
            # Trimmed of its blanks, a leader is read again from its first letters.
            letters = re.search(r"(?i)[a-z]{2}.*", text)
            whole = text if len(text) == 24 else f"     {letters[0] if letters else ''}"
            self.record.leader = pymarc.Leader(self.case(whole).ljust(24)[:24])
