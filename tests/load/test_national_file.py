"""An authority file in an index: what a store takes from it, and how it is used. All records are invented."""

import csv
import gzip
import json
import shutil
import signal
import subprocess
import sys

import pymarc
import pytest
from marc_support import BOOK, PERSON, iso2709, marcxml, record
from server_support import serving
from workbench_support import DOC, Reviewer, marc_file

from sudocqual import Catalogue, InputError, make_index

GND = "https://d-nb.info/gnd/"
NAME = "Valdrenne, Odile"


def gnd(number, name=NAME, dates="", source="", *more):
    head = (f"001 {number}", "003 DE-101", f"035   $a(DE-588){number}")
    return record(PERSON, *head, f"100 1 $a{name}{dates and f'$d{dates}'}", source and f"670   $a{source}", *more)


def book(number, title, year, name=NAME, link=None):
    field = f"100 1 $a{name}{f'$0(DE-588){link}' if link else ''}"
    return record(BOOK, f"001 {number}", field, f"245 10$a{title}", f"260   $c{year}")


BIOLOGIST = gnd(1001, dates="1921-1994", source="Lichens of the salt marsh, 1961")
LAWYER = gnd(1002, dates="1975-", source="Tenancy law in practice, 2010")
STRANGER = gnd(1003, "Quorrin, Mael", "1950-")
BOOKS = [book(1, "Lichens of the salt marsh", 1961), book(2, "Mosses of the dunes", 1963, link=1002)]


def indexed(folder, *records, name="index"):
    dump = folder / "dump.xml"
    marc_file(dump, *records)
    make_index(dump, out=folder / name, workers=1)
    return folder / name


def audited(folder, index, books=BOOKS, **options):
    (catalogue := Catalogue(folder / "store")).load(marc_file(folder / "books.xml", *books))
    return catalogue, catalogue.audit(authorities=index, **options)


def statuses(result):
    return {link.mention.removeprefix(DOC).partition("#")[0]: link.status for link in result.links}


def test_cited_records_and_candidates_come_from_the_index_and_no_others(tmp_path):
    catalogue, result = audited(tmp_path, indexed(tmp_path, BIOLOGIST, LAWYER, STRANGER))
    assert statuses(result) == {"1": "missing", "2": "erroneous"}
    assert [one.authority for one in result.authorities] == [GND + "1001", GND + "1002"]
    assert statuses(Catalogue(tmp_path / "store").audit(full=True)) == statuses(result)
    catalogue.repair(apply=True, sure=True)
    (file,) = catalogue.export("marc", tmp_path / "out").files
    assert pymarc.parse_xml_to_array(str(file))[0]["100"].get_subfields("0") == ["(DE-588)1001"]


def test_a_catalogue_with_no_link_cites_the_gnd_as_its_users_do(tmp_path):
    catalogue, _ = audited(tmp_path, indexed(tmp_path, BIOLOGIST), BOOKS[:1])
    catalogue.repair(apply=True, sure=True)
    (file,) = catalogue.export("marc", tmp_path / "out").files
    assert pymarc.parse_xml_to_array(str(file))[0]["100"].get_subfields("0") == ["(DE-588)1001"]


def test_a_compressed_dump_with_a_bad_record(tmp_path):
    broken = iso2709(LAWYER)[:24] + b"not a directory" + iso2709(LAWYER)[39:]
    (dump := tmp_path / "dump.mrc.gz").write_bytes(gzip.compress(iso2709(BIOLOGIST) + broken + iso2709(STRANGER)))
    report = make_index(dump, out=tmp_path / "index", workers=1)
    assert (report.authorities, sum(report.skipped.values())) == (2, 1)


def test_the_library_of_congress_s_lines_with_a_body_and_a_broken_line(tmp_path):
    def line(number, kind, label):
        heading = {"@id": f"http://id.loc.gov/authorities/names/{number}", "madsrdf:authoritativeLabel": label}
        heading |= {"@type": ["madsrdf:Authority", f"madsrdf:{kind}"]}
        return json.dumps({"@context": "http://id.loc.gov/authorities/names/context.json", "@graph": [heading]})

    museum = "Fellby Lichen Museum"
    lines = [line("n1", "PersonalName", f"{NAME}, 1921-1994"), line("n2", "CorporateName", museum), '{"@graph": [']
    (dump := tmp_path / "names.madsrdf.jsonld.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    report = make_index(dump, out=tmp_path / "lc", workers=1)
    assert (report.authorities, sum(report.skipped.values())) == (2, 1)
    books = [
        record(BOOK, "001 1", f"100 1 $a{NAME},$d1921-1994", "245 10$aLichens", f"710 2 $a{museum}", "260   $c1961")
    ]
    catalogue, _ = audited(tmp_path, tmp_path / "lc", books)
    catalogue.repair(apply=True, sure=True)
    (book,) = pymarc.parse_xml_to_array(str(catalogue.export("marc", tmp_path / "out").files[0]))
    assert [book[tag]["0"] for tag in ("100", "710")] == [f"http://id.loc.gov/authorities/names/n{n}" for n in (1, 2)]


def test_a_unimarc_catalogue_cites_idref_in_subfield_3(tmp_path):
    heading = "200  1$aValdrenne$bOdile$f1921-1994"
    idref = record(
        "00000cx  a2200000   450 ", "001 026675846", "003 http://www.idref.fr/026675846", heading, "801  0$aFR"
    )
    books = [record("00000nam0 2200000   450 ", "001 1", "101 0 $afre", "200 1 $aLichens", "700" + heading[3:])]
    catalogue, _ = audited(tmp_path, indexed(tmp_path, idref), books)
    catalogue.repair(apply=True, sure=True)
    (book,) = pymarc.parse_xml_to_array(str(catalogue.export("marc", tmp_path / "out").files[0]))
    assert book["700"].get_subfields("3") == ["026675846"]


def test_namesakes_in_the_file_make_a_sole_match_unsure(tmp_path):
    own = record(PERSON, "001 7", f"100 1 $a{NAME}")
    titles = ["Lichens of the salt marsh", "Lichens of the salt dunes", "Lichens of the salt cliffs"]
    books = [record(BOOK, f"001 {n}", f"100 1 $a{NAME}$97", f"245 10$a{title}") for n, title in enumerate(titles)]
    others = [book(50 + n, f"Annals{n}", 1980, f"Brandvik{'abcdefghij'[n]}, Oda") for n in range(10)]
    catalogue, alone = audited(tmp_path, (), [own, *books, *others])
    crowded = catalogue.audit(authorities=indexed(tmp_path, *(gnd(2000 + n) for n in range(12))))
    assert (statuses(alone)["0"], statuses(crowded)["0"]) == ("validated", "unverified")
    assert "the authority file has 11 others of this name" in crowded.links[0].reason
    assert len(crowded.authorities) == 1


def test_of_hundreds_of_namesakes_the_likeliest_are_offered(tmp_path):
    crowd = [gnd(2000 + n, dates=f"{1700 + n}-", source=f"Sermon {n}") for n in range(300)]
    catalogue, result = audited(tmp_path, indexed(tmp_path, *crowd, BIOLOGIST), BOOKS[:1])
    (link,) = result.links
    assert GND + "1001" in (link.same_as, *link.suggested[:1])
    assert len(result.authorities) < 10
    assert catalogue.link(NAME, birth=1850).candidates[0].authority == GND + "2150"


def test_a_newer_index_decides_only_what_changed_and_its_redirects_are_stale_links(tmp_path):
    books = [*BOOKS, book(3, "Harbour suite", 1990, "Quorrin, Mael", 1003)]
    catalogue, _ = audited(tmp_path, indexed(tmp_path, BIOLOGIST, LAWYER, STRANGER), books)
    indexed(tmp_path, BIOLOGIST, LAWYER, gnd(1004, "Quorrin, Mael", "1950-", "", "035   $z(DE-588)1003"))
    result = catalogue.audit()
    assert (result.summary["run"]["names_decided"], result.summary["run"]["names"]) == (1, 2)
    assert [(link.stale_link, link.linked_to) for link in result.links if link.stale_link] == [
        (GND + "1003", GND + "1004")
    ]


def test_a_store_outlives_its_index_and_finds_it_again(tmp_path):
    catalogue, before = audited(tmp_path, index := indexed(tmp_path, BIOLOGIST, LAWYER))
    index.rename(tmp_path / "moved")
    without = catalogue.audit()
    assert statuses(without) == statuses(before)
    assert "is no longer at" in without.warnings[0]
    assert catalogue.audit(authorities=tmp_path / "moved").warnings == ()
    with pytest.raises(InputError, match="There is no index at"):
        catalogue.audit(authorities=index)


@pytest.mark.parametrize("replace_all", [False, True])
def test_a_fresh_dump_keeps_the_repairs_that_rest_on_the_index(tmp_path, replace_all):
    (data := tmp_path / "data").mkdir()
    shutil.move(indexed(tmp_path, BIOLOGIST, LAWYER), data)
    marc_file(data / "books.xml", *BOOKS)
    (catalogue := Catalogue()).load(data)
    catalogue.audit(authorities=data / "index")
    catalogue.review("same", f"{DOC}2#valdrenne-odile", GND + "1001")
    catalogue.repair(apply=True)
    marc_file(data / "books.xml", *BOOKS, book(3, "Harbour suite", 1990, "Quorrin, Mael"))
    assert catalogue.load(data, replace_all=replace_all).warnings == ()
    assert statuses(catalogue.audit())["2"] == "validated"


def test_an_index_beside_the_data_is_not_loaded_with_it(tmp_path):
    (data := tmp_path / "data").mkdir()
    shutil.move(indexed(tmp_path, BIOLOGIST), data)
    marc_file(data / "books.xml", *BOOKS)
    assert Catalogue().load(data, strict=True).counts.documents == 2


def test_a_repair_spares_the_files_records_and_lists_them_for_its_keepers(tmp_path):
    twin = gnd(1005, dates="1921-1994", source="Lichens of the salt marsh, 1961")
    books = [book(1, "Lichens of the salt marsh", 1961, link=1001), book(2, "Lichens again", 1963, link=1005)]
    catalogue, _ = audited(tmp_path, indexed(tmp_path, BIOLOGIST, twin), books, out=tmp_path / "out")
    with (tmp_path / "out" / "for-keepers.csv").open(encoding="utf-8-sig") as file:
        rows = [(row["authority"], row["fault"], row["duplicate_of"]) for row in csv.DictReader(file)]
    assert rows == [(GND + "1001", "duplicate", GND + "1005")]
    catalogue.review("duplicate", GND + "1005", GND + "1001")
    plan = catalogue.repair(apply=True)
    assert plan.id is None
    assert "keepers alone can change it" in plan.steps[0].held


def test_the_catalogues_own_numbers_are_not_taken_for_the_files(tmp_path):
    index = indexed(tmp_path, record(PERSON, "001 7", "100 1 $aQuorrin, Mael"))
    with pytest.raises(InputError, match="The number 7 is “Valdrenne, Odile” in the catalogue"):
        audited(tmp_path, index, [record(BOOK, "001 1", f"100 1 $a{NAME}$97", "245 10$aLichens")])


def test_link_needs_only_an_index_and_takes_ids_and_dates(tmp_path):
    index = indexed(tmp_path, BIOLOGIST, LAWYER, STRANGER)
    assert Catalogue().link(NAME, authorities=index).same_as is None
    assert Catalogue().link(NAME, birth=1975, authorities=index).same_as == GND + "1002"
    assert Catalogue().link(NAME, ids="(DE-588)1001", authorities=index).same_as == GND + "1001"
    anothers = Catalogue().link(NAME, ids="(DE-588)1003", authorities=index)
    assert (anothers.same_as, anothers.candidates[0].reason) == (
        None,
        "It has the id (DE-588)1003. Its name is another.",
    )
    with pytest.raises(InputError, match="not a date of birth"):
        Catalogue().link(NAME, birth="soon", authorities=index)


def test_a_decision_takes_its_record_from_the_index(tmp_path):
    catalogue, _ = audited(tmp_path, indexed(tmp_path, BIOLOGIST, LAWYER, STRANGER))
    (decision,) = catalogue.review("same", f"{DOC}1#valdrenne-odile", GND + "1003")
    assert (decision.state, statuses(catalogue.audit())["1"]) == ("in force", "missing")
    assert [step.new for step in catalogue.repair().steps if step.basis == "reviewed"] == [GND + "1003"]
    with pytest.raises(InputError, match="is not an authority"):
        catalogue.review("same", f"{DOC}2#valdrenne-odile", GND + "9999")


@pytest.mark.long
def test_the_server_searches_the_index(tmp_path):
    catalogue, _ = audited(tmp_path, ())
    crowd = [gnd(2000 + n, "Tarn, Edda", f"{1700 + n}-") for n in range(60)]
    index = indexed(tmp_path, BIOLOGIST, LAWYER, STRANGER, *crowd)
    with serving(tmp_path / "store", "--authorities", str(index)) as server:
        by_id = {"query": "Tarn, Edda", "properties": [{"pid": "gnd", "v": "2059"}]}
        holder = server.reconcile(q=by_id).json["q"]["result"][0]
        assert (holder["id"], holder["match"], holder["description"]) == (GND + "2059", True, "It has the id 2059.")
        query = {"query": "Quorrin, Mael", "properties": [{"pid": "birth", "v": "1950"}]}
        (found,) = server.reconcile(q=query).json["q"]["result"]
        assert (found["id"], found["match"]) == (GND + "1003", True)
        assert "1950" in server.ask("/reconcile/preview", {"id": found["id"]}).text
        reviewer = Reviewer(server, "a")
        (row,) = reviewer.get("authorities", search="Quorrin")["rows"]
        mention = f"{DOC}1#valdrenne-odile"
        shown = reviewer.shown(mention) | {row["iri"]: row["seen"]}
        assert reviewer.decide("same", [mention], row["iri"], shown)["state"] == "recorded"
    assert [(one.target, one.state) for one in catalogue.reviews()] == [(GND + "1003", "in force")]


@pytest.mark.long
def test_a_kill_leaves_the_older_index_in_use(tmp_path):
    index = indexed(tmp_path, BIOLOGIST)
    (dump := tmp_path / "large.xml").write_text(marcxml(*(gnd(5000 + n, f"Name{n}, Oda") for n in range(20_000))))
    command = [sys.executable, "-m", "sudocqual", "index", str(dump), "--out", str(index), "--workers", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        process.stderr.readline()
        process.kill()
    assert process.returncode == -signal.SIGKILL
    assert Catalogue().link(NAME, birth=1921, authorities=index).same_as == GND + "1001"
    assert make_index(tmp_path / "dump.xml", out=index).authorities == 1
    assert [file.name for file in index.iterdir() if file.name != ".lock"] == ["sudocqual-index.sqlite"]
