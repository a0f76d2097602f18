"""What the terminal shows: progress and warnings on standard error, results on standard output."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sudocqual.model import Progress

LISTED = 10
_warned: set[str] = set()


def printable(text: str) -> str:
    """Catalogue text must not reach the terminal as control codes."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "", text)


def quoted(argument: str) -> str:
    """Quotes a word of a command that the user may copy into a shell. Windows's shells take no single quotes."""
    if sys.platform != "win32":
        return shlex.quote(argument)
    return argument if re.fullmatch(r"[\w.:/\\-]+", argument) else '"' + argument.replace('"', '""') + '"'


def say(*lines: str, aside: bool = False) -> None:
    print(printable("\n".join(lines)), file=sys.stderr if aside else sys.stdout)


def write(data: str) -> None:
    """To a file or a pipe, data is UTF-8 whatever the locale."""
    if sys.stdout.isatty():
        say(data.rstrip())
    else:
        sys.stdout.buffer.write(data.encode())


def warn(warnings: tuple[str, ...]) -> None:
    """A log gets them all. One that a command's load has given is not given again by its audit."""
    warnings = tuple(warning for warning in warnings if warning not in _warned)
    _warned.update(warnings)
    if sys.stderr.isatty() and len(warnings) > LISTED + 1:
        warnings = (*warnings[:LISTED], f"and {len(warnings) - LISTED:,} more. Add 2> FILE to keep them all.")
    for warning in warnings:
        say(f"Warning: {warning}", aside=True)


@contextmanager
def progress() -> Iterator[Progress]:
    """A bar on a terminal; in a log, one line a stage."""
    from rich import console, progress

    errors = console.Console(stderr=True)
    columns = progress.SpinnerColumn(), progress.TextColumn("{task.description}"), progress.BarColumn()
    current = ""
    with progress.Progress(
        *columns, progress.TimeElapsedColumn(), console=errors, transient=True, disable=not errors.is_terminal
    ) as bar:

        def report(stage: str, done: int, total: int) -> None:
            nonlocal current
            if stage != current:
                current = stage
                for task in bar.task_ids:
                    bar.remove_task(task)
                bar.add_task(stage, total=total or None)
                if bar.disable:
                    print(f"{stage}…", file=sys.stderr)
            bar.update(bar.task_ids[0], completed=done)

        yield report
