"""An argument may be one value or several, and a path may be text."""

from collections.abc import Sequence
from pathlib import Path

StrPath = str | Path
Texts = str | Sequence[str]


def listed(paths: StrPath | Sequence[StrPath]) -> Sequence[StrPath]:
    return [paths] if isinstance(paths, str | Path) else paths


def as_path(path: StrPath | None) -> Path | None:
    return None if path is None else Path(path)


def as_paths(paths: StrPath | Sequence[StrPath]) -> list[Path]:
    return [Path(path) for path in listed(paths)]


def as_texts(given: Texts | int | None) -> list[str]:
    values = [] if given is None else [given] if isinstance(given, str | int) else given
    return [text for value in values if (text := str(value).strip())]
