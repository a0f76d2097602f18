"""Mentions, authorities and blocks: plain, picklable values that know no store."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sudocqual.agents.persons.titles import is_borrowed
from sudocqual.agents.types import PERSON, TYPES, Naming
from sudocqual.text.identifiers import file_of, person_id

RARE_CONTRIBUTOR = 0.3
"""A co-contributor's name is rare under this commonness."""
NEAR_FIELDS = 1
"""From this weight on a `Curve`, two fields are near. Under its negative, they are far apart."""
_OTHER_RECORDS = ("relatedIdentity", "earlierBody", "laterBody")

Progress = Callable[[str, int, int], None]
"""Told a stage's name, the steps done and the steps in all (0 when they are not counted)."""


def silent(stage: str, done: int, total: int) -> None:
    """The progress of a caller who wants none."""


@dataclass(frozen=True, slots=True)
class Term:
    """A word, name or heading. Two terms are equal when their keys are."""

    key: str
    text: str = field(compare=False)
    rare: bool = field(default=False, compare=False)
    """Few names of this catalogue use it, so that sharing it is evidence."""
    weight: float = field(default=0, compare=False)
    """The logarithm of how many of the catalogue's documents there are for each that uses it."""
    rarity: float = field(default=0, compare=False)
    """The same for the catalogue's names, where that is more: a person's own output does not make a term common."""
    commonness: float = field(default=math.nan, compare=False)
    """How common a contributor's name is, on the same scale as a reference's."""

    def __str__(self) -> str:
        return self.text


class Curve(NamedTuple):
    """For values of a finding, the logarithm of how much likelier each is for one's own document than another's."""

    values: tuple[float, ...]
    weights: tuple[float, ...]


class Careers(NamedTuple):
    """How a document compares with its person's other documents, as one catalogue's well-attested persons show."""

    likeness: Curve
    """The curve for the cosine between the document's field and the others'."""
    years: Curve
    """The curve for the years between the document's date and the mean of the others'."""
    language: Curve
    """The curve for its language: 1 where one of the others is in it, and 0 where none is."""
    strangers: float
    """How many times the usual share of namesakes' documents the catalogue's records seem to hold."""


@dataclass(frozen=True, slots=True)
class Position:
    """Where a document lies among its catalogue's fields."""

    vector: Any
    """A numpy array of length 1. Two of them point the same way when the same persons tend to write both."""
    careers: Careers

    def weight_beside(self, other: "Position") -> float:
        """The logarithm of how much likelier these two fields are within one career than in two."""
        return float(np.interp(round(self.vector @ other.vector, 6), *self.careers.likeness))


@dataclass(frozen=True, slots=True, kw_only=True)
class Reference:
    iri: str
    attributes: Mapping[str, tuple[Any, ...]]
    """The values of each native attribute, in a stable order. A missing attribute is absent."""
    agent_type: str = PERSON.name
    commonness: float = field(default=math.nan, compare=False)
    """The decimal logarithm of how many people in a million bear its name. NaN until the names have been counted."""
    others_in_index: int = field(default=0, compare=False)
    """How many records of an index have its very name, besides those that are weighed as candidates."""

    @property
    def naming(self) -> Naming:
        return TYPES[self.agent_type].naming

    @property
    def name_key(self) -> str:
        return self.naming.key(self.name)

    @property
    def names(self) -> tuple[str, ...]:
        return self.attributes.get("name", ())

    @property
    def name(self) -> str:
        return self.names[0]

    @property
    def name_forms(self) -> tuple[str, ...]:
        return self.names + self.attributes.get("variantName", ())

    @property
    def ids(self) -> set[str]:
        """The person's ids in other files, and the record's own."""
        return {*self.attributes.get("otherId", ()), person_id(self.iri) or self.iri}


@dataclass(frozen=True, slots=True, kw_only=True)
class Authority(Reference):
    """An authority record: the papers' authority reference (RA)."""

    def rivals(self, other: "Authority") -> bool:
        """Whether one person having both records is a fault.

        Not so for a pseudonym, a body's earlier or later name, across authority files, or for Plato and Pseudo-Plato.
        """
        related = (iri for name in _OTHER_RECORDS for iri in self.attributes.get(name, ()))
        if other.iri in related or is_borrowed(self.name) != is_borrowed(other.name):
            return False
        return file_of(self.iri) == file_of(other.iri)


def sharing_an_id(authorities: Iterable[Authority]) -> list[tuple[str, ...]]:
    """The sets of records of one file that have an id in common, each in IRI order."""
    holders = defaultdict(list)
    for authority in authorities:
        for id in authority.ids:
            holders[id, file_of(authority.iri)].append(authority.iri)
    return [tuple(sorted(iris)) for iris in holders.values() if len(iris) > 1]


def turned_round(authorities: Iterable[Authority]) -> list[tuple[str, str]]:
    """The pairs of records, in IRI order, of which one has the other's surname for a forename, and the reverse."""
    by_keys = defaultdict(list)
    for authority in authorities:
        by_keys[authority.name_key, authority.naming.other_key(authority.name)].append(authority.iri)
    sides = ((iris, by_keys.get((turned, key), ())) for (key, turned), iris in by_keys.items() if key < turned)
    return [unordered(a, b) for ours, theirs in sides for a in ours for b in theirs]


@dataclass(frozen=True, slots=True, kw_only=True)
class Mention(Reference):
    """An agent named in one document: the papers' contextual reference (RC)."""

    document: str
    linked_to: str | None = None
    candidates: tuple[str, ...] = ()
    """The loaded authorities whose name may be this one, and the one that it is linked to."""
    kind: str = "contributor"
    """Or subject, or series."""
    names_work: bool = False
    """Whether it is the name in a name and title field."""
    position: Position | None = field(default=None, compare=False)
    """None where the catalogue is too small to learn its fields from, or the document has no term of any."""

    @property
    def is_contribution(self) -> bool:
        return self.kind == "contributor" and not self.names_work

    @property
    def title(self) -> str:
        return str(self.attributes.get("title", ("",))[0])


@dataclass(frozen=True, slots=True)
class Ruling:
    """What reviewers have decided about one mention. Each value is the id of a decision in the journal."""

    same: tuple[str, str] | None = None
    """Its authority, with the decision."""
    new: str | None = None
    """The person has no authority yet."""
    different: Mapping[str, str] = field(default_factory=dict)
    unsure: Mapping[str, str] = field(default_factory=dict)
    twins: tuple[str, ...] = ()
    """The duplicates of its authority."""

    def excludes(self, authority: str) -> bool:
        """Whether the mention has been taken from this authority, or given to another person."""
        is_elsewhere = self.same is not None and authority not in (self.same[0], *self.twins)
        return is_elsewhere or self.new is not None or authority in self.different


@dataclass(frozen=True, slots=True)
class Rulings:
    mentions: Mapping[str, Ruling] = field(default_factory=dict)
    pairs: Mapping[tuple[str, str], bool] = field(default_factory=dict)
    """For two authorities in IRI order, whether they are one person."""


@dataclass(frozen=True, slots=True)
class Block:
    """The mentions and authorities of one name, each sorted by IRI. It holds all their candidates."""

    name: str
    mentions: tuple[Mention, ...]
    authorities: tuple[Authority, ...]
    rulings: Rulings = field(default_factory=Rulings)
    others: tuple[Mention, ...] = ()
    """The mentions that are no contribution to their document. They are no evidence, and are decided apart."""
    other_rulings: Mapping[str, Ruling] = field(default_factory=dict)

    @property
    def all_mentions(self) -> tuple[Mention, ...]:
        return self.mentions + self.others

    def namesakes(self) -> list[tuple[str, str]]:
        """Authorities with one name, in either order, or one id, or candidates of one mention."""
        by_name = defaultdict(list)
        for authority in self.authorities:
            by_name[authority.name_key].append(authority.iri)
        groups = {mention.candidates for mention in self.mentions}.union(map(tuple, by_name.values()))
        if len(self.authorities) > 1:
            groups.update(sharing_an_id(self.authorities), turned_round(self.authorities))
        # Under a common name, thousands of groups hold nearly the same pairs.
        together: dict[str, set[str]] = defaultdict(set)
        for group in groups:
            for iri in group:
                together[iri].update(group)
        return [(iri, other) for iri in sorted(together) for other in sorted(together[iri]) if iri < other]


@dataclass(frozen=True, slots=True)
class Breach:
    """A constraint that identifying a mention with an authority would break."""

    constraint: str
    message: str
    blames_link: bool
    """False when the authority contradicts itself, whatever is linked to it."""
    certain: bool
    """False for a warning, and when another link of the same class may be the wrong one."""


Breaches = Mapping[tuple[str, str], Breach]
"""The constraint that each pair of a mention and an authority breaks."""


def unordered(a: str, b: str) -> tuple[str, str]:
    """Two authorities in IRI order, which is how sets of such pairs hold them."""
    return (a, b) if a <= b else (b, a)
