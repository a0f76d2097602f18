"""The journal: one line of JSON a decision. Lines are only ever added."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cached_property, lru_cache

import pyoxigraph as ox

from sudocqual.errors import InputError
from sudocqual.namespaces import REVIEWERS, REVIEWS, TYPE, node
from sudocqual.records.seen import type_seen
from sudocqual.results.statements import REVIEW
from sudocqual.store.transactions import Snapshot, Transaction
from sudocqual.text.messages import _, listed

FILE = "journal.jsonl"
ID = r"[0-9a-z]{1,40}"
NEW_PERSON = "urn:sudocqual:new-person"
"""What a declined proposal would have made."""
_FIELDS = ("id", "verdict", "subject", "target", "reviewer", "time", "note", "seen")
_LATER_FIELDS = ("first", "details")
"""Written only where they say something, so that an older line stays as it was."""
STATES = {
    str(state): state
    for state in (_("in force"), _("withdrawn"), _("settled"), _("changed"), _("gone"), _("contradicted"))
}


class Verdict(StrEnum):
    SAME = "same"
    DIFFERENT = "different"
    UNSURE = "unsure"
    DUPLICATE = "duplicate"
    NEW = "new"
    DECLINE = "decline"
    WITHDRAW = "withdraw"


@dataclass(frozen=True)
class Review:
    """One decision in the journal."""

    id: str
    verdict: str
    subject: str
    """A mention or an authority. For a withdrawal, the id of the decision."""
    target: str | None
    """An authority. For `new`, the IRI that the person's will have. For `decline`, NEW_PERSON."""
    reviewer: str
    time: str
    note: str = ""
    seen: Mapping[str, str] = field(default_factory=dict)
    """What the records said then."""
    state: str = "in force"
    """Or withdrawn, settled, changed, gone, contradicted or waiting. It is worked out, and not stored."""
    problem: str | None = None
    first: str = ""
    """If it was made in one act with others, the id of the first of them."""
    details: Mapping[str, str] = field(default_factory=dict)
    """For `new`, the record's heading, dates and source. For `duplicate`, the heading that stays, and whose it is."""

    @property
    def act(self) -> str:
        return self.first or self.id

    @property
    def is_alignment(self) -> bool:
        """Whether its target is a record of another file. Its details then give that file, and the heading."""
        return "file" in self.details

    @cached_property
    def line(self) -> str:
        names = (*_FIELDS, *(name for name in _LATER_FIELDS if getattr(self, name)))
        return json.dumps({name: getattr(self, name) for name in names}, ensure_ascii=False)

    def __str__(self) -> str:
        return self.in_words

    @property
    def in_words(self) -> str:
        says = {
            "same": _("is"),
            "different": _("is not"),
            "unsure": _("may or may not be"),
            "duplicate": _("is a duplicate of"),
            "new": _("is the new person") if type_seen(self.seen).naming.has_life else _("is the new body"),
        }
        what: str = _("withdraws {id}", id=self.subject)
        if self.verdict == Verdict.DECLINE:
            what = _("{mention} needs no new authority", mention=f"<{self.subject}>")
        elif self.target:
            what = listed([f"<{self.subject}>", says[self.verdict], f"<{self.target}>"], " ")
        day = datetime.fromisoformat(self.time).astimezone().date()
        return listed([f"{self.id} ({self.reviewer}, {day})", what], ": ")


def withdrawn_in(journal: Sequence[Review]) -> set[str]:
    """The ids of what is withdrawn. To withdraw a withdrawal brings its decision back."""
    withdrawn: set[str] = set()
    for review in reversed(journal):
        if review.verdict == Verdict.WITHDRAW and review.id not in withdrawn:
            withdrawn.add(review.subject)
    return withdrawn


def parse_journal(lines: Iterable[str], name: str) -> Iterator[Review]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            try:
                yield _parsed(line)
            except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
                cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).partition(":")[0]
                raise InputError(f"{name}, line {number}: this is not a decision of a journal: {cause}.") from None


@lru_cache(maxsize=1 << 16)  # A server reads the journal again for each decision.
def _parsed(line: str) -> Review:
    given = json.loads(line)
    names = (name for name in (*_FIELDS, *_LATER_FIELDS) if name in given or name in _FIELDS[:-2])
    review = Review(**{name: given[name] for name in names})
    pairs = (text for mapping in (review.seen, review.details) for pair in mapping.items() for text in pair)
    for text in (review.id, review.subject, review.reviewer, review.note, review.first, *pairs):
        if not isinstance(text, str) or text.encode(errors="replace").decode() != text:
            raise ValueError("one of its values is not valid text")
    if not re.fullmatch(ID, review.id) or not datetime.fromisoformat(review.time).tzinfo:
        raise ValueError("its id or its time is amiss")
    if Verdict(review.verdict) == Verdict.WITHDRAW:
        ox.NamedNode(REVIEW + review.subject)
    else:
        ox.NamedNode(review.subject), ox.NamedNode(review.target or "")
    return review


def read_journal(snapshot: Snapshot) -> list[Review]:
    path = snapshot.files / FILE
    return list(parse_journal(path.read_text(encoding="utf-8").split("\n"), str(path))) if path.exists() else []


def append(transaction: Transaction, reviews: Sequence[Review]) -> None:
    with transaction.own(FILE).open("ab") as file:
        file.writelines(f"{review.line}\n".encode() for review in reviews)
    transaction.change((), (quad for review in reviews for quad in review_quads(review)))


def review_quads(review: Review) -> Iterator[ox.Quad]:
    iri = ox.NamedNode(REVIEW + review.id)
    time = ox.Literal(datetime.fromisoformat(review.time).isoformat(), datatype=node("xsd:dateTime"))
    yield ox.Quad(iri, TYPE, node("sq:Review"), REVIEWS)
    yield ox.Quad(iri, node("sq:verdict"), ox.Literal(review.verdict), REVIEWS)
    yield ox.Quad(iri, node("prov:generatedAtTime"), time, REVIEWS)
    if review.verdict == Verdict.WITHDRAW:
        yield ox.Quad(iri, node("sq:withdraws"), ox.NamedNode(REVIEW + review.subject), REVIEWS)
    else:
        yield ox.Quad(iri, node("sq:subject"), ox.NamedNode(review.subject), REVIEWS)
        yield ox.Quad(iri, node("sq:authority"), ox.NamedNode(review.target or ""), REVIEWS)
    yield ox.Quad(iri, node("sq:reviewer"), ox.Literal(review.reviewer), REVIEWERS)
    if review.note:
        yield ox.Quad(iri, node("rdfs:comment"), ox.Literal(review.note), REVIEWERS)
