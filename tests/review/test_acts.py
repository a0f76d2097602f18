"""What is recorded of an act, and of one that meets a busy store. The records are invented."""

import csv
import subprocess
import sys

import pymarc
import pytest
from loop_support import A, M, demo
from support import EX, authority, book, loaded, rule_file, write
from workbench_support import DOC, LOCAL, audited, marc_file, person, volume

from sudocqual import Catalogue, ContradictionError, InputError
from sudocqual.review.inbox import Inbox
from sudocqual.store.transactions import Store


def command(store, *words, input=None):
    whole = [sys.executable, "-m", "sudocqual", *words, "--store", store]
    return subprocess.run(whole, input=input, capture_output=True, text=True, check=True).stdout


def test_a_second_reviewer_or_a_new_note_is_recorded_and_a_repetition_is_not():
    catalogue = demo()
    for reviewer, note in (("One", ""), ("Two", "title page"), ("Two", "title page"), ("Two", ""), ("One", "preface")):
        catalogue.review("same", M + "leases", reviewer=reviewer, note=note)
    journal = [(review.reviewer, review.note, review.state) for review in catalogue.reviews()]
    assert journal == [("One", "", "in force"), ("Two", "title page", "in force"), ("One", "preface", "in force")]


def test_a_withdrawal_can_be_withdrawn_unless_its_decision_no_longer_fits():
    (decision,) = (catalogue := demo()).review("same", M + "leases")
    (withdrawal,) = catalogue.withdraw(decision.id)
    (other,) = catalogue.review("different", M + "leases")
    with pytest.raises(ContradictionError, match=other.id):
        catalogue.withdraw(withdrawal.id)
    catalogue.withdraw([other.id, withdrawal.id])
    assert [review.state for review in catalogue.reviews()[:3]] == ["in force", "withdrawn", "withdrawn"]
    assert [link.review for link in catalogue.work_list("validated") if link.mention == M + "leases"] == [decision.id]


def headings(catalogue, folder):
    """Of the exported authorities that are not deleted."""
    catalogue.repair(apply=True)
    files = (file for file in catalogue.export("marc", folder / "out").files if "authorities" in file.name)
    records = (one for file in files for one in pymarc.parse_xml_to_array(str(file)) if one.leader[5] != "x")
    return [one["100"].value() for one in records]


def okoros(folder):
    persons = person(1, "Okoro, Mary"), person(2, "Okoro, Mary", "1920-1999"), person(3, "Okoro, Mary Ada")
    books = (volume(10 + n, f"Songs {'ABC'[n]}", 1960, "Okoro, Mary", n + 1) for n in range(3))
    (catalogue := Catalogue()).load(marc_file(folder / "records.xml", *persons, *books))
    return catalogue


@pytest.mark.parametrize("applied_between", [False, True])
@pytest.mark.parametrize(
    ("merges", "heading"),
    [
        ([(2, 1, "Okoro, Mary, 1920-1999")], "Okoro, Mary 1920-1999"),
        ([(2, 1, f"{LOCAL}2"), (2, 1, f"{LOCAL}1")], "Okoro, Mary"),
        ([(2, 1, ""), (2, 1, f"{LOCAL}2")], "Okoro, Mary 1920-1999"),
        ([(2, 1, f"{LOCAL}2"), (3, 1, "Okoro, Mary Ada")], "Okoro, Mary Ada"),
        ([(2, 1, f"{LOCAL}2"), (3, 1, "")], "Okoro, Mary 1920-1999"),
        ([(2, 1, f"{LOCAL}2"), (1, 3, "")], "Okoro, Mary Ada"),
        ([(2, 1, ""), (1, 3, f"{LOCAL}2")], "Okoro, Mary 1920-1999"),
    ],
)
def test_a_merged_record_gets_the_heading_that_was_chosen_last(tmp_path, merges, heading, applied_between):
    catalogue = okoros(tmp_path)
    for gone, kept, chosen in merges:
        catalogue.review("duplicate", f"{LOCAL}{gone}", f"{LOCAL}{kept}", heading=chosen)
        catalogue.repair(apply=applied_between)
    assert headings(catalogue, tmp_path) == [heading]
    assert [review.state for review in catalogue.reviews()] == ["in force"] * len(merges)
    assert [step for step in catalogue.repair().steps if not step.held] == []


@pytest.mark.parametrize("applied_between", [False, True])
def test_a_new_persons_heading_is_corrected_and_a_document_can_join_it(tmp_path, applied_between):
    catalogue = okoros(tmp_path)
    for number in (10, 11):  # So that the two records keep a document.
        catalogue.review("duplicate", f"{LOCAL}{number - 8}", f"{LOCAL}1")
    (first,) = catalogue.review("new", f"{DOC}10#okoro-mary", heading="Lerou, Alain", dates="1930-")
    catalogue.repair(apply=applied_between)
    catalogue.review("same", f"{DOC}11#okoro-mary", first.target)
    (second,) = catalogue.review("new", f"{DOC}10#okoro-mary", heading="Leroux, Alain")
    assert (second.target, second.id != first.id) == (first.target, True)
    assert headings(catalogue, tmp_path) == ["Okoro, Mary", "Leroux, Alain, 1930-"]
    assert [link.linked_to for link in catalogue.audit().links] == [first.target, first.target, f"{LOCAL}1"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"dates": "2004-1931"}, "death comes before the birth"),
        ({"dates": "2931-"}, "not life dates|still to come"),
        ({"dates": "1950-2090"}, "still to come"),
        ({"dates": "1700-1990"}, "over 120 years"),
        ({"heading": "Leroux, Alain, 2004-1931"}, "death comes before the birth"),
    ],
)
def test_impossible_dates_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        demo().review("new", M + "railways", **given)


def test_a_declined_person_is_no_longer_proposed(tmp_path):
    team = ["Quorrin, Maël", "Ozanvel, Tibor"]
    books = (
        book(key, others=team, title=f"Salt marshes of the {key} coast", issued=1990) for key in ("north", "south")
    )
    (catalogue := loaded(tmp_path, authority("a", "Tarn, Edda"), *books)).audit()

    def proposed():
        return any(EX + "north" in step.mentions for step in catalogue.repair().steps)

    assert proposed()
    declined = catalogue.review("decline", [EX + "north", EX + "south"])
    assert not proposed()
    catalogue.withdraw([review.id for review in declined])
    assert proposed()


@pytest.mark.long
def test_the_command_line_keeps_decisions_during_a_load_which_records_them_or_says_why_not(tmp_path):
    books = volume(11, "Tides", 1970, "Tarn, Edda", 1), volume(12, "Dunes", 1975, "Tarn, Edda", 1)
    audited(tmp_path, marc_file(tmp_path / "a.xml", person(1, "Tarn, Edda"), *books))
    night, said = marc_file(tmp_path / "b.xml", volume(12, "Tax law", 2020, "Tarn, Edda", 1)), []

    def meanwhile(stage, *_):
        if stage == "Indexing names":
            for number in (11, 12):
                said.append(command(tmp_path / "store", "review", "same", f"{DOC}{number}#tarn-edda", "--note", "seen"))
            said.append(command(tmp_path / "store", "review", "list"))

    report = Catalogue(tmp_path / "store", progress=meanwhile).load(night, update=True)
    assert ["1 decision kept" in text for text in said] == [True, True, False]
    assert "2 waiting" in said[2]
    assert ["is not recorded" in text and "“Dunes”, and is now “Tax law”" in text for text in report.warnings] == [True]
    assert Inbox(tmp_path / "store").waiting() == []
    listed = command(tmp_path / "store", "review", "list")
    assert ("1 decision, 1 in force" in listed, "Not recorded" in listed) == (True, True)


def test_an_act_whose_recording_was_cut_short_is_recorded_once(tmp_path):
    catalogue, inbox = demo(tmp_path), Inbox(tmp_path)
    with Store(tmp_path).write():
        (review,) = catalogue.review("same", M + "atlas", A + "botanist", queue=True)
        with pytest.raises(ContradictionError, match=review.id):
            catalogue.review("different", M + "atlas", A + "botanist", queue=True)
    (act,) = inbox.waiting()
    assert (review.state, [one.state for one in catalogue.reviews()]) == ("waiting", ["in force"])
    inbox.put(act)  # As after a crash between the journal and the inbox.
    assert ([one.id for one in catalogue.reviews()], inbox.open_acts()) == ([review.id], [])


def test_an_act_waits_for_rules_that_have_gone(tmp_path):
    (catalogue := demo(tmp_path / "store")).audit(rules=(rules := rule_file(tmp_path, 'include "default".')))
    with Store(tmp_path / "store").write():
        catalogue.review("different", M + "atlas", queue=True)
    rules.unlink()
    assert [review.state for review in catalogue.reviews()] == ["waiting"]
    catalogue.audit()
    assert [review.state for review in catalogue.reviews()] == ["in force"]


@pytest.mark.long
def test_links_that_are_worth_a_look_follow_the_flagged_ones_and_propose_nothing(tmp_path):
    records = authority("a", birth=1950), authority("b", birth=1960), book("early", link="a", title="Ash", issued=1900)
    bare = (book(key, link="b", title=key.title()) for key in ("birch", "cedar"))
    source = write(tmp_path / "c.ttl", *records, *bare, book("elm", title="Elm"))
    rules = rule_file(tmp_path, 'include "default". set worth_a_look_below 1.')
    catalogue = audited(tmp_path, source, rules=rules, out=tmp_path / "out")
    with (tmp_path / "out" / "links.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [(row["status"], row["worth_a_look"], bool(row["proposal"])) for row in csv.DictReader(file)]
    look = ("unverified", "worth a look", False)
    assert rows == [("erroneous", "", True), look, look, ("suggested", "", True)]
    probabilities = [link.link_probability for link in catalogue.work_list("worth-a-look")]
    assert (len(probabilities), probabilities) == (2, sorted(probabilities))

    said = command(tmp_path / "store", "review", input="\na\n?\nq\n")
    assert said.index("\nerroneous: ") < said.index("\nworth a look: ")
    (review,) = catalogue.reviews()
    assert review.verdict == "unsure"
    assert review.subject not in [link.mention for link in catalogue.work_list("worth-a-look")]
    assert [link.worth_a_look for link in catalogue.work_list("unverified") if link.review] == [False]
