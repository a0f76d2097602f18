"""The first two stages of a model: pairs of mentions, and pairs of groups. They read no link and draw no lot."""

from collections.abc import Sequence

import numpy as np

from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, rows_of, stacked, sum_by
from sudocqual.evidence.candidates import Candidates
from sudocqual.evidence.comparison import Comparison
from sudocqual.evidence.features import OF_GROUPS, OF_PAIRS
from sudocqual.evidence.pairs import Scored
from sudocqual.evidence.shortlist import Shortlist
from sudocqual.evidence.tables import Tables
from sudocqual.evidence.trees import Trees
from sudocqual.settings import Settings
from sudocqual.train.boosting import Shape, fit_trees
from sudocqual.train.examples import Example, Labels

_PAIRS = Shape(trees=60, depth=4, rate=0.15, least_in_leaf=60)
_GROUPS = Shape(trees=80, depth=4, rate=0.12, least_in_leaf=40)


class Grouped:
    """Examples whose mentions have been compared and grouped. With no `trees`, it fits them on these examples."""

    def __init__(
        self, examples: Sequence[Example], settings: Settings, trees: tuple[Trees, Trees] | None = None
    ) -> None:
        self.examples, self.labels = examples, Labels(examples)
        self.comparison = comparison = Comparison([example.block for example in examples], settings)
        self.mentions = sum_by(comparison.items.block_of_mention, None, len(examples))
        """How many mentions each block has."""
        # A name of 400 mentions is no 400 independent examples.
        name_weight = self.labels.weight / np.maximum(self.mentions, 20) ** 0.5
        pair_trees = trees[0] if trees else _fit_pairs(comparison, self.labels, name_weight)
        self.scored = comparison.scored(pair_trees)
        group_trees = trees[1] if trees else _fit_groups(comparison, self.scored, self.labels, name_weight)
        self.trees = pair_trees, group_trees
        self.groups = comparison.groups(self.scored, lambda features, *_: group_trees.probabilities(features))
        self.candidates = comparison.candidates(self.scored)
        """The candidates under the catalogue's own links."""

    def shortlist(self, candidates: Candidates, blocks: Bools | None = None) -> Shortlist:
        """The shortlist under some linking, for all the blocks or only for those that are marked."""
        comparison = self.comparison
        tables = Tables(comparison.items, self.scored.only(~comparison.with_note), self.groups, candidates)
        return Shortlist(comparison, tables, blocks)


def _fit_pairs(comparison: Comparison, labels: Labels, name_weight: Floats) -> Trees:
    items = comparison.items
    person = np.concatenate([labels.person, labels.owner[items.noted]])
    known, same = labels.same_person(person[comparison.first], person[comparison.second])
    weights = name_weight[items.block[comparison.first[known]]]
    return fit_trees(rows_of(comparison.features, known), same[known], weights, OF_PAIRS, _PAIRS)


def _fit_groups(comparison: Comparison, scored: Scored, labels: Labels, name_weight: Floats) -> Trees:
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
        features = stacked(met)
        identities = np.column_stack([features[name] for name in ("first", "second", "smaller", "larger")])
        _distinct, first_rows = np.unique(identities, axis=0, return_index=True)
        features = rows_of(features, first_rows)
        known, same = labels.same_person(labels.person[features["first"]], labels.person[features["second"]])
        features = rows_of(features, known)
        weights = name_weight[comparison.items.block[features["first"]]] * features["smaller"] ** 0.5
        fitted.append(fit_trees(features, same[known], weights, OF_GROUPS, _GROUPS))
    return fitted[-1]
