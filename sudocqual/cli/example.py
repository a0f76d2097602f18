"""The command `example`."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from sudocqual import bundled
from sudocqual.cli import terminal
from sudocqual.cli.options import option
from sudocqual.errors import InputError, suggest


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help="koha, national, publisher or repository.")],
    out: Annotated[Path, option("--out", "DIR", "The folder for the files.")] = Path(),
) -> None:
    """Write the invented files of a tutorial.

    Example: sudocqual example koha
    """
    known = sorted(folder.name for folder in bundled.TUTORIALS.iterdir())
    if name not in known:
        raise InputError(f"there is no example '{name}'. {suggest(name, known)}")
    files = sorted((bundled.TUTORIALS / name).iterdir())
    try:
        for file in files:
            if (out / file.name).exists() and (out / file.name).read_bytes() != file.read_bytes():
                raise InputError(f"{out / file.name} exists, and would be lost. Name another folder with --out.")
        out.mkdir(parents=True, exist_ok=True)
        for file in files:
            shutil.copyfile(file, out / file.name)
    except OSError as error:
        raise InputError(f"{out} cannot be written: {error.strerror}.") from None
    terminal.say(f"Wrote {', '.join(file.name for file in files)}. The records are invented.")
