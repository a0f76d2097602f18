"""A stratified random sample of links: the strata, how many each one gives, and which.

The audit's verdicts only decide where a reviewer's time goes. A poor audit makes the interval wider, and never biases
it. With the same seed, a larger sample holds every link of a smaller one.
"""

import hashlib
import heapq
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.errors import InputError

_DOUBT_WITHOUT_MODEL = {Status.ERRONEOUS: 0.9, Status.SUSPECT: 0.3, Status.UNVERIFIED: 0.03}
_LIKELY, _DOUBTFUL = 0.5, 0.1
_LEAST_DOUBT, _MOST_DOUBT = 0.01, 0.8
"""The audit is not trusted beyond these, so that a stratum that it is sure of is still looked into."""


class Stratum(StrEnum):
    """They are few, since each one in which no error is found adds its own margin to the interval."""

    LIKELY_WRONG = "listed, likely wrong"
    LISTED = "listed, other"
    DOUBTFUL = "not listed, doubtful"
    REST = "not listed, other"

    @property
    def is_listed(self) -> bool:
        """Whether the work list has its links."""
        return self in (Stratum.LIKELY_WRONG, Stratum.LISTED)


class Population(NamedTuple):
    """The links of one stratum."""

    links: int
    expected_rate: float
    """The share of them that the audit takes to be wrong."""


def doubt_of(link: LinkDecision) -> float:
    """The chance that the link is wrong, as far as the audit can tell."""
    if link.link_probability is None:
        return _DOUBT_WITHOUT_MODEL.get(link.status, 0)
    return 1 - link.link_probability


def stratum_of(link: LinkDecision) -> Stratum:
    """All validated links are in one stratum, so that those drawn are a simple random sample of them."""
    if link.status.is_flagged or link.worth_a_look:
        return Stratum.LIKELY_WRONG if doubt_of(link) >= _LIKELY else Stratum.LISTED
    if link.status != Status.VALIDATED and doubt_of(link) >= _DOUBTFUL:
        return Stratum.DOUBTFUL
    return Stratum.REST


def populations_of(links: Iterable[LinkDecision]) -> dict[Stratum, Population]:
    """An empty stratum is left out."""
    sizes, doubts = Counter[Stratum](), dict.fromkeys(Stratum, 0.0)
    for link in links:
        stratum = stratum_of(link)
        sizes[stratum] += 1
        doubts[stratum] += doubt_of(link)
    return {name: Population(sizes[name], doubts[name] / sizes[name]) for name in Stratum if sizes[name]}


def allocate(populations: Mapping[Stratum, Population], size: int) -> dict[Stratum, int]:
    """Neyman's allocation, one link at a time: each goes to the stratum where it lowers the variance most."""
    if size < len(populations):
        raise InputError(f"A sample of this catalogue needs at least {len(populations)} links, one for each stratum.")
    sizes = dict.fromkeys(populations, 1)

    def gain(stratum: Stratum) -> float:
        links, expected_rate = populations[stratum]
        rate = min(max(expected_rate, _LEAST_DOUBT), _MOST_DOUBT)
        return links * math.sqrt(rate * (1 - rate) / (sizes[stratum] * (sizes[stratum] + 1)))

    for _ in range(size - len(populations)):
        not_exhausted = [stratum for stratum in sizes if sizes[stratum] < populations[stratum].links]
        if not not_exhausted:
            break
        sizes[max(not_exhausted, key=gain)] += 1
    return sizes


def _lot(salt: str, mention: str) -> bytes:
    return hashlib.blake2b(f"{salt} {mention}".encode(), digest_size=8).digest()


def draw(mentions: Iterable[str], size: int, seed: int) -> list[str]:
    """Each of these mentions has the same chance, in whatever order they come."""
    return heapq.nsmallest(size, mentions, key=partial(_lot, f"draw {seed}"))


def shuffled(mentions: Iterable[str], seed: int) -> list[str]:
    """The order in which a reviewer gets them. That of the draw would give their strata away."""
    return sorted(mentions, key=partial(_lot, f"order {seed}"))
