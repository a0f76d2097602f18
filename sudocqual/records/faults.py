"""Records that break the model's limits are kept out of it, and told to the user."""

import sqlite3
from collections.abc import Collection, Iterable

import pyoxigraph as ox

from sudocqual.readers.problems import Problems
from sudocqual.records.resources import Resource
from sudocqual.store.database import among, run_script
from sudocqual.store.transactions import select

TABLES = ("faults",)
_SCHEMA = """
CREATE TABLE IF NOT EXISTS faults (iri TEXT, owner TEXT, fault TEXT);
CREATE INDEX IF NOT EXISTS fault_owner ON faults (owner)
"""
_SUPERSEDING = ". If one of these files supersedes another, load it with --update or --replace-all"

Fault = tuple[str, str, str]
"""A record's IRI, the document or the person's key that it is made with, and what is wrong."""


def fault_of(resource: Resource) -> str | None:
    documents, links = resource.terms("sq:document"), resource.terms("sq:linkedTo")
    is_mention, is_authority = resource.is_a("sq:Mention"), resource.is_a("sq:Authority")
    if any(value[0] != "<" or value[1] == "<" for value in (*documents, *links)):
        return "has text, not an IRI, as its sq:document or sq:linkedTo"
    if is_mention and is_authority:
        return "is both a mention and an authority"
    if is_mention and not documents:
        return "has no sq:document"
    if len(documents) > 1:
        return "has more than one sq:document"
    if len(links) > 1:
        return "has more than one sq:linkedTo"
    if (is_authority or (is_mention and not links)) and not resource.names():
        return "has no sq:name"
    return None


class Faults:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db
        run_script(db, _SCHEMA)

    def replace(self, owners: Iterable[str], faults: Iterable[Fault]) -> None:
        among(self.db, "DELETE FROM faults WHERE owner AMONG", owners)
        self.db.executemany("INSERT INTO faults VALUES (?, ?, ?)", faults)

    def tell(self, rdf: ox.Store, problems: Problems, new_graphs: Collection[str]) -> None:
        """Only the faults of the sources just read are told: the others were at their own load."""
        for iri, fault in self.db.execute("SELECT iri, fault FROM faults ORDER BY fault, iri"):
            files = _files_about(rdf, iri)
            if not files or not files.keys().isdisjoint(new_graphs):
                hint = _SUPERSEDING if len(files) > 1 else ""
                place = " and ".join(sorted(files.values())) or "The model"
                problems.skip("ill-formed record", f"{place}: <{iri}> {fault}{hint}")


def _files_about(rdf: ox.Store, iri: str) -> dict[str, str]:
    query = f"SELECT DISTINCT ?g ?name {{ GRAPH ?g {{ <{iri}> ?p ?o }} GRAPH sq:sources {{ ?g rdfs:label ?name }} }}"
    return {} if iri.startswith("_:") else {graph: name for graph, name in select(rdf, query)}  # noqa: C416
