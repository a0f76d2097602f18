"""Whole groups: cores, strays, and duplicate, mixed and lacking authorities.

A test that takes `rules` holds with the model and without it. The others are about cores.
"""

import csv
import json

import pytest
from group_support import FIELDS, namesakes, records, statuses, title, works
from support import EX, NAME, audited, authority, book, by_key, loaded, rows


@pytest.fixture(params=["default", "cores"])
def rules(request):
    return request.param


def test_the_dominant_group_anchors_an_authority_with_no_source(tmp_path, rules):
    links = audited(
        tmp_path,
        authority("a"),
        works("lichens", "a"),
        works("lichens", None, [3]),
        works("leases", "a", [0]),
        rules=rules,
    )
    assert [links[key].status for key in ("lichens0", "lichens3", "leases0")] == ["validated", "missing", "unverified"]


def test_two_equal_groups_anchor_nothing(tmp_path):
    links = audited(tmp_path, authority("a"), works("lichens", "a"), works("leases", "a"), rules="cores")
    assert statuses(links, "lichens") == statuses(links, "leases") == {"unverified"}


def test_a_group_unlike_the_records_source_does_not_vouch_for_itself(tmp_path, rules):
    links = audited(tmp_path, authority("a", source=title("leases")), works("lichens", "a", range(5)), rules=rules)
    assert statuses(links, "lichens") == {"unverified"}


def test_a_mixed_authority_has_its_groups_and_the_smaller_may_own_it(tmp_path):
    parts = authority("a", source=title("leases")), works("leases", "a", range(2)), works("lichens", "a", range(5))
    result = loaded(tmp_path, *parts).audit(out=tmp_path / "out", rules="cores")
    links, record = by_key(result), records(result)["a"]
    assert (statuses(links, "leases"), statuses(links, "lichens")) == ({"validated"}, {"suspect"})
    assert (record.mixed, [(group.owner, len(group.mentions)) for group in record.groups]) == (
        True,
        [(True, 2), (False, 5)],
    )
    assert "another person's" in record.reasons[0]
    new = [json.loads(line) for line in (tmp_path / "out" / "new-authorities.jsonl").read_bytes().splitlines()]
    assert [one["mentions"] for one in new if one["name"] == NAME] == [list(record.groups[1].mentions)]
    assert "Quorrin, Maël" in {one.name for one in result.new_authorities}


@pytest.mark.parametrize("kind", ["classic", "translator", "sole author"])
def test_several_fields_raise_no_alarm_where_they_are_usual(tmp_path, kind):
    life, facts = {
        "classic": ({"death": 1900}, {}),
        "translator": ({}, {"role": "trl"}),
        "sole author": ({}, {"others": []}),
    }[kind]
    parts = (
        authority("a", source=title("leases"), **life),
        works("leases", "a", **facts),
        works("lichens", "a", **facts),
    )
    result = loaded(tmp_path, *parts).audit(rules="cores")
    assert (statuses(by_key(result), "lichens"), records(result)["a"].mixed) == ({"unverified"}, False)


def test_a_stray_goes_to_the_core_that_it_belongs_with(tmp_path, rules):
    result = loaded(tmp_path, *namesakes(), works("lichens", "b", [3])).audit(rules=rules)
    stray = by_key(result)["lichens3"]
    assert (stray.status, stray.same_as, stray.different_from) == ("erroneous", EX + "a", (EX + "b",))
    assert not any(a.mixed or a.duplicate_of for a in result.authorities)


def test_lack_of_overlap_is_at_most_suspect_and_comes_after_evidence_for_another(tmp_path):
    lone = book("lone", link="b", title=title("lichens", 4), role="aut")
    parts = *namesakes(), authority("c"), works("clavichords", "b", [0]), works("lichens", "c", [3]), lone
    result = (catalogue := loaded(tmp_path, *parts)).audit(out=tmp_path / "out", rules="cores")
    links = by_key(result)
    assert (links["clavichords0"].status, links["clavichords0"].rule, links["lichens3"].status) == (
        "suspect",
        "stray",
        "suspect",
    )
    with (tmp_path / "out" / "links.csv").open(encoding="utf-8-sig", newline="") as file:
        listed = [(row["mention"], int(row["priority"])) for row in csv.DictReader(file) if row["status"] == "suspect"]
    assert [priority for _, priority in listed] == sorted(
        (k.priority for k in links.values() if k.status == "suspect"), reverse=True
    )
    assert rows(catalogue, "suspect-links")[0]["mention"] == listed[0][0]


def test_one_persons_documents_under_two_authorities_are_duplicates(tmp_path, rules):
    parts = (
        authority("a", source=title("lichens")),
        authority("b"),
        works("lichens", "a", range(2)),
        works("lichens", "b", range(2, 5)),
    )
    result = loaded(tmp_path, *parts).audit(rules=rules)
    assert [(a.duplicate_of, a.mixed) for a in result.authorities] == [((EX + "b",), False), ((EX + "a",), False)]
    assert statuses(by_key(result), "lichens") <= {"validated", "unverified"}


@pytest.mark.parametrize(
    ("first", "second", "duplicates"),
    [
        ({"birth": "ca. 1524", "death": 1609}, {"birth": "ca. 1532", "death": 1609}, True),
        ({"birth": 1950}, {"birth": 1950}, False),
        ({"birth": 1524, "death": 1609}, {"birth": 1550, "death": 1609}, False),
        ({"birth": 1524, "death": 1609}, {"birth": 1524, "death": 1609, "name": f"{NAME} (auteur prétendu)"}, False),
    ],
)
def test_duplicates_by_name_and_dates(tmp_path, rules, first, second, duplicates):
    result = loaded(tmp_path, authority("a", **first), authority("b", **second)).audit(rules=rules)
    assert bool(result.authorities[0].duplicate_of) == duplicates


def twice(link, other):
    second = f':y sq:document :x-doc ; sq:name "{NAME}" ; sq:role marcrel:aut' + f" ; sq:linkedTo :{other}" * bool(
        other
    )
    return book("x", link=link, title=title("lichens"), role="aut"), f"{second} ."


@pytest.mark.parametrize(
    ("link", "other", "sure"),
    [(None, None, [None, None]), ("a", None, [EX + "a", None]), ("a", "b", [EX + "a", None])],
)
def test_two_contributors_of_one_document_are_two_people(tmp_path, rules, link, other, sure):
    result = loaded(tmp_path, authority("a", source=title("lichens")), authority("b"), *twice(link, other)).audit(
        rules=rules
    )
    assert [one.same_as for one in result.links] == sure
    assert not any(one.status == "erroneous" for one in result.links)
    assert not any(a.duplicate_of for a in result.authorities)


def test_a_persons_own_name_in_titles_is_no_evidence_but_her_dates_as_a_subject_are(tmp_path, rules):
    books = [
        book(f"b{n}", link="a", title=f"Odile Valdrenne {word}")
        for n, word in enumerate(["speaks", "abroad", "recalled"])
    ]
    letters = book("x", title="Letters", subject=f"{NAME}, 1931-2004--Correspondence")
    links = audited(tmp_path, authority("a"), authority("b", birth=1931), *books, letters, rules=rules)
    assert (statuses(links, "b"), links["x"].same_as) == ({"unverified"}, EX + "b")


def test_a_group_with_a_fitting_or_an_unknown_authority_needs_no_new_one(tmp_path):
    for record in (authority("a"), authority("a", source=title("lichens"))):
        result = loaded(tmp_path, record, works("lichens", None)).audit(rules="cores")
        assert NAME not in {new.name for new in result.new_authorities}
    result = loaded(tmp_path, authority("a", source=title("leases")), works("lichens", None)).audit(rules="cores")
    assert [len(new.mentions) for new in result.new_authorities if new.name == NAME] == [3]


def test_explain_shows_the_core(tmp_path):
    assert "it is one of the largest group" in loaded(tmp_path, *namesakes()).explain(EX + "lichens1", rules="cores")


def test_a_fathers_book_is_not_given_to_his_son_for_its_subject(tmp_path):
    son = works("lichens", "son", others=[], subject=["Lichens", "Moors"])
    own = book("x", link="father", title="Notes", subject=["Lichens", "Moors"], issued=1980)
    for death, status in ((1990, "suspect"), (1960, "unverified")):
        records = authority("father", birth=1870), authority("son", birth=1900, death=death)
        assert audited(tmp_path, *records, son, own, rules="cores")["x"].status == status


@pytest.mark.parametrize(
    ("rules", "subject", "status"),
    [("cores", "Moors", "validated"), ("cores", None, "unverified"), ("default", "Moors", "unverified")],
)
def test_a_faint_likeness_to_the_source_confirms_the_bulk_of_the_links_only_under_cores(
    tmp_path, rules, subject, status
):
    many = [
        book(f"b{n}", link="a", role="aut", others=FIELDS["lichens"][0], subject=None if n else subject)
        for n in range(20)
    ]
    roles = (f":b{n}-{k} sq:role marcrel:aut ." for n in range(20) for k in range(2))
    links = audited(
        tmp_path,
        authority("a", source=title("leases")),
        works("leases", "a", [0], subject="Moors"),
        *many,
        *roles,
        rules=rules,
    )
    assert links["b7"].status == status


def test_a_prolific_namesakes_strays_do_not_become_a_small_authoritys_core(tmp_path):
    team = {"others": FIELDS["lichens"][0]}
    books = [book(f"b{n}", link="small" if n < 3 else "big", **team) for n in range(20)]
    result = loaded(tmp_path, authority("big"), authority("small"), *books, works("leases", "small", [0])).audit(
        rules="cores"
    )
    assert (by_key(result)["b0"].same_as, records(result)["small"].duplicate_of) == (None, ())


def test_an_initial_does_not_make_two_forenames_one_person(tmp_path, rules):
    team = {"others": FIELDS["lichens"][0]}
    others = book("x", "Valdrenne, Oscar", "a", **team), book("y", "Valdrenne, Olga", **team)
    links = audited(
        tmp_path,
        authority("a", "Valdrenne, O.", source=title("lichens")),
        works("lichens", "a", [0]),
        *others,
        rules=rules,
    )
    assert [(links[key].status, links[key].same_as) for key in "xy"] == [("suspect", None), ("suggested", None)]


@pytest.mark.parametrize(("number", "status"), [(0, "missing"), (None, "suggested")])
def test_long_after_death_a_co_author_is_enough_only_for_a_reprint(tmp_path, rules, number, status):
    late = book(
        "x", title="Routers" if number is None else title("lichens", 1), issued=2021, others=FIELDS["lichens"][0]
    )
    assert audited(tmp_path, authority("a", death=1985), works("lichens", "a"), late, rules=rules)["x"].status == status


def test_the_rest_of_a_group_that_the_record_rules_out_is_suspect(tmp_path, rules):
    parts = works("lichens", "a", range(3), issued=1960), works("lichens", "a", [3, 4], issued=1999)
    catalogue = loaded(tmp_path, authority("a", birth=1975), *parts)
    links = by_key(result := catalogue.audit(rules=rules))
    assert [links[f"lichens{n}"].status for n in (0, 4)] == ["erroneous", "suspect"]
    assert not any(group.owner for group in records(result)["a"].groups)
    assert catalogue.link(NAME, year=2001, contributors=FIELDS["lichens"][0], rules=rules).same_as is None


def test_one_name_entered_twice_with_one_link_is_one_person(tmp_path, rules):
    record = authority("a", source=title("lichens"))
    assert statuses(audited(tmp_path, record, *twice("a", "a"), rules=rules), "x") == {"validated"}


def test_one_authority_is_not_given_to_two_contributors(tmp_path, rules):
    record = authority("a", source=title("lichens"))
    other = ':y sq:document :x-doc ; sq:name "Valdrenne, O." ; sq:linkedTo :a .'
    assert audited(tmp_path, record, twice(None, None)[0], other, rules=rules)["x"].same_as is None
