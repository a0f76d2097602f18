"""Logical control (SudocQual §3.3): conditions 1 to 3, and the links that break the first two.

A contradiction stays one when more is claimed. So classes are checked first, and links one by
one only inside the classes that fail.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sudocqual.control.indicators import pairs_among
from sudocqual.control.shacl import Result, Validator
from sudocqual.criteria.dates import OLDEST_AGE
from sudocqual.model import Breach
from sudocqual.text.messages import _

Pair = tuple[str, str]


@dataclass(frozen=True)
class LinkControl:
    breaches: dict[Pair, Breach]
    results: dict[str, list[Result]]
    """By condition: 'record' (an authority alone), 'link' (1) and 'class' (2)."""
    contradictory: Collection[str]
    failing_links: Collection[str]
    failing_classes: Collection[str]


def control_links(validator: Validator, links: Mapping[str, str], authorities: Collection[str]) -> LinkControl:
    """Conditions 1 and 2, for links from mentions to loaded authorities."""
    classes = {authority: [authority] for authority in authorities}
    for mention, authority in links.items():
        classes[authority].append(mention)
    failing = {authority: classes[authority] for authority in validator.violators(classes)}

    records = validator.validate({authority: [authority] for authority in failing})
    contradictory = _first_by_focus(records)
    spoilt_by_links = {authority: members for authority, members in failing.items() if authority not in contradictory}
    mentions_of = {authority: members[1:] for authority, members in spoilt_by_links.items()}
    pairs = {mention: [mention, authority] for authority, mentions in mentions_of.items() for mention in mentions}
    of_links = validator.validate({mention: pairs[mention] for mention in validator.violators(pairs)})
    wrong = _first_by_focus(of_links)

    # A mention whose own heading contradicts its document would be wrong whatever it was linked to.
    odd = validator.violators({mention: [mention] for mention in wrong})
    breaches = {}
    for mention, result in wrong.items():
        message = result.message
        if mention in odd:
            message = _("the mention contradicts itself: {fault}", fault=result.message)
        certain = not result.warning and mention not in odd
        breaches[mention, links[mention]] = Breach(result.shape, message, blames_link=True, certain=certain)
    for authority, result in contradictory.items():
        message = _("the authority record contradicts itself: {fault}", fault=result.message)
        breach = Breach(result.shape, message, blames_link=False, certain=False)
        breaches |= {(mention, authority): breach for mention in classes[authority][1:]}
    failing_links = {mention for mention, _authority in breaches}
    possible = {
        authority: [mention for mention in mentions if mention not in wrong]
        for authority, mentions in mentions_of.items()
    }
    breaches |= _conflicts(validator, possible)
    results = {"record": records, "link": of_links, "class": validator.validate(spoilt_by_links)}
    return LinkControl(breaches, results, contradictory.keys(), failing_links, failing.keys())


def _conflicts(validator: Validator, classes: Mapping[str, list[str]]) -> dict[Pair, Breach]:
    """The links that are each possible, but not together. Of two sides, the smaller is blamed."""
    breaches: dict[Pair, Breach] = {}
    while True:
        claims = {authority: [authority, *mentions] for authority, mentions in classes.items()}
        failing = {authority: claims[authority] for authority in validator.violators(claims)}
        if not failing:
            return breaches
        results = validator.validate(failing)
        first = _first_by_focus(results)
        named = {(result.focus, result.shape, result.value) for result in results if not result.information}

        # Each mention is tried beside the one that its class's first result names.
        probes: dict[str, list[str]] = {}
        for authority, result in first.items():
            if result.value in classes[authority]:
                probes |= {mention: [authority, result.value, mention] for mention in classes[authority]}
        opposed = validator.violators(probes)

        remaining = {}
        for authority, result in first.items():
            mentions = classes[authority]
            opposing = [mention for mention in mentions if mention in opposed]
            accused = [
                mention
                for mention in mentions
                if (authority, result.shape, mention) in named and mention not in opposed
            ]
            if not accused or not opposing:  # The shape names nobody.
                accused = opposing = mentions
            message = _("the authority's documents cannot all be one person's: {fault}", fault=result.message)
            for side, facing in ((accused, opposing), (opposing, accused)):
                breach = Breach(result.shape, message, blames_link=len(side) <= len(facing), certain=False)
                breaches |= {(mention, authority): breach for mention in side}
            if rest := [mention for mention in mentions if (mention, authority) not in breaches]:
                remaining[authority] = rest
        classes = remaining


def _first_by_focus(results: Sequence[Result]) -> dict[str, Result]:
    return {result.focus: result for result in reversed(results) if not result.information}


def record_breaches(results: Sequence[Result], links: Mapping[str, str]) -> dict[Pair, Breach]:
    """A linked mention that fails a user's ordinary shape is suspect."""
    return {
        (mention, links[mention]): Breach(result.shape, result.message, blames_link=True, certain=False)
        for mention, result in _first_by_focus(results).items()
        if mention in links
    }


def incompatible(validator: Validator, pairs: Sequence[Pair]) -> set[Pair]:
    """Condition 3: the pairs that the shapes forbid to be one person."""
    # One pair stands for all whose records are of the same kinds. With a user's shapes, each record is its own kind.
    kind = validator.kinds.get if validator.kinds is not None else str
    standing = {(kind(a), kind(b)): (a, b) for a, b in pairs}
    claims = {f"urn:sudocqual:pair:{number}": pair for number, pair in enumerate(standing.values())}
    broken = {(kind(a), kind(b)) for a, b in map(claims.__getitem__, validator.violators(claims))}
    return {pair for pair in pairs if (kind(pair[0]), kind(pair[1])) in broken}


def count_incompatible(lives: Iterable[tuple[Sequence[Sequence[str]], int]]) -> int:
    """Condition 3 over all pairs of authorities, by the bundled constraints.

    Far too many pairs to give to the shapes: authorities come counted by their bounds of birth and death, and sex.
    """
    # Each fact is kept as a maximum, so that merging two authorities is taking maxima again.
    # An upper bound is therefore negated, and adding it to a lower bound gives the years by which they cross.
    unknown = -(10**9)
    groups = Counter[tuple[int, ...]]()
    for (*bounds, sexes), number in lives:
        signed = zip((1, -1, 1, -1), bounds, strict=True)
        years = (max((sign * int(year) for year in bound), default=unknown) for sign, bound in signed)
        groups[(*years, "male" in sexes, "female" in sexes)] += number
    columns = np.array(list(groups), np.int32).T.copy()
    sizes = np.array(list(groups.values()))
    pairs = 0
    for place, size in enumerate(groups.values()):
        born_from, born_by, died_from, died_by, male, female = np.maximum(columns[:, place:], columns[:, place, None])
        broken = (born_from + np.maximum(born_by, died_by) > 0) | (died_from + died_by > 0)
        broken |= (died_from + born_by > OLDEST_AGE) | (male + female > 1)
        pairs += size * int(sizes[place + 1 :][broken[1:]].sum())
        if broken[0]:
            pairs += pairs_among(size)
    return pairs
