"""The Sudoc/IdRef vocabulary, on invented records written as ABES writes them."""

import pytest
from support import loaded, values

from sudocqual.text.citations import parse_citation

RECORDS = """
@prefix bio: <http://purl.org/vocab/bio/0.1/> .
@prefix dc: <http://purl.org/dc/elements/1.1/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix rdau: <http://rdaregistry.info/Elements/u/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .

<http://www.idref.fr/000000001> foaf:primaryTopic <http://www.idref.fr/000000001/id> ;
  dcterms:creator <http://www.idref.fr/000000009/id> ; dcterms:created "1990-03-30" ;
  skos:editorialNote "Lichens des falaises calcaires / O. Valdrenne, 1968" .
<http://www.idref.fr/000000001/id> a foaf:Person ; skos:prefLabel "Valdrenne, Odile (1931-.... ; botaniste)" ;
  foaf:name "Odile Valdrenne" ; skos:altLabel "Quorrin, Odile" ; foaf:gender "female" ;
  bio:event [ a bio:Birth ; bio:date "1931-05-02" ] .
<http://www.idref.fr/000000002/id> a foaf:Person ; skos:prefLabel "Philandre (0310-0238 av. J.-C.)" ;
  bio:event [ a bio:Birth ; bio:date "-031" ], [ a bio:Death ; bio:date "-023-08" ] .
<http://www.idref.fr/000000003/id> a foaf:Person ; skos:prefLabel "Sorvane (traducteur)" ;
  bio:event [ a bio:Birth ; bio:date "18XX" ], [ a bio:Death ; bio:date "19" ] .

<https://www.sudoc.fr/100000001/id> marcrel:aut <http://www.idref.fr/000000001/id> ;
  marcrel:ill <http://www.idref.fr/000000001/id> ; dcterms:subject <http://www.idref.fr/000000002/id> ;
  dcterms:bibliographicCitation "Lichens des falaises calcaires  / O. Valdrenne / Paris : Tilleul , DL 1968" .
<http://www.sudoc.fr/100000001/id> marcrel:aut <http://www.idref.fr/000000001/id> ;
  marcrel:trl [ a foaf:Person ; foaf:name "Ozanvel, Tibor" ] ;
  marcrel:dgg [ a foaf:Organization ; foaf:name "Institut du sel (1920-....)" ] ;
  dc:subject "Lichens" ;
  rdau:P60297 [ dcterms:bibliographicCitation "Lichens / O. Valdrenne / Lyon : Gris , 1955" ] .
"""
BODY = "Institut du sel (1920-....)"
BOOK = "http://www.sudoc.fr/100000001/id"
PERSON = "http://www.idref.fr/000000001/id"


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("sudoc"), RECORDS)


@pytest.mark.parametrize(
    ("subject", "path", "expected"),
    [
        (BOOK, "dcterms:title", ["Lichens des falaises calcaires"]),
        (BOOK, "dcterms:issued|dcterms:publisher", ["DL 1968", "Tilleul"]),
        (BOOK, "sq:originalDate|dcterms:subject|sq:corporateBody", ["1955", "Institut du sel", "Lichens"]),
        (BOOK, "^sq:document/sq:name", [BODY, "Ozanvel, Tibor", "Philandre", "Valdrenne, Odile (botaniste)"]),
        (f"{BOOK}#000000001", "sq:role", [f"http://id.loc.gov/vocabulary/relators/{c}" for c in ("aut", "ill")]),
        (f"{BOOK}#000000001", "sq:birth", []),
        (PERSON, "sq:name|sq:variantName", ["Quorrin, Odile", "Valdrenne, Odile (1931-.... ; botaniste)"]),
        (PERSON, "sq:bornFrom|sq:sex|sq:recordCreated", ["1931", "1990-03-30", "female"]),
        ("http://www.idref.fr/000000002/id", "sq:bornFrom|sq:diedBy", ["-238", "-310"]),
        ("http://www.idref.fr/000000003/id", "sq:birth|sq:death", ["18XX"]),
    ],
)
def test_the_model_of_a_record(catalogue, subject, path, expected):
    assert values(catalogue, subject, path) == expected


def test_both_forms_of_an_iri_are_one_document(catalogue):
    result = catalogue.audit()
    assert [(link.document, link.kind, link.status) for link in result.links] == [
        (BOOK, "contributor", "validated"),
        (BOOK, "contributor", "no-authority"),
        (BOOK, "contributor", "no-authority"),
        (BOOK, "subject", "unverified"),
    ]
    assert "VALIDATED" in catalogue.explain("https://www.sudoc.fr/100000001")


@pytest.mark.parametrize(
    ("citation", "title", "publisher", "date"),
    [
        (
            "Sel  : essai  / A. B. / 2e éd. / Paris : Gris , DL 1989, cop. 1973",
            "Sel : essai",
            "Gris",
            "DL 1989, cop. 1973",
        ),
        ("Sel / [Sans lieu] , [16..]", "Sel", "", "[16..]"),
        ("La guerre de 1914 / A. B. / Paris : Gris", "La guerre de 1914", "Gris", ""),
        ("Notes (1910) / 1520 feuillets", "Notes (1910)", "", ""),
        ("Sel / A. B. / Paris : Gris , 1200 p.", "Sel", "Gris", ""),
        ("Sel / Odile Valdrenne le 2013 [ Paris 4 ] ", "Sel", "", "2013"),
        ("Lettres , 1850", "Lettres , 1850", "", ""),
    ],
)
def test_parts_of_a_citation(citation, title, publisher, date):
    parsed = parse_citation(citation)
    assert (parsed.title, parsed.publisher, parsed.date) == (title, publisher, date)
