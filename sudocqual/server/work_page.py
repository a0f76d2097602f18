"""The work list as JSON: a page of findings with the counts of its facets, and the preview of accepting them all."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sudocqual.review.as_decided import AsDecided
from sudocqual.review.findings import Finding
from sudocqual.review.work_list import Entry, Filter, digest_of, narrowed
from sudocqual.server.asked import Words
from sudocqual.server.pages import PAGE, first_of_page

_PREVIEWED = 200
_SURE = ("erroneous", "missing")


def work_page(decided: AsDecided, entries: Sequence[Entry], wanted: Filter, start: int, words: Words) -> dict[str, Any]:
    passing, counts = narrowed(entries, wanted)
    start = first_of_page(start, len(passing))
    return {
        "total": len(passing),
        "all": len(entries),
        "start": start,
        "page": PAGE,
        "rows": [_row(decided, entry.finding, words) for entry in passing[start : start + PAGE]],
        "facets": {
            name: sorted(values.items(), key=lambda item: (-item[1], item[0])) for name, values in counts.items()
        },
    }


def preview(decided: AsDecided, entries: Sequence[Entry], wanted: Filter, words: Words) -> dict[str, Any]:
    passing = narrowed(entries, wanted)[0]
    acting = [entry.finding for entry in passing if _action(entry.finding)]
    actions = Counter[str]()
    for finding in acting:
        actions[_action(finding) or ""] += len(finding.links or finding.authorities)
    return {
        "total": len(acting),
        "left": len(passing) - len(acting),
        "unsure": sum(finding.status not in _SURE for finding in acting),
        "actions": actions,
        "rows": [_row(decided, finding, words) for finding in acting[:_PREVIEWED]],
        "digest": digest_of(passing, decided),
    }


def _action(finding: Finding) -> str | None:
    if finding.proposal:
        return finding.proposal.action
    if finding.kind == "duplicates":
        return "merge"
    return ("split" if finding.kind == "mixed" else "create") if finding.persons else None


def _row(decided: AsDecided, finding: Finding, words: Words) -> dict[str, Any]:
    target = finding.proposal.authority if finding.proposal else None
    name = finding.name
    if finding.authorities:
        target = finding.authorities[0].decision.authority
        name = decided.heading(target).name or name
    years = [year for row in finding.links for year in row.years]
    return {
        "iri": finding.iri,
        "kind": finding.kind,
        "status": finding.status,
        "name": name,
        "size": len(finding.links or finding.authorities),
        "title": finding.links[0].link.title if finding.links else "",
        "years": [min(years), max(years)] if years else [],
        "reason": words(finding.reason),
        "action": _action(finding),
        "target": asdict(decided.label(target)) if target else None,
    }
