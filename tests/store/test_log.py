"""The database's log is emptied after a change. Every later reader would have to go through one that is left."""

import gc

import pytest
from loop_support import M, demo
from server_support import serving


def size_of_log(store):
    return (store / "sudocqual.sqlite-wal").stat().st_size


@pytest.fixture
def no_collector():
    """A finished change that is still in memory must hold nothing back."""
    gc.disable()
    yield
    gc.enable()


def test_no_change_holds_back_the_next(tmp_path, no_collector):
    catalogue = demo(store := tmp_path / "store")
    assert size_of_log(store) == 0
    catalogue.review("different", M + "organs")
    catalogue.repair(apply=True)
    catalogue.audit()
    assert size_of_log(store) == 0


def test_nor_does_an_idle_server(tmp_path):
    catalogue = demo(store := tmp_path / "store")
    with serving(store) as server:
        assert server.ask("/health").status == 200
        catalogue.review("different", M + "organs")
        assert size_of_log(store) == 0
