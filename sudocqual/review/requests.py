"""From what a reviewer says to decisions that the journal can take. All are taken, or none."""

import getpass
import os
import secrets
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property

from sudocqual.blocks.index import Index
from sudocqual.catalogue.plans import Applied
from sudocqual.catalogue.seen import SEVERAL, Seen
from sudocqual.decisions.proposals import overrules
from sudocqual.errors import InputError, suggest
from sudocqual.journal.entries import NEW_PERSON, Review, Verdict, withdrawn_in
from sudocqual.journal.lapses import Lapse
from sudocqual.journal.standing import Standing
from sudocqual.namespaces import node
from sudocqual.readers.options import Options
from sudocqual.readers.records import closed
from sudocqual.results.ledger import Ledger
from sudocqual.review import details
from sudocqual.review.details import checked_text
from sudocqual.review.refusals import Refusal, contradiction, lapsed
from sudocqual.text.identifiers import DRAFT, GROUP, id_key
from sudocqual.text.words import tidy

_WORK = node("sq:work").value
_DETAILS: Mapping[str, Sequence[str]] = {"new": ("heading", "dates", "source"), "duplicate": ("heading",)}
_GIVING = (Verdict.SAME, Verdict.NEW)


@dataclass(frozen=True)
class Said:
    verdict: str
    subjects: Sequence[str]
    """Several are one person, for `new`; otherwise each gets the same decision."""
    authority: str | None = None
    reviewer: str | None = None
    note: str = ""
    place: str = ""
    """Its file and line, if it comes from a spreadsheet."""
    person_base: str | None = None
    """What starts a new person's IRI, from now on."""
    details: Mapping[str, str] = field(default_factory=dict)
    """The heading, dates and source of a new person, or the heading that is to stay in a merge."""
    shown: Mapping[str, Seen] = field(default_factory=dict)
    """By IRI, what the reviewer was shown of its records. They must still be those."""


def reviewer_name(given: str | None) -> str:
    try:
        return tidy(given or os.environ.get("SUDOCQUAL_REVIEWER") or "") or getpass.getuser()
    except (KeyError, OSError):
        raise InputError("Say who decides, with --reviewer NAME or SUDOCQUAL_REVIEWER.") from None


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
        """By decision, for the rows of a spreadsheet that overrule a finding."""
        self.person_base: str | None = None
        """What is to start new persons' IRIs from now on, if the act changes it."""
        self._now: Standing | None = None

    @property
    def _standing(self) -> Standing:
        self._now = self._now or Standing(self.index, [*self.journal, *self.added], self.repairs)
        return self._now

    def take(self, said: Said) -> list[Review]:
        """Gives its decisions. One that its reviewer has made already, with nothing new, is not recorded again."""
        try:
            if said.verdict == Verdict.WITHDRAW:
                return self._withdraw(list(self._withdrawals(said)))
            taken = [self._repeated(review, said) or self._admit(review, said) for review in self._reviews(said)]
        except InputError as error:
            if said.place:
                error.args = (f"{said.place}: {error}",)
            raise
        rows = self.ledger.links(review.subject for review in taken) if self.ledger and said.place else {}
        for review in (review for review in taken if review.subject in rows):
            if overrules(link := rows[review.subject].link, review.verdict, review.target):
                self.cautions[review.id] = (
                    f"{said.place} overrules the audit, which found the link {link.status}: {link.reason}"
                )
        return taken

    def take_again(self, reviews: Sequence[Review]) -> None:
        """Those of an act that has waited. Its records, or the journal, may have changed meanwhile."""
        if reviews[0].verdict == Verdict.WITHDRAW:
            for review in reviews:
                self._check_withdrawal(review.subject)
            self._withdraw(reviews)
            return
        standing = Standing(self.index, [*self.journal, *reviews], self.repairs)
        for review in reviews:
            followed, lapse = standing.checker.check(review)
            if lapse:
                raise lapsed(review.subject, _title_or_name(review.seen), lapse)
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
        own = [review for review in self.journal if review.id not in withdrawn]
        standing = Standing(self.index, own, self.repairs)
        own_ids = {review.id for review in own}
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
        """By subject, with those of this act."""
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
            has_verdict = earlier.verdict == review.verdict or {earlier.verdict, review.verdict} == set(_GIVING)
            agrees = earlier is same or (has_verdict and earlier.target in person)
            if agrees and (is_unsigned or earlier.reviewer == review.reviewer) and review.note in ("", earlier.note):
                return earlier
        return None

    def _changes_heading(self, review: Review) -> bool:
        target = review.target or ""
        if review.verdict == Verdict.DUPLICATE and review.details:
            merge = self.before.merges.get(target)
            return not merge or merge.heading_of != review.details["heading_of"]
        draft = self.before.drafts.get(target)
        return any(not draft or getattr(draft, name) != text for name, text in review.details.items())

    def _admit(self, review: Review, said: Said) -> Review:
        is_new = not self._standing.identities.implies(review)
        if is_new and said.place and (id := self._taken_back.get(_gist(review))):
            raise InputError(f"this decision was withdrawn, as {id}. Clear it, or make it again with: sudocqual review")
        self._check_against_others(review)
        first = self.added[0].id if self.added else ""
        review = replace(review, id=review.id if first else self._act or review.id, first=first)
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

    def _signed(self, said: Said, subject: str, target: str | None) -> Review:
        reviewer = checked_text(reviewer_name(said.reviewer), "reviewer's name")
        time, note = datetime.now(UTC).isoformat(timespec="seconds"), checked_text(said.note, "note")
        return Review(secrets.token_hex(5), str(said.verdict), subject, target, reviewer, time, note)

    def _withdrawals(self, said: Said) -> Iterator[Review]:
        _check_form(said)
        first = ""
        for id in dict.fromkeys(written.strip() for written in said.subjects):
            self._check_withdrawal(id)
            review = self._signed(said, id, None)
            review = replace(review, id=review.id if first else self._act or review.id, first=first)
            first = review.act
            yield review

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
        _check_form(said)
        subjects = dict.fromkeys(iri.strip() for written in said.subjects for iri in self._mentions(written))
        said = replace(said, subjects=list(subjects))
        self._check_shown(said)
        draft = self.draft(said) if said.verdict == Verdict.NEW else None
        ends = [self._ends(said, written, draft) for written in said.subjects]
        described: dict[str, str] = {}
        if draft:
            described = details.of_new_person(said.details, self.before.drafts.get(draft))
        elif said.details:
            records = [subject for subject, _ in ends]
            described = details.of_merge(said.details["heading"], records, ends[0][1], self.before)
        for subject, target in ends:
            joined = None if draft else self.before.drafts.get(target)
            seen = self.before.checker.seen_now(subject, target, joined.name if joined else None)
            yield replace(self._signed(said, subject, target), seen=seen, details=described)

    def _check_shown(self, said: Said) -> None:
        standing = self.before
        for iri, shown in said.shown.items():
            if not shown or iri in standing.checker.drafts:  # Neither has a record in the sources.
                continue
            if not (known := self.index.known(iri)) and iri not in standing.fused:
                raise lapsed(iri, _title_or_name(shown), Lapse("gone", "it has left the catalogue"))
            if found := standing.checker.originals.difference(known[0] if known else iri, shown):
                raise lapsed(iri, _title_or_name(shown), Lapse("changed", str(found), found))

    def _mentions(self, written: str) -> list[str]:
        """A group's id stands for all its mentions."""
        group = written.strip("<> ").encode(errors="replace").decode()
        if not group.startswith(GROUP):
            return [written]
        if members := self.ledger.members_of(group) if self.ledger else []:
            return members
        raise InputError(f"<{group}> is not a group of the last audit. A group's id changes when its mentions do.")

    def draft(self, said: Said) -> str:
        """That of a mention which already has one, so that a person can be added to or corrected."""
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

    def _known(self, written: str) -> tuple[str, str | None]:
        """A record's IRI and kind. One that a repair has fused is still an authority."""
        iri = written.strip("<> ")
        return self.index.known(written) or (iri, "authority" if iri in self.before.fused else None)

    def _ends(self, said: Said, written: str, draft: str | None) -> tuple[str, str]:
        subject, kind = self._known(written)
        kinds = {"duplicate": ["authority"], "different": ["mention", "authority"]}.get(said.verdict, ["mention"])
        if kind not in kinds:
            wanted = " or ".join("an authority" if one == "authority" else f"a {one}" for one in kinds)
            raise InputError(f"<{written}> is not {wanted} of this catalogue. Take its IRI from links.csv.")
        if said.verdict == Verdict.DECLINE:
            return subject, NEW_PERSON
        linked = self.index.members("iri", [subject])[0].linked_to if kind == "mention" else None
        if not (authority := draft or said.authority or linked or self._proposed(subject)):
            raise InputError(f"Name the authority that <{subject}> is to be compared with.")
        target, target_kind = self._known(authority)
        target = self.before.fused.get(target, target)
        target = linked if linked and id_key(linked) == id_key(target) else target
        is_new_person = kind == "mention" and target in self.before.drafts
        if target_kind != "authority" and target not in (draft, linked) and not is_new_person:
            raise Refusal(f"<{target}> is not an authority of this catalogue.", "authority-gone")
        if said.verdict in _GIVING and not linked and _WORK in self.index.described(subject):
            raise InputError(
                f"<{subject}> is in a name and title field, which is about a work and takes no person's link."
            )
        if subject == target:
            raise InputError(f"<{subject}> is given twice. Name two records.")
        return subject, target

    def _proposed(self, mention: str) -> str | None:
        row = self.ledger.links([mention]).get(mention) if self.ledger else None
        return row.link.same_as if row else None


def _check_form(said: Said) -> None:
    if said.verdict not in list(Verdict):
        raise InputError(f"'{said.verdict}' is not a decision. {suggest(said.verdict, Verdict)}")
    if not said.subjects:
        raise InputError("Name what the decision is about.")
    if odd := next((name for name in said.details if name not in _DETAILS.get(said.verdict, ())), None):
        raise InputError(f"The decision '{said.verdict}' takes no {odd}.")


def _gist(review: Review) -> tuple[str, str, str | None]:
    return review.verdict, review.subject, None if review.verdict == Verdict.NEW else review.target


def _title_or_name(seen: Seen) -> str:
    return (seen.get("title") or seen.get("name", "")).split(SEVERAL)[0]
