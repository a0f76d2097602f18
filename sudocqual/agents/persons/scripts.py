"""What depends on a name's script: letters that look alike, scripts with no spaces, and Vietnamese accents."""

import re
import unicodedata
from functools import cache, lru_cache

from sudocqual.text.words import fold, word_rows

UNSPACED = ("CJK", "HANGUL", "HIRAGANA", "KATAKANA", "THAI")
"""Scripts in which a whole name is one word."""
_WORD = re.compile(r"[^\W\d_]+")
_GREEK_OR_CYRILLIC = re.compile("[\u0370-\u04ff]")
_LATIN = re.compile("[A-Za-z\u00c0-\u024f]")
_SYLLABLE = re.compile(r"[^aeiouy]{0,3}[aeiouy]{1,3}(?:[cmnpt]|ch|ng|nh)?")
_ONLY_VIETNAMESE = re.compile("[ơưđă\u1ea0-\u1ef9]")


def script_of(text: str) -> str:
    letter = next((c for c in text if unicodedata.category(c) in ("Lu", "Ll", "Lo")), "a")
    return unicodedata.name(letter, "LATIN").split()[0]


@cache
def _look_alikes(script: str) -> dict[int, str]:
    """A table that turns the look-alikes of this script's letters into them."""
    rows = word_rows("look-alikes")
    if script == "LATIN":
        return {ord(other): latin for latin, *others in rows for other in others}
    return {ord(latin): other for latin, *others in rows for other in others if script_of(other) == script}


def in_one_script(name: str) -> str:
    """Mends the letters that were typed on another script's keyboard, such as a Cyrillic С for a Latin C."""
    if name.isascii() or not (_GREEK_OR_CYRILLIC.search(name) and _LATIN.search(name)):
        return name
    as_latin = name.translate(_look_alikes("LATIN"))
    if not _GREEK_OR_CYRILLIC.search(as_latin):
        return as_latin

    def mended(word: re.Match[str]) -> str:
        if other := _GREEK_OR_CYRILLIC.search(word[0]):
            return word[0].translate(_look_alikes(script_of(other[0])))
        # A word that is all Latin may be a numeral, or be meant so.
        retyped = word[0].translate(_look_alikes(script_of(_GREEK_OR_CYRILLIC.findall(as_latin)[0])))
        return word[0] if _LATIN.search(retyped) or not word[0].strip("IVX") else retyped

    return _WORD.sub(mended, name)


def run_together(name: str) -> str:
    """The letters of a name in a script with no spaces, wherever the cataloguer put a comma or a space."""
    return "".join(c for c in re.split(r"[(（\d]", name)[0] if c.isalpha() and not c.isascii())


@lru_cache(maxsize=1 << 14)
def _accents(name: str) -> dict[str, frozenset[str]]:
    """The accents of each syllable.

    It is empty unless the name has accents, and only syllables of a Vietnamese shape.
    """
    syllables = _WORD.findall(re.split(r"[(\d]", name.lower())[0]) if not name.isascii() else []
    if script_of(name) != "LATIN" or not all(_SYLLABLE.fullmatch(fold(word)) or len(word) == 1 for word in syllables):
        return {}
    accents: dict[str, frozenset[str]] = {}
    for word in syllables:
        # As a set, since 'Hòa' and 'Hoà' are one spelling.
        marks = frozenset(c for c in unicodedata.normalize("NFD", word.replace("ð", "đ")) if not c.isascii())
        accents[fold(word)] = accents.get(fold(word), frozenset()) | marks
    return accents


def _differ_in_one_syllable(ours: dict[str, frozenset[str]], theirs: dict[str, frozenset[str]]) -> bool:
    """Whether just one of three or more syllables differs, while both names have kept the accent of another."""
    alike = [marks for syllable, marks in ours.items() if theirs.get(syllable) == marks]
    return len(ours) == len(theirs) == len(alike) + 1 >= 3 and any(alike) and min(map(len, ours)) > 1


def accents_conflict(name: str, other: str) -> bool:
    """Hùng and Hưng are two Vietnamese names. One that lost some or all of its accents may be either."""
    ours, theirs = _accents(name), _accents(other)
    for syllable in ours.keys() & theirs.keys():
        if ours[syllable] == theirs[syllable]:
            continue
        if not (ours[syllable] < theirs[syllable] or theirs[syllable] < ours[syllable]):
            return True
        plainer = name if ours[syllable] < theirs[syllable] else other
        if _ONLY_VIETNAMESE.search(plainer.lower()):  # Its writer could type every accent, and meant to leave this out.
            return True
        if _differ_in_one_syllable(ours, theirs):
            return True
    return False
