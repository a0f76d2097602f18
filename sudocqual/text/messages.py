"""Messages: English text that remembers its template and its values, so that it can be given in another language."""

import zlib
from collections.abc import Iterable
from functools import cache
from typing import Any

SENTENCE, LIST, CAPITALS = "sentence", "list", "capitals"
_PLAIN = (str, int, float)


class Message(str):
    """`form` is a template's number, or one of the three above. `values` are what it was filled with."""

    __slots__ = ("form", "values")

    form: int | str
    values: Any


def made(text: str, form: int | str, values: Any) -> Message:
    message = Message(text)
    message.form, message.values = form, values
    return message


@cache
def number_of(template: str) -> int:
    """What stands for a template in a stored decision."""
    return zlib.crc32(template.encode())


def _(template: str, /, **values: object) -> Message:
    """The template must be written out in the call, where `make messages` finds it."""
    for name, value in values.items():
        if not isinstance(value, _PLAIN):
            values[name] = str(value)
    return made(template.format_map(values), number_of(template), values)


def plural(one: str, several: str, /, *, n: int, **values: object) -> Message:
    message = _(one if n == 1 else several, n=n, **values)
    message.form = number_of(one)
    return message


def listed(parts: Iterable[str], separator: str = ", ") -> str:
    """Empty parts are left out."""
    kept = [part for part in parts if part]
    if len(kept) < 2:
        return kept[0] if kept else ""
    return made(separator.join(kept), LIST, [separator, *kept])


def clauses(*parts: str) -> str:
    return listed(parts, "; ")


def with_and(parts: Iterable[str]) -> str:
    """'a, b and c'."""
    *first, last = [part for part in parts if part] or [""]
    return _("{first} and {last}", first=listed(first), last=last) if first else last


def in_quotes(text: object) -> Message:
    return _("“{text}”", text=text)


def in_capitals(text: str) -> Message:
    return made(text.upper(), CAPITALS, [text])


def sentence(*parts: str) -> Message:
    text = clauses(*parts)
    return made(f"{text[0].upper()}{text[1:]}.", SENTENCE, [text])


def clause(text: str) -> str:
    """A sentence made fit to stand inside another."""
    if isinstance(text, Message) and text.form == SENTENCE:
        inner: str = text.values[0]
        return inner
    return text.removesuffix(".")


def packed(value: Any) -> Any:
    """A message's template and values, as JSON can hold them."""
    if not isinstance(value, Message):
        return value
    if isinstance(value.values, dict):
        return [value.form, {name: packed(inner) for name, inner in value.values.items()}]
    return [value.form, list(map(packed, value.values))]


def unpacked(text: str, stored: Any) -> str:
    """The message whose English is `text`. Its parts stay packed."""
    return made(text, *stored) if isinstance(stored, list) else text
