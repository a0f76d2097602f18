"""How far apart documents lie in field, period and language, weighed by what their catalogue's careers show."""

from typing import NamedTuple

import numpy as np

from sudocqual.evidence.arrays import Floats, Ints, ratio, sum_table
from sudocqual.evidence.items import Items


class Distances(NamedTuple):
    """How far some documents lie from the rest of their record's. NaN stands for what is not known."""

    likeness: Floats
    """The cosine of the two fields."""
    years: Floats
    """The years between the two mean dates."""
    language: Floats
    """1 where the two have a language in common, and otherwise 0."""
    field_weight: Floats
    """The logarithm of how much likelier this likeness is within one career than between two."""
    career_weight: Floats
    """The same for all three findings together."""


def field_weights(items: Items, first: Ints, second: Ints) -> Floats:
    """For pairs of items, as `Distances.field_weight`. It is 0 where either has no field, as a source note has not."""
    weights = np.zeros(len(first))
    pairs = np.flatnonzero(second < len(items.mentions))
    likeness = _cosines(items.field[first[pairs]], items.field[second[pairs]])
    weights[pairs] = np.nan_to_num(_weighed(items, first[pairs], likeness, "likeness"))
    return weights


def distances(items: Items, mentions: Ints, part: Ints, record: Ints) -> Distances:
    """For each of these mentions, between its `part` and the other mentions that have its `record`."""

    def inside_and_outside(values: Floats) -> tuple[Floats, Floats]:
        inside, whole = (_sums(sets, mentions, values)[sets] for sets in (part, record))
        return inside, whole - inside

    likeness = _cosines(*inside_and_outside(items.field))

    year = items.year[: len(items.mentions)]
    inside, outside = inside_and_outside(np.column_stack([np.nan_to_num(year), ~np.isnan(year)]))
    years = np.abs(ratio(inside[:, 0], inside[:, 1]) - ratio(outside[:, 0], outside[:, 1])).round(6)

    inside, outside = inside_and_outside(items.language)
    language = np.where(inside.any(axis=1) & outside.any(axis=1), (inside * outside).any(axis=1), np.nan)

    field_weight = _weighed(items, mentions, likeness, "likeness")
    career_weight = field_weight + np.nan_to_num(_weighed(items, mentions, years, "years"))
    career_weight += np.nan_to_num(_weighed(items, mentions, language, "language"))
    return Distances(likeness, years, language, field_weight, career_weight)


def _sums(sets: Ints, mentions: Ints, values: Floats) -> Floats:
    sums: Floats = sum_table(sets, mentions, None, (sets.max(initial=0) + 1, len(values))) @ values
    return sums


def _cosines(first: Floats, second: Floats) -> Floats:
    lengths = np.sqrt((first * first).sum(axis=1) * (second * second).sum(axis=1))
    return ratio((first * second).sum(axis=1), np.where(lengths > 1e-6, lengths, 0)).round(6)


def _weighed(items: Items, mentions: Ints, values: Floats, curve: str) -> Floats:
    """The weight of each value, by the curve of its mention's catalogue. Only training has several catalogues."""
    weights = np.full(len(mentions), np.nan)
    for number, careers in enumerate(items.careers):
        if careers:
            rows = (items.careers_of_mention[mentions] == number) & ~np.isnan(values)
            weights[rows] = np.interp(values[rows], *getattr(careers, curve))
    return weights
