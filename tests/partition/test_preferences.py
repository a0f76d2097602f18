"""Preferences against all partitions of up to seven mentions, and the papers' tables through `cluster`."""

import random
from collections import defaultdict
from itertools import combinations

import numpy as np
import pytest
from support import ROOT, rule_file

from sudocqual import Catalogue, RuleError
from sudocqual.partition.clusters import Semantics, chosen_parts
from sudocqual.partition.preferences import compile_preferences
from sudocqual.partition.semantics import Value
from sudocqual.rules.ruleset import ALWAYS
from sudocqual.rules.syntax import parse_statements

PAPERS = ROOT / "tests" / "faults" / "papers"


def labellings(size):
    found = [(0,)]
    for _ in range(size - 1):
        found = [(*labels, label) for labels in found for label in range(max(labels) + 2)]
    return found


def random_edges(seed, names):
    rng = random.Random(seed)
    size, density = rng.randint(2, 7), rng.choice([0.2, 0.4, 0.7])
    levels = [-ALWAYS, *[1, 2, 3, -1, -2] * 4]
    pairs = list(combinations(range(size), 2))
    edges = {name: {pair: rng.choice(levels) for pair in pairs if rng.random() < density} for name in names}
    if not any(edges[name].get((0, 1)) == -ALWAYS for name in names) and rng.random() < 0.3:
        edges["a"][0, 1] = ALWAYS
    return edges, size


def complemented(edges, together):
    """Definition 14, written from the paper and not from the product's code."""

    def is_made_up_for(name, pair):
        return name in together and any(edges[other].get(pair, 0) > 0 for other in together if other != name)

    return {
        name: {pair: level for pair, level in own.items() if not (-ALWAYS < level < 0 and is_made_up_for(name, pair))}
        for name, own in edges.items()
    }


def value(edges, labels):
    """By criterion, the strongest farness kept and the strongest closeness cut, so that less is better."""
    return {
        name: (
            max([0, *(-level for (i, j), level in own.items() if labels[i] == labels[j])]),
            max([0, *(level for (i, j), level in own.items() if labels[i] != labels[j])]),
        )
        for name, own in edges.items()
    }


def is_clean(v):
    return not any(kept for kept, _ in v.values())


def independent(p, q):
    return (is_clean(p) and not is_clean(q)) or (p != q and all(p[name] <= q[name] for name in p))


def ceteris_paribus(p, q):
    return list(p.values()) < list(q.values())


def priority(p, q):
    return is_clean(p) if is_clean(p) != is_clean(q) else ceteris_paribus(p, q)


def chosen_value(edges, size, text, seen):
    graphs = {name: np.zeros((size, size), np.int8) for name in edges}
    for name, own in edges.items():
        for (i, j), level in own.items():
            graphs[name][i, j] = graphs[name][j, i] = level
    preferences = compile_preferences(parse_statements(text, "test"), list(edges))
    ((part, chosen),) = chosen_parts(preferences.complemented(graphs), preferences, Semantics.GLOBAL)
    classes = part.best[chosen].classes
    return value(seen, [next(n for n, members in enumerate(classes) if i in members) for i in range(size)]), preferences


def valid_values(edges, size):
    values = (value(edges, labels) for labels in labellings(size))
    return [v for v in values if not any(ALWAYS in pair for pair in v.values())]


@pytest.mark.parametrize(
    ("names", "text", "together", "is_better"),
    [
        ("ab", "", "", independent),
        ("ab", "prefer a <> b.", "ab", independent),
        ("ab", "prefer a > b.", "", priority),
        ("ab", "prefer a >> b.", "", ceteris_paribus),
        ("abc", "", "", independent),
        ("abc", "prefer a <> b <> c.", "abc", independent),
        ("abc", "prefer a > b > c.", "", priority),
        ("abc", "prefer a >> b >> c.", "", ceteris_paribus),
    ],
)
def test_no_partition_is_better_than_the_chosen_one(names, text, together, is_better):
    for seed in range(60):
        edges, size = random_edges(seed, names)
        seen = complemented(edges, together)
        chosen, values = chosen_value(edges, size, text, seen)[0], valid_values(seen, size)
        assert chosen in values
        assert not any(is_better(other, chosen) for other in values), seed


@pytest.mark.parametrize(
    ("text", "together"),
    [
        ("prefer a <> b >> c.", "ab"),
        ("prefer a >> b <> c.", "bc"),
        ("prefer a <> b > c.", "ab"),
        ("prefer a > b >> c.", ""),
        ("prefer a >> b > c.", ""),
        ("prefer a >> b.", ""),
        ("prefer a > b.", ""),
    ],
)
def test_mixed_preferences_lose_nothing_by_trying_only_the_best_values(text, together):
    """The paper defines no order for these, so the product's own is used, over all partitions."""

    def as_values(v):
        return {name: Value(cut, kept) for name, (kept, cut) in v.items()}

    for seed in range(60):
        edges, size = random_edges(seed, "abc")
        seen = complemented(edges, together)
        chosen, preferences = chosen_value(edges, size, text, seen)
        assert not any(preferences.better(as_values(v), as_values(chosen)) for v in valid_values(seen, size)), seed


def clustered(file, **options):
    (catalogue := Catalogue()).load(file)
    result, classes = catalogue.cluster(**options), defaultdict(str)
    for member in result.members:
        classes[member.cluster] += member.document[-1]
    return " ".join(sorted(classes.values())), result.partitions


@pytest.mark.parametrize("semantics", ["global", "local"])
def test_complementarity_comes_before_partitions_are_dropped(semantics):
    rules = PAPERS / "complement.rules"
    assert clustered(PAPERS / "complement.csv", rules=rules, semantics=semantics)[0] == "AB C D"


@pytest.mark.parametrize(("first", "kept"), [("eng", {"neutral"}), ("ger", {"neutral", "-"})])
def test_another_language_is_a_farness_unless_one_is_english(tmp_path, first, kept):
    (file := tmp_path / "table.csv").write_text((PAPERS / "english.csv").read_text().replace(",eng,", f",{first},"))
    (part,) = clustered(file, semantics="global")[1]
    assert {best["value"]["language"]["kept"] for best in part["best"]} == kept


def test_unless_takes_a_filter(tmp_path):
    with pytest.raises(RuleError, match="line 1: 'title' is not a filter"):
        Catalogue().cluster(semantics="local", rules=rule_file(tmp_path, "compare language: different - unless title."))


@pytest.mark.parametrize("semantics", ["global", "local"])
@pytest.mark.parametrize("rules", [None, ROOT / "examples" / "harris" / "paper.rules"])
def test_the_papers_table_gives_the_experts_partition(semantics, rules):
    table = ROOT / "examples" / "harris" / "table1.csv"
    assert clustered(table, semantics=semantics, rules=rules)[0] == "12 34 5 6 7 8"
