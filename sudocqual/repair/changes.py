"""The net effect of the applied repairs on the sources: what exports must carry."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sudocqual.agents.types import AgentType
from sudocqual.authorities.remembered import outside_records
from sudocqual.blocks.index import Index
from sudocqual.namespaces import node
from sudocqual.records.originals import Originals
from sudocqual.records.plans import Applied, fusions_in, headings_in
from sudocqual.text.dates import life_in_heading


@dataclass(frozen=True)
class Change:
    """One row of changes.csv."""

    mention: str
    document: str
    name: str
    title: str
    old: str | None
    new: str | None
    heading: str | None
    """The heading of the new authority."""


class NewHeading(NamedTuple):
    """What a record that stays in a fusion takes from another."""

    giver: str
    name: str
    has_other_dates: bool
    """Whether it also takes dates that it lacked, and that are no part of the name."""


@dataclass(frozen=True)
class Changes:
    links: dict[str, Change]
    fused: dict[str, str]
    """Each record that goes, with the one that stays in the end."""
    created: dict[str, str]
    """The name of each new authority."""
    stale: dict[str, str]
    """Each id that the sources say is replaced, with its successor."""
    headings: dict[str, NewHeading]
    """The heading that was chosen for each record that stays."""
    sources: dict[str, list[str]]
    """The source notes of each new authority."""
    types: dict[str, AgentType]
    """The type of each new authority."""
    outside: Collection[str]
    """The records that stay and are an index's, which no export may edit."""

    def heading_of(self, iri: str) -> str:
        """The record whose heading it is to have."""
        return self.headings[iri].giver if iri in self.headings else iri

    @property
    def retired(self) -> dict[str, str]:
        return {old: self.fused.get(new, new) for old, new in self.stale.items()} | self.fused


def net_changes(plans: Sequence[Applied], index: Index) -> Changes:
    links: dict[str, tuple[str | None, str | None]] = {}
    fused = fusions_in(plans)
    for plan in plans:
        for mention, old, new in plan.moves:
            links[mention] = (links.get(mention, (old,))[0], new)
    created = {iri: name for plan in plans for iri, name in plan.created}
    headings, changes = index.own_file.headings({new for _, new in links.values() if new}), {}
    for member in index.members("iri", (mention for mention, (old, new) in links.items() if old != new)):
        name = index.described(member.iri)[node("sq:name").value][0]
        title = index.described(member.document).get(node("dcterms:title").value, [""])[0]
        old, new = links[member.iri]
        changes[member.iri] = Change(member.iri, member.document, name, title, old, new, headings.get(new or ""))
    drafts, originals = index.resources(created), Originals(index.db, plans)
    return Changes(
        changes,
        {gone: kept for gone, kept in fused.items() if gone not in created},
        {iri: name for iri, name in created.items() if iri not in fused},
        {old: new for plan in plans for old, new in plan.stale},
        {kept: _new_heading(originals, kept, giver) for kept, giver in headings_in(plans).items()},
        {iri: record.values("sq:source") for iri, record in drafts.items()},
        {iri: record.agent_type for iri, record in drafts.items()},
        set(outside_records(index.db, fused.values())),
    )


def _new_heading(originals: Originals, kept: str, giver: str) -> NewHeading:
    def life(iri: str) -> list[str]:
        return originals.resource(iri).values("sq:birth") + originals.resource(iri).values("sq:death")

    name = originals.resource(giver).names()[0]
    return NewHeading(giver, name, life(giver) not in ([], life(kept)) and not any(life_in_heading(name)))
