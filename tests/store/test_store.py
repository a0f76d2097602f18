import json
import subprocess
import sys

import pytest
from support import DEMO, EX, authority, rows, write

from sudocqual import Catalogue, StoreError, api
from sudocqual.blocks import filing
from sudocqual.store.transactions import Store, select

EVERYTHING = "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o"


@pytest.fixture
def store(tmp_path):
    Catalogue(tmp_path / "store").load(DEMO)
    return tmp_path / "store"


def test_on_disk_and_in_memory_decide_alike(store):
    memory = Catalogue()
    memory.load(DEMO)
    assert Catalogue(store).audit().links == memory.audit().links


def test_a_store_of_a_later_format_is_refused(store):
    manifest = json.loads((store / "sudocqual.json").read_text())
    assert manifest["format"] == 3
    (store / "sudocqual.json").write_text(json.dumps(manifest | {"format": 4}))
    with pytest.raises(StoreError, match=r"format 4.*Upgrade"):
        Catalogue(store).load(DEMO)


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "data-2020.txt").write_text("mine")
    with pytest.raises(StoreError, match="not a store"):
        Catalogue(tmp_path).load(DEMO)
    assert [path.name for path in tmp_path.iterdir()] == ["data-2020.txt"]


def test_a_misspelt_store_is_not_created(tmp_path):
    with pytest.raises(StoreError, match="no store at"):
        Catalogue(tmp_path / "stroe").audit(out=tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_a_second_writer_is_told_and_a_reader_goes_on(store):
    with Store(store).write():
        with pytest.raises(StoreError, match="Another process is writing"):
            Catalogue(store).audit()
        assert Catalogue(store).check().summary["authorities"] == 6


def test_a_reader_keeps_its_snapshot_and_old_ones_are_removed(store, tmp_path):
    count = "SELECT (COUNT(*) AS ?n) { ?a a sq:Authority }"
    with Store(store).read() as snapshot:
        for key in "ab":
            Catalogue(store).load(write(tmp_path / f"{key}.ttl", authority(key)))
        assert next(select(snapshot.rdf, count)) == ("6",)
    assert rows(Catalogue(store), count) == [{"n": "8"}]
    Catalogue(store).audit()
    assert len([path for path in store.iterdir() if path.is_dir()]) == 1


@pytest.mark.parametrize("on_disk", [False, True])
def test_an_audit_that_fails_at_the_end_leaves_store_and_files_as_they_were(tmp_path, monkeypatch, on_disk):
    catalogue, out = Catalogue(tmp_path / "store" if on_disk else None), tmp_path / "out"
    catalogue.load(DEMO)
    catalogue.audit(out=out)

    def state():
        return rows(catalogue, EVERYTHING), {path.name: path.read_bytes() for path in out.iterdir()}

    before, files = state(), api.auditing.audit_files
    monkeypatch.setattr(api.auditing, "audit_files", lambda *run: {**files(*run), "last": lambda file: 1 / 0})
    with pytest.raises(ZeroDivisionError):
        catalogue.audit(rules="sudocqual", out=out)
    assert state() == before


def test_a_process_killed_after_writing_back_leaves_the_state_before(store):
    before = rows(Catalogue(store), EVERYTHING)
    script = "import os, sys; from sudocqual import api; api.auditing.audit_files = lambda *run: os._exit(9); "
    script += "api.Catalogue(sys.argv[1]).audit(out=sys.argv[2])"
    assert subprocess.run([sys.executable, "-c", script, store, store.parent / "out"], check=False).returncode == 9
    assert rows(Catalogue(store), EVERYTHING) == before
    assert Catalogue(store).audit().summary["statuses"]["erroneous"] == 3


def test_a_reader_keeps_its_decisions_while_a_review_changes_the_database_in_place(store):
    result, database = Catalogue(store).audit(), (store / "sudocqual.sqlite").stat().st_ino
    Catalogue(store).review("different", f"{EX}demo/mention/lichens")
    assert not any(link.review for link in result.links)
    assert any(link.review for link in Catalogue(store).work_list())
    assert (store / "sudocqual.sqlite").stat().st_ino == database


def test_a_repair_files_only_its_own_names_again(store, monkeypatch):
    Catalogue(store).audit()
    Catalogue(store).review("different", f"{EX}demo/mention/railways")
    filed, make_blocks = [], filing.make_blocks
    monkeypatch.setattr(filing, "make_blocks", lambda *given: filed.extend(make_blocks(*given)) or make_blocks(*given))
    Catalogue(store).repair(apply=True)
    assert [block.name.partition(",")[0] for block in filed] == ["Thackwold"]
