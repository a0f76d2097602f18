"""Published links join with the source, by the IRIs that it wrote."""

import lzma
import subprocess
import sys
from itertools import islice

import pyoxigraph as ox
import pytest
import rdflib
from support import PREFIXES, ROOT, authority, loaded, rows, shared, write

from sudocqual import Catalogue
from sudocqual.readers.files import files_in, members

HOME = ROOT / "tests" / "faults" / "home"
DOCUMENT, PERSON = "https://www.sudoc.fr/900000031/id", "https://www.idref.fr/900000015/id"
SUDOC = f"""{PREFIXES} @prefix foaf: <http://xmlns.com/foaf/0.1/> .
<{DOCUMENT}> <http://purl.org/dc/elements/1.1/title> "Moulins" ; marcrel:aut <{PERSON}> ; marcrel:ill <{PERSON}> .
<{PERSON}> a foaf:Person ; foaf:name "Kvorlin, Abel" ."""
REAL = {
    "bibframe": "bibframe-loc",
    "data-bnf": "databnf-rdf/bnf_11898689q.rdf databnf-rdf/bnf_15585136v.rdf",
    "dblp": "dblp-rdf",
    "frbroo": "doremus-frbroo",
    "gutenberg": "gutenberg",
    "persee": "persee-scienceplus-rdf",
    "schema-org": "worldcat-schemaorg/1004282.rdf worldcat-schemaorg/15317067.rdf worldcat-schemaorg/2243594.rdf "
    "other-authorities-rdf/viaf_30701597.rdf",
    "sudoc": "sudoc-rdf idref-rdf/idref_026812304.rdf idref-rdf/idref_person.rdf",
}


def usual(iri):
    return iri.replace("https:", "http:")


@pytest.fixture
def sudoc(tmp_path):
    (tmp_path / "sudoc.ttl").write_text(SUDOC, encoding="utf-8")
    (catalogue := Catalogue()).load(tmp_path / "sudoc.ttl")
    catalogue.review("same", f"{usual(DOCUMENT)}#900000015", usual(PERSON))
    return catalogue


def test_records_keep_their_sources_iris_and_mentions_theirs(sudoc):
    (link,) = sudoc.audit().links
    assert (link.mention, link.document, link.same_as) == (f"{usual(DOCUMENT)}#900000015", DOCUMENT, PERSON)
    assert "Moulins" in sudoc.explain(usual(DOCUMENT))


@pytest.mark.parametrize("document", [f"<{DOCUMENT}>", f"<{usual(DOCUMENT)}>", r"sudoc:900000031\/id"])
def test_either_form_can_be_queried_and_each_role_comes_once(sudoc, document):
    query = f"""PREFIX sudoc: <http://www.sudoc.fr/>
        SELECT ?role ?text {{ {document} ?role <{usual(PERSON)}> BIND("<{usual(PERSON)}>" AS ?text) }} ORDER BY ?role"""
    assert [(row["role"][-3:], row["text"]) for row in rows(sudoc, query)] == [
        (role, f"<{usual(PERSON)}>") for role in ("aut", "ill")
    ]
    assert rows(sudoc, "SELECT ?status { [] sq:currentStatus ?status }") == [{"status": "validated"}]


def test_a_decision_follows_its_authority_to_another_spelling(sudoc, tmp_path):
    (tmp_path / "sudoc.ttl").write_text(SUDOC.replace(PERSON, usual(PERSON)), encoding="utf-8")
    sudoc.load(tmp_path / "sudoc.ttl")
    assert [(link.same_as, bool(link.review)) for link in sudoc.audit().links] == [(usual(PERSON), True)]
    assert rows(sudoc, "SELECT ?a { [] marcrel:aut ?a }") == [{"a": usual(PERSON)}]


def test_a_link_that_is_not_sure_is_never_stated_directly(tmp_path):
    twice = (
        ':d marcrel:aut :a . :m sq:document :d ; sq:name "Valdrenne, Odile" . :n sq:document :d ; sq:name "V., O." .'
    )
    catalogue, direct = (
        loaded(tmp_path, authority("a"), twice),
        "SELECT ?p { ?d a sq:Document ; ?p [ a sq:Authority ] }",
    )
    catalogue.audit()
    assert rows(catalogue, direct) == []
    first, second = catalogue.review(
        "same", ["https://example.org/m", "https://example.org/n"], "https://example.org/a"
    )
    for review in (first, second):
        assert rows(catalogue, direct) == [{"p": "http://purl.org/dc/terms/contributor"}]
        catalogue.withdraw(review.id)
    assert rows(catalogue, direct) == []


def test_each_published_mention_has_its_document_name_and_role(tmp_path):
    (catalogue := Catalogue()).load(HOME / "publish-join.ttl")
    catalogue.audit(out=tmp_path)
    query = """PREFIX sq: <https://w3id.org/sudocqual#> PREFIX marcrel: <http://id.loc.gov/vocabulary/relators/>
        ASK { ?m sq:document <http://example.org/b/1#about> ; sq:name "Quorlin, Abel" ; sq:role marcrel:aut }"""
    for path in (tmp_path / "results.trig", catalogue.export("turtle", tmp_path).files[0]):
        (rdf := ox.Store()).load(path=path)
        assert rdf.query(query, use_default_graph_as_union=True)


def test_the_manual_says_which_literals_a_patched_dump_normalises(tmp_path):
    (catalogue := Catalogue()).load(HOME / "publish-join.ttl")
    catalogue.audit()
    catalogue.repair(apply=True, sure=True)
    catalogue.export("patch", tmp_path, everything=True)
    assert '"7"^^<http://www.w3.org/2001/XMLSchema#integer>' in (tmp_path / "corrected.nt").read_text(encoding="utf-8")
    manual = (ROOT / "docs" / "reference" / "export.md").read_text(encoding="utf-8")
    assert '`"007"^^xsd:int` becomes `"7"^^xsd:integer`' in manual
    assert "shelf" not in (tmp_path / "patch.ru").read_text(encoding="utf-8")


@pytest.mark.long
def test_sssom_converts_an_exclusion_to_no_identity(tmp_path):
    (catalogue := Catalogue()).load(HOME / "publish-join.ttl")
    (wrong,) = [link for link in catalogue.audit().links if link.status == "erroneous"]
    (file,) = catalogue.export("sssom", tmp_path).files
    command = [sys.executable, "-c", "from sssom.cli import main; main()", "convert", file, "-O", "owl", "-o", "x.ttl"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    between = rdflib.Graph().parse(tmp_path / "x.ttl").predicates(*map(rdflib.URIRef, (wrong.mention, wrong.linked_to)))
    assert list(between) == [rdflib.OWL.differentFrom]


def test_the_table_of_sure_links_has_local_ids(tmp_path):
    (catalogue := Catalogue()).load(HOME / "koha-unimarc-add.xml")
    catalogue.audit()
    catalogue.export("csv", tmp_path)
    lines = (tmp_path / "validated.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[-1].startswith('2,,700,1,"Vaurèche, Célestin",contributor,aut,11,')


def as_it_came(paths):
    """Parsed by plain pyoxigraph, with none of our readers. Triples with an invalid IRI are left out."""
    for member in (member for path in paths for file in files_in(path) for member in members(file, print)):
        syntax = ox.RdfFormat.from_extension(member.name.rpartition(".")[2])
        member.content.seek(0)
        for quad in ox.parse(member.content, syntax, base_iri="file:///source", lenient=True, rename_blank_nodes=True):
            try:
                yield from ox.parse(f"{quad.triple} .", ox.RdfFormat.N_TRIPLES)
            except SyntaxError:
                continue


@pytest.mark.long
@pytest.mark.parametrize("vocabulary", [*REAL, "dublin-core"])
def test_the_export_joins_with_the_untouched_source(tmp_path, vocabulary):
    if vocabulary == "dublin-core":
        foaf = "<http://xmlns.com/foaf/0.1/{}>".format
        text = (
            f':d dcterms:title "Lichens" ; dcterms:creator :p . :p a {foaf("Person")} ; {foaf("name")} "Tarn, Edda" .'
        )
        paths = [write(tmp_path / "source.ttl", text)]
    else:
        paths = [shared(f"catalogues/{name}") for name in REAL[vocabulary].split()]
    if vocabulary == "gutenberg":
        with lzma.open(next(paths[0].glob("*.xz"))) as dump:
            (tmp_path / "part.nt").write_bytes(b"".join(islice(dump, 20_000)))
        paths = [tmp_path / "part.nt"]
    (catalogue := Catalogue()).load(*paths)
    unverified = catalogue.audit().work_list(["unverified"], most=10)
    if unverified:  # Some samples are too small for any link to be sure.
        catalogue.review("same", [link.mention for link in unverified])
    sure = {(link.document, link.same_as) for link in catalogue.audit().links if link.same_as}
    sure = {pair for pair in sure if not any(iri.startswith("urn:sudocqual:") for iri in pair)}  # Blank in the source.
    assert sure
    (rdf := ox.Store()).extend(as_it_came(paths))
    iris = {term.value for quad in rdf for term in (quad.subject, quad.object) if isinstance(term, ox.NamedNode)}
    assert {iri for pair in sure for iri in pair} - iris == set()

    file = catalogue.export("ntriples", tmp_path / "out").files[0]
    graph = rdflib.Graph().parse(
        data=rdf.dump(format=ox.RdfFormat.N_TRIPLES, from_graph=ox.DefaultGraph()), format="nt"
    )
    graph.parse(file)
    rdf.load(path=file)
    pattern = "?m <https://w3id.org/sudocqual#document> ?d ; <http://www.w3.org/2002/07/owl#sameAs> ?a . ?d ?role ?a"
    for variable, side in (("d", 0), ("a", 1)):
        for iri in sorted({pair[side] for pair in sure}):
            query = f"SELECT ?d ?a {{ VALUES ?{variable} {{ <{iri}> }} {pattern} }}"
            expected = {pair for pair in sure if pair[side] == iri}
            assert {(d.value, a.value) for d, a in rdf.query(query)} >= expected
            assert {(str(d), str(a)) for d, a in graph.query(query)} >= expected
