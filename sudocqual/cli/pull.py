"""The command `pull`."""

from typing import Annotated

import typer

import sudocqual
from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store
from sudocqual.cli.options import OwnStore
from sudocqual.cli.reading import Strict, Vocabularies
from sudocqual.cli.summaries import load_summary


def pull(
    endpoint: Annotated[str, typer.Argument(metavar="ENDPOINT", help="The address of a SPARQL endpoint.")],
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="As in “Surname, Forename”.")],
    store: OwnStore = None,
    vocabularies: Vocabularies = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="For each request.")] = 60,
    retries: Annotated[int, typer.Option(metavar="N", help="After a time-out or a server's error.")] = 3,
    strict: Strict = False,
) -> None:
    """Bring one name's authorities and documents from a SPARQL endpoint into a store.

    Example: sudocqual pull https://data.idref.fr/sparql --name "Bessière, Christian" --store catalogue
    """
    with terminal.progress() as progress:
        report = sudocqual.Catalogue(named_store(store, "the store"), progress=progress).pull(
            endpoint, name=name, strict=strict, vocabularies=vocabularies or (), timeout=timeout, retries=retries
        )
    terminal.warn(report.warnings)
    terminal.say(*load_summary(report), f"Next: sudocqual audit --name {terminal.quoted(name)}, on this store.")
