"""What lets one name be read alone: authorities by name key, and the frequencies of the catalogue's terms."""

from collections.abc import Iterable, Iterator
from typing import Any
from urllib.parse import quote

import pyoxigraph as ox

from sudocqual.catalogue.attributes import bundled_attributes, parse_attribute, read_references
from sudocqual.catalogue.cleaners import CLEANERS, TERM_CLEANERS
from sudocqual.catalogue.rarity import Frequencies, Key, Uses, count_terms, sample
from sudocqual.catalogue.store import Transaction, select
from sudocqual.namespaces import INDEX, node
from sudocqual.text.name_grades import name_keys
from sudocqual.version import __version__

_VERSION = ox.Quad(INDEX, node("sq:version"), ox.Literal(__version__), INDEX)


def _key(*parts: str) -> ox.NamedNode:
    return ox.NamedNode("urn:sudocqual:" + ":".join(quote(part, safe="") for part in parts))


def is_indexed(rdf: ox.Store) -> bool:
    """Another release may make other keys."""
    return _VERSION in rdf


def build_index(transaction: Transaction) -> None:
    transaction.replace(INDEX, [_VERSION, *_names(transaction.rdf), *_terms(transaction.rdf)])


def _names(rdf: ox.Store) -> Iterator[ox.Quad]:
    for authority, name in select(rdf, "SELECT ?a ?name { ?a a sq:Authority ; sq:name|sq:variantName ?name }"):
        for surname, initial in name_keys(name):
            yield ox.Quad(_key("surname", surname), _key("initial", initial), ox.NamedNode(authority), INDEX)


def _terms(rdf: ox.Store) -> Iterator[ox.Quad]:
    counted = {CLEANERS[name] for name in TERM_CLEANERS}
    attributes = [parse_attribute(path, CLEANERS) for path in bundled_attributes()]
    attributes = [attribute for attribute in attributes if attribute.clean in counted or attribute.name == "name"]
    chosen = sample({document for (document,) in select(rdf, "SELECT ?document { [] sq:document ?document }")})
    documents, names, uses = count_terms(read_references(rdf, attributes, chosen)[0])
    uses |= {(attribute.name, ""): (documents, names) for attribute in attributes}
    for key, (in_documents, by_names) in uses.items():
        yield ox.Quad(_key("term", *key), node("sq:uses"), ox.Literal(f"{in_documents} {by_names}"), INDEX)


def stored_frequencies(rdf: ox.Store) -> Frequencies:
    """The terms of a user's own attribute were not counted, so they are taken to be everywhere."""

    def stored(key: Key) -> Uses | None:
        quads: Any = rdf.quads_for_pattern(_key("term", *key), None, None, INDEX)
        for quad in quads:
            documents, names = quad.object.value.split()
            return int(documents), int(names)
        return None

    whole = stored(("name", "")) or (0, 0)
    everywhere = max(whole[0], 10), max(whole[1], 10)
    return Frequencies(*whole, lambda key: stored(key) or (None if stored((key[0], "")) else everywhere))


def bearers(rdf: ox.Store, names: Iterable[str]) -> set[str]:
    """The authorities that share a key with one of these names. Their names have yet to be compared."""
    found: set[str] = set()
    for surname, initial in {key for name in names for key in name_keys(name)}:
        for predicate in (_key("initial", initial), _key("initial", "")) if initial else (None,):
            quads: Any = rdf.quads_for_pattern(_key("surname", surname), predicate, None, INDEX)
            found.update(quad.object.value for quad in quads)
    return found
