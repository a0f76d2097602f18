"""Several copies of one record: which ids are taken, which copy stands, and what the user is told."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

import pyoxigraph as ox

from sudocqual.catalogue.descriptions import Description
from sudocqual.catalogue.resources import term
from sudocqual.catalogue.sources import Source
from sudocqual.namespaces import TYPE, node
from sudocqual.readers.problems import Problems
from sudocqual.readers.records import key_signature, signature
from sudocqual.store.transactions import select
from sudocqual.text.words import counted

_EARLIER_COPY = "earlier copy of a record"
_KINDS = {node("sq:Document"): ("document", node("dcterms:title")), node("sq:Authority"): ("person", node("sq:name"))}


class Loaded:
    """What a reader must know of the records that these sources keep in the store."""

    def __init__(self, rdf: ox.Store, sources: Sequence[Source]) -> None:
        self._rdf, self._sources = rdf, {ox.NamedNode(source.graph): source for source in sources}

    def signatures(self, iri: str) -> set[str]:
        """Those of the record with this IRI, so that a new one cannot take the id of another."""
        found, record = set[str](), ox.NamedNode(iri)
        for quad in self._rdf.quads_for_pattern(record, TYPE, None, None) if self._sources else ():
            if quad.graph_name in self._sources and isinstance(quad.object, ox.NamedNode) and quad.object in _KINDS:
                kind, label = _KINDS[quad.object]
                texts = (one.object for one in self._rdf.quads_for_pattern(record, label, None, quad.graph_name))
                found.update(signature(kind, text.value) for text in texts if isinstance(text, ox.Literal))
                keys = self._rdf.quads_for_pattern(record, node("sq:recordKey"), None, quad.graph_name)
                found.update(key_signature(one.object.value) for one in keys if isinstance(one.object, ox.Literal))
        return found

    def harvested(self, identifier: str) -> str | None:
        """The record that came with this OAI-PMH identifier, which is all that a deleted header gives."""
        quads = self._rdf.quads_for_pattern(None, node("prov:wasDerivedFrom"), ox.NamedNode(identifier), None)
        found = [
            (source.order, quad.subject.value)
            for quad in quads
            if isinstance(quad.graph_name, ox.NamedNode) and isinstance(quad.subject, ox.NamedNode)
            if (source := self._sources.get(quad.graph_name)) and "MARC" in source.kinds
        ]
        return max(found)[1] if found else None


def last_copy(description: Description, triples: Iterable[ox.Triple], problems: Problems) -> Description:
    """Of a MARC record that one source gives more than once. `triples` are those of its last copy."""
    last = {f"{triple} .\n".encode() for triple in triples}
    lines = dict.fromkeys(line + b"\n" for line in description.triples.split(b"\n")[:-1])
    kept = [line for line in lines if line in last or line.split(b" ")[1] == term("sq:replaces").encode()]
    if len(kept) < len(lines):
        problems.leave_out(_EARLIER_COPY)
    return Description(description.root, b"".join(kept))


def tell_of_copies(replaced: Iterable[tuple[str, str, str]], problems: Problems) -> None:
    """Each of `replaced` is a resource with its triples before and after."""
    shrunk = []
    for root, earlier, later in replaced:
        if not set(earlier.split("\n")) <= set(later.split("\n")):
            problems.leave_out(_EARLIER_COPY)
        had, has = _properties(root, earlier), _properties(root, later)
        if 2 * len(had & has) < len(had) and term("owl:deprecated") not in had | has:
            shrunk.append(root)
    if shrunk:
        problems.warnings.append(
            f"The later copy has under half of the earlier one's properties for {counted(len(shrunk), 'resource')}, "
            f"such as {min(shrunk)}. If a file only cites them, load it again without --update."
        )


def _properties(root: str, triples: str) -> set[str]:
    return {line.split(" ")[1] for line in triples.split("\n") if line.startswith(f"{root} ")}


def standing_records(rdf: ox.Store, loaded: Collection[Source]) -> set[tuple[str, str]]:
    """The graph and IRI of each MARC record that nothing later replaces or withdraws.

    A record has several only where the store did not note the order of their sources.
    """
    query = """SELECT ?record ?kind {
        { VALUES ?kind { sq:Document sq:Authority } ?record a ?kind } UNION { ?record owl:deprecated true }
    }"""
    copies = defaultdict(list)
    for source in (source for source in loaded if "MARC" in source.kinds):
        for iri, kind in select(rdf, query, [ox.NamedNode(source.graph)]):
            copies[iri].append((source, kind))
    return {
        (source.graph, iri)
        for iri, found in copies.items()
        for source, kind in found
        if kind and source.order == max(other.order for other, _ in found)
    }
