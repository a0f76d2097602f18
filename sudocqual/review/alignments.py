"""Reviewers' decisions on alignments, laid over what the rules found.

They are in the journal with all the others: `same`, `different` or `unsure`, from an authority to a record of
another file.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sudocqual.blocks.index import Index
from sudocqual.decisions.alignments import Alignment, StatedLink
from sudocqual.decisions.links import Status
from sudocqual.errors import InputError
from sudocqual.journal.entries import Review, Verdict
from sudocqual.load.rejecting import reject_ids
from sudocqual.records.rejected_ids import Rejection
from sudocqual.results.alignment_graph import quads_of
from sudocqual.results.alignments import OtherRecord, StoredAlignments
from sudocqual.review.said import Said
from sudocqual.store.transactions import Transaction
from sudocqual.text.identifiers import file_of, id_key, spellings
from sudocqual.text.messages import _, sentence

_VERDICTS = (Verdict.SAME, Verdict.DIFFERENT, Verdict.UNSURE)
_TO_REVIEW = ("erroneous", "suspect", "conflict", "suggested")
_PAGE = 50


def aligned_pairs(index: Index, said: Said) -> list[tuple[str, OtherRecord]]:
    """The pairs that a decision is about, or none if it is not about an alignment."""
    stored = StoredAlignments.of(index.db)
    known = [index.known(subject) for subject in said.subjects]
    subjects = [record[0] for record in known if record and record[1] == "authority"]
    if not stored or said.verdict not in _VERDICTS or not said.authority or len(subjects) < len(known):
        return []
    written = said.authority.strip("<> ").encode(errors="replace").decode()
    other = next(iter(stored.records(spellings(written)).values()), None)
    if said.verdict == Verdict.DIFFERENT and index.known(written):  # It may be about duplicates in the catalogue.
        is_finding = other is not None and set(stored.naming([other.iri])).issuperset(subjects)
        return [(subject, other) for subject in subjects if other and is_finding]
    if not other:
        raise InputError(
            f"<{written}> is no record that the last alignment found. Take its IRI from alignments.csv. "
            "For two authorities of this catalogue, use 'duplicate'."
        )
    return [(subject, other) for subject in subjects]


def proposal_on(alignment: Alignment, other: str) -> str | None:
    """The verdict that agrees with the finding on a pair. A suggestion or a suspect link proposes nothing."""
    status = next((link.status for link in alignment.stated if link.target == other), None)
    if other in alignment.reviews or status == Status.SUSPECT:
        return None
    if status == Status.ERRONEOUS or other in alignment.different_from:
        return Verdict.DIFFERENT
    return Verdict.SAME if status == Status.VALIDATED or other in alignment.same_as else None


def is_overruled(alignment: Alignment, other: str, verdict: str) -> bool:
    return verdict != Verdict.UNSURE and proposal_on(alignment, other) not in (None, verdict)


def reason_on(alignment: Alignment, other: str) -> str:
    stated = (link.reason for link in alignment.stated if link.target == other)
    return next(stated, None) or alignment.reasons.get(other, "")


def open_pairs(stored: StoredAlignments, name: str) -> Iterator[tuple[Alignment, OtherRecord]]:
    """The pairs that wait for a reviewer, the most urgent first. `name` keeps to the headings that hold it."""
    for kind, size in stored.sizes(name).items():
        for start in range(0, size if kind in _TO_REVIEW else 0, _PAGE):
            for alignment in stored.page(kind, name, start, _PAGE):
                flagged = [link.target for link in alignment.stated if link.status.is_flagged]
                conflicting = [conflict.other for conflict in alignment.id_conflicts]
                records = stored.records(alignment.others)
                for other in dict.fromkeys([*flagged, *conflicting, *alignment.suggested]):
                    if other in records and other not in alignment.reviews:
                        yield alignment, records[other]


def follow_reviews(transaction: Transaction, reviews: Sequence[Review]) -> list[str]:
    """Brings the stored alignments, their graph and the model's ids in step with the decisions in force.

    Gives warnings.
    """
    if not (stored := StoredAlignments.of(transaction.own_database())):
        return []
    by_subject, matched = defaultdict(list), defaultdict(list)
    for review in reversed(reviews):  # The latest has the last word.
        by_subject[review.subject].append(review)
        if review.verdict == Verdict.SAME:
            matched[review.target or ""].append(review.subject)
    concerned = {*by_subject, *stored.naming(matched), *stored.changed_by_reviews()}
    before, run = {old.authority: old for old in stored.standing(concerned)}, stored.run["iri"]
    for by_rules in stored.by_rules(concerned):
        files = {iri: record.file for iri, record in stored.records(by_rules.others).items()}
        alignment = _without_matches_of_others(by_rules, matched)
        for review in by_subject.get(alignment.authority, ()):
            alignment = _as_reviewed(alignment, review, files)
        if alignment != (old := before[alignment.authority]):
            stored.set_standing(alignment)
            old_quads, new_quads = quads_of(old, run), quads_of(alignment, run)
            transaction.change(old_quads - new_quads, new_quads - old_quads)
    return reject_ids(transaction, _rejections(stored, reviews))


def _rejections(stored: StoredAlignments, reviews: Sequence[Review]) -> set[Rejection]:
    """A reviewer's decision holds even when the last alignment was with other files."""
    wrong = {(alignment.authority, other) for alignment in stored.with_wrong_links() for other in alignment.wrong_links}
    wrong |= {(review.subject, review.target or "") for review in reviews if review.verdict == Verdict.DIFFERENT}
    records = stored.records({other for _authority, other in wrong})
    return {
        (id_key(authority), key)
        for authority, other in wrong
        for key in (records[other].ids if other in records else [id_key(other)])
    }


def _without_matches_of_others(alignment: Alignment, matched: Mapping[str, Sequence[str]]) -> Alignment:
    """`matched` gives the authorities that reviewers have matched with each record."""
    linked = [link.target for link in alignment.stated if link.status != Status.ERRONEOUS]
    for other in dict.fromkeys([*alignment.same_as, *alignment.suggested, *linked]):
        for owner in matched.get(other, ()):
            if owner != alignment.authority and file_of(owner) == file_of(alignment.authority):
                reason = sentence(_("a reviewer has matched that record with <{authority}>", authority=owner))
                alignment = _placed(alignment, other, None, Status.SUSPECT, reason)
    return alignment


def _as_reviewed(alignment: Alignment, review: Review, files: Mapping[str, str]) -> Alignment:
    other = review.target or ""
    alignment = replace(alignment, reviews={**alignment.reviews, other: review.id})
    if review.verdict == Verdict.DIFFERENT:
        reason = sentence(_("a reviewer has told the two apart"))
        return _placed(alignment, other, "different_from", Status.ERRONEOUS, reason)
    if review.verdict == Verdict.UNSURE:
        return _placed(alignment, other, "suggested", Status.UNVERIFIED, sentence(_("a reviewer could not tell")))
    for rival in alignment.others:
        is_open = rival not in alignment.different_from and rival not in alignment.wrong_links
        if rival != other and is_open and files.get(rival) == review.details["file"]:
            reason = sentence(_("a reviewer has matched this record with <{other}>", other=other))
            alignment = _placed(alignment, rival, None, Status.SUSPECT, reason)
    return _placed(alignment, other, "same_as", Status.VALIDATED, sentence(_("a reviewer has matched the two")))


def _placed(alignment: Alignment, other: str, field: str | None, status: Status, reason: str) -> Alignment:
    """The alignment with `other` in the list `field`, or in none. A link that is stated to it gets the status."""

    def listed(name: str, iris: Sequence[str]) -> tuple[str, ...]:
        rest = tuple(iri for iri in iris if iri != other)
        return (*rest, other) if name == field else rest

    reasons = {iri: text for iri, text in alignment.reasons.items() if iri != other}
    return replace(
        alignment,
        same_as=listed("same_as", alignment.same_as),
        suggested=listed("suggested", alignment.suggested),
        different_from=listed("different_from", alignment.different_from),
        stated=tuple(StatedLink(other, status, reason) if link.target == other else link for link in alignment.stated),
        reasons=reasons | {other: reason} if field else reasons,
        rules={iri: rule for iri, rule in alignment.rules.items() if iri != other},
    )
