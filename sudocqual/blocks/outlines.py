"""Each block's size and digest. The digest covers all that its decisions read: authorities, documents and mentions."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterator

from sudocqual.blocks.index import Outline
from sudocqual.digests import digest_of
from sudocqual.processes import in_batches
from sudocqual.store.database import among, column, note, run_script, set_notes

TABLES = ("outlines", "documents")
_SCHEMA = """
CREATE TABLE IF NOT EXISTS outlines (key TEXT PRIMARY KEY, digest TEXT, mentions INTEGER, pairs INTEGER, near TEXT,
    naming TEXT) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS documents (iri TEXT PRIMARY KEY, digest INTEGER, has_persons INTEGER) WITHOUT ROWID;
CREATE TEMP TABLE touched_documents (iri TEXT PRIMARY KEY) WITHOUT ROWID;
INSERT OR IGNORE INTO touched_documents SELECT document FROM touched WHERE kind = 'mention';
INSERT OR IGNORE INTO touched_documents SELECT iri FROM touched WHERE iri IN (SELECT iri FROM documents);
INSERT OR IGNORE INTO touched_documents SELECT records.document FROM touched CROSS JOIN records USING (iri)
    WHERE records.kind = 'mention'
"""
_MENTIONS = "touched_documents t CROSS JOIN records m ON m.document = t.iri AND m.kind = 'mention'"


class _Sum:
    """SQLite's own sum would overflow."""

    def __init__(self) -> None:
        self.total = 0

    def step(self, digest: int) -> None:
        self.total += digest

    def finalize(self) -> int:
        return self.total % (1 << 61)


def update_outlines(db: sqlite3.Connection, refiled: set[str]) -> None:
    """Renews the outlines of the blocks `refiled`, and of those that read a record of the table `touched`."""
    run_script(db, _SCHEMA)
    db.create_aggregate("mixed", 1, _Sum)
    # Terms are counted in a sample of the documents that name a person.
    touched = "documents WHERE iri IN (SELECT iri FROM touched_documents)"
    (gone,) = db.execute(f"SELECT COUNT(*) FROM {touched} AND has_persons").fetchone()
    db.execute(f"DELETE FROM {touched}")
    db.execute(f"""INSERT INTO documents
        SELECT t.iri, mixed(m.digest) + COALESCE((SELECT digest FROM records WHERE iri = t.iri), 0),
            MAX(m.naming = 'person')
        FROM {_MENTIONS} GROUP BY t.iri""")
    (come,) = db.execute(f"SELECT COUNT(*) FROM {touched} AND has_persons").fetchone()
    keys = set(refiled)
    if db.execute("SELECT 1 FROM outlines LIMIT 1").fetchone():
        keys.update(column(db.execute(f"SELECT DISTINCT block FROM {_MENTIONS} CROSS JOIN headings ON id = m.heading")))
        keys.update(column(db.execute("SELECT block FROM headings WHERE linked_to IN (SELECT iri FROM touched)")))
        keys.update(column(db.execute("SELECT block FROM headings WHERE id IN (SELECT heading FROM touched)")))

    stamp = note(db, "stamp")  # One number that changes whenever a block does.
    for batch in in_batches(sorted(keys), 2_000):
        old = column(among(db, "DELETE FROM outlines WHERE key AMONG RETURNING digest", batch).fetchall())
        new = list(_outlines(db, batch))
        db.executemany("INSERT INTO outlines VALUES (?, ?, ?, ?, ?, ?)", new)
        for digest in (*old, *(outline.digest for outline in new)):
            stamp ^= int(digest, 16)
    set_notes(db, stamp=stamp, sampled_from=note(db, "sampled_from") - gone + come)


def _outlines(db: sqlite3.Connection, keys: Collection[str]) -> Iterator[Outline]:
    authorities, headings, namings = defaultdict(list), defaultdict(list), {}
    query = """SELECT block, records.naming, digest FROM filed_authorities CROSS JOIN records USING (iri)
        WHERE block AMONG ORDER BY iri"""
    for key, naming, digest in among(db, query, keys):
        namings[key] = naming
        authorities[key].append(digest)
    query = """SELECT block, h.naming, names, h.linked_to, candidates, COUNT(*), mixed(d.digest), MIN(m.document),
            (SELECT digest FROM records WHERE iri = h.linked_to AND kind IS NOT 'mention')
        FROM headings h CROSS JOIN records m ON m.heading = id CROSS JOIN documents d ON d.iri = m.document
        WHERE block AMONG GROUP BY block, id"""
    for key, naming, *row in among(db, query, keys):
        namings[key] = naming
        headings[key].append(row)
    for key, naming in namings.items():
        parts, mentions, pairs, documents = [], 0, 0, []
        for names, link, listed, number, digest, first_document, linked in headings[key]:
            candidates = tuple(listed.split())
            parts.append((digest, tuple(json.loads(names)[0]), link or "", linked or 0, candidates))
            mentions, pairs = mentions + number, pairs + number * len(candidates)
            documents.append(first_document)
        digest = digest_of(sorted(parts), authorities[key])
        yield Outline(key, digest, mentions, pairs, min(documents, default=""), naming)
