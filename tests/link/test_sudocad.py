"""SudocAD as the paper has it: its 300 cases, its criteria, and its automatic modes."""

from dataclasses import replace
from itertools import product

import pytest
from support import EX, NAME, authority, book, cases, loaded, rule_file

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.denominations import compare_denominations
from sudocqual.criteria.definitions import Finding
from sudocqual.expertise.loading import load_expertise
from sudocqual.link.ranking import rank_all
from sudocqual.model import Authority, Mention

GRADED = {"+++": "strong", "++": "intermediate", "+": "weak", "-": "without"}
CRITERIA = {
    "denomination": ("denomination", {"+++": "same", "++": "close", "+": "distant", "-": "dissimilar"}),
    "date": ("date", GRADED),
    "meanDomain": ("domain", GRADED),
    "language": ("language", {"+": "same", "-": "different"}),
}


def test_the_rule_file_gives_the_300_cases():
    rules, row = load_expertise("sudocad", "link").rules, {}
    assert (len(rules.linkage), rules.predicates.keys()) == (21, CRITERIA.keys())

    def given(criterion):
        column, values = CRITERIA[criterion.name]
        return replace(criterion, compare=lambda *_: Finding(values[row[column]]) if row[column] != "?" else None)

    stubs = {name: given(criterion) for name, criterion in rules.predicates.items()}
    bodies = ([replace(c, predicate=stubs[c.predicate.name]) for c in rule.body] for rule in rules.linkage)
    rules = replace(
        rules, predicates=stubs, linkage=[replace(r, body=b) for r, b in zip(rules.linkage, bodies, strict=True)]
    )
    new, candidate = (
        Mention(iri="m", document="d", attributes={"name": [NAME]}),
        Authority(iri="a", attributes={"name": [NAME]}),
    )
    table = cases("sudocad-300.tsv")
    assert len({tuple(case.values())[:4] for case in table}) == 300
    for case in table:
        row.update(case)
        assert rank_all([(new, [(candidate, [])])], rules, "AL1")[0].candidates[0].linkage == case["linkage"], case


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ("Dupont, Jean", "Jean DUPONT", "SAME"),
        ("Dupont, Jean", "Dupont, J.", "CLOSE"),
        ("Dupont, Christian", "Dupont, Christiane", "CLOSE"),
        ("Dupont, Jean", "Dupont, Paul", "DISTANT"),
        ("Dupont-Lea, Jean", "Dupont, J.", "CLOSE"),
        ("Dupont-Lea, Christian", "Dupont, Christiane", "DISTANT"),
        ("Dupont-Lea, Jean", "Dupont, Paul", "DIFFERENT"),
        ("Dupont, Jean", "Dupond, Jean", "DISTANT"),
        ("Dupont, Jean", "Dupond, Paul", "DIFFERENT"),
        ("Dupont, Jean", "Durand, Jean", "DIFFERENT"),
    ],
)
def test_each_line_of_the_table_of_names(a, b, expected):
    assert compare_denominations(a, b) == compare_denominations(b, a) == Grade[expected]


@pytest.mark.parametrize(
    "case", [c for c in cases("names.tsv") if c["expected"] != "not different"], ids=lambda c: c["why"]
)
def test_the_shared_cases_of_names(case):
    grade = compare_denominations(case["a"], case["b"])
    assert {"same": grade == Grade.SAME, "compatible": grade >= Grade.DISTANT}.get(case["expected"], grade < Grade.SAME)


def criteria(folder, *parts, **new):
    return loaded(folder, *parts).link(NAME, rules="sudocad", **new).candidates[0].criteria


@pytest.mark.parametrize(
    ("life", "published", "year", "expected"),
    [
        ({"birth": 1950}, [1975, 1990], 1980, "strong"),
        ({"birth": 1950}, [1975], 1970, "intermediate"),
        ({"birth": 1950}, [1960, 1975], 1969, "without"),
        ({"birth": 1850}, [], 1950, "intermediate"),
        ({"birth": 1850}, [], 1951, "weak"),
        ({"death": 1990}, [], 1910, "intermediate"),
        ({"death": 1990}, [], 1909, "without"),
        ({"death": 1990}, [1995, 2005], 2000, "intermediate"),
        ({}, [1975, 1990], 1980, "intermediate"),
        ({}, [1975, 1990], 2020, "weak"),
        ({}, [], 1980, "unknown"),
        ({"birth": 1950}, [1975], None, "unknown"),
    ],
)
def test_the_date_criterion(tmp_path, life, published, year, expected):
    books = (book(f"b{issued}", link="a", issued=issued) for issued in published)
    assert criteria(tmp_path, authority("a", **life), *books, year=year)["date"] == expected


@pytest.mark.parametrize(
    ("documents", "dewey", "expected"),
    [
        ([["579"]], ["579"], "strong"),
        ([["579"]] * 4 + [["786"]], ["579"], "intermediate"),  # 0.8 is not above 0.8.
        ([["579", "786"]], ["579", "786"], "weak"),  # A mean of 0.5, where the best matching would give 1.
        ([["579"], ["100", "200", "300", "400"]], ["579"], "weak"),  # A document counts for one.
        ([["579"]] + [["786"]] * 4, ["579"], "without"),
        ([[]], ["579"], "unknown"),
    ],
)
def test_the_domain_criterion(tmp_path, documents, dewey, expected):
    books = (book(f"b{n}", link="a", dewey=classes) for n, classes in enumerate(documents))
    assert criteria(tmp_path, authority("a"), *books, dewey=dewey)["meanDomain"] == expected


@pytest.mark.parametrize(("role", "expected"), [("ths", "same"), ("aui", "same"), (None, "same"), ("trl", "unknown")])
def test_only_scholarly_roles_make_the_super_authority(tmp_path, role, expected):
    parts = authority("a"), book("b", link="a", role=role, language="fre")
    assert criteria(tmp_path, *parts, language="fr", role="trl")["language"] == expected


KINDS = {
    "strong": {"dewey": "579", "language": "fre"},
    "medium": {"dewey": "579"},
    "weak": {"dewey": "571"},
    "poor": {"dewey": "786"},
}


@pytest.mark.parametrize(("first", "second"), list(product(KINDS, KINDS)))
def test_a_mode_links_when_its_classes_hold_one_authority(tmp_path, first, second):
    parts = [
        authority(k, birth=1950) + book(f"{k}1", link=k, issued=1980, **KINDS[kind])
        for k, kind in (("a", first), ("b", second))
    ]
    ranking = loaded(tmp_path, *parts).link(NAME, year=1980, dewey="579", language="fre", rules="sudocad", mode="al3")
    best, other = sorted(list(KINDS).index(kind) for kind in (first, second))
    assert [c.linkage for c in ranking.candidates] == [list(KINDS)[best], list(KINDS)[other]]
    winner = EX + ("a" if list(KINDS)[best] == first else "b")
    assert ranking.automatic == {f"AL{n + 1}": winner if best <= n < other else None for n in range(4)}
    assert ranking.same_as == ranking.automatic["AL3"]


@pytest.mark.parametrize(
    ("setting", "criterion", "before", "after"),
    [
        ("publishing_age 50", "date", "intermediate", "without"),
        ("life_length 40", "date", "intermediate", "weak"),
        ("period_margin 10", "date", "intermediate", "strong"),
        ("like_name 0.95", "denomination", "distant", "dissimilar"),
        ("strong_domain 0.6", "meanDomain", "intermediate", "strong"),
        ("intermediate_domain 0.75", "meanDomain", "intermediate", "weak"),
        ("intermediate_domain 0.78. set sudocad_weak_domain 0.75", "meanDomain", "intermediate", "without"),
    ],
)
def test_each_threshold_can_be_set(tmp_path, setting, criterion, before, after):
    person = authority("a", "Valdrenne, Odile", birth=1930), book("x", link="a", issued=1970, dewey="579", role="aut")
    catalogue = loaded(tmp_path, *person)
    changed = rule_file(tmp_path, f'include "sudocad". set sudocad_{setting}.')
    rankings = (
        catalogue.link("Valdrene, Odile", year=1975, dewey="577", rules=rules) for rules in ("sudocad", changed)
    )
    assert [ranking.candidates[0].criteria[criterion] for ranking in rankings] == [before, after]
