"""What a catalogue's well-attested persons teach, with no labels: how far apart the documents of one career lie.

A record under a rare name is taken to be one person's. Two in three of those careers teach the fields. The third
shows how a person's own document compares with the others, and how a stranger's does. Records under commoner names
are then held against both, to tell how many strangers this catalogue has.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sudocqual.blocks.fields import Floats, term_vectors, vector_of
from sudocqual.model import Careers, Curve, Mention
from sudocqual.text.years import middle

READS = ("name", "titleWord", "subject", "subjectWord", "domain", "language", "publisher", "venue", "publicationDate")
"""The attributes that careers are learned from."""
WELL_ATTESTED_BELOW = 0
"""Under a name of less than this commonness, a record is taken to be one person's."""
LEAST_CAREERS = 60
"""A catalogue with fewer well-attested persons of several documents is too small to learn from."""
_LONGEST_CAREER = 80
_COMPARED = 8
"""So many documents of a record are compared with one another."""
_STEPS = 9
"""The number of steps in a curve."""
_ADDED = 3
"""This is added to the count at each step, so that none is empty."""
_USUAL_SHARE = 0.02
"""The usual share of strangers, among the documents of records under commoner names."""
_TIMES_USUAL = np.geomspace(1 / 8, 8, 25)
"""The multiples of that share which are tried."""

Record = list[Mention]


def learn_careers(
    mentions: Sequence[Mention], commonness: Callable[[str], float]
) -> tuple[Careers, dict[str, bytes]] | None:
    """How careers vary, and the vector of each term. None for a catalogue that is too small."""
    in_order = sorted(mentions, key=lambda mention: mention.iri)
    careers, under_common_names = [], []
    for record in _records(in_order):
        if max(commonness(mention.name) for mention in record) < WELL_ATTESTED_BELOW:
            careers.append(record)
        else:
            under_common_names.append(record)
    if len(careers) < LEAST_CAREERS:
        return None

    teaching = [career for number, career in enumerate(careers) if number % 3]
    taught = {mention.document for career in teaching for mention in career}
    others = {mention.document: [mention] for mention in in_order if mention.document not in taught}
    vectors = term_vectors([*teaching, *others.values()])
    if not vectors:
        return None

    measuring = [_described(career, vectors) for career in careers[::3]]
    own, strangers = _own_findings(measuring), _strangers_findings(measuring)
    likeness = _curve(own[:, 0], strangers[:, 0], rises=True)
    years = _curve(own[:, 1], strangers[:, 1], rises=False)
    language = _curve(own[:, 2], strangers[:, 2], rises=True)
    doubtful = _own_findings([_described(record, vectors) for record in under_common_names])
    return Careers(likeness, years, language, _times_usual(doubtful, (likeness, years, language))), vectors


def _records(mentions: Sequence[Mention]) -> list[Record]:
    """For each authority that has several documents and is no classic, a mention in each."""
    by_link: dict[str, dict[str, Mention]] = defaultdict(dict)
    for mention in mentions:
        if mention.linked_to:
            by_link[mention.linked_to][mention.document] = mention
    records = (list(documents.values()) for documents in by_link.values() if len(documents) > 1)
    return [record for record in records if not _is_classic(record)]


def _is_classic(record: Record) -> bool:
    """The editions of a classic say nothing of careers, and would pass for strangers."""
    years = [middle(mention.attributes.get("publicationDate", ())) for mention in record]
    known = [year for year in years if not math.isnan(year)]
    return bool(known) and max(known) - min(known) > _LONGEST_CAREER


class _Document(NamedTuple):
    vector: Floats | None
    year: float
    languages: tuple[str, ...]


def _described(record: Record, vectors: Mapping[str, bytes]) -> list[_Document]:
    return [
        _Document(
            vector_of(mention, vectors.get),
            middle(mention.attributes.get("publicationDate", ())),
            mention.attributes.get("language", ()),
        )
        for mention in record[:_COMPARED]
    ]


def _each_with_the_rest(record: list[_Document]) -> Iterator[tuple[_Document, list[_Document]]]:
    for place, document in enumerate(record):
        yield document, record[:place] + record[place + 1 :]


def _own_findings(records: Sequence[list[_Document]]) -> Floats:
    """A row for each document, against the rest of its own record."""
    rows = [_compared(document, rest) for record in records for document, rest in _each_with_the_rest(record)]
    return np.array(rows, float).reshape(-1, 3)


def _strangers_findings(records: Sequence[list[_Document]]) -> Floats:
    """The same, with another person's document in the place of each."""
    rows = []
    for number, record in enumerate(records):
        another = records[(number + len(records) // 2) % len(records)]
        for place, (_, rest) in enumerate(_each_with_the_rest(record)):
            rows.append(_compared(another[place % len(another)], rest))
    return np.array(rows, float)


def _compared(document: _Document, others: Sequence[_Document]) -> tuple[float, float, float]:
    """The cosine of the fields, the years from the others' mean, and 1 for a language in common. NaN if unknown."""
    likeness = gap = language = math.nan
    vectors = [other.vector for other in others if other.vector is not None]
    if vectors and document.vector is not None:
        total = np.sum(vectors, axis=0)
        likeness = document.vector @ total / max(math.sqrt(total @ total), 1e-9)
    years = [other.year for other in others if not math.isnan(other.year)]
    if years:
        gap = abs(document.year - sum(years) / len(years))
    languages = {name for other in others for name in other.languages}
    if languages and document.languages:
        language = not languages.isdisjoint(document.languages)
    return likeness, gap, language


def _curve(own: Floats, strangers: Floats, rises: bool) -> Curve:
    """Learns a curve from the values that persons' own documents have, and those that strangers' have."""
    both = np.concatenate([own, strangers])
    if np.isnan(both).all():
        return Curve((0,), (0,))
    steps = np.unique(np.nanquantile(both, np.linspace(0.01, 0.99, _STEPS), method="nearest").round(3))
    weights = np.log(_shares(own, steps) / _shares(strangers, steps)).round(2)
    steady = np.maximum.accumulate(weights) if rises else np.minimum.accumulate(weights)
    return Curve(tuple(steps.tolist()), tuple(steady.tolist()))


def _shares(values: Floats, steps: Floats) -> Floats:
    """A value between two steps counts in part for each."""
    known = values[~np.isnan(values)]
    counts = np.array([np.interp(known, steps, only_one).sum() for only_one in np.eye(len(steps))]) + _ADDED
    shares: Floats = counts / counts.sum()
    return shares


def _times_usual(findings: Floats, curves: Sequence[Curve]) -> float:
    """The mixture of own documents and strangers' that explains these findings, drawn towards the usual one."""
    weights = np.nansum([np.interp(findings[:, kind], *curve) for kind, curve in enumerate(curves)], axis=0)
    shares = _USUAL_SHARE * _TIMES_USUAL[:, None]
    # One stranger makes two documents look far apart, so each counts for half.
    fit = np.log((1 - shares) * np.exp(weights) + shares).sum(axis=1) / 2
    belief = fit - np.log(_TIMES_USUAL) ** 2 / 2
    mean = np.average(np.log(_TIMES_USUAL), weights=np.exp(belief - belief.max()))
    return round(math.exp(mean), 2)
