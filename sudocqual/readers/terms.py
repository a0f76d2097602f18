"""Triples from a lenient parser, kept only where every term is valid RDF."""

import re
from functools import lru_cache
from typing import Any

import pyoxigraph as ox

from sudocqual.text.words import shorten, tidy

INVALID_IRI = "triple with an invalid IRI"


@lru_cache(maxsize=1 << 14)
def is_valid(iri: str) -> bool:
    try:
        ox.NamedNode(iri)
    except ValueError:
        return False
    return True


def invalid_iri(triple: ox.Triple) -> str | None:
    for term in triple:
        if isinstance(term, ox.Triple) and (inner := invalid_iri(term)) is not None:
            return inner
        named = term.datatype if isinstance(term, ox.Literal) else term
        if isinstance(named, ox.NamedNode) and not is_valid(named.value):
            return named.value
    return None


def with_valid_tag(triple: ox.Triple) -> ox.Triple:
    """A language tag such as en_US is no reason to lose its text."""
    value: Any = triple.object
    if isinstance(value, ox.Literal) and value.language:
        try:
            ox.Literal("", language=value.language)
        except ValueError:
            return ox.Triple(triple.subject, triple.predicate, ox.Literal(value.value))
    return triple


def cause_of(error: SyntaxError) -> str:
    """Oxigraph's message, without its place."""
    return re.sub(r"^Parser error (?:at|between) [^:]*: ", "", shorten(tidy(error.msg), 300))


def not_an_iri(text: str) -> str:
    return f"<{shorten(tidy(text), 150)}> is not a valid IRI"
