import unicodedata

import pytest
from support import cases

from sudocqual.catalogue.blocking import NameIndex
from sudocqual.text.name_grades import Grade, compare_names

ALLOWED = {
    "same": {Grade.SAME},
    "compatible": {Grade.CLOSE},
    "distant": {Grade.DISTANT},
    "different": {Grade.DIFFERENT},
    "not same": {Grade.CLOSE, Grade.DISTANT},
    "not different": {Grade.SAME, Grade.CLOSE, Grade.DISTANT, None},
}
MORE = [
    ("Dupont, Jean", "Dupont, Jean-François", "distant"),
    ("Dupont, JF", "Dupont, Jean-François", "compatible"),
    ("Dupont J.", "Dupont, Jean", "compatible"),
    ("Turing, Alan", "Turing, Alan Mathison", "compatible"),
    ("Gates, Bill", "Gates, William", "compatible"),
    ("Li, Jian", "Li, Jianhua", "different"),
    ("Li, Jin", "Li, Jing", "different"),
    ("Wang, Lei.", "Lei Wang", "same"),
    ("Wang, Xi", "Xi Wang", "same"),
    ("Wang, Xiao Di", "Wang, Xiaodi", "same"),
    ("Le Roux, Alain", "Leroux, Alain", "compatible"),
    ("Alembert, Jean d'", "Jean d'Alembert", "same"),
    ("O'Neill, Eugene", "O’Neill, Eugene", "same"),
    ("Gabriel García Márquez", "García Márquez, Gabriel", "same"),
    ("Romilly, Jacqueline de (1913-2010 ; helléniste)", "Jacqueline de Romilly", "same"),
    ("Scott, Walter, Sir, 1771-1832", "Sir Walter Scott", "same"),
    ("Beardslee, John (1879-1962 ; Jr.)", "Beardslee, John, Sr.", "different"),
    ("Justinien Ier (0482-0565)", "Justinien II", "different"),
    ("Jean VI (empereur de Byzance)", "Jean (moine de Jérusalem)", "distant"),
    ("Jean (évêque d'Antioche)", "Jean (moine de Jérusalem)", "distant"),
    ("Meyer, Hans", "Meier, Hans", "distant"),
    ("Hoover, J. Edgar", "Hoover, Edgar", "distant"),
    ("Smith, John", "Jones, John", "different"),
    ("Strauß, Johann", "STRAUSS, JOHANN", "same"),
    ("张伟", "章伟", "distant"),
    ("张伟", "Zhang, Wei", "compatible"),
    ("村上, 春樹", "村上春樹", "same"),
]
ROWS = [(row["a"], row["b"], row["expected"]) for row in cases("names.tsv")] + MORE


@pytest.mark.parametrize(("a", "b", "expected"), ROWS)
def test_grade_in_either_order(a, b, expected):
    assert compare_names(a, b) == compare_names(b, a)
    assert compare_names(a, b) in ALLOWED[expected]


@pytest.mark.parametrize(("a", "b", "expected"), ROWS)
def test_case_and_normal_form_change_no_grade(a, b, expected):
    assert compare_names(unicodedata.normalize("NFD", a), b.upper()) == compare_names(a, b)


@pytest.mark.parametrize(("a", "b"), [(a, b) for a, b, _ in ROWS if compare_names(a, b)])
def test_names_that_may_agree_find_each_other(a, b):
    assert NameIndex({"it": [a]}).find(b) == {"it"}
    assert NameIndex({"it": [b]}).find(a) == {"it"}


@pytest.mark.parametrize("odd", ["", "?", "()", "1900-1980", ", ,", "J.", "-", "[Anonyme]", "A. B."])
def test_a_name_that_is_no_name_matches_only_itself(odd):
    assert not compare_names(odd, "Dupont, Jean")
    assert compare_names(odd, odd) == Grade.SAME
