"""The model run on several blocks at once. What it says of one block does not depend on the others."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from sudocqual.evidence.arrays import Ints, max_by
from sudocqual.evidence.comparison import Comparison
from sudocqual.evidence.groups import Groups, regrouped
from sudocqual.evidence.matches import (
    MATCHES,
    SOURCES,
    TIES,
    any_authority,
    best_partners,
    grounds_of,
    match_values,
    overlaps,
)
from sudocqual.evidence.model import Model, mean_log_odds
from sudocqual.evidence.pairs import Sharing
from sudocqual.evidence.result import Evidence, Match, Weighed
from sudocqual.evidence.risks import chains_of, risks_of
from sudocqual.evidence.shortlist import Shortlist
from sudocqual.evidence.tables import Tables
from sudocqual.evidence.terms import KIND
from sudocqual.evidence.trees import logistic
from sudocqual.model import Block, unordered
from sudocqual.settings import Settings

Regroup = Callable[[Evidence], Iterable[Sequence[str]]]
"""From a block's evidence, which has only its groups so far, to the groups that are to be used."""


def weigh(blocks: Sequence[Block], model: Model, settings: Settings, regroup: Regroup | None = None) -> list[Evidence]:
    """The evidence of each block."""
    all_evidence = [Evidence(block) for block in blocks]
    weighed = [evidence for evidence in all_evidence if _has_something_to_compare(evidence.block)]
    if not weighed:
        return all_evidence
    comparison = Comparison([evidence.block for evidence in weighed], settings)
    scored = comparison.scored(model.pairs)
    sharing = comparison.sharing(scored)
    groups = comparison.groups(scored, lambda features, *_: model.groups.probabilities(features))
    _tell_groups(weighed, comparison, groups, sharing)
    if regroup:
        groups = regrouped(groups, _new_group_numbers(weighed, regroup))
        _tell_groups(weighed, comparison, groups, sharing)
    if any(mention.candidates for mention in comparison.items.mentions):
        tables = Tables(comparison.items, scored.only(~comparison.with_note), groups, comparison.candidates(scored))
        _tell_matches(weighed, Shortlist(comparison, tables), sharing, model, settings)
    return all_evidence


def _has_something_to_compare(block: Block) -> bool:
    return len(block.mentions) >= (1 if block.authorities else 2)


def _new_group_numbers(weighed: Sequence[Evidence], regroup: Regroup) -> Ints:
    """For each mention, the number of the first mention of the group that `regroup` puts it in."""
    whole = []
    for evidence in weighed:
        number = {iri: of_mention.number for iri, of_mention in evidence.mentions.items()}
        first: dict[str, int] = {}
        for group in regroup(evidence):
            first |= dict.fromkeys(group, min(number[iri] for iri in group))
        whole += [first[mention.iri] for mention in evidence.block.mentions]
    return np.array(whole, np.intp)


def _tell_groups(weighed: Sequence[Evidence], comparison: Comparison, groups: Groups, sharing: Sharing) -> None:
    """Writes each mention's group, and its partner there, into its block's evidence."""
    items, size = comparison.items, len(comparison.items.mentions)
    ties = sharing.little.only(sharing.little.second < size).both_ways()
    partners = best_partners(ties.only(groups.whole[ties.first] == groups.whole[ties.second]), size).tolist()
    members, whole = defaultdict(list), groups.whole.tolist()
    for mention, group in zip(items.mentions, whole, strict=True):
        members[group].append(mention)
    for evidence in weighed:
        evidence.items = items
    for number, block in enumerate(items.block_of_mention.tolist()):
        weighed[block].mentions[items.mentions[number].iri] = Weighed(number, members[whole[number]], partners[number])


def _tell_matches(
    weighed: Sequence[Evidence], shortlist: Shortlist, sharing: Sharing, model: Model, settings: Settings
) -> None:
    """Scores the shortlist, and writes each row's match into its block's evidence."""
    thresholds = model.thresholds.under(settings)
    tables, rows, features = shortlist.tables, shortlist.rows, shortlist.features
    items = tables.items
    log_odds = mean_log_odds(model.links, features)
    probability = logistic(log_odds)
    values = match_values(shortlist.mention, probability, features, tables.size, thresholds, settings)
    alike = overlaps(tables, rows, probability, settings)
    twins = alike.only(alike.score >= settings.duplicate_from)
    grounds = grounds_of(tables, rows, features, sharing, twins, settings)
    of_mentions = [of_mention for evidence in weighed for of_mention in evidence.mentions.values()]
    columns = (
        probability,
        np.array(MATCHES)[values],
        np.array(SOURCES)[grounds.source],
        grounds.too_early.astype(int),
        grounds.partner,
        grounds.shares_enough,
        np.array(TIES)[grounds.tie],
        np.arange(len(rows)),
    )
    chains, risks = chains_of(shortlist), risks_of(shortlist, log_odds, model, settings)
    matches = map(Match._make, zip(*(column.tolist() for column in columns), chains, risks, strict=True))
    for mention, authority, match in zip(
        shortlist.mention.tolist(), shortlist.authority.tolist(), matches, strict=True
    ):
        of_mentions[mention].matches[items.authorities[authority].iri] = match
    for number, authority in enumerate(items.noted.tolist(), tables.size):
        weighed[items.block_of_authority[authority]].notes[items.authorities[authority].iri] = number
    is_nobody = any_authority(shortlist.mention, probability, tables.size) < thresholds.no_authority_below
    namesakes = max_by(shortlist.mention, features["namesakes"], tables.size).astype(int)
    for of_mention, nobody, count in zip(of_mentions, is_nobody.tolist(), namesakes.tolist(), strict=True):
        # With little to compare, matching nobody says nothing.
        known_terms = len(items.terms[of_mention.number][KIND["topic"]]) + items.team[of_mention.number]
        of_mention.matches_nobody = bool(nobody and of_mention.matches and known_terms >= settings.described_by)
        of_mention.namesakes = count
    for first, second, overlap in zip(alike.first.tolist(), alike.second.tolist(), alike.score.tolist(), strict=True):
        pair = unordered(items.authorities[first].iri, items.authorities[second].iri)
        weighed[items.block_of_authority[first]].overlaps[pair] = overlap
    for evidence in weighed:
        evidence.weights = lambda row: model.weights({name: column[row : row + 1] for name, column in features.items()})
