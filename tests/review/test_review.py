import csv
import io
import json

import pytest
from loop_support import A, M, demo, graph, link_of, published
from support import DEMO, EX, NAME, authority, book, by_key, loaded, rows, write

from sudocqual import Catalogue, ContradictionError, InputError


@pytest.fixture
def catalogue():
    return demo()


@pytest.mark.parametrize(
    ("key", "verdict", "target", "status", "triples"),
    [
        ("atlas", "same", None, "validated", [("sameAs", "musicologist")]),
        ("leases", "same", "musicologist", "erroneous", [("sameAs", "musicologist")]),
        ("leases", "same", "sorvane", "erroneous", [("sameAs", "sorvane")]),
        ("preface", "same", "botanist", "missing", [("sameAs", "botanist")]),
        ("dykes", "different", None, "erroneous", [("differentFrom", "brennicke-2")]),
        ("preface", "different", "botanist", "suggested", [("differentFrom", "botanist")]),
        ("clavichord", "unsure", None, "unverified", []),
        ("railways", "unsure", None, "unverified", []),
        ("leases", "new", None, "erroneous", []),
        ("lichens-again", "new", None, "no-authority", []),
        ("songs", "same", None, "validated", [("sameAs", "sorvane")]),
    ],
)
def test_a_decision_overrides_the_rules_at_once_and_can_be_withdrawn(catalogue, key, verdict, target, status, triples):
    before = graph(catalogue, "validated")
    (review,) = catalogue.review(verdict, M + key, target and A + target, reviewer="R")
    assert published(catalogue, key) == triples
    assert link_of(catalogue, key).status == status
    catalogue.withdraw(review.id)
    assert graph(catalogue, "validated") == before
    assert [(r.verdict, r.state) for r in catalogue.reviews()] == [(verdict, "withdrawn"), ("withdraw", "in force")]


@pytest.mark.parametrize("rules", ["default", "sudocqual"])
def test_a_decision_settles_its_neighbours(tmp_path, rules):
    team = ["Quorrin, Maël", "Ozanvel, Tibor"]
    books = book("x", others=team, title="Salt marshes"), book("y", others=team, title="Peat bogs")
    catalogue = loaded(tmp_path, authority("a"), authority("b"), *books)
    assert by_key(catalogue.audit(rules=rules))["y"].status == "suggested"
    catalogue.review("same", EX + "x", EX + "b")
    neighbour = by_key(catalogue.audit(rules=rules))["y"]
    assert (neighbour.status, neighbour.same_as, neighbour.review) == ("missing", EX + "b", None)


def test_a_rejected_link_vouches_for_no_other(catalogue):
    assert link_of(catalogue, "lichens-again").same_as == A + "botanist"
    catalogue.review("different", [M + "lichens", M + "lichens-again"], A + "botanist")
    assert link_of(catalogue, "mosses").status != "validated"


def test_duplicates_are_confirmed_or_denied(catalogue):
    def duplicates():
        return {a.authority.removeprefix(A) for a in catalogue.audit().authorities if a.duplicate_of}

    catalogue.review("different", A + "brennicke-1", A + "brennicke-2")
    assert duplicates() == set()
    catalogue.review("duplicate", A + "sorvane", A + "thackwold")
    assert duplicates() == {"sorvane", "thackwold"}


def test_a_contradiction_is_refused_with_its_chain(catalogue):
    chain = [
        *catalogue.review("same", M + "mills", A + "brennicke-1"),
        *catalogue.review("duplicate", A + "brennicke-2", A + "brennicke-1"),
        *catalogue.review("different", M + "mills", A + "sorvane"),
    ]
    (other,) = catalogue.review("same", M + "atlas", A + "botanist")
    with pytest.raises(ContradictionError) as refusal:
        catalogue.review("duplicate", A + "sorvane", A + "brennicke-2")
    assert all(review.id in str(refusal.value) for review in chain)
    assert other.id not in str(refusal.value)
    for verdict, target in (
        ("different", "brennicke-2"),
        ("same", "botanist"),
        ("unsure", "brennicke-1"),
        ("new", None),
    ):
        with pytest.raises(ContradictionError, match=chain[0].id):
            catalogue.review(verdict, [M + "dykes", M + "mills"], target and A + target)
    assert len(catalogue.reviews()) == 4


def test_a_decision_is_recorded_once_and_a_doubt_can_be_settled(catalogue):
    catalogue.review("unsure", M + "leases")
    assert catalogue.review("same", M + "leases") == catalogue.review("same", M + "leases")
    assert [review.state for review in catalogue.reviews()] == ["settled", "in force"]
    assert link_of(catalogue, "leases").status == "validated"


@pytest.mark.parametrize(
    ("old", "new", "state"),
    [
        ('sq:dewey "346"', 'sq:dewey "340"', "in force"),
        ('sq:birth "1974"', 'sq:birth "1974" ; sq:death "2030"', "in force"),
        ("Précis des baux ruraux", "PRECIS DES BAUX RURAUX.", "in force"),
        ("Précis des baux ruraux", "Traité des vents", "changed"),
        ('sq:birth "1974"', 'sq:birth "1874"', "changed"),
        ("m:leases", "m:other", "gone"),
        ("a:musicologist", "a:other", "gone"),
    ],
)
def test_a_decision_survives_a_reload_unless_its_records_changed(tmp_path, old, new, state):
    (source := tmp_path / "catalogue.ttl").write_text(text := DEMO.read_text(encoding="utf-8"), encoding="utf-8")
    (catalogue := Catalogue(tmp_path / "store")).load(source)
    (review,) = catalogue.review("same", M + "leases", A + "musicologist")
    source.write_text(text.replace(old, new), encoding="utf-8")
    catalogue.load(source)
    result = catalogue.audit()
    assert catalogue.reviews()[0].state == state
    assert [review.id in warning for warning in result.warnings] == [True] * (state != "in force")
    assert sum(link.review == review.id for link in result.links) == (state == "in force")


def test_the_journal_moves_to_another_store_whole(catalogue, tmp_path):
    catalogue.review("same", M + "leases", reviewer="Ré", note='a "note"\u2028\non two lines')
    catalogue.withdraw(catalogue.review("different", M + "dykes")[0].id)
    catalogue.review("new", M + "railways")
    (file,) = catalogue.export("journal", tmp_path).files
    other = demo()
    assert other.import_reviews(file) == catalogue.reviews()
    assert other.import_reviews(file) == ()
    assert graph(other, "validated") == graph(catalogue, "validated")
    (elsewhere := loaded(tmp_path, authority("a"))).import_reviews(file)
    assert elsewhere.export("journal", tmp_path / "again").files[0].read_bytes() == file.read_bytes()
    (opposed := demo()).review("different", M + "leases")
    with pytest.raises(ContradictionError, match=r"journal\.jsonl"):
        opposed.import_reviews(file)


@pytest.mark.parametrize(
    "change",
    [{"verdict": "maybe"}, {"time": "then"}, {"subject": "a b"}, {"seen": 3}, {"id": "> <"}, {"note": "\ud800"}],
)
def test_a_damaged_journal_is_refused_with_its_line(catalogue, tmp_path, change):
    line = demo().review("same", M + "leases")[0].line
    (file := tmp_path / "j").write_text(
        f"{line}\n{json.dumps(json.loads(line) | {'id': 'x'} | change)}", encoding="utf-8"
    )
    with pytest.raises(InputError, match="line 2"):
        catalogue.import_reviews(file)
    assert catalogue.reviews() == ()


def filled(catalogue, folder, cells, encoding="utf-8", **dialect):
    with catalogue.export("csv", folder).files[0].open(encoding="utf-8-sig", newline="") as file:
        table = [row | cells.get(row["mention"].removeprefix(M), {}) for row in csv.DictReader(file)]
    writer = csv.DictWriter(text := io.StringIO(), table[0], **dialect)
    writer.writeheader()
    writer.writerows(table)
    (folder / "filled.csv").write_text(text.getvalue(), encoding=encoding, errors="replace", newline="")
    return folder / "filled.csv"


@pytest.mark.parametrize(("encoding", "delimiter"), [("utf-8-sig", ","), ("cp1252", ";"), ("utf-16", "\t")])
def test_links_csv_as_a_spreadsheet_saves_it(catalogue, tmp_path, encoding, delimiter):
    cells = {
        "atlas": {"decision": " Same", "decision_about": A + "botanist", "note": "vérifié; sûr"},
        "leases": {"decision": "NON"},
        "lichens-again": {"decision": "yes"},
        "dykes": {"decision": "duplicate", "decision_about": A + "brennicke-1"},
        "railways": {"decision": "new 1"},
        "almanac": {"decision": "new 1"},
        "journal": {"decision": "new"},
        "songs": {"decision": "?"},
    }
    file = filled(catalogue, tmp_path, cells, encoding, delimiter=delimiter)
    taken = {r.subject.rpartition("/")[2]: r for r in catalogue.import_reviews(file, reviewer="R")}
    assert {key: (r.verdict, r.target.removeprefix(A)) for key, r in taken.items() if r.verdict != "new"} == {
        "atlas": ("same", "botanist"),
        "leases": ("different", "botanist"),
        "lichens-again": ("same", "botanist"),
        "brennicke-2": ("duplicate", "brennicke-1"),
        "songs": ("unsure", "sorvane"),
    }
    assert taken["railways"].target == taken["almanac"].target != taken["journal"].target
    assert (taken["atlas"].note, taken["atlas"].reviewer) == ("vérifié; sûr", "R")
    assert catalogue.import_reviews(file) == ()


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ({"decision": "perhaps"}, "line .*not a decision"),
        ({"decision": "not same"}, "not a decision"),
        ({"decision": "same", "decision_about": "12"}, "line .*not an authority"),
        ({"decision": "same", "decision_about": ""}, "decision_about must"),
        ({"decision": "same", "mention": EX + "x"}, "not a mention"),
        ({"decision": "same", "title": "Another book altogether"}, "is now in “Précis"),
    ],
)
def test_one_bad_row_stops_an_import(catalogue, tmp_path, cell, message):
    with pytest.raises(InputError, match=message):
        catalogue.import_reviews(filled(catalogue, tmp_path, {"atlas": {"decision": "no"}, "leases": cell}))
    assert catalogue.reviews() == ()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (("sane", M + "atlas"), "Did you mean 'same'"),
        (("same", A + "botanist", A + "sorvane"), "not a mention"),
        (("same", M + "preface"), "Name the authority"),
        (("duplicate", A + "botanist", A + "botanist"), "given twice"),
        (("withdraw", "abc"), "no decision"),
        (("same", []), "Name what"),
        (("same", "\udc80"), "not a mention"),
    ],
)
def test_a_decision_that_makes_no_sense(catalogue, given, message):
    with pytest.raises(InputError, match=message):
        catalogue.review(*given)


def test_every_published_triple_leads_to_its_rule_or_its_reviewer(catalogue):
    catalogue.review("same", M + "lichens", reviewer="One")
    catalogue.review("different", M + "atlas", reviewer="Two")
    catalogue.audit(name=NAME, rules="sudocqual")
    catalogue.drop_runs(keep=1)
    traced = rows(catalogue, "provenance")
    assert len(traced) == len(graph(catalogue, "validated")) > 10
    assert all(row["run"] and row["rule"] and (row["rule"] == "review") == ("reviewer" in row) for row in traced)
    assert {(row["mention"], row["authority"], row["reviewer"]) for row in traced if "review" in row} == {
        (M + "lichens", A + "botanist", "One"),
        (M + "atlas", A + "musicologist", "Two"),
    }


def test_a_link_to_a_record_that_is_not_loaded_can_be_reviewed(tmp_path):
    catalogue = loaded(tmp_path, authority("a"), book("x", link="far"), book("y", link="far"))
    catalogue.review("same", EX + "x")
    catalogue.review("different", EX + "y")
    catalogue.load(write(tmp_path / "more.ttl", authority("b", "Ozanvel, Tibor")))
    assert [(k.status, k.same_as) for k in catalogue.audit().links] == [("validated", EX + "far"), ("erroneous", None)]


def test_an_import_takes_a_code_page_and_refuses_an_empty_file(catalogue, tmp_path):
    (file := tmp_path / "links.csv").write_text(f"mention;decision;note\n{M}leases;no;другой человек", "cp1251")
    assert [review.note for review in catalogue.import_reviews(file, encoding="cp1251")] == ["другой человек"]
    file.write_bytes(b"")
    with pytest.raises(InputError, match="is empty"):
        catalogue.import_reviews(file)


def sheet(folder, **decisions):
    (folder / "s.csv").write_text(
        "\n".join(["mention,decision", *(f"{M}{k.replace('_', '-')},{d}" for k, d in decisions.items())]), "utf-8"
    )
    return folder / "s.csv"


def test_words_in_a_cell_make_no_sure_link_and_join_no_persons(catalogue, tmp_path):
    for cells, message in (("new 1", "given to both"), ("new one", "not a decision")):
        with pytest.raises(InputError, match=message):
            catalogue.import_reviews(sheet(tmp_path, leases=cells, railways=cells))
    taken = catalogue.import_reviews(sheet(tmp_path, leases="new authority", railways="New authority", atlas="oui ?"))
    assert ([review.verdict for review in taken], len({r.target for r in taken})) == (["new", "new", "unsure"], 3)


def test_a_sheet_that_is_filled_in_over_several_days(catalogue, tmp_path):
    first, same = catalogue.import_reviews(sheet(tmp_path, railways="new 1", leases="same"))
    (second,) = catalogue.import_reviews(sheet(tmp_path, almanac="new 1", railways="new 1", leases="same"))
    assert second.target == first.target
    catalogue.withdraw(same.id)
    with pytest.raises(InputError, match=f"line 4.*withdrawn, as {same.id}"):
        catalogue.import_reviews(tmp_path / "s.csv")


def test_new_results_keep_a_filled_in_sheet(catalogue, tmp_path):
    assert [catalogue.audit(out=tmp_path).warnings for _ in range(2)] == [(), ()]
    for write_over in (lambda: catalogue.audit(out=tmp_path), lambda: catalogue.export("csv", tmp_path)):
        edited = (
            filled(catalogue, tmp_path, {"leases": {"decision": "no"}}, "utf-8-sig")
            .replace(tmp_path / "links.csv")
            .read_bytes()
        )
        (warning,), (kept,) = write_over().warnings, tmp_path.glob("links-filled-*")
        assert (kept.name in warning, kept.read_bytes()) == (True, edited)
        kept.unlink()


def test_two_reviewers_may_agree(catalogue, tmp_path):
    (other := demo()).review("same", M + "leases")
    catalogue.review("same", M + "leases")
    (theirs,) = catalogue.import_reviews(other.export("journal", tmp_path).files[0])
    assert [review.state for review in catalogue.reviews()] == ["in force"] * 2
    catalogue.withdraw(theirs.id)
    assert link_of(catalogue, "leases").status == "validated"


def test_which_duplicate_is_kept_is_not_silently_reversed(catalogue):
    (first,) = catalogue.review("duplicate", A + "brennicke-2", A + "brennicke-1")
    with pytest.raises(ContradictionError, match=first.id):
        catalogue.review("duplicate", A + "brennicke-1", A + "brennicke-2")


def test_a_decision_that_is_made_again_settles_the_one_that_lapsed(tmp_path):
    (catalogue := loaded(tmp_path, authority("a"), book("x", link="a", title="Salt marshes"))).review("same", EX + "x")
    catalogue.load(write(tmp_path / "catalogue.ttl", authority("a"), book("x", link="a", title="Peat bogs")))
    catalogue.review("same", EX + "x")
    assert ([review.state for review in catalogue.reviews()], catalogue.audit().warnings) == (
        ["settled", "in force"],
        (),
    )


@pytest.mark.parametrize(("keeps_the_id", "state"), [(True, "in force"), (False, "changed")])
def test_a_new_person_who_gets_a_real_record_is_not_split_off_again(tmp_path, keeps_the_id, state):
    (review,) = (catalogue := loaded(tmp_path, authority("a"), book("x", link="a"))).review("new", EX + "x")
    other_id = f":real sq:otherId <{review.target}> ." * keeps_the_id
    catalogue.load(
        write(tmp_path / "catalogue.ttl", authority("a"), authority("real"), other_id, book("x", link="real"))
    )
    link = by_key(catalogue.audit())["x"]
    assert (catalogue.reviews()[0].state, link.status) == (state, "validated" if keeps_the_id else "unverified")
    assert [step for step in catalogue.repair().steps if not step.held] == []


def test_a_withdrawn_decision_that_a_repair_still_applies_is_told(catalogue, tmp_path):
    (review,) = catalogue.review("same", M + "leases", A + "musicologist")
    undo = f"repair --undo {catalogue.repair(apply=True).id}"
    assert undo in catalogue.withdraw(review.id)[0].problem
    for result in (catalogue.audit(), catalogue.repair(), catalogue.export("patch", tmp_path)):
        assert [undo in warning for warning in result.warnings] == [True]
    catalogue.undo_repair()
    assert catalogue.audit().warnings == ()


def test_no_link_is_made_to_a_record_that_a_withdrawn_decision_fused(catalogue):
    (duplicate,) = catalogue.review("duplicate", A + "brennicke-2", A + "brennicke-1")
    catalogue.review("same", M + "dykes", A + "brennicke-2")
    catalogue.repair(apply=True)
    catalogue.withdraw(duplicate.id)
    assert link_of(catalogue, "dykes").same_as != A + "brennicke-2"
    assert catalogue.repair(apply=True).id is None
