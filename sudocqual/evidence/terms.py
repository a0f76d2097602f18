"""The terms of mentions and source notes as sparse vectors, one for each kind of term."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from sudocqual.agents.persons.names import parse_name
from sudocqual.evidence.arrays import (
    Bools,
    Features,
    Floats,
    Ints,
    cells_of,
    look_up,
    ranges,
    ratio,
    sum_by,
    sum_table,
)
from sudocqual.model import RARE_CONTRIBUTOR, Authority, Mention, Term
from sudocqual.text.words import content_words, stem, subject_words

Entry = tuple[str, Term]
"""The key under which a term is compared, and the term. One of no weight takes that of the mentions that have it."""

KINDS = {
    "contributor": 2,
    "full name": 1,
    "title": 1,
    "topic": 2,
    "subject": 1,
    "publisher": 0.5,
    "imprint": 0.5,
    "body": 1,
    "field": 0.5,
    "language": 0,
    "role": 0,
    "rare name": 0,
}
"""Each kind of term, with its weight where all are summed up.

`contributor` goes by surname and initial. `topic` has the stems of title and subject words, `publisher` also venues,
`imprint` the words of both, `field` the Dewey classes, `role` also genres, and `rare name` the co-contributors
whom few people share a name with.
"""
KIND = {kind: number for number, kind in enumerate(KINDS)}
KIND_WEIGHTS = np.array(list(KINDS.values()), float)
_UNKNOWN_WEIGHT = 5
"""The weight of a source note's term that no mention has. It is that of a word in one document out of 150."""


@lru_cache(maxsize=1 << 14)
def _own_name(names: tuple[str, ...]) -> tuple[frozenset[str], frozenset[str]]:
    """The name as a contributor and as words. Namesakes' documents have it too, so it is no evidence."""
    families = frozenset(parse_name(name).family for name in names)
    return families, frozenset(word for name in names for word in content_words(name))


def _family(key: str) -> str:
    surname, _, forename = key.partition(" ")
    return f"{surname} {forename[:1]}"


def _words_of(terms: Iterable[Term]) -> list[Entry]:
    return [(word, term) for term in terms if ":" not in term.key for word in term.key.split()]


@lru_cache(maxsize=1 << 12)
def _plain(key: str, text: str, weight: float) -> Entry:
    """The entry for a value whose uses are not counted, so that its weight must be given."""
    return key, Term(key, text, weight=weight, rarity=weight)


def _fields(domains: Iterable[str]) -> list[Entry]:
    """A Dewey number stands for its division and its main class too, with less weight."""
    entries: list[Entry] = []
    for domain in domains:
        if domain.isdigit():
            entries += [_plain(domain[:digits], domain, digits) for digits in (1, 2, 3)]
        else:
            entries.append(_plain(domain, domain, 3))
    return entries


def mention_terms(mention: Mention) -> tuple[list[Entry], ...]:
    """One list for each of `KINDS`."""
    values: Callable[..., tuple[Any, ...]] = mention.attributes.get
    families, own_words = _own_name(mention.names)
    contributors, full_names, rare_names = [], [], []
    for term in values("contributor", ()):
        family = _family(term.key)
        if family not in families:
            contributors.append((family, term))
            if len(term.key) > len(family):
                full_names.append((term.key, term))
            if term.commonness < RARE_CONTRIBUTOR:
                rare_names.append((term.key, term))
    title = [(term.key, term) for term in values("titleWord", ()) if term.key not in own_words]
    topic = [(stem(key), term) for key, term in title]
    topic += [(stem(term.key), term) for term in values("subjectWord", ()) if term.key not in own_words]
    houses = values("publisher", ()) + values("venue", ())
    return (
        contributors,
        full_names,
        title,
        topic,
        [(term.key, term) for term in values("subject", ())],
        [(term.key, term) for term in houses],
        _words_of(houses),
        [(term.key, term) for term in values("bodyWord", ()) if term.key not in own_words],
        _fields(values("domain", ())),
        [_plain(name, name, 1) for name in values("language", ())],
        [_plain(name, name, 1) for name in values("role", ()) + values("genre", ())],
        rare_names,
    )


def has_terms(mention: Mention) -> bool:
    """Whether more is known of its document than its language and the person's role."""
    return any(terms and weight for terms, weight in zip(mention_terms(mention), KINDS.values(), strict=True))


def note_terms(authority: Authority) -> tuple[list[Entry], ...]:
    """The terms of an authority's source notes, as if they were one more document: a list for each of `KINDS`."""
    families, own_words = _own_name(authority.names)
    by_kind: dict[str, list[Entry]] = {kind: [] for kind in KINDS}
    for note in authority.attributes["sourceNote"]:
        if not note.titles:  # It says whom the person is not.
            continue
        named = note.responsibility
        for place, surname in enumerate(named):
            for forename in named[max(place - 2, 0) : place]:
                if f"{surname} {forename[0]}" not in families and surname not in own_words:
                    by_kind["contributor"].append(_plain(f"{surname} {forename[0]}", surname, 0))
        for title in note.titles:
            by_kind["title"] += [
                _plain(key, word, 0) for key, word in subject_words(title.text) if key not in own_words
            ]
    by_kind["topic"] = [(stem(key), term) for key, term in by_kind["title"]]
    return tuple(by_kind.values())


@dataclass(frozen=True)
class Vectors:
    """A row for each item, or for each set of items. Items of two blocks have no column in common."""

    shared: sparse.csr_array
    """The terms that several items of the block have. An item's vector has length 1 for each kind."""
    kinds: Ints
    """The kind of each column's term."""
    rarities: Floats
    """The rarity of each column's term."""
    unshared: Floats
    """By row and kind, the squared length of the other terms."""

    @cached_property
    def squares(self) -> Floats:
        """The squared length, by row and kind."""
        rows, columns, values = cells_of(self.shared)
        sums = sum_by(rows * len(KINDS) + self.kinds[columns], values**2, self.unshared.size)
        return self.unshared + sums.reshape(self.unshared.shape)

    def pooled(self, rows: Ints, sets: Ints, size: int) -> "Vectors":
        """The sum of these rows, for each of the sets that they go to."""
        membership = sum_table(sets, rows, None, (size, len(self.unshared)))
        shared = membership @ self.shared
        shared.sort_indices()
        return Vectors(shared, self.kinds, self.rarities, membership @ self.unshared)

    def products(self, rows: Ints, other: "Vectors", other_rows: Ints) -> Floats:
        """The dot product of each pair of rows, by kind. It costs least when `rows` are the shorter."""
        return self.in_common(rows, other, other_rows).products

    def in_common(self, rows: Ints, other: "Vectors", other_rows: Ints) -> "SharedTerms":
        starts = self.shared.indptr[rows]
        places, pairs = ranges(starts, self.shared.indptr[rows + 1] - starts)
        other_values = look_up(other.shared, other_rows[pairs], self.shared.indices[places])
        met = np.flatnonzero(other_values)
        columns = self.shared.indices[places[met]]
        products = self.shared.data[places[met]] * other_values[met]
        return SharedTerms(len(rows), pairs[met], self.kinds[columns], self.rarities[columns], products)


@dataclass(frozen=True)
class SharedTerms:
    """A row for each term that one of several pairs has in common."""

    size: int
    """The number of pairs."""
    pair: Ints
    kind: Ints
    rarity: Floats
    product: Floats

    def by_kind(self, values: Floats | Bools | None) -> Floats:
        """The values added up, by pair and kind. With no values, it counts."""
        sums = sum_by(self.pair * len(KINDS) + self.kind, values, self.size * len(KINDS))
        return sums.reshape(self.size, len(KINDS))

    @property
    def products(self) -> Floats:
        return self.by_kind(self.product)


def vectors_of(terms: Sequence[Sequence[list[Entry]]], blocks: Ints) -> tuple[Vectors, Floats]:
    """The items' vectors, and their lengths by kind before they were scaled to 1. `blocks` has each item's."""
    size, width = len(terms), 0
    lengths, unshared = np.zeros((size, len(KINDS))), np.zeros((size, len(KINDS)))
    cells, kinds, of_columns = [], [], []
    for kind in range(len(KINDS)):
        rows, columns, weights, rarities = _weighted([of_item[kind] for of_item in terms], blocks)
        lengths[:, kind] = np.sqrt(sum_by(rows, weights**2, size))
        values = weights / lengths[rows, kind]
        is_shared = np.bincount(columns) > 1
        kept = is_shared[columns]
        unshared[:, kind] = sum_by(rows[~kept], values[~kept] ** 2, size)
        new_columns = width + np.cumsum(is_shared) - 1
        cells.append((rows[kept], new_columns[columns[kept]], values[kept]))
        kinds.append(np.full(is_shared.sum(), kind))
        of_columns.append(rarities[is_shared])
        width += len(kinds[-1])
    rows, columns, values = (np.concatenate(parts) for parts in zip(*cells, strict=True))
    shared = sum_table(rows, columns, values, (size, width + 1))
    return Vectors(shared, np.concatenate(kinds), np.concatenate(of_columns), unshared), lengths


def _weighted(entries: Sequence[list[Entry]], blocks: Ints) -> tuple[Ints, Ints, Floats, Floats]:
    """The row, column and weight of each item's distinct terms, and each column's rarity.

    Columns follow the order of the keys, so other blocks cannot change a sum.
    """
    flat = [entry for of_item in entries for entry in of_item]
    if not flat:
        return np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0), np.zeros(0)
    keys = [key for key, _term in flat]
    number = {key: place for place, key in enumerate(sorted(set(keys)))}
    rows = np.repeat(np.arange(len(entries)), list(map(len, entries)))
    terms = np.fromiter(map(number.__getitem__, keys), np.intp, len(keys))
    distinct, columns = np.unique(blocks[rows] * len(number) + terms, return_inverse=True)
    weights = _least(columns, [term.weight for _key, term in flat], len(distinct))
    rarities = _least(columns, [term.rarity for _key, term in flat], len(distinct))
    cells = np.unique(rows * len(distinct) + columns)
    return cells // len(distinct), cells % len(distinct), weights[cells % len(distinct)], rarities


def _least(columns: Ints, values: list[float], width: int) -> Floats:
    """Of the words behind one stem, the commonest gives the column its value."""
    given, least = np.array(values, float), np.full(width, np.inf)
    np.minimum.at(least, columns, np.where(given > 0, given, np.inf))
    least[np.isinf(least)] = _UNKNOWN_WEIGHT
    return least


def cosines(products: Floats, first_squares: Floats, second_squares: Floats) -> Features:
    """The cosines of each pair: by kind, and over all the kinds that both sides have."""
    known = (first_squares > 1e-9) & (second_squares > 1e-9)
    by_kind = np.where(known, products / np.sqrt(np.where(known, first_squares * second_squares, 1)), 0).round(6)
    total = (by_kind * KIND_WEIGHTS).sum(axis=1)
    by_kind[~known] = np.nan
    features = {kind: by_kind[:, number] for kind, number in KIND.items()}
    return features | {"all terms": ratio(total, (known * KIND_WEIGHTS).sum(axis=1)), "sum of terms": total}
