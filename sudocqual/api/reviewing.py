"""Reviewers' decisions, and the error rate that those on a sample measure."""

from dataclasses import replace
from pathlib import Path

from sudocqual.api.arguments import StrPath, Texts, as_texts
from sudocqual.api.base import CatalogueBase
from sudocqual.blocks.indexing import indexed
from sudocqual.journal.entries import Review
from sudocqual.journal.standing import standing_of
from sudocqual.publish.sample_sheet import keep_filled_sample, sample_files
from sudocqual.quality.measuring import Quality, quality_of
from sudocqual.quality.samples import drawn_links
from sudocqual.quality.sampling import Sample, take_sample
from sudocqual.readers.options import Options
from sudocqual.review import recording
from sudocqual.review.bulk import AcceptedProposals, Accepting
from sudocqual.review.importing import import_file
from sudocqual.review.inbox import Inbox
from sudocqual.review.said import Said


class Reviewing(CatalogueBase):
    def review(
        self,
        verdict: str,
        subject: Texts,
        authority: str | None = None,
        *,
        reviewer: str | None = None,
        note: str = "",
        person_base: str | None = None,
        heading: str = "",
        dates: str = "",
        source: str = "",
        queue: bool = False,
    ) -> tuple[Review, ...]:
        """Record a decision for each subject, audit their names again, and return the decisions.

        `verdict` is same, different, unsure, duplicate, new or decline. A subject is a mention, an authority or a
        group's id.
        `authority` defaults to the linked one, or else the sure one, and `reviewer` to SUDOCQUAL_REVIEWER or the login
        name. `person_base` starts the IRI of a new person, and the store keeps it for later ones. `heading`, `dates`
        and `source` describe that person. For duplicates, `heading` is the one to keep, or its record's IRI.

        With `queue`, a store that is busy raises nothing. The decisions are kept, with the state waiting, and are
        recorded once it is free.

        Raises InputError for an unknown verdict or IRI, and ContradictionError if other decisions say otherwise.
        """
        given = {"heading": heading, "dates": dates, "source": source}
        details = {name: text for name, text in given.items() if text.strip()}
        said = Said(verdict, as_texts(subject), authority, reviewer, note, person_base=person_base, details=details)
        return self._record(lambda desk: desk.take(said), queue)

    def accept_new_authorities(
        self, *, single: bool = False, reviewer: str | None = None, note: str = "", person_base: str | None = None
    ) -> AcceptedProposals:
        """Record `new` for each authority that the last audit proposes for unlinked names, and return the decisions.

        `single` adds the names that have one document and no candidate. A proposal that would share its heading with
        another record is left, with a warning. The other arguments are as for `review`.

        Raises InputError if there is no audit.
        """
        accepting = Accepting(Said("new", (), None, reviewer, note, person_base=person_base), single)
        return AcceptedProposals(self._record(accepting, queue=False), tuple(accepting.warnings))

    def _record(self, fill: recording.Fill, queue: bool) -> tuple[Review, ...]:
        if queue:
            return recording.record_or_submit(self._store, fill, self._progress).decisions
        recording.record_waiting(self._store, self._progress)
        outcome = recording.record(self._store, fill, self._progress)
        recording.record_waiting(self._store, self._progress)
        return outcome.decisions

    def withdraw(
        self, id: Texts, *, reviewer: str | None = None, note: str = "", queue: bool = False
    ) -> tuple[Review, ...]:
        """Take back the decisions with these ids, and return the withdrawals. The journal keeps both.

        To withdraw a withdrawal brings its decision back. `queue` is as for `review`.

        Raises InputError for an unknown id.
        """
        return self.review("withdraw", id, reviewer=reviewer, note=note, queue=queue)

    def import_reviews(
        self, path: StrPath, *, reviewer: str | None = None, encoding: str | None = None, queue: bool = False
    ) -> tuple[Review, ...]:
        """Record the decisions of a journal, or of a result file that has been filled in, and return the new ones.

        `reviewer` is for rows that name none, and `encoding` for a file that is not Unicode. A row that overrules a
        finding is recorded, and its decision's `problem` says so. `queue` is as for `review`.

        Raises InputError, and records nothing, if any decision cannot be taken.
        """
        known = Options(encoding).encoding
        return self._record(
            lambda desk: import_file(desk, Path(path), reviewer, known, drawn_links(desk.index.db)), queue
        )

    def reviews(self) -> tuple[Review, ...]:
        """Return the whole journal, oldest first, with the state of each decision.

        Decisions that were queued are recorded first if the store is free. If it is not, they come last.
        """
        recording.record_waiting(self._store, self._progress)
        queued = [review for act in Inbox(self._store.folder).waiting() for review in act.reviews]
        with indexed(self._store) as (snapshot, index):
            standing = standing_of(snapshot, index)
        waiting = (replace(review, state=recording.WAITING) for review in queued if review.id not in standing.by_id)
        return (*standing.reviews, *waiting)

    def sample(
        self,
        size: int | None = None,
        *,
        seed: int | None = None,
        new: bool = False,
        preview: bool = False,
        out: StrPath | None = None,
    ) -> Sample:
        """Draw `size` links at random for a blind review, by default 400. The draw is stored, and returned.

        A later call enlarges that sample to `size`, unless `new` or another `seed` asks for a new one. Names that have
        changed since their audit are audited first. With `preview`, nothing is stored or written.

        Raises InputError if the catalogue has not been audited or has no link, or if `size` is too small.
        """
        if preview:
            with self._store.scratch() as transaction:
                return take_sample(transaction, size, seed, new, self._progress)[0]
        with self._staged(out) as write, self._writing("change") as (transaction, refused):
            sample, stored, standing = take_sample(transaction, size, seed, new, self._progress)
            write(sample_files(stored, standing))
            kept = () if out is None else keep_filled_sample(Path(out))
        return replace(sample, warnings=(*kept, *refused))

    def quality(self) -> Quality:
        """Return the error rate that the reviews of a sample measure, the trend, and the work left.

        Raises InputError if the catalogue has not been audited.
        """
        recording.record_waiting(self._store, self._progress)
        with indexed(self._store) as (snapshot, index):
            return quality_of(snapshot, standing_of(snapshot, index))
