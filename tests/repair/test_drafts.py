"""New authorities that a library would load. The records are invented, but for Evergreen's."""

import csv
import re
import shutil
import subprocess

import pymarc
import pytest
from marc_support import BOOK, record
from support import ROOT, shared
from workbench_support import DOC, marc_file

from sudocqual import Catalogue

DRAFTS = ROOT / "tests" / "faults" / "home" / "drafts.mrk"


def opened(*paths, out=None):
    (catalogue := Catalogue()).load(*paths)
    return catalogue, catalogue.audit(out=out)


def drafts_of(catalogue, folder):
    catalogue.repair(apply=True)
    result = catalogue.export("marc", folder / "export")
    file = next(file for file in result.files if file.name.startswith("new-"))
    records = pymarc.parse_xml_to_array(str(file)) if file.suffix == ".xml" else pymarc.MARCReader(file.read_bytes())
    return file, list(records), result.warnings


def headings(records):
    return sorted(one["100"].value() for one in records if "100" in one)


def book(number, title, *names):
    return record(BOOK, f"001 {number}", f"245 10$a{title}", *(f"700 1 $a{name}" for name in names))


def test_one_name_with_the_same_dates_is_one_person_whose_draft_has_them(tmp_path):
    catalogue, result = opened(DRAFTS)
    (proposed,) = (new for new in result.new_authorities if new.name == "Valdrenne, Odile")
    assert (len(proposed.mentions), proposed.dates) == (4, "1921-1994")
    catalogue.review("new", [f"{DOC}d1#valdrenne-odile", f"{DOC}d2#valdrenne-odile"])
    _, (draft,), _ = drafts_of(catalogue, tmp_path)
    assert (draft["100"]["a"], draft["100"]["d"]) == ("Valdrenne, Odile,", "1921-1994")
    assert [field["a"] for field in draft.get_fields("670")] == [
        "Salt marsh blues, 1961",
        "Salt marsh blues again, 1963",
    ]


def test_other_dates_are_another_person(tmp_path):
    lives = ["1921-1994", "1921-", "1960-", "1960-"]
    books = [book(n, f"Title{n}", f"Valdrenne, Odile,$d{life}") for n, life in enumerate(lives)]
    _, result = opened(marc_file(tmp_path / "books.xml", *books))
    assert sorted(new.dates for new in result.new_authorities) == ["1921-1994", "1960-"]


def test_a_draft_has_the_fuller_form_and_the_variants_of_its_mentions(tmp_path):
    books = [book(1, "Lichens", "Valdrenne, O. M.$q(Odile Marie),$d1921-"), book(2, "Mosses", "Valdrenne, Odile")]
    catalogue, result = opened(marc_file(tmp_path / "books.xml", *books))
    catalogue.review("new", [link.mention for link in result.links])
    _, (draft,), _ = drafts_of(catalogue, tmp_path)
    assert draft["100"].subfields_as_dict() == {"a": ["Valdrenne, O. M."], "q": ["(Odile Marie),"], "d": ["1921-"]}
    assert [field["a"] for field in draft.get_fields("400")] == ["Valdrenne, Odile"]


def test_a_spreadsheet_accepts_the_proposals(tmp_path):
    catalogue, _ = opened(DRAFTS, out=tmp_path)
    with (tmp_path / "links.csv").open(encoding="utf-8-sig") as file:
        rows = [row | {"decision": "agree"} for row in csv.DictReader(file)]
    with (tmp_path / "filled.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    catalogue.import_reviews(tmp_path / "filled.csv")
    expected = ["Brandvik, Oda", "Quorrin, Mael", "Valdrenne, Odile, 1921-1994"]
    assert headings(drafts_of(catalogue, tmp_path)[1]) == expected


def test_accepting_all_leaves_those_that_would_share_a_heading(tmp_path):
    books = [book(1, "Lichens", "Marchbrook, Ivo", "Sallow, Una"), book(2, "Tax law", "Marchbrook, Ivo")]
    catalogue, _ = opened(DRAFTS, marc_file(tmp_path / "books.xml", *books))
    assert len({one.target for one in catalogue.accept_new_authorities().decisions}) == 3
    assert catalogue.accept_new_authorities().decisions == ()
    singles = catalogue.accept_new_authorities(single=True)
    assert [one.subject for one in singles.decisions] == [f"{DOC}1#sallow-una"]
    assert "“Marchbrook, Ivo”" in singles.warnings[0]


def test_two_drafts_with_one_heading_get_a_warning(tmp_path):
    catalogue, _ = opened(DRAFTS)
    catalogue.review("new", f"{DOC}d1#quorrin-mael")
    catalogue.review("new", f"{DOC}d2#quorrin-mael")
    for warnings in (catalogue.repair().warnings, drafts_of(catalogue, tmp_path)[2]):
        assert any("have one heading: “Quorrin, Mael”" in warning for warning in warnings)


@pytest.mark.long
def test_marclint_accepts_the_drafts_of_evergreen(tmp_path):
    if not shutil.which("marclint"):
        pytest.skip("needs libmarc-lint-perl")
    catalogue, _ = opened(shared("catalogues/evergreen-marc21"))
    catalogue.accept_new_authorities()
    file, drafts, warnings = drafts_of(catalogue, tmp_path)
    assert len(headings(drafts)) == len(set(headings(drafts))) > 300
    assert sum("d" in one["100"] for one in drafts if "100" in one) > 90
    assert not [warning for warning in warnings if "heading" in warning]
    said = subprocess.run(["marclint", "--nostats", "--quiet", file], capture_output=True, text=True).stdout
    # It knows only the bibliographic format, where a record has a title and 4XX is a series.
    faults = set(re.findall(r"(?m)^\d{3}: .*", said)) - {"245: No 245 tag."}
    assert "245: No 245 tag." in said
    assert [fault for fault in faults if not re.match(r"4\d\d: Indicator 2", fault)] == []


def test_many_findings_are_counted_and_not_listed():
    catalogue, _ = opened(DRAFTS)
    catalogue.review("new", f"{DOC}d1#quorrin-mael")
    assert [step.basis for step in catalogue.repair(most_held=3).steps] == ["reviewed", "proposed", "proposed"]
    plan = catalogue.repair(apply=True, most_held=1)
    assert ([step.basis for step in plan.steps], plan.unlisted > 1) == (["reviewed"], True)
