"""What review, repair and runs print."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sudocqual.cli.terminal import LISTED
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import RepairPlan, RepairStep, Review, Run, RunChanges


def _decision(review: Review) -> str:
    state = f"\n    {review.state}{f': {review.problem}' * bool(review.problem)}" * (review.state != "in force")
    state = state or f"\n    But {review.problem}" * bool(review.problem)
    return f"  {review}" + f"\n    Note: {review.note}" * bool(review.note) + state


def recorded(reviews: Sequence[Review], known: Collection[str] = ()) -> Iterator[str]:
    """`known` are the ids that the journal had before."""
    new = sum(review.id not in known for review in reviews)
    yield f"{counted(new, 'decision')} recorded{':' if new else '. The journal says this already.'}"
    yield from (_decision(review) for number, review in enumerate(reviews) if number < LISTED or review.problem)
    if reviews[LISTED:]:
        yield "See them all with: sudocqual review list"


def journal(reviews: Sequence[Review]) -> Iterator[str]:
    states = Counter(review.state for review in reviews if review.verdict != "withdraw")
    yield from map(_decision, reviews)
    yield f"{counted(states.total(), 'decision')}{''.join(f', {n:,} {state}' for state, n in states.items())}."


def _kinds(steps: Sequence[RepairStep]) -> str:
    return ", ".join(f"{number:,} to {kind}" for kind, number in Counter(step.kind for step in steps).items())


def _step(step: RepairStep) -> str:
    what = f"<{step.mentions[0]}>" if len(step.mentions) == 1 else counted(len(step.mentions), "mention")
    ends = f"\n    from <{step.old}>" * bool(step.old) + f"\n    to   <{step.new}>" * bool(step.new)
    return f"  {step.kind}: {step.name}, {what}{ends}\n    {shorten(step.reason, 240)}"


def plan_summary(plan: RepairPlan, out: Path | None) -> Iterator[str]:
    for held in dict.fromkeys([None, *(step.held for step in plan.steps)]):
        steps = [step for step in plan.steps if step.held == held]
        if held:
            yield f"\nNot applied ({held}): {_kinds(steps)}."
        else:
            yield f"{f'Applied as {plan.id}' if plan.id else 'To apply'}: {_kinds(steps) or 'nothing'}."
        yield from map(_step, steps[:LISTED])
        yield from [f"  and {len(steps) - LISTED:,} more"] * bool(steps[LISTED:])
    if plan.id:
        yield f"\nNext: sudocqual audit, then export. To take it back: sudocqual repair --undo {plan.id}"
    elif any(not step.held for step in plan.steps):
        yield "\nNothing has been changed. Add --apply to do it."
    if plan.steps:
        yield f"The whole plan is in {out / 'plan.csv'}." if out else "Add --out DIR for the whole plan."


def undone(plan: RepairPlan) -> Iterator[str]:
    yield f"Undid {plan.id}: {_kinds(plan.steps)}. The store's results change only when you run audit."


def applied_plans(plans: Sequence[RepairPlan]) -> Iterator[str]:
    yield from (f"{plan.id}  {plan.time}  {_kinds(plan.steps)}" for plan in plans)
    yield from ["No repair is applied."] * (not plans)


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


def run_changes(changes: RunChanges) -> Iterator[str]:
    changed = counted(changes.changed, "decision")
    yield f"From run {changes.before.number} to run {changes.after.number}, {changed} changed."
    for label, links in (("Newly flagged", changes.new_errors), ("Mended", changes.mended)):
        yield f"\n{label}: {len(links):,}"
        was = "was " * (links is changes.mended)
        yield from (f"  {was}{k.status}: {k.name}, in “{shorten(k.title, 60)}” <{k.mention}>" for k in links)
    if changes.indicators:
        yield "\nIndicators:"
    for name, values in changes.indicators.items():
        before, after = ("n/a" if v is None else f"{v:.4%}" if isinstance(v, float) else v for v in values)
        yield f"  {name}: {before} → {after}"


def dropped(runs: Sequence[Run]) -> Iterator[str]:
    yield f"Dropped {counted(len(runs), 'run')}{': ' * bool(runs)}{', '.join(str(run.number) for run in runs)}."
