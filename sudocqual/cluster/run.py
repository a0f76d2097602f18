"""Clustering from end to end: mentions by name, persons in each, and the comparison with the catalogue's links."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from sudocqual.agents.types import PERSONAL_NAMES
from sudocqual.blocks.attributes import read_references
from sudocqual.blocks.blocking import blocks_named, by_name
from sudocqual.blocks.parcels import PARCEL
from sudocqual.blocks.rarity import Marker, frequencies_of
from sudocqual.cluster.proposals import Repair, link_valid, repairs
from sudocqual.errors import InputError, suggest
from sudocqual.expertise.loading import Expertise, load_expertise
from sudocqual.model import Authority, Block, Progress
from sudocqual.partition.clusters import Membership, NameClusters, Semantics, cluster_names


@dataclass(frozen=True)
class ClusterResult:
    """What `cluster` found."""

    members: tuple[Membership, ...]
    """In the order of the mentions' IRIs."""
    partitions: tuple[dict[str, Any], ...]
    repairs: tuple[Repair, ...]
    link_valid: tuple[str, ...]
    """The authorities whose linked mentions are exactly those of one cluster."""
    contradictions: tuple[str, ...]
    summary: dict[str, Any]
    warnings: tuple[str, ...] = ()


def cluster_settings(semantics: str, rules: str | Path | None) -> tuple[Semantics, Expertise]:
    if semantics.lower() not in list(Semantics):
        raise InputError(f"'{semantics}' is not a semantics. {suggest(semantics, Semantics)}")
    chosen = Semantics(semantics.lower())
    if chosen == Semantics.GROUPS:
        return chosen, load_expertise(rules or "persons", "groups")
    return chosen, load_expertise(rules or "partition", "partition")


def run_cluster(
    rdf: ox.Store, semantics: Semantics, expertise: Expertise, name: str | None, progress: Progress
) -> ClusterResult:
    if expertise.naming is not PERSONAL_NAMES:
        raise InputError(f"The rule set {expertise.name} is for bodies and meetings, and only persons are clustered.")
    progress("Reading attributes", 0, 0)
    mentions, authorities = read_references(rdf, expertise.attributes.values())
    if not mentions:
        raise InputError("The catalogue has no mentions of persons to cluster. Load some documents first.")
    progress("Grouping by name", 0, 0)
    mark = Marker(frequencies_of(mentions)).mention
    blocks = by_name(mentions)
    if name is not None:
        blocks = blocks_named(blocks, name)
        if not blocks:
            raise InputError(f"No mention has a name like “{name}”. Write it as “Surname, Forename”.")
    names: list[NameClusters] = []
    for batch in _in_batches(blocks):
        progress("Clustering", len(names), len(blocks))
        marked = [
            replace(block, mentions=tuple(map(mark, block.mentions))) if len(block.mentions) > 1 else block
            for block in batch
        ]
        names += cluster_names(marked, expertise.rules, expertise.preferences, semantics)
    members = sorted((member for clusters in names for member in clusters.members), key=lambda member: member.mention)

    classes = defaultdict(list)
    for member in members:
        classes[member.cluster].append(member.mention)
    # With one name, an authority that also has documents under another cannot be compared.
    seen = {member.mention for member in members}
    partly = {mention.linked_to for mention in mentions if mention.iri not in seen}
    links = {
        member.mention: member.linked_to for member in members if member.linked_to and member.linked_to not in partly
    }
    # A linked record that is not loaded is known only by its IRI.
    records = {iri: Authority(iri=iri, attributes={"name": (iri,)}) for iri in links.values()}
    records |= {authority.iri: authority for authority in authorities}
    proposed = tuple(repairs(links, classes.values(), lambda a, block: records[a].rivals(records[block])))
    valid = tuple(link_valid(links, classes.values()))
    contradictions = tuple(text for clusters in names for text in clusters.contradictions)
    kinds = Counter(repair.kind for repair in proposed)
    summary = {
        "documents": len({member.document for member in members}),
        "mentions": len(members),
        "linked": len(links),
        "authorities": len(set(links.values())),
        "names": len(blocks),
        "clusters": len(classes),
        "link_valid": len(valid),
        "repairs": {kind: kinds[kind] for kind in ("fuse", "split", "redirect")},
        "contradictions": list(contradictions),
        "semantics": semantics.value,
        "rules": expertise.name,
        **expertise.model_facts,
    }
    parts = tuple(part for clusters in names for part in clusters.parts)
    return ClusterResult(tuple(members), parts, proposed, valid, contradictions, summary, expertise.warnings)


def _in_batches(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    batch, size = [], 0
    for block in blocks:
        batch.append(block)
        size += len(block.mentions)
        if size >= PARCEL:
            yield batch
            batch, size = [], 0
    yield batch
