"""The decisions on alignments: which record of another file is an authority's, and which is not."""

from collections import defaultdict

from sudocqual.journal.entries import Review, Verdict
from sudocqual.text.identifiers import file_of


class Matches:
    """Two files match one to one, so a second match of either record contradicts the first."""

    def __init__(self) -> None:
        self._by_record: dict[str, list[Review]] = defaultdict(list)

    def add(self, review: Review) -> None:
        self._by_record[review.subject].append(review)
        self._by_record[review.target or ""].append(review)

    def implies(self, review: Review) -> Review | None:
        agreeing = (earlier for earlier in self._on_its_pair(review) if earlier.verdict == review.verdict)
        return next(agreeing, None)

    def contradicted(self, review: Review) -> list[Review]:
        """The decisions that this one contradicts. Anything may follow `unsure`."""
        for earlier in self._on_its_pair(review):
            if earlier.verdict not in (review.verdict, Verdict.UNSURE):
                return [earlier]
        if review.verdict == Verdict.SAME:
            for earlier in (*self._by_record[review.subject], *self._by_record[review.target or ""]):
                is_another_pair = (earlier.subject, earlier.target) != (review.subject, review.target)
                if earlier.verdict == Verdict.SAME and is_another_pair and _files(earlier) == _files(review):
                    return [earlier]
        return []

    def _on_its_pair(self, review: Review) -> list[Review]:
        return [earlier for earlier in self._by_record[review.subject] if earlier.target == review.target]


def _files(review: Review) -> tuple[str, str]:
    return file_of(review.subject), review.details["file"]
