"""What differs from one installation to another."""

import sqlite3
import sys

import pytest
from support import DEMO

from sudocqual import Catalogue, StoreError
from sudocqual.cli.terminal import quoted


def test_an_sqlite_that_is_too_old_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(StoreError, match=r"SQLite 3\.35 or later"):
        Catalogue(tmp_path / "store").load(DEMO)


@pytest.mark.parametrize(
    ("platform", "expected"), [("linux", ["'Ab, Cy'", "'C:\\store'"]), ("win32", ['"Ab, Cy"', "C:\\store"])]
)
def test_a_hint_is_quoted_for_the_platforms_shell(monkeypatch, platform, expected):
    monkeypatch.setattr(sys, "platform", platform)
    assert [quoted("Ab, Cy"), quoted("C:\\store")] == expected
