"""Keeping the index in step with the model's records: only the names that a change touches are filed again."""

import io
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby

import pyoxigraph as ox

from sudocqual.authorities.remembered import remembered
from sudocqual.blocks import counting, filing, outlines
from sudocqual.blocks.index import Index
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.namespaces import MODEL
from sudocqual.processes import in_batches
from sudocqual.records.resources import Resource
from sudocqual.records.table import Records, row_of
from sudocqual.sources.register import sources
from sudocqual.store.database import column, drop_tables, note, set_notes
from sudocqual.store.transactions import Snapshot, Store, Transaction, select
from sudocqual.version import __version__


def current_index(transaction: Transaction) -> Index:
    """The index of another release is made again, from the model graph."""
    if not Index(transaction.db).is_current:
        if not sources(transaction.rdf) and not remembered(transaction):
            raise InputError("The catalogue is empty. Load some files first.")
        records = Records(transaction, anew=True)
        for batch in in_batches(_resources_in(transaction), 5_000):
            records.put([row_of(resource) for resource in batch])
        records.publish(None)
        update_index(transaction.db, anew=True)
    return Index(transaction.db)


@contextmanager
def indexed(store: Store) -> Iterator[tuple[Snapshot, Index]]:
    """Opens the store for reading.

    Another release's index is made again in a scratch copy, until a change keeps one.
    """
    with store.read() as snapshot:
        if (index := Index(snapshot.db)).is_current:
            yield snapshot, index
            return
    with store.scratch() as transaction:
        yield transaction, current_index(transaction)


def _resources_in(transaction: Transaction) -> Iterator[Resource]:
    """On disk, Oxigraph gives a subject's triples together, so that they can be streamed."""
    referrers = defaultdict(list)  # Format 1 has this relation one way only.
    for referrer, other in select(transaction.rdf, "SELECT ?a ?b { ?a sq:relatedIdentity ?b FILTER(isIRI(?a)) }"):
        referrers[other].append(referrer)
    with scratch_file() as triples:
        transaction.rdf.dump(triples, ox.RdfFormat.N_TRIPLES, from_graph=MODEL)
        triples.seek(0)
        lines = io.TextIOWrapper(triples, encoding="utf-8", newline="\n")
        parted = (line[:-3].split(" ", 1) for line in (lines if transaction.on_disk else sorted(lines)))
        for subject, its_lines in groupby(parted, lambda parts: parts[0]):
            resource = Resource(subject.strip("<>"), "\n".join([parts[1] for parts in its_lines]))
            resource.add_iris("sq:relatedIdentity", referrers.get(resource.iri, ()))
            yield resource
        lines.detach()


def update_index(db: sqlite3.Connection, anew: bool = False, recount: bool = False) -> None:
    """Files the records in the table `touched`, which are all of them if the model was made `anew`."""
    recount = recount or not Index(db).is_current
    if anew:
        drop_tables(db, *filing.TABLES, *outlines.TABLES)
        set_notes(db, version=__version__, stamp=0, sampled_from=0, all_may_have_vanished=True)
    db.execute("CREATE TABLE IF NOT EXISTS vanished (iri TEXT PRIMARY KEY) WITHOUT ROWID")
    db.execute("""INSERT OR IGNORE INTO vanished SELECT iri FROM touched WHERE kind IN ('mention', 'authority')
        AND kind IS NOT (SELECT kind FROM records WHERE records.iri = touched.iri)""")
    outlines.update_outlines(db, filing.file_names(db))
    counting.update_terms(db, anew, recount)
    set_notes(db, documents=note(db, "tally").get("Document", 0))
    drop_tables(db, "temp.touched", "temp.touched_documents")


def take_vanished(db: sqlite3.Connection) -> list[str] | None:
    """The mentions and authorities that have left the model since this was last asked. None if any may have."""
    vanished = column(db.execute("DELETE FROM vanished RETURNING iri").fetchall())
    unknown = note(db, "all_may_have_vanished")
    set_notes(db, all_may_have_vanished=False)
    return None if unknown else vanished
