"""Criteria on who else had a part: co-contributors, publishers, venues and bodies. They never count against."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache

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
    """By surname and initial. A name that may be the person's own is no co-contributor."""
    found: dict[str, list[Term]] = defaultdict(list)
    for reference in references:
        for term in reference.attributes.get("contributor", ()):
            if not any(_may_be(term.text, own) for own in reference.names):
                family = found[parse_name(term.text).family]
                if term not in family:
                    family.append(term)
    return dict(found)


@batched(by_sharing("coContributors"))
@criterion(
    "coContributor",
    values=["several", "rare", "same", "neutral"],
    reads=["coContributors"],
    near=near_by("coContributors"),
)
def co_contributor(x: Profile, y: Profile) -> Finding | None:
    ours, theirs = x["coContributors"], y["coContributors"]
    if not ours or not theirs:
        return None
    common = []
    for family in ours.keys() & theirs.keys():
        matches = ((a, b) for a in ours[family] for b in theirs[family] if _may_be(a.text, b.text))
        if match := next(matches, None):
            common.append((not (match[0].rare and match[1].rare), match[1].text))
    if not common:
        return NEUTRAL
    common.sort()
    value = "several" if len(common) > 1 else "same" if common[0][0] else "rare"
    return Finding(
        value, _("the person's other documents also name {names}", names=quoted((name for _is_usual, name in common)))
    )


def _similar(ours: Counter[Term], theirs: Counter[Term]) -> Term | None:
    """One of theirs that has the same words as one of ours, give or take a spelling or a part."""
    keys = [term.key for term in theirs if ":" not in term.key]  # Like IRIs are not like things.
    for term in ours:
        scorer = fuzz.token_set_ratio if term.key.count(" ") >= 2 else fuzz.ratio
        for key, *_rest in process.extract(term.key, keys, scorer=scorer, score_cutoff=SIMILAR_SCORE):
            if scorer is fuzz.ratio or key.count(" ") >= 2:
                return next(other for other in theirs if other.key == key)
    return None


def _compare_terms(ours: Counter[Term], theirs: Counter[Term], phrase: str, equal: str) -> Finding | None:
    if not ours or not theirs:
        return None
    if common := shared(ours, theirs):
        return Finding("rare" if common[0].rare else equal, listed([phrase, quoted(common, 1)], " "))
    return Finding("close", listed([phrase, quoted([like])], " ")) if (like := _similar(ours, theirs)) else NEUTRAL


def _by_terms(attribute: str) -> Batch:
    """Only an atom that tells 'close' from 'neutral' needs the terms compared by spelling."""

    def batch(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
        classes = by_sharing(attribute)(xs, ys, accepted)
        if ("close" in accepted) == ("neutral" in accepted):
            return classes
        keys = [[[term.key for term in profile[attribute]] for profile in side] for side in (xs, ys)]
        long = [[[key for key in own if key.count(" ") >= 2] for own in side] for side in keys]
        near = alike(keys[0], keys[1], fuzz.ratio, SIMILAR_SCORE) + alike(
            long[0], long[1], fuzz.token_set_ratio, SIMILAR_SCORE
        )
        return classes._replace(near=classes.near + near)

    return batch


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
