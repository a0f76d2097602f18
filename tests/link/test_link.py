"""Linking new records with the audit's rules, in memory and on disk."""

import csv
import json

import pytest
from support import EX, NAME, ROOT, authority, book, loaded, rows, write

from sudocqual import Catalogue, InputError, RuleError
from sudocqual.link import linker

TEAM = ["Quorrin, Maël", "Ozanvel, Tibor"]
PARTS = (
    authority("botanist", birth=1931),
    authority("child", birth=1990),
    authority("pianist"),
    book("b1", link="botanist", title="Lichens of chalk cliffs", issued=1968, others=TEAM, publisher="Tilleul"),
    book("p1", link="pianist", title="Fingering for small hands", issued=1975, dewey="786"),
)
NEW = {"title": "Mosses of tidal marshes", "year": 1972, "contributors": TEAM}


def classes(ranking):
    return [(c.authority.removeprefix(EX), c.linkage) for c in ranking.candidates]


def test_candidates_are_ranked_with_reasons(tmp_path):
    ranking = loaded(tmp_path, *PARTS).link("Valdrenne, O.", **NEW)
    assert classes(ranking) == [("botanist", "strong"), ("pianist", "neutral"), ("child", "impossible")]
    assert ranking.same_as == EX + "botanist"
    assert "Quorrin, Maël" in ranking.candidates[0].reason
    assert "born in 1990" in ranking.candidates[-1].reason


def test_a_name_alone_or_a_tie_makes_no_link(tmp_path):
    assert loaded(tmp_path, *PARTS[:1]).link(NAME).same_as is None
    twin = authority("twin"), book("t1", link="twin", others=TEAM)
    assert loaded(tmp_path, *PARTS, *twin).link(NAME, **NEW).same_as is None
    assert loaded(tmp_path, *PARTS).link("Thackwold, Ansel").candidates == ()


def test_dates_in_the_name_are_evidence(tmp_path):
    assert classes(loaded(tmp_path, *PARTS).link(f"{NAME}, 1990-"))[::2] == [
        ("child", "strong"),
        ("botanist", "impossible"),
    ]


@pytest.mark.parametrize("audited", [False, True])
def test_an_erroneous_link_is_left_out_except_by_the_paper(tmp_path, audited):
    catalogue = loaded(tmp_path, authority("child", birth=1990), book("old", link="child", issued=1968, others=TEAM))
    if audited:
        catalogue.audit()
    ranking = catalogue.link(NAME, year=2020, contributors=TEAM)
    assert (ranking.same_as, ranking.candidates[0].documents) == (None, 0)
    assert catalogue.link(NAME, rules="sudocad").candidates[0].documents == 1


def test_a_decision_on_a_link_since_corrected_does_not_count(tmp_path):
    parts = authority("child", birth=1990), authority("botanist")
    (catalogue := loaded(tmp_path, *parts, book("old", link="child", issued=1968))).audit()
    catalogue.load(write(tmp_path / "catalogue.ttl", *parts, book("old", link="botanist", issued=1968)))
    assert {c.authority: c.documents for c in catalogue.link(NAME).candidates}[EX + "botanist"] == 1


def test_a_stored_catalogue_gives_the_same_and_reads_only_the_name(tmp_path, monkeypatch):
    crowd = [authority(f"o{n}", f"Thackwold, A{'n' * n}") + book(f"m{n}", "Thackwold, A.", f"o{n}") for n in range(30)]
    expected = loaded(tmp_path, *PARTS, *crowd).link(NAME, **NEW)
    Catalogue(tmp_path / "store").load(tmp_path / "catalogue.ttl")
    read, real = [], linker.read_working_base
    monkeypatch.setattr(linker, "read_working_base", lambda *given: read.append(real(*given)) or read[-1])
    monkeypatch.setattr("sudocqual.blocks.indexing.update_index", None)
    assert Catalogue(tmp_path / "store").link(NAME, **NEW) == expected
    assert [(len(mentions), len(authorities)) for mentions, authorities in read] == [(2, 3)]


def test_a_load_renews_the_index(tmp_path):
    (catalogue := loaded(tmp_path, *PARTS)).link(NAME)
    catalogue.load(write(tmp_path / "more.ttl", authority("new", "Thackwold, Ansel")))
    assert classes(catalogue.link("Ansel Thackwold")) == [("new", "neutral")]


def test_new_records_are_ranked_but_not_loaded_and_are_no_evidence_for_themselves(tmp_path):
    catalogue, new = loaded(tmp_path, *PARTS), Catalogue()
    (table := tmp_path / "new.csv").write_text(
        f'title,year,name\n=Mosses,1972,"{"; ".join([NAME, *TEAM])}"', encoding="utf-8"
    )
    new.load(table, write(tmp_path / "again.ttl", PARTS[-1]))
    rankings = catalogue.link_records(new, out=tmp_path / "out")
    assert {(r.title[:7], r.same_as) for r in rankings if r.name == NAME} == {
        ("=Mosses", EX + "botanist"),
        ("Fingeri", None),
    }
    assert len(rows(catalogue, "SELECT * { ?d a sq:Document }")) == 2
    lines = (tmp_path / "out" / "rankings.jsonl").read_text(encoding="utf-8").splitlines()
    assert [json.loads(line)["same_as"] for line in lines] == [r.same_as for r in rankings]
    with (tmp_path / "out" / "rankings.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(r["title"], r["rank"]) for r in csv.DictReader(file) if r["linkage"] == "strong"] == [
            ("'=Mosses", "1")
        ]


def test_a_users_own_attribute_serves_too(tmp_path):
    (catalogue := Catalogue()).load(ROOT / "examples" / "isbn" / "catalogue.ttl")
    rankings = catalogue.link_records(catalogue, rules=ROOT / "examples" / "isbn" / "isbn.rules")
    assert "same-isbn" in {c.rule for ranking in rankings for c in ranking.candidates}


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"name": "1950"}, InputError, "is not a name"),
        ({"year": "soon"}, InputError, "not a year"),
        ({"role": "tea maker"}, InputError, "not a MARC relator"),
        ({"dewey": "QK583"}, InputError, "not a Dewey number"),
        ({"language": "frn"}, InputError, "not a known language"),
        ({"mode": "AL5"}, InputError, "not an automatic mode"),
        ({"title": "\udc80"}, InputError, "not valid text"),
        ({"rules": "groups"}, RuleError, "has no linkID, linkDI or linkage rule"),
    ],
)
def test_bad_input(tmp_path, options, error, message):
    with pytest.raises(error, match=message):
        loaded(tmp_path, *PARTS).link(**{"name": NAME, **options})


def test_a_catalogue_with_no_authorities_and_an_audit_with_sudocad_are_refused(tmp_path):
    with pytest.raises(InputError, match="no authorities"):
        loaded(tmp_path, book("b")).link(NAME)
    with pytest.raises(RuleError, match="which an audit needs"):
        loaded(tmp_path, *PARTS).audit(rules="sudocad")


def test_reasons_quote_the_catalogue_and_say_what_stands_in_the_way(tmp_path):
    catalogue = loaded(tmp_path, *PARTS)
    assert "“Quorrin, Maël”" in catalogue.link(NAME, contributors="Quorrin, M.; Ozanvel, T.").candidates[0].reason
    assert "two contributors" in catalogue.link(NAME, contributors=[NAME, *TEAM]).candidates[0].reason
