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
from sudocqual.model import Authority, Block, Mention, Rulings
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
    authorities_in, mentions_in = defaultdict(list), defaultdict(list)
    for authority in authorities:
        authorities_in[parcel.authorities[authority.iri]].append(marker.authority(authority))
    # Mentions of one heading share one tuple of candidates, which a large block is the smaller and the faster for.
    shared = {text: tuple(text.split()) for text in {member.candidates for member in parcel.members}}
    for mention in mentions:
        member = members[mention.iri]
        candidates = _with_confirmed(shared[member.candidates], member, parcel)
        mentions_in[member.block].append(replace(mention, candidates=candidates))
    keys = [outline.key for outline in parcel.outlines]
    return rdf, [_block(mentions_in[key], authorities_in[key], parcel.rulings.get(key), marker) for key in keys]


def _with_confirmed(candidates: tuple[str, ...], member: IndexedMention, parcel: Parcel) -> tuple[str, ...]:
    """The authority that a reviewer has confirmed is a candidate whatever its name, if it is in the same block."""
    rulings = parcel.rulings.get(member.block)
    ruling = rulings.mentions.get(member.iri) if rulings else None
    if ruling and ruling.same and parcel.authorities.get(ruling.same[0]) == member.block:
        return tuple(sorted({*candidates, ruling.same[0]}))
    return candidates


def _block(mentions: list[Mention], authorities: list[Authority], rulings: Rulings | None, marker: Marker) -> Block:
    """Mentions as a subject or of a series are kept apart from the contributors', with their rulings."""
    rulings = rulings or Rulings()
    contributors = [mention for mention in mentions if mention.is_contribution]
    others = tuple(mention for mention in mentions if not mention.is_contribution)
    of_others = {other.iri: rulings.mentions[other.iri] for other in others if other.iri in rulings.mentions}
    if of_others:
        of_contributors = {iri: ruling for iri, ruling in rulings.mentions.items() if iri not in of_others}
        rulings = replace(rulings, mentions=of_contributors)
    if authorities or len(contributors) > 1:  # A lone mention is compared with nothing, and needs no counts.
        contributors = [marker.mention(mention) for mention in contributors]
    name = commonest_name(authorities or mentions)
    return Block(name, tuple(contributors), tuple(authorities), rulings, others, of_others)
