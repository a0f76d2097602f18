"""What the store remembers of its sources, and of the vocabularies that users gave."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import pyoxigraph as ox

from sudocqual.catalogue.vocabularies import Vocabulary, bundled_vocabularies, own_vocabulary
from sudocqual.errors import InputError, suggest
from sudocqual.namespaces import SOURCES, TYPE, node
from sudocqual.store.transactions import select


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
    """RDF, MARC or CSV. An archive may hold several."""
    order: int = 0
    """Higher for a MARC source that was read later. It is 0 where the store did not note it."""


SOURCE = "urn:sudocqual:source:"


def graph_for(location: str | Path) -> str:
    return f"{SOURCE}{hashlib.sha256(os.fsencode(location)).hexdigest()[:20]}"


def sources(rdf: ox.Store) -> list[Source]:
    pattern = "?graph prov:atLocation ?location ; rdfs:label ?name ; sq:sha256 ?sha256"
    pattern += " ; sq:readWith ?options ; sq:holds ?kinds OPTIONAL { ?graph sq:readAs ?only }"
    pattern += " OPTIONAL { ?graph sq:loadOrder ?order }"
    rows = select(rdf, f"SELECT ?graph ?location ?name ?sha256 ?only ?options ?kinds ?order {{ {pattern} }}", [SOURCES])
    return [
        Source(
            graph,
            location,
            name,
            sha256,
            tuple(json.loads(only or "[]")),
            options,
            tuple(kinds.split()),
            int(order or 0),
        )
        for graph, location, name, sha256, only, options, kinds, order in sorted(rows, key=lambda row: row[1])
    ]


def kept_vocabularies(rdf: ox.Store) -> dict[str, Vocabulary]:
    """Their queries are kept in the store, since every later load needs them."""
    rows = select(rdf, "SELECT ?name ?files { [] rdfs:label ?name ; sq:queries ?files } ORDER BY ?name", [SOURCES])
    return {name: Vocabulary(name, json.loads(files)) for name, files in rows}


def chosen_vocabularies(
    given: Sequence[str | Path], kept: dict[str, Vocabulary]
) -> tuple[dict[str, Vocabulary], tuple[str, ...]]:
    """Users' vocabularies, with the folders given now; and the only ones to use, if any was given by name."""
    known = bundled_vocabularies() | kept
    names = [name for name in given if isinstance(name, str) and name in known]
    added = {}
    for folder in (Path(path) for path in given if path not in names):
        if not folder.is_dir():
            raise InputError(f"'{folder}' is neither a folder nor a vocabulary. {suggest(str(folder), known)}")
        added[folder.resolve().name] = own_vocabulary(folder)
    return kept | added, tuple(sorted({*names, *added})) if names else ()


def remember(rdf: ox.Store, kept: Iterable[Source], vocabularies: Iterable[Vocabulary]) -> None:
    quads = [quad for source in kept for quad in _describe(source)]
    for vocabulary in vocabularies:
        subject = ox.NamedNode(f"urn:sudocqual:vocabulary:{quote(vocabulary.name, safe='', errors='replace')}")
        quads.append(ox.Quad(subject, node("rdfs:label"), ox.Literal(vocabulary.name), SOURCES))
        quads.append(ox.Quad(subject, node("sq:queries"), ox.Literal(json.dumps(vocabulary.files)), SOURCES))
    rdf.extend(quads)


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
    if source.only:
        yield ox.Quad(graph, node("sq:readAs"), ox.Literal(json.dumps(source.only)), SOURCES)
