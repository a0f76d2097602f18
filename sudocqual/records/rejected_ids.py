"""The ids that an authority's record gives for other files, and that an alignment or a reviewer found wrong.

The model has them as sq:rejectedId and not as sq:otherId, so that they lead no link to the record and prove none.
"""

import sqlite3
from collections.abc import Collection, Mapping

from sudocqual.records.resources import Resource
from sudocqual.store.database import among, has_table
from sudocqual.text.identifiers import id_key

Rejection = tuple[str, str]
"""The keys of an authority and of the id."""


def rejections(db: sqlite3.Connection) -> set[Rejection]:
    return set(db.execute("SELECT authority, id FROM rejected_ids")) if has_table(db, "rejected_ids") else set()


def keep_rejections(db: sqlite3.Connection, rejected: Collection[Rejection]) -> None:
    db.execute("CREATE TABLE IF NOT EXISTS rejected_ids (authority, id, PRIMARY KEY (authority, id)) WITHOUT ROWID")
    db.execute("DELETE FROM rejected_ids")
    db.executemany("INSERT INTO rejected_ids VALUES (?, ?)", sorted(rejected))


def set_rejected_ids_aside(db: sqlite3.Connection, records: Mapping[str, Resource]) -> None:
    if not has_table(db, "rejected_ids"):
        return
    rejected = set(among(db, "SELECT authority, id FROM rejected_ids WHERE authority AMONG", map(id_key, records)))
    if not rejected:
        return
    for iri, record in records.items():
        ids = record.iris("sq:otherId")
        if wrong := [id for id in ids if (id_key(iri), id_key(id)) in rejected]:
            record.remove("sq:otherId")
            record.add_iris("sq:otherId", set(ids).difference(wrong))
            record.add_iris("sq:rejectedId", wrong)
