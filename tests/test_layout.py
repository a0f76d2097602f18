"""Imports run one way."""

import ast

import pytest
from support import ROOT

PACKAGE = ROOT / "sudocqual"
LAYERS = """version errors bundled files digests disjoint_sets processes text agents settings model namespaces sparql
store readers sources records authorities blocks load criteria evidence rules cores decisions partition extend expertise
control results journal audit link cluster evaluate train repair review quality publish align api
__init__ server cli __main__"""
ORDER = LAYERS.split()
PURE = {"text", "agents", "cores", "model", "criteria", "evidence", "rules", "decisions", "partition"}
STORED = {
    "store",
    "readers",
    "sources",
    "records",
    "authorities",
    "load",
    "blocks",
    "sparql",
    "namespaces",
    "pyoxigraph",
    "rdflib",
}


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: str(path.relative_to(PACKAGE)))
def test_imports_run_one_way_and_deciding_code_knows_no_store(path):
    layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    modules = [n.module for n in nodes if isinstance(n, ast.ImportFrom)]
    modules += [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    used = {module.split(".")[1] for module in modules if module.startswith("sudocqual.")}
    assert used <= set(ORDER[: ORDER.index(layer) + 1])
    if layer in PURE or path.parent == PACKAGE / "align" / "deciding" or (layer == "train" and path.name != "run.py"):
        assert STORED.isdisjoint({*used, *modules})
