import random
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog
from support import audited, authority, book, rule_file

from sudocqual import RuleError
from sudocqual.criteria.domain import dewey_sigma, domains, similarity, table_sigma
from sudocqual.expertise.sigma_table import parse_sigma_table
from sudocqual.model import Authority

CLASSES = ["004", "005", "020", "300", "330", "332", "500", "510", "511", "530", "840"]


def papers_programme(x, y, sigma):
    """Maximise the sum of x_ij σ_ij, with each domain's flows at most its weight."""
    gains = np.array([[sigma(a, b) for b, _ in y] for a, _ in x])
    limits = np.vstack([np.kron(np.eye(len(x)), np.ones(len(y))), np.kron(np.ones(len(x)), np.eye(len(y)))])
    return -linprog(-gains.ravel(), A_ub=limits, b_ub=[p for _, p in (*x, *y)]).fun


def weighted(rng):
    counts = {domain: rng.randint(1, 9) for domain in rng.sample(CLASSES, rng.randint(1, 6))}
    return tuple((domain, n / sum(counts.values())) for domain, n in counts.items())


@pytest.mark.parametrize("seed", range(100))
def test_similarity_is_the_optimum_of_the_linear_programme(seed):
    rng = random.Random(seed)
    table = table_sigma({frozenset(pair): rng.random() for pair in combinations(CLASSES, 2) if rng.random() < 0.4})
    x, y = weighted(rng), weighted(rng)
    for sigma in (dewey_sigma, table):
        assert similarity(x, y, sigma) == pytest.approx(papers_programme(x, y, sigma), abs=1e-9)


def test_the_dewey_sigma_has_the_papers_properties():
    for a, b in combinations(CLASSES, 2):
        assert 0 <= dewey_sigma(a, b) == dewey_sigma(b, a) < 1 == dewey_sigma(a, a)
    assert dewey_sigma("510", "511") > dewey_sigma("510", "500") > dewey_sigma("510", "530") > dewey_sigma("510", "840")


def test_four_occurrences_of_three_domains():
    reference = Authority(iri="a", attributes={"domain": ("004", "004", "510", "620")})
    assert domains.aggregate([reference]) == (("004", 0.5), ("510", 0.25), ("620", 0.25))


RULES = """domains "sigma.csv".
[seed] linkID(X, Y, always) :- source(X, Y, cited).
[veryClose] linkID(X, Y, probable) :- domain(X, Y, veryClose).
[close] linkID(X, Y, conceivable) :- domain(X, Y, close).
[neutral] linkID(X, Y, plausible) :- domain(X, Y, neutral).
"""
PARTS = (
    authority("a", source="Lichens of chalk cliffs"),
    book("seed", title="Lichens of chalk cliffs", dewey="Botany"),
    book("x", dewey="music"),
)


@pytest.mark.parametrize(
    ("table", "value"),
    [
        ("botany\tmusic\t0.6", "veryClose"),
        ("a;b;sigma\r\n\r\nMusic;Botany;0,59", "close"),
        ('\ufeff"botany","music",0.4', "close"),
        ("Our table\nσ,a,b,note\n4E-01,botany,music,checked", "close"),
        ("botany,music,0.2", "neutral"),
        ("botany,music,0.19", None),
    ],
)
def test_the_papers_thresholds_with_a_users_table(tmp_path, table, value):
    (tmp_path / "sigma.csv").write_text(table, encoding="utf-8")
    assert audited(tmp_path, *PARTS, rules=rule_file(tmp_path, RULES))["x"].rule == value


@pytest.mark.parametrize("line", ["a,b,1.5", "a,b,1", "b,c,0.3", "a,b"])
def test_a_bad_line_of_the_table_is_named(tmp_path, line):
    (tmp_path / "sigma.csv").write_text(f"c,b,0.5\n{line}\n")
    with pytest.raises(RuleError, match=r"sigma\.csv, line 2"):
        audited(tmp_path, *PARTS, rules=rule_file(tmp_path, RULES))


def test_a_class_that_lost_its_leading_zeros():
    assert parse_sigma_table("4;20;0,5", Path("t.csv")) == {frozenset(("004", "020")): 0.5}
