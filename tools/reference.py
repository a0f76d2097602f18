"""Write the pages of the manual that are made from the code: the commands, the Python API and the settings."""

import inspect
import re
import textwrap
from collections import defaultdict
from dataclasses import fields, is_dataclass
from pathlib import Path

import typer.main

import sudocqual
from sudocqual.cli import app
from sudocqual.load.report import Counts
from sudocqual.settings import Settings

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
NOTICE = "<!-- Made from the code by `make reference`. Do not edit. -->"
SHARED_FROM = 4
"""An option of this many commands is described once."""

COMMANDS = """# Commands

A command that is given files works on them in memory, or loads them into `--store DIR` if that is given too.
Without files it works on `--store`, or on `SUDOCQUAL_STORE`. Results go to standard output; progress and
warnings go to standard error. The exit status is 0 when done, 1 when `--fail-on` finds something, and 2 for
bad input or usage. A value followed by … may be given several times.
"""
PYTHON = """# Python

```python
from sudocqual import Catalogue

catalogue = Catalogue("store")  # or Catalogue(), in memory
catalogue.load("dump.ttl.gz", "authorities/")
for link in catalogue.audit(name="Bessière, Christian", out="results").links:
    if link.status == "erroneous":
        print(link.title, link.reason)
```

The names on this page, `__version__`, and those of [`sudocqual.extend`](extending.md#python-definitions) are the
public API. Other modules may change.
"""
SETTINGS = """# Settings

A rule file changes a number with a line such as `set doubtful_below 0.3.` Training chooses the first four on names
that it has set aside, so that over 99.5% of confirmed links, and 97% of new links and of "no authority" answers, are
right. After changing a setting for groups, train again.
"""


def table(header, rows):
    lines = [f"| {' | '.join(cell.replace('|', chr(92) + '|') for cell in row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def listed(rows):
    return "\n".join(f"- {given}: {meaning}" for given, meaning in rows)


def all_commands(group, prefix=""):
    for name, command in group.commands.items():
        yield prefix + name, command
        if hasattr(command, "commands"):
            yield from all_commands(command, f"{name} ")


def is_option(parameter):
    return parameter.opts[0].startswith("-")


def row_of(parameter):
    several = "…" if parameter.multiple or parameter.nargs == -1 else ""
    value = (parameter.metavar or "").strip("[].") if not is_option(parameter) else parameter.metavar or ""
    written = f"{parameter.opts[0]} {value}".strip() if is_option(parameter) else value
    default = f" Default: `{parameter.default}`." if parameter.default not in (None, "", False) else ""
    return f"`{written}{several}`", parameter.help + default


def usage(name, command):
    arguments = ((row_of(one)[0].strip("`"), one.required) for one in command.params if not is_option(one))
    return " ".join(["sudocqual", name, *(text if required else f"[{text}]" for text, required in arguments)])


def commands_page():
    commands = dict(all_commands(typer.main.get_command(app)))
    rows = {name: [row_of(one) for one in command.params if not one.hidden] for name, command in commands.items()}
    users = defaultdict(list)
    for name, own in rows.items():
        for row in own:
            users[row].append(name)
    shared = defaultdict(list)
    for row, names in users.items():
        if len(names) >= SHARED_FROM:
            shared[tuple(dict.fromkeys(name.split()[0] for name in names))].append(row)

    parts = [COMMANDS, "## Shared options"]
    for names, own in shared.items():
        parts += [f"For {', '.join(names)}:", listed(own)]
    for name, command in commands.items():
        summary, _, example = command.help.partition("\n\nExample: ")
        parts += [f"{'###' if ' ' in name else '##'} {name}", summary, f"    {example or usage(name, command)}"]
        own = [row for row in rows[name] if len(users[row]) < SHARED_FROM]
        parts += [listed(own)] if own else []
    return parts


def call(name, function):
    """The signature with no annotations, but for the result."""
    signature = inspect.signature(function)
    given = [one.replace(annotation=one.empty) for one in signature.parameters.values() if one.name != "self"]
    result = re.sub(r"\b(\w+\.)+(?=\w)", "", inspect.formatannotation(signature.return_annotation))
    text = f"{name}{inspect.Signature(given)}" + ("" if result == "None" else f" -> {result}")
    return textwrap.fill(text, 100, initial_indent="    ", subsequent_indent="        ")


def members(kind):
    if is_dataclass(kind):
        return [one.name for one in fields(kind)]
    if issubclass(kind, str):
        return [one.name for one in kind]
    return [name for name in vars(kind) if not name.startswith("_")]


def python_page():
    catalogue = sudocqual.Catalogue
    parts = [PYTHON, "## Catalogue", call("Catalogue", catalogue.__init__), inspect.getdoc(catalogue)]
    for name in (name for part in catalogue.__bases__ for name in members(part)):
        method = getattr(catalogue, name)
        parts += [f"### {name}", call(name, method), inspect.getdoc(method)]
    public = [getattr(sudocqual, name) for name in sudocqual.__all__ if name not in ("Catalogue", "__version__")]
    for function in filter(inspect.isfunction, public):
        parts += [f"## {function.__name__}", call(function.__name__, function), inspect.getdoc(function)]
    classes = list(filter(inspect.isclass, public))
    errors = [kind for kind in classes if issubclass(kind, Exception)]
    results = [
        (f"`{kind.__name__}`", f"{inspect.getdoc(kind)} {', '.join(f'`{name}`' for name in members(kind))}")
        for kind in (*classes, Counts)
        if kind not in errors
    ]
    raised = [(f"`{kind.__name__}`", f"`{kind.__base__.__name__}`", inspect.getdoc(kind)) for kind in errors]
    parts += ["## Results", listed(results)]
    return [*parts, "## Errors", table(("Class", "A kind of", "When"), raised)]


def settings_page():
    rows = [
        (f"`{one.name}`", "The model's" if one.default is None else str(one.default), one.metadata["meaning"])
        for one in fields(Settings)
    ]
    return [SETTINGS, table(("Setting", "Default", "Meaning"), rows)]


def pages():
    made = {"commands.md": commands_page(), "python.md": python_page(), "settings.md": settings_page()}
    return {
        FOLDER / name: "\n\n".join(part.rstrip() for part in (*parts, NOTICE)) + "\n" for name, parts in made.items()
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
