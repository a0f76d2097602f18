"""The command `explain`."""

from pathlib import Path
from typing import Annotated

import typer

from sudocqual.cli import terminal
from sudocqual.cli.opening import opened
from sudocqual.cli.options import RULES, Files, Store, option
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.errors import InputError


@reads_files
def explain(
    iri: Annotated[str, typer.Argument(metavar="IRI", help="A mention, document, authority or decision.")],
    files: Files = None,
    store: Store = None,
    rules: Annotated[str | None, RULES] = None,
    lang: Annotated[str, option("--lang", "CODE", "en or fr.")] = "en",
    *,
    reading: Reading,
) -> None:
    """Show the values, criteria and rules behind a decision.

    Example: sudocqual explain http://www.idref.fr/177949198/id --store catalogue
    """
    if files and Path(iri).is_file():
        raise InputError("Give the IRI first, then the files.")
    with opened(files, store, reading) as catalogue:
        text = catalogue.explain(iri, rules=rules, lang=lang)
    terminal.say(text)
