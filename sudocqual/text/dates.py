"""Dates as cataloguers write them. What cannot be read is unknown, and what is ambiguous is read widely."""

import re
from dataclasses import replace
from datetime import date
from functools import cache, lru_cache

from sudocqual.text.date_words import has_unknown_word, with_decades, with_usual_eras
from sudocqual.text.words import fold, word_list
from sudocqual.text.years import Years, span

_LAST_YEAR = 2100  # Above this, a number is a placeholder or belongs to another calendar.
_THIS_YEAR = date.today().year  # Nobody was born or died later.
_NO_PRECISION = " (no precision)"
_DASHES = str.maketrans("‐‑‒–—−", "------")
_ABOUT = re.compile(
    r"\b(?:ca|circa|approx\w*|about|around|vers|um|env|noin|omkring|hacia|asi|ok|v(?=\.))\b|\bc\. ?\d|~"
)
_LIMIT = re.compile(
    r"(?P<negated>\b(?:not|non|pas|nicht) )?(?:(?P<after>\b(?:after|apr[eè]s|nach|post|since|depuis|seit|onwards?"
    r"|ff|or later)\b|^>)|\b(?:before|avant|av|vor|ante|or earlier)\b|^<)"
)
_HIJRI = re.compile(r"(?:\d{3,4}-)?\d{3,4} ?(?:a\.? ?h|h(?:\.? ?s)?|sh|هـ?)(?![a-z])\.?")
_FULL_DAY = re.compile(
    r"\+?(-?[\dx]{4})(?:(-?)[\dx]{2}\2[\dx?]{2}(?:[t ]\d.*|z|[+-]\d\d:\d\d)?|[-/](?:0\d|1[0-2]|xx)|/\d\d?/\d\d?)"
)


def _plain(text: str) -> str:
    """Lower case, with one spelling of 'bce', and no year of another calendar."""
    text = text.removesuffix(_NO_PRECISION)
    if "://" in text:
        text = year[1] if (year := re.search(r"/(?:date|year)/(\d{4})/?$", text)) else ""
    # Digits of other scripts usually count in another calendar.
    text = " ".join(re.sub(r"[^\D0-9]", " ", text).translate(_DASHES).replace("…", "...").lower().split())
    return " ".join(_HIJRI.sub("", with_decades(with_usual_eras(text))).split())


def is_unread(text: str, of_life: bool) -> bool:
    """Whether a date has a word that we do not know, and so is read widely or not at all."""
    text = _plain(text)
    return bool(re.search(r"\d", text)) and not _is_activity(text) and has_unknown_word(text, of_life)


def _year_of_day(text: str) -> str:
    return day[1] if (day := _FULL_DAY.fullmatch(text)) else text


def _padded(token: str, bce: bool = False) -> Years:
    """'19..' is 1900 to 1999."""
    first, last = int(re.sub(r"\D", "0", token)), int(re.sub(r"\D", "9", token))
    return Years(-last, -first) if bce else Years(first, last)


def _range_end(first: int, digits: str) -> Years:
    """The end of '1898-02' is 1902."""
    last = first + (int(digits) - first) % 10 ** len(digits)
    return Years(last, last)


def _qualified(years: Years | None, text: str, approximate: bool) -> Years | None:
    if years is None:
        return None
    later = {bool(limit["after"]) != bool(limit["negated"]) for limit in _LIMIT.finditer(text)}
    return Years(
        None if later == {False} else years.earliest,
        None if later == {True} else years.latest,
        approximate or bool(_ABOUT.search(text)),
    )


_PRINTED_YEAR = re.compile(r"(?<!\d)(\d{4}|[12]\d\d[-.?xu_]|(?:1\d|20)[-.?xu_]{2})(?:-(\d\d)(?![\d.xu?-]))?(?!\d)")
_OPEN_END = re.compile(r"[\dxu.?]{4}[\])]? ?-(?! ?\[?(?:c|cop\.|dl)? ?\d)|-9999|\d/\.\.$")
_PLACEHOLDER = re.compile(r"\s*(1900(?=-?01-?01)|1899(?=-12-3[01])|1970(?=-01-01[T ]00:00))")
"""Day zero of spreadsheets, databases and clocks, which stands for no date."""
_ROMAN = re.compile(r"\bm[mdclxvij. ]+(?![a-z])")
_ROMAN_VALUES = {"m": 1000, "d": 500, "c": 100, "l": 50, "x": 10, "v": 5, "i": 1, "j": 1}


@lru_cache(maxsize=1 << 14)
def parse_issued(text: str) -> Years | None:
    """A publication date: 'cop. 2004', '[18--?]', '1854-1883', '1946-', 'M.DCC.LXXIII'."""
    if placeholder := _PLACEHOLDER.match(text):
        return Years(int(placeholder[1]), None)
    text = _year_of_day(_plain(text))
    if "bce" in text or re.fullmatch(r"-0\d{3}", text):
        return parse_life_date(text)
    read = []
    for token, short_end in _PRINTED_YEAR.findall(text):
        years = _padded(token)
        if 1 < years.low <= _LAST_YEAR:
            read.append(years)
            if short_end and years.exact:
                read.append(_range_end(years.exact, short_end))
    dates = span(read) or span(map(_roman_year, _ROMAN.findall(text)))
    if not (whole := _qualified(dates, text, bool(re.search(r"\d{4} ?\?", text)))):
        return None
    # Before printing, such a number is as likely to be a year of the Hijra, six centuries later.
    if whole.earliest is not None and (_OPEN_END.search(text) or 1000 <= whole.high < 1450):
        return replace(whole, latest=None)
    if dates and has_unknown_word(text, of_life=False):  # The word may mean 'after', or 'and the following years'.
        return replace(whole, earliest=dates.earliest, latest=None)
    return whole


def _roman_year(numeral: str) -> Years | None:
    values = [_ROMAN_VALUES[letter] for letter in numeral if letter.isalpha()]
    year = sum(-v if v < max(values[i:]) else v for i, v in enumerate(values))
    return Years(year, year) if 1400 <= year <= _LAST_YEAR else None


_CENTURY = re.compile(r"(\d\d?)\s*(?:\.|st|nd|rd|th|e|ème|eme)?\s*(?:sc\b|cent|si[eè]cle|jh|jahrh|s\.)")
_EDTF_RANGE = re.compile(r"[\[{]?(-?\d{4})?(?:-\d\d){0,2}(?:\.\.|(?<=\d)/\.\.$)(-?\d{4})?(?:-\d\d){0,2}[\]}]?")
_LIFE_YEAR = re.compile(
    r"(?<![\d.])(\d{3}[.xu]|\d\d[.?xu]{2}|\d[.?xu]{3}|\d[\dx]?x\b|\d{1,4})(?:(?:/| or | ou | oder )(\d\d?))?(?!\d)"
)


@cache
def _activity() -> re.Pattern[str]:
    """A word of the list, then a date. It may be a surname where no date follows at once."""
    either = "|".join(word.replace("_", " ") for word in sorted(word_list("activity-words")))
    about = r"(?:[.:]? ?(?:ca|c|circa|approximately|about|um|vers|en|in|im|entre|between|from|de|von|du|au|nel|el)\b)*"
    return re.compile(rf"\b(?:{either})\b{about}[.:]? ?\[?\d|\b(?:fl|flourished|floruit|active?|actif|wirkungsdaten)\b")


def _is_activity(text: str) -> bool:
    return bool(_activity().search(fold(text)))


def _edtf_range(text: str) -> Years | None:
    """'[1850..1875]', '[1901..]', '[..1850]', '1901/..', '../1850'. '18..' is a century, and '1901....' a year."""
    match = _EDTF_RANGE.fullmatch(text.replace("../", "..", 1) if text.startswith("../") else text)
    if not match or not any(match.groups()):
        return None
    first, last = (int(year) if year else None for year in match.groups())
    return Years(first, last) if first is None or last is None or first <= last else None


@lru_cache(maxsize=1 << 14)
def parse_life_date(text: str) -> Years | None:
    """One date of birth or death: '19XX', '18440416', '03.01.1942', '384 B.C.', 'ca. 69'."""
    if text.endswith(_NO_PRECISION):
        years = parse_life_date(text.removesuffix(_NO_PRECISION))
        return replace(years, is_unsure=True) if years else None
    text = re.sub(r"^\[(.*)\]$", r"\1", _plain(text))
    if between := _edtf_range(text):
        return between
    if re.fullmatch(r"-(?:\d{3}-\d\d|0[\dx.]{2})(?: ?\?)?|0\.\.|0000|9999", text):
        return None  # A year that lost a digit on its way to a date type, or a placeholder.
    if _is_activity(text) or "xxxx" in text or has_unknown_word(text, of_life=True):
        return None
    text = re.sub(r"\b(?:[\dx]{1,2}[./-]){1,2}(?=v?\d\d[\dx]{1,2}\b)", "", _year_of_day(text))
    # A dash, a question mark or nothing at all may stand for the last digits: '19--', '195?', '01'.
    text = re.sub(r"^(\d\d)--$|^([012]\d\d)[-?]$|^(0\d) ?\??$", lambda m: m[m.lastindex or 0].ljust(4, "x"), text)
    bce = bool("bce" in text or re.match(r"(?:ca\. )?(?:- ?|v)\d", text))
    if century := _CENTURY.search(text):
        return _padded(f"{max(int(century[1]) - 1, 0)}xx", bce)
    if across := re.fullmatch(r"(.*bce) to (\d+)", text):
        return span(map(parse_life_date, across.groups()))
    tokens = _LIFE_YEAR.findall(re.sub(r"(?<=[a-w])\.", " ", text))
    if " to " not in text:  # Beside a year, shorter numbers are days and months.
        tokens = [token for token in tokens if len(token[0]) > 2] or tokens
    dates = [_padded(token, bce) for token, _ in tokens]
    dates += [_range_end(int(token), end) for token, end in tokens if end and token.isdigit() and not bce]
    whole = span(years for years in dates if years.low <= _THIS_YEAR)
    return _qualified(whole, text, bool(re.search(r"(?:[\d.x]{4}|\b\d{1,3}) ?\?(?!\?)|\d ?[cpa]$", text)))


def _counted_backwards(text: str) -> tuple[Years, Years] | None:
    """Early years that fall, beside any word, are before Christ in some language: 'i. e. 70-19', '前70-前19'."""
    years = re.fullmatch(r"[^\d-]*(\d{1,3})[^\d-]*-[^\d-]*(\d{1,3})\D*", text)
    if not years or "bce" in text or _is_activity(text) or not re.search(r"[^\W\d_]", _ABOUT.sub("", text)):
        return None
    born, died, is_about = int(years[1]), int(years[2]), bool("?" in text or _ABOUT.search(text))
    if not 0 < born - died <= 100 or _CENTURY.search(text):
        return None
    return Years(-born, -born, is_about), Years(-died, -died, is_about)


@lru_cache(maxsize=1 << 14)
def parse_life(text: str) -> tuple[Years | None, Years | None]:
    """Birth and death from a heading's dates. A period of activity, or a lone year, gives neither."""
    text = _plain(text).strip(" ,")
    if backwards := _counted_backwards(text):
        return backwards
    if _is_activity(text) or _CENTURY.search(text) or has_unknown_word(text, of_life=True):
        return None, None
    if born := re.fullmatch(r"(?:b\.|born|née? en|geb\.|\*)(.+)|(.+)\*", text):
        return parse_life_date(born[1] or born[2]), None
    if died := re.fullmatch(r"(?:d\.|died|morte? en|gest\.|[+†])(.+)|(.+)[+†]", text):
        return None, parse_life_date(died[1] or died[2])
    if not (halves := re.fullmatch(r"(-?[^-]+|)-(-?[^-]*)", text)):
        return None, None
    birth, death = (half.strip() for half in halves.groups())
    if "bce" in death and "bce" not in birth:
        birth += " bce"
    elif birth.startswith("-") and not death.startswith("-") and "bce" not in death:
        death = ""  # One dash is both the separator and, perhaps, a sign.
    elif short := re.fullmatch(r"\D*(1\d{3})\??-(\D*)(\d\d)(\??)\.?", text):
        death = f"{short[2]}{_range_end(int(short[1]), short[3])}{short[4]}"
    elif (early := re.fullmatch(r"(\d{1,3})\??-(\d{1,3})\??", text)) and int(early[2]) - int(early[1]) > 11:
        birth, death = f"0{birth}", f"0{death}"  # '120?-180?' is a life in years, and '102?-107?' one in decades.
    first, last = parse_life_date(birth), parse_life_date(death)
    if first and first == last and first.exact is None and first.high < 1500:
        first = last = replace(first, approximate=True)  # '01..-01..' only says in which century someone lived.
    return first, last


_HEADING_PART = re.compile(r"[^(),;\[\]]*\d[^(),;\[\]]*")
_STARTS_AS_DATE = re.compile(
    r"\W*(?:v?\d|(?:b|d|c|ca|circa|vers|um|born|died|approximately|née?|morte?|geb|gest)\b)", re.I
)


def life_in_heading(heading: str) -> tuple[Years | None, Years | None]:
    """Birth and death from a whole heading, such as 'Darwin, Charles (1809-1882 ; naturaliste)'."""
    if not re.search(r"\d", heading) or _is_activity(heading):
        return None, None
    for part in _HEADING_PART.finditer(heading):
        if _STARTS_AS_DATE.match(part[0]):
            birth, death = parse_life(part[0])
            after_title = re.search(r"\([^()]*\w[^()]*$", heading[: part.start()])
            if not (after_title and birth and death and birth.gap(death) < 40):  # Else a reign, or a term of office.
                return birth, death
        elif "(" not in heading and (glued := re.search(r"\d{4}-(?:\d{4})?", part[0])):
            # Dates may follow a name with no comma. After any other word, they may be those of a reign.
            before = part[0][: glued.start()].split()
            is_after_name = heading.count(",", 0, part.start()) < 2 and not (before and before[-1].islower())
            return parse_life(glued[0]) if is_after_name or heading.islower() else (None, None)
    return None, None


def wikidata_date(timestamp: str, precision: int | None) -> str:
    """A Wikidata date as we write it. One with no precision says so, since it may stand for a century or more."""
    written = _wikidata_years(timestamp, precision)
    return written + _NO_PRECISION if written and precision is None else written


def _wikidata_years(timestamp: str, precision: int | None) -> str:
    """With no precision, 1 January of a round year may stand for its decade or its century."""
    if not (parts := re.match(r"([+-]?\d{4,})-(\d\d-\d\d)", timestamp)):
        return timestamp
    year, is_first_day = int(parts[1]), parts[2] in ("01-01", "00-00")
    if precision is None and is_first_day:
        is_round = abs(year) % 50 == 0 or abs(year) % 100 == 1 or (year < 0 and -year % 50 == 49)
        precision = 7 if is_round else 8 if year % 10 == 0 else 9
        if precision == 7 and year > 0:
            return f"[{max((year - 1) // 100 * 100, 1):04}..{year // 100 * 100 + 100:04}]"
    if precision is not None and (precision < 8 or (precision == 8 and year <= 0)):
        return ""
    if precision == 8:
        return f"{year // 10:03}X"
    return f"{1 - year} BCE" if year <= 0 else timestamp  # XSD counts a year 0.


def parse_period(text: str) -> tuple[str, str]:
    """The first and last years of a body, as in '1965-1992' or '1992-'. A meeting's one date gives both."""
    years = re.findall(r"(?<!\d)\d{4}(?!\d)", text)
    if not years:
        return "", ""
    if text.startswith("-"):
        return "", years[-1]
    if re.search(r"\d{4} ?[-–] ?\.*$", text):
        return years[0], ""
    if short := re.fullmatch(r"(\d\d)(\d\d) ?[-–/] ?(\d\d)", text):  # '1989-91', or a year and its month.
        return years[0], short[1] + max(short[2], short[3])
    return years[0], years[-1]
