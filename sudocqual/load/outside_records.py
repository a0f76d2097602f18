"""Bringing into the store those records of its indexes that are in use: the cited ones, and likely candidates.

Each index is a source with a graph of its own. So a newer index changes only the records that differ.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from sudocqual.agents.types import NAMINGS
from sudocqual.authorities.indexed_file import IndexedFile, is_index
from sudocqual.authorities.likeliest import Clues, clues_of
from sudocqual.authorities.remembered import Remembered, outside_namesakes, outside_records, remember, with_given
from sudocqual.authorities.search import Wanted, cited_by, search
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import current_index
from sudocqual.digests import digest_of, sha256
from sudocqual.errors import InputError
from sudocqual.load.run import Load
from sudocqual.model import Progress
from sudocqual.processes import Pool, in_batches
from sudocqual.readers.records import LOCAL
from sudocqual.records.plans import applied
from sudocqual.records.resources import as_triples
from sudocqual.records.table import authorities_from_headings, mentions_with_headings, stored_resources
from sudocqual.sources.register import Source, graph_for, sources
from sudocqual.store.database import AMONG, among, column, has_table, note, run_script, set_notes
from sudocqual.store.transactions import Transaction
from sudocqual.text.identifiers import bare_id

_SCHEMA = """
CREATE TABLE IF NOT EXISTS outside_records (iri TEXT PRIMARY KEY, file TEXT) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS outside_namesakes (name TEXT PRIMARY KEY, number INTEGER) WITHOUT ROWID
"""
_NAMES_A_BATCH = 2_000


def follow_indexes(
    transaction: Transaction,
    given: Sequence[Path],
    decided_on: Collection[str],
    progress: Progress,
    workers: int | None = None,
) -> list[str]:
    """`decided_on` are the authorities that reviewers have named, which must stay. Gives warnings."""
    indexes = with_given(transaction, given)
    if not indexes:
        return []
    current_index(transaction)
    remember(transaction, indexes)
    db = transaction.own_database()
    run_script(db, _SCHEMA)
    files = [IndexedFile(index.folder) for index in indexes if is_index(index.folder)]
    absent = [index for index in indexes if not is_index(index.folder)]
    named = {
        *decided_on,
        *(iri for plan in applied(transaction) for step in plan.steps for iri in (step.old, step.new) if iri),
    }
    warnings = [index.absence for index in absent]
    state, before = _state(transaction, files, named), _State(*note(db, "indexes_followed") or ("", ""))
    if state != before:
        is_searched = state.sources == before.sources
        warnings += _take_records(transaction, files, absent, named, is_searched, progress, workers)
        set_notes(db, indexes_followed=_state(transaction, files, named))
    for file in files:
        file.close()
    return warnings


class _State(NamedTuple):
    """Two digests, one of which changes whenever other records may be wanted."""

    sources: str
    lacking: str


def _state(transaction: Transaction, files: Sequence[IndexedFile], named: Collection[str]) -> _State:
    loaded = [(source.graph, source.sha256, source.order) for source in sources(transaction.rdf)]
    lacking = set(named) - Index(transaction.db).own_file.headings(named).keys()
    return _State(digest_of([file.id for file in files], loaded), digest_of(sorted(lacking)))


def _take_records(
    transaction: Transaction,
    files: Sequence[IndexedFile],
    absent: Sequence[Remembered],
    named: Collection[str],
    is_searched: bool,
    progress: Progress,
    workers: int | None,
) -> list[str]:
    """If the catalogue's names have been searched already, only the records that are `named` are added."""
    db, load = transaction.db, Load(transaction, (), False, progress, workers)
    needs, held = _Needs(db), outside_records(db)
    wanted = [needs.named_in(file, named) for file in files]
    with ExitStack() as stack:
        pool = Pool(stack, workers)
        for file, iris in zip(files, wanted, strict=True):
            if is_searched:
                iris.update(iri for iri, name in held.items() if name == file.name)
            else:
                iris.update(needs.found_in(file, pool, progress))
    absent_graphs = {_graph_of(index.name) for index in absent}
    kept = [source for source in load.before if "INDEX" not in source.kinds or source.graph in absent_graphs]
    orders = {source.graph: source.order for source in load.before}
    delivered = []
    for place, (file, iris) in enumerate(zip(files, wanted, strict=True)):
        graph, sums = _graph_of(file.name), list(file.files.values())
        source = Source(
            graph=graph,
            location=file.folder.as_uri(),
            name=f"{file.name}, from {', '.join(list(file.files)[:3])}",
            sha256=sums[0] if len(sums) == 1 else sha256(" ".join(sums)),
            kinds=("INDEX",),
            order=orders.get(graph, load.next_order + place),
        )
        delivered.append((source, _triples(file, iris)))
    warnings = load.records(kept, delivered)

    db.execute(f"DELETE FROM outside_records WHERE file NOT {AMONG}", (json.dumps([index.name for index in absent]),))
    rows = ((iri, file.name) for file, iris in zip(files, wanted, strict=True) for iri in iris)
    db.executemany("INSERT OR IGNORE INTO outside_records VALUES (?, ?)", rows)
    if not absent and not is_searched:
        _keep_namesakes(db, needs.namesakes)
    return warnings


def _graph_of(name: str) -> str:
    return graph_for(f"index of {name}", ())


def _triples(file: IndexedFile, iris: Collection[str]) -> Iterable[ox.Triple]:
    for batch in in_batches(sorted(iris), 2_000):
        text = "".join(as_triples(iri, record.lines) for iri, record in file.records(batch).items())
        yield from (quad.triple for quad in ox.parse(text, ox.RdfFormat.N_TRIPLES, lenient=True))


def _keep_namesakes(db: sqlite3.Connection, namesakes: Mapping[str, int]) -> None:
    """A block whose name has gained or lost namesakes must be decided again."""
    before = outside_namesakes(db)
    db.execute("DELETE FROM outside_namesakes")
    db.executemany("INSERT INTO outside_namesakes VALUES (?, ?)", sorted(namesakes.items()))
    changed = {name for name in before.keys() | namesakes.keys() if before.get(name) != namesakes.get(name)}
    if has_table(db, "blocks"):
        blocks = "SELECT block FROM headings WHERE id IN (SELECT heading FROM forms WHERE form AMONG)"
        among(db, f"UPDATE blocks SET basis = '' WHERE key IN ({blocks})", changed)


class _Heading(NamedTuple):
    id: int
    linked_to: str | None
    own_candidates: int
    """How many of the catalogue's own records have its name or its link."""


class _Needs:
    """What the catalogue's headings need of an index. The catalogue's own records always come first."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        filed = column(db.execute("SELECT iri FROM filed_authorities"))
        self._own = set(filed) - outside_records(db).keys() - authorities_from_headings(db)
        self._by_name: dict[tuple[str, tuple[str, ...]], list[_Heading]] = defaultdict(list)
        for id, link, candidates, names, naming in db.execute(
            "SELECT id, linked_to, candidates, names, naming FROM headings"
        ):
            forms = tuple(form for kind in json.loads(names) for form in kind)
            self._by_name[naming, forms].append(_Heading(id, link, len(self._own.intersection(candidates.split()))))
        self.namesakes: dict[str, int] = {}
        """By name, how many bearers in one index are left out of the store."""

    def named_in(self, file: IndexedFile, named: Collection[str]) -> set[str]:
        return {iri for id in set(named) - self._own for iri in cited_by(file, id)} - self._own

    def found_in(self, file: IndexedFile, pool: Pool, progress: Progress) -> set[str]:
        self._check_ids(file)
        progress(f"Searching {file.name}", 0, len(self._by_name))
        needed, done = set[str](), 0
        for batch in pool.map(search, ((file.folder, names) for names in self._batches())):
            for name, (taken, left) in batch:
                needed.update(taken)
                if left > self.namesakes.get(name, 0):
                    self.namesakes[name] = left
            done += len(batch)
            progress(f"Searching {file.name}", done, len(self._by_name))
        return needed - self._own

    def _check_ids(self, file: IndexedFile) -> None:
        """Where an index has bare numbers for ids, the catalogue's own numbers must not be taken for them."""
        names = {
            heading.linked_to: (NAMINGS[naming], forms[0])
            for (naming, forms), headings in self._by_name.items()
            for heading in headings
            if heading.linked_to and heading.linked_to.startswith(LOCAL)
        }
        for iri, name, naming in self._db.execute("SELECT iri, name, naming FROM filed_authorities"):
            if iri in self._own and iri.startswith(LOCAL):
                names[iri] = NAMINGS[naming], name
        theirs = file.headings(names)
        unlike = sorted(iri for iri, heading in theirs.items() if not names[iri][0].compare(names[iri][1], heading))
        if 2 * len(unlike) > len(theirs):
            raise InputError(
                f"The number {bare_id(unlike[0])} is “{names[unlike[0]][1]}” in the catalogue and "
                f"“{theirs[unlike[0]]}” in {file.name}, so the two number their records apart. "
                "Make the index again with --base and an IRI for its records."
            )

    def _batches(self) -> Iterator[list[Wanted]]:
        """The names to search for. They are sorted, since like names are compared with the same forms."""
        for names in in_batches(sorted(self._by_name), _NAMES_A_BATCH):
            yield [self._wanted(naming, forms, self._by_name[naming, forms]) for naming, forms in names]

    def _wanted(self, naming: str, forms: Sequence[str], headings: Sequence[_Heading]) -> Wanted:
        links = {heading.linked_to for heading in headings if heading.linked_to} - self._own
        is_looking = any(not heading.linked_to and not heading.own_candidates for heading in headings)
        clues = self._clues([heading.id for heading in headings]) if links or is_looking else ()
        return Wanted(naming, forms, links, max(heading.own_candidates for heading in headings), is_looking, clues)

    def _clues(self, headings: Sequence[int]) -> set[Clues]:
        mentions = mentions_with_headings(self._db, headings)
        documents = stored_resources(self._db, {mention.document or "" for mention in mentions})
        return {clues_of(mention, documents.get(mention.document or "", mention)) for mention in mentions}
