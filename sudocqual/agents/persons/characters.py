"""Chinese characters in names. Many of them share one romanisation, and one may have several shapes."""

import re
from functools import cache, lru_cache

import opencc

_HAN = re.compile("[\u3005\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f]+")


@cache
def _converter(name: str) -> opencc.OpenCC:
    return opencc.OpenCC(name)


@lru_cache(maxsize=1 << 14)
def characters(name: str) -> str:
    """The name's Chinese characters, in their simplified shapes. It is empty if the name has any other letter."""
    letters = "".join(filter(str.isalpha, re.split(r"[(（\d]", name)[0]))
    if not _HAN.fullmatch(letters):
        return ""
    return str(_converter("t2s").convert(_converter("jp2t").convert(_converter("s2t").convert(letters))))
