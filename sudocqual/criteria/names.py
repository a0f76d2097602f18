"""Criteria on the person's name, and on the catalogue's own link."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.agents.persons.names import parse_name
from sudocqual.criteria.aggregates import values_of
from sudocqual.criteria.batches import by_values, in_common
from sudocqual.criteria.definitions import NEUTRAL, Classes, Finding, Profile, batched, computed, criterion
from sudocqual.model import Mention, Reference
from sudocqual.text.messages import _


class _BestPair(NamedTuple):
    grade: Grade
    name: str
    form: str


@lru_cache(maxsize=1 << 14)
def _best(names: tuple[str, ...], forms: tuple[str, ...]) -> _BestPair | None:
    """The name and the form that agree best, or None if no two can be compared."""
    if shared := next((name for name in names if name in forms), None):
        return _BestPair(Grade.SAME, shared, shared)
    best = None
    for name in names:
        for form in forms:
            grade = compare_names(name, form)
            if grade is not None and (best is None or grade > best.grade):
                best = _BestPair(grade, name, form)
    return best


@batched(by_values("name", "variantName"))
@criterion("name", values=["same", "close", "distant"], against=["different"], reads=["name", "variantName"])
def name(x: Profile, y: Profile) -> Finding | None:
    if not (best := _best(x.reference.name_forms, y.reference.name_forms)):
        return None
    grade, a, b = best
    if grade == Grade.SAME:
        return Finding("same")
    if grade == Grade.CLOSE:
        return Finding("close", _("the name “{name}” may be a form of “{other}”", name=a, other=b))
    if grade == Grade.DISTANT:
        return Finding("distant", _("the name “{name}” is like, but is not, “{other}”", name=a, other=b))
    return Finding("different", _("the name “{name}” is not a form of “{other}”", name=a, other=b))


def _by_commonness(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    """The commoner of two names decides, so it is enough to know how common each is alone."""
    return Classes([commonness.compare(x, x) for x in xs], [commonness.compare(y, y) for y in ys])


@batched(_by_commonness)
@criterion("commonness", values=["veryRare", "rare", "neutral"], against=["common"], reads=["name"])
def commonness(x: Profile, y: Profile) -> Finding | None:
    """How many people bear the commoner of the two names, whether or not they have a record."""
    if math.isnan(x.reference.commonness) or math.isnan(y.reference.commonness):
        return None
    higher = max(x.reference.commonness, y.reference.commonness)
    if higher < x.settings.rare_name_below:
        is_very_rare = higher < x.settings.rare_name_below - 1
        return Finding("veryRare" if is_very_rare else "rare", _("few people have this name"))
    return Finding("common", _("many people have this name")) if higher >= x.settings.common_name_from else NEUTRAL


@criterion("rival", values=["neutral"], against=["better", "equal"], reads=["name", "variantName", "contributor"])
def rival(x: Profile, y: Profile) -> Finding | None:
    """Whether another person named in X's document has a name that fits Y as well as X's does."""
    forms = y.reference.name_forms
    if not (of_x := _best(x.reference.names, forms)):
        return None
    other_names = tuple([term.text for term in x["contributor"] if term.text not in x.reference.names])
    other = _best(other_names, forms)
    if not other or other.grade < max(of_x.grade, Grade.CLOSE):
        return NEUTRAL
    value = "better" if other.grade > of_x.grade else "equal"
    return Finding(value, _("the document also names “{name}”", name=other.name))


def _by_link(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    links = [getattr(x.reference, "linked_to", None) for x in xs]
    near = in_common([[link] for link in links], [[y.reference.iri] for y in ys])
    return Classes([link is None for link in links], [None] * len(ys), near)


def _by_links_of_document(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    links = [
        [getattr(x.reference, "linked_to", None), *(link.partition(" ")[0] for link in x["documentLink"])] for x in xs
    ]
    return Classes([bool(x["double"]) for x in xs], [None] * len(ys), in_common(links, [[y.reference.iri] for y in ys]))


@batched(_by_link)
@criterion("linked", values=["yes"], against=["elsewhere", "unlinked"])
def linked(x: Profile, y: Profile) -> Finding | None:
    """Whether the catalogue links X to Y. A rule set that uses it is not blind."""
    if not isinstance(x.reference, Mention):
        return None
    if x.reference.linked_to is None:
        return Finding("unlinked")
    return Finding("yes" if x.reference.linked_to == y.reference.iri else "elsewhere")


@batched(_by_links_of_document)
@criterion("doubled", values=["neutral"], against=["yes"], reads=["double", "documentLink"])
def doubled(x: Profile, y: Profile) -> Finding:
    """Two contributors of one document are two people, so both cannot be Y."""
    iri = y.reference.iri
    is_linked = isinstance(x.reference, Mention) and x.reference.linked_to == iri
    if x["double"] and (not is_linked or iri in x["double"]):
        return Finding("yes", _("the document has two contributors of this very name"))
    if is_linked:
        return NEUTRAL
    # Each of the document's links is an authority's IRI, a space, and the contributor's name.
    linked_names = (link.partition(" ")[2] for link in x["documentLink"] if link.startswith(f"{iri} "))
    if other := next((name for name in linked_names if name not in x.reference.names), None):
        return Finding("yes", _("another of the document's contributors, “{name}”, is linked to it", name=other))
    return NEUTRAL


@computed("signatures", reads=["name"])
def signatures(references: Sequence[Reference]) -> tuple[str, ...]:
    mentions = (reference for reference in references if isinstance(reference, Mention))
    return tuple(dict.fromkeys(values_of(mentions, "name")))


@batched(by_values("name", "variantName", "signatures"))
@criterion("signature", values=["neutral"], against=["different"], reads=["name", "variantName", "signatures"])
def signature(x: Profile, y: Profile) -> Finding | None:
    """'Lea, J.' fits both John and Jane, but not once its sure documents are signed John."""
    return compare_signatures(x, y, y["signatures"]) if y["signatures"] else None


def compare_signatures(x: Profile, y: Profile, signed: tuple[str, ...]) -> Finding:
    """X's name against Y's, and against the names that Y's documents are `signed` with."""
    name_of_x = x.reference.name
    best = _best(x.reference.names, (*y.reference.name_forms, *signed))
    alike = (name for name in signed if parse_name(name).family == parse_name(name_of_x).family)
    other = next((name for name in alike if compare_names(name_of_x, name) == Grade.DIFFERENT), None)
    if other and not (best and best.grade == Grade.SAME):
        return Finding("different", _("the person's sure documents are signed “{name}”", name=other))
    return NEUTRAL
