"""The day and month of a birth, which a heading gives when the year does not tell two people apart."""

import re
from functools import cache, lru_cache

from sudocqual.text.words import fold, word_rows

_YEAR = r"[12]\d{3}"
_WORD = r"(?P<word>[a-z]{3,})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?\.?"
_FORMS = tuple(
    re.compile(rf"(?:(?:b\.|born|nee? le|geb\.|\*) ?)?{form}(?!\d)")
    for form in (
        rf"\+?(?:{_YEAR}|-)(?P<dash>-?)(?P<month>\d\d)(?P=dash)(?P<day>\d\d)(?!\d)",
        rf"(?P<day>\d\d?)[./] ?(?P<month>\d\d?)[./] ?{_YEAR}",
        rf"{_YEAR},? \(?{_WORD} {_DAY}",
        rf"{_YEAR},? \(?{_DAY} {_WORD}",
        rf"{_DAY} (?:de )?{_WORD} (?:de )?{_YEAR}",
        rf"{_WORD} {_DAY},? {_YEAR}",
    )
)


@cache
def _months() -> list[tuple[str, int]]:
    """The longest start first."""
    starts = [(start, int(number)) for number, *forms in word_rows("months") for start in forms]
    return sorted(starts, key=lambda row: -len(row[0]))


@lru_cache(maxsize=1 << 14)
def birthday(text: str) -> str | None:
    """'--06-26' from a date of birth, from a heading's dates, or from a whole heading.

    The first of January is what a system fills in.
    """
    plain = fold(text).strip("([ ")
    if after_name := re.match(r"[^\d]*[,(] ?(?=[^\d,(-]{0,12}\d)", plain):
        plain = plain[after_name.end() :]
    match = next(filter(None, (form.match(plain) for form in _FORMS)), None)
    if not match:
        return None
    if "word" in match.groupdict():
        month = next((number for start, number in _months() if match["word"].startswith(start)), 0)
    else:
        month = int(match["month"])
    day = int(match["day"])
    if month > 12 >= day:
        month, day = day, month
    is_day = 1 <= month <= 12 and 1 <= day <= 31 and (month, day) != (1, 1)
    return f"--{month:02}-{day:02}" if is_day else None


def birthdays_conflict(ours: tuple[str, ...], theirs: tuple[str, ...]) -> bool:
    """Day and month are often written the other way round."""
    our_days, their_days = ({frozenset(day[2:].split("-")) for day in days} for days in (ours, theirs))
    return bool(our_days and their_days) and our_days.isdisjoint(their_days)
