"""MARC relator codes, and what kind of part each one plays in a document."""

from collections.abc import Iterable
from functools import cache

from sudocqual.text.words import word_rows


def role_code(role: str) -> str:
    """'aut' from 'http://id.loc.gov/vocabulary/relators/aut', or from 'aut'."""
    return role.strip().rstrip("/").rpartition("/")[2].lower()


@cache
def roles_of_kind(kind: str) -> frozenset[str]:
    return frozenset(code for first, *codes in word_rows("roles") if first == kind for code in codes)


def has_role(codes: Iterable[str], kind: str) -> bool:
    return not roles_of_kind(kind).isdisjoint(codes)
