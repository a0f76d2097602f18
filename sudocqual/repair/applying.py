"""Planning, applying and undoing repairs in a store."""

import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from sudocqual.authorities.all_files import AllFiles
from sudocqual.authorities.targets import Targets
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import current_index, update_index
from sudocqual.errors import InputError
from sudocqual.journal.entries import Review, Verdict, read_journal
from sudocqual.journal.lapses import seen_of_subject, seen_of_target
from sudocqual.journal.standing import Unbacked, standing_of
from sudocqual.records import overlay
from sudocqual.records.plans import Applied, RepairStep, applied
from sudocqual.records.table import Records
from sudocqual.repair.drafts import heading_warnings
from sudocqual.repair.planning import plan
from sudocqual.results.ledger import Ledger
from sudocqual.store.bulk_writer import bulk_writer
from sudocqual.store.transactions import Snapshot, Transaction

_FINDINGS = ("erroneous", "missing", "stale_links", "duplicate_authorities", "mixed_authorities", "new_authorities")


@dataclass(frozen=True)
class RepairPlan:
    """Repairs that go together. It has an `id` and a `time` once it is applied."""

    steps: tuple[RepairStep, ...]
    id: str | None = None
    """Set once it has been applied."""
    time: str | None = None
    warnings: tuple[str, ...] = ()
    unlisted: int = 0
    """How many findings of the audit are left out of the steps, because of `most_held`."""


def planned(snapshot: Snapshot, index: Index, sure: bool, most_held: int | None = None) -> RepairPlan:
    """If the audit has more findings than `most_held`, and none of them is to be applied, they are not listed."""
    standing, ledger, unlisted = standing_of(snapshot, index), Ledger.of(snapshot), 0
    if ledger and not sure and most_held is not None:
        findings = sum(ledger.total()[kind] for kind in _FINDINGS)
        ledger, unlisted = (None, findings) if findings > most_held else (ledger, 0)
    steps = tuple(plan(standing, ledger, sure))
    drafts = {iri: draft.name for iri, draft in standing.drafts.items() if standing.kept(iri) == iri}
    warnings = (*standing.warnings, *heading_warnings(drafts, AllFiles(snapshot)))
    return RepairPlan(steps, warnings=warnings, unlisted=unlisted)


def apply(transaction: Transaction, proposed: RepairPlan) -> RepairPlan:
    if not (steps := [step for step in proposed.steps if not step.held]):
        transaction.abandoned = True
        return proposed
    time, seen = datetime.now(UTC).isoformat(timespec="seconds"), _seen_by_reviewers(steps, read_journal(transaction))
    new = Applied(secrets.token_hex(4), time, steps, seen=seen)
    records = Records(transaction)
    warnings = overlay.lay(records, applied(transaction), [new], Targets(records.db).record_with_id)
    _follow(records)
    return replace(proposed, id=new.id, time=new.time, warnings=(*proposed.warnings, *warnings))


def _seen_by_reviewers(steps: Iterable[RepairStep], journal: Sequence[Review]) -> dict[str, dict[str, str]]:
    """A repair holds for the very records that its decision does. Of the others, it notes what they are when laid."""
    ids = {id for step in steps for id in step.reviews}
    drafts = {review.target for review in journal if review.verdict == Verdict.NEW}
    seen = {}
    for review in (review for review in journal if review.id in ids):
        for iri, facts in ((review.subject, seen_of_subject(review)), (review.target, seen_of_target(review))):
            if iri and facts and iri not in drafts:
                seen[iri] = facts
    return seen


def as_it_stands(earlier: Applied) -> RepairPlan:
    """Each step that changes nothing any more, because of a fault or a withdrawal, is held with the reason."""
    reasons = {left.step: left.why for left in earlier.left_out if left.step not in earlier.laid}
    steps = tuple(replace(step, held=reasons.get(place)) for place, step in enumerate(earlier.steps))
    return RepairPlan(steps, earlier.id, earlier.time, tuple(map(earlier.warning, earlier.left_out)))


def undo(transaction: Transaction, id: str | None) -> RepairPlan:
    """Any plan can be taken out: those after it are laid again without it."""
    plans = applied(transaction)
    if not (undone := next((earlier for earlier in reversed(plans) if id in (None, earlier.id)), None)):
        raise InputError(
            f"There is no applied repair{f' {id}' if id else ''} to undo. List them with: sudocqual repair --list"
        )
    place = plans.index(undone)
    warnings = _lay_again(transaction, plans[:place], plans[place:], plans[place + 1 :])
    return RepairPlan(tuple(undone.steps), undone.id, undone.time, tuple(warnings))


def take_off(transaction: Transaction, unbacked: Sequence[Unbacked]) -> None:
    """These parts of the applied plans stop changing the model. The rest of each plan stays."""
    plans = applied(transaction)
    for earlier in plans:
        earlier.taken_off += [(part.step, part.iri) for part in unbacked if part.plan == earlier.id]
    ids = {part.plan for part in unbacked}
    place = next(place for place, earlier in enumerate(plans) if earlier.id in ids)
    _lay_again(transaction, plans[:place], plans[place:], plans[place:])


def follow_lapses(transaction: Transaction) -> list[str]:
    """Takes off the repairs whose decisions a load has voided, and gives a warning for each.

    A step notices by itself that one of its own records has changed. But it may rest on others too: a document that
    was given to a duplicate goes to the record that stays. Such a step is taken off here.
    """
    if not read_journal(transaction):
        return []
    standing = standing_of(transaction, current_index(transaction))
    unbacked = [part for part in standing.unbacked if standing.withdrawn.isdisjoint(part.reviews)]
    if (warnings := standing.lapse_warnings) and unbacked:
        take_off(transaction, unbacked)
    return warnings


def has_older_plans(snapshot: Snapshot) -> bool:
    return any(not earlier.seen for earlier in applied(snapshot))


def renew_older_plans(transaction: Transaction) -> None:
    """A plan of release 0.2.0 or before did not keep what its records were. The journal did, for reviewed steps."""
    if has_older_plans(transaction):
        plans, journal = applied(transaction), read_journal(transaction)
        for earlier in plans:
            earlier.seen = earlier.seen or _seen_by_reviewers(earlier.steps, journal)
        _lay_again(transaction, [], plans, plans)
        follow_lapses(transaction)


def _lay_again(
    transaction: Transaction, staying: Sequence[Applied], lifted: Sequence[Applied], laid: Sequence[Applied]
) -> list[str]:
    current_index(transaction)
    records = Records(transaction)
    overlay.lift(records, lifted)
    warnings = overlay.lay(records, staying, laid, Targets(records.db).record_with_id)
    _follow(records)
    return warnings


def _follow(records: Records) -> None:
    """The model graph and the index follow the records that have changed."""
    with bulk_writer(records.transaction) as writer:
        records.publish(writer)
        update_index(records.db)
