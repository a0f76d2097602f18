"""The options of every command that reads files."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

Reading = dict[str, Any]
"""Keyword arguments of `Catalogue.load`."""


def _text(name: str, metavar: str, help: str) -> Any:
    return Annotated[str | None, typer.Option(name, metavar=metavar, help=help)]


Vocabularies = Annotated[
    list[str] | None,
    typer.Option("--vocabulary", metavar="NAME|DIR", help="The only RDF vocabulary to use, or a folder of your own."),
]
Strict = Annotated[bool, typer.Option("--strict", help="Fail on what would be skipped or mended.")]
_UPDATE = Annotated[bool, typer.Option("--update", help="These files replace what was loaded of their resources.")]
_CONTEXTS = typer.Option("--context", metavar="[ADDRESS=]FILE", help="A local copy of a JSON-LD context.")
_OPTIONS = {
    "strict": Strict,
    "update": _UPDATE,
    "base": _text("--base", "IRI", "What precedes a local authority id in its IRI."),
    "document_base": _text("--document-base", "IRI", "What precedes a local record id in its IRI."),
    "encoding": _text("--encoding", "NAME", "The code page of files that are not Unicode, such as cp1251."),
    "syntax": _text(
        "--syntax",
        "NAME",
        "turtle, ntriples, n3, rdfxml, jsonld, marcxml, iso2709, mrk, aleph, linemarc, marcjson, "
        "mods, dc, csv or xlsx.",
    ),
    "flavour": _text("--flavour", "NAME", "marc21 or unimarc."),
    "vocabularies": Vocabularies,
    "contexts": Annotated[list[str] | None, _CONTEXTS],
}


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Shows the command's parameter `reading` to Typer as these options."""

    @wraps(command)
    def with_options(**arguments: Any) -> None:
        reading = {name: value for name in _OPTIONS if (value := arguments.pop(name))}
        if "contexts" in reading:
            reading["contexts"] = dict(given.rpartition("=")[::2] for given in reading["contexts"])
        command(**arguments, reading=reading)

    of_command = [
        parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "reading"
    ]
    added = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=False if kind in (Strict, _UPDATE) else None, annotation=kind
        )
        for name, kind in _OPTIONS.items()
    ]
    vars(with_options)["__signature__"] = inspect.Signature([*of_command, *added])
    with_options.__annotations__ = {parameter.name: parameter.annotation for parameter in (*of_command, *added)}
    return with_options
