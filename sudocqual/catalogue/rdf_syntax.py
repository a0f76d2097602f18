"""One RDF file as triples, in any syntax that Oxigraph reads. An error names its line."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, cast
from xml.parsers import expat

import pyoxigraph as ox

from sudocqual.catalogue.decoding import decoded, encoding_of
from sudocqual.catalogue.files import Member, scratch_file
from sudocqual.errors import InputError
from sudocqual.text.words import shorten, tidy

MAX_ENTITY = 10_000
"""Characters that one XML entity may expand to."""

_BY_EXTENSION = {
    "ttl": ox.RdfFormat.TRIG,  # A superset, so that a misnamed file still loads.
    "trig": ox.RdfFormat.TRIG,
    "nt": ox.RdfFormat.N_QUADS,
    "nq": ox.RdfFormat.N_QUADS,
    "n3": ox.RdfFormat.N3,
    "jsonld": ox.RdfFormat.JSON_LD,
    "rdf": ox.RdfFormat.RDF_XML,
}
_XML = re.compile(r"<(?:\?xml|!|[\w.:-]+\s[^<>]*xmlns)")
_COMMENTS = re.compile(r"\A(?:\s*#[^\r\n]*)*\s*")
_DIRECTIVE = re.compile(r"@prefix|@base|(?:prefix\s+\S*:|base)\s*<", re.I)
_TERM = r"(?:<[^<>\s]*>|_:\S+)"
_QUAD = re.compile(rf"^{_TERM}\s+{_TERM}\s+(?:{_TERM}|\".*\"\S*)\s+{_TERM}\s*\.\s*$", re.M)
_STATEMENT = re.compile(rf"{_TERM}\s+(?:{_TERM}|a\s|\{{)")


def syntax_of(member: Member) -> ox.RdfFormat | None:
    """From content first, since extensions often lie. None when the file is not RDF."""
    raw = member.content.read(1 << 16)
    try:
        head = _COMMENTS.sub("", raw.decode(encoding_of(raw), "ignore"))
    except LookupError:
        return ox.RdfFormat.RDF_XML  # Only XML declares an encoding; reading it reports this one.
    named = _BY_EXTENSION.get(member.extension)
    if _XML.match(head):
        return ox.RdfFormat.RDF_XML if "22-rdf-syntax-ns#" in head or named else None
    if re.match(r'(?:\[\s*)?\{\s*"', head):
        return ox.RdfFormat.JSON_LD if re.search(r'"@(?:context|id|graph|type)"', head) or named else None
    if _DIRECTIVE.match(head):
        return ox.RdfFormat.N3 if named == ox.RdfFormat.N3 else ox.RdfFormat.TRIG
    if _STATEMENT.match(head):
        if named and named not in (ox.RdfFormat.RDF_XML, ox.RdfFormat.JSON_LD):
            return named
        return ox.RdfFormat.N_QUADS if _QUAD.search(head) else ox.RdfFormat.TRIG
    return named


def read_quads(
    member: Member, syntax: ox.RdfFormat, base: str, graph: ox.NamedNode, encoding: str | None
) -> Iterator[ox.Quad]:
    """Every statement of the file, moved into `graph`. No network request is made."""
    with scratch_file() as text:
        pieces = decoded(member.content, member.name, encoding)
        for piece in _well_formed(pieces, member.name) if syntax == ox.RdfFormat.RDF_XML else pieces:
            text.write(piece.encode())
        text.seek(0)
        try:
            for quad in ox.parse(text, syntax, base_iri=base, rename_blank_nodes=True):
                # An N3 formula is quoted, not asserted.
                if syntax != ox.RdfFormat.N3 or isinstance(quad.graph_name, ox.DefaultGraph):
                    yield ox.Quad(quad.subject, quad.predicate, quad.object, graph)
        except SyntaxError as error:
            line = error.lineno or _failing_line(text, syntax, base)
            cause = re.sub(r"^Parser error (?:at|between) [^:]*: ", "", shorten(tidy(error.msg), 300))
            if "LoadDocumentCallback" in cause:
                cause = "the JSON-LD context is remote, and is never fetched. Copy it into the file"
            raise InputError(f"{member.name}, line {line}: {cause}") from None


def _well_formed(pieces: Iterator[str], name: str) -> Iterator[str]:
    """Oxigraph takes XML that was cut short for a whole file, and expands entities without bound."""
    parser, sizes = expat.ParserCreate("utf-8"), dict[str, int]()

    def entity(label: str, _parameter: bool, value: str | None, *_: object) -> None:
        inner = re.findall(r"&([^&;]+);", value or "")
        sizes[label] = len(value or "") + sum(sizes.get(other, 1) for other in inner)
        if value is None or sizes[label] > MAX_ENTITY:
            fault = "is external" if value is None else f"expands to over {MAX_ENTITY:,} characters"
            raise InputError(f"{name}, line {parser.CurrentLineNumber}: the entity '{label}' {fault}.")

    parser.EntityDeclHandler = entity
    try:
        for number, piece in enumerate(pieces):
            if not number and (declaration := re.match(r"\s*<\?xml\s[^>]*\?>", piece)):
                # It may name the old encoding. Its line ends stay, to keep the numbering.
                piece = "\n" * declaration[0].count("\n") + piece[declaration.end() :]
            parser.Parse(piece, False)
            yield piece
        parser.Parse("", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code).replace("no element found", "it ends too soon")
        raise InputError(f"{name}, line {error.lineno}: the XML is not well-formed: {cause}.") from None


class _LineByLine(io.RawIOBase):
    """Gives a parser one line at each read, so that we know how far it got."""

    def __init__(self, text: IO[bytes]) -> None:
        self.text, self.line, self._at_start = text, 0, True

    def read(self, size: int = -1) -> bytes:
        data = self.text.readline(size)
        self.line += self._at_start and bool(data)
        self._at_start = data.endswith(b"\n")
        return data


def _failing_line(text: IO[bytes], syntax: ox.RdfFormat, base: str) -> int:
    text.seek(0)
    reader = _LineByLine(text)
    with suppress(SyntaxError):
        for _ in ox.parse(cast(IO[bytes], reader), syntax, base_iri=base):
            pass
    return reader.line
