"""What the sources state in the model's terms, before ids are resolved and before headings lend each other anything.

A change to it makes some persons and some documents due: they must be made again.
"""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from sudocqual.authorities.resolver import keys_of
from sudocqual.namespaces import term
from sudocqual.records.resources import Resource, abbreviated, expanded
from sudocqual.store.database import among, column, run_script

TABLES = ("stated", "citations")
_SCHEMA = """
CREATE TABLE IF NOT EXISTS stated (id INTEGER PRIMARY KEY, iri TEXT UNIQUE, document TEXT, text TEXT, links TEXT);
CREATE INDEX IF NOT EXISTS stated_document ON stated (document) WHERE document != iri;
CREATE TABLE IF NOT EXISTS citations (key TEXT, by_mention INTEGER, stated INTEGER,
    PRIMARY KEY (key, by_mention, stated)) WITHOUT ROWID;
DROP TABLE IF EXISTS temp.due_documents;
CREATE TEMP TABLE due_documents (iri TEXT UNIQUE)
"""
_WRITTEN_AS = abbreviated(term("sq:writtenAs"))


class Entry(NamedTuple):
    iri: str
    document: str | None
    text: str
    keys: set[str]
    """The keys of the authorities that it is, or links to."""
    may_have_mentions: bool


def entry_of(iri: str, lines: Iterable[str]) -> Entry:
    (resource := Resource(iri)).add_lines(lines)
    document = resource.document
    only_a_person = resource.is_a("sq:Authority") and not resource.is_a("sq:Document")
    return Entry(iri, document, abbreviated(resource.text), keys_of(resource), bool(document) or not only_a_person)


def _links(entry: Entry) -> str:
    return " ".join(sorted(entry.keys)) if entry.document else ""


def _lines(text: str) -> set[str]:
    return set(expanded(text).split("\n"))


class Statements:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db
        run_script(db, _SCHEMA)
        self._last: int = db.execute("SELECT COALESCE(MAX(id), 0) FROM stated").fetchone()[0]
        self._had_some = bool(self._last)
        self.due_persons: set[str] = set()
        """The keys of the persons' records that have changed."""
        self.due_links: set[str] = set()
        """The keys that the mentions which have changed link to, or linked to."""

    def add(self, entries: Collection[Entry]) -> None:
        """Each adds to what is stated of its subject already."""
        old, changed = self._rows(entry.iri for entry in entries), []
        for entry in entries:
            if entry.iri not in old:
                changed.append(entry)
            elif entry.text != (text := old[entry.iri][1]) and not _lines(entry.text) <= _lines(text):
                self._delete(entry.iri, *old[entry.iri])
                changed.append(entry_of(entry.iri, _lines(entry.text) | _lines(text)))
        self._insert(changed)

    def remove(self, lines: Mapping[str, set[str]]) -> None:
        """Takes these lines, which are by subject, away from what is stated."""
        changed = []
        for iri, (id, text) in self._rows(iri for iri in lines if lines[iri]).items():
            self._delete(iri, id, text)
            if left := _lines(text) - lines[iri]:
                changed.append(entry_of(iri, left))
        self._insert(changed)

    def _rows(self, iris: Iterable[str]) -> dict[str, tuple[int, str]]:
        rows = among(self.db, "SELECT iri, id, text FROM stated WHERE iri AMONG", iris)
        return {iri: (id, text) for iri, id, text in rows}

    def _insert(self, entries: Collection[Entry]) -> None:
        numbered = list(enumerate(entries, self._last + 1))
        self._last += len(numbered)
        rows = ((id, entry.iri, entry.document, entry.text, _links(entry)) for id, entry in numbered)
        self.db.executemany("INSERT INTO stated VALUES (?, ?, ?, ?, ?)", rows)
        citations = sorted((key, bool(entry.document), id) for id, entry in numbered for key in entry.keys)
        self.db.executemany("INSERT INTO citations VALUES (?, ?, ?)", citations)
        self._make_due(entries)

    def _delete(self, iri: str, id: int, text: str) -> None:
        entry = entry_of(iri, _lines(text))
        self.db.execute("DELETE FROM stated WHERE id = ?", (id,))
        citations = ((key, bool(entry.document), id) for key in entry.keys)
        self.db.executemany("DELETE FROM citations WHERE key = ? AND by_mention = ? AND stated = ?", citations)
        self._make_due([entry])

    def _make_due(self, entries: Collection[Entry]) -> None:
        for entry in entries:
            (self.due_links if entry.document else self.due_persons).update(entry.keys)
        if self._had_some:  # An authority that is made from headings names their documents as they are written.
            respelt = [entry.iri for entry in entries if entry.document and _WRITTEN_AS in entry.text]
            self.due_links |= self.of_documents(respelt)[1] if respelt else set()
        self.make_documents_due(entry.document or entry.iri for entry in entries if entry.may_have_mentions)

    def make_documents_due(self, iris: Iterable[str]) -> None:
        self.db.executemany("INSERT OR IGNORE INTO due_documents VALUES (?)", ((iri,) for iri in dict.fromkeys(iris)))

    def make_citing_documents_due(self, keys: Iterable[str]) -> None:
        query = """INSERT OR IGNORE INTO due_documents
            SELECT document FROM citations JOIN stated ON id = stated WHERE key AMONG AND by_mention = 1"""
        among(self.db, query, keys)

    def due_documents(self, size: int) -> Iterator[list[str]]:
        """Gives the documents that are due, in batches. They are then no longer due."""
        (last,) = self.db.execute("SELECT COALESCE(MAX(rowid), 0) FROM due_documents").fetchone()
        for start in range(0, last, size):
            query = "SELECT iri FROM due_documents WHERE rowid > ?1 AND rowid <= ?1 + ?2"
            yield column(self.db.execute(query, (start, size)))
        self.db.execute("DELETE FROM due_documents")

    def citing(self, keys: Iterable[str], mentions: bool) -> list[Resource]:
        """The mentions that link to these keys, or else the persons' records that have them."""
        query = f"""SELECT iri, text FROM stated
            WHERE id IN (SELECT stated FROM citations WHERE key AMONG AND by_mention = {int(mentions)})"""
        return [Resource(iri, expanded(text)) for iri, text in among(self.db, query, keys)]

    def of_documents(self, iris: Collection[str]) -> tuple[list[tuple[str, str]], set[str]]:
        """The IRIs and abbreviated texts of these documents and of their mentions; and the keys that they link to."""
        columns = "SELECT iri, text, links FROM stated"
        rows = [
            *among(self.db, f"{columns} WHERE iri AMONG AND COALESCE(document, iri) = iri", iris),
            *among(self.db, f"{columns} WHERE document AMONG AND document != iri", iris),
        ]
        return [row[:2] for row in rows], {key for row in rows for key in row[2].split()}

    def resources(self, iris: Iterable[str]) -> list[Resource]:
        return [Resource(iri, expanded(text)) for iri, (_, text) in self._rows(iris).items()]
