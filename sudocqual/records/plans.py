"""Plans of repairs, and the file that keeps those that are applied."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from sudocqual.records.seen import Difference
from sudocqual.store.transactions import Snapshot, Transaction

FILE = "repairs.jsonl"


@dataclass(frozen=True)
class RepairStep:
    """One line of plan.jsonl."""

    kind: str
    """redirect, add, remove, refresh, fuse, split, create or rename."""
    mentions: tuple[str, ...]
    old: str | None
    new: str | None
    name: str
    basis: str
    """reviewed, sure, or proposed, which needs a review."""
    reason: str
    held: str | None = None
    """Why it is not applied; None if it is."""
    reviews: tuple[str, ...] = ()
    """The ids of the review decisions that it carries out."""
    heading: str | None = None
    """In a fusion or a renaming, that of the record `old`, if the record `new` is to take it."""
    source: str | None = None
    """The source note of a new authority."""


class LeftOut(NamedTuple):
    """A step of an applied plan, or one of its mentions, that is not laid over the sources as they now are."""

    step: int
    """Its place in the plan."""
    iri: str
    state: str
    """changed, gone, relinked or withdrawn."""
    why: str
    difference: Difference | None = None


@dataclass
class Applied:
    """A plan, and what it does to the model as the sources now make it."""

    id: str
    time: str
    steps: list[RepairStep]
    removed: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    moves: list[tuple[str, str | None, str | None]] = field(default_factory=list)
    """Mention, link before, link after."""
    fused: list[tuple[str, str]] = field(default_factory=list)
    created: list[tuple[str, str]] = field(default_factory=list)
    """IRI and name, of a new authority or of one whose heading is corrected."""
    stale: list[tuple[str, str]] = field(default_factory=list)
    """Each replaced id that a link no longer goes through, with its successor."""
    fields: dict[str, str] = field(default_factory=dict)
    """What told each mention's field from its namesakes when the plan was made."""
    seen: dict[str, dict[str, str]] = field(default_factory=dict)
    """What each of its records was when the plan was made. A plan of release 0.2.0 or before has none."""
    taken_off: list[tuple[int, str]] = field(default_factory=list)
    """The place of each step that has lost its decision, with the mention or authority that it no longer changes."""
    headings: list[tuple[str, str]] = field(default_factory=list)
    """A record that stays in a fusion, and the record whose heading it now has."""
    laid: list[int] = field(default_factory=list)
    """The places of the steps that change something."""
    left_out: list[LeftOut] = field(default_factory=list)

    def warning(self, left_out: LeftOut) -> str:
        return f"Repair {self.id}: {left_out.why}."


def applied(snapshot: Snapshot) -> list[Applied]:
    path = snapshot.files / FILE
    return [_plan(json.loads(line)) for line in path.read_bytes().splitlines()] if path.exists() else []


def _plan(stored: dict[str, Any]) -> Applied:
    plan = Applied(**stored)
    plan.steps = [
        RepairStep(**step | {"mentions": tuple(step["mentions"]), "reviews": tuple(step["reviews"])})
        for step in stored["steps"]
    ]
    plan.taken_off = [(place, iri) for place, iri in plan.taken_off]
    plan.left_out = [
        LeftOut(place, iri, state, why, difference and Difference(*difference))
        for place, iri, state, why, difference in stored.get("left_out", ())
    ]
    return plan


def save(transaction: Transaction, plans: Sequence[Applied]) -> None:
    path = transaction.own(FILE, keep=False)
    if plans:
        lines = (f"{json.dumps(asdict(plan), ensure_ascii=False)}\n" for plan in plans)
        path.write_text("".join(lines), "utf-8", newline="")


def fusions_in(plans: Sequence[Applied]) -> dict[str, str]:
    """Each record that these plans fuse, with the one that stays in the end."""
    fused: dict[str, str] = {}
    for plan in reversed(plans):
        for gone, kept in reversed(plan.fused):
            fused[gone] = fused.get(kept, kept)
    return dict(reversed(fused.items()))


def headings_in(plans: Sequence[Applied]) -> dict[str, str]:
    """Each record that these plans give another's heading, with that other."""
    latest = {kept: giver for plan in plans for kept, giver in plan.headings}
    return {kept: giver for kept, giver in latest.items() if kept != giver}
