"""Keeping the store in step with its indexes, and with the reviewers' decisions on their records."""

from collections.abc import Collection, Sequence
from pathlib import Path

from sudocqual.authorities.remembered import with_given
from sudocqual.journal.entries import read_journal
from sudocqual.load.outside_records import follow_indexes
from sudocqual.model import Progress
from sudocqual.repair import applying
from sudocqual.store.transactions import Transaction


def follow(
    transaction: Transaction,
    given: Sequence[Path],
    progress: Progress,
    workers: int | None = None,
    also: Collection[str] = (),
) -> list[str]:
    """`given` are further indexes, and `also` further records that are wanted. Gives warnings."""
    if not with_given(transaction, given):
        return []
    decided_on = {iri for review in read_journal(transaction) for iri in (review.subject, review.target) if iri}
    warnings = follow_indexes(transaction, given, decided_on.union(also), progress, workers)
    applying.follow_lapses(transaction)
    return warnings
