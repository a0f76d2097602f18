"""A browser runs a module only if it is served as JavaScript."""

import os

import pytest
from loop_support import demo
from server_support import serving


@pytest.mark.long
def test_scripts_are_javascript_whatever_the_system_calls_them(tmp_path, monkeypatch):
    demo(tmp_path / "store")
    (tmp_path / "sitecustomize.py").write_text("import mimetypes\nmimetypes.add_type('text/plain', '.js')\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with serving(tmp_path / "store") as server:
        assert server.ask("/static/main.js").headers["Content-Type"].startswith("text/javascript")
        assert server.ask("/static/shared.css").headers["Content-Type"].startswith("text/css")
