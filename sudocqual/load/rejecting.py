"""Making the model follow a change in the ids that were found wrong, with no new source."""

from collections.abc import Collection
from contextlib import ExitStack

from sudocqual.blocks.indexing import update_index
from sudocqual.load.model_builder import remake_due
from sudocqual.load.statements import Statements
from sudocqual.processes import Pool
from sudocqual.records.rejected_ids import Rejection, keep_rejections, rejections
from sudocqual.records.table import Records
from sudocqual.store.bulk_writer import bulk_writer
from sudocqual.store.database import has_table
from sudocqual.store.transactions import Transaction


def reject_ids(transaction: Transaction, rejected: Collection[Rejection]) -> list[str]:
    """These take the place of the earlier ones. Links that such an id led to its record are resolved again.

    Gives warnings.
    """
    db = transaction.own_database()
    if not (changed := rejections(db).symmetric_difference(rejected)):
        return []
    keep_rejections(db, rejected)
    if not has_table(db, "stated"):
        return ["An earlier release made this store, so its wrong ids count until its next load."]
    statements, records = Statements(db), Records(transaction)
    statements.due_persons.update(key for rejection in changed for key in rejection)
    with ExitStack() as stack:
        warnings = remake_due(transaction, statements, records, Pool(stack, 1))
        records.publish(stack.enter_context(bulk_writer(transaction)))
    update_index(db)
    return warnings
