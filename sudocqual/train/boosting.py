"""Fitting boosted trees with scikit-learn, and copying them into arrays."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from sudocqual.errors import InputError, SudocqualError
from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, rows_of
from sudocqual.evidence.trees import Trees, matrix_of

FOLDS = 3
"""The names are dealt into so many folds. A model has trees fitted without each, so no name sways them all."""
_LEAST_EXAMPLES = 10


class Shape(NamedTuple):
    trees: int
    depth: int
    rate: float
    least_in_leaf: int


def fit_trees(
    features: Features, labels: Bools, weights: Floats, directions: Mapping[str, int], shape: Shape, seed: int = 0
) -> Trees:
    """`directions` names the features to use: 1 if one can only raise the probability, and -1 if only lower it."""
    if min(labels.sum(), (~labels).sum()) < _LEAST_EXAMPLES:
        raise InputError(
            "There is too little to train on: the corrections need more names that several persons share, and more "
            "persons with several documents."
        )
    names = tuple(name for name in directions if not np.isnan(features[name]).all())
    matrix = matrix_of(features, names)
    fitted = HistGradientBoostingClassifier(
        learning_rate=shape.rate,
        max_iter=shape.trees,
        max_depth=shape.depth,
        min_samples_leaf=shape.least_in_leaf,
        l2_regularization=10,
        max_features=0.4,
        max_bins=63,
        monotonic_cst=[directions[name] for name in names],
        early_stopping=False,
        random_state=seed,
    ).fit(matrix, labels, weights / weights.mean())
    trees = _copied(fitted, names, shape.depth)
    sample = {name: features[name][:1000] for name in names}
    if not np.allclose(trees.log_odds(sample), fitted.decision_function(matrix[:1000]), atol=0.01):
        raise SudocqualError("This release of scikit-learn stores its trees in a way that sudocqual cannot read.")
    return trees


def fit_by_folds(
    features: Features, labels: Bools, weights: Floats, fold: Ints, directions: Mapping[str, int], shape: Shape
) -> tuple[Trees, ...]:
    """For each fold, trees that have not seen its rows."""
    by_fold = []
    for left_out in range(FOLDS):
        rest = fold != left_out
        by_fold.append(fit_trees(rows_of(features, rest), labels[rest], weights[rest], directions, shape))
    return tuple(by_fold)


def unseen_log_odds(by_fold: Sequence[Trees], features: Features, fold: Ints) -> Floats:
    """Each row is scored by the trees that did not see its name."""
    log_odds = np.zeros(len(fold))
    for left_out, trees in enumerate(by_fold):
        rows = fold == left_out
        log_odds[rows] = trees.log_odds({name: features[name][rows] for name in trees.features})
    return log_odds


def _copied(fitted: Any, names: tuple[str, ...], depth: int) -> Trees:
    """The fitted trees as arrays. scikit-learn has no public way to read them, so the copy is checked against it."""
    inner = 2**depth - 1
    columns = np.zeros((fitted.n_iter_, inner), np.intp)
    thresholds = np.zeros(columns.shape, np.float32)
    values = np.zeros((fitted.n_iter_, 2 * inner + 1))
    for tree, (predictor,) in enumerate(fitted._predictors):
        nodes = [predictor.nodes[0]]
        for place in range(inner):
            node = nodes[place]
            if node["is_leaf"]:  # It is repeated down to the full depth.
                nodes += [node, node]
                continue
            columns[tree, place] = node["feature_idx"] + (0 if node["missing_go_to_left"] else len(names))
            thresholds[tree, place] = _single(node["num_threshold"])
            nodes += [predictor.nodes[node["left"]], predictor.nodes[node["right"]]]
        values[tree, inner:] = [node["value"] for node in nodes[inner:]]
        for place in reversed(range(inner)):
            children = [2 * place + 1, 2 * place + 2]
            values[tree, place] = np.average(values[tree, children], weights=[nodes[n]["count"] for n in children])
    return Trees(names, round(float(fitted._baseline_prediction[0, 0]), 4), columns, thresholds, values.round(4))


def _single(threshold: float) -> np.float32:
    """The single-precision number that parts the same values. An endless threshold parts only the missing ones."""
    rounded = np.float32(min(threshold, 1e30))
    return rounded if float(rounded) <= threshold else np.nextafter(rounded, np.float32(-np.inf))
