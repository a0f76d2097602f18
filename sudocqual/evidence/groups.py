"""A name's mentions joined into groups that are each one person. No link of the catalogue is read."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from sudocqual.evidence.arrays import (
    Bools,
    Features,
    Floats,
    Ints,
    cells_of,
    look_up,
    max_by,
    max_table,
    rank_by,
    ratio,
    sum_by,
    sum_table,
)
from sudocqual.evidence.items import Items
from sudocqual.evidence.joining import Joiner
from sudocqual.evidence.pairs import Scored, distinct_pairs, meetings, neighbours, unit_vectors
from sudocqual.evidence.terms import KIND, Vectors, cosines
from sudocqual.settings import Settings

_FIRM_ROUNDS, _LATER_ROUNDS = 2, 4
_LIKEST, _MOST_TIED = 4, 2
"""A group is compared with this many others by their terms, with this many by their pairs, and with the largest."""

Scorer = Callable[[Features, Ints, Ints], Floats]
"""From the features of pairs of groups, and the numbers of those groups, to probabilities."""


@dataclass(frozen=True)
class Groups:
    """Each mention's group, at three stages. A group's number is that of its first mention."""

    close: Ints
    """The groups that the surest pairs alone make."""
    firm: Ints
    whole: Ints
    weakest_join: Floats
    """For each mention, the lowest probability at which a group that held it went into a larger one."""
    not_joined: Scored
    """The likeliest pairs of whole groups."""


def find_groups(
    items: Items, pairs: Scored, cited_by: Mapping[int, frozenset[int]], score: Scorer, settings: Settings
) -> Groups:
    """In each round a group joins the one that it is likeliest to be. Less is asked from one round to the next."""
    joiner, block = Joiner(items.mentions, cited_by), items.block_of_mention
    surest = pairs.only(pairs.score >= settings.pair_from)
    joiner.join(surest, partners=2, beyond_sources=math.inf, large=settings.large_group)
    stages = [joiner.groups()]
    weakest = np.ones(len(block))
    scored = _scored(items, pairs, stages[0], np.ones(len(block), bool), score)
    for least in _thresholds(settings):
        before = stages[-1]
        is_large = sum_by(before, None, len(before))[scored.first] >= settings.large_group
        likely = scored.only(scored.score >= np.where(is_large, max(least, settings.firm_from), least))
        joiner.join(likely, partners=1, beyond_sources=settings.pair_from, large=settings.large_group)
        groups = joiner.groups()
        stages.append(groups)
        joined = scored.only(groups[scored.first] == groups[scored.second])
        weakest = np.fmin(weakest, max_by(joined.first, joined.score, len(groups), np.nan)[before])
        changed = np.isin(block, block[groups != before])
        if changed.any():
            scored = scored.only(~changed[scored.first]).joined_with(_scored(items, pairs, groups, changed, score))
    return Groups(stages[0], stages[_FIRM_ROUNDS], stages[-1], weakest, scored)


def regrouped(groups: Groups, whole: Ints) -> Groups:
    """The model's groups with other whole groups, as a user's own rules make them."""

    def within(parts: Ints) -> Ints:
        """Splits these groups where the new whole groups do, and numbers each piece by its first mention."""
        _, cell = np.unique(parts * len(whole) + whole, return_inverse=True)
        return (-max_by(cell, -np.arange(len(whole)), len(whole), -np.inf)[cell]).astype(np.intp)

    before = groups.not_joined
    near = Scored(whole[before.first], whole[before.second], before.score)
    near = near.only(near.first != near.second)
    return replace(groups, close=within(groups.close), firm=within(groups.firm), whole=whole, not_joined=near)


def _thresholds(settings: Settings) -> list[float]:
    """The least probability for a join in each round. The last comes twice: one round's joins make others likely."""
    firm = np.linspace(settings.pair_from, settings.firm_from, _FIRM_ROUNDS + 1)[1:]
    later = np.linspace(settings.firm_from, settings.group_from, _LATER_ROUNDS)[1:]
    return [max(least, settings.group_from) for least in (*firm.tolist(), *later.tolist(), settings.group_from)]


def _scored(items: Items, pairs: Scored, groups: Ints, wanted: Bools, score: Scorer) -> Scored:
    """The likeliest pairs of groups among the `wanted` mentions, the smaller group first."""
    size, mentions = len(groups), np.flatnonzero(wanted)
    vectors, members = items.vectors.pooled(mentions, groups[mentions], size), sum_by(groups[mentions], None, size)
    across = pairs.only(wanted[pairs.first] & (groups[pairs.first] != groups[pairs.second]))
    ties = Scored(groups[across.first], groups[across.second], across.score).both_ways()
    all_ties = sum_table(ties.first, ties.second, ties.score, (size, size))
    small, large = _pairs_of_groups(items, vectors, members, all_ties)
    tie_sum = look_up(all_ties, small, large)
    features = _of_terms(vectors, members, small, large) | _of_records(items, groups, members, small, large)
    features["best pair"] = look_up(max_table(ties.first, ties.second, ties.score, (size, size)), small, large)
    features["pairs a mention"] = tie_sum / members[small]
    features["share of pairs"] = ratio(tie_sum, sum_by(ties.first, ties.score, size)[small])
    # A name alone joins nothing: every group must rest on something that a cataloguer can see.
    return Scored(small, large, score(features, small, large) * (features["sum of terms"] > 0))


def _pairs_of_groups(items: Items, vectors: Vectors, members: Floats, ties: sparse.csr_array) -> tuple[Ints, Ints]:
    block, groups = items.block_of_mention, np.flatnonzero(members)
    alike_first, alike_second = neighbours(meetings(unit_vectors(vectors)), _LIKEST, len(members))
    rows, columns, strength = cells_of(ties)
    tied = rank_by(rows, strength.round(9)) < _MOST_TIED
    leaders = groups[rank_by(block[groups], members[groups]) == 0]
    largest = np.zeros(items.blocks, np.intp)
    largest[block[leaders]] = leaders
    a, b = distinct_pairs(
        np.concatenate([alike_first, rows[tied], groups]),
        np.concatenate([alike_second, columns[tied], largest[block[groups]]]),
        len(members),
    )
    in_order = members[a] <= members[b]
    return np.where(in_order, a, b), np.where(in_order, b, a)


def _of_terms(vectors: Vectors, members: Floats, small: Ints, large: Ints) -> Features:
    products = vectors.products(small, vectors, large)
    features = cosines(products, vectors.squares[small], vectors.squares[large])
    for kind in ("contributor", "topic"):
        # Cohesion is the mean cosine within a group. Two large groups of one field look alike, but less than that.
        cohesion = ratio(vectors.squares[:, KIND[kind]] - members, members * (members - 1))
        mean = np.where(np.isnan(features[kind]), np.nan, products[:, KIND[kind]] / (members[small] * members[large]))
        features[f"mean {kind}"], features[f"cohesion of {kind}"] = mean, cohesion[large]
        features[f"relative {kind}"] = ratio(mean, np.fmax(cohesion[small], cohesion[large]))
    best = max_by(np.concatenate([small, large]), np.tile(features["all terms"], 2), len(members))
    features["lead for smaller"] = features["all terms"] - best[small]
    features["lead for larger"] = features["all terms"] - best[large]
    return features


def _of_records(items: Items, groups: Ints, members: Floats, small: Ints, large: Ints) -> Features:
    size, block = len(groups), items.block_of_mention
    first = -max_by(groups, -items.year[:size], size, np.nan)
    last = max_by(groups, items.year[:size], size, np.nan)
    team = ratio(sum_by(groups, items.team[:size], size), members)
    return {
        "years apart": np.maximum(first[small] - last[large], first[large] - last[small]),
        "smaller": members[small],
        "larger": members[large],
        "smaller team": np.minimum(team[small], team[large]),
        "larger team": np.maximum(team[small], team[large]),
        "share of name": members[large] / sum_by(block, None, items.blocks)[block[small]],
        "groups of name": sum_by(block, members > 0, items.blocks)[block[small]],
        "name": items.name_grades(small, large),
    }
