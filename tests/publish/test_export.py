import csv
import subprocess
import sys

import pytest
import rdflib
from loop_support import A, M, demo, graph
from rdflib import OWL, VOID
from support import EX, PREFIXES, authority, book, loaded

from sudocqual import Catalogue, InputError

TRACE = """SELECT ?m ?a ?rule ?reviewer {
  ?m owl:sameAs|owl:differentFrom ?a . ?d sq:mention ?m ; sq:rule ?main ; prov:wasGeneratedBy/prov:startedAtTime ?time
  OPTIONAL { ?d sq:ground ?g . ?g sq:authority ?a ; sq:rule ?own OPTIONAL { ?g sq:review/sq:reviewer ?reviewer } }
  BIND(COALESCE(?own, ?main) AS ?rule) }"""


@pytest.fixture(scope="module")
def catalogue():
    (reviewed := demo()).review("same", M + "leases", reviewer="=Invented Reviewer", note="a private note")
    return reviewed


def parsed(path):
    (dataset := rdflib.Dataset(default_union=True)).parse(path)
    return dataset


@pytest.mark.parametrize("format", ["turtle", "ntriples", "jsonld", "trig"])
def test_rdflib_reads_the_links_and_follows_each_to_its_rule_or_reviewer(catalogue, tmp_path, format):
    file, void = catalogue.export(format, tmp_path, license="https://example.org/licence").files
    triples = list(parsed(file).triples((None, None, None)))
    stated = (triple for triple in triples if not triple[1].endswith(("#document", "#name", "#role")))
    assert sorted(" ".join(term.n3() for term in triple) + " ." for triple in stated) == sorted(
        graph(catalogue, "validated") + graph(catalogue, "links")
    )
    links = [triple for triple in triples if triple[1] in (OWL.sameAs, OWL.differentFrom)]
    described = rdflib.Graph().parse(void)
    assert next(described.objects(None, VOID.dataDump)) == rdflib.URIRef(file.as_uri())
    size = described.value(described.value(None, VOID.linkPredicate, OWL.sameAs), VOID.triples)
    assert size.value == sum(triple[1] == OWL.sameAs for triple in links)
    for reviewers in (False, True):
        catalogue.export(format, tmp_path, provenance=True, reviewers=reviewers)
        found = list(
            parsed(file).query(TRACE, initNs={"sq": "https://w3id.org/sudocqual#", "prov": rdflib.PROV, "owl": OWL})
        )
        assert len(found) == len(links)
        assert [str(row.m) for row in found if row.reviewer] == [M + "leases"] * reviewers
        text = file.read_text(encoding="utf-8")
        assert ("Invented Reviewer" in text, "private note" in text, "file:" in text) == (reviewers, reviewers, False)


def test_the_sssom_package_validates_the_mappings(catalogue, tmp_path):
    (file,) = catalogue.export("sssom", tmp_path, reviewers=True).files
    script = """if True:
        import sys
        from sssom.parsers import parse_sssom_table
        from sssom.validators import validate
        from sssom.constants import SchemaValidationType as Kind
        found = parse_sssom_table(sys.argv[1])
        validate(found, [Kind.JsonSchema, Kind.PrefixMapCompleteness, Kind.StrictCurieFormat])
        for row in found.df.itertuples():
            ends = map(found.converter.expand, (row.subject_id, row.object_id))
            print(*ends, row.predicate_id, row.author_label)
    """
    lines = subprocess.check_output([sys.executable, "-c", script, file], text=True).splitlines()
    assert len(lines) == len(graph(catalogue, "validated"))
    assert f"{M}leases {A}botanist owl:sameAs '=Invented Reviewer" in lines
    assert f"{M}atlas {A}musicologist owl:differentFrom " in lines


@pytest.mark.parametrize("title", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_a_title_stays_text_in_a_spreadsheet(tmp_path, title):
    catalogue = loaded(tmp_path, authority("a"), book("x", title=title))
    catalogue.review("same", EX + "x", EX + "a")
    catalogue.repair(apply=True)
    result = catalogue.export("csv", tmp_path / "out")
    assert "Run audit first" in result.warnings[0]
    for path in result.files:
        assert path.read_bytes().startswith(b"\xef\xbb\xbf")
        assert next(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))["title"] == f"'{title}"


def test_what_cannot_be_patched_is_said(tmp_path):
    text = """:a a <http://schema.org/Person> ; <http://schema.org/name> "Odile Valdrenne" .
        :b a <http://schema.org/Person> ; <http://schema.org/name> "O. Valdrenne" .
        :d <http://schema.org/author> :a ."""
    (source := tmp_path / "schema.ttl").write_text(PREFIXES + text, encoding="utf-8")
    (catalogue := Catalogue()).load(source)
    catalogue.review("duplicate", EX + "a", EX + "b")
    catalogue.repair(apply=True)
    (warning,) = catalogue.export("patch", tmp_path / "out").warnings
    assert "cannot say that it is replaced" in warning


@pytest.mark.parametrize(
    ("format", "options", "message"),
    [
        ("turtel", {}, "Did you mean 'turtle'"),
        ("csv", {"headings": True}, "--headings goes with"),
        ("patch", {}, "No repair has been applied"),
        ("marc", {"everything": True}, "No source is MARC"),
        ("turtle", {"license": "CC0> <x"}, "licence"),
    ],
)
def test_an_export_that_cannot_be_made(catalogue, tmp_path, format, options, message):
    with pytest.raises(InputError, match=message):
        catalogue.export(format, tmp_path / "out", **options)
    assert not list(tmp_path.iterdir())
