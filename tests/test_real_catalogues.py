"""Audits of the data beside the checkout; skipped without it."""

import json
import subprocess
import sys
from collections import Counter
from dataclasses import astuple

import pytest
from support import shared, values

from sudocqual import Catalogue


@pytest.mark.parametrize(("rules", "sure_recall", "flag_recall"), [("default", 0.5, 0.7), ("sudocqual", 0.3, 0)])
def test_accuracy_on_the_sudoc_benchmark(tmp_path, rules, sure_recall, flag_recall):
    catalogue = Catalogue()
    catalogue.load(shared("bench/sudoc/catalogue.ttl.gz"))
    catalogue.audit(rules=rules, out=tmp_path)
    command = [sys.executable, shared("bench/score.py"), shared("bench/sudoc"), tmp_path, "--json"]
    score = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (score["bad"], score["wrong_validated"]) == (0, 0)
    assert score["sure_recall"] >= sure_recall
    assert score["flag_recall"] >= flag_recall


def test_idref_has_few_erroneous_links_and_munteanus_are_among_them():
    catalogue = Catalogue()
    counts = catalogue.load(shared("catalogues/idref-rdf")).counts
    # Its 30,652 role links make fewer mentions, since a person may have two roles in one document.
    assert (counts.documents, counts.mentions, counts.authorities) == (28_402, 30_588, 1_003)
    result = catalogue.audit()
    assert Counter(link.name for link in result.links if link.status == "erroneous") == {
        "Munteanu, Ștefan": 4,
        "Pausanias": 3,
        "Lombardo, Stanley": 1,
        "Vela, José (helléniste)": 1,
        "Épictète": 1,
    }
    # Aged 8 and 10, as some composers in RISM really were.
    assert [link.status for link in result.links if link.rule == "very-young" and "Schmidt" in link.name] == [
        "suspect"
    ] * 2
    assert [a.authority for a in result.authorities if a.mixed] == ["http://www.idref.fr/177949198/id"]


def flagged(result):
    return {(link.name, link.status, link.rule) for link in result.links if link.status in ("erroneous", "suspect")}


def test_rism_flags_only_those_who_published_as_children():
    report = (catalogue := Catalogue()).load(shared("catalogues/rism-marc21/prints.tar.gz"))
    assert astuple(report.counts) == (6_118, 5_913, 5_913, 1_535)
    result = catalogue.audit()
    children = ("Fiorè, Andrea Stefano", "Pistocchi, Francesco Antonio", "Marini, Gioseffo")
    assert flagged(result) == {(name, "suspect", "very-young") for name in children}
    assert all(a.from_headings for a in result.authorities)
    assert all("made from the headings" in link.reason for link in result.links if link.status == "validated")
    assert [a.duplicate_of for a in result.authorities if a.name.startswith("Grandi, Alessandro")] == [(), ()]


def test_gutenberg_flags_only_the_books_whose_original_date_is_amiss():
    report = (catalogue := Catalogue()).load(shared("catalogues/gutenberg"))
    # Its 105,933 links and 35,652 agents include bodies, 'Various', 'Anonymous', and second roles in one book.
    assert astuple(report.counts) == (76_697, 99_511, 99_511, 35_031)
    assert report.skipped == {"triple with an invalid IRI": 10}
    book, agent = "http://www.gutenberg.org/ebooks/", "http://www.gutenberg.org/2009/agents/"
    assert values(catalogue, book + "68113", "dcterms:title|sq:originalDate|dcterms:language") == [
        "1909",
        "Jingles",
        "en",
    ]
    assert values(catalogue, book + "76736", "sq:corporateBody") == ["Mission Chari-Lac Tchad (1902-1904)"]
    assert values(catalogue, agent + "69", "sq:name|sq:birth|sq:death") == ["1859", "1930", "Doyle, Arthur Conan"]
    names = ("Doyle, Arthur Conan", "Fairman, Paul W.", "Relander, O. (Oskar)", "Stoner, Winifred Sackville")
    assert flagged(catalogue.audit()) == {(name, "suspect", "original-too-early") for name in names}
