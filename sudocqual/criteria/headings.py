"""Criteria on what a heading says besides the name: the marks that tell namesakes apart, and ids."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from sudocqual.agents.persons.birthdays import birthdays_conflict
from sudocqual.agents.persons.characters import characters
from sudocqual.agents.persons.comparison import are_told_apart
from sudocqual.agents.persons.generations import generations_conflict
from sudocqual.agents.persons.names import parse_name
from sudocqual.agents.persons.scripts import UNSPACED
from sudocqual.agents.persons.titles import is_borrowed, qualifiers_conflict
from sudocqual.criteria.batches import by_values, in_common
from sudocqual.criteria.definitions import NEUTRAL, Classes, Finding, Profile, batched, criterion, unary_filter
from sudocqual.model import Mention, Term
from sudocqual.text.messages import _
from sudocqual.text.words import word_list

_MARKS = ("name", "variantName", "birthday")


@batched(by_values(*_MARKS))
@criterion("headingMarks", values=["neutral"], against=["conflict"], reads=_MARKS)
def marks(x: Profile, y: Profile) -> Finding:
    """`name` takes the best pair of forms, so a bare variant would hide what the headings say."""
    if x["birthday"] and birthdays_conflict(x["birthday"], y["birthday"]):
        return Finding("conflict", _("the headings give two different birthdays"))
    ours, theirs = x.reference, y.reference
    pair = _conflicting(ours.name, ours.name_forms, theirs.name, theirs.name_forms)
    return (
        Finding("conflict", _("“{name}” and “{other}” are two names", name=pair[0], other=pair[1])) if pair else NEUTRAL
    )


@lru_cache(maxsize=1 << 14)
def _conflicting(name: str, forms: tuple[str, ...], other: str, others: tuple[str, ...]) -> tuple[str, str] | None:
    ours, theirs = ({characters(form): form for form in own if not form.isascii()} for own in (forms, others))
    ours.pop("", None)
    theirs.pop("", None)
    if ours and theirs and ours.keys().isdisjoint(theirs):
        return min(ours.values()), min(theirs.values())
    if name == other or name in others or other in forms:  # James VI of Scotland is James I of England.
        return None
    a, b = parse_name(name), parse_name(other)
    unlike = generations_conflict(a.generation, b.generation) or qualifiers_conflict(a.qualifier, b.qualifier)
    return (name, other) if unlike or are_told_apart(a, b) or is_borrowed(name) != is_borrowed(other) else None


@batched(by_values("affiliation"))
@criterion("statedWorkplace", values=["same"], against=["different"], reads=["affiliation"])
def workplace(x: Profile, y: Profile) -> Finding | None:
    """The affiliations in the two records themselves. One word in common, besides 'University', will do."""
    ours, theirs = (set(_telling_words(side["affiliation"])) for side in (x, y))
    if not ours or not theirs:
        return None
    if ours & theirs:
        return Finding("same")
    return Finding(
        "different",
        _("the affiliations differ: “{one}” and “{other}”", one=x["affiliation"][0], other=y["affiliation"][0]),
    )


def _telling_words(affiliations: Sequence[Term]) -> Iterator[str]:
    for term in (term for term in affiliations if ":" not in term.key):  # An IRI cannot be compared with a name.
        found = term.key.split()
        yield from (word[:5] for word in found if word not in word_list("body-words") and word != "univ")
        if len(found) > 2:
            yield "".join(word[0] for word in found)[:5]


@unary_filter("bareRecord", reads=["name", "variantName", "birth", "death", "sourceNote", "otherId"])
def bare_name(y: Profile) -> bool:
    """The record has one word or only initials, and nothing else. It cannot be said whose it is."""
    name = parse_name(y.reference.name)
    if not name.readings or name.generation or name.qualifier or name.script in UNSPACED:
        return False
    if y["variantName"] or y["birth"] or y["death"] or y["sourceNote"] or y["otherId"]:
        return False
    first = name.readings[0]
    is_one_word = len(first.surname) == 1 and not any(reading.forenames for reading in name.readings)
    return is_one_word or all(len(word) == 1 for word in (*first.surname, *first.given))


def _by_ids(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    ids_of_xs = [x.reference.ids.union(x["copiedId"]) for x in xs]
    return Classes([None] * len(xs), [None] * len(ys), in_common(ids_of_xs, [y.reference.ids for y in ys]))


@batched(_by_ids)
@criterion("sharedPersonId", values=["same", "copied", "neutral"], reads=["otherId", "copiedId"])
def shared_id(x: Profile, y: Profile) -> Finding:
    """An id that stands beside the catalogue's own link may have been `copied` from the linked authority."""
    if isinstance(x.reference, Mention):
        own, copied = (sorted(set(x[name]).intersection(y["otherId"])) for name in ("otherId", "copiedId"))
    else:
        own, copied = sorted(x.reference.ids & y.reference.ids), []
    if not own and not copied:
        return NEUTRAL
    return Finding("same" if own else "copied", _("both have the id <{id}>", id=(own or copied)[0]))
