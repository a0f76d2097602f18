"""Where corrected MARC records go: into files of one syntax and one encoding each, or into a diff."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from difflib import SequenceMatcher
from typing import IO, Protocol

import pymarc

from sudocqual.files import scratch_file
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.options import Syntax
from sudocqual.repair.marc_sources import Original
from sudocqual.text.messages import _

_XML_START = b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'


class Destination(Protocol):
    def add(self, stem: str, original: Original, before: Sequence[str]) -> None:
        """`before` are the record's lines as it was read."""


def lines_of(record: pymarc.Record) -> list[str]:
    def line(field: pymarc.Field) -> str:
        if field.control_field:
            return f"{field.tag} {field.data}"
        subfields = " ".join(f"${code} {text}" for code, text in field.subfields)
        return f"{field.tag} {''.join(field.indicators or '').replace(' ', '#')} {subfields}"

    return [f"LDR {record.leader}", *map(line, record.fields)]


class Diff:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def add(self, stem: str, original: Original, before: Sequence[str]) -> None:
        if changed := list(_changed(before, lines_of(original.record))):
            number = marc.identifier(original.record, "001")
            self.lines += [f"@@ {stem}: record {number}" + (f" <{original.iri}>" if original.iri else ""), *changed]


def _changed(before: Sequence[str], after: Sequence[str]) -> Iterator[str]:
    for kind, old_start, old_end, new_start, new_end in SequenceMatcher(None, before, after, False).get_opcodes():
        if kind != "equal":
            yield from (f"- {line}" for line in before[old_start:old_end])
            yield from (f"+ {line}" for line in after[new_start:new_end])


class _IsoFile:
    """Its records both in their own encoding and in UTF-8, until it is known whether all can keep theirs."""

    def __init__(self, stack: ExitStack) -> None:
        self.as_they_were, self.in_utf8 = stack.enter_context(scratch_file()), stack.enter_context(scratch_file())
        self.encodings: set[str | None] = set()
        """None stands for a record that cannot keep its own."""


class Files:
    """`opened` gives the file of a name. `stack` ends the scratch files."""

    def __init__(self, opened: Callable[[str], IO[bytes]], stack: ExitStack) -> None:
        self._opened, self._stack = opened, stack
        self._xml: dict[str, IO[bytes]] = {}
        self._turned: dict[str, Syntax] = {}
        """The files in MARCXML that hold records which came in a syntax that we do not write."""
        self._iso: dict[str, _IsoFile] = {}

    def add(self, stem: str, original: Original, before: Sequence[str]) -> None:
        """A record that has outgrown ISO 2709 goes into MARCXML."""
        # UNIMARC authorities leave leader/22 blank, and YAZ, which Koha uses, complains.
        if (leader := str(original.record.leader))[22] == " ":
            original.record.leader = pymarc.Leader(f"{leader[:22]}0{leader[23:]}")
        name = f"{stem}-{original.flavour.name.lower()}"
        if original.syntax == Syntax.ISO2709:
            as_encoded, in_utf8 = original.in_own_encoding(), original.in_utf8()
            if in_utf8:
                file = self._iso[name] = self._iso.get(name) or _IsoFile(self._stack)
                file.as_they_were.write(as_encoded or b"")
                file.in_utf8.write(in_utf8)
                if not as_encoded or not as_encoded.isascii() or b"\x1b" in as_encoded:
                    file.encodings.add(original.encoding if as_encoded else None)
                return
        if original.syntax not in (Syntax.ISO2709, Syntax.MARCXML):
            self._turned[name] = original.syntax
        if name not in self._xml:
            self._xml[name] = self._opened(f"{name}.xml")
            self._xml[name].write(_XML_START)
        self._xml[name].write(original.as_xml())

    def close(self) -> Iterator[str]:
        """Yields a warning for each file whose syntax or encoding is not that of its sources."""
        for xml in self._xml.values():
            xml.write(b"</collection>\n")
        for name, old in self._turned.items():
            yield _("{name}.xml is in MARCXML, though its records came in {syntax}.", name=name, syntax=str(old))
        for name, file in self._iso.items():
            keeps = len(file.encodings) <= 1 and None not in file.encodings
            (chosen := file.as_they_were if keeps else file.in_utf8).seek(0)
            shutil.copyfileobj(chosen, self._opened(f"{name}.mrc"))
            if not keeps and file.encodings - {None, "utf-8"}:
                yield _(
                    "{name}.mrc is all in UTF-8, as its records cannot all keep the encoding that they came in.",
                    name=name,
                )
