"""What a load understood, and what it says when it understood nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pyoxigraph as ox

from sudocqual.catalogue.saturation import Counts, count_of
from sudocqual.catalogue.sources import Source
from sudocqual.catalogue.vocabularies import bundled_vocabularies
from sudocqual.namespaces import MODEL, TYPE, node
from sudocqual.store.transactions import select
from sudocqual.text.identifiers import canonical


@dataclass(frozen=True)
class LoadReport:
    files: int
    """Files read, those inside archives included."""
    counts: Counts
    """Of the whole catalogue after the load."""
    warnings: tuple[str, ...]
    """Each fault, with its place and what was done about it."""
    formats: Mapping[str, int]
    """The number of files read in each."""
    vocabularies: tuple[str, ...]
    """The RDF vocabularies found in the whole catalogue."""
    skipped: Mapping[str, int]
    """What this load left out, by kind."""
    notes: Mapping[str, int]
    """Other counts of the whole catalogue, by what they count."""


_NOTES = {
    "authorities made from headings, since no record of their file is loaded": (
        "{ SELECT DISTINCT ?authority { ?authority sq:madeFrom [] } }"
    ),
    "links to an authority that is not loaded": (
        "[] sq:linkedTo ?a FILTER NOT EXISTS { ?a a sq:Authority } FILTER NOT EXISTS { ?a sq:describes [] }"
    ),
    "links to a record that is not a person's": "?record sq:describes [] . [] sq:linkedTo ?record",
    "stale links, through an id that was replaced": "[] sq:staleLink []",
    "contributions of corporate bodies, which are not audited": "[] sq:corporateBody []",
}


def notes(rdf: ox.Store) -> dict[str, int]:
    return {note: number for note, pattern in _NOTES.items() if (number := count_of(rdf, pattern))}


def feeds_model(rdf: ox.Store, source: Source) -> bool:
    """Whether something that the source speaks of, or a name or title that it gives, is in the model."""
    for quad in rdf.quads_for_pattern(None, None, None, ox.NamedNode(source.graph)):
        if quad.predicate in (node("sq:describes"), node("sq:replaces")):
            return True
        for pattern in _traces(quad):
            if any(rdf.quads_for_pattern(*pattern, MODEL)):
                return True
    return False


def _traces(quad: ox.Quad) -> Iterator[tuple[ox.NamedNode | None, ox.NamedNode, ox.Literal | None]]:
    for term in (quad.subject, quad.object):
        if isinstance(term, ox.NamedNode):
            yield from ((ox.NamedNode(iri), TYPE, None) for iri in {term.value, canonical(term.value)})
        elif isinstance(term, ox.Literal):  # Blank nodes are renamed in the model, and users' queries mint IRIs.
            yield from ((None, node(name), ox.Literal(term.value)) for name in ("sq:name", "dcterms:title"))


def nothing_recognised(rdf: ox.Store, read: Sequence[Source], skipped: Mapping[str, int]) -> str:
    names = read[0].name + (f" and {len(read) - 1:,} more" if len(read) > 1 else "")
    if skipped:
        kinds = ", ".join(f"{kind} ({number:,})" for kind, number in skipped.items())
        return f"No mention or person's record is left in {names}. Skipped: {kinds}."
    if any(feeds_model(rdf, source) for source in read):
        return f"{names} describes documents, but names no person in them."
    query = "SELECT ?p { ?s ?p ?o } GROUP BY ?p ORDER BY DESC(COUNT(*)) ?p LIMIT 5"
    commonest = [f"<{p}>" for (p,) in select(rdf, query, [ox.NamedNode(source.graph) for source in read[:20]])]
    if not commonest:
        return f"There are no triples in {names}."
    return (
        f"No mention or authority was recognised in {names}; the commonest predicates here are "
        f"{', '.join(commonest)}. The vocabularies tried are {', '.join(read[0].only or bundled_vocabularies())}. "
        "Add your own with --vocabulary DIR."
    )
