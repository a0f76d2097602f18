"""Later copies and deletions of MARC records, on invented records."""

import random
import shutil

import pymarc
import pytest
from marc_support import BOOK, PERSON, UNIMARC_BOOK, iso2709, marcxml, record, xml_of
from support import ROOT, values

from sudocqual import Catalogue

DOC, LOCAL = "urn:sudocqual:local:record:", "urn:sudocqual:local:authority:"
LINKS = "SELECT ?m ?a { ?m a sq:Mention OPTIONAL { ?m sq:linkedTo ?a } } ORDER BY ?m ?a"


def book(number, link, *others, title="Lichens"):
    return record(BOOK, f"001 {number}", f"245 10$a{title}", f"100 1 $aValdrenne, Odile$9{link}", *others)


def person(number, dates="1931-", status="n", name="Valdrenne, Odile"):
    return record(PERSON.replace("nz", f"{status}z"), f"001 {number}", f"100 1 $a{name}$d{dates}")


def deleted(number, *lines):
    return record(BOOK.replace("nam", "dam"), f"001 {number}", *lines)


def oai(*records):
    """Each is a number with a MARC record, or with None for a deleted header."""
    body = ""
    for number, one in records:
        identifier = f"<identifier>oai:example.org:{number}</identifier><datestamp>2020-01-01</datestamp>"
        if one is None:
            body += f'<record><header status="deleted">{identifier}</header></record>'
        else:
            body += f"<record>\n<header>\n{identifier}</header><metadata>{xml_of(one)}</metadata></record>"
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>{body}</ListRecords></OAI-PMH>'


def saved(path, *content):
    path.parent.mkdir(exist_ok=True)
    path.write_text(content[0] if isinstance(content[0], str) else marcxml(*content), encoding="utf-8")
    return path


def links(catalogue):
    rows = (row.split(",") for row in catalogue.query(LINKS).splitlines()[1:])
    return {mention.removeprefix(DOC): link.removeprefix(LOCAL) for mention, link in rows}


@pytest.fixture(params=["one file", "one load", "two loads"])
def load(request, tmp_path):
    """Loads two lists of records, in each way that one can come after the other."""

    def in_turn(earlier, later):
        catalogue = Catalogue(tmp_path / "store")
        if request.param == "one file":
            return catalogue, catalogue.load(saved(tmp_path / "all.xml", *earlier, *later))
        first, second = saved(tmp_path / "z.xml", *earlier), saved(tmp_path / "a.xml", *later)
        if request.param == "one load":
            return catalogue, catalogue.load(first, second)
        catalogue.load(first)
        return catalogue, catalogue.load(second)

    return in_turn


def test_a_later_copy_replaces_the_earlier_one_whole(load):
    earlier = [book(1, 5, "700 1 $aQuorrin, Maël"), book(2, 5), person(5, "1931-1999")]
    catalogue, report = load(earlier, [book(1, 6), person(5, "1932-")])
    assert links(catalogue) == {"1#valdrenne-odile": "6", "2#valdrenne-odile": "5"}
    assert values(catalogue, f"{LOCAL}5", "sq:birth|sq:death") == ["1932"]
    assert (report.warnings, report.skipped["earlier copy of a record"]) == ((), 2)


@pytest.mark.parametrize("kept_fields", [(), ("245 10$aLichens",)])
def test_a_deleted_record_withdraws_the_earlier_copy(load, kept_fields):
    earlier = [book(1, 5), book(2, 5), person(5), person(6)]
    catalogue, report = load(earlier, [deleted(1, *kept_fields), person(6, status="d")])
    assert links(catalogue) == {"2#valdrenne-odile": "5"}
    assert (report.counts.documents, report.counts.authorities, report.warnings) == (1, 1, ())


def test_a_record_may_come_back_after_its_deletion(load):
    catalogue, _ = load([book(1, 5), book(2, 5), deleted(1)], [book(1, 6)])
    assert links(catalogue) == {"1#valdrenne-odile": "6", "2#valdrenne-odile": "5"}


def test_another_catalogues_deletion_under_the_same_local_id_withdraws_nothing(load):
    later = [deleted(1, "245 10$aSalt"), person(5, status="d", name="Quorrin, Maël"), book(2, 5)]
    catalogue, report = load([book(1, 5), person(5)], later)
    assert (len(links(catalogue)), report.counts.authorities) == (2, 1)
    assert [warning.endswith("That one is kept.") for warning in report.warnings] == [True, True]


def test_a_unimarc_deletion_in_iso_2709(tmp_path):
    books = [record(UNIMARC_BOOK, f"001 {n}", "200 1 $aLichens", "700  1$aValdrenne$bOdile") for n in (1, 2)]
    (catalogue := Catalogue()).load(saved(tmp_path / "a.xml", *books))
    (tmp_path / "b.mrc").write_bytes(iso2709(record(UNIMARC_BOOK.replace("cam", "dam"), "001 1", "200 1 $aLichens")))
    catalogue.load(tmp_path / "b.mrc")
    assert list(links(catalogue)) == ["2#valdrenne-odile"]


def test_a_deleted_header_withdraws_the_record_that_came_with_its_identifier(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.load(saved(tmp_path / "a.xml", oai((7, book(1, 5)), (8, book(2, 5)), (9, book(3, 5)), (9, None))))
    assert list(links(catalogue)) == ["1#valdrenne-odile", "2#valdrenne-odile"]
    report = catalogue.load(saved(tmp_path / "b.xml", oai((7, None), (2, None))))
    assert list(links(catalogue)) == ["2#valdrenne-odile"]
    assert report.skipped["OAI-PMH deletion of a record that was not loaded with its header"] == 1


def test_the_earlier_copy_counts_again_when_the_later_source_is_gone(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.load(saved(tmp_path / "dump.xml", book(1, 5), book(2, 5)))
    catalogue.load(saved(tmp_path / "night.xml", book(1, 6), deleted(2)))
    catalogue.load(saved(tmp_path / "night.xml", book(3, 6)))
    assert links(catalogue) == {"1#valdrenne-odile": "5", "2#valdrenne-odile": "5", "3#valdrenne-odile": "6"}


@pytest.mark.parametrize("seed", range(5))
def test_loads_of_changes_give_the_model_of_one_load_of_what_stands(tmp_path, seed):
    rng, catalogue, standing = random.Random(seed), Catalogue(), {}
    for night in range(4):
        changes = [book(9, 1)]
        for number in rng.choices(range(5), k=4):
            standing[number] = rng.choice([None, book(number, 1), book(number, 2, "700 1 $aQuorrin, Maël")])
            changes.append(standing[number] or deleted(number))
        catalogue.load(saved(tmp_path / f"{rng.random()}-{night}.xml", *changes))
    (fresh := Catalogue()).load(saved(tmp_path / "all.xml", book(9, 1), *filter(None, standing.values())))
    everything = "SELECT * { GRAPH sq:model { ?s ?p ?o } } ORDER BY ?s ?p ?o"
    assert catalogue.query(everything) == fresh.query(everything)


def test_an_export_has_only_the_last_copy(load, tmp_path):
    catalogue, _ = load([book(1, 5), book(2, 5), book(3, 5)], [book(1, 6), deleted(2)])
    (file,) = catalogue.export("marc", tmp_path / "out", everything=True).files
    written = [(one["001"].data, one.leader[5], one.get("100")) for one in pymarc.parse_xml_to_array(str(file))]
    assert sorted((number, status, field["9"] if field else "") for number, status, field in written) == [
        ("1", "n", "6"),
        ("2", "d", ""),
        ("3", "n", "5"),
    ]


def test_corrections_loaded_over_their_source_lose_nothing(tmp_path):
    source = shutil.copy(ROOT / "tests" / "faults" / "home" / "marc21-headings.xml", tmp_path)
    catalogue = Catalogue(tmp_path / "store")
    mentions = catalogue.load(source).counts.mentions
    (wrong,) = [link for link in catalogue.audit().links if link.status == "erroneous"]
    catalogue.review("same", wrong.mention, wrong.same_as)
    catalogue.repair(apply=True, sure=True)
    catalogue.export("marc", tmp_path / "corrections")
    report = catalogue.load(tmp_path / "corrections")
    assert (report.counts.mentions, report.warnings) == (mentions, ())
    assert {link.mention: link.linked_to for link in catalogue.audit().links}[wrong.mention] == wrong.same_as
    assert [review.state for review in catalogue.reviews()] == ["in force"]
