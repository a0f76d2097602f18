"""From an alignment through its review to what is published. All records are invented."""

import csv
import json

import pymarc
import pytest
from alignment_support import COMMON, NORTH, OURS, agent, catalogue_of, file_of
from marc_support import PERSON, UNIMARC_PERSON, marcxml, record
from playwright.sync_api import expect
from support import rows
from typer.testing import CliRunner
from workbench_support import assert_accessible, notice, recorded, signed_in, visit

from sudocqual import Catalogue, ContradictionError, InputError
from sudocqual.cli import app

LIFE = {"birth": "1901", "death": "1977"}
SURE, OPEN = OURS + "1", OURS + "2"
MATCH, FIRST, SECOND = (NORTH + key for key in "123")
OUR_RECORDS = (agent(SURE, **LIFE), agent(OPEN, COMMON))
GND = "https://d-nb.info/gnd/"
SIGNED = {"reviewer": "Invented Reviewer"}


def north(folder):
    namesakes = agent(FIRST, COMMON, description="<b>Botanist</b>"), agent(SECOND, COMMON)
    return file_of(folder, "north", agent(MATCH, **LIFE), *namesakes)


@pytest.fixture
def catalogue(tmp_path):
    catalogue = catalogue_of(tmp_path, *OUR_RECORDS, store=tmp_path / "store")
    catalogue.align(north(tmp_path), workers=1)
    return catalogue


def published(catalogue, predicate="owl:sameAs"):
    return {
        (row["a"], row["b"]) for row in rows(catalogue, f"SELECT * {{ GRAPH sq:alignments {{ ?a {predicate} ?b }} }}")
    }


def test_the_command_writes_its_files(tmp_path):
    ours = file_of(tmp_path, "ours", *OUR_RECORDS)
    arguments = ["align", ours, "--with", north(tmp_path), "--out", tmp_path / "out", "--workers", "1"]
    result = CliRunner().invoke(app, list(map(str, arguments)))
    assert "1  with a sure match" in result.output
    sure, open_one = map(json.loads, (tmp_path / "out" / "alignments.jsonl").read_text().splitlines())
    assert (sure["authority"], sure["agent_type"], sure["same_as"], sure["stated"]) == (SURE, "person", [MATCH], [])
    assert open_one["suggested"] == [FIRST, SECOND]
    with (tmp_path / "out" / "alignments.csv").open(encoding="utf-8-sig") as sheet:
        assert [row["finding"] for row in csv.DictReader(sheet)] == ["suggested", "suggested", "same"]


def test_a_match_is_published_with_its_provenance_in_a_graph_of_its_own(catalogue):
    assert published(catalogue) == {(SURE, MATCH)}
    assert rows(catalogue, "SELECT * { ?a owl:sameAs ?b }") == []
    query = """SELECT ?rule { GRAPH sq:alignments {
        [] rdf:object ?other ; sq:rule ?rule ; prov:wasGeneratedBy/prov:used/rdfs:label "north.ttl" } }"""
    assert rows(catalogue, query) == [{"rule": "same-life"}]


def test_a_decision_changes_what_is_published_and_outlasts_the_next_alignment(catalogue, tmp_path):
    (match,) = catalogue.review("same", OPEN, SECOND, **SIGNED)
    (refusal,) = catalogue.review("different", SURE, MATCH, **SIGNED)
    assert (published(catalogue), published(catalogue, "owl:differentFrom")) == ({(OPEN, SECOND)}, {(SURE, MATCH)})
    reviewed = catalogue.align(north(tmp_path), workers=1).alignments[1]
    assert (reviewed.same_as, reviewed.suggested, reviewed.reviews) == ((SECOND,), (), {SECOND: match.id})
    catalogue.withdraw([match.id, refusal.id], **SIGNED)
    assert (published(catalogue), published(catalogue, "owl:differentFrom")) == ({(SURE, MATCH)}, set())


def test_decisions_keep_matches_one_to_one(catalogue):
    catalogue.review("same", OPEN, MATCH, **SIGNED)
    assert published(catalogue) == {(OPEN, MATCH)}
    for verdict, subject, other in (("same", OPEN, FIRST), ("same", SURE, MATCH), ("different", OPEN, MATCH)):
        with pytest.raises(ContradictionError):
            catalogue.review(verdict, subject, other, **SIGNED)
    with pytest.raises(InputError, match="no record that the last alignment found"):
        catalogue.review("same", SURE, NORTH + "99", **SIGNED)
    assert catalogue.repair().steps == ()


def test_exports_need_no_audit_and_leave_out_a_record_that_is_now_another(catalogue, tmp_path):
    (turtle,) = catalogue.export("turtle", tmp_path / "out").files
    assert f"<{SURE}> owl:sameAs <{MATCH}>" in turtle.read_text()
    (sssom,) = catalogue.export("sssom", tmp_path / "out").files
    (mapping,) = csv.DictReader((line for line in sssom.open() if line[0] != "#"), delimiter="\t")
    assert (mapping["predicate_id"], mapping["curation_rule_text"]) == ("owl:sameAs", "same-life")
    catalogue.load(file_of(tmp_path, "ours", agent(SURE, "Harbottle, Edwin"), OUR_RECORDS[1]), workers=1)
    assert "Run align again" in catalogue.export("turtle", tmp_path / "out").warnings[0]
    assert MATCH not in turtle.read_text()


def filled(sheet, *decisions):
    with sheet.open(encoding="utf-8-sig", newline="") as file:
        table = list(csv.DictReader(file))
    with sheet.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, list(table[0]))
        writer.writeheader()
        writer.writerows(row | {"decision": decision} for row, decision in zip(table, decisions, strict=True))
    return sheet


def test_findings_are_reviewed_in_the_spreadsheet(catalogue, tmp_path):
    sheet = catalogue.export("csv", tmp_path / "out").files[0]
    for decisions, fault in ((["agree", "", ""], "no proposal"), (["new", "", ""], "not a decision")):
        with pytest.raises(InputError, match=f"line 2: .*{fault}"):
            catalogue.import_reviews(filled(sheet, *decisions))
    with pytest.raises(ContradictionError, match="line 3"):
        catalogue.import_reviews(filled(sheet, "yes", "yes", ""))
    first, second, refusal = catalogue.import_reviews(filled(sheet, "no", "oui", "different"))
    assert (first.problem, second.problem) == (None, None)
    assert "line 4 overrules the alignment" in refusal.problem
    assert published(catalogue) == {(OPEN, SECOND)}
    assert catalogue.import_reviews(sheet) == ()
    catalogue.withdraw(refusal.id)
    (agreed,) = catalogue.import_reviews(filled(sheet, "", "", "agree"))
    assert (agreed.verdict, agreed.subject, agreed.target) == ("same", SURE, MATCH)
    assert "kept as alignments-filled-" in catalogue.export("csv", tmp_path / "out").warnings[0]
    assert catalogue.align(north(tmp_path), out=tmp_path / "out", workers=1).warnings == ()


def test_a_row_is_refused_once_its_authority_is_another(catalogue, tmp_path):
    sheet = filled(catalogue.export("csv", tmp_path / "out").files[0], "same", "", "")
    catalogue.load(file_of(tmp_path, "ours", OUR_RECORDS[0], agent(OPEN, "Harbottle, Edwin")), workers=1)
    for _ in range(2):
        with pytest.raises(ContradictionError, match="no longer what the reviewer saw"):
            catalogue.import_reviews(sheet)
        catalogue.align(north(tmp_path), workers=1)


def test_findings_are_reviewed_in_the_terminal_and_travel_with_the_journal(catalogue, tmp_path):
    store = ["--store", str(tmp_path / "store")]
    walked = CliRunner().invoke(app, ["review", *store], input="y\nu\nn a botanist\ny\n\n")
    assert f"Theirs: {COMMON} <{FIRST}>\n       notes: <b>Botanist</b>" in walked.output
    assert "2 decisions recorded" in walked.output
    standing = [(one.verdict, one.target, one.note) for one in catalogue.reviews()[2:]]
    assert standing == [("different", FIRST, "a botanist"), ("same", SECOND, "")]
    (tmp_path / "journal.jsonl").write_text(CliRunner().invoke(app, ["review", "export", *store]).stdout)
    other = catalogue_of(tmp_path, *OUR_RECORDS)
    other.align(north(tmp_path), workers=1)
    other.import_reviews(tmp_path / "journal.jsonl")
    assert published(other) == published(catalogue) == {(SURE, MATCH), (OPEN, SECOND)}


def marc_catalogue(folder, *records):
    (folder / "ours.xml").write_text(marcxml(*records), encoding="utf-8")
    (catalogue := Catalogue()).load(folder / "ours.xml", workers=1)
    return catalogue


def test_marc_authorities_gain_024_and_lose_a_refused_link(tmp_path):
    catalogue = marc_catalogue(
        tmp_path,
        record(PERSON, "001 1", "100 1 $aValdrenne, Odile$d1901-1977"),
        record(PERSON, "001 2", "035   $a(DE-588)1002", "100 1 $aHarbottle, Edwin$d1901-1977"),
    )
    namesakes = agent(GND + "1002", "Harbottle, Edwin", birth="1701"), agent(GND + "1003", "Harbottle, Edwin", **LIFE)
    wrong = catalogue.align(file_of(tmp_path, "gnd", agent(GND + "1001", **LIFE), *namesakes), workers=1).alignments[1]

    def exported():
        result = catalogue.export("marc", tmp_path / "out")
        records = pymarc.parse_xml_to_array(str(result.files[0]))
        return {one["001"].data: [field["a"] for field in one.get_fields("024", "035")] for one in records}, result

    ids, result = exported()
    assert ids == {"1": [GND + "1001"]}
    assert "must be refused by a reviewer" in result.warnings[0]
    catalogue.review("different", wrong.authority, GND + "1002", **SIGNED)
    assert exported()[0] == {"1": [GND + "1001"], "2": [GND + "1003"]}


def test_unimarc_authorities_gain_033(tmp_path):
    catalogue = marc_catalogue(tmp_path, record(UNIMARC_PERSON, "001 1", "200  1$aValdrenne$bOdile$f1901-1977"))
    catalogue.align(file_of(tmp_path, "gnd", agent(GND + "1001", **LIFE)), workers=1)
    assert f"+ 033 ## $a {GND}1001" in catalogue.export_diff("marc").lines


def test_two_marc_files_may_use_the_same_numbers(tmp_path):
    ours = record(PERSON, "001 1", "035   $a(XX-North)1", f"100 1 $a{COMMON}")
    (tmp_path / "north.xml").write_text(marcxml(record(PERSON, "001 1", "003 XX-North", f"100 1 $a{COMMON}")))
    (alignment,) = marc_catalogue(tmp_path, ours).align(tmp_path / "north.xml", workers=1).alignments
    (link,) = alignment.stated
    assert (link.status, alignment.suggested) == ("unverified", (link.target,))
    assert link.target != alignment.authority


@pytest.mark.long
def test_the_workbench_shows_both_records_and_takes_a_decision(catalogue, tmp_path, page):
    with signed_in(page, tmp_path / "store") as server:
        visit(page, server, "alignments")
        pair = page.locator("details").filter(has_text=FIRST)
        expect(pair.get_by_role("row", name="Notes")).to_contain_text("<b>Botanist</b>")
        expect(pair.get_by_role("row", name="Heading").get_by_role("cell")).to_have_text([COMMON, COMMON])
        assert_accessible(page)
        with recorded(page):
            pair.get_by_role("button", name="Same").click()
        expect(notice(page)).to_contain_text("Matched")
        assert (OPEN, FIRST) in published(catalogue)
        visit(page, server, "alignments?kind=reviewed")
        with recorded(page):
            page.get_by_role("button", name="Withdraw").click()
        expect(page.locator("details")).to_have_count(0)
        assert published(catalogue) == {(SURE, MATCH)}
