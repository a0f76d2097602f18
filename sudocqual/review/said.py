"""What a reviewer says, and the records that it names."""

import getpass
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sudocqual.agents.types import PERSONAL_NAMES, Naming
from sudocqual.errors import InputError, suggest
from sudocqual.journal.entries import NEW_PERSON, Verdict
from sudocqual.journal.lapses import Lapse
from sudocqual.journal.standing import Standing
from sudocqual.namespaces import node
from sudocqual.records.seen import SEVERAL, Seen
from sudocqual.results.ledger import Ledger
from sudocqual.review.refusals import Refusal, UnknownAuthority, lapsed
from sudocqual.text.identifiers import GROUP, id_key
from sudocqual.text.words import tidy

_WORK = node("sq:work").value
_DETAILS: Mapping[str, Sequence[str]] = {"new": ("heading", "dates", "source"), "duplicate": ("heading",)}
GIVING = (Verdict.SAME, Verdict.NEW)
"""The decisions that say who a mention is."""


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


def check_form(said: Said) -> None:
    if said.verdict not in list(Verdict):
        raise InputError(f"'{said.verdict}' is not a decision. {suggest(said.verdict, Verdict)}")
    if not said.subjects:
        raise InputError("Name what the decision is about.")
    if odd := next((name for name in said.details if name not in _DETAILS.get(said.verdict, ())), None):
        raise InputError(f"The decision '{said.verdict}' takes no {odd}.")


def title_or_name(seen: Seen) -> str:
    return (seen.get("title") or seen.get("name", "")).split(SEVERAL)[0]


class NamedRecords:
    """Finds the records that a reviewer names, and refuses those that a decision cannot be about."""

    def __init__(self, standing: Standing, ledger: Ledger | None) -> None:
        self.standing, self.index, self.ledger = standing, standing.index, ledger

    def check_shown(self, said: Said) -> None:
        for iri, shown in said.shown.items():
            if not shown or iri in self.standing.checker.drafts:  # Neither has a record in the sources.
                continue
            if not (known := self.index.known(iri)) and iri not in self.standing.fused:
                raise lapsed(iri, title_or_name(shown), Lapse("gone", "it has left the catalogue"))
            if difference := self.standing.checker.originals.difference(known[0] if known else iri, shown):
                raise lapsed(iri, title_or_name(shown), Lapse("changed", str(difference), difference))

    def mentions(self, written: str) -> list[str]:
        """A group's id stands for all its mentions."""
        group = written.strip("<> ").encode(errors="replace").decode()
        if not group.startswith(GROUP):
            return [written]
        if members := self.ledger.members_of(group) if self.ledger else []:
            return members
        raise InputError(f"<{group}> is not a group of the last audit. A group's id changes when its mentions do.")

    def _known(self, written: str) -> tuple[str, str | None]:
        """A record's IRI and kind. One that a repair has fused is still an authority."""
        iri = written.strip("<> ")
        return self.index.known(written) or (iri, "authority" if iri in self.standing.fused else None)

    def ends(self, said: Said, written: str, draft: str | None) -> tuple[str, str]:
        """The subject and the target of the decision on one record. `draft` is the IRI of a new person."""
        subject, kind = self._known(written)
        kinds = {"duplicate": ["authority"], "different": ["mention", "authority"]}.get(said.verdict, ["mention"])
        if kind not in kinds:
            wanted = " or ".join("an authority" if possible == "authority" else f"a {possible}" for possible in kinds)
            raise InputError(f"<{written}> is not {wanted} of this catalogue. Take its IRI from links.csv.")
        if said.verdict == Verdict.DECLINE:
            return subject, NEW_PERSON
        linked = self.index.members("iri", [subject])[0].linked_to if kind == "mention" else None
        if not (authority := draft or said.authority or linked or self._proposed(subject)):
            raise InputError(f"Name the authority that <{subject}> is to be compared with.")
        target, target_kind = self._known(authority)
        target = self.standing.fused.get(target, target)
        target = linked if linked and id_key(linked) == id_key(target) else target
        is_new_person = kind == "mention" and target in self.standing.drafts
        if target_kind != "authority" and target not in (draft, linked) and not is_new_person:
            raise UnknownAuthority(target)
        if said.verdict in GIVING and not linked and _WORK in self.index.described(subject):
            raise InputError(
                f"<{subject}> is in a name and title field, which is about a work and takes no link to its author."
            )
        if subject == target:
            raise InputError(f"<{subject}> is given twice. Name two records.")
        return subject, target

    def naming_of(self, iris: Sequence[str]) -> Naming:
        """The kind of name of records that are said to be one agent. A person and a body never are."""
        types = {iri: record.agent_type for iri, record in self.index.resources(iris).items()}
        examples = {agent_type.naming: f"<{iri}> is a {agent_type.name}" for iri, agent_type in types.items()}
        if len(examples) > 1:
            raise Refusal(f"{' and '.join(examples.values())}, so they cannot have one record.", "two-types")
        return next(iter(examples), PERSONAL_NAMES)

    def _proposed(self, mention: str) -> str | None:
        row = self.ledger.links([mention]).get(mention) if self.ledger else None
        return row.link.same_as if row else None
