"""Making the index from the model: each record's triples, the name blocks, name keys and term frequencies."""

import hashlib
import io
import json
import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import groupby
from typing import IO

import pyoxigraph as ox

from sudocqual.blocks.attributes import bundled_attribute, bundled_attributes, read_references
from sudocqual.blocks.blocking import make_blocks, with_candidates
from sudocqual.blocks.cleaners import CLEANERS, TERM_CLEANERS
from sudocqual.blocks.index import FILE, Index, digest_of, folded, id_keys, small_store
from sudocqual.blocks.rarity import count_terms, sample
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.model import Authority, Block, Mention
from sudocqual.namespaces import MODEL, PREFIXES, node
from sudocqual.store.transactions import Snapshot, Store, Transaction, select
from sudocqual.text.name_grades import name_keys
from sudocqual.text.names import parse_name
from sudocqual.text.words import tidy
from sudocqual.version import __version__

DRIFT = 0.05
"""Terms are counted again once this share of the sampled documents has come, gone or changed."""

_SCHEMA = """
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT);
CREATE TABLE records (iri TEXT, kind TEXT, digest INTEGER, text TEXT);
CREATE TABLE mentions (iri TEXT, document TEXT, heading INTEGER, digest INTEGER, text TEXT);
CREATE TABLE headings (id INTEGER PRIMARY KEY, block TEXT, linked_to TEXT, candidates TEXT);
CREATE TABLE authorities (iri TEXT PRIMARY KEY, block TEXT, name TEXT, life TEXT) WITHOUT ROWID;
CREATE TABLE blocks (key TEXT PRIMARY KEY, digest TEXT, mentions INTEGER, pairs INTEGER, near TEXT) WITHOUT ROWID;
CREATE TABLE forms (form TEXT, block TEXT, authority TEXT, folded TEXT);
CREATE TABLE name_keys (surname TEXT, initial TEXT, form TEXT);
CREATE TABLE terms (attribute TEXT, key TEXT, documents INTEGER, names INTEGER, PRIMARY KEY (attribute, key))
    WITHOUT ROWID;
CREATE TABLE ids (id TEXT, authority TEXT);
CREATE TABLE sampled (iri TEXT, digest INTEGER);
"""
_KEYS = """
CREATE UNIQUE INDEX record ON records (iri);
CREATE UNIQUE INDEX mention ON mentions (iri);
CREATE INDEX by_document ON mentions (document, digest);
CREATE INDEX by_heading ON mentions (heading, document);
CREATE INDEX heading_block ON headings (block);
CREATE INDEX heading_link ON headings (linked_to);
CREATE INDEX authority_block ON authorities (block);
CREATE INDEX form ON forms (form);
CREATE INDEX folded ON forms (folded) WHERE authority IS NOT NULL;
CREATE INDEX id ON ids (id);
CREATE INDEX name_key ON name_keys (surname, initial);
CREATE TEMP TABLE documents (iri TEXT PRIMARY KEY, digest INTEGER) WITHOUT ROWID;
"""
_SQ = f"<{PREFIXES['sq']}"
_LIFE = ("bornFrom", "bornBy", "diedFrom", "diedBy", "sexCode")
_READ = re.compile(
    rf"^{re.escape(_SQ)}(document|linkedTo|name|variantName|relatedIdentity|otherId|replaces|"
    rf"{'|'.join(_LIFE)})> (?:<(.*)>|\"(.*)\".*)$",
    re.M,
)
_MENTION, _AUTHORITY, _DOCUMENT = (f"{node('rdf:type')} {_SQ}{kind}>" for kind in ("Mention", "Authority", "Document"))

_Heading = tuple[tuple[str, ...], tuple[str, ...], str | None]
"""Names, variant names and link: all that a mention's block depends on."""


def _index_of(snapshot: Snapshot) -> Index | None:
    if not (db := snapshot.database(FILE)):
        raise InputError("The catalogue is empty. Load some files first.")
    return index if (index := Index(db)).is_current else None


def current_index(transaction: Transaction) -> Index:
    if not _index_of(transaction):
        build_index(transaction)
    index = _index_of(transaction)
    assert index
    return index


@contextmanager
def indexed(store: Store) -> Iterator[tuple[Snapshot, Index]]:
    """For reading. The index of another release is made again for the occasion; the next change keeps one."""
    with store.read() as snapshot:
        if index := _index_of(snapshot):
            yield snapshot, index
            return
    with store.scratch() as transaction:
        yield transaction, current_index(transaction)


def build_index(transaction: Transaction, recount: bool = False) -> None:
    """Terms keep their frequencies while few records change, so that other names need no new audit."""
    before = None if recount else transaction.database(FILE)
    with closing(transaction.own_database(FILE, keep=False)) as db, scratch_file() as triples:
        db.executescript(_SCHEMA)
        transaction.rdf.dump(triples, ox.RdfFormat.N_TRIPLES, from_graph=MODEL)
        headings, authorities = _store_records(
            db, _by_subject(triples, grouped=transaction.on_disk), _related(transaction.rdf)
        )
        blocks = _store_names(db, headings, authorities)
        db.executescript(_KEYS)
        _store_blocks(db, blocks)
        facts = {"version": __version__, **_store_terms(db, before)}
        facts["stamp"] = digest_of(*(digest for (digest,) in db.execute("SELECT digest FROM blocks")))
        (facts["documents"],) = db.execute("SELECT COUNT(*) FROM records WHERE kind = 'document'").fetchone()
        db.executemany("INSERT INTO facts VALUES (?, ?)", ((name, json.dumps(v)) for name, v in facts.items()))
        db.commit()


def _by_subject(triples: IO[bytes], grouped: bool) -> Iterator[tuple[str, list[str]]]:
    """On disk, Oxigraph gives a subject's triples together, so that they can be streamed."""
    triples.seek(0)
    lines = io.TextIOWrapper(triples, encoding="utf-8", newline="\n")
    parted = (line[:-3].split(" ", 1) for line in (lines if grouped else sorted(lines)))
    for subject, own in groupby(parted, lambda parts: parts[0]):
        if subject[0] == "<":
            yield subject[1:-1], [parts[1] for parts in own]
    lines.detach()


def _related(rdf: ox.Store) -> dict[str, list[str]]:
    """The relation holds both ways, and a record travels alone."""
    found = defaultdict(list)
    for one, other in select(rdf, "SELECT ?a ?b { ?a sq:relatedIdentity ?b FILTER(isIRI(?a) && isIRI(?b)) }"):
        found[other].append(f"{node('sq:relatedIdentity')} <{one}>")
    return found


def _store_records(
    db: sqlite3.Connection, subjects: Iterable[tuple[str, list[str]]], related: dict[str, list[str]]
) -> tuple[dict[_Heading, int], list[Authority]]:
    headings: dict[_Heading, int] = {}
    authorities = []
    for iri, lines in subjects:
        lines = sorted({*lines, *related[iri]} if iri in related else lines)
        text = "\n".join(lines)
        digest = int.from_bytes(hashlib.blake2b(f"{iri} {text}".encode(), digest_size=7).digest())
        kind = "authority" if _AUTHORITY in lines else "document" if _DOCUMENT in lines else None
        values: dict[str, list[str]] = {}
        for name, link, literal in _READ.findall(text) if kind == "authority" or _MENTION in lines else ():
            values.setdefault(name, []).append(link or _unescaped(literal))
        if _MENTION in lines:
            heading = (
                _names(values, "name"),
                _names(values, "variantName"),
                min(values.get("linkedTo", ()), default=None),
            )
            row = (iri, values["document"][0], headings.setdefault(heading, len(headings)), digest, text)
            db.execute("INSERT INTO mentions VALUES (?, ?, ?, ?, ?)", row)
            if kind is None:
                continue
        db.execute("INSERT INTO records VALUES (?, ?, ?, ?)", (iri, kind, digest, text))
        if kind == "authority":
            life = json.dumps([values.get(name, []) for name in _LIFE])
            names = {name: _names(values, name) for name in ("name", "variantName")}
            others, ids = (
                tuple(values.get("relatedIdentity", ())),
                (iri, *values.get("otherId", ()), *values.get("replaces", ())),
            )
            db.executemany("INSERT INTO ids VALUES (?, ?)", {(key, iri) for id in ids for key in id_keys(id)})
            authorities.append(Authority(iri=iri, attributes={**names, "relatedIdentity": others, "life": (life,)}))
    return headings, sorted(authorities, key=lambda authority: authority.iri)


def _unescaped(literal: str) -> str:
    """The escapes that Oxigraph writes are all JSON's."""
    return json.loads(f'"{literal}"', strict=False) if "\\" in literal else literal


def _names(values: dict[str, list[str]], name: str) -> tuple[str, ...]:
    return tuple(filter(None, map(tidy, sorted(set(values[name]))))) if name in values else ()


def _store_names(
    db: sqlite3.Connection, headings: dict[_Heading, int], authorities: list[Authority]
) -> dict[str, Block]:
    """One mention stands for all that have its heading, so that memory follows the names."""
    standing = (
        Mention(iri=str(number), document="", linked_to=link, attributes={"name": names, "variantName": variants})
        for (names, variants, link), number in headings.items()
    )
    blocks = {
        block.authorities[0].iri if block.authorities else f"name:{parse_name(block.name).key}": block
        for block in make_blocks(with_candidates(standing, authorities), authorities)
    }
    db.executemany(
        "INSERT INTO headings VALUES (?, ?, ?, ?)",
        ((int(m.iri), key, m.linked_to, " ".join(m.candidates)) for key, b in blocks.items() for m in b.mentions),
    )
    held = [(key, authority) for key, block in blocks.items() for authority in block.authorities]
    db.executemany(
        "INSERT INTO authorities VALUES (?, ?, ?, ?)",
        sorted((a.iri, key, a.name, *a.attributes["life"]) for key, a in held),
    )
    forms: set[tuple[str, str, str | None]] = {(form, key, a.iri) for key, a in held for form in a.name_forms}
    forms |= {(form, key, None) for key, block in blocks.items() for m in block.mentions for form in m.name_forms}
    db.executemany("INSERT INTO forms VALUES (?, ?, ?, ?)", ((*row, row[2] and folded(row[0])) for row in forms))
    keys = ((*key, form) for form in {row[0] for row in forms} for key in name_keys(form))
    db.executemany("INSERT INTO name_keys VALUES (?, ?, ?)", keys)
    return blocks


def _store_blocks(db: sqlite3.Connection, blocks: dict[str, Block]) -> None:
    """A block's digest covers all that its decisions read: its authorities, its documents and their mentions."""
    db.create_aggregate("mixed", 1, _Sum)
    db.execute("""
        INSERT INTO documents
        SELECT document, mixed(m.digest) + COALESCE((SELECT digest FROM records WHERE iri = document), 0)
        FROM mentions m GROUP BY document""")
    query = """SELECT heading, COUNT(*), mixed(d.digest), MIN(document)
        FROM mentions JOIN documents d ON d.iri = document GROUP BY heading"""
    of_heading = {str(row[0]): row[1:] for row in db.execute(query)}
    linked = "SELECT iri, digest FROM records WHERE kind = 'authority' OR iri IN (SELECT linked_to FROM headings)"
    records = dict(db.execute(linked))

    def row(key: str, block: Block) -> tuple[str, str, int, int, str]:
        own = [(of_heading[m.iri], m) for m in block.mentions]
        parts = sorted(
            (row[1], m.names, m.linked_to or "", records.get(m.linked_to, 0), m.candidates) for row, m in own
        )
        digest = digest_of(parts, [records[authority.iri] for authority in block.authorities])
        pairs = sum(row[0] * len(m.candidates) for row, m in own)
        return key, digest, sum(row[0] for row, _ in own), pairs, min((row[2] for row, _ in own), default="")

    db.executemany("INSERT INTO blocks VALUES (?, ?, ?, ?, ?)", (row(key, blocks[key]) for key in sorted(blocks)))


class _Sum:
    """SQLite's own sum would overflow."""

    def __init__(self) -> None:
        self.total = 0

    def step(self, digest: int) -> None:
        self.total += digest

    def finalize(self) -> int:
        return self.total % (1 << 61)


def _store_terms(db: sqlite3.Connection, before: sqlite3.Connection | None) -> dict[str, object]:
    digests = dict(db.execute("SELECT iri, digest FROM documents"))
    sampled = {(iri, digests[iri]) for iri in sample(digests)}
    if before and (old := Index(before)).is_current:
        counted = set(before.execute("SELECT iri, digest FROM sampled"))
        if len({iri for iri, _ in counted ^ sampled}) <= DRIFT * len(counted):
            db.executemany("INSERT INTO sampled VALUES (?, ?)", counted)
            db.executemany("INSERT INTO terms VALUES (?, ?, ?, ?)", before.execute("SELECT * FROM terms"))
            return {name: old.fact(name) for name in ("counted", "frequencies")}

    attributes = (bundled_attribute(path.stem) for path in bundled_attributes())
    wanted = [a for a in attributes if a.name == "name" or a.clean in map(CLEANERS.get, TERM_CLEANERS)]
    rdf = small_store(Index(db).turtle([iri for iri, _ in sampled], ()))
    documents, names, uses = count_terms(read_references(rdf, wanted)[0])
    rows = sorted((*key, *numbers) for key, numbers in uses.items())
    db.executemany("INSERT INTO sampled VALUES (?, ?)", sampled)
    db.executemany("INSERT INTO terms VALUES (?, ?, ?, ?)", rows)
    return {"counted": [documents, names], "frequencies": digest_of(documents, names, rows)}
