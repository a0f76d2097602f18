"""Loading files into a store: one source graph a file, then the model made anew from all of them."""

import hashlib
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import pyoxigraph as ox

from sudocqual.catalogue import rdf_syntax
from sudocqual.catalogue.files import files_in, members, naming
from sudocqual.catalogue.saturation import Counts, build_model, count
from sudocqual.catalogue.slips import slips
from sudocqual.catalogue.store import Transaction, select
from sudocqual.errors import InputError
from sudocqual.model import Progress
from sudocqual.namespaces import MODEL, SOURCES, TYPE, node


@dataclass(frozen=True)
class Source:
    graph: str
    location: str
    """The file's URI: loading the same one again replaces the source."""
    name: str
    sha256: str


@dataclass(frozen=True)
class LoadReport:
    files: int
    """RDF files read, those inside archives included."""
    counts: Counts
    """Of the whole catalogue after the load."""
    warnings: tuple[str, ...]


def sources(rdf: ox.Store) -> list[Source]:
    pattern = "?graph prov:atLocation ?location ; rdfs:label ?name ; sq:sha256 ?sha256"
    query = f"SELECT ?graph ?location ?name ?sha256 {{ {pattern} }} ORDER BY ?location"
    return [Source(*row) for row in select(rdf, query, [SOURCES])]


def load(
    transaction: Transaction, paths: Sequence[Path], encoding: str | None, replace_all: bool, progress: Progress
) -> LoadReport:
    """A folder replaces all that was loaded from below it, files since deleted included."""
    found = {file.resolve(): file for path in paths for file in files_in(path)}
    folders = tuple(path.resolve().as_uri().rstrip("/") + "/" for path in paths if path.is_dir())
    replaced = {file.as_uri() for file in found}
    kept = []
    for source in sources(transaction.rdf):
        if replace_all or source.location in replaced or source.location.startswith(folders):
            transaction.clear(ox.NamedNode(source.graph))
        else:
            kept.append(source)

    reader = _Reader(set(paths), encoding)
    graphs = {file: _graph_of(file) for file in found.values()}
    for graph in graphs.values():
        transaction.clear(graph)
    transaction.rdf.bulk_extend(reader.quads(graphs, progress))
    if not reader.files:
        raise InputError(f"No RDF file was found in {', '.join(map(str, paths))}.")
    transaction.replace(SOURCES, (q for source in [*kept, *reader.sources] for q in _describe(source)))

    progress("Building the model", 0, 0)
    build_model(transaction)
    unused = [source for source in reader.sources if not _feeds_model(transaction.rdf, source)]
    counts = count(transaction.rdf)
    if len(unused) == len(reader.sources) or not (counts.mentions or counts.authorities):
        raise InputError(_nothing_recognised(transaction.rdf, reader.sources))
    warnings = reader.skipped + [f"{source.name}: nothing in it was recognised." for source in unused]
    misspelt = slips(transaction.rdf, (term.value for term in reader.terms if isinstance(term, ox.NamedNode)))
    return LoadReport(reader.files, counts, (*misspelt, *warnings))


def _graph_of(file: Path) -> ox.NamedNode:
    return ox.NamedNode(f"urn:sudocqual:source:{hashlib.sha256(bytes(file.resolve())).hexdigest()[:20]}")


class _Reader:
    def __init__(self, named: set[Path], encoding: str | None) -> None:
        self.named, self.encoding = named, encoding
        self.files = 0
        self.sources: list[Source] = []
        self.skipped: list[str] = []
        self.terms: set[object] = set()

    def quads(self, graphs: dict[Path, ox.NamedNode], progress: Progress) -> Iterator[ox.Quad]:
        for done, (file, graph) in enumerate(graphs.items()):
            progress("Reading", done, len(graphs))
            before, location = self.files, file.resolve().as_uri()
            for member in members(file):
                if syntax := rdf_syntax.syntax_of(member):
                    self.files += 1
                    base = location + quote(os.fsencode(member.name.removeprefix(str(file))))
                    for quad in rdf_syntax.read_quads(member, syntax, base, graph, self.encoding):
                        self.terms.add(quad.object if (predicate := quad.predicate) == TYPE else predicate)
                        yield quad
                elif file in self.named and not member.archived:
                    raise InputError(
                        f"{file} is not RDF. The syntaxes read are Turtle, TriG, N-Triples, N-Quads, N3, "
                        "RDF/XML and JSON-LD."
                    )
                else:
                    self.skipped.append(f"{member.name}: skipped, not RDF.")
            if self.files > before:
                with naming(str(file)), file.open("rb") as content:
                    digest = hashlib.file_digest(content, "sha256").hexdigest()
                name = os.fsencode(file.name).decode(errors="replace")
                self.sources.append(Source(graph.value, location, name, digest))


def _describe(source: Source) -> Iterator[ox.Quad]:
    graph = ox.NamedNode(source.graph)
    yield ox.Quad(graph, TYPE, node("prov:Entity"), SOURCES)
    yield ox.Quad(graph, node("prov:atLocation"), ox.NamedNode(source.location), SOURCES)
    yield ox.Quad(graph, node("rdfs:label"), ox.Literal(source.name), SOURCES)
    yield ox.Quad(graph, node("sq:sha256"), ox.Literal(source.sha256), SOURCES)


def _feeds_model(rdf: ox.Store, source: Source) -> bool:
    for quad in rdf.quads_for_pattern(None, None, None, ox.NamedNode(source.graph)):
        if quad.predicate == node("sq:name"):  # Its subject may be a blank node, renamed in the model.
            return True
        for term in (quad.subject, quad.object):
            if isinstance(term, ox.NamedNode) and any(rdf.quads_for_pattern(term, TYPE, None, MODEL)):
                return True
    return False


def _nothing_recognised(rdf: ox.Store, read: list[Source]) -> str:
    query = "SELECT ?p { ?s ?p ?o } GROUP BY ?p ORDER BY DESC(COUNT(*)) ?p LIMIT 5"
    commonest = [f"<{p}>" for (p,) in select(rdf, query, [ox.NamedNode(source.graph) for source in read[:20]])]
    names = read[0].name + (f" and {len(read) - 1:,} more" if len(read) > 1 else "")
    if not commonest:
        return f"There are no triples in {names}."
    return (
        f"No mention or authority was recognised in {names}. The vocabularies read are sq: and Sudoc/IdRef; "
        f"the commonest predicates here are {', '.join(commonest)}."
    )
