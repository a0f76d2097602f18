"""The authorities that review decisions make: merged records, and new persons. The latest choice holds."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from sudocqual.agents.types import PERSON, AgentType
from sudocqual.journal.entries import Review, Verdict
from sudocqual.records.seen import SEVERAL, type_seen


@dataclass
class Merge:
    """The records of one person."""

    kept: str
    records: list[str]
    heading_of: str
    """The record whose heading the kept one is to have."""
    choices: list[Review] = field(default_factory=list)
    """The decisions that chose a heading, oldest first."""
    chosen_by: str | None = None
    """The id of the one that holds."""


@dataclass
class Draft:
    """A new authority."""

    heading: str
    dates: str = ""
    source: str = ""
    mentions: list[str] = field(default_factory=list)
    described_by: str | None = None
    """The id of the last decision that gave it a heading, dates or a source."""
    agent_type: AgentType = PERSON

    @property
    def name(self) -> str:
        naming = self.agent_type.naming
        if not self.dates:
            return self.heading
        name = naming.without_dates(self.heading)
        return f"{name}, {self.dates}" if naming.has_life else f"{name} ({self.dates})"


def merges_in(
    decisions: Iterable[Review], names_of: Callable[[str], Sequence[str]], can_be_kept: Callable[[str], bool]
) -> dict[str, Merge]:
    """The merges, under each of their records. `decisions` are those in force, oldest first."""
    merges: dict[str, Merge] = {}
    for review in (review for review in decisions if review.verdict == Verdict.DUPLICATE):
        target = review.target or ""
        merge = merges.setdefault(target, Merge(target, [target], target))
        other = merges.get(review.subject) or Merge(review.subject, [review.subject], review.subject)
        if other is not merge:
            merge.records += other.records
            merges.update(dict.fromkeys(other.records, merge))
            if not can_be_kept(merge.kept):
                merge.kept = merge.heading_of = other.kept
        if review.details:
            merge.choices.append(review)
    for merge in (merge for iri, merge in merges.items() if iri == merge.kept):
        for choice in merge.choices:
            if giver := _heading_chosen(choice, merge, names_of):
                merge.heading_of, merge.chosen_by = giver, choice.id
    return merges


def _heading_chosen(choice: Review, merge: Merge, names_of: Callable[[str], Sequence[str]]) -> str | None:
    if giver := choice.details.get("heading_of"):
        return giver if giver in merge.records else None
    # Release 0.2.0 kept only the heading's text, and only if it was that of a record that goes.
    bearers = (iri for iri in reversed(merge.records) if choice.details.get("heading") in names_of(iri))
    return next(bearers, None)


def drafts_in(decisions: Iterable[Review]) -> dict[str, Draft]:
    """The new authorities, by IRI, from the `decisions` in force, oldest first.

    One that was given no heading takes the fullest name of its mentions.
    """
    drafts: dict[str, Draft] = {}
    with_heading: set[str] = set()
    for review in (review for review in decisions if review.verdict == Verdict.NEW):
        iri = review.target or ""
        draft = drafts.setdefault(iri, Draft("", agent_type=type_seen(review.seen)))
        if review.subject not in draft.mentions:
            draft.mentions.append(review.subject)
        if review.details:
            draft.described_by = review.id
        # A document that was moved to it keeps its heading alive, should the decision that made it be withdrawn.
        inherited = review.seen.get("authority name") if not draft.heading else None
        if heading := review.details.get("heading") or inherited:
            draft.heading = heading
            with_heading.add(iri)
        elif iri not in with_heading and "authority name" not in review.seen:
            written = draft.agent_type.naming.without_dates(review.seen.get("name", "").split(SEVERAL)[0])
            draft.heading = max(draft.heading, written, key=lambda name: (len(name), name))
        draft.dates = review.details.get("dates", draft.dates)
        draft.source = review.details.get("source", draft.source)
    return drafts
