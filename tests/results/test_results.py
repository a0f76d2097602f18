import csv
import json
import re

import pytest
import rdflib
from rdflib import PROV, RDF, VOID
from support import DEMO, EX, authority, book, loaded, rows, write

from sudocqual import Catalogue, InputError

SQ = rdflib.Namespace("https://w3id.org/sudocqual#")
MENTION = EX + "demo/mention/"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    catalogue, out = Catalogue(), tmp_path_factory.mktemp("out")
    catalogue.load(DEMO)
    return catalogue, catalogue.audit(out=out), out


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_files_have_the_promised_fields(demo):
    _, result, out = demo
    lines = [json.loads(line) for line in (out / "links.jsonl").read_text(encoding="utf-8").splitlines()]
    assert " ".join(lines[0]) == (
        "mention document linked_to name title status same_as suggested different_from certainty rule reason "
        "stale_link priority review link_probability group kind roles other_links worth_a_look agent_type"
    )
    assert [line["mention"] for line in lines] == sorted(link.mention for link in result.links)
    assert read_csv(out / "links.csv")[0]["status"] == "erroneous"
    assert sorted((row["mention"], row["reason"]) for row in read_csv(out / "links.csv")) == [
        (line["mention"], line["reason"]) for line in lines
    ]
    first = json.loads((out / "authorities.jsonl").read_text(encoding="utf-8").splitlines()[0])
    assert list(first) == [
        "authority",
        "name",
        "duplicate_of",
        "mixed",
        "groups",
        "reasons",
        "related",
        "from_headings",
        "agent_type",
    ]
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    assert [summary[key] for key in ("documents", "mentions", "linked", "authorities")] == [14, 18, 12, 6]
    assert sum(summary["statuses"].values()) == 18


def test_rdflib_reads_the_results_and_their_provenance(demo):
    _, result, out = demo
    dataset = rdflib.Dataset()
    dataset.parse(out / "results.trig")
    run = rdflib.URIRef(result.summary["run"]["iri"])
    graph, validated = dataset.graph(run), dataset.graph(SQ.validated)
    sure = {(link.mention, link.same_as) for link in result.links if link.same_as}
    assert {(str(s), str(o)) for s, o in validated.subject_objects(rdflib.OWL.sameAs)} == sure
    assert (run, RDF.type, PROV.Activity) in graph
    assert str(graph.value(run, SQ.threshold1)) == "verylikely"
    assert len(set(graph.objects(run, PROV.used / SQ.sha256))) == 3
    assert len(list(graph.subjects(RDF.type, SQ.Decision))) == 18
    assert graph.value(graph.value(None, VOID.linkPredicate, rdflib.OWL.sameAs), VOID.triples).value == len(sure)
    assert "file:" not in (out / "results.trig").read_text(encoding="utf-8")


def test_ready_questions(demo):
    catalogue = demo[0]
    assert {row["mention"].removeprefix(MENTION) for row in rows(catalogue, "erroneous-links") if row["reason"]} == {
        "atlas",
        "organs",
        "railways",
    }
    for binding in ({"authority": EX + "demo/authority/brennicke-1"}, {"name": "Brennicke, Jörg"}):
        assert [row["mention"] for row in rows(catalogue, "validated-links", bindings=binding)] == [MENTION + "mills"]
    assert rows(catalogue, "validated-links", bindings={"name": '" } #'}) == []
    found = rows(catalogue, "find-authority", bindings={"name": "BRENNICKE, JORG"})
    assert [row["authority"] for row in found] == [EX + "demo/authority/brennicke-1"]
    assert [row["mention"] for row in rows(catalogue, "suspect-links")] == [MENTION + "leases"]
    assert [row["mention"] for row in rows(catalogue, "missing-links")] == [MENTION + "lichens-again"]
    assert {"indicator": "structural.computed.coherent", "value": "true"}.items() <= next(
        row for row in rows(catalogue, "indicators") if row["indicator"].endswith("computed.coherent")
    ).items()


def test_the_default_graph_has_each_triple_once_and_from_is_obeyed(demo):
    catalogue = demo[0]
    assert len(rows(catalogue, "SELECT * { ?a a sq:Authority } # from the model")) == 6
    assert rows(catalogue, "SELECT * FROM sq:validated { ?a a sq:Authority }") == []
    assert len(rows(catalogue, "SELECT* FROM<https://w3id.org/sudocqual#current>{?m ?p ?d}")) == 18


@pytest.mark.parametrize(
    ("query", "options", "message"),
    [
        ("SELECT * {\n ?s ?p }", {}, "line 2"),
        ("DELETE WHERE { ?s ?p ?o }", {}, "update"),
        ("eroneous-links", {}, "Did you mean 'erroneous-links'"),
        ("ASK {}", {"format": "turtle"}, "Choose from: csv"),
        ("validated-links", {"bindings": {"who": "x"}}, "who"),
        ("gone.rq", {}, "cannot be read"),
    ],
)
def test_a_bad_query(demo, query, options, message):
    with pytest.raises(InputError, match=message):
        demo[0].query(query, **options)


def test_a_new_run_replaces_the_published_links_and_one_names_only_its_own(tmp_path):
    title = "Lichens of chalk cliffs"
    records = authority("a", source=title), authority("b", "Ozanvel, Tibor", source=title)
    catalogue = loaded(tmp_path, *records, book("x", title=title, others=["Ozanvel, Tibor"]))

    def published():
        return sorted(row["mention"].removeprefix(EX) for row in rows(catalogue, "validated-links"))

    catalogue.audit()
    assert published() == ["x", "x-0"]
    catalogue.load(write(tmp_path / "catalogue.ttl", *records, book("x", title="Ferns", others=["Ozanvel, Tibor"])))
    assert "stored decision was made on other data" in catalogue.explain(EX + "x")
    catalogue.audit(name="Valdrenne, Odile")
    assert published() == ["x-0"]
    catalogue.audit()
    assert published() == []
    assert rows(catalogue, "SELECT * { ?mention owl:sameAs|sq:decision ?o }") == []
    assert len({row["run"] for row in rows(catalogue, "indicators")}) == 3


def test_explain_shows_values_criteria_and_rules(demo):
    text = demo[0].explain(MENTION + "atlas")
    assert re.search(r"issued +1971", text)
    assert re.search(r"age +unborn", text)
    assert "[before-birth] linkDI(X, Y, always)" in text
    assert "PublishedBeforeBirth" in text
    assert "stored decision" not in text
    assert "MIXED" in demo[0].explain(EX + "demo/authority/thackwold")
    (row,) = rows(demo[0], f"SELECT ?d {{ GRAPH sq:current {{ <{MENTION}atlas> sq:decision ?d }} }}")
    assert demo[0].explain(row["d"]) == text


def test_explain_shows_the_authority_as_it_stood(demo):
    assert "Computed from 0 sure links, at step 1" in demo[0].explain(MENTION + "lichens")


def test_the_report_is_offline_and_worst_first(demo):
    page = (demo[2] / "report.html").read_text(encoding="utf-8")
    assert re.findall(r"<h3>(\w+)", page) == ["Valdrenne", "Thackwold", "Brennicke"]
    assert page.count('<svg class="timeline"') == 3
    assert not re.search(r"<script|<link|<img|src=|url\(", page)


def test_catalogue_text_stays_text(tmp_path):
    title = '=HYPERLINK("x") <script>alert(1)</script>'
    record = authority("a", "<b>Ab</b>, C.", birth=1972).replace(":a ", "<javascript:alert(1)> ")
    mention = book("x", title=title, issued=1965) + ":x sq:linkedTo <javascript:alert(1)> ."
    loaded(tmp_path, record, mention).audit(out=tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert not re.search('<script|<b>Ab|href="javascript', page)
    assert read_csv(tmp_path / "links.csv")[0]["title"] == "'" + title


def test_a_result_file_that_cannot_be_replaced_stops_the_run_before_it_is_stored(tmp_path):
    catalogue = loaded(tmp_path, authority("a"), book("x"))
    (tmp_path / "out" / "report.html").mkdir(parents=True)
    with pytest.raises(InputError, match=r"report\.html is a folder"):
        catalogue.audit(out=tmp_path / "out")
    assert rows(catalogue, "SELECT * { GRAPH ?run { ?d a sq:Decision } }") == []
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["report.html"]
