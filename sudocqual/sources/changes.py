"""Which descriptions a load brings, takes away or sets aside, and which others depend on those."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

import pyoxigraph as ox

from sudocqual.namespaces import term
from sudocqual.processes import in_batches
from sudocqual.sources.descriptions import Description, Digests, Reach, Ties, stored
from sudocqual.sources.register import Source
from sudocqual.store.bulk_writer import BulkWriter
from sudocqual.store.database import among, column, run_script
from sudocqual.store.transactions import Transaction

TABLES = ("descriptions", "ties", "graphs")
_SCHEMA = """
CREATE TABLE IF NOT EXISTS graphs (id INTEGER PRIMARY KEY, name TEXT UNIQUE);
CREATE TABLE IF NOT EXISTS descriptions (id INTEGER PRIMARY KEY, graph INTEGER, digest INTEGER, root TEXT,
    key INTEGER, is_record INTEGER, replaced INTEGER, size INTEGER, keys TEXT);
CREATE TABLE IF NOT EXISTS ties (key INTEGER, holds INTEGER, description INTEGER,
    PRIMARY KEY (key, holds, description)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS description_graph ON descriptions (graph, digest);
CREATE INDEX IF NOT EXISTS description_key ON descriptions (key);
DROP TABLE IF EXISTS temp.texts;
CREATE TEMP TABLE texts (id INTEGER PRIMARY KEY, triples BLOB)
"""
BATCH = 6_000_000
"""Bytes of descriptions that are turned into the model together, besides those that they read."""
_SAMPLE = 2_000
"""About so many descriptions are in a sample."""
_REPLACES = re.compile(rf"^\S+ {term('sq:replaces')} .*\n", re.M)

Texts = list[tuple[str, str]]
"""Source graphs' names, each with some of its triples."""


class Changes:
    """`before` and `after` are the store's sources on either side of this load."""

    def __init__(
        self, transaction: Transaction, reach: Reach, before: Sequence[Source], after: Sequence[Source]
    ) -> None:
        self.transaction, self.db, self._ties = transaction, transaction.own_database(), Ties(reach)
        run_script(self.db, _SCHEMA)
        self.db.executemany("INSERT OR IGNORE INTO graphs (name) VALUES (?)", ((source.graph,) for source in after))
        self._numbers: dict[str, int] = dict(self.db.execute("SELECT name, id FROM graphs"))
        self._sources = {self._numbers[source.graph]: source for source in (*before, *after)}
        replacing = any(source.update or source.has_whole_records for source in (*before, *after))
        self._may_have_copies = replacing and len(self._sources) > 1
        self._last_old: int = self.db.execute("SELECT COALESCE(MAX(id), 0) FROM descriptions").fetchone()[0]
        self._last = self._last_old
        self.gone: set[int] = set()
        self._turned: set[int] = set()
        """The descriptions that have become replaced, or count again."""

    @property
    def new(self) -> range:
        return range(self._last_old + 1, self._last + 1)

    def receive(self, source: Source, descriptions: Iterable[Description], writer: BulkWriter | None = None) -> None:
        """All that the source now holds. With `writer`, what is new goes to its graph at once."""
        graph, digests = self._numbers[source.graph], Digests(repr((source.only, source.kinds)))
        old = dict(self.db.execute("SELECT digest, id FROM descriptions WHERE graph = ?", (graph,)))
        with_digests = ((digests.of(description), description) for description in descriptions)
        new = ((digest, description) for digest, description in with_digests if not old.pop(digest, None))
        for batch in in_batches(new, 2_000):
            self._insert(source, batch)
            if writer:
                _write(writer, source.graph, [record for _, record in batch])
        self.gone.update(old.values())

    def _insert(self, source: Source, batch: Sequence[tuple[int, Description]]) -> None:
        graph, rows, ties, texts = self._numbers[source.graph], [], [], []
        for digest, description in batch:
            self._last += 1
            holds, reads = self._ties.of(description)
            is_record = source.has_whole_records and description.is_record
            keys = json.dumps([sorted(holds), sorted(reads)], separators=(",", ":"))
            size = len(description.triples)
            rows.append((self._last, graph, digest, description.root, description.key, is_record, size, keys))
            ties += [(tied, tied in holds, self._last) for tied in holds | reads]
            texts.append((self._last, description.triples))
        self.db.executemany("INSERT INTO descriptions VALUES (?, ?, ?, ?, ?, ?, 0, ?, ?)", rows)
        self.db.executemany("INSERT INTO ties VALUES (?, ?, ?)", sorted(ties))
        self.db.executemany("INSERT INTO texts VALUES (?, ?)", texts)

    def drop(self, source: Source) -> None:
        query = "SELECT id FROM descriptions WHERE graph = ?"
        self.gone.update(column(self.db.execute(query, (self._numbers[source.graph],))))

    def most_is_gone(self) -> bool:
        """Deleting is slow, so that it is then faster to start anew."""
        (kept,) = self.db.execute("SELECT COUNT(*) FROM descriptions WHERE id <= ?", (self._last_old,)).fetchone()
        return bool(2 * len(self.gone) > kept)

    def write_graphs(self, writer: BulkWriter) -> None:
        """The triples of what is gone are set by, as the model must still be rid of them."""
        for batch in in_batches(sorted(self.gone), 2_000):
            removed = []
            for id, graph, root in among(self.db, "SELECT id, graph, root FROM descriptions WHERE id AMONG", batch):
                removed += (quads := stored(self.transaction.rdf, self._sources[graph].graph, root))
                self.db.execute("INSERT INTO texts VALUES (?, ?)", (id, _as_text(quads)))
            self.transaction.change(removed)
        query = "SELECT graph, root, triples FROM descriptions JOIN texts USING (id) WHERE id > ?"
        for graph, root, triples in self.db.execute(query, (self._last_old,)):
            _write(writer, self._sources[graph].graph, [Description(root, triples)])

    def replace_copies(self, touched: Collection[Source]) -> Iterator[tuple[str, int, int]]:
        """Marks each description that a later one replaces, among those whose resource the sources `touched` give.

        It stays in its graph, to count again if the later source is dropped.
        Yields each one that is newly replaced, as its root, its id and the id of the later one.
        """
        if not self._may_have_copies:
            return
        query = """SELECT root, key, graph, id, is_record, replaced FROM descriptions WHERE key IN (
            SELECT key FROM descriptions own WHERE graph AMONG
            AND EXISTS (SELECT 1 FROM descriptions WHERE key = own.key AND graph != own.graph))"""
        copies = defaultdict(list)
        for root, key, graph, id, is_record, was_replaced in among(
            self.db, query, (self._numbers[source.graph] for source in touched)
        ):
            if id not in self.gone:
                copies[root, key].append((self._sources[graph], id, is_record, was_replaced))
        for (root, _key), of_record in copies.items():
            for source, id, is_record, was_replaced in of_record:
                later = [
                    other_id
                    for other, other_id, other_is_record, _ in of_record
                    if other.order > source.order and (other.update or (is_record and other_is_record))
                ]
                if bool(later) != bool(was_replaced):
                    self._turned.add(id)
                    self.db.execute("UPDATE descriptions SET replaced = ? WHERE id = ?", (bool(later), id))
                    if later:
                        yield root, id, later[-1]

    def affected(self) -> list[int]:
        """What has changed, and what depends on it."""
        changed = {*self.new, *self.gone, *self._turned}
        return sorted(self._spread(changed, dependants=True) if self._last_old else changed)

    def about(self, keys: Iterable[int]) -> list[int]:
        """Whatever may say something of the resources with these keys."""
        tied = set(column(among(self.db, "SELECT description FROM ties WHERE key AMONG", keys)))
        return sorted(self._spread(tied, dependants=True))

    def sample(self) -> set[int]:
        """Some descriptions from all over each source, with all that they read."""
        chosen: list[int] = []
        for first, last in self.db.execute("SELECT MIN(id), MAX(id) FROM descriptions GROUP BY graph").fetchall():
            chosen += range(first, last + 1, 1 + (last - first) * len(self._sources) // _SAMPLE)
        return self._spread(chosen, dependants=False)

    def _spread(self, ids: Iterable[int], dependants: bool) -> set[int]:
        """These descriptions, with all that they read or, for `dependants`, all that read them."""
        reached, seen_keys = set(ids), set[int]()
        latest = reached.copy()
        while latest:
            keys = set()
            for (text,) in among(self.db, "SELECT keys FROM descriptions WHERE id AMONG", latest):
                holds, reads = json.loads(text)
                keys.update(holds if dependants else holds + reads)
            query = f"SELECT description FROM ties WHERE key AMONG {'' if dependants else 'AND holds = 1'}"
            latest = set(column(among(self.db, query, keys - seen_keys))) - reached
            reached |= latest
            seen_keys |= keys
        return reached

    def batches(self, ids: Sequence[int]) -> Iterator[set[int]]:
        """Each has all that its descriptions read, so that the vocabularies find in it what they would in the whole."""
        batch, size = [], 0
        for part in in_batches(ids, 10_000):
            for id, its_size in among(self.db, "SELECT id, size FROM descriptions WHERE id AMONG", part).fetchall():
                batch.append(id)
                if (size := size + its_size) >= BATCH:
                    yield self._spread(batch, dependants=False)
                    batch, size = [], 0
        if batch:
            yield self._spread(batch, dependants=False)

    def texts(self, ids: Iterable[int]) -> tuple[Texts, Texts]:
        """What these descriptions said before this load, and what they say after it."""
        before, after = defaultdict(list), defaultdict(list)
        query = "SELECT id, graph, root, replaced, triples FROM descriptions LEFT JOIN texts USING (id) WHERE id AMONG"
        for id, number, root, replaced, triples in among(self.db, query, ids):
            graph = self._sources[number].graph
            text = (triples or _as_text(stored(self.transaction.rdf, graph, root))).decode()
            was_replaced = bool(replaced) != (id in self._turned)
            if id <= self._last_old:
                before[graph].append(_what_stands(text) if was_replaced else text)
            if id not in self.gone:
                after[graph].append(_what_stands(text) if replaced else text)
        return (
            [(graph, "".join(parts)) for graph, parts in before.items()],
            [(graph, "".join(parts)) for graph, parts in after.items()],
        )

    def graph_of(self, id: int) -> str:
        (graph,) = self.db.execute("SELECT graph FROM descriptions WHERE id = ?", (id,)).fetchone()
        return self._sources[graph].graph

    def text_of(self, id: int) -> str:
        query = "SELECT graph, root, triples FROM descriptions LEFT JOIN texts USING (id) WHERE id = ?"
        graph, root, triples = self.db.execute(query, (id,)).fetchone()
        return (triples or _as_text(stored(self.transaction.rdf, self._sources[graph].graph, root))).decode()

    def size(self) -> int:
        """The size of all the descriptions, in bytes."""
        return int(self.db.execute("SELECT TOTAL(size) FROM descriptions").fetchone()[0])

    def close(self) -> None:
        for id, text in among(
            self.db, "DELETE FROM descriptions WHERE id AMONG RETURNING id, keys", self.gone
        ).fetchall():
            holds, reads = json.loads(text)
            ties = [(key, key in holds, id) for key in holds + reads]
            self.db.executemany("DELETE FROM ties WHERE key = ? AND holds = ? AND description = ?", ties)
        self.db.execute("DROP TABLE temp.texts")


def _what_stands(replaced_copy: str) -> str:
    """An id that was replaced stays so: it may be another record, a deleted one, that said it."""
    return "".join(_REPLACES.findall(replaced_copy))


def _as_text(quads: Iterable[ox.Quad]) -> bytes:
    return "".join([f"{quad.triple} .\n" for quad in quads]).encode()


def _write(writer: BulkWriter, graph: str, descriptions: Sequence[Description]) -> None:
    """A description with no IRI is found again by its label."""
    for nameless in (False, True):
        if triples := b"".join(record.triples for record in descriptions if record.root.startswith("_:") == nameless):
            writer.add(graph, triples.decode(), keep_labels=nameless)
