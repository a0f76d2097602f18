"""The net effect of the applied repairs on the sources: what exports must carry."""

from collections.abc import Sequence
from dataclasses import dataclass

from sudocqual.agents.types import AgentType
from sudocqual.blocks.index import Index
from sudocqual.namespaces import node
from sudocqual.records.plans import Applied, fusions_in, headings_in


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
    """That of the new authority."""


@dataclass(frozen=True)
class Changes:
    links: dict[str, Change]
    fused: dict[str, str]
    """Each record that goes, with the one that stays in the end."""
    created: dict[str, str]
    """The name of each new authority."""
    stale: dict[str, str]
    """Each id that the sources say is replaced, with its successor."""
    headings: dict[str, str]
    """Each record that stays in a fusion and takes another's heading, with that other."""
    sources: dict[str, list[str]]
    """The source notes of each new authority."""
    types: dict[str, AgentType]
    """That of each new authority."""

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
    drafts = index.resources(created)
    return Changes(
        changes,
        {gone: kept for gone, kept in fused.items() if gone not in created},
        {iri: name for iri, name in created.items() if iri not in fused},
        {old: new for plan in plans for old, new in plan.stale},
        headings_in(plans),
        {iri: record.values("sq:source") for iri, record in drafts.items()},
        {iri: record.agent_type for iri, record in drafts.items()},
    )
