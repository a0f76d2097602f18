"""Relatives, other orders, romanisations and scripts. The names are invented."""

import pytest

from sudocqual.agents.grades import Grade
from sudocqual.agents.name_index import NameIndex
from sudocqual.agents.persons.comparison import compare_names

NEVER_SURE = [
    ("Amaro Pedralves Sobrinho", "Amaro Pedralves Júnior"),
    ("Pedralves Neto, Amaro", "Pedralves, Amaro"),
    ("Bleeckmar, Joost, weduwe", "Bleeckmar, Joost"),
    ("Zanobetti, Luca (eredi)", "Zanobetti, Luca"),
    ("Orbelune, Gaspard (veuve)", "Orbelune, Gaspard (héritiers)"),
    ("Phạm, Thị Lệ", "Phạm, Thị Lê"),
    ("Lý, Bình", "Lý, Bính"),
    ("Torvane, Ilse", "Ilse, Torvane"),
    ("Xiaoming, Quan", "Quan, Xiao-Ming"),
    ("Khải, Trịnh Quang", "Trịnh, Quang Khải"),
    ("Filho, Amaro Pedralves", "Pedralves Filho, Amaro"),
    ("Jr., Ansel Thackwold", "Thackwold, Ansel, Jr."),
    ("Mandelschtub, Ossip", "Mandelshtub, Osip"),
    ("Harrowgale, Edith M.", "Edith M., Harrowgale"),
    ("Tellwright, J. R.", "J. R., Tellwright"),
    ("Amarante Júnior, José P.", "Junior, José P. Amarante"),
    ("Corvelo Júnior, Tito", "Corvelo, Tito"),
    ("Larrabide Nieto, Blas", "Larrabide Hijo, Blas"),
    ("Blaeuw, Joan (wed.)", "Blaeuw, Joan"),
    ("Merianus, Matthäus, sel. Erb.", "Merianus, Matthäus"),
    ("Ferrandiz, Blas (Hijos de)", "Ferrandiz, Blas"),
    ("Ngô, Quang Vinh", "Ngô, Quang Vĩnh"),
    ("Zhuk, Vasilii", "Žuk, Vasilij"),
    ("Qasimi, Abd al-Rahman", "Qasimi, Abdurrahman"),
    ("Qasimi, Abdul", "Qasimi, Abdullah"),
    ("Rezvani, Mohammadreza", "Rezvani, Muhammad Reza"),
]
ONE_NAME = [
    ("Pedralves Filho, Amaro", "Pedralves, Amaro, Jr."),
    ("Neto, Amaro", "Amaro Neto"),
    ("Erben, Ota", "Ota Erben"),
    ("Phạm, Thị Hoà", "Phạm, Thị Hòa"),
    ("Phạm, Thị Lệ", "Pham, Thi Lê"),
    ("Tschernuchow, Jewgeni", "Chernukhov, Evgeniĭ"),
    ("Tchernoukhoff, Iouri", "Černuhov, Ûrij"),
    ("Szczerbacki, Fiodor", "Shcherbatskiĭ, F."),
    ("Zhuravchenko, Yakov", "Žuravčenko, Jakov"),
    ("Чернухов, Борис", "Tschernuchow, Boris"),
    ("Riyadhul, Mohd. Azlan", "Riyadhul, Muhammad Azlan"),
    ("Mohamed, Zarqawan", "Muḥammad, Zarqawan"),
    ("Ansel Thackwold, F.R.S.", "Thackwold, Ansel"),
    ("Ansel Thackwold MD FACS", "Thackwold, Ansel"),
    ("Dr. med. Imke Quellhorst", "Quellhorst, Imke"),
    ("Dott. Luca Zanobetti", "Zanobetti, Luca"),
    ("Τorvane, Ιlse", "Torvane, Ilse"),
    ("Чepнухов, Бoрис", "Чернухов, Борис"),
    ("Copoкопуд, Bepa", "Сорокопуд, Вера"),
    ("Zhukhovitskiĭ, Evgeniĭ", "Schuchowizki, Jewgeni"),
    ("Hrytsenko, Oleh", "Gritsenko, Oleg"),
    ("Tsjernysjov, Pavel", "Chernyshov, Pavel"),
    ("Csernyakov, Szergej", "Chernyakov, Sergei"),
    ("Jrushchalov, Mijaíl", "Khrushchalov, Mikhail"),
    ("Sarwani, Moh. Iqbal", "Sarwani, Muhammad Iqbal"),
    ("Nora Ashgrove, D.O.", "Ashgrove, Nora"),
    ("Kranjec, Vid", "Kranjec, V."),
    ("남궁 서윤", "남궁서윤"),
    ("はやしだ, しずお", "はやしだしずお"),
]
TWO_NAMES = [
    ("Chan, Wei", "Shan, Wei"),
    ("Zhuang, Wei", "Juang, Wei"),
    ("Chernukhov, Boris", "Černuchov, Pavel"),
    ("Chernukhov, Boris", "Bernukin, Boris"),
    ("Hachrell, M.D.", "Hachrell, Louis"),
    ("Li, J.", "Jun, L."),
    ("Tellwright, J. R.", "Tellwright, R. J."),
    ("Qasimi, Abd al-Rahman", "Qasimi, Abdul Karim"),
    ("Chang, Xiaowei", "Shang, Xiaowei"),
    ("Luo, Jin", "Luo, Jingmei"),
    ("Luo, Xia", "Luo, Xiaolan"),
    ("Riyadhul, Mahmud", "Riyadhul, Muhammad"),
]


@pytest.mark.parametrize(
    ("pairs", "grades"),
    [(NEVER_SURE, {Grade.DISTANT}), (ONE_NAME, {Grade.CLOSE, Grade.SAME}), (TWO_NAMES, {Grade.DIFFERENT})],
    ids=["never sure", "one name", "two names"],
)
def test_grades(pairs, grades):
    assert [
        (a, b, compare_names(a, b)) for a, b in pairs if not {compare_names(a, b), compare_names(b, a)} <= grades
    ] == []


def candidates(name, among):
    index = NameIndex({among: [among]})
    return index.find(name) or index.find_mistyped(name)


def test_each_finds_the_other():
    pairs = [pair for a, b in NEVER_SURE + ONE_NAME for pair in ((a, b), (b, a))]
    assert [(a, b) for a, b in pairs if not candidates(b, among=a)] == []


def test_a_swapped_name_is_looked_for_only_as_a_slip_and_leads_only_to_the_same_words():
    index = NameIndex({name: [name] for name in ("Martin, Thomas", "Martin, T.", "Martin, Thomas Paul")})
    assert (index.find("Thomas, Martin"), index.find_mistyped("Thomas, Martin")) == (set(), {"Martin, Thomas"})
