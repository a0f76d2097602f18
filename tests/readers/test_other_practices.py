"""Dates, ids, headers and bodies as other countries and systems write them. All records are invented."""

import pytest
from marc_support import BOOK, PERSON, opened, record
from support import rows, values

from sudocqual import Catalogue, InputError
from sudocqual.readers.options import Options
from sudocqual.readers.records import Ids
from sudocqual.readers.tables.name_lists import names_in
from sudocqual.text.dates import parse_life
from sudocqual.text.years import Years

LOCAL, WD = "urn:sudocqual:local:authority:", "http://www.wikidata.org/entity/"
ORCID, LCCN = "https://orcid.org/0000-0002-1825-0097", "http://id.loc.gov/rwo/agents/n87999001"
PREFIXES = """@prefix wd: <http://www.wikidata.org/entity/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
@prefix p: <http://www.wikidata.org/prop/> . @prefix ps: <http://www.wikidata.org/prop/statement/> .
@prefix psv: <http://www.wikidata.org/prop/statement/value/> . @prefix wikibase: <http://wikiba.se/ontology#> .
@prefix pq: <http://www.wikidata.org/prop/qualifier/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sq: <https://w3id.org/sudocqual#> . @prefix dcterms: <http://purl.org/dc/terms/> .
@prefix dblp: <https://dblp.org/rdf/schema#> . @prefix mads: <http://www.loc.gov/mads/rdf/v1#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""


def from_text(tmp_path, text):
    (tmp_path / "records").write_text(text, encoding="utf-8")
    (catalogue := Catalogue()).load(tmp_path / "records")
    return catalogue


def every(catalogue, path):
    return sorted(row["value"] for row in rows(catalogue, f"SELECT DISTINCT ?value {{ [] {path} ?value }}"))


def dated(event, day, precision=None, qualifiers=""):
    time = f'"{day}T00:00:00Z"'
    detail = f"; psv:{event} [ wikibase:timeValue {time} ; wikibase:timePrecision {precision} ]" if precision else ""
    return f"wdt:{event} {time} ; p:{event} [ ps:{event} {time} {detail} {qualifiers} ]"


def test_a_wikidata_date_with_no_precision_only_puts_a_link_in_doubt(tmp_path):
    person, body = "wdt:P31 wd:Q5 ; ", "wdt:P31 wd:Q3918 ; "
    cases = [
        (person + dated("P569", "1987-01-01"), "", "suspect"),
        (person + dated("P569", "1943-06-05"), "", "suspect"),
        (person + dated("P569", "1903-06-05"), "; sq:birth '1850'", "suspect"),
        (person + dated("P570", "1803-01-01"), "; sq:role <http://id.loc.gov/vocabulary/relators/ths>", "suspect"),
        (person + dated("P569", "1987-01-01", 9), "", "erroneous"),
        (person + dated("P569", "1961-01-01", 9, '; pq:P1319 "1890-01-01T00:00:00Z"'), "", "unverified"),
        (body + dated("P571", "1987-01-01"), "; sq:agentType sq:Body", "suspect"),
        (body + dated("P571", "1987-01-01", 9), "; sq:agentType sq:Body", "erroneous"),
    ]
    lines = [PREFIXES]
    for number, (item, mention, _) in enumerate(cases):
        name = f"Ilse {'bcdfgklm'[number] * 3}orvane".title()
        lines.append(f"wd:Q9{number} rdfs:label '{name}'@en ; {item} .")
        lines.append(f"<urn:d:{number}> a sq:Document ; dcterms:title 'Salt' ; dcterms:issued '1945' .")
        lines.append(f"<urn:m:{number}> a sq:Mention ; sq:document <urn:d:{number}> ; sq:name '{name}' {mention} ;")
        lines.append(f"  sq:linkedTo wd:Q9{number} .")
    links = sorted(from_text(tmp_path, "\n".join(lines)).audit().links, key=lambda link: link.mention)
    assert [link.status for link in links] == [status for _, _, status in cases]


def test_wikidata_gives_bodies_and_meetings_but_no_towns(tmp_path):
    items = """wd:Q91 wdt:P31 wd:Q3918 ; rdfs:label "University of Tarn"@en ; wdt:P1813 "UT"@en ; wdt:P1365 wd:Q90 ;
      wdt:P214 "99999999901" . wd:Q92 wdt:P31 wd:Q2020153 ; rdfs:label "Lichens 1990"@en .
      wd:Q93 wdt:P31 wd:Q515 ; rdfs:label "Tarn"@en ."""
    catalogue = from_text(tmp_path, PREFIXES + items)
    assert every(catalogue, "sq:name") == ["Lichens 1990", "University of Tarn"]
    assert values(catalogue, WD + "Q92", "sq:agentType") == ["https://w3id.org/sudocqual#Meeting"]
    expected = ["UT", "University of Tarn", "http://viaf.org/viaf/99999999901", WD + "Q90"]
    assert values(catalogue, WD + "Q91", "sq:variantName|sq:otherId|sq:predecessor") == expected


def test_a_group_in_dblp_is_a_body(tmp_path):
    text = """<https://dblp.org/pid/9/9> a dblp:Group ; dblp:primaryCreatorName "Tarn Lichen Collaboration" .
      <https://dblp.org/rec/1> a dblp:Publication ; dblp:title "Lichens." ; dblp:authoredBy <https://dblp.org/pid/9/9> ;
      dblp:hasSignature [ dblp:signatureDblpName "Tarn Lichen Collaboration" ;
      dblp:signatureCreator <https://dblp.org/pid/9/9> ] ."""
    (link,) = from_text(tmp_path, PREFIXES + text).audit().links
    assert (link.agent_type, link.status) == ("body", "validated")


BNF = (
    "<urn:r> foaf:focus <http://data.bnf.fr/1> ; skos:prefLabel 'Salters' . <http://data.bnf.fr/1> a foaf:Organization"
)
MODS = "<mods><titleInfo><title>Salt</title></titleInfo><name><namePart>Ruiz, Ana</namePart>{}</name>{}</mods>"
HOST = '<relatedItem type="host"><originInfo><dateIssued>1887</dateIssued></originInfo>{}</relatedItem>'
ORIGIN = MODS.format("", "<originInfo>{}</originInfo>")
DC = '<{0} xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Salt</dc:title><dc:creator>{1}</dc:creator></{0}>'
MARCMAKER = "=LDR  00000nam  2200000 a 4500\n=001  1\n=100  1\\$aRuiz, Ana\n=245  10$aSalt\n= Sel"
READ = {
    "BnF year": (f"{PREFIXES}{BNF} ; <http://data.bnf.fr/ontology/bnf-onto/firstYear> 1965 .",
                 "sq:established", "1965"),
    "BnF date": (f"{PREFIXES}{BNF} ; <http://rdvocab.info/ElementsGr2/dateOfTermination>"
                 " <http://data.bnf.fr/date/1992/> .", "sq:terminated", "1992"),
    "LC former heading": (f"{PREFIXES}<urn:b> a mads:CorporateName ; mads:authoritativeLabel 'Salters' ;"
                          " mads:hasEarlierEstablishedForm [ mads:variantLabel 'Panners' ] .",
                          "sq:variantName", "Panners"),
    "MODS frequency": (ORIGIN.format("<dateIssued>[1890?]</dateIssued><frequency>Annual</frequency>"),
                       "dcterms:issued", "1890-"),
    "MODS printing": (ORIGIN.format('<dateIssued>1951</dateIssued><dateOther type="manufacture">2004</dateOther>'),
                      "dcterms:issued", "1951|2004"),
    "MODS journal": (MODS.format("", HOST.format('<identifier type="issn">0000-0019</identifier>')),
                     "dcterms:issued", "1887-"),
    "MODS year": (MODS.format("", HOST.format('<part><text type="year">1995</text></part>')), "dcterms:issued", "1995"),
    "MODS typeURI": (MODS.format(f'<nameIdentifier typeURI="http://id.loc.gov/vocabulary/identifiers/orcid">{ORCID[18:]}'
                                 "</nameIdentifier>", ""), "sq:linkedTo", ORCID),
    "CONTENTdm": (DC.format("dc", "Ruiz, Ana; Soto, Luis;"), "sq:name", "Ruiz, Ana|Soto, Luis"),
    "RIOXX": (DC.format("rioxx", "Ruiz, Ana"), "sq:name", "Ruiz, Ana"),
    "DSpace item": ('<dublin_core><dcvalue element="title" qualifier="none">Salt</dcvalue>'
                    '<dcvalue element="contributor" qualifier="author">Ruiz, Ana</dcvalue></dublin_core>',
                    "sq:name|dcterms:title", "Ruiz, Ana|Salt"),
    "DSpace key": (f'title,author\nSalt,"Ruiz, Ana::{ORCID[18:]}::600"', "sq:linkedTo", ORCID),
    "parallel title": (MARCMAKER, "dcterms:title", "Salt = Sel"),
    "placeholders": ('title,author\nSalt,"Ruiz, Ana; - ; and Soto, Luis"', "sq:name", "Ruiz, Ana|Soto, Luis"),
    "Spanish": ("id,nombre,apellidos,fecha de nacimiento\n1,Ana,Ruiz,1930", "sq:name|sq:birth", "1930|Ruiz, Ana"),
    "museum": ("id,sort_name,year_born\n1,Ana Ruiz,1930", "sq:name|sq:birth", "1930|Ana Ruiz"),
}  # fmt: skip


@pytest.mark.parametrize("case", READ)
def test_what_is_read(tmp_path, case):
    text, path, expected = READ[case]
    assert every(from_text(tmp_path, text), path) == expected.split("|")


def test_a_harvest_in_another_format_is_refused_by_its_name(tmp_path):
    text = """<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record><metadata>
      <resource xmlns="http://datacite.org/schema/kernel-4"/></metadata></record></ListRecords></OAI-PMH>"""
    with pytest.raises(InputError, match=r"not read \(http://datacite"):
        from_text(tmp_path, text)


@pytest.mark.parametrize("cell", ["Ana Ruiz y Luis Soto", "Ana Ruiz, Luis Soto, Tarn Research Group"])
def test_a_cell_that_may_be_one_name_is_doubtful(cell):
    assert names_in(cell) == ([cell], True)


@pytest.mark.parametrize(
    ("written", "iri"),
    [
        *((form, ORCID) for form in (f"{ORCID}?lang=en", f"https://orcid.org/{ORCID}", f"ORCID {ORCID[18:]}")),
        *((form, LCCN) for form in ("info:lccn/n87999001", "(DLC)n##87999001#", "lccn-n87-999001", "(LoC)n87999001")),
        ("https://lccn.loc.gov/n%C2%A087999001", LCCN),
    ],
)
def test_further_forms_of_ids(written, iri):
    assert Ids(Options()).authority(written) == iri


@pytest.mark.parametrize("life", ["i. e. 70-19", "前70-前19", "70-19 ق.م.", "70-19 SM", "70-19 avanti Cristo"])
def test_years_that_fall_beside_any_era_are_before_christ(life):
    assert parse_life(life) == (Years(-70, -70), Years(-19, -19))


@pytest.mark.parametrize(
    ("leader", "imprints", "coded"),
    [
        (BOOK.replace("nam", "nas"), ["260   $c[189-]"], []),
        (BOOK, ["260   $c1890$f(impr. 2004)"], []),
        (BOOK, ["264  1$c1890", "264  2$c2004"], []),
        (BOOK, ["260   $c1975"], ["046   $f1991"]),
    ],
)
def test_a_later_date_or_a_second_birth_keeps_a_link_from_being_flagged(tmp_path, leader, imprints, coded):
    person = record(PERSON, "001 a1", *coded, "100 1 $aValdrenne, Odile$d1950-")
    book = record(leader, "001 1", "245 10$aSel", *imprints, "700 1 $aValdrenne, Odile$0a1")
    (link,) = opened(tmp_path, person, book)[0].audit().links
    assert link.status == "unverified"


def test_a_redirect_by_kohas_number(tmp_path):
    old = record(PERSON, "001 1", "100 1 $aRuiz, A.", "682   $iUmlenkung$92")
    catalogue, _ = opened(tmp_path, old, record(PERSON, "001 2", "100 1 $aRuiz, Ana"))
    assert values(catalogue, LOCAL + "2", "sq:replaces") == [LOCAL + "1"]


@pytest.mark.parametrize(
    ("year", "field", "is_flagged"),
    [(1950, "$aTarn College$0b2", True), (2010, "$aTarn School$0b1", True), (2010, "$aTarn School$4hnr$0b1", False)],
)
def test_a_period_of_activity_dates_a_change_of_name(tmp_path, year, field, is_flagged):
    earlier = record(PERSON, "001 b1", "046   $s1920$t1971", "110 2 $aTarn School", "510 2 $wb$aTarn College$0b2")
    later = record(PERSON, "001 b2", "046   $s1971", "110 2 $aTarn College", "510 2 $wa$aTarn School$0b1")
    book = record(BOOK, "001 1", "245 10$aReport", f"260   $c{year}", f"710 2 {field}")
    (link,) = opened(tmp_path, earlier, later, book)[0].audit().links
    assert link.status.is_flagged == is_flagged


@pytest.mark.parametrize(
    ("note", "is_flagged"),
    [
        ("500   $aReprint. Originally published: Tarn, 1921.", False),
        ("250   $aUnveränd. Nachdr.", False),
        ("500   $aRéimpression de l'édition de Tarn.", False),
        ("500   $aIncludes an index.", True),
    ],
)
def test_a_reprint_that_only_a_note_tells_keeps_the_earlier_name(tmp_path, note, is_flagged):
    earlier = record(PERSON, "001 b1", "046   $q1920$r1971", "110 2 $aTarn School", "510 2 $wb$aTarn College$0b2")
    later = record(PERSON, "001 b2", "046   $q1971", "110 2 $aTarn College", "510 2 $wa$aTarn School$0b1")
    book = record(BOOK, "001 1", "245 10$aReport", "260   $c2010", note, "710 2 $aTarn School$0b1")
    (link,) = opened(tmp_path, earlier, later, book)[0].audit().links
    assert link.status.is_flagged == is_flagged
