"""Native attributes: SPARQL queries over the model, each run once for all references."""

import re
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from sudocqual import bundled
from sudocqual.agents.types import PERSON, PERSONAL_NAMES, TYPES, Naming
from sudocqual.blocks.cleaners import CLEANERS, Cleaner
from sudocqual.blocks.teams import with_small_teams
from sudocqual.errors import RuleError, suggest
from sudocqual.files import read_text
from sudocqual.model import Authority, Mention
from sudocqual.namespaces import MODEL, PREFIXES, node
from sudocqual.sparql.functions import FUNCTIONS
from sudocqual.sparql.messages import sparql_error
from sudocqual.store.transactions import select

_BRANCHES = ("if", "then", "else")
_TYPES_BY_IRI = {node(agent_type.term).value: agent_type for agent_type in TYPES.values() if agent_type.term}


@dataclass(frozen=True)
class AttributeQuery:
    path: Path
    text: str
    subject: str
    """'reference', or 'document' for a value that all the document's mentions share."""


@dataclass(frozen=True)
class NativeAttribute:
    name: str
    queries: tuple[AttributeQuery, ...]
    """One query, or three: if, then, else."""
    clean: Cleaner
    own: bool
    """A user's query or cleaning function. It may read more than a record says, so it runs on the whole store."""


Texts = Mapping[str, Collection[str]]
"""An attribute's values before cleaning, by IRI."""


def bundled_attributes() -> list[Path]:
    return sorted((bundled.QUERIES / "attributes").iterdir())


@cache
def bundled_attribute(name: str) -> NativeAttribute:
    return parse_attribute(next(path for path in bundled_attributes() if path.stem == name), CLEANERS)


def parse_attribute(path: Path, cleaners: Mapping[str, Cleaner]) -> NativeAttribute:
    """Reads an attribute from NAME.rq, or from a folder NAME that holds if.rq, then.rq and else.rq."""
    files = [path / f"{branch}.rq" for branch in _BRANCHES] if path.is_dir() else [path]
    queries = tuple(_parse_query(file, needs_value=file.name != "if.rq") for file in files)
    if len({query.subject for query in queries}) > 1:
        raise RuleError(f"{path}: its three queries must all select ?reference, or all ?document.")
    named = re.search(r"^#\+\s*clean:\s*(\S+)", "\n".join(query.text for query in queries), re.M)
    cleaner = named[1] if named else "text"
    if cleaner not in cleaners:
        raise RuleError(f"{path}: there is no cleaning function '{cleaner}'. {suggest(cleaner, cleaners)}")
    is_users = path.parent != bundled.QUERIES / "attributes" or cleaners[cleaner] is not CLEANERS.get(cleaner)
    return NativeAttribute(path.stem, queries, cleaners[cleaner], is_users)


def _parse_query(path: Path, needs_value: bool) -> AttributeQuery:
    text = read_text(path, RuleError)
    try:
        solutions = ox.Store().query(text, prefixes=PREFIXES, custom_functions=FUNCTIONS)
    except (SyntaxError, RuntimeError) as error:
        raise RuleError(f"{path}: {sparql_error(error)}") from None
    variables = {v.value for v in solutions.variables} if isinstance(solutions, ox.QuerySolutions) else set()
    subject = next((name for name in ("reference", "document") if name in variables), None)
    if subject is None or (needs_value and "value" not in variables):
        raise RuleError(f"{path}: an attribute must SELECT ?reference ?value, or ?document ?value.")
    return AttributeQuery(path, text, subject)


def read_references(
    rdf: ox.Store,
    attributes: Iterable[NativeAttribute],
    only: Container[str] | None = None,
    known: Mapping[str, Texts] | None = None,
    every_kind: bool = False,
    naming: Naming = PERSONAL_NAMES,
) -> tuple[list[Mention], list[Authority]]:
    """Every contributor's mention and every authority of this naming, or `only` some, sorted by IRI.

    The attributes that are `known` are not queried. `every_kind` adds the mentions as a subject or of a series.
    """
    typed = select(rdf, "SELECT ?agent ?type { ?agent sq:agentType ?type } ORDER BY DESC(?type)")
    types = {iri: _TYPES_BY_IRI.get(stated, PERSON) for iri, stated in typed}

    def is_wanted(iri: str) -> bool:
        return (only is None or iri in only) and types.get(iri, PERSON).naming is naming

    kinds = dict(select(rdf, 'SELECT ?m ?kind { ?m sq:kind ?kind FILTER(STR(?kind) IN ("subject", "series")) }'))
    works = {iri for (iri,) in select(rdf, "SELECT ?m { ?m sq:work [] }")}
    query = "SELECT ?m ?document ?link { ?m sq:document ?document ; a sq:Mention OPTIONAL { ?m sq:linkedTo ?link } }"
    rows = sorted(row for row in select(rdf, query) if is_wanted(row[0]))
    rows = [row for row in rows if every_kind or row[0] not in kinds]
    authorities = sorted(iri for (iri,) in select(rdf, "SELECT ?a { ?a a sq:Authority }") if is_wanted(iri))
    values: dict[str, dict[str, dict[str, tuple[Any, ...]]]] = {
        "reference": {iri: {} for iri in (*authorities, *(row[0] for row in rows))},
        "document": {row[1]: {} for row in rows},
    }
    for attribute in attributes:
        by_iri = values[attribute.queries[0].subject]
        texts = known[attribute.name] if known and attribute.name in known else texts_of(rdf, attribute)
        for iri, cleaned in _cleaned(attribute, texts, by_iri):
            by_iri[iri][attribute.name] = cleaned
    mentions = [
        Mention(
            iri=iri,
            document=document,
            linked_to=link,
            agent_type=types.get(iri, PERSON).name,
            kind=kinds.get(iri, "contributor"),
            names_work=iri in works,
            attributes=values["document"][document] | values["reference"][iri],
        )
        for iri, document, link in rows
    ]
    return with_small_teams(mentions), [
        Authority(iri=iri, attributes=values["reference"][iri], agent_type=types.get(iri, PERSON).name)
        for iri in authorities
    ]


def texts_of(rdf: ox.Store, attribute: NativeAttribute) -> Texts:
    if len(attribute.queries) == 1:
        return _texts(rdf, attribute.queries[0])
    condition, then, otherwise = attribute.queries
    holds = {term.value for row in _solutions(rdf, condition) if (term := row[condition.subject]) is not None}
    chosen = ((True, then), (False, otherwise))
    return {iri: texts for side, q in chosen for iri, texts in _texts(rdf, q).items() if (iri in holds) == side}


def _solutions(rdf: ox.Store, query: AttributeQuery) -> Any:
    return rdf.query(query.text, prefixes=PREFIXES, default_graph=MODEL, custom_functions=FUNCTIONS)


def _texts(rdf: ox.Store, query: AttributeQuery) -> Texts:
    solutions, texts = _solutions(rdf, query), defaultdict(set)
    subject, value = (solutions.variables.index(ox.Variable(name)) for name in (query.subject, "value"))
    for row in solutions:
        if type(term := row[value]) in (ox.Literal, ox.NamedNode) and (holder := row[subject]) is not None:
            texts[holder.value].add(term.value)
    return texts


def _cleaned(attribute: NativeAttribute, texts: Texts, wanted: Container[str]) -> Iterator[tuple[str, tuple[Any, ...]]]:
    clean = cache(attribute.clean)
    for iri, written in texts.items():
        values: list[Any] = []
        for text in sorted(written) if iri in wanted else ():  # The order of triples must not show in any result.
            try:
                value = clean(text)
            except Exception as error:
                path = attribute.queries[-1].path
                raise RuleError(f"{path}: its cleaning function failed on {text!r}: {error!r}") from error
            values += value if isinstance(value, list) else [] if value is None else [value]
        if values:
            yield iri, tuple(values)
