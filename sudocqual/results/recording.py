"""Writing one run into the ledger, and the same changes into the store's graphs."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import IO, Any

import pyoxigraph as ox

from sudocqual.results import headlines
from sudocqual.results.ledger import KEYS, SCHEMA, Ledger, Table
from sudocqual.results.rows import Decided
from sudocqual.results.statements import PROLOGUE, authority_decision, direct, link_decision, standing
from sudocqual.store.database import AMONG, among, drop_tables, run_script, set_notes
from sudocqual.store.transactions import Transaction

_TABLES: tuple[Table, ...] = ("links", "authorities")


class Recording:
    """Writes one run. `trig` is a scratch file for its quads, and `method` a digest of its rules and shapes."""

    def __init__(
        self, transaction: Transaction, trig: IO[bytes], iri: str, method: str, rules: str, shapes: Sequence[str]
    ) -> None:
        self.transaction, self.trig, self.iri = transaction, trig, iri
        self.db = transaction.own_database()
        run_script(self.db, SCHEMA)
        headlines.keep_earlier(self.db)
        self._first = not self.db.execute("SELECT 1 FROM runs").fetchone()
        self._alike = {number for (number,) in self.db.execute("SELECT number FROM runs WHERE method = ?", (method,))}
        query = "INSERT INTO runs (iri, method, rules, shapes) VALUES (?, ?, ?, ?)"
        self.number = self.db.execute(query, (iri, method, rules, json.dumps(shapes))).lastrowid
        self._total = Ledger(self.db).total()
        self._losing: set[str] = set()
        """The documents of the sure links that this run ends."""
        trig.write(PROLOGUE.encode())

    def renew_all(self) -> None:
        """Every decision of this run is to be its own."""
        self._alike = set()

    def bases(self, scope: Collection[str] | None) -> dict[str, str]:
        """For each block, a digest of all that its standing decisions were made from."""
        return dict(Ledger(self.db, scope).select("key, basis", "blocks"))

    def add(self, decided: Decided, basis: str) -> None:
        """A decision that comes out the same by the same method stays that of the run that first made it."""
        self._forget(decided.key)
        self._total.update(decided.tally)
        row = (*decided.gravity, decided.name, decided.new_authorities, decided.shacl, json.dumps(decided.tally))
        self.db.execute(f"INSERT INTO blocks VALUES (?{', ?' * 10})", (decided.key, decided.digest, basis, *row))
        statements, links = [], []
        for number, (*_, line, extra) in self._store("links", decided.key, decided.links):
            links.append((number, link := json.loads(line)))
            statements.append(link_decision(self.iri, number, link, extra))
        for number, (_, troubled, line, _) in self._store("authorities", decided.key, decided.authorities):
            if troubled:
                statements.append(authority_decision(self.iri, number, line))
        if statements:
            self.trig.write(f"<{self.iri}> {{\n{''.join(statements)}}}\n{standing(self.iri, links)}".encode())

    def _store(self, table: Table, key: str, rows: Sequence[Sequence[Any]]) -> Iterator[tuple[int, Sequence[Any]]]:
        """Gives the rows that are new, with their ids."""
        fresh = {row[0]: row for row in rows}
        for number, run, block, iri, *texts in self._standing(table, key, fresh):
            if block != key:
                self._unsettle(block)
            if run in self._alike and iri in fresh and list(fresh[iri][-2:]) == texts:
                del fresh[iri]
                self.db.execute(f"UPDATE {table} SET block = ? WHERE id = ? AND block != ?1", (key, number))
            else:
                self.db.execute(f"UPDATE {table} SET ended = ? WHERE id = ?", (self.number, number))
        for row in fresh.values():
            query = f"INSERT INTO {table} VALUES (NULL, ?, NULL, ?{', ?' * len(row)})"
            yield self.db.execute(query, (self.number, key, *row)).lastrowid or 0, row

    def _standing(self, table: Table, key: str, iris: Collection[str]) -> list[Any]:
        """The earlier decisions of this block, and those on these records in any block."""
        if self._first:
            return []
        columns = f"SELECT id, run, block, iri, line, extra FROM {table} WHERE ended IS NULL"
        query = f"{columns} AND block = ? UNION {columns} AND iri {AMONG}"
        return self.db.execute(query, (key, json.dumps(list(iris)))).fetchall()

    def _unsettle(self, key: str) -> None:
        """A block that has lost a decision must be decided again."""
        self.db.execute("UPDATE blocks SET basis = '' WHERE key = ?", (key,))

    def _forget(self, key: str) -> None:
        if self._first:
            return
        for (tally,) in self.db.execute("DELETE FROM blocks WHERE key = ? RETURNING tally", (key,)).fetchall():
            self._total.subtract(json.loads(tally))

    def end_blocks(self, keys: Iterable[str]) -> None:
        for key in keys:
            self._forget(key)
            for table in _TABLES:
                self.db.execute(f"UPDATE {table} SET ended = ? WHERE ended IS NULL AND block = ?", (self.number, key))

    def end_what_is_gone(self, vanished: Collection[str] | None) -> None:
        """Ends the decisions on records that a load or a repair has removed, which a run on a few names would miss.

        Only the records `vanished` need looking at, or all if that is None.
        """
        listed, values = ("", ()) if vanished is None else (f"AND iri {AMONG}", (json.dumps(list(vanished)),))
        for table, kind in zip(_TABLES, ("mention", "authority"), strict=True):
            present = f"SELECT 1 FROM records WHERE records.iri = {table}.iri AND kind = '{kind}'"
            gone = f"ended IS NULL {listed} AND NOT EXISTS ({present})"
            query = f"UPDATE {table} SET ended = ? WHERE {gone} RETURNING block"
            for (key,) in set(self.db.execute(query, (self.number, *values))):
                self._unsettle(key)

    def forget_empty_blocks(self) -> None:
        """A block's key changes when a namesake with an earlier IRI comes, and its tally must not count twice."""
        held = (f"NOT EXISTS (SELECT 1 FROM {table} WHERE ended IS NULL AND block = key)" for table in _TABLES)
        for (key,) in self.db.execute(f"SELECT key FROM blocks WHERE basis = '' AND {' AND '.join(held)}").fetchall():
            self._forget(key)

    def close(self, shacl: str) -> None:
        """From here on, the ledger can be read. `shacl` is the part of the report that belongs to no block."""
        set_notes(self.db, shacl=shacl, total=+Counter(self._total))
        drop_tables(self.db, "facts")
        run_script(self.db, KEYS)

    def publish(self, summary: dict[str, Any], activity: str) -> None:
        query = "UPDATE runs SET summary = ?, activity = ? WHERE number = ?"
        self.db.execute(query, (json.dumps(summary), activity, self.number))
        headlines.add_headline(self.db, summary, self._total)
        self.transaction.change(self._ended())
        self.trig.write(f"<{self.iri}> {{\n{activity}}}\n".encode())
        self._restate_direct_links()
        self.transaction.add(self.trig, may_repeat=not self._first)

    def _ended(self) -> Iterator[ox.Quad]:
        query = "SELECT runs.iri, id, line FROM links JOIN runs ON number = run WHERE ended = ?"
        rows = self.db.execute(query, (self.number,))
        while batch := [(run, number, json.loads(line)) for run, number, line in rows.fetchmany(5_000)]:
            self._losing.update(link["document"] for *_, link in batch if link["same_as"])
            trig = PROLOGUE + "".join(standing(run, [(number, link)]) for run, number, link in batch)
            yield from ox.parse(trig, ox.RdfFormat.TRIG, lenient=True)

    def _restate_direct_links(self) -> None:
        """A triple of sq:links that an ended decision gave may also be given by another mention of its document."""
        query = f"""SELECT line FROM records CROSS JOIN links ON links.iri = records.iri
            WHERE document AMONG AND kind = 'mention' AND ended IS NULL AND run != {self.number}"""
        for (line,) in among(self.db, query, self._losing):
            self.trig.write(f"sq:links {{\n{direct(json.loads(line))}}}\n".encode())
