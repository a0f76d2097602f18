"""A decision against its records as they now are: the IRIs that they have, and whether they are still those seen."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from sudocqual.blocks.index import Index
from sudocqual.journal.entries import Review, Verdict
from sudocqual.records.fields import field_seen, found_again, respelt_field
from sudocqual.records.originals import Originals
from sudocqual.records.overlay import successor
from sudocqual.records.plans import Applied, RepairStep, fusions_in
from sudocqual.records.seen import Difference
from sudocqual.records.table import present_iri
from sudocqual.text.identifiers import id_key, kind_in

_OF_AUTHORITY = "authority "
LOST_FIELD = "its record has changed, and its field cannot be told from another of that name"


class Lapse(NamedTuple):
    """Why a decision no longer holds."""

    state: str
    problem: str | None = None
    difference: Difference | None = None


def seen_of_subject(review: Review) -> dict[str, str]:
    return {fact: review.seen[fact] for fact in ("name", "born", "title", "date") if fact in review.seen}


def seen_of_target(review: Review) -> dict[str, str]:
    facts = (fact for fact in review.seen if fact.startswith(_OF_AUTHORITY))
    return {fact.removeprefix(_OF_AUTHORITY): review.seen[fact] for fact in facts}


@lru_cache(maxsize=2)
def _checked_against(stamp: int, repairs: str) -> dict[str, tuple[Review, Lapse | None]]:
    """Each decision as it reads now, and its lapse. They hold for as long as the records and the repairs do."""
    return {}


class Checker:
    """`drafts` are the IRIs of the journal's new persons, and `withdrawn` the ids of its withdrawn decisions."""

    def __init__(
        self, index: Index, repairs: Sequence[Applied], drafts: Collection[str], withdrawn: Collection[str]
    ) -> None:
        self.index, self.drafts = index, drafts
        self.originals = Originals(index.db, repairs)
        self.originals.add(index.borrowed)
        steps = [step for plan in repairs for step in plan.steps]
        backed = (step for step in steps if step.kind == "fuse" and not any(id in withdrawn for id in step.reviews))
        self._fused = {id_key(step.old or "") for step in backed} | set(map(id_key, fusions_in(repairs)))
        """Such a record is not gone, though the model or the sources no longer have it."""
        self._last_step = {mention: step for step in steps for mention in step.mentions}
        self._first_step = {mention: step for step in reversed(steps) for mention in step.mentions}
        outcomes = [(plan.id, plan.laid, plan.left_out) for plan in repairs]
        basis = repr((steps, outcomes, sorted(self._fused), sorted(index.borrowed)))
        self._checked = _checked_against(index.fact("stamp"), basis)

    def seen_now(self, subject: str, target: str, draft_name: str | None = None) -> dict[str, str]:
        """What a new decision rests on. `draft_name` is the heading of its target, if that is a new person."""
        seen = self._facts(subject)
        for member in self.index.members("iri", [subject]):
            if member.linked_to:
                seen["link"] = member.linked_to
            if field := field_seen(self.index.db, subject):
                seen["field"] = field
        of_target: Mapping[str, str] = {"name": draft_name} if draft_name else self.originals.facts(target)
        return seen | {_OF_AUTHORITY + fact: value for fact, value in of_target.items()}

    def _facts(self, iri: str) -> dict[str, str]:
        """The sources lack a new person that a repair has made."""
        heading = self.index.own_file.headings([iri]).get(iri)
        return self.originals.facts(iri) or ({"name": heading} if heading else {})

    def check(self, review: Review) -> tuple[Review, Lapse | None]:
        """The decision with the IRIs that its records have now, and its lapse if they are not what they were."""
        if review.line not in self._checked:
            followed = self._followed(review)
            self._checked[review.line] = followed, self._lapse(review, followed)
        return self._checked[review.line]

    def _field_of(self, review: Review, target: str) -> str | None:
        """The IRI that its subject has now, or None if that cannot be told."""
        db, subject, step = self.index.db, review.subject, self._last_step.get(review.subject)
        mention: str | None = present_iri(db, subject)
        if field := review.seen.get("field"):
            new_links = [target, *([step.new] if step else [])]
            respelt = respelt_field(db, subject, review.seen.get("name", ""), field, new_links)
            mention = respelt or found_again(db, subject, field, new_links)
        if step and not (mention and self.index.known(mention)):  # The repair may have changed the mention's IRI.
            new = target if review.verdict == Verdict.NEW else present_iri(db, step.new or "")
            linked = (member.iri for member in self.index.members("linked_to", [new]))
            if (now := successor(subject, step, linked)) and self.index.known(now):
                return now
        return mention

    def _followed(self, review: Review) -> Review:
        """A draft may have become a record. To move a document to a draft is to add it to that new person."""
        target, verdict = present_iri(self.index.db, review.target or ""), review.verdict
        if review.target in self.drafts and verdict in (Verdict.NEW, Verdict.SAME):
            verdict = Verdict.NEW.value
            records = self.index.own_file.identified(target)
            if len(records) == 1 and id_key(target) not in self._fused:
                target = records[0]
        subject = self._field_of(review, target) or review.subject
        for member in self.index.members("iri", [subject]):  # A link to a record that is not loaded.
            if member.linked_to and id_key(member.linked_to) == id_key(target):
                target = member.linked_to
        return replace(review, subject=subject, target=target, verdict=verdict)

    def _lapse(self, review: Review, followed: Review) -> Lapse | None:
        subject, target = followed.subject, followed.target or ""
        if not self._field_of(review, target):
            return Lapse("changed", LOST_FIELD)
        step = self._last_step.get(review.subject)
        if step and not step.new and kind_in(subject) and not self.index.known(subject):
            return Lapse("settled")  # A subject or a series with no link is no mention any more.
        of_subject = {} if review.subject in self.drafts else seen_of_subject(review)
        of_target = {} if review.target in self.drafts else seen_of_target(review)
        for iri in (subject, target) if of_target else (subject,):
            if self._is_gone(iri):
                return Lapse("gone", f"<{iri}> is no longer in the catalogue")
        if review.verdict == Verdict.NEW and (link := self._unforeseen_link(review, followed)):
            return Lapse("changed", f"the mention is now linked to <{link}>. If that is the new person, record 'same'")
        if self._has_its_correction(subject, self._first_step.get(review.subject)):
            of_subject.pop("name", None)  # A mention may take its name from its link.
        difference = self.originals.difference(subject, of_subject) or self.originals.difference(target, of_target)
        if not difference and review.verdict == Verdict.DUPLICATE:
            difference = self.originals.birth_that_parts(subject, of_subject, target, of_target)
        return Lapse("changed", str(difference), difference) if difference else None

    def _is_gone(self, iri: str) -> bool:
        if id_key(iri) in self._fused or iri in self.drafts:
            return False
        known = self.index.known(iri)
        return not known or known[0] != iri

    def _unforeseen_link(self, review: Review, followed: Review) -> str | None:
        """A link that the library has given to the mention of a new person since, and that no repair asked for."""
        foreseen = {id_key(followed.target or ""), id_key(review.seen.get("link", ""))}
        for step in (self._first_step.get(review.subject), self._last_step.get(review.subject)):
            foreseen.update(id_key(iri) for iri in ((step.old, step.new) if step else ()) if iri)
        if not foreseen.isdisjoint(self._fused):  # The library may have carried the fusion out.
            return None
        links = self.originals.resource(followed.subject).iris("sq:linkedTo")
        return next((link for link in links if id_key(link) not in foreseen), None)

    def _has_its_correction(self, mention: str, first_step: RepairStep | None) -> bool:
        """Whether a repair was made to the mention, and its source no longer has the link of before."""
        links = self.originals.resource(mention).iris("sq:linkedTo")
        return first_step is not None and id_key(next(iter(links), "")) != id_key(first_step.old or "")
