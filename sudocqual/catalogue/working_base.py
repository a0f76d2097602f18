"""SudocAD's working base (§3.1): the authorities with a like name and their documents, and no more of the store."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import pyoxigraph as ox

from sudocqual.catalogue.attributes import NativeAttribute, read_references
from sudocqual.catalogue.index import bearers
from sudocqual.model import Authority, Mention
from sudocqual.namespaces import CURRENT, MODEL, TYPE, node
from sudocqual.text.name_grades import compare_names


def _quads(rdf: ox.Store, subject: Any, name: str | None, value: Any = None, graph: Any = MODEL) -> list[Any]:
    return list(rdf.quads_for_pattern(subject, node(name) if name else None, value, graph))


def like_named(rdf: ox.Store, names: Sequence[str]) -> tuple[str, ...]:
    def fits(iri: str) -> bool:
        forms = (q.object.value for p in ("sq:name", "sq:variantName") for q in _quads(rdf, ox.NamedNode(iri), p))
        return any(compare_names(name, form) for form in forms for name in names)

    return tuple(sorted(filter(fits, bearers(rdf, names))))


def read_working_base(
    rdf: ox.Store, authorities: Collection[str], attributes: Collection[NativeAttribute]
) -> tuple[list[Mention], list[Authority]]:
    """The records are copied to a small store, so that the attributes' queries need no change."""
    in_sources = any("GRAPH" in query.text.upper() for attribute in attributes for query in attribute.queries)
    small = ox.Store()
    for authority in map(ox.NamedNode, authorities):
        quads = _quads(rdf, None, "sq:relatedIdentity", authority)
        records = [authority, *(quad.subject for quad in _quads(rdf, None, "sq:linkedTo", authority))]
        documents = {quad.object for mention in records[1:] for quad in _quads(rdf, mention, "sq:document")}
        # The others in these documents get no type, and so are not read as mentions.
        for naming in (quad for document in documents for quad in _quads(rdf, None, "sq:document", document)):
            quads += [naming, *(quad for quad in _quads(rdf, naming.subject, None) if quad.predicate != TYPE)]
        for record in (*records, *documents):
            quads += _description(rdf, record, None if in_sources else MODEL)
        small.extend(quads)
    return read_references(small, attributes)


def _description(rdf: ox.Store, record: Any, graph: ox.NamedNode | None) -> Iterator[ox.Quad]:
    """With the blank nodes below it."""
    pending, seen = [record], {record}
    while pending:
        for quad in _quads(rdf, pending.pop(), None, graph=graph):
            yield quad
            if isinstance(quad.object, ox.BlankNode) and quad.object not in seen:
                seen.add(quad.object)
                pending.append(quad.object)


def stored_status(rdf: ox.Store, mention: Mention) -> str | None:
    """What the last audit said of the mention's link, if that is still its link."""
    for latest in _quads(rdf, ox.NamedNode(mention.iri), "sq:decision", graph=CURRENT):
        asserted = [quad.object.value for quad in _quads(rdf, latest.object, "sq:assertedAuthority", graph=None)]
        if asserted == [mention.linked_to]:
            return str(_quads(rdf, latest.object, "sq:status", graph=None)[0].object.value)
    return None
