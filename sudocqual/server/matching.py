"""Reconciliation queries answered by `link`, in a worker process."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import indexed
from sudocqual.expertise.loading import load_expertise
from sudocqual.link.linker import Linker, described_mention, unusable
from sudocqual.link.ranking import Candidate
from sudocqual.model import Mention
from sudocqual.namespaces import node
from sudocqual.readers.options import Options
from sudocqual.readers.records import Ids
from sudocqual.rules.ruleset import LINKAGES
from sudocqual.store.transactions import Snapshot, Store
from sudocqual.text.names import parse_name
from sudocqual.text.roles import relator
from sudocqual.text.words import counted

PERSON = {"id": node("sq:Authority").value, "name": "Person"}
EVIDENCE = {
    "title": ("dcterms:title", "Title", "The document's title"),
    "year": ("dcterms:issued", "Year", "Its year of publication"),
    "with": ("", "Co-authors", "Its other contributors, parted by semicolons"),
    "language": ("dcterms:language", "Language", "Its language, as a code or a name"),
    "subject": ("dcterms:subject", "Subject", "Its subject headings or keywords"),
    "dewey": ("sq:dewey", "Dewey class", "Its Dewey number"),
    "publisher": ("dcterms:publisher", "Publisher", "Its publisher"),
    "venue": ("sq:venue", "Venue", "Its journal, conference or series"),
    "role": ("", "Role", "The person's role, such as aut or translator"),
    "birth": ("sq:birth", "Birth", "The person's date of birth"),
    "death": ("sq:death", "Death", "The person's date of death"),
    "affiliation": ("sq:affiliation", "Affiliations", "Where the person worked"),
}
"""The properties of a query, each with its place in the model, its name, and what it is."""
_SCORES = dict(zip(LINKAGES, (100, 80, 65, 50, 35, 20, 0), strict=True))


@dataclass(frozen=True)
class Query:
    text: str
    properties: Mapping[str, Sequence[str]]
    limit: int


class _Opened:
    """The store's present state, kept open from one batch to the next."""

    def __init__(self, folder: Path, rules: str) -> None:
        self._folder, self._expertise, self._stack = folder, load_expertise(rules, "link"), ExitStack()
        self._snapshot: Snapshot | None = None
        self._linker: Linker | None = None

    @contextmanager
    def linker(self) -> Iterator[Linker | None]:
        if not (self._snapshot and self._snapshot.resume()):
            self._snapshot = None
            self._stack.close()
            snapshot, index = self._stack.enter_context(indexed(Store(self._folder)))
            self._linker = Linker(snapshot, index, self._expertise) if index.has_authorities() else None
            self._snapshot = snapshot
        try:
            yield self._linker
        finally:
            self._snapshot.pause()


_opened = cache(_Opened)


def match(folder: Path, rules: str, queries: Mapping[str, Query]) -> dict[str, Any]:
    with _opened(folder, rules).linker() as linker:
        return _matches(linker, queries)


def _matches(linker: Linker | None, queries: Mapping[str, Query]) -> dict[str, Any]:
    results: dict[str, list[dict[str, Any]]] = {key: [] for key in queries}
    if linker:
        named = {}
        for key, query in queries.items():
            if found := by_id(linker.index, query.text):
                results[key] = [
                    {"id": iri, "name": name, "score": 100, "match": len(found) == 1, "type": [PERSON]}
                    for iri, name in linker.index.headings(found).items()
                ]
            elif parse_name(query.text).readings:
                named[key] = _mention(query, linker)
        for key, ranking in zip(named, linker.rank_each(list(named.values()), "AL1"), strict=True):
            possible = (candidate for candidate in ranking.candidates if candidate.linkage != "impossible")
            results[key] = [_result(one, place, one.authority == ranking.same_as) for place, one in enumerate(possible)]
    return {key: {"result": found[: queries[key].limit]} for key, found in results.items()}


def _mention(query: Query, linker: Linker) -> Mention:
    """One odd cell, such as 'n.d.' for a year, must not fail a whole batch."""
    given = {key: query.properties.get(name, ()) for name, (key, *_) in EVIDENCE.items() if key}
    facts = {key: [value for value in own if not unusable(key, value, linker.expertise)] for key, own in given.items()}
    role = next(filter(relator, query.properties.get("role", ())), None)
    return described_mention(query.text, role, query.properties.get("with", ()), facts, linker.expertise)


def _result(candidate: Candidate, place: int, sure: bool) -> dict[str, Any]:
    """Clients sort by score, so it falls with the rank."""
    name_has_dates = any(map(str.isdigit, candidate.name))
    dates = f" ({candidate.dates})" if candidate.dates and not name_has_dates else ""
    return {
        "id": candidate.authority,
        "name": candidate.name + dates,
        "description": f"{counted(candidate.documents, 'document')}. {candidate.reason}",
        "score": round(_SCORES[candidate.linkage] - place / 100, 2),
        "match": sure,
        "type": [PERSON],
    }


def by_id(index: Index, text: str) -> list[str]:
    return index.identified(Ids(Options()).authority(text) if text.startswith("(") else text)
