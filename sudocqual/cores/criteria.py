"""Criteria on where a mention stands once its name's links have been sorted into groups. They read the links."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sudocqual.criteria import batches
from sudocqual.criteria.definitions import NEUTRAL, Classes, Finding, Profile, batched, criterion, unary_filter
from sudocqual.criteria.likeness import Terms, cosine, in_common, one_word
from sudocqual.text.messages import _, plural

Anchor = Literal["record", "dominant", "presumed"]
"""What makes a group the core: the record's source or dates; its being the largest; or no more than a guess."""

FOREIGN = 0.025
"""A group under this likeness to the core has no more in common with it than strangers have. For one or two
documents, it must be under half of this."""
AKIN = 0.07
"""At or above this likeness, a group that is also linked to the authority is at its edge."""


class Degree(NamedTuple):
    """What a value of `nearest` asks."""

    likeness: float
    """The least likeness to the core."""
    lead: float
    """How many times the likeness to the next authority it must be."""


NEAR = {
    "veryClear": Degree(0.3, 2.0),
    "clear": Degree(0.15, 2.0),
    "ahead": Degree(0.08, 1.5),
    "first": Degree(0.04, 1.2),
}
OWN_SHARE = 0.4
"""The share of that likeness which a mention must have by itself: a group may hold a stranger."""


class PlaceAmongLinks(NamedTuple):
    """Where a mention stands among those that are linked to an authority."""

    kind: Literal["core", "edge", "side", "ruledOutGroup"]
    size: int
    """How many documents its group has."""
    likeness: float
    """For a side group, its likeness to the core."""
    tie: str
    """What joins it to its group."""


class Nearness(NamedTuple):
    """How like an authority's core a group outside all cores is, and how like the best other core."""

    likeness: float
    rival: float
    terms: Terms
    size: int


@dataclass(frozen=True)
class Anchoring:
    anchor: Anchor | None
    core: Terms | None
    size: int
    places: Mapping[str, PlaceAmongLinks] = field(default_factory=dict)
    nearness: Mapping[str, Nearness] = field(default_factory=dict)
    strongest: Mapping[str, float] = field(default_factory=dict)
    """For each mention outside the cores, the highest likeness to any authority's core."""


def _anchoring(y: Profile) -> Anchoring | None:
    anchoring: Anchoring | None = y.surveyed
    return anchoring


_CORES = {
    "record": _("the documents grouped with the record's source or dates"),
    "dominant": _("the largest group of the authority's documents"),
    "presumed": _("the largest group of the authority's documents"),
}


def _by_places(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    placed = [anchoring.places if anchoring else () for anchoring in map(_anchoring, ys)]
    return Classes([None] * len(xs), [None] * len(ys), batches.in_common([[x.reference.iri] for x in xs], placed))


def _by_nearness(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    cored = [anchoring if anchoring and anchoring.core else None for anchoring in map(_anchoring, ys)]
    strongest: Mapping[str, float] = next((anchoring.strongest for anchoring in cored if anchoring), {})
    near = batches.in_common(
        [[x.reference.iri] for x in xs], [anchoring.nearness if anchoring else () for anchoring in cored]
    )
    is_near_a_core = [strongest.get(x.reference.iri, 0) >= NEAR["first"].likeness for x in xs]
    return Classes(is_near_a_core, list(map(bool, cored)), near)


@batched(_by_places)
@criterion(
    "part", values=["core", "edge"], against=["ruledOutGroup", "foreign", "stray", "remote", "side"], reads=["terms"]
)
def part(x: Profile, y: Profile) -> Finding | None:
    """Where X stands among the mentions linked to Y."""
    if not (anchoring := _anchoring(y)) or not (place := anchoring.places.get(x.reference.iri)):
        return None
    if place.kind == "ruledOutGroup" or not anchoring.anchor:
        return Finding(
            "ruledOutGroup", _("it belongs with {n:,} like documents that cannot be this person's", n=place.size)
        )
    core = _CORES[anchoring.anchor]
    if place.kind != "side":
        claim = _("it is one of {core}", core=core)
        return Finding(place.kind, _("{claim}, since {tie}", claim=claim, tie=place.tie) if place.tie else claim)
    subject = plural("the document has", "it is one of {n:,} like documents that have", n=place.size)
    if place.size > 1 and place.likeness >= AKIN:
        return Finding("edge", _("{subject} a fair amount in common with {core}", subject=subject, core=core))
    if place.likeness >= FOREIGN / (1 if place.size > 2 else 2) or anchoring.size + place.size < 4:
        return Finding("side", _("{subject} little in common with {core}", subject=subject, core=core))
    if place.size <= 2:
        value = "stray"
    elif anchoring.size > 1:
        value = "foreign"
    else:
        value = "remote"
    return Finding(
        value,
        _(
            "{subject} almost no co-contributor, subject, publisher or word in common with {core}",
            subject=subject,
            core=core,
        ),
    )


@batched(_by_nearness)
@criterion("nearest", values=[*NEAR, "neutral"], against=["behind"], reads=["terms"])
def nearest(x: Profile, y: Profile) -> Finding | None:
    """How much more X's group is like Y's core than like any other."""
    if not (anchoring := _anchoring(y)) or not anchoring.core:
        return None
    near, best = anchoring.nearness.get(x.reference.iri), anchoring.strongest.get(x.reference.iri, 0)
    if not near or near.likeness < near.rival:
        outdone = best >= NEAR["first"].likeness and not (near and near.likeness >= NEAR["clear"].likeness)
        return Finding("behind", _("another authority's documents are nearer")) if outdone else NEUTRAL
    reached = (value for value, (least, lead) in NEAR.items() if near.likeness >= max(least, lead * near.rival))
    by_itself = cosine(x["terms"], anchoring.core)
    value = next((value for value in reached if by_itself >= NEAR[value].likeness * OWN_SHARE), None)
    if not value or one_word(x["terms"], anchoring.core):
        return NEUTRAL
    subject = _("the document shares")
    if near.size > 1:
        subject = plural("with {n:,} like document, it shares", "with {n:,} like documents, it shares", n=near.size - 1)
    return Finding(
        value, _("{subject} {terms} with the person's", subject=subject, terms=in_common(near.terms, anchoring.core))
    )


@unary_filter("anchored", reads=["terms"])
def anchored(y: Profile) -> bool:
    """The authority's core is more than a guess."""
    anchoring = _anchoring(y)
    return anchoring is not None and anchoring.anchor in ("record", "dominant")


@unary_filter("vouched", reads=["terms"])
def vouched(y: Profile) -> bool:
    """The record's own source or dates say which group is its core."""
    anchoring = _anchoring(y)
    return anchoring is not None and anchoring.anchor == "record"
