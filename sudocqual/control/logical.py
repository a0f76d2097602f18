"""Logical control (SudocQual §3.3): conditions 1 to 3, and the links that break the first two.

A contradiction stays one when more is claimed. So classes are checked first, and links one by
one only inside the classes that fail.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyoxigraph as ox
from rdflib import Graph

from sudocqual.catalogue.store import select
from sudocqual.control.indicators import Indicators, share
from sudocqual.control.shacl import Result, Validator, results_in
from sudocqual.criteria.dates import OLDEST_AGE
from sudocqual.model import Breach

Pair = tuple[str, str]


@dataclass(frozen=True)
class LinkControl:
    breaches: dict[Pair, Breach]
    reports: dict[str, Graph]
    """By condition: 'record' (an authority alone), 'link' (1) and 'class' (2)."""
    indicators: Indicators


def control_links(validator: Validator, links: Mapping[str, str], authorities: Collection[str]) -> LinkControl:
    """Conditions 1 and 2, for links from mentions to loaded authorities."""
    classes = {authority: [authority] for authority in authorities}
    for mention, authority in links.items():
        classes[authority].append(mention)
    failing = {authority: classes[authority] for authority in validator.violators(classes)}

    records = validator.validate({authority: [authority] for authority in failing})
    contradictory = _first_by_focus(results_in(records))
    spoilt_by_links = {a: members for a, members in failing.items() if a not in contradictory}
    pairs = {m: [m, a] for a, members in spoilt_by_links.items() for m in members[1:]}
    of_links = validator.validate({mention: pairs[mention] for mention in validator.violators(pairs)})
    wrong = _first_by_focus(results_in(of_links))

    # A mention whose own heading contradicts its document would be wrong whatever it was linked to.
    odd = validator.violators({mention: [mention] for mention in wrong})
    breaches = {}
    for mention, result in wrong.items():
        message = f"the mention contradicts itself: {result.message}" if mention in odd else result.message
        certain = not result.warning and mention not in odd
        breaches[mention, links[mention]] = Breach(result.shape, message, True, certain)
    for authority, result in contradictory.items():
        breach = Breach(result.shape, f"the authority record contradicts itself: {result.message}", False, False)
        breaches |= {(mention, authority): breach for mention in classes[authority][1:]}
    failed_links = len(breaches)
    breaches |= _conflicts(
        validator, {a: [m for m in members[1:] if m not in wrong] for a, members in spoilt_by_links.items()}
    )

    indicators = {
        "self_contradictory_authorities": len(contradictory),
        "links_failing_condition_1": failed_links,
        "condition_1": share(len(links) - failed_links, len(links)),
        "classes_failing_condition_2": len(failing),
        "condition_2": share(len(classes) - len(failing), len(classes)),
    }
    return LinkControl(
        breaches, {"record": records, "link": of_links, "class": validator.validate(spoilt_by_links)}, indicators
    )


def _conflicts(validator: Validator, classes: Mapping[str, list[str]]) -> dict[Pair, Breach]:
    """The links that are each possible, but not together. Of two sides, the smaller is blamed."""
    breaches: dict[Pair, Breach] = {}
    while classes := {a: classes[a] for a in validator.violators({a: [a, *ms] for a, ms in classes.items()})}:
        results = results_in(validator.validate({a: [a, *mentions] for a, mentions in classes.items()}))
        first = _first_by_focus(results)
        named = {(result.focus, result.shape, result.value) for result in results}
        probes = {m: [a, r.value, m] for a, r in first.items() if r.value in classes[a] for m in classes[a]}
        opposed = validator.violators(probes)
        for authority, result in first.items():
            one = [m for m in classes[authority] if (authority, result.shape, m) in named and m not in opposed]
            other = [m for m in classes[authority] if m in opposed]
            if not one or not other:  # The shape names nobody.
                one = other = classes[authority]
            message = f"the authority's documents cannot all be one person's: {result.message}"
            for side, facing in ((one, other), (other, one)):
                breach = Breach(result.shape, message, len(side) <= len(facing), False)
                breaches |= {(mention, authority): breach for mention in side}
        classes = {a: rest for a in first if (rest := [m for m in classes[a] if (m, a) not in breaches])}
    return breaches


def _first_by_focus(results: Sequence[Result]) -> dict[str, Result]:
    return {result.focus: result for result in reversed(results)}


def record_breaches(report: Graph, links: Mapping[str, str]) -> dict[Pair, Breach]:
    """A linked mention that fails a user's ordinary shape is suspect."""
    failed = _first_by_focus(results_in(report)).items()
    return {(m, links[m]): Breach(r.shape, r.message, True, False) for m, r in failed if m in links}


def incompatible(validator: Validator, pairs: Sequence[Pair]) -> set[Pair]:
    """Condition 3: the pairs that the shapes forbid to be one person."""
    claims = {f"urn:sudocqual:pair:{number}": pair for number, pair in enumerate(pairs)}
    return {claims[focus] for focus in validator.violators(claims)}


def count_incompatible(rdf: ox.Store, authorities: Collection[str]) -> int:
    """Condition 3 over all pairs of authorities, by the bundled constraints.

    Far too many pairs to give to the shapes: authorities with equal dates and sex are counted together.
    """
    # Each fact is kept as a maximum, so that merging two authorities is taking maxima again.
    signs = {"bornFrom": 1, "bornBy": -1, "diedFrom": 1, "diedBy": -1}
    facts = {authority: [-np.inf] * 6 for authority in authorities}
    for column, (name, sign) in enumerate(signs.items()):
        for iri, year in select(rdf, f"SELECT ?a ?year {{ ?a sq:{name} ?year }}"):
            if iri in facts:
                facts[iri][column] = max(facts[iri][column], sign * int(year))
    for iri, sex in select(rdf, "SELECT ?a ?sex { ?a sq:sexCode ?sex }"):
        if iri in facts:
            facts[iri][4 if sex == "male" else 5] = 1

    groups = Counter(map(tuple, facts.values()))
    rows, sizes = np.array(list(groups)), np.array(list(groups.values()))
    ordered_pairs = 0
    for number, row in enumerate(rows):
        born_from, born_by, died_from, died_by, male, female = np.maximum(rows, row).T
        broken = (born_from + np.maximum(born_by, died_by) > 0) | (died_from + died_by > 0)
        broken |= (died_from + born_by > OLDEST_AGE) | (male + female > 0)
        ordered_pairs += int(sizes[number] * (sizes[broken].sum() - broken[number]))
    return ordered_pairs // 2
