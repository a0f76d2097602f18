"""MARC and CSV records in the sq: model, each with an IRI that is the same at every load."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import quote

import pyoxigraph as ox

from sudocqual.namespaces import PREFIXES, TYPE, node
from sudocqual.readers.options import Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.terms import INVALID_IRI, is_valid, not_an_iri
from sudocqual.text.citations import parse_title
from sudocqual.text.dates import parse_life_date
from sudocqual.text.identifiers import canonical, in_file, is_iri, is_known, mention_iri
from sudocqual.text.names import parse_name, without_dates
from sudocqual.text.roles import relator
from sudocqual.text.words import fold, tidy
from sudocqual.text.years import MARGIN, Years

LOCAL = "urn:sudocqual:local:"
_ORGANISATION = "urn:sudocqual:org:"
_KEY = "\0"
"""What starts the signature of a system's key. No title has it."""
_IRI_VALUED = {"sq:linkedTo", "sq:possibleId", "sq:otherId", "sq:replaces", "sq:replacedBy", "sq:relatedIdentity"}
_CLASSES = {"document": "sq:Document", "person": "sq:Authority"}

Facts = list[tuple[str, str | None]]
"""Prefixed properties with their values. Empty ones are ignored."""


@dataclass
class Record:
    kind: Literal["document", "person", "other", "deleted"]
    ids: list[str]
    """The IRIs that it may have, best first."""
    facts: Facts
    mentions: list[Facts] = field(default_factory=list)
    signatures: frozenset[str] = frozenset()
    """Of a deleted record that still has its title or its heading."""
    key: str = ""
    """The library system's own key for a document, where that is not its 001."""


def first(facts: Facts, name: str) -> str:
    return next((value for key, value in facts if key == name and value), "")


class Ids:
    """From ids as records write them to IRIs."""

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
        return in_file(code, key) or f"{_ORGANISATION}{_escaped(code.upper())}:{_escaped(key)}"

    def authority(self, written: str, own_code: str = "") -> str:
        """From an IRI, '(CODE)id' or a bare id. `own_code` is that of the catalogue itself."""
        written = re.sub(r"^\(uri\)\s*|^<(?=http)|(?<=\S)>$", "", written.strip(), flags=re.I)
        if coded := re.fullmatch(r"\(([^()]+)\)\s*(.+)", written):
            code, written = coded.groups()
            if not is_iri(written) and (in_file(code, written) or code.lower() != own_code.lower()):
                return self.in_organisation(code, written)
        if "/" in written and is_known(f"http://{written}"):  # As FOLIO writes it.
            written = f"http://{written}"
        if re.match(r"(?i)https?://|urn:", written):
            return canonical(re.sub(r"(?i)^https?://[^/]*", lambda start: start[0].lower(), written.rstrip(".")))
        return self.local(written)


def closed(base: str) -> str:
    return f"{base}/" if re.fullmatch(r"https?://.*[^\W_]", base) else base


def _escaped(key: str) -> str:
    return quote(tidy(key), safe="", errors="replace")


def _digest(parts: Iterable[object]) -> str:
    return hashlib.sha256(fold(tidy(repr(sorted(map(str, parts))))).encode()).hexdigest()[:16]


def signature(kind: str, text: str) -> str:
    """What two versions of one record share, and two records under one id do not."""
    return parse_title(text).proper if kind == "document" else parse_name(text).family


def key_signature(key: str) -> str:
    return _KEY + key


def deleted_document(document: Record) -> Record:
    titles = (value for key, value in document.facts if key == "dcterms:title" and value)
    signatures = frozenset(signature("document", title) for title in titles)
    return Record("deleted", document.ids, [], signatures=signatures, key=document.key)


def deleted_authority(ids: list[str], name: str, successors: list[str]) -> Record:
    facts: Facts = [("sq:replacedBy", successors[0])] if len(successors) == 1 else []
    return Record("deleted", ids, facts, signatures=frozenset([signature("person", name)] if name else ()))


def deletion(iri: str) -> ox.Triple:
    return ox.Triple(ox.NamedNode(iri), node("owl:deprecated"), ox.Literal(True))


class RecordWriter:
    """Two catalogues may use one local id. A record never takes an IRI that another record has."""

    def __init__(self, ids: Ids, problems: Problems, loaded: Callable[[str], set[str]], update: bool) -> None:
        self.ids, self.problems, self._loaded, self._update = ids, problems, loaded, update
        self._signatures: dict[str, set[str]] = {}
        self._seen: set[tuple[str, str]] = set()
        self._persons: dict[str, tuple[str, Years | None]] = {}

    def _taken(self, iri: str) -> set[str]:
        """The signatures of the records that have this IRI, loaded or just read."""
        return self._signatures.get(iri) or (self._loaded(iri) if is_valid(iri) else set())

    def triples(self, record: Record, place: str) -> Iterator[ox.Triple]:
        if record.kind not in _CLASSES:
            deleted = record.kind == "deleted"
            self.problems.leave_out("deleted record" if deleted else "authority record that is not a person's")
        if not (iri := self._iri(record, place)):
            return
        if record.kind in _CLASSES:
            yield ox.Triple(ox.NamedNode(iri), TYPE, node(_CLASSES[record.kind]))
        elif record.kind == "deleted" and self._is_the_loaded_one(iri, record):
            yield deletion(iri)
        elif record.kind == "deleted":
            self.problems.mend(f"{place}: it deletes <{iri}>, which has another title or name", "That one is kept")
        others: Facts = [("sq:otherId", other) for other in record.ids if other != iri and not self._taken(other)]
        own = record.facts if record.kind == "document" else record.facts + others
        yield from self._about(iri, own, place)
        namesakes: Counter[str] = Counter()
        for facts in record.mentions:
            # By name, not by position: a field added above must not move a review decision to another person.
            mention = mention_iri(iri, without_dates(first(facts, "sq:name")), first(facts, "sq:kind"))
            namesakes[mention] += 1
            if namesakes[mention] > 1:
                mention += f"~{namesakes[mention]}"
            yield ox.Triple(ox.NamedNode(mention), node("sq:document"), ox.NamedNode(iri))
            yield from self._about(mention, facts, place)

    def _iri(self, record: Record, place: str) -> str | None:
        content = _digest([*record.facts, *(first(facts, "sq:name") for facts in record.mentions)])
        ids = [iri for iri in record.ids if is_valid(iri)]
        if record.key:  # It keeps the IRI that it has, even if its 001 has become free.
            ids.sort(key=lambda iri: key_signature(record.key) not in self._taken(iri))
            ids = [iri for iri in ids if not self._has_another_key(iri, record)] or ids
        if record.kind not in _CLASSES:
            return next((iri for iri in ids if record.kind == "deleted" or not self._taken(iri)), None)
        label = "dcterms:title" if record.kind == "document" else "sq:name"
        own = {signature(record.kind, value) for key, value in record.facts if key == label and value} or {""}
        ids = ids or [f"urn:sudocqual:{'document' if record.kind == 'document' else 'authority'}:{content}"]
        # Only a local id can be another catalogue's too.
        free = (iri for iri in ids if is_known(iri) or self._is_free(iri, own, record))
        fault = (
            f"{place}: another record has the id <{ids[0]}>. If it is another catalogue's, give each its own --base. "
            "If it is an earlier copy, load this file with --update"
        )
        if (iri := next(free, None)) is None:
            if record.kind == "person":
                self.problems.skip("record with another's id", fault)
                return None
            iri = f"{ids[0]}~{_digest(own)[:8]}"
            self.problems.mend(fault, f"This one is <{iri}>")
        elif iri != ids[0] and record.kind == "person":
            self.problems.mend(fault, f"This one is <{iri}>")
        if (iri, content) in self._seen:
            self.problems.leave_out("repeat of a record")
        self._seen.add((iri, content))
        self._signatures[iri] = self._taken(iri) | own | ({key_signature(record.key)} if record.key else set())
        return iri

    def _is_free(self, iri: str, own: set[str], record: Record) -> bool:
        if self._has_another_key(iri, record):
            return False
        return self._update or (bool(own & (self._taken(iri) or own)) and self._agrees(iri, record))

    def _has_another_key(self, iri: str, record: Record) -> bool:
        """A system that has its own key for a record lets several share one 001."""
        keys = {one for one in self._taken(iri) if one.startswith(_KEY)}
        return bool(record.key and keys) and key_signature(record.key) not in keys

    def _is_the_loaded_one(self, iri: str, deleted: Record) -> bool:
        """A local id may be another catalogue's, whose record must not be withdrawn."""
        if self._update or is_known(iri) or not deleted.signatures or not self._taken(iri):
            return True
        return not deleted.signatures.isdisjoint(self._taken(iri))

    def _agrees(self, iri: str, record: Record) -> bool:
        """Namesakes under one id are told apart by the organisation that made the record, or by their births."""
        if record.kind != "person":
            return True
        maker = next((other for other in record.ids if other.startswith(_ORGANISATION)), "").rpartition(":")[0]
        birth = parse_life_date(first(record.facts, "sq:birth"))
        other_maker, other_birth = self._persons.setdefault(iri, (maker, birth))
        two_makers = maker and other_maker and maker != other_maker
        return not two_makers and not (birth and other_birth and birth.gap(other_birth) > MARGIN)

    def _about(self, iri: str, facts: Facts, place: str) -> Iterator[ox.Triple]:
        subject = ox.NamedNode(iri)
        for key, written in dict.fromkeys(facts):
            if not (value := tidy(written or "")):
                continue
            if key in _IRI_VALUED and not is_valid(value):
                self.problems.skip(INVALID_IRI, f"{place}: {not_an_iri(value)}")
            elif key == "sq:replacedBy":
                yield ox.Triple(ox.NamedNode(value), node("sq:replaces"), subject)
            else:
                yield ox.Triple(subject, node(key), _term(key, value))


def _term(key: str, value: str) -> ox.NamedNode | ox.Literal:
    if key in _IRI_VALUED:
        return ox.NamedNode(value)
    if key == "sq:role" and (code := relator(value)):
        return ox.NamedNode(PREFIXES["marcrel"] + code)
    if key == "sq:genre":
        return node(f"sq:{value}")
    return ox.Literal(int(value) if key == "sq:occurrence" else value)
