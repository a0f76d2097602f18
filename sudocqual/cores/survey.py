"""A block's links surveyed: each authority's core, what lies outside the cores and draws near, and duplicates."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product

import numpy as np

from sudocqual.agents.persons.comparison import compare_names
from sudocqual.cores.criteria import Anchoring, Nearness, PlaceAmongLinks
from sudocqual.cores.parts import DOMINANT, Parts, parts_of, with_bulk
from sudocqual.criteria.definitions import Profile
from sudocqual.model import Authority, Block, Mention, unordered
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
    """Sorts a block's links into each authority's parts.

    `vouched` has the mentions that an authority's record alone makes sure. `refused` has the doubted links, each with
    whether the record rules it out.
    """
    with_ruled_out = dict(_in_ruled_out_groups(block, rules, vouched, refused))
    doubted = set(refused).union(*with_ruled_out.values())
    claimed: dict[str | None, list[Mention]] = defaultdict(list)
    for mention in block.mentions:
        if mention.iri in vouched:
            claimed[vouched[mention.iri]].append(mention)
        elif mention.iri not in doubted:
            claimed[mention.linked_to].append(mention)
    records = {authority.iri: authority for authority in block.authorities}
    parts = {iri: parts_of(record, claimed[iri], vouched, rules) for iri, record in records.items()}
    parts = {iri: with_bulk(of_record, parts, rules) for iri, of_record in parts.items()}
    twins = dict(_twins(block, parts, rules, incompatible))
    duplicates = {pair: firing for pair, firing in twins.items() if firing.rule.level >= rules.thresholds.s2}
    for pair in twins:
        small, large = sorted(pair, key=lambda iri: len(parts[iri].own))
        # A prolific namesake's strays can outnumber a person's own documents, and are all alike.
        if (
            parts[small].anchor != "record"
            and parts[small].sides
            and len(parts[large].own) >= _MUCH_LARGER * len(parts[small].own)
        ):
            parts[small] = replace(parts[small], anchor="presumed" if parts[small].anchor else None)
            duplicates.pop(pair, None)

    outside = join_groups(_loose_groups(block, parts.values(), rules), rules, rules.thresholds.s2)
    cores = {
        iri: group_of(of_record.own, rules) if of_record.edge else of_record.core
        for iri, of_record in parts.items()
        if of_record.core
    }
    nearness = _nearness(outside, cores, twins, records)
    strongest = _strongest(nearness)
    anchorings = {
        iri: Anchoring(parts[iri].anchor, core.terms, len(parts[iri].own), parts[iri].places, nearness[iri], strongest)
        for iri, core in cores.items()
    }
    for iri, places in with_ruled_out.items():
        known = anchorings.get(iri, Anchoring(None, None, 0))
        anchorings[iri] = replace(known, places={**known.places, **places})
    return Cores(parts, anchorings, outside, twins, duplicates)


def _loose_groups(block: Block, all_parts: Collection[Parts], rules: RuleSet) -> list[Group]:
    """The side groups, the small cores that are only presumed, and each mention that no authority has claimed."""
    sides = [side for parts in all_parts for side in parts.sides]
    presumed = [
        parts.core for parts in all_parts if parts.core and parts.anchor == "presumed" and len(parts.own) < DOMINANT
    ]
    placed = {mention.iri for parts in all_parts for mention in parts.own}
    placed.update(mention.iri for side in sides for mention in side.mentions)
    unclaimed = [group_of([mention], rules) for mention in block.mentions if mention.iri not in placed]
    return sides + presumed + unclaimed


def _in_ruled_out_groups(
    block: Block, rules: RuleSet, vouched: Collection[str], refused: Mapping[str, bool]
) -> Iterator[tuple[str, dict[str, PlaceAmongLinks]]]:
    """By authority, the links in a close group of which the record rules out at least half, and at least two."""
    ruled_out = Counter(mention.linked_to for mention in block.mentions if refused.get(mention.iri))
    for iri, count in ruled_out.items():
        if not iri or count < 2:
            continue
        linked = [group_of([mention], rules) for mention in block.mentions if mention.linked_to == iri]
        places: dict[str, PlaceAmongLinks] = {}
        for group in join_groups(linked, rules, rules.thresholds.s2):
            others = [mention.iri for mention in group.mentions if not refused.get(mention.iri)]
            number = len(group.mentions) - len(others)
            if number >= max(2, len(others)):
                place = PlaceAmongLinks("ruledOutGroup", number, 0, "")
                places |= {mention: place for mention in others if mention not in vouched}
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
    """How near each mention's group is to each core, by authority and then by mention. A duplicate is no rival."""
    nearness: dict[str, dict[str, Nearness]] = defaultdict(dict)
    if not groups or not cores:
        return nearness
    iris, places = list(cores), {iri: place for place, iri in enumerate(cores)}
    for group, row in zip(groups, likenesses(groups, list(cores.values())), strict=True):
        members = {mention.iri for mention in group.mentions}
        alike = [iris[n] for n in np.flatnonzero(row).tolist() if cores[iris[n]].key not in members]
        fitting = {iri for mention in group.mentions for iri in _as_well_named(mention, alike, records)}
        ranked = sorted(((iri, float(row[places[iri]])) for iri in alike if iri in fitting), key=lambda near: -near[1])
        for iri, score in ranked[:_NEAREST_CORES]:
            rivals = (likeness for other, likeness in ranked if other != iri and unordered(iri, other) not in twins)
            near = Nearness(score, next(rivals, 0), group.terms, len(group.mentions))
            for mention in group.mentions:
                nearness[iri][mention.iri] = near
    return nearness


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
    weaker = [rule for rule in rules.duplicates if rule.level < rules.thresholds.s2]
    views = {}  # By authority, its profiles, each with whether it surely speaks for the authority.
    for iri, of_record in parts.items():
        is_sure = bool(of_record.core or not of_record.sides)
        views[iri] = [(Profile(by_iri[iri], rules.attributes, of_record.own), is_sure)]
        for side in of_record.sides:
            if side.documents >= max(DOMINANT, len(of_record.own)):
                views[iri].append((Profile(by_iri[iri], rules.attributes, side.mentions), False))
    for a, b in block.namesakes():
        if (a, b) in incompatible or not by_iri[a].rivals(by_iri[b]):
            continue
        for (x, x_is_sure), (y, y_is_sure) in product(views[a], views[b]):
            if firing := Pair(x, y).strongest(rules.duplicates if x_is_sure and y_is_sure else weaker):
                yield (a, b), firing
                break
