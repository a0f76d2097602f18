"""An act as JSON that a page puts into words. It is made from the journal, and never from what was asked."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any

from sudocqual.journal.authorities import drafts_in
from sudocqual.journal.entries import Review, Verdict
from sudocqual.journal.lapses import seen_of_subject, seen_of_target
from sudocqual.records.seen import SEVERAL, Seen
from sudocqual.review.as_decided import AsDecided, Label
from sudocqual.review.inbox import Act
from sudocqual.text.identifiers import bare_id

_NAMED = 3
"""So many of an act's parts are named, and of each part's documents."""


class Describer:
    """The acts that are `waiting` can be described too, and so can their withdrawals."""

    def __init__(self, decided: AsDecided, waiting: Sequence[Act] = ()) -> None:
        self._decided, self._standing = decided, decided.standing
        self._waiting = {review.id: review for act in waiting for review in act.reviews}

    def _review(self, id: str) -> Review | None:
        return self._standing.by_id.get(id) or self._waiting.get(id)

    def answer(self, id: str, queued: Act | None) -> dict[str, Any]:
        """What became of an act. `queued` is the act as the inbox has it, if it does."""
        if id in self._standing.by_id:
            reviews = [review for review in self._standing.reviews if review.act == id]
            return {
                "id": id,
                "state": "recorded",
                "act": self.act(reviews or [self._standing.by_id[id]]),
            } | self._besides(reviews)
        if not queued:
            return {"id": id, "state": "unknown"}
        if queued.refusal:
            return {
                "id": id,
                "state": "refused",
                "act": self.act(queued.reviews),
                "refusal": self.refusal(queued.refusal),
            }
        return {"id": id, "state": "waiting", "act": self.act(queued.reviews), "problem": queued.problem}

    def _besides(self, act: Sequence[Review]) -> dict[str, Any]:
        """Who else has decided the same, which holds whether this act stands or not."""
        decisions = self._decisions(act)[0]
        ids, said = {review.id for review in decisions}, {_gist(review) for review in decisions}
        others = (review for review in self._standing.reviews if review.state == "in force" and review.id not in ids)
        return {"also_by": sorted({review.reviewer for review in others if _gist(review) in said})}

    def refusal(self, refusal: Mapping[str, Any]) -> dict[str, Any]:
        acts = defaultdict(list)
        for review in filter(None, map(self._review, refusal["decisions"])):
            acts[review.act].append(review)
        return {**refusal, "decisions": [self.act(reviews) for reviews in acts.values()]}

    def _decisions(self, act: Sequence[Review]) -> tuple[list[Review], str]:
        """The decisions that an act is about, and whether it decides, withdraws or restores them."""
        decisions, kind = list(act), "decides"
        while decisions and decisions[0].verdict == Verdict.WITHDRAW:
            withdrawn = [earlier for review in decisions if (earlier := self._review(review.subject))]
            if not withdrawn or withdrawn[0] in act:  # An imported journal may withdraw what it does not have.
                return [], "withdraws"
            decisions, kind = withdrawn, "restores" if kind == "withdraws" else "withdraws"
        return [review for review in decisions if review.target], kind

    def act(self, act: Sequence[Review]) -> dict[str, Any]:
        decisions, kind = self._decisions(act)
        alike = defaultdict(list)
        for review in decisions:
            alike[self._verb(review), review.target].append(review)
        named = list(alike.items())[:_NAMED]
        return {
            "id": act[0].act,
            "kind": kind,
            "reviewer": act[0].reviewer,
            "decided_by": sorted({review.reviewer for review in decisions}),
            "time": act[0].time,
            "note": act[0].note,
            "size": len(decisions),
            "parts": [self._part(verb, of_part) for (verb, _), of_part in named],
            "more": len(decisions) - sum(len(of_part) for _, of_part in named),
        }

    def _verb(self, review: Review) -> str:
        if review.is_alignment:
            return f"aligned-{review.verdict}"
        is_mention = "link" in review.seen or "title" in review.seen or "field" in review.seen
        if review.verdict == Verdict.SAME:
            link = review.seen.get("link")
            is_kept = link and self._standing.kept(link) == self._standing.kept(review.target or "")
            return "kept" if is_kept else "moved" if link else "linked"
        if review.verdict == Verdict.NEW:
            is_known = any(earlier.subject == review.subject for earlier in self._before_it(review))
            return "corrected" if is_known and review.details else "created"
        if review.verdict == Verdict.DIFFERENT:
            return "parted" if is_mention else "told-apart"
        return {"unsure": "doubted", "duplicate": "merged", "decline": "declined"}[review.verdict]

    @cached_property
    def _new_persons(self) -> dict[str, list[Review]]:
        by_draft = defaultdict(list)
        for review in ({review.id: review for review in self._standing.reviews} | self._waiting).values():
            if review.target in self._standing.checker.drafts or review.verdict == Verdict.NEW:
                by_draft[review.target or ""].append(review)
        return by_draft

    def _before_it(self, review: Review) -> list[Review]:
        """The decisions of earlier acts on the same new person, but for those that are withdrawn."""
        earlier = []
        for other in self._new_persons.get(review.target or "", ()):
            if other.act == review.act:
                break
            if other.id not in self._standing.withdrawn:
                earlier.append(other)
        return earlier

    def _part(self, verb: str, reviews: Sequence[Review]) -> dict[str, Any]:
        first, are_records = reviews[0], verb in ("merged", "told-apart") or reviews[0].is_alignment
        subjects: list[Any] = []
        for review in reviews[:_NAMED]:
            seen = seen_of_subject(review)
            title = (seen.get("title") or seen.get("name") or review.subject).split(SEVERAL)[0]
            subjects.append(asdict(self._record(review.subject, seen)) if are_records else title)
        return {
            "verb": verb,
            "size": len(reviews),
            "iri": first.subject,
            "are_records": are_records,
            "subjects": subjects,
            "target": asdict(self._target(verb, reviews)),
        }

    def _record(self, iri: str, seen: Seen) -> Label:
        """Under its own heading, with its id. If it is gone or is another now, as it was seen."""
        heading = self._decided.own_heading(iri)
        if heading.name and not self._decided.originals.difference(iri, seen):
            return Label(iri, heading.name, heading.dates, bare_id(iri))
        name = seen.get("name", "").split(SEVERAL)[0]
        dates = f"{seen['born']}–" if "born" in seen and not any(map(str.isdigit, name)) else ""
        return Label(iri, name, dates, bare_id(iri)) if name else Label(iri, bare_id(iri), is_loaded=False)

    def _target(self, verb: str, reviews: Sequence[Review]) -> Label:
        review, decided = reviews[0], self._decided
        iri, seen = review.target or "", seen_of_target(review)
        if review.is_alignment:
            return Label(iri, review.details.get("heading", iri), id=bare_id(iri))
        if review.verdict == Verdict.NEW:
            name = drafts_in([*self._before_it(review), *reviews])[iri].name
            now = decided.label(iri)
            return Label(iri, name, id=now.id if now.name == name else "", is_draft=True)
        if verb == "merged":
            giver = review.details.get("heading_of")
            merge = self._standing.merges.get(iri)
            giver = giver or (merge.heading_of if merge and merge.kept == iri and not merge.choices[1:] else iri)
            chosen = self._record(giver, seen if giver == iri else {"name": review.details.get("heading", "")})
            return Label(iri, chosen.name, chosen.dates, bare_id(iri))
        is_as_seen = decided.own_heading(iri).name and not decided.originals.difference(iri, seen)
        return decided.label(iri) if is_as_seen and verb != "told-apart" else self._record(iri, seen)


def _gist(review: Review) -> tuple[str, str, str | None]:
    return review.verdict, review.subject, review.target
