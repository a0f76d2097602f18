"""MARC relator codes, and what kind of part each one plays in a document."""

import re
from collections.abc import Iterable
from functools import cache

from sudocqual.text.words import word_list, word_rows, words


def role_code(role: str) -> str:
    """'aut' from 'http://id.loc.gov/vocabulary/relators/aut' or 'author'. An unknown role stays as it is."""
    return relator(role) or role.strip().rstrip("/").rpartition("/")[2].lower()


@cache
def _relators() -> dict[str, str]:
    return {form: row[0] for row in word_rows("relators") for form in row}


def relator(role: str) -> str | None:
    """The MARC code of a role written as a code, an IRI, a UNIMARC number or a term."""
    role = re.sub(r"(?<=\w)(?:[/*:]-?in|\(in\))$", "", role.strip())  # As in 'Vorbesitzer/in'.
    key = "_".join(words(role.rstrip("/").replace("#", "/").rpartition("/")[2]))
    known = _relators().get(key.zfill(3) if key.isdigit() else key)
    return known or (key if len(key) == 3 and key.isalpha() else None)


def is_known_role(code: str) -> bool:
    """`code` is from `role_code`. Any three letters pass for a relator there, but only some are one."""
    return _relators().get(code) == code or code in word_list("relator-codes")


@cache
def roles_of_kind(kind: str) -> frozenset[str]:
    return frozenset(code for first, *codes in word_rows("roles") if first == kind for code in codes)


def has_role(codes: Iterable[str], kind: str) -> bool:
    return not roles_of_kind(kind).isdisjoint(codes)
