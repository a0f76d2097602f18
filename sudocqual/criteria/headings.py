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
    """Whether the headings tell two namesakes apart. `name` misses this where a bare variant form fits."""
    if x["birthday"] and birthdays_conflict(x["birthday"], y["birthday"]):
        return Finding("conflict", _("the headings give two different birthdays"))
    pair = _conflicting(x.reference.name, x.reference.name_forms, y.reference.name, y.reference.name_forms)
    if not pair:
        return NEUTRAL
    name, other = pair
    return Finding("conflict", _("“{name}” and “{other}” are two names", name=name, other=other))


@lru_cache(maxsize=1 << 14)
def _conflicting(name: str, forms: tuple[str, ...], other: str, others: tuple[str, ...]) -> tuple[str, str] | None:
    """A form of each name, where the two show that the names are two persons'."""
    written, other_written = _by_characters(forms), _by_characters(others)
    if written and other_written and written.keys().isdisjoint(other_written):
        return min(written.values()), min(other_written.values())
    if name == other or name in others or other in forms:  # James VI of Scotland is James I of England.
        return None
    a, b = parse_name(name), parse_name(other)
    unlike = generations_conflict(a.generation, b.generation) or qualifiers_conflict(a.qualifier, b.qualifier)
    return (name, other) if unlike or are_told_apart(a, b) or is_borrowed(name) != is_borrowed(other) else None


def _by_characters(forms: tuple[str, ...]) -> dict[str, str]:
    by_characters = {characters(form): form for form in forms if not form.isascii()}
    by_characters.pop("", None)
    return by_characters


@batched(by_values("affiliation"))
@criterion("statedWorkplace", values=["same"], against=["different"], reads=["affiliation"])
def workplace(x: Profile, y: Profile) -> Finding | None:
    """The affiliations in the two records themselves. One word in common, besides 'University', will do."""
    of_x, of_y = (set(_telling_words(side["affiliation"])) for side in (x, y))
    if not of_x or not of_y:
        return None
    if of_x & of_y:
        return Finding("same")
    return Finding(
        "different",
        _("the affiliations differ: “{one}” and “{other}”", one=x["affiliation"][0], other=y["affiliation"][0]),
    )


def _telling_words(affiliations: Sequence[Term]) -> Iterator[str]:
    """The first letters of each word that is not a usual one for a body, and the acronym of a long name."""
    for term in affiliations:
        if ":" in term.key:  # An IRI cannot be compared with a name.
            continue
        words = term.key.split()
        yield from (word[:5] for word in words if word not in word_list("body-words") and word != "univ")
        if len(words) > 2:
            yield "".join(word[0] for word in words)[:5]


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
        same = set(x["otherId"]).intersection(y["otherId"])
        copied = set(x["copiedId"]).intersection(y["otherId"])
    else:
        same, copied = x.reference.ids & y.reference.ids, set()
    if not same and not copied:
        return NEUTRAL
    return Finding("same" if same else "copied", _("both have the id <{id}>", id=min(same or copied)))
