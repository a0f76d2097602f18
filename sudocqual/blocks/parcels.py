"""Parcels: a few blocks with their records as text, so that any process or machine can read and decide them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pyoxigraph as ox

from sudocqual.agents.types import NAMINGS, PERSONAL_NAMES, Naming
from sudocqual.blocks.attributes import NativeAttribute, Texts, read_references
from sudocqual.blocks.blocking import commonest_name
from sudocqual.blocks.index import Index, IndexedMention, Outline, small_store
from sudocqual.blocks.rarity import Marker
from sudocqual.model import Block, Rulings
from sudocqual.sources.register import adds_to_model

PARCEL = 1_500
"""Mentions in a parcel, unless one block alone has more."""


@dataclass(frozen=True)
class Parcel:
    outlines: Sequence[Outline]
    members: Sequence[IndexedMention]
    authorities: Mapping[str, str]
    """The block of each."""
    turtle: str
    rulings: Mapping[str, Rulings]
    known: Mapping[str, Texts]
    """The values of a user's own attributes."""
    sources: str
    """For a user's own shapes, what the sources say of these records besides the model, in N-Quads."""

    @property
    def naming(self) -> Naming:
        return _naming_of(self.outlines)


def _naming_of(outlines: Sequence[Outline]) -> Naming:
    """The blocks of a parcel all have one."""
    return NAMINGS[outlines[0].naming] if outlines else PERSONAL_NAMES


def by_naming(outlines: Iterable[Outline]) -> dict[Naming, list[Outline]]:
    parted: dict[Naming, list[Outline]] = {naming: [] for naming in NAMINGS.values()}
    for outline in outlines:
        parted[NAMINGS[outline.naming]].append(outline)
    return {naming: part for naming, part in parted.items() if part}


def in_parcels(outlines: Iterable[Outline]) -> Iterator[list[Outline]]:
    for of_one_naming in by_naming(outlines).values():
        yield from _batches(of_one_naming)


def _batches(outlines: Iterable[Outline]) -> Iterator[list[Outline]]:
    """The heaviest first, so that no core waits for one at the end."""
    batch: list[Outline] = []
    size = 0
    for outline in sorted(outlines, key=lambda o: (-o.pairs if o.pairs > PARCEL else 0, o.near)):
        batch.append(outline)
        if (size := size + max(outline.mentions, outline.pairs // 4, 1)) >= PARCEL:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def pack(
    index: Index,
    outlines: Sequence[Outline],
    rulings: Mapping[str, Rulings],
    known: Mapping[str, Texts],
    sources: ox.Store | None = None,
) -> Parcel:
    keys = [outline.key for outline in outlines]
    members, authorities = index.members("block", keys), index.authorities("block", keys)
    documents = {member.document for member in members}
    linked = {member.linked_to for member in members if member.linked_to}
    turtle = index.turtle(documents, {*authorities, *linked}, _naming_of(outlines))
    records = [*authorities, *documents, *(member.iri for member in members)]
    return Parcel(
        outlines,
        members,
        authorities,
        turtle,
        {key: rulings[key] for key in keys if key in rulings},
        {name: {iri: texts[iri] for iri in records if iri in texts} for name, texts in known.items()},
        "".join(f"{quad} .\n" for iri in records for quad in description(sources, iri)) if sources is not None else "",
    )


def description(rdf: ox.Store, iri: str) -> Iterator[ox.Quad]:
    """What the sources say of it besides the model, with the blank nodes below it."""
    pending: list[Any] = [ox.NamedNode(iri)]
    seen = set(pending)
    while pending:
        for quad in filter(adds_to_model, rdf.quads_for_pattern(pending.pop(), None, None, None)):
            yield quad
            if isinstance(quad.object, ox.BlankNode) and quad.object not in seen:
                seen.add(quad.object)
                pending.append(quad.object)


def unpack(parcel: Parcel, attributes: Iterable[NativeAttribute], marker: Marker) -> tuple[ox.Store, list[Block]]:
    """The records as a small store, and the blocks in the order of their outlines."""
    rdf, members = small_store(parcel.turtle), {member.iri: member for member in parcel.members}
    wanted = members.keys() | parcel.authorities.keys()
    mentions, authorities = read_references(
        rdf, attributes, wanted, parcel.known, every_kind=True, naming=parcel.naming
    )
    rdf.extend(ox.parse(parcel.sources, ox.RdfFormat.N_QUADS, lenient=True))
    held: dict[str, tuple[list[Any], list[Any]]] = defaultdict(lambda: ([], []))
    for authority in authorities:
        held[parcel.authorities[authority.iri]][1].append(marker.authority(authority))
    candidates = {text: tuple(text.split()) for text in {member.candidates for member in parcel.members}}
    for mention in mentions:
        member = members[mention.iri]
        own = candidates[member.candidates]
        ruling = parcel.rulings[member.block].mentions.get(mention.iri) if member.block in parcel.rulings else None
        if ruling and ruling.same and parcel.authorities.get(ruling.same[0]) == member.block:
            own = tuple(sorted({*own, ruling.same[0]}))
        held[member.block][0].append(replace(mention, candidates=own))
    blocks = []
    for key in (outline.key for outline in parcel.outlines):
        (everyone, ras), rulings = held[key], parcel.rulings.get(key) or Rulings()
        rcs, others = [m for m in everyone if m.is_contribution], tuple(m for m in everyone if not m.is_contribution)
        of_others = {m.iri: rulings.mentions[m.iri] for m in others if m.iri in rulings.mentions}
        if of_others:
            rulings = replace(rulings, mentions={m: one for m, one in rulings.mentions.items() if m not in of_others})
        marked = tuple(map(marker.mention, rcs) if ras or len(rcs) > 1 else rcs)
        blocks.append(Block(commonest_name(ras or everyone), marked, tuple(ras), rulings, others, of_others))
    return rdf, blocks
