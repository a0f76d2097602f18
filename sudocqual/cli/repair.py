"""The command `repair`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store, opened
from sudocqual.cli.options import Out, OwnStore, flag
from sudocqual.cli.terminal import LISTED
from sudocqual.errors import InputError
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import RepairPlan, RepairStep

_MOST_HELD = 2_000
"""Listing more findings than this would take longer than the repair."""


def repair(
    plan: Annotated[
        str | None, typer.Argument(metavar="ID", help="With --undo, the plan; by default the latest.")
    ] = None,
    store: OwnStore = None,
    out: Out = None,
    apply: Annotated[bool, flag("--apply", "Make the repairs that reviewers have decided.")] = False,
    sure: Annotated[bool, flag("--sure", "Also those that the rules are sure of.")] = False,
    undo: Annotated[bool, flag("--undo", "Take back an applied plan.")] = False,
    listed: Annotated[bool, flag("--list", "List the applied plans.")] = False,
) -> None:
    """Plan repairs to the catalogue in the store, and apply or undo them. No source file is changed.

    Example: sudocqual repair --apply --store catalogue
    """
    if undo + listed + bool(apply or sure or out) > 1 or (plan and not undo):
        raise InputError("Give --undo with or without an ID, or --list, or else --apply, --sure and --out.")
    with opened(None, named_store(store, "the store"), {}) as catalogue:
        if listed:
            terminal.say(*applied_plans(catalogue.repairs()))
            return
        if undo:
            done = catalogue.undo_repair(plan)
        else:
            done = catalogue.repair(
                apply=apply, sure=sure, out=out, most_held=_MOST_HELD if apply and not out else None
            )
    terminal.warn(done.warnings)
    terminal.say(*(undone(done) if undo else plan_summary(done, out)))


def plan_summary(plan: RepairPlan, out: Path | None) -> Iterator[str]:
    for held in dict.fromkeys([None, *(step.held for step in plan.steps)]):
        steps = [step for step in plan.steps if step.held == held]
        if held:
            yield f"\nNot applied ({held}): {_kinds(steps)}."
        else:
            yield f"{f'Applied as {plan.id}' if plan.id else 'To apply'}: {_kinds(steps) or 'nothing'}."
        yield from map(_step, steps[:LISTED])
        if len(steps) > LISTED:
            yield f"  and {len(steps) - LISTED:,} more"
    if plan.unlisted:
        yield f"\nNot applied: the audit's {plan.unlisted:,} findings, which need --sure or a review."
    if plan.id:
        yield f"\nNext: sudocqual audit, then export. To take it back: sudocqual repair --undo {plan.id}"
    elif any(not step.held for step in plan.steps):
        yield "\nNothing has been changed. Add --apply to do it."
    if plan.steps or plan.unlisted:
        yield f"The whole plan is in {out / 'plan.csv'}." if out else "Add --out DIR for the whole plan."


def undone(plan: RepairPlan) -> Iterator[str]:
    yield f"Undid {plan.id}: {_kinds(plan.steps)}. The store's results change only when you run audit."


def applied_plans(plans: Sequence[RepairPlan]) -> Iterator[str]:
    for plan in plans:
        yield f"{plan.id}  {plan.time}  {_kinds([step for step in plan.steps if not step.held]) or 'nothing any more'}"
        yield from (f"  {warning}" for warning in plan.warnings[:LISTED])
    if not plans:
        yield "No repair is applied."


def _kinds(steps: Sequence[RepairStep]) -> str:
    return ", ".join(f"{number:,} to {kind}" for kind, number in Counter(step.kind for step in steps).items())


def _step(step: RepairStep) -> str:
    what = f"<{step.mentions[0]}>" if len(step.mentions) == 1 else counted(len(step.mentions), "mention")
    lines = [f"  {step.kind}: {step.name}, {what}"]
    if step.old:
        lines.append(f"    from <{step.old}>")
    if step.new:
        lines.append(f"    to   <{step.new}>")
    lines.append(f"    {shorten(step.reason, 240)}")
    return "\n".join(lines)
