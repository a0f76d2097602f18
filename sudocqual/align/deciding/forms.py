"""A form of name, reduced to what two files would write alike.

Files differ in the order of a name's parts, in its language, and in what they add to it. So a form is compared as a
set of words, without its qualifiers.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache

from sudocqual.agents.bodies.names import parse_body_name
from sudocqual.text.words import word_list, word_rows, words

_QUALIFIER = re.compile(r"\([^()]*\)|<[^<>]*>|\[[^\[\]]*\]")
_DATES = re.compile(r",[^,]*\d{3}[^,]*|,[^,]*\d\.\.[^,]*")
_ROMAN = re.compile(r"\b(?=[IVX]{2}|[IVX]\b(?!\.))(X{0,2})(IX|IV|V?I{0,3})\b")
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_SHORTEST_STEM = 3


@dataclass(frozen=True, slots=True)
class Form:
    """Two forms are equal when their keys are."""

    key: tuple[str, ...]
    """Its words in a common spelling, sorted."""
    text: str = field(compare=False)
    is_full: bool = field(compare=False)
    """It is false for 'Zeno', 'Smith, J.', 'Town Museum' or an acronym, which have many bearers."""

    @property
    def whole_words(self) -> tuple[str, ...]:
        return tuple(word for word in self.key if len(word) > 1 or word.isdigit())

    def __str__(self) -> str:
        return self.text


def without_qualifiers(name: str) -> str:
    while (shorter := _QUALIFIER.sub(" ", name)) != name:
        name = shorter
    return name


@lru_cache(maxsize=1 << 17)
def spelling_of(name: str) -> str:
    """Its words as they are written and in their order, without accents, dates and qualifiers."""
    return " ".join(words(_DATES.sub("", without_qualifiers(name))))


def qualifiers_of(name: str) -> list[str]:
    """'grammairien' and '01..-01..' from 'Héphestion (grammairien, 01..-01..)'."""
    return [part.strip() for aside in _QUALIFIER.findall(name) for part in re.split("[;,]", aside[1:-1])]


@lru_cache(maxsize=1 << 17)
def personal_form(name: str) -> Form:
    bare = _DATES.sub("", without_qualifiers(name))
    if re.search(r",.*\w{2}.* [IVX]$", bare):  # In 'Smith, John V', the V is an initial.
        bare += "."
    spelt = []
    for word in words(_ROMAN.sub(_in_digits, bare)):
        is_initial = len(word) == 1 and re.search(rf"\b{word.upper()}\b(?!['’])", bare)
        if is_initial:
            spelt.append(word)
        elif word not in _joiners():
            spelt.append(_common_spelling(word))
    whole_words = [word for word in spelt if len(word) > 1 or word.isdigit()]
    return Form(tuple(sorted(spelt or words(bare))), name, is_full=len(whole_words) > 1)


@lru_cache(maxsize=1 << 17)
def corporate_form(name: str) -> Form:
    """A body's name is not respelt, since it is translated rather than adapted."""
    parsed = parse_body_name(name)
    numbers = [f"#{number}" for number in (parsed.number, parsed.year) if number is not None]
    return Form((*sorted(parsed.words), *numbers), name, is_full=not parsed.is_generic and not parsed.is_acronym)


def distinct(forms: Iterable[Form]) -> tuple[Form, ...]:
    """The different forms, in order and each in its first spelling. A name of which no word is left is no form."""
    return tuple(form for form in dict.fromkeys(forms) if form.key)


def _in_digits(numeral: re.Match[str]) -> str:
    return str(10 * len(numeral[1]) + _UNITS.index(numeral[2])) if numeral[0] else ""


@cache
def _joiners() -> frozenset[str]:
    return word_list("name-joiners") | word_list("particles") | word_list("stop-words")


@cache
def _respellings() -> tuple[re.Pattern[str], dict[str, str]]:
    common = {spelling: usual for usual, *spellings in word_rows("name-respellings") for spelling in spellings}
    return re.compile("|".join(sorted(common, key=len, reverse=True))), common


@lru_cache(maxsize=1 << 16)
def _common_spelling(word: str) -> str:
    if word.isdigit():
        return word
    pattern, common = _respellings()
    respelt = re.sub(r"(.)\1+", r"\1", pattern.sub(lambda letters: common[letters[0]], word))
    for ending in word_rows("name-endings")[0]:
        if respelt.endswith(ending) and len(respelt) - len(ending) >= _SHORTEST_STEM:
            return respelt.removesuffix(ending)
    return respelt if len(respelt) > 1 else word
