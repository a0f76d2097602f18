"""Corrections on their way home, with the invented inputs of tests/faults/home."""

import shutil

import pymarc
import pytest
from marc_support import BOOK, PERSON, UNIMARC_BOOK, UNIMARC_PERSON, marcxml, record
from support import ROOT

from sudocqual import Catalogue, InputError
from sudocqual.repair.marc_files import lines_of

HOME = ROOT / "tests" / "faults" / "home"
DOC, LOCAL = "urn:sudocqual:local:record:", "urn:sudocqual:local:authority:"


def audited(path, **options):
    (catalogue := Catalogue()).load(path, **options)
    return catalogue, {link.mention.removeprefix(DOC): link for link in catalogue.audit().links}


def written(tmp_path, *records):
    (path := tmp_path / "records.xml").write_text(marcxml(*records), encoding="utf-8")
    return path


def exported(catalogue, tmp_path, sure=True, **options):
    """Each record's lines by its 001, and the warnings."""
    catalogue.repair(apply=True, sure=sure)
    result = catalogue.export("marc", tmp_path / "out", **options)
    records = [one for file in result.files for one in pymarc.parse_xml_to_array(str(file))]
    return {one["001"].data: lines_of(one) for one in records}, result.warnings


def tagged(lines, tag):
    return [line[7:] if tag >= "010" else line[4:] for line in lines if line.startswith(tag)]


@pytest.mark.parametrize(("forename", "encoding"), [("Абель", "cp1251"), ("Авель", "utf-8")])
def test_one_file_has_one_encoding(tmp_path, forename, encoding):
    """A heading that brings new letters takes the whole file to UTF-8."""
    first, rest = (HOME / "cp1251-mixed-export.mrc").read_bytes().split(b"\x1d", 1)
    assert "Абель".encode("cp1251") in first
    (tmp_path / "in.mrc").write_bytes(
        first.replace("Абель".encode("cp1251"), forename.encode("cp1251")) + b"\x1d" + rest
    )
    catalogue, links = audited(tmp_path / "in.mrc", encoding="cp1251")
    (wrong,) = [link for link in links.values() if link.status == "erroneous"]
    catalogue.review("same", wrong.mention, min(one.authority for one in catalogue.audit().authorities))
    catalogue.repair(apply=True)
    result = catalogue.export("marc", tmp_path, headings=True, everything=True)
    records = (tmp_path / "corrected-unimarc.mrc").read_bytes().decode(encoding).split("\x1d")[:-1]
    assert [name in text for name, text in zip((forename, "Абель"), records, strict=True)] == [True, True]
    assert len(result.warnings) == (encoding == "utf-8")


@pytest.mark.parametrize("scheme", ["http://", ""])
def test_folio_gets_the_authoritys_uuid(tmp_path, scheme):
    text = (HOME / "folio-uuid.xml").read_text(encoding="utf-8").replace("http://id.loc", f"{scheme}id.loc")
    (tmp_path / "folio.xml").write_text(text, encoding="utf-8")
    records, _ = exported(audited(tmp_path / "folio.xml")[0], tmp_path)
    (field,) = tagged(records["in1"], "100")
    assert field.endswith(
        f"$0 {scheme}id.loc.gov/authorities/names/n2099000001 $9 4808f6ae-8379-41e9-a795-915ac4750001"
    )


def test_each_field_gets_the_heading_of_its_own_script(tmp_path):
    records, warnings = exported(audited(HOME / "idref-script-heading.xml")[0], tmp_path, headings=True)
    assert (tagged(records["900000031"], "700"), warnings) == (
        [
            "$3 900000015 $6 01 $7 ba $a Kvorlin $b Abel $f 1931-.... $4 070",
            "$3 900000015 $6 01 $7 ca $a Кворлин $b Абель $f 1931-.... $4 070",
        ],
        (),
    )


def test_headings_update_880_and_keep_the_punctuation(tmp_path):
    records, _ = exported(audited(HOME / "marc21-headings.xml")[0], tmp_path, headings=True)
    assert tagged(records["b1"], "100") == ["$6 880-01 $a Quorlin, Abel, $d 1931-1999, $e author. $9 11"]
    assert tagged(records["b1"], "880") == ["$6 100-01 $a Кворлин, Абель, $d 1931-1999, $e author."]
    assert tagged(records["b1"], "700") == ["$a Quorlin, Abel. $t Wind mills."]


def with_inserted_field(tmp_path, role):
    source = shutil.copy(HOME / "inserted-field-before.xml", tmp_path / "records.xml")
    catalogue, _ = audited(source)
    catalogue.review("same", f"{DOC}b4#orvalet-jean", f"{LOCAL}1")
    catalogue.repair(apply=True)
    after = (HOME / "inserted-field-after.xml").read_text(encoding="utf-8")
    source.write_text(after.replace(">ill<", f">{role}<"), encoding="utf-8")
    return catalogue, catalogue.load(source)


def test_a_decision_follows_its_field_when_a_namesake_is_inserted_before_it(tmp_path):
    catalogue, report = with_inserted_field(tmp_path, "ill")
    assert [link.mention for link in catalogue.audit().links if link.review] == [f"{DOC}b4#orvalet-jean~2"]
    records, warnings = exported(catalogue, tmp_path, sure=False)
    assert tagged(records["b4"], "700") == ["$a Orvalet, Jean $4 ill $9 2", "$a Orvalet, Jean $4 aut $9 1"]
    assert (report.warnings, warnings, catalogue.reviews()[0].state) == ((), (), "in force")


def test_a_decision_whose_field_cannot_be_told_is_not_applied(tmp_path):
    catalogue, report = with_inserted_field(tmp_path, "aut")
    assert "cannot be told from another field" in report.warnings[0]
    assert [review.state for review in catalogue.reviews()] == ["changed"]
    assert not any(link.review or link.linked_to == f"{LOCAL}1" for link in catalogue.audit().links)


@pytest.mark.parametrize("system", ["koha", "other"])
def test_a_fused_records_number_leads_to_its_successor(tmp_path, system):
    catalogue, _ = audited(HOME / "koha-fusion.xml")
    catalogue.review("duplicate", f"{LOCAL}12", f"{LOCAL}11")
    records, _ = exported(catalogue, tmp_path, sure=False, system=system)
    said = tagged(records["11"], "035"), tagged(records["12"], "667"), tagged(records["12"], "682")
    if system == "koha":
        assert said == (["$z (OSt)12"], ["$a Replaced by Quorlin, Abel, record 11."], [])
    else:
        assert said == ([], [], ["$i Replaced by $a Quorlin, Abel $0 (OSt)11"])
    again, _ = audited(HOME / "koha-fusion.xml")
    again.load(tmp_path / "out" / "corrected-authorities-marc21.xml", update=True)
    links = {(link.linked_to, link.stale_link) for link in again.audit().links}
    assert links == {(f"{LOCAL}11", None), (f"{LOCAL}11", f"{LOCAL}12")}


def test_a_fusion_relinks_every_field_and_renews_005(tmp_path):
    catalogue, links = audited(HOME / "koha-fusion.xml")
    assert sorted(link.kind for link in links.values()) == ["contributor"] * 2 + ["series"] + ["subject"] * 2
    catalogue.review("duplicate", f"{LOCAL}12", f"{LOCAL}11")
    records, warnings = exported(catalogue, tmp_path, sure=False)
    assert (sorted(records), warnings) == (["11", "12", "b2", "b3"], ())
    assert [line[:3] for key in ("b2", "b3") for line in records[key] if "$9 11" in line] == [
        "100",
        "600",
        "800",
        "600",
    ]
    assert all(tagged(lines, "005")[0] > "20200101000000.0" for lines in records.values())


def test_a_fusion_reaches_any_tag_and_spares_an_items_number(tmp_path):
    fields = ("696 1 $aQuorlin, A.$912", "900 1 $aQuorlin, Abel$912", "952   $aMAIN$912", "773 0 $tMills$912")
    catalogue, _ = audited(
        written(
            tmp_path,
            *(record(PERSON, f"001 {number}", "100 1 $aQuorlin, Abel") for number in (11, 12)),
            record(PERSON, "001 13", "005 29990101000000.0", "100 1 $aTarn, Edda", "500 1 $aQuorlin, Abel$912"),
            record(BOOK, "001 1", "100 1 $aTarn, Edda$913", "245 10$aMills", *fields),
        )
    )
    catalogue.review("duplicate", f"{LOCAL}12", f"{LOCAL}11")
    records, _ = exported(catalogue, tmp_path, sure=False)
    assert [line[-2:] for line in records["1"][-4:]] == ["11", "11", "12", "12"]
    assert (tagged(records["13"], "500"), tagged(records["13"], "005")) == (
        ["$a Quorlin, Abel $9 11"],
        ["29990101000001.0"],
    )


def test_a_stale_link_becomes_a_repair(tmp_path):
    catalogue, _ = audited(
        written(
            tmp_path,
            record(PERSON, "001 11", "100 1 $aQuorlin, Abel"),
            record(PERSON.replace("nz", "xz"), "001 12", "100 1 $aQuorlin, A.", "682   $011"),
            record(BOOK, "001 1", "100 1 $aQuorlin, Abel$912", "245 10$aMills", "696 1 $aQuorlin, Abel$912"),
        )
    )
    assert [(step.kind, step.held) for step in catalogue.repair().steps] == [("refresh", "add --sure")]
    records, _ = exported(catalogue, tmp_path)
    assert [line[:3] for line in records["1"] if line.endswith("$9 11")] == ["100", "696"]
    assert catalogue.audit().summary["stale_links"] == 0


@pytest.mark.parametrize("base", [None, "https://example.org/persons/"])
def test_a_draft_has_its_id_in_035_and_is_found_again_after_koha_numbers_it(tmp_path, base):
    catalogue, _ = audited(HOME / "koha-new-person.xml")
    (review,) = catalogue.review("new", f"{DOC}b1#quorlin-abel", person_base=base)
    number = review.target.removeprefix(base or "urn:sudocqual:draft:")
    records, (warning,) = exported(catalogue, tmp_path, sure=False)
    assert tagged(records[number], "035") == [f"$a (sudocqual){number}"]
    assert "cannot be given the id that Koha follows" in warning
    draft = (tmp_path / "out" / "new-authorities-marc21.xml").read_text(encoding="utf-8")
    draft = draft.replace(f'"001">{number}', '"001">13').replace('"003">sudocqual', '"003">OSt')
    (tmp_path / "from-koha.xml").write_text(draft, encoding="utf-8")
    assert catalogue.load(tmp_path / "from-koha.xml").warnings == ()
    records, warnings = exported(catalogue, tmp_path, sure=False)
    assert (sorted(records), tagged(records["b1"], "100"), warnings) == (["b1"], ["$a Quorlin, Abel. $9 13"], ())
    (later,) = catalogue.review("new", f"{DOC}b2#quorlin-abel")
    assert later.target.startswith(base or "urn:sudocqual:draft:")


def test_kohas_own_number_tells_two_records_with_one_001_apart():
    _, links = audited(HOME / "koha-same-001.xml")
    assert {mention: link.status for mention, link in links.items()} == {
        "ocm01234567#quorlin-abel": "validated",
        "koha-2#quorlin-abel": "erroneous",
    }


def test_a_new_link_has_the_subfields_of_the_catalogues_other_links(tmp_path):
    records, _ = exported(audited(HOME / "koha-unimarc-add.xml")[0], tmp_path)
    assert tagged(records["2"], "700") == ["$3 900000015 $a Vaurèche $b Célestin $4 070 $9 11"]


@pytest.mark.parametrize(
    ("number", "local", "system", "expected"),
    [
        ("1", ("942   $cBK", "999   $c1"), None, "$a Quorlin, A. $9 11"),
        ("1", (), "koha", "$a Quorlin, A. $9 11"),
        (
            "1",
            ("999 ff$i11111111-1111-1111-1111-111111111111",),
            None,
            "$a Quorlin, A. $9 4808f6ae-8379-41e9-a795-915ac4750001",
        ),
        ("1", ("003 CONS", "901   $c1$tbiblio"), None, "$a Quorlin, A. $0 (CONS)11"),
        ("991000000000000001", (), None, "$a Quorlin, Abel, $d 1931- $0 11"),
    ],
)
def test_each_system_gets_the_link_that_it_follows(tmp_path, number, local, system, expected):
    person = record(PERSON, "001 11", "100 1 $aQuorlin, Abel,$d1931-", "999 ff$i4808f6ae-8379-41e9-a795-915ac4750001")
    book = record(BOOK, f"001 {number}", "100 1 $aQuorlin, A.", "245 10$aMills", *local)
    catalogue, links = audited(written(tmp_path, person, book))
    catalogue.review("same", DOC + next(iter(links)), f"{LOCAL}11")
    records, warnings = exported(catalogue, tmp_path, sure=False, system=system)
    assert (tagged(records[number], "100"), warnings) == ([expected], ())


def test_a_name_and_title_gets_no_persons_link_and_no_date():
    catalogue, links = audited(HOME / "name-title.xml")
    works = [links[key] for key in ("b1#quorlin-abel~2", "b1#quorlin-abel~3", "b2#quorlin-abel")]
    assert [(link.status, link.same_as) for link in works] == [("no-authority", None)] * 2 + [("unverified", None)]
    assert catalogue.repair(sure=True).steps == ()
    with pytest.raises(InputError, match="about a work"):
        catalogue.review("same", works[0].mention, links["b1#quorlin-abel"].linked_to)


def test_a_subject_may_come_long_after_the_death_but_not_before_the_birth(tmp_path):
    def about(number, year):
        subject = "600 10$aQuorlin, Abel,$d1831-1899$xBiography$911"
        return record(BOOK, f"001 {number}", "100 1 $aTarn, Edda", "245 10$aMills", f"260   $c{year}", subject)

    person = record(PERSON, "001 11", "100 1 $aQuorlin, Abel,$d1831-1899")
    catalogue, links = audited(written(tmp_path, person, about(1, 2020), about(2, 1820)))
    assert [links[f"{n}#subject/quorlin-abel"].status for n in (1, 2)] == ["validated", "erroneous"]
    assert catalogue.query(f"SELECT ?d ?p {{ ?d ?p <{LOCAL}11> ; a sq:Document }}").split()[1:] == [
        f"{DOC}1,http://purl.org/dc/terms/subject"
    ]
    assert "Quorlin" not in catalogue.explain(f"{DOC}1#tarn-edda").partition("subject")[0]
    assert "only the heading" in catalogue.explain(f"{DOC}1#subject/quorlin-abel")


def test_a_unimarc_subject_keeps_the_ids_of_its_subdivisions(tmp_path):
    people = [
        record(UNIMARC_PERSON, f"001 {ppn}", f"003 http://www.idref.fr/{ppn}", f"200  1$aKvorlin$bAbel$f{born}-....")
        for ppn, born in (("900000015", 1931), ("900000023", 1985))
    ]
    fields = ("003 http://www.sudoc.fr/900000031", "200 1 $aVie", "210   $d1964")
    book = record(UNIMARC_BOOK, "001 900000031", *fields, "600  1$3900000023$aKvorlin$bAbel$3027792102$xCritique")
    other = record(
        UNIMARC_BOOK,
        "001 2",
        "003 http://www.sudoc.fr/90000004X",
        "200 1 $aRéseaux",
        "700  1$3900000023$aKvorlin$bAbel",
    )
    catalogue, links = audited(written(tmp_path, *people, book, other))
    link = links["http://www.sudoc.fr/900000031/id#subject/kvorlin-abel"]
    assert (link.kind, link.status, link.other_links) == ("subject", "erroneous", ())
    catalogue.review("same", link.mention, *link.suggested)
    records, _ = exported(catalogue, tmp_path, sure=False)
    assert tagged(records["900000031"], "600") == ["$3 900000015 $a Kvorlin $b Abel $3 027792102 $x Critique"]


def test_two_ids_of_two_persons_in_one_field_are_reported_until_a_review(tmp_path):
    orcid = "https://orcid.org/0000-0002-1825-0097"
    catalogue, links = audited(
        written(
            tmp_path,
            record(PERSON, "001 11", f"024 7 $a{orcid}$2uri", "100 1 $aQuorlin, Abel", "670   $aTide mills, 1970"),
            record(PERSON, "001 12", "100 1 $aQuorlin, Abel"),
            record(BOOK, "001 1", f"100 1 $aQuorlin, Abel$012$1{orcid}", "245 10$aTide mills", "260   $c1970"),
            record(BOOK, "001 2", f"100 1 $aQuorlin, Abel$011$1{orcid}", "245 10$aWind mills"),
        )
    )
    conflict = links["1#quorlin-abel"]
    assert (conflict.status, conflict.same_as, conflict.other_links) == ("suspect", None, (f"{LOCAL}12",))
    assert links["2#quorlin-abel"].other_links == ()
    catalogue.review("same", conflict.mention, f"{LOCAL}11")
    records, _ = exported(catalogue, tmp_path, sure=False)
    assert tagged(records["1"], "100") == [f"$a Quorlin, Abel $0 11 $1 {orcid}"]


def test_an_export_can_be_read_first_as_a_diff():
    catalogue, _ = audited(HOME / "koha-unimarc-add.xml")
    assert catalogue.export_diff("turtle").lines[1:] == ("+ <http://www.idref.fr/900000015/id>",)
    catalogue.repair(apply=True, sure=True)
    record_line, stamp, *fields = catalogue.export_diff("marc").lines
    assert (record_line, stamp[:6]) == (f"@@ corrected: record 2 <{DOC}2>", "+ 005 ")
    assert fields == [
        "- 700 #1 $a Vaurèche $b Célestin $4 070",
        "+ 700 #1 $3 900000015 $a Vaurèche $b Célestin $4 070 $9 11",
    ]


def test_evergreen_gets_the_authoritys_own_number_and_not_its_001(tmp_path):
    records, warnings = exported(audited(HOME / "evergreen-901.xml")[0], tmp_path)
    assert (tagged(records["102"], "100"), warnings) == (["$a Harrowgale, Edith. $0 (CONS)7"], ())


@pytest.mark.parametrize(
    ("heading", "own", "expected"), [("Quorlin, Abel", "0", "1"), ("Quorlin", "0", "0"), ("Quorlin", " ", "0")]
)
def test_a_blank_indicator_is_not_copied_from_the_authority(tmp_path, heading, own, expected):
    book = record(BOOK, "001 1", f"100 {own} $aQuorlin, A.", "245 10$aMills")
    catalogue, links = audited(written(tmp_path, record(PERSON, "001 11", f"100   $a{heading}"), book))
    catalogue.review("same", DOC + next(iter(links)), f"{LOCAL}11")
    records, _ = exported(catalogue, tmp_path, sure=False, headings=True)
    assert f"100 {expected}# $a {heading} $0 11" in records["1"]
