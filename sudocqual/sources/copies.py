"""Several copies of one record: which copy stands, and what the user is told."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import pyoxigraph as ox

from sudocqual.namespaces import term
from sudocqual.readers.problems import Problems
from sudocqual.sources.descriptions import Description
from sudocqual.sources.register import Source
from sudocqual.store.transactions import select
from sudocqual.text.words import counted

_EARLIER_COPY = "earlier copy of a record"


def last_copy(description: Description, triples: Iterable[ox.Triple], problems: Problems) -> Description:
    """Describes a MARC record that one source gives more than once. `triples` are those of its last copy."""
    last = {f"{triple} .\n".encode() for triple in triples}
    lines = dict.fromkeys(line + b"\n" for line in description.triples.split(b"\n")[:-1])
    kept = [line for line in lines if line in last or line.split(b" ")[1] == term("sq:replaces").encode()]
    if len(kept) < len(lines):
        problems.leave_out(_EARLIER_COPY)
    return Description(description.root, b"".join(kept))


def tell_of_copies(replaced: Iterable[tuple[str, str, str]], problems: Problems) -> None:
    """Each of `replaced` is a resource with its triples before and after."""
    shrunk = []
    for root, earlier, later in replaced:
        if not set(earlier.split("\n")) <= set(later.split("\n")):
            problems.leave_out(_EARLIER_COPY)
        had, has = _properties(root, earlier), _properties(root, later)
        is_another_kind = not {term("owl:deprecated"), term("sq:describes")}.isdisjoint(had | has)
        if 2 * len(had & has) < len(had) and not is_another_kind:
            shrunk.append(root)
    if shrunk:
        problems.warnings.append(
            f"The later copy has under half of the earlier one's properties for {counted(len(shrunk), 'resource')}, "
            f"such as {min(shrunk)}. If a file only cites them, load it again without --update."
        )


def _properties(root: str, triples: str) -> set[str]:
    return {line.split(" ")[1] for line in triples.split("\n") if line.startswith(f"{root} ")}


def standing_records(rdf: ox.Store, loaded: Collection[Source]) -> set[tuple[str, str]]:
    """The graph and IRI of each MARC record that nothing later replaces or withdraws.

    A record has several only where the store did not note the order of their sources.
    """
    query = """SELECT ?record ?kind {
        { VALUES ?kind { sq:Document sq:Authority } ?record a ?kind } UNION { ?record owl:deprecated|sq:describes [] }
    }"""
    copies = defaultdict(list)
    for source in (source for source in loaded if "MARC" in source.kinds):
        for iri, kind in select(rdf, query, [ox.NamedNode(source.graph)]):
            copies[iri].append((source, kind))
    return {
        (source.graph, iri)
        for iri, of_record in copies.items()
        for source, kind in of_record
        if kind and source.order == max(other.order for other, _ in of_record)
    }
