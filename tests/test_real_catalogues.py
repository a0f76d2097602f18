"""On the data beside the checkout; skipped without it."""

import json
import subprocess
import sys
from collections import Counter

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
        "Schmidt, Leopold": 2,
        "Lombardo, Stanley": 1,
        "Vela, José (helléniste)": 1,
        "Épictète": 1,
    }
    assert [a.authority for a in result.authorities if a.mixed] == ["http://www.idref.fr/177949198/id"]


def test_fields_of_real_sudoc_records():
    catalogue = Catalogue()
    assert catalogue.load(shared("catalogues/sudoc-rdf")).counts.documents == 5
    thesis, journal, book = (f"http://www.sudoc.fr/{ppn}/id" for ppn in ("253147565", "013451154", "260799939"))
    assert values(catalogue, thesis, "dcterms:issued|dcterms:publisher|sq:recordCreated") == ["2020", "2021-02-03"]
    assert values(catalogue, thesis, "dcterms:title")[0].endswith("nanostructures plasmoniques")
    assert values(catalogue, thesis, "sq:genre") == ["https://w3id.org/sudocqual#Thesis"]
    assert len(values(catalogue, thesis, "^sq:document")) == 9
    assert len(values(catalogue, thesis, "sq:corporateBody")) == 5
    assert values(catalogue, journal, "dcterms:issued") == ["1854-1883"]
    assert values(catalogue, book, "sq:venue") == ["Methods in enzymology"]
    assert values(catalogue, "http://www.idref.fr/034355049/id", "sq:birth|sq:death") == ["1802", "1887"]
