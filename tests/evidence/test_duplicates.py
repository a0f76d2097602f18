"""Two records under a rare name that are one person's."""

import random

import pytest
from career_support import book_on, careers
from group_support import records, works
from support import EX, authority, book, loaded, write

from sudocqual import Catalogue


def duplicates(folder, *parts):
    return records(loaded(folder, *parts).audit())["a"].duplicate_of


@pytest.mark.parametrize(
    ("one", "other", "are_reported"),
    [
        ("Bell, Gertrude", "Bell, Gertrude Lowthian", True),
        ("Valdrenne, Odile M.", "Valdrenne, Odile Marthe", True),
        ("Valdrenne, O. M.", "Valdrenne, Odile Marthe", True),
        ("Valdrenne, Odile", "Odile, Valdrenne", True),
        ("Smith, John", "Smith, John Henry", False),
        ("Martin, Thomas", "Thomas, Martin", False),
        ("Valdrenne-Quorrin, Odile", "Valdrenne, Odile M.", False),
        ("Valdrenne, O.", "Valdrenne, Odile", False),
        ("Valdrenne, Odile", "Valdrenne, O. Marthe", False),
        ("Valdrenne, Odile", "Valdrenne, Odile", False),
        ("Valdrenne, Oscar, Jr.", "Valdrenne, Oscar Paul", False),
    ],
)
def test_a_fuller_or_swapped_form_of_a_rare_name(tmp_path, one, other, are_reported):
    parts = authority("a", one), book("x", one, "a", title="Barges"), authority("b", other)
    assert duplicates(tmp_path, *parts) == ((EX + "b",) if are_reported else ())


@pytest.mark.parametrize(
    "facts",
    [
        authority("a", birth=1931) + authority("b", "Valdrenne, Odile Marthe", birth=1964),
        authority("a") + book("x", link="a", issued=1902) + authority("b", "Valdrenne, Odile Marthe", birth=1964),
        authority("a")
        + authority("b", "Odile, Valdrenne")
        + book("x", link="a", others=["Odile, Valdrenne"])
        + ":x-0 sq:linkedTo :b .",
    ],
    ids=["life dates", "a book before the birth", "both in one book"],
)
def test_a_fact_against_keeps_them_apart(tmp_path, facts):
    assert duplicates(tmp_path, facts) == ()


@pytest.mark.parametrize(("partner", "are_reported"), [("Quorrin, Maël", True), ("Smith, John", False)])
def test_two_records_that_share_a_rare_co_author(tmp_path, partner, are_reported):
    one = authority("a", "Martin, Thomas"), book("x", "Martin, Thomas", "a", [partner], title="Barges")
    other = authority("b", "Thomas, Martin"), book("y", "Thomas, Martin", "b", [partner], title="Lanterns")
    assert duplicates(tmp_path, *one, *other) == ((EX + "b",) if are_reported else ())


@pytest.mark.long
def test_far_fields_are_a_fact_against(tmp_path):
    rng, parts = random.Random(0), []
    for key, surname, subject in (("near", "Valdrenne", "tariffs"), ("far", "Thackwold", "pickling")):
        short, full = f"{surname}, Odile", f"{surname}, Odile Marthe"
        parts += [authority(key, short), book_on("banking", f"{key}1", short, key, rng)]
        parts += [authority(f"{key}-full", full), book_on(subject, f"{key}2", full, f"{key}-full", rng)]
    found = records(loaded(tmp_path, *careers(), *parts).audit())
    assert (found["near"].duplicate_of, found["far"].duplicate_of) == ((EX + "near-full",), ())


def test_a_swapped_record_that_comes_later_is_found_too(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.load(write(tmp_path / "first.ttl", authority("a"), works("lichens", "a")))
    catalogue.audit()
    catalogue.load(write(tmp_path / "second.ttl", authority("b", "Odile, Valdrenne")))
    assert "with surname and forename swapped" in records(catalogue.audit())["a"].reasons[0]
