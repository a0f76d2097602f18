"""The criteria of alignment that only persons have, besides their lives."""

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.commonness import commonness
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.agents.persons.generations import generations_conflict
from sudocqual.agents.persons.names import parse_name
from sudocqual.agents.persons.titles import is_borrowed
from sudocqual.align.deciding.criteria import SEVERAL
from sudocqual.align.deciding.forms import personal_form, spelling_of
from sudocqual.criteria.definitions import Finding, Profile, criterion
from sudocqual.model import Reference
from sudocqual.text.messages import _

RARE, VERY_COMMON = -1.8, 1.0
"""Two bounds on a name's commonness, which is the decimal logarithm of its bearers in a million."""


def _commonness(name: str) -> float:
    return commonness(name, lambda part: 0)


@criterion("rarity", values=["rare"], against=["veryCommon", "common"], reads=["name", "variantName"])
def rarity(x: Profile, y: Profile) -> Finding | None:
    """How rare a full name is, if it is one record's heading and the other record spells it the same.

    A name is as common as the commoner of its two spellings makes it: 'Wei Wang' is no rarer than 'Wang, Wei'.
    """
    ratings = []
    for headed, other in ((x.reference, y.reference), (y.reference, x.reference)):
        if not personal_form(headed.name).is_full:
            continue
        for name in other.name_forms:
            if spelling_of(headed.name) == spelling_of(name) or compare_names(headed.name, name) == Grade.SAME:
                ratings.append((max(_commonness(headed.name), _commonness(name)), headed.name))
    if not ratings:
        return None
    rating, name = min(ratings)
    if rating >= RARE:
        return Finding("veryCommon" if rating >= VERY_COMMON else "common", _("“{name}” is not a rare name", name=name))
    return Finding("rare", _("“{name}” is a rare name", name=name))


@criterion("spellings", values=["several", "full", "one"], reads=["name", "variantName"])
def spellings(x: Profile, y: Profile) -> Finding | None:
    """The forms that both records write letter for letter. Initials do not count."""
    theirs = set(map(spelling_of, y.reference.name_forms))
    by_spelling = {spelling_of(name): name for name in reversed(x.reference.name_forms)}
    shared = [name for spelling, name in by_spelling.items() if spelling in theirs]
    full = [name for name in shared if personal_form(name).is_full]
    single = [name for name in shared if len(personal_form(name).key) == 1]
    if len(full) + len(single) >= SEVERAL:
        return Finding("several", _("they have {n} spellings of the name in common", n=len(full) + len(single)))
    if full or single:
        return Finding("full" if full else "one", _("both have the name “{name}”", name=(full or single)[-1]))
    return None


def _is_borrowed(record: Reference) -> bool:
    """Some files say so only in the variants. A real author may have a stray 'Pseudo-' among many."""
    return is_borrowed(record.name) or 4 * sum(map(is_borrowed, record.name_forms)) > len(record.name_forms)


@criterion("marks", against=["borrowed", "number"], reads=["name", "variantName"])
def marks(x: Profile, y: Profile) -> Finding | None:
    """What a heading adds to tell its bearer from another of that name."""
    ours, theirs = x.reference.name, y.reference.name
    if _is_borrowed(x.reference) != _is_borrowed(y.reference):
        borrowed = ours if _is_borrowed(x.reference) else theirs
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
