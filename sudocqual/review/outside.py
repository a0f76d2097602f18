"""Keeping the store in step with its indexes, and with the reviewers' decisions on their records."""

from collections.abc import Callable, Collection, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from sudocqual.authorities.all_files import AllFiles
from sudocqual.authorities.remembered import with_given
from sudocqual.blocks.index import Index
from sudocqual.journal.entries import read_journal
from sudocqual.load.outside_records import follow_indexes
from sudocqual.model import Progress, silent
from sudocqual.records.inferences import add_inferences
from sudocqual.records.resources import Resource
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
    if not (iris := list(iris)):
        return []
    files = AllFiles(snapshot)
    return [iri for iri in iris if files.indexes and not files.own.identified(iri) and files.identified(iri)]


def taking_records(transaction: Transaction, attempt: Callable[[], T], wanted: Iterable[str] = ()) -> T:
    """Makes the attempt, with each record that it names and that an index can supply taken into the store."""

    def after_taking(lacking: Sequence[str]) -> T:
        if lacking:
            follow(transaction, (), silent, 1, lacking)
        return attempt()

    return _until_supplied(transaction, after_taking, wanted)


def borrowing_records(snapshot: Snapshot, attempt: Callable[[Index], T], wanted: Iterable[str] = ()) -> T:
    """The same with no change to the store: the attempt is given an index that shows those records too."""
    return _until_supplied(snapshot, lambda lacking: attempt(Index(snapshot.db, _records(snapshot, lacking))), wanted)


def _records(snapshot: Snapshot, ids: Sequence[str]) -> Iterable[Resource]:
    """These records of the indexes, as the model would have them."""
    if not ids:
        return ()
    files = AllFiles(snapshot)
    records = files.records(iri for id in ids for iri in files.identified(id))
    add_inferences(records)
    return records.values()


def _until_supplied(snapshot: Snapshot, attempt: Callable[[Sequence[str]], T], wanted: Iterable[str]) -> T:
    """The attempt is given the records that the store lacks. It is made again each time that it names one more."""
    lacking = only_in_indexes(snapshot, wanted)
    while True:
        try:
            return attempt(lacking)
        except UnknownAuthority as unknown:
            if unknown.iri in lacking or not only_in_indexes(snapshot, [unknown.iri]):
                raise
            lacking.append(unknown.iri)
