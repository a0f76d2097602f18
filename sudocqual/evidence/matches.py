"""From the model's probabilities and the features to the qualitative values that criteria give."""

from dataclasses import dataclass

import numpy as np

from sudocqual.evidence.arrays import (
    Bools,
    Features,
    Floats,
    Ints,
    best_other,
    look_up,
    max_by,
    rank_by,
    sum_by,
    sum_table,
)
from sudocqual.evidence.links import is_echo
from sudocqual.evidence.model import Thresholds
from sudocqual.evidence.pairs import Scored, Sharing
from sudocqual.evidence.tables import Tables, product
from sudocqual.settings import Settings

MATCHES = ("veryStrong", "strong", "neutral", "weak")
TIES = ("neutral", "loose", "divided")
SOURCES = ("document", "group", "neutral", "unlike", "elsewhere", "rival")


@dataclass(frozen=True)
class Grounds:
    """What holds for each mention and shortlisted authority, whatever the model says."""

    source: Ints
    """A place in `SOURCES`."""
    too_early: Floats
    """How many of the firm group's documents came out too early for the person, where that is half of them or more."""
    partner: Ints
    """The item that the mention has most in common with, among those that speak for the authority, or -1."""
    shares_enough: Bools
    """Whether it shares enough with that item. Otherwise it shares one rare word, or nothing."""
    tie: Ints
    """A place in `TIES`."""

    @property
    def allow_sure(self) -> Bools:
        """The rows that the default rules let be sure, if they have a chain. Training sets its thresholds on them."""
        record_agrees = (self.source <= SOURCES.index("neutral")) & (self.too_early == 0)
        allowed: Bools = record_agrees & (self.tie != TIES.index("divided"))
        return allowed


def grounds_of(
    tables: Tables, rows: Ints, features: Features, sharing: Sharing, twins: Scored, settings: Settings
) -> Grounds:
    """`twins` are the authorities that are likely to be duplicates."""
    candidates = tables.candidates
    mention, authority = candidates.mention[rows], candidates.authority[rows]
    too_early = _too_early(tables, mention, authority)
    both = twins.both_ways()
    cited_by_twin = product(tables.cited_in_group, sum_table(both.first, both.second, None, (tables.width,) * 2))
    has_twin = look_up(cited_by_twin, tables.whole.group[mention], authority) > 0
    partner = _partners(tables, mention, authority, features, sharing.some)
    second_best = _partners(tables, mention, authority, features, sharing.little)
    source = _sources(tables, mention, authority, features, has_twin, settings)
    echoes = is_echo(features)
    either = np.where(echoes, -1, np.where(partner >= 0, partner, second_best))
    return Grounds(source, too_early, either, (partner >= 0) & ~echoes, _ties(features, settings))


def _ties(features: Features, settings: Settings) -> Ints:
    size = features["firm group's size"]
    is_loose = (size < settings.firm_group) & (size < features["whole group's size"])
    is_loose &= ~(features["firm group's contributor"] > 0) & (features["note in firm group"] != 1)
    # The strays of a prolific namesake are all alike, and can outnumber an authority's own documents.
    share, rivals = np.nan_to_num(features["share of whole group"]), features["rival's share of whole group"]
    has_majority = np.where(
        features["linked"] == 1, share * settings.outnumbered_by >= rivals, (share > rivals) | (rivals == 0)
    )
    is_divided = ~has_majority & (features["cited in group"] != 1)
    return np.select([is_divided, is_loose], [TIES.index("divided"), TIES.index("loose")], TIES.index("neutral"))


def _too_early(tables: Tables, mention: Ints, authority: Ints) -> Floats:
    """For each row, `Grounds.too_early`.

    A document that is linked to another authority, such as the father's, says nothing against the son's links.
    """
    candidates, firm = tables.candidates, tables.firm
    link = candidates.linked[candidates.mention]
    early = (
        candidates.facts["too early"] & ~candidates.facts["confirmed"] & ((link < 0) | (link == candidates.authority))
    )
    by_group = sum_table(firm.group[candidates.mention[early]], candidates.authority[early], None, tables.shape)
    number = look_up(by_group, firm.group[mention], authority)
    return np.where((number >= 2) & (2 * number >= firm.size[firm.group[mention]]), number, 0)


def _sources(
    tables: Tables, mention: Ints, authority: Ints, features: Features, has_twin: Bools, settings: Settings
) -> Ints:
    names_work = tables.names_work
    is_unlike = ~(np.fmax(features["source's terms"], features["note's topic"]) >= settings.source_shared)
    # A namesake who was too young for the document has no claim to it, whatever his or her record cites.
    could_claim = (features["cited in group"] == 1) & (features["too early"] != 1)
    is_claimed = (best_other(mention, could_claim.astype(float), tables.size) > 0) & names_work[authority] & ~has_twin
    cases = {
        "document": features["cited"] == 1,
        "group": features["cited in group"] == 1,
        "rival": is_claimed & (features["rival's note in firm group"] == 1),
        "elsewhere": is_claimed | ((features["cited elsewhere"] == 1) & is_unlike),
        "unlike": names_work[authority] & is_unlike,
    }
    return np.select(list(cases.values()), [SOURCES.index(value) for value in cases], SOURCES.index("neutral"))


def _partners(tables: Tables, mention: Ints, authority: Ints, features: Features, sharing: Scored) -> Ints:
    """For each row, `Grounds.partner`.

    It is a document of the authority's, or else its source note, or else one of a group that has such a document.
    """
    size, whole = tables.size, tables.whole.group
    ties, notes = sharing.only(sharing.second < size).both_ways(), sharing.only(sharing.second >= size)
    vouching = np.full(size, -1)
    vouching[tables.vouched] = tables.vouched_by
    owner = np.where(vouching >= 0, vouching, tables.counted)
    owned = ties.only(owner[ties.second] >= 0)
    owned = owned.only(rank_by(owned.first * tables.width + owner[owned.second], owned.score) == 0)
    direct = (
        look_up(sum_table(owned.first, owner[owned.second], owned.second + 1, tables.shape), mention, authority) - 1
    )
    note_authority = tables.items.noted[notes.second - size]
    by_note = look_up(sum_table(notes.first, note_authority, notes.second + 1, tables.shape), mention, authority) - 1
    inside = best_partners(ties.only(whole[ties.first] == whole[ties.second]), size)[mention]
    speaks = (features["links in whole group"] > 0) | (features["cited in group"] == 1)
    return np.select([direct >= 0, by_note >= 0, speaks], [direct, by_note, inside], -1).astype(np.intp)


def best_partners(ties: Scored, size: int) -> Ints:
    """For each mention, the likeliest of those that it is paired with, or -1."""
    best, partners = ties.only(rank_by(ties.first, ties.score) == 0), np.full(size, -1)
    partners[best.first] = best.second
    return partners


def lead(mention: Ints, probability: Floats, size: int) -> Floats:
    """Each row's probability, less that of the mention's best other candidate."""
    return (probability - best_other(mention, probability, size)).round(6)


def match_values(
    mention: Ints, probability: Floats, features: Features, size: int, least: Thresholds, settings: Settings
) -> Ints:
    """For each row, a place in `MATCHES`. The linked authority need not lead, since it may have a duplicate."""
    linked = features["linked"] == 1
    is_sure = np.where(linked, probability >= least.sure_from, lead(mention, probability, size) >= least.new_link_from)
    is_likely = probability >= settings.doubtful_below
    # Against a link that is likely too, only a document that this record cites makes a case.
    of_link = max_by(mention[linked], probability[linked], size)[mention]
    has_case = (of_link < settings.doubtful_below) | (features["cited in group"] == 1)
    beats_link = linked | (has_case & (probability > of_link))
    cases = {"veryStrong": is_sure, "strong": is_likely & beats_link, "neutral": is_likely}
    return np.select(list(cases.values()), [MATCHES.index(value) for value in cases], MATCHES.index("weak"))


def any_authority(mention: Ints, probability: Floats, size: int) -> Floats:
    """For each mention, about how likely it is that one of its candidates is the person."""
    return sum_by(mention, probability, size)


def overlaps(tables: Tables, rows: Ints, probability: Floats, settings: Settings) -> Scored:
    """For pairs of authorities, how well each matches the other's own documents: the lower of the two means."""
    candidates, width = tables.candidates, tables.width
    mention, authority = candidates.mention[rows], candidates.authority[rows]
    is_own = (tables.counted[mention] == authority) | candidates.facts["cited"][rows]
    weight = np.where(is_own, probability, 0)
    of_mentions = sum_table(authority, mention, weight, (width, tables.size)) @ sum_table(
        mention, authority, probability, tables.shape
    )
    of_mentions.sort_indices()
    first, second = (numbers.astype(np.intp) for numbers in of_mentions.nonzero())
    first, second = first[first < second], second[first < second]
    # An authority whose links are all doubtful has no documents to compare.
    total = np.where(
        max_by(authority, weight, width) >= settings.doubtful_below, sum_by(authority, weight, width), np.inf
    )
    forth = look_up(of_mentions, first, second) / total[first]
    back = look_up(of_mentions, second, first) / total[second]
    return Scored(first, second, np.minimum(forth, back).round(6))
