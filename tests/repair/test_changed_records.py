"""A decision, and its repair, hold only for the records that were seen. The records are invented."""

import io
import os
import subprocess
import sys
import tarfile

import pymarc
import pytest
from support import ROOT
from workbench_support import DOC, LOCAL, marc_file, person, volume

from sudocqual import Catalogue, ContradictionError
from sudocqual.records.seen import difference

NIGHTS = ROOT / "tests" / "faults" / "nights"
DUNES = f"{DOC}12#valdrenne-odile"
FUSION, MOVE = ("duplicate", f"{LOCAL}3", f"{LOCAL}1"), ("same", DUNES, f"{LOCAL}1")


def exported(catalogue, folder):
    """Its records by 001, and its warnings."""
    result = catalogue.export("marc", folder / "out")
    return {
        one["001"].data: one for file in result.files for one in pymarc.parse_xml_to_array(str(file))
    }, result.warnings


def repaired(folder, decision):
    (catalogue := Catalogue(folder / "store")).load(NIGHTS / "dump.xml")
    catalogue.audit()
    catalogue.review(*decision)
    catalogue.repair(apply=True)
    return catalogue


@pytest.mark.parametrize(
    ("decision", "night", "told"),
    [
        (FUSION, "authority-reused.xml", "the name was “Valdrenne, Odile”, and is now “Tavolani, Mira”"),
        (MOVE, "record-reused.xml", "the title was “Dunes”, and is now “Tax law”"),
    ],
)
def test_an_id_that_is_given_to_another_record_voids_the_decision_and_its_repair(tmp_path, decision, night, told):
    catalogue = repaired(tmp_path, decision)
    assert "12" in exported(catalogue, tmp_path)[0]
    load, audit = catalogue.load(NIGHTS / night, update=True), catalogue.audit()
    records, export_warnings = exported(catalogue, tmp_path)
    assert (records, catalogue.reviews()[0].state) == ({}, "changed")
    table = catalogue.export("csv", tmp_path / "table")
    assert len(table.files[1].read_text(encoding="utf-8").splitlines()) == 1
    for warnings in (load.warnings, audit.warnings, export_warnings, table.warnings):
        assert any(told in warning for warning in warnings)
    assert {link.linked_to for link in audit.links if link.title == "Tax law"} == {f"{LOCAL}3"}
    assert told in catalogue.repairs()[0].steps[0].held
    assert catalogue.repair(apply=True).id is None


def test_so_it_is_for_the_record_that_was_to_stay(tmp_path):
    catalogue = repaired(tmp_path, FUSION)
    catalogue.load(marc_file(tmp_path / "night.xml", person(1, "Valdrenne, Odile", "1980-")), update=True)
    assert (exported(catalogue, tmp_path)[0], catalogue.reviews()[0].state) == ({}, "changed")


def test_a_record_with_no_dates_that_gains_another_persons_is_not_fused(tmp_path):
    catalogue = repaired(tmp_path, FUSION)
    catalogue.load(marc_file(tmp_path / "night.xml", person(3, "Valdrenne, Odile", "1980-")), update=True)
    assert (exported(catalogue, tmp_path)[0], catalogue.reviews()[0].state) == ({}, "changed")


def test_a_repair_that_the_audit_was_sure_of_is_voided_too(tmp_path):
    records = person(1, "Valdrenne, Odile", "1980-"), volume(11, "Tides", 2010, "Valdrenne, Odile", 1)
    (catalogue := Catalogue()).load(
        marc_file(tmp_path / "a.xml", *records, volume(12, "Dunes", 1975, "Valdrenne, Odile", 1))
    )
    catalogue.audit()
    catalogue.repair(apply=True, sure=True)
    assert list(exported(catalogue, tmp_path)[0]) == ["12"]
    load = catalogue.load(
        marc_file(tmp_path / "b.xml", volume(12, "Tax law", 2020, "Valdrenne, Odile", 1)), update=True
    )
    audit, (records, export_warnings) = catalogue.audit(), exported(catalogue, tmp_path)
    assert records == {}
    for warnings in (load.warnings, audit.warnings, export_warnings):
        assert ["the title was “Dunes”" in warning for warning in warnings] == [True]


@pytest.mark.parametrize(
    ("decision", "mended"),
    [
        (MOVE, volume(12, "Dunnes", 1975, "Valdrenne, Odile", 3)),
        (MOVE, volume(12, "Dunes", "c1975.", "Valdrenne, Odille", 3)),
        (MOVE, person(1, "Valdrene, Odile", "1931-2004", "Obituary, 2004")),
        (FUSION, person(3, "Valdrenne, Odlie", "1931-", "Dunes, 1975")),
    ],
)
def test_a_mended_typo_or_a_new_note_voids_nothing(tmp_path, decision, mended):
    catalogue = repaired(tmp_path, decision)
    if mended.leader[6] == "a":
        mended.add_field(pymarc.Field("942", [" ", " "], [pymarc.Subfield("c", "BK")]))
        mended.add_field(pymarc.Field("999", [" ", " "], [pymarc.Subfield("c", "3")]))
    load = catalogue.load(marc_file(tmp_path / "night.xml", mended), update=True)
    records, warnings = exported(catalogue, tmp_path)
    assert (load.warnings, warnings, catalogue.reviews()[0].state) == ((), (), "in force")
    assert records["12"]["100"]["9"] == "1"


@pytest.mark.parametrize(
    ("fact", "then", "now", "is_another"),
    [
        ("title", "Histiore de la Bretagne", "Histoire de la Bretagne.", False),
        ("title", "Salt marshes of teh coast", "Saltmarshes of teh coast", False),
        ("title", "Collected papers, vol. 1", "Collected papers, vol. 2", True),
        ("title", "Mémoires, tome II", "Mémoires, tome III", True),
        ("title", "Tax law", "Tax tables", True),
        ("title", "Cat", "Car", True),
        ("name", "Lerou, Alain", "Leroux, Alain, 1950-", False),
        ("name", "Okoro, Mary", "Okoro, Mark", True),
        ("name", "Li, Bin", "Li, Bing", True),
        ("name", "Valdrenne, O.", "Valdrenne, Oscar", True),
        ("date", "1975", "cop. 1975", False),
        ("date", "1852", "1952", True),
        ("born", "1930", "1946", True),
    ],
)
def test_what_makes_another_record(fact, then, now, is_another):
    assert bool(difference({fact: then}, {fact: now})) == is_another


OLD_RELEASE = "c926b51"
MAKE = f"""
import sys
import sudocqual
assert sudocqual.__file__.startswith(sys.argv[1])
for store, nights in ((sys.argv[1] + "/before", []), (sys.argv[1] + "/after", [sys.argv[3]])):
    catalogue = sudocqual.Catalogue(store)
    catalogue.load(sys.argv[2])
    catalogue.review(*{FUSION!r})
    catalogue.repair(apply=True)
    for night in nights:
        catalogue.load(night, update=True)
"""


@pytest.mark.long
def test_a_repair_of_the_last_release_is_checked_too(tmp_path):
    archive = subprocess.run(["git", "archive", OLD_RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip(f"needs the commit {OLD_RELEASE}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as code:
        code.extractall(tmp_path, filter="data")
    command = [sys.executable, "-c", MAKE, tmp_path, NIGHTS / "dump.xml", NIGHTS / "authority-reused.xml"]
    subprocess.run(command, cwd=tmp_path, env=os.environ, check=True)

    before, after = Catalogue(tmp_path / "before"), Catalogue(tmp_path / "after")
    assert set(exported(before, tmp_path)[0]) == {"1", "3", "12", "14"}
    before.audit()
    assert (set(exported(before, tmp_path)[0]), before.reviews()[0].state) == ({"1", "3", "12", "14"}, "in force")
    before.load(NIGHTS / "authority-reused.xml", update=True)
    for catalogue in (before, after):
        assert (exported(catalogue, tmp_path)[0], catalogue.reviews()[0].state) == ({}, "changed")
    assert "Tavolani, Mira" in {authority.name for authority in after.audit().authorities}


def test_a_repair_that_rests_on_a_changed_record_without_naming_it_is_voided_too(tmp_path):
    (catalogue := Catalogue()).load(NIGHTS / "dump.xml")
    catalogue.review("same", f"{DOC}11#quorrin-mael", f"{LOCAL}3")
    catalogue.review("duplicate", f"{LOCAL}2", f"{LOCAL}3")
    catalogue.review(*FUSION)
    assert [step.new for step in catalogue.repair(apply=True).steps if not step.held] == [f"{LOCAL}1"] * 2
    catalogue.load(NIGHTS / "authority-reused.xml", update=True)
    assert (exported(catalogue, tmp_path)[0], {review.state for review in catalogue.reviews()}) == ({}, {"changed"})


@pytest.mark.parametrize(
    "other", [volume(12, "Coastal law", 1975, "Valdrenne, Odile", 1), person(2, "Valdrenne, Odile", "1940-")]
)
def test_a_row_of_a_spreadsheet_holds_for_the_records_that_it_showed(tmp_path, other):
    persons = person(1, "Valdrenne, Odile", "1980-"), person(2, "Valdrenne, Odile", "1931-", "Coastal tables, 1975")
    (catalogue := Catalogue()).load(
        marc_file(tmp_path / "a.xml", *persons, volume(12, "Coastal tables", 1975, "Valdrenne, Odile", 1))
    )
    catalogue.audit(out=tmp_path)
    header, row = (tmp_path / "links.csv").read_text(encoding="utf-8-sig").splitlines()
    agreed = row.replace('2>",,', '2>",agree,')
    (sheet := tmp_path / "filled.csv").write_text(f"{header}\n{agreed}", encoding="utf-8")
    catalogue.load(marc_file(tmp_path / "b.xml", other), update=True)
    catalogue.audit()
    with pytest.raises(ContradictionError, match=r"line 2.*no longer what the reviewer saw"):
        catalogue.import_reviews(sheet)
