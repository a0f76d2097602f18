"""Quality indicators as nested dictionaries of numbers and truth values."""

from collections.abc import Iterator
from typing import Any

Indicators = dict[str, Any]


def share(part: int, whole: int) -> float | None:
    """The part over the whole, or None when the whole is 0."""
    return part / whole if whole else None


def pairs_among(number: int) -> int:
    return number * (number - 1) // 2


def flattened(indicators: Indicators, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each value that is defined, under a name such as 'structural.asserted.coherent'."""
    for name, value in indicators.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{path}{name}.")
        elif value is not None:
            yield path + name, value
