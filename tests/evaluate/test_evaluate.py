"""Scores against corrected links, worked out by hand."""

import json

import pytest
from support import DEMO, EX, authority, book, loaded, rows, write

from sudocqual import Catalogue, InputError
from sudocqual.evaluate.scores import Correction, grade

A, B, C = (EX + key for key in "ABC")
ANSWERS = [("1", A, []), ("2", A, []), ("3", None, [A, C, B]), ("4", None, [A]), ("5", C, [])]
TABLE = f"mention,authority\n{EX}1,{A}\n{EX}2,{B}\n{EX}3,{B}\n{EX}4,\n{EX}5,{C}\n"


def scored(folder, corrected, lines=None, name="corrected.csv"):
    lines = lines or [{"mention": EX + key, "same_as": sure, "suggested": others} for key, sure, others in ANSWERS]
    (folder / "results.jsonl").write_text("\n".join(map(json.dumps, lines)))
    (folder / name).write_bytes(corrected if isinstance(corrected, bytes) else corrected.encode())
    return Catalogue().evaluate(folder / name, results=folder / "results.jsonl")


def test_every_figure(tmp_path):
    found = scored(tmp_path, TABLE + f"{EX}gone,{A}")
    sure = {"precision": 2 / 3, "recall": 2 / 4, "good": 3, "acceptable": 0, "bad": 1, "prudent": 1}
    assert found.figures["links"]["sure"] == pytest.approx(sure)
    assert found.figures["decision_aid"] == pytest.approx({"recall": 3 / 4, "precision": 7 / 12, "relevance": 7 / 12})
    assert found.figures["b_cubed"] == pytest.approx({"precision": 3 / 4, "recall": 3 / 4, "f1": 3 / 4})
    assert [(d.kind, d.mention, d.expected, d.answer) for d in found.disagreements] == [
        ("bad", EX + "2", (B,), A),
        ("prudent", EX + "3", (B,), None),
    ]
    assert "1 corrected mention is not known" in found.warnings[0]


@pytest.mark.parametrize(
    ("authorities", "certain", "expected"),
    [
        ("A", True, "good bad bad prudent"),
        ("A", False, "acceptable acceptable bad prudent"),
        ("", True, "bad bad bad good"),
        ("", False, "bad acceptable bad good"),
    ],
)
def test_sudocads_four_grades(authorities, certain, expected):
    correction = Correction(frozenset(authorities), certain, frozenset("B"))
    assert [grade(correction, link) for link in ("A", "B", "C", None)] == expected.split()


@pytest.mark.parametrize(
    "saved",
    [
        ("Checked in May\n\n" + TABLE.replace(",", ";").replace("mention;authority", "Mention IRI;AUTHORITY")).encode(
            "utf-16"
        ),
        TABLE.replace("authority", "same_as").replace("\n", "\r\n").encode("utf-8-sig"),
        TABLE.replace("authority", "authority,status").replace("4,", "4,none") + f"{EX}6,,unverified",
    ],
)
def test_how_the_table_was_saved_changes_nothing(tmp_path, saved):
    assert scored(tmp_path, saved) == scored(tmp_path, TABLE)


def test_rdf_in_either_direction_and_with_duplicates(tmp_path):
    same = "<http://www.w3.org/2002/07/owl#sameAs>"
    text = write(tmp_path / "a", f":1 {same} :A . :B {same} :2 . :B {same} :A . :5 {same} :2 .").read_text()
    figures = scored(tmp_path, text, name="corrected.ttl").figures
    assert (figures["mentions"], figures["unknown"], figures["links"]["sure"]["good"]) == (3, 0, 2)


def test_clusters_against_persons(tmp_path):
    lines = [{"mention": f"{EX}{n}", "cluster": cluster} for n, cluster in enumerate("xxxy")]
    found = scored(tmp_path, "mention,person\n" + "".join(f"{EX}{n},{p}\n" for n, p in enumerate("ppqp")), lines)
    assert found.figures["b_cubed"] == pytest.approx({"precision": 2 / 3, "recall": 2 / 3, "f1": 2 / 3})
    assert [(d.kind, d.mention) for d in found.disagreements] == [("mixed", EX + "2"), ("split", EX + "3")]


@pytest.mark.parametrize("method", ["audit", "cluster"])
def test_running_a_method_equals_scoring_its_files_and_changes_nothing(tmp_path, method):
    (catalogue := Catalogue()).load(DEMO)
    links = rows(catalogue, "SELECT ?m ?a { ?m sq:linkedTo ?a }")
    (corrected := tmp_path / "c.csv").write_text("mention,linked_to\n" + "".join(f"{r['m']},{r['a']}\n" for r in links))
    run = catalogue.evaluate(corrected, method=method, out=tmp_path / "scores")
    assert rows(catalogue, "SELECT * { ?m owl:sameAs ?a }") == []
    getattr(catalogue, method)(out=tmp_path / "out")
    assert run == Catalogue().evaluate(corrected, results=tmp_path / "out")
    assert run.disagreements
    assert json.loads((tmp_path / "scores" / "evaluation.json").read_text()) == run.figures


def test_link_holds_each_mention_out(tmp_path):
    team = ["Quorrin, Maël", "Ozanvel, Tibor"]
    parts = (
        book("1", link="A", others=team),
        book("2", link="A", others=team),
        book("3", link="B", title="Lichens of chalk cliffs"),
    )
    (corrected := tmp_path / "c.csv").write_text(f"mention,authority\n{EX}1,{A}\n{EX}3,{B}\n")
    links = loaded(tmp_path, authority("A"), authority("B"), *parts).evaluate(corrected, method="link").figures["links"]
    assert list(links) == ["sure", "AL1", "AL2", "AL3", "AL4"]
    assert (links["AL1"]["good"], links["AL1"]["prudent"]) == (1, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,title\na,b", "no header row with the columns mention and authority"),
        ("mention,authority\n", "has no corrected link"),
        (f"mention,same_as,linked_to\n{EX}1,,", "column named authority"),
        (f"mention,authority\n{EX}1,Valdrenne", "line 2: “Valdrenne” is not an authority's IRI"),
        (f"mention,authority,certain\n{EX}1,{A},maybe", "line 2: write yes or no"),
        (f"mention,authority\n{EX}1,{A}\n{EX}1,none", "says both"),
        (f"mention,authority\n{EX}9,{A}", "No mention of .* is known"),
    ],
)
def test_bad_corrections(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        scored(tmp_path, text)


def test_bad_results(tmp_path):
    with pytest.raises(InputError, match="line 1: this is not JSON with mention"):
        scored(tmp_path, TABLE, [{"mention": "m"}])
    with pytest.raises(InputError, match=r"has no links\.jsonl or"):
        Catalogue().evaluate(tmp_path / "corrected.csv", results=tmp_path)


def test_two_mentions_that_are_one_person_say_nothing_of_their_links(tmp_path):
    found = scored(tmp_path, f"<{EX}1> <http://www.w3.org/2002/07/owl#sameAs> <{EX}2> .", name="corrected.nt")
    assert ("links" in found.figures, found.disagreements, found.figures["b_cubed"]["f1"]) == (False, (), 1)
