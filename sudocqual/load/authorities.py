"""The model's authorities, made again for the keys that are due."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from sudocqual.authorities.headings import heading_of, make_authority, of_one_naming
from sudocqual.authorities.relations import relate_bodies
from sudocqual.authorities.resolver import (
    NAME_KEY,
    Resolved,
    Resolver,
    keys_of,
    merge_persons,
    relate_persons,
    resolve_link,
)
from sudocqual.authorities.targets import Target, Targets, file_for, resolved_by, target_of
from sudocqual.load.statements import Statements
from sudocqual.processes import Pool, in_batches
from sudocqual.records.faults import Faults, fault_of
from sudocqual.records.inferences import add_inferences
from sudocqual.records.rejected_ids import set_rejected_ids_aside
from sudocqual.records.resources import Resource
from sudocqual.records.spellings import as_written, note_usual_form
from sudocqual.records.table import Records, Row, row_of
from sudocqual.text.identifiers import id_key

BATCH = 5_000
"""Keys that are resolved together, besides those that their records bring in."""


class _Undescribed(NamedTuple):
    """An IRI that has no sound record in the sources. Its links may make it one."""

    keys: list[str]
    """The keys of the ids that lead to it."""
    stubs: dict[str, Resource]
    """The little that the sources say under these keys, such as that it replaces another id."""
    referrers: set[str]


class _Made(NamedTuple):
    keys: set[str]
    targets: dict[str, Target]
    resources: dict[str, Resource]


class AuthorityBuilder:
    def __init__(self, stated: Statements, targets: Targets, faults: Faults, records: Records, pool: Pool) -> None:
        self.stated, self.targets, self.faults, self.records, self.pool = stated, targets, faults, records, pool
        self._done: set[str] = set()
        self._undescribed: dict[str, _Undescribed] = {}
        """The IRIs that have no sound record, by their keys."""
        self._resolutions: dict[str, Resolved | None] = {}
        """Where each key of an undescribed IRI leads. It is None where only the links say how the IRI is spelt."""
        self._choosing: set[str] = set()
        """The keys of the mentions that have several ids, one of which now leads elsewhere."""

    def update(self) -> None:
        """The documents that link to a person who has changed become due."""
        files, stated = self.targets.files(), self.stated
        self._write(self._resolve(stated.due_persons))
        links = stated.due_links | self._choosing
        if self.targets.files() != files:
            links |= self.targets.undescribed()
        self._write(self._resolve(links - self.targets.described(links - self._done)))
        files = self.targets.files()
        self._write(self._from_links(batch, files) for batch in in_batches(self._undescribed.values(), BATCH))

    def _write(self, batches: Iterable[_Made]) -> None:
        def texts() -> Iterator[dict[str, str]]:
            for made in batches:
                self.records.remove(self.targets.records(made.keys) - made.resources.keys())
                self.stated.make_citing_documents_due(self.targets.replace(made.keys, made.targets, made.resources))
                yield {iri: resource.text for iri, resource in made.resources.items()}

        for rows in self.pool.map(_finished, texts()):
            self.records.put(rows)

    def _resolve(self, keys: Iterable[str]) -> Iterator[_Made]:
        for batch in in_batches((key for key in sorted(keys) if key not in self._done), BATCH):
            related_keys, persons = self._with_their_records(batch)
            self._done |= related_keys
            yield self._from_records({key for key in related_keys if not key.startswith(NAME_KEY)}, persons)

    def _with_their_records(self, keys: Iterable[str]) -> tuple[set[str], dict[str, Resource]]:
        """Every record that has one of the keys, and every key that one of the records has."""
        all_keys, persons = set(keys), dict[str, Resource]()
        latest = all_keys.copy()
        while latest:
            new = [record for record in self.stated.citing(latest, mentions=False) if record.iri not in persons]
            persons |= {record.iri: record for record in new}
            latest = {key for record in new for key in keys_of(record)} - all_keys
            all_keys |= latest
        return all_keys, persons

    def _from_records(self, keys: set[str], persons: dict[str, Resource]) -> _Made:
        set_rejected_ids_aside(self.records.db, persons)
        resolver = Resolver(persons)
        merge_persons(persons, resolver)
        referrers = relate_persons(persons, resolver)
        relate_bodies(persons, lambda iri: resolver.resolved(iri).record)
        faults = [(iri, id_key(iri), fault) for iri, person in persons.items() if (fault := fault_of(person))]
        self.faults.replace(keys, faults)
        for iri, *_ in faults:
            del persons[iri]

        before = {key: target_of(text).resolved for key, text in self.targets.texts(keys).items()}
        made, turned = _Made(set(), {}, {}), set()
        for key in keys:
            resolved = resolver.resolved(key)
            if resolved.loaded != (key in before and before[key].loaded):
                turned.add(key)
            record = persons.get(resolved.record)
            if record and (record.is_a("sq:Authority") or record.has("sq:describes")):
                heading = heading_of(record) if record.is_a("sq:Authority") else None
                made.keys.add(key)
                made.targets[key] = Target(resolved, heading, described=True)
            else:
                self._undescribed.setdefault(id_key(resolved.record), _Undescribed([], {}, set())).keys.append(key)
                self._resolutions[key] = resolved if resolver.spells(id_key(resolved.record)) else None
        for iri, resource in persons.items():
            # The relation holds both ways, and a record travels alone.
            resource.add_iris("sq:relatedIdentity", referrers.get(iri, ()))
            if id_key(iri) in made.keys:
                made.resources[iri] = resource
            else:
                self._undescribed[id_key(resolver.resolved(iri).record)].stubs[iri] = resource
        for iri in referrers.keys() - persons.keys():
            if waiting_for := self._undescribed.get(id_key(iri)):
                waiting_for.referrers.update(referrers[iri])
        if self.records.had_some:
            choosing = (m for m in self.stated.citing(turned, mentions=True) if m.has("sq:linkChoices"))
            self._choosing.update(key for mention in choosing for key in keys_of(mention))
        return made

    def _from_links(self, batch: Collection[_Undescribed], files: set[str]) -> _Made:
        """An authority is made for the links into a file of which no record is loaded.

        Elsewhere, a missing record is a fact to report.
        """
        keys = {key for undescribed in batch for key in undescribed.keys}
        mentions = sorted(self.stated.citing(keys, mentions=True), key=lambda mention: mention.iri)
        cited = {key for mention in mentions for key in keys_of(mention)}
        waiting = {key for key in cited if key in self._resolutions}
        targets = {key: target_of(text) for key, text in self.targets.texts(cited - waiting).items()}
        spelling = _spellings(mentions)
        for key in keys | waiting:
            spelt = spelling.get(key, key)
            targets[key] = Target(self._resolutions[key] or Resolved(spelt, spelt, loaded=False))

        linking = defaultdict(list)
        for mention in mentions:
            resolve_link(mention, partial(resolved_by, targets))
            if _lends_its_heading(mention):
                for link in mention.iris("sq:linkedTo"):
                    linking[link].append(mention)
        documents = self.stated.resources({m.document or "" for linked in linking.values() for m in linked})
        written = {document.iri: as_written(document) for document in documents}
        others = {r.iri for r in self.stated.resources(linking) if r.is_a("sq:Document") or r.has("sq:document")}

        made = _Made(keys, {}, {})
        for undescribed in batch:
            iri, heading = targets[undescribed.keys[0]].resolved.record, None
            made.resources.update(undescribed.stubs)
            givers = of_one_naming(linking[iri]) if iri in linking and iri not in others else []
            if givers and file_for(iri, givers[0].agent_type.naming) not in files:
                authority = made.resources.setdefault(iri, Resource(iri))
                authority.add_iris("sq:relatedIdentity", undescribed.referrers)
                heading = make_authority(authority, givers, written)
            for key in undescribed.keys:
                if self._resolutions[key] or undescribed.stubs or key in cited:
                    made.targets[key] = Target(targets[key].resolved, heading)
        return made


def _lends_its_heading(mention: Resource) -> bool:
    is_contributor = mention.has("sq:document") and not mention.has("sq:work") and not mention.has("sq:kind")
    return is_contributor and bool(mention.names()) and not fault_of(mention)


def _spellings(mentions: Iterable[Resource]) -> dict[str, str]:
    """By key, the first of the ways in which the links write an IRI."""
    spellings: dict[str, str] = {}
    for iri in sorted({iri for mention in mentions for iri in mention.iris("sq:linkedTo")}):
        spellings.setdefault(id_key(iri), iri)
    return spellings


def _finished(texts: Mapping[str, str]) -> list[Row]:
    resources = {iri: Resource(iri, text) for iri, text in texts.items()}
    for resource in resources.values():
        if resource.is_a("sq:Authority"):
            note_usual_form(resource)
    add_inferences(resources)
    return [row_of(resource) for resource in resources.values() if resource.said]
