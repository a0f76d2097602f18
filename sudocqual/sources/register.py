"""What the store remembers of its sources."""

import json
import os
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import pyoxigraph as ox

from sudocqual.digests import sha256
from sudocqual.namespaces import PREFIXES, SOURCES, TYPE, node
from sudocqual.store.transactions import Transaction, select


@dataclass(frozen=True)
class Source:
    graph: str
    location: str
    """The file's URI, or an endpoint's with the name pulled: loading the same one again replaces the source."""
    name: str
    sha256: str
    only: tuple[str, ...] = ()
    """The vocabularies that it is read with, if the user named them."""
    options: str = "{}"
    """How it was read, in JSON, so that its records can be read again to be corrected."""
    kinds: tuple[str, ...] = ("RDF",)
    """RDF, MARC, XML (MODS, MADS or Dublin Core) or CSV, of which an archive may hold several; or INDEX."""
    order: int = 0
    """Higher for a source that was read later. It is 0 where the store did not note it."""
    from_store: str = ""
    """The file's path from the store's folder, escaped as in a URI, for when the two are moved together."""
    update: bool = False
    """What it says of a resource replaces what earlier sources said."""

    @property
    def has_whole_records(self) -> bool:
        """Whether it gives whole records, so that a later copy of one replaces the earlier."""
        return "MARC" in self.kinds or "XML" in self.kinds

    @property
    def has_local_ids(self) -> bool:
        """Whether its records have local ids. They then have keys, and get their IRIs from a base."""
        return not {"MARC", "XML", "CSV"}.isdisjoint(self.kinds)

    @property
    def in_model_terms(self) -> bool:
        """MARC and tables are read straight into the model."""
        return "RDF" not in self.kinds


SOURCE = "urn:sudocqual:source:"


def graph_for(location: str | Path, taken: Container[str]) -> str:
    """A name that no source has. The usual one is taken if the source that had it gave way to another."""
    graph = f"{SOURCE}{sha256(os.fsencode(location))[:20]}"
    return graph_for(graph, taken) if graph in taken else graph


def path_of(source: Source, store: Path | None) -> Path | None:
    """Where its file is now. None for a source that is no file."""
    if not source.location.startswith("file:"):
        return None
    return moved_with_store(Path(url2pathname(urlsplit(source.location).path)), source.from_store, store)


def moved_with_store(path: Path, from_store: str, store: Path | None) -> Path:
    """The path itself or, if nothing is there any more, the same place beside the store."""
    if store and from_store and not path.exists():
        moved = (store.resolve() / url2pathname(from_store)).resolve()
        if moved.exists():
            return moved
    return path


def path_from_store(file: Path, store: Path | None) -> str:
    if store is None:
        return ""
    try:
        return quote(os.fsencode(Path(os.path.relpath(file.resolve(), store.resolve())).as_posix()))
    except ValueError:  # They are on two drives of Windows.
        return ""


def sources(rdf: ox.Store) -> list[Source]:
    query = """SELECT ?graph ?location ?name ?sha256 ?only ?options ?kinds ?order ?fromStore ?update {
        ?graph prov:atLocation ?location ; rdfs:label ?name ; sq:sha256 ?sha256 ; sq:readWith ?options ; sq:holds ?kinds
        OPTIONAL { ?graph sq:readAs ?only }
        OPTIONAL { ?graph sq:loadOrder ?order }
        OPTIONAL { ?graph sq:pathFromStore ?fromStore }
        OPTIONAL { ?graph sq:isUpdate ?update }
    }"""
    rows = select(rdf, query, [SOURCES])
    registered = [
        Source(
            graph,
            location,
            name,
            sha256,
            only=tuple(json.loads(only or "[]")),
            options=options,
            kinds=tuple(kinds.split()),
            order=int(order or 0),
            from_store=from_store or "",
            update=bool(update),
        )
        for graph, location, name, sha256, only, options, kinds, order, from_store, update in rows
    ]
    return sorted(registered, key=lambda source: (source.location, source.order))


def remember(transaction: Transaction, kept: Iterable[Source], others: Iterable[ox.Quad]) -> None:
    """These sources, with the `others` quads, become all that the graph of sources holds."""
    quads = {*others, *(quad for source in kept for quad in _describe(source))}
    old = set(transaction.rdf.quads_for_pattern(None, None, None, SOURCES))
    transaction.change(old - quads, quads - old)


def _describe(source: Source) -> Iterator[ox.Quad]:
    graph = ox.NamedNode(source.graph)
    yield ox.Quad(graph, TYPE, node("prov:Entity"), SOURCES)
    yield ox.Quad(graph, node("prov:atLocation"), ox.NamedNode(source.location), SOURCES)
    yield ox.Quad(graph, node("rdfs:label"), ox.Literal(source.name), SOURCES)
    yield ox.Quad(graph, node("sq:sha256"), ox.Literal(source.sha256), SOURCES)
    yield ox.Quad(graph, node("sq:readWith"), ox.Literal(source.options), SOURCES)
    yield ox.Quad(graph, node("sq:holds"), ox.Literal(" ".join(source.kinds)), SOURCES)
    if source.order:
        yield ox.Quad(graph, node("sq:loadOrder"), ox.Literal(source.order), SOURCES)
    if source.from_store:
        yield ox.Quad(graph, node("sq:pathFromStore"), ox.Literal(source.from_store), SOURCES)
    if source.update:
        yield ox.Quad(graph, node("sq:isUpdate"), ox.Literal(True), SOURCES)
    if source.only:
        yield ox.Quad(graph, node("sq:readAs"), ox.Literal(json.dumps(source.only)), SOURCES)


_OF_MODEL = (
    PREFIXES["sq"],
    *(PREFIXES["dcterms"] + name for name in ("title", "issued", "language", "publisher", "subject")),
)


def adds_to_model(quad: ox.Quad) -> bool:
    """Whether a source says it in other terms than the model's. What it says in those, the model has better."""
    said = quad.object if quad.predicate == TYPE else quad.predicate
    return str(quad.graph_name).startswith(f"<{SOURCE}") and not str(said)[1:].startswith(_OF_MODEL)
