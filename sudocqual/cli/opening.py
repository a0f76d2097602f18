"""Opens the catalogue that a command works on: its files, its store, or both."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

import sudocqual
from sudocqual.cli import terminal
from sudocqual.cli.reading import Reading
from sudocqual.cli.summaries import load_summary
from sudocqual.errors import InputError


def named_store(store: Path | None, lacking: str) -> Path:
    if store is None and not os.environ.get("SUDOCQUAL_STORE"):
        raise InputError(f"Name {lacking} with --store DIR or SUDOCQUAL_STORE.")
    return store or Path(os.environ["SUDOCQUAL_STORE"])


@contextmanager
def opened(
    files: list[Path] | None, store: Path | None, reading: Reading, quiet: bool = False, workers: int | None = None
) -> Iterator["sudocqual.Catalogue"]:
    """Files are worked on in memory unless --store is given too: the variable alone never stores them."""
    with nullcontext() if quiet else terminal.progress() as progress:
        folder = store if files else named_store(store, "files to work on, or a store")
        catalogue = sudocqual.Catalogue(folder, progress=progress)
        if files:
            report = catalogue.load(*files, **reading, workers=workers)
            terminal.warn(report.warnings)
            terminal.say(*load_summary(report), aside=True)
        elif reading:
            raise InputError("The options for reading files were given, but no file.")
        yield catalogue
