"""Recording an act, and auditing again the names that it bears on, in one change to the store.

While another process writes, an act goes to the inbox. Whoever holds the store next records it from there.
"""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sudocqual.audit.job import Job
from sudocqual.audit.run import Request, run_audit
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import current_index, indexed
from sudocqual.control.shacl import Shapes
from sudocqual.errors import BusyError, InputError, RuleError, StoreError, SudocqualError
from sudocqual.expertise.loading import load_expertise
from sudocqual.journal.entries import Review, append, read_journal
from sudocqual.journal.standing import Standing, standing_of
from sudocqual.model import Progress
from sudocqual.records.plans import applied
from sudocqual.repair import applying
from sudocqual.results.ledger import Ledger
from sudocqual.review import refusals
from sudocqual.review.alignments import follow_reviews
from sudocqual.review.inbox import Act, Inbox
from sudocqual.review.outside import borrowing_records, taking_records
from sudocqual.review.requests import Desk
from sudocqual.store.database import set_notes
from sudocqual.store.transactions import Snapshot, Store, Transaction
from sudocqual.store.writers import writing_now
from sudocqual.text.words import counted

WAITING = "waiting"

Fill = Callable[[Desk], list[Review] | None]
"""Hands decisions to the desk. Gives those that stand for what was said, or None if they are just the new ones."""
Filled = tuple[Desk, list[Review]]


class Outcome(NamedTuple):
    decisions: tuple[Review, ...]
    """The act's decisions, with their states."""
    new: tuple[str, ...]
    """The ids of those that the journal did not have."""


def _filled(snapshot: Snapshot, index: Index, fill: Fill, waiting: Sequence[Act] = (), id: str | None = None) -> Filled:
    journal = {review.id: review for review in read_journal(snapshot)}
    journal |= {review.id: review for act in waiting for review in act.reviews}
    desk = Desk(index, Ledger.of(snapshot), list(journal.values()), applied(snapshot), id)
    return desk, fill(desk) or desk.added


def record(
    store: Store, fill: Fill, progress: Progress, takes_repairs_off: bool = False, targets: Sequence[str] = ()
) -> Outcome:
    """`targets` are authorities that it is known to name. Raises BusyError while another process writes."""
    with store.write(brief=True, task="review") as transaction:
        applying.renew_older_plans(transaction)
        index = current_index(transaction)
        desk, taken = taking_records(transaction, lambda: _filled(transaction, index, fill), targets)
        after = Standing(index, [*desk.journal, *desk.added], desk.repairs)
        transaction.abandoned = not desk.added
        if desk.added:
            append(transaction, desk.added)
        if desk.person_base:
            set_notes(transaction.db, person_base=desk.person_base)
        unbacked = set(after.unbacked).difference(desk.before.unbacked)
        if takes_repairs_off and unbacked:
            applying.take_off(transaction, sorted(unbacked))
            after = standing_of(transaction, index)
            audit_again(transaction, after, None, progress)
        else:
            old, new = desk.before.rulings, after.rulings
            if scope := {key for key in old.keys() | new.keys() if old.get(key) != new.get(key)}:
                audit_again(transaction, after, scope, progress)
        if after.alignments != desk.before.alignments:
            follow_reviews(transaction, after.alignments)
    return _outcome(desk, [after.by_id[review.id] for review in taken])


def _outcome(desk: Desk, decisions: list[Review]) -> Outcome:
    cautioned = (replace(review, problem=review.problem or desk.cautions.get(review.id)) for review in decisions)
    return Outcome(tuple(cautioned), tuple(review.id for review in desk.added))


def audit_again(
    transaction: Transaction, standing: Standing, scope: Collection[str] | None, progress: Progress, review: bool = True
) -> None:
    """Audits the blocks in `scope`, or else all that have changed, with the last audit's rules."""
    ledger = Ledger.of(transaction)
    rules, shapes = ledger.last_settings() if ledger else ("default", [])
    try:
        job = Job(transaction, standing.index, load_expertise(rules), Shapes([Path(path) for path in shapes]))
    except RuleError as error:
        raise RuleError(f"Nothing is recorded, as the last audit's rules or shapes are needed: {error}") from None
    run_audit(job, standing, Request(scope, review=review, progress=transaction.telling(progress)))


def submit(store: Store, fill: Fill, id: str | None = None, takes_repairs_off: bool = False) -> Outcome:
    """Checks an act against the store as it is, with the acts that wait, and puts it in the inbox. It never waits."""
    inbox = Inbox(store.folder)
    waiting = inbox.waiting()  # Before the journal, so that an act on its way from one to the other is not missed.
    targets = {review.target for act in waiting for review in act.reviews if review.target}
    with indexed(store) as (snapshot, _):
        desk, taken = borrowing_records(snapshot, lambda index: _filled(snapshot, index, fill, waiting, id), targets)
    if desk.added:
        inbox.put(Act(tuple(desk.added), desk.person_base, desk.imported_from, takes_repairs_off))
    unrecorded = {review.id for act in waiting for review in act.reviews} | {review.id for review in desk.added}
    states = (
        replace(decision, state=WAITING) if decision.id in unrecorded else desk.before.by_id[decision.id]
        for decision in taken
    )
    return _outcome(desk, list(states))


def record_or_submit(store: Store, fill: Fill, progress: Progress) -> Outcome:
    """An act goes behind any that wait, so that acts are recorded in the order in which they were made."""
    record_waiting(store, progress)
    try:
        outcome = submit(store, fill) if _is_held_up(store) else record(store, fill, progress)
    except BusyError:
        outcome = submit(store, fill)
    record_waiting(store, progress)  # The other writer may have ended just before the act was in the inbox.
    return outcome


def _is_held_up(store: Store) -> bool:
    return bool(store.folder and (writing_now(store.folder) or Inbox(store.folder).waiting()))


def record_waiting(store: Store, progress: Progress) -> list[str]:
    """Records the acts of the inbox in order, for as long as the store is free. Warns of each that is not recorded."""
    inbox, warnings = Inbox(store.folder), []
    while waiting := inbox.waiting():
        act = waiting[0]
        try:
            targets = sorted({review.target for review in act.reviews if review.target})
            record(store, partial(_take_again, act), progress, act.takes_repairs_off, targets)
        except BusyError:
            break
        except InputError as error:
            inbox.refuse(act.id, refusals.as_json(error))
            warnings.append(f"{act.reviews[0]} had waited for the store, and is not recorded. {error}")
        except SudocqualError as error:
            with suppress(StoreError):
                inbox.note_problem(act.id, str(error))
            warnings.append(f"{counted(len(waiting), 'act')} of reviewers must go on waiting. {error}")
            break
        except Exception as error:  # A fault of ours with one act must not hold up those behind it.
            inbox.refuse(act.id, refusals.as_json(error))
            raise
        else:
            inbox.remove(act.id)
    return warnings


def _take_again(act: Act, desk: Desk) -> None:
    desk.person_base = act.person_base
    if act.imported_from:
        desk.merge(act.reviews, act.imported_from)
    elif act.id not in desk.before.by_id:
        desk.take_again(act.reviews)
