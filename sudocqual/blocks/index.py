"""What lets one name be read alone. The index is made from the model, and holds nothing of its own."""

import json
import sqlite3
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

import pyoxigraph as ox
from rapidfuzz import process

from sudocqual.agents.grades import Grade
from sudocqual.agents.types import NAMINGS, PERSONAL_NAMES, AgentType, Naming
from sudocqual.authorities.name_forms import NameForms
from sudocqual.authorities.own_file import OwnFile
from sudocqual.blocks.counts import stored_frequencies
from sudocqual.blocks.rarity import Frequencies
from sudocqual.errors import InputError
from sudocqual.namespaces import MODEL, node, term
from sudocqual.records.resources import Resource, abbreviated
from sudocqual.records.table import as_turtle, mentions_in, present_iri, stored_resource, stored_resources
from sudocqual.store.database import among, column, note
from sudocqual.text.identifiers import spellings
from sudocqual.text.words import fold
from sudocqual.version import __version__


class Outline(NamedTuple):
    """A block, before its records are read."""

    key: str
    digest: str
    mentions: int
    pairs: int
    near: str
    """One of its documents. Blocks that are read together then share many."""
    naming: str
    """The kind of name that its agents have."""


class IndexedMention(NamedTuple):
    iri: str
    document: str
    linked_to: str | None
    candidates: str
    """Parted by spaces."""
    block: str


def small_store(turtle: str) -> ox.Store:
    """Some records as a model of their own, on which queries and shapes run unchanged."""
    (rdf := ox.Store()).bulk_load(turtle, ox.RdfFormat.TURTLE, to_graph=MODEL, lenient=True)
    return rdf


class Index:
    """Finds the store's blocks and records.

    `borrowed` are records of a national file, which a decision may name before the store has them.
    """

    def __init__(self, db: sqlite3.Connection, borrowed: Iterable[Resource] = ()) -> None:
        self.db, self.own_file = db, OwnFile(db)
        self.borrowed = {record.iri: record for record in borrowed}

    def _among(self, query: str, values: Iterable[Any]) -> sqlite3.Cursor:
        return among(self.db, query, values)

    def fact(self, name: str) -> Any:
        return note(self.db, name)

    @property
    def is_current(self) -> bool:
        """Another release may make other keys and blocks."""
        return bool(self.fact("version") == __version__)

    def outlines(self, keys: Iterable[str] | None = None) -> Iterator[Outline]:
        rows = (
            self.db.execute("SELECT * FROM outlines")
            if keys is None
            else self._among("SELECT * FROM outlines WHERE key AMONG", keys)
        )
        return map(Outline._make, rows)

    def members(self, column: str, values: Iterable[str]) -> list[IndexedMention]:
        """The mentions with one of these values as their iri, document, block or linked_to."""
        query = f"""SELECT iri, document, records.linked_to, candidates, block
            FROM records JOIN headings ON id = heading
            WHERE {"" if column == "block" else "records."}{column} AMONG AND kind = 'mention'"""
        return sorted(map(IndexedMention._make, self._among(query, values)))

    def contributions(self, authority: str) -> list[IndexedMention]:
        """The mentions that link to it, but for those as a subject, of a series or with a title."""
        members = self.members("linked_to", [authority])
        others = {node(name).value for name in ("sq:kind", "sq:work")}
        return [member for member in members if others.isdisjoint(self.described(member.iri))]

    def authorities(self, column: str, values: Iterable[str]) -> dict[str, str]:
        """The block of each authority with one of these values as its iri or block."""
        return dict(self._among(f"SELECT iri, block FROM filed_authorities WHERE {column} AMONG ORDER BY iri", values))

    def blocks_of(self, agent_type: AgentType) -> set[str]:
        """The blocks that hold a mention or an authority of this type."""
        if not agent_type.term:
            return set(column(self.db.execute("SELECT key FROM outlines WHERE naming = ?", (agent_type.naming.id,))))
        query = """SELECT block FROM headings CROSS JOIN records ON heading = id
            WHERE headings.naming = ?1 AND instr(text, ?2)
            UNION SELECT block FROM filed_authorities CROSS JOIN records USING (iri)
            WHERE filed_authorities.naming = ?1 AND instr(text, ?2)"""
        stated = abbreviated(f"{term('sq:agentType')} {term(agent_type.term)}")
        return set(column(self.db.execute(query, (agent_type.naming.id, stated))))

    def lives(self, blocks: Iterable[str] | None) -> Iterator[tuple[list[list[str]], int]]:
        """Authorities counted by their bounds of birth and death, and sex."""
        query = "SELECT life, COUNT(*) FROM filed_authorities {} GROUP BY life"
        rows = (
            self.db.execute(query.format(""))
            if blocks is None
            else self._among(query.format("WHERE block AMONG"), blocks)
        )
        return ((json.loads(life), number) for life, number in rows)

    def links_out(self, blocks: Iterable[str] | None) -> list[int]:
        """How many links go to each record that is no loaded authority."""
        query = """SELECT SUM((SELECT COUNT(*) FROM records WHERE heading = id)) FROM headings
            WHERE linked_to IS NOT NULL AND NOT EXISTS (SELECT 1 FROM filed_authorities
                WHERE iri = linked_to AND naming = headings.naming)
            {} GROUP BY linked_to"""
        rows = (
            self.db.execute(query.format(""))
            if blocks is None
            else self._among(query.format("AND block AMONG"), blocks)
        )
        return [number for (number,) in rows]

    def turtle(self, documents: Collection[str], others: Iterable[str], naming: Naming = PERSONAL_NAMES) -> str:
        """These documents, with their mentions of this naming, and these other records."""
        return as_turtle(self.db, documents, others, naming.id)

    def described(self, iri: str) -> dict[str, list[str]]:
        """A record's values, sorted, by the IRI of their property."""
        return stored_resource(self.db, iri).values_by_property()

    def resources(self, iris: Iterable[str]) -> dict[str, Resource]:
        """Many records at once. One that the model lacks is left out."""
        wanted = set(iris)
        borrowed = {iri: record for iri, record in self.borrowed.items() if iri in wanted}
        return borrowed | stored_resources(self.db, wanted)

    def mentions_in(self, documents: Iterable[str]) -> list[Resource]:
        return mentions_in(self.db, documents)

    def known(self, text: str) -> tuple[str, str] | None:
        """A record's IRI and kind, also from its address as a browser shows it."""
        iri = text.strip().removeprefix("<").removesuffix(">").encode(errors="replace").decode()
        query = "SELECT iri, kind FROM records WHERE iri = ? AND kind IS NOT NULL"
        if borrowed := next((form for form in spellings(iri) if form in self.borrowed), None):
            return borrowed, "authority"
        forms = (present_iri(self.db, form) for form in spellings(iri))
        return next((row for form in forms for row in self.db.execute(query, (form,))), None)

    def blocks_like(self, name: str) -> set[str]:
        """The blocks in which an agent of any type has a form of this name."""
        name = name.encode(errors="replace").decode()
        indexes = (NameForms(self.db, naming) for naming in NAMINGS.values())
        bearers = [bearer for forms in indexes for bearer in forms.bearers(forms.like(name, Grade.CLOSE))]
        headings = self._among("SELECT block FROM headings WHERE id AMONG", (id for *_, id in bearers if id))
        return {*column(headings), *self.authorities("iri", (iri for _, iri, _ in bearers if iri)).values()}

    def blocks_named(self, name: str) -> set[str]:
        """The whole blocks that hold a form of this name, so that decisions are those of a full audit."""
        if blocks := self.blocks_like(name):
            return blocks
        near = process.extractOne(name, self.own_file.all_headings(), processor=fold, score_cutoff=80)
        hint = f"Did you mean “{near[0]}”?" if near else "Write it as “Surname, Forename”."
        raise InputError(f"No mention or authority has a name like “{name}”. {hint}")

    def frequencies(self, whole: bool) -> Frequencies:
        """The catalogue's counts. If `whole`, all are read at once; otherwise each when it is asked for."""
        return stored_frequencies(self.db, whole)
