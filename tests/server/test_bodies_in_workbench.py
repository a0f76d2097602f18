"""Corporate bodies and meetings, as a reviewer meets them. The records are invented."""

import csv

import pytest
from playwright.sync_api import expect
from support import ROOT
from workbench_support import DOC, LOCAL, assert_accessible, audited, recorded, signed_in, visit

from sudocqual import Catalogue, InputError
from sudocqual.blocks.indexing import indexed
from sudocqual.review.as_decided import AsDecided
from sudocqual.server import search

CASES = ROOT / "tests" / "faults" / "bodies" / "cases.mrk"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    (catalogue := Catalogue()).load(CASES)
    out = tmp_path_factory.mktemp("results")
    mentions = {link.document.removeprefix(DOC): link.mention for link in catalogue.audit(out=out).links}
    return catalogue, mentions, out


@pytest.mark.parametrize(
    ("typed", "record"),
    [
        ("Tarnmouth Poly", "b1"),
        ("Tarnmouth Polytechnic, 1965–1992", "b1"),
        ("ITFR", "b8"),
        ("Symposium on Tidal Flats (4th : 1989 : Wendlow)", "b7"),
        ("Town Museum (Carsby)", "b5"),
    ],
)
def test_search_finds_a_body(results, typed, record):
    with indexed(results[0]._store) as opened:
        found = search.authorities(AsDecided(*opened), typed)
    assert [(row["iri"], row["agent_type"] != "person") for row in found["rows"]] == [(LOCAL + record, True)]


def test_the_spreadsheet_and_the_report_tell_the_types_apart(results):
    with (results[2] / "links.csv").open(encoding="utf-8-sig") as file:
        assert {row["agent_type"] for row in csv.DictReader(file)} == {"person", "body", "meeting"}
    report = (results[2] / "report.html").read_text(encoding="utf-8")
    assert "<td>Meetings</td><td>1</td><td>1</td><td>1</td>" in report
    assert "has not been measured" in report  # The model knows no body, so it has no estimate to give.
    pictures = report[report.index("<main>") :]
    assert pictures.index("Tarnmouth Polytechnic</text>") < pictures.index("University of Tarnmouth</text>")


def test_a_new_body_is_not_held_to_a_persons_life_and_no_person_joins_it(results):
    catalogue, mentions, _ = results
    with pytest.raises(InputError, match="cannot have one record"):
        catalogue.review("new", [mentions["no-place"], mentions["person"]], reviewer="Invented")
    with pytest.raises(InputError, match="is no period"):
        catalogue.review("new", mentions["no-place"], dates="1990-1802", reviewer="Invented")
    (made,) = catalogue.review("new", mentions["no-place"], heading="Museum 2100", dates="1802-1990", reviewer="A")
    assert made.details == {"heading": "Museum 2100", "dates": "1802-1990"}


@pytest.mark.long
def test_a_document_is_moved_to_the_name_of_its_day(page, tmp_path):
    catalogue = audited(tmp_path, CASES)
    with signed_in(page, tmp_path / "store") as server:
        visit(page, server, "work")
        page.get_by_role("group", name="Type of agent").get_by_label("Meeting").check()
        expect(page.locator("tbody tr")).to_have_count(1)
        expect(page.locator("tbody")).to_contain_text("Symposium on Tidal Flats")
        visit(page, server, "work?agent_type=body&search=annual")
        page.locator("tbody a").first.click()
        expect(page.locator(".timeline .life")).to_have_count(2)
        expect(page.locator(".timeline")).to_contain_text("Tarnmouth Polytechnic")
        expect(page.locator(".reason")).to_contain_text("its name at the time")
        assert "person" not in page.locator("main").inner_text().lower()
        assert_accessible(page)
        page.keyboard.press("m")
        page.keyboard.type("Tarnmouth Poly")
        expect(page.locator("dialog .main")).to_contain_text("Move to Tarnmouth Polytechnic, 1965–1992")
        with recorded(page):
            page.keyboard.press("Enter")
    assert [(review.verdict, review.target) for review in catalogue.reviews()] == [("same", LOCAL + "b1")]
