"""The words in a date: eras, decades, and those that we do not know."""

import re
from functools import cache

from sudocqual.text.words import fold, word_rows

_ROMAN = re.compile(r"m{0,2}(?:cm|cd|d?c{0,4})(?:xc|xl|l?x{0,4})(?:ix|iv|v?[ij]{0,4})")
_NO_LETTER_BEFORE, _NO_LETTER_AFTER = r"(?<![^\W\d_])", r"(?![^\W\d_])"


def _listed(name: str, kind: str) -> list[str]:
    """Longest first, so that a pattern made of them takes the longest."""
    forms = (form for first, *forms in word_rows(name) if first == kind for form in forms)
    return sorted(forms, key=len, reverse=True)


@cache
def _era(kind: str) -> re.Pattern[str]:
    forms = (re.escape(form).replace(r"\.", r"\.? ?").replace("_", r"\.? ") for form in _listed("eras", kind))
    return re.compile(rf"{_NO_LETTER_BEFORE}(?:{'|'.join(forms)}){_NO_LETTER_AFTER}\.?")


def with_usual_eras(text: str) -> str:
    """`text` is in lower case. Before Christ becomes 'bce', and our own era is left unsaid."""
    if not re.search(r"[^\W\d_]", text):
        return text
    text = re.sub(rf"{_NO_LETTER_BEFORE}av\.$", " bce", _era("bce").sub(" bce ", text))
    return re.sub(r"bce (?=-|$)", "bce", _era("ce").sub("", text))


@cache
def _decade() -> re.Pattern[str]:
    before, after = ("|".join(_listed("decades", side)).replace("_", " ") for side in ("before", "after"))
    return re.compile(rf"\b(?:{before}) ([12]\d\d0)(?!\d)|(?<!\d)([12]\d\d0)(?:{after}){_NO_LETTER_AFTER}")


def with_decades(text: str) -> str:
    """'183x' for '1830s' or 'années 1830'. '1800s' may be the whole century."""
    return _decade().sub(lambda year: re.sub("00?$", lambda zeros: "x" * len(zeros[0]), year[1] or year[2]), text)


@cache
def _known(of_life: bool) -> frozenset[str]:
    return frozenset(_listed("date-words", "any") + _listed("date-words", "life" if of_life else "issued"))


def has_unknown_word(text: str, of_life: bool) -> bool:
    """`text` has been through the two functions above."""
    for word in re.findall("[a-z]+", fold(re.sub(r"(?<=[^\x00-\u2fff])|[©℗†]", " ", text))):
        if word not in _known(of_life) and not _ROMAN.fullmatch(word):
            return True
    return False
