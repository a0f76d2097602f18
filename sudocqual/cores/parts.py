"""One authority's links in groups. Links are fallible, so only the core speaks for the authority.

It is the group that the record itself vouches for, or else the largest.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from sudocqual.cores.criteria import Anchor, PlaceAmongLinks
from sudocqual.criteria.likeness import LEAST, cosine
from sudocqual.model import Authority, Mention
from sudocqual.rules.grouping import Group, group_of, join_groups
from sudocqual.rules.reasons import because
from sudocqual.rules.ruleset import RuleSet

DOMINANT = 3
"""Fewer documents than this may well be one slip made twice."""
BULK = 20
"""So many like documents, making three quarters of an authority's, are no slip."""


@dataclass(frozen=True)
class Parts:
    """The mentions that may be one authority's, in groups."""

    anchor: Anchor | None
    core: Group | None
    edge: tuple[Mention, ...]
    """The mentions that only the weakest rules join to the core."""
    sides: tuple[Group, ...]
    places: Mapping[str, PlaceAmongLinks]

    @property
    def own(self) -> list[Mention]:
        """The core with its edge or, where no group stands out, all of them."""
        if self.core:
            return [*self.core.mentions, *self.edge]
        return [mention for side in self.sides for mention in side.mentions]


def parts_of(authority: Authority, mentions: Sequence[Mention], vouched: Collection[str], rules: RuleSet) -> Parts:
    weakest = rules.thresholds.s3
    groups = join_groups([group_of([mention], rules) for mention in mentions], rules, weakest + 1)
    anchor: Anchor = "record"
    in_core = [group for group in groups if any(mention.iri in vouched for mention in group.mentions)]
    if not in_core:
        ranked = sorted(join_groups(groups, rules, weakest), key=lambda group: -group.documents)
        if not ranked or (len(ranked) > 1 and ranked[0].documents == ranked[1].documents):
            return Parts(None, None, (), tuple(groups), {})
        largest = ranked[0]
        in_largest = (group for group in groups if group.mentions[0] in largest.mentions)
        in_core = [max(in_largest, key=lambda group: group.documents)]
        # A record that cites a source which none of its documents is like may be someone else's altogether.
        is_dominant = largest.documents >= DOMINANT and "sourceNote" not in authority.attributes
        anchor = "dominant" if is_dominant else "presumed"
    ties = {iri: firing for group in in_core for iri, firing in group.joins.items()}
    core = replace(group_of([mention for group in in_core for mention in group.mentions], rules), joins=ties)

    wider = join_groups([core, *(group for group in groups if group not in in_core)], rules, weakest)
    whole = next(group for group in wider if core.mentions[0] in group.mentions)
    sides = tuple(group for group in wider if group is not whole)
    inner = {mention.iri for mention in core.mentions}
    edge = tuple(mention for mention in whole.mentions if mention.iri not in inner)

    places = {}
    if len(whole.mentions) > 1:
        for mention in whole.mentions:
            tie = ties.get(mention.iri) or whole.joins.get(mention.iri)
            places[mention.iri] = PlaceAmongLinks(
                kind="core" if mention.iri in inner else "edge",
                size=len(whole.mentions),
                likeness=1,
                tie=because(tie) if tie else "",
            )
    return Parts(anchor, core, edge, sides, places | _side_places(sides, whole))


def with_bulk(parts: Parts, others: Mapping[str, Parts], rules: RuleSet) -> Parts:
    """Joins the largest side group to the core on a faint likeness, if it is the bulk and no other authority's.

    A record often cites an early or a minor work, which makes a small core.
    """
    bulk = max(parts.sides, key=lambda group: group.documents, default=None)
    if not parts.core or not bulk or bulk.documents < max(BULK, 0.75 * len(parts.places)):
        return parts
    rivals = (cosine(bulk.terms, other.core.terms) for other in others.values() if other.core and other is not parts)
    if parts.places[bulk.key].likeness < LEAST["faint"] or max(rivals, default=0) >= LEAST["veryHigh"]:
        return parts
    core = group_of([*parts.core.mentions, *bulk.mentions], rules)
    sides = tuple(side for side in parts.sides if side is not bulk)
    places = {
        mention.iri: PlaceAmongLinks("core", len(core.mentions), 1, because(bulk.joins[mention.iri]))
        for mention in bulk.mentions
    }
    return replace(parts, core=core, sides=sides, places={**parts.places, **places, **_side_places(sides, core)})


def _side_places(sides: Iterable[Group], core: Group) -> dict[str, PlaceAmongLinks]:
    places = {}
    for side in sides:
        place = PlaceAmongLinks("side", side.documents, cosine(side.terms, core.terms), "")
        for mention in side.mentions:
            places[mention.iri] = place
    return places
