"""Audits of the data beside the checkout; skipped without it."""

import json
import lzma
import re
import subprocess
import sys
from collections import Counter, defaultdict
from dataclasses import astuple

import pytest
from support import shared, values

from sudocqual import Catalogue


@pytest.mark.parametrize(
    ("rules", "least"),
    [
        # The bundled model was trained on this set, so its row guards against a fault and measures nothing.
        ("default", {"good": 215, "sure_recall": 0.8, "flag_f1": 0.85}),
        ("cores", {"good": 205, "sure_recall": 0.77, "flag_recall": 0.97, "flag_precision": 0.8}),
        ("sudocqual", {"good": 165, "sure_recall": 0.6, "flag_recall": 0.55, "flag_precision": 0.8}),
    ],
)
def test_accuracy_on_the_sudoc_benchmark_does_not_fall(tmp_path, rules, least):
    catalogue = Catalogue()
    catalogue.load(shared("bench/sudoc/catalogue.ttl.gz"))
    catalogue.audit(rules=rules, out=tmp_path)
    command = [sys.executable, shared("bench/score.py"), shared("bench/sudoc"), tmp_path, "--json"]
    score = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert score["wrong_validated"] == 0 and score["bad"] <= (1 if rules == "default" else 0)
    assert {name: score[name] for name in least if score[name] < least[name]} == {}


def assert_few_flags(result, validated):
    """A bound that a better model also meets. Which links are flagged falsely is no promise."""
    statuses = Counter(link.status for link in result.links if link.linked_to)
    assert statuses["erroneous"] + statuses["suspect"] < 0.005 * statuses.total()
    assert statuses["validated"] >= validated * statuses.total()


@pytest.mark.long
def test_idref_has_few_erroneous_links_and_munteanus_are_among_them():
    catalogue = Catalogue()
    counts = catalogue.load(shared("catalogues/idref-rdf")).counts
    # Its 30,652 role links make fewer mentions, since a person may have two roles in one document.
    assert (counts.documents, counts.authorities) == (28_402, 1_003)
    result = catalogue.audit()
    assert Counter(link.kind for link in result.links) == {"contributor": 30_588, "subject": 2_080}
    assert Counter(link.name for link in result.links if link.status == "erroneous") == {
        "Munteanu, Ștefan": 4,
        "Lombardo, Stanley": 1,
        "Vela, José (helléniste)": 1,
        "Épictète": 1,
    }
    assert_few_flags(result, validated=0.85)
    # All seven documents of the regent of Sparta are the geographer's.
    regent, geographer = "http://www.idref.fr/090191544/id", "http://www.idref.fr/028159969/id"
    of_regent = [link for link in result.links if link.linked_to == regent]
    assert Counter((link.kind, link.status, link.suggested[0]) for link in of_regent) == {
        ("contributor", "suspect", geographer): 7,
        ("subject", "unverified", geographer): 4,
    }
    # Two pairs of persons who lived centuries apart share an ISNI. That is told, and they are no duplicates.
    sharing = [a for a in result.authorities if any("shares the id" in reason for reason in a.reasons)]
    assert [a.duplicate_of for a in sharing] == [()] * 4
    troubled = [a.authority for a in result.authorities if a.reasons and a not in sharing]
    assert "http://www.idref.fr/177949198/id" in troubled and len(troubled) <= 5


def test_candidates_that_only_tie_need_no_new_authority():
    (catalogue := Catalogue()).load(shared("catalogues/koha-marc21"))
    result = catalogue.audit(name="Plato")
    unsettled = (link for link in result.links if link.kind == "contributor" and not link.same_as)
    assert {(link.status, len(link.suggested)) for link in unsettled} == {("suggested", 2)}
    assert result.new_authorities == ()


def flagged(result):
    return {(link.name, link.status, link.rule) for link in result.links if link.status in ("erroneous", "suspect")}


@pytest.mark.long
def test_rism_has_few_flags_and_asola_twice():
    report = (catalogue := Catalogue()).load(shared("catalogues/rism-marc21/prints.tar.gz"))
    assert astuple(report.counts) == (6_118, 5_913 + 4_331, 5_913 + 4_321, 1_535 + 609)  # Persons, and bodies.
    result = catalogue.audit(agents="person")
    assert_few_flags(result, validated=0.75)
    asola = [f"urn:sudocqual:local:authority:{number}" for number in (20000387, 40000146)]
    assert [a.duplicate_of for a in result.authorities if a.authority in asola] == [(asola[1],), (asola[0],)]
    assert all(a.from_headings for a in result.authorities)
    assert all("made from the headings" in link.reason for link in result.links if link.status == "validated")
    assert [a.duplicate_of for a in result.authorities if a.name.startswith("Grandi, Alessandro")] == [(), ()]


def gutenberg_books(first, last):
    """Their lines, and those of their agents, each of whom is described once in the whole file."""
    number, lines, agents = 0, [], defaultdict(list)
    with lzma.open(shared("catalogues/gutenberg/gutenberg-2025-08.nt.xz")) as file:
        for line in file:
            if line.endswith(b"/pgterms/ebook> .\n") and (number := int(re.search(rb"(\d+)>", line)[1])) > last:
                break
            if line.startswith(b"<http://www.gutenberg.org/2009/agents/"):
                agents[line.split()[0]].append(line)
            elif number >= first:
                lines.append(line)
    return lines + [own for agent in {line.split()[2] for line in lines} for own in agents[agent]]


@pytest.mark.long
def test_part_of_gutenberg_has_few_flags(tmp_path):
    (tmp_path / "part.nt").write_bytes(b"".join(gutenberg_books(66_500, 68_500)))
    (catalogue := Catalogue()).load(tmp_path / "part.nt")
    doyle = values(catalogue, "http://www.gutenberg.org/2009/agents/69", "sq:name|sq:birth|sq:death")
    assert doyle == ["1859", "1930", "Doyle, Arthur Conan"]
    names = ("Doyle, Arthur Conan", "Fairman, Paul W.", "Stoner, Winifred Sackville")
    result = catalogue.audit(workers=1)
    assert {name for name, _, rule in flagged(result) if rule == "original-too-early"} <= set(names)
    assert_few_flags(result, validated=0.1)


@pytest.mark.slow
def test_gutenberg_has_few_flags():
    report = (catalogue := Catalogue()).load(shared("catalogues/gutenberg"))
    # Its 105,933 links and 35,652 agents include 'Various', 'Anonymous', and second roles in one book.
    mentions, authorities = 99_481 + 1_351, 35_028 + 621  # Persons, and bodies.
    assert astuple(report.counts) == (76_697, mentions, mentions, authorities)
    assert report.skipped == {"triple with an invalid IRI": 10}
    book, agent = "http://www.gutenberg.org/ebooks/", "http://www.gutenberg.org/2009/agents/"
    assert values(catalogue, book + "68113", "dcterms:title|sq:originalDate|dcterms:language") == [
        "1909",
        "Jingles",
        "en",
    ]
    assert values(catalogue, book + "76736", "sq:corporateBody") == ["Mission Chari-Lac Tchad (1902-1904)"]
    assert values(catalogue, agent + "69", "sq:name|sq:birth|sq:death") == ["1859", "1930", "Doyle, Arthur Conan"]
    # Relander's book of "1017" is not among them, as that may be a year of the Hijra.
    names = ("Doyle, Arthur Conan", "Fairman, Paul W.", "Stoner, Winifred Sackville")
    amiss = {(name, "suspect", "original-too-early") for name in names}
    assert flagged(catalogue.audit(rules="cores")) <= amiss
    persons = catalogue.audit(agents="person")
    assert (len(persons.links), len(persons.authorities)) == (99_481, 35_028)
    assert_few_flags(persons, validated=0.55)
