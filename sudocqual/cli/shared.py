"""The application, and what its commands share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

import sudocqual
from sudocqual.cli import summaries, terminal
from sudocqual.cli.reading import Reading
from sudocqual.errors import InputError

# Rich help would take half a second to import.
app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)

_FILES = typer.Argument(metavar="FILE", help="RDF, MARC or CSV files, folders or archives.", show_default=False)
Files = Annotated[list[Path] | None, _FILES]
Store = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The store's folder. With no FILE, it defaults to $SUDOCQUAL_STORE."),
]
OwnStore = Annotated[
    Path | None, typer.Option("--store", metavar="DIR", help="The store's folder, or $SUDOCQUAL_STORE.")
]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder for result files.")]
Shapes = Annotated[list[Path] | None, typer.Option(metavar="PATH", help="A Turtle file of your own SHACL shapes.")]
RULES = typer.Option(metavar="NAME|PATH", help="'default', 'sudocqual' (blind to the links), or a rule file.")


def option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


def flag(name: str, help: str) -> Any:
    return typer.Option(name, help=help)


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"sudocqual {sudocqual.__version__}")
        raise typer.Exit


@app.callback()
def _sudocqual(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Audit, explain and publish the authority links of a library catalogue.

    Start with: sudocqual demo
    """


def named_store(store: Path | None, lacking: str) -> Path:
    if store is None and not os.environ.get("SUDOCQUAL_STORE"):
        raise InputError(f"Name {lacking} with --store DIR or SUDOCQUAL_STORE.")
    return store or Path(os.environ["SUDOCQUAL_STORE"])


@contextmanager
def opened(
    files: list[Path] | None, store: Path | None, reading: Reading, quiet: bool = False
) -> Iterator["sudocqual.Catalogue"]:
    """Files are worked on in memory unless --store is given too: the variable alone never stores them."""
    with nullcontext() if quiet else terminal.progress() as progress:
        folder = store if files else named_store(store, "files to work on, or a store")
        catalogue = sudocqual.Catalogue(folder, progress=progress)
        if files:
            report = catalogue.load(*files, **reading)
            terminal.warn(report.warnings)
            terminal.say(*summaries.load_summary(report), aside=True)
        elif reading:
            raise InputError("The options for reading files were given, but no file.")
        yield catalogue
