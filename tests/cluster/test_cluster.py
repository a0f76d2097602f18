"""Clustering whole catalogues, under each semantics."""

import json
import random

import numpy as np
import pytest
from support import EX, NAME, authority, book, loaded, random_catalogue, rule_file

from sudocqual import InputError, RuleError
from sudocqual.blocks.attributes import read_references
from sudocqual.blocks.rarity import Marker, frequencies_of
from sudocqual.criteria.definitions import Profile
from sudocqual.expertise.loading import load_expertise
from sudocqual.partition.graphs import criteria_graphs
from sudocqual.rules.firing import Pair

SEMANTICS = ["groups", "global", "local"]
BOTANY, MUSIC = ["Quorrin, Maël", "Ozanvel, Tibor"], ["Sorvane, Ilaria", "Thackwold, Ansel"]


def persons(result):
    found = {}
    for member in result.members:
        if "-" not in (key := member.mention.removeprefix(EX)):
            found.setdefault(member.cluster, []).append(key)
    return sorted(map(" ".join, found.values()))


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_a_catalogue_with_no_authorities(tmp_path, semantics):
    parts = [
        book("a", others=BOTANY),
        book("b", "Valdrenne, O.", others=BOTANY),
        book("c", others=MUSIC),
        book("d", others=MUSIC),
    ]
    result = loaded(tmp_path, *parts).cluster(semantics=semantics, out=tmp_path / "out")
    assert (persons(result), result.repairs) == (["a b", "c d"], ())
    lines = (tmp_path / "out" / "clusters.jsonl").read_text(encoding="utf-8").splitlines()
    assert [(row["mention"], row["cluster"]) for row in map(json.loads, lines)] == [
        (m.mention, m.cluster) for m in result.members
    ]
    assert all(member.rule and member.reason for member in result.members)


@pytest.mark.parametrize("semantics", SEMANTICS)
@pytest.mark.parametrize("clash", ["names", "dates", "one document"])
@pytest.mark.parametrize("order", ["abc", "bac", "cab"])
def test_a_mention_that_fits_two_people_does_not_join_them(tmp_path, semantics, clash, order):
    first, middle, last = order
    other = {
        "names": book(last, "Valdrenne, Oscar", others=BOTANY),
        "dates": book(last, others=BOTANY, birth=1950),
        "one document": f':{last} sq:document :{first}-doc ; sq:name "{NAME}" .',
    }[clash]
    parts = book(first, others=BOTANY, birth=1900), book(middle, "Valdrenne, O.", others=BOTANY), other
    found = persons(loaded(tmp_path, *parts).cluster(semantics=semantics))
    assert not any({order[0], order[2]} <= {*person.split()} for person in found)


@pytest.mark.parametrize("semantics", SEMANTICS)
@pytest.mark.parametrize("seed", range(6))
def test_neither_links_nor_the_order_of_triples_matter(tmp_path, semantics, seed):
    lines = "".join(random_catalogue(rng := random.Random(seed))).splitlines(keepends=True)
    before = loaded(tmp_path, *lines).cluster(semantics=semantics)
    rng.shuffle(lines)
    after = loaded(tmp_path, *(line for line in lines if "linkedTo" not in line and "sq:birth" not in line)).cluster(
        semantics=semantics
    )
    without_dates = loaded(tmp_path, *(line for line in lines if "sq:birth" not in line)).cluster(semantics=semantics)
    assert persons(after) == persons(without_dates)
    assert loaded(tmp_path, *lines).cluster(semantics=semantics) == before


@pytest.mark.parametrize("seed", range(6))
def test_the_graphs_have_what_comparing_every_pair_gives(tmp_path, seed):
    expertise = load_expertise("partition", "partition")
    with loaded(tmp_path, *random_catalogue(random.Random(seed)))._store.read() as snapshot:
        mentions = read_references(snapshot.rdf, expertise.attributes.values())[0]
    mentions, rules = list(map(Marker(frequencies_of(mentions)).mention, mentions)), expertise.rules
    profiles = [Profile(mention, rules.attributes) for mention in mentions]
    for name, graph in criteria_graphs(mentions, rules).items():
        findings = [[x is not y and Pair(x, y).finding(rules.predicates[name]) for y in profiles] for x in profiles]
        expected = [[rules.comparisons[name].get(f.value, 0) if f else 0 for f in row] for row in findings]
        assert (np.triu(graph) == np.triu(expected)).all(), name


@pytest.mark.parametrize("semantics", ["global", "local"])
def test_always_against_never_is_reported_with_its_chain(tmp_path, semantics):
    rules = rule_file(tmp_path, "compare coContributor: same always.\ncompare yearsApart: hundred never.")
    parts = (
        book("a", others=BOTANY, issued=1800),
        book("b", others=BOTANY + MUSIC),
        book("c", others=MUSIC, issued=2000),
    )
    result = loaded(tmp_path, *parts).cluster(name=NAME, semantics=semantics, rules=rules)
    (told,) = result.contradictions
    assert (
        f"<{EX}a> and <{EX}c> are never one person by yearsApart, yet always are by coContributor, through <{EX}b>"
        in told
    )
    assert persons(result) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("preference", "expected", "best"),
    [
        ("", ["a", "b"], 2),
        ("coContributor > language", ["a", "b"], 2),
        ("coContributor >> language", ["a b"], 2),
        ("coContributor <> language", ["a b"], 1),  # With no farness left, one partition beats all others.
    ],
)
def test_preferences_choose_among_the_best(tmp_path, preference, expected, best):
    text = "compare coContributor: same +.\ncompare language: different -.\n" + f"prefer {preference}." * bool(
        preference
    )
    parts = book("a", others=BOTANY, language="fre"), book("b", others=BOTANY, language="ger")
    result = loaded(tmp_path, *parts).cluster(name=NAME, semantics="local", rules=rule_file(tmp_path, text))
    (part,) = result.partitions
    assert (persons(result), len(part["best"]), len(part["best"][part["chosen"]]["classes"])) == (
        expected,
        best,
        len(expected),
    )


def test_the_catalogues_links_are_compared_afterwards(tmp_path):
    books = (
        book(key, link=link, others=team)
        for key, link, team in zip("abcd", "xyzz", [BOTANY, BOTANY, MUSIC, MUSIC], strict=True)
    )
    result = loaded(tmp_path, *map(authority, "xyz"), *books).cluster()
    assert [(r.kind, r.authorities) for r in result.repairs] == [("fuse", (EX + "x", EX + "y"))]
    assert result.link_valid == (EX + "z",)


def test_bad_input(tmp_path):
    catalogue = loaded(tmp_path, book("a"))
    with pytest.raises(InputError, match="Did you mean 'local'"):
        catalogue.cluster(semantics="locale")
    with pytest.raises(InputError, match="No mention has a name like"):
        catalogue.cluster(name="Thackwold, Ansel")
    with pytest.raises(RuleError, match="no 'compare' line"):
        catalogue.cluster(semantics="local", rules="groups")
    with pytest.raises(InputError, match="no mentions"):
        loaded(tmp_path, authority("a")).cluster()
