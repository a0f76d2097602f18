"""Of several copies of one MARC record, only the last one loaded counts. A deletion is a copy that says nothing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import pyoxigraph as ox

from sudocqual.catalogue.sources import Source
from sudocqual.namespaces import node
from sudocqual.readers.problems import Problems
from sudocqual.store.transactions import Transaction, select

_EARLIER_COPY = "earlier copy of a record"
_RECORDS = "{ ?record a sq:Document } UNION { ?record a sq:Authority } UNION { ?record owl:deprecated true }"


def drop_repeats(
    transaction: Transaction, last_copies: Mapping[tuple[str, str], Collection[ox.Triple]], problems: Problems
) -> None:
    """`last_copies` are by graph and IRI, for the records that one source gives more than once."""
    for (graph, iri), triples in last_copies.items():
        if outdated := _outdated(transaction.rdf, graph, iri, set(triples)):
            problems.leave_out(_EARLIER_COPY)
            transaction.change(outdated)


@contextmanager
def only_last_copies(
    transaction: Transaction, loaded: Sequence[Source], new_graphs: Collection[str], problems: Problems
) -> Iterator[None]:
    """Earlier copies are out of their graphs meanwhile. They return, to count again if the later source is dropped."""
    rdf, hidden = transaction.rdf, []
    for iri, earlier, last in _copies(rdf, loaded):
        triples = {quad.triple for source in last for quad in _record(rdf, source.graph, iri)}
        outdated = [quad for source in earlier for quad in _outdated(rdf, source.graph, iri, triples)]
        if outdated and any(source.graph in new_graphs for source in last):
            problems.leave_out(_EARLIER_COPY)
        hidden += outdated
    transaction.change(hidden)
    yield
    transaction.change((), hidden)


def standing_records(rdf: ox.Store, loaded: Sequence[Source]) -> set[tuple[str, str]]:
    """The graph and IRI of each MARC record that nothing later replaces or withdraws."""
    query = "SELECT ?record { { ?record a sq:Document } UNION { ?record a sq:Authority } }"
    given = {(one.graph, iri) for one in _marc(loaded) for (iri,) in select(rdf, query, [ox.NamedNode(one.graph)])}
    return given - {(source.graph, iri) for iri, earlier, _ in _copies(rdf, loaded) for source in earlier}


def harvested(rdf: ox.Store, loaded: Sequence[Source]) -> dict[str, str]:
    """The records' IRIs by their OAI-PMH identifiers, which are all that a deleted header gives."""
    query = "SELECT ?identifier ?record { ?record prov:wasDerivedFrom ?identifier }"
    found: dict[str, str] = {}
    for source in _marc(loaded):
        found.update(select(rdf, query, [ox.NamedNode(source.graph)]))
    return found


def _marc(loaded: Iterable[Source]) -> list[Source]:
    return sorted((source for source in loaded if "MARC" in source.kinds), key=lambda source: source.order)


def _copies(rdf: ox.Store, loaded: Sequence[Source]) -> Iterator[tuple[str, list[Source], list[Source]]]:
    """Each record that has several, with the sources of its earlier copies and of its last.

    The last has several sources only where the store did not note their order.
    """
    in_order = _marc(loaded)
    if len(in_order) < 2:
        return
    givers = defaultdict(list)
    for source in in_order:
        for (iri,) in select(rdf, f"SELECT DISTINCT ?record {{ {_RECORDS} }}", [ox.NamedNode(source.graph)]):
            givers[iri].append(source)
    for iri, found in givers.items():
        earlier = [source for source in found if source.order < found[-1].order]
        if earlier:
            yield iri, earlier, found[len(earlier) :]


def _record(rdf: ox.Store, graph: str, iri: str) -> list[ox.Quad]:
    """What one source says of a record and of its mentions."""
    name, record = ox.NamedNode(graph), ox.NamedNode(iri)
    mentions = [quad.subject for quad in rdf.quads_for_pattern(None, node("sq:document"), record, name)]
    return [quad for subject in (record, *mentions) for quad in rdf.quads_for_pattern(subject, None, None, name)]


def _outdated(rdf: ox.Store, graph: str, iri: str, last: Collection[ox.Triple]) -> list[ox.Quad]:
    """An id that was replaced stays so: it may be another record, a deleted one, that said it."""
    return [
        quad for quad in _record(rdf, graph, iri) if quad.triple not in last and quad.predicate != node("sq:replaces")
    ]
