"""Where each id that a record or a link writes leads to, kept so that a document can be made without its persons."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sudocqual.agents.types import PERSONAL_NAMES, Naming
from sudocqual.authorities.headings import Heading, Life
from sudocqual.authorities.resolver import Resolved
from sudocqual.store.database import among, column, run_script
from sudocqual.text.identifiers import canonical, file_of, id_key
from sudocqual.text.years import Years

TABLES = ("targets",)
_SCHEMA = """
CREATE TABLE IF NOT EXISTS targets (key TEXT PRIMARY KEY, target TEXT, described INTEGER, file TEXT, records TEXT)
    WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS target_file ON targets (file) WHERE file IS NOT NULL
"""


class Target(NamedTuple):
    resolved: Resolved
    heading: Heading | None = None
    """The heading of the authority that the id leads to, if there is one."""
    described: bool = False
    """It leads to a sound record of the sources, a person's or not, so that no link can change it."""

    def as_json(self) -> str:
        if not (heading := self.heading):
            return json.dumps([self.resolved, None, self.described])
        life = [date and (date.earliest, date.latest, date.approximate) for date in heading.life]
        return json.dumps(
            [self.resolved, (heading.name, life, heading.made, heading.ids, heading.agent_type), self.described]
        )


def target_of(text: str) -> Target:
    resolved, heading, described = json.loads(text)
    if heading:
        name, life, made, ids, *agent_type = heading  # An earlier release kept no type.
        heading = Heading(name, Life(*(date and Years(*date) for date in life)), made, tuple(ids), *agent_type)
    return Target(Resolved(*resolved), heading, described)


def resolved_by(targets: Mapping[str, Target], iri: str) -> Resolved:
    """`targets` are by key."""
    target = targets.get(id_key(iri))
    return target.resolved if target else Resolved(canonical(iri), canonical(iri), loaded=False)


class Targets:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db
        run_script(db, _SCHEMA)

    def record_with_id(self, iri: str) -> str | None:
        """The authority that gives this id as another of its own."""
        row = self.db.execute("SELECT target FROM targets WHERE key = ? AND described", (id_key(iri),)).fetchone()
        resolved = target_of(row[0]).resolved if row else None
        return resolved.record if resolved and id_key(resolved.current) == id_key(iri) else None

    def texts(self, keys: Iterable[str]) -> dict[str, str]:
        return dict(among(self.db, "SELECT key, target FROM targets WHERE key AMONG", keys))

    def described(self, keys: Iterable[str]) -> set[str]:
        return set(column(among(self.db, "SELECT key FROM targets WHERE key AMONG AND described", keys)))

    def undescribed(self) -> set[str]:
        return set(column(self.db.execute("SELECT key FROM targets WHERE NOT described")))

    def files(self) -> set[str]:
        """The authority files of which some record is loaded, as `file_for` names them."""
        return set(column(self.db.execute("SELECT DISTINCT file FROM targets WHERE file IS NOT NULL")))

    def records(self, keys: Iterable[str]) -> set[str]:
        """The model's records that were made under these keys."""
        rows = among(self.db, "SELECT records FROM targets WHERE key AMONG", keys)
        return {iri for (listed,) in rows for iri in listed.split()}

    def replace(self, keys: Iterable[str], targets: Mapping[str, Target], records: Iterable[str]) -> set[str]:
        """The keys that `targets` lacks lead nowhere any more. Gives those that lead elsewhere than before."""
        old = dict(among(self.db, "DELETE FROM targets WHERE key AMONG RETURNING key, target", keys).fetchall())
        new, made = {key: target.as_json() for key, target in targets.items()}, dict[str, list[str]]()
        for iri in records:
            made.setdefault(id_key(iri), []).append(iri)
        rows = (
            (key, new[key], target.described, _file(target), " ".join(made.get(key, ())))
            for key, target in sorted(targets.items())
        )
        self.db.executemany("INSERT INTO targets VALUES (?, ?, ?, ?, ?)", rows)
        return {key for key in old.keys() | new.keys() if old.get(key) != new.get(key)}


def file_for(iri: str, naming: Naming) -> str:
    """A file's persons may be loaded without its bodies, or the reverse, so they count as two files."""
    return file_of(iri) if naming is PERSONAL_NAMES else f"{naming.id} {file_of(iri)}"


def _file(target: Target) -> str | None:
    heading = target.heading
    return file_for(target.resolved.record, heading.naming) if heading and not heading.made else None
