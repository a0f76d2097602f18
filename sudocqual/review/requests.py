"""From what a reviewer says to decisions that the journal can take. All are taken, or none."""

import getpass
import os
import secrets
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property

from sudocqual.blocks.index import Index
from sudocqual.catalogue.overlay import Applied
from sudocqual.decisions.proposals import overrules
from sudocqual.errors import ContradictionError, InputError, suggest
from sudocqual.journal.entries import Review, Verdict
from sudocqual.journal.standing import Standing, seen_in
from sudocqual.namespaces import node
from sudocqual.readers.options import Options
from sudocqual.readers.records import closed
from sudocqual.results.ledger import Ledger
from sudocqual.text.dates import parse_life
from sudocqual.text.identifiers import DRAFT, GROUP, id_key
from sudocqual.text.names import parse_name
from sudocqual.text.words import tidy

MAX_TEXT = 10_000
_WORK = node("sq:work").value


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
    """As a decision has them."""


def reviewer_name(given: str | None) -> str:
    try:
        return tidy(given or os.environ.get("SUDOCQUAL_REVIEWER") or "") or getpass.getuser()
    except (KeyError, OSError):
        raise InputError("Say who decides, with --reviewer NAME or SUDOCQUAL_REVIEWER.") from None


def checked_base(base: str) -> str:
    Options(base=base)  # It refuses what cannot start an IRI.
    return closed(base)


class Desk:
    """Collects new decisions, each checked against the journal and those before it."""

    def __init__(
        self, index: Index, ledger: Ledger | None, journal: Sequence[Review], repairs: Sequence[Applied]
    ) -> None:
        self.index, self.ledger, self.journal, self.repairs = index, ledger, journal, repairs
        self.before = Standing(index, journal, repairs)
        self.added: list[Review] = []
        self.cautions: dict[str, str] = {}
        """By decision, for the rows of a spreadsheet that overrule a finding."""
        self.person_base: str = index.fact("person_base") or DRAFT
        self._now: Standing | None = None

    @property
    def _standing(self) -> Standing:
        self._now = self._now or Standing(self.index, [*self.journal, *self.added], self.repairs)
        return self._now

    def take(self, said: Said) -> list[Review]:
        """Gives its decisions: one that is in force already is not recorded again."""
        try:
            taken = [self._admit(review, bool(said.place)) for review in self._reviews(said)]
        except InputError as error:
            raise type(error)(f"{said.place}: {error}" if said.place else str(error)) from None
        rows = self.ledger.links(review.subject for review in taken) if self.ledger and said.place else {}
        for review in (review for review in taken if review.subject in rows):
            if overrules(link := rows[review.subject].link, review.verdict, review.target):
                self.cautions[review.id] = (
                    f"{said.place} overrules the audit, which found the link {link.status}: {link.reason}"
                )
        return taken

    def merge(self, imported: Sequence[Review], name: str) -> None:
        """Another journal's decisions keep their ids, and are kept even if their records are not here."""
        known = {review.id: review.line for review in self.journal}
        for review in imported:
            if review.id not in known:
                self.added.append(review)
            if known.setdefault(review.id, review.line) != review.line:
                raise InputError(f"{name}: there is another decision with the id {review.id}.")
        withdrawn = {review.subject for review in imported if review.verdict == Verdict.WITHDRAW}
        own = [review for review in self.journal if review.id not in withdrawn]
        standing = Standing(self.index, own, self.repairs)
        for review in reversed(self.added):
            counts = review.verdict not in (Verdict.WITHDRAW, Verdict.UNSURE) and review.id not in withdrawn
            if counts and not standing.lapse(review) and not standing.identities.implies(review):
                chain = standing.identities.contradicted(review)
                if any(other in own for other in chain):
                    raise _contradiction(f"{name}: {review}", chain)
                standing.admitted(review)

    @cached_property
    def _taken_back(self) -> dict[tuple[str, str, str | None], str]:
        return {_gist(review): review.id for review in self.before.reviews if review.state == "withdrawn"}

    def _admit(self, review: Review, from_sheet: bool) -> Review:
        if review.verdict == Verdict.WITHDRAW:
            self._now = None
        elif same := self._standing.identities.implies(review):
            if review.verdict == Verdict.DUPLICATE and same.target == review.subject:
                raise _contradiction(f"Keeping <{review.target}>", [same])
            return same
        elif from_sheet and (id := self._taken_back.get(_gist(review))):
            raise InputError(f"this decision was withdrawn, as {id}. Clear it, or make it again with: sudocqual review")
        elif chain := self._standing.identities.contradicted(review):
            raise _contradiction(f"“{str(review).partition('): ')[2]}”", chain)
        else:
            self._standing.identities.add(review)
            self._standing.reviews.append(review)
        self.added.append(review)
        return review

    def _reviews(self, said: Said) -> Iterator[Review]:
        if said.verdict not in list(Verdict):
            raise InputError(f"'{said.verdict}' is not a decision. {suggest(said.verdict, Verdict)}")
        if not said.subjects:
            raise InputError("Name what the decision is about.")
        verdict, time = Verdict(said.verdict), datetime.now(UTC).isoformat(timespec="seconds")
        reviewer, note = _text(reviewer_name(said.reviewer), "reviewer's name"), _text(said.note, "note")
        if verdict != Verdict.WITHDRAW:
            said = replace(said, subjects=[iri for written in said.subjects for iri in self._mentions(written)])
        details = self._details(said)
        draft = self.draft(said) if verdict == Verdict.NEW else None
        # Withdrawals are all checked first, as each makes the standing be worked out again.
        subjects = list(dict.fromkeys(written.strip() for written in said.subjects))
        withdrawn = {written: self._withdrawn(written) for written in subjects} if verdict == Verdict.WITHDRAW else {}
        for written in subjects:
            subject, target = (withdrawn[written], None) if withdrawn else self._ends(said, written, draft)
            seen = seen_in(self.index, subject, target, verdict) if target else {}
            first = self.added[0].id if self.added else ""
            id = secrets.token_hex(5)
            yield Review(id, verdict.value, subject, target, reviewer, time, note, seen, first=first, details=details)

    def _details(self, said: Said) -> dict[str, str]:
        details = {name: tidy(_text(text, name)) for name, text in said.details.items() if text.strip()}
        allowed = {"new": ("heading", "dates", "source"), "duplicate": ("heading",)}.get(said.verdict, ())
        if odd := next((name for name in details if name not in allowed), None):
            raise InputError(f"The decision '{said.verdict}' takes no {odd}.")
        if "dates" in details and not any(parse_life(details["dates"])):
            raise InputError(f"“{details['dates']}” are not life dates. Write them as 1931-2004, 1931- or -2004.")
        if "heading" in details and not parse_name(details["heading"]).readings:
            raise InputError(f"“{details['heading']}” is not a name. Write it as “Surname, Forename”.")
        if said.verdict == Verdict.DUPLICATE and details:
            records = (known[0] for iri in (*said.subjects, said.authority or "") if (known := self.index.known(iri)))
            if details["heading"] not in self.index.headings(records).values():
                raise InputError(f"“{details['heading']}” is not the heading of one of these records.")
        return details

    def _mentions(self, written: str) -> list[str]:
        """A group's id stands for all its mentions."""
        group = written.strip("<> ").encode(errors="replace").decode()
        if not group.startswith(GROUP):
            return [written]
        if members := self.ledger.members_of(group) if self.ledger else []:
            return members
        raise InputError(f"<{group}> is not a group of the last audit. A group's id changes when its mentions do.")

    def draft(self, said: Said) -> str:
        """That of a mention which already has one, so that a person can be added to."""
        self.person_base = checked_base(said.person_base) if said.person_base else self.person_base
        made = {review.target for review in (*self.journal, *self.added) if review.verdict == Verdict.NEW}
        if said.authority and not said.authority.startswith(DRAFT) and said.authority not in made:
            raise InputError("'new' takes mentions only. To give them an authority that exists, use 'same'.")
        given = (self._standing.identities.given.get((self.index.known(iri) or (iri,))[0]) for iri in said.subjects)
        drafts = (review.target for review in given if review and review.verdict == Verdict.NEW)
        return (
            said.authority
            or next((iri for iri in drafts if iri in made), None)
            or f"{self.person_base}{secrets.randbelow(10**12):012}"
        )

    def _withdrawn(self, written: str) -> str:
        review = next((review for review in self._standing.reviews if review.id == written.strip()), None)
        if not review or review.verdict == Verdict.WITHDRAW:
            raise InputError(f"There is no decision “{written}” to withdraw. List them with: sudocqual review list")
        if review.state == "withdrawn":
            raise InputError(f"Decision {review.id} has been withdrawn already.")
        return review.id

    def _ends(self, said: Said, written: str, draft: str | None) -> tuple[str, str]:
        subject, kind = self.index.known(written) or (written, None)
        kinds = {"duplicate": ["authority"], "different": ["mention", "authority"]}.get(said.verdict, ["mention"])
        if kind not in kinds:
            wanted = " or ".join("an authority" if one == "authority" else f"a {one}" for one in kinds)
            raise InputError(f"<{written}> is not {wanted} of this catalogue. Take its IRI from links.csv.")
        linked = self.index.members("iri", [subject])[0].linked_to if kind == "mention" else None
        if not (authority := draft or said.authority or linked or self._proposed(subject)):
            raise InputError(f"Name the authority that <{subject}> is to be compared with.")
        target, kind = self.index.known(authority) or (authority.strip("<> "), None)
        target = linked if linked and id_key(linked) == id_key(target) else target
        if kind != "authority" and target not in (draft, linked):
            raise InputError(f"<{target}> is not an authority of this catalogue.")
        if said.verdict in (Verdict.SAME, Verdict.NEW) and not linked and _WORK in self.index.described(subject):
            raise InputError(
                f"<{subject}> is in a name and title field, which is about a work and takes no person's link."
            )
        if subject == target:
            raise InputError(f"<{subject}> is given twice. Name two records.")
        return subject, target

    def _proposed(self, mention: str) -> str | None:
        row = self.ledger.links([mention]).get(mention) if self.ledger else None
        return row.link.same_as if row else None


def _gist(review: Review) -> tuple[str, str, str | None]:
    return review.verdict, review.subject, None if review.verdict == Verdict.NEW else review.target


def _text(text: str, what: str) -> str:
    if len(text) > MAX_TEXT or text.encode(errors="replace").decode() != text:
        raise InputError(f"The {what} must be valid text, of at most {MAX_TEXT:,} characters.")
    return text.strip()


def _contradiction(what: str, chain: Sequence[Review]) -> ContradictionError:
    listed = "".join(f"\n  {review}" for review in chain)
    return ContradictionError(
        f"{what} contradicts:{listed}\nTo go on, withdraw {'one of these' if len(chain) > 1 else 'it'} first."
    )
