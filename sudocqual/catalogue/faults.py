"""Records that break the model's limits are taken out of it, and told to the user."""

from collections.abc import Collection, Iterator

import pyoxigraph as ox

from sudocqual.catalogue.model_graph import ModelGraph
from sudocqual.readers.problems import Problems
from sudocqual.store.transactions import select
from sudocqual.text.words import tidy


def _faults(model: ModelGraph) -> Iterator[tuple[str, str]]:
    mentions, authorities = model.instances("sq:Mention"), model.instances("sq:Authority")
    documents, links = model.values("sq:document"), model.values("sq:linkedTo")
    named = {iri for iri, names in model.values("sq:name").items() if any(map(tidy, names))}
    query = "SELECT DISTINCT ?s { ?s sq:document|sq:linkedTo ?o FILTER(!isIRI(?o)) }"
    kinds = {
        "has text, not an IRI, as its sq:document or sq:linkedTo": {iri for (iri,) in select(model.rdf, query)},
        "is both a mention and an authority": mentions & authorities,
        "has no sq:document": mentions - documents.keys(),
        "has more than one sq:document": {iri for iri, found in documents.items() if len(found) > 1},
        "has more than one sq:linkedTo": {iri for iri, found in links.items() if len(found) > 1},
        "has no sq:name": (authorities | (mentions - links.keys())) - named,
    }
    return ((iri, fault) for fault, iris in kinds.items() for iri in sorted(iris))


def drop_ill_formed(model: ModelGraph, problems: Problems, new_graphs: Collection[str]) -> None:
    """Only the faults of the sources just read are told: the others were at their own load."""
    dropped: dict[str, str] = {}
    for iri, fault in _faults(model):
        dropped.setdefault(iri, fault)
    for iri, fault in dropped.items():
        files = _files_about(model.rdf, iri)
        if not files or not files.keys().isdisjoint(new_graphs):
            hint = ". If one of these files supersedes another, use load --replace-all" if len(files) > 1 else ""
            place = " and ".join(sorted(files.values())) or "The model"
            problems.skip("ill-formed record", f"{place}: <{iri}> {fault}{hint}")
    model.remove(dropped)


def _files_about(rdf: ox.Store, iri: str) -> dict[str, str]:
    query = f"SELECT DISTINCT ?g ?name {{ GRAPH ?g {{ <{iri}> ?p ?o }} GRAPH sq:sources {{ ?g rdfs:label ?name }} }}"
    return {graph: name for graph, name in select(rdf, query)}  # noqa: C416
