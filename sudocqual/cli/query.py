"""The command `query`."""

from typing import Annotated

import typer

from sudocqual import bundled
from sudocqual.cli import terminal
from sudocqual.cli.opening import opened
from sudocqual.cli.options import Files, Store
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.errors import InputError

_QUESTIONS = ", ".join(sorted(path.stem for path in (bundled.QUERIES / "questions").glob("*.rq")))


@reads_files
def query(
    sparql: Annotated[str, typer.Argument(metavar="SPARQL", help=f"A query, a .rq file, or one of: {_QUESTIONS}.")],
    files: Files = None,
    store: Store = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="NAME",
            help="csv, tsv, json or xml; for a graph, turtle, ntriples, json or xml.",
        ),
    ] = None,
    bind: Annotated[
        list[str] | None, typer.Option(metavar="VAR=VALUE", help="Give a selected variable an IRI or a text.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Ask the store in SPARQL, or ask a ready question.

    Example: sudocqual query validated-links --bind authority=http://www.idref.fr/177949198/id --store catalogue
    """
    if odd := next((binding for binding in bind or () if "=" not in binding), None):
        raise InputError(f"--bind {odd}: write it as VARIABLE=VALUE.")
    with opened(files, store, reading) as catalogue:
        answer = catalogue.query(sparql, bindings=dict(b.split("=", 1) for b in bind or ()), format=format)
    terminal.write(answer if answer.endswith("\n") else f"{answer}\n")
