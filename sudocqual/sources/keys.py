"""A record's identity: whether it is one that the store knows, and so which IRI it has.

Two records are one when their keys say so: an OAI-PMH identifier, a library system's own number, or an id with its
origin. Titles and names never make two records one. They only keep a record from being overwritten where the keys
leave it in doubt.
"""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import count
from typing import NamedTuple

from sudocqual.agents.persons.names import parse_name
from sudocqual.digests import digest_number, sha256
from sudocqual.readers.problems import Problems
from sudocqual.readers.records import ORGANISATION, Ids, Record, first
from sudocqual.readers.terms import is_valid
from sudocqual.store.database import among
from sudocqual.text.citations import parse_title
from sudocqual.text.dates import parse_life_date
from sudocqual.text.identifiers import is_known
from sudocqual.text.words import fold, tidy
from sudocqual.text.years import MARGIN

SCHEMA = """
CREATE TABLE IF NOT EXISTS keyed_sources (number INTEGER PRIMARY KEY AUTOINCREMENT, graph TEXT, sha256 TEXT);
CREATE TABLE IF NOT EXISTS record_keys (source INTEGER, iri TEXT, wanted TEXT, origin TEXT, system_key TEXT,
    oai_identifier TEXT, labels TEXT, names TEXT, born TEXT);
CREATE INDEX IF NOT EXISTS key_iri ON record_keys (iri);
CREATE INDEX IF NOT EXISTS key_source ON record_keys (source);
CREATE INDEX IF NOT EXISTS key_wanted ON record_keys (wanted) WHERE wanted != iri;
CREATE INDEX IF NOT EXISTS key_of_system ON record_keys (system_key) WHERE system_key != '';
CREATE INDEX IF NOT EXISTS key_of_oai ON record_keys (oai_identifier) WHERE oai_identifier != ''
"""
_SEVERAL = "\n"
_ADVICE = (
    "If it is another catalogue's, give each its own --base. If it is an earlier copy, load this file with --update"
)


class Key(NamedTuple):
    """What the store keeps of each record that a source gives. A part that is not known is empty."""

    source: int
    iri: str
    wanted: str
    """The IRI that its id would give it, had no other record taken that."""
    origin: str
    system_key: str
    """With the base of the catalogue's records before it."""
    oai_identifier: str
    labels: str
    """Its titles proper, or its surname and initial."""
    names: str
    """The surnames and initials in a document."""
    born: str

    def is_surely(self, other: "Key") -> bool:
        if self.oai_identifier and self.oai_identifier == other.oai_identifier:
            return True
        return (
            bool(self.origin) and (self.origin, self.wanted) == (other.origin, other.wanted) and not self.is_not(other)
        )

    def is_not(self, other: "Key") -> bool:
        if _differ(self.origin, other.origin) or _differ(self.system_key, other.system_key):
            return True
        has_same_origin = bool(self.origin) and self.origin == other.origin
        return _differ(self.oai_identifier, other.oai_identifier) and not has_same_origin

    def reads_otherwise(self, other: "Key") -> bool:
        """Whether its title, names or birth would be lost if the other took its place."""
        for ours, theirs in ((self.labels, other.labels), (self.names, other.names)):
            if ours and theirs and set(ours.split(_SEVERAL)).isdisjoint(theirs.split(_SEVERAL)):
                return True
        birth, other_birth = parse_life_date(self.born), parse_life_date(other.born)
        return bool(birth and other_birth and birth.gap(other_birth) > MARGIN)


def _differ(ours: str, theirs: str) -> bool:
    return bool(ours and theirs) and ours != theirs


def key_of(record: Record, ids: Ids, source: int) -> Key:
    """It has no IRI yet."""
    is_document = record.kind == "document" or (record.kind == "deleted" and not record.is_authority_record)
    labels = {parse_title(text).proper if is_document else parse_name(text).family for text in record.labels}
    names = {parse_name(first(facts, "sq:name")).family for facts in record.mentions if record.is_whole}
    maker = next((iri for iri in record.ids if iri.startswith(ORGANISATION) and not record.is_whole), "")
    return Key(
        source=source,
        iri="",
        wanted=next(filter(is_valid, record.ids), "") or _from_content(record),
        origin=record.origin or maker.rpartition(":")[0],
        system_key=record.system_key and ids.document(record.system_key),
        oai_identifier=record.oai_identifier,
        labels=_SEVERAL.join(sorted(labels)),
        names=_SEVERAL.join(sorted(names)),
        born=first(record.facts, "sq:birth"),
    )


def _from_content(record: Record) -> str:
    """The IRI of a record that has no id. It must stay as it is in every release."""
    if record.kind not in ("document", "authority"):
        return ""
    names = (first(facts, "sq:name") for facts in record.mentions)
    return f"urn:sudocqual:{record.kind}:{_digest([*record.facts, *names])[:16]}"


def _digest(parts: Collection[object]) -> str:
    return sha256(fold(tidy(repr(sorted(map(str, parts))))))


def numbered(iri: str, key: Key) -> str:
    """The IRI of a record whose id another record has. It must stay as it is in every release."""
    return f"{iri}~{_digest(key.labels.split(_SEVERAL))[:8]}"


class KeyTable:
    """Each reading of a source has a number, under which its records' keys are kept."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db
        self.contents: set[int] = set()
        """A digest of each record that this load has read, so that repeats can be counted."""

    def numbers(self) -> dict[tuple[str, str], int]:
        """By a source's graph and SHA-256."""
        return {(graph, sha): number for number, graph, sha in self.db.execute("SELECT * FROM keyed_sources")}

    def start(self, graph: str, sha: str) -> int:
        return self.db.execute("INSERT INTO keyed_sources VALUES (NULL, ?, ?)", (graph, sha)).lastrowid or 0

    def add(self, key: Key) -> None:
        self.db.execute("INSERT INTO record_keys VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", key)

    def keep_only(self, numbers: Collection[int]) -> None:
        gone = [number for (number,) in self.db.execute("SELECT number FROM keyed_sources") if number not in numbers]
        among(self.db, "DELETE FROM record_keys WHERE source AMONG", gone)
        among(self.db, "DELETE FROM keyed_sources WHERE number AMONG", gone)

    def holders(self, iri: str) -> list[Key]:
        return list(map(Key._make, self.db.execute("SELECT * FROM record_keys WHERE iri = ?", (iri,))))

    def like(self, key: Key) -> list[Key]:
        """Those that share an id or a key with it, the latest first."""
        query = """SELECT * FROM record_keys WHERE rowid IN (
            SELECT rowid FROM record_keys WHERE iri = ?1
            UNION ALL SELECT rowid FROM record_keys WHERE wanted = ?1 AND wanted != iri AND ?1 != ''
            UNION ALL SELECT rowid FROM record_keys WHERE system_key = ?2 AND system_key != ''
            UNION ALL SELECT rowid FROM record_keys WHERE oai_identifier = ?3 AND oai_identifier != '')
            ORDER BY rowid DESC"""
        return list(map(Key._make, self.db.execute(query, (key.wanted, key.system_key, key.oai_identifier))))

    @contextmanager
    def attempt(self) -> Iterator[None]:
        (last,) = self.db.execute("SELECT COALESCE(MAX(rowid), 0) FROM record_keys").fetchone()
        try:
            yield
        except Exception:
            self.db.execute("DELETE FROM record_keys WHERE rowid > ?", (last,))
            raise


class Reading(NamedTuple):
    """The source that is being read, among the others. Sources are given by their numbers in the table of keys."""

    source: int
    earlier: int | None
    """The same file as it was last read, which this reading replaces."""
    staying: Collection[int]
    """Those that the store goes on holding, and those that were read before this one."""
    is_update: bool


class Keeper:
    """Gives each record of one source its IRI, and notes its key."""

    def __init__(self, table: KeyTable, reading: Reading, ids: Ids, problems: Problems) -> None:
        self._table, self._reading, self._ids, self._problems = table, reading, ids, problems

    def attempt(self) -> AbstractContextManager[None]:
        return self._table.attempt()

    def _stays(self, key: Key) -> bool:
        return key.source == self._reading.source or key.source in self._reading.staying

    def is_taken(self, iri: str) -> bool:
        return any(map(self._stays, self._table.holders(iri)))

    def iri_of(self, record: Record, place: str) -> str | None:
        key = key_of(record, self._ids, self._reading.source)
        like = self._table.like(key)
        same = self._same(key, like)
        if len(same) > 1:
            listed = " or ".join(f"<{iri}>" for iri in sorted(same))
            advice = "Give each catalogue its own --base, or its records a 003"
            self._problems.skip("record that cannot be told from others", f"{place}: it may be {listed}. {advice}")
            return None
        iri = same[0] if same else self._new_iri(record, key, like, place)
        if not iri or (record.kind == "reference" and not same):
            return None
        if record.kind in ("document", "authority"):
            content = digest_number(repr((iri, record.facts, [first(m, "sq:name") for m in record.mentions])).encode())
            if content in self._table.contents:
                self._problems.leave_out("repeat of a record")
            self._table.contents.add(content)
        if same or record.kind != "deleted":
            self._table.add(_completed(key._replace(iri=iri), like))
        return iri

    def _same(self, key: Key, like: Sequence[Key]) -> list[str]:
        """The IRIs of the known records that this one is a copy of. There are several if it cannot be told."""
        if sure := [other for other in like if key.is_surely(other) and self._is_still_its(other, like)]:
            return [sure[0].iri]
        if is_known(key.wanted):  # Only a local id can be another catalogue's too.
            return [key.wanted] if like else []
        possible = [other for other in like if not key.is_not(other) and self._is_still_its(other, like)]
        by_system = [other for other in possible if key.system_key and other.system_key == key.system_key]
        by_id = [other for other in possible if key.wanted in (other.wanted, other.iri)]
        for others in (by_system, by_id):
            own = [other for other in others if other.source == self._reading.earlier and other.wanted == key.wanted]
            for among_these in (own, others):
                if agreeing := _iris(other for other in among_these if not key.reads_otherwise(other)):
                    return agreeing[:1] if among_these is own or not self._reading.is_update else agreeing
            if changed := _iris(other for other in others if self._may_overwrite(key, other, like)):
                return changed if self._reading.is_update else (_iris(own) or changed)[:1]
        return []

    def _may_overwrite(self, key: Key, other: Key, like: Sequence[Key]) -> bool:
        """Whether the record may take the place of one that has its id or key, but another title or name."""
        if self._reading.is_update:
            return True
        if other.source == self._reading.earlier:
            rivals = (one for one in like if one.iri == other.iri and one.source == key.source)
        else:
            rivals = (one for one in like if one.iri == other.iri and self._stays(one))
        # A system that has given its records new keys still has each under its old id.
        is_elsewhere = any(one.wanted == key.wanted != other.wanted and not key.reads_otherwise(one) for one in like)
        return not is_elsewhere and not any(rivals)

    def _is_still_its(self, other: Key, like: Sequence[Key]) -> bool:
        """False where a record of another key has taken its IRI since, as earlier releases allowed."""
        later = (one for one in like if one.iri == other.iri and one.source > other.source and self._stays(one))
        return not any(one.is_not(other) and not one.is_surely(other) for one in later)

    def _new_iri(self, record: Record, key: Key, like: Sequence[Key], place: str) -> str | None:
        if not key.wanted:
            if key.oai_identifier and record.kind == "deleted":
                self._problems.leave_out("OAI-PMH deletion of a record that was not loaded with its header")
            return None
        rivals = [other for other in like if other.iri == key.wanted and self._keeps_its_iri(other, key)]
        if not rivals:
            return key.wanted
        is_in_doubt = not all(map(key.is_not, rivals))
        if record.kind == "deleted":
            if is_in_doubt:
                fault = f"{place}: it deletes <{key.wanted}>, which has another title or name"
                self._problems.mend(fault, "That one is kept")
            return None
        iri = next((iri for iri in filter(is_valid, record.ids) if iri != key.wanted and self._is_free(iri, key)), None)
        fault = f"{place}: another record has the id <{key.wanted}>. {_ADVICE}"
        if record.kind == "document":
            iri = iri or next(iri for iri in _numbered_iris(key) if self._is_free(iri, key))
            if is_in_doubt:
                self._problems.mend(fault, f"This one is <{iri}>")
        elif record.kind == "authority" and iri:  # A field that gives the bare id will lead to the other one.
            self._problems.mend(fault, f"This one is <{iri}>")
        elif record.kind == "authority":
            self._problems.skip("record with another's id", fault)
        return iri

    def _is_free(self, iri: str, key: Key) -> bool:
        holders = [other for other in self._table.holders(iri) if self._keeps_its_iri(other, key)]
        return all(not key.is_not(other) and not key.reads_otherwise(other) for other in holders)

    def _keeps_its_iri(self, other: Key, key: Key) -> bool:
        """A record whose source is being replaced may yet be read again, and its reviews must not pass to another.

        So it gives up its IRI only to what reads the same, as when a library has changed its code or its system.
        """
        return self._stays(other) or (key.is_not(other) and key.reads_otherwise(other))


def _completed(key: Key, like: Sequence[Key]) -> Key:
    """A deletion may give less than the record did. It must not make the record's id anybody's."""
    known = next((other for other in like if other.iri == key.iri and not other.is_not(key)), key)
    return key._replace(
        wanted=key.wanted or known.wanted,
        origin=key.origin or known.origin,
        system_key=key.system_key or known.system_key,
        labels=key.labels or known.labels,
    )


def _iris(keys: Iterable[Key]) -> list[str]:
    return list(dict.fromkeys(key.iri for key in keys))


def _numbered_iris(key: Key) -> Iterator[str]:
    yield numbered(key.wanted, key)
    for number in count(2):
        yield f"{numbered(key.wanted, key)}-{number}"


class Finder:
    """Gives the records of a loaded source the IRIs that they got at its load. It changes nothing."""

    def __init__(self, table: KeyTable, source: int, ids: Ids) -> None:
        self._table, self._source, self._ids = table, source, ids

    def attempt(self) -> AbstractContextManager[None]:
        return nullcontext()

    def is_taken(self, iri: str) -> bool:
        return bool(self._table.holders(iri))

    def iri_of(self, record: Record, place: str) -> str | None:
        key = key_of(record, self._ids, self._source)
        like = [other for other in self._table.like(key) if other.source == self._source]
        like = like or [
            other for iri in record.ids for other in self._table.holders(iri) if other.source == self._source
        ]
        possible = [other for other in like if not key.is_not(other)]
        best = min(
            possible, key=lambda other: (other._replace(iri="") != key, key.reads_otherwise(other)), default=None
        )
        return best.iri if best else None
