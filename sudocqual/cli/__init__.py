"""The `sudocqual` command. Arguments come in, one call goes to the API, and a summary is printed.

Each command has a module of its name. Start with `audit`.
"""

import gc
import io
import os
import re
import sys
from typing import Annotated

import typer

from sudocqual.cli import (
    align,
    audit,
    check,
    cluster,
    demo,
    evaluate,
    example,
    explain,
    export,
    index,
    link,
    load,
    pull,
    quality,
    query,
    repair,
    review,
    runs,
    sample,
    serve,
    terminal,
    train,
)
from sudocqual.errors import SudocqualError
from sudocqual.version import __version__

_NO_MEMORY = (
    "There is not enough memory. The store is as it was. Work on disk with --store DIR, and try fewer --workers."
)

# Rich help would take half a second to import.
app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)

for command in (
    demo.demo,
    example.example,
    load.load,
    pull.pull,
    index.index,
    audit.audit,
    check.check,
    explain.explain,
    query.query,
    link.link,
    align.align,
    cluster.cluster,
    sample.sample,
    quality.quality,
    evaluate.evaluate,
    train.train,
    repair.repair,
    export.export,
    runs.runs,
    serve.serve,
):
    app.command()(command)
app.add_typer(review.app, name="review")


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"sudocqual {__version__}")
        raise typer.Exit


@app.callback()
def _sudocqual(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Audit, explain and publish the authority links of a library catalogue.

    Start with: sudocqual demo
    """


def tune_collector() -> None:
    gc.set_threshold(200_000)  # An audit keeps millions of small objects, which the collector need not keep visiting.


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A name that the terminal cannot show must not stop a run.
            stream.reconfigure(errors="replace")
    tune_collector()
    os.environ.setdefault("RUST_BACKTRACE", "0")
    try:
        app(prog_name="sudocqual")
    except SudocqualError as error:
        print(f"sudocqual: {terminal.printable(str(error))}", file=sys.stderr)
        sys.exit(2)
    except BaseException as error:
        if not _is_lack_of_memory(error):
            raise
        print(f"sudocqual: {_NO_MEMORY}", file=sys.stderr)
        sys.exit(2)


def _is_lack_of_memory(error: BaseException) -> bool:
    """Python has an error for it. Oxigraph panics, and a library or a thread fails to start, each in its own words."""
    words = r"out ?of ?memory|allocate memory|can't start new thread|failed to (map segment|spawn thread)|bad_alloc"
    return isinstance(error, MemoryError) or bool(re.search(words, str(error), re.I))
