"""What each page of the workbench shows, as JSON."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from sudocqual.audit.run import summary_of
from sudocqual.blocks.index import Index
from sudocqual.control.indicators import flattened
from sudocqual.errors import InputError
from sudocqual.journal.standing import standing_of
from sudocqual.namespaces import node
from sudocqual.publish import timeline
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.rows import LinkRow, authority_of
from sudocqual.results.runs import runs_in
from sudocqual.store.transactions import Snapshot
from sudocqual.text.names import without_dates

PAGE = 50
_TIMELINE_ROWS = 12
_OF_DOCUMENT = ("dcterms:publisher", "sq:venue", "dcterms:subject", "sq:dewey", "dcterms:language")

Words = Callable[[str], str]
"""Puts a reason into the reader's language."""


def overview(snapshot: Snapshot, index: Index) -> dict[str, Any]:
    if not (ledger := Ledger.of(snapshot)):
        return {"audited": False}
    summary, runs = summary_of(ledger.total(), index, None, decided=True), runs_in(ledger)
    return summary | {
        "audited": True,
        "up_to_date": ledger.is_up_to_date(index),
        "indicators": dict(flattened(summary["indicators"])),
        "run": next((run for run in reversed(runs) if not run.summary["run"]["review"]), runs[-1]).summary["run"],
        "reviews": standing_of(snapshot, index).counts,
    }


def work_list(snapshot: Snapshot, wanted: Wanted, start: int, words: Words) -> dict[str, Any]:
    ledger = Ledger.needed(snapshot)
    links = map(json.loads, ledger.work_list_lines(wanted, start, PAGE))
    rows = [
        {key: link[key] for key in ("mention", "name", "title", "status", "review")} | {"reason": words(link["reason"])}
        for link in links
    ]
    return {"total": ledger.work_list_size(wanted), "page": PAGE, "rows": rows}


def troubled_authorities(snapshot: Snapshot, start: int, words: Words) -> dict[str, Any]:
    ledger = Ledger.needed(snapshot)
    lines = ledger.select("line", "authorities", "AND troubled = 1 ORDER BY iri LIMIT ? OFFSET ?", PAGE, start)
    rows = [
        {
            "mention": a.authority,
            "name": a.name,
            "status": "mixed" if a.mixed else "duplicate",
            "reason": " ".join(map(words, a.reasons)),
        }
        for a in (authority_of(line) for (line,) in lines)
    ]
    return {
        "total": ledger.select("COUNT(*)", "authorities", "AND troubled = 1").fetchone()[0],
        "page": PAGE,
        "rows": rows,
    }


def name_page(snapshot: Snapshot, index: Index, iri: str, words: Words) -> dict[str, Any]:
    ledger, iri = Ledger.needed(snapshot), (index.known(iri) or (iri,))[0]
    if not (key := ledger.block_of(iri)):
        raise InputError(f"No audit has seen <{iri}>.")
    name, linked = ledger.name(key), defaultdict(list)
    for row in name.links:
        linked[row.link.linked_to].append(row)
    wanted = next((k for k, *_ in name.links if k.mention == iri), None)
    near = (wanted.linked_to, wanted.same_as, *wanted.suggested[:1]) if wanted else (iri,)
    # The order must not change with a decision, as keys 1 to 9 stand for places.
    ranked = sorted(name.authorities, key=lambda a: (-len(linked[a.decision.authority]), a.decision.authority))
    shown = [a for place, a in enumerate(ranked, 1) if place <= _TIMELINE_ROWS or a.decision.authority in near]
    numbers = {a.decision.authority: number for number, a in enumerate(ranked, 1)}
    picture = timeline.timeline(
        {f"{numbers[a.decision.authority]}. {without_dates(a.decision.name)}": a for a in shown},
        [row for key in (None, *(a.decision.authority for a in shown)) for row in linked[key]],
        date.today().year,
    )
    return {
        "name": name.name,
        "selected": iri,
        "authorities": [
            {
                "iri": a.decision.authority,
                "name": a.decision.name,
                "dates": words(a.dates),
                "sources": index.described(a.decision.authority).get(node("sq:source").value, [])[:2],
                "reasons": list(map(words, a.decision.reasons)),
                "duplicate_of": a.decision.duplicate_of,
            }
            for a in ranked
        ],
        "links": list(map(_compact, sorted(name.links, key=lambda row: (row.years[:1] or [9999], row.link.mention)))),
        "timeline": picture and asdict(picture),
    }


def _compact(row: LinkRow) -> dict[str, Any]:
    link = row.link
    return {"date": row.date} | {
        key: getattr(link, key) for key in ("mention", "title", "status", "linked_to", "same_as", "review")
    }


def evidence(snapshot: Snapshot, index: Index, iri: str, words: Words, reviewers: bool) -> dict[str, Any]:
    if not (row := Ledger.needed(snapshot).links([iri]).get(iri)):
        raise InputError(f"No audit has seen <{iri}>.")
    link, described = row.link, index.described(row.link.document)

    def names(mentions: Sequence[str]) -> list[str]:
        return [name for mention in mentions for name in index.described(mention)[node("sq:name").value][:1]]

    facts = {name.partition(":")[2]: described.get(node(name).value, []) for name in _OF_DOCUMENT}
    facts["with"] = names(
        [member.iri for member in index.members("document", [link.document]) if member.iri != iri][:20]
    )
    facts["role"] = [role.rpartition("/")[2] for role in index.described(iri).get(node("sq:role").value, [])]
    shown = ["id", "verdict", "target", "time", "state"]
    if reviewers:
        shown += ["reviewer", "note"]
    standing = standing_of(snapshot, index, about=iri)
    own = {review.id for review in (*standing.reviews, *standing.in_force) if review.subject == iri}
    reviews = (review for review in standing.reviews if review.id in own and review.state != "withdrawn")
    return {
        "document": link.document,
        "name": link.name,
        "reason": words(link.reason),
        "rule": link.rule,
        "suggested": link.suggested[:3],
        "facts": facts,
        "reviews": [{key: getattr(review, key) for key in shown} for review in reviews],
    }
