"""A process that is killed, or that cannot write, leaves the state before or the state after."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import pytest
from loop_support import A, M, demo, graph
from support import authority, write

from sudocqual import BusyError, Catalogue
from sudocqual.store.transactions import Store


def state(store):
    catalogue = Catalogue(store)
    reviews = [(review.verdict, review.subject) for review in catalogue.reviews()]
    work = [(link.mention, link.status) for link in catalogue.work_list()]
    return (
        graph(catalogue, "model"),
        graph(catalogue, "validated"),
        reviews,
        work,
        len(catalogue.runs()),
        len(catalogue.repairs()),
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
@pytest.mark.parametrize("how", ["kill", "no-room"])
@pytest.mark.parametrize("change", ["load", "audit", "review", "repair"])
@pytest.mark.long
def test_the_store_opens_before_or_after(tmp_path, how, change):
    demo(store := tmp_path / "store").review("same", M + "atlas", A + "botanist")
    command = [sys.executable, Path(__file__).with_name("crash_driver.py"), how, change, store]
    *stopped, last = subprocess.check_output(
        [*command, write(tmp_path / "more.ttl", authority("a"))], text=True
    ).split()
    assert (set(stopped), last) == ({"-9" if how == "kill" else "2"}, "0")
    before, after = state(store), state(f"{store}-{len(stopped)}")
    found = [state(f"{store}-{step}") for step in range(len(stopped))]
    assert before != after
    assert found[0] == before
    assert all(one in (before, after) for one in found)
    assert how != "kill" or found[-1] == after
    again = Catalogue(hurt := Path(f"{store}-{len(stopped) - 2}"))
    again.review("unsure", M + "songs")
    assert again.audit().summary["reviews"]["in_force"] >= 2
    assert sum(path.is_dir() for path in hurt.iterdir()) == 1


def test_a_second_writer_is_told_and_records_nothing(tmp_path):
    catalogue = demo(tmp_path / "store")
    with Store(tmp_path / "store").write(), pytest.raises(BusyError, match="Another process is writing"):
        catalogue.review("same", M + "atlas")
    assert catalogue.reviews() == ()


def test_an_audit_waits_for_a_review_that_is_being_saved(tmp_path):
    catalogue = demo(tmp_path / "store")
    with ThreadPoolExecutor(1) as threads:
        with Store(tmp_path / "store").write(brief=True):
            assert not wait([audit := threads.submit(catalogue.audit)], timeout=2).done
        assert audit.result().summary["run"]["number"] == 2
