"""The command `demo`."""

import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from sudocqual import bundled
from sudocqual.cli import terminal
from sudocqual.cli.audit import audit_summary
from sudocqual.cli.opening import opened


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for its results.")] = Path("sudocqual-demo"),
) -> None:
    """Audit a small invented catalogue, and say what to try next.

    Example: sudocqual demo
    """
    store = out / "store"
    with opened([bundled.DEMO], store, {}) as catalogue:
        result = catalogue.audit(out=out)
    wrong = next(link for link in result.links if link.status == "erroneous" and link.same_as)
    command = "sudocqual" if shutil.which("sudocqual") else f"{terminal.quoted(sys.executable)} -m sudocqual"
    terminal.say(
        "An invented catalogue: none of its people or books exists.",
        *audit_summary(result, out),
        "\nTry next:",
        f"  {command} explain {terminal.quoted(wrong.mention)} --store {terminal.quoted(str(store))}",
        f"  {command} query erroneous-links --store {terminal.quoted(str(store))}",
        f"  {command} audit YOUR-FILES --out results",
    )
