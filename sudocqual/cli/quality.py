"""The command `quality`."""

import json
from typing import Annotated

from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store, opened
from sudocqual.cli.options import OwnStore, option
from sudocqual.errors import InputError, suggest

_FORMATS = ("text", "json")


def quality(
    store: OwnStore = None,
    format: Annotated[str, option("--format", "NAME", "text or json.")] = "text",
) -> None:
    """Show the error rate that a sample has measured, its trend, and the work left.

    Example: sudocqual quality --store catalogue
    """
    from sudocqual.quality import sentences

    if format not in _FORMATS:
        raise InputError(f"'{format}' is not a format of this command. {suggest(format, _FORMATS)}")
    with opened(None, named_store(store, "the store"), {}, quiet=True) as catalogue:
        measured = catalogue.quality()
    if format == "json":
        terminal.write(f"{json.dumps(measured.figures, indent=2)}\n")
        return
    words = sentences.in_words(measured)
    terminal.say(words.headline, *words.details)
    if trend := list(sentences.trend_in_words(measured)):
        terminal.say("", *trend)
    terminal.say("", words.work_left)
