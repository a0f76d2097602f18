"""Language codes of any ISO 639 part, as one name."""

from functools import cache

from iso639 import Lang
from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue

_NO_LANGUAGE = {"", "und", "mul", "mis", "zxx"}


@cache
def language_name(text: str) -> str | None:
    """'French' from 'fr', 'fr-CA', 'fre', 'fra', 'french' or an IRI that ends in one of them."""
    code = text.strip().rstrip("/").rpartition("/")[2].partition("-")[0].lower()
    if code in _NO_LANGUAGE:
        return None
    try:
        return str(Lang(code if len(code) <= 3 else code.title()).name)
    except (InvalidLanguageValue, DeprecatedLanguageValue):
        return code


def is_language(text: str) -> bool:
    """An unknown code stays in lower case, where a language's name has a capital."""
    return not (language_name(text) or "").islower()
