"""Criteria on the dates of two records, each read at its own precision."""

import math
from collections.abc import Iterator

from sudocqual.agents.persons.birthdays import birthdays_conflict
from sudocqual.criteria.definitions import Finding, Profile, criterion
from sudocqual.text.messages import _, clauses, listed
from sudocqual.text.years import Years

RECORDED_SINCE = 1500
"""Before this year, reference works often differ about a life, even where a file shows no doubt."""
_SLIP, _FAR = 2, 15
"""Years between two dates of one event: up to the first is a slip, and over the second they are two persons'."""
_EARLY_SLIP, _EARLY_FAR = 25, 80
LONGEST_LIFE = 110
_NARROW = 30
"""A date that allows no more years than this places a life within a generation."""
_EVENTS = {"birth": _("the birth"), "death": _("the death")}


def _dated_by_both(x: Profile, y: Profile) -> Iterator[tuple[str, Years, Years]]:
    for event in _EVENTS:
        if x[event] and y[event]:
            yield event, x[event][0], y[event][0]


def _lifetime(profile: Profile) -> tuple[float, float]:
    """The years in which the person may have been alive."""
    (birth,), (death,) = profile["birth"] or (None,), profile["death"] or (None,)
    first = birth.low if birth else death.low - LONGEST_LIFE if death else -math.inf
    last = death.high if death else birth.high + LONGEST_LIFE if birth else math.inf
    return first, last


def _in_words(profile: Profile) -> str:
    born = _("born {year}", year=profile["birth"][0]) if profile["birth"] else ""
    died = _("died {year}", year=profile["death"][0]) if profile["death"] else ""
    return listed([born, died])


def _is_one_span(ours: Years, theirs: Years) -> bool:
    """One file may doubt a date that the other gives plainly."""
    return (ours.earliest, ours.latest) == (theirs.earliest, theirs.latest)


def _is_one_year(ours: Years, theirs: Years) -> bool:
    return ours.earliest == ours.latest and _is_one_span(ours, theirs)


def _is_early(x: Profile, y: Profile) -> bool:
    dates = (date for side in (x, y) for event in _EVENTS for date in side[event])
    return any(date.high < RECORDED_SINCE for date in dates)


@criterion("era", values=["early"], reads=["birth", "death"])
def era(x: Profile, y: Profile) -> Finding | None:
    """Whether either lived before surnames and spellings were fixed."""
    return Finding("early") if _is_early(x, y) else None


@criterion(
    "lives",
    values=["day", "whole", "year", "span", "near", "compatible"],
    against=["far", "different", "slip"],
    reads=["birth", "death", "birthday"],
)
def lives(x: Profile, y: Profile) -> Finding | None:
    if not (x["birth"] or x["death"]) or not (y["birth"] or y["death"]):
        return None
    both_lives = _("the lives are “{ours}” and “{theirs}”", ours=_in_words(x), theirs=_in_words(y))
    (our_first, our_last), (their_first, their_last) = _lifetime(x), _lifetime(y)
    is_early = _is_early(x, y)
    slip, far = (_EARLY_SLIP, _EARLY_FAR) if is_early else (_SLIP, _FAR)
    events = list(_dated_by_both(x, y))
    between_lives = max(our_first - their_last, their_first - our_last)
    gap = max([ours.gap(theirs) for _event, ours, theirs in events], default=0)
    agreed = [
        _("both give {event} as {date}", event=_EVENTS[event], date=ours)
        for event, ours, theirs in events
        if _is_one_year(ours, theirs)
    ]
    is_unsure = any(date.is_unsure for side in (x, y) for event in _EVENTS for date in side[event])
    if (gap > far or between_lives > slip) and not agreed and not is_unsure:
        return Finding("far", both_lives)
    if gap > slip or between_lives > 0:
        return Finding("different", both_lives)
    if gap and not is_early:
        return Finding("slip", both_lives)
    if birthdays_conflict(x["birthday"], y["birthday"]):
        days = {"ours": x["birthday"][0][2:], "theirs": y["birthday"][0][2:]}
        return Finding("slip", _("the months and days of birth are {ours} and {theirs}", **days))
    if len(agreed) == len(_EVENTS):
        value = "whole"
    elif agreed:
        value = "year"
    elif len(events) == len(_EVENTS) and all(_is_one_span(ours, theirs) for _event, ours, theirs in events):
        return Finding("span", _("both give the life as “{life}”", life=_in_words(x)))
    elif any(max(ours.high - ours.low, theirs.high - theirs.low) <= _NARROW for _event, ours, theirs in events):
        return Finding("near", both_lives)
    else:
        return Finding("compatible", both_lives)
    if x["birthday"] and y["birthday"]:
        return Finding("day", clauses(*agreed, _("both give the same day of birth")))
    return Finding(value, clauses(*agreed))


@criterion("worksInLife", against=["no"], values=["yes"], reads=["birth", "issued"])
def works_in_life(x: Profile, y: Profile) -> Finding | None:
    """X's documents against Y's birth. One early document may be wrongly linked, so most of them must be."""
    if not x["issued"] or not y["birth"]:
        return None
    birth = y["birth"][0]
    too_early = [date for date in x["issued"] if date.high < birth.low]
    if 2 * len(too_early) <= len(x["issued"]):
        return Finding("yes")
    return Finding(
        "no",
        _(
            "most documents of “{name}” are older than the birth that the other record gives, {date}",
            name=x.reference.name,
            date=birth,
        ),
    )
