"""The model graph: each vocabulary's CONSTRUCT queries over the sources, then inferences over the result."""

from dataclasses import dataclass
from pathlib import Path

import pyoxigraph as ox

from sudocqual import bundled
from sudocqual.catalogue.files import scratch_file
from sudocqual.catalogue.functions import FUNCTIONS
from sudocqual.catalogue.minting import name_blank_nodes
from sudocqual.catalogue.store import Transaction, select
from sudocqual.errors import InputError
from sudocqual.namespaces import CURRENT, MODEL, VALIDATED


@dataclass(frozen=True)
class Counts:
    documents: int
    mentions: int
    linked: int
    authorities: int


def count(rdf: ox.Store) -> Counts:
    patterns = ("a sq:Document", "a sq:Mention", "a sq:Mention ; sq:linkedTo []", "a sq:Authority")
    return Counts(*(int(next(select(rdf, f"SELECT (COUNT(*) AS ?n) {{ ?s {p} }}"))[0]) for p in patterns))


def build_model(transaction: Transaction) -> None:
    rdf = transaction.rdf
    transaction.clear(MODEL)
    # Vocabularies read the union of all graphs, as listing a thousand sources would be slow.
    # What audits said about the mentions must not come back as their description.
    published = {graph: list(rdf.quads_for_pattern(None, None, None, graph)) for graph in (VALIDATED, CURRENT)}
    for graph in published:
        transaction.clear(graph)
    _construct(rdf, sorted(bundled.QUERIES.glob("vocabularies/*/*.rq")), over_sources=True)
    for graph, quads in published.items():
        transaction.replace(graph, quads)
    name_blank_nodes(rdf)
    for inference in sorted(bundled.QUERIES.glob("inferences/*.rq")):
        _construct(rdf, [inference], over_sources=False)
    _refuse_ill_formed(rdf)


def _construct(rdf: ox.Store, queries: list[Path], over_sources: bool) -> None:
    # Nothing is added until every query has run, so that none reads what another made.
    with scratch_file() as made:
        for path in queries:
            triples = rdf.query(
                path.read_text(encoding="utf-8"),
                use_default_graph_as_union=over_sources,
                default_graph=None if over_sources else MODEL,
                custom_functions=FUNCTIONS,
            )
            assert isinstance(triples, ox.QueryTriples)
            triples.serialize(made, ox.RdfFormat.N_TRIPLES)
        made.seek(0)
        rdf.bulk_load(made, ox.RdfFormat.N_TRIPLES, to_graph=MODEL, lenient=True)


_ILL_FORMED = {
    "has no sq:name": """VALUES ?class { sq:Mention sq:Authority } ?s a ?class
        FILTER NOT EXISTS { ?s sq:name ?n FILTER(STRLEN(fn:tidy(?n)) > 0) }""",
    "has no sq:document": "?s a sq:Mention FILTER NOT EXISTS { ?s sq:document ?d }",
    "has more than one sq:document": "?s sq:document ?a, ?b FILTER(?a != ?b)",
    "has more than one sq:linkedTo": "?s sq:linkedTo ?a, ?b FILTER(?a != ?b)",
    "has text, not an IRI, as its sq:document or sq:linkedTo": "?s sq:document|sq:linkedTo ?o FILTER(!isIRI(?o))",
    "is both a mention and an authority": "?s a sq:Authority, sq:Mention",
}


def _refuse_ill_formed(rdf: ox.Store) -> None:
    for fault, pattern in _ILL_FORMED.items():
        if faulty := sorted(iri for (iri,) in select(rdf, f"SELECT DISTINCT ?s {{ {pattern} }}")):
            others = f" (and {len(faulty) - 1:,} more)" if len(faulty) > 1 else ""
            raise InputError(f"<{faulty[0]}> {fault}{others}. Mend it in {_files_about(rdf, faulty[0])}.")


def _files_about(rdf: ox.Store, iri: str) -> str:
    query = f"SELECT DISTINCT ?name {{ GRAPH ?g {{ <{iri}> ?p ?o }} GRAPH sq:sources {{ ?g rdfs:label ?name }} }}"
    names = sorted(name for (name,) in select(rdf, query))
    if len(names) > 1:
        return f"{' or '.join(names)}; if one of these supersedes another, use load --replace-all"
    return names[0] if names else "its file"
