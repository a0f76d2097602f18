"""A namesake who has no record: chains of ties, common names, far fields, and the ranking of unverified links."""

import csv
import random
from pathlib import Path

import pytest
from career_support import book_on, careers, common_names
from group_support import records, statuses, title, works
from support import EX, NAME, audited, authority, book, by_key, loaded, rule_file

from sudocqual import Catalogue

FAULTS = Path(__file__).parents[1] / "faults" / "evidence"
COMMON_NAME = "Smith, John"


def audit_of(file):
    (catalogue := Catalogue()).load(FAULTS / file)
    return catalogue.audit()


def others(number):
    """Unrelated books, so that a term can be rare."""
    return [book(f"other{n}", f"Umberwald{'abcdefghij'[n % 10]}{'klmnopqrst'[n // 10]}, Ysolde") for n in range(number)]


def test_three_recordings_do_not_vouch_for_one_another_under_a_statesman():
    result = audit_of("strangers-vouch.mrk")
    status = {link.document.rpartition(":")[2]: link.status for link in result.links if link.linked_to}
    assert status == dict.fromkeys(("p1", "p2", "p3", "p4"), "validated") | dict.fromkeys(("m1", "m2", "m3"), "suspect")
    assert [record.mixed for record in result.authorities] == [True]


def test_a_series_does_not_make_lullabies_a_glaciologists():
    status = {link.title: link.status for link in audit_of("weak.csv").links if link.linked_to}
    assert status.pop("Wiegenlieder des Mittelalters") == "unverified"
    assert set(status.values()) == {"validated"}


def test_a_reason_shows_both_forms_of_a_word_that_is_only_alike():
    (catalogue := Catalogue()).load(FAULTS / "words.csv")
    (candidate,) = catalogue.link("Tavolani, Mira", title="Grundkurs Quantenfeldtheorie").candidates
    assert "“grundkurs” and “quantenfeldtheorie” (there “quantenmechanik”)" in candidate.reason


def test_one_name_twice_in_a_record_with_two_ids_is_suspect():
    assert [(link.status, link.rule) for link in audit_of("twice.mrk").links] == [("suspect", "two-records")] * 2


def test_a_son_who_edits_his_father_is_not_suspect(tmp_path):
    parts = authority("father", birth=1890), authority("son", birth=1925), book("x", link="father", others=[NAME])
    links = audited(tmp_path, *parts, ":x-0 sq:linkedTo :son .")
    assert {link.status for link in links.values()} == {"unverified"}


def test_a_reason_names_no_co_contributor_who_only_has_the_same_initial(tmp_path):
    parts = [
        book(f"b{n}", link="a", others=[f"Zhang, {own}"], title=title("lichens", n))
        for n, own in enumerate(["Wen", "Wubai"])
    ]
    reason = audited(tmp_path, authority("a"), *parts)["b0"].reason
    assert "lichens" in reason and "Zhang" not in reason


def test_with_no_fact_to_part_them_a_lesser_group_is_only_unverified(tmp_path):
    result = loaded(tmp_path, authority("a"), works("lichens", "a", range(5)), works("leases", "a")).audit()
    links = by_key(result)
    assert (statuses(links, "lichens"), statuses(links, "leases")) == ({"validated"}, {"unverified"})
    assert "one of 3 like documents that have too little in common with the record's 5 other" in links["leases0"].reason
    assert "one of the 5 documents of the record's main group" in links["lichens0"].reason
    assert not records(result)["a"].mixed


def test_of_two_equal_groups_neither_is_the_main_one(tmp_path):
    links = audited(tmp_path, authority("a"), works("lichens", "a"), works("leases", "a"))
    assert statuses(links, "lichens") | statuses(links, "leases") == {"unverified"}


@pytest.mark.parametrize("namesakes", [0, 6])
def test_a_records_only_document_does_not_vouch_for_itself(tmp_path, namesakes):
    parts = [authority(f"n{n}") for n in range(namesakes)]
    assert audited(tmp_path, authority("a"), *parts, works("lichens", "a", [0]))["lichens0"].status == "unverified"


def test_a_chain_starts_at_a_review_and_the_reason_says_so(tmp_path):
    catalogue = loaded(tmp_path, authority("a"), works("lichens", "a", range(5)), works("leases", "a"))
    catalogue.review("same", EX + "leases0")
    link = by_key(catalogue.audit())["leases1"]
    assert link.status == "validated" and link.reason.endswith("which a reviewer has given to this authority.")


def test_a_chain_starts_at_a_heading_with_the_authoritys_dates(tmp_path):
    dated = works("leases", None, [0], birth=1931)
    links = audited(
        tmp_path, authority("a", birth=1931), works("lichens", "a", range(5)), works("leases", "a", [1, 2]), dated
    )
    assert links["leases1"].status == "validated"
    assert links["leases1"].reason.endswith("whose heading has the authority's dates or id.")


def test_the_reason_of_a_long_chain_shows_its_tie_to_the_record(tmp_path):
    partners = ["Quorrin, Maël", "Ozanvel, Tibor", "Sorvane, Ilaria", "Thackwold, Ansel", "Halvorne, Edda"]
    titles = ["Peat cutting beside northern marshes", "Barges", "Lanterns", "Windmills"]
    parts = [book(f"b{n}", link="a", title=own, others=partners[n : n + 2]) for n, own in enumerate(titles)]
    rules = rule_file(tmp_path, 'include "default".\n[mine] linkID(X, Y, always) :- chain(X, Y, record).')
    link = audited(tmp_path, authority("a", source=f"{titles[0]} / {NAME}, 1980"), *parts, rules=rules)["b3"]
    assert link.reason == (
        "It shares the co-contributor “Thackwold, Ansel” with “Lanterns”; further ties lead to “Barges”, which shares "
        "the co-contributor “Ozanvel, Tibor” with “Peat cutting beside northern marshes”, "
        "which the authority record cites."
    )


@pytest.mark.parametrize(
    ("shared", "status"),
    [
        ({"publisher": "Fenwright Press"}, "unverified"),
        ({"venue": "Moorland studies"}, "unverified"),
        ({"publisher": "Fenwright Press", "venue": "Moorland studies"}, "unverified"),
        ({"others": ["Smith, John"]}, "unverified"),
        ({"others": ["Quorrin, Maël"]}, "validated"),
    ],
)
def test_one_publisher_series_or_common_co_author_is_never_enough(tmp_path, shared, status):
    own = [book(f"b{n}", link="a", title=title("lichens", n), **shared) for n in range(3)]
    links = audited(tmp_path, authority("a"), *own, book("x", link="a", title="Pedal harps", **shared), *others(100))
    assert (links["b0"].status, links["x"].status) == ("validated", status)


@pytest.mark.parametrize(("users", "status"), [(0, "validated"), (30, "unverified")])
def test_one_word_counts_by_how_rare_it_is_in_this_catalogue(tmp_path, users, status):
    fillers = [
        part.replace("a sq:Document .", 'a sq:Document ; dcterms:title "Snehcilology" .') for part in others(users)
    ]
    parts = works("lichens", "a"), book("x", link="a", title="Snehcilology"), *fillers, *others(100)[users:]
    assert audited(tmp_path, authority("a"), *parts)["x"].status == status


def test_a_word_that_one_name_in_sixty_uses_is_no_tie(tmp_path):
    parts = works("lichens", "a"), book("x", link="a", title="Snehcilology"), *others(60)
    assert audited(tmp_path, authority("a"), *parts)["x"].status == "unverified"


@pytest.mark.parametrize(
    ("name", "status"), [(NAME, "validated"), (COMMON_NAME, "unverified"), ("Wang, Wei", "unverified")]
)
def test_a_common_name_needs_a_stronger_tie_even_in_a_small_catalogue(tmp_path, name, status):
    parts = works("lichens", "a", name=name), book("x", name, "a", title="Snehcilology"), *others(100)
    links = audited(tmp_path, authority("a", name), *parts)
    assert (statuses(links, "lichens"), links["x"].status) == ({"validated"}, status)


def test_a_common_name_alone_flags_nothing(tmp_path):
    parts = authority("a", COMMON_NAME), book("x", COMMON_NAME, "a", title=title("lichens"))
    rules = rule_file(tmp_path, 'include "default".\nset stranger_from 0.\nset worth_a_look_below 1.')
    link = audited(tmp_path, *parts, rules=rules)["x"]
    assert (link.status, link.worth_a_look, link.priority) == ("unverified", False, 0)


@pytest.mark.parametrize(("name", "status"), [(NAME, "validated"), (COMMON_NAME, "unverified")])
def test_dates_that_were_copied_with_a_common_name_confirm_nothing(tmp_path, name, status):
    parts = authority("a", name, birth=1931), book("x", name, "a", title=title("lichens"), issued=1980, birth=1931)
    assert audited(tmp_path, *parts)["x"].status == status


def test_rules_see_commonness_as_a_criterion(tmp_path):
    names = {"rare": NAME, "common": COMMON_NAME}
    parts = [part for key, name in names.items() for part in (authority(f"a-{key}", name), book(key, name, f"a-{key}"))]
    rules = rule_file(tmp_path, "[r] linkID(X, Y, always) :- commonness(X, Y, rare).")
    links = audited(tmp_path, *parts, rules=rules)
    assert (links["rare"].status, links["common"].status) == ("validated", "unverified")


def test_the_catalogues_own_names_make_a_name_common(tmp_path):
    rng, rules = random.Random(0), rule_file(tmp_path, "[r] linkID(X, Y, always) :- commonness(X, Y, common).")
    words = ["".join(rng.choices("bdfglmnprst", k=7)).title() for _ in range(120)]
    bearers = [f"Valdrenne, {word}" for word in words[:60]] + [f"{word}, Odile" for word in words[60:]]
    parts = authority("a"), book("x", link="a")
    assert audited(tmp_path, *parts, rules=rules)["x"].rule is None
    assert audited(tmp_path, *parts, book("team", bearers[0], others=bearers[1:]), rules=rules)["x"].rule == "r"


@pytest.fixture(scope="module")
def ordinary(tmp_path_factory):
    """A banker with a book on pickling and one on tariffs, neither of which shares a word with his others."""
    folder, rng = tmp_path_factory.mktemp("ordinary"), random.Random(3)
    banker = [book_on("banking", f"banking{n}", "Hall, John", "banker", rng) for n in range(4)]
    strays = [book_on(subject, subject, "Hall, John", "banker", rng) for subject in ("pickling", "tariffs")]
    catalogue = loaded(folder, *careers(), *common_names(0), authority("banker", "Hall, John"), *banker, *strays)
    rules = rule_file(folder, 'include "default".\nset stranger_from 1.\nset worth_a_look_below 1.')
    return catalogue, by_key(catalogue.audit(rules=rules, out=folder / "out")), folder / "out"


def test_a_far_field_is_evidence_against_and_the_reason_names_both(ordinary):
    links = ordinary[1]
    assert links["pickling"].link_probability < links["tariffs"].link_probability < links["banking0"].link_probability
    assert "it is on “Pickling” and the record's others are on fields such as “Banking”" in links["pickling"].reason
    assert "seldom combine" not in links["tariffs"].reason


def test_the_likeliest_stranger_is_the_first_link_that_is_worth_a_look(ordinary):
    with (ordinary[2] / "links.csv").open(encoding="utf-8-sig", newline="") as file:
        listed = [row for row in csv.DictReader(file) if row["status"] == "unverified"]
    assert (listed[0]["mention"], listed[0]["worth_a_look"]) == (EX + "pickling", "worth a look")
    assert not any(link.worth_a_look for link in ordinary[1].values() if link.status != "unverified")


def test_one_name_audited_alone_is_decided_with_the_whole_catalogues_fields(ordinary):
    catalogue = ordinary[0]
    whole, alone = by_key(catalogue.audit()), by_key(catalogue.audit(name="Hall, John", full=True))
    assert "seldom combine" in alone["pickling"].reason
    assert alone == {key: whole[key] for key in alone}


@pytest.mark.long
def test_the_order_of_the_records_changes_no_probability(tmp_path):
    parts = [*careers(), *common_names(10)]
    assert audited(tmp_path, *parts) == audited(tmp_path, *reversed(parts))


@pytest.mark.long
def test_probabilities_follow_the_catalogues_own_share_of_strangers(tmp_path):
    clean, faulty = (loaded(tmp_path, *careers(), *common_names(strangers)).audit() for strangers in (1, 30))
    doubts = [1 - by_key(result)["stranger0"].link_probability for result in (clean, faulty)]
    assert doubts[1] > 2 * doubts[0]
    assert faulty.summary["estimated_wrong_links"] > 2 * clean.summary["estimated_wrong_links"]
    linked = [(key, link) for key, link in by_key(faulty).items() if link.linked_to]
    worst = sorted(linked, key=lambda row: row[1].link_probability)[:30]
    assert sum(key.startswith("stranger") and link.status.is_flagged for key, link in worst) >= 15


def test_a_small_catalogue_claims_to_know_no_fields(tmp_path):
    links = audited(
        tmp_path, authority("a"), works("lichens", "a", subject="Lichens"), works("leases", "a", [0], subject="Leases")
    )
    assert "too little in common" in links["leases0"].reason and "seldom combine" not in links["leases0"].reason
