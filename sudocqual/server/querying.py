"""One public query, as a worker process runs it."""

import io
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import mimeparse
import pyoxigraph as ox

from sudocqual.namespaces import DEFAULT_GRAPHS, PREFIXES
from sudocqual.publish.respelling import respelt
from sudocqual.sparql.functions import FUNCTIONS
from sudocqual.sparql.keywords import is_update, names_dataset, uses_service
from sudocqual.sparql.messages import sparql_error

_R, _G = ox.QueryResultsFormat, ox.RdfFormat
TABLES = {
    "application/sparql-results+json": _R.JSON,
    "application/sparql-results+xml": _R.XML,
    "text/csv": _R.CSV,
    "text/tab-separated-values": _R.TSV,
    "application/json": _R.JSON,
    "application/xml": _R.XML,
    "text/xml": _R.XML,
}
GRAPHS = {
    "text/turtle": _G.TURTLE,
    "application/n-triples": _G.N_TRIPLES,
    "application/rdf+xml": _G.RDF_XML,
    "application/ld+json": _G.JSON_LD,
    "application/trig": _G.TRIG,
    "application/n-quads": _G.N_QUADS,
    "text/n3": _G.TURTLE,
    "application/x-turtle": _G.TURTLE,
    "application/json": _G.JSON_LD,
    "application/xml": _G.RDF_XML,
    "text/plain": _G.N_TRIPLES,
}
"""Both with the default first."""
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
READ_ONLY = "This endpoint is read-only: it takes SELECT, ASK, CONSTRUCT and DESCRIBE."


class Question(NamedTuple):
    query: str
    default_graphs: Sequence[str]
    named_graphs: Sequence[str]
    accept: str
    base: str
    megabytes: int


class QueryAnswer(NamedTuple):
    status: int
    body: bytes
    media_type: str = "text/plain"


def negotiated(formats: Mapping[str, Any], accept: str) -> str | None:
    try:
        return mimeparse.best_match(list(formats)[::-1], accept.lower().strip(", ") or "*/*") or None
    except (mimeparse.MimeTypeParseException, ValueError):
        return None


def refusal(status: int, message: str) -> QueryAnswer:
    return QueryAnswer(status, f"{message}\n".encode(errors="replace"))


class _TooLarge(Exception):
    pass


class _Bounded(io.BytesIO):
    def __init__(self, most: int) -> None:
        super().__init__()
        self.most = most

    def write(self, data: Any) -> int:
        if self.tell() + len(data) > self.most:
            raise _TooLarge
        return super().write(data)


@lru_cache(maxsize=1)
def _opened(path: str) -> ox.Store:
    return ox.Store.read_only(path)


def answer(path: str, question: Question) -> QueryAnswer:
    """The whole answer is made before any of it is sent, so that none is ever cut short."""
    try:
        if uses_service(question.query, question.base):
            return refusal(400, "SERVICE is not allowed here. If the query has none, it is not valid SPARQL.")
        solutions = _opened(path).query(
            respelt(_opened(path), question.query),
            base_iri=question.base,
            prefixes=PREFIXES,
            custom_functions=FUNCTIONS,
            **_dataset(question),
        )
        formats: Mapping[str, Any] = GRAPHS if isinstance(solutions, ox.QueryTriples) else TABLES
        if not (media_type := negotiated(formats, question.accept)):
            return refusal(406, f"The answer to this query can be had as: {', '.join(formats)}.")
        solutions.serialize(body := _Bounded(question.megabytes * 1_000_000), formats[media_type])
    except (SyntaxError, ValueError) as error:
        if is_update(question.query):
            return refusal(403, READ_ONLY)
        return refusal(400, f"The query cannot be run: {sparql_error(error)}")
    except _TooLarge:
        return refusal(
            500,
            f"The query was ended: it passed the size limit of {question.megabytes:,} MB. Use LIMIT and OFFSET.",
        )
    except RuntimeError as error:
        return refusal(400, f"The query cannot be run: {error}")
    text = body.getvalue()
    return QueryAnswer(
        200, _NOT_IN_XML.sub("\ufffd".encode(), text) if media_type.endswith("xml") else text, media_type
    )


def _dataset(question: Question) -> dict[str, Any]:
    """The request's graphs override the query's, which override ours."""
    if question.default_graphs or question.named_graphs:
        given = {"default_graph": question.default_graphs, "named_graphs": question.named_graphs}
        return {name: list(map(ox.NamedNode, dict.fromkeys(iris))) for name, iris in given.items()}
    return {} if names_dataset(question.query, question.base) else {"default_graph": list(DEFAULT_GRAPHS)}
