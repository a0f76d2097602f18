"""Warnings about what a file seems to mean but does not say: a misspelt sq: term, a role in words."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

import pyoxigraph as ox

from sudocqual.catalogue.store import select
from sudocqual.namespaces import PREFIXES
from sudocqual.text.roles import role_code

_TERMS = (
    *("Document", "Mention", "Authority", "document", "name", "variantName", "role", "affiliation", "linkedTo"),
    *("birth", "death", "sex", "source", "recordCreated", "originalDate", "originalLanguage", "venue", "dewey"),
    *("corporateBody", "genre"),
)
_IN_DCTERMS = ("title", "issued", "language", "publisher", "subject")


def slips(rdf: ox.Store, terms: Iterable[str]) -> Iterator[str]:
    """`terms` are the IRIs of the predicates and classes that were just read."""
    meant = {term.lower(): f"sq:{term}" for term in _TERMS} | {term: f"dcterms:{term}" for term in _IN_DCTERMS}
    for iri in sorted(terms):
        term = iri.removeprefix(PREFIXES["sq"])
        if term != iri and term not in _TERMS:
            near = get_close_matches(term.lower(), meant, n=1)
            yield f"sq:{term} is not in the model." + (f" Did you mean {meant[near[0]]}?" if near else "")
    for (role,) in sorted(select(rdf, "SELECT DISTINCT ?role { ?mention sq:role ?role }")):
        if not re.fullmatch("[a-z]{3}", role_code(role)):
            yield f"The role “{role}” is not a MARC relator code, and counts as a plain contribution."
