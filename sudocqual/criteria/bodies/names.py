"""Criteria on a body's name, its place and its ids."""

from collections.abc import Iterator
from functools import lru_cache

from sudocqual.agents.bodies.comparison import Relation, compare_names, is_shortened_safely, is_typo, relation_of
from sudocqual.agents.bodies.names import is_series, parse_body_name
from sudocqual.agents.bodies.vocabulary import key_words, written_words
from sudocqual.agents.grades import Grade
from sudocqual.agents.types import MEETING
from sudocqual.criteria.definitions import NEUTRAL, Finding, Profile, criterion, unary_filter
from sudocqual.model import Reference
from sudocqual.text.identifiers import is_known
from sudocqual.text.messages import _

_FOR = ("identical", "same", "variant", "shorter", "partial")
_AGAINST = ("namesake", "different", "doubtful")
_BEST_FIRST = (*_FOR, "doubtful", "namesake", "different")


def _forms(reference: Reference) -> tuple[str, ...]:
    """A unit that is entered directly is known under its parent's name too."""
    parents = reference.attributes.get("parentName", ())
    is_direct = len(parse_body_name(reference.name).units) == 1
    return (*reference.name_forms, *(f"{parent}. {reference.name}" for parent in parents if is_direct))


@criterion("bodyName", values=_FOR, against=_AGAINST, reads=["name", "variantName", "parentName"])
def body_name(x: Profile, y: Profile) -> Finding | None:
    """The best agreement between a name of X and a name of Y."""
    return _best(x.reference.name_forms, _forms(y.reference), len(y.reference.names))


@lru_cache(maxsize=1 << 14)
def _best(names: tuple[str, ...], forms: tuple[str, ...], headings: int) -> Finding | None:
    """The first `headings` of the `forms` are headings, and the others variants."""
    findings = list(_findings(names, forms, headings))
    best = min(findings, key=lambda finding: _BEST_FIRST.index(finding.value), default=None)
    # A variant that lacks the qualifiers does not make another meeting, or another town's museum, this one.
    by_headings = _compared(names[0], forms[0])
    if best and by_headings and by_headings.value == "namesake" and best.value in ("shorter", "partial"):
        return by_headings
    return best


def _findings(names: tuple[str, ...], forms: tuple[str, ...], headings: int) -> Iterator[Finding]:
    for rank, name in enumerate(names):
        for place, form in enumerate(forms):
            finding = _compared(name, form)
            if finding and finding.value in ("identical", "same") and (rank or place >= headings):
                detail = _("“{name}” is one of the authority's names", name=name)
                finding = Finding("variant" if parse_body_name(name).is_distinctive else "partial", detail)
            if finding:
                yield finding


def _compared(name: str, other: str) -> Finding | None:
    """Compares the two sides' names. It gives None across scripts, where unlike spellings say nothing."""
    grade, relation = compare_names(name, other), relation_of(name, other)
    if grade is None:
        return None
    if grade == Grade.SAME:
        if written_words(name) == written_words(other):
            return Finding("identical", _("the headings are the same"))
        return Finding("same", _("the headings have the same words"))
    if grade == Grade.CLOSE or is_typo(name, other):
        value = "shorter" if is_shortened_safely(name, other) else "partial"
        return Finding(value, _("the name “{name}” may be a form of “{other}”", name=name, other=other))
    if relation == Relation.OTHER_PLACE:
        detail = _("“{name}” has another place than “{other}”", name=name, other=other)
        return Finding("doubtful" if grade == Grade.DISTANT else "namesake", detail)
    if relation == Relation.OTHER_NUMBER:
        detail = _("“{name}” has another number or year than “{other}”", name=name, other=other)
        return Finding("doubtful" if _share_a_number(name, other) else "namesake", detail)
    if relation == Relation.PARENT:
        return Finding("different", _("of “{name}” and “{other}”, one is a unit of the other", name=name, other=other))
    if relation == Relation.SIBLING:
        return Finding("different", _("“{name}” is another unit than “{other}”", name=name, other=other))
    return Finding("different", _("the name “{name}” is not a form of “{other}”", name=name, other=other))


def _share_a_number(name: str, other: str) -> bool:
    """With the number or the year in common, the other may be a slip."""
    a, b = parse_body_name(name), parse_body_name(other)
    return (a.number is not None and a.number == b.number) or (a.year is not None and a.year == b.year)


@unary_filter("distinctive", reads=["name"], says=_("it is a distinctive name"))
def distinctive(x: Profile) -> bool:
    return parse_body_name(x.reference.name).is_distinctive


@unary_filter("series", reads=["name"])
def series(x: Profile) -> bool:
    """Its heading is a meeting's, with no number or year."""
    name = parse_body_name(x.reference.name)
    is_undated_meeting = x.reference.agent_type == MEETING.name and name.number is None and name.year is None
    return is_series(x.reference.name) or (is_undated_meeting and not any(map(str.isdigit, x.reference.name)))


@unary_filter("datedMeeting", reads=["established"])
def dated_meeting(x: Profile) -> bool:
    return x.reference.agent_type == MEETING.name and bool(x["established"])


@unary_filter("fromHeadings", reads=["madeFrom"])
def from_headings(x: Profile) -> bool:
    """The authority's record was not loaded, so it may have qualifiers and namesakes that no heading shows."""
    return bool(x["madeFrom"])


@unary_filter("sharedFile")
def shared_file(x: Profile) -> bool:
    """The authority is one of a national or international file."""
    return is_known(x.reference.iri)


def _places(profile: Profile) -> list[frozenset[str]]:
    """The narrowest place of the heading, and those that the record states."""
    stated = (frozenset(key_words(place.partition(",")[0].partition("(")[0])) for place in profile["place"])
    return [place for place in (*parse_body_name(profile.reference.name).places[:1], *stated) if place]


@criterion("seat", values=["same"], against=["elsewhere"], reads=["name", "place", "parentName"])
def seat(x: Profile, y: Profile) -> Finding | None:
    """Whether the places that the two records state agree or, for two units, their parents."""
    parents = [_parents(profile) for profile in (x, y)]
    if all(parents) and not any(a <= b or b <= a for a in parents[0] for b in parents[1]):
        return Finding("elsewhere", _("they are parts of different bodies"))
    if not x["place"] or not y["place"]:  # The qualifiers of headings are compared with the names.
        return None
    if any(a <= b or b <= a for a in _places(x) for b in _places(y)):
        return Finding("same")
    return Finding("elsewhere", _("the places differ: {place} and {other}", place=x["place"][0], other=y["place"][0]))


def _parents(profile: Profile) -> list[frozenset[str]]:
    """The words of each stated parent, and of the units above the last in any form of its name."""
    stated = [parse_body_name(parent).words for parent in profile["parentName"]]
    names = map(parse_body_name, profile.reference.name_forms)
    return stated + [frozenset(word for unit in name.units[:-1] for word in unit) for name in names if name.units[1:]]


@criterion("context", values=["yes", "neutral"], reads=["name", "place", "publisher"])
def context(x: Profile, y: Profile) -> Finding | None:
    """Whether the rest of X's record says which body of this name is meant."""
    name, heading = parse_body_name(x.reference.name), parse_body_name(y.reference.name)
    if heading.year is not None and name.year is None:  # A place does not say which meeting of a series it was.
        return NEUTRAL
    for publisher in x["publisher"]:
        published = frozenset(key_words(publisher.text))
        spells_it_out = name.is_acronym and not heading.is_acronym and heading.words <= published
        if spells_it_out or any(name.words | place <= published and place - name.words for place in _places(y)):
            return Finding("yes", _("the publisher is “{publisher}”", publisher=publisher.text))
    if set(_places(x)) & set(_places(y)):
        return Finding("yes", _("the place is the same"))
    return NEUTRAL


@criterion("sharedId", values=["same"], reads=["otherId"])
def shared_id(x: Profile, y: Profile) -> Finding | None:
    shared = x.reference.ids & y.reference.ids
    return Finding("same", _("both have the id <{id}>", id=min(shared))) if shared else None
