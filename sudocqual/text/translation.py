"""Messages in the reader's language, from the gettext catalogues in `locales/`."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from sudocqual.errors import InputError, suggest
from sudocqual.text.messages import CAPITALS, LIST, SENTENCE, Message, number_of, packed

LANGUAGES = ("en", "fr")
LOCALES = Path(__file__).parent / "locales"
_THIN_SPACE = "\u202f"
_PO_FIELD = re.compile(r'^(msg\S+) ((?:".*"\n?)+)', re.M)


def checked_language(language: str) -> str:
    """'fr' from 'fr_FR.UTF-8' too."""
    if (code := language[:2].lower()) not in LANGUAGES or language[2:3].isalpha():
        raise InputError(f"'{language}' is not a language that reasons are given in. {suggest(language, LANGUAGES)}")
    return code


@cache
def templates(language: str) -> dict[int, tuple[str, ...]]:
    """A language's templates, by the number of the English one. Where there are two, the second is the plural."""
    by_number = {}
    for entry in (LOCALES / f"{language}.po").read_text(encoding="utf-8").split("\n\n"):
        fields = {keyword: _joined(strings) for keyword, strings in _PO_FIELD.findall(entry)}
        forms = tuple(text for keyword, text in fields.items() if keyword.startswith("msgstr"))
        is_fuzzy = re.search(r"^#,.*\bfuzzy\b", entry, re.M)
        if fields.get("msgid") and all(forms) and not is_fuzzy:
            by_number[number_of(fields["msgid"])] = forms
    return by_number


def _joined(strings: str) -> str:
    """A long text of a .po file is several quoted strings, one a line. Their escapes are all JSON's too."""
    return "".join(json.loads(line, strict=False) for line in strings.strip().split("\n"))


def translated(text: str, language: str) -> str:
    """Text that is no message stays as it is, as does one that another release stored and this one lacks."""
    if language == "en" or not isinstance(text, Message):
        return str.__str__(text)
    try:
        return str(_rendered(packed(text), language))
    except KeyError:
        return str.__str__(text)


class _Count(int):
    def __format__(self, spec: str) -> str:
        return format(int(self), spec).replace(",", _THIN_SPACE)


def _rendered(value: Any, language: str) -> Any:
    """The spacing and the plural are French, the one other language so far."""
    if not isinstance(value, list):
        return _Count(value) if isinstance(value, int) else value
    form, values = value
    if form == SENTENCE:
        text = _rendered(values[0], language)
        return f"{text[0].upper()}{text[1:].removesuffix('.')}."
    if form == CAPITALS:
        return _rendered(values[0], language).upper()
    if form == LIST:
        separator = _THIN_SPACE + values[0] if values[0][0] in ";:" else values[0]
        return separator.join(_rendered(part, language) for part in values[1:])
    forms = templates(language)[form]
    template = forms[-1] if len(forms) > 1 and values["n"] > 1 else forms[0]
    return template.format_map({name: _rendered(inner, language) for name, inner in values.items()})
