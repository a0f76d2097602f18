"""What the model is told to judge whether a linked document is a stranger's: a namesake who may have no record.

A link is judged with its part: the record's documents that firm ties join it to. What those say of one another
counts for nothing. What counts is how the part compares with the rest of the record, and how common the name is.
"""

import numpy as np
from scipy.special import expit

from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, max_by, ratio, sum_by
from sudocqual.evidence.chains import Chains, RecordTies
from sudocqual.evidence.features import ALSO_FOR_STRANGERS
from sudocqual.evidence.fields import distances
from sudocqual.evidence.tables import Tables
from sudocqual.model import NEAR_FIELDS
from sudocqual.settings import Settings

_TIMES_USUAL = (0.5, 4)
"""The catalogue's own share is a rough estimate, so it is believed only within these bounds."""


def stranger_features(record_ties: RecordTies, chains: Chains, of_links: Features, log_odds: Floats) -> Features:
    """The features of every row, though they mean something only where the record has the document.

    `of_links` are the rows' features for the trees on links, and `log_odds` what those trees made of them.
    """
    tables, mention, authority, is_held = (
        record_ties.tables,
        record_ties.mention,
        record_ties.authority,
        record_ties.is_held,
    )
    ties, parts = record_ties.between, record_ties.firm_parts
    documents = sum_by(authority, is_held, tables.width)[authority]
    to_record = ties.only(is_held[ties.second])
    to_other_parts = to_record.only(parts.label[to_record.first] != parts.label[to_record.second])

    def best_in_part(values: Floats) -> Floats:
        return max_by(parts.label, values, len(mention))[parts.label]

    def where_source_is_named(values: Floats) -> Floats:
        return np.where(tables.names_work[authority], values, np.nan)

    features = {
        "match": log_odds,
        "commonness": tables.items.commonness[mention],
        "documents": documents,
        "part's size": parts.size,
        "part's share": ratio(parts.size, documents),
        "part's lead": parts.lead,
        "chained lead": chains.parts.lead,
        "part's best tie": best_in_part(max_by(to_other_parts.first, to_other_parts.score, len(mention))),
        "has chain": chains.holds,
        "chain to source": where_source_is_named(chains.reaches_record.astype(float)),
        "part is cited": where_source_is_named(best_in_part(record_ties.facts["cited"])),
        "part's tie to source": where_source_is_named(best_in_part(record_ties.to_source)),
        "record has dates": record_ties.facts["has dates"],
    }
    features |= _of_fields(record_ties, parts.label, "part's") | _of_fields(record_ties, np.arange(len(mention)), "own")
    return features | {name: of_links[name] for name in ALSO_FOR_STRANGERS}


def _of_fields(record_ties: RecordTies, part: Ints, whose: str) -> Features:
    rows, features = np.flatnonzero(record_ties.is_held), {}
    apart = distances(record_ties.tables.items, record_ties.mention[rows], part[rows], record_ties.authority[rows])
    for name, values in apart._asdict().items():
        column = np.full(len(part), np.nan)
        column[rows] = values
        features[f"{whose} {name.replace('_', ' ')}"] = column
    return features


def times_usual(tables: Tables, mention: Ints) -> Floats:
    """For each mention, how many times the usual share of strangers its catalogue seems to have."""
    items = tables.items
    of_catalogues = np.array([careers.strangers if careers else 1 for careers in items.careers], float)
    times: Floats = of_catalogues.clip(*_TIMES_USUAL)[items.careers_of_mention[mention]]
    return times


def chance_of_stranger(log_odds: Floats, times: Floats) -> Floats:
    """From the trees' log odds that a link is right, in a catalogue with `times` the usual share of strangers."""
    chance: Floats = expit(np.log(times) - log_odds).round(6)
    return chance


def stands_apart(features: Features, settings: Settings) -> Bools:
    """The record has a source or other documents, and no chain leads there. A common name alone is never a fault.

    Under a rare name that no other record has, a document must also be in a far field.
    """
    has_more = (features["documents"] > features["part's size"]) | (features["part is cited"] == 0)
    has_namesakes = (features["commonness"] >= settings.rare_name_below) | (features["namesakes"] > 1)
    apart: Bools = has_more & ~features["has chain"] & (has_namesakes | is_far(features))
    return apart


def is_far(features: Features) -> Bools:
    """Whether the field of each row's part is far from that of the record's other documents."""
    far: Bools = features["part's field weight"] <= -NEAR_FIELDS
    return far


def chance_to_confirm(log_odds: Floats, times: Floats, namesakes: Floats, settings: Settings) -> Floats:
    """The chance that must be under `stranger_below` for a link to be sure.

    A clean catalogue is no evidence for any one link. Among many records of one name the chance counts for half,
    since the trees on links have already weighed those namesakes, and the link must pass them too.
    """
    chance = chance_of_stranger(log_odds, np.maximum(times, 1))
    return np.where(namesakes >= settings.many_namesakes, chance / 2, chance)
