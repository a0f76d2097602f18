import http.server
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from urllib.parse import urlencode
from xml.etree import ElementTree

import anyio
import pytest
import rdflib
from loop_support import A, M, demo, graph
from rdflib import OWL
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from server_support import FORM, serving
from SPARQLWrapper import POST, POSTDIRECTLY, SPARQLWrapper
from support import authority, write

from sudocqual import Catalogue
from sudocqual.server import app
from sudocqual.server.public import Public
from sudocqual.server.web import Services
from sudocqual.store import generations

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("sparql")]
SQ = "https://w3id.org/sudocqual#"
LINKS = f"SELECT ?m {{ ?m <{OWL.sameAs}> <{A}musicologist> }} ORDER BY ?m"
ANY = "CONSTRUCT WHERE { ?s ?p ?o }"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    catalogue = demo(folder / "store")
    catalogue.load(write(folder / "own.ttl", f"<{M}lichens> <{OWL.sameAs}> <{A}botanist> ."))
    catalogue.review("same", M + "leases", reviewer="Invented Reviewer", note="a private note")
    return folder / "store"


@pytest.fixture(scope="module")
def server(store):
    with serving(store, "--timeout", "3", "--max-size", "1") as started:
        yield started


@pytest.mark.parametrize("way", ["get", "form", "direct"])
def test_sparqlwrapper_with_its_defaults(server, way):
    client = SPARQLWrapper(f"{server.url}/sparql")
    if way != "get":
        client.setMethod(POST)
    if way == "direct":
        client.setRequestMethod(POSTDIRECTLY)
    client.setQuery(LINKS)
    assert [uri.firstChild.data for uri in client.queryAndConvert().getElementsByTagName("uri")] == [
        M + "clavichord",
        M + "organs",
    ]
    client.setQuery(f"DESCRIBE <{A}brennicke-1>")
    assert rdflib.Literal("Brennicke, Jörg") in client.queryAndConvert().objects()


def test_rdflib_with_its_defaults(server):
    remote = rdflib.ConjunctiveGraph(SPARQLStore(f"{server.url}/sparql"))
    assert [str(row.m) for row in remote.query(LINKS)] == [M + "clavichord", M + "organs"]
    assert remote.query(f"ASK {{ <{M}atlas> <{OWL.differentFrom}> ?a }}").askAnswer
    assert remote.query(f"CONSTRUCT WHERE {{ ?m <{OWL.sameAs}> ?a }}").graph.value(
        rdflib.URIRef(M + "atlas"), OWL.sameAs
    )
    validated = rdflib.Graph(SPARQLStore(f"{server.url}/sparql"), identifier=SQ + "validated")
    assert set(validated.predicates()) == {OWL.sameAs, OWL.differentFrom}


@pytest.mark.parametrize(
    ("query", "accept", "media_type"),
    [
        (LINKS, "application/sparql-results+xml, application/rdf+xml", "application/sparql-results+xml"),
        (LINKS, "text/*;q=0.5, text/csv;q=0", "text/tab-separated-values"),
        (LINKS, "application/rdf+xml, text/csv;q=0.1", "text/csv"),
        (LINKS, "*/*", "application/sparql-results+json"),
        (ANY, "text/html,*/*;q=.8", "text/turtle"),
        *(
            (ANY, f"application/{name}", f"application/{name}")
            for name in ("n-triples", "rdf+xml", "ld+json", "trig", "n-quads")
        ),
    ],
)
def test_negotiation(server, query, accept, media_type):
    reply = server.ask("/sparql", {"query": query}, headers={"Accept": accept})
    assert (reply.headers.get_content_type(), reply.headers["Vary"].split(",")[0]) == (media_type, "Accept")
    if query == ANY:
        (dataset := rdflib.Dataset()).parse(data=reply.text, format=media_type)
        assert len(dataset) == len(server.rows("SELECT * { ?s ?p ?o }"))
    else:
        assert M + "organs" in reply.text


def test_the_dataset(server, store):
    catalogue, everything = Catalogue(store), "SELECT * {} {{ ?s ?p ?o }}"
    model, validated = set(graph(catalogue, "model")), set(graph(catalogue, "validated"))
    assert model & validated
    assert len(server.rows(everything.format("") + " # from here")) == len(
        model.union(validated, graph(catalogue, "links"), graph(catalogue, "statuses"))
    )
    assert len(server.rows(everything.format("FROM:validated").replace("SELECT", f"PREFIX : <{SQ}> SELECT"))) == len(
        validated
    )
    assert len(server.rows(everything.format(f"FROM <{SQ}model>"), **{"default-graph-uri": SQ + "current"})) == 18
    named = server.rows("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }", **{"named-graph-uri": [SQ + "current"]})
    assert named == [{"g": SQ + "current"}]


def test_reviewers_and_paths_are_private_unless_asked_for(server, store):
    def everything(one):
        queries = (
            "SELECT * { GRAPH ?g { ?s ?p ?o } }",
            f"SELECT * FROM <{SQ}reviewers> FROM <{SQ}sources> {{ ?s ?p ?o }}",
        )
        pages = (
            one.ask(f"/api/{page}", {"iri": M + "leases"}).text
            for page in ("evidence", "explanation", "name", "overview")
        )
        return str([*map(one.rows, queries), *pages])

    shown = everything(server)
    assert "urn:sudocqual:review:" in shown
    assert [text for text in ("Invented Reviewer", "private note", "file:", str(store.parent)) if text in shown] == []
    with serving(store, "--reviewers") as open_one:
        assert open_one.rows("SELECT ?o { GRAPH ?g { ?s sq:reviewer ?o } }") == [{"o": "Invented Reviewer"}]
        assert "file:" not in everything(open_one)


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        ({"given": {"query": "SELECT {"}}, 400),
        ({"given": {"query": [LINKS, LINKS]}}, 400),
        ({"given": {"query": b"\xff"}}, 400),
        ({"given": {"query": LINKS, "default-graph-uri": "not an iri"}}, 400),
        ({"body": "", "headers": FORM}, 400),
        ({"given": {"query": "CLEAR ALL"}}, 403),
        ({"body": "update=CLEAR+ALL", "headers": FORM}, 403),
        ({"body": "CLEAR ALL", "headers": {"Content-Type": "application/sparql-update"}}, 403),
        ({"method": "DELETE"}, 405),
        ({"given": {"query": LINKS}, "headers": {"Accept": "text/turtle"}}, 406),
        ({"body": "query=" + "x" * 1_000_001, "headers": FORM}, 413),
        ({"body": LINKS, "headers": {"Content-Type": "text/plain"}}, 415),
        ({"given": {"query": LINKS}, "headers": {"Host": "rebound.example"}}, 421),
    ],
)
def test_status_codes(server, request_, status):
    reply = server.ask("/sparql", **request_)
    assert (reply.status, reply.headers.get_content_type()) == (status, "text/plain")


def test_cors_and_the_service_description(server):
    other = {
        "Origin": "https://example.org",
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "content-type",
    }
    for method, given in (("OPTIONS", None), ("GET", {"query": LINKS}), ("GET", {"query": "{"})):
        assert server.ask("/sparql", given, headers=other, method=method).headers["Access-Control-Allow-Origin"] == "*"
    assert "Access-Control-Allow-Origin" not in server.ask("/api/review", headers=other, method="OPTIONS").headers
    described = rdflib.Graph().parse(data=server.ask("/sparql").text)
    endpoint = rdflib.URIRef("http://www.w3.org/ns/sparql-service-description#endpoint")
    assert list(map(str, described.objects(None, endpoint))) == [f"{server.url}/sparql"]


@pytest.fixture(scope="module")
def mock():
    """It counts connections, whatever they send."""

    class Counting(http.server.HTTPServer):
        connections = 0

        def verify_request(self, *_):
            self.connections += 1

    with Counting(("127.0.0.1", 0), http.server.BaseHTTPRequestHandler) as listening:
        threading.Thread(target=listening.serve_forever, daemon=True).start()
        yield listening
        listening.shutdown()


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { SERVICE <MOCK> { ?s ?p ?o } }",
        "SELECT*{service<MOCK>{?s ?p ?o}}",
        "PREFIX x: <MOCK> ASK { SERVICEx:y { ?s ?p ?o } }",
        "PREFIX : <MOCK> ASK { sErViCeSILENT:y{ ?s ?p ?o } }",
        "PREFIX SERVICEx: <urn:x:> PREFIX x: <MOCK> ASK { SERVICEx:y { ?s ?p ?o } }",
        "ASK { VALUES ?u { <MOCK> } SERVICE?u{ ?s ?p ?o } }",
        "ASK { FILTER(1<2)SERVICE#>\n<MOCK>{ ?s ?p ?o } }",
        "ASK { BIND('#' AS ?a) FILTER NOT EXISTS { ?s ?p 1SERVICE<MOCK>{} } }",
        "BASE <MOCK> CONSTRUCT { ?s ?p ?o } FROM <g> { SERVICE <> { ?s ?p ?o } }",
        "ASK { \\u0053ERVICE <MOCK> { ?s ?p ?o } }",
        "ASK { SERVI\\U00000043E <MOCK> { ?s ?p ?o } }",
        "LOAD <MOCK>",
        "ASK {} ; LOAD SILENT <MOCK>",
    ],
)
def test_no_query_opens_a_connection(server, mock, query):
    text = query.replace("MOCK", f"http://127.0.0.1:{mock.server_port}/")
    assert server.ask("/sparql", body=urlencode({"query": text}), headers=FORM).status in (400, 403)
    assert mock.connections == 0


def test_the_word_service_is_no_offence_and_from_fetches_nothing(server, mock):
    query = """PREFIX service: <urn:service:> SELECT ?service ?from # SERVICE <x> {}
        { VALUES (?service ?from) { ("SERVICE <x> {}" service:from) } }"""
    assert server.rows(query) == [{"service": "SERVICE <x> {}", "from": "urn:service:from"}]
    assert server.rows(f"SELECT * FROM <http://127.0.0.1:{mock.server_port}/> {{ ?s ?p ?o }}") == []
    assert mock.connections == 0


@pytest.mark.long
def test_a_query_past_a_limit_is_ended_while_others_are_answered(server, store):
    many = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o }"
    assert len(server.rows(LINKS)) == 2
    with ThreadPoolExecutor() as threads:
        slow = threads.submit(server.ask, "/sparql", {"query": f"SELECT (COUNT(*) AS ?x) {many}"})
        answered = 0
        while not slow.done():
            answered += len(server.rows(LINKS)) == 2
    assert (slow.result().status, "time limit of 3 s" in slow.result().text, answered > 2) == (500, True, True)
    large = server.ask("/sparql", {"query": f"SELECT * {many}"})
    assert (large.status, "size limit of 1 MB" in large.text) == (500, True)
    assert server.ask(
        "/sparql", body=urlencode({"query": "ASK" + "{" * 100_000 + "}" * 100_000}), headers=FORM
    ).status in (400, 500)
    assert len(server.rows(LINKS)) == 2
    with serving(store, "--max-memory", "30") as small:
        assert "memory limit of 30 MB" in small.ask("/sparql", {"query": f"SELECT * {many} ORDER BY ?o"}).text


def test_a_load_and_an_audit_appear_whole_with_no_restart(tmp_path):
    catalogue = demo(tmp_path / "store")
    counts = """SELECT (COUNT(?d) AS ?pointed) (COUNT(?s) AS ?decided)
        { GRAPH sq:current { ?m ?p ?d } OPTIONAL { GRAPH ?g { ?d sq:status ?s } } }"""
    with serving(tmp_path / "store") as server, ThreadPoolExecutor() as threads:
        assert server.reconcile(q={"query": "Ozanvel, Tibor"}).json == {"q": {"result": []}}

        def change():
            catalogue.load(write(tmp_path / "more.ttl", authority("new", "Ozanvel, Tibor")))
            return catalogue.audit(rules="sudocqual")

        writing = threads.submit(change)
        while not writing.done():
            assert server.rows(counts) == [{"pointed": "18", "decided": "18"}]
        run = writing.result().summary["run"]["iri"]
        assert server.rows(f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{run}> {{ ?d a sq:Decision }} }}") == [{"n": "18"}]
        assert len(server.reconcile(q={"query": "Ozanvel, Tibor"}).json["q"]["result"]) == 1


def test_a_control_character_leaves_xml_well_formed(server):
    reply = server.ask("/sparql", {"query": 'SELECT ("a\\u001Bb" AS ?t) {}'}, headers={"Accept": "application/xml"})
    assert "".join(ElementTree.fromstring(reply.text).itertext()) == "a\ufffdb"


def test_an_idle_server_lets_go_of_an_old_state(tmp_path, monkeypatch):
    monkeypatch.setattr(app, "_TIDYING", 0.01)
    catalogue, ended = demo(store := tmp_path / "store"), []
    old, public = generations.existing(store), Public(store, reviewers=False)
    catalogue.audit()

    async def idle():
        with anyio.fail_after(60):
            async with anyio.create_task_group() as group:
                pool = SimpleNamespace(end_idle=lambda: ended.append(1))
                parts = Services(SimpleNamespace(store=store), public, pool, pool, pool, pool, None)
                group.start_soon(app._let_go, parts, old)
                while len(ended) < 2:
                    await anyio.sleep(0.01)
                group.cancel_scope.cancel()

    assert old.exists()
    anyio.run(idle)
    catalogue.audit()
    assert not old.exists()
    public.close()
