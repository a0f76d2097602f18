"""Recording review decisions, and auditing again the names that they bear on, in one change to the store."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from sudocqual.audit.job import Job
from sudocqual.audit.run import Request, run_audit
from sudocqual.blocks.indexing import current_index
from sudocqual.catalogue.overlay import applied
from sudocqual.control.shacl import Shapes
from sudocqual.errors import RuleError
from sudocqual.expertise.loading import load_expertise
from sudocqual.journal.entries import Review, append, read_journal
from sudocqual.journal.standing import Standing
from sudocqual.model import Progress
from sudocqual.results.ledger import Ledger
from sudocqual.review.requests import Desk
from sudocqual.store.database import set_notes
from sudocqual.store.transactions import Store


def record(store: Store, fill: Callable[[Desk], list[Review] | None], progress: Progress) -> tuple[Review, ...]:
    """`fill` hands decisions to the desk. Gives those that it returns, or else all that are new, with their states."""
    with store.write(brief=True) as transaction:
        index, ledger = current_index(transaction), Ledger.of(transaction)
        desk = Desk(index, ledger, read_journal(transaction), applied(transaction))
        taken = fill(desk) or desk.added
        after = Standing(index, [*desk.journal, *desk.added], desk.repairs)
        transaction.abandoned = not desk.added
        if desk.added:
            append(transaction, desk.added)
            set_notes(transaction.db, person_base=desk.person_base)
        old, new = desk.before.rulings, after.rulings
        if scope := {key for key in old.keys() | new.keys() if old.get(key) != new.get(key)}:
            rules, shapes = ledger.last_settings() if ledger else ("default", [])
            try:
                job = Job(transaction, index, load_expertise(rules), Shapes([Path(path) for path in shapes]))
            except RuleError as error:
                raise RuleError(
                    f"Nothing is recorded, as the last audit's rules or shapes are needed: {error}"
                ) from None
            run_audit(job, after, Request(scope, review=True, progress=progress))
    states = {review.id: review for review in after.reviews}
    for id, caution in desk.cautions.items():
        states[id] = replace(states[id], problem=states[id].problem or caution)
    return tuple(states[review.id] for review in taken)
