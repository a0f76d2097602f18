"""The command `load`."""

from pathlib import Path
from typing import Annotated

import typer

import sudocqual
from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store
from sudocqual.cli.options import OwnStore, Workers
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.summaries import load_summary


@reads_files
def load(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Catalogue files, folders or archives.")],
    store: OwnStore = None,
    replace_all: Annotated[bool, typer.Option("--replace-all", help="Drop every source loaded before.")] = False,
    workers: Workers = None,
    *,
    reading: Reading,
) -> None:
    """Bring files into a store. Loading a path again replaces it.

    Example: sudocqual load dump.ttl.gz authorities/ --store catalogue
    """
    with terminal.progress() as progress:
        report = sudocqual.Catalogue(named_store(store, "the store"), progress=progress).load(
            *files, **reading, replace_all=replace_all, workers=workers
        )
    terminal.warn(report.warnings)
    terminal.say(*load_summary(report), "The store's results change only when you run audit.")
