import unicodedata

import pytest
from support import cases

from sudocqual.agents.grades import Grade
from sudocqual.agents.name_index import NameIndex
from sudocqual.agents.persons.comparison import compare_names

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
    ("Martin, Jean 1950-", "Martin, Paul 1950-", "different"),
    ("Martin, Jean 1950-", "Martin, Jean", "same"),
    ("Martin, Jean, b. 1950", "Martin, Jean. Auteur", "same"),
    ("Nguyen, Duc", "Nguyen, Thi Mai", "different"),
    ("Smith, Ed", "Smith, Alice", "different"),
    ("Martin, P. (professeur)", "Martin, Pierre", "compatible"),
    ("Martin, Jean (juriste)", "Martin, Jean (botaniste)", "distant"),
    ("Martin, Mme Jean", "Martin, Jean", "distant"),
    ("[Martin], Jean", "Prof. Dr. Jean Martin, PhD", "same"),
    ("Holbein, Hans, the Elder", "Hans Holbein the Younger", "different"),
    ("Bruegel, Pieter (l'Ancien)", "Bruegel, Pieter, le Jeune", "different"),
    ("Le Jeune, Paul", "Paul Le Jeune", "same"),
    ("Hale, Peter, 2nd", "Hale, Peter, III", "different"),
    ("Louis 14", "Louis XIV", "same"),
    ("Martin, Paul", "Martin, Pauline", "distant"),
    ("Martin, Henri", "Martin, Henriette", "distant"),
    ("Müller, Jörg", "Muller, Joerg", "same"),
    ("La Fontaine, Jean de", "Lafontaine, Jean", "compatible"),
    ("Smith JA", "Smith, John", "compatible"),
    ("McDonald, Ann", "MacDonald, Ann", "distant"),
    ("Dupont, Jean", "Dupond, Jean", "distant"),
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


@pytest.mark.parametrize("odd", ["", "?", "()", "1900-1980", ", ,", "J.", "-", "[Anonyme]", "A. B.", "L. C. S."])
def test_a_name_that_is_no_name_matches_only_itself(odd):
    assert not compare_names(odd, "Dupont, Jean")
    assert compare_names(odd, odd) == Grade.SAME
