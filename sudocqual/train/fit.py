"""A model fitted in three stages: pairs of mentions, pairs of groups, and mentions against authorities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import logit

from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, sum_by
from sudocqual.evidence.comparison import Comparison
from sudocqual.evidence.features import OF_GROUPS, OF_LINKS, OF_PAIRS
from sudocqual.evidence.groups import Groups
from sudocqual.evidence.links import link_features, shortlist
from sudocqual.evidence.matches import grounds_of
from sudocqual.evidence.model import Model
from sudocqual.evidence.pairs import Scored
from sudocqual.evidence.tables import Tables
from sudocqual.evidence.trees import Trees
from sudocqual.settings import Settings
from sudocqual.train.boosting import Shape, fit_trees
from sudocqual.train.examples import UNKNOWN, Example, Labels, folds_of
from sudocqual.train.faults import Linking, with_faults
from sudocqual.train.thresholds import Trial, choose_thresholds

_PAIRS, _GROUPS, _LINKS = Shape(60, 4, 0.15, 60), Shape(80, 4, 0.12, 40), Shape(140, 4, 0.14, 80)
_LINK_MODELS = 3
_FACTORS = (1, 0.8, 0.9, 1.1, 1.2, 1.3, 1.4, 1.5)
"""By which the log odds of links may be multiplied."""
_LINKINGS = 14
"""How many times faults are put in."""
_REAL_WEIGHT = 5
"""Of the catalogue's own links, beside each of those."""
_EASY_KEPT = 0.2
"""The share of obvious examples that is used, each with the weight of those left out."""


def fit_model(examples: Sequence[Example], settings: Settings, trained_on: Mapping[str, Any], seed: int = 0) -> Model:
    """The same examples and seed give the same model. Raises InputError if a stage has too few examples."""
    comparison, labels = Comparison([example.block for example in examples], settings), Labels(examples)
    mentions = sum_by(comparison.items.block_of_mention, None, len(examples))
    # A name of 400 mentions is no 400 independent examples.
    name_weight = labels.weight / np.maximum(mentions, 20) ** 0.5
    pair_trees = _fit_pairs(comparison, labels, name_weight, seed)
    scored = comparison.scored(pair_trees)
    group_trees = _fit_groups(comparison, scored, labels, name_weight, seed)
    groups = comparison.groups(scored, lambda features, *_: group_trees.probabilities(features))

    linkings = _linkings(comparison, scored, groups, labels, np.random.default_rng(seed))
    fold, link_weight = np.array(folds_of(examples, _LINK_MODELS)), labels.weight / np.maximum(mentions, 40) ** 0.3
    link_trees = tuple(
        _fit_links(linkings, np.where(fold == left_out, 0, link_weight), seed) for left_out in range(_LINK_MODELS)
    )
    link_trees = _calibrated(link_trees, _trial(linkings[0], link_trees, fold))
    trials = [_trial(linking, link_trees, fold) for linking in linkings]
    return Model(pair_trees, group_trees, link_trees, choose_thresholds(trials), trained_on)


def _only(features: Features, kept: Bools | Ints) -> Features:
    return {name: values[kept] for name, values in features.items()}


def _stacked(parts: Sequence[Features]) -> Features:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _fit_pairs(comparison: Comparison, labels: Labels, name_weight: Floats, seed: int) -> Trees:
    items = comparison.items
    person = np.concatenate([labels.person, labels.owner[items.noted]])
    known, same = labels.same_person(person[comparison.first], person[comparison.second])
    weights = name_weight[items.block[comparison.first[known]]]
    return fit_trees(_only(comparison.features, known), same[known], weights, OF_PAIRS, _PAIRS, seed)


def _fit_groups(comparison: Comparison, scored: Scored, labels: Labels, name_weight: Floats, seed: int) -> Trees:
    """It learns from the pairs of groups that come up in joining: first by a rule of thumb, then by its own scores."""
    met: list[Features] = []
    fitted: list[Trees] = []

    def score(features: Features, small: Ints, large: Ints) -> Floats:
        met.append(features | {"first": small, "second": large})
        if fitted:
            return fitted[-1].probabilities(features)
        return np.asarray(features["best pair"] * np.fmin(1, 0.8 + features["all terms"]))

    for _ in range(2):
        comparison.groups(scored, score)
        features = _stacked(met)
        identities = np.column_stack([features[name] for name in ("first", "second", "smaller", "larger")])
        features = _only(features, np.unique(identities, axis=0, return_index=True)[1])
        known, same = labels.same_person(labels.person[features["first"]], labels.person[features["second"]])
        features = _only(features, known)
        weights = name_weight[comparison.items.block[features["first"]]] * features["smaller"] ** 0.5
        fitted.append(fit_trees(features, same[known], weights, OF_GROUPS, _GROUPS, seed))
    return fitted[-1]


@dataclass(frozen=True)
class _Rows:
    """The corrected mentions and their shortlisted candidates, under one linking."""

    features: Features
    mention: Ints
    block: Ints
    right: Bools
    has_authority: Bools
    allow_sure: Bools
    weight: Floats
    """0 for an obvious row that is left out."""


def _linkings(
    comparison: Comparison, scored: Scored, groups: Groups, labels: Labels, random: np.random.Generator
) -> list[_Rows]:
    """The catalogue's own links first."""
    items, settings, real = comparison.items, comparison.settings, comparison.candidates(scored)
    pairs, sharing, found = scored.only(~comparison.with_note), comparison.sharing(scored), []
    no_twins = scored.only(np.zeros(0, np.intp))
    for number in range(1 + _LINKINGS):
        linking = with_faults(items, labels, real, random) if number else Linking(real, labels.owner, labels.person)
        candidates = linking.candidates
        tables = Tables(items, pairs, groups, candidates)
        rows = shortlist(tables, settings.shortlist)
        features = link_features(tables, rows)
        allow_sure = grounds_of(tables, rows, features, sharing, no_twins, settings).allow_sure
        is_right = linking.person[candidates.mention] == linking.owner[candidates.authority]
        mention, right, linked = candidates.mention[rows], is_right[rows], features["linked"] == 1
        is_easy = np.where(right, linked & (features["claim"] > 0.7), ~linked & (features["rival's claim"] > 0.5))
        weight = np.where(is_easy, (random.random(len(rows)) < _EASY_KEPT) / _EASY_KEPT, 1)
        has_authority = sum_by(candidates.mention, is_right, tables.size)[mention] > 0
        known = linking.person[mention] != UNKNOWN
        found.append(
            _Rows(
                {name: features[name][known].astype(np.float32) for name in OF_LINKS},
                mention[known],
                items.block[mention[known]],
                right[known],
                has_authority[known],
                allow_sure[known],
                weight[known] * (1 if number else _REAL_WEIGHT),
            )
        )
    return found


def _fit_links(linkings: Sequence[_Rows], name_weight: Floats, seed: int) -> Trees:
    weights = [rows.weight * name_weight[rows.block] for rows in linkings]
    used = [(rows, weight > 0) for rows, weight in zip(linkings, weights, strict=True)]
    features = _stacked([_only(rows.features, kept) for rows, kept in used])
    right, weight = np.concatenate([rows.right[kept] for rows, kept in used]), np.concatenate(weights)
    return fit_trees(features, right, weight[weight > 0], OF_LINKS, _LINKS, seed)


def _calibrated(link_trees: Sequence[Trees], real: Trial) -> tuple[Trees, ...]:
    """The faults that were put in are harsher than most catalogues' own, which leaves the trees too unsure."""
    linked = real.linked == 1
    margins = logit(real.probability[linked].clip(1e-6, 1 - 1e-6)) * np.where(real.right[linked], 1, -1)
    factor = min(_FACTORS, key=lambda factor: np.logaddexp(0, -factor * margins).sum())
    return tuple(replace(t, bias=round(t.bias * factor, 4), values=(t.values * factor).round(4)) for t in link_trees)


def _trial(rows: _Rows, link_trees: Sequence[Trees], fold: Ints) -> Trial:
    """Each row is scored by the trees that did not see its name."""
    probability = np.zeros(len(rows.mention))
    for left_out, trees in enumerate(link_trees):
        unseen = fold[rows.block] == left_out
        probability[unseen] = trees.probabilities(_only(rows.features, unseen))
    return Trial(rows.mention, probability, rows.features["linked"], rows.right, rows.has_authority, rows.allow_sure)
