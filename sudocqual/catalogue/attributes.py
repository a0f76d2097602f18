"""Native attributes: SPARQL queries over the model, each run once for all references."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from sudocqual import bundled
from sudocqual.catalogue.cleaners import Cleaner
from sudocqual.catalogue.decoding import read_text
from sudocqual.catalogue.functions import FUNCTIONS
from sudocqual.catalogue.store import select
from sudocqual.errors import RuleError, suggest
from sudocqual.model import Authority, Mention
from sudocqual.namespaces import MODEL, PREFIXES

_BRANCHES = ("if", "then", "else")


@dataclass(frozen=True)
class Query:
    path: Path
    text: str
    subject: str
    """'reference', or 'document' for a value that all the document's mentions share."""


@dataclass(frozen=True)
class NativeAttribute:
    name: str
    queries: tuple[Query, ...]
    """One query, or three: if, then, else."""
    clean: Cleaner


def bundled_attributes() -> list[Path]:
    return sorted((bundled.QUERIES / "attributes").iterdir())


def parse_attribute(path: Path, cleaners: Mapping[str, Cleaner]) -> NativeAttribute:
    """From NAME.rq, or from a folder NAME that holds if.rq, then.rq and else.rq."""
    files = [path / f"{branch}.rq" for branch in _BRANCHES] if path.is_dir() else [path]
    queries = tuple(_parse_query(file, needs_value=file.name != "if.rq") for file in files)
    if len({query.subject for query in queries}) > 1:
        raise RuleError(f"{path}: its three queries must all select ?reference, or all ?document.")
    named = re.search(r"^#\+\s*clean:\s*(\S+)", "\n".join(query.text for query in queries), re.M)
    cleaner = named[1] if named else "text"
    if cleaner not in cleaners:
        raise RuleError(f"{path}: there is no cleaning function '{cleaner}'. {suggest(cleaner, cleaners)}")
    return NativeAttribute(path.stem, queries, cleaners[cleaner])


def _parse_query(path: Path, needs_value: bool) -> Query:
    text = read_text(path, RuleError)
    try:
        solutions = ox.Store().query(text, prefixes=PREFIXES, custom_functions=FUNCTIONS)
    except (SyntaxError, RuntimeError) as error:
        raise RuleError(f"{path}: {sparql_error(error)}") from None
    variables = {v.value for v in solutions.variables} if isinstance(solutions, ox.QuerySolutions) else set()
    subject = next((name for name in ("reference", "document") if name in variables), None)
    if subject is None or (needs_value and "value" not in variables):
        raise RuleError(f"{path}: an attribute must SELECT ?reference ?value, or ?document ?value.")
    return Query(path, text, subject)


def sparql_error(error: object) -> str:
    """Oxigraph's message, without its long list of expected characters."""
    if place := re.match(r"error at (\d+):(\d+): (.*)", str(error), re.S):
        cause = "a prefix is not declared" if "Prefix not found" in place[3] else "this is not valid SPARQL"
        return f"line {place[1]}, column {place[2]}: {cause}."
    return str(error)


def read_references(
    rdf: ox.Store, attributes: Iterable[NativeAttribute], documents: Container[str] | None = None
) -> tuple[list[Mention], list[Authority]]:
    """Every mention and authority, sorted by IRI, with these attributes. With `documents`, only their mentions."""
    query = "SELECT ?m ?document ?link { ?m a sq:Mention ; sq:document ?document OPTIONAL { ?m sq:linkedTo ?link } }"
    rows = sorted(row for row in select(rdf, query) if documents is None or row[1] in documents)
    authorities = sorted(iri for (iri,) in select(rdf, "SELECT ?a { ?a a sq:Authority }")) if documents is None else []
    wanted = {*authorities, *(iri for row in rows for iri in row[:2])}
    values: dict[tuple[str, str], dict[str, tuple[Any, ...]]] = defaultdict(dict)
    for attribute in attributes:
        for iri, found in _evaluate(rdf, attribute, wanted).items():
            values[attribute.queries[0].subject, iri][attribute.name] = found
    mentions = [
        Mention(
            iri=iri,
            document=document,
            linked_to=link,
            attributes=values["document", document] | values["reference", iri],
        )
        for iri, document, link in rows
    ]
    return mentions, [Authority(iri=iri, attributes=values["reference", iri]) for iri in authorities]


def _evaluate(rdf: ox.Store, attribute: NativeAttribute, wanted: set[str]) -> dict[str, tuple[Any, ...]]:
    clean = cache(attribute.clean)
    if len(attribute.queries) == 1:
        return _values(rdf, attribute.queries[0], clean, wanted)
    condition, then, otherwise = attribute.queries
    holds = {row[condition.subject].value for row in _rows(rdf, condition)}
    return _values(rdf, otherwise, clean, wanted - holds) | _values(rdf, then, clean, wanted & holds)


def _rows(rdf: ox.Store, query: Query) -> Iterator[Any]:
    solutions = rdf.query(query.text, prefixes=PREFIXES, default_graph=MODEL, custom_functions=FUNCTIONS)
    assert isinstance(solutions, ox.QuerySolutions)
    return (row for row in solutions if row[query.subject] is not None)


def _values(rdf: ox.Store, query: Query, clean: Cleaner, wanted: set[str]) -> dict[str, tuple[Any, ...]]:
    texts = defaultdict(set)
    for row in _rows(rdf, query):
        if isinstance(value := row["value"], ox.Literal | ox.NamedNode) and (iri := row[query.subject].value) in wanted:
            texts[iri].add(value.value)
    found = {}
    for iri, written in texts.items():
        values: list[Any] = []
        for text in sorted(written):  # The order of triples must not show in any result.
            try:
                value = clean(text)
            except Exception as error:
                raise RuleError(f"{query.path}: its cleaning function failed on {text!r}: {error!r}") from error
            values += value if isinstance(value, list) else [] if value is None else [value]
        if values:
            found[iri] = tuple(values)
    return found
