"""Persons told from corporate bodies by name alone, for sources that do not say which is which."""

import re

from sudocqual.agents.persons.names import without_entities
from sudocqual.text.words import tidy, word_list, words

# A place or a church, then its subordinate body: 'France. Armée'.
_HIERARCHY = re.compile(r"[^,.(]*[^\W\d_]{5}(?: \([^()]*\))?\. +[^\W\d_]{2}")
_ALSO_SURNAMES = {"band", "press", "service", "trust", "board", "school"}


def is_nobody(name: str) -> bool:
    """'Anonymous', 'Various' and the like."""
    return "_".join(words(name)) in word_list("nobody")


def is_body(name: str) -> bool:
    """'Band, Arnold' and 'Lea, J. (of the Royal Society)' are persons, and so is 'William H. Press'."""
    name = tidy(without_entities(name))
    surname, comma, rest = re.sub(r"\([^()]*\)", "", name).partition(",")
    if comma and len(words(surname)) == 1:
        return "&" in rest or not {"co", "company", "inc", "ltd"}.isdisjoint(words(rest))
    *given, last = words(surname) or [""]
    if last in _ALSO_SURNAMES and given and word_list("body-words").isdisjoint(given) and not comma:
        return given[0] not in word_list("short-forms") and not re.search(r" \w\.? \w+$", surname.strip())
    named = not word_list("body-words").isdisjoint(words(f"{surname} {rest}"))
    endings = tuple(word_list("body-endings"))
    named = named or (not comma and any(word.endswith(endings) for word in words(surname)))
    return named or "&" in name or "(firm)" in name.lower() or bool(_HIERARCHY.match(name))


def is_meeting(name: str) -> bool:
    """Whether a body's name is a meeting's. 'Congress on Lichens (3rd : 1990)' is, and 'Library of Congress' is not."""
    is_numbered = re.search(r"\([^()]*\d[^()]*[:;]|\([^()]*[:;][^()]*\d|\(\d{4}\)|^\d", name)
    return bool(is_numbered) and not word_list("meeting-nouns").isdisjoint(words(name))
