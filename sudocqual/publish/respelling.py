"""Queries may name a record by the usual form of its IRI, where its source writes another."""

import re
from collections.abc import Iterator

import pyoxigraph as ox

from sudocqual.namespaces import MODEL, node
from sudocqual.text.identifiers import canonical, is_known

_TOKENS = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'(?:\\.|[^\\])*?\'\'\'|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#[^\n]*'''
    r"""|(?i:PREFIX)\s+(?P<declared>[\w.-]*):\s*<(?P<namespace>[^<>\s]*)>|<(?P<iri>[^<>"{}|^`\\\s]*)>"""
    r"""|(?<![\w?$.-])(?P<prefix>[\w.-]*):(?P<local>(?:[\w%-]|\\.)+)""",
    re.S,
)


def in_source_form(rdf: ox.Store, iri: str) -> str | None:
    """The model's IRI for the record whose usual form this is, if the two differ."""
    try:
        quads: Iterator[ox.Quad] = rdf.quads_for_pattern(None, node("sq:usualIri"), ox.NamedNode(iri), MODEL)
    except ValueError:
        return None
    return next((quad.subject.value for quad in quads if isinstance(quad.subject, ox.NamedNode)), None)


def respelt(rdf: ox.Store, query: str) -> str:
    """Strings and comments are left alone, and so is a query that asks about the usual forms themselves."""
    if "usualIri" in query or not any(rdf.quads_for_pattern(None, node("sq:usualIri"), None, MODEL)):
        return query
    prefixes: dict[str, str] = {}

    def token(match: re.Match[str]) -> str:
        iri = match["iri"]
        if match["declared"] is not None:
            prefixes[match["declared"]] = match["namespace"]
        elif match["prefix"] in prefixes:
            iri = prefixes[match["prefix"]] + match["local"].replace("\\", "")
        as_in_source = in_source_form(rdf, iri) if iri and (is_known(iri) or canonical(f"{iri}/id") == iri) else None
        return f"<{as_in_source}>" if as_in_source else match[0]

    return _TOKENS.sub(token, query)
