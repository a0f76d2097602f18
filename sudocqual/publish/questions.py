"""Users' SPARQL queries, and the ready questions in queries/questions."""

import re
from collections.abc import Mapping
from pathlib import Path

import pyoxigraph as ox

from sudocqual import bundled
from sudocqual.errors import InputError, suggest
from sudocqual.files import read_text
from sudocqual.namespaces import CURRENT, DEFAULT_GRAPHS, MODEL, PREFIXES, TYPE
from sudocqual.publish.respelling import in_source_form, respelt
from sudocqual.sparql.functions import FUNCTIONS
from sudocqual.sparql.keywords import is_update, names_dataset
from sudocqual.sparql.messages import sparql_error
from sudocqual.text.identifiers import canonical, spellings

TABLE_FORMATS = {
    "csv": ox.QueryResultsFormat.CSV,
    "tsv": ox.QueryResultsFormat.TSV,
    "json": ox.QueryResultsFormat.JSON,
    "xml": ox.QueryResultsFormat.XML,
}
GRAPH_FORMATS = {
    "turtle": ox.RdfFormat.TURTLE,
    "ntriples": ox.RdfFormat.N_TRIPLES,
    "json": ox.RdfFormat.JSON_LD,
    "xml": ox.RdfFormat.RDF_XML,
}


def ready_questions() -> dict[str, Path]:
    return {path.stem: path for path in sorted((bundled.QUERIES / "questions").glob("*.rq"))}


def ask(rdf: ox.Store, query: str, bindings: Mapping[str, str], format: str | None) -> str:
    """`query` is SPARQL, a ready question's name, or the path of a file."""
    text = _text_of(query)
    if query in ready_questions() and "GRAPH" in text and not any(rdf.quads_for_pattern(None, None, None, CURRENT)):
        raise InputError("This question is about an audit's results, and there are none. Run: audit --store DIR")
    variables = set(re.findall(r"[?$](\w+)", text))
    if stray := next((name for name in bindings if name.lstrip("?$") not in variables), None):
        raise InputError(f"The query has no variable '{stray}'. {suggest(stray, variables)}")
    if is_update(text):
        raise InputError("This is an update. Only SELECT, ASK, CONSTRUCT and DESCRIBE can be run.")
    try:
        answer = rdf.query(
            respelt(rdf, text),
            prefixes=PREFIXES,
            # Giving a default graph would override the query's own FROM.
            default_graph=None if names_dataset(text) else list(DEFAULT_GRAPHS),
            substitutions={ox.Variable(name.lstrip("?$")): _term(rdf, value) for name, value in bindings.items()},
            custom_functions=FUNCTIONS,
        )
        if isinstance(answer, ox.QueryTriples):
            written = answer.serialize(format=GRAPH_FORMATS[_chosen(format, GRAPH_FORMATS)])
        else:
            written = answer.serialize(format=TABLE_FORMATS[_chosen(format, TABLE_FORMATS)])
    except (SyntaxError, RuntimeError, ValueError) as error:
        raise InputError(f"The query cannot be run: {sparql_error(error)}") from None
    return (written or b"").decode()


def _chosen(format: str | None, formats: Mapping[str, object]) -> str:
    if format and format not in formats:
        raise InputError(f"'{format}' is not a format for this kind of query. Choose from: {', '.join(formats)}.")
    return format or next(iter(formats))


def _text_of(query: str) -> str:
    questions = ready_questions()
    if query in questions:
        return read_text(questions[query], InputError)
    if query.endswith((".rq", ".sparql")) and "{" not in query:
        return read_text(Path(query), InputError)
    if re.fullmatch(r"[\w./-]+", query):
        raise InputError(f"'{query}' is not SPARQL, a .rq file or a ready question. {suggest(query, questions)}")
    return query


def _term(rdf: ox.Store, value: str) -> ox.NamedNode | ox.Literal:
    """Bound as a term, so that a user's text never becomes part of the query."""
    if re.fullmatch(r"<\S+>|(?:https?|urn):\S+", value):
        iri = value.removeprefix("<").removesuffix(">")
        return ox.NamedNode(in_model(rdf, iri) or iri)
    return ox.Literal(value)


def in_model(rdf: ox.Store, iri: str) -> str | None:
    """The model's IRI for a record, also from its address as a browser shows it."""
    typed = (form for form in spellings(iri) if any(rdf.quads_for_pattern(ox.NamedNode(form), TYPE, None, MODEL)))
    return next(typed, None) or in_source_form(rdf, canonical(iri))
