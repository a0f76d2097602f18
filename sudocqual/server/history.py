"""What reviewers have done, as JSON. The decisions of one act are one row."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from sudocqual.blocks.index import Index
from sudocqual.journal.entries import Review, Verdict
from sudocqual.journal.standing import standing_of
from sudocqual.server.pages import PAGE
from sudocqual.store.transactions import Snapshot

_NAMED = 3


def history(snapshot: Snapshot, index: Index, reviewer: str, day: str, start: int) -> dict[str, Any]:
    """The latest first. Days are in UTC, as the journal's times are."""
    acts = defaultdict(list)
    for review in standing_of(snapshot, index).reviews:
        if review.verdict != Verdict.WITHDRAW:
            acts[review.act].append(review)
    of_day = [act for act in acts.values() if day in ("", act[0].time[:10])]
    of_reviewer = [act for act in acts.values() if reviewer in ("", act[0].reviewer)]
    passing = [act for act in reversed(of_day) if reviewer in ("", act[0].reviewer)]
    return {
        "total": len(passing),
        "page": PAGE,
        "reviewers": sorted(Counter(act[0].reviewer for act in of_day).items()),
        "days": sorted(Counter(act[0].time[:10] for act in of_reviewer).items(), reverse=True),
        "rows": [described(act) for act in passing[start : start + PAGE]],
    }


def described(act: Sequence[Review]) -> dict[str, Any]:
    """In the words that the records had then, since some may be gone."""
    alike = defaultdict(list)
    for review in act:
        alike[review.verdict, review.target].append(review)
    parts = [
        {
            "verdict": verdict,
            "size": len(own),
            "iri": own[0].subject,
            "of_documents": "title" in own[0].seen,
            "subjects": [one.seen.get("title") or one.seen.get("name") or one.subject for one in own[:_NAMED]],
            "target": own[0].details.get("heading") if verdict == Verdict.NEW else _authority(own[0]),
        }
        for (verdict, _), own in list(alike.items())[:_NAMED]
    ]
    return {
        "reviewer": act[0].reviewer,
        "time": act[0].time,
        "note": act[0].note,
        "size": len(act),
        "parts": parts,
        "more": len(act) - sum(len(own) for own in list(alike.values())[:_NAMED]),
        "states": sorted({review.state for review in act}),
        "act": act[0].act if any(review.state != "withdrawn" for review in act) else None,
    }


def _authority(review: Review) -> str:
    name, born = review.seen.get("authority name", review.target or ""), review.seen.get("authority born")
    return f"{name}, {born}-" if born and not any(map(str.isdigit, name)) else name
