"""Keeping the store in step with its indexes, and with the reviewers' decisions on their records."""

from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from sudocqual.authorities.all_files import AllFiles
from sudocqual.authorities.remembered import with_given
from sudocqual.journal.entries import read_journal
from sudocqual.load.outside_records import follow_indexes
from sudocqual.model import Progress, silent
from sudocqual.repair import applying
from sudocqual.review.refusals import UnknownAuthority
from sudocqual.store.transactions import Snapshot, Transaction

T = TypeVar("T")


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
    reviews = (review for review in read_journal(transaction) if not review.is_alignment)
    decided_on = {iri for review in reviews for iri in (review.subject, review.target) if iri}
    warnings = follow_indexes(transaction, given, decided_on.union(also), progress, workers)
    applying.follow_lapses(transaction)
    return warnings


def only_in_indexes(snapshot: Snapshot, iris: Iterable[str]) -> list[str]:
    """Those of these authorities that the store has yet to take from an index."""
    files = AllFiles(snapshot)
    return [iri for iri in iris if files.indexes and not files.own.identified(iri) and files.identified(iri)]


def taking_records(transaction: Transaction, attempt: Callable[[], T], wanted: Iterable[str] = ()) -> T:
    """Makes the attempt, and makes it again each time that it names a record which an index can supply."""
    taken, lacking = list[str](), only_in_indexes(transaction, wanted)
    while True:
        if lacking:
            taken += lacking
            follow(transaction, (), silent, 1, taken)
        try:
            return attempt()
        except UnknownAuthority as unknown:
            if unknown.iri in taken or not (lacking := only_in_indexes(transaction, [unknown.iri])):
                raise
