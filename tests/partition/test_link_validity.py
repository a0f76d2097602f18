"""Examples 9 to 18 of On Link Validity and Entity Resolution."""

import numpy as np
import pytest
from support import rule_file

from sudocqual import RuleError
from sudocqual.cluster.proposals import link_valid, repairs
from sudocqual.expertise.loading import load_expertise
from sudocqual.partition.preferences import compile_preferences
from sudocqual.partition.semantics import Value, value_of
from sudocqual.rules.ruleset import ALWAYS
from sudocqual.rules.syntax import parse_statements


def graph(**edges):
    made = np.zeros((5, 5), np.int8)
    for pair, level in edges.items():
        i, j = map("ABCDE".index, pair)
        made[i, j] = made[j, i] = level
    return made


GRAPHS = {"a": graph(AC=2, CD=1, AD=-1), "b": graph(AE=2, DE=1, AC=-1)}


def value(partition, graphs=GRAPHS):
    return value_of(graphs, np.array([next(n for n, c in enumerate(partition.split()) if x in c) for x in "ABCDE"]))


P1, P2 = value("ABC DE"), value("ABE CD")


def preferring(text, criteria="ab"):
    return compile_preferences(parse_statements(text, "test"), list(criteria))


def test_example_9_values():
    assert value("ABCDE") == {"a": (0, 1), "b": (0, 1)}
    assert (P1, P2) == ({"a": (1, 0), "b": (2, 1)}, {"a": (2, 0), "b": (1, 0)})
    assert value("A B C D E") == {"a": (2, 0), "b": (2, 0)}


def test_example_10_one_criterion_with_farness_first():
    better = preferring("").better
    assert better({"a": P1["a"]}, {"a": P2["a"]})
    assert better({"b": P2["b"]}, {"b": P1["b"]})
    assert better({"a": Value(3, 1)}, {"a": Value(0, 2)})


@pytest.mark.parametrize(
    ("text", "winner", "loser"), [("", P2, P1), ("prefer a > b.", P2, P1), ("prefer a >> b.", P1, P2)]
)
def test_examples_11_13_and_14(text, winner, loser):
    preferences = preferring(text)
    assert (preferences.better(winner, loser), preferences.better(loser, winner)) == (True, False)
    assert preferences.choose([loser, winner]) == 1


def test_example_12_complementary_criteria():
    preferences = preferring("prefer a <> b.")
    assert value("ABC DE", preferences.complemented(GRAPHS)) == {"a": (1, 0), "b": (2, 0)}
    assert preferences.complemented({"a": graph(AC=2), "b": graph(AC=-ALWAYS)})["b"].min() == -ALWAYS


def test_priority_decides_where_independence_cannot():
    first, second = {"a": Value(1, 0), "b": Value(2, 0)}, P2
    assert not preferring("").better(first, second) and not preferring("").better(second, first)
    assert preferring("prefer a > b.").better(first, second) and preferring("prefer b > a.").better(second, first)


def test_definition_12_closes_the_relations():
    closed = preferring("prefer a > b >> c. prefer c <> d. prefer e <> a.", "abcdef")
    assert closed.far_above == {(high, low) for high in "abe" for low in "cd"}
    assert closed.above - closed.far_above == {("a", "b"), ("e", "b")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("prefer title > words. prefer words >> title.", "cycle of preferences among title, words"),
        ("prefer title <> words > title.", "cycle"),
        ("prefer title > title.", "cycle"),
        ("prefer title > wrods.", "Did you mean 'words'"),
        ("prefer title < words.", "'>', '>>' or '<>'"),
        ("compare title: same allways.", "Did you mean 'always'"),
        ("compare title: same ++, same --.", "given twice"),
        ("compare title: equal ++.", "not a value of 'title'"),
        ("compare literary: yes +.", "not a criterion"),
    ],
)
def test_a_cycle_or_a_slip_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(RuleError, match=f"line 3: .*{message}"):
        load_expertise(rule_file(tmp_path, f"compare title: same ++.\ncompare words: many +.\n{text}"), "partition")


LINKS = {"1": "N12", "2": "N31", "3": "N31", "4": "N2"}


def proposed(best, links=LINKS, rivals=lambda a, b: True):
    return [(r.kind, r.authorities, " ".join(map("".join, r.groups))) for r in repairs(links, best.split(), rivals)]


def test_example_15_link_valid():
    assert link_valid(LINKS, ["12", "3", "4"]) == ["N2"]
    assert (link_valid(LINKS, ["1", "235", "4"]), proposed("1 235 4")) == (["N12", "N2", "N31"], [])


def test_examples_16_to_18_fusion_split_and_redirection():
    assert proposed("123 4") == [("fuse", ("N12", "N31"), "123")]
    assert proposed("1 2 3 4") == [("split", ("N31",), "2 3")]
    assert proposed("12 3 4") == [("redirect", ("N31", "N12"), "2")]


def test_a_redirection_never_empties_an_authority_and_a_pseudonym_is_not_fused():
    assert proposed("12 34") == [("redirect", ("N31", "N2"), "3")]
    assert proposed("123 4", rivals=lambda a, b: False) == []
