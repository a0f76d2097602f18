"""The triples that give a record the heading which was chosen in a merge."""

from collections.abc import Callable, Collection, Iterable
from typing import Any, NamedTuple

import pyoxigraph as ox

from sudocqual.namespaces import PREFIXES

_SQ, _SKOS, _FOAF = PREFIXES["sq"], "http://www.w3.org/2004/02/skos/core#", "http://xmlns.com/foaf/0.1/"
_SCHEMAS = ("http://schema.org/", "https://schema.org/")
_DBLP, _GUTENBERG = "https://dblp.org/rdf/schema#", "http://www.gutenberg.org/2009/pgterms/"
_BIO = "http://vocab.org/bio/0.1/"

_HEADINGS = {
    f"{_SQ}name": f"{_SQ}variantName",
    f"{_SKOS}prefLabel": f"{_SKOS}altLabel",
    **{f"{schema}name": f"{schema}alternateName" for schema in _SCHEMAS},
    f"{_DBLP}primaryCreatorName": f"{_DBLP}creatorName",
    f"{_GUTENBERG}name": f"{_GUTENBERG}alias",
    f"{_FOAF}name": f"{_SKOS}altLabel",
    f"{PREFIXES['rdfs']}label": f"{_SKOS}altLabel",
}
"""The properties of a heading, in the order in which they are read, each with that of a variant."""
_NAME_PARTS = {
    *(f"{_FOAF}{part}" for part in ("familyName", "surname", "lastName", "givenName", "firstName")),
    *(f"{schema}{part}" for schema in _SCHEMAS for part in ("familyName", "givenName")),
}
_DATES = {
    *(f"{namespace}{event}" for namespace in (_SQ, _BIO) for event in ("birth", "death")),
    *(f"{schema}{event}Date" for schema in _SCHEMAS for event in ("birth", "death")),
    *(f"{_GUTENBERG}birthdate", f"{_GUTENBERG}deathdate", f"{_SQ}birthday", f"{_FOAF}birthday"),
}

Finder = Callable[[Any, Any], list[ox.Triple]]
"""Gives the sources' triples that have this subject and this object, either of which may be None."""


class HeadingChange(NamedTuple):
    removed: list[ox.Triple]
    added: list[ox.Triple]
    has_dates: bool


def heading_change(
    find: Finder, kept: Collection[ox.NamedNode], giver: Collection[ox.NamedNode], name: str
) -> HeadingChange | None:
    """`kept` and `giver` are the spellings of two IRIs, and `name` is the giver's. None if no heading is found.

    The kept record's heading becomes a variant. Its dates stay if the other has none.
    """
    old, new = set[ox.Triple](), set[ox.Triple]()
    for ours, theirs in ((kept, giver), (_records_of(find, kept), _records_of(find, giver))):
        for holder in (node for node in ours if find(node, None)):
            old.update(_texts(find, [holder]))
            new.update(ox.Triple(holder, triple.predicate, triple.object) for triple in _texts(find, theirs))
    if not (headings := _having(old, _HEADINGS)):
        return None
    former = min(headings, key=lambda triple: (list(_HEADINGS).index(triple.predicate.value), str(triple)))
    if not _having(new, [former.predicate.value]):  # The giver is written in another way, or is not RDF.
        new = {ox.Triple(former.subject, former.predicate, ox.Literal(name))}
    dates = _having(new, _DATES)
    going = headings | _having(old, _NAME_PARTS) | _having(old, _DATES if dates else ())
    coming = _having(new, _HEADINGS) | _having(new, _NAME_PARTS) | dates
    if former not in coming:
        coming.add(ox.Triple(former.subject, ox.NamedNode(_HEADINGS[former.predicate.value]), former.object))
    return HeadingChange(sorted(going - coming, key=str), sorted(coming - old, key=str), bool(dates))


def _having(triples: Iterable[ox.Triple], properties: Collection[str]) -> set[ox.Triple]:
    return {triple for triple in triples if triple.predicate.value in properties}


def _records_of(find: Finder, person: Iterable[ox.NamedNode]) -> list[ox.NamedNode]:
    """Some vocabularies keep the heading on a record that has the person for its focus."""
    pointing = (triple for node in person for triple in find(None, node) if triple.predicate.value == f"{_FOAF}focus")
    return [triple.subject for triple in pointing if isinstance(triple.subject, ox.NamedNode)]


def _texts(find: Finder, nodes: Iterable[ox.NamedNode]) -> list[ox.Triple]:
    return [triple for node in nodes for triple in find(node, None) if isinstance(triple.object, ox.Literal)]
