"""Who is whom by a set of decisions, and the chain of them that another would contradict."""

from collections import defaultdict, deque

from sudocqual.journal.entries import Review, Verdict
from sudocqual.journal.matches import Matches

_JOINING = (Verdict.SAME, Verdict.NEW, Verdict.DUPLICATE)


def _other(review: Review, end: str) -> str:
    return review.subject if end == review.target else review.target or ""


class Identities:
    """A mention is given one authority at most, so that only `duplicate` ever joins two."""

    def __init__(self) -> None:
        self.given: dict[str, Review] = {}
        """The decision that gives each mention its authority."""
        self.doubts: dict[str, list[Review]] = defaultdict(list)
        self.differences: dict[str, list[Review]] = defaultdict(list)
        """The decisions that two records differ, under each of the two."""
        self.declined: dict[str, Review] = {}
        """The decisions that a mention is not to be proposed for a new authority."""
        self._matches = Matches()
        self._duplicates: dict[str, list[Review]] = defaultdict(list)
        self._mentions: dict[str, list[str]] = defaultdict(list)

    def add(self, review: Review) -> None:
        subject, target = review.subject, review.target or ""
        if review.is_alignment:
            self._matches.add(review)
        elif review.verdict in (Verdict.SAME, Verdict.NEW):
            self.given[subject] = review
            self._mentions[target].append(subject)
        elif review.verdict == Verdict.DECLINE:
            self.declined[subject] = review
        else:
            edges = {"duplicate": self._duplicates, "different": self.differences, "unsure": self.doubts}[
                review.verdict
            ]
            edges[subject].append(review)
            edges[target].append(review)

    def person(self, iri: str) -> dict[str, list[Review]]:
        """The authorities that a mention or an authority is one with, each with the decisions that lead to it."""
        given = self.given.get(iri)
        chains = {given.target or "": [given]} if given else {iri: []}
        pending = deque(chains)
        while pending:
            for review in self._duplicates.get(end := pending.popleft(), ()):
                if (other := _other(review, end)) not in chains:
                    chains[other] = [*chains[end], review]
                    pending.append(other)
        return chains

    def _chain(self, iri: str, person: dict[str, list[Review]]) -> list[Review] | None:
        """The decisions that lead from a record to the one that `person` was asked about."""
        given = self.given.get(iri)
        end = given.target if given else iri
        return [*([given] if given else []), *reversed(person[end])] if end in person else None

    def contradicted(self, review: Review) -> list[Review]:
        """The decisions that this one contradicts. It can be added only if there are none."""
        if review.is_alignment:
            return self._matches.contradicted(review)
        subject, target = review.subject, review.target or ""
        if review.verdict == Verdict.DECLINE:
            return [self.given[subject]] if subject in self.given else []
        theirs = self.person(target)
        if review.verdict not in _JOINING:
            opposed = review.verdict == Verdict.UNSURE
            parting = [r for r in self.differences.get(subject, ()) if opposed and _other(r, subject) in theirs]
            return self._chain(subject, theirs) or parting[:1]
        if subject in self.given:
            return [self.given[subject]]
        ours = self.person(subject)
        for end in (*ours, *(mention for authority in ours for mention in self._mentions.get(authority, ()))):
            for difference in self.differences.get(end, ()):
                if (rest := self._chain(_other(difference, end), theirs)) is not None:
                    return [*reversed(self._chain(end, ours) or []), difference, *rest]
        return []

    def implies(self, review: Review) -> Review | None:
        """A decision that already says the same."""
        if review.is_alignment:
            return self._matches.implies(review)
        subject, target = review.subject, review.target or ""
        if review.verdict in _JOINING:
            return next(iter(self.person(subject).get(target, ())), None)
        if review.verdict == Verdict.DECLINE:
            return self.declined.get(subject)
        said = (self.differences if review.verdict == Verdict.DIFFERENT else self.doubts).get(subject, ())
        return next((other for other in said if _other(other, subject) == target), None)
