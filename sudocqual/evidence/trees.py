"""Boosted trees as arrays. Scoring with them needs no more than numpy and scipy."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from sudocqual.evidence.arrays import Features, Floats, Ints

_CELLS = 30_000
"""Rows times trees in one pass, so that the arrays stay in the processor's cache."""


def matrix_of(features: Features, names: tuple[str, ...]) -> NDArray[np.float32]:
    return np.column_stack([features[name].astype(np.float32) for name in names])


@dataclass(frozen=True)
class Trees:
    """Each tree is complete: node n has the children 2n + 1 and 2n + 2, and a value above its threshold goes right."""

    features: tuple[str, ...]
    bias: float
    columns: Ints
    """By tree and node, the feature that is tested, plus the number of features where a missing value goes right."""
    thresholds: NDArray[np.float32]
    values: Floats
    """By tree and node, in log odds. That of an inner node is the mean over the examples that reached it."""

    def log_odds(self, features: Features) -> Floats:
        rows, step = self._rows(features), max(1, _CELLS // len(self.values))
        first_nodes = np.arange(len(self.values)) * self.values.shape[1]
        parts = []
        for start in range(0, len(rows), step):
            leaves = self._paths(rows[start : start + step])[-1]
            parts.append(self.values.take(leaves + first_nodes).sum(axis=1))
        return self.bias + np.concatenate([np.zeros(0), *parts])

    def probabilities(self, features: Features) -> Floats:
        return logistic(self.log_odds(features))

    def contributions(self, features: Features) -> dict[str, float]:
        """For the first row, how far the tests of each feature moved the log odds from those of an average example."""
        trees, moved = np.arange(len(self.values)), np.zeros(len(self.features))
        before = np.zeros(len(trees), np.intp)
        for (after,) in self._paths(self._rows(features)[:1]):
            moves = self.values[trees, after] - self.values[trees, before]
            np.add.at(moved, self.columns[trees, before] % len(self.features), moves)
            before = after
        return dict(zip(self.features, moved.tolist(), strict=True))

    def _rows(self, features: Features) -> NDArray[np.float32]:
        """Each feature twice: with missing values below every threshold, and with them above."""
        given = matrix_of(features, self.features)
        missing = np.isnan(given)
        return np.hstack([np.where(missing, -np.inf, given), np.where(missing, np.inf, given)])

    def _paths(self, rows: NDArray[np.float32]) -> list[Ints]:
        """For each depth, the node that each row reaches in each tree."""
        trees, inner_nodes = self.columns.shape
        first_nodes = np.arange(trees) * inner_nodes
        first_values = np.arange(len(rows))[:, None] * rows.shape[1]
        reached = [1 + (rows[:, self.columns[:, 0]] > self.thresholds[:, 0])]
        for _ in range(inner_nodes.bit_length() - 1):
            nodes = reached[-1] + first_nodes
            goes_right = rows.take(self.columns.take(nodes) + first_values) > self.thresholds.take(nodes)
            reached.append(2 * reached[-1] + 1 + goes_right)
        return reached


def logistic(log_odds: Floats) -> Floats:
    """Rounded, so that the last bits of a sum cannot break a tie."""
    probabilities: Floats = expit(log_odds).round(6)
    return probabilities
