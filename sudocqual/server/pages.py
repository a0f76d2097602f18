"""The overview, the list of links, and one link's evidence, as JSON."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

from sudocqual.audit.run import summary_of
from sudocqual.blocks.indexing import indexed
from sudocqual.control.indicators import flattened
from sudocqual.journal.standing import standing_of
from sudocqual.namespaces import node
from sudocqual.quality import sentences
from sudocqual.quality.chart import Chart, chart_of
from sudocqual.quality.indicator_names import indicator_name
from sudocqual.quality.measuring import quality_of
from sudocqual.results.ledger import WORTH_A_LOOK, Ledger, Wanted
from sudocqual.results.runs import runs_in
from sudocqual.review.as_decided import AsDecided
from sudocqual.review.refusals import Refusal
from sudocqual.review.work_list import Entry
from sudocqual.server.asked import Words
from sudocqual.server.descriptions import Describer
from sudocqual.store.transactions import Store
from sudocqual.text.roles import role_code

PAGE = 50
_OF_DOCUMENT = ("dcterms:publisher", "sq:venue", "dcterms:subject", "sq:dewey", "dcterms:language")


def first_of_page(start: int, total: int) -> int:
    """A list that has shrunk under its reader shows its last page."""
    return start if start < total else max(0, total - 1) // PAGE * PAGE


@lru_cache(maxsize=1)
def _of_last_audit(generation: Path) -> dict[str, Any]:
    with indexed(Store(generation.parent)) as (snapshot, index):
        ledger = Ledger.needed(snapshot)
        indicators, runs = summary_of(ledger.total(), index, None, decided=True)["indicators"], runs_in(ledger)
        return {
            "up_to_date": ledger.is_up_to_date(index),
            "indicators": dict(flattened(indicators)),
            "run": next((run for run in reversed(runs) if not run.summary["run"]["review"]), runs[-1]).summary["run"],
        }


def overview(decided: AsDecided, entries: Sequence[Entry], words: Words) -> dict[str, Any]:
    """Each count is the length of the list that it opens."""
    findings = Counter(entry.finding.status for entry in entries)
    last_audit = _of_last_audit(decided.snapshot.generation)
    return {
        "audited": True,
        "quality": _quality(decided, len(entries), words),
        **decided.sizes(),
        "statuses": decided.statuses(),
        "worth_a_look": decided.links(Wanted([WORTH_A_LOOK]), 0, 0)[1],
        "findings": {status: findings[status] for status in ("duplicate", "mixed")},
        "progress": progress(decided, entries),
        "reviews": decided.standing.counts,
        **last_audit,
        "indicator_names": {key: words(indicator_name(key)) for key in last_audit["indicators"]},
    }


def _quality(decided: AsDecided, findings: int, words: Words) -> dict[str, Any]:
    quality = quality_of(decided.snapshot, standing_of(decided.snapshot, decided.index), findings)
    said, chart = sentences.in_words(quality), chart_of(quality)
    return {
        "headline": words(said.headline),
        "details": list(map(words, said.details)),
        "work_left": words(said.work_left),
        "chart": chart and _chart(chart, words),
        "unanswered": quality.measurements[-1].answers["unanswered"] if quality.measurements else 0,
    }


def _chart(chart: Chart, words: Words) -> dict[str, Any]:
    return {
        "size": chart.size,
        "ends": chart.ends,
        "times": chart.times,
        "title": words(chart.title),
        "bar_label": words(chart.bar_label),
        "shares": [(y, words(label)) for y, label in chart.shares],
        "lines": [asdict(line) | {"label": words(line.label)} for line in chart.lines],
        "bars": [asdict(bar) | {"label": words(bar.label)} for bar in chart.bars],
    }


def progress(decided: AsDecided, entries: Sequence[Entry]) -> dict[str, int]:
    """The work done and left. It is counted in links, since one decision may settle many."""
    return {"reviewed": len(decided.reviewed), "left": sum(len(entry.finding.links) for entry in entries)}


def link_list(decided: AsDecided, wanted: Wanted, start: int, words: Words) -> dict[str, Any]:
    start = first_of_page(start, decided.links(wanted, 0, 0)[1])
    mentions, total = decided.links(wanted, start, PAGE)
    audited = decided.ledger.links(mentions)
    rows = [
        {"mention": link.mention, "name": link.name, "title": link.title, "reason": words(link.reason)}
        | {"status": WORTH_A_LOOK if link.worth_a_look else link.status, "reviewed": link.mention in decided.reviewed}
        for link in (decided.link(audited[mention]).link for mention in mentions)
    ]
    return {"total": total, "start": start, "page": PAGE, "rows": rows}


def evidence(decided: AsDecided, iri: str, words: Words, reviewers: bool) -> dict[str, Any]:
    if not (row := decided.ledger.links([iri]).get(iri)):
        raise Refusal(f"No audit has seen <{iri}>.", "not-found")
    link, index = decided.link(row).link, decided.index
    described = index.described(link.document)
    facts = {name.partition(":")[2]: described.get(node(name).value, []) for name in _OF_DOCUMENT}
    others = [member.iri for member in index.members("document", [link.document]) if member.iri != iri][:20]
    facts["with"] = [name for other in others for name in index.described(other)[node("sq:name").value][:1]]
    roles = [role_code(role) for role in index.described(iri).get(node("sq:role").value, [])]
    return {
        "document": link.document,
        "name": link.name,
        "reason": words(link.reason),
        "rule": link.rule,
        "roles": roles,
        "facts": facts,
        "reviews": _reviews_of(decided, iri, reviewers),
    }


def _reviews_of(decided: AsDecided, mention: str, reviewers: bool) -> list[dict[str, Any]]:
    standing, describer, rows = decided.standing, Describer(decided), []
    followed = {review.id for review in standing.in_force if review.subject == mention}
    for review in standing.reviews:
        if (review.subject == mention or review.id in followed) and review.state != "withdrawn":
            described = describer.act([review])
            private = {} if reviewers else {"reviewer": "", "decided_by": [], "note": ""}
            rows.append(described | private | {"decision": review.id, "state": review.state})
    return rows
