"""How common a name is, by the bundled counts and by a catalogue's own."""

import pytest

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.commonness import ALL_NAMES, SURNAME, commonness, count_names
from sudocqual.agents.persons.comparison import compare_names


def bundled(name):
    return commonness(name, lambda part: 0)


@pytest.mark.parametrize(
    ("commoner", "rarer"),
    [
        ("White, James", "Bell, Gertrude"),
        ("Zhang, Qi", "Bell, Gertrude"),
        ("Bell, Gertrude", "Bell, Gertrude Lowthian"),
        ("Bell, G.", "Bell, Gertrude"),
        ("Müller, Thomas", "Valdrenne, Thomas"),
        ("Smith", "Démosthène"),
    ],
)
def test_the_bundled_counts_order_names(commoner, rarer):
    assert bundled(commoner) > bundled(rarer)


def test_the_way_a_name_is_written_changes_nothing():
    assert bundled("White, James") == bundled("James White") == bundled("WHITE, James, 1928-1999")


def test_a_name_is_counted_once_however_many_documents_have_it():
    counts = count_names(["Valdrenne, Odile", "Odile Valdrenne", "Valdrenne, Odile, 1931-", "Valdrenne, Oscar"])
    assert (counts[ALL_NAMES], counts[SURNAME, "valdrenne"]) == (2, 2)


@pytest.mark.parametrize(
    ("one", "other", "grade"),
    [
        ("Nguyen, Minh Le", "Nguyen, Le-Minh", Grade.DISTANT),
        ("Valdrenne, Odile M.", "Valdrenne, Odile J. M.", Grade.DISTANT),
        ("Valdrenne, Odile M.", "Valdrenne, Odile J.", Grade.DIFFERENT),
        ("Valdrenne, O. M.", "Valdrenne, M. O.", Grade.DIFFERENT),
    ],
)
def test_forenames_in_another_order_or_with_one_left_out_are_no_other_name(one, other, grade):
    assert compare_names(one, other) == grade
