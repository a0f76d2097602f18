import random
from collections import Counter
from contextlib import suppress

import pytest
from loop_support import A, M, demo, graph, link_of
from support import DEMO, EX, authority, book, loaded, random_catalogue, rows, values

from sudocqual import Catalogue, ContradictionError, InputError

EVERYTHING = "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o"


def due(plan):
    return [
        (step.kind, *(iri and iri.rpartition("/")[2] for iri in (step.mentions[0], step.new)))
        for step in plan.steps
        if not step.held
    ]


def test_by_default_it_only_shows_and_sure_repairs_need_asking(tmp_path):
    catalogue = demo()
    before = rows(catalogue, EVERYTHING)
    assert due(catalogue.repair(apply=True)) == []
    assert due(catalogue.repair(sure=True, out=tmp_path)) == [
        ("redirect", "atlas", "botanist"),
        ("add", "lichens-again", "botanist"),
        ("redirect", "organs", "musicologist"),
        ("remove", "railways", None),
    ]
    assert ("fuse", "proposed") in {(step.kind, step.basis) for step in catalogue.repair().steps}
    assert rows(catalogue, EVERYTHING) == before
    assert "it needs a review" in (tmp_path / "plan.csv").read_text(encoding="utf-8")


def test_sure_repairs_wait_for_a_new_audit_when_their_name_has_changed():
    (catalogue := demo()).review("different", M + "leases")
    catalogue.repair(apply=True)
    assert due(catalogue.repair(sure=True)) == [("remove", "railways", None)]


def test_a_redirection_never_empties_an_authority(tmp_path):
    records = authority("a"), authority("b"), authority("c")
    catalogue = loaded(tmp_path, *records, book("x", link="a"), book("y", link="b"), book("z", link="c"))
    catalogue.review("same", EX + "x", EX + "b")
    catalogue.review("same", EX + "y", EX + "c")
    assert ["no document" in step.held for step in catalogue.repair().steps] == [True, True]
    catalogue.review("same", EX + "z", EX + "a")
    assert len(due(catalogue.repair())) == 3


def test_a_sure_redirection_gives_way_to_a_reviewed_one(tmp_path):
    records = authority("a", birth=1980), authority("b", birth=1900, source="Salt marshes of the coast, 1950")
    cited = book("y", link="a", title="Salt marshes of the coast", issued=1950)
    (catalogue := loaded(tmp_path, *records, book("x", link="a"), cited)).review("same", EX + "x", EX + "b")
    steps = [step for step in catalogue.repair(sure=True).steps if step.kind == "redirect"]
    assert [(step.basis, bool(step.held)) for step in steps] == [("reviewed", False), ("sure", True)]


def links(catalogue):
    return {row["m"]: row["a"] for row in rows(catalogue, "SELECT * { ?m sq:linkedTo ?a }")}


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.long
def test_any_plan_then_its_undo_gives_the_same_graph(tmp_path, seed):
    rng = random.Random(seed)
    catalogue = loaded(tmp_path, *random_catalogue(rng))
    states = []
    for _ in range(3):
        result = catalogue.audit()
        mentions, persons = [link.mention for link in result.links], [a.authority for a in result.authorities]
        for verdict in rng.choices(["same", "same", "different", "new", "duplicate"], k=4):
            with suppress(ContradictionError):
                if verdict != "duplicate":
                    catalogue.review(
                        verdict, rng.sample(mentions, 2), None if verdict == "new" else rng.choice(persons)
                    )
                elif persons[1:]:
                    catalogue.review(verdict, *rng.sample(persons, 2))
        model, whole, before, sure = (
            graph(catalogue, "model"),
            rows(catalogue, EVERYTHING),
            links(catalogue),
            rng.random() < 0.5,
        )
        if not (plan := catalogue.repair(apply=True, sure=sure)).id:
            continue
        # New persons are made here from any mentions, so they may well share a heading.
        assert [warning for warning in plan.warnings if "Give each its dates" not in warning] == []
        assert graph(catalogue, "model") != model
        left = Counter(links(catalogue).values())
        assert all(left[step.old] for step in plan.steps if step.kind in ("redirect", "split") and not step.held)
        assert catalogue.repair(apply=True, sure=sure).id is None
        catalogue.undo_repair()
        assert (rows(catalogue, EVERYTHING), links(catalogue)) == (whole, before)
        catalogue.repair(apply=True, sure=sure)
        states.append(model)
    assert states
    after = graph(catalogue, "model")
    catalogue.load(tmp_path / "catalogue.ttl")
    assert graph(catalogue, "model") == after
    for model in reversed(states):
        catalogue.undo_repair()
        assert graph(catalogue, "model") == model


def test_an_earlier_plan_can_be_undone_alone(tmp_path):
    catalogue = demo(tmp_path / "store")
    catalogue.review("same", M + "atlas", A + "botanist")
    first = catalogue.repair(apply=True)
    catalogue.review("different", M + "leases")
    second = catalogue.repair(apply=True)
    catalogue.undo_repair(first.id)
    assert [plan.id for plan in catalogue.repairs()] == [second.id]
    assert [values(catalogue, M + key, "sq:linkedTo") for key in ("atlas", "leases")] == [[A + "musicologist"], []]
    with pytest.raises(InputError, match="no applied repair"):
        catalogue.undo_repair(first.id)


def test_decisions_follow_a_fusion_and_a_new_authority():
    (catalogue := demo()).review("same", M + "dykes")
    catalogue.review("duplicate", A + "brennicke-2", A + "brennicke-1")
    (new,) = catalogue.review("new", M + "railways")
    catalogue.repair(apply=True)
    assert [(k.status, k.same_as) for k in (link_of(catalogue, "dykes"), link_of(catalogue, "railways"))] == [
        ("validated", A + "brennicke-1"),
        ("validated", new.target),
    ]
    assert {review.state for review in catalogue.reviews()} == {"in force"}


@pytest.mark.parametrize(("link", "warns"), [("botanist", False), ("sorvane", True)])
def test_a_source_that_has_moved_on_is_not_overridden(tmp_path, link, warns):
    (source := tmp_path / "catalogue.ttl").write_text(text := DEMO.read_text(encoding="utf-8"), encoding="utf-8")
    (catalogue := Catalogue()).load(source)
    catalogue.review("same", M + "atlas", A + "botanist")
    catalogue.repair(apply=True)
    old = '"Valdrenne, O." ; sq:role marcrel:aut ; sq:linkedTo a:'
    source.write_text(text.replace(f"{old}musicologist", old + link), encoding="utf-8")
    assert any("another link now" in warning for warning in catalogue.load(source).warnings) == warns
    catalogue.undo_repair()
    assert values(catalogue, M + "atlas", "sq:linkedTo") == [A + link]
