"""The criteria of alignment that only corporate bodies and meetings have."""

from itertools import product

from sudocqual.agents.bodies.comparison import Relation, relation_of
from sudocqual.agents.bodies.names import parse_body_name
from sudocqual.criteria.definitions import Finding, Profile, criterion
from sudocqual.text.messages import _

_AGREEING = (Relation.SAME, Relation.LESS_QUALIFIED, Relation.ENTERED_DIRECTLY)
_FOUNDING_YEARS = 5
"""Files differ by this much about when a body began, as one takes the decision and another the opening."""


def _names_one_body(ours: str, theirs: str) -> bool:
    """A generic name or an acronym needs its place on both sides."""
    return (
        relation_of(ours, theirs) in _AGREEING
        and parse_body_name(ours).is_distinctive
        and parse_body_name(theirs).is_distinctive
    )


@criterion("distinctiveName", values=["headings", "heading", "variants"], reads=["name", "variantName"])
def distinctive_name(x: Profile, y: Profile) -> Finding | None:
    """A name that both have, and that few bodies could bear. The value says whose heading it is."""
    ours, theirs = x.reference, y.reference
    places = {
        "headings": [(ours.name, theirs.name)],
        "heading": [*product([ours.name], theirs.name_forms), *product(ours.name_forms, [theirs.name])],
        "variants": list(product(ours.name_forms, theirs.name_forms)),
    }
    for value, pairs in places.items():
        for our_name, their_name in pairs:
            if _names_one_body(our_name, their_name):
                return Finding(value, _("both have the distinctive name “{name}”", name=our_name))
    return None


@criterion("units", against=["number", "parent", "sibling", "place"], reads=["name"])
def units(x: Profile, y: Profile) -> Finding | None:
    """How two headings that are much alike differ."""
    headings = {"ours": x.reference.name, "theirs": y.reference.name}
    match relation_of(x.reference.name, y.reference.name):
        case Relation.OTHER_NUMBER:
            return Finding("number", _("“{ours}” and “{theirs}” have different numbers or years", **headings))
        case Relation.PARENT:
            return Finding("parent", _("of “{ours}” and “{theirs}”, one is a unit of the other", **headings))
        case Relation.SIBLING:
            return Finding("sibling", _("“{ours}” and “{theirs}” are two units of one body", **headings))
        case Relation.OTHER_PLACE:
            return Finding("place", _("“{ours}” and “{theirs}” name different places", **headings))
    return None


@criterion("occasions", values=["same"], against=["series"], reads=["name"])
def occasions(x: Profile, y: Profile) -> Finding | None:
    """A meeting's heading has its year. That of its series has none."""
    ours, theirs = (parse_body_name(side.reference.name) for side in (x, y))
    if ours.year is not None and ours.year == theirs.year:
        return Finding("same", _("both headings give the year {year}", year=ours.year))
    are_numbered = [name.year is not None or name.number is not None for name in (ours, theirs)]
    if are_numbered[0] != are_numbered[1] and "meeting" in (x.reference.agent_type, y.reference.agent_type):
        return Finding("series", _("only one heading has a number or a year, so the other may be the series"))
    return None


@criterion("periods", values=["same"], against=["apart", "different"], reads=["established", "terminated"])
def periods(x: Profile, y: Profile) -> Finding | None:
    for earlier, later in ((x, y), (y, x)):
        for end, start in product(earlier["terminated"], later["established"]):
            if end.high < start.low:
                return Finding(
                    "apart", _("one ended {end}, and the other began {start}", end=end.when, start=start.when)
                )
    for ours, theirs in product(x["established"], y["established"]):
        if ours.exact is not None and ours.exact == theirs.exact:
            return Finding("same", _("both began {start}", start=ours.when))
        if ours.gap(theirs) > _FOUNDING_YEARS:
            detail = _("this one began {ours}, and the other {theirs}", ours=ours.when, theirs=theirs.when)
            return Finding("different", detail)
    return None


@criterion("countries", values=["same"], against=["different"], reads=["country"])
def countries(x: Profile, y: Profile) -> Finding | None:
    """Codes are as each file has them, so two that differ may be of two lists."""
    if not x["country"] or not y["country"]:
        return None
    if shared := sorted(set(x["country"]).intersection(y["country"])):
        return Finding("same", _("both give the country “{code}”", code=shared[0]))
    return Finding(
        "different", _("the countries are “{ours}” and “{theirs}”", ours=x["country"][0], theirs=y["country"][0])
    )
