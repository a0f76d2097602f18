"""The samples that a store keeps, each with its frame: every link that the catalogue had when it was drawn.

The frame lets a sample be enlarged after the catalogue has changed, and tells exactly which links have changed since.
"""

import json
import sqlite3
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import NamedTuple

from sudocqual.decisions.links import Status
from sudocqual.errors import InputError
from sudocqual.journal.entries import Review, Verdict
from sudocqual.journal.lapses import Checker
from sudocqual.quality.drawing import Population, Stratum, allocate, draw, populations_of, shuffled, stratum_of
from sudocqual.results.ledger import Ledger
from sudocqual.results.rows import LinkRow, link_row
from sudocqual.review.as_decided import seen_in
from sudocqual.store.database import AMONG, column, has_table, run_script

_COLUMNS = "sample INTEGER, mention TEXT, linked_to TEXT, stratum TEXT, validated INTEGER, seen TEXT"
_SCHEMA = f"""
CREATE TABLE IF NOT EXISTS samples (number INTEGER PRIMARY KEY, seed TEXT, time TEXT, populations TEXT,
    validated INTEGER);
CREATE TABLE IF NOT EXISTS sample_frames ({_COLUMNS}, PRIMARY KEY (sample, mention));
CREATE TABLE IF NOT EXISTS sample_links ({_COLUMNS}, PRIMARY KEY (sample, mention))
"""


class FramedLink(NamedTuple):
    """A link as it was when the sample was first drawn."""

    mention: str
    linked_to: str
    stratum: Stratum
    is_validated: bool
    seen: dict[str, str]
    """What its records said, as a review keeps it."""

    @property
    def as_review(self) -> Review:
        """In this form, the journal's checker follows it through loads and repairs as it follows a decision."""
        return Review("drawn", Verdict.UNSURE.value, self.mention, self.linked_to, "", "", seen=self.seen)


@dataclass(frozen=True)
class StoredSample:
    number: int
    seed: int
    time: str
    populations: dict[Stratum, Population]
    validated: int
    """How many links of the frame were validated."""
    links: list[FramedLink]
    """The links that were drawn, in the order in which a reviewer gets them."""


def _framed(mention: str, linked_to: str, stratum: str, validated: int, seen: str) -> FramedLink:
    return FramedLink(mention, linked_to, Stratum(stratum), bool(validated), json.loads(seen))


def samples_in(db: sqlite3.Connection) -> list[StoredSample]:
    """Oldest first."""
    if not has_table(db, "samples"):
        return []
    samples = []
    for number, seed, time, populations, validated in db.execute("SELECT * FROM samples ORDER BY number").fetchall():
        rows = db.execute("SELECT * FROM sample_links WHERE sample = ?", (number,))
        by_mention = {mention: _framed(mention, *rest) for _, mention, *rest in rows}
        links = [by_mention[mention] for mention in shuffled(by_mention, int(seed))]
        by_stratum = {Stratum(name): Population(*sizes) for name, sizes in json.loads(populations).items()}
        samples.append(StoredSample(number, int(seed), time, by_stratum, validated, links))
    return samples


def drawn_links(db: sqlite3.Connection) -> dict[tuple[str, str], Review]:
    """The drawn links, by the cells `sample` and `mention` of their row in sample.csv."""
    return {(str(sample.number), link.mention): link.as_review for sample in samples_in(db) for link in sample.links}


def _linked(ledger: Ledger) -> Iterator[LinkRow]:
    rows = ledger.select("line, extra", "links", "AND json_extract(line, '$.linked_to') IS NOT NULL ORDER BY iri")
    return (link_row(line, extra) for line, extra in rows)


def start(ledger: Ledger, seed: int) -> StoredSample:
    """A new sample with its frame, and no link drawn yet."""
    db = ledger.db
    if not (populations := populations_of(row.link for row in _linked(ledger))):
        raise InputError("The catalogue has no link to an authority, so there is nothing to draw.")
    run_script(db, _SCHEMA)
    time, validated = datetime.now(UTC).isoformat(timespec="seconds"), ledger.total()[Status.VALIDATED.value]
    query = "INSERT INTO samples VALUES (NULL, ?, ?, ?, ?)"
    number = db.execute(query, (str(seed), time, json.dumps(populations), validated)).lastrowid or 0

    def cells(row: LinkRow) -> tuple[object, ...]:
        link, seen = row.link, json.dumps(seen_in(row), ensure_ascii=False)
        return number, link.mention, link.linked_to, stratum_of(link).value, link.status == Status.VALIDATED, seen

    db.executemany("INSERT INTO sample_frames VALUES (?, ?, ?, ?, ?, ?)", map(cells, _linked(ledger)))
    return StoredSample(number, seed, time, populations, validated, [])


def enlarge(db: sqlite3.Connection, sample: StoredSample, size: int, checker: Checker) -> StoredSample:
    """Draws from the frame until the sample has `size` links, or all of them."""
    by_mention = {link.mention: link for link in sample.links}
    for stratum, wanted in allocate(sample.populations, size).items():
        query = "SELECT mention FROM sample_frames WHERE sample = ? AND stratum = ?"
        mentions = draw((mention for (mention,) in db.execute(query, (sample.number, stratum))), wanted, sample.seed)
        for link in framed_links(db, sample, set(mentions).difference(by_mention)):
            _, lapse = checker.check(link.as_review)
            seen = link.seen if lapse else checker.seen_now(link.mention, link.linked_to)
            by_mention[link.mention] = link._replace(seen=seen)
            cells = sample.number, link.mention, link.linked_to, stratum.value, link.is_validated, json.dumps(seen)
            db.execute("INSERT INTO sample_links VALUES (?, ?, ?, ?, ?, ?)", cells)
    return replace(sample, links=[by_mention[mention] for mention in shuffled(by_mention, sample.seed)])


def framed_links(db: sqlite3.Connection, sample: StoredSample, mentions: Collection[str]) -> list[FramedLink]:
    """A mention that had no link then is left out."""
    query = f"SELECT * FROM sample_frames WHERE sample = ? AND mention {AMONG}"
    return [_framed(*row[1:]) for row in db.execute(query, (sample.number, json.dumps(list(mentions))))]


def changed_links(db: sqlite3.Connection, sample: StoredSample) -> Iterator[tuple[FramedLink, str | None]]:
    """The links of the frame that the catalogue no longer has, each with its mention's present link."""
    query = """SELECT mention, frame.linked_to, stratum, validated, seen, records.linked_to
        FROM sample_frames AS frame LEFT JOIN records ON records.iri = mention
        WHERE sample = ? AND records.linked_to IS NOT frame.linked_to"""
    return ((_framed(*row[:-1]), row[-1]) for row in db.execute(query, (sample.number,)))


def has_frame(db: sqlite3.Connection, sample: StoredSample) -> bool:
    return bool(column(db.execute("SELECT 1 FROM sample_frames WHERE sample = ? LIMIT 1", (sample.number,))))


def keep_frames(db: sqlite3.Connection, numbers: Collection[int]) -> None:
    """The other samples keep their drawn links and weights, which are all that the trend needs."""
    db.execute(f"DELETE FROM sample_frames WHERE sample NOT {AMONG}", (json.dumps(list(numbers)),))
