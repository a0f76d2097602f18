"""MARC relator codes, and what kind of part each one plays in a document."""

from collections.abc import Iterable
from functools import cache

from sudocqual.text.words import word_rows, words


def role_code(role: str) -> str:
    """'aut' from 'http://id.loc.gov/vocabulary/relators/aut' or 'author'. An unknown role stays as it is."""
    return relator(role) or role.strip().rstrip("/").rpartition("/")[2].lower()


@cache
def _relators() -> dict[str, str]:
    return {form: row[0] for row in word_rows("relators") for form in row}


def relator(role: str) -> str | None:
    """The MARC code of a role written as a code, an IRI, a UNIMARC number or a term."""
    key = "_".join(words(role.strip().rstrip("/").replace("#", "/").rpartition("/")[2]))
    known = _relators().get(key.zfill(3) if key.isdigit() else key)
    return known or (key if len(key) == 3 and key.isalpha() else None)


@cache
def roles_of_kind(kind: str) -> frozenset[str]:
    return frozenset(code for first, *codes in word_rows("roles") if first == kind for code in codes)


def has_role(codes: Iterable[str], kind: str) -> bool:
    return not roles_of_kind(kind).isdisjoint(codes)
