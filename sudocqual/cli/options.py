"""Options that several commands have."""

from pathlib import Path
from typing import Annotated, Any

import typer

_FILES = typer.Argument(metavar="FILE", help="Catalogue files, folders or archives.", show_default=False)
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
Authorities = Annotated[
    list[Path] | None, typer.Option(metavar="DIR", help="An authority file's index. The store remembers it.")
]
RULES = typer.Option(metavar="NAME|PATH", help="'default', 'sudocqual' (blind to the links), or a rule file.")


def option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


def flag(name: str, help: str) -> Any:
    return typer.Option(name, help=help)


Mode = Annotated[str, option("--mode", "NAME", "Which links `link` makes: AL1, the most careful, to AL4.")]
Semantics = Annotated[str, option("--semantics", "NAME", "groups, or the papers' global or local.")]
Workers = Annotated[int | None, option("--workers", "N", "Processes to use. By default, one a core.")]
