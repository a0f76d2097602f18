"""Criteria on who else had a part: co-contributors, publishers, venues and bodies. They never count against."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import product

from rapidfuzz import fuzz, process

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.agents.persons.names import parse_name
from sudocqual.criteria.aggregates import near_by, pooled, quoted, shared
from sudocqual.criteria.batches import alike, by_sharing
from sudocqual.criteria.definitions import NEUTRAL, Batch, Classes, Finding, Profile, batched, computed, criterion
from sudocqual.model import Reference, Term
from sudocqual.text.messages import _, listed

SIMILAR_SCORE = 88

publishers = pooled("publishers", "publisher")
venues = pooled("venues", "venue")
bodies = pooled("bodies", "corporateBody", "affiliation")


@lru_cache(maxsize=1 << 16)
def _may_be(a: str, b: str) -> bool:
    return (compare_names(a, b) or 0) >= Grade.CLOSE


@computed("coContributors", reads=["contributor", "name"])
def co_contributors(references: Sequence[Reference]) -> dict[str, list[Term]]:
    """The co-contributors, by surname and initial. A name that may be the person's own is left out."""
    by_family: dict[str, list[Term]] = defaultdict(list)
    for reference in references:
        for term in reference.attributes.get("contributor", ()):
            if not any(_may_be(term.text, name) for name in reference.names):
                family = by_family[parse_name(term.text).family]
                if term not in family:
                    family.append(term)
    return dict(by_family)


@batched(by_sharing("coContributors"))
@criterion(
    "coContributor",
    values=["several", "rare", "same", "neutral"],
    reads=["coContributors"],
    near=near_by("coContributors"),
)
def co_contributor(x: Profile, y: Profile) -> Finding | None:
    of_x, of_y = x["coContributors"], y["coContributors"]
    if not of_x or not of_y:
        return None
    rare, usual = [], []
    for family in of_x.keys() & of_y.keys():
        for in_x, in_y in product(of_x[family], of_y[family]):
            if _may_be(in_x.text, in_y.text):
                if in_x.rare and in_y.rare:
                    rare.append(in_y.text)
                else:
                    usual.append(in_y.text)
                break
    names = sorted(rare) + sorted(usual)
    if not names:
        return NEUTRAL
    detail = _("the person's other documents also name {names}", names=quoted(names))
    if len(names) > 1:
        return Finding("several", detail)
    return Finding("rare" if rare else "same", detail)


def _similar(of_x: Counter[Term], of_y: Counter[Term]) -> Term | None:
    """A term of Y's that has the same words as one of X's, give or take a spelling or a part."""
    keys = [term.key for term in of_y if ":" not in term.key]  # Like IRIs are not like things.
    for term in of_x:
        scorer = fuzz.token_set_ratio if term.key.count(" ") >= 2 else fuzz.ratio
        for key, *_rest in process.extract(term.key, keys, scorer=scorer, score_cutoff=SIMILAR_SCORE):
            if scorer is fuzz.ratio or key.count(" ") >= 2:
                return next(other for other in of_y if other.key == key)
    return None


def _compare_terms(of_x: Counter[Term], of_y: Counter[Term], phrase: str, equal: str) -> Finding | None:
    if not of_x or not of_y:
        return None
    if common := shared(of_x, of_y):
        return Finding("rare" if common[0].rare else equal, listed([phrase, quoted(common, 1)], " "))
    if like := _similar(of_x, of_y):
        return Finding("close", listed([phrase, quoted([like])], " "))
    return NEUTRAL


def _by_terms(attribute: str) -> Batch:
    """Only an atom that tells 'close' from 'neutral' needs the terms compared by spelling."""

    def batch(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
        classes = by_sharing(attribute)(xs, ys, accepted)
        if ("close" in accepted) == ("neutral" in accepted):
            return classes
        of_x = [[term.key for term in x[attribute]] for x in xs]
        of_y = [[term.key for term in y[attribute]] for y in ys]
        by_spelling = alike(of_x, of_y, fuzz.ratio, SIMILAR_SCORE)
        by_words = alike(_long_keys(of_x), _long_keys(of_y), fuzz.token_set_ratio, SIMILAR_SCORE)
        return classes._replace(near=classes.near + by_spelling + by_words)

    return batch


def _long_keys(keys_of: Sequence[Sequence[str]]) -> list[list[str]]:
    """Each profile's keys that have three words or more."""
    return [[key for key in keys if key.count(" ") >= 2] for keys in keys_of]


@batched(_by_terms("publishers"))
@criterion("publisher", values=["rare", "veryClose", "close", "neutral"], reads=["publishers"])
def publisher(x: Profile, y: Profile) -> Finding | None:
    return _compare_terms(x["publishers"], y["publishers"], _("the person also published with"), "veryClose")


@batched(_by_terms("venues"))
@criterion("venue", values=["rare", "same", "close", "neutral"], reads=["venues"])
def venue(x: Profile, y: Profile) -> Finding | None:
    return _compare_terms(x["venues"], y["venues"], _("the person also published in"), "same")


@batched(_by_terms("bodies"))
@criterion("body", values=["rare", "same", "close", "neutral"], reads=["bodies"])
def body(x: Profile, y: Profile) -> Finding | None:
    """Corporate bodies and affiliations together: a university is often both."""
    return _compare_terms(x["bodies"], y["bodies"], _("the person is also connected with"), "same")
