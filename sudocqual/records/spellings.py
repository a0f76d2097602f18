"""The IRIs that RDF sources write for their records. Vocabularies turn each into one usual form, to join on it."""

from collections.abc import Collection
from typing import Any

import pyoxigraph as ox

from sudocqual.namespaces import node, term
from sudocqual.records.resources import Resource
from sudocqual.sparql.functions import FUNCTIONS
from sudocqual.text.identifiers import canonical, is_known

_RECORDS = {f"{term('rdf:type')} {term(kind)}" for kind in ("sq:Document", "sq:Authority")}
_LINK = f"{term('sq:linkedTo')} "


class Spellings:
    """Notes what the queries give to fn:iri."""

    def __init__(self) -> None:
        self._written: set[Any] = set()
        self.functions = FUNCTIONS | {node("fn:iri"): self._iri}

    def _iri(self, written: Any) -> Any:
        self._written.add(written)
        return FUNCTIONS[node("fn:iri")](written)

    def add_to(self, lines: dict[str, set[str]], rdf: ox.Store, graphs: Collection[ox.NamedNode]) -> None:
        """`lines` are what the queries stated, by subject. `graphs` are those of the RDF sources."""
        links = {
            line.removeprefix(_LINK) for its_lines in lines.values() for line in its_lines if line.startswith(_LINK)
        }
        for written in (given for given in self._written if isinstance(given, ox.NamedNode)):
            iri = canonical(written.value)
            if (iri == written.value and not is_known(iri)) or (iri != written.value and written.value in lines):
                continue
            if f"<{iri}>" in links:
                lines.setdefault(iri, set()).add(f"{term('sq:linkedAs')} {written}")
            described = (quad.graph_name in graphs for quad in rdf.quads_for_pattern(written, None, None, None))
            if not _RECORDS.isdisjoint(lines.get(iri, ())) and any(described):
                lines[iri].add(f"{term('sq:writtenAs')} {written}")


def as_written(resource: Resource) -> str:
    """The IRI as its own record writes it, or else as its links do. Of several ways, the usual one is preferred."""
    written = resource.iris("sq:writtenAs") or resource.iris("sq:linkedAs")
    return written[0] if written and resource.iri not in written else resource.iri


def forget_spellings(resource: Resource) -> None:
    resource.remove("sq:writtenAs")
    resource.remove("sq:linkedAs")


def note_usual_form(resource: Resource) -> None:
    if canonical(resource.iri) != resource.iri:
        resource.add_iris("sq:usualIri", [canonical(resource.iri)])
