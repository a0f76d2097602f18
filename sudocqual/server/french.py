"""Reasons in French. Decisions are stored in English, so their phrases are put into French as they are shown."""

import re
from functools import cache, lru_cache
from pathlib import Path

_KEPT = re.compile(r"“.*?”(?=[,.;:)]| |$)|<[^<>\s]+>|\[[\w-]+\]")


@cache
def _phrases() -> tuple[re.Pattern[str], dict[str, str]]:
    lines = Path(__file__).with_name("french.txt").read_text(encoding="utf-8").splitlines()
    table = dict(line.split(" = ") for line in lines if line and not line.startswith("#"))
    longest_first = "|".join(map(re.escape, sorted(table, key=len, reverse=True)))
    return re.compile(rf"(?<![\w'])(?:{longest_first})(?![\w'])"), table


def _uncapitalised(text: str) -> str:
    return text[:1].lower() + text[1:]


def untranslated(text: str) -> list[str]:
    """The words that no phrase covers, as in the reasons of a user's own criteria."""
    return re.findall("[A-Za-z]+", _phrases()[0].sub("", _KEPT.sub("\0", _uncapitalised(text))))


@lru_cache(maxsize=1 << 12)
def in_french(text: str) -> str:
    """Quoted catalogue text is left as it is. A sentence with an unknown phrase stays in English, whole."""
    if any(word.islower() for word in untranslated(text)):
        return text
    (pattern, table), kept = _phrases(), iter(_KEPT.findall(text))
    french = pattern.sub(lambda match: table[match[0]], _KEPT.sub("\0", _uncapitalised(text)))
    french = re.sub(r"(?<=\d),(?=\d{3}\b)|(?=[;:])", "\u202f", french).replace("..", ".")
    french = re.sub("\0", lambda _: re.sub(r"^“(.*)”$", "«\u202f\\1\u202f»", next(kept)), french)
    return french[:1].upper() + french[1:] if text[:1].isupper() else french
