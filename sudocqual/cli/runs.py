"""The command `runs`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store, opened
from sudocqual.cli.options import OwnStore, flag, option
from sudocqual.errors import InputError
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import Run, RunChanges

_FIGURES = {
    "links": "Links",
    "erroneous": "Erroneous",
    "suspect": "Suspect",
    "validated": "Validated",
    "estimated_wrong_links": "Wrong links by the model's estimate, not measured",
}


def runs(
    which: Annotated[list[str] | None, typer.Argument(metavar="RUN", help="Numbers or IRIs of runs.")] = None,
    store: OwnStore = None,
    diff: Annotated[bool, flag("--diff", "Show what changed between two runs; by default, the last two.")] = False,
    indicators: Annotated[bool, flag("--indicators", "With --diff, list the papers' indicators too.")] = False,
    drop: Annotated[bool, flag("--drop", "Drop these runs.")] = False,
    keep: Annotated[int | None, option("--keep", "N", "Drop the runs before the latest N audits.")] = None,
) -> None:
    """List the store's runs, compare two, or drop old ones.

    Example: sudocqual runs --diff 3 5 --store catalogue
    """
    chosen = which or []
    if diff + drop + (keep is not None) > 1 or (chosen[2:] if diff else bool(chosen) != drop):
        raise InputError("Give --diff with up to two runs, or --drop with the runs to drop, or --keep N.")
    if indicators and not diff:
        raise InputError("--indicators goes with --diff.")
    with opened(None, named_store(store, "the store"), {}) as catalogue:
        if diff:
            lines = run_changes(catalogue.compare_runs(*chosen), indicators)
        elif drop or keep is not None:
            lines = dropped(catalogue.drop_runs(*chosen, keep=keep))
        else:
            lines = run_list(catalogue.runs())
    terminal.say(*lines)


def run_list(runs: Sequence[Run]) -> Iterator[str]:
    yield (
        f"{'run':>4}  {'time (UTC)':16}  {'mentions':>9}  {'erroneous':>9}  {'suspect':>7}  rules and scope"
        if runs
        else "There is no run."
    )
    for run in runs:
        about, statuses = run.summary["run"], run.summary["statuses"]
        scope = "after a review" if about["review"] else f"“{about['name']}”" if about["name"] else "whole catalogue"
        counts = f"{run.summary['mentions']:9,}  {statuses['erroneous']:9,}  {statuses['suspect']:7,}"
        yield f"{run.number:4}  {about['time'][:16].replace('T', ' ')}  {counts}  {about['rules']}, {scope}"


def run_changes(changes: RunChanges, with_indicators: bool) -> Iterator[str]:
    changed = counted(changes.changed, "decision")
    yield f"From run {changes.before.number} to run {changes.after.number}, {changed} changed."
    for name, figures in changes.figures.items():
        before, after = ("n/a" if figure is None else f"{figure:,}" for figure in figures)
        yield f"  {_FIGURES[name]}: {before} → {after}"
    for label, links in (("Newly flagged", changes.new_errors), ("Mended", changes.mended)):
        yield f"\n{label}: {len(links):,}"
        was = "was " if links is changes.mended else ""
        yield from (f"  {was}{k.status}: {k.name}, in “{shorten(k.title, 60)}” <{k.mention}>" for k in links)
    if changes.indicators and with_indicators:
        yield from _indicators(changes)
    elif changes.indicators:
        yield f"\nOf the papers' indicators, {len(changes.indicators):,} changed. List them with --indicators."


def _indicators(changes: RunChanges) -> Iterator[str]:
    from sudocqual.quality.indicator_names import indicator_name

    yield "\nThe papers' indicators, none of which is an error rate:"
    for name, values in changes.indicators.items():
        before, after = ("n/a" if v is None else f"{v:.4%}" if isinstance(v, float) else v for v in values)
        yield f"  {indicator_name(name)} [{name}]: {before} → {after}"


def dropped(runs: Sequence[Run]) -> Iterator[str]:
    numbers = ", ".join(str(run.number) for run in runs)
    yield f"Dropped {counted(len(runs), 'run')}: {numbers}." if runs else "Dropped 0 runs."
