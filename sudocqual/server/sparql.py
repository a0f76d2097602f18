"""/sparql: the SPARQL 1.1 Protocol for queries."""

import pyoxigraph as ox
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from sudocqual.errors import InputError
from sudocqual.namespaces import CURRENT, MODEL, REVIEWS, VALIDATED
from sudocqual.results.statements import PROLOGUE
from sudocqual.server.querying import GRAPHS, READ_ONLY, Question, answer, negotiated
from sudocqual.server.web import base_of, body_of, media_type_of, parameters_of, parts_of
from sudocqual.sparql.functions import FUNCTIONS

_DIRECT, _FORM = "application/sparql-query", "application/x-www-form-urlencoded"
_FORMATS = [f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")]
_FORMATS += ["Turtle", "N-Triples", "RDF_XML", "JSON-LD", "TriG", "N-Quads", "N3"]


async def endpoint(request: Request) -> Response:
    parts, given, posted = parts_of(request), await parameters_of(request), request.method == "POST"
    if "update" in given or (posted and media_type_of(request) == "application/sparql-update"):
        raise HTTPException(403, READ_ONLY)
    if posted and media_type_of(request) not in (_DIRECT, _FORM):
        raise HTTPException(415, f"Post the query as {_DIRECT} or {_FORM}.")
    queries = given.get("query", []) + (
        [await body_of(request)] if posted and media_type_of(request) == _DIRECT else []
    )
    if not queries and not posted:
        return _description(request)
    if len(queries) != 1:
        raise InputError("Give exactly one query.")
    graphs = (list(filter(None, given.get(name, ()))) for name in ("default-graph-uri", "named-graph-uri"))
    accept = ", ".join(request.headers.getlist("accept"))
    question = Question(
        queries[0], next(graphs), next(graphs), accept, f"{base_of(request)}/sparql", parts.settings.limits.size
    )
    async with parts.public.dataset() as path:
        answered = await parts.queries.call(answer, str(path), question)
    return Response(answered.body, answered.status, {"Vary": "Accept"}, answered.media_type)


def _description(request: Request) -> Response:
    base, limits = base_of(request), parts_of(request).settings.limits
    media_type = negotiated(GRAPHS | {"text/html": None}, request.headers.get("accept", ""))
    if media_type == "text/html":
        return RedirectResponse(f"{base}/#/sparql", 303, {"Vary": "Accept"})
    if media_type is None:
        raise HTTPException(406, f"The service description can be had as: {', '.join(GRAPHS)}.")
    text = f"""{PROLOGUE}@prefix sd: <http://www.w3.org/ns/sparql-service-description#> .
    <{base}/sparql> a sd:Service ; sd:endpoint <{base}/sparql> ; sd:supportedLanguage sd:SPARQL11Query ;
      sd:resultFormat {", ".join(f"<http://www.w3.org/ns/formats/{name}>" for name in _FORMATS)} ;
      sd:extensionFunction {", ".join(map(str, FUNCTIONS))} ;
      sq:secondsLimit {limits.seconds:f} ; sq:memoryLimit {limits.memory} ; sq:sizeLimit {limits.size} ;
      sd:defaultDataset [ a sd:Dataset ;
        sd:defaultGraph [ a sd:Graph ; rdfs:comment "The catalogue model and the validated links." ] ;
        sd:namedGraph {", ".join(f"[ sd:name {graph} ]" for graph in (MODEL, VALIDATED, CURRENT, REVIEWS))} ] ."""
    body = ox.serialize(ox.parse(text, ox.RdfFormat.TURTLE), format=GRAPHS[media_type])
    return Response(body, 200, {"Vary": "Accept"}, media_type)
