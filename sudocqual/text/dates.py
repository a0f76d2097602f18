"""Catalogue dates as the span of years that their text allows. What cannot be read is unknown."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

MARGIN = 10
"""Years allowed on each side of an approximate date; for a span, half its length if that is more."""
_LAST_YEAR = 2100  # Above this, a number is a placeholder or belongs to another calendar.


@dataclass(frozen=True, slots=True)
class Years:
    """From `earliest` to `latest`, both included. None is an open end; years BCE are negative."""

    earliest: int | None
    latest: int | None
    approximate: bool = False

    @property
    def exact(self) -> int | None:
        return self.earliest if self.earliest == self.latest and not self.approximate else None

    @property
    def _margin(self) -> int:
        if not self.approximate:
            return 0
        return (
            MARGIN if self.earliest is None or self.latest is None else max(MARGIN, (self.latest - self.earliest) // 2)
        )

    @property
    def low(self) -> float:
        """The first possible year, margin included."""
        return float("-inf") if self.earliest is None else self.earliest - self._margin

    @property
    def high(self) -> float:
        """The last possible year, margin included."""
        return float("inf") if self.latest is None else self.latest + self._margin

    def gap(self, other: "Years") -> float:
        """The fewest years between the two; 0 when they overlap."""
        return max(0, self.low - other.high, other.low - self.high)

    def __str__(self) -> str:
        first, last = (None if y is None else year_text(y) for y in (self.earliest, self.latest))
        if first is None or last is None:
            text = f"{first} or later" if first else f"{last} or earlier"
        else:
            text = first if first == last else f"{first} to {last}"
        return f"ca. {text}" if self.approximate else text


def year_text(year: int) -> str:
    return f"{-year} BCE" if year < 0 else str(year)


def span(dates: Iterable[Years | None]) -> Years | None:
    """The smallest span that holds all the known dates."""
    known = [date for date in dates if date]
    if len(known) < 2:
        return known[0] if known else None
    firsts = [d.earliest for d in known if d.earliest is not None]
    lasts = [d.latest for d in known if d.latest is not None]
    return Years(
        min(firsts) if len(firsts) == len(known) else None,
        max(lasts) if len(lasts) == len(known) else None,
        any(d.approximate for d in known),
    )


_DASHES = str.maketrans("‐‑‒–—−", "------")
_ABOUT = re.compile(r"\b(?:ca|circa|approx\w*|about|around|vers|um|env|v(?=\.))\b|\bc\. ?\d|~")
_AFTER = re.compile(r"(?<!not )\b(?:after|apr[eè]s|nach|post|not before|non ante|or later)\b")
_BEFORE = re.compile(r"(?<!not )(?<!non )\b(?:before|avant|vor|ante|not after|or earlier)\b")
_FULL_DAY = re.compile(r"(-?\d{4})(?:(-?)[\dx]{2}\2[\dx?]{2}(?:[t ]\d.*|z|[+-]\d\d:\d\d)?|-(?:0\d|1[0-2]|xx))")
_PRINTED_YEAR = re.compile(r"(?<!\d)(\d{4}|[12]\d\d[-.?xu_]|(?:1\d|20)[-.?xu_]{2})(?:-(\d\d)(?![\d.xu?-]))?(?!\d)")
_OPEN_END = re.compile(r"[\dxu.?]{4}\]? ?-(?! ?\[?(?:c|cop\.|dl)? ?\d)|-9999")
_ROMAN = re.compile(r"\bm[mdclxvij. ]+(?![a-z])")
_ROMAN_VALUES = {"m": 1000, "d": 500, "c": 100, "l": 50, "x": 10, "v": 5, "i": 1, "j": 1}


def _plain(text: str) -> str:
    # Digits of other scripts usually count in another calendar, so they are left unread.
    ascii_digits = re.sub(r"[^\D0-9]", " ", text)
    return " ".join(ascii_digits.translate(_DASHES).replace("…", "...").lower().split())


def _padded(token: str, bce: bool = False) -> Years:
    """'19..' is 1900 to 1999."""
    first, last = int(re.sub(r"\D", "0", token)), int(re.sub(r"\D", "9", token))
    return Years(-last, -first) if bce else Years(first, last)


def _qualified(years: Years | None, text: str, approximate: bool) -> Years | None:
    if years is None:
        return None
    after, before = bool(_AFTER.search(text)), bool(_BEFORE.search(text))
    return Years(
        None if before and not after else years.earliest,
        None if after and not before else years.latest,
        approximate or bool(_ABOUT.search(text)),
    )


@lru_cache(maxsize=1 << 14)
def parse_issued(text: str) -> Years | None:
    """A publication date: 'cop. 2004', '[18--?]', '1854-1883', '1946-', 'M.DCC.LXXIII'."""
    text = _plain(text)
    if day := _FULL_DAY.fullmatch(text):
        text = day[1]
    if _BCE.search(text) or re.fullmatch(r"-0\d{3}", text):
        return parse_life_date(text)
    found = []
    for token, short_end in _PRINTED_YEAR.findall(text):
        years = _padded(token)
        if 0 < years.low <= _LAST_YEAR:
            found.append(years)
            if short_end and years.exact:
                found.append(_range_end(years.exact, short_end))
    whole = _qualified(span(found) or _roman_year(text), text, bool(re.search(r"\d{4} ?\?", text)))
    if whole and whole.earliest is not None and _OPEN_END.search(text):
        return Years(whole.earliest, None, whole.approximate)
    return whole


def _range_end(first: int, digits: str) -> Years:
    """The end of '1898-02' is 1902."""
    last = first + (int(digits) - first) % 10 ** len(digits)
    return Years(last, last)


def _roman_year(text: str) -> Years | None:
    if not (match := _ROMAN.search(text)):
        return None
    values = [_ROMAN_VALUES[letter] for letter in match[0] if letter.isalpha()]
    year = sum(-v if v < max(values[i:]) else v for i, v in enumerate(values))
    return Years(year, year) if 1400 <= year <= _LAST_YEAR else None


_BCE = re.compile(
    r"(?<![a-z])(?:b\.? ?c\.?(?: ?e\.?)?|av(?:ant)?\.? ?j\.?-? ?c\.?|av\.|v\. ?chr\.?|a\. ?c\.?)(?![a-z])"
)
_CE = re.compile(r"(?<![a-z])(?:a\.? ?d\.?|c\.? ?e\.?|apr?(?:ès)?\.? ?j\.?-? ?c\.?|n\. ?chr\.?)(?![a-z])")
_CENTURY = re.compile(r"(\d\d?)\s*(?:\.|st|nd|rd|th|e|ème|eme)?\s*(?:sc\b|cent|si[eè]cle|jh|jahrh|s\.)")
_ACTIVE = re.compile(r"\b(?:fl|flourished|floruit|active?|actif|wirkungsdaten)\b")
_LIFE_YEAR = re.compile(r"(?<![\d.])(\d{3}[.xu]|\d\d[.?xu]{2}|\d[.?xu]{3}|\d{1,4})(?:/(\d\d?))?(?!\d)")


@lru_cache(maxsize=1 << 14)
def parse_life_date(text: str) -> Years | None:
    """One date of birth or death: '19XX', '18440416', '03.01.1942', '384 B.C.', 'ca. 69'."""
    text = _CE.sub("", _plain(text)).strip()
    if re.fullmatch(r"-(?:\d{3}-\d\d|0[\dx.]{2})(?: ?\?)?|0\.\.|0000|9999", text):
        return None  # A year that lost a digit on its way to a date type, or a placeholder.
    if day := _FULL_DAY.fullmatch(text):
        text = day[1]
    text = re.sub(r"\b[\dx]{1,2}[./-][\dx]{1,2}[./-](?=v?\d{3,4}\b)", "", text)
    text = re.sub(r"^(\d\d)--$|^(\d{3})-$|^(0\d)(?: ?\?)?$", lambda m: m[m.lastindex or 0].ljust(4, "x"), text)
    bce = bool(_BCE.search(text) or re.match(r"(?:ca\. )?(?:- ?|v)\d", text))
    if century := _CENTURY.search(text):
        return _padded(f"{max(int(century[1]) - 1, 0)}xx", bce)
    if across := re.fullmatch(r"(.*bce) to (\d+)", text):
        return span(map(parse_life_date, across.groups()))
    tokens = _LIFE_YEAR.findall(re.sub(r"(?<=[a-w])\.", " ", text))
    if re.search(r"\b(?:jan|f[eé][bv]|mar|a[pv]r|ma[iy]|ju[nil]|a[uo]|sep|o[ck]t|nov|d[eé][cz])", text):
        tokens = [token for token in tokens if len(token[0]) > 2]  # The others are days.
    found = [_padded(token, bce) for token, _ in tokens]
    found += [_range_end(int(token), end) for token, end in tokens if end and token.isdigit() and not bce]
    whole = span(years for years in found if years.low <= _LAST_YEAR)
    return _qualified(whole, text, bool(re.search(r"(?:[\d.x]{4}|\b\d{1,3}) ?\?(?!\?)|\d ?[cpa]$", text)))


@lru_cache(maxsize=1 << 14)
def parse_life(text: str) -> tuple[Years | None, Years | None]:
    """Birth and death from a heading's dates. A period of activity, or a lone year, gives neither."""
    text = _CE.sub("", _BCE.sub(" bce", _plain(text))).strip(" ,")
    if _ACTIVE.search(text) or _CENTURY.search(text):
        return None, None
    if born := re.fullmatch(r"(?:b\.|born|née? en|geb\.|\*)(.+)|(.+)\*", text):
        return parse_life_date(born[1] or born[2]), None
    if died := re.fullmatch(r"(?:d\.|died|morte? en|gest\.|[+†])(.+)|(.+)[+†]", text):
        return None, parse_life_date(died[1] or died[2])
    halves = re.fullmatch(r"(-?[^-]+|)-(-?[^-]*)", text)
    if not halves:
        return None, None
    birth, death = (half.strip() for half in halves.groups())
    if "bce" in death and "bce" not in birth:
        birth += " bce"
    elif birth.startswith("-") and not death.startswith("-") and "bce" not in death:
        death = ""  # One dash is both the separator and, perhaps, a sign.
    elif (decades := re.fullmatch(r"(1\d\d)\?-(1\d\d)\?", text)) and int(decades[2]) - int(decades[1]) < 12:
        birth, death = (f"{decade}x" for decade in decades.groups())  # As years, '102?-107?' is too short a life.
    elif "bce" not in text and re.search(r"[\d.?]{4}-[01]\d\d\?$", text):
        death = death.replace("?", "x")  # In '15??-159?' the mark stands for a digit.
    first, last = parse_life_date(birth), parse_life_date(death)
    if first and first == last and first.exact is None and first.high < 1500:
        first = last = replace(first, approximate=True)  # '01..-01..' only says in which century someone lived.
    return first, last


_HEADING_PART = re.compile(r"[^(),;\[\]]*\d[^(),;\[\]]*")


def life_in_heading(heading: str) -> tuple[Years | None, Years | None]:
    """Birth and death from a whole heading, such as 'Darwin, Charles (1809-1882 ; naturaliste)'."""
    for part in _HEADING_PART.findall(heading):
        # Dates that follow a title are a reign or a term of office.
        if re.match(r"\W*(?:\d|(?:b|d|ca|born|died|approximately|née?|morte?|geb|gest)\b)", part, re.I):
            return parse_life(part)
    return None, None
