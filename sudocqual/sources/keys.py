"""A record's identity: whether it is one that the store knows, and so which IRI it has.

Two records are one when their keys say so: an OAI-PMH identifier, a library system's own number, or an id with its
origin. Titles and names never make two records one. They only keep a record from being overwritten where the keys
leave it in doubt.
"""

import re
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
_UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$")
_GIVE_A_BASE = "If it is another catalogue's, give each its own --base"
_GIVE_UPDATE = "If it is an earlier copy, load this file with --update"


class Key(NamedTuple):
    """What the store keeps of each record that a source gives. A part that is not known is empty."""

    source: int
    iri: str
    wanted: str
    """The IRI that its id would give it, had no other record taken that."""
    origin: str
    system_key: str
    """The library system's own number for it, with the base of the catalogue's records before it."""
    oai_identifier: str
    labels: str
    """Its titles proper, or its surname and initial."""
    names: str
    """The surnames and initials in a document."""
    born: str

    def is_surely(self, other: "Key") -> bool:
        """Whether the keys prove that the two are copies of one record."""
        if self.oai_identifier and self.oai_identifier == other.oai_identifier:
            return True
        has_same_id = bool(self.origin) and (self.origin, self.wanted) == (other.origin, other.wanted)
        return has_same_id and not self.is_not(other)

    def is_not(self, other: "Key") -> bool:
        """Whether the keys prove that the two are different records."""
        if _differ(self.system_key, other.system_key):
            return True
        if _differ(self.origin, other.origin):
            return not self._is_overlay_of(other)
        has_same_origin = bool(self.origin) and self.origin == other.origin
        return _differ(self.oai_identifier, other.oai_identifier) and not has_same_origin

    def is_renumbering_of(self, other: "Key") -> bool:
        """Whether it has the other's system key, under another id."""
        return bool(self.system_key) and self.system_key == other.system_key and self.wanted != other.wanted

    def _is_overlay_of(self, other: "Key") -> bool:
        """A record that is overlaid from another catalogue keeps its system key, and takes that one's 001 and 003.

        Two libraries' systems give the same numbers too, so the key counts only if the title and the names agree.
        """
        if self.system_key == other.system_key and _UUID.search(self.system_key):
            return True
        return self.is_renumbering_of(other) and bool(self.labels and other.labels) and not self.reads_otherwise(other)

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
    """The key of a record that has just been read, and has no IRI yet."""
    is_document = record.kind == "document" or (record.kind == "deleted" and not record.is_authority_record)
    labels = {parse_title(text).proper if is_document else parse_name(text).family for text in record.labels}
    names = {parse_name(first(facts, "sq:name")).family for facts in record.mentions if record.is_whole}
    origin = record.origin
    if not origin and not record.is_whole:  # A table's row has no 003, but an id such as (LibA)7 says as much.
        coded_id = next((iri for iri in record.ids if iri.startswith(ORGANISATION)), "")
        origin = coded_id.rpartition(":")[0]
    return Key(
        source=source,
        iri="",
        wanted=next(filter(is_valid, record.ids), "") or _from_content(record),
        origin=origin,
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
        self._origins: dict[int, set[str]] = {}

    def numbers(self) -> dict[tuple[str, str], int]:
        """The number of each source, by its graph and SHA-256."""
        return {(graph, sha): number for number, graph, sha in self.db.execute("SELECT * FROM keyed_sources")}

    def start(self, graph: str, sha: str) -> int:
        """Gives a new reading of a source its number."""
        return self.db.execute("INSERT INTO keyed_sources VALUES (NULL, ?, ?)", (graph, sha)).lastrowid or 0

    def add(self, key: Key) -> None:
        self.db.execute("INSERT INTO record_keys VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", key)

    def keep_only(self, numbers: Collection[int]) -> None:
        gone = [number for (number,) in self.db.execute("SELECT number FROM keyed_sources") if number not in numbers]
        among(self.db, "DELETE FROM record_keys WHERE source AMONG", gone)
        among(self.db, "DELETE FROM keyed_sources WHERE number AMONG", gone)

    def holders(self, iri: str) -> list[Key]:
        return list(map(Key._make, self.db.execute("SELECT * FROM record_keys WHERE iri = ?", (iri,))))

    def origins_in(self, source: int) -> set[str]:
        """The origins of a source's documents, with the empty one if some have none. It must have been read whole."""
        if source not in self._origins:
            query = "SELECT DISTINCT origin FROM record_keys WHERE source = ? AND names != ''"
            self._origins[source] = {origin for (origin,) in self.db.execute(query, (source,))}
        return self._origins[source]

    def like(self, key: Key) -> list[Key]:
        """The keys that share an id, a system key or an OAI-PMH identifier with this one, the latest first."""
        query = """SELECT * FROM record_keys WHERE rowid IN (
            SELECT rowid FROM record_keys WHERE iri = ?1
            UNION ALL SELECT rowid FROM record_keys WHERE wanted = ?1 AND wanted != iri AND ?1 != ''
            UNION ALL SELECT rowid FROM record_keys WHERE system_key = ?2 AND system_key != ''
            UNION ALL SELECT rowid FROM record_keys WHERE oai_identifier = ?3 AND oai_identifier != '')
            ORDER BY rowid DESC"""
        return list(map(Key._make, self.db.execute(query, (key.wanted, key.system_key, key.oai_identifier))))

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """An exception takes back the keys that were added meanwhile."""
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
    """The sources that the store goes on holding, and those that this load has read before this one."""
    dumps: Collection[int]
    """Of the sources that stay, those that are not updates."""
    is_update: bool


class Keeper:
    """Gives each record of one source its IRI, and notes its key.

    Throughout, `key` is that of the record in hand, and `like` holds the known keys that have a part in common with it.
    """

    def __init__(self, table: KeyTable, reading: Reading, ids: Ids, problems: Problems) -> None:
        self._table, self._reading, self._ids, self._problems = table, reading, ids, problems

    def attempt(self) -> AbstractContextManager[None]:
        return self._table.attempt()

    def _stays(self, key: Key) -> bool:
        return key.source == self._reading.source or key.source in self._reading.staying

    def is_taken(self, iri: str) -> bool:
        return any(map(self._stays, self._table.holders(iri)))

    def iri_of(self, record: Record, place: str) -> str | None:
        """The record's IRI, or None if the record must be left out."""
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
            self._count_if_repeated(record, iri)
        if same or record.kind != "deleted":
            self._table.add(_completed(key._replace(iri=iri), like))
        return iri

    def _count_if_repeated(self, record: Record, iri: str) -> None:
        names = [first(mention, "sq:name") for mention in record.mentions]
        content = digest_number(repr((iri, record.facts, names)).encode())
        if content in self._table.contents:
            self._problems.leave_out("repeat of a record")
        self._table.contents.add(content)

    def _same(self, key: Key, like: Sequence[Key]) -> list[str]:
        """The IRIs of the known records that this one is a copy of. There are several if it cannot be told."""
        for other in like:
            if key.is_surely(other) and self._still_has_its_iri(other, like):
                return [other.iri]
        if is_known(key.wanted):  # Only a local id can be another catalogue's too.
            return [key.wanted] if like else []
        possible = [other for other in like if not key.is_not(other) and self._still_has_its_iri(other, like)]
        by_system_key = [other for other in possible if key.system_key and other.system_key == key.system_key]
        by_id = [other for other in possible if key.wanted in (other.wanted, other.iri)]
        return self._chosen(key, by_system_key, like) or self._chosen(key, by_id, like)

    def _chosen(self, key: Key, candidates: Sequence[Key], like: Sequence[Key]) -> list[str]:
        """The IRIs of the candidates that the record may replace: those that read the same, or else the others.

        A dump takes one, by preference its own from the last time that it was read. An update must not guess.
        """
        if not candidates:
            return []
        is_update, earlier = self._reading.is_update, self._reading.earlier
        from_same_file = [other for other in candidates if other.source == earlier and other.wanted == key.wanted]
        if agreeing := _iris(other for other in from_same_file if not key.reads_otherwise(other)):
            return agreeing[:1]
        if agreeing := _iris(other for other in candidates if not key.reads_otherwise(other)):
            return agreeing if is_update else agreeing[:1]
        changed = _iris(other for other in candidates if self._may_overwrite(key, other, like))
        if is_update or not changed:
            return changed
        return (_iris(from_same_file) or changed)[:1]

    def _may_overwrite(self, key: Key, other: Key, like: Sequence[Key]) -> bool:
        """Whether the record may take the place of one that has its id or key, but another title or name."""
        if self._reading.is_update:
            return not self._is_of_another_dump(key, other)
        holders = [known for known in like if known.iri == other.iri]
        if other.source == self._reading.earlier:
            is_taken = any(holder.source == key.source for holder in holders)
        else:
            is_taken = any(map(self._stays, holders))
        # A system that has given its records new keys still has each under its old id.
        is_known_by_its_id = key.wanted != other.wanted and any(
            known.wanted == key.wanted and not key.reads_otherwise(known) for known in like
        )
        return not is_taken and not is_known_by_its_id

    def _is_of_another_dump(self, key: Key, other: Key) -> bool:
        """Whether a night's record is another library's than a known document, though only one of them has a 003.

        It is when that document's dump has no record of its origin, and another dump has.
        """
        if key.origin == other.origin or not other.names or key.is_renumbering_of(other):
            return False
        dumps = self._reading.dumps
        dumps_of_its_origin = {dump for dump in dumps if key.origin in self._table.origins_in(dump)}
        if not dumps_of_its_origin:
            return False
        dumps_of_other_origin = {dump for dump in dumps if other.origin in self._table.origins_in(dump)}
        return bool(dumps_of_other_origin) and dumps_of_other_origin.isdisjoint(dumps_of_its_origin)

    def _still_has_its_iri(self, known: Key, like: Sequence[Key]) -> bool:
        """False where a record of another key has taken its IRI since, as earlier releases allowed."""
        successors = (later for later in like if later.iri == known.iri and later.source > known.source)
        for later in filter(self._stays, successors):
            if later.is_not(known) and not later.is_surely(known) and not later.is_renumbering_of(known):
                return False
        return True

    def _new_iri(self, record: Record, key: Key, like: Sequence[Key], place: str) -> str | None:
        """The IRI for a record that is no copy of a known one. None if it can have none, or deletes nothing."""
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
        other_ids = (iri for iri in record.ids if iri != key.wanted and is_valid(iri))
        iri = next((iri for iri in other_ids if self._is_free(iri, key)), None)
        advice = _GIVE_A_BASE if self._reading.is_update else f"{_GIVE_A_BASE}. {_GIVE_UPDATE}"
        fault = f"{place}: another record has the id <{key.wanted}>. {advice}"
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
        """Whether the record can take this IRI without overwriting another."""
        holders = [other for other in self._table.holders(iri) if self._keeps_its_iri(other, key)]
        return not any(key.is_not(other) or key.reads_otherwise(other) for other in holders)

    def _keeps_its_iri(self, other: Key, key: Key) -> bool:
        """A record whose source is being replaced may yet be read again, and its reviews must not pass to another.

        So it gives up its IRI only to what reads the same, as when a library has changed its code or its system.
        """
        return self._stays(other) or (key.is_not(other) and key.reads_otherwise(other))


def _completed(key: Key, like: Sequence[Key]) -> Key:
    """The key, with the parts that it lacks taken from an earlier copy.

    A deletion often gives less than its record did. Left so, it would match any record with that id.
    """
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
        like = self._in_this_source(self._table.like(key))
        if not like:
            like = self._in_this_source(holder for iri in record.ids for holder in self._table.holders(iri))
        possible = [other for other in like if not key.is_not(other)]
        identical = [other for other in possible if other._replace(iri="") == key]
        agreeing = identical or [other for other in possible if not key.reads_otherwise(other)]
        best = agreeing or possible
        return best[0].iri if best else None

    def _in_this_source(self, keys: Iterable[Key]) -> list[Key]:
        return [key for key in keys if key.source == self._source]
