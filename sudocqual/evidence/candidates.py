"""What the records and the reviewers say about each mention and each of its candidates."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.criteria.dates import LIFESPAN
from sudocqual.evidence.arrays import Bools, Features, Floats, Ints, look_up, numbered, ranges, ratio, sum_by, sum_table
from sudocqual.evidence.citing import CitedBy
from sudocqual.evidence.items import Items
from sudocqual.evidence.pairs import Scored
from sudocqual.model import Block, Mention, Reference
from sudocqual.settings import Settings
from sudocqual.text.roles import roles_of_kind
from sudocqual.text.years import middle, one_date, span

_MARKS = frozenset(("otherId", "birth", "death"))


@dataclass(frozen=True)
class Candidates:
    """A row for each mention and candidate."""

    mention: Ints
    authority: Ints
    facts: Features
    linked: Ints
    """For each mention, the authority that it is linked to, or -1. A reviewer's word replaces the catalogue's."""
    note: Ints
    """For each authority, the item that its source notes are, or -1."""


def candidates_of(
    blocks: Sequence[Block], items: Items, like_notes: Scored, cited_by: CitedBy, settings: Settings
) -> Candidates:
    """`like_notes` are the scores of mentions against source notes."""
    size = len(items.mentions)
    block_of = items.block_of_authority.tolist()
    number = {(block_of[place], authority.iri): place for place, authority in enumerate(items.authorities)}
    mention, authority, grades = _offered(items, number)
    linked, confirmed = _links(blocks, number)
    cited_by = _not_rejected(blocks, items, cited_by)
    note = np.full(len(items.authorities), -1)
    note[items.noted] = size + np.arange(len(items.noted))
    shape = (size, len(items.authorities) + 1)
    rejected = [cited for cited, citing in cited_by.items() if not citing]
    like_notes = like_notes.only(~np.isin(like_notes.first, rejected))
    scores = sum_table(like_notes.first, items.noted[like_notes.second - size], like_notes.score, shape)
    citations = [(cited, record) for cited, citing in cited_by.items() for record in citing]
    cited_mention, citing_record = np.array(citations, np.intp).reshape(-1, 2).T
    facts = {
        "name": grades,
        "cited": look_up(sum_table(cited_mention, citing_record, None, shape), mention, authority) > 0,
        "confirmed": confirmed[mention] == authority,
        "same person": _by_heading(items, mention, authority),
        "note": np.where(note[authority] < 0, np.nan, look_up(scores, mention, authority)).astype(np.float32),
    }
    return Candidates(mention, authority, facts | _dates(items, mention, authority, settings), linked, note)


def _offered(items: Items, number: dict[tuple[int, str], int]) -> tuple[Ints, Ints, Floats]:
    """Each mention and candidate, with the grade of their names. Mentions with one heading are worked out once."""
    described = [
        (block, mention.name_forms, mention.candidates)
        for block, mention in zip(items.block_of_mention.tolist(), items.mentions, strict=True)
    ]
    heading, headings = numbered(described)
    offers = [(names, number[block, iri]) for block, names, iris in headings for iri in iris]
    grades = np.array([_grade(names, items.authorities[offered].name_forms) for names, offered in offers], np.float32)
    counts = np.array([len(iris) for _, _, iris in headings], np.intp)
    places, mention = ranges((np.cumsum(counts) - counts)[heading], counts[heading])
    return mention, np.array([offered for _, offered in offers], np.intp)[places], grades[places]


@lru_cache(maxsize=1 << 14)
def _grade(names: tuple[str, ...], forms: tuple[str, ...]) -> float:
    if not set(names).isdisjoint(forms):  # Most are, and an authority may have dozens of forms.
        return Grade.SAME
    grades = (compare_names(name, form) for name in names for form in forms)
    return max((grade for grade in grades if grade is not None), default=math.nan)


def _links(blocks: Sequence[Block], number: dict[tuple[int, str], int]) -> tuple[Ints, Ints]:
    """For each mention, the authority that it is linked to, and the one that a reviewer has confirmed."""
    linked, confirmed = [], []
    for place, block in enumerate(blocks):
        for mention in block.mentions:
            link, ruling = mention.linked_to or "", block.rulings.mentions.get(mention.iri)
            if ruling and ruling.same:
                link = ruling.same[0]
            elif ruling and ruling.excludes(link):
                link = ""
            linked.append(number.get((place, link), -1))
            confirmed.append(linked[-1] if ruling and ruling.same else -1)
    return np.array(linked, np.intp), np.array(confirmed, np.intp)


def _not_rejected(blocks: Sequence[Block], items: Items, cited_by: CitedBy) -> CitedBy:
    """A cited document that a reviewer has taken from the authority vouches for no other."""
    kept = dict(cited_by)
    for number, citing in cited_by.items():
        if ruling := blocks[items.block_of_mention[number]].rulings.mentions.get(items.mentions[number].iri):
            kept[number] = frozenset(record for record in citing if not ruling.excludes(items.authorities[record].iri))
    return kept


def _by_heading(items: Items, mention: Ints, authority: Ints) -> Bools:
    """Whether the heading has the authority's id, or its exact year of birth or death.

    What a linked heading may have copied from its authority is in other attributes, and does not count.
    """
    has_marks = np.array([not _MARKS.isdisjoint(named.attributes) for named in items.mentions], bool)
    rows = np.flatnonzero(has_marks[mention])
    pairs = zip(mention[rows].tolist(), authority[rows].tolist(), strict=True)
    is_same = np.zeros(len(mention), bool)
    is_same[rows] = [_is_same_person(items.mentions[named], items.authorities[record]) for named, record in pairs]
    return is_same


def _is_same_person(mention: Mention, authority: Reference) -> bool:
    if set(mention.attributes.get("otherId", ())).intersection(authority.attributes.get("otherId", ())):
        return True
    agree = False
    for event in ("birth", "death"):
        in_heading = one_date(mention.attributes.get(event, ()))
        in_record = one_date(authority.attributes.get(event, ()))
        if in_heading and in_record:
            if in_heading.gap(in_record):
                return False
            if in_heading.exact is not None and in_heading.exact == in_record.exact:
                agree = True
    return agree


def _dates(items: Items, mention: Ints, authority: Ints, settings: Settings) -> Features:
    def of_mentions(value: Callable[[Mention], float]) -> Floats:
        return np.array(list(map(value, items.mentions)), np.float32)[mention]

    def of_authorities(value: Callable[[Reference], float]) -> Floats:
        return np.array(list(map(value, items.authorities)), np.float32)[authority]

    size = len(items.mentions)
    year = items.year[:size].astype(np.float32)[mention]
    year_of_note = np.full(len(items.authorities), np.nan, np.float32)
    year_of_note[items.noted] = items.year[size:]
    dated = np.flatnonzero(~np.isnan(items.year[:size]))
    sum_of_years = sum_by(items.block[dated], items.year[dated], items.blocks)
    usual_year = ratio(sum_of_years, sum_by(items.block[dated], None, items.blocks))[items.block[mention]]
    # 0 both for the living and where no date is known, so that merely having dates is no sign of a classic.
    after_death = np.fmax(np.where(np.isnan(year), usual_year, year) - of_authorities(_death), 0)
    return {
        "age": np.where(after_death > 0, np.nan, year - of_authorities(_exact_birth)),
        "has dates": ~np.isnan(of_authorities(_death)),
        "too early": of_mentions(_latest_contribution) - of_authorities(_earliest_birth) < settings.child_age,
        "years after death": after_death,
        "years from note": np.abs(year - year_of_note[authority]),
        "days between records": of_mentions(_day_created) - of_authorities(_day_created),
    }


def _exact_birth(authority: Reference) -> float:
    birth = one_date(authority.attributes.get("birth", ()))
    return birth.exact if birth and birth.exact is not None else math.nan


def _death(authority: Reference) -> float:
    """The year of death or, failing that, the latest that the birth makes likely."""
    died = middle(authority.attributes.get("death", ()))
    return middle(authority.attributes.get("birth", ())) + LIFESPAN if math.isnan(died) else died


def _earliest_birth(authority: Reference) -> float:
    birth = one_date(authority.attributes.get("birth", ()))
    return birth.low if birth else -math.inf


def _latest_contribution(mention: Mention) -> float:
    """The last year in which the person can have contributed.

    There is no limit for a former owner, a child's role, or a volume that may bear the date of its set.
    """
    issued, roles = span(mention.attributes.get("issued", ())), mention.attributes.get("role", ())
    any_time = roles and (roles_of_kind("copy").issuperset(roles) or roles_of_kind("any-age").issuperset(roles))
    return math.inf if issued is None or any_time or "volume" in mention.attributes else issued.high


def _day_created(reference: Reference) -> float:
    """The day on which the record was made, counted as if all months had 31 days: only nearness and order matter."""
    days = reference.attributes.get("recordCreated")
    if not days:
        return math.nan
    year, month, day = map(int, days[0].key.split("-"))
    return (year * 12 + month) * 31 + day
