"""The tables that hold the catalogue's steady counts: its terms, its names and its fields."""

import sqlite3
from collections.abc import Mapping
from functools import lru_cache

from sudocqual.agents.persons.commonness import NamePart
from sudocqual.authorities.remembered import outside_namesakes
from sudocqual.blocks.fields import Fields
from sudocqual.blocks.rarity import Frequencies, Key, Uses
from sudocqual.model import Careers, Curve
from sudocqual.store.database import note, run_script, set_notes

_SCHEMA = """
DROP TABLE IF EXISTS terms;
DROP TABLE IF EXISTS name_parts;
DROP TABLE IF EXISTS field_terms;
CREATE TABLE terms (attribute TEXT, key TEXT, documents INTEGER, names INTEGER, PRIMARY KEY (attribute, key))
    WITHOUT ROWID;
CREATE TABLE name_parts (kind TEXT, key TEXT, bearers INTEGER, PRIMARY KEY (kind, key)) WITHOUT ROWID;
CREATE TABLE field_terms (term TEXT PRIMARY KEY, vector BLOB) WITHOUT ROWID
"""


def store_counts(
    db: sqlite3.Connection,
    uses: Mapping[Key, Uses],
    bearers: Mapping[NamePart, int],
    careers: Careers | None,
    vectors: Mapping[str, bytes],
) -> None:
    run_script(db, _SCHEMA)
    db.executemany("INSERT INTO terms VALUES (?, ?, ?, ?)", sorted((*key, *numbers) for key, numbers in uses.items()))
    db.executemany("INSERT INTO name_parts VALUES (?, ?, ?)", sorted((*part, n) for part, n in bearers.items()))
    db.executemany("INSERT INTO field_terms VALUES (?, ?)", sorted(vectors.items()))
    set_notes(db, careers=careers)


def stored_frequencies(db: sqlite3.Connection, whole: bool) -> Frequencies:
    """The stored counts. They are read one by one when asked for or, if `whole`, all at once for another process."""
    documents, names = note(db, "counted")
    careers = _stored_careers(db)
    if whole:
        uses = {(attribute, key): (d, n) for attribute, key, d, n in db.execute("SELECT * FROM terms")}
        bearers = {(kind, key): number for kind, key, number in db.execute("SELECT * FROM name_parts")}
        vectors = dict(db.execute("SELECT * FROM field_terms"))
        fields = Fields(careers, vectors.get) if careers else None
        return Frequencies(documents, names, uses.get, bearers.get, fields, outside_namesakes(db).get)

    def uses_of(key: Key) -> Uses | None:
        query = "SELECT documents, names FROM terms WHERE attribute = ? AND key = ?"
        row: Uses | None = db.execute(query, key).fetchone()
        return row

    @lru_cache(maxsize=1 << 14)
    def bearers_of(part: NamePart) -> int | None:
        row = db.execute("SELECT bearers FROM name_parts WHERE kind = ? AND key = ?", part).fetchone()
        return int(row[0]) if row else None

    @lru_cache(maxsize=1 << 14)
    def vector_of(term: str) -> bytes | None:
        row = db.execute("SELECT vector FROM field_terms WHERE term = ?", (term,)).fetchone()
        return bytes(row[0]) if row else None

    def namesakes_of(name: str) -> int | None:
        return outside_namesakes(db, [name]).get(name)

    fields = Fields(careers, vector_of) if careers else None
    return Frequencies(documents, names, uses_of, bearers_of, fields, lru_cache(maxsize=1 << 14)(namesakes_of))


def _stored_careers(db: sqlite3.Connection) -> Careers | None:
    if not (stored := note(db, "careers")):
        return None
    likeness, years, language = (Curve(tuple(values), tuple(weights)) for values, weights in stored[:3])
    return Careers(likeness, years, language, strangers=stored[3])
