"""The ledger: every decision, with the run that made it and the run that ended it.

A run decides only the blocks that have changed. Its results are all the decisions that stand after it.
"""

import json
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from sudocqual.blocks.index import Index
from sudocqual.decisions.authorities import NewAuthority
from sudocqual.decisions.links import Status
from sudocqual.errors import InputError, suggest
from sudocqual.results.rows import AuthorityRow, LinkRow, authority_row, link_row, new_authorities_of
from sudocqual.store.database import AMONG, column, has_table, note
from sudocqual.store.transactions import Snapshot
from sudocqual.text.words import folded

SCHEMA = """
CREATE TABLE IF NOT EXISTS runs (number INTEGER PRIMARY KEY AUTOINCREMENT, iri TEXT, method TEXT, rules TEXT,
    shapes TEXT, summary TEXT, activity TEXT, dropped INTEGER DEFAULT 0);
CREATE TABLE IF NOT EXISTS blocks (key TEXT PRIMARY KEY, digest TEXT, basis TEXT, erroneous INTEGER, suspect INTEGER,
    records INTEGER, missing INTEGER, name TEXT, new_authorities TEXT, shacl TEXT, tally TEXT);
CREATE TABLE IF NOT EXISTS links (id INTEGER PRIMARY KEY AUTOINCREMENT, run INTEGER, ended INTEGER, block TEXT,
    iri TEXT, status INTEGER, priority INTEGER, reviewed INTEGER, folded TEXT, line TEXT, extra TEXT);
CREATE TABLE IF NOT EXISTS authorities (id INTEGER PRIMARY KEY AUTOINCREMENT, run INTEGER, ended INTEGER, block TEXT,
    iri TEXT, troubled INTEGER, line TEXT, extra TEXT);
"""
KEYS = """
CREATE INDEX IF NOT EXISTS link ON links (iri) WHERE ended IS NULL;
CREATE INDEX IF NOT EXISTS link_block ON links (block) WHERE ended IS NULL;
CREATE INDEX IF NOT EXISTS link_group ON links (json_extract(line, '$.group'))
    WHERE ended IS NULL AND json_extract(line, '$.group') IS NOT NULL;
CREATE INDEX IF NOT EXISTS work_list ON links (status, priority DESC, iri, reviewed, folded) WHERE ended IS NULL;
CREATE INDEX IF NOT EXISTS authority ON authorities (iri) WHERE ended IS NULL;
CREATE INDEX IF NOT EXISTS authority_block ON authorities (block) WHERE ended IS NULL;
CREATE INDEX IF NOT EXISTS troubled ON authorities (troubled, iri) WHERE ended IS NULL;
CREATE INDEX IF NOT EXISTS link_ended ON links (ended) WHERE ended IS NOT NULL;
CREATE INDEX IF NOT EXISTS link_reviewed ON links (reviewed) WHERE ended IS NULL AND reviewed;
CREATE INDEX IF NOT EXISTS lacking ON blocks (key) WHERE new_authorities != '[]';
CREATE INDEX IF NOT EXISTS unsettled ON blocks (key) WHERE basis = '';
"""
Table = Literal["links", "authorities"]
WORTH_A_LOOK = "worth-a-look"
"""Where a status is asked for, the unverified links that are among the likeliest to be a namesake's."""
_IS_WORTH_A_LOOK = f"(status = {Status.UNVERIFIED.rank} AND priority > 0)"


@dataclass(frozen=True)
class NameResults:
    """One block's standing decisions."""

    key: str
    name: str
    links: list[LinkRow]
    authorities: list[AuthorityRow]
    new_authorities: list[NewAuthority]


@dataclass(frozen=True)
class Wanted:
    """A part of the work list."""

    statuses: Sequence[str] = tuple(Status)
    name: str = ""
    """Words of the mention's name, or their beginnings."""
    reviewed: bool = True
    """Whether links that a reviewer has settled are kept."""
    without: Collection[str] = ()
    """Mentions that are left out."""

    def sql(self) -> tuple[str, list[str]]:
        if odd := next((status for status in self.statuses if status not in (*Status, WORTH_A_LOOK)), None):
            raise InputError(f"'{odd}' is not a status. {suggest(odd, (*Status, WORTH_A_LOOK))}")
        ranks = {Status(status).rank for status in self.statuses if status != WORTH_A_LOOK}
        where = f"AND status IN ({', '.join(map(str, sorted(ranks)))})"
        if WORTH_A_LOOK in self.statuses and Status.UNVERIFIED.rank not in ranks:
            others = ", ".join(map(str, sorted(ranks)))
            where = f"AND (status IN ({others}) OR {_IS_WORTH_A_LOOK})" if ranks else f"AND {_IS_WORTH_A_LOOK}"
        if not self.reviewed:
            where += " AND NOT reviewed"
        where += " AND instr(' ' || folded, ?)" * len(self.words)
        if self.without:
            return f"{where} AND iri NOT {AMONG}", [*self.words, json.dumps(list(self.without))]
        return where, self.words

    @property
    def words(self) -> list[str]:
        return [f" {word}" for word in folded(self.name).split()[:10]]

    @property
    def order(self) -> str:
        """The order, in SQL. The links that are worth a look come straight after the suspect ones, by probability."""
        if WORTH_A_LOOK not in self.statuses and (Status.UNVERIFIED not in self.statuses or len(self.statuses) == 1):
            return "status, priority DESC, iri"
        place = f"IIF({_IS_WORTH_A_LOOK}, {Status.SUSPECT.rank} + 0.5, status)"
        probability = f"IIF({_IS_WORTH_A_LOOK}, json_extract(line, '$.link_probability'), 0)"
        return f"{place}, {probability}, priority DESC, iri"


class Ledger:
    """The standing decisions: all of them, or those of the blocks in `scope`."""

    def __init__(self, db: sqlite3.Connection, scope: Collection[str] | None = None) -> None:
        self.db, self.scope = db, scope

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Ledger | None":
        return cls(snapshot.db) if has_table(snapshot.db, "runs") else None

    @classmethod
    def needed(cls, snapshot: Snapshot) -> "Ledger":
        if not (ledger := cls.of(snapshot)):
            raise InputError("The store has not been audited. Run: sudocqual audit --store DIR")
        return ledger

    def select(self, columns: str, table: Table | Literal["blocks"], rest: str = "", *values: Any) -> sqlite3.Cursor:
        """`rest` goes on from a WHERE clause that keeps the standing rows in scope."""
        where = "1" if table == "blocks" else "ended IS NULL"
        if self.scope is not None:
            where += f" AND {'key' if table == 'blocks' else 'block'} {AMONG}"
            values = (json.dumps(list(self.scope)), *values)
        return self.db.execute(f"SELECT {columns} FROM {table} WHERE {where} {rest}", values)

    def fact(self, name: str) -> Any:
        if not has_table(self.db, "facts"):
            return note(self.db, name)
        # Formats 1 and 2 kept these notes in a table of their own, until their first run by this release.
        row = self.db.execute("SELECT value FROM facts WHERE name = ?", (name,)).fetchone()
        return row and json.loads(row[0])

    def total(self) -> Counter[str]:
        if self.scope is None:
            return Counter(self.fact("total") or {})
        total: Counter[str] = Counter()
        for (tally,) in self.select("tally", "blocks"):
            total.update(json.loads(tally))
        return total

    def is_up_to_date(self, index: Index) -> bool:
        audited = dict(self.db.execute("SELECT key, IIF(basis = '', '', digest) FROM blocks"))
        return all(audited.pop(outline.key, None) == outline.digest for outline in index.outlines()) and not audited

    def last_settings(self, iri: str = "") -> tuple[str, list[str]]:
        """The rule set and shapes behind a record's standing decision, or else those of the last run."""
        query = """SELECT rules, shapes FROM runs ORDER BY number IN (
            SELECT run FROM links WHERE iri = ?1 AND ended IS NULL
            UNION SELECT run FROM authorities WHERE iri = ?1 AND ended IS NULL) DESC, number DESC LIMIT 1"""
        rules, shapes = self.db.execute(query, (iri,)).fetchone()
        return rules, json.loads(shapes)

    def lines(self, table: Table) -> Iterator[str]:
        """The table's standing decisions as lines of JSON, in the order of their IRIs."""
        return (line for (line,) in self.select("line", table, "ORDER BY iri"))

    def work_list_lines(self, wanted: Wanted | None = None, start: int = 0, most: int | None = None) -> Iterator[str]:
        """The decisions on links as lines of JSON, the likeliest errors first."""
        wanted = wanted or Wanted()
        where, values = wanted.sql()
        rest = f"{where} ORDER BY {wanted.order} LIMIT ? OFFSET ?"
        # Only the ids are sorted, since the lines of a large catalogue would not fit in memory.
        ids = column(self.select("id", "links", rest, *values, -1 if most is None else most, start))
        return (line for id in ids for (line,) in self.db.execute("SELECT line FROM links WHERE id = ?", (id,)))

    def work_list_size(self, wanted: Wanted) -> int:
        where, values = wanted.sql()
        return int(self.select("COUNT(*)", "links", where, *values).fetchone()[0])

    def authorities(self, iris: Iterable[str]) -> dict[str, AuthorityRow]:
        rows = self.select("iri, line, extra", "authorities", f"AND iri {AMONG}", json.dumps(list(iris)))
        return {iri: authority_row(line, extra) for iri, line, extra in rows}

    def links(self, mentions: Iterable[str]) -> dict[str, LinkRow]:
        rows = self.select("iri, line, extra", "links", f"AND iri {AMONG}", json.dumps(list(mentions)))
        return {iri: link_row(line, extra) for iri, line, extra in rows}

    def statuses(self, mentions: Iterable[str]) -> dict[tuple[str, str | None], Status]:
        """The status of each mention, with the link that it had."""
        rows = self.select(
            "iri, json_extract(line, '$.linked_to'), status", "links", f"AND iri {AMONG}", json.dumps(list(mentions))
        )
        by_rank = list(Status)
        return {(iri, link): by_rank[rank] for iri, link, rank in rows}

    def members_of(self, group: str) -> list[str]:
        """The mentions whose standing decision has this group id."""
        return sorted(iri for (iri,) in self.select("iri", "links", "AND json_extract(line, '$.group') = ?", group))

    def block_of(self, iri: str) -> str | None:
        tables: tuple[Table, ...] = ("links", "authorities")
        return next((key for table in tables for (key,) in self.select("block", table, "AND iri = ?", iri)), None)

    def new_authorities(self) -> list[NewAuthority]:
        """The proposed authorities, those with most documents first."""
        texts = self.select("new_authorities", "blocks", "AND new_authorities != '[]'")
        proposed = (new for (text,) in texts for new in new_authorities_of(text))
        return sorted(proposed, key=lambda new: (-len(new.mentions), new.mentions))

    def shacl(self) -> list[str]:
        return [*(text for (text,) in self.select("shacl", "blocks", "AND shacl != ''")), self.fact("shacl") or ""]

    def troubled(self) -> list[str]:
        """The blocks with something to look at, worst first."""
        gravity = ("erroneous", "suspect", "records", "missing")
        rest = f"AND {' + '.join(gravity)} ORDER BY {' DESC, '.join(gravity)} DESC, key"
        return [key for (key,) in self.select("key", "blocks", rest)]

    def to_review(self, statuses: Sequence[Status]) -> dict[str, str]:
        """The basis of each block with links of these statuses or worth a look, or with a fault in its records."""
        ranks = ", ".join(str(status.rank) for status in statuses)
        query = f"""SELECT key, basis FROM blocks WHERE key IN (
            SELECT block FROM links WHERE ended IS NULL AND status IN ({ranks}) AND NOT reviewed
            UNION SELECT block FROM links WHERE ended IS NULL AND {_IS_WORTH_A_LOOK}
            UNION SELECT block FROM authorities WHERE ended IS NULL AND troubled = 1
            UNION SELECT key FROM blocks WHERE new_authorities != '[]')"""
        return dict(self.db.execute(query))

    def bases(self, keys: Iterable[str]) -> dict[str, str]:
        return dict(Ledger(self.db, list(keys)).select("key, basis", "blocks"))

    def blocks_of(self, table: Table, iris: Iterable[str]) -> dict[str, str]:
        return dict(self.select("iri, block", table, f"AND iri {AMONG}", json.dumps(list(iris))))

    def name(self, key: str) -> NameResults:
        of_block = Ledger(self.db, [key])
        name, new = of_block.select("name, new_authorities", "blocks").fetchone()
        links, authorities = (sorted(of_block.select("iri, line, extra", table)) for table in ("links", "authorities"))
        return NameResults(
            key,
            name,
            [link_row(line, extra) for _, line, extra in links],
            [authority_row(line, extra) for _, line, extra in authorities],
            new_authorities_of(new),
        )
