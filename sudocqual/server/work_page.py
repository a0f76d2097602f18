"""The work list as JSON: a page of findings with the counts of its facets, and the preview of accepting them all."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from sudocqual.results.ledger import Ledger
from sudocqual.review.findings import Finding
from sudocqual.review.work_list import Entry, Filter, digest_of, narrowed
from sudocqual.server.pages import PAGE, Words

_PREVIEWED = 200
_SURE = ("erroneous", "missing")


def work_page(ledger: Ledger, entries: Sequence[Entry], wanted: Filter, start: int, words: Words) -> dict[str, Any]:
    passing, counts = narrowed(entries, wanted)
    return {
        "total": len(passing),
        "all": len(entries),
        "page": PAGE,
        "rows": _rows(ledger, passing[start : start + PAGE], words),
        "facets": {
            name: sorted(values.items(), key=lambda item: (-item[1], item[0])) for name, values in counts.items()
        },
    }


def preview(ledger: Ledger, entries: Sequence[Entry], wanted: Filter, words: Words) -> dict[str, Any]:
    passing = narrowed(entries, wanted)[0]
    acting = [entry for entry in passing if _action(entry.finding)]
    actions = Counter[str]()
    for finding in (entry.finding for entry in acting):
        actions[_action(finding) or ""] += len(finding.links or finding.authorities)
    return {
        "total": len(acting),
        "left": len(passing) - len(acting),
        "unsure": sum(entry.finding.status not in _SURE for entry in acting),
        "actions": actions,
        "rows": _rows(ledger, acting[:_PREVIEWED], words),
        "digest": digest_of(passing),
    }


def _action(finding: Finding) -> str | None:
    if finding.proposal:
        return finding.proposal.action
    if finding.kind == "duplicates":
        return "merge"
    return ("split" if finding.kind == "mixed" else "create") if finding.persons else None


def _rows(ledger: Ledger, entries: Sequence[Entry], words: Words) -> list[dict[str, Any]]:
    targets = ledger.authorities({entry.finding.proposal.authority for entry in entries if entry.finding.proposal})
    rows = []
    for finding, block in ((entry.finding, entry.block) for entry in entries):
        target = (
            targets.get(finding.proposal.authority)
            if finding.proposal
            else finding.authorities[0]
            if finding.authorities
            else None
        )
        years = [year for row in finding.links for year in row.years]
        rows.append(
            {
                "iri": finding.iri,
                "block": block,
                "kind": finding.kind,
                "status": finding.status,
                "name": finding.name,
                "size": len(finding.links or finding.authorities),
                "title": finding.links[0].link.title if finding.links else "",
                "years": [min(years), max(years)] if years else [],
                "reason": words(finding.reason),
                "action": _action(finding),
                "target": target and {"name": target.decision.name, "dates": words(target.dates)},
            }
        )
    return rows
