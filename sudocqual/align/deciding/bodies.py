"""The criteria of alignment that only corporate bodies and meetings have."""

from itertools import product

from sudocqual.agents.bodies.comparison import Relation, relation_of
from sudocqual.agents.bodies.names import parse_body_name
from sudocqual.criteria.definitions import Finding, Profile, criterion
from sudocqual.text.messages import _

_AGREEING = (Relation.SAME, Relation.LESS_QUALIFIED, Relation.ENTERED_DIRECTLY)
_WORDS_WITHOUT_A_PLACE = 3
_FOUNDING_YEARS = 5
"""Files differ by this much about when a body began, as one takes the decision and another the opening."""


def _names_one_body(ours: str, theirs: str) -> bool:
    """A generic name or an acronym needs its place on both sides."""
    return (
        relation_of(ours, theirs) in _AGREEING
        and parse_body_name(ours).is_distinctive
        and parse_body_name(theirs).is_distinctive
    )


def _drops_the_place(ours: str, theirs: str) -> bool:
    """A variant is often the heading without its place. Bodies elsewhere may bear so short a name as well."""
    first, second = parse_body_name(ours), parse_body_name(theirs)
    unplaced = second if first.places else first
    return bool(first.places) != bool(second.places) and len(unplaced.words) < _WORDS_WITHOUT_A_PLACE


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
            if _names_one_body(our_name, their_name) and (
                value == "headings" or not _drops_the_place(our_name, their_name)
            ):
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


def _country(code: str) -> str:
    """'de' from 'DE', and from the GND's 'XA-DE' and 'XA-DE-BY'."""
    parts = code.rpartition("#")[2].lower().split("-")
    return parts[1] if len(parts) > 1 else parts[0]


def _code_list(code: str) -> tuple[bool, bool]:
    """MARC's codes are in small letters, ISO's in capitals, and the GND's have a hyphen."""
    return code.islower(), "-" in code


@criterion("countries", values=["same"], against=["different"], reads=["country"])
def countries(x: Profile, y: Profile) -> Finding | None:
    """Codes of two lists may differ for one country, as 'gw' and 'DE' do, so they say nothing against a pair."""
    pairs = list(product(x["country"], y["country"]))
    for ours, theirs in pairs:
        if _country(ours) == _country(theirs):
            return Finding("same", _("both give the country “{code}”", code=ours))
    for ours, theirs in pairs:
        if _code_list(ours) == _code_list(theirs):
            return Finding("different", _("the countries are “{ours}” and “{theirs}”", ours=ours, theirs=theirs))
    return None
