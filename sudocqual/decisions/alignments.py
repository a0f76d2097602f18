"""What an alignment decides about one of the catalogue's authorities."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sudocqual.decisions.links import Status


@dataclass(frozen=True)
class StatedLink:
    """A link that an authority's own record states to another file."""

    target: str
    status: Status
    """One of validated, unverified, suspect or erroneous."""
    reason: str


@dataclass(frozen=True)
class IdConflict:
    """An authority and a record of another file that disagree about a third file."""

    other: str
    ids: tuple[str, ...]
    """The two ids that a match gives, or the one id that two different agents both give."""
    reason: str


@dataclass(frozen=True)
class Alignment:
    """One of the catalogue's authorities against the other files: a line of alignments.jsonl."""

    authority: str
    name: str
    agent_type: str
    same_as: tuple[str, ...] = ()
    """The sure matches: at most one in each other file."""
    suggested: tuple[str, ...] = ()
    """The likely matches, the best first."""
    different_from: tuple[str, ...] = ()
    stated: tuple[StatedLink, ...] = ()
    reasons: Mapping[str, str] = field(default_factory=dict)
    """The reason for each match, suggestion and exclusion, by the other record's IRI."""
    rules: Mapping[str, str] = field(default_factory=dict)
    """The name of the rule behind each reason, by the same IRIs."""
    reviews: Mapping[str, str] = field(default_factory=dict)
    """By the other record's IRI, the id of a reviewer's decision on it."""
    id_conflicts: tuple[IdConflict, ...] = ()

    @property
    def others(self) -> list[str]:
        """Every record of another file that this alignment names."""
        stated = [link.target for link in self.stated]
        conflicting = [conflict.other for conflict in self.id_conflicts]
        return list(dict.fromkeys([*stated, *self.same_as, *self.suggested, *self.different_from, *conflicting]))

    @property
    def wrong_links(self) -> list[str]:
        return [link.target for link in self.stated if link.status == Status.ERRONEOUS]

    @property
    def published(self) -> dict[str, str]:
        """The predicate for each other record. A mere namesake is not worth an owl:differentFrom."""
        refuted = [other for other in self.different_from if other in self.reviews or other in self.wrong_links]
        return dict.fromkeys(self.same_as, "owl:sameAs") | dict.fromkeys(refuted, "owl:differentFrom")

    def finding_on(self, other: str) -> str:
        """Whether the other record is `same`, `suggested` or `different`. It is empty for a mere stated link."""
        lists = {"same": self.same_as, "suggested": self.suggested, "different": self.different_from}
        return next((finding for finding, iris in lists.items() if other in iris), "")
