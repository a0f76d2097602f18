"""One RDF file as triples. A sound file is parsed once; a faulty one is mended or sifted, and parsed again."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO, cast

import pyoxigraph as ox
import rdflib

from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.readers import xml_text
from sudocqual.readers.files import Member
from sudocqual.readers.options import Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.rdf import json_ld, json_lines
from sudocqual.readers.rdf.statements import Sieve, refuse_deep_quoting
from sudocqual.readers.sink import Sink
from sudocqual.readers.terms import INVALID_IRI, cause_of, invalid_iri, not_an_iri, with_valid_tag
from sudocqual.readers.text import decoded

_ONLY_IN_N3 = re.compile(rb"\s(?:=|=>|<=|has|is\s+\S+\s+of)\s|@keywords|@forAll|@forSome")

logging.getLogger("rdflib").addHandler(logging.NullHandler())  # It logs every ill-typed date.


class RdfReader:
    """No network request is made. Named graphs are merged."""

    def __init__(self, member: Member, base: str, options: Options, problems: Problems, sink: Sink) -> None:
        self.member, self.name, self.base = member, member.name, base
        self.options, self.problems, self.sink = options, problems, sink

    def read(self, syntax: Syntax) -> Syntax:
        """Gives the syntax that the file proved to be in."""
        pieces = decoded(self.member, self.options.encoding, self.problems)
        try:
            with scratch_file() as text:
                if syntax == Syntax.RDFXML:
                    self._xml(pieces, text)
                elif syntax == Syntax.JSONLD and self._is_by_line():
                    contexts = self.options.contexts
                    for record in json_lines.records_by_line(pieces, self.member, self.base, contexts, self.problems):
                        self.sink.add(record)
                elif syntax == Syntax.JSONLD:
                    whole = json_ld.with_contexts("".join(pieces), self.member, self.options.contexts)
                    text.write(whole.encode("utf-8", "surrogateescape"))
                    self._leniently(text, ox.RdfFormat.JSON_LD)  # A strict parser drops invalid IRIs in silence.
                else:
                    return self._turtle(pieces, text, syntax)
        except MemoryError:  # How Oxigraph reports its limit on one token.
            raise InputError(f"{self.name}: one value in it is over 16 MB.") from None
        return syntax

    def _is_by_line(self) -> bool:
        return json_lines.is_by_line(decoded(self.member, self.options.encoding, Problems(strict=False)))

    def _parse(self, text: IO[bytes], syntax: ox.RdfFormat, lenient: bool = False) -> Iterator[ox.Triple]:
        text.seek(0)
        quads = ox.parse(text, syntax, base_iri=self.base, rename_blank_nodes=True, lenient=lenient)
        # An N3 formula is quoted, not asserted.
        return (q.triple for q in quads if syntax != ox.RdfFormat.N3 or isinstance(q.graph_name, ox.DefaultGraph))

    def _strictly(self, text: IO[bytes], syntax: ox.RdfFormat) -> bool:
        try:
            with self.sink.attempt():
                self.sink.add(self._parse(text, syntax))
        except SyntaxError:
            return False
        return True

    def _leniently(self, text: IO[bytes], syntax: ox.RdfFormat) -> None:
        invalid: list[str] = []

        def valid(triple: ox.Triple) -> bool:
            if syntax == ox.RdfFormat.JSON_LD and ":" not in triple.predicate.value:
                return False  # A key that the context does not define is no property, by JSON-LD's own rules.
            if (iri := invalid_iri(triple)) is not None:
                invalid.append(iri)
            return iri is None

        try:
            self.sink.add(map(with_valid_tag, filter(valid, self._parse(text, syntax, lenient=True))))
        except SyntaxError as error:
            line = error.lineno or _failing_line(text, syntax, self.base)
            raise InputError(f"{self.name}, line {line}: {cause_of(error)}.") from None
        lines = _first_lines(text, set(invalid))
        for iri in invalid:
            place = f"{self.name}, line {lines[iri]}" if iri in lines else self.name
            self.problems.skip(INVALID_IRI, f"{place}: {not_an_iri(iri)}")

    def _xml(self, pieces: Iterator[str], text: IO[bytes]) -> None:
        with suppress(xml_text.Malformed):
            text.writelines(xml_text.well_formed(pieces, self.name))
            if self._strictly(text, ox.RdfFormat.RDF_XML):
                return
        slips: xml_text.Slips = {}
        whole = "".join(decoded(self.member, self.options.encoding, Problems(strict=False)))
        whole = xml_text.mend_attributes(
            xml_text.mend_characters(whole, xml_text.declared_entities(whole), slips), slips
        )
        text.truncate(text.seek(0))
        text.writelines(xml_text.well_formed([whole], self.name))
        for slip, line in slips.items():
            self.problems.mend(f"{self.name}, line {line}: {slip}", "This was mended")
        self._leniently(text, ox.RdfFormat.RDF_XML)

    def _turtle(self, pieces: Iterator[str], text: IO[bytes], syntax: Syntax) -> Syntax:
        quotes = 0
        for piece in pieces:
            quotes += piece.count("<<")
            text.write(piece.encode("utf-8", "surrogateescape"))
        text.flush()
        if quotes > xml_text.MAX_DEPTH:
            refuse_deep_quoting(text, self.name)
        format = ox.RdfFormat.N_QUADS if syntax == Syntax.NTRIPLES else ox.RdfFormat.TRIG
        if syntax != Syntax.N3 and self._strictly(text, format):
            return syntax
        text.seek(0)
        if syntax == Syntax.N3 or (syntax == Syntax.TURTLE and any(map(_ONLY_IN_N3.search, text))):
            if self._strictly(text, ox.RdfFormat.N3) or self._by_rdflib(text):
                return Syntax.N3
            format = ox.RdfFormat.N3 if syntax == Syntax.N3 else format
        with scratch_file() as sound:
            Sieve(self.name, format, self.base, self.problems).copy(text, sound)
            try:
                self.sink.add(self._parse(sound, format))
            except SyntaxError as error:
                raise InputError(f"{self.name}: {cause_of(error)}.") from None
        return syntax

    def _by_rdflib(self, text: IO[bytes]) -> bool:
        """Reads with rdflib, for the N3 that Oxigraph lacks, such as @keywords and @forAll."""
        text.seek(0)
        with scratch_file() as plain:
            try:
                graph = rdflib.Graph().parse(data=text.read(), format="n3", publicID=self.base)
                asserted = rdflib.Graph()
                for triple in graph:
                    if all(isinstance(term, rdflib.URIRef | rdflib.BNode | rdflib.Literal) for term in triple):
                        asserted.add(triple)
                plain.write(asserted.serialize(format="nt", encoding="utf-8"))
            except Exception:  # rdflib raises all kinds, and the sieve will say what is wrong.
                return False
            return self._strictly(plain, ox.RdfFormat.N_TRIPLES)


def _first_lines(text: IO[bytes], iris: Iterable[str]) -> dict[str, int]:
    """Where each IRI's last part is first written. The rest may come from a base or a prefix."""
    tails = {iri: max(re.split(r"[&<>\"']", iri.rstrip("/").rpartition("/")[2]), key=len) for iri in list(iris)[:1000]}
    text.seek(0)
    whole = text.read() if tails else b""
    places = {iri: max(whole.find(iri.encode()), 0) or whole.find(tail.encode()) for iri, tail in tails.items()}
    return {iri: whole.count(b"\n", 0, place) + 1 for iri, place in places.items() if place > 0}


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
        for _ in ox.parse(cast(IO[bytes], reader), syntax, base_iri=base, lenient=True):
            pass
    return reader.line
