"""One IRI for each authority: its other spellings, replaced ids and other files' ids all lead to it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import chain
from typing import NamedTuple

from sudocqual.agents.persons.names import without_dates
from sudocqual.agents.types import PERSON
from sudocqual.authorities.relations import related_ids, related_names
from sudocqual.records.resources import Resource
from sudocqual.records.spellings import as_written, forget_spellings
from sudocqual.text.identifiers import canonical, id_key, is_of_registry
from sudocqual.text.words import words

NAME_KEY = "name "
"""What starts the key of a name. No IRI has a space."""


class Resolved(NamedTuple):
    """Where an id leads."""

    current: str
    """The id at the end of its replacements."""
    record: str
    """The same, or the loaded record that gives this id as another of its own."""
    loaded: bool


def _name_key(name: str) -> str:
    return NAME_KEY + " ".join(words(without_dates(name)))


def _choices(mention: Resource) -> list[str]:
    return [iri for listed in mention.values("sq:linkChoices") for iri in listed.split()]


def keys_of(resource: Resource) -> set[str]:
    """The keys of a mention's links, or of all the records that resolving an authority's record may involve."""
    if resource.document:
        return set(map(id_key, resource.iris("sq:linkedTo") + resource.iris("sq:possibleId") + _choices(resource)))
    others = (iri for name in ("sq:replaces", "sq:otherId", "sq:relatedIdentity") for iri in resource.iris(name))
    names = resource.values("sq:name") + resource.values("sq:relatedName")
    keys = {id_key(resource.iri), *map(id_key, others)}
    if resource.agent_type is PERSON:
        return keys.union(map(_name_key, names))
    naming = resource.agent_type.naming
    name_keys = (f"{NAME_KEY}{naming.block_prefix}{naming.key(name)}" for name in names + related_names(resource))
    return keys.union(map(id_key, related_ids(resource)), name_keys)


def _is_record(resource: Resource) -> bool:
    return resource.is_a("sq:Authority") or resource.has("sq:describes")


def _sole_claims(persons: Mapping[str, Resource], name: str) -> dict[str, str]:
    """From the key of each id to that of the one record that claims it. An id that was split has none."""
    claimants = defaultdict(set)
    for record, resource in persons.items():
        for iri in resource.iris(name):
            claimants[id_key(iri)].add(id_key(record))
    return {key: others.pop() for key, records in claimants.items() if len(others := records - {key}) == 1}


class Resolver:
    """`persons` must hold every record that shares a key with one of them."""

    def __init__(self, persons: Mapping[str, Resource]) -> None:
        records = sorted(iri for iri, resource in persons.items() if _is_record(resource))
        replacing = sorted(iri for iri, resource in persons.items() if resource.iris("sq:replaces"))
        self._successor, self._owner = _sole_claims(persons, "sq:replaces"), _sole_claims(persons, "sq:otherId")
        self._spelling: dict[str, str] = {}
        linked = sorted(iri for iri, resource in persons.items() if resource.has("sq:linkedAs"))
        records.sort(key=lambda iri: iri != canonical(iri))
        for iri in chain(records, replacing, linked):  # A record's own spelling wins.
            self._spelling.setdefault(id_key(iri), as_written(persons[iri]))
        self._loaded = {self.current(iri) for iri in records}

    def current(self, iri: str) -> str:
        """The id at the end of a chain of replacements. Ids that replace one another are left as they are."""
        path = [id_key(iri)]
        while (successor := self._successor.get(path[-1])) and successor not in path:
            path.append(successor)
        return self._spelling.get(path[0] if successor else path[-1], canonical(iri))

    def resolved(self, iri: str) -> Resolved:
        current = record = self.current(iri)
        if current not in self._loaded and (owner := self._owner.get(id_key(current))):
            record = self.current(owner) if self.current(owner) in self._loaded else current
        return Resolved(current, record, record in self._loaded)

    def spells(self, key: str) -> bool:
        """Whether some record says how this id is written. If none does, the links do."""
        return key in self._spelling


def merge_persons(persons: dict[str, Resource], resolver: Resolver) -> None:
    """Each record goes under its current id."""
    authorities = [iri for iri, resource in persons.items() if resource.is_a("sq:Authority")]
    described = set(map(id_key, authorities))
    for iri, resource in list(persons.items()):
        forget_spellings(resource)
        if not resource.said:
            del persons[iri]
    for old in sorted(iri for iri, resource in persons.items() if _is_record(resource)):
        if (new := resolver.current(old)) == old:
            continue
        gone, kept = persons.pop(old), persons.setdefault(new, Resource(new))
        if id_key(new) != id_key(old) and id_key(new) in described:  # The record that replaced it knows better.
            kept.add_texts("sq:variantName", gone.values("sq:name"))
        else:
            kept.add_lines(gone.lines)
    for iri in authorities:
        authority = persons[resolver.current(iri)]
        authority.remove("sq:describes")
        authority.set_agent_type(authority.agent_type)


def relate_persons(persons: dict[str, Resource], resolver: Resolver) -> dict[str, set[str]]:
    """Resolves pseudonyms and real identities. Gives, for each IRI, the records that are related to it."""
    referrers, by_name = defaultdict(set), _related_by_name(persons)
    for iri, resource in persons.items():
        related = {resolver.resolved(other).record for other in resource.iris("sq:relatedIdentity")}
        if related:
            resource.remove("sq:relatedIdentity")
        related = (related | by_name.get(iri, set())) - {iri}
        resource.add_iris("sq:relatedIdentity", related)
        for other in related:
            referrers[other].add(iri)
    return referrers


def _related_by_name(persons: Mapping[str, Resource]) -> dict[str, set[str]]:
    """A see-also reference often has no id. It counts when one other authority has that name."""
    references = [(iri, name) for iri, resource in persons.items() for name in resource.values("sq:relatedName")]
    bearers: dict[str, set[str]] = defaultdict(set)
    related: dict[str, set[str]] = defaultdict(set)
    if not references:
        return related
    for iri, resource in persons.items():
        if resource.is_a("sq:Authority") and resource.agent_type is PERSON:
            for name in resource.values("sq:name"):
                bearers[_name_key(name)].add(iri)
    for iri, name in references:
        if len(others := bearers[_name_key(name)] - {iri}) == 1:
            related[iri] |= others
    return related


def resolve_link(mention: Resource, resolved: Callable[[str], Resolved]) -> None:
    """Of several ids in one field, the first that leads to a loaded record is the link."""
    if loaded := [iri for iri in mention.iris("sq:possibleId") if resolved(iri).loaded]:
        mention.remove("sq:possibleId")
        mention.add_iris("sq:linkedTo", [] if mention.has("sq:linkedTo") else loaded[:1])
    written = mention.iris("sq:linkedTo")
    if not written and not mention.has("sq:linkChoices"):
        return
    chosen = [iri for iri in _choices(mention) if resolved(iri).loaded][:1] or written
    _keep_person_ids(mention, {*written, *_choices(mention)}, resolved)
    mention.remove("sq:linkChoices")
    mention.remove("sq:linkId")
    mention.add_iris("sq:staleLink", (canonical(i) for i in chosen if id_key(resolved(i).current) != id_key(i)))
    if (targets := sorted({resolved(iri).record for iri in chosen})) != written:
        mention.remove("sq:linkedTo")
        mention.add_iris("sq:linkedTo", targets)


def _keep_person_ids(mention: Resource, ids: set[str], resolved: Callable[[str], Resolved]) -> None:
    """An ORCID or the like that an authority gives too is evidence. A library file's id is the link itself."""
    is_beside_link = any(resolved(iri).loaded and not is_of_registry(iri) for iri in ids)
    for iri in filter(is_of_registry, ids):
        if resolved(iri).record != resolved(iri).current:
            mention.add_iris("sq:copiedId" if is_beside_link else "sq:otherId", [canonical(iri)])
