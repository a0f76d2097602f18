"""The command `sample`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store, opened
from sudocqual.cli.options import Out, OwnStore, flag, option
from sudocqual.errors import InputError

if TYPE_CHECKING:
    from sudocqual import Sample


def sample(
    store: OwnStore = None,
    size: Annotated[int | None, option("--size", "N", "Links in all; at first 400. More enlarges the sample.")] = None,
    seed: Annotated[int | None, option("--seed", "S", "Another seed than the last draws a new sample.")] = None,
    new: Annotated[bool, flag("--new", "Draw a new sample, of the catalogue as it is now.")] = False,
    preview: Annotated[bool, flag("--preview", "Only say what precision this size will give.")] = False,
    out: Out = None,
) -> None:
    """Draw links at random for a blind review, which `quality` turns into an error rate.

    Example: sudocqual sample --size 400 --out results --store catalogue
    """
    if preview and out:
        raise InputError("--preview draws nothing, so it takes no --out.")
    with opened(None, named_store(store, "the store"), {}) as catalogue:
        drawn = catalogue.sample(size, seed=seed, new=new, preview=preview, out=out)
    terminal.warn(drawn.warnings)
    terminal.say(*_summary(drawn, preview), "", *_next_steps(preview, out))


def _summary(drawn: Sample, preview: bool) -> Iterator[str]:
    from sudocqual.quality.sentences import percent

    expected, verb = drawn.expected, "would have" if preview else "has"
    yield (
        f"Sample {drawn.number} (seed {drawn.seed}) {verb} {len(drawn.mentions):,} of the {expected.links:,} links "
        f"that the catalogue had on {drawn.time[:10]}."
    )
    if drawn.added < len(drawn.mentions):
        yield f"New in it: {drawn.added:,}. To measure the catalogue as it is now, draw another with --new."
    yield f"\n  {'stratum':22} {'links':>10} {'drawn':>7}"
    for name, (links, size) in drawn.strata.items():
        yield f"  {name:22} {links:10,} {size:7,}"
    if len(drawn.mentions) == expected.links:
        yield "\nThat is every link, so the answers will give the exact rate."
    else:
        yield (
            f"\nPrecision: if about {percent(expected.rate or 0)} of the links are wrong, as the audit guesses, the "
            f"answers will give a 95% interval of about {percent(expected.low)} to {percent(expected.high)}."
        )


def _next_steps(preview: bool, out: Path | None) -> Iterator[str]:
    if preview:
        yield "Nothing was stored."
        return
    yield "The draw is stored. Answer it in the workbench (sudocqual serve), on the page Sample."
    if out:
        sheet = out / "sample.csv"
        yield f"Or write right, wrong or cannot tell under decision, and run: sudocqual review import {sheet}"
    else:
        yield "For a spreadsheet, run: sudocqual sample --out DIR"
    yield "Then run: sudocqual quality"
