"""Accepting all the new authorities that an audit proposes, in one act."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sudocqual.decisions.authorities import NewAuthority
from sudocqual.decisions.links import Status
from sudocqual.errors import InputError
from sudocqual.journal.entries import Review, Verdict
from sudocqual.repair.drafts import is_taken, quoted, shared_headings
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.rows import link_of
from sudocqual.review.details import dates_in
from sudocqual.review.requests import Desk
from sudocqual.review.said import Said
from sudocqual.text.words import counted, folded


@dataclass(frozen=True)
class AcceptedProposals:
    """What `accept_new_authorities` recorded."""

    decisions: tuple[Review, ...]
    """One for each mention. Its `target` is the new authority."""
    warnings: tuple[str, ...]


class Accepting:
    """It fills a desk. `said` gives the reviewer, the note and the base of the new IRIs."""

    def __init__(self, said: Said, single: bool) -> None:
        self._said, self._single = said, single
        self.warnings: list[str] = []

    def __call__(self, desk: Desk) -> None:
        if not desk.ledger:
            raise InputError("The store has no audit, so nothing is proposed. Run: sudocqual audit")
        identities = desk.before.identities
        settled = identities.given.keys() | identities.declined.keys()
        proposed = desk.ledger.new_authorities()
        if self._single:
            proposed += _lone_mentions(desk, desk.ledger, {iri for new in proposed for iri in new.mentions})
        unlinked = {
            m.iri
            for m in desk.index.members("iri", (iri for new in proposed for iri in new.mentions))
            if not m.linked_to
        }
        proposed = [new for new in proposed if settled.isdisjoint(new.mentions) and unlinked.issuperset(new.mentions)]
        drafted = {folded(draft.name) for draft in desk.before.drafts.values()}
        shared = drafted.union(map(folded, shared_headings(new.heading for new in proposed)))
        left = []
        for new in proposed:
            if folded(new.heading) in shared or is_taken(new.heading, desk.index.own_file):
                left.append(new.heading)
            else:
                desk.take(replace(self._said, verdict=Verdict.NEW, subjects=new.mentions))
        self.warnings = []
        if left:
            self.warnings.append(
                f"{counted(len(left), 'proposal')} left for you to decide, since each would share its heading with "
                f"another record: {quoted(sorted(set(left)))}."
            )


def _lone_mentions(desk: Desk, ledger: Ledger, grouped: set[str]) -> Iterator[NewAuthority]:
    """The mentions that have no candidate, and that are in no proposal."""
    links = map(link_of, ledger.work_list_lines(Wanted([Status.NO_AUTHORITY])))
    lone = {link.mention: link for link in links if link.mention not in grouped and not link.suggested}
    for iri, mention in sorted(desk.index.resources(lone).items()):
        link, naming = lone[iri], mention.agent_type.naming
        if naming.is_name(link.name) and not naming.is_nobody(link.name) and not mention.has("sq:work"):
            yield NewAuthority(naming.without_dates(link.name), (iri,), "", link.agent_type, dates_in([mention]))
