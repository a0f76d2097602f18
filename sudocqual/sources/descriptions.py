"""A source's triples cut into descriptions, which are the units of change.

A description is what one source says of one resource: its own triples, the blank nodes below it, and its mentions.
"""

import io
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import IO, Any, NamedTuple

import pyoxigraph as ox

from sudocqual.digests import digest_number
from sudocqual.disjoint_sets import DisjointSets
from sudocqual.namespaces import node, term
from sudocqual.text.identifiers import id_key

_DOCUMENT = term("sq:document").encode()
_IRI_START = ord("<")
_BLANK_NODE = re.compile(rb"(_:[^\s\"]+)(?= \.\n| <)")
_RECORD = re.compile(rf"^\S+ (?:{term('rdf:type')}|{term('owl:deprecated')}|{term('sq:describes')}) ".encode(), re.M)


class Description(NamedTuple):
    root: str
    """The resource, as N-Triples writes it. It is a blank node only if no resource with an IRI leads to it."""
    triples: bytes
    others: tuple[str, ...] = ()
    """Further resources with IRIs that it describes, because they share a blank node with the root."""

    @property
    def key(self) -> int | None:
        """Equal for two descriptions of the very same resources, of which the later may replace the earlier."""
        return key_of(" ".join(subject[1:-1] for subject in (self.root, *self.others))) if self.root[0] == "<" else None

    @property
    def is_record(self) -> bool:
        """A MARC record or its deletion, as against the mere word that an id replaces another."""
        return bool(_RECORD.search(self.triples))


def key_of(iri: str) -> int:
    """The same for all the spellings of an IRI. If two resources share one, a batch is only a little larger."""
    return zlib.crc32(id_key(iri).encode())


class Reach(NamedTuple):
    """How far queries read from a resource. Properties are as N-Triples writes them, and may end in *."""

    forward: list[str]
    """The queries read what is said of the objects of these properties."""
    back: list[str]
    """The queries ask whether something points to a resource through these properties."""


def cut(file: IO[bytes], start: int, end: int) -> Iterator[Description]:
    """The descriptions in the N-Triples between these two places of the file. The triples may be in any order."""
    owners, sharing = _owners(file, start, end)
    resources = defaultdict(list)
    for resource in sorted(sharing):
        resources[owners.root(resource)].append(resource)
    for root, spans in _spans_by_root(file, start, end, owners).items():
        parts = []
        for first, last in zip(spans[::2], spans[1::2], strict=True):
            file.seek(first)
            parts.append(file.read(last - first))
        least, *others = (resource.decode() for resource in resources.get(root, [root]))
        yield Description(least, b"".join(parts), tuple(others))


def _spans_by_root(file: IO[bytes], start: int, end: int, owners: DisjointSets[bytes]) -> dict[bytes, list[int]]:
    """For each description, where each run of its lines starts and ends."""
    spans: dict[bytes, list[int]] = {}
    place, last_subject, last_root = start, b"", b""
    for line in _lines(file, start, end):
        subject = line[: line.index(b" ")]
        if subject != last_subject:
            last_subject, root = subject, owners.root(subject)
            if root != last_root:
                if last_root:
                    spans[last_root].append(place)
                spans.setdefault(root, []).append(place)
                last_root = root
        place += len(line)
    if last_root:
        spans[last_root].append(place)
    return spans


def _owners(file: IO[bytes], start: int, end: int) -> tuple[DisjointSets[bytes], set[bytes]]:
    """A blank node belongs with the resource that points to it, and a mention with its document.

    Also gives the resources that share a blank node with another.
    """
    owners, sharing = DisjointSets[bytes](), set[bytes]()
    for line in _lines(file, start, end):
        subject, predicate, rest = line.split(b" ", 2)
        if rest.startswith(b"_:"):
            owner, owned = subject, rest[:-3]
        elif predicate == _DOCUMENT and rest.startswith(b"<") and not rest.startswith(b"<<"):
            owner, owned = rest[:-3], subject
        else:
            continue
        owner, owned = owners.root(owner), owners.root(owned)
        if owner.startswith(b"_:") and not owned.startswith(b"_:"):
            owner, owned = owned, owner
        if rest.startswith(b"_:") and owner != owned and not owned.startswith(b"_:"):
            sharing.update((owner, owned))
        owners.join(owner, owned)
    return owners, sharing


def _lines(file: IO[bytes], start: int, end: int) -> Iterator[bytes]:
    file.seek(start)
    while (left := end - file.tell()) > 0:
        piece = file.read(min(left, 1 << 22))
        yield from io.BytesIO(piece if piece.endswith(b"\n") else piece + file.readline())


class Digests:
    """Makes the digests of one source's descriptions. `salt` is whatever else decides what the source means."""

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
        return digest_number(self._salt + plain)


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
    return {key_of(term[1:-1].decode()) for term in terms if term[0] == _IRI_START}


def _one_of(properties: list[str]) -> Callable[[bytes], bool]:
    """A property that ends in * stands for all that start so."""
    starts = tuple((name[:-2] if name.endswith("*") else name).encode() for name in properties)
    return lru_cache(maxsize=1 << 12)(lambda predicate: predicate.startswith(starts))


def stored(rdf: ox.Store, graph: str, root: str) -> list[ox.Quad]:
    """A description as the store has it."""
    name, document = ox.NamedNode(graph), node("sq:document")
    pending: list[Any] = [ox.NamedNode(root[1:-1]) if root[0] == "<" else ox.BlankNode(root[2:])]
    seen, quads = set(pending), []
    while pending:
        resource = pending.pop()
        its_quads = list(rdf.quads_for_pattern(resource, None, None, name))
        quads += its_quads
        # Any triple that points to a blank node is in its description.
        through = None if isinstance(resource, ox.BlankNode) else document
        joined: list[Any] = [quad.subject for quad in rdf.quads_for_pattern(None, through, resource, name)]
        for quad in its_quads:
            value = quad.object
            if isinstance(value, ox.BlankNode) or (isinstance(value, ox.NamedNode) and quad.predicate == document):
                joined.append(value)
        pending += [other for other in dict.fromkeys(joined) if other not in seen]
        seen.update(joined)
    return quads
