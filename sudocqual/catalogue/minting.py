"""IRIs for the model's blank nodes, the same at every load of the same record."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyoxigraph as ox

from sudocqual.namespaces import MODEL, node

_CLASSES = ("Document", "Mention", "Authority")


def name_blank_nodes(rdf: ox.Store) -> None:
    """A document is known by what it says and who it names; a mention by its document and own values."""
    blank = {name: _blank_nodes(rdf, name) for name in _CLASSES}
    minted: dict[Any, ox.NamedNode] = {}

    def own(resource: Any) -> str:
        # Correcting a link must not rename the mention.
        quads = rdf.quads_for_pattern(resource, None, None, MODEL)
        values = ((q.predicate, minted.get(q.object, q.object)) for q in quads if q.predicate != node("sq:linkedTo"))
        return _digest(f"{p} {o}" for p, o in values if not isinstance(o, ox.BlankNode))

    def referrers(resource: Any, linked: bool = False) -> str:
        return _digest(
            own(quad.subject) + link(quad.subject) * linked
            for quad in rdf.quads_for_pattern(None, None, resource, MODEL)
        )

    def link(resource: Any) -> str:
        targets = (quad.object for quad in rdf.quads_for_pattern(resource, node("sq:linkedTo"), None, MODEL))
        return _digest(own(target) if isinstance(target, ox.BlankNode) else str(target) for target in targets)

    for name, resources in blank.items():
        alike = defaultdict(list)
        for resource in resources:
            alike[own(resource) + (referrers(resource) if name == "Document" else "")].append(resource)
        for key, twins in alike.items():
            # Twins stay apart: two bare namesakes are two authorities.
            for number, twin in enumerate(
                sorted(twins, key=lambda twin: (link(twin), referrers(twin, linked=True))) if len(twins) > 1 else twins
            ):
                minted[twin] = ox.NamedNode(f"urn:sudocqual:{name.lower()}:{_digest([key, str(number)])}")

    old = {q for b in minted for s, o in ((b, None), (None, b)) for q in rdf.quads_for_pattern(s, None, o, MODEL)}
    for quad in old:
        rdf.remove(quad)
    rdf.bulk_extend(
        ox.Quad(minted.get(q.subject, q.subject), q.predicate, minted.get(q.object, q.object), MODEL) for q in old
    )


def _blank_nodes(rdf: ox.Store, kind: str) -> list[Any]:
    rows: Any = rdf.query(f"SELECT ?s {{ ?s a {node(f'sq:{kind}')} FILTER(isBlank(?s)) }}", default_graph=MODEL)
    return [row[0] for row in rows]


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()[:24]
