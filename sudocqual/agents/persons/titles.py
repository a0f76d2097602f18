"""What stands beside a name to tell its bearer from others: titles, realms, sees and trades."""

from functools import cache, lru_cache

from sudocqual.text.words import content_words, word_list, word_rows, words

_OPPOSED = (
    *({man, woman} for man in ("king", "lord", "pope", "cleric") for woman in ("queen", "lady")),
    {"king", "pope"},
    {"king", "cleric"},
)
_STEM = 5
"""Words that start with the same five letters are taken for one word in two languages."""


@cache
def _kinds() -> dict[str, str]:
    return {key: kind for kind, *titles in word_rows("titles") for title in titles for key in content_words(title)}


@cache
def _places() -> dict[str, str]:
    return {key: names[0] for names in word_rows("places") for name in names for key in content_words(name)}


def has_title(text: str) -> bool:
    return not _kinds().keys().isdisjoint(content_words(text))


@lru_cache(maxsize=1 << 16)
def is_borrowed(heading: str) -> bool:
    """Pseudo-Plato is not Plato, nor is a spirit or a character in a novel the person."""
    return not word_list("borrowed-names").isdisjoint(words(heading))


def qualifiers_conflict(ours: frozenset[str], theirs: frozenset[str]) -> bool:
    """King of France and King of England are two persons. A baron and a professor may be one."""
    if not ours or not theirs:
        return False
    our_kinds, their_kinds = ({_kinds()[word] for word in side if word in _kinds()} for side in (ours, theirs))
    if our_kinds.isdisjoint(their_kinds) and any({a, b} in _OPPOSED for a in our_kinds for b in their_kinds):
        return True
    our_rest, their_rest = _besides_titles(ours), _besides_titles(theirs)
    return bool(our_rest and their_rest) and our_rest.isdisjoint(their_rest)


def _besides_titles(qualifier: frozenset[str]) -> set[str]:
    return {_places().get(word, word)[:_STEM] for word in qualifier if word not in _kinds()}
