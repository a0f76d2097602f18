"""Warnings about what a file seems to mean but does not say: a misspelt sq: term, a role in words."""

import sqlite3
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from sudocqual.records.table import roles_in
from sudocqual.text.roles import is_known_role, role_code
from sudocqual.text.words import shorten

_TERMS = (
    *("Document", "Mention", "Authority", "document", "name", "variantName", "role", "affiliation", "linkedTo"),
    *("birth", "death", "sex", "source", "recordCreated", "originalDate", "originalLanguage", "venue", "dewey"),
    *("corporateBody", "genre", "Thesis", "Academic", "Textbook", "NonFiction", "Literary", "reprintNote"),
    *("record", "field", "occurrence", "work", "linkChoices", "otherId", "replaces", "relatedIdentity", "relatedName"),
    *("describes", "kind", "linkId", "possibleId", "recordKey", "birthday", "copiedId", "rejectedId", "unreadDate"),
    *("agentType", "Body", "Meeting", "established", "terminated", "place", "country"),
    *("predecessor", "successor", "partOf", "predecessorName", "successorName", "partOfName"),
)
_IN_DCTERMS = ("title", "issued", "language", "publisher", "subject", "description")


def likely_slips(db: sqlite3.Connection, terms: Iterable[str]) -> Iterator[str]:
    """`terms` are the names in the sq: namespace that were just read."""
    meant = {term.lower(): f"sq:{term}" for term in _TERMS} | {term: f"dcterms:{term}" for term in _IN_DCTERMS}
    for term in sorted(terms):
        if term not in _TERMS:
            near = get_close_matches(term.lower(), meant, n=1)
            yield f"sq:{term} is not in the model." + (f" Did you mean {meant[near[0]]}?" if near else "")
    if unknown := [f"“{shorten(role, 40)}”" for role in roles_in(db) if not is_known_role(role_code(role))]:
        more = f" and {len(unknown) - 10:,} more" if len(unknown) > 10 else ""
        yield (
            f"These roles are not MARC relators ({len(unknown):,}). They count as plain contributions, but no date "
            f"is held against them: {', '.join(unknown[:10])}{more}."
        )
