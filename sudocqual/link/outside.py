"""The candidates that indexes offer for a new mention. They are read from the index, and never enter the store."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sudocqual.agents.types import Naming
from sudocqual.authorities.headings import Life
from sudocqual.authorities.indexed_file import IndexedFile
from sudocqual.authorities.likeliest import FEW, Clues, Shortlist, shortlist, words_in
from sudocqual.blocks.attributes import NativeAttribute, read_references
from sudocqual.blocks.index import small_store
from sudocqual.model import Authority, Mention
from sudocqual.records.inferences import infer
from sudocqual.records.resources import Resource, as_triples
from sudocqual.text.years import one_date, span


def offered(indexes: Sequence[IndexedFile], new: Mention, own_candidates: int) -> Shortlist:
    lists = [shortlist(file, new.name_forms, new.naming, [_clues(new)], FEW, own_candidates) for file in indexes]
    return Shortlist([iri for short in lists for iri in short.taken], max((short.left for short in lists), default=0))


def _clues(new: Mention) -> Clues:
    def values(name: str) -> tuple[Any, ...]:
        return new.attributes.get(name, ())

    texts = [str(value) for name in ("title", "titleWord", "subjectWord", "affiliation") for value in values(name)]
    issued = span(values("issued"))
    life = Life(one_date(values("birth")), one_date(values("death")))
    return Clues(words_in(texts), issued.high if issued else float("inf"), life)


def as_authorities(
    records: Mapping[str, Resource], attributes: Collection[NativeAttribute], naming: Naming
) -> list[Authority]:
    if not records:
        return []
    rdf = small_store("".join(as_triples(iri, record.lines) for iri, record in records.items()))
    infer(rdf)
    return read_references(rdf, attributes, naming=naming)[1]
