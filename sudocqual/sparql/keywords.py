"""Whether a query uses a SPARQL keyword, asked of Oxigraph's own parser.

No pattern can tell: 'SERVICEx:y' needs no space, and '<' may open an IRI or compare. But a word in a name, a
string or a comment can be misspelt throughout and the query still parses, which it cannot if one was a keyword.
"""

import re
from contextlib import suppress

import pyoxigraph as ox

from sudocqual.namespaces import PREFIXES
from sudocqual.sparql.functions import FUNCTIONS

_ESCAPED_LETTER = re.compile(r"\\(?:u|U0000)00([46][1-9a-fA-F]|[57][0-9aA])")


def _unescaped(query: str) -> str:
    return _ESCAPED_LETTER.sub(lambda match: chr(int(match[1], 16)), query)


def _misspelt(query: str, *keywords: str) -> str:
    # The first and last letters stay, as they may belong to an escape.
    return re.sub("|".join(keywords), lambda m: f"{m[0][:2]}qz{m[0][2:]}", _unescaped(query), flags=re.I | re.A)


def _fault(query: str, base: str | None) -> SyntaxError | None:
    try:
        with suppress(RuntimeError):
            ox.Store().query(query, base_iri=base, prefixes=PREFIXES, custom_functions=FUNCTIONS)
    except SyntaxError as error:
        return error
    return None


def uses_service(query: str, base: str | None = None) -> bool:
    """It runs no SERVICE to find out. A query that has the word, and is broken too, counts as using it."""
    return "service" in _unescaped(query).lower() and _fault(_misspelt(query, "service"), base) is not None


def names_dataset(query: str, base: str | None = None) -> bool:
    """Whether it has FROM."""
    if not re.search("from", query, re.I):
        return False
    if uses_service(query, base):  # Only the command line allows it.
        return bool(re.search(r"(?i)\bfrom\b", query.partition("{")[0]))
    return _fault(_misspelt(query, "from", "service"), base) is not None


def is_update(query: str) -> bool:
    """Whether this is an update. It only chooses the message, since nothing but a query is ever run."""
    bare = re.sub(r"(?im)^\s*(?:#.*|(?:PREFIX\s*\S*|BASE)\s*<[^<>]*>)", "", query)
    return bool(re.match(r"(?i)\s*(?:INSERT|DELETE|DROP|CLEAR|LOAD|CREATE|WITH|COPY|MOVE|ADD)\b", bare))
