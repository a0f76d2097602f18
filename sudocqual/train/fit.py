"""A model fitted in four stages: pairs of mentions, pairs of groups, mentions against authorities, and strangers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, numbered, rows_of
from sudocqual.evidence.matches import grounds_of
from sudocqual.evidence.model import Model, Thresholds
from sudocqual.evidence.shortlist import Shortlist
from sudocqual.evidence.strangers import chance_to_confirm
from sudocqual.evidence.trees import Trees, logistic
from sudocqual.settings import Settings
from sudocqual.train import thresholds
from sudocqual.train.boosting import FOLDS, unseen_log_odds
from sudocqual.train.examples import UNKNOWN, Example, folds_of
from sudocqual.train.faults import Linking
from sudocqual.train.grouping import Grouped
from sudocqual.train.links import Rows, fit_links
from sudocqual.train.planting import with_strangers
from sudocqual.train.strangers import fit_strangers, linked_examples


def fit_model(examples: Sequence[Example], settings: Settings, trained_on: Mapping[str, Any], seed: int = 0) -> Model:
    """The same examples and seed give the same model. Raises InputError if a stage has too few examples."""
    return Trainer(examples, settings).model(trained_on, seed)


class Trainer:
    """Fits models for any number of seeds. What no seed can change, such as the groups, is done once."""

    def __init__(self, examples: Sequence[Example], settings: Settings) -> None:
        self._settings, self._grouped = settings, Grouped(examples, settings)
        self._fold = np.array(folds_of(examples, FOLDS))
        labels, candidates = self._grouped.labels, self._grouped.candidates
        self._shortlist = self._grouped.shortlist(candidates)
        self._real = Rows.of(self._shortlist, Linking(candidates, labels.owner, labels.person))

    def model(self, trained_on: Mapping[str, Any], seed: int) -> Model:
        """A model fitted with this seed, which draws the faults that are put in."""
        random = np.random.default_rng(seed)
        links, faulty = fit_links(self._grouped, self._real, self._fold, random)
        log_odds = _unseen(links, self._shortlist, self._fold)
        real = linked_examples(self._grouped, self._shortlist, log_odds, self._fold)
        strangers = fit_strangers(real, self._planted(links, random))

        chance = np.zeros(len(log_odds))
        of_links = unseen_log_odds(strangers, real, real["fold"])
        chance[real["row"]] = chance_to_confirm(of_links, real["times usual"], real["namesakes"], self._settings)
        trial = self._trial(logistic(log_odds), chance)
        stranger_below = thresholds.stranger_below(trial)
        chosen = Thresholds(
            thresholds.sure_from(trial, stranger_below),
            thresholds.new_link_from(trial),
            thresholds.no_authority_below([self._unlinked(rows, links) for rows in (self._real, *faulty)]),
            stranger_below,
        )
        return Model(*self._grouped.trees, links, chosen, trained_on, strangers)

    def _planted(self, links: Sequence[Trees], random: np.random.Generator) -> list[Features]:
        """The examples on strangers that come from copies of some blocks, each with a stranger planted in it."""
        examples = self._grouped.examples
        hosts, planted = with_strangers(examples, random)
        if not planted:
            return []
        grouped, fold = Grouped(planted, self._settings, self._grouped.trees), self._fold[hosts]
        shortlist = grouped.shortlist(grouped.candidates)
        return [linked_examples(grouped, shortlist, _unseen(links, shortlist, fold), fold)]

    def _trial(self, probability: Floats, chance: Floats) -> thresholds.Trial:
        shortlist, labels, scored = self._shortlist, self._grouped.labels, self._grouped.scored
        sharing, no_twins = self._grouped.comparison.sharing(scored), scored.only(np.zeros(0, np.intp))
        grounds = grounds_of(shortlist.tables, shortlist.rows, shortlist.features, sharing, no_twins, self._settings)
        is_known: Bools = labels.person[shortlist.mention] != UNKNOWN
        block = shortlist.tables.items.block[shortlist.mention]
        catalogue_of_block, _names = numbered([example.catalogue for example in self._grouped.examples])
        return thresholds.Trial(
            mention=shortlist.mention,
            block=block,
            catalogue=catalogue_of_block[block],
            probability=probability,
            chance_of_stranger=chance,
            linked=shortlist.features["linked"] == 1,
            right=labels.person[shortlist.mention] == labels.owner[shortlist.authority],
            allow_sure=grounds.allow_sure & shortlist.chains.holds & is_known,
        )

    def _unlinked(self, rows: Rows, links: Sequence[Trees]) -> thresholds.Unlinked:
        # The rules say that a person has no authority only where the name has many.
        kept = np.isnan(rows.features["linked"]) & (rows.features["namesakes"] >= self._settings.many_namesakes)
        log_odds = unseen_log_odds(links, rows_of(rows.features, kept), self._fold[rows.block[kept]])
        return thresholds.Unlinked(rows.mention[kept], logistic(log_odds), rows.has_authority[kept])


def _unseen(links: Sequence[Trees], shortlist: Shortlist, fold: Ints) -> Floats:
    return unseen_log_odds(links, shortlist.features, fold[shortlist.tables.items.block[shortlist.mention]])
