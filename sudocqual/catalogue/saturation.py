"""The model graph: each vocabulary's CONSTRUCT queries over the sources, then the steps that all share."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import IO, Any

import pyoxigraph as ox

from sudocqual import bundled
from sudocqual.catalogue.faults import drop_ill_formed
from sudocqual.catalogue.headings import Headings
from sudocqual.catalogue.identity import resolve_ids
from sudocqual.catalogue.minting import name_blank_nodes
from sudocqual.catalogue.model_graph import ModelGraph
from sudocqual.catalogue.sources import Source, kept_vocabularies, sources
from sudocqual.catalogue.vocabularies import Vocabulary, in_order
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.namespaces import MODEL, PREFIXES
from sudocqual.readers.problems import Problems
from sudocqual.sparql.functions import FUNCTIONS
from sudocqual.store.transactions import select


@dataclass(frozen=True)
class Counts:
    documents: int
    mentions: int
    linked: int
    authorities: int


def count_of(rdf: ox.Store, pattern: str) -> int:
    return int(next(select(rdf, f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"))[0])


def count(rdf: ox.Store) -> Counts:
    patterns = ("a sq:Document", "a sq:Mention", "a sq:Mention ; sq:linkedTo []", "a sq:Authority")
    return Counts(*(count_of(rdf, f"?s {pattern}") for pattern in patterns))


def build_model(rdf: ox.Store, problems: Problems, new_graphs: Collection[str]) -> list[str]:
    """In a store that holds only sources. Gives the names of the vocabularies that found something."""
    used, loaded = [], sources(rdf)
    for _, vocabularies in groupby(in_order(kept_vocabularies(rdf)), lambda v: v.name if v.fallback else ""):
        # Nothing is added until every query has run, so that only a fallback reads what another made.
        with scratch_file() as made:
            used += [vocabulary.name for vocabulary in vocabularies if _apply(rdf, vocabulary, loaded, made)]
            _add(rdf, made)

    name_blank_nodes(rdf)
    model = ModelGraph(rdf)
    resolve_ids(model)
    drop_ill_formed(model, problems, new_graphs)
    headings = Headings(model)
    headings.make_authorities()
    headings.set_copied_dates_aside()
    headings.name_bare_links()
    infer(rdf)
    return used


def infer(rdf: ox.Store) -> None:
    for inference in sorted(bundled.QUERIES.glob("inferences/*.rq")):
        with scratch_file() as made:
            _construct(rdf, inference.read_text(encoding="utf-8"), {"default_graph": MODEL}, made)
            _add(rdf, made)


def _apply(rdf: ox.Store, vocabulary: Vocabulary, loaded: Sequence[Source], made: IO[bytes]) -> bool:
    start = made.tell()
    graphs = [s.graph for s in loaded if not s.only or vocabulary.name in (*s.only, "sq")]
    dataset: dict[str, Any] = {"use_default_graph_as_union": True}
    if len(graphs) < len(loaded):
        dataset = {"default_graph": list(map(ox.NamedNode, graphs))}
    forced = any(vocabulary.name in source.only for source in loaded)
    for spelling in vocabulary.spellings() if graphs else ():
        if forced or rdf.query(spelling.recognise, prefixes=PREFIXES, custom_functions=FUNCTIONS, **dataset):
            for name, query in spelling.constructs.items():
                try:
                    _construct(rdf, query, dataset, made)
                except RuntimeError as error:
                    raise InputError(f"{name} of the vocabulary {vocabulary.name} failed: {error}") from None
    return made.tell() > start


def _construct(rdf: ox.Store, query: str, dataset: Mapping[str, Any], made: IO[bytes]) -> None:
    triples = rdf.query(query, prefixes=PREFIXES, custom_functions=FUNCTIONS, **dataset)
    assert isinstance(triples, ox.QueryTriples)
    triples.serialize(made, ox.RdfFormat.N_TRIPLES)


def _add(rdf: ox.Store, made: IO[bytes]) -> None:
    if made.tell():
        made.seek(0)
        rdf.bulk_load(made, ox.RdfFormat.N_TRIPLES, to_graph=MODEL, lenient=True)
