"""From a shortlist's arrays to what criteria read: each row's chain, and each link's risk of being a stranger's."""

from collections.abc import Iterator

import numpy as np

from sudocqual.evidence.arrays import Floats, rows_of
from sudocqual.evidence.chains import STARTS, years_from_chained
from sudocqual.evidence.model import Model, mean_log_odds
from sudocqual.evidence.result import Chain, Risk
from sudocqual.evidence.shortlist import Shortlist
from sudocqual.evidence.strangers import chance_of_stranger, chance_to_confirm, is_far, stands_apart, times_usual
from sudocqual.settings import Settings


def chains_of(shortlist: Shortlist) -> Iterator[Chain]:
    chains = shortlist.chains
    starts = np.array([*STARTS, None], object)[chains.start]  # NO_CHAIN is -1, and so takes the last.
    towards = np.where(chains.towards >= 0, shortlist.mention[chains.towards], -1)
    columns = (starts, towards, chains.parts.label, chains.parts.size.astype(int), chains.needs_source)
    return map(Chain._make, zip(*(column.tolist() for column in columns), strict=True))


def risks_of(shortlist: Shortlist, log_odds: Floats, model: Model, settings: Settings) -> list[Risk | None]:
    """Each row's risk, or None for a row that is no link.

    A model of format 1 has no trees on strangers, so the estimate of its trees on links serves.
    """
    linked = np.flatnonzero(shortlist.features["linked"] == 1)
    features = rows_of(shortlist.stranger_features(log_odds), linked)
    of_links, times = log_odds[linked], times_usual(shortlist.tables, shortlist.mention[linked])
    # The trees on strangers have seen next to no classic, whose editions need have nothing in common.
    is_classic = shortlist.record_ties.is_classic[linked]
    if model.strangers:
        by_strangers = mean_log_odds(model.strangers, features)
        of_links = np.where(is_classic, np.maximum(of_links, by_strangers), by_strangers)
    chance = chance_of_stranger(of_links, np.where(is_classic, np.minimum(times, 1), times))
    most = model.thresholds.under(settings).stranger_below
    is_slight = is_classic | (chance_to_confirm(of_links, times, features["namesakes"], settings) < most)
    is_high = (chance >= settings.stranger_from) & stands_apart(features, settings)
    columns = (
        chance,
        np.select([is_slight, is_high], ["slight", "high"], "some"),
        is_far(features),
        years_from_chained(shortlist.record_ties, shortlist.chains)[linked].astype(int),
    )
    risks: list[Risk | None] = [None] * len(shortlist.rows)
    for row, *values in zip(linked.tolist(), *(column.tolist() for column in columns), strict=True):
        risks[row] = Risk(*values)
    return risks
