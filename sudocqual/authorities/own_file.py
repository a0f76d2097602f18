"""The catalogue's own authorities, as an authority file."""

import sqlite3
from collections.abc import Iterable, Sequence

from sudocqual.agents.grades import Grade
from sudocqual.agents.types import Naming
from sudocqual.authorities.name_forms import NameForms
from sudocqual.records.resources import Resource
from sudocqual.records.table import stored_resources
from sudocqual.store.database import among, column
from sudocqual.text.identifiers import id_key, spellings
from sudocqual.text.words import folded

TABLES = ("filed_authorities", "ids")
SCHEMA = """
CREATE TABLE IF NOT EXISTS filed_authorities (iri TEXT PRIMARY KEY, block TEXT, name TEXT, name_key TEXT, life TEXT,
    naming TEXT) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS ids (id TEXT, authority TEXT, PRIMARY KEY (id, authority)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS filed_block ON filed_authorities (block);
CREATE INDEX IF NOT EXISTS filed_name ON filed_authorities (name_key)
"""


class OwnFile:
    """The catalogue's own authorities. This class only reads its tables, which `blocks/filing` fills."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    @property
    def is_empty(self) -> bool:
        return not self._db.execute("SELECT 1 FROM filed_authorities LIMIT 1").fetchone()

    def identified(self, id: str) -> list[str]:
        keys = {key.lower() for form in spellings(id.strip("<> ")) for key in (form, id_key(form))}
        return column(among(self._db, "SELECT DISTINCT authority FROM ids WHERE id AMONG ORDER BY 1", keys))

    def like_named(self, names: Sequence[str], naming: Naming) -> tuple[str, ...]:
        """Failing all else, it gives the authorities that have one of these names but for a slip."""
        forms = NameForms(self._db, naming)
        authorities = forms.authorities(form for name in names for form in forms.like(name, Grade.DISTANT))
        return tuple(sorted(authorities or forms.authorities(form for name in names for form in forms.mistyped(name))))

    def starting_with(self, prefix: str, most: int) -> list[str]:
        query = """SELECT DISTINCT authority FROM forms
            WHERE folded >= ?1 AND folded < ?1 || '~' AND authority IS NOT NULL ORDER BY folded LIMIT ?2"""
        return column(self._db.execute(query, (folded(prefix), most))) if folded(prefix) else []

    def headings(self, authorities: Iterable[str]) -> dict[str, str]:
        return dict(among(self._db, "SELECT iri, name FROM filed_authorities WHERE iri AMONG", authorities))

    def records(self, authorities: Iterable[str]) -> dict[str, Resource]:
        return stored_resources(self._db, self.headings(authorities))

    def with_fragment(self, iri: str) -> list[str]:
        """The authorities whose IRI is this one, then # and more."""
        query = "SELECT iri FROM filed_authorities WHERE iri > ?1 || '#' AND iri < ?1 || '$'"
        return column(self._db.execute(query, (iri,)))

    def all_iris(self) -> list[str]:
        return column(self._db.execute("SELECT iri FROM filed_authorities ORDER BY iri"))

    def all_headings(self) -> list[str]:
        return column(self._db.execute("SELECT DISTINCT name FROM filed_authorities ORDER BY name"))
