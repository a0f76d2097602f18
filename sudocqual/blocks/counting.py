"""When the catalogue is counted again. Counts are kept while few records change, so other names need no new audit."""

import sqlite3
from functools import cache

from sudocqual.blocks.attributes import bundled_attribute, bundled_attributes, read_references
from sudocqual.blocks.careers import READS, learn_careers
from sudocqual.blocks.cleaners import CLEANERS, TERM_CLEANERS
from sudocqual.blocks.counts import store_counts
from sudocqual.blocks.index import Index, small_store
from sudocqual.blocks.rarity import Frequencies, count_bearers, count_terms, is_sampled, sampling_step
from sudocqual.digests import digest_of
from sudocqual.store.database import column, note, run_script, set_notes

DRIFT = 0.05
"""Terms are counted again once this share of the sampled documents has come, gone or changed."""

_SCHEMA = """
CREATE TABLE IF NOT EXISTS sampled (iri TEXT PRIMARY KEY, digest INTEGER) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS drifted (iri TEXT PRIMARY KEY) WITHOUT ROWID
"""
_DRIFTING = """
DELETE FROM drifted WHERE iri IN (SELECT iri FROM touched_documents);
INSERT INTO drifted SELECT iri FROM touched_documents t WHERE is_sampled(iri)
    AND (SELECT digest FROM documents WHERE iri = t.iri) IS NOT (SELECT digest FROM sampled WHERE iri = t.iri)
"""
_IN_CAREERS = """
SELECT iri, document FROM (
    SELECT iri, document, ROW_NUMBER() OVER (PARTITION BY linked_to ORDER BY iri) AS place,
        COUNT(*) OVER (PARTITION BY linked_to) AS links
    FROM records WHERE kind = 'mention' AND naming = 'person'
        AND linked_to IN (SELECT iri FROM filed_authorities WHERE naming = 'person' AND is_sampled(iri)))
WHERE links > 1 AND place <= 6
"""


def update_terms(db: sqlite3.Connection, anew: bool, recount: bool) -> None:
    """Counts again if too many documents have changed. Those are in `touched_documents`, unless the model is `anew`."""
    run_script(db, _SCHEMA)
    step = sampling_step(note(db, "sampled_from"))
    db.create_function("is_sampled", 1, lambda iri: is_sampled(iri, step))
    if not recount and step == note(db, "sampling_step"):
        if anew:
            db.execute("INSERT OR IGNORE INTO touched_documents SELECT iri FROM sampled UNION SELECT iri FROM drifted")
        run_script(db, _DRIFTING)
        if db.execute("SELECT COUNT(*) FROM drifted").fetchone()[0] <= DRIFT * note(db, "counted")[0]:
            return
    run_script(db, "DELETE FROM sampled; DELETE FROM drifted")
    db.execute("INSERT INTO sampled SELECT iri, digest FROM documents WHERE is_sampled(iri)")
    _count(db, step)
    set_notes(db, sampling_step=step)


def _count(db: sqlite3.Connection, step: int) -> None:
    sampled = set(column(db.execute("SELECT iri FROM sampled")))
    # A sample of documents has few of any one person's, so careers are sampled by their records.
    in_careers = dict(db.execute(_IN_CAREERS)) if step > 1 else {}
    attributes = (bundled_attribute(path.stem) for path in bundled_attributes())
    wanted = [a for a in attributes if a.name in READS or a.clean in map(CLEANERS.get, TERM_CLEANERS)]
    mentions = read_references(small_store(Index(db).turtle(sampled.union(in_careers.values()), ())), wanted)[0]

    counted = [mention for mention in mentions if mention.document in sampled]
    documents, names, uses = count_terms(counted)
    bearers = count_bearers(counted)
    commonness = cache(Frequencies(documents, names, uses.get, bearers.get).commonness)
    studied = [mention for mention in mentions if mention.document in sampled or mention.iri in in_careers]
    careers, vectors = learn_careers(studied, commonness) or (None, {})
    store_counts(db, uses, bearers, careers, vectors)
    digest = digest_of(documents, names, careers, *(sorted(table.items()) for table in (uses, bearers, vectors)))
    set_notes(db, counted=[documents, names], frequencies=digest)
