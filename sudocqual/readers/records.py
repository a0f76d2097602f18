"""A record as the readers of MARC, XML and tables give it, and its triples in the sq: model."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Literal, Protocol
from urllib.parse import quote

import pyoxigraph as ox

from sudocqual.agents.persons.names import without_dates
from sudocqual.namespaces import PREFIXES, TYPE, node
from sudocqual.readers.options import Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.terms import INVALID_IRI, is_valid, not_an_iri
from sudocqual.text.identifiers import body_mention_iri, canonical, in_file, is_iri, is_known, mention_iri, prefixed_id
from sudocqual.text.roles import relator
from sudocqual.text.words import tidy

LOCAL = "urn:sudocqual:local:"
ORGANISATION = "urn:sudocqual:org:"
_IRI_VALUED = {
    *("sq:linkedTo", "sq:possibleId", "sq:otherId", "sq:replaces", "sq:replacedBy", "sq:relatedIdentity"),
    *("sq:predecessor", "sq:successor", "sq:partOf"),
}
_AROUND_AN_ID = re.compile(r"^\(uri\)\s*|^<(?=http)|(?<=\S)>$", re.I)
_CODED_ID, _ADDRESS = re.compile(r"\(([^()]+)\)\s*(.+)"), re.compile(r"https?://|urn:", re.I)
_CLASSES = {"document": "sq:Document", "authority": "sq:Authority"}

Facts = list[tuple[str, str | None]]
"""Prefixed properties with their values. Empty ones are ignored."""


@dataclass
class Record:
    kind: Literal["document", "authority", "other", "deleted", "reference"]
    """`other` describes a work, a place or the like. `reference` only points from one heading to others."""
    ids: list[str]
    """The IRIs that it may have, best first."""
    facts: Facts
    mentions: list[Facts] = field(default_factory=list)
    """The mentions of persons. With `facts`, they make the IRI of a record that has no id."""
    body_mentions: list[Facts] = field(default_factory=list)
    """The mentions of corporate bodies and meetings."""
    further_facts: Facts = field(default_factory=list)
    """The facts that take no part in such an IRI, which must stay the same when a release reads more."""
    label: str = ""
    """The title or heading of a record whose facts have none, such as a deleted one."""
    origin: str = ""
    """The code of the library whose record it is, if it says."""
    system_key: str = ""
    """The library system's own key for a document, where that is not its 001."""
    oai_identifier: str = ""
    is_whole: bool = True
    """A later copy replaces it. The rows of tables add up instead."""
    is_authority_record: bool = False
    """Whatever its kind, it comes from an authority file."""

    @property
    def labels(self) -> list[str]:
        """Its titles, or its heading."""
        wanted = "dcterms:title" if self.kind == "document" else "sq:name"
        return [value for key, value in (*self.facts, (wanted, self.label)) if key == wanted and value]


class Keys(Protocol):
    """Whatever decides which IRI a record has. A reader never does."""

    def iri_of(self, record: Record, place: str) -> str | None:
        """The record's IRI, or None if the record must be left out."""

    def is_taken(self, iri: str) -> bool:
        """Whether some record has this IRI."""

    def attempt(self) -> AbstractContextManager[None]:
        """An exception takes back what was noted meanwhile."""


def first(facts: Facts, name: str) -> str:
    return next((value for key, value in facts if key == name and value), "")


class Ids:
    """Turns ids, as records write them, into IRIs."""

    def __init__(self, options: Options) -> None:
        self.based = bool(options.base)
        """The user has said whose the bare ids are, so no file is guessed from their shape."""
        self._authorities = closed(options.base) if options.base else f"{LOCAL}authority:"
        inherited = f"{self._authorities}record/" if options.base else f"{LOCAL}record:"
        self._documents = closed(options.document_base) if options.document_base else inherited

    def local(self, key: str) -> str:
        return canonical(self._authorities + _escaped(key))

    def document(self, key: str) -> str:
        return canonical(key if is_iri(key) else self._documents + _escaped(key))

    def in_organisation(self, code: str, key: str) -> str:
        return in_file(code, key) or f"{ORGANISATION}{_escaped(code.upper())}:{_escaped(key)}"

    def authority(self, written: str, own_code: str = "") -> str:
        """The IRI for an IRI, '(CODE)id' or a bare id. `own_code` is that of the catalogue itself."""
        written = _AROUND_AN_ID.sub("", written.strip())
        if coded := _CODED_ID.fullmatch(written):
            code, written = coded.groups()
            if not is_iri(written) and (code.lower() != own_code.lower() or in_file(code, written)):
                return self.in_organisation(code, written)
        if "/" in written and is_known(f"http://{written}"):  # As FOLIO writes it.
            written = f"http://{written}"
        if _ADDRESS.match(written):
            return canonical(re.sub(r"(?i)^https?://[^/]*", lambda start: start[0].lower(), written.rstrip(".")))
        return prefixed_id(written) or self.local(written)


def closed(base: str) -> str:
    return f"{base}/" if re.fullmatch(r"https?://.*[^\W_]", base) else base


def _escaped(key: str) -> str:
    return key if key.isascii() and key.isalnum() else quote(tidy(key), safe="", errors="replace")


def deleted_document(document: Record) -> Record:
    return Record("deleted", document.ids, [], label=first(document.facts, "dcterms:title"))


def deleted_authority(ids: list[str], name: str, successors: list[str]) -> Record:
    facts: Facts = [("sq:replacedBy", successors[0])] if len(successors) == 1 else []
    return Record("deleted", ids, facts, label=name, is_authority_record=True)


def deletion(iri: str) -> ox.Triple:
    return ox.Triple(ox.NamedNode(iri), node("owl:deprecated"), ox.Literal(True))


def triples_of(record: Record, iri: str, other_ids: Iterable[str], place: str, problems: Problems) -> list[ox.Triple]:
    """The first triple of a document, an authority or a deletion says which it is."""
    triples = []
    if record.kind in _CLASSES:
        triples.append(ox.Triple(ox.NamedNode(iri), TYPE, node(_CLASSES[record.kind])))
    elif record.kind in ("deleted", "reference"):
        triples.append(deletion(iri))
    ids: Facts = [] if record.kind in ("document", "reference") else [("sq:otherId", other) for other in other_ids]
    triples += triples_about(iri, record.facts + record.further_facts + ids, place, problems)
    namesakes: Counter[str] = Counter()
    for facts in (*record.mentions, *record.body_mentions):
        mention = _mention_iri(iri, facts)
        namesakes[mention] += 1
        if namesakes[mention] > 1:
            mention += f"~{namesakes[mention]}"
        triples.append(ox.Triple(ox.NamedNode(mention), node("sq:document"), ox.NamedNode(iri)))
        triples += triples_about(mention, facts, place, problems)
    return triples


def _mention_iri(document: str, facts: Facts) -> str:
    """The IRI follows the name, so that a field added above does not move a review decision to another agent."""
    name, kind = first(facts, "sq:name"), first(facts, "sq:kind")
    if first(facts, "sq:agentType"):
        return body_mention_iri(document, name, kind)
    return mention_iri(document, without_dates(name), kind)


def triples_about(iri: str, facts: Facts, place: str, problems: Problems) -> Iterator[ox.Triple]:
    subject = ox.NamedNode(iri)
    for key, value in terms_of(facts, place, problems):
        if key == "sq:replacedBy":
            yield ox.Triple(ox.NamedNode(value.value), node("sq:replaces"), subject)
        else:
            yield ox.Triple(subject, node(key), value)


def terms_of(facts: Facts, place: str, problems: Problems) -> Iterator[tuple[str, ox.NamedNode | ox.Literal]]:
    """The facts that have a valid value, with that value as an RDF term."""
    for key, written in dict.fromkeys(facts):
        if not written or not (value := tidy(written)):
            continue
        if key in _IRI_VALUED and not is_valid(value):
            problems.skip(INVALID_IRI, f"{place}: {not_an_iri(value)}")
        else:
            yield key, _term(key, value)


def _term(key: str, value: str) -> ox.NamedNode | ox.Literal:
    if key in _IRI_VALUED:
        return ox.NamedNode(value)
    if key == "sq:role" and (code := relator(value)):
        return ox.NamedNode(PREFIXES["marcrel"] + code)
    if key in ("sq:genre", "sq:agentType"):
        return node(f"sq:{value}")
    return ox.Literal(int(value) if key == "sq:occurrence" else value)
