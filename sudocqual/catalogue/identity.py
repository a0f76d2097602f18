"""One IRI for each authority: its other spellings, replaced ids and other files' ids all lead to it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain

from sudocqual.catalogue.model_graph import ModelGraph
from sudocqual.text.identifiers import canonical, id_key
from sudocqual.text.names import without_dates
from sudocqual.text.words import words


def _sole_claims(claims: Mapping[str, list[str]]) -> dict[str, str]:
    """From the key of each id to that of the one record that claims it. An id that was split has none."""
    claimants = defaultdict(set)
    for record, ids in claims.items():
        for iri in ids:
            claimants[id_key(iri)].add(id_key(record))
    return {key: others.pop() for key, records in claimants.items() if len(others := records - {key}) == 1}


class _Resolver:
    def __init__(self, model: ModelGraph, records: set[str], linked: Iterable[str]) -> None:
        replaced = model.values("sq:replaces", iris=True)
        self._successor = _sole_claims(replaced)
        self._owner = _sole_claims(model.values("sq:otherId", iris=True))
        self._spelling: dict[str, str] = {}
        for iri in chain(sorted(records), sorted(replaced), sorted(linked)):  # A record's own spelling wins.
            self._spelling.setdefault(id_key(iri), canonical(iri))
        self.loaded = {self.current(iri) for iri in records}

    def current(self, iri: str) -> str:
        """At the end of its replacements. Ids that replace one another are left as they are."""
        path = [id_key(iri)]
        while (successor := self._successor.get(path[-1])) and successor not in path:
            path.append(successor)
        return self._spelling.get(path[0] if successor else path[-1], canonical(iri))

    def record(self, iri: str) -> str:
        """The same, or the loaded record that gives this id as another of its own."""
        if (current := self.current(iri)) not in self.loaded and (owner := self._owner.get(id_key(current))):
            return self.current(owner) if self.current(owner) in self.loaded else current
        return current


def resolve_ids(model: ModelGraph) -> None:
    links, spare = model.values("sq:linkedTo", iris=True), model.values("sq:linkChoices")
    authorities = model.instances("sq:Authority")
    records = authorities | model.values("sq:describes").keys()
    resolver = _Resolver(model, records, {iri for iris in links.values() for iri in iris})
    current, record = cache(resolver.current), cache(resolver.record)

    described = {id_key(iri) for iri in authorities}
    for old in sorted(records):
        if (new := current(old)) == old:
            continue
        if id_key(new) != id_key(old) and id_key(new) in described:  # The record that replaced it knows better.
            names = [quad.object for quad in model.remove([old]) if quad.predicate.value.endswith("#name")]
            model.add("sq:variantName", ((new, name.value) for name in names if hasattr(name, "value")))
        else:
            model.move(old, new)
    model.remove(set(map(current, authorities)), "sq:describes")

    changed, stale = {}, []
    for mention in sorted(links.keys() | spare.keys()):
        written = links.get(mention, [])
        choices = (iri for listed in spare.get(mention, ()) for iri in listed.split())
        written = [iri for iri in choices if record(iri) in resolver.loaded][:1] or written
        stale += [(mention, canonical(iri)) for iri in written if id_key(current(iri)) != id_key(iri)]
        if (targets := sorted(set(map(record, written)))) != links.get(mention, []):
            changed[mention] = targets
    model.remove(spare, "sq:linkChoices")
    model.remove(changed, "sq:linkedTo")
    model.add("sq:linkedTo", ((mention, iri) for mention, iris in changed.items() for iri in iris), iris=True)
    model.add("sq:staleLink", stale, iris=True)

    related = [(a, record(b)) for a, others in model.values("sq:relatedIdentity", iris=True).items() for b in others]
    model.remove({a for a, _ in related}, "sq:relatedIdentity")
    model.add("sq:relatedIdentity", ((a, b) for a, b in chain(related, _related_by_name(model)) if a != b), iris=True)


def _related_by_name(model: ModelGraph) -> list[tuple[str, str]]:
    """A see-also reference often has no id. It counts when one other authority has that name."""
    if not (references := model.values("sq:relatedName")):
        return []
    names, bearers = model.values("sq:name"), defaultdict(set)
    for authority in model.instances("sq:Authority"):
        for name in names.get(authority, ()):
            bearers[tuple(words(without_dates(name)))].add(authority)
    found = ((a, bearers[tuple(words(without_dates(name)))] - {a}) for a in references for name in references[a])
    return [(authority, others.pop()) for authority, others in found if len(others) == 1]
