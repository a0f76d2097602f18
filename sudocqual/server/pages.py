"""The overview, the list of links, and one link's evidence, as JSON."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from sudocqual.audit.run import summary_of
from sudocqual.blocks.index import Index
from sudocqual.control.indicators import flattened
from sudocqual.errors import InputError
from sudocqual.journal.standing import standing_of
from sudocqual.namespaces import node
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.runs import runs_in
from sudocqual.review.work_list import Entry
from sudocqual.store.transactions import Snapshot

PAGE = 50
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


def progress(snapshot: Snapshot, entries: Sequence[Entry]) -> dict[str, int]:
    """In links, since one decision may settle many."""
    reviewed = Ledger.needed(snapshot).select("COUNT(*)", "links", "AND reviewed").fetchone()[0]
    return {"reviewed": reviewed, "left": sum(len(entry.finding.links) for entry in entries)}


def link_list(snapshot: Snapshot, wanted: Wanted, start: int, words: Words) -> dict[str, Any]:
    ledger = Ledger.needed(snapshot)
    mentions = [json.loads(line)["mention"] for line in ledger.work_list_lines(wanted, start, PAGE)]
    found = ledger.links(mentions)
    rows = [
        {key: getattr(link, key) for key in ("mention", "name", "title", "status", "review")}
        | {"reason": words(link.reason)}
        for link in (found[mention].link for mention in mentions)
    ]
    return {"total": ledger.work_list_size(wanted), "page": PAGE, "rows": rows}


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
    shown = ["id", "act", "verdict", "target", "time", "state"]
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
