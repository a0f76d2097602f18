"""The cleaning functions that SPARQL queries can call, in the `fn:` namespace."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import pyoxigraph as ox

from sudocqual.agents.guesses import is_body, is_meeting, is_nobody
from sudocqual.agents.persons.names import without_dates
from sudocqual.namespaces import node
from sudocqual.text.citations import names_volume, parse_citation, parse_imprint
from sudocqual.text.dates import (
    is_unread,
    life_in_heading,
    parse_issued,
    parse_life,
    parse_life_date,
    parse_period,
    wikidata_date,
)
from sudocqual.text.identifiers import body_mention_iri, canonical, is_iri, is_known, mention_iri, mention_key
from sudocqual.text.roles import has_role, is_known_role, relator, role_code
from sudocqual.text.words import fold, tidy
from sudocqual.text.years import Years

_Value = str | int | bool | ox.NamedNode | None
_SEXES = {"male": ("male", "males", "m", "men", "q6581097"), "female": ("female", "females", "f", "women", "q6581072")}


def _written(years: Years | None) -> str | None:
    return str(years) if years else None


def _bound(years: Years | None, late: bool) -> int | None:
    year = math.inf if years is None else years.high if late else years.low
    return int(year) if math.isfinite(year) else None


def _earliest_year(text: str) -> int | None:
    """Shapes rule links out by this year, so a date that is unsure gives none."""
    years = parse_life_date(text)
    return None if years and years.is_unsure else _bound(years, late=False)


def _sex(text: str) -> str | None:
    word = text.strip().lower().replace("#", "/").rpartition("/")[2]
    return next((sex for sex, forms in _SEXES.items() if word in forms), None)


def _relator(text: str) -> ox.NamedNode | None:
    return node(f"marcrel:{code}") if (code := relator(text)) else None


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
    "lifeBirth": lambda text: _written(parse_life(text.strip("[]() "))[0]),
    "lifeDeath": lambda text: _written(parse_life(text.strip("[]() "))[1]),
    "earliestYear": _earliest_year,
    "latestYear": lambda text: _bound(parse_life_date(text), late=True),
    "isIssued": lambda text: parse_issued(text) is not None,
    "latestIssued": lambda text: _bound(parse_issued(text), late=True),
    "isCopyRole": lambda text: has_role([role_code(text)], "copy"),
    "isKnownRole": lambda text: is_known_role(role_code(text)),
    "isUnreadIssued": lambda text: is_unread(text, of_life=False),
    "isUnreadLife": lambda text: is_unread(text, of_life=True),
    "namesVolume": names_volume,
    "sex": _sex,
    "relator": _relator,
    "isPerson": lambda text: not is_body(text) and not is_nobody(text),
    "isBody": is_body,
    "bodyType": lambda text: node("sq:Meeting" if is_meeting(text) else "sq:Body"),
    "periodStart": lambda text: parse_period(text)[0],
    "periodEnd": lambda text: parse_period(text)[1],
    "isKnownId": is_known,
}


def _for_sparql(function: Callable[[str], _Value]) -> Callable[..., Any]:
    """No value, or empty text, leaves the variable unbound."""

    @lru_cache(maxsize=1 << 12)
    def call(term: Any) -> Any:
        value = function(term.value) if isinstance(term, ox.Literal | ox.NamedNode) else None
        return None if value is None or value == "" else value if isinstance(value, ox.NamedNode) else ox.Literal(value)

    return call


@lru_cache(maxsize=1 << 12)
def _iri(term: Any) -> Any:
    """A record's one IRI, also from text that spells one. A blank node stays as it is."""
    if isinstance(term, ox.BlankNode):
        return term
    try:
        spelt = isinstance(term, ox.NamedNode) or (isinstance(term, ox.Literal) and is_iri(term.value.strip()))
        return ox.NamedNode(canonical(term.value.strip())) if spelt else None
    except ValueError:
        return None


def _mention(document: Any, person: Any) -> Any:
    """The same for the same document and person, who is an IRI or a name."""
    if not isinstance(person, ox.NamedNode | ox.Literal) or not isinstance(document, ox.NamedNode | ox.BlankNode):
        return None
    key = person.value if isinstance(person, ox.NamedNode) else without_dates(person.value)
    if isinstance(document, ox.BlankNode):
        return ox.BlankNode(f"{document.value}-{mention_key(key)}")
    return ox.NamedNode(mention_iri(document.value, key))


def _body_mention(document: Any, body: Any) -> Any:
    """As fn:mention, for a corporate body or a meeting. Its dates are part of its name."""
    if not isinstance(body, ox.Literal):
        return _mention(document, body)
    if isinstance(document, ox.BlankNode):
        return ox.BlankNode(document.value + re.sub("[#/]", "-", body_mention_iri("", body.value)))
    return ox.NamedNode(body_mention_iri(document.value, body.value)) if isinstance(document, ox.NamedNode) else None


def _wikidata_date(timestamp: Any, precision: Any) -> Any:
    """`precision` is Wikidata's number for it, or anything else where it is not known."""
    if not isinstance(timestamp, ox.Literal):
        return None
    is_known_precision = isinstance(precision, ox.Literal) and precision.value.isdecimal()
    written = wikidata_date(timestamp.value, int(precision.value) if is_known_precision else None)
    return ox.Literal(written) if written else None


FUNCTIONS: dict[ox.NamedNode, Any] = {node(f"fn:{name}"): _for_sparql(f) for name, f in _OF_TEXT.items()} | {
    node("fn:iri"): _iri,
    node("fn:mention"): _mention,
    node("fn:bodyMention"): _body_mention,
    node("fn:wikidataDate"): _wikidata_date,
}
