"""Names of bodies and meetings, as a table of cases. The bodies of Tarn are invented."""

import pytest

from sudocqual.agents.bodies.comparison import compare_names, is_typo
from sudocqual.agents.bodies.names import parse_body_name
from sudocqual.agents.grades import Grade
from sudocqual.agents.name_index import NameIndex
from sudocqual.agents.types import CORPORATE_NAMES

SAME, CLOSE, DISTANT, DIFFERENT = Grade.SAME, Grade.CLOSE, Grade.DISTANT, Grade.DIFFERENT
PAIRS = [
    ("University of Tarn. Department of Geology", "Tarn Univ. Dept. of Geology", SAME),
    ("The Tarn Brick & Tile Co., Ltd.", "TARN BRICK AND TILE COMPANY", SAME),
    ("Société d'histoire de l'Oust", "Soc. histoire Oust", SAME),
    ("Müller-Verlag GmbH & Co. KG", "Muellerverlag", SAME),
    ("Verlag C. H. Tarn", "C.H. Tarn Verl.", SAME),
    ("Heimatverein Tarn e.V.", "Heimatverein (Tarn)", SAME),
    ("Ansel Thackwold (Firm)", "Ansel Thackwold, Firma", SAME),
    ("Université de Tarn III", "Université Tarn 3", SAME),
    ("Universidad de Tarn. Dpto. de Geología", "Univ. de Tarn. Departamento de Geología", SAME),
    ("Brandvik & Sønner A/S", "Brandvik og Sønner", SAME),
    ("Ostrel Sp. z o.o.", "Ostrel", SAME),
    ("AB Lindqvarn", "Lindqvarn AB", SAME),
    ("Muzeum Miejskie (Tarn)", "Muzeum Miejskie (Fellby)", DIFFERENT),
    ("I.T.F.R.", "ITFR", SAME),
    ("Congress on Lichens (3rd : 1990 : Vienna)", "Congress on Lichens, 3., 1990, Wien", SAME),
    ("Congress on Lichens (03 ; 1990 ; Tarn)", "3rd Congress on Lichens (1990 : Tarn)", SAME),
    ("Town Museum", "Town Museum (Fellby)", CLOSE),
    ("Town Museum (Fellby)", "Town Museum (Fellby, England)", CLOSE),
    ("Congress on Lichens (1990)", "Congress on Lichens (3rd : 1990 : Tarn)", CLOSE),
    ("Quill Institute", "University of Tarn. Quill Institute", CLOSE),
    ("Tarn. Survey Office", "Tarn. Ministry of Lands. Survey Office", CLOSE),
    ("Quill Society (Paris)", "Quill Society (France)", DISTANT),
    ("Town Museum (Fellby, England)", "Town Museum (Carsby, England)", DIFFERENT),
    ("University of Tarn. Department of Geology", "University of Tarn. Department of Geography", DIFFERENT),
    ("University of Tarn. Department of Geology", "University of Tarn", DIFFERENT),
    ("University of Tarn. Library", "University of Fellby. Library", DIFFERENT),
    ("Quill Society. Section A", "Quill Society. Section E", DIFFERENT),
    ("Université de Tarn 1", "Université de Tarn 2", DIFFERENT),
    ("Université de Tarn (1896-1968)", "Université de Tarn (1968-....)", DIFFERENT),
    ("Congress on Lichens (3rd : 1990 : Tarn)", "Congress on Lichens (4th : 1990 : Tarn)", DIFFERENT),
    ("Congress on Lichens (1990 : Tarn)", "Congress on Lichens (1992 : Tarn)", DIFFERENT),
    ("Academy of Tarn", "Академия наук", None),
]


@pytest.mark.parametrize(("first", "second", "grade"), PAIRS)
def test_two_names_are_graded_and_like_ones_are_found_by_their_keys(first, second, grade):
    assert compare_names(first, second) == compare_names(second, first) == grade
    for asked, held in ((first, second), (second, first)):
        assert bool(NameIndex({"record": [held]}, CORPORATE_NAMES).find(asked)) == bool(grade)


@pytest.mark.parametrize(
    ("name", "is_distinctive"),
    [
        ("Institute for Tidal Flat Research", True),
        ("Town Museum (Fellby)", True),
        ("University of Tarn. Library", True),
        ("Town Museum", False),
        ("Bibliothèque municipale", False),
        ("Institut für Physik", False),
        ("Department of Tidal Studies", False),
        ("Annual Conference (3rd : 1990)", False),
        ("ITFR", False),
        ("Gemeentearchief", False),
        ("Městská knihovna", False),
        ("Городской музей", False),
        ("Museo Provincial de Bellas Artes", False),
        ("Muzeum Tarnogrodzkie", True),
        ("Stadler", True),
    ],
)
def test_a_generic_name_or_an_acronym_is_not_distinctive(name, is_distinctive):
    assert parse_body_name(name).is_distinctive == is_distinctive


def test_a_slip_is_one_letter_in_a_long_word():
    index = NameIndex({"record": ["Tarnmouth Polytechnic"]}, CORPORATE_NAMES)
    assert index.find_mistyped("Tarnmouth Politechnic") == index.find_mistyped("Tranmouth Polytechnic") == {"record"}
    assert not is_typo("Tarn Polytechnic", "Barn Polytechnic")


def test_an_abbreviation_that_no_list_has_is_found_as_a_slip():
    index = NameIndex({"record": ["Koninklijke Tarnse Bond"]}, CORPORATE_NAMES)
    assert index.find_mistyped("Kon. Tarnse Bond") == {"record"}
    assert not index.find_mistyped("Kon Tarnse Bond")


@pytest.mark.parametrize("name", ["", "(", "()", "...", "(Tarn)", "\\", "1990", ", 3", "The"])
def test_a_heading_with_no_proper_name_is_only_itself(name):
    assert compare_names(name, name) == SAME
    assert not compare_names(name, "Quill Society")
