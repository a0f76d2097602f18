"""Generations and numbers in a name: 'Jr.', 'der Ältere', 'VIII', '3rd Earl'."""

import re
from functools import cache

from sudocqual.agents.persons.titles import has_title
from sudocqual.text.words import fold, word_rows, words

_NUMERAL = re.compile(r"x{0,3}(?:ix|iv|v?i{0,3})")
_ORDINAL = re.compile(r"([1-9]|[12]\d)(?:st|nd|rd|d|th|er|re|e|eme|o|a)?")
_ARTICLES = ("the", "le", "la", "der", "die", "il", "el", "o", "de")
_ALIKE = ({"sr", "i"}, {"jr", "ii"})
_CLEAR_ANYWHERE = ("jr", "sr", "jnr", "snr")


@cache
def _known() -> dict[str, str]:
    return {form.replace("_", " "): first for first, *forms in word_rows("generations") for form in (first, *forms)}


@cache
def _ordinals() -> dict[str, int]:
    return {form: int(number) for number, *forms in word_rows("ordinals") for form in forms}


def generations_conflict(a: str, b: str) -> bool:
    """David Teniers II is David Teniers the Younger."""
    return bool(a and b) and a != b and {a, b} not in _ALIKE


def as_generation(word: str) -> str:
    """'jr' for a folded word such as 'junior', wherever it stands. Any other word stays as it is."""
    return _known().get(word, word)


def generation_in(aside: str) -> str:
    """The generation in a text that stands apart from the name, as in brackets. It is empty if there is none."""
    its_words = words(aside)
    phrase = " ".join(its_words)
    if phrase == "st" and not aside.islower():  # A saint, not the Czech for the elder.
        return ""
    if phrase in _known():
        return _known()[phrase]
    if len(its_words) > 1 and its_words[0] in _ARTICLES:
        del its_words[0]
    if not its_words or (len(its_words) > 1 and not has_title(" ".join(its_words[1:3]))):
        return ""
    if ordinal := _ORDINAL.fullmatch(its_words[0]):
        return _roman(int(ordinal[1]))
    if its_words[0] in _ordinals():
        return _roman(_ordinals()[its_words[0]])
    is_numeral = _NUMERAL.fullmatch(its_words[0]) and (its_words[0].upper() in aside or aside.islower())
    return "i" if its_words[0] == "ier" else its_words[0] if is_numeral else ""


def without_generation(parts: list[str]) -> tuple[list[str], str]:
    """`parts` are those of a name between its commas."""
    generation, kept = "", []
    for place, part in enumerate(parts):
        if place > 1 and (stated := generation_in(part)):
            generation = stated
            continue
        tokens = part.split()
        for position, token in enumerate(tokens):
            if not (place or position):
                continue
            rest = " ".join(words(" ".join(tokens[position:])))
            alone = position == len(tokens) - 1 and place != 1
            if _is_generation(rest, ends_surname=alone and not place):
                generation = _known()[rest]
                del tokens[position:]
            elif (position or place > 1) and (numeral := _numeral(token, part, alone)):
                generation = numeral
                del tokens[position]
            else:
                continue
            break
        if tokens:
            kept.append(" ".join(tokens))
    return kept, generation


def _is_generation(rest: str, ends_surname: bool) -> bool:
    """'Junior' and 'Le Jeune' are also names, and 'Sen' and 'Jun' nearly always are."""
    if rest not in _known():
        return False
    is_word = rest in ("junior", "senior", "fils", "pere", "filho", "hijo")
    return rest in _CLEAR_ANYWHERE or rest.startswith(("the ", "der ")) or (ends_surname and is_word)


def _roman(number: int) -> str:
    tens, units = divmod(number, 10)
    return "x" * tens + ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")[units]


def _numeral(token: str, part: str, alone: bool) -> str:
    """The number of a king or an heir, in Roman letters; empty for any other word."""
    word = fold(token).strip(".")
    if alone and (ordinal := _ORDINAL.fullmatch(word)):
        return _roman(int(ordinal[1]))
    if word in ("xi", "vi"):  # Also Chinese and Vietnamese names.
        return word if token.isupper() and not part.isupper() else ""
    if len(word) == 1:  # Also initials.
        return word if word in "ivx" and alone and not token.endswith(".") else ""
    return "i" if word == "ier" else word if _NUMERAL.fullmatch(word) else ""
