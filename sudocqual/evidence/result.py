"""What the model found in one block."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from sudocqual.agents.persons.names import parse_name
from sudocqual.digests import blake2
from sudocqual.evidence.items import Items
from sudocqual.model import Authority, Block, Mention
from sudocqual.text.citations import cites_work
from sudocqual.text.identifiers import GROUP


class Match(NamedTuple):
    """What the model found for a mention and an authority. The module `matches` describes the values."""

    probability: float
    value: str
    source: str
    too_early: int
    partner: int
    shares_enough: bool
    tie: str
    row: int
    chain: "Chain"
    risk: "Risk | None"
    """Only for the authority that the mention is linked to."""


class Chain(NamedTuple):
    """The chain of ties from a mention to an authority's record. The module `chains` describes the values."""

    start: str | None
    """None where there is no chain."""
    towards: int
    """The next mention, among the items, or -1."""
    part: int
    part_size: int
    needs_source: bool


class Risk(NamedTuple):
    """The risk that a linked document is a stranger's."""

    chance: float
    value: str
    """`high` calls for a flag, `some` forbids a sure link, and `slight` does neither."""
    is_far: bool
    """Whether its field is far from that of the record's other documents."""
    years_apart: int
    """The years between its part, if that has no chain, and the documents that have one."""


@dataclass(slots=True)
class Weighed:
    """What the model found for one mention."""

    number: int
    """Its place among the items."""
    group: Sequence[Mention]
    partner: int
    """The mention of its group that it has most in common with, or -1."""
    matches: dict[str, Match] = field(default_factory=dict)
    """By authority. A candidate that nothing points to may be left out."""
    matches_nobody: bool = False
    namesakes: int = 0
    """How many of its candidates have a name that may be a form of its own."""


@dataclass
class Evidence:
    """What the model found in one block. It is empty for a block that has nothing to compare."""

    block: Block
    items: Items = field(init=False)
    mentions: dict[str, Weighed] = field(default_factory=dict)
    overlaps: dict[tuple[str, str], float] = field(default_factory=dict)
    """For two authorities in IRI order, how well each matches the other's documents."""
    notes: dict[str, int] = field(default_factory=dict)
    """For each authority with source notes, their number among the items."""
    joins: dict[str, Any] = field(default_factory=dict)
    """Where a user's own rules made the groups, the firing that ties each mention to its group."""
    weights: Callable[[int], dict[str, float]] = field(init=False)
    """From a match's row, how far each topic of the evidence moved its log odds."""
    chains_in_words: dict[tuple[str, str], str] = field(default_factory=dict)
    """By mention and authority, the chains that have been put into words so far."""
    _signatures: dict[str, tuple[str, ...]] = field(default_factory=dict)
    _links_in: dict[str, Counter[str]] = field(default_factory=dict)

    def match(self, mention: str, authority: str) -> Match | None:
        weighed = self.mentions.get(mention)
        return weighed.matches.get(authority) if weighed else None

    def probability(self, mention: str, authority: str) -> float:
        match = self.match(mention, authority)
        return match.probability if match else 0

    def link_probability(self, mention: str, authority: str) -> float:
        """The probability that the catalogue's link is right, allowing for namesakes who have no record."""
        match = self.match(mention, authority)
        return 1 - match.risk.chance if match and match.risk else self.probability(mention, authority)

    def links_in(self, group: Sequence[Mention]) -> Counter[str]:
        """How many mentions of a group are linked to each of the block's authorities."""
        if group[0].iri not in self._links_in:
            links = (member.linked_to for member in group if member.linked_to and member.linked_to in self.authorities)
            self._links_in[group[0].iri] = Counter(links)
        return self._links_in[group[0].iri]

    def signatures(self, authority: str) -> tuple[str, ...]:
        """The names in the documents that the authority's record cites, or else the commonest in its likely ones."""
        if authority not in self._signatures:
            documents = self.documents_of.get(authority, ())
            cited = [
                mention.name
                for mention in documents
                if self.mentions[mention.iri].matches[authority].source == "document"
            ]
            commonest = [name for name, _ in Counter(mention.name for mention in documents).most_common(1)]
            self._signatures[authority] = tuple(dict.fromkeys(cited or commonest))
        return self._signatures[authority]

    def names_work(self, authority: str) -> bool:
        """Whether a source note names a document, and not only a reference work."""
        return any(map(cites_work, self.authorities[authority].attributes.get("sourceNote", ())))

    def knows_work(self, authority: str) -> bool:
        """Whether a source note or a likely link says what the person wrote."""
        return authority in self.documents_of or self.names_work(authority)

    @cached_property
    def links(self) -> Counter[str | None]:
        """How many mentions are linked to each authority."""
        return Counter(mention.linked_to for mention in self.block.mentions)

    @cached_property
    def records_named(self) -> Counter[str]:
        """How many authorities have each surname and first forename."""
        return Counter(parse_name(authority.name).key for authority in self.block.authorities)

    @cached_property
    def authorities(self) -> dict[str, Authority]:
        return {authority.iri: authority for authority in self.block.authorities}

    @property
    def groups(self) -> list[Sequence[Mention]]:
        """The groups, each in the order of its mentions. A mention that is like no other is a group by itself."""
        if not self.mentions:
            return [[mention] for mention in self.block.mentions]
        return [weighed.group for iri, weighed in self.mentions.items() if weighed.group[0].iri == iri]

    @cached_property
    def group_ids(self) -> dict[str, str]:
        """By mention, for groups of two or more. An id stands for these very mentions, and changes with them."""
        ids: dict[str, str] = {}
        for group in self.groups:
            if len(group) > 1:
                iris = [mention.iri for mention in group]
                ids |= dict.fromkeys(iris, GROUP + blake2(" ".join(iris), size=8))
        return ids

    @cached_property
    def documents_of(self) -> dict[str, list[Mention]]:
        """For each authority, the mentions that its record cites, then its likely links, the likeliest first."""
        ranked = defaultdict(list)
        for mention in self.block.mentions:
            weighed = self.mentions.get(mention.iri)
            if not weighed:
                continue
            for iri, match in weighed.matches.items():
                is_cited = match.source == "document"
                if is_cited or (iri == mention.linked_to and match.value != "weak"):
                    ranked[iri].append((not is_cited, -match.probability, mention.iri, mention))
        return {iri: [mention for *_rank, mention in sorted(rows)] for iri, rows in ranked.items()}

    @cached_property
    def linked_documents(self) -> dict[str, list[Mention]]:
        """For each authority, all the mentions that are linked to it: those with a chain first, then the likeliest."""
        ranked = defaultdict(list)
        for mention in self.block.mentions:
            if mention.linked_to and (match := self.match(mention.iri, mention.linked_to)):
                ranked[mention.linked_to].append((not match.chain.start, -match.probability, mention.iri, mention))
        return {iri: [mention for *_rank, mention in sorted(rows)] for iri, rows in ranked.items()}
