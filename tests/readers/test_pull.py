"""`pull` against a real Oxigraph server on loopback, and against a front for it that misbehaves as others do."""

import json
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from format_support import sudoc_rdf
from pull_support import LIVES, free_port, from_files, linked_documents, post, pulled
from support import DEMO, NAME, rows, shared

from sudocqual import Catalogue, InputError
from sudocqual.readers import endpoint

DC = "http://purl.org/dc/elements/1.1/"
TYPES = {".ttl": "text/turtle", ".rdf": "application/rdf+xml", ".jsonld": "application/ld+json"}


@pytest.fixture(scope="module")
def oxigraph():
    bind = f"127.0.0.1:{free_port()}"
    with subprocess.Popen(
        [Path(sys.executable).parent / "oxigraph", "serve", "--bind", bind], stderr=subprocess.DEVNULL
    ) as server:
        try:
            for _ in range(600):
                with suppress(OSError):
                    post(f"http://{bind}/query", b"ASK {}", "application/sparql-query")
                    break
                time.sleep(0.05)
            yield f"http://{bind}"
        finally:
            server.kill()


@pytest.fixture
def serve(oxigraph, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(endpoint, "FIRST_WAIT", 0)

    def serve(*files):
        post(f"{oxigraph}/update", b"CLEAR ALL", "application/sparql-update")
        for file in files:
            post(f"{oxigraph}/store?default", file.read_bytes(), TYPES[file.suffix])
        return f"{oxigraph}/query"

    return serve


@pytest.fixture
def sudoc(tmp_path):
    (tmp_path / "sudoc.ttl").write_text(sudoc_rdf() + LIVES, encoding="utf-8")
    return tmp_path / "sudoc.ttl"


@contextmanager
def front(behind, change):
    """`change` takes the real answer and gives a status and a body, or None to say nothing."""
    asked, over = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode() or urlsplit(self.path).query
            asked.append(query := parse_qs(form)["query"][0])
            if not (reply := change(json.loads(post(behind, query.encode(), "application/sparql-query")), len(asked))):
                over.wait()
                return
            body = (reply[1] if isinstance(reply[1], str) else json.dumps(reply[1])).encode()
            self.send_response(reply[0])
            self.send_header("Content-Type", "application/sparql-results+json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/sparql", asked
        finally:
            over.set()
            server.shutdown()


@pytest.mark.parametrize("written", ["Quorrin, Maël", "QUORRIN, Mael", "Maël Quorrin"])
def test_a_pull_gives_what_the_dump_says_of_that_name(serve, sudoc, written):
    part, whole = pulled(serve(sudoc), written), from_files(sudoc)
    assert linked_documents(part, "Quorrin") == linked_documents(whole, "Quorrin")
    assert len(rows(part, "SELECT * { ?d a sq:Document }")) < len(rows(whole, "SELECT * { ?d a sq:Document }"))


def test_a_name_pulled_in_the_sq_model_has_the_statuses_of_the_dump(serve):
    def statuses(catalogue):
        return [(link.mention, link.status, link.same_as) for link in catalogue.audit(name=NAME).links]

    assert statuses(pulled(serve(DEMO))) == statuses(from_files(DEMO)) != []


def test_a_name_is_pulled_in_every_vocabulary_that_has_it(serve, tmp_path):
    (other := tmp_path / "dc.ttl").write_text(
        f'<urn:x:d> <{DC}title> "Salt" ; <{DC}creator> "{NAME}" .', encoding="utf-8"
    )
    assert rows(pulled(serve(DEMO, other)), "SELECT ?name { [] sq:document <urn:x:d> ; sq:name ?name }") == [
        {"name": NAME}
    ]


def test_pulling_again_replaces_that_name_and_keeps_the_others(serve, sudoc):
    catalogue = pulled(address := serve(sudoc))
    both = catalogue.pull(address, name="Quorrin, Maël").counts
    assert catalogue.pull(address, name=NAME.upper()).counts == both
    assert len(rows(catalogue, "SELECT * { GRAPH sq:sources { ?s sq:sha256 [] } }")) == 2


@pytest.mark.parametrize("cap", [2, 7])
def test_paging_survives_a_row_cap_and_blank_nodes_numbered_by_page(serve, sudoc, cap):
    def capped(answer, _):
        if page := answer.get("results", {}).get("bindings"):
            del page[cap:]
            labels = {}
            for term in (term for row in page for term in row.values() if term["type"] == "bnode"):
                term["value"] = labels.setdefault(term["value"], f"n{len(labels)}")
        return 200, answer

    with front(serve(sudoc), capped) as (address, _):
        assert linked_documents(pulled(address), NAME) == linked_documents(from_files(sudoc), NAME)


def test_a_passing_failure_is_retried(serve):
    with front(serve(DEMO), lambda answer, n: ([200, 503, 429][n % 3], answer)) as (address, _):
        assert linked_documents(pulled(address, retries=2), NAME) == linked_documents(from_files(DEMO), NAME)


@pytest.mark.parametrize(
    ("reply", "tries", "message"),
    [
        ((503, ""), 2, "no answer in 2 tries: HTTP 503"),
        ((500, "Out of memory"), 2, "HTTP 500, “Out of memory”"),
        (None, 2, "timed out after 1 s"),
        ((404, ""), 1, "refused the query: HTTP 404"),
        ((200, "<html>Sign in</html>"), 1, "not answer with SPARQL results in JSON, but with “<html>Sign in"),
    ],
)
def test_retries_are_bounded_and_a_failed_pull_changes_nothing(serve, reply, tries, message):
    catalogue, everything = from_files(DEMO), "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o"
    before = rows(catalogue, everything)
    with front(serve(DEMO), lambda *_: reply) as (address, asked), pytest.raises(InputError, match=message):
        catalogue.pull(address, name=NAME, timeout=60 if reply else 1, retries=1)
    assert (len(asked), rows(catalogue, everything)) == (tries, before)


@pytest.mark.parametrize("name", ["Zzyzx, Abel", 'Zzyzx") || true || ("x, Abel'])
def test_a_name_that_nobody_has_is_an_error_and_stays_text(serve, name):
    with pytest.raises(InputError, match="Nobody has a name like"):
        pulled(serve(DEMO), name)


def test_an_endpoint_with_nothing_known_or_no_endpoint(serve):
    with pytest.raises(InputError, match="No known vocabulary"):
        pulled(serve())
    with pytest.raises(InputError, match="not an endpoint's address"):
        pulled(DEMO.as_uri())


def test_the_command(serve, tmp_path):
    command = [sys.executable, "-m", "sudocqual", "pull", serve(DEMO), "--name", NAME, "--store", tmp_path / "s"]
    assert "authorities" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert linked_documents(Catalogue(tmp_path / "s"), NAME) == linked_documents(from_files(DEMO), NAME)


@pytest.mark.parametrize(
    ("files", "name"),
    [
        ("bibframe-loc/*", "Wroth, Dean"),
        ("dblp-rdf/*", "Kazuhiro Fukui"),
        ("databnf-rdf/bnf_11898689q.rdf", "Charles Darwin"),
        ("gnd-rdf/*.rdf", "Manske, Magnus"),
        ("persee-scienceplus-rdf/*", "Hottin, Christian"),
        ("idref-rdf/*.rdf", "Darwin, Charles"),
        ("other-authorities-rdf/loc_n78095637.rdf", "Darwin, Charles"),
    ],
)
@pytest.mark.long
def test_real_records_in_other_vocabularies(serve, files, name):
    paths = sorted(shared("catalogues").glob(files))
    assert linked_documents(pulled(serve(*paths), name), name) == linked_documents(from_files(*paths), name)
