"""The criteria of alignment that only persons have, besides their lives."""

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.commonness import commonness
from sudocqual.agents.persons.generations import generations_conflict
from sudocqual.agents.persons.names import parse_name
from sudocqual.agents.persons.titles import is_borrowed
from sudocqual.align.deciding.criteria import shared_forms
from sudocqual.align.deciding.forms import personal_form
from sudocqual.criteria.definitions import Finding, Profile, criterion
from sudocqual.text.messages import _

RARE, COMMON = -1.5, 0.0
"""Of a name's commonness, which is the decimal logarithm of its bearers in a million."""


def _commonness(name: str) -> float:
    return commonness(name, lambda part: 0)


@criterion("rarity", values=["rare", "uncommon"], against=["common"], reads=["name", "variantName"])
def rarity(x: Profile, y: Profile) -> Finding | None:
    """Of a full name that is one record's heading, and that the other spells the same.

    A name is as common as the commoner of its two spellings makes it: 'Wei Wang' is no rarer than 'Wang, Wei'.
    """
    shared = set(shared_forms(x, y))
    ratings = []
    for headed, other in ((x.reference, y.reference), (y.reference, x.reference)):
        form = personal_form(headed.name)
        for name in other.name_forms if form.is_full and shared else ():
            if headed.naming.compare(headed.name, name) == Grade.SAME:
                ratings.append((max(_commonness(headed.name), _commonness(name)), headed.name))
    if not ratings:
        return None
    rating, name = min(ratings)
    if rating >= COMMON:
        return Finding("common", _("“{name}” is a common name", name=name))
    if rating >= RARE:
        return Finding("uncommon", _("“{name}” is not a common name", name=name))
    return Finding("rare", _("“{name}” is a rare name", name=name))


@criterion("marks", against=["borrowed", "number"], reads=["name"])
def marks(x: Profile, y: Profile) -> Finding | None:
    """What a heading adds to tell its bearer from another of that name."""
    ours, theirs = x.reference.name, y.reference.name
    if is_borrowed(ours) != is_borrowed(theirs):
        borrowed = ours if is_borrowed(ours) else theirs
        return Finding("borrowed", _("only “{name}” stands for works under a borrowed name", name=borrowed))
    if generations_conflict(parse_name(ours).generation, parse_name(theirs).generation):
        return Finding("number", _("“{ours}” and “{theirs}” are numbered differently", ours=ours, theirs=theirs))
    return None


@criterion("sexes", values=["same"], against=["different"], reads=["sex"])
def sexes(x: Profile, y: Profile) -> Finding | None:
    if not x["sex"] or not y["sex"]:
        return None
    if set(x["sex"]).isdisjoint(y["sex"]):
        return Finding("different", _("one is a man and the other a woman"))
    return Finding("same")
