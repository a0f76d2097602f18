"""A body's earlier and later names and its parents, followed to the loaded records."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from sudocqual.records.resources import Resource

RELATIONS = ("sq:predecessor", "sq:successor", "sq:partOf")
"""Each has a twin that ends in Name, for a reference with no id."""
_INVERSE = {"sq:predecessor": "sq:successor", "sq:successor": "sq:predecessor"}


def related_ids(record: Resource) -> list[str]:
    return [iri for relation in RELATIONS for iri in record.iris(relation)]


def related_names(record: Resource) -> list[str]:
    return [name for relation in RELATIONS for name in record.values(f"{relation}Name")]


def relate_bodies(records: Mapping[str, Resource], record_of: Callable[[str], str]) -> None:
    """Makes the chain of names hold both ways, and gives a unit its parents' headings, since a record travels alone.

    `records` must hold all that their references may lead to. `record_of` gives the IRI that an id leads to.
    """
    bodies = {iri: record for iri, record in records.items() if record.is_a("sq:Authority") and record.agent_type.term}
    bearers = defaultdict(set)
    for iri, body in bodies.items():
        for name in body.names():
            bearers[body.agent_type.naming.key(name)].add(iri)
    followed = [
        (body, relation, set(_targets(body, relation, bearers, record_of)) - {body.iri})
        for body in bodies.values()
        for relation in RELATIONS
    ]
    for body, relation, _ in followed:
        body.remove(relation)
    for body, relation, targets in followed:
        body.add_iris(relation, targets)
        for target in (bodies[iri] for iri in targets if iri in bodies):
            if relation in _INVERSE:
                target.add_iris(_INVERSE[relation], [body.iri])
            else:
                body.add_texts(f"{relation}Name", target.names()[:1])


def _targets(
    body: Resource, relation: str, bearers: Mapping[str, set[str]], record_of: Callable[[str], str]
) -> Iterator[str]:
    """A reference with no id counts when one other record has that heading."""
    yield from map(record_of, body.iris(relation))
    for name in body.values(f"{relation}Name"):
        if len(others := bearers.get(body.agent_type.naming.key(name), set()) - {body.iri}) == 1:
            yield from others
