"""Every form of name in the catalogue, under the keys that like names share."""

import sqlite3
from collections.abc import Collection, Iterable

from sudocqual.agents.grades import Grade, NameKey
from sudocqual.agents.types import Naming
from sudocqual.store.database import among, column
from sudocqual.text.words import folded

TABLES = ("forms", "name_keys")
SCHEMA = """
CREATE TABLE IF NOT EXISTS forms (naming TEXT, form TEXT, authority TEXT, heading INTEGER, folded TEXT);
CREATE TABLE IF NOT EXISTS name_keys (naming TEXT, word TEXT, initial TEXT, form TEXT,
    PRIMARY KEY (naming, word, initial, form)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS form ON forms (form);
CREATE INDEX IF NOT EXISTS folded ON forms (folded) WHERE authority IS NOT NULL
"""

Bearer = tuple[str, str | None, int | None]
"""A form of name, with the authority that has it or else the number of the heading that does."""


class NameForms:
    def __init__(self, db: sqlite3.Connection, naming: Naming) -> None:
        self._db, self._naming = db, naming

    def _key_rows(self, form: str) -> list[tuple[str, ...]]:
        naming = self._naming
        return [(naming.id, *key, form) for key in naming.keys(form) | naming.typo_keys(form)]

    def add(self, bearers: Collection[Bearer]) -> None:
        rows = (
            (self._naming.id, form, authority, heading, authority and folded(form))
            for form, authority, heading in sorted(bearers, key=lambda bearer: bearer[0])
        )
        self._db.executemany("INSERT INTO forms VALUES (?, ?, ?, ?, ?)", rows)
        keys = sorted(row for form in {bearer[0] for bearer in bearers} for row in self._key_rows(form))
        self._db.executemany("INSERT OR IGNORE INTO name_keys VALUES (?, ?, ?, ?)", keys)

    def remove(self, bearers: Collection[Bearer]) -> None:
        self._db.executemany("DELETE FROM forms WHERE form = ? AND authority IS ? AND heading IS ?", bearers)
        for form in {bearer[0] for bearer in bearers}:
            if not self.bearers([form]):
                query = "DELETE FROM name_keys WHERE naming = ? AND word = ? AND initial = ? AND form = ?"
                self._db.executemany(query, self._key_rows(form))

    def bearers(self, forms: Iterable[str]) -> list[Bearer]:
        query = f"SELECT form, authority, heading FROM forms WHERE form AMONG AND naming = '{self._naming.id}'"
        return among(self._db, query, forms).fetchall()

    def authorities(self, forms: Iterable[str]) -> set[str]:
        return {authority for _, authority, _ in self.bearers(forms) if authority}

    def _with_key(self, key: NameKey) -> list[str]:
        query = "SELECT form FROM name_keys WHERE naming = ?1 AND word = ?2"
        if key[1]:
            return column(self._db.execute(f"{query} AND initial IN (?3, '')", (self._naming.id, *key)))
        return column(self._db.execute(query, (self._naming.id, key[0])))

    def like(self, name: str, at_least: Grade) -> set[str]:
        """The forms that agree this well with the name."""
        forms = {name}.union(*map(self._with_key, self._naming.keys(name)))
        return {form for form in forms if (self._naming.compare(name, form) or 0) >= at_least}

    def mistyped(self, name: str) -> set[str]:
        """The forms that are this name but for one slip."""
        forms = (form for key in self._naming.typo_keys(name) for form in self._with_key(key))
        return {form for form in forms if self._naming.is_typo(name, form)}

    def near(self, names: Iterable[str]) -> set[str]:
        """The forms that share a key with one of these names. They are not compared, so this is cheap."""
        if not self._db.execute("SELECT 1 FROM name_keys WHERE naming = ? LIMIT 1", (self._naming.id,)).fetchone():
            return set()
        distinct = set(names)
        keys = {key for name in distinct for key in self._naming.keys(name)}
        return distinct.union(*map(self._with_key, keys), *map(self.mistyped, distinct))
