"""Reconciliation queries answered by `link`, in a worker process."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from sudocqual.agents import types
from sudocqual.agents.grades import Grade
from sudocqual.authorities.all_files import AllFiles
from sudocqual.authorities.files import AuthorityFile
from sudocqual.blocks.indexing import indexed
from sudocqual.expertise.loading import load_expertise
from sudocqual.link.ids import by_id
from sudocqual.link.linker import Linker, described_mention, unusable
from sudocqual.link.ranking import Candidate, Ranking
from sudocqual.model import Mention
from sudocqual.namespaces import node
from sudocqual.rules.ruleset import LINKAGES
from sudocqual.store.transactions import Snapshot, Store
from sudocqual.text.identifiers import in_file
from sudocqual.text.roles import relator
from sudocqual.text.words import counted

PERSON = {"id": node("sq:Authority").value, "name": "Person"}
TYPES = {
    types.PERSON.name: PERSON,
    types.BODY.name: {"id": node("sq:Body").value, "name": "Corporate body"},
    types.MEETING.name: {"id": node("sq:Meeting").value, "name": "Meeting"},
}
"""The service's own name for each type of agent."""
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
    "otherId": ("", "Other ids", "The person's ORCID, ISNI, VIAF, Wikidata or national id"),
}
"""The properties of a query, each with its place in the model, its name, and what it is."""
ID_FILES = ("orcid", "isni", "viaf", "wikidata", "gnd", "lccn", "idref", "ppn", "bnf")
"""Further properties, each for the bare ids of one file."""
_SCORES = dict(zip(LINKAGES, (100, 80, 65, 50, 35, 20, 0), strict=True))


@dataclass(frozen=True)
class Query:
    text: str
    properties: Mapping[str, Sequence[str]]
    limit: int
    agent_type: str | None = None
    """The type of agent, if the client asks for one."""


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
            self._linker = None if AllFiles(snapshot).is_empty else Linker(snapshot, index, self._expertise)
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
        named, files = {}, linker.files
        for key, query in queries.items():
            agent_type = types.TYPES[query.agent_type] if query.agent_type else linker.type_of(query.text)
            holders = _holders(files, query)
            if answers := by_id(files, query.text):
                results[key] = _identified(files, answers)
            elif not agent_type.naming.is_name(query.text):
                results[key] = _identified(files, list(holders))
            elif holders:
                ranking = linker.rank_with_ids(_mention(query, linker, agent_type), holders, "AL1")
                results[key] = _results(files, query, ranking, holders)
            else:
                named[key] = _mention(query, linker, agent_type)
        for key, ranking in zip(named, linker.rank_each(list(named.values()), "AL1"), strict=True):
            results[key] = _results(files, queries[key], ranking, ())
    return {key: {"result": answers[: queries[key].limit]} for key, answers in results.items()}


def _identified(files: AuthorityFile, iris: Sequence[str]) -> list[dict[str, Any]]:
    return [
        {
            "id": iri,
            "name": record.names()[0],
            "score": 100,
            "match": len(iris) == 1,
            "type": [TYPES[record.agent_type.name]],
        }
        for iri, record in sorted(files.records(iris).items())
    ]


def _holders(files: AuthorityFile, query: Query) -> dict[str, str]:
    """The authorities that have one of the query's ids, each with that id."""
    id_of_holder: dict[str, str] = {}
    for name in ("otherId", *ID_FILES):
        for id in (part.strip() for cell in query.properties.get(name, ()) for part in re.split("[;|]", cell)):
            id_of_holder |= dict.fromkeys(by_id(files, in_file(name, id) or id), id)
    return id_of_holder


def _results(files: AuthorityFile, query: Query, ranking: Ranking, holders: Collection[str]) -> list[dict[str, Any]]:
    results: list[dict[str, Any]] = []
    for candidate in (ranked for ranked in ranking.candidates if ranked.linkage != "impossible"):
        form = _form(files, query, candidate)
        if candidate.authority in holders:
            description = [candidate.reason, form]
        else:
            description = [f"{counted(candidate.documents, 'document')}.", form, candidate.reason]
        # Clients sort by score, so it falls with the rank.
        ceiling = results[-1]["score"] - 0.01 if results else 100
        results.append(
            {
                "id": candidate.authority,
                "name": _label(candidate),
                "description": " ".join(filter(None, description)),
                "score": round(min(_SCORES[candidate.linkage], ceiling), 2),
                "match": candidate.authority == ranking.same_as,
                "type": [TYPES[candidate.agent_type]],
            }
        )
    return results


def _label(candidate: Candidate) -> str:
    name_has_dates = any(map(str.isdigit, candidate.name))
    return f"{candidate.name} ({candidate.dates})" if candidate.dates and not name_has_dates else candidate.name


def _form(files: AuthorityFile, query: Query, candidate: Candidate) -> str:
    """Which form of the authority's name matched, if not its heading."""
    compare_names = types.TYPES[candidate.agent_type].naming.compare
    by_heading = compare_names(query.text, candidate.name) or Grade.DIFFERENT
    if by_heading == Grade.SAME:
        return ""
    variants = files.records([candidate.authority])[candidate.authority].values("sq:variantName")
    grade, form = max(((compare_names(query.text, variant) or 0, variant) for variant in variants), default=(0, ""))
    return f"It matches by its other name “{form}”." if grade > by_heading else ""


def _mention(query: Query, linker: Linker, agent_type: types.AgentType) -> Mention:
    """One odd cell, such as 'n.d.' for a year, must not fail a whole batch."""
    given = {key: query.properties.get(name, ()) for name, (key, *_) in EVIDENCE.items() if key}
    facts = {
        key: [value for value in values if not unusable(key, value, linker.expertise)] for key, values in given.items()
    }
    role = next(filter(relator, query.properties.get("role", ())), None)
    return described_mention(query.text, role, query.properties.get("with", ()), facts, linker.expertise, agent_type)
