"""Whether one heading is the other at greater length, or with its surname and forenames swapped."""

from collections.abc import Hashable
from enum import StrEnum

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.agents.persons.names import Name, parse_name


class Form(StrEnum):
    SPELT_OUT = "speltOut"
    """'Speck, Frank G.' and 'Speck, Frank Gouldsmith'."""
    LONGER = "longer"
    """'Bell, Gertrude' and 'Bell, Gertrude Lowthian'."""
    TURNED = "turned"
    """'Yang, Muyun' and 'Muyun, Yang'."""


def fuller_form(first: str, second: str) -> Form | None:
    """How one name is fuller than the other. It is None if they are the same, or only may be one name."""
    a, b = parse_name(first), parse_name(second)
    if not a.readings or not b.readings:
        return None
    if _are_turned(a, b):
        return Form.TURNED
    fewer, more = sorted((name.readings[0].given for name in (a, b)), key=_length)
    says_enough = len(fewer) > 1 or any(len(forename) > 1 for forename in fewer)
    if fewer == more or not says_enough or not all(map(_is_same_or_initial, fewer, more)):
        return None
    if a.readings[0].surname != b.readings[0].surname or a.generation != b.generation:
        return None
    if (compare_names(first, second) or 0) < Grade.CLOSE:
        return None
    return Form.SPELT_OUT if len(fewer) == len(more) else Form.LONGER


def fuller_form_keys(text: str) -> list[Hashable]:
    """One name can be a fuller form of another only if they have one of these keys in common."""
    name = parse_name(text)
    if not name.readings:
        return []
    first = name.readings[0]
    initial = "".join(first.given)[:1]
    return [(first.surname, initial), frozenset((name.key, name.turned_key))]


def _are_turned(a: Name, b: Name) -> bool:
    return a.key != b.key and (a.key, a.turned_key) == (b.turned_key, b.key)


def _length(forenames: tuple[str, ...]) -> tuple[int, int]:
    return len(forenames), sum(map(len, forenames))


def _is_same_or_initial(short: str, full: str) -> bool:
    return short in (full, full[0])
