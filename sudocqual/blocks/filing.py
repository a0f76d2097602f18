"""Filing the changed headings and authorities under their names, in blocks.

A heading stands for all the mentions that have the same names and link, so that the work follows the names.
"""

import json
import sqlite3
from collections.abc import Collection, Iterable

from sudocqual.agents.types import NAMINGS, TYPES, Naming
from sudocqual.authorities import name_forms, own_file
from sudocqual.authorities.name_forms import Bearer, NameForms
from sudocqual.blocks.blocking import make_blocks, with_candidates
from sudocqual.model import Authority, Mention
from sudocqual.processes import in_batches
from sudocqual.records.resources import Resource
from sudocqual.records.table import changed_authorities, stored_resources
from sudocqual.store.database import among, column, run_script
from sudocqual.text.identifiers import id_key, id_keys, person_id

TABLES = ("headings", *own_file.TABLES, *name_forms.TABLES)
_SCHEMA = """
CREATE TABLE IF NOT EXISTS headings (id INTEGER PRIMARY KEY, block TEXT, linked_to TEXT, candidates TEXT, names TEXT,
    naming TEXT);
CREATE INDEX IF NOT EXISTS heading_block ON headings (block);
CREATE INDEX IF NOT EXISTS heading_link ON headings (linked_to)
"""
_LIFE = ("sq:bornFrom", "sq:bornBy", "sq:diedFrom", "sq:diedBy", "sq:sexCode")


def file_names(db: sqlite3.Connection) -> set[str]:
    """Files the records of the table `touched`. Gives the keys of the blocks that were undone, and of those made."""
    for schema in (_SCHEMA, own_file.SCHEMA, name_forms.SCHEMA):
        run_script(db, schema)
    filings = [_Filing(db, naming) for naming in NAMINGS.values()]
    # An authority may have changed its type, so all that is old goes before anything new is filed.
    undone = [filing.take_out_old() for filing in filings]
    return {key for filing, blocks in zip(filings, undone, strict=True) for key in filing.file_new(blocks)}


class _Filing:
    """The part of the work that concerns one kind of name."""

    def __init__(self, db: sqlite3.Connection, naming: Naming) -> None:
        self._db, self._naming, self._forms = db, naming, NameForms(db, naming)
        self._agent_type = next(name for name, agent_type in TYPES.items() if agent_type.naming is naming)
        self._old, self._new = (list(map(_authority, side)) for side in changed_authorities(db, naming.id))

    def _select(self, columns: str, table: str, key: str, values: Iterable[str | int]) -> sqlite3.Cursor:
        query = f"SELECT {columns} FROM {table} WHERE {key} AMONG AND naming = '{self._naming.id}'"
        return among(self._db, query, values)

    def _blocks(self, table: str, key: str, values: Iterable[str | int]) -> set[str]:
        return set(column(self._select("block", table, key, values)))

    def take_out_old(self) -> set[str]:
        """Gives the blocks that must be made again."""
        gone, changed = self._gone_headings(), [*self._old, *self._new]
        near = self._forms.bearers(self._forms.near(form for authority in changed for form in authority.name_forms))
        # A heading of a like name may gain or lose a candidate.
        headings = [*(int(heading.iri) for heading in gone), *(id for *_, id in near if id)]
        undone = self._blocks("headings", "id", headings)
        undone |= self._blocks("headings", "linked_to", (authority.iri for authority in changed))
        undone |= self._blocks("filed_authorities", "iri", (authority.iri for authority in self._old))

        among(self._db, "DELETE FROM filed_authorities WHERE iri AMONG", (authority.iri for authority in self._old))
        among(self._db, "DELETE FROM headings WHERE id AMONG", (int(heading.iri) for heading in gone))
        self._db.executemany("DELETE FROM ids WHERE id = ? AND authority = ?", _ids(self._old))
        self._forms.remove(_bearers(self._old, gone))
        return undone

    def file_new(self, undone: set[str]) -> set[str]:
        """Gives the keys of all the blocks that were undone or made."""
        fresh = self._fresh_headings()
        loose = [*fresh, *self._headings_in(undone)]
        near = self._forms.near(name for heading in loose for name in heading.name_forms)
        loose = with_candidates(loose, [*self._new, *self._authorities(self._forms.authorities(near))])

        undone = undone | self._blocks_joined_by(loose)
        loose_ids = {heading.iri for heading in loose}
        headings = [*loose, *(heading for heading in self._headings_in(undone) if heading.iri not in loose_ids)]
        staying = self._authorities(column(self._select("iri", "filed_authorities", "block", undone)))
        made = self._store_blocks(headings, sorted([*self._new, *staying], key=lambda authority: authority.iri))
        self._forms.add(_bearers(self._new, fresh))
        self._db.executemany("INSERT INTO ids VALUES (?, ?)", sorted(_ids(self._new)))
        return undone | made

    def _authorities(self, iris: Iterable[str]) -> list[Authority]:
        return list(map(_authority, stored_resources(self._db, iris).values()))

    def _heading(self, id: int, link: str | None, forms: Iterable[Iterable[str]], candidates: str = "") -> Mention:
        names, variants = forms
        return Mention(
            iri=str(id),
            document="",
            linked_to=link,
            attributes={"name": tuple(names), "variantName": tuple(variants)},
            agent_type=self._agent_type,
            candidates=tuple(candidates.split()),
        )

    def _filed_headings(self, rows: Iterable[tuple[int, str | None, str, str]]) -> list[Mention]:
        return [self._heading(id, link, json.loads(names), candidates) for id, link, names, candidates in rows]

    def _headings_in(self, blocks: Iterable[str]) -> list[Mention]:
        return self._filed_headings(self._select("id, linked_to, names, candidates", "headings", "block", blocks))

    def _gone_headings(self) -> list[Mention]:
        query = """SELECT id, linked_to, names, candidates FROM headings WHERE id IN (SELECT heading FROM touched)
            AND naming = ? AND NOT EXISTS (SELECT 1 FROM records WHERE heading = id)"""
        return self._filed_headings(self._db.execute(query, (self._naming.id,)))

    def _fresh_headings(self) -> list[Mention]:
        query = """SELECT records.heading, records.linked_to, iri FROM touched CROSS JOIN records USING (iri)
            WHERE records.heading IS NOT NULL AND records.naming = ?
            AND NOT EXISTS (SELECT 1 FROM headings WHERE id = records.heading)"""
        examples = {id: (link, mention) for id, link, mention in self._db.execute(query, (self._naming.id,))}
        headings = []
        for batch in in_batches(examples.items(), 5_000):
            mentions = stored_resources(self._db, (mention for _, (_, mention) in batch))
            for id, (link, mention) in batch:
                forms = mentions[mention].names(), mentions[mention].names("sq:variantName")
                headings.append(self._heading(id, link, forms))
        return headings

    def _blocks_joined_by(self, headings: Collection[Mention]) -> set[str]:
        """The blocks that these headings and the new authorities come to belong to."""
        named = {iri for heading in headings for iri in (*heading.candidates, heading.linked_to) if iri}
        for authority in self._new:
            named.update(authority.attributes["earlierBody"], authority.attributes["laterBody"])
        ids = {id_key(id).lower() for authority in self._new for id in authority.ids}
        named.update(column(among(self._db, "SELECT authority FROM ids WHERE id AMONG", ids)))
        keys = {key_of(record.name) for record in self._new for key_of in (self._naming.key, self._naming.other_key)}
        return {
            *self._blocks("filed_authorities", "iri", named),
            *self._blocks("filed_authorities", "name_key", keys),
            *(self._key_without_authority(heading.name) for heading in headings if not heading.candidates),
        }

    def _key_without_authority(self, name: str) -> str:
        return f"{self._naming.block_prefix}{self._naming.key(name)}"

    def _store_blocks(self, headings: list[Mention], authorities: list[Authority]) -> set[str]:
        keys, heading_rows, authority_rows = set(), [], []
        for block in make_blocks(headings, authorities):
            key = block.authorities[0].iri if block.authorities else self._key_without_authority(block.name)
            keys.add(key)
            for heading in block.mentions:
                forms = json.dumps([heading.names, heading.attributes["variantName"]])
                candidates = " ".join(heading.candidates)
                heading_rows.append((int(heading.iri), key, heading.linked_to, candidates, forms, self._naming.id))
            for authority in block.authorities:
                (life,) = authority.attributes["life"]
                authority_rows.append((authority.iri, key, authority.name, authority.name_key, life, self._naming.id))
        self._db.executemany("INSERT OR REPLACE INTO headings VALUES (?, ?, ?, ?, ?, ?)", sorted(heading_rows))
        self._db.executemany(
            "INSERT OR REPLACE INTO filed_authorities VALUES (?, ?, ?, ?, ?, ?)", sorted(authority_rows)
        )
        return keys


def _authority(record: Resource) -> Authority:
    attributes = {
        "name": record.names(),
        "variantName": record.names("sq:variantName"),
        "relatedIdentity": tuple(record.values("sq:relatedIdentity")),
        "earlierBody": tuple(record.iris("sq:predecessor")),
        "laterBody": tuple(record.iris("sq:successor")),
        "otherId": tuple(filter(None, map(person_id, record.values("sq:otherId")))),
        "life": (json.dumps([record.values(name) for name in _LIFE]),),
        "ids": (record.iri, *record.values("sq:otherId"), *record.values("sq:replaces")),
    }
    return Authority(iri=record.iri, attributes=attributes, agent_type=record.agent_type.name)


def _ids(authorities: Iterable[Authority]) -> set[tuple[str, str]]:
    return {(key, record.iri) for record in authorities for id in record.attributes["ids"] for key in id_keys(id)}


def _bearers(authorities: Iterable[Authority], headings: Iterable[Mention]) -> set[Bearer]:
    return {
        *((form, authority.iri, None) for authority in authorities for form in authority.name_forms),
        *((form, None, int(heading.iri)) for heading in headings for form in heading.name_forms),
    }
