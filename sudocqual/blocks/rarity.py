"""How rare each word, name and heading is in this catalogue. These counts read no link of the catalogue.

A term's weight comes from the documents that use it. Whether it is rare comes from the names that do, each
document counting for its most published name: a translator's eighty books for one publisher leave it rare.
"""

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

from sudocqual.agents.persons.commonness import NamePart, commonness, count_names
from sudocqual.agents.persons.names import parse_name
from sudocqual.blocks.fields import Fields
from sudocqual.model import Authority, Mention, Reference, Term

R = TypeVar("R", bound=Reference)

RARE_SHARE = 0.02
"""A rare term is used by at most this share of the names, or by one name."""
FEW_NAMES = 5
"""With fewer names than this, their number says nothing, and a term must also be in few documents."""
FEW_DOCUMENTS = 5
SAMPLE = 30_000
"""Terms are counted in at most about this many documents."""
_LEAST_DOCUMENTS = 100
"""A smaller catalogue is weighed as if it had this many, or a term that all its documents share would weigh 0."""

Key = tuple[str, str]
"""An attribute and a term's key."""
Uses = tuple[int, int]
"""Documents and names."""


@dataclass(frozen=True)
class Frequencies:
    documents: int
    names: int
    uses: Callable[[Key], Uses | None]
    """Gives a term's uses, or None if at most one document uses it."""
    bearers: Callable[[NamePart], int | None]
    """How many distinct names have a surname or a forename. None for at most one."""
    fields: Fields | None = None
    namesakes: Callable[[str], int | None] = dict[str, int]().get
    """By name, how many bearers an index has besides those that are weighed as candidates."""

    def commonness(self, name: str) -> float:
        return commonness(name, lambda part: self.bearers(part) or 0)

    def marked(self, attribute: str, key: str, text: str) -> Term:
        documents, names = self.uses((attribute, key)) or (1, 1)
        few = self.names >= FEW_NAMES or documents <= FEW_DOCUMENTS
        weight = math.log((max(self.documents, _LEAST_DOCUMENTS) + 1) / documents)
        is_rare = few and names <= max(1, RARE_SHARE * self.names)
        rarity = max(weight, math.log(max(self.names, 1) / max(names, 1)))
        return Term(
            key, text, is_rare, weight, rarity, self.commonness(text) if attribute == "contributor" else math.nan
        )


def sample(documents: Collection[str]) -> set[str]:
    """All, a half, a quarter…, chosen by IRI so that a few changed records change next to nothing."""
    step = sampling_step(len(documents))
    return {iri for iri in documents if is_sampled(iri, step)}


def sampling_step(documents: int) -> int:
    """One document in this many is sampled."""
    return int(2 ** max(0, math.ceil(math.log2(max(documents, 1) / SAMPLE))))


def is_sampled(iri: str, step: int) -> bool:
    return zlib.crc32(iri.encode()) % step == 0


def count_terms(mentions: Sequence[Mention]) -> tuple[int, int, dict[Key, Uses]]:
    """The numbers of documents and names, and the uses of each term that several documents have."""
    by_document: dict[str, list[Mention]] = defaultdict(list)
    for mention in mentions:
        by_document[mention.document].append(mention)
    published = Counter(parse_name(mention.name).family for mention in mentions)
    users: dict[Key, list[str]] = defaultdict(list)
    owners = set()
    for together in by_document.values():
        families = (parse_name(mention.name).family for mention in together)
        owners.add(owner := min(families, key=lambda family: (-published[family], family)))
        lists = {id(values): (name, values) for m in together for name, values in m.attributes.items()}.values()
        for key in {(name, term.key) for name, values in lists if isinstance(values[0], Term) for term in values}:
            users[key].append(owner)
    return len(by_document), len(owners), {key: _uses(key, names) for key, names in users.items() if len(names) > 1}


def _uses(key: Key, names: list[str]) -> Uses:
    # A contributor's own documents use his or her name too, which makes it no commoner.
    surname, _, forename = key[1].partition(" ")
    return len(names), len(set(names) - {f"{surname} {forename[:1]}" if key[0] == "contributor" else ""})


def count_bearers(mentions: Sequence[Mention]) -> dict[NamePart, int]:
    """For the surnames and forenames that several distinct names have, how many do."""
    counts = count_names(mention.name for mention in mentions)
    return {part: bearers for part, bearers in counts.items() if bearers > 1}


def frequencies_of(mentions: Sequence[Mention]) -> Frequencies:
    """Counts these mentions' terms and names. It learns no fields, which only the catalogue's links can teach."""
    documents = sample({mention.document for mention in mentions})
    counted = [mention for mention in mentions if mention.document in documents]
    number, names, uses = count_terms(counted)
    return Frequencies(number, names, uses.get, count_bearers(counted).get)


def with_namesakes(reference: R, others: int) -> R:
    """A name that an index gives to others is at least as common as if that file held a million people."""
    if others <= reference.others_in_index:
        return reference
    commonness = max(reference.commonness, round(math.log10(others), 2))
    return replace(reference, commonness=commonness, others_in_index=others)


class Marker:
    """Writes what the counts say into a reference, so that deciding needs nothing but its block."""

    def __init__(self, frequencies: Frequencies) -> None:
        self._term = lru_cache(maxsize=1 << 17)(frequencies.marked)
        self._commonness = lru_cache(maxsize=1 << 16)(frequencies.commonness)
        self._fields, self._namesakes = frequencies.fields, frequencies.namesakes

    def _counted(self, reference: R) -> R:
        return with_namesakes(reference, self._namesakes(reference.name) or 0)

    def mention(self, mention: Mention) -> Mention:
        if not mention.naming.has_life:  # Only persons' names and documents are counted.
            return self._counted(mention)
        attributes = {
            name: tuple([self._term(name, t.key, t.text) for t in values]) if isinstance(values[0], Term) else values
            for name, values in mention.attributes.items()
        }
        position = self._fields.position_of(mention) if self._fields and mention.candidates else None
        commonness = self._commonness(mention.name)
        return self._counted(replace(mention, attributes=attributes, commonness=commonness, position=position))

    def authority(self, authority: Authority) -> Authority:
        if not authority.naming.has_life:
            return authority
        return self._counted(replace(authority, commonness=self._commonness(authority.name)))
