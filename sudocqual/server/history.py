"""What reviewers have done, as JSON. The decisions of one act are one row, and so is a withdrawal."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from sudocqual.journal.entries import Review
from sudocqual.journal.standing import LAPSED
from sudocqual.review.as_decided import AsDecided
from sudocqual.review.inbox import Act
from sudocqual.server.descriptions import Describer
from sudocqual.server.pages import PAGE, first_of_page


@dataclass(frozen=True)
class Filter:
    reviewer: str
    day: str
    zone: tzinfo
    """The reader's, in which the days are counted."""
    lapsed: bool
    """Whether to keep only the acts with a decision that is no longer applied."""


def zone_named(name: str, minutes_east: str) -> tzinfo:
    """A system with no table of zones, such as Windows, goes by the reader's present offset."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        try:
            return timezone(timedelta(minutes=int(minutes_east)))
        except (ValueError, OverflowError):
            return UTC


def history(decided: AsDecided, refused: Sequence[Act], wanted: Filter, start: int) -> dict[str, Any]:
    """The latest first. An act that was refused after it had waited is listed too, with the reason."""
    acts: dict[str, list[Review]] = defaultdict(list)
    for review in decided.standing.reviews:
        acts[review.act].append(review)
    refusals = {act.id: act for act in refused if act.id not in acts}
    listed = [*acts.values(), *(list(act.reviews) for act in refusals.values())]
    listed.sort(key=lambda act: datetime.fromisoformat(act[0].time))
    if wanted.lapsed:
        listed = [act for act in listed if any(review.state in LAPSED for review in act)]

    def day_of(act: Sequence[Review]) -> str:
        return datetime.fromisoformat(act[0].time).astimezone(wanted.zone).date().isoformat()

    of_day = [act for act in listed if wanted.day in ("", day_of(act))]
    of_reviewer = [act for act in listed if wanted.reviewer in ("", act[0].reviewer)]
    passing = [act for act in reversed(of_day) if wanted.reviewer in ("", act[0].reviewer)]
    describer, start, rows = Describer(decided), first_of_page(start, len(passing)), []
    for act in passing[start : start + PAGE]:
        if queued := refusals.get(act[0].id):
            outcome = {"states": ["refused"], "refusal": describer.refusal(queued.refusal or {})}
        else:
            outcome = _states(decided, act)
        rows.append(describer.act(act) | outcome)
    return {
        "total": len(passing),
        "start": start,
        "page": PAGE,
        "reviewers": sorted(Counter(act[0].reviewer for act in of_day).items()),
        "days": sorted(Counter(map(day_of, of_reviewer)).items(), reverse=True),
        "rows": rows,
    }


def _states(decided: AsDecided, act: Sequence[Review]) -> dict[str, Any]:
    standing, ids = decided.standing, {review.id for review in act}
    differences = (lapse.difference for id, lapse in standing.lapses.items() if id in ids and lapse.difference)
    return {
        "states": sorted({review.state for review in act}),
        "difference": next((difference._asdict() for difference in differences), None),
        "still_applied": any(not ids.isdisjoint(step.reviews) for step in standing.unbacked),
        "can_be_withdrawn": any(review.state != "withdrawn" for review in act),
    }
