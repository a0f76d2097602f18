"""What a reviewer may say of invented bodies."""

import pytest
from body_support import body, report
from support import EX, authority, book, by_key, loaded

from sudocqual import InputError

FIRM = (authority("person", "Thackwold, Ansel"), body("firm", "Ansel Thackwold (Firm)"))


def test_a_person_and_a_body_cannot_be_made_one(tmp_path):
    catalogue = loaded(tmp_path, *FIRM, book("p", "Thackwold, Ansel", "firm"), report("b", "Thackwold & Co.", "firm"))
    catalogue.audit()
    for said in (
        ("same", f"{EX}b", f"{EX}person"),
        ("duplicate", f"{EX}firm", f"{EX}person"),
        ("new", [f"{EX}p", f"{EX}b"]),
    ):
        with pytest.raises(InputError, match="cannot have one record"):
            catalogue.review(*said)
    catalogue.review("same", f"{EX}p", f"{EX}person")
    catalogue.repair(apply=True)
    assert by_key(catalogue.audit())["p"].status == "validated"


def test_a_new_body_may_last_longer_than_a_life(tmp_path):
    catalogue = loaded(tmp_path, *FIRM, report("b", "Salters' Guild"))
    catalogue.audit()
    catalogue.review("new", f"{EX}b", dates="1700-1990")
    assert [step.name for step in catalogue.repair().steps] == ["Salters' Guild (1700-1990)"]
