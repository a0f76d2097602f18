"""The last alignment, as a store keeps it: what the rules found, and what stands after the reviewers' decisions."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sudocqual.decisions.alignments import Alignment, IdConflict, StatedLink
from sudocqual.decisions.links import Status
from sudocqual.records.seen import Seen
from sudocqual.store.database import among, column, drop_tables, has_table, note, run_script, set_notes
from sudocqual.text.messages import packed, unpacked
from sudocqual.text.words import folded

_TABLES = ("alignments", "aligned_pairs", "aligned_records")
_SCHEMA = """
CREATE TABLE alignments (authority TEXT PRIMARY KEY, name TEXT, seen TEXT, by_rules TEXT, standing TEXT, kind TEXT);
CREATE INDEX alignment_kind ON alignments (kind, name);
CREATE TABLE aligned_pairs (other TEXT, authority TEXT, PRIMARY KEY (other, authority)) WITHOUT ROWID;
CREATE TABLE aligned_records (iri TEXT PRIMARY KEY, file TEXT, ids TEXT, facts TEXT) WITHOUT ROWID
"""
KINDS = ("erroneous", "suspect", "conflict", "suggested", "unverified", "reviewed", "matched", "unmatched")
"""What an alignment asks of a reviewer, the most urgent first."""

Facts = Mapping[str, list[str]]
"""A record as a reviewer is shown it."""


@dataclass(frozen=True)
class OtherRecord:
    """A record of another file. The store keeps this much of it, so that it can be reviewed without that file."""

    iri: str
    file: str
    ids: tuple[str, ...]
    """The keys of the ids that stand for it: its own, and those that it has replaced."""
    facts: Facts

    @property
    def name(self) -> str:
        return self.facts["name"][0]


def kind_of(alignment: Alignment) -> str:
    statuses = {link.status for link in alignment.stated if link.target not in alignment.reviews}
    conflicting = {conflict.other for conflict in alignment.id_conflicts}
    holds = {
        "erroneous": Status.ERRONEOUS in statuses,
        "suspect": Status.SUSPECT in statuses,
        "conflict": bool(conflicting - alignment.reviews.keys()),
        "suggested": bool(set(alignment.suggested) - alignment.reviews.keys()),
        "unverified": Status.UNVERIFIED in statuses,
        "reviewed": bool(alignment.reviews),
        "matched": bool(alignment.same_as),
        "unmatched": True,
    }
    return next(kind for kind in KINDS if holds[kind])


class StoredAlignments:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db

    @classmethod
    def of(cls, db: sqlite3.Connection) -> "StoredAlignments | None":
        return cls(db) if has_table(db, "alignments") else None

    @classmethod
    def anew(cls, db: sqlite3.Connection, run: Mapping[str, Any]) -> "StoredAlignments":
        drop_tables(db, *_TABLES)
        run_script(db, _SCHEMA)
        set_notes(db, alignment_run=run)
        return cls(db)

    @property
    def run(self) -> dict[str, Any]:
        """Its IRI, time, rules and files."""
        return dict(note(self.db, "alignment_run"))

    def add(self, alignment: Alignment, seen: Seen) -> None:
        """`seen` is what tells whether the authority is still the one that was aligned."""
        text = _as_text(alignment)
        row = (alignment.authority, folded(alignment.name), json.dumps(seen), text, None, kind_of(alignment))
        self.db.execute("INSERT INTO alignments VALUES (?, ?, ?, ?, ?, ?)", row)
        pairs = ((other, alignment.authority) for other in alignment.others)
        self.db.executemany("INSERT INTO aligned_pairs VALUES (?, ?)", pairs)

    def add_record(self, record: OtherRecord) -> None:
        row = (record.iri, record.file, json.dumps(record.ids), json.dumps(record.facts))
        self.db.execute("INSERT OR REPLACE INTO aligned_records VALUES (?, ?, ?, ?)", row)

    def set_standing(self, alignment: Alignment) -> None:
        query = "UPDATE alignments SET standing = NULLIF(?, by_rules), kind = ? WHERE authority = ?"
        self.db.execute(query, (_as_text(alignment), kind_of(alignment), alignment.authority))

    def by_rules(self, authorities: Iterable[str]) -> list[Alignment]:
        rows = among(self.db, "SELECT by_rules FROM alignments WHERE authority AMONG ORDER BY authority", authorities)
        return [_from_text(text) for text in column(rows)]

    def standing(self, authorities: Iterable[str] | None = None) -> Iterator[Alignment]:
        query = "SELECT COALESCE(standing, by_rules) FROM alignments {} ORDER BY authority"
        if authorities is None:
            rows = self.db.execute(query.format(""))
        else:
            rows = among(self.db, query.format("WHERE authority AMONG"), authorities)
        return (_from_text(text) for (text,) in rows)

    def changed_by_reviews(self) -> list[str]:
        return column(self.db.execute("SELECT authority FROM alignments WHERE standing IS NOT NULL"))

    def with_wrong_links(self) -> Iterator[Alignment]:
        query = "SELECT authority FROM alignments WHERE kind = 'erroneous' OR standing IS NOT NULL"
        return self.standing(column(self.db.execute(query)))

    def seen(self, authority: str) -> dict[str, str]:
        (text,) = self.db.execute("SELECT seen FROM alignments WHERE authority = ?", (authority,)).fetchone()
        return dict(json.loads(text))

    def naming(self, others: Iterable[str]) -> list[str]:
        """The authorities whose findings name one of these records."""
        return column(among(self.db, "SELECT DISTINCT authority FROM aligned_pairs WHERE other AMONG", others))

    def records(self, iris: Iterable[str]) -> dict[str, OtherRecord]:
        rows = among(self.db, "SELECT * FROM aligned_records WHERE iri AMONG", iris)
        return {
            iri: OtherRecord(iri, file, tuple(json.loads(ids)), json.loads(facts)) for iri, file, ids, facts in rows
        }

    def sizes(self, name: str = "") -> dict[str, int]:
        """How many there are of each kind, among the authorities whose heading holds `name`."""
        query = "SELECT kind, COUNT(*) FROM alignments WHERE instr(name, ?) GROUP BY kind"
        return dict.fromkeys(KINDS, 0) | dict(self.db.execute(query, (folded(name),)))

    def page(self, kind: str, name: str, start: int, size: int) -> list[Alignment]:
        query = """SELECT COALESCE(standing, by_rules) FROM alignments WHERE kind = ? AND instr(name, ?)
            ORDER BY name, authority LIMIT ? OFFSET ?"""
        return [_from_text(text) for (text,) in self.db.execute(query, (kind, folded(name), size, start))]


def _as_text(alignment: Alignment) -> str:
    """Each reason keeps its template, so that it can be given in another language."""
    fields = dict(vars(alignment))
    fields["reasons"] = {other: [reason, packed(reason)] for other, reason in alignment.reasons.items()}
    fields["stated"] = [[link.target, link.status, link.reason, packed(link.reason)] for link in alignment.stated]
    fields["id_conflicts"] = [
        [conflict.other, conflict.ids, conflict.reason, packed(conflict.reason)] for conflict in alignment.id_conflicts
    ]
    return json.dumps(fields, ensure_ascii=False, sort_keys=True)


def _from_text(text: str) -> Alignment:
    fields = json.loads(text)
    fields |= {name: tuple(fields[name]) for name in ("same_as", "suggested", "different_from")}
    fields["reasons"] = {other: unpacked(*reason) for other, reason in fields["reasons"].items()}
    fields["stated"] = tuple(
        StatedLink(target, Status(status), unpacked(*reason)) for target, status, *reason in fields["stated"]
    )
    fields["id_conflicts"] = tuple(
        IdConflict(other, tuple(ids), unpacked(*reason)) for other, ids, *reason in fields["id_conflicts"]
    )
    return Alignment(**fields)
