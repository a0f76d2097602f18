"""The cleaning functions that SPARQL queries can call, in the `fn:` namespace."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import pyoxigraph as ox

from sudocqual.namespaces import node
from sudocqual.text.citations import names_volume, parse_citation, parse_imprint
from sudocqual.text.dates import life_in_heading, parse_issued, parse_life_date
from sudocqual.text.names import without_dates
from sudocqual.text.roles import has_role, role_code
from sudocqual.text.words import fold, tidy
from sudocqual.text.years import Years

_Value = str | int | bool | None


def _written(years: Years | None) -> str | None:
    return str(years) if years else None


def _bound(years: Years | None, late: bool) -> int | None:
    year = math.inf if years is None else years.high if late else years.low
    return int(year) if math.isfinite(year) else None


def _sex(text: str) -> str | None:
    word = text.strip().lower().replace("#", "/").rpartition("/")[2]
    return {"male": "male", "m": "male", "female": "female", "f": "female"}.get(word)


_OF_TEXT: dict[str, Callable[[str], _Value]] = {
    "tidy": tidy,
    "fold": fold,
    "withoutDates": without_dates,
    "citationTitle": lambda text: parse_citation(text).title,
    "citationPublisher": lambda text: parse_citation(text).publisher,
    "citationDate": lambda text: parse_citation(text).date,
    "imprintPublisher": lambda text: parse_imprint(text).publisher,
    "imprintDate": lambda text: parse_imprint(text).date,
    "headingBirth": lambda text: _written(life_in_heading(text)[0]),
    "headingDeath": lambda text: _written(life_in_heading(text)[1]),
    "earliestYear": lambda text: _bound(parse_life_date(text), late=False),
    "latestYear": lambda text: _bound(parse_life_date(text), late=True),
    "isIssued": lambda text: parse_issued(text) is not None,
    "latestIssued": lambda text: _bound(parse_issued(text), late=True),
    "isCopyRole": lambda text: has_role([role_code(text)], "copy"),
    "namesVolume": names_volume,
    "sex": _sex,
}


def _for_sparql(function: Callable[[str], _Value]) -> Callable[..., ox.Literal | None]:
    """No value, or empty text, leaves the variable unbound."""

    @lru_cache(maxsize=1 << 12)
    def call(term: Any) -> ox.Literal | None:
        value = function(term.value) if isinstance(term, ox.Literal | ox.NamedNode) else None
        return None if value is None or value == "" else ox.Literal(value)

    return call


FUNCTIONS: dict[ox.NamedNode, Any] = {node(f"fn:{name}"): _for_sparql(f) for name, f in _OF_TEXT.items()}
