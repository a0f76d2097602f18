"""A block's links sorted into groups: each authority's core, what lies outside the cores, and duplicates.

Links are fallible, so only the core speaks for an authority. It is the group that the record itself vouches for,
or else the largest.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, product

import numpy as np

from sudocqual.criteria.anchors import Anchor, Anchoring, Place, Pull
from sudocqual.criteria.definitions import Profile
from sudocqual.criteria.likeness import LEAST, cosine
from sudocqual.linking.decisions import because
from sudocqual.linking.evaluation import Firing, Pair
from sudocqual.linking.grouping import Group, group_of, join_groups, likenesses
from sudocqual.linking.ruleset import RuleSet
from sudocqual.model import Authority, Block, Mention
from sudocqual.text.name_grades import compare_names

DOMINANT = 3
"""Fewer documents than this may well be one slip made twice."""
BULK = 20
"""So many like documents, making three quarters of an authority's, are no slip."""
_DWARFS = 5
_PULLS = 3
"""The likest cores that are kept for each group."""

Twins = Mapping[tuple[str, str], Firing]
"""The pairs of authorities, in IRI order, for which a sameAuthority rule holds."""


@dataclass(frozen=True)
class Parts:
    """The mentions that may be one authority's, in groups."""

    anchor: Anchor | None
    core: Group | None
    edge: tuple[Mention, ...]
    """Those that only the weakest rules join to the core."""
    sides: tuple[Group, ...]
    places: Mapping[str, Place]

    @property
    def own(self) -> list[Mention]:
        """The core with its edge or, where no group stands out, all of them."""
        return [*self.core.mentions, *self.edge] if self.core else [m for side in self.sides for m in side.mentions]


@dataclass(frozen=True)
class Survey:
    parts: Mapping[str, Parts] = field(default_factory=dict)
    anchorings: Mapping[str, Anchoring] = field(default_factory=dict)
    outside: Sequence[Group] = ()
    """The mentions that are in no core, grouped whatever their links."""
    twins: Twins = field(default_factory=dict)
    duplicates: Twins = field(default_factory=dict)
    """The twins that are sure enough to report."""


def survey(
    block: Block,
    rules: RuleSet,
    vouched: Mapping[str, str],
    refused: Collection[str],
    incompatible: Collection[tuple[str, str]],
) -> Survey:
    """`vouched` are the mentions that an authority's record alone makes sure, and `refused` the doubted links."""
    claimed = defaultdict(list)
    for mention in block.mentions:
        claimed[vouched.get(mention.iri) or (None if mention.iri in refused else mention.linked_to)].append(mention)
    parts = {a.iri: _parts(a, claimed[a.iri], vouched, rules) for a in block.authorities}
    parts = {iri: _with_bulk(own, parts, rules) for iri, own in parts.items()}
    twins = dict(_twins(block, parts, rules, incompatible))
    duplicates = {pair: firing for pair, firing in twins.items() if firing.rule.level >= rules.thresholds[1]}
    for pair in twins:
        small, large = sorted(pair, key=lambda iri: len(parts[iri].own))
        # A prolific namesake's strays can outnumber a person's own documents, and are all alike.
        if (
            parts[small].anchor != "record"
            and parts[small].sides
            and len(parts[large].own) >= _DWARFS * len(parts[small].own)
        ):
            parts[small] = replace(parts[small], anchor=parts[small].anchor and "presumed")
            duplicates.pop(pair, None)

    placed = {m.iri for own in parts.values() for m in chain(own.own, *(side.mentions for side in own.sides))}
    loose = [side for own in parts.values() for side in own.sides]
    loose += [own.core for own in parts.values() if own.core and own.anchor == "presumed" and len(own.own) < DOMINANT]
    loose += [group_of([mention], rules) for mention in block.mentions if mention.iri not in placed]
    outside = join_groups(loose, rules, rules.thresholds[1])
    cores = {iri: group_of(own.own, rules) if own.edge else own.core for iri, own in parts.items() if own.core}
    pulls = _pulls(outside, cores, twins, {a.iri: a for a in block.authorities})
    strongest = _strongest(pulls)
    anchorings = {
        iri: Anchoring(own.anchor, cores[iri].terms, len(own.own), own.places, pulls[iri], strongest)
        for iri, own in parts.items()
        if iri in cores
    }
    return Survey(parts, anchorings, outside, twins, duplicates)


def _documents(group: Group) -> int:
    return len({mention.document for mention in group.mentions})


def _parts(authority: Authority, mentions: Sequence[Mention], vouched: Collection[str], rules: RuleSet) -> Parts:
    weakest = rules.thresholds[2]
    groups = join_groups([group_of([mention], rules) for mention in mentions], rules, weakest + 1)
    anchor: Anchor = "record"
    if not (own := [group for group in groups if any(mention.iri in vouched for mention in group.mentions)]):
        ranked = sorted(join_groups(groups, rules, weakest), key=lambda group: -_documents(group))
        if not ranked or (ranked[1:] and _documents(ranked[0]) == _documents(ranked[1])):
            return Parts(None, None, (), tuple(groups), {})
        own = [max((g for g in groups if g.mentions[0] in ranked[0].mentions), key=_documents)]
        # A record that cites a source which none of its documents is like may be someone else's altogether.
        anchor = (
            "dominant" if _documents(ranked[0]) >= DOMINANT and "sourceNote" not in authority.attributes else "presumed"
        )
    ties = {iri: firing for group in own for iri, firing in group.joins.items()}
    core = replace(group_of([mention for group in own for mention in group.mentions], rules), joins=ties)
    wider = join_groups([core, *(group for group in groups if group not in own)], rules, weakest)
    whole = next(group for group in wider if core.mentions[0] in group.mentions)
    inner, sides = {mention.iri for mention in core.mentions}, tuple(group for group in wider if group is not whole)
    places = {
        m.iri: Place(
            "core" if m.iri in inner else "edge",
            len(whole.mentions),
            1,
            because(tie) if (tie := ties.get(m.iri) or whole.joins.get(m.iri)) else "",
        )
        for m in whole.mentions
        if whole.mentions[1:]
    }
    places |= _side_places(sides, whole)
    return Parts(anchor, core, tuple(m for m in whole.mentions if m.iri not in inner), sides, places)


def _with_bulk(own: Parts, others: Mapping[str, Parts], rules: RuleSet) -> Parts:
    """A record often cites an early or a minor work. The bulk joins it on a faint likeness, unless it is another's."""
    bulk = max(own.sides, key=_documents, default=None)
    if not own.core or not bulk or _documents(bulk) < max(BULK, 0.75 * len(own.places)):
        return own
    rivals = (cosine(bulk.terms, other.core.terms) for other in others.values() if other.core and other is not own)
    if own.places[bulk.key].likeness < LEAST["faint"] or max(rivals, default=0) >= LEAST["veryHigh"]:
        return own
    core = group_of([*own.core.mentions, *bulk.mentions], rules)
    sides = tuple(side for side in own.sides if side is not bulk)
    places = {m.iri: Place("core", len(core.mentions), 1, because(bulk.joins[m.iri])) for m in bulk.mentions}
    return replace(own, core=core, sides=sides, places={**own.places, **places, **_side_places(sides, core)})


def _side_places(sides: Iterable[Group], core: Group) -> dict[str, Place]:
    placed = ((side, Place("side", _documents(side), cosine(side.terms, core.terms), "")) for side in sides)
    return {mention.iri: place for side, place in placed for mention in side.mentions}


def anchorings_for(
    new: Mention, bibliographies: Mapping[str, Sequence[Mention]], rules: RuleSet
) -> dict[str, Anchoring]:
    """For a new record, each authority's whole bibliography stands for its core."""
    cores = {iri: group_of(mentions, rules) for iri, mentions in bibliographies.items() if mentions}
    pulls = _pulls([group_of([new], rules)], cores, (), {})
    strongest = _strongest(pulls)
    return {
        iri: Anchoring(
            "dominant" if _documents(core) >= DOMINANT else "presumed",
            core.terms,
            len(core.mentions),
            {},
            pulls[iri],
            strongest,
        )
        for iri, core in cores.items()
    }


def _strongest(pulls: Mapping[str, Mapping[str, Pull]]) -> dict[str, float]:
    return {mention: max(pull.likeness, pull.rival) for of_one in pulls.values() for mention, pull in of_one.items()}


def _pulls(
    groups: Sequence[Group],
    cores: Mapping[str, Group],
    twins: Collection[tuple[str, str]],
    records: Mapping[str, Authority],
) -> dict[str, dict[str, Pull]]:
    """By authority, then by mention. A duplicate of an authority is not its rival."""
    found: dict[str, dict[str, Pull]] = defaultdict(dict)
    if not groups or not cores:
        return found
    iris = list(cores)
    for group, row in zip(groups, likenesses(groups, list(cores.values())), strict=True):
        members = {mention.iri for mention in group.mentions}
        fitting = {iri for mention in group.mentions for iri in _as_well_named(mention, records)}
        candidates = {iri for iri in fitting if iri in cores and cores[iri].key not in members}
        ranked = [(iris[n], float(row[n])) for n in np.argsort(-row, kind="stable") if row[n] and iris[n] in candidates]
        for iri, score in ranked[:_PULLS]:
            rival = next(
                (s for other, s in ranked if other != iri and (min(iri, other), max(iri, other)) not in twins), 0
            )
            found[iri] |= dict.fromkeys(
                (m.iri for m in group.mentions), Pull(score, rival, group.terms, len(group.mentions))
            )
    return found


def _as_well_named(mention: Mention, records: Mapping[str, Authority]) -> Iterator[str]:
    """The candidates whose name fits no worse than that of the linked one."""

    def grade(iri: str) -> int:
        return max(compare_names(name, form) or 0 for name in mention.names for form in records[iri].name_forms)

    least = grade(mention.linked_to) if mention.linked_to and mention.linked_to in records else 0
    return (iri for iri in mention.candidates if not least or grade(iri) >= least)


def _twins(
    block: Block, parts: Mapping[str, Parts], rules: RuleSet, incompatible: Collection[tuple[str, str]]
) -> Iterator[tuple[tuple[str, str], Firing]]:
    """Only cores make two authorities duplicates. Their other documents can only suggest it, by the weaker rules."""
    if not block.authorities[1:]:
        return
    by_iri = {authority.iri: authority for authority in block.authorities}
    weaker = [rule for rule in rules.duplicates if rule.level < rules.thresholds[1]]
    views = {}
    for iri, own in parts.items():
        bulk = [side.mentions for side in own.sides if _documents(side) >= max(DOMINANT, len(own.own))]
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
