"""Imports run one way, and the manual covers what the product has."""

import ast
from dataclasses import fields

import pytest
import typer.main
from support import ROOT

import sudocqual
from sudocqual.blocks.attributes import bundled_attributes
from sudocqual.blocks.cleaners import CLEANERS
from sudocqual.cli import app
from sudocqual.criteria.builtin import BUILTIN, definitions_in
from sudocqual.evidence import criteria as model_criteria
from sudocqual.settings import Settings
from sudocqual.sparql.functions import FUNCTIONS

PACKAGE = ROOT / "sudocqual"
LAYERS = """version errors bundled files processes text settings model namespaces sparql store readers catalogue
blocks criteria evidence rules decisions partition extend expertise control results journal audit link cluster evaluate
train review repair publish api __init__ server cli __main__"""
ORDER = LAYERS.split()
PURE = {"text", "model", "criteria", "evidence", "rules", "decisions", "partition"}
STORED = {"store", "readers", "catalogue", "blocks", "sparql", "namespaces", "pyoxigraph", "rdflib"}


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: str(path.relative_to(PACKAGE)))
def test_imports_run_one_way_and_deciding_code_knows_no_store(path):
    layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    modules = [n.module for n in nodes if isinstance(n, ast.ImportFrom)]
    modules += [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    used = {module.split(".")[1] for module in modules if module.startswith("sudocqual.")}
    assert used <= set(ORDER[: ORDER.index(layer) + 1])
    if layer in PURE or (layer == "train" and path.name != "run.py"):
        assert STORED.isdisjoint({*used, *modules})


def undocumented(page, names):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return [name for name in names if f"`{name}" not in text]


def test_every_command_and_option_is_documented():
    commands = typer.main.get_command(app).commands
    actions = commands["review"].commands
    parameters = [parameter for command in (*commands.values(), *actions.values()) for parameter in command.params]
    options = [option for parameter in parameters for option in parameter.opts if option.startswith("-")]
    assert undocumented("commands.md", [*commands, *options]) == []
    manual = (ROOT / "docs" / "review.md").read_text(encoding="utf-8")
    assert [action for action in actions if f"`{action} " not in manual and f"review {action}" not in manual] == []


def test_every_definition_is_documented():
    names = [definition.name for definition in BUILTIN] + [path.stem for path in bundled_attributes()]
    names += [definition.name for definition in definitions_in(model_criteria)]
    assert undocumented("criteria.md", names) == []
    functions = [function.value.partition("#")[2] for function in FUNCTIONS]
    assert undocumented("extending.md", [*CLEANERS, *functions]) == []


def test_every_setting_is_documented_with_its_default():
    text = (ROOT / "docs" / "evidence.md").read_text(encoding="utf-8")
    for setting in fields(Settings):
        default = "The model's" if setting.default is None else setting.default
        assert f"| `{setting.name}` | {default} | {setting.metadata['meaning']} |" in text


def test_the_public_api_exists_and_is_documented():
    assert all(hasattr(sudocqual, name) for name in sudocqual.__all__)
    assert undocumented("python.md", sudocqual.__all__) == []
