"""Text reduced to what matters for comparing it, and the word lists that this needs."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from anyascii import anyascii

_WORD, _LONG_WORD = re.compile(r"[a-z0-9]+"), re.compile(r"[^\W\d_]{4,}")


@cache
def word_rows(name: str) -> tuple[tuple[str, ...], ...]:
    """The lines of a bundled word list, each split into words."""
    lines = (Path(__file__).parent / "wordlists" / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    return tuple(tuple(line.split()) for line in lines if line.strip() and not line.startswith("#"))


@cache
def word_list(name: str) -> frozenset[str]:
    return frozenset(word for row in word_rows(name) for word in row)


def tidy(text: str) -> str:
    """The same text in NFC, on one line, with single spaces."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def fold(text: str) -> str:
    """Lower-case ASCII: no accents, and other scripts transliterated."""
    return text.lower() if text.isascii() else anyascii(unicodedata.normalize("NFC", text.lower())).lower()


def words(text: str) -> list[str]:
    return _WORD.findall(fold(text))


@lru_cache(maxsize=1 << 16)
def content_words(text: str) -> tuple[str, ...]:
    """The words that carry meaning, in order, with plurals made singular."""
    stop = word_list("stop-words")
    return tuple(_singular(w) for w in words(text) if w not in stop and (len(w) > 1 or w.isdigit()))


def subject_words(text: str) -> list[tuple[str, str]]:
    """The content words that can say what a document is about, each as its key and as written."""
    return [subject_word for word in _LONG_WORD.findall(tidy(text).lower()) if (subject_word := _subject_word(word))]


@lru_cache(maxsize=1 << 16)
def _subject_word(word: str) -> tuple[str, str] | None:
    return (" ".join(key), word) if (key := content_words(word)) and key[0] not in word_list("generic-words") else None


def stem(word: str) -> str:
    """Two words count as one where their first six letters agree."""
    return word[:6]


def _singular(word: str) -> str:
    return word[:-1] if len(word) > 3 and word[-1] in "sx" else word


def shorten(text: str, width: int = 70) -> str:
    return text if len(text) <= width else text[: width - 1].rstrip() + "…"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def folded(name: str) -> str:
    return " ".join(words(name))
