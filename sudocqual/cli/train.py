"""The command `train`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sudocqual.cli import terminal
from sudocqual.cli.opening import opened
from sudocqual.cli.options import Files, Out, Store, flag, option
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.summaries import percent
from sudocqual.errors import InputError
from sudocqual.text.words import counted

if TYPE_CHECKING:
    from sudocqual import Training


_TRAINING_ROWS = {
    "sure_precision": "Sure answers that are right",
    "sure_recall": "Mentions given their authority",
    "wrong_validated": "Wrong links called validated",
    "flag_precision": "Flagged links that are wrong",
    "flag_recall": "Wrong links that are flagged",
}


@reads_files
def train(
    corrected: Annotated[
        Path | None,
        typer.Argument(metavar="CORRECTED", help="Your corrected links, as CSV or RDF.", show_default=False),
    ] = None,
    files: Files = None,
    store: Store = None,
    out: Out = None,
    reviews: Annotated[bool, flag("--reviews", "Train on the store's reviews, in place of CORRECTED.")] = False,
    rules: Annotated[str, option("--rules", "NAME|PATH", "The rules under which the model is tried.")] = "default",
    seed: Annotated[
        int, typer.Option("--seed", metavar="N", min=0, max=2**32 - 1, help="For what is drawn by lot.")
    ] = 0,
    *,
    reading: Reading,
) -> None:
    """Fit a model on your corrections, and compare it with the bundled one on names that it did not see.

    Example: sudocqual train corrected.csv --store catalogue --out my-model
    """
    if reviews == (corrected is not None):
        raise InputError("Give a file of corrected links, or else --reviews with a store.")
    with opened(files, store, reading) as catalogue:
        training = catalogue.train(corrected, rules=rules, seed=seed, out=out)
    terminal.warn(training.warnings)
    terminal.say(*training_summary(training, out))


def training_summary(training: Training, out: Path | None) -> Iterator[str]:
    figures = training.figures
    yield f"Trained on {counted(figures['mentions'], 'corrected mention')} of {counted(figures['names'], 'name')}."
    yield f"In {figures['folds']} folds, each name was audited with a model that had not seen it.\n"
    yield f"{'':32}{'yours':>10}{'bundled':>10}"
    for name, label in _TRAINING_ROWS.items():
        values = (figures[model][name] for model in ("trained", "bundled"))
        yield f"{label:32}" + "".join(f"{v if isinstance(v, int) else percent(v):>10}" for v in values)
    if out:
        yield f"\nThe model is {out / 'model.json'}. To use it, add: --rules {out / 'model.rules'}"
    else:
        yield "\nAdd --out DIR to keep the model."
