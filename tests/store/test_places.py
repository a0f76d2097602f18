"""A store that is moved, or that lies where there are no hard links."""

import os
import shutil
import subprocess
import sys

import pytest
from support import DEMO, EX, ROOT, authority, book, write

from sudocqual import Catalogue

NO_LINKS = """#include <errno.h>
int link(const char *a, const char *b) { errno = EPERM; return -1; }
int linkat(int from, const char *a, int to, const char *b, int flags) { errno = EPERM; return -1; }
"""
LOOP = f"""
import sys
from sudocqual import Catalogue
catalogue = Catalogue(sys.argv[1])
catalogue.load(sys.argv[2])
catalogue.audit(workers=1)
catalogue.review("different", "{EX}demo/mention/railways", reviewer="R")
catalogue.repair(apply=True, sure=True)
catalogue.audit(workers=1)
catalogue.check()
"""


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs Linux and a C compiler")
@pytest.mark.long
def test_a_store_works_where_there_are_no_hard_links(tmp_path):
    (tmp_path / "no_links.c").write_text(NO_LINKS)
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "no_links.so", "no_links.c"], cwd=tmp_path, check=True)
    without = os.environ | {"LD_PRELOAD": str(tmp_path / "no_links.so")}
    assert subprocess.run(["ln", "no_links.c", "linked"], cwd=tmp_path, env=without, capture_output=True).returncode
    for store, environment in (("usual", os.environ), ("copied", without)):
        subprocess.run([sys.executable, "-c", LOOP, tmp_path / store, DEMO], env=environment, check=True)
    query = "SELECT * { VALUES ?g { sq:validated sq:model } GRAPH ?g { ?s owl:sameAs|sq:linkedTo ?o } } ORDER BY ?g ?s"
    usual, copied = Catalogue(tmp_path / "usual"), Catalogue(tmp_path / "copied")
    assert copied.query(query) == usual.query(query)
    assert f"{EX}demo/mention/lichens" in copied.query(query)
    assert (len(copied.runs()), len(copied.reviews()), len(copied.repairs())) == (3, 1, 1)
    assert len([entry for entry in (tmp_path / "copied").iterdir() if entry.is_dir()]) == 1


def test_a_store_moved_with_its_data_still_exports(tmp_path):
    (data := tmp_path / "here" / "données 1").mkdir(parents=True)
    catalogue = Catalogue(tmp_path / "here" / "store")
    catalogue.load(shutil.copy(ROOT / "tests" / "faults" / "home" / "marc21-headings.xml", data))
    catalogue.audit()
    catalogue.repair(apply=True, sure=True)
    (before,) = catalogue.export("marc", tmp_path / "before").files
    (tmp_path / "here").rename(tmp_path / "there")
    (after,) = Catalogue(tmp_path / "there" / "store").export("marc", tmp_path / "after").files
    assert after.read_bytes() == before.read_bytes()


def test_loading_a_moved_file_again_replaces_what_it_gave(tmp_path):
    (tmp_path / "here").mkdir()
    Catalogue(tmp_path / "here" / "store").load(write(tmp_path / "here" / "a.ttl", authority("a"), book("x", link="a")))
    (tmp_path / "here").rename(tmp_path / "there")
    changed = write(tmp_path / "there" / "a.ttl", authority("a"), book("y", link="a"))
    assert Catalogue(tmp_path / "there" / "store").load(changed).counts.documents == 1
