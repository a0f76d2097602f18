"""A source's triples cut into descriptions, which are the units of change.

A description is what one source says of one resource: its own triples, the blank nodes below it, and its mentions.
"""

import hashlib
import io
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import IO, Any, NamedTuple

import pyoxigraph as ox

from sudocqual.catalogue.resources import term
from sudocqual.catalogue.vocabularies import Reach
from sudocqual.namespaces import node
from sudocqual.text.identifiers import id_key

_DOCUMENT = term("sq:document").encode()
_IRI_START = ord("<")
_BLANK_NODE = re.compile(rb"(_:[^\s\"]+)(?= \.\n| <)")
_RECORD = re.compile(rf"^\S+ (?:{term('rdf:type')}|{term('owl:deprecated')}) ".encode(), re.M)


class Description(NamedTuple):
    root: str
    """The resource, as N-Triples writes it. It is a blank node only if no resource with an IRI leads to it."""
    triples: bytes

    @property
    def is_record(self) -> bool:
        """A MARC record or its deletion, as against the mere word that an id replaces another."""
        return bool(_RECORD.search(self.triples))


def key_of(iri: str) -> int:
    """The same for all the spellings of an IRI. If two resources share one, a batch is only a little larger."""
    return zlib.crc32(id_key(iri).encode())


def cut(file: IO[bytes], start: int, end: int) -> Iterator[Description]:
    """The N-Triples between these two places of the file, in whatever order they are."""
    roots = _Roots()
    for line in _lines(file, start, end):
        subject, predicate, rest = line.split(b" ", 2)
        if rest.startswith(b"_:"):
            roots.join(rest[:-3], subject)
        elif predicate == _DOCUMENT and rest.startswith(b"<") and not rest.startswith(b"<<"):
            roots.join(subject, rest[:-3])

    places: dict[bytes, list[int]] = {}
    place, last_subject, last_root = start, b"", b""
    for line in _lines(file, start, end):
        subject = line[: line.index(b" ")]
        if subject != last_subject and (root := roots.find(last_subject := subject)) != last_root:
            if last_root:
                places[last_root].append(place)
            places.setdefault(last_root := root, []).append(place)
        place += len(line)
    if last_root:
        places[last_root].append(place)
    del roots

    for root, bounds in places.items():
        parts = []
        for first, last in zip(bounds[::2], bounds[1::2], strict=True):
            file.seek(first)
            parts.append(file.read(last - first))
        yield Description(root.decode(), b"".join(parts))


def _lines(file: IO[bytes], start: int, end: int) -> Iterator[bytes]:
    file.seek(start)
    while (left := end - file.tell()) > 0:
        piece = file.read(min(left, 1 << 22))
        yield from io.BytesIO(piece if piece.endswith(b"\n") else piece + file.readline())


class _Roots:
    """Which resources belong to one description. scipy's DisjointSet would not let us say which is the root."""

    def __init__(self) -> None:
        self._above: dict[bytes, bytes] = {}

    def find(self, resource: bytes) -> bytes:
        root = resource
        while above := self._above.get(root):
            root = above
        if root is not resource:
            self._above[resource] = root
        return root

    def join(self, lower: bytes, upper: bytes) -> None:
        lower, upper = self.find(lower), self.find(upper)
        if upper.startswith(b"_:") and not lower.startswith(b"_:"):
            lower, upper = upper, lower
        if lower != upper:
            self._above[lower] = upper


class Digests:
    """For the descriptions of one source. `salt` is whatever else decides what the source means."""

    def __init__(self, salt: str) -> None:
        self._salt, self._nameless = salt.encode(), Counter[bytes]()

    def of(self, description: Description) -> int:
        """Neither the labels of blank nodes nor, where there are none, the order of triples changes it."""
        if b"_:" in description.triples:
            parts = _BLANK_NODE.split(description.triples)
            labels = parts[1::2]
            numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
            plain = b"\0".join(parts[::2]) + repr([numbers[label] for label in labels]).encode()
        else:
            plain = b"\n".join(sorted(description.triples.split(b"\n")))
        if description.root.startswith("_:"):  # Two of them may say the very same.
            self._nameless[plain] += 1
            plain += b"%d" % self._nameless[plain]
        return int.from_bytes(hashlib.blake2b(self._salt + plain, digest_size=8).digest(), signed=True)


class Ties:
    """Which resources a description speaks for, and which others the vocabularies read along with it."""

    def __init__(self, reach: Reach) -> None:
        self._is_forward, self._is_back = _one_of(reach.forward), _one_of([*reach.back, term("sq:document")])

    def of(self, description: Description) -> tuple[set[int], set[int]]:
        """The keys that it holds, and the others that it reads."""
        held, read = set(), set()
        for line in description.triples.split(b"\n")[:-1]:
            subject, predicate, rest = line.split(b" ", 2)
            held.add(subject)
            if rest[0] == _IRI_START:
                if self._is_back(predicate):
                    held.add(rest[:-2])
                elif self._is_forward(predicate):
                    read.add(rest[:-2])
        holds = _keys(held)
        return holds, _keys(read) - holds


def _keys(terms: set[bytes]) -> set[int]:
    return {key_of(one[1:-1].decode()) for one in terms if one[0] == _IRI_START}


def _one_of(properties: list[str]) -> Callable[[bytes], bool]:
    """A property that ends in * stands for all that start so."""
    starts = tuple((one[:-2] if one.endswith("*") else one).encode() for one in properties)
    return lru_cache(maxsize=1 << 12)(lambda predicate: predicate.startswith(starts))


def stored(rdf: ox.Store, graph: str, root: str) -> list[ox.Quad]:
    """A description as the store has it."""
    name, document = ox.NamedNode(graph), node("sq:document")
    pending: list[Any] = [ox.NamedNode(root[1:-1]) if root[0] == "<" else ox.BlankNode(root[2:])]
    seen, quads = set(pending), []
    while pending:
        resource = pending.pop()
        own = list(rdf.quads_for_pattern(resource, None, None, name))
        quads += own
        # Any triple that points to a blank node is in its description.
        through = None if isinstance(resource, ox.BlankNode) else document
        joined: list[Any] = [quad.subject for quad in rdf.quads_for_pattern(None, through, resource, name)]
        for quad in own:
            value = quad.object
            if isinstance(value, ox.BlankNode) or (isinstance(value, ox.NamedNode) and quad.predicate == document):
                joined.append(value)
        pending += [other for other in dict.fromkeys(joined) if other not in seen]
        seen.update(joined)
    return quads
