"""`pull`, and patches, against Virtuoso on loopback, which is what serves IdRef, the BnF and Persée."""

import shutil
import subprocess
import time
from contextlib import suppress
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request

import pyoxigraph as ox
import pytest
import rdflib
from format_support import sudoc_rdf
from loop_support import VOCABULARIES, rdf, settle
from pull_support import LIVES, OPENER, free_port, from_files, linked_documents, post, pulled
from rdflib.compare import isomorphic
from support import DEMO, NAME, ROOT, rows, shared

from sudocqual import Catalogue
from sudocqual.readers import endpoint

pytestmark = pytest.mark.xdist_group("virtuoso")
ACCENT = ROOT / "tests" / "faults" / "reading" / "virtuoso-accent.ttl"
SETTINGS = """[Database]
DatabaseFile = virtuoso.db
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
DirsAllowed = .
SchedulerInterval = 0
[HTTPServer]
ServerPort = 127.0.0.1:{http}
ServerRoot = .
ServerThreads = 4
[SPARQL]
ResultSetMaxRows = 700
"""


@pytest.fixture(scope="module")
def virtuoso(tmp_path_factory):
    if not shutil.which("virtuoso-t"):
        pytest.skip("pull was not tried on Virtuoso: install virtuoso-opensource-7")
    folder, sql, http = tmp_path_factory.mktemp("virtuoso"), free_port(), free_port()
    (folder / "virtuoso.ini").write_text(SETTINGS.format(sql=sql, http=http))
    address = f"http://127.0.0.1:{http}/sparql"

    def run(statements):
        command = ["isql-vt", f"127.0.0.1:{sql}", "dba", "dba"]  # The login of every new database.
        done = subprocess.run(command, input=statements, capture_output=True, text=True, check=True)
        assert "*** Error" not in done.stdout + done.stderr, done.stderr

    with subprocess.Popen(["virtuoso-t", "+foreground"], cwd=folder, stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(1200):
                with suppress(OSError):
                    post(f"{address}?query=ASK%7B%7D", None, "text/plain")
                    break
                time.sleep(0.1)
            run('GRANT SPARQL_UPDATE TO "SPARQL";\n')
            yield folder, run, address
        finally:
            server.kill()


@pytest.fixture
def serve(virtuoso, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(endpoint, "FIRST_WAIT", 0)
    folder, run, address = virtuoso

    def serve(*files, indexed=True):
        quads = (quad for file in files for quad in ox.parse(path=file, rename_blank_nodes=True))
        ox.serialize((quad.triple for quad in quads), folder / "data.nt", ox.RdfFormat.N_TRIPLES)
        run(f"""SPARQL CLEAR GRAPH <urn:test>;
            DB.DBA.VT_BATCH_UPDATE('DB.DBA.RDF_OBJ', 'ON', NULL);
            DB.DBA.RDF_OBJ_FT_RULE_{"ADD" if indexed else "DEL"}(NULL, NULL, 'ALL');
            DB.DBA.TTLP(file_to_string_output('data.nt'), '', 'urn:test');
            DB.DBA.VT_INC_INDEX_DB_DBA_RDF_OBJ();
        """)
        return address

    return serve


@pytest.fixture
def asked(monkeypatch):
    queries, fetch = [], endpoint.Endpoint._fetch
    monkeypatch.setattr(endpoint.Endpoint, "_fetch", lambda self, query: queries.append(query) or fetch(self, query))
    return queries


def test_with_no_text_index_a_pattern_finds_accented_names(serve, tmp_path, asked):
    text = ACCENT.read_text(encoding="utf-8").replace("Vaur", "Écr")  # Words that no test has had indexed.
    (file := tmp_path / "other.ttl").write_text(text, encoding="utf-8")
    counts = Catalogue().pull(serve(file, indexed=False), name="Ecreche, Celestin").counts
    assert (counts.authorities, counts.documents) == (2, 2)
    assert any("REGEX" in query for query in asked)


@pytest.mark.parametrize("name", ["Vaurèche, Célestin", "VAURECHE, Celestin"])
@pytest.mark.parametrize("vocabulary", [(), "sudoc"])
def test_the_text_index_finds_both_spellings_and_nothing_is_scanned(serve, asked, name, vocabulary):
    counts = Catalogue().pull(serve(ACCENT), name=name, vocabularies=vocabulary).counts
    assert (counts.authorities, counts.documents) == (2, 2)
    assert not [query for query in asked if "REGEX" in query or "CONTAINS(" in query]


@pytest.mark.parametrize("name", [NAME, "Quorrin, Maël"])
def test_a_pull_gives_what_the_dump_says(serve, tmp_path, name):
    long_note = f'<http://www.idref.fr/000000010> skos:note "{"Très long. " * 900}" .'
    (file := tmp_path / "sudoc.ttl").write_text(sudoc_rdf() + LIVES + long_note, encoding="utf-8")
    assert linked_documents(pulled(serve(file), name), name) == linked_documents(from_files(file), name)


def test_the_models_own_vocabulary(serve):
    assert linked_documents(pulled(serve(DEMO)), NAME) == linked_documents(from_files(DEMO), NAME)


@pytest.mark.long
def test_more_rows_than_the_server_gives_or_sorts(serve, tmp_path):
    works = (f"<urn:x:{n}> marcrel:aut <http://www.idref.fr/900000015/id> .\n" for n in range(10_300))
    (file := tmp_path / "many.ttl").write_text(ACCENT.read_text(encoding="utf-8") + "".join(works), encoding="utf-8")
    server = endpoint.Endpoint(serve(file), 60, 0)
    found = [row["s"]["value"] for row in server.select("", "?s ?p <http://www.idref.fr/900000015/id>", ["s"])]
    assert len(found) == len(set(found)) == 10_301


@pytest.mark.parametrize(
    ("files", "name"),
    [
        ("databnf-rdf/bnf_11898689q.rdf", "Charles Darwin"),
        ("persee-scienceplus-rdf/*", "Hottin, Christian"),
        ("idref-rdf/*.rdf", "Darwin, Charles"),
        ("gnd-rdf/*.rdf", "Manske, Magnus"),
        ("dblp-rdf/*", "Kazuhiro Fukui"),
    ],
)
@pytest.mark.long
def test_real_records(serve, files, name):
    def links(catalogue):
        bearers = f'?a a sq:Authority ; sq:name ?name FILTER(STRSTARTS(?name, "{name}"))'
        return rows(catalogue, f"SELECT ?a ?m {{ {bearers} OPTIONAL {{ ?m sq:linkedTo ?a }} }} ORDER BY ?a ?m")

    paths = sorted(shared("catalogues").glob(files))
    assert links(pulled(serve(*paths), name)) == links(from_files(*paths)) != []


@pytest.mark.long
@pytest.mark.parametrize("vocabulary", VOCABULARIES)
def test_a_patch_gives_the_corrected_graph_and_its_inverse_the_source(tmp_path, serve, vocabulary):
    (source := tmp_path / "source.ttl").write_text(rdf(vocabulary), encoding="utf-8")
    (catalogue := Catalogue()).load(source)
    links = settle(catalogue)
    (new,) = catalogue.review("new", links["Branch lines recalled"].mention, source="Obituary, “Moorland news”")
    catalogue.repair(apply=True)
    patch, inverse, corrected = catalogue.export("patch", tmp_path / "out", everything=True).files
    address = serve(source)

    def ask(text):
        form = urlencode({"query": text, "default-graph-uri": "urn:test"}).encode()
        try:
            with OPENER.open(Request(address, form, {"Accept": "text/turtle"}), timeout=60) as answer:
                return answer.read()
        except HTTPError as error:
            pytest.fail(error.read().decode())

    def graph_after(update):
        ask(update.read_text(encoding="utf-8"))
        return rdflib.Graph().parse(data=ask("CONSTRUCT { ?s ?p ?o } WHERE { ?s ?p ?o }"), format="turtle")

    for _ in range(2):
        assert isomorphic(graph_after(patch), rdflib.Graph().parse(corrected))
    assert isomorphic(graph_after(inverse), rdflib.Graph().parse(source))
    (again := Catalogue()).load(corrected)
    notes = rows(again, f"SELECT ?note {{ <{new.target}> sq:source ?note }}")
    assert "Obituary, “Moorland news”" in corrected.read_text(encoding="utf-8")
    # In the last two, no source of a person is read.
    assert notes == [{"note": "Obituary, “Moorland news”"}] or vocabulary in ("schema-org", "bibframe")
