"""MARC 21 and UNIMARC fields in the model, on invented records."""

import pytest
from marc_support import BOOK, PERSON, UNIMARC_BOOK, UNIMARC_PERSON, facts, opened, record
from support import values

from sudocqual import InputError

DOC, LOCAL = "urn:sudocqual:local:record:1", "urn:sudocqual:local:authority:"
MENTION = f"{DOC}#valdrenne-odile"
RELATOR = "http://id.loc.gov/vocabulary/relators/"
TITLE = "245 10$aLichens des falaises calcaires"


def fixed(dates="s1968    ", contents="    ", form="0"):
    return f"008 990415{dates}fr       {contents} 000 {form} fre d"


@pytest.mark.parametrize(
    ("lines", "path", "expected"),
    [
        (["245 10$aLichens :$bun guide.$nTome 2 /$cO. V."], "dcterms:title", ["Lichens : un guide. Tome 2"]),
        (["245 10$6880-02$aSol", "880 10$6245-02/(N$aСоль"], "dcterms:title", ["Sol", "Соль"]),
        (["240 10$aMasses"], "dcterms:title", ["Masses"]),
        ([TITLE, "260   $aParis :$bTilleul,$cc1968."], "dcterms:issued|dcterms:publisher", ["Tilleul", "c1968"]),
        ([TITLE, "264  4$c©1967", "264  1$c[1968]"], "dcterms:issued", ["[1968]"]),
        ([TITLE, fixed()], "dcterms:issued|dcterms:language|sq:recordCreated", ["1968", "1999-04-15", "fre"]),
        ([TITLE, fixed("m19689999"), "260   $c1968"], "dcterms:issued", ["1968", "1968-"]),
        ([TITLE, fixed("s2011    "), "260   $c2554"], "dcterms:issued", ["2011"]),
        ([TITLE, "008 14013120140131|gw |||||||||||||||||||||d"], "dcterms:issued", []),
        ([TITLE, fixed("r20051850")], "dcterms:issued|sq:originalDate", ["1850", "2005"]),
        ([TITLE, "534   $pOriginal:$cLyon : Gris, 1850."], "sq:originalDate", ["1850"]),
        ([TITLE, "776 08$iReproduction of (manifestation):$dLyon : Gris, 1850"], "sq:originalDate", ["1850"]),
        ([TITLE, "776 08$iReproduced as:$dLyon : Gris, 2020"], "sq:originalDate", []),
        ([TITLE, "260   $c1850", "533   $aMicrofilm.$d1990."], "dcterms:issued", ["1990"]),
        ([TITLE, "260   $c1850", "533   $aMicrofilm.$d1990."], "sq:originalDate", ["1850"]),
        ([TITLE, "041 1 $afreeng$hger"], "dcterms:language|sq:originalLanguage", ["eng", "fre", "ger"]),
        ([TITLE, "502   $aThesis (doctoral)"], "sq:genre", ["https://w3id.org/sudocqual#Thesis"]),
        ([TITLE, fixed(contents="bm  ")], "sq:genre", ["https://w3id.org/sudocqual#Thesis"]),
        ([TITLE, "502   $aOriginally a thesis"], "sq:genre", ["https://w3id.org/sudocqual#Academic"]),
        ([TITLE, fixed(form="1")], "sq:genre", ["https://w3id.org/sudocqual#Literary"]),
        (
            [TITLE, "650  0$aLichens$zFrance.", "082 00$a579.7"],
            "dcterms:subject|sq:dewey",
            ["579.7", "Lichens -- France"],
        ),
        (
            [TITLE, "710 2 $aInstitut du sel.", "700 3 $aQuorrin family"],
            "sq:corporateBody",
            ["Institut du sel", "Quorrin family"],
        ),
    ],
)
def test_a_marc_21_document(tmp_path, lines, path, expected):
    catalogue, report = opened(tmp_path, record(BOOK, "001 1", "100 1 $aValdrenne, Odile.", *lines))
    assert values(catalogue, DOC, path) == expected
    assert (report.counts.mentions, report.warnings) == (1 + any(line[:3] == "710" for line in lines), ())


@pytest.mark.parametrize(
    ("subfields", "link"),
    [
        ("$0(DE-588)11854023x", "https://d-nb.info/gnd/11854023X"),
        ("$0(DE-101)5$0http://d-nb.info/gnd/118540238", "https://d-nb.info/gnd/118540238"),
        ("$0(IdRef)02990529X", "http://www.idref.fr/02990529X/id"),
        ("$1https://www.idref.fr/02990529X", "http://www.idref.fr/02990529X/id"),
        ("$0(DLC)n  79-21164", "http://id.loc.gov/rwo/agents/n79021164"),
        ("$0https://id.loc.gov/authorities/names/n79021164.", "http://id.loc.gov/rwo/agents/n79021164"),
        ("$0(isni)0000 0001 2125 370X", "https://isni.org/isni/000000012125370X"),
        ("$0(RERO)A01", "urn:sudocqual:org:RERO:A01"),
        ("$0(OURS)12", f"{LOCAL}12"),
        ("$912", f"{LOCAL}12"),
        ("$7jk0101", f"{LOCAL}jk0101"),
        ("$0None$3Volume 2$7(dpeaa)note1$9v:Remark 2", None),
    ],
)
def test_the_link_of_a_marc_21_field(tmp_path, subfields, link):
    catalogue, _ = opened(tmp_path, record(BOOK, "001 1", "003 OURS", TITLE, f"100 1 $aValdrenne, Odile{subfields}"))
    assert values(catalogue, MENTION, "sq:linkedTo") == ([link] if link else [])


def test_a_mention_keeps_its_place_its_dates_its_other_script_and_its_roles(tmp_path):
    lines = [
        "700 1 $aQuorrin, Maël.",
        "700 1 $6880-01$aValdrenne, O.$q(Odile),$cbotaniste,$d1931-2004,$eed. and tr.$uInstitut du sel",
        "880 1 $6700-01/(N$aВальдрен, Одиль",
    ]
    catalogue, _ = opened(tmp_path, record(BOOK, "001 1", TITLE, *lines))
    mention = f"{DOC}#valdrenne-o-odile-botaniste"
    assert facts(catalogue, mention, "sq:record", "sq:field", "sq:occurrence") == [["1"], ["700"], ["2"]]
    assert facts(catalogue, mention, "sq:name", "sq:variantName", "sq:birth|sq:death", "sq:role") == [
        ["Valdrenne, O. (Odile ; botaniste)"],
        ["Вальдрен, Одиль"],
        ["1931", "2004"],
        [f"{RELATOR}edt", f"{RELATOR}trl"],
    ]


def test_a_mention_keeps_its_iri_when_fields_move_or_its_link_is_corrected(tmp_path):
    first = opened(tmp_path, record(BOOK, "001 1", TITLE, "700 1 $aValdrenne, Odile$95"))[0]
    then = opened(tmp_path, record(BOOK, "001 1", TITLE, "700 1 $aAb, C.", "700 1 $aValdrenne, Odile,$d1931-$96"))[0]
    assert [values(catalogue, MENTION, "sq:linkedTo") for catalogue in (first, then)] == [[f"{LOCAL}5"], [f"{LOCAL}6"]]


def test_bases_give_local_ids_their_published_iris(tmp_path):
    records = (
        record(BOOK, "001 1", TITLE, "100 1 $aValdrenne, Odile$91"),
        record(PERSON, "001 1", "100 1 $aValdrenne, Odile"),
    )
    (link,) = opened(tmp_path, *records, base="https://example.org/people")[0].audit().links
    assert (link.document, link.linked_to) == ("https://example.org/people/record/1", "https://example.org/people/1")
    (link,) = opened(tmp_path, *records, base="http://www.idref.fr/", document_base="urn:x:")[0].audit().links
    assert link.document == "urn:x:1"
    with pytest.raises(InputError, match="cannot start an IRI"):
        opened(tmp_path, *records, base="my library")


def test_a_marc_21_authority(tmp_path):
    lines = [
        *("001 7", "008 900330n| azannaabn          |a aaa      ", "024 7 $a27222668$2viaf", "035   $z(OURS)6"),
        *("046   $f19310502", "100 1 $aValdrenne, O.,$d-2004", "375   $aFemales", "378   $qOdile Marie"),
        *("400 1 $aQuorrin, Odile", "400 1 $aQuorrin, O.$tLichens", "670   $aHer Lichens, 1968:$bt.p.", "003 OURS"),
    ]
    catalogue, _ = opened(tmp_path, record(PERSON, *lines))
    assert facts(catalogue, f"{LOCAL}7", "sq:bornFrom|sq:diedBy|sq:sexCode|sq:recordCreated", "sq:variantName") == [
        ["1931", "1990-03-30", "2004", "female"],
        ["Quorrin, Odile", "Valdrenne, Odile Marie"],
    ]
    assert facts(catalogue, f"{LOCAL}7", "sq:source", "sq:replaces") == [["Lichens, 1968"], [f"{LOCAL}6"]]
    assert "http://viaf.org/viaf/27222668" in values(catalogue, f"{LOCAL}7", "sq:otherId")


@pytest.mark.parametrize(
    ("note", "source"),
    [
        ("Work cat.: (OSt)7: Valdrenne, Odile., Lichens :, c2003.", "Lichens, c2003."),
        (
            "Work cat.: (OSt)7: Quorrin, M. L., 1906-1989. 52, Sel, et autres récits /, 1999.",
            "Sel, et autres récits, 1999.",
        ),
        ("Work cat.: (OSt)7: , Lichens, 2002.", "Lichens, 2002."),
        ("Valdrenne, O. Lichens, 1968:", "Lichens, 1968"),
        ("Lichens / O. Valdrenne, 1968", "Lichens / O. Valdrenne, 1968"),
    ],
)
def test_a_source_note_starts_at_its_title(tmp_path, note, source):
    catalogue, _ = opened(tmp_path, record(PERSON, "001 7", "100 1 $aValdrenne, Odile", f"670   $a{note}"))
    assert values(catalogue, f"{LOCAL}7", "sq:source") == [source]


CODED = "100   $a19990415d1968    k  y0frey50      ba"


@pytest.mark.parametrize(
    ("lines", "path", "expected"),
    [
        (["200 1 $aLes @lichens$bTexte$eun guide$hTome 2$fO. V."], "dcterms:title", ["Les lichens : un guide. Tome 2"]),
        (["200 1 $a\x98Les \x9clichens"], "dcterms:title", ["Les lichens"]),
        ([], "dcterms:issued|sq:recordCreated", ["1968", "1999-04-15"]),
        (
            ["214  0$cTilleul$dDL 1968", "214  3$cImprimerie"],
            "dcterms:issued|dcterms:publisher",
            ["DL 1968", "Tilleul"],
        ),
        (["455  |$tLichens$d1850"], "sq:originalDate", ["1850"]),
        (["324   $aFac-sim. de l'éd. de Lyon : Gris, 1850"], "sq:originalDate", ["1850"]),
        (["328  0$bThèse de doctorat$d1968"], "sq:genre", ["https://w3id.org/sudocqual#Thesis"]),
        (["328  0$zTexte remanié de$bThèse"], "sq:genre", ["https://w3id.org/sudocqual#Academic"]),
        (["101 1 $afre$cger", "676   $a579"], "dcterms:language|sq:originalLanguage|sq:dewey", ["579", "fre", "ger"]),
        (
            ["711 02$aInstitut du sel$cParis", "225 2 $aFlores"],
            "sq:corporateBody|sq:venue",
            ["Flores", "Institut du sel"],
        ),
        (["701  1$6a01$7ca$aСоль$bИ.", "701  1$6a01$7ba$aSol$bI."], "^sq:document/sq:variantName", ["Sol, I."]),
        (["702  1$aSol$bI.$4727$4730"], "^sq:document/sq:role", [f"{RELATOR}{c}" for c in ("aut", "ths", "trl")]),
    ],
)
def test_a_unimarc_document(tmp_path, lines, path, expected):
    catalogue, report = opened(tmp_path, record(UNIMARC_BOOK, "001 1", CODED, "700  1$aValdrenne$bOdile", *lines))
    assert values(catalogue, DOC, path) == expected
    assert list(report.formats) == ["UNIMARC in MARCXML"]


@pytest.mark.parametrize(
    ("home", "subfields", "link"),
    [
        ("003 http://www.sudoc.fr/100000001", "$302990529X$912", "http://www.idref.fr/02990529X/id"),
        (
            "003 http://catalogue.bnf.fr/ark:/12148/cb43288550r",
            "$311898689",
            "https://data.bnf.fr/ark:/12148/cb11898689q#about",
        ),
        ("", "$3123456789", f"{LOCAL}123456789"),
        ("", "$7ba0yba0y$912", f"{LOCAL}12"),
    ],
)
def test_a_bare_unimarc_id_is_of_the_records_own_file(tmp_path, home, subfields, link):
    book = record(UNIMARC_BOOK, "001 1", home, CODED, f"700  1$aValdrenne$bOdile{subfields}")
    assert opened(tmp_path, book)[0].audit().links[0].linked_to == link


@pytest.mark.parametrize(
    ("coded", "years"),
    [
        (" 19310502 ", ["1931", "1931"]),
        (" 19        ", ["1900", "1999"]),
        ("-0384      ", ["-384", "-384"]),
        (" 0770    ?", ["760", "780"]),
    ],
)
def test_the_coded_birth_of_a_unimarc_authority(tmp_path, coded, years):
    catalogue, _ = opened(tmp_path, record(UNIMARC_PERSON, "001 7", f"103   $a{coded}", "200  1$aValdrenne$bOdile"))
    assert values(catalogue, f"{LOCAL}7", "sq:bornFrom") + values(catalogue, f"{LOCAL}7", "sq:bornBy") == years


def test_the_flavour_can_be_given(tmp_path):
    book = record(BOOK, "001 1", "700  1$aValdrenne$bOdile")
    names = [opened(tmp_path, book, flavour=flavour)[0].audit().links[0].name for flavour in (None, "UNIMARC")]
    assert names == ["Valdrenne Odile", "Valdrenne, Odile"]
    with pytest.raises(InputError, match="Did you mean 'marc21'"):
        opened(tmp_path, book, flavour="marc")


def test_two_records_with_one_local_id_stay_apart(tmp_path):
    books = (record(BOOK, "001 1", f"245 10$a{title}", "100 1 $aAb, C.") for title in ("Sel", "Sel", "Lichens"))
    persons = (record(PERSON, "001 1", f"100 1 $a{name}") for name in ("Ab, C.", "Valdrenne, Odile"))
    catalogue, report = opened(tmp_path, *books, *persons)
    assert sorted(link.title for link in catalogue.audit().links) == ["Lichens", "Sel"]
    assert values(catalogue, f"{LOCAL}1", "sq:name") == ["Ab, C."]
    assert report.skipped == {"record with another's id": 1, "repeat of a record": 1}
    later = tmp_path / "later.xml"
    opened(tmp_path, record(BOOK, "001 1", "245 10$aMousses", "100 1 $aAb, C."), name=later.name)
    assert "--base" in catalogue.load(later).warnings[0]
    assert values(catalogue, DOC, "dcterms:title") == ["Sel"]


def test_text_that_was_encoded_twice_is_mended(tmp_path):
    catalogue, report = opened(tmp_path, record(BOOK, "001 1", TITLE, "100 1 $aQuorrin, MaÃ«l", "700 1 $aÃ, Sêlo"))
    assert values(catalogue, DOC, "^sq:document/sq:name") == ["Quorrin, Maël", "Ã, Sêlo"]
    assert "encoded twice" in report.warnings[0]


def person(*lines, name="Valdrenne, Odile"):
    return record(PERSON, *lines, f"100 1 $a{name}")


def linked(catalogue):
    return values(catalogue, MENTION, "sq:linkedTo")


@pytest.mark.parametrize("other", ["Quorrin, Maël", "Valdrenne, Odile"])
def test_two_organisations_with_one_id(tmp_path, other):
    book = record(BOOK, "001 1", "003 BBB", TITLE, "100 1 $aValdrenne, Odile$0(BBB)1")
    catalogue, report = opened(tmp_path, person("001 1", "003 AAA", name=other), person("001 1", "003 BBB"), book)
    assert (linked(catalogue), report.counts.authorities) == (["urn:sudocqual:org:BBB:1"], 2)
    assert "another record has the id" in report.warnings[0]


def test_of_several_links_the_first_that_is_loaded_counts(tmp_path):
    book = record(BOOK, "001 1", TITLE, "100 1 $aValdrenne, Odile$099$02$01")
    assert linked(opened(tmp_path, book, person("001 1"), person("001 2"))[0]) == [f"{LOCAL}2"]


def test_a_local_id_is_not_taken_for_a_national_one_by_its_shape(tmp_path):
    book = record(UNIMARC_BOOK, "001 1", "200 1 $aLichens", "700  1$302990529X$aValdrenne$bOdile")
    idref = record(UNIMARC_PERSON, "001 02990529X", "003 http://www.idref.fr/02990529X", "200  1$aValdrenne$bO.")
    assert linked(opened(tmp_path, book, idref)[0]) == ["http://www.idref.fr/02990529X/id"]
    catalogue, _ = opened(tmp_path, book, idref, person("001 n1"), base="urn:x:", document_base=DOC[:-1])
    assert linked(catalogue) == ["urn:x:02990529X"]
    assert values(catalogue, "urn:x:n1", "sq:name") == ["Valdrenne, Odile"]


def test_a_bare_cancelled_number_replaces_no_record(tmp_path):
    assert opened(tmp_path, person("001 1"), person("001 2", "035   $z1", name="Ab, C."))[1].counts.authorities == 2


@pytest.mark.parametrize(
    ("authority", "status"),
    [
        (person("001 5", "008 900330n| azannaabn          |a aba      "), "unverified"),
        (record(UNIMARC_PERSON, "001 5", "120   $aub", "200  1$aValdrenne$bOdile"), "unverified"),
        (record(PERSON, "001 5", "151   $aValdrenne"), "suspect"),
    ],
)
def test_a_link_to_what_is_not_one_person_is_told_in_the_report_too(tmp_path, authority, status):
    catalogue, report = opened(tmp_path, authority, record(BOOK, "001 1", TITLE, "100 1 $aValdrenne, Odile$05"))
    (link,) = catalogue.audit(out=tmp_path / "out").links
    assert (report.counts.authorities, link.status) == (0, status)
    assert (link.reason in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")) == (status == "suspect")


def test_followers_are_not_their_master_and_an_owner_may_be_born_late(tmp_path):
    lines = "100 1 $aQuorrin, Maël,$jFollower of", "700 1 $aValdrenne, Odile$05$5XX", "720   $aAb, Cy", "260   $c1850"
    catalogue, _ = opened(tmp_path, record(BOOK, "001 1", TITLE, *lines), person("001 5", "046   $f1966"))
    assert [(k.name, k.status) for k in catalogue.audit().links] == [
        ("Ab, Cy", "no-authority"),
        ("Valdrenne, Odile", "unverified"),
    ]


def test_parallel_unimarc_fields_pool_their_link_and_role(tmp_path):
    lines = "200 1 $aLichens", "700  1$6a01$aValdrenne$bOdile", "700  1$6a01$35$aВальдрен$bОдиль$4730"
    catalogue, _ = opened(tmp_path, record(UNIMARC_BOOK, "001 1", *lines))
    assert facts(catalogue, MENTION, "sq:linkedTo", "sq:role") == [[f"{LOCAL}5"], [f"{RELATOR}trl"]]
