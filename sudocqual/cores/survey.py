"""A block's links surveyed: each authority's core, what lies outside the cores and draws near, and duplicates."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain, product

import numpy as np

from sudocqual.agents.persons.comparison import compare_names
from sudocqual.cores.criteria import Anchoring, Nearness, PlaceAmongLinks
from sudocqual.cores.parts import DOMINANT, Parts, parts_of, with_bulk
from sudocqual.criteria.definitions import Profile
from sudocqual.model import Authority, Block, Mention
from sudocqual.rules.firing import Firing, Pair
from sudocqual.rules.grouping import Group, group_of, join_groups, likenesses
from sudocqual.rules.ruleset import RuleSet

_MUCH_LARGER = 5
"""From this ratio of sizes, the smaller of two like cores may be no more than the larger's strays."""
_NEAREST_CORES = 3
"""The likest cores that are kept for each group."""

Twins = Mapping[tuple[str, str], Firing]
"""The pairs of authorities, in IRI order, for which a sameAuthority rule holds."""


@dataclass(frozen=True)
class Cores:
    parts: Mapping[str, Parts] = field(default_factory=dict)
    anchorings: Mapping[str, Anchoring] = field(default_factory=dict)
    outside: Sequence[Group] = ()
    """The mentions that are in no core, grouped whatever their links."""
    twins: Twins = field(default_factory=dict)
    duplicates: Twins = field(default_factory=dict)
    """The twins that are sure enough to report."""


def find_cores(
    block: Block,
    rules: RuleSet,
    vouched: Mapping[str, str],
    refused: Mapping[str, bool],
    incompatible: Collection[tuple[str, str]],
) -> Cores:
    """`vouched` are the mentions that an authority's record alone makes sure, and `refused` the doubted links.

    Of these, it says whether the record rules them out.
    """
    with_ruled_out = dict(_in_ruled_out_groups(block, rules, vouched, refused))
    refused = {**refused, **dict.fromkeys((m for places in with_ruled_out.values() for m in places), False)}
    claimed = defaultdict(list)
    for mention in block.mentions:
        claimed[vouched.get(mention.iri) or (None if mention.iri in refused else mention.linked_to)].append(mention)
    parts = {a.iri: parts_of(a, claimed[a.iri], vouched, rules) for a in block.authorities}
    parts = {iri: with_bulk(own, parts, rules) for iri, own in parts.items()}
    twins = dict(_twins(block, parts, rules, incompatible))
    duplicates = {pair: firing for pair, firing in twins.items() if firing.rule.level >= rules.thresholds[1]}
    for pair in twins:
        small, large = sorted(pair, key=lambda iri: len(parts[iri].own))
        # A prolific namesake's strays can outnumber a person's own documents, and are all alike.
        if (
            parts[small].anchor != "record"
            and parts[small].sides
            and len(parts[large].own) >= _MUCH_LARGER * len(parts[small].own)
        ):
            parts[small] = replace(parts[small], anchor=parts[small].anchor and "presumed")
            duplicates.pop(pair, None)

    placed = {m.iri for own in parts.values() for m in chain(own.own, *(side.mentions for side in own.sides))}
    loose = [side for own in parts.values() for side in own.sides]
    loose += [own.core for own in parts.values() if own.core and own.anchor == "presumed" and len(own.own) < DOMINANT]
    loose += [group_of([mention], rules) for mention in block.mentions if mention.iri not in placed]
    outside = join_groups(loose, rules, rules.thresholds[1])
    cores = {iri: group_of(own.own, rules) if own.edge else own.core for iri, own in parts.items() if own.core}
    nearness = _nearness(outside, cores, twins, {a.iri: a for a in block.authorities})
    strongest = _strongest(nearness)
    anchorings = {
        iri: Anchoring(own.anchor, cores[iri].terms, len(own.own), own.places, nearness[iri], strongest)
        for iri, own in parts.items()
        if iri in cores
    }
    for iri, places in with_ruled_out.items():
        known = anchorings.get(iri, Anchoring(None, None, 0))
        anchorings[iri] = replace(known, places={**known.places, **places})
    return Cores(parts, anchorings, outside, twins, duplicates)


def _in_ruled_out_groups(
    block: Block, rules: RuleSet, vouched: Collection[str], refused: Mapping[str, bool]
) -> Iterator[tuple[str, dict[str, PlaceAmongLinks]]]:
    """By authority, the links in a close group of which the record rules out at least half, and at least two."""
    ruled_out = Counter(mention.linked_to for mention in block.mentions if refused.get(mention.iri))
    for iri in (iri for iri, number in ruled_out.items() if iri and number > 1):
        linked = [group_of([m], rules) for m in block.mentions if m.linked_to == iri]
        places: dict[str, PlaceAmongLinks] = {}
        for group in join_groups(linked, rules, rules.thresholds[1]):
            others = [mention.iri for mention in group.mentions if not refused.get(mention.iri)]
            if (number := len(group.mentions) - len(others)) >= max(2, len(others)):
                places |= {m: PlaceAmongLinks("ruledOutGroup", number, 0, "") for m in others if m not in vouched}
        yield iri, places


def anchorings_for(
    new: Mention, bibliographies: Mapping[str, Sequence[Mention]], rules: RuleSet
) -> dict[str, Anchoring]:
    """For a new record, each authority's whole bibliography stands for its core."""
    cores = {iri: group_of(mentions, rules) for iri, mentions in bibliographies.items() if mentions}
    nearness = _nearness([group_of([new], rules)], cores, (), {})
    strongest = _strongest(nearness)
    return {
        iri: Anchoring(
            "dominant" if core.documents >= DOMINANT else "presumed",
            core.terms,
            len(core.mentions),
            {},
            nearness[iri],
            strongest,
        )
        for iri, core in cores.items()
    }


def _strongest(nearness: Mapping[str, Mapping[str, Nearness]]) -> dict[str, float]:
    return {mention: max(near.likeness, near.rival) for of_one in nearness.values() for mention, near in of_one.items()}


def _nearness(
    groups: Sequence[Group],
    cores: Mapping[str, Group],
    twins: Collection[tuple[str, str]],
    records: Mapping[str, Authority],
) -> dict[str, dict[str, Nearness]]:
    """By authority, then by mention. A duplicate of an authority is not its rival."""
    found: dict[str, dict[str, Nearness]] = defaultdict(dict)
    if not groups or not cores:
        return found
    iris, places = list(cores), {iri: place for place, iri in enumerate(cores)}
    for group, row in zip(groups, likenesses(groups, list(cores.values())), strict=True):
        members = {mention.iri for mention in group.mentions}
        alike = [iris[n] for n in np.flatnonzero(row).tolist() if cores[iris[n]].key not in members]
        fitting = {iri for mention in group.mentions for iri in _as_well_named(mention, alike, records)}
        ranked = sorted(((iri, float(row[places[iri]])) for iri in alike if iri in fitting), key=lambda near: -near[1])
        for iri, score in ranked[:_NEAREST_CORES]:
            rival = next(
                (s for other, s in ranked if other != iri and (min(iri, other), max(iri, other)) not in twins), 0
            )
            found[iri] |= dict.fromkeys(
                (m.iri for m in group.mentions), Nearness(score, rival, group.terms, len(group.mentions))
            )
    return found


def _as_well_named(mention: Mention, among: Sequence[str], records: Mapping[str, Authority]) -> Iterator[str]:
    """The candidates `among` these whose name fits no worse than that of the linked one."""

    def grade(iri: str) -> int:
        return _best_grade(mention.names, records[iri].name_forms)

    least = grade(mention.linked_to) if mention.linked_to and mention.linked_to in records else 0
    return (iri for iri in set(among).intersection(mention.candidates) if not least or grade(iri) >= least)


@lru_cache(maxsize=1 << 12)
def _best_grade(names: tuple[str, ...], forms: tuple[str, ...]) -> int:
    return max(compare_names(name, form) or 0 for name in names for form in forms)


def _twins(
    block: Block, parts: Mapping[str, Parts], rules: RuleSet, incompatible: Collection[tuple[str, str]]
) -> Iterator[tuple[tuple[str, str], Firing]]:
    """Only cores make two authorities duplicates. Their other documents can only suggest it, by the weaker rules."""
    if len(block.authorities) < 2:
        return
    by_iri = {authority.iri: authority for authority in block.authorities}
    weaker = [rule for rule in rules.duplicates if rule.level < rules.thresholds[1]]
    views = {}
    for iri, own in parts.items():
        bulk = [side.mentions for side in own.sides if side.documents >= max(DOMINANT, len(own.own))]
        profiles = (Profile(by_iri[iri], rules.attributes, mentions) for mentions in (own.own, *bulk))
        views[iri] = [
            (profile, not number and bool(own.core or not own.sides)) for number, profile in enumerate(profiles)
        ]
    for a, b in block.namesakes():
        if (a, b) not in incompatible and by_iri[a].rivals(by_iri[b]):
            tried = product(views[a], views[b])
            firings = (
                Pair(x, y).strongest(rules.duplicates if sure and too else weaker) for (x, sure), (y, too) in tried
            )
            if firing := next(filter(None, firings), None):
                yield (a, b), firing
