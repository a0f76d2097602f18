"""The words of a body's name, each reduced to the form that its spellings and abbreviations share."""

import re
from functools import cache, lru_cache

from sudocqual.text.words import fold, word_list, word_rows

_INITIALS = re.compile(r"(?<![\w'])[a-z](?:\. ?[a-z](?![\w']))+")
_ELISION = re.compile(r"\b(?:[ld]|[dns][aeu]ll)'")
_WORD = re.compile(r"[a-z0-9]+")
_UMLAUT = re.compile(r"(?<=[aou])e")
_ORDINAL = re.compile(r"0*(\d{1,3})(?:st|nd|rd|th|d|e|er|re|ere|eme|o|a)?")
_ROMAN = re.compile(r"(x{0,3})(ix|iv|v?i{0,3})(?:e|eme|th)?")
_INFLECTION = "[aeiouy]{0,3}(?:[lnmtj]|kh|ch)?[aeiouy]?"
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


def written_words(text: str) -> list[str]:
    """Folded words. Initials make one word, so that 'E.D.I.S.' is 'EDIS' and 'e.V.' is 'ev'."""
    text = _INITIALS.sub(lambda initials: re.sub(r"[. ]", "", initials[0]), fold(text))
    return _WORD.findall(_ELISION.sub(" ", text).replace("'s", "s"))


def key_words(text: str) -> tuple[str, ...]:
    """The words that tell a body from another, in order. A name of nothing but small words keeps them."""
    written = written_words(text)
    kept = []
    for place, word in enumerate(written):
        is_label = len(word) == 1 and place == len(written) - 1  # Section A is not Section E.
        is_legal_form = place > 0 and word in word_list("body-legal-forms")
        if is_label or not (is_legal_form or word in word_list("body-small-words")):
            kept.append(word)
    return tuple(map(usual_form, kept or written))


def number_in(word: str) -> int | None:
    """The value of '3', '03', '3rd', '3e' or 'III'."""
    if digits := _ORDINAL.fullmatch(word):
        return int(digits[1])
    roman = _ROMAN.fullmatch(word)
    if roman and (roman[1] or roman[2]) and word not in ("vie", "vith"):
        return 10 * len(roman[1]) + _ROMAN_UNITS.index(roman[2])
    return None


@lru_cache(maxsize=1 << 16)
def usual_form(word: str) -> str:
    if (number := number_in(word)) is not None:
        return str(number)
    plain = _plain(word)
    return _usual_forms().get(plain, plain)


def _plain(word: str) -> str:
    """The word without the mark of a plural, and with 'ue' read as 'ü'."""
    if len(word) > 4 and word[-1] in "sx":
        word = word[:-1]
    return _UMLAUT.sub("", word) if len(word) > 3 else word


@cache
def _usual_forms() -> dict[str, str]:
    rows = (*word_rows("body-abbreviations"), *word_rows("places"), *word_rows("body-places"))
    return {_plain(word): _plain(row[0]) for row in rows for word in row}


@lru_cache(maxsize=1 << 16)
def is_common(word: str) -> bool:
    """Whether many bodies have this key word: it is listed, or made of listed stems as 'Gemeentearchief' is."""
    is_listed = word in listed_words("body-generic-words") or word in listed_words("body-unit-words")
    return is_listed or word.isdigit() or bool(_of_generic_stems().fullmatch(word))


@cache
def _of_generic_stems() -> re.Pattern[str]:
    stem = "|".join(sorted({_UMLAUT.sub("", stem) for stem in word_list("body-generic-stems")}))
    return re.compile(f"(?:(?:{stem})(?:s|e|en|in)?){{0,2}}(?:{stem}){_INFLECTION}")


@cache
def abbreviations() -> frozenset[str]:
    """The words after which a full stop need not end a unit."""
    rows = word_rows("body-abbreviations")
    return frozenset(word for row in rows for word in row[1:] if len(word) <= min(5, len(row[0]) - 2))


@cache
def listed_words(name: str) -> frozenset[str]:
    """A word list, in the forms that `key_words` gives."""
    return frozenset(map(usual_form, word_list(name)))
