"""What every folder of tests shares. The helpers beside this file can be imported from any of them."""

import pytest

pytest_plugins = ["workbench_support"]


@pytest.fixture(autouse=True)
def no_settings_from_the_shell(monkeypatch):
    """A developer's own store, name or token must not reach a test."""
    for name in ("SUDOCQUAL_STORE", "SUDOCQUAL_REVIEWER", "SUDOCQUAL_TOKEN"):
        monkeypatch.delenv(name, raising=False)
