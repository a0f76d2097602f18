"""One Cyrillic name in two romanisations: Chernukhov, Černuchov, Tschernuchow and Tchernoukhoff.

A name does not say which system it is in, so each word is read in all of them. Two words agree if a reading does.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from sudocqual.agents.grades import Grade, NameKey
from sudocqual.agents.persons.names import parse_name
from sudocqual.text.words import fold, word_list, word_rows

_SHORTEST = 6
"""Without a Slavic ending or forename, a shorter surname is too often another name: Chan, Shan and Han."""
_HUSHING = re.compile("[cksz]h|[cs]z|[čšžŝ]")
_MAY_BE_SLAVIC = re.compile(r"(?:[oe][vwf]+a?|k[aijy]+|ko|[vw]i[tschz]+|[vw]na|uk|in[ea]?|o[ijy]|[iy][ck]?h|ze|ili)$")
"""A quick test, which spares most surnames their readings."""
_SLAVIC_FORENAME = re.compile(r"..(?:[iy][ijy]|(?:[gks]|dr)e[ijy]|slav|imir|ndr)$")
_TIES_AND_SOFT_SIGNS = re.compile("[\ufe20-\ufe23\u0361ʹʺ'’`]")
_ACCENTED = re.compile("[^\0-\x7fжцчшщх]")
"""Those six Cyrillic letters stand for the sounds that each system spells in its own way."""
_SAME_SOUND = (
    (re.compile("[yj]"), "i"),
    (re.compile("w|(?<=[eo])ff?$"), "v"),
    (re.compile("ph"), "f"),
    (re.compile("ck"), "k"),
    (re.compile("i+[eo](?!u)"), "e"),  # Yevgeny and Evgenii, Fyodor and Fedor.
    (re.compile("(?<=in)e$|(?<=d)e(?=r$)"), ""),  # Pouchkine, Alexander.
    (re.compile(r"(.)(?=\1)"), ""),  # A doubled letter counts once.
)

Readings = frozenset[str]


class _Romanised(NamedTuple):
    surname: Readings
    forenames: tuple[Readings, ...]
    is_slavic: bool


@cache
def _systems() -> list[tuple[re.Pattern[str], dict[str, str]]]:
    tables = [dict(pair.split("=") for pair in pairs) for _, *pairs in word_rows("romanisations")]
    return [(re.compile("|".join(sorted(table, key=len, reverse=True))), table) for table in tables]


def _in_system(word: str, letters: re.Pattern[str], table: dict[str, str]) -> str:
    return letters.sub(lambda match: table[match[0]], word)


@lru_cache(maxsize=1 << 16)
def _by_sound(word: str) -> str:
    word = _ACCENTED.sub(lambda letter: fold(letter[0]), word)
    for pattern, replacement in _SAME_SOUND:
        word = pattern.sub(replacement, word)
    return word


@lru_cache(maxsize=1 << 16)
def _readings(word: str) -> Readings:
    spellings = {_in_system(word, *system) for system in _systems()}
    return frozenset(map(_by_sound, spellings)) - {""}


@cache
def _slavic_ending() -> re.Pattern[str]:
    return re.compile(f"..(?:{'|'.join(word_list('slavic-endings'))})$")


@lru_cache(maxsize=1 << 17)
def _romanised(text: str) -> _Romanised | None:
    """The ways to read a name that may come from Cyrillic, or None if it shows no sign of that."""
    name = parse_name(text)
    if not name.readings or name.script not in ("LATIN", "CYRILLIC"):
        return None
    reading, as_written = name.readings[0], {}
    if name.script == "LATIN" and not text.isascii():  # A reading has lost the accents that tell č from c.
        plain = unicodedata.normalize("NFC", _TIES_AND_SOFT_SIGNS.sub("", text.lower()))
        as_written = {fold(word): word for word in re.findall(r"[^\W\d_]+", plain)}
    surname = "".join(as_written.get(word, word) for word in reading.surname)
    is_long = len(surname) > _SHORTEST
    is_hushing = bool(_HUSHING.search(surname)) and (is_long or any(map(_SLAVIC_FORENAME.search, reading.given[:1])))
    if not is_hushing and not _MAY_BE_SLAVIC.search(fold(surname)):
        return None
    is_slavic = any(map(_slavic_ending().search, _readings(surname)))
    if not (is_slavic or is_hushing):
        return None
    forenames = tuple(_readings(as_written.get(word, word)) for word in reading.given)
    return _Romanised(_readings(surname), forenames, is_slavic)


def forget_romanised() -> None:
    _romanised.cache_clear()


def _forenames_agree(ours: Readings, theirs: Readings) -> bool:
    if not ours.isdisjoint(theirs):
        return True
    pairs = (sorted((a, b), key=len) for a in ours for b in theirs)
    return any(len(initial) <= 2 and forename.startswith(initial) for initial, forename in pairs)


def compare_romanised(name: str, other: str) -> Grade:
    """Two romanisations are at best close. Where the surname has no Slavic ending, they may be two families' names."""
    if not (ours := _romanised(name)) or not (theirs := _romanised(other)):
        return Grade.DIFFERENT
    if ours.surname.isdisjoint(theirs.surname) or not (ours.forenames and theirs.forenames):
        return Grade.DIFFERENT
    pairs = list(zip(ours.forenames, theirs.forenames, strict=False))
    if ours.is_slavic and theirs.is_slavic:
        return Grade.CLOSE if all(_forenames_agree(a, b) for a, b in pairs) else Grade.DIFFERENT
    return Grade.DIFFERENT if any(a.isdisjoint(b) for a, b in pairs) else Grade.DISTANT


def romanised_keys(name: str) -> set[NameKey]:
    if not (romanised := _romanised(name)) or not romanised.forenames:
        return set()
    starts = {forename[0] if romanised.is_slavic else forename for forename in romanised.forenames[0]}
    return {(f"~{surname}", start) for surname in romanised.surname for start in starts}
