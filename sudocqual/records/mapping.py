"""What a batch of sources states in the model's terms: each vocabulary's CONSTRUCT queries, run in memory."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby
from typing import Any, NamedTuple

import pyoxigraph as ox

from sudocqual.errors import InputError
from sudocqual.namespaces import MODEL, PREFIXES, term
from sudocqual.records.blank_nodes import name_blank_nodes
from sudocqual.records.resources import by_subject
from sudocqual.records.spellings import Spellings
from sudocqual.records.subjects import add_subjects
from sudocqual.records.vocabularies import Vocabulary, in_order
from sudocqual.sources.register import Source
from sudocqual.sparql.functions import FUNCTIONS

_MENTION, _DOCUMENT = (f"{term('rdf:type')} {term(kind)}" for kind in ("sq:Mention", "sq:Document"))


class Mapped(NamedTuple):
    lines: dict[str, set[str]]
    """The lines that were stated of each subject."""
    vocabularies: set[str]
    """The vocabularies that found something."""
    nameless: bool = False
    """Some document or authority has no IRI. The one that it gets depends on all the others."""


def _dataset(vocabulary: Vocabulary, sources: Sequence[Source]) -> list[Any]:
    return [ox.NamedNode(s.graph) for s in sources if not s.only or vocabulary.name in (*s.only, "sq")]


def recognised(
    rdf: ox.Store, sources: Sequence[Source], users_vocabularies: Mapping[str, Vocabulary]
) -> list[Vocabulary]:
    """The vocabularies to apply to these sources of the store, each in the spellings that they use."""
    in_use = []
    for vocabulary in in_order(users_vocabularies):
        if not (graphs := _dataset(vocabulary, sources)):
            continue
        is_forced = any(vocabulary.name in source.only for source in sources)
        for spelling in vocabulary.spellings():
            if is_forced or rdf.query(
                spelling.recognise, prefixes=PREFIXES, custom_functions=FUNCTIONS, default_graph=graphs
            ):
                in_use.append(spelling)
    return in_use


class Mapper:
    def __init__(self, vocabularies: Sequence[Vocabulary], sources: Iterable[Source]) -> None:
        self.vocabularies, self.sources = vocabularies, {source.graph: source for source in sources}

    def of(self, texts: Sequence[tuple[str, str]]) -> Mapped:
        """`texts` are graphs' names with N-Triples. MARC and tables were read into the model, and need no query."""
        if all(self.sources[graph].in_model_terms for graph, _ in texts):
            return _as_read(text for _, text in texts)
        return self.in_store(ox.Store(), texts)

    def in_store(self, rdf: ox.Store, texts: Iterable[tuple[str, str]]) -> Mapped:
        """Runs the queries on these texts. `rdf` is an empty store to work in."""
        given = {}
        for graph, text in texts:
            given[graph] = self.sources[graph]
            rdf.bulk_load(text, ox.RdfFormat.N_TRIPLES, to_graph=ox.NamedNode(graph), lenient=True)
        made: list[bytes] = []
        used, in_model, spellings = set(), 0, Spellings()
        for fallback, group in groupby(self.vocabularies, lambda v: v.name if v.fallback else ""):
            # Only a fallback reads what another vocabulary made.
            if fallback:
                rdf.bulk_load(b"".join(made[in_model:]), ox.RdfFormat.N_TRIPLES, to_graph=MODEL, lenient=True)
                in_model = len(made)
            for vocabulary in group:
                if triples := b"".join(_constructed(rdf, vocabulary, list(given.values()), spellings)):
                    made.append(triples)
                    used.add(vocabulary.name)
        lines = by_subject(chain.from_iterable(part.decode().split("\n") for part in made))
        nameless = name_blank_nodes(lines)
        graphs = {ox.NamedNode(graph) for graph, source in given.items() if not source.in_model_terms}
        add_subjects(lines, rdf, graphs)
        spellings.add_to(lines, rdf, graphs)
        return Mapped(lines, used, nameless)


def _constructed(
    rdf: ox.Store, vocabulary: Vocabulary, sources: Sequence[Source], spellings: Spellings
) -> Iterator[bytes]:
    if not (graphs := _dataset(vocabulary, sources)):
        return
    dataset: dict[str, Any] = {"use_default_graph_as_union": True}
    if len(graphs) < len(sources):
        dataset = {"default_graph": graphs}
    for name, query in vocabulary.constructs.items():
        try:
            yield construct(rdf, query, dataset, spellings.functions)
        except RuntimeError as error:
            raise InputError(f"{name} of the vocabulary {vocabulary.name} failed: {error}") from None


def construct(
    rdf: ox.Store, query: str, dataset: Mapping[str, Any], functions: dict[ox.NamedNode, Any] = FUNCTIONS
) -> bytes:
    triples = rdf.query(query, prefixes=PREFIXES, custom_functions=functions, **dataset)
    assert isinstance(triples, ox.QueryTriples)
    return triples.serialize(format=ox.RdfFormat.N_TRIPLES) or b""


def _as_read(texts: Iterable[str]) -> Mapped:
    """What the queries of the vocabulary sq would give."""
    read = by_subject(chain.from_iterable(text.split("\n") for text in texts))
    of_mention, of_others = f"{term('sq:document')} ", tuple(map(term, ("sq:describes", "sq:replaces", "sq:otherId")))
    for lines in list(read.values()):
        for document in [line.removeprefix(of_mention) for line in lines if line.startswith(of_mention)]:
            lines.add(_MENTION)
            read.setdefault(document[1:-1], set()).add(_DOCUMENT)
    stated = {}
    for iri, lines in read.items():
        typed = any(line.startswith(term("rdf:type")) for line in lines)
        if kept := lines if typed else {line for line in lines if line.startswith(of_others)}:
            stated[iri] = kept
    return Mapped(stated, {"sq"} if stated else set())
