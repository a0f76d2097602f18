"""The command `index`."""

from pathlib import Path
from typing import Annotated

import typer

import sudocqual
from sudocqual.cli import terminal
from sudocqual.cli.options import Workers, option
from sudocqual.text.words import counted


def index(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Authority dumps, folders or archives.")],
    out: Annotated[Path, option("--out", "DIR", "The index's folder. An index that is there is replaced.")],
    base: Annotated[str | None, option("--base", "IRI", "What precedes a bare id in a record's IRI.")] = None,
    encoding: Annotated[str | None, option("--encoding", "NAME", "The code page, if it is not Unicode.")] = None,
    workers: Workers = None,
) -> None:
    """Read an authority file once, for use with --authorities.

    Example: sudocqual index gnd.mrc.gz --out gnd
    """
    with terminal.progress() as progress:
        report = sudocqual.make_index(*files, out=out, base=base, encoding=encoding, workers=workers, progress=progress)
    terminal.warn(report.warnings)
    terminal.say(
        *(f"{number:9,}  skipped: {what}" for what, number in report.skipped.items()),
        f"The index holds {counted(report.authorities, 'authority', 'authorities')} "
        f"and {counted(report.redirects, 'redirect')}. Use it with: --authorities {out}",
    )
