"""Reading and changing the model graph by IRI, for the steps that SPARQL would make obscure."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyoxigraph as ox

from sudocqual.namespaces import MODEL, TYPE, node


class ModelGraph:
    def __init__(self, rdf: ox.Store) -> None:
        self.rdf = rdf

    def instances(self, name: str) -> set[str]:
        quads: Any = self.rdf.quads_for_pattern(None, TYPE, node(name), MODEL)
        return {quad.subject.value for quad in quads}

    def values(self, name: str, iris: bool = False) -> dict[str, list[str]]:
        """Each subject's values of a property, sorted. With `iris`, text is passed over."""
        found = defaultdict(list)
        for quad in self.rdf.quads_for_pattern(None, node(name), None, MODEL):
            subject, value = quad.subject, quad.object
            if isinstance(subject, ox.NamedNode) and isinstance(
                value, ox.NamedNode if iris else ox.NamedNode | ox.Literal
            ):
                found[subject.value].append(value.value)
        return {subject: sorted(values) for subject, values in found.items()}

    def add(self, name: str, pairs: Iterable[tuple[str, str]], iris: bool = False) -> None:
        term, predicate = ox.NamedNode if iris else ox.Literal, node(name)
        if quads := [ox.Quad(ox.NamedNode(subject), predicate, term(value), MODEL) for subject, value in pairs]:
            self.rdf.bulk_extend(quads)

    def remove(self, subjects: Iterable[str], name: str | None = None) -> list[ox.Quad]:
        """One property of each subject, or all. Gives what was removed."""
        predicate = node(name) if name else None
        quads = [q for iri in subjects for q in self.rdf.quads_for_pattern(ox.NamedNode(iri), predicate, None, MODEL)]
        for quad in quads:
            self.rdf.remove(quad)
        return quads

    def move(self, old: str, new: str, name: str | None = None) -> None:
        self.rdf.extend([ox.Quad(ox.NamedNode(new), q.predicate, q.object, MODEL) for q in self.remove([old], name)])
