"""The findings of a whole catalogue, with the facets and the words that they are found by."""

import json
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph as ox

from sudocqual.digests import sha256
from sudocqual.review.as_decided import AsDecided, seen_in
from sudocqual.review.findings import TO_REVIEW, Finding, findings_of
from sudocqual.review.said import Said
from sudocqual.sources.register import sources
from sudocqual.store.transactions import Snapshot
from sudocqual.text.words import folded

FACETS = ("kind", "agent_type", "status", "rule", "probability", "role", "years", "source")
_PROBABILITIES = {0.01: "0-1", 0.1: "1-10", 0.3: "10-30", 1.01: "30-100"}
"""Ranges of the probability that the catalogue's link is right, in per cent, by their upper bounds."""


@dataclass(frozen=True)
class Entry:
    finding: Finding
    block: str
    facets: Mapping[str, frozenset[str]]
    text: str
    """Its names, titles and ids, folded, each word after a space."""

    def accepted(self, decided: AsDecided, reviewer: str, note: str = "") -> list[Said]:
        """The decisions that do what its finding proposes. Some findings propose nothing."""
        finding = self.finding
        shown = {row.link.mention: seen_in(row) for row in finding.links}
        authorities = {row.decision.authority: row for row in finding.authorities}
        if proposal := finding.proposal:
            authorities = decided.ledger.authorities([proposal.authority])
        # The audit made its proposal for the records that it read, which a load may have changed since.
        shown |= {
            iri: {"name": row.decision.name} for iri, row in authorities.items() if iri not in decided.standing.merges
        }
        if proposal:
            return [Said(proposal.verdict, finding.iris, proposal.authority, reviewer, note, shown=shown)]
        if finding.kind == "duplicates":
            kept, *others = authorities
            return [Said("duplicate", others, kept, reviewer, note, shown=shown)]
        return [Said("new", mentions, None, reviewer, note, shown=shown) for mentions in finding.persons]


@dataclass(frozen=True)
class Filter:
    chosen: Mapping[str, Sequence[str]]
    """By facet, the values of which a finding must have one."""
    search: str = ""


class WorkList:
    """The findings of a store. Only the names whose decisions have changed are read again."""

    def __init__(self) -> None:
        self._by_block: dict[str, tuple[str, list[Entry]]] = {}
        self._entries: list[Entry] = []
        self._state: Path | None = None
        self._lock = threading.Lock()

    def entries(self, decided: AsDecided) -> list[Entry]:
        """The worst first."""
        with self._lock:
            if decided.snapshot.generation != self._state:
                self._follow(decided)
                self._state = decided.snapshot.generation
            return self._entries

    def _follow(self, decided: AsDecided) -> None:
        files, by_block = _Sources(decided.snapshot), {}
        for key, basis in _open_blocks(decided).items():
            version = basis and basis + decided.marks.get(key, "")
            if version and key in self._by_block and self._by_block[key][0] == version:
                by_block[key] = self._by_block[key]
            else:
                findings = findings_of(decided.name(key), decided.standing.identities.declined)
                by_block[key] = version, [_entry(finding, key, files) for finding in findings]
        self._by_block = by_block
        self._entries = sorted(
            (entry for _, entries in by_block.values() for entry in entries), key=lambda entry: entry.finding.order
        )


def _open_blocks(decided: AsDecided) -> dict[str, str]:
    """The basis of each block that may have findings."""
    ledger = decided.ledger
    unlinked = (mention for mention, (_, link) in decided.changed.items() if not link.linked_to)
    return ledger.to_review(TO_REVIEW) | ledger.bases(ledger.blocks_of("links", unlinked).values())


def count_findings(decided: AsDecided) -> int:
    """The length of the work list, with one name in memory at a time."""
    declined = decided.standing.identities.declined
    return sum(len(findings_of(decided.name(key), declined)) for key in _open_blocks(decided))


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
        "agent_type": [*(link.agent_type for link in links), *(record.agent_type for record in records)],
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
    values = {name: frozenset(listed) for name, listed in facets.items()}
    return Entry(finding, block, values, "".join(f" {folded(text)}" for text in texts))


def _period(year: int) -> str:
    """A decade, or before 1900 a century."""
    length = 10 if year >= 1900 else 100
    start = year // length * length
    return f"{start}–{start + length - 1}"


def narrowed(entries: Sequence[Entry], wanted: Filter) -> tuple[list[Entry], dict[str, Counter[str]]]:
    """The entries that pass, and for each facet the counts that choosing one of its values would give."""
    words = [f" {word}" for word in folded(wanted.search).split()[:20]]
    chosen = {name: values for name, values in wanted.chosen.items() if values}
    passing, counts = [], {name: Counter[str]() for name in FACETS}
    for entry in (entry for entry in entries if all(word in entry.text for word in words)):
        failed = [name for name, values in chosen.items() if entry.facets[name].isdisjoint(values)]
        if not failed:
            passing.append(entry)
        if len(failed) > 1:  # No one other choice would let it pass.
            continue
        for name in failed or FACETS:
            for value in entry.facets[name]:
                counts[name][value] += 1
    return passing, counts


def passing_of(findings: Sequence[Finding], wanted: Filter, decided: AsDecided) -> list[Finding]:
    """The findings of one name that the list has under this filter."""
    if not wanted.search and not any(wanted.chosen.values()):
        return list(findings)
    files = _Sources(decided.snapshot)
    return [entry.finding for entry in narrowed([_entry(finding, "", files) for finding in findings], wanted)[0]]


def digest_of(entries: Iterable[Entry], decided: AsDecided) -> str:
    """A digest of what accepting them would record, and of their records. It shows when a preview is outdated."""
    said = [
        (
            decision.verdict,
            decision.subjects,
            decision.authority,
            decision.shown,
            decided.originals.facts(decision.authority or ""),
        )
        for entry in entries
        for decision in entry.accepted(decided, "")
    ]
    return sha256(json.dumps(said))
