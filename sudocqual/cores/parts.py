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
    """Those that only the weakest rules join to the core."""
    sides: tuple[Group, ...]
    places: Mapping[str, PlaceAmongLinks]

    @property
    def own(self) -> list[Mention]:
        """The core with its edge or, where no group stands out, all of them."""
        return [*self.core.mentions, *self.edge] if self.core else [m for side in self.sides for m in side.mentions]


def parts_of(authority: Authority, mentions: Sequence[Mention], vouched: Collection[str], rules: RuleSet) -> Parts:
    weakest = rules.thresholds[2]
    groups = join_groups([group_of([mention], rules) for mention in mentions], rules, weakest + 1)
    anchor: Anchor = "record"
    if not (own := [group for group in groups if any(mention.iri in vouched for mention in group.mentions)]):
        ranked = sorted(join_groups(groups, rules, weakest), key=lambda group: -group.documents)
        if not ranked or (len(ranked) > 1 and ranked[0].documents == ranked[1].documents):
            return Parts(None, None, (), tuple(groups), {})
        own = [max((g for g in groups if g.mentions[0] in ranked[0].mentions), key=lambda group: group.documents)]
        # A record that cites a source which none of its documents is like may be someone else's altogether.
        anchor = (
            "dominant" if ranked[0].documents >= DOMINANT and "sourceNote" not in authority.attributes else "presumed"
        )
    ties = {iri: firing for group in own for iri, firing in group.joins.items()}
    core = replace(group_of([mention for group in own for mention in group.mentions], rules), joins=ties)
    wider = join_groups([core, *(group for group in groups if group not in own)], rules, weakest)
    whole = next(group for group in wider if core.mentions[0] in group.mentions)
    inner, sides = {mention.iri for mention in core.mentions}, tuple(group for group in wider if group is not whole)
    places = {
        m.iri: PlaceAmongLinks(
            "core" if m.iri in inner else "edge",
            len(whole.mentions),
            1,
            because(tie) if (tie := ties.get(m.iri) or whole.joins.get(m.iri)) else "",
        )
        for m in whole.mentions
        if len(whole.mentions) > 1
    }
    places |= _side_places(sides, whole)
    return Parts(anchor, core, tuple(m for m in whole.mentions if m.iri not in inner), sides, places)


def with_bulk(own: Parts, others: Mapping[str, Parts], rules: RuleSet) -> Parts:
    """A record often cites an early or a minor work. The bulk joins it on a faint likeness, unless it is another's."""
    bulk = max(own.sides, key=lambda group: group.documents, default=None)
    if not own.core or not bulk or bulk.documents < max(BULK, 0.75 * len(own.places)):
        return own
    rivals = (cosine(bulk.terms, other.core.terms) for other in others.values() if other.core and other is not own)
    if own.places[bulk.key].likeness < LEAST["faint"] or max(rivals, default=0) >= LEAST["veryHigh"]:
        return own
    core = group_of([*own.core.mentions, *bulk.mentions], rules)
    sides = tuple(side for side in own.sides if side is not bulk)
    places = {m.iri: PlaceAmongLinks("core", len(core.mentions), 1, because(bulk.joins[m.iri])) for m in bulk.mentions}
    return replace(own, core=core, sides=sides, places={**own.places, **places, **_side_places(sides, core)})


def _side_places(sides: Iterable[Group], core: Group) -> dict[str, PlaceAmongLinks]:
    placed = ((side, PlaceAmongLinks("side", side.documents, cosine(side.terms, core.terms), "")) for side in sides)
    return {mention.iri: place for side, place in placed for mention in side.mentions}
