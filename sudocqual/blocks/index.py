"""What lets one name be read alone. The index is made from the model, and holds nothing of its own."""

import hashlib
import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import pyoxigraph as ox
from rapidfuzz import process

from sudocqual.blocks.counts import stored_frequencies
from sudocqual.blocks.rarity import Frequencies
from sudocqual.catalogue.records import present_iri
from sudocqual.catalogue.resources import Resource, expanded
from sudocqual.errors import InputError
from sudocqual.namespaces import MODEL, node
from sudocqual.store.database import among, note
from sudocqual.text.identifiers import bare_id, canonical, id_key
from sudocqual.text.name_grades import Grade, compare_names, is_typo, name_keys, typo_keys
from sudocqual.text.words import fold, words
from sudocqual.version import __version__

BLOCK_OF_FORM = """COALESCE(
    (SELECT block FROM filed_authorities WHERE iri = authority), (SELECT block FROM headings WHERE id = heading))"""
"""In SQL, for a row of the table `forms`."""


class Outline(NamedTuple):
    """A block, before its records are read."""

    key: str
    digest: str
    mentions: int
    pairs: int
    near: str
    """One of its documents. Blocks that are read together then share many."""


class IndexedMention(NamedTuple):
    iri: str
    document: str
    linked_to: str | None
    candidates: str
    """Parted by spaces."""
    block: str


def digest_of(*parts: object) -> str:
    return hashlib.blake2b(repr(parts).encode(), digest_size=12).hexdigest()


def small_store(turtle: str) -> ox.Store:
    """Some records as a model of their own, on which queries and shapes run unchanged."""
    (rdf := ox.Store()).bulk_load(turtle, ox.RdfFormat.TURTLE, to_graph=MODEL, lenient=True)
    return rdf


class Index:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db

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

    def headings(self, authorities: Iterable[str]) -> dict[str, str]:
        return dict(self._among("SELECT iri, name FROM filed_authorities WHERE iri AMONG", authorities))

    def has_authorities(self) -> bool:
        return bool(self.db.execute("SELECT 1 FROM filed_authorities LIMIT 1").fetchone())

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
            WHERE linked_to IS NOT NULL AND NOT EXISTS (SELECT 1 FROM filed_authorities WHERE iri = linked_to)
            {} GROUP BY linked_to"""
        rows = (
            self.db.execute(query.format(""))
            if blocks is None
            else self._among(query.format("AND block AMONG"), blocks)
        )
        return [number for (number,) in rows]

    def turtle(self, documents: Collection[str], others: Iterable[str]) -> str:
        """These documents with all their mentions, and these other records."""
        rows = [
            *self._among(
                "SELECT iri, text FROM records WHERE iri AMONG AND kind IS NOT 'mention'", {*documents, *others}
            ),
            *self._among("SELECT iri, text FROM records WHERE document AMONG AND kind = 'mention'", documents),
        ]
        text = expanded("".join([f"<{iri}> {text} .\0" for iri, text in rows]))
        return text.replace("\n", " ;\n").replace("\0", "\n")

    def described(self, iri: str) -> dict[str, list[str]]:
        """A record's values, sorted, by the IRI of their property."""
        rows = self.db.execute("SELECT text FROM records WHERE iri = ?", (iri,))
        lines = (f"<{iri}> {line} .\n" for (text,) in rows for line in expanded(text).split("\n"))
        found = defaultdict(list)
        for quad in ox.parse("".join(lines), ox.RdfFormat.N_TRIPLES, lenient=True):
            if isinstance(quad.object, ox.Literal | ox.NamedNode):
                found[quad.predicate.value].append(quad.object.value)
        return {name: sorted(values) for name, values in found.items()}

    def resources(self, iris: Iterable[str]) -> dict[str, Resource]:
        """Many records at once. One that the model lacks is left out."""
        rows = self._among("SELECT iri, text FROM records WHERE iri AMONG", iris)
        return {iri: Resource(iri, expanded(text)) for iri, text in rows}

    def mentions_in(self, documents: Iterable[str]) -> list[Resource]:
        rows = self._among("SELECT iri, text FROM records WHERE document AMONG AND kind = 'mention'", documents)
        return [Resource(iri, expanded(text)) for iri, text in rows]

    def known(self, text: str) -> tuple[str, str] | None:
        """A record's IRI and kind, also from its address as a browser shows it."""
        iri = text.strip().removeprefix("<").removesuffix(">").encode(errors="replace").decode()
        query = "SELECT iri, kind FROM records WHERE iri = ? AND kind IS NOT NULL"
        forms = (present_iri(self.db, form) for form in spellings(iri))
        return next((row for form in forms for row in self.db.execute(query, (form,))), None)

    def identified(self, text: str) -> list[str]:
        """The authorities that have this id, or had it, written as an IRI or bare."""
        keys = {key.lower() for form in spellings(text.strip("<> ")) for key in (form, id_key(form))}
        return [iri for (iri,) in self._among("SELECT DISTINCT authority FROM ids WHERE id AMONG ORDER BY 1", keys)]

    def _bearers(self, name: str, at_least: Grade) -> list[tuple[str, str | None]]:
        """The block and the authority, if any, of each form that is like this name."""
        forms = {name}
        for surname, initial in name_keys(name):
            query = "SELECT form FROM name_keys WHERE surname = ?1 AND (?2 = '' OR initial IN (?2, ''))"
            forms.update(form for (form,) in self.db.execute(query, (surname, initial)))
        alike = (form for form in forms if (compare_names(name, form) or 0) >= at_least)
        return self._among(f"SELECT {BLOCK_OF_FORM}, authority FROM forms WHERE form AMONG", alike).fetchall()

    def like_named(self, names: Sequence[str]) -> tuple[str, ...]:
        """Failing all else, the authorities that have one of these names but for a slip in the surname."""
        found = {iri for name in names for _, iri in self._bearers(name, Grade.DISTANT) if iri}
        return tuple(sorted(found or {iri for name in names for iri in self._mistyped(name)}))

    def _mistyped(self, name: str) -> list[str]:
        query = "SELECT form FROM name_keys WHERE surname = ? AND initial = ?"
        forms = {form for key in typo_keys(name) for (form,) in self.db.execute(query, key) if is_typo(name, form)}
        return [iri for (iri,) in self._among("SELECT authority FROM forms WHERE form AMONG", forms) if iri]

    def with_fragment(self, iri: str) -> list[str]:
        """The authorities whose IRI is this one, then # and more."""
        query = "SELECT iri FROM filed_authorities WHERE iri > ?1 || '#' AND iri < ?1 || '$'"
        return [found for (found,) in self.db.execute(query, (iri,))]

    def blocks_like(self, name: str) -> set[str]:
        return {block for block, _ in self._bearers(name.encode(errors="replace").decode(), Grade.CLOSE)}

    def blocks_named(self, name: str) -> set[str]:
        """The whole blocks that hold a form of this name, so that decisions are those of a full audit."""
        if found := self.blocks_like(name):
            return found
        query = "SELECT DISTINCT name FROM filed_authorities ORDER BY name"
        headings = [heading for (heading,) in self.db.execute(query)]
        near = process.extractOne(name, headings, processor=fold, score_cutoff=80)
        hint = f"Did you mean “{near[0]}”?" if near else "Write it as “Surname, Forename”."
        raise InputError(f"No mention or authority has a name like “{name}”. {hint}")

    def starting_with(self, prefix: str, most: int) -> list[str]:
        """Authorities with a form of name that starts with this text, whatever its case and accents."""
        query = """SELECT DISTINCT authority FROM forms
            WHERE folded >= ?1 AND folded < ?1 || '~' AND authority IS NOT NULL ORDER BY folded LIMIT ?2"""
        return [iri for (iri,) in self.db.execute(query, (folded(prefix), most))] if folded(prefix) else []

    def frequencies(self, whole: bool) -> Frequencies:
        """With `whole`, all are read at once; otherwise each when it is asked for."""
        return stored_frequencies(self.db, whole)


def folded(name: str) -> str:
    return " ".join(words(name))


def id_keys(iri: str) -> set[str]:
    """A bare id with no digit could be a name."""
    bare = bare_id(iri)
    keys = {id_key(iri).lower()}
    if any(map(str.isdigit, bare)):
        keys.add(bare.lower())
    return keys


def spellings(iri: str) -> tuple[str, ...]:
    plain = iri.replace("https://", "http://", 1)
    return iri, canonical(iri), plain, f"{plain}/id"
