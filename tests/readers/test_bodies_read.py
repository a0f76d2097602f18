"""Corporate bodies and meetings in the model, from each format. The records are invented."""

import pytest
from marc_support import BOOK, PERSON, UNIMARC_BOOK, UNIMARC_PERSON, opened, record
from support import described, rows, values

from sudocqual import Catalogue

DOC, LOCAL = "urn:sudocqual:local:record:1", "urn:sudocqual:local:authority:"
SQ, RELATOR = "https://w3id.org/sudocqual#", "http://id.loc.gov/vocabulary/relators/"
TITLE = "245 10$aLichens"


def body_mentions(catalogue):
    return sorted(row["m"] for row in rows(catalogue, "SELECT ?m { ?m a sq:Mention ; sq:agentType [] }"))


@pytest.mark.parametrize(
    ("leader", "line", "name", "agent_type"),
    [
        (BOOK, "110 2 $aUniv. of Tarn.$bDept. of Geology,$eauthor.", "Univ. of Tarn. Dept. of Geology", "Body"),
        (BOOK, "710 2 $aStadtmuseum$gFellby$bArchiv$4isb", "Stadtmuseum (Fellby). Archiv", "Body"),
        (BOOK, "710 1 $aTarn.$kTreaties, etc.$d1990.", "Tarn", "Body"),
        (BOOK, "111 2 $aExpo$n(3rd :$d1990 :$cA (Fr.)).$eJury.", "Expo (3rd : 1990 : A (Fr.)). Jury", "Meeting"),
        (BOOK, "711 2 $aFlechtentag$n3.$d1990$cTarn", "Flechtentag (3. : 1990 : Tarn)", "Meeting"),
        (BOOK, "720 2 $aSalters", "Salters", "Body"),
        (UNIMARC_BOOK, "710 02$aLe @Musée du sel$cFellby$bArchives", "Le Musée du sel (Fellby). Archives", "Body"),
        (UNIMARC_BOOK, "712 12$aJournées du sel$d03$eTarn$f1990", "Journées du sel (03 : 1990 : Tarn)", "Meeting"),
    ],
)  # fmt: skip
def test_a_heading_is_one_string(tmp_path, leader, line, name, agent_type):
    catalogue, _ = opened(tmp_path, record(leader, "001 1", TITLE if leader == BOOK else "200 1 $aLichens", line))
    (mention,) = body_mentions(catalogue)
    assert values(catalogue, mention, "sq:name|sq:agentType") == [name, SQ + agent_type]


def test_bodies_never_move_a_persons_mention_and_meetings_are_told_apart(tmp_path):
    series = "International Conference on the Lichens of the Limestone Cliffs of the North"
    lines = [
        "110 2 $aThackwold, Ansel$0b1",
        "700 1 $aThackwold, Ansel",
        f"711 2 $a{series}$n3rd",
        f"711 2 $a{series}$n4th",
    ]
    catalogue, _ = opened(tmp_path, record(BOOK, "001 1", TITLE, *lines))
    assert values(catalogue, f"{DOC}#thackwold-ansel", "sq:field|sq:agentType") == ["700"]
    firm = values(catalogue, f"{DOC}#body/thackwold-ansel", "sq:field|sq:role|sq:linkedTo")
    assert firm == ["110", RELATOR + "aut", LOCAL + "b1"]
    assert len(body_mentions(catalogue)) == 3
    assert not any("~" in mention for mention in body_mentions(catalogue))


def test_subjects_and_series_count_only_when_linked(tmp_path):
    lines = ["610 20$aSalters$0b1", "610 20$aMiners", "810 2 $aSalters.$tPapers$0w1", "811 2 $aSalt Days"]
    catalogue, _ = opened(tmp_path, record(BOOK, "001 1", TITLE, *lines))
    assert body_mentions(catalogue) == [f"{DOC}#series/body/salters", f"{DOC}#subject/body/salters"]


@pytest.mark.parametrize(
    ("leader", "lines"),
    [
        (PERSON, ["043   $cFR", "046   $q1965$r1992", "110 2 $aSalters", "410 2 $aSLT", "510 2 $wa$aPanners$0b0",
                  "510 2 $wr$iProduct of merger:$aMiners", "510 2 $4adue$aGuilds$0b9", "510 2 $aFriends$0b8",
                  "678 1 $aA guild."]),
        (UNIMARC_PERSON, ["102   $aFR", "103   $a 19650401$b 1992", "210 02$aSalters",
                          "300   $aA guild.",
                          "410 02$aSLT", "510 02$5a|xxx$3b0$aPanners", "510 02$5b$aMiners",
                          "152   $aAFNOR", "510 02$5xxq$3b9$aGuilds",
                          "510 02$5z$3b8$aFriends"]),
    ],
)  # fmt: skip
def test_a_bodys_record(tmp_path, leader, lines):
    catalogue, _ = opened(tmp_path, record(leader, "001 b1", *lines))
    expected = {
        **{"agentType": SQ + "Body", "name": "Salters", "variantName": "SLT", "description": "A guild."},
        **{"established": "1965", "terminated": "1992", "country": "FR"},
        **{"predecessor": LOCAL + "b0", "successorName": "Miners", "partOf": LOCAL + "b9"},
    }
    assert expected.items() <= described(catalogue, LOCAL + "b1").items()


def test_an_authority_gives_its_notes_and_its_ids_in_other_files(tmp_path):
    lines = ["100 1 $aValdrenne, Odile", "374   $aBotanists", "700 17$aValdrenne, O.$0(DE-588)118540238$2gnd"]
    lines += ["700 10$aValdrenne$0n 79003362", "700 14$aValdrenne$0a7", "700 17$aValdrenne$0(viaf)12$4RM"]
    catalogue, _ = opened(tmp_path, record(PERSON, "001 a1", *lines))
    assert values(catalogue, LOCAL + "a1", "sq:otherId|dcterms:description") == [
        "Botanists",
        "http://id.loc.gov/rwo/agents/n79003362",
        "https://d-nb.info/gnd/118540238",
    ]


def from_text(tmp_path, text):
    (tmp_path / "records").write_text(text, encoding="utf-8")
    (catalogue := Catalogue()).load(tmp_path / "records")
    return catalogue


RECORDS = {
    "MADS": """<mads xmlns="http://www.loc.gov/mads/v2"><authority><name type="corporate"><namePart>Salters.</namePart>
      <namePart>Archive</namePart></name></authority><variant><name type="corporate"><namePart>SA</namePart></name>
      </variant><related type="earlier"><name valueURI="https://example.org/0"><namePart>P</namePart></name></related>
      <organizationInfo><startDate>1965</startDate></organizationInfo></mads>""",
    "table": "id,name,agent_type,variant,founded,predecessor\nb1,Salters. Archive,body,SA,1965,https://example.org/0",
    "GND": """@prefix : <https://d-nb.info/standards/elementset/gnd#> . <https://d-nb.info/gnd/1-9>
      :preferredNameForTheCorporateBody "Salters. Archive" ; :abbreviatedNameForTheCorporateBody "SA" ;
      :dateOfEstablishment "1965" ; :precedingCorporateBody <https://example.org/0> .""",
    "IdRef": """@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
      @prefix u: <http://rdaregistry.info/Elements/u/> .
      <http://www.idref.fr/000000019/id> a <http://xmlns.com/foaf/0.1/Organization> ; skos:altLabel "SA" ;
      skos:prefLabel "Salters. Archive" ; u:P60524 "1965" ; u:P60683 <https://example.org/0> .""",
}


@pytest.mark.parametrize("form", RECORDS)
def test_a_bodys_record_in_other_formats(tmp_path, form):
    query = """SELECT ?name ?variant ?start ?earlier { [] a sq:Authority ; sq:agentType sq:Body ; sq:name ?name ;
        sq:variantName ?variant ; sq:established ?start ; sq:predecessor ?earlier }"""
    expected = {"name": "Salters. Archive", "variant": "SA", "start": "1965", "earlier": "https://example.org/0"}
    assert rows(from_text(tmp_path, RECORDS[form]), query) == [expected]


MEETING = "Congress on Lichens (3rd : 1990 : Tarn)"
DOCUMENTS = {
    "MODS": f'<mods><name type="conference" valueURI="https://example.org/1"><namePart>{MEETING}</namePart></name></mods>',
    "table": f"title,corporate_body,linked_to\nLichens,{MEETING},https://example.org/1",
    "Dublin Core": f"""@prefix d: <http://purl.org/dc/terms/> . <urn:d> d:title "L" ;
      d:creator <https://example.org/1> .
      <https://example.org/1> a <http://xmlns.com/foaf/0.1/Group> ; <http://xmlns.com/foaf/0.1/name> "{MEETING}" .""",
    "data.bnf.fr": f"""@prefix f: <http://xmlns.com/foaf/0.1/> . <urn:d> <http://purl.org/dc/terms/creator>
      <http://data.bnf.fr/1> . <http://data.bnf.fr/1> a f:Organization .
      <urn:r> f:focus <http://data.bnf.fr/1> ; <http://www.w3.org/2004/02/skos/core#prefLabel> "{MEETING}" .""",
}


@pytest.mark.parametrize("form", DOCUMENTS)
def test_a_meetings_mention_in_other_formats(tmp_path, form):
    query = "SELECT ?name { [] a sq:Mention ; sq:agentType sq:Meeting ; sq:name ?name ; sq:linkedTo [] }"
    assert rows(from_text(tmp_path, DOCUMENTS[form]), query) == [{"name": MEETING}]
