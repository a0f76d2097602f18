"""The findings of a whole catalogue, with the facets and the words that they are found by."""

import hashlib
import json
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph as ox

from sudocqual.blocks.index import folded
from sudocqual.catalogue.sources import sources
from sudocqual.results.ledger import Ledger
from sudocqual.review.findings import TO_REVIEW, Finding, findings_of
from sudocqual.store.transactions import Snapshot

FACETS = ("kind", "status", "rule", "probability", "role", "years", "source")
_PROBABILITIES = {0.01: "0-1", 0.1: "1-10", 0.3: "10-30", 1.01: "30-100"}
"""That the catalogue's link is right, in per cent, by the bound that it is under."""


@dataclass(frozen=True)
class Entry:
    finding: Finding
    block: str
    facets: Mapping[str, frozenset[str]]
    text: str
    """Its names, titles and ids, folded, each word after a space."""


@dataclass(frozen=True)
class Filter:
    chosen: Mapping[str, Sequence[str]]
    """By facet, the values of which a finding must have one."""
    search: str = ""


class WorkList:
    """It follows a store: only the names whose decisions have changed are read again."""

    def __init__(self) -> None:
        self._by_block: dict[str, tuple[str, list[Entry]]] = {}
        self._entries: list[Entry] = []
        self._state: tuple[Path, int] | None = None
        self._lock = threading.Lock()

    def entries(self, snapshot: Snapshot) -> list[Entry]:
        """The worst first."""
        ledger = Ledger.needed(snapshot)
        state = snapshot.generation, snapshot.db.execute("SELECT MAX(number) FROM runs").fetchone()[0]
        with self._lock:
            if state != self._state:
                self._follow(ledger, _Sources(snapshot))
                self._state = state
            return self._entries

    def _follow(self, ledger: Ledger, files: "_Sources") -> None:
        bases = ledger.to_review(TO_REVIEW)
        kept = {key: own for key, own in self._by_block.items() if own[0] and own[0] == bases.get(key)}
        for key in bases.keys() - kept.keys():
            kept[key] = bases[key], [_entry(finding, key, files) for finding in findings_of(ledger.name(key))]
        self._by_block = kept
        self._entries = sorted((one for _, own in kept.values() for one in own), key=lambda one: one.finding.order)


class _Sources:
    """The names of the files that say something of a record. The dataset is opened only if one is asked for."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._names: dict[str, str] | None = None

    def of(self, iris: Iterable[str]) -> Iterator[str]:
        rdf = self._snapshot.rdf
        self._names = self._names or {source.graph: source.name for source in sources(rdf)}
        if len(self._names) == 1:
            yield from self._names.values()
            return
        for iri in iris:
            graphs = {str(quad.graph_name)[1:-1] for quad in rdf.quads_for_pattern(ox.NamedNode(iri), None, None, None)}
            yield from (self._names[graph] for graph in graphs & self._names.keys())


def _entry(finding: Finding, block: str, files: _Sources) -> Entry:
    links, records = [row.link for row in finding.links], [row.decision for row in finding.authorities]
    probabilities = (link.link_probability for link in links if link.link_probability is not None)
    facets: dict[str, Iterable[str]] = {
        "kind": [finding.kind],
        "status": [finding.status],
        "rule": (link.rule for link in links if link.rule),
        "probability": (next(band for under, band in _PROBABILITIES.items() if p < under) for p in probabilities),
        "role": (role for link in links for role in link.roles or ([link.kind] if link.kind != "contributor" else [])),
        "years": (_period(row.years[0]) for row in finding.links if row.years),
        "source": files.of([link.document for link in links] or [record.authority for record in records]),
    }
    texts = {finding.name, *(text for record in records for text in (record.name, record.authority))}
    for link in links:
        texts.update(filter(None, (link.name, link.title, link.mention, link.document, link.linked_to, link.same_as)))
    texts.update([finding.proposal.authority] if finding.proposal else [])
    values = {name: frozenset(found) for name, found in facets.items()}
    return Entry(finding, block, values, "".join(f" {folded(text)}" for text in texts))


def _period(year: int) -> str:
    """A decade, or before 1900 a century."""
    length = 10 if year >= 1900 else 100
    start = year // length * length
    return f"{start}–{start + length - 1}"


def narrowed(entries: Sequence[Entry], wanted: Filter) -> tuple[list[Entry], dict[str, Counter[str]]]:
    """Those that pass, and for each facet the counts that choosing one of its values would give."""
    words = [f" {word}" for word in folded(wanted.search).split()[:20]]
    chosen = {name: values for name, values in wanted.chosen.items() if values}
    passing, counts = [], {name: Counter[str]() for name in FACETS}
    for entry in (entry for entry in entries if all(word in entry.text for word in words)):
        failed = [name for name, values in chosen.items() if entry.facets[name].isdisjoint(values)]
        if not failed:
            passing.append(entry)
        for name in () if len(failed) > 1 else failed or FACETS:
            for value in entry.facets[name]:
                counts[name][value] += 1
    return passing, counts


def digest_of(entries: Iterable[Entry]) -> str:
    """Of what accepting them would record, so that a preview cannot be outdated unnoticed."""
    said = [(one.verdict, one.subjects, one.authority) for entry in entries for one in entry.finding.accepted("")]
    return hashlib.sha256(json.dumps(said).encode()).hexdigest()
