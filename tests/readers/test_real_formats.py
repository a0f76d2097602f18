"""The sample catalogues beside the checkout: counts against their README's, and fields of real records.

IdRef's RDF, RISM's prints and Gutenberg are in test_real_catalogues, which audits them.
"""

import pytest
from support import described, rows, shared, values

from sudocqual import Catalogue

pytestmark = pytest.mark.long

RELATOR, LOCAL = "http://id.loc.gov/vocabulary/relators/", "urn:sudocqual:local:"
NOT_A_PERSON = "authority record that is not a person's"


def read(folder, counts, skipped=None, others=0):
    """`counts` are documents, and persons' contributions, links and records. `others` are their subjects and series."""
    report = (catalogue := Catalogue()).load(shared(f"catalogues/{folder}"))
    documents, contributions, linked, authorities = counts
    expected = (documents, contributions + others, linked + others, authorities)
    patterns = "a sq:Document", "a sq:Mention", "sq:linkedTo []", "a sq:Authority", "sq:kind []"
    counted = [count(catalogue, f"?it {pattern} FILTER NOT EXISTS {{ ?it sq:agentType [] }}") for pattern in patterns]
    assert (counted, report.skipped) == ([*expected, others], skipped or {})
    return catalogue


def has(catalogue, subject, **expected):
    found = described(catalogue, subject)
    assert {name: found.get(name) for name in expected} == expected


def count(catalogue, pattern):
    return int(rows(catalogue, f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")[0]["n"])


def test_koha():
    # Two of the 436 records have one 001. One of the 687 contributions has no name.
    # Of the 596 personal-name headings, one is empty and 32 have a subject subdivision.
    skipped = {NOT_A_PERSON: 1055, "authority record with no heading": 1, "broken record": 1, "field with no name": 1}
    catalogue = read("koha-marc21", (436, 686, 445, 563), skipped, others=51)
    assert count(catalogue, "?mention a sq:Mention ; sq:agentType []") == 127
    book = LOCAL + "record:12256995"
    has(catalogue, book, title="Fathomsuns and Benighted", issued="c2001", originalLanguage="ger", dewey="831/.914")
    has(
        catalogue,
        book + "#celan-paul~2",
        linkedTo=LOCAL + "authority:281",
        field="700",
        occurrence="2",
        work="Eingedunkelt",
    )
    has(catalogue, LOCAL + "authority:1437", name="Seaver, Richard", source="The expelled, and other novellas, 1980")


def test_rism_with_its_two_sample_files():
    catalogue = read("rism-marc21", (7_608, 8_311, 8_310, 1_999), {"field with no name": 9})
    book = LOCAL + "record:00000990004109"
    has(catalogue, book, issued="1669", corporateBody="Monti, Giacomo")
    has(catalogue, book + "#battiferri-luigi", linkedTo=LOCAL + "authority:30000238", role=RELATOR + "cmp")
    has(catalogue, LOCAL + "authority:30001603", name="Jacob, Gunther", birth="1685", death="1734")


def test_sudoc_unimarc():
    # The 9 files hold 7 records.
    catalogue = read("sudoc-unimarc", (7, 20, 19, 19), {"repeat of a record": 2}, others=3)
    thesis = "http://www.sudoc.fr/252383524/id"
    has(catalogue, thesis, issued="2020", genre="https://w3id.org/sudocqual#Thesis")
    has(
        catalogue,
        thesis + "#bellamy-david",
        linkedTo="http://www.idref.fr/031290035/id",
        role=RELATOR + "ths",
        field="701",
    )
    has(catalogue, "http://www.idref.fr/031290035/id", name="Bellamy, David", birth="1965", death=None)
    has(catalogue, "http://www.sudoc.fr/24276858X/id", issued="2020", originalDate="2019")
    has(catalogue, "http://www.sudoc.fr/257133615/id#nussbaum-salome", linkedTo="http://www.idref.fr/25713364X/id")


def test_idref_unimarc():
    catalogue = read("idref-unimarc-authorities", (0, 0, 0, 388), {NOT_A_PERSON: 859 - 388 - 167})
    has(
        catalogue,
        "http://www.idref.fr/026936526/id",
        name="Jayadeva",
        birth="1100 to 1199",
        sex="male",
        recordCreated="1978-01-09",
        replaces="http://www.idref.fr/031179193/id",
    )


def test_bnf_unimarc():
    # One of the 57 records is there twice, with 2 of the 95 contributions. The server gave an error for another.
    catalogue = read("bnf-unimarc", (56, 93, 93, 61), {"broken record": 1, "repeat of a record": 1}, others=2)
    ark = "https://data.bnf.fr/ark:/12148/"
    has(catalogue, ark + "cb305249065#about", issued="1911", language="ger")
    has(
        catalogue,
        ark + "cb305249065/about#goessler-peter",
        linkedTo=ark + "cb162350919#about",
        role=RELATOR + "edt",
        record="FRBNF305249060000005",
    )


def test_marc21_from_sru_servers():
    catalogue = read("marc21-sru-responses", (385, 578, 16, 16), {"repeat of a record": 2}, others=10)
    has(
        catalogue,
        "https://d-nb.info/359242960#pepping-ernst",
        linkedTo="https://d-nb.info/gnd/118739921",
        role=RELATOR + "cmp",
    )
    has(catalogue, LOCAL + "record:6131707#iguchi-kashu", name="Iguchi, Kashū", variantName="井口, 華秋")


def test_evergreen_in_marc_8():
    catalogue = read("evergreen-marc21", (1_000, 2_594, 0, 0))
    has(catalogue, LOCAL + "record:03-0000617#hodeir-andre", name="Hodeir, André")
    has(catalogue, LOCAL + "record:03-0004186", title="Jazz piano : a jazz history", issued="1983", publisher="Brown")
    has(catalogue, LOCAL + "record:03-0004186#taylor-billy-william-edward", birth="1921", role=RELATOR + "aut")


def test_sudoc_rdf():
    # One record is in two files.
    catalogue = read("sudoc-rdf", (5, 18, 18, 19))
    thesis, journal, book = (f"http://www.sudoc.fr/{ppn}/id" for ppn in ("253147565", "013451154", "260799939"))
    assert values(catalogue, thesis, "dcterms:issued|dcterms:publisher|sq:recordCreated") == ["2020", "2021-02-03"]
    assert values(catalogue, thesis, "dcterms:title")[0].endswith("nanostructures plasmoniques")
    assert values(catalogue, thesis, "sq:genre") == ["https://w3id.org/sudocqual#Thesis"]
    assert len(values(catalogue, thesis, "^sq:document")) == 9 + 5  # Persons and bodies.
    assert len(values(catalogue, thesis, "sq:corporateBody")) == 5
    assert values(catalogue, journal, "dcterms:issued") == ["1854-1883"]
    assert values(catalogue, book, "sq:venue") == ["Methods in enzymology"]
    assert values(catalogue, "http://www.idref.fr/034355049/id", "sq:birth|sq:death") == ["1802", "1887"]


def test_persee():
    # The person's file links 15 articles, and one of them is described.
    catalogue = read("persee-scienceplus-rdf", (15, 15, 15, 1))
    article = "http://data.persee.fr/doc/hista_0992-2059_1998_num_42_1_2826#Web"
    has(catalogue, article, originalDate="1998", venue="Histoire de l'art", language="fr")
    has(catalogue, "http://data.persee.fr/authority/214267#Person", name="Hottin, Christian (1971-...)", birth="1971")


@pytest.mark.slow
def test_data_bnf():
    catalogue = read("databnf-rdf", (59_241, 75_789, 75_789, 1_001))
    ark = "https://data.bnf.fr/ark:/12148/"
    has(catalogue, ark + "cb304437623/Expression#cb11929460d", name="Xénophon", role=RELATOR + "aut")
    has(catalogue, ark + "cb17998861w#about", name="Philémon de Gaza", birth="05..", sex="male")
    assert "http://www.idref.fr/270891005/id" in values(catalogue, ark + "cb17998861w#about", "sq:otherId")


def test_gnd():
    catalogue = read("gnd-rdf", (0, 0, 0, 810))
    has(catalogue, "https://d-nb.info/gnd/132539691", name="Manske, Magnus", birth="1974")
    has(catalogue, "https://d-nb.info/gnd/100014526", name="Aphthonius, Antiochenus", bornFrom="300", diedBy="499")
    assert "https://d-nb.info/gnd/1089921039" in values(catalogue, "https://d-nb.info/gnd/100014526", "sq:replaces")


def test_bibframe():
    # Of the 141 works, 19 are blank stubs; 9 hubs are documents too. A work is often described twice, so the
    # 207 links are 141 pairs of work and person. Bodies are not mentions.
    catalogue = read("bibframe-loc", (131, 189, 141, 117), others=2)
    assert count(catalogue, "?work sq:corporateBody ?body") == 74
    work, agents = "http://id.loc.gov/resources/works/1162844", "http://id.loc.gov/rwo/agents/"
    has(catalogue, work, issued=["1996", "c1996"], recordCreated="1996-06-06", publisher="Sandlapper Pub")
    has(catalogue, work + "#n96056513", name="Wroth, Dean", role=RELATOR + "ill", linkedTo=agents + "n96056513")
    has(catalogue, agents + "no93018963", birth="1931", death="1994")


def test_mads_and_viaf():
    catalogue = read("other-authorities-rdf", (0, 0, 0, 4))
    has(catalogue, "http://id.loc.gov/rwo/agents/n78095637", name="Darwin, Charles, 1809-1882", diedBy="1882")
    has(catalogue, "http://id.loc.gov/rwo/agents/n80115701", name="Papps, Ivy, 1947-")
    has(catalogue, "http://viaf.org/viaf/98777888", bornBy="1948", death=None)


def test_worldcat():
    # Three of the 19 files have a bare &, and load. Some are lists of works.
    catalogue = read("worldcat-schemaorg", (34, 100, 88, 87), {"triple with an invalid IRI": 30}, others=17)
    work = "http://www.worldcat.org/oclc/204144725"
    has(catalogue, work, issued="2001", language="en")
    has(catalogue, work + "#doescher-r-l", name="Doescher, R. L.", linkedTo=None)
    has(catalogue, "http://viaf.org/viaf/108776768", name="Gergen, Kenneth J.")
    assert not count(catalogue, '?a a sq:Authority FILTER(CONTAINS(STR(?a), "#Person/"))')


def test_doremus():
    # Its contributions come to 394 pairs of event and agent. Of these, 46 are publications and 52 are by bodies.
    catalogue = read("doremus-frbroo", (332, 296, 296, 142))
    work = "http://data.doremus.org/expression/1a8f28f7-6a81-3097-94c1-4dd549daaa7d"
    has(catalogue, work, title="Coriolano", issued="1749")
    assert RELATOR + "lbt" in values(catalogue, work, "^sq:document/sq:role")
    has(
        catalogue,
        "http://data.doremus.org/artist/16c2e858-d298-3584-9c5f-49e02cebdc44",
        name="Purcell, Henry (1659-1695)",
        birth="1659",
    )


def test_dblp():
    # The excerpts give signatures for only some of the 11 publications.
    catalogue = read("dblp-rdf", (11, 5, 5, 5))
    paper = "https://dblp.org/rec/reference/vision/Alexander14"
    has(catalogue, paper, title="Image Registration", issued="2014", venue="Computer Vision, A Reference Guide")
    has(catalogue, paper + "#37-6152", name="Daniel C. Alexander", linkedTo="https://dblp.org/pid/37/6152")


@pytest.mark.parametrize(
    "folder", ["koha-marc21", "bnf-unimarc", "bibframe-loc", "worldcat-schemaorg", "doremus-frbroo"]
)
def test_small_catalogues_raise_no_sure_alarm(folder):
    (catalogue := Catalogue()).load(shared(f"catalogues/{folder}"))
    assert [link.reason for link in catalogue.audit().links if link.status == "erroneous"] == []
