"""The decision on one mention, and the words that reasons are made of."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from sudocqual.model import Authority
from sudocqual.text.messages import _, listed
from sudocqual.text.years import one_date


class Status(StrEnum):
    """The statuses of a mention, as strings, worst first."""

    ERRONEOUS = "erroneous"
    SUSPECT = "suspect"
    MISSING = "missing"
    SUGGESTED = "suggested"
    UNVERIFIED = "unverified"
    NO_AUTHORITY = "no-authority"
    VALIDATED = "validated"

    @property
    def rank(self) -> int:
        return _RANKS[self]

    @property
    def is_flagged(self) -> bool:
        return self in (Status.ERRONEOUS, Status.SUSPECT)


STATUS_WORDS = {
    Status(word): word
    for word in (
        _("erroneous"),
        _("suspect"),
        _("missing"),
        _("suggested"),
        _("unverified"),
        _("no-authority"),
        _("validated"),
    )
}
_RANKS = {status: rank for rank, status in enumerate(Status)}


@dataclass(frozen=True, slots=True)
class LinkDecision:
    """One line of links.jsonl."""

    mention: str
    document: str
    linked_to: str | None
    name: str
    title: str
    status: Status
    same_as: str | None
    suggested: tuple[str, ...]
    different_from: tuple[str, ...]
    certainty: str
    rule: str | None
    reason: str
    stale_link: str | None = None
    """The replaced id that the catalogue has, when `linked_to` is its successor."""
    priority: int = 0
    """The higher, the likelier an error. It is 0 unless the link is flagged or worth a look."""
    review: str | None = None
    """The id of the review decision that gave the status."""
    link_probability: float | None = None
    """The model's estimate that the catalogue's link is right. None with no link to a loaded person, or no model."""
    group: str | None = None
    """The id of the group of mentions that the model takes for one person, if there are several."""
    kind: str = "contributor"
    """One of contributor, subject or series."""
    roles: tuple[str, ...] = ()
    """MARC relator codes."""
    other_links: tuple[str, ...] = ()
    """The other persons that further ids in the same field lead to."""
    worth_a_look: bool = False
    """The link is unverified, and among the likeliest to be a namesake's."""
    agent_type: str = "person"
    """One of person, body or meeting."""

    @property
    def work_order(self) -> tuple[int, int]:
        return self.status.rank, -self.priority


def priority_of(link_probability: float) -> int:
    """From 1 for a link that is surely right to 1001 for one that is surely wrong."""
    return 1 + round(1000 * (1 - link_probability))


def life_dates(authority: Authority) -> str:
    birth, death = (one_date(authority.attributes.get(name, ())) for name in ("birth", "death"))
    if birth and death:
        return listed([str(birth), str(death)], " – ")
    began, ended = (one_date(authority.attributes.get(name, ())) for name in ("established", "terminated"))
    if began and ended:
        return str(began) if began == ended else listed([str(began), str(ended)], " – ")
    if began or ended:
        return _("from {year}", year=began) if began else _("until {year}", year=ended)
    if birth:
        return _("born {year}", year=birth)
    return _("died {year}", year=death) if death else ""


def label(authority: Authority) -> str:
    """The heading, with the dates that tell it from its namesakes' and its IRI."""
    dates = "" if any(map(str.isdigit, authority.name)) else life_dates(authority)
    return _("“{name}” <{iri}>", name=listed([authority.name, dates]), iri=authority.iri)


def named(iri: str, authorities: Mapping[str, Authority]) -> str:
    """An authority's label, or its bare IRI where a reviewer has pointed to one that the block does not hold."""
    return label(authorities[iri]) if iri in authorities else f"<{iri}>"
