"""From what a reviewer says to decisions that the journal can take. All are taken, or none."""

import secrets
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property

from sudocqual.blocks.index import Index
from sudocqual.decisions.proposals import overrules
from sudocqual.errors import InputError
from sudocqual.journal.entries import Review, Verdict, withdrawn_in
from sudocqual.journal.standing import Standing
from sudocqual.readers.options import Options
from sudocqual.readers.records import closed
from sudocqual.records.plans import Applied
from sudocqual.results.alignments import StoredAlignments
from sudocqual.results.ledger import Ledger
from sudocqual.review import details
from sudocqual.review.alignments import aligned_pairs, is_overruled, reason_on
from sudocqual.review.details import checked_text
from sudocqual.review.refusals import Refusal, contradiction, lapsed
from sudocqual.review.said import GIVING, NamedRecords, Said, check_form, reviewer_name, title_or_name
from sudocqual.text.dates import life_in_heading
from sudocqual.text.identifiers import DRAFT


def checked_base(base: str) -> str:
    Options(base=base)  # It refuses what cannot start an IRI.
    return closed(base)


class Desk:
    """Collects the decisions of one act, each checked against the journal and those before it.

    The first of them gets the id `act`, if that is given.
    """

    def __init__(
        self,
        index: Index,
        ledger: Ledger | None,
        journal: Sequence[Review],
        repairs: Sequence[Applied],
        act: str | None = None,
    ) -> None:
        self.index, self.ledger, self.journal, self.repairs, self._act = index, ledger, journal, repairs, act
        self.before = Standing(index, journal, repairs)
        self.added: list[Review] = []
        self.imported_from: str | None = None
        """The name of the other journal that they come from, if they do."""
        self.cautions: dict[str, str] = {}
        """A warning for each decision that comes from a spreadsheet and overrules a finding."""
        self.person_base: str | None = None
        """What is to start new persons' IRIs from now on, if the act changes it."""
        self._now: Standing | None = None
        self._drafted: dict[str, list[str]] = defaultdict(list)
        """The mentions of each person that this act makes."""

    @property
    def _standing(self) -> Standing:
        self._now = self._now or Standing(self.index, [*self.journal, *self.added], self.repairs)
        return self._now

    def take(self, said: Said) -> list[Review]:
        """Gives its decisions. One that its reviewer has made already, with nothing new, is not recorded again."""
        try:
            if said.verdict == Verdict.WITHDRAW:
                return self._withdraw(self._withdrawals(said))
            taken = [self._repeated(review, said) or self._admit(review, said) for review in self._reviews(said)]
        except InputError as error:
            if said.place:
                error.args = (f"{said.place}: {error}",)
            raise
        if said.place:
            self._note_overruling(taken, said.place)
        return taken

    def _note_overruling(self, taken: Sequence[Review], place: str) -> None:
        rows = self.ledger.links(review.subject for review in taken) if self.ledger else {}
        for review in (review for review in taken if review.subject in rows):
            if overrules(link := rows[review.subject].link, review.verdict, review.target):
                self.cautions[review.id] = (
                    f"{place} overrules the audit, which found the link {link.status}: {link.reason}"
                )
        for review in (review for review in taken if review.is_alignment):
            for alignment in StoredAlignments(self.index.db).standing([review.subject]):
                if is_overruled(alignment, other := review.target or "", review.verdict):
                    self.cautions[review.id] = f"{place} overrules the alignment: {reason_on(alignment, other)}"

    def take_late(self, said: Said, drawn: Review) -> None:
        """An answer on a drawn link whose records have gone or changed. It is never applied, but still measures."""
        review = replace(self._signed(said, drawn.subject, drawn.target), seen=drawn.seen)
        self.imported_from = said.place  # If it has to wait, it is then not checked against its records.
        if all(_gist(earlier) != _gist(review) for earlier in (*self.journal, *self.added)):
            self.added.append(self._in_act(review, self.added))

    def take_again(self, reviews: Sequence[Review]) -> None:
        """Checks the decisions of an act that has waited. Its records, or the journal, may have changed meanwhile."""
        if reviews[0].verdict == Verdict.WITHDRAW:
            for review in reviews:
                self._check_withdrawal(review.subject)
            self._withdraw(reviews)
            return
        standing = Standing(self.index, [*self.journal, *reviews], self.repairs)
        for review in reviews:
            followed, lapse = standing.checker.check(review)
            if lapse:
                raise lapsed(review.subject, title_or_name(review.seen), lapse)
            self._check_against_others(followed)
            self._add(review, followed)

    def merge(self, imported: Sequence[Review], name: str) -> None:
        """Another journal's decisions keep their ids, and are kept even if their records are not here."""
        self.imported_from, known = name, {review.id: review.line for review in self.journal}
        for review in imported:
            if review.id not in known:
                self.added.append(review)
            if known.setdefault(review.id, review.line) != review.line:
                raise InputError(f"{name}: there is another decision with the id {review.id}.")
        withdrawn = withdrawn_in([*self.journal, *self.added])
        in_journal = [review for review in self.journal if review.id not in withdrawn]
        standing = Standing(self.index, in_journal, self.repairs)
        own_ids = {review.id for review in in_journal}
        checker = Standing(self.index, [*self.journal, *self.added], self.repairs).checker
        for review in reversed(self.added):
            if review.verdict in (Verdict.WITHDRAW, Verdict.UNSURE, Verdict.DECLINE) or review.id in withdrawn:
                continue
            followed, lapse = checker.check(review)
            if lapse or standing.identities.implies(followed):
                continue
            chain = standing.identities.contradicted(followed)
            if any(other.id in own_ids for other in chain):
                raise contradiction(f"{name}: {review}", chain)
            if not chain:
                standing.identities.add(followed)

    @cached_property
    def _taken_back(self) -> dict[tuple[str, str, str | None], str]:
        return {_gist(review): review.id for review in self.before.reviews if review.state == "withdrawn"}

    @cached_property
    def _in_force(self) -> dict[str, list[Review]]:
        """The decisions in force, by subject. They include those of this act."""
        by_subject = defaultdict(list)
        for review in self.before.in_force:
            by_subject[review.subject].append(review)
        return by_subject

    def _repeated(self, review: Review, said: Said) -> Review | None:
        """The decision that says all that this one does. A second reviewer, a new note or a new heading says more."""
        identities = self._standing.identities
        if not (same := identities.implies(review)):
            return None
        self._check_against_others(review)
        if self._changes_heading(review):
            return None
        person = identities.person(review.target or "")
        is_unsigned = bool(said.place) and not said.reviewer  # Whoever imports a sheet again is no second reviewer.
        for earlier in (*self._in_force[review.subject], same):
            has_verdict = earlier.verdict == review.verdict or {earlier.verdict, review.verdict} == set(GIVING)
            agrees = earlier is same or (has_verdict and earlier.target in person)
            if agrees and (is_unsigned or earlier.reviewer == review.reviewer) and review.note in ("", earlier.note):
                return earlier
        return None

    def _changes_heading(self, review: Review) -> bool:
        target = review.target or ""
        if review.verdict == Verdict.DUPLICATE and review.details:
            merge = self.before.merges.get(target)
            return not merge or merge.heading_of != review.details["heading_of"]
        if review.is_alignment:
            return False
        draft = self.before.drafts.get(target)
        return any(not draft or getattr(draft, name) != text for name, text in review.details.items())

    def _admit(self, review: Review, said: Said) -> Review:
        is_new = not self._standing.identities.implies(review)
        if is_new and said.place and (id := self._taken_back.get(_gist(review))):
            raise InputError(f"this decision was withdrawn, as {id}. Clear it, or make it again with: sudocqual review")
        self._check_against_others(review)
        review = self._in_act(review, self.added)
        self._add(review, review)
        return review

    def _check_against_others(self, review: Review) -> None:
        identities = self._standing.identities
        if not (same := identities.implies(review)):
            if chain := identities.contradicted(review):
                raise contradiction(f"“{str(review).partition('): ')[2]}”", chain)
        elif review.verdict == Verdict.DUPLICATE and same.target == review.subject:
            merge = self.before.merges.get(review.subject)
            if not merge or merge.kept != review.target:
                raise contradiction(f"Keeping <{review.target}>", [same])

    def _add(self, review: Review, followed: Review) -> None:
        self._standing.identities.add(followed)
        self._in_force[followed.subject].append(followed)
        self.added.append(review)

    def _in_act(self, review: Review, earlier: Sequence[Review]) -> Review:
        """The first decision of an act bears its id, and the others name that one."""
        return replace(review, first=earlier[0].id) if earlier else replace(review, id=self._act or review.id)

    def _signed(self, said: Said, subject: str, target: str | None) -> Review:
        reviewer = checked_text(reviewer_name(said.reviewer), "reviewer's name")
        time, note = datetime.now(UTC).isoformat(timespec="seconds"), checked_text(said.note, "note")
        return Review(secrets.token_hex(5), str(said.verdict), subject, target, reviewer, time, note)

    def _withdrawals(self, said: Said) -> list[Review]:
        check_form(said)
        withdrawals: list[Review] = []
        for id in dict.fromkeys(written.strip() for written in said.subjects):
            self._check_withdrawal(id)
            withdrawals.append(self._in_act(self._signed(said, id, None), withdrawals))
        return withdrawals

    def _check_withdrawal(self, id: str) -> None:
        if not (review := self.before.by_id.get(id)):
            advice = "List them with: sudocqual review list"
            raise Refusal(f"There is no decision “{id}” to withdraw. {advice}", "nothing-to-undo")
        if review.state == "withdrawn":
            raise Refusal(f"Decision {id} has been withdrawn already.", "undone-already")

    def _withdraw(self, withdrawals: Sequence[Review]) -> list[Review]:
        """A decision that comes back, because its withdrawal is withdrawn, must fit with those made meanwhile."""
        self.added += withdrawals
        self._now = None
        for id in self.before.withdrawn - self._standing.withdrawn:
            if (review := self._standing.by_id.get(id)) and review.state == "contradicted":
                chain = self._standing.identities.contradicted(self._standing.checker.check(review)[0])
                raise contradiction(f"Bringing back {review}", chain)
        return list(withdrawals)

    def _reviews(self, said: Said) -> Iterator[Review]:
        check_form(said)
        named = NamedRecords(self.before, self.ledger)
        subjects = dict.fromkeys(iri.strip() for written in said.subjects for iri in named.mentions(written))
        said = replace(said, subjects=list(subjects))
        named.check_shown(said)
        if pairs := aligned_pairs(self.index, said):
            for subject, other in pairs:
                seen, of_other = self.before.checker.seen_now(subject, ""), {"file": other.file, "heading": other.name}
                yield replace(self._signed(said, subject, other.iri), seen=seen, details=of_other)
            return
        draft = self.draft(said) if said.verdict == Verdict.NEW else None
        ends = [named.ends(said, written, draft) for written in said.subjects]
        described: dict[str, str] = {}
        if said.verdict == Verdict.DUPLICATE:
            named.naming_of([iri for pair in ends for iri in pair])
        if said.verdict == Verdict.SAME:
            for subject, target in ends:
                # A link that the field has may be confirmed, since it may be the field's tag that is wrong.
                if all(member.linked_to != target for member in self.index.members("iri", [subject])):
                    named.naming_of([subject, target])
        if draft:
            naming = named.naming_of([subject for subject, _ in ends])
            described = details.of_new_record(said.details, self.before.drafts.get(draft), naming)
            described = self._dates_from_mentions(draft, [subject for subject, _ in ends], described) | described
        elif said.details:
            records = [subject for subject, _ in ends]
            described = details.of_merge(said.details["heading"], records, ends[0][1], self.before)
        for subject, target in ends:
            joined = None if draft else self.before.drafts.get(target)
            seen = self.before.checker.seen_now(subject, target, joined.name if joined else None)
            yield replace(self._signed(said, subject, target), seen=seen, details=described)

    def _dates_from_mentions(self, iri: str, mentions: Sequence[str], given: Mapping[str, str]) -> dict[str, str]:
        """The dates that its mentions give a person who is made in this act, if the reviewer gives none."""
        if iri in self.before.drafts or any(life_in_heading(given.get("heading", ""))):
            return {}
        self._drafted[iri] += mentions
        dates = details.dates_in(self.index.resources(self._drafted[iri]).values())
        return {"dates": dates} if dates else {}

    def draft(self, said: Said) -> str:
        """The draft that a mention already has, so that a new person can be added to or corrected."""
        if said.person_base:
            self.person_base = checked_base(said.person_base)
        made = {*self.before.checker.drafts, *(review.target for review in self.added if review.verdict == Verdict.NEW)}
        if said.authority and not said.authority.startswith(DRAFT) and said.authority not in made:
            raise InputError("'new' takes mentions only. To give them an authority that exists, use 'same'.")
        given = (self._standing.identities.given.get((self.index.known(iri) or (iri,))[0]) for iri in said.subjects)
        drafts = (
            review.target for review in given if review and review.verdict == Verdict.NEW and review.target in made
        )
        base = self.person_base or self.index.fact("person_base") or DRAFT
        return said.authority or next(drafts, None) or f"{base}{secrets.randbelow(10**12):012}"


def _gist(review: Review) -> tuple[str, str, str | None]:
    return review.verdict, review.subject, None if review.verdict == Verdict.NEW else review.target
