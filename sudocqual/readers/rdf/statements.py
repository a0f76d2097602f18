"""Turtle or N-Triples with its broken statements taken out.

Oxigraph's own recovery loses sound statements and keeps halves of broken ones, so each is tried apart.
"""

import mmap
import re
from collections.abc import Iterator
from itertools import islice
from typing import IO

import pyoxigraph as ox

from sudocqual.errors import InputError
from sudocqual.readers.problems import Problems
from sudocqual.readers.terms import INVALID_IRI, cause_of, invalid_iri, not_an_iri, with_valid_tag
from sudocqual.readers.xml_text import MAX_DEPTH

_OPAQUE = (
    rb'"""(?:[^"\\]++|\\.|"(?!""))*+"""|'
    rb"'''(?:[^'\\]++|\\.|'(?!''))*+'''|"
    rb'"(?:[^"\\\n]++|\\.)*+"|'
    rb"'(?:[^'\\\n]++|\\.)*+'|<[^<>\n]*+>|#[^\n]*+|\\."
)
_END = re.compile(rb"(?P<end>(?<![^\s])(?i:prefix\s+\S*:|base)\s*<[^<>\n]*>|\.(?=[\s#<@}]|\Z)|[{}])|" + _OPAQUE, re.S)
_QUOTED = re.compile(rb"(?P<open><<)|(?P<close>>>)|" + _OPAQUE, re.S)
_LEAD = re.compile(rb"(?:\s++|#[^\n]*+)*+")
_DIRECTIVE = re.compile(rb"(?:@?prefix|@?base|@?version)\b(?!:)", re.I)
_HOPELESS = 100
"""A file is given up when it has this many broken statements, and no more sound ones."""

Statement = tuple[int, bytes]
"""Its line and its text."""


def refuse_deep_quoting(text: IO[bytes], name: str) -> None:
    """Oxigraph's stack overflows on triples quoted thousands deep."""
    depth = 0
    with mmap.mmap(text.fileno(), 0, access=mmap.ACCESS_READ) as data:
        for token in _QUOTED.finditer(data):
            depth = max(0, depth + bool(token["open"]) - bool(token["close"]))
            if depth > MAX_DEPTH:
                raise InputError(f"{name}: triples are quoted over {MAX_DEPTH} deep.")


def _turtle_statements(text: IO[bytes]) -> Iterator[Statement]:
    """The braces and names of TriG's graphs are dropped, as graphs are merged anyway."""
    start, line = 0, 1
    with mmap.mmap(text.fileno(), 0, access=mmap.ACCESS_READ) as data:
        ends = [token.end() for token in _END.finditer(data) if token["end"]]
        for end in (*ends, len(data)):
            whole, start = data[start:end], end
            lead = match.end() if (match := _LEAD.match(whole)) else 0
            statement = whole[lead:]
            if statement not in (b"", b"}") and not re.fullmatch(rb"(?i:graph\s+)?\S*\s*\{", statement):
                closed = statement[:-1] + b"\n." if statement.endswith(b"}") else statement
                yield line + whole.count(b"\n", 0, lead), closed + b"\n"
            line += whole.count(b"\n")


class Sieve:
    def __init__(self, name: str, syntax: ox.RdfFormat, base: str, problems: Problems) -> None:
        self.name, self.syntax, self.base, self.problems = name, syntax, base, problems
        self.directives = b""
        self.sound = 0
        self.faults: list[tuple[str, str]] = []

    def copy(self, text: IO[bytes], target: IO[bytes]) -> None:
        text.seek(0)
        statements = enumerate(text, 1) if self.syntax == ox.RdfFormat.N_QUADS else _turtle_statements(text)
        while batch := list(islice(statements, 1000)):
            joined = b"".join(statement for _, statement in batch)
            plain = self.syntax == ox.RdfFormat.N_QUADS or not any(_DIRECTIVE.match(s) for _, s in batch)
            if plain and not self._error(joined):
                self.sound += len(batch)
                target.write(joined)
            else:
                target.writelines(self._sift(*statement) for statement in batch)
        if not self.sound and self.faults:
            raise InputError(f"{self.faults[0][1]}.")
        for what, fault in self.faults:
            self.problems.skip(what, fault)

    def _error(self, text: bytes) -> SyntaxError | None:
        try:
            for _ in ox.parse(self.directives + text, self.syntax, base_iri=self.base):
                pass
        except SyntaxError as error:
            return error
        return None

    def _sift(self, line: int, statement: bytes) -> bytes:
        if not (error := self._error(statement)):
            if _DIRECTIVE.match(statement):
                self.directives += statement
            else:
                self.sound += 1
            return statement
        place = f"{self.name}, line {line + max(0, (error.lineno or 0) - 1 - self.directives.count(10))}"
        cause = cause_of(error)
        if re.search(r"IRI|language|subtag", cause) and (kept := self._valid_part(statement, place)) is not None:
            self.sound += 1
            return kept
        if "end of file" in cause.lower() or "unexpected end" in cause.lower():
            place, cause = f"{self.name}, line {line}", "the statement is not closed"
        self.faults.append(("broken statement", f"{place}: {cause}"))
        if len(self.faults) >= max(_HOPELESS, self.sound):
            raise InputError(f"{self.faults[0][1]}. Most of what follows is broken too.")
        return b""

    def _valid_part(self, statement: bytes, place: str) -> bytes | None:
        try:
            quads = list(ox.parse(self.directives + statement, self.syntax, base_iri=self.base, lenient=True))
        except SyntaxError:
            return None
        checked = [(with_valid_tag(quad.triple), invalid_iri(quad.triple)) for quad in quads]
        kept = "".join(f"{triple} .\n" for triple, iri in checked if iri is None).encode()
        if not quads or self._error(kept):
            return None
        self.faults += [(INVALID_IRI, f"{place}: {not_an_iri(iri)}") for _, iri in checked if iri is not None]
        return kept
