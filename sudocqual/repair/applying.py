"""Planning, applying and undoing repairs in a store."""

import secrets
from dataclasses import dataclass
from datetime import UTC, datetime

from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import current_index, update_index
from sudocqual.catalogue import overlay
from sudocqual.catalogue.overlay import Applied, RepairStep
from sudocqual.catalogue.records import Records
from sudocqual.errors import InputError
from sudocqual.journal.standing import standing_of
from sudocqual.repair.planning import plan
from sudocqual.results.ledger import Ledger
from sudocqual.store.pouring import pouring
from sudocqual.store.transactions import Snapshot, Transaction


@dataclass(frozen=True)
class RepairPlan:
    """Repairs that go together. It has an `id` and a `time` once it is applied."""

    steps: tuple[RepairStep, ...]
    id: str | None = None
    """Set once it has been applied."""
    time: str | None = None
    warnings: tuple[str, ...] = ()


def planned(snapshot: Snapshot, index: Index, sure: bool) -> RepairPlan:
    standing = standing_of(snapshot, index)
    return RepairPlan(tuple(plan(standing, Ledger.of(snapshot), sure)), warnings=standing.warnings)


def apply(transaction: Transaction, proposed: RepairPlan) -> RepairPlan:
    if not (steps := [step for step in proposed.steps if not step.held]):
        transaction.abandoned = True
        return proposed
    new = Applied(secrets.token_hex(4), datetime.now(UTC).isoformat(timespec="seconds"), steps)
    records = Records(transaction)
    warnings = overlay.lay(records, overlay.applied(transaction), [new])
    _follow(records)
    return RepairPlan(proposed.steps, new.id, new.time, (*proposed.warnings, *warnings))


def undo(transaction: Transaction, id: str | None) -> RepairPlan:
    """Any plan can be taken out: those after it are laid again without it."""
    plans = overlay.applied(transaction)
    if not (undone := next((one for one in reversed(plans) if id in (None, one.id)), None)):
        raise InputError(
            f"There is no applied repair{f' {id}' if id else ''} to undo. List them with: sudocqual repair --list"
        )
    current_index(transaction)
    records, place = Records(transaction), plans.index(undone)
    overlay.lift(records, plans[place:])
    warnings = overlay.lay(records, plans[:place], plans[place + 1 :])
    _follow(records)
    return RepairPlan(tuple(undone.steps), undone.id, undone.time, tuple(warnings))


def _follow(records: Records) -> None:
    """The model graph and the index follow the records that have changed."""
    with pouring(records.transaction) as poured:
        records.publish(poured)
        update_index(records.db)
