"""What a load understood, and what it says when it understood nothing."""

import sqlite3
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pyoxigraph as ox

from sudocqual.namespaces import MODEL, TYPE, node
from sudocqual.records.table import links_to_no_authority
from sudocqual.records.vocabularies import bundled_vocabularies
from sudocqual.sources.register import Source
from sudocqual.store.database import note
from sudocqual.store.transactions import select
from sudocqual.text.identifiers import canonical


@dataclass(frozen=True)
class Counts:
    """The size of a catalogue."""

    documents: int
    mentions: int
    linked: int
    authorities: int


@dataclass(frozen=True)
class LoadReport:
    """What a load read and skipped. `counts`, `vocabularies` and `notes` are of the whole catalogue."""

    files: int
    """Files read, those inside archives included."""
    counts: Counts
    """The size of the whole catalogue after the load."""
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


def count(db: sqlite3.Connection) -> Counts:
    tally = Counter[str](note(db, "tally"))
    return Counts(*(tally[name] for name in ("Document", "Mention", "linkedTo", "Authority")))


def notes(db: sqlite3.Connection) -> dict[str, int]:
    tally = Counter[str](note(db, "tally"))
    to_nothing, to_something_else = links_to_no_authority(db)
    numbers = {
        "authorities made from headings, since no record of their file is loaded": tally["madeFrom"],
        "links to an authority that is not loaded": to_nothing,
        "links to a record that is not an agent's": to_something_else,
        "links with no name, in the mention or in a record, which cannot be judged": tally["nameless"],
        "texts in a link subfield that have no digit and are no loaded record's id": tally["possibleId"],
        "dates with a word that is not known, which are held against no link": tally["unreadDate"],
        "stale links, through an id that was replaced": tally["staleLink"],
        "mentions and authorities of corporate bodies and meetings": tally["agentType"],
    }
    return {what: number for what, number in numbers.items() if number}


def feeds_model(rdf: ox.Store, source: Source) -> bool:
    """Whether something that the source speaks of, or a name or title that it gives, is in the model."""
    for quad in rdf.quads_for_pattern(None, None, None, ox.NamedNode(source.graph)):
        if quad.predicate in (node("sq:describes"), node("sq:replaces")) or _withdraws(source, quad):
            return True
        for pattern in _traces(quad):
            if any(rdf.quads_for_pattern(*pattern, MODEL)):
                return True
    return False


def _withdraws(source: Source, quad: ox.Quad) -> bool:
    return source.update and quad.predicate == node("owl:deprecated")


def _traces(quad: ox.Quad) -> Iterator[tuple[ox.NamedNode | None, ox.NamedNode, ox.NamedNode | ox.Literal | None]]:
    for end in (quad.subject, quad.object):
        if isinstance(end, ox.NamedNode):
            yield from ((ox.NamedNode(iri), TYPE, None) for iri in {end.value, canonical(end.value)})
            yield None, node("sq:replaces"), end  # A repair has fused it.
        elif isinstance(end, ox.Literal):  # Blank nodes are renamed in the model, and users' queries mint IRIs.
            yield from ((None, node(name), ox.Literal(end.value)) for name in ("sq:name", "dcterms:title"))


def nothing_recognised(rdf: ox.Store, read: Sequence[Source], skipped: Mapping[str, int]) -> str:
    names = read[0].name + (f" and {len(read) - 1:,} more" if len(read) > 1 else "")
    if skipped:
        kinds = ", ".join(f"{kind} ({number:,})" for kind, number in skipped.items())
        return f"No mention or authority is left in {names}. Skipped: {kinds}."
    if any(feeds_model(rdf, source) for source in read):
        return f"{names} describes documents, but names no person or body in them."
    query = "SELECT ?p { ?s ?p ?o } GROUP BY ?p ORDER BY DESC(COUNT(*)) ?p LIMIT 5"
    commonest = [f"<{p}>" for (p,) in select(rdf, query, [ox.NamedNode(source.graph) for source in read[:20]])]
    if not commonest:
        return f"There are no triples in {names}."
    return (
        f"No mention or authority was recognised in {names}; the commonest predicates here are "
        f"{', '.join(commonest)}. The vocabularies tried are {', '.join(read[0].only or bundled_vocabularies())}. "
        "Add your own with --vocabulary DIR."
    )
