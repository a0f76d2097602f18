"""The `sudocqual` command."""

import gc
import io
import sys

from sudocqual.cli import commands, loop, methods, serving
from sudocqual.cli.shared import app
from sudocqual.cli.terminal import printable
from sudocqual.errors import SudocqualError

__all__ = [
    "app",
    "commands",
    "loop",
    "main",
    "methods",
    "serving",
]  # Importing a module of commands adds them to the application.


def tune_collector() -> None:
    gc.set_threshold(200_000)  # An audit keeps millions of small objects, which the collector need not keep visiting.


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A name that the terminal cannot show must not stop a run.
            stream.reconfigure(errors="replace")
    tune_collector()
    try:
        app(prog_name="sudocqual")
    except SudocqualError as error:
        print(f"sudocqual: {printable(str(error))}", file=sys.stderr)
        sys.exit(2)
