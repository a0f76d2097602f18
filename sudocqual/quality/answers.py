"""What the journal says of a drawn link. Any review of it counts, wherever and whenever it was made.

An answer is about the catalogue as it was drawn. So it still counts once its record is corrected or deleted, and a
review of another record that has since been given the same id does not.
"""

from collections import defaultdict
from enum import StrEnum

from sudocqual.journal.entries import Review, Verdict
from sudocqual.journal.lapses import LOST_FIELD, seen_of_target
from sudocqual.journal.standing import Standing
from sudocqual.quality.samples import FramedLink
from sudocqual.records.seen import difference
from sudocqual.text.identifiers import id_key

_ON_A_LINK = (Verdict.SAME, Verdict.NEW, Verdict.DIFFERENT, Verdict.UNSURE)


class Answer(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"
    CANNOT_TELL = "cannot_tell"
    UNANSWERED = "unanswered"
    GONE = "gone"
    """It has no answer, and its document or its authority has left the catalogue or become another."""


class Answers:
    def __init__(self, standing: Standing) -> None:
        self.standing, self._check = standing, standing.checker.check
        self._by_mention: dict[str, list[Review]] = defaultdict(list)
        """Oldest first, under the IRI that the mention had then and the one that it has now."""
        for review in standing.reviews:
            if review.verdict in _ON_A_LINK and review.state not in ("withdrawn", "contradicted"):
                for mention in {review.subject, self._check(review)[0].subject}:
                    self._by_mention[mention].append(review)

    def is_reviewed(self, mention: str) -> bool:
        return mention in self._by_mention

    def is_one_agent(self, authority: str, other: str) -> bool:
        """A link to either of two duplicates is right."""
        return id_key(self.standing.kept(authority)) == id_key(self.standing.kept(other))

    def to(self, link: FramedLink) -> Answer:
        """The latest right or wrong. Only without one does a doubt count."""
        drawn, lapse = self._check(link.as_review)
        answer = Answer.GONE if lapse else Answer.UNANSWERED
        for review in self._by_mention.get(drawn.subject) or self._by_mention.get(link.mention, []):
            followed, of_review = self._check(review)
            if of_review and of_review.problem == LOST_FIELD and review.subject != link.mention:
                continue  # It is on a field that was removed, and whose number this one has taken.
            names_it = self.is_one_agent(followed.target or "", drawn.target or "")
            if not _saw_the_same(link, drawn, review, followed):
                continue
            if review.verdict in (Verdict.SAME, Verdict.NEW):
                answer = Answer.RIGHT if names_it else Answer.WRONG
            elif names_it and review.verdict == Verdict.DIFFERENT:
                answer = Answer.WRONG
            elif names_it and answer not in (Answer.RIGHT, Answer.WRONG):
                answer = Answer.CANNOT_TELL
        return answer


def _saw_the_same(link: FramedLink, drawn: Review, review: Review, followed: Review) -> bool:
    """`drawn` and `followed` are the link and the review, with the IRIs that their records have now."""
    if followed.subject not in (drawn.subject, link.mention) and "field" in review.seen:
        return False  # It is on a namesake's field, which had this field's number.
    # The mention's name is not compared, as it may follow its link.
    if difference({fact: link.seen.get(fact, "") for fact in ("title", "date")}, review.seen):
        return False
    return review.target != link.linked_to or not difference(seen_of_target(drawn), seen_of_target(review))
