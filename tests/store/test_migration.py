"""Stores of formats 1 and 2, each made by its release's own code."""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from loop_support import M
from support import DEMO, ROOT, authority, rows, write

from sudocqual import Catalogue, InputError

pytestmark = pytest.mark.long

RELEASES = {1: "336990e", 2: "c926b51"}
NIGHTS = ROOT / "tests" / "faults" / "nights"
GRAPHS = "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o"
FILES = (
    DEMO,
    ROOT / "tests" / "faults" / "home" / "koha-unimarc-add.xml",
    NIGHTS / "library-a.xml",
    NIGHTS / "library-b.xml",
)
MAKE = """
import sys
import sudocqual
assert sudocqual.__file__.startswith(sys.argv[1])
catalogue, demo = sudocqual.Catalogue(sys.argv[2]), "https://example.org/demo/"
catalogue.load(*sys.argv[4:])
catalogue.audit(workers=1)
catalogue.review("same", demo + "mention/atlas", demo + "authority/botanist", reviewer="R", note="Seen")
catalogue.repair(apply=True, sure=True)
catalogue.audit(workers=1)
print(catalogue.query(sys.argv[3]), end="")
"""


@pytest.fixture(scope="module", params=RELEASES)
def made(tmp_path_factory, request):
    """A store of a release, all its quads as the release gives them, and its format."""
    release = RELEASES[request.param]
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip(f"needs the commit {release}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as code:
        code.extractall(folder, filter="data")
    command = [sys.executable, "-c", MAKE, folder, folder / "store", GRAPHS, *FILES]
    quads = subprocess.check_output(command, cwd=folder, env=os.environ | {"PYTHONIOENCODING": "utf-8"})
    return folder / "store", quads.decode(), request.param


@pytest.fixture
def store(made, tmp_path):
    return shutil.copytree(made[0], tmp_path / "store")


def format_of(store):
    return json.loads((store / "sudocqual.json").read_text())["format"]


def history(store):
    catalogue = Catalogue(store)
    return catalogue.runs(), catalogue.reviews(), catalogue.repairs(), catalogue.work_list(["validated", "suspect"])


def test_it_is_read_as_it_is(made, store, tmp_path):
    runs, reviews, repairs, links = history(store)
    assert (len(runs), [(r.note, r.state) for r in reviews], len(repairs)) == (3, [("Seen", "in force")], 1)
    assert links
    assert Catalogue(store).query(GRAPHS) == made[1]
    assert Catalogue(store).export("marc", tmp_path / "marc").files
    assert Catalogue(store).export("turtle", tmp_path / "links").warnings == ()
    assert format_of(store) == made[2]


def test_a_change_that_fails_does_not_migrate_it(made, store, tmp_path):
    with pytest.raises(InputError):
        Catalogue(store).load(write(tmp_path / "nothing.ttl", ":a :b :c ."))
    assert format_of(store) == made[2]


def test_its_first_load_migrates_it_whole(made, store, tmp_path):
    before = history(store)
    Catalogue(store).load(write(tmp_path / "more.ttl", authority("a", "Quorrin, Maël")))
    assert (format_of(store), history(store)) == (3, before)
    assert set(made[1].splitlines()) < set(Catalogue(store).query(GRAPHS).splitlines())
    assert not list(store.glob("data-*/*.sqlite"))


def test_its_repairs_can_be_undone_and_its_reviews_go_on(store):
    catalogue = Catalogue(store)
    model = 'SELECT * { GRAPH sq:model { ?s ?p ?o } FILTER(!CONTAINS(STR(?s), ":record:6")) } ORDER BY ?s ?p ?o'
    catalogue.undo_repair()
    (fresh := Catalogue()).load(*FILES)
    assert (format_of(store), catalogue.query(model)) == (3, fresh.query(model))
    catalogue.review("unsure", M + "songs")
    assert catalogue.audit().summary["reviews"]["in_force"] == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
@pytest.mark.parametrize("how", ["kill", "no-room"])
def test_nothing_spoils_the_migration(made, store, tmp_path, how):
    command = [sys.executable, Path(__file__).with_name("crash_driver.py"), how, "load", store]
    ends = subprocess.check_output([*command, write(tmp_path / "more.ttl", authority("a"))], text=True).split()
    before, stopped = history(store), [Path(f"{store}-{step}") for step in range(len(ends))]
    assert (len(ends) > 3, format_of(stopped[0]), format_of(stopped[-1])) == (True, made[2], 3)
    assert all(history(one) == before for one in stopped)
    last_unmigrated = [one for one in stopped if format_of(one) == made[2]][-1]
    Catalogue(last_unmigrated).load(tmp_path / "more.ttl")
    assert (format_of(last_unmigrated), history(last_unmigrated)) == (3, before)


def test_its_records_keep_their_iris_through_a_night(store):
    def books():
        query = (
            "SELECT ?d ?y { ?d dcterms:title ?t ; dcterms:issued ?y FILTER(?t IN ('Tide tables', 'Eels', 'Dunes')) }"
        )
        return {row["d"].rpartition(":")[2]: row["y"] for row in rows(Catalogue(store), query)}

    dunes, (tides, eels) = "8", sorted(iri for iri in books() if "~" in iri)
    assert books().keys() == {tides, dunes, eels}
    Catalogue(store).load(NIGHTS / "library-b-night.xml", update=True)
    assert books() == {tides: "1976", dunes: "1975"}
