"""The model's records, each as a row of text. The model graph and the index of names both follow what changes here."""

import re
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import pyoxigraph as ox

from sudocqual.digests import digest_number
from sudocqual.namespaces import MODEL, term
from sudocqual.processes import in_batches
from sudocqual.records.resources import Resource, abbreviated, as_triples, expanded, from_stored
from sudocqual.store.bulk_writer import BulkWriter
from sudocqual.store.database import among, column, drop_tables, note, run_script, set_notes
from sudocqual.store.transactions import Transaction
from sudocqual.text.identifiers import canonical

_COLUMNS = (
    "kind TEXT, document TEXT, linked_to TEXT, heading INTEGER, digest INTEGER, text TEXT, usual TEXT, naming TEXT"
)
_SCHEMA = f"""
CREATE TABLE IF NOT EXISTS records (iri TEXT UNIQUE, {_COLUMNS});
CREATE INDEX IF NOT EXISTS record_document ON records (document) WHERE kind = 'mention';
CREATE INDEX IF NOT EXISTS record_link ON records (linked_to) WHERE linked_to IS NOT NULL;
CREATE INDEX IF NOT EXISTS record_heading ON records (heading) WHERE heading IS NOT NULL;
CREATE INDEX IF NOT EXISTS record_usual ON records (usual) WHERE usual IS NOT NULL;
DROP TABLE IF EXISTS temp.touched;
CREATE TEMP TABLE touched (iri TEXT UNIQUE, {_COLUMNS})
"""
_TALLIED = {
    **{kind: f"{term('rdf:type')} {term(f'sq:{kind}')}" for kind in ("Document", "Mention", "Authority")},
    **{name: f"{term(f'sq:{name}')} " for name in ("linkedTo", "staleLink", "agentType", "possibleId", "nameless")},
    "unreadDate": f"{term('sq:unreadDate')} ",
}
_ROLE = re.compile(rf"\n({term('sq:role')} [^\n]*)")


class Row(NamedTuple):
    iri: str
    kind: str | None
    """mention, authority or document."""
    document: str | None
    """A mention's document, or a document's own IRI."""
    linked_to: str | None
    heading: int | None
    """For a mention, a digest of its names and its link: all that its block depends on."""
    digest: int
    text: str
    """The record's text, abbreviated."""
    usual: str | None
    """The usual form of its IRI, if the source writes another."""
    naming: str | None
    """The kind of name that a mention or an authority has."""


def row_of(resource: Resource) -> Row:
    text, link, heading = resource.text, None, None
    kind = next((kind.lower() for kind in ("Mention", "Authority", "Document") if resource.is_a(f"sq:{kind}")), None)
    naming = resource.agent_type.naming.id if kind in ("mention", "authority") else None
    if kind == "mention":
        link = next(iter(resource.iris("sq:linkedTo")), None)
        heading = digest_number(repr((resource.names(), resource.names("sq:variantName"), link, naming)).encode())
    digest = digest_number(f"{resource.iri} {text}".encode(), size=7)
    usual = next(iter(resource.iris("sq:usualIri")), None)
    return Row(resource.iri, kind, resource.document, link, heading, digest, abbreviated(text), usual, naming)


class Records:
    """Changes the model's records. The table `touched` keeps each one that is changed, as it was at first."""

    def __init__(self, transaction: Transaction, anew: bool = False) -> None:
        self.transaction, self.db = transaction, transaction.own_database()
        if anew:
            drop_tables(self.db, "records")
            set_notes(self.db, tally={})
        run_script(self.db, _SCHEMA)
        self.had_some = bool(self.db.execute("SELECT 1 FROM records LIMIT 1").fetchone())

    def _touch(self, iris: Iterable[str]) -> None:
        query = """INSERT OR IGNORE INTO touched
            SELECT ?1, kind, document, linked_to, heading, digest, text, usual, naming
            FROM (SELECT 1) LEFT JOIN records ON iri = ?1"""
        if not self.had_some:
            query = "INSERT OR IGNORE INTO touched (iri) VALUES (?)"
        self.db.executemany(query, ((iri,) for iri in iris))

    def put(self, rows: Collection[Row]) -> None:
        self._touch(row.iri for row in rows)
        self.db.executemany("INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)

    def remove(self, iris: Collection[str]) -> None:
        self._touch(iris)
        among(self.db, "DELETE FROM records WHERE iri AMONG", iris)

    def replace_documents(self, documents: Collection[str], rows: Collection[Row]) -> None:
        """Replaces all that these documents gave with `rows`. No row takes the place of an authority's record."""
        respelt = among(self.db, "SELECT iri FROM records WHERE usual AMONG AND document = iri", documents)
        documents = [*documents, *column(respelt)]
        document_of = dict(among(self.db, "SELECT iri, document FROM records WHERE iri AMONG", documents))
        mentions = among(self.db, "SELECT iri FROM records WHERE document AMONG AND kind = 'mention'", documents)
        old = {*column(mentions), *(iri for iri, document in document_of.items() if document == iri)}
        self.remove(old - {row.iri for row in rows})
        self.put([row for row in rows if document_of.get(row.iri, row.iri) is not None])

    def resource(self, iri: str) -> Resource:
        """A record of the model. It is empty if the model lacks it."""
        return stored_resource(self.db, iri)

    def keep(self, resource: Resource) -> None:
        if resource.said:
            self.put([row_of(resource)])
        else:
            self.remove([resource.iri])

    def linking_to(self, authority: str) -> list[str]:
        return sorted(column(self.db.execute("SELECT iri FROM records WHERE linked_to = ?", (authority,))))

    def _changes(self) -> Iterator[list[tuple[str, str, str]]]:
        """In batches, each record's IRI with its text before and after. Those that end as they began are let go."""
        same = "digest IS (SELECT digest FROM records WHERE records.iri = touched.iri)"
        self.db.execute(f"DELETE FROM touched WHERE {same}")
        query = "SELECT iri, touched.text, records.text FROM touched LEFT JOIN records USING (iri)"
        for rows in in_batches(self.db.execute(query), 5_000):
            yield [(iri, expanded(old or ""), expanded(new or "")) for iri, old, new in rows]

    def publish(self, writer: BulkWriter | None) -> None:
        """Brings the tally up to date and, with `writer`, the model graph."""
        tally = Counter[str](note(self.db, "tally") or {})
        for batch in self._changes():
            tally.subtract(_tally([old for _, old, _ in batch]))
            tally.update(_tally([new for _, _, new in batch]))
            if writer:
                self._write_graph(batch, writer)
        set_notes(self.db, tally=+tally)

    def _write_graph(self, batch: Iterable[tuple[str, str, str]], writer: BulkWriter) -> None:
        removed, added = [], []
        for iri, old, new in batch:
            lines = new.split("\n") if new else []
            if old:
                old_lines = set(old.split("\n"))
                removed.append(as_triples(iri, old_lines.difference(lines)))
                lines = [line for line in lines if line not in old_lines]
            added.append(as_triples(iri, lines))
        triples = ox.parse("".join(removed), ox.RdfFormat.N_TRIPLES, lenient=True)
        self.transaction.change(ox.Quad(t.subject, t.predicate, t.object, MODEL) for t in triples)
        for labelled in (False, True):
            if text := "".join([part for part in added if ("_:" in part) == labelled]):
                writer.add(MODEL.value, text, keep_labels=labelled)


def _tally(texts: Collection[str]) -> Counter[str]:
    joined = "\n" + "\n".join(texts)
    tally = Counter({name: joined.count(f"\n{line}") for name, line in _TALLIED.items()})
    tally["madeFrom"] = sum(f"{term('sq:madeFrom')} <" in text for text in texts)
    tally.update(_ROLE.findall(joined))
    return tally


def stored_resource(db: sqlite3.Connection, iri: str) -> Resource:
    row = db.execute("SELECT text FROM records WHERE iri = ?", (iri,)).fetchone()
    return Resource(iri, expanded(row[0]) if row else "")


def stored_resources(db: sqlite3.Connection, iris: Iterable[str]) -> dict[str, Resource]:
    """A record that the model lacks is left out."""
    rows = among(db, "SELECT iri, text FROM records WHERE iri AMONG", iris)
    return {iri: from_stored(iri, text) for iri, text in rows}


def mentions_in(db: sqlite3.Connection, documents: Iterable[str]) -> list[Resource]:
    rows = among(db, "SELECT iri, text FROM records WHERE document AMONG AND kind = 'mention'", documents)
    return [from_stored(iri, text) for iri, text in rows]


def mentions_with_headings(db: sqlite3.Connection, headings: Iterable[int]) -> list[Resource]:
    return [from_stored(*row) for row in among(db, "SELECT iri, text FROM records WHERE heading AMONG", headings)]


def authorities_from_headings(db: sqlite3.Connection) -> set[str]:
    query = "SELECT iri FROM records WHERE kind = 'authority' AND instr(text, ?)"
    return set(column(db.execute(query, (abbreviated(term("sq:madeFrom")),))))


def mentions_between(db: sqlite3.Connection, first: str, end: str) -> list[Resource]:
    """The mentions whose IRI sorts from `first` up to `end`, in that order."""
    query = "SELECT iri, text FROM records WHERE iri >= ? AND iri < ? AND kind = 'mention' ORDER BY iri"
    return [from_stored(iri, text) for iri, text in db.execute(query, (first, end))]


def changed_authorities(db: sqlite3.Connection, naming: str) -> tuple[list[Resource], list[Resource]]:
    """The authorities that this transaction has touched: as they were, and as they are."""
    before = "SELECT iri, text FROM touched WHERE kind = 'authority' AND naming = ?"
    after = """SELECT iri, records.text FROM touched CROSS JOIN records USING (iri)
        WHERE records.kind = 'authority' AND records.naming = ?"""
    old, new = ([from_stored(*row) for row in db.execute(query, (naming,))] for query in (before, after))
    return old, new


def as_turtle(db: sqlite3.Connection, documents: Collection[str], others: Iterable[str], naming: str) -> str:
    """These documents, with their mentions of this naming, and these other records."""
    mentions = f"SELECT iri, text FROM records WHERE document AMONG AND kind = 'mention' AND naming = '{naming}'"
    rows = [
        *among(db, "SELECT iri, text FROM records WHERE iri AMONG AND kind IS NOT 'mention'", {*documents, *others}),
        *among(db, mentions, documents),
    ]
    text = expanded("".join([f"<{iri}> {text} .\0" for iri, text in rows]))
    return text.replace("\n", " ;\n").replace("\0", "\n")


def links_to_no_authority(db: sqlite3.Connection) -> tuple[int, int]:
    """How many links lead to no record at all, and how many to a record of something else, such as a place."""
    query = """SELECT COALESCE(instr(text, ?), 0) > 0, SUM(links)
        FROM (SELECT linked_to AS iri, COUNT(*) AS links FROM records WHERE linked_to IS NOT NULL GROUP BY linked_to)
        LEFT JOIN records USING (iri) WHERE kind IS NOT 'authority' GROUP BY 1"""
    by_described = dict(db.execute(query, (abbreviated(term("sq:describes")),)))
    return by_described.get(False, 0), by_described.get(True, 0)


def present_iri(db: sqlite3.Connection, iri: str) -> str:
    """The IRI that the model has for this record, whichever form of it is given. An unknown one is given back."""
    query = "SELECT iri FROM records WHERE iri IN (?1, ?2) AND kind IS NOT NULL OR usual = ?2 ORDER BY iri != ?1"
    return str((db.execute(query, (iri, canonical(iri))).fetchone() or (iri,))[0])


def roles_in(db: sqlite3.Connection) -> list[str]:
    """Every role that some mention has."""
    lines = (name for name in note(db, "tally") if name.startswith(term("sq:role")))
    return Resource("", "\n".join(lines)).values("sq:role")
