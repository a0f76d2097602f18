"""RDF vocabularies, on invented records. Real ones are in test_real_formats."""

import pytest
from support import EX, PREFIXES, ROOT, described, rows, values

from sudocqual import Catalogue, InputError
from sudocqual.records.vocabularies import own_vocabulary

MORE = """@prefix dc: <http://purl.org/dc/elements/1.1/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix bio: <http://purl.org/vocab/bio/0.1/> .
"""


def turtle(folder, text, name="a.ttl"):
    (folder / name).write_text(PREFIXES + MORE + text, encoding="utf-8")
    return folder / name


def mentions(catalogue):
    """Those of persons."""
    query = """SELECT * { ?m a sq:Mention ; sq:name ?name FILTER NOT EXISTS { ?m sq:agentType [] }
        OPTIONAL { ?m sq:role ?role } OPTIONAL { ?m sq:linkedTo ?to } }"""
    return sorted((r["name"], r.get("role", "")[-3:], r.get("to", "").removeprefix(EX)) for r in rows(catalogue, query))


@pytest.mark.parametrize("folder", sorted((ROOT / "queries" / "vocabularies").iterdir()), ids=lambda path: path.name)
def test_a_bundled_vocabulary_is_a_folder_of_queries_like_a_users(folder):
    assert {path.suffix for path in folder.rglob("*.*")} == {".rq"}
    assert {"recognise.rq", "pull/names.rq", "pull/records.rq"} < own_vocabulary(folder).files.keys()


DUBLIN_CORE = """
:odile a foaf:Person ; foaf:familyName "Valdrenne" ; foaf:givenName "Odile" ; bio:birth [ bio:date "1931" ] .
:guild a foaf:Organization ; foaf:name "Salters" .
:d dc:title "Salt marshes" ; dc:date "1925" ; dc:language "en" ; dc:subject "Salt" ; dc:publisher [ foaf:name "Gris" ] ;
  dcterms:creator :odile, :guild ; dc:contributor "Quorrin, Maël", "University of Brière", "Anonymous" ;
  marcrel:trl [ a foaf:Person ; foaf:name "Tibor Ozanvel" ] .
:record dcterms:creator "Sorvane, Ilaria" .
"""


def test_dublin_core_with_foaf(tmp_path):
    report = (catalogue := Catalogue()).load(turtle(tmp_path, DUBLIN_CORE))
    assert (report.vocabularies, report.counts.documents, report.warnings) == (("dublin-core",), 1, ())
    assert mentions(catalogue) == [
        ("Quorrin, Maël", "", ""),
        ("Tibor Ozanvel", "trl", ""),
        ("Valdrenne, Odile", "aut", "odile"),
    ]
    assert described(catalogue, EX + "d") == {
        "title": "Salt marshes",
        "issued": "1925",
        "language": "en",
        "subject": "Salt",
        "publisher": "Gris",
        "corporateBody": ["Salters", "University of Brière"],
    }
    assert [link.rule for link in catalogue.audit().links if link.status == "erroneous"] == ["before-birth"]


@pytest.mark.parametrize("namespace", ["http://schema.org/", "https://schema.org/"])
def test_schema_org_under_either_namespace(tmp_path, namespace):
    text = f"""@prefix s: <{namespace}> .
    :odile a s:Person ; s:name "Odile Valdrenne" ; s:birthDate "1931-02-03" .
    :d a s:Book ; s:name "Salt marshes" ; s:datePublished "1975" ;
      s:author :odile, [ a s:Organization ; s:name "Salters" ] ;
      s:translator "Quorrin, Maël" ; s:about [ a s:Person ; s:name "Tibor Ozanvel" ] ."""
    assert (catalogue := Catalogue()).load(turtle(tmp_path, text)).vocabularies == ("schema-org",)
    assert mentions(catalogue) == [("Odile Valdrenne", "aut", "odile"), ("Quorrin, Maël", "trl", "")]
    assert described(catalogue, EX + "d") == {
        "title": "Salt marshes",
        "issued": "1975",
        "subject": "Tibor Ozanvel",
        "corporateBody": "Salters",
    }
    assert values(catalogue, EX + "odile", "sq:bornBy") == ["1931"]


@pytest.mark.parametrize("crm", ["http://erlangen-crm.org/current/", "http://www.cidoc-crm.org/cidoc-crm/"])
def test_frbroo_follows_subclasses_and_subproperties(tmp_path, crm):
    schema = f"""@prefix crm: <{crm}> .
    :Scholar rdfs:subClassOf :Writer . :Writer rdfs:subClassOf crm:E21_Person . :Guild rdfs:subClassOf crm:E74_Group .
    marcrel:trl rdfs:subPropertyOf :made . :made rdfs:subPropertyOf crm:P14_carried_out_by .
    :wrote rdfs:subPropertyOf crm:P94_has_created ."""
    data = f"""@prefix crm: <{crm}> .
    :odile a :Scholar ; rdfs:label "Valdrenne, Odile" . :salters a :Guild ; rdfs:label "Salters" .
    :event :wrote :d ; crm:P9_consists_of [ marcrel:trl :odile ; :made :salters ] ;
      crm:P4_has_time-span [ rdfs:label "1975" ] .
    :d crm:P102_has_title [ rdfs:label "Salt marshes" ] ."""
    (catalogue := Catalogue()).load(turtle(tmp_path, data), turtle(tmp_path, schema, "schema.ttl"))
    assert mentions(catalogue) == [("Valdrenne, Odile", "trl", "odile")]
    assert described(catalogue, EX + "d") == {"title": "Salt marshes", "issued": "1975", "corporateBody": "Salters"}


def test_a_vocabulary_that_is_named_is_the_only_one_tried(tmp_path):
    with pytest.raises(InputError, match=r"vocabularies tried are gnd\."):
        Catalogue().load(turtle(tmp_path, DUBLIN_CORE), vocabularies="gnd")
    with pytest.raises(InputError, match=r"Did you mean.*dublin-core"):
        Catalogue().load(turtle(tmp_path, DUBLIN_CORE), vocabularies="dublincore")


def own(folder, query):
    (folder := folder / "mine").mkdir()
    (folder / "books.rq").write_text(query, encoding="utf-8")
    return folder


def test_the_vocabulary_in_the_manual_works_and_stays_in_the_store(tmp_path):
    manual = (ROOT / "docs" / "reference" / "vocabularies.md").read_text(encoding="utf-8")
    folder = own(tmp_path, manual.partition("```sparql\n")[2].partition("```")[0])
    first = turtle(tmp_path, ':d :label "Salt marshes" ; :writer :odile . :odile :called "Valdrenne, Odile" .')
    assert Catalogue(tmp_path / "store").load(first, vocabularies=folder).vocabularies == ("mine",)
    (folder / "books.rq").unlink()
    (catalogue := Catalogue(tmp_path / "store")).load(turtle(tmp_path, ':e :label "Reeds" ; :writer :odile .', "b.ttl"))
    assert mentions(catalogue) == [("Valdrenne, Odile", "aut", "odile")] * 2


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("CONSTRUCT {\n?a ?b }", r"books\.rq: .*2"),
        ("SELECT * {}", r"books\.rq must be a CONSTRUCT"),
        ("CONSTRUCT { ?a ?b ?c } WHERE { SERVICE <urn:x> { ?a ?b ?c } }", "SERVICE is not allowed"),
    ],
)
def test_a_faulty_vocabulary_is_refused_by_name(tmp_path, query, message):
    with pytest.raises(InputError, match=message):
        Catalogue().load(turtle(tmp_path, DUBLIN_CORE), vocabularies=own(tmp_path, query))


@pytest.mark.parametrize(
    "statement",
    [
        "s:author ( :odile )",
        "s:author [ a s:Role ; s:author :odile ]",
        f's:author "{EX}odile"',
        's:author [ a s:Person ; s:name "Valdrenne, Odile" ; s:sameAs :odile ]',
        "dc:creator [ a rdf:Seq ; rdf:_1 :odile ]",
        "dcterms:creator ( :odile )",
        'dcterms:creator :odile ; dc:creator "Odile Valdrenne"',
    ],
)
def test_other_ways_to_write_one_linked_author(tmp_path, statement):
    kind, name, title = (
        ("s:Person", "s:name", "s:name") if statement[0] == "s" else ("foaf:Person", "foaf:name", "dc:title")
    )
    text = "@prefix s: <http://schema.org/> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
    text += f':odile a {kind} ; {name} "Valdrenne, Odile" . :d {title} "Salt" ; {statement} .'
    assert (catalogue := Catalogue()).load(turtle(tmp_path, text)).counts.documents == 1
    assert mentions(catalogue) == [("Valdrenne, Odile", "aut", "odile")]
    assert values(catalogue, EX + "d", "^sq:document/sq:linkedTo") == [EX + "odile"]
