"""Ids that mean one authority, links that lead to none, and headings as evidence."""

import pytest
from marc_support import BOOK, PERSON, UNIMARC_BOOK, UNIMARC_PERSON, opened, record
from support import EX, NAME, audited, authority, book, loaded, rows, rule_file

from sudocqual.agents.guesses import is_body

TITLE = "Lichens des falaises calcaires"
LOCAL = "urn:sudocqual:local:authority:"


@pytest.mark.parametrize(
    ("own", "written", "resolved"),
    [
        ("https://example.org/a", "http://example.org/a", "https://example.org/a"),
        ("http://example.org/a/id", "https://example.org/a/id/id", "http://example.org/a/id"),
        (
            "https://www.idref.fr/02990529X/id",
            "http://www.idref.fr/02990529X/id/id",
            "https://www.idref.fr/02990529X/id",
        ),
        ("http://d-nb.info/gnd/118540238", "https://d-nb.info/gnd/118540238", "http://d-nb.info/gnd/118540238"),
    ],
)
def test_spellings_of_an_id_are_one_authority(tmp_path, own, written, resolved):
    text = f'<{own}> a sq:Authority ; sq:name "{NAME}" ; sq:source "{TITLE}" . :x sq:linkedTo <{written}>, <{own}> .'
    link = audited(tmp_path, text, book("x", title=TITLE))["x"]
    assert (link.status, link.linked_to, link.stale_link) == ("validated", resolved, None)


def test_two_spellings_of_one_record_are_merged(tmp_path):
    twin = f'<http://example.org/a> a sq:Authority ; sq:name "{NAME}" ; sq:birth "1972" .'
    result = loaded(tmp_path, authority("a"), twin, book("x", link="a", issued=1950)).audit()
    assert (len(result.authorities), result.links[0].status) == (1, "erroneous")


@pytest.mark.parametrize("old_record", ["", authority("old", "Valdrenne, O.", birth=1999)])
def test_a_link_through_replaced_ids_is_stale_and_not_wrong(tmp_path, old_record):
    chain = ":a sq:replaces :mid . :mid sq:replaces :old ."
    catalogue = loaded(
        tmp_path, authority("a", source=TITLE), old_record, chain, book("x", link="old", title=TITLE, issued=1968)
    )
    result = catalogue.audit()
    (link,) = result.links
    assert (link.status, link.linked_to, link.stale_link) == ("validated", EX + "a", EX + "old")
    assert "stale" in link.reason
    assert (result.summary["stale_links"], result.summary["authorities"]) == (1, 1)
    assert [(row["stale"], row["current"]) for row in rows(catalogue, "stale-links")] == [(EX + "old", EX + "a")]


@pytest.mark.parametrize(
    "claims", [":a sq:replaces :old . :b sq:replaces :old .", ":old sq:replaces :c . :c sq:replaces :old ."]
)
def test_an_id_that_was_split_or_replaces_itself_is_left_alone(tmp_path, claims):
    link = audited(tmp_path, authority("a"), authority("b"), claims, book("x", link="old"))["x"]
    assert (link.status, link.linked_to, link.stale_link) == ("unverified", EX + "old", None)


def marc_book(number, heading, year=""):
    return record(BOOK, f"001 {number}", f"245 10$aSel {number}", f"260   $c{year}", f"100 1 $a{heading}")


def test_a_deleted_marc_record_leads_to_its_successor(tmp_path):
    gone = record(PERSON.replace("nz", "xz"), "001 1", f"100 1 $a{NAME}", "682   $02")
    catalogue, report = opened(tmp_path, gone, record(PERSON, "001 2", f"100 1 $a{NAME}"), marc_book(1, f"{NAME}$91"))
    (link,) = catalogue.audit().links
    assert (link.linked_to, link.stale_link, report.skipped) == (f"{LOCAL}2", f"{LOCAL}1", {"deleted record": 1})


def test_a_link_finds_the_loaded_record_that_has_its_id(tmp_path):
    person = record(PERSON, "001 1", "035   $a(DE-588)118540238", f"100 1 $a{NAME}")
    books = marc_book(1, f"{NAME}$0(DE-588)118540238"), marc_book(2, f"{NAME}$0(viaf)5$91")
    assert [link.linked_to for link in opened(tmp_path, person, *books)[0].audit().links] == [f"{LOCAL}1"] * 2


@pytest.mark.parametrize(
    ("heading", "status", "kind"),
    [("151   $aTarn", "suspect", "a place"), (f"100 1 $a{NAME}$tSel", "unverified", "a work")],
)
def test_a_link_to_a_record_that_is_not_a_persons(tmp_path, heading, status, kind):
    result = opened(tmp_path, record(PERSON, "001 1", heading), marc_book(1, f"{NAME}$91"))[0].audit()
    assert (result.links[0].status, result.authorities) == (status, ())
    assert f"describes {kind}" in result.links[0].reason


def test_with_no_authority_file_authorities_are_made_from_headings(tmp_path):
    right = [marc_book(n, f"{NAME},$d1931-2004$05", 1968) for n in (1, 2, 3)]
    wrong = marc_book(4, "Thackwold, Ansel$05"), marc_book(5, f"{NAME},$d1831-1904$05")
    catalogue, report = opened(tmp_path, *right, *wrong, marc_book(6, "Quorrin, Maël,$d1950-$06"))
    result = catalogue.audit()
    assert [link.status for link in result.links] == [*["validated"] * 3, "suspect", "erroneous", "unverified"]
    assert all("not loaded, so it was made from the headings" in link.reason for link in result.links)
    assert [(a.name, a.from_headings) for a in result.authorities] == [(NAME, True), ("Quorrin, Maël", True)]
    assert [number for note, number in report.notes.items() if "made from headings" in note] == [2]


def test_two_headings_that_disagree_blame_neither_for_sure(tmp_path):
    books = marc_book(1, f"{NAME},$d1931-$05"), marc_book(2, f"{NAME},$d1831-$05")
    assert [link.status for link in opened(tmp_path, *books)[0].audit().links] == ["suspect", "suspect"]


def test_a_record_missing_from_a_loaded_file_is_not_made_up(tmp_path):
    books = (marc_book(n, f"{NAME},$d1931-$05") for n in (1, 2))
    result = opened(tmp_path, record(PERSON, "001 1", "100 1 $aAb, C."), *books)[0].audit()
    assert {(link.status, link.reason) for link in result.links} == {
        ("unverified", "The linked authority's record was not loaded.")
    }


NAMESAKES = authority("a", birth=1931), authority("b", birth=1850)


def test_dates_in_a_heading_find_the_right_namesake(tmp_path):
    dated = f"{NAME}, 1931-"
    links = audited(tmp_path, *NAMESAKES, book("x", dated), book("y", dated, link="b"), book("z", dated, link="a"))
    assert [(k.status, k.same_as) for k in links.values()] == [
        (s, EX + "a") for s in ("missing", "erroneous", "validated")
    ]


def test_dates_that_may_be_copied_do_not_choose_between_namesakes(tmp_path):
    records = *NAMESAKES, book("x", f"{NAME}, 1931-", link="a")
    link = audited(tmp_path, *records)["x"]
    assert (link.status, link.different_from) == ("unverified", ())
    assert "copied" in link.reason
    trusting = 'include "default". [trusted] linkID(X, Y, verylikely) :- linked(X, Y, yes), copiedDates(X), fits(X, Y).'
    assert audited(tmp_path, *records, rules=rule_file(tmp_path, trusting))["x"].status == "validated"


def test_copied_dates_do_not_hide_a_better_authority(tmp_path):
    records = authority("a", birth=1931), authority("b", birth=1940, source=TITLE)
    link = audited(tmp_path, *records, book("x", f"{NAME}, 1931-", link="a", title=TITLE))["x"]
    assert (link.status, link.same_as) == ("erroneous", EX + "b")


@pytest.mark.parametrize(("issued", "status"), [(1890, "validated"), (2010, "unverified")])
def test_copied_dates_confirm_a_sole_bearer_only_within_the_life(tmp_path, issued, status):
    records = authority("a", birth=1831, death=1904), book("x", f"{NAME}, 1831-1904", link="a", issued=issued)
    assert audited(tmp_path, *records)["x"].status == status


@pytest.mark.parametrize(("relation", "duplicates"), [("", 2), ("$5e", 0), ("$5x|xhx", 2)])
def test_a_pseudonym_is_a_related_identity_and_no_duplicate(tmp_path, relation, duplicates):
    def person(number, name, variant, see_also):
        lines = f"200  1$a{name}$bOdile", f"400  1$a{variant}$bOdile", f"810   $a{TITLE}", see_also
        return record(UNIMARC_PERSON, f"001 {number}", *lines)

    persons = (
        person(1, "Valdrenne", "Sorvane", relation and f"500  1$32{relation}$aSorvane"),
        person(2, "Sorvane", "Valdrenne", ""),
    )
    books = (
        record(UNIMARC_BOOK, f"001 {n}", f"200 1 $a{TITLE}", f"700  1$aSorvane$bOdile{link}")
        for n, link in enumerate(["$32", ""])
    )
    result = opened(tmp_path, *persons, *books)[0].audit()
    assert result.summary["duplicate_authorities"] == duplicates
    assert result.authorities[1].related == (() if duplicates else (f"{LOCAL}1",))
    assert (result.links[0].status, result.links[0].different_from) == ("validated", ())


def test_a_see_also_reference_with_no_id_is_found_by_name(tmp_path):
    persons = (
        record(PERSON, "001 1", f"100 1 $a{NAME}", "500 1 $wnnnc$aSorvane, O.,$d1931-"),
        record(PERSON, "001 2", "100 1 $aSorvane, O."),
    )
    assert [a.related for a in opened(tmp_path, *persons)[0].audit().authorities] == [(f"{LOCAL}2",), (f"{LOCAL}1",)]


def test_one_person_in_two_authority_files_is_no_fault(tmp_path):
    other = f'<https://d-nb.info/gnd/118540238> a sq:Authority ; sq:name "{NAME}" ; sq:source "{TITLE}" .'
    result = loaded(tmp_path, authority("a"), other, book("x", link="a", title=TITLE)).audit()
    assert (result.links[0].status, result.summary["duplicate_authorities"]) == ("unverified", 0)


def test_a_day_on_which_a_batch_was_loaded_is_no_evidence(tmp_path):
    day = {"recordCreated": "2014-05-07"}
    books = [book(f"x{n}", link="a", **day) for n in range(8)]
    for rules in ("default", "cores"):
        links = audited(tmp_path, authority("a", **day), *books, rules=rules)
        assert {link.status for link in links.values()} == {"unverified"}
    assert audited(tmp_path, authority("a", **day), books[0], rules="cores")["x0"].status == "validated"


@pytest.mark.parametrize(
    ("name", "body"),
    [
        *(
            (name, True)
            for name in ("Eastman Kodak Company", "France. Armée", "Isaac Pitman & Sons", "Sears, Roebuck and Co.")
        ),
        *(
            (name, False)
            for name in ("Band, Arnold", "Lea, J. (of the Royal Society)", "St. John Ervine", "G. P. S.", "Sappho")
        ),
    ],
)
def test_bodies_are_told_by_name(name, body):
    assert is_body(name) == body
