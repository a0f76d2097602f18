"""The stored frequencies of terms. They are kept while few records change, so that other names need no new audit."""

import sqlite3

from sudocqual.blocks.attributes import bundled_attribute, bundled_attributes, read_references
from sudocqual.blocks.cleaners import CLEANERS, TERM_CLEANERS
from sudocqual.blocks.index import Index, digest_of, small_store
from sudocqual.blocks.rarity import count_terms, is_sampled, sampling_step
from sudocqual.store.database import note, run_script, set_notes

DRIFT = 0.05
"""Terms are counted again once this share of the sampled documents has come, gone or changed."""

_SCHEMA = """
CREATE TABLE IF NOT EXISTS terms (attribute TEXT, key TEXT, documents INTEGER, names INTEGER,
    PRIMARY KEY (attribute, key)) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS sampled (iri TEXT PRIMARY KEY, digest INTEGER) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS drifted (iri TEXT PRIMARY KEY) WITHOUT ROWID
"""
_DRIFTING = """
DELETE FROM drifted WHERE iri IN (SELECT iri FROM touched_documents);
INSERT INTO drifted SELECT iri FROM touched_documents t WHERE is_sampled(iri)
    AND (SELECT digest FROM documents WHERE iri = t.iri) IS NOT (SELECT digest FROM sampled WHERE iri = t.iri)
"""


def update_terms(db: sqlite3.Connection, anew: bool, recount: bool) -> None:
    """After the documents in the table `touched_documents` have changed, or any if the model was made `anew`."""
    run_script(db, _SCHEMA)
    step = sampling_step(note(db, "sampled_from"))
    db.create_function("is_sampled", 1, lambda iri: is_sampled(iri, step))
    if not recount and step == note(db, "sampling_step"):
        if anew:
            db.execute("INSERT OR IGNORE INTO touched_documents SELECT iri FROM sampled UNION SELECT iri FROM drifted")
        run_script(db, _DRIFTING)
        if db.execute("SELECT COUNT(*) FROM drifted").fetchone()[0] <= DRIFT * note(db, "counted")[0]:
            return
    run_script(db, "DELETE FROM terms; DELETE FROM sampled; DELETE FROM drifted")
    db.execute("INSERT INTO sampled SELECT iri, digest FROM documents WHERE is_sampled(iri)")
    attributes = (bundled_attribute(path.stem) for path in bundled_attributes())
    wanted = [a for a in attributes if a.name == "name" or a.clean in map(CLEANERS.get, TERM_CLEANERS)]
    rdf = small_store(Index(db).turtle([iri for (iri,) in db.execute("SELECT iri FROM sampled")], ()))
    documents, names, uses = count_terms(read_references(rdf, wanted)[0])
    rows = sorted((*key, *numbers) for key, numbers in uses.items())
    db.executemany("INSERT INTO terms VALUES (?, ?, ?, ?)", rows)
    set_notes(db, counted=[documents, names], frequencies=digest_of(documents, names, rows), sampling_step=step)
