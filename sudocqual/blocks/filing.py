"""Filing the changed headings and authorities under their names, in blocks.

A heading stands for all the mentions that have the same names and link, so that the work follows the names.
"""

import json
import sqlite3
from collections.abc import Collection, Iterable

from sudocqual.blocks.blocking import make_blocks, with_candidates
from sudocqual.blocks.index import BLOCK_OF_FORM, folded, id_keys
from sudocqual.catalogue.resources import Resource, expanded
from sudocqual.model import Authority, Mention, Reference
from sudocqual.store.database import among, column, run_script
from sudocqual.text.identifiers import id_key, person_id
from sudocqual.text.name_grades import is_typo, name_keys, typo_keys
from sudocqual.text.names import parse_name

TABLES = ("headings", "filed_authorities", "forms", "name_keys", "ids")
_SCHEMA = """
CREATE TABLE IF NOT EXISTS headings (id INTEGER PRIMARY KEY, block TEXT, linked_to TEXT, candidates TEXT, names TEXT);
CREATE TABLE IF NOT EXISTS filed_authorities (iri TEXT PRIMARY KEY, block TEXT, name TEXT, name_key TEXT, life TEXT)
    WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS forms (form TEXT, authority TEXT, heading INTEGER, folded TEXT);
CREATE TABLE IF NOT EXISTS name_keys (surname TEXT, initial TEXT, form TEXT, PRIMARY KEY (surname, initial, form))
    WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS ids (id TEXT, authority TEXT, PRIMARY KEY (id, authority)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS heading_block ON headings (block);
CREATE INDEX IF NOT EXISTS heading_link ON headings (linked_to);
CREATE INDEX IF NOT EXISTS filed_block ON filed_authorities (block);
CREATE INDEX IF NOT EXISTS filed_name ON filed_authorities (name_key);
CREATE INDEX IF NOT EXISTS form ON forms (form);
CREATE INDEX IF NOT EXISTS folded ON forms (folded) WHERE authority IS NOT NULL
"""
_LIFE = ("sq:bornFrom", "sq:bornBy", "sq:diedFrom", "sq:diedBy", "sq:sexCode")


def file_names(db: sqlite3.Connection) -> set[str]:
    """For the records in the table `touched`. Gives the keys of the blocks that were undone, and of those made."""
    run_script(db, _SCHEMA)
    old = _authorities(db.execute("SELECT iri, text FROM touched WHERE kind = 'authority'"))
    query = "SELECT iri, records.text FROM touched CROSS JOIN records USING (iri) WHERE records.kind = 'authority'"
    new = _authorities(db.execute(query))
    gone, fresh = _gone_headings(db), _fresh_headings(db)

    shaken = _blocks_of(db, [*old, *gone]) | _blocks_near(db, [*old, *new])
    _forget(db, old, gone)
    loose = [*fresh, *_headings_in(db, shaken)]
    loose = with_candidates(loose, [*new, *_like_named(db, loose)])

    shaken |= _blocks_joined(db, loose, new)
    own = {heading.iri for heading in loose}
    headings = [*loose, *(heading for heading in _headings_in(db, shaken) if heading.iri not in own)]
    query = "SELECT iri, text FROM filed_authorities JOIN records USING (iri) WHERE block AMONG"
    authorities = sorted([*new, *_authorities(among(db, query, shaken))], key=lambda authority: authority.iri)
    made = _store_blocks(db, headings, authorities)
    _store_forms(db, new, fresh)
    return shaken | made


def _authorities(rows: Iterable[tuple[str, str]]) -> list[Authority]:
    found = []
    for iri, text in rows:
        record = Resource(iri, expanded(text))
        attributes = {
            "name": record.names(),
            "variantName": record.names("sq:variantName"),
            "relatedIdentity": tuple(record.values("sq:relatedIdentity")),
            "otherId": tuple(filter(None, map(person_id, record.values("sq:otherId")))),
            "life": (json.dumps([record.values(name) for name in _LIFE]),),
            "ids": (iri, *record.values("sq:otherId"), *record.values("sq:replaces")),
        }
        found.append(Authority(iri=iri, attributes=attributes))
    return found


def _heading(id: int, link: str | None, forms: Iterable[Iterable[str]], candidates: str = "") -> Mention:
    names, variants = forms
    attributes = {"name": tuple(names), "variantName": tuple(variants)}
    return Mention(
        iri=str(id), document="", linked_to=link, attributes=attributes, candidates=tuple(candidates.split())
    )


def _filed_headings(rows: Iterable[tuple[int, str | None, str, str]]) -> list[Mention]:
    return [_heading(id, link, json.loads(names), candidates) for id, link, names, candidates in rows]


def _headings_in(db: sqlite3.Connection, blocks: Iterable[str]) -> list[Mention]:
    return _filed_headings(among(db, "SELECT id, linked_to, names, candidates FROM headings WHERE block AMONG", blocks))


def _gone_headings(db: sqlite3.Connection) -> list[Mention]:
    query = """SELECT id, linked_to, names, candidates FROM headings
        WHERE id IN (SELECT heading FROM touched) AND NOT EXISTS (SELECT 1 FROM records WHERE heading = id)"""
    return _filed_headings(db.execute(query))


def _fresh_headings(db: sqlite3.Connection) -> list[Mention]:
    query = """SELECT records.heading, records.linked_to, records.text FROM touched CROSS JOIN records USING (iri)
        WHERE records.heading IS NOT NULL AND NOT EXISTS (SELECT 1 FROM headings WHERE id = records.heading)"""
    found = {}
    for id, link, text in db.execute(query):
        if id not in found:
            mention = Resource("", expanded(text))
            found[id] = _heading(id, link, (mention.names(), mention.names("sq:variantName")))
    return list(found.values())


def _blocks_of(db: sqlite3.Connection, references: Collection[Reference]) -> set[str]:
    authorities = (one.iri for one in references if isinstance(one, Authority))
    headings = (int(one.iri) for one in references if isinstance(one, Mention))
    return {
        *column(among(db, "SELECT block FROM filed_authorities WHERE iri AMONG", authorities)),
        *column(among(db, "SELECT block FROM headings WHERE id AMONG", headings)),
    }


def _forms_near(db: sqlite3.Connection, names: Iterable[str]) -> set[str]:
    """The filed forms that share a key with one of these names."""
    if not db.execute("SELECT 1 FROM forms LIMIT 1").fetchone():
        return set()
    own = set(names)
    forms = own.copy()
    query = "SELECT form FROM name_keys WHERE surname = ?1 AND (?2 = '' OR initial IN (?2, ''))"
    for key in {key for name in own for key in name_keys(name)}:
        forms.update(column(db.execute(query, key)))
    for name in own:
        for key in typo_keys(name):
            forms.update(form for form in column(db.execute(query, key)) if is_typo(name, form))
    return forms


def _blocks_near(db: sqlite3.Connection, authorities: Collection[Authority]) -> set[str]:
    """Those with a heading that may gain or lose one of these authorities as a candidate."""
    forms = _forms_near(db, (form for authority in authorities for form in authority.name_forms))
    return {
        *column(among(db, f"SELECT {BLOCK_OF_FORM} FROM forms WHERE form AMONG AND heading IS NOT NULL", forms)),
        *column(among(db, "SELECT block FROM headings WHERE linked_to AMONG", (one.iri for one in authorities))),
    }


def _like_named(db: sqlite3.Connection, headings: Iterable[Mention]) -> list[Authority]:
    forms = _forms_near(db, (name for heading in headings for name in heading.name_forms))
    query = "SELECT iri, text FROM records WHERE iri IN (SELECT authority FROM forms WHERE form AMONG)"
    return _authorities(among(db, query, forms))


def _blocks_joined(db: sqlite3.Connection, headings: Collection[Mention], new: Collection[Authority]) -> set[str]:
    """The blocks that these headings and authorities come to belong to."""
    named = {iri for heading in headings for iri in (*heading.candidates, heading.linked_to) if iri}
    ids = {id_key(id).lower() for authority in new for id in authority.ids}
    named.update(column(among(db, "SELECT authority FROM ids WHERE id AMONG", ids)))
    names = [parse_name(authority.name) for authority in new]
    keys = {key for name in names for key in (name.key, name.turned_key)}
    return {
        *column(among(db, "SELECT block FROM filed_authorities WHERE iri AMONG", named)),
        *column(among(db, "SELECT block FROM filed_authorities WHERE name_key AMONG", keys)),
        *(_key_without_authority(heading.name) for heading in headings if not heading.candidates),
    }


def _key_without_authority(name: str) -> str:
    return f"name:{parse_name(name).key}"


def _forget(db: sqlite3.Connection, authorities: Collection[Authority], headings: Collection[Mention]) -> None:
    among(db, "DELETE FROM filed_authorities WHERE iri AMONG", (authority.iri for authority in authorities))
    among(db, "DELETE FROM headings WHERE id AMONG", (int(heading.iri) for heading in headings))
    db.executemany("DELETE FROM ids WHERE id = ? AND authority = ?", _ids(authorities))
    forms = _forms(authorities, headings)
    db.executemany("DELETE FROM forms WHERE form = ? AND authority IS ? AND heading IS ?", forms)
    for form in {row[0] for row in forms}:
        if not db.execute("SELECT 1 FROM forms WHERE form = ?", (form,)).fetchone():
            keys = ((*key, form) for key in name_keys(form) | typo_keys(form))
            db.executemany("DELETE FROM name_keys WHERE surname = ? AND initial = ? AND form = ?", keys)


def _ids(authorities: Iterable[Authority]) -> set[tuple[str, str]]:
    return {(key, one.iri) for one in authorities for id in one.attributes["ids"] for key in id_keys(id)}


def _forms(authorities: Iterable[Authority], headings: Iterable[Mention]) -> set[tuple[str, str | None, int | None]]:
    return {
        *((form, authority.iri, None) for authority in authorities for form in authority.name_forms),
        *((form, None, int(heading.iri)) for heading in headings for form in heading.name_forms),
    }


def _store_blocks(db: sqlite3.Connection, headings: list[Mention], authorities: list[Authority]) -> set[str]:
    blocks = {
        block.authorities[0].iri if block.authorities else _key_without_authority(block.name): block
        for block in make_blocks(headings, authorities)
    }
    filed_headings = (
        (
            int(one.iri),
            key,
            one.linked_to,
            " ".join(one.candidates),
            json.dumps([one.names, one.attributes["variantName"]]),
        )
        for key, block in blocks.items()
        for one in block.mentions
    )
    db.executemany("INSERT OR REPLACE INTO headings VALUES (?, ?, ?, ?, ?)", sorted(filed_headings))
    filed_authorities = (
        (one.iri, key, one.name, parse_name(one.name).key, *one.attributes["life"])
        for key, block in blocks.items()
        for one in block.authorities
    )
    db.executemany("INSERT OR REPLACE INTO filed_authorities VALUES (?, ?, ?, ?, ?)", sorted(filed_authorities))
    return set(blocks)


def _store_forms(db: sqlite3.Connection, authorities: Collection[Authority], headings: Collection[Mention]) -> None:
    forms = sorted(_forms(authorities, headings), key=lambda row: row[0])
    db.executemany("INSERT INTO forms VALUES (?, ?, ?, ?)", ((*row, row[1] and folded(row[0])) for row in forms))
    keys = sorted((*key, form) for form in {row[0] for row in forms} for key in name_keys(form) | typo_keys(form))
    db.executemany("INSERT OR IGNORE INTO name_keys VALUES (?, ?, ?)", keys)
    db.executemany("INSERT INTO ids VALUES (?, ?)", sorted(_ids(authorities)))
