"""Criteria on whether two authority records, each with its documents, are one person's."""

import math
from collections.abc import Sequence

import numpy as np

from sudocqual.agents.persons.fuller_forms import Form, fuller_form, fuller_form_keys
from sudocqual.criteria.aggregates import quoted
from sudocqual.criteria.batches import in_common
from sudocqual.criteria.definitions import NEUTRAL, Classes, Finding, Profile, batched, computed, criterion
from sudocqual.model import NEAR_FIELDS, RARE_CONTRIBUTOR, Mention, Position, Reference
from sudocqual.text.messages import _
from sudocqual.text.years import one_date

_MARGINS = {Form.SPELT_OUT: 0.5, Form.TURNED: 0, Form.LONGER: -0.5}
"""Added to the commonness under which a name is rare. Two forms that agree on every initial say more than two of which
one lacks a forename."""


def _by_fuller_forms(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    keys_of_xs = [fuller_form_keys(x.reference.name) for x in xs]
    keys_of_ys = [fuller_form_keys(y.reference.name) for y in ys]
    return Classes([None] * len(xs), [None] * len(ys), in_common(keys_of_xs, keys_of_ys))


@batched(_by_fuller_forms)
@criterion("fullerName", values=["rare", "common", "neutral"], reads=["name"])
def fuller_name(x: Profile, y: Profile) -> Finding | None:
    """Whether one heading is the other at greater length or turned round, and whether few people have such a name."""
    first, second = x.reference, y.reference
    form = fuller_form(first.name, second.name)
    if form is None:
        return NEUTRAL
    if form == Form.TURNED:
        detail = _("“{name}” is “{other}” with surname and forename swapped", name=first.name, other=second.name)
    else:
        shorter, fuller = sorted((first.name, second.name), key=len)
        detail = _("“{name}” is a fuller form of “{other}”", name=fuller, other=shorter)
    if (first.commonness + second.commonness) / 2 < x.settings.rare_name_below + _MARGINS[form]:
        return Finding("rare", _("{form}, and few people have this name", form=detail))
    return Finding("common", detail)


@criterion("rareCompany", values=["several", "one", "neutral"], reads=["coContributors"])
def rare_company(x: Profile, y: Profile) -> Finding | None:
    """Co-contributors of both, whose own names few people have."""
    of_x, of_y = x["coContributors"], y["coContributors"]
    if not of_x or not of_y:
        return None
    in_both = (term for family in of_x.keys() & of_y.keys() for term in of_x[family] if term in of_y[family])
    names = sorted(term.text for term in in_both if term.commonness < RARE_CONTRIBUTOR)
    if not names:
        return NEUTRAL
    return Finding("several" if len(names) > 1 else "one", _("the documents of both name {names}", names=quoted(names)))


@computed("position", reads=[])
def position(references: Sequence[Reference]) -> Position | None:
    """The position of all the documents together, among the catalogue's fields."""
    mentions = (reference for reference in references if isinstance(reference, Mention))
    known = [mention.position for mention in mentions if mention.position]
    if not known:
        return None
    total = np.sum([of_document.vector for of_document in known], axis=0)
    return Position(total / max(math.sqrt(total @ total), 1e-9), known[0].careers)


@criterion("fields", values=["near", "neutral"], against=["veryFar", "far"], reads=["position"])
def fields(x: Profile, y: Profile) -> Finding | None:
    """Whether this catalogue's authors often combine the fields of the two sides' documents, or seldom do."""
    of_x, of_y = x["position"], y["position"]
    if not of_x or not of_y:
        return None
    weight = of_x.weight_beside(of_y)
    if weight <= -NEAR_FIELDS:
        value = "veryFar" if weight <= -2 * NEAR_FIELDS else "far"
        return Finding(value, _("this catalogue's authors seldom combine the fields of their documents"))
    return Finding("near", _("their documents are in like fields")) if weight >= 0 else NEUTRAL


@criterion("workBeforeBirth", values=["neutral"], against=["yes"], reads=["activePeriod", "birth"])
def work_before_birth(x: Profile, y: Profile) -> Finding | None:
    """Whether a document of either came out before the other could have published."""
    for writer, person in ((x, y), (y, x)):
        period, birth = writer["activePeriod"], one_date(person["birth"])
        if period and birth and period.low < birth.low + x.settings.child_age:
            return Finding("yes", _("the documents of one came out too early for the other"))
    return NEUTRAL
