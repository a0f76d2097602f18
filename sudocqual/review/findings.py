"""One name's findings: groups of links, sets of duplicates, mixed authorities, and persons who need an authority."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from scipy.cluster.hierarchy import DisjointSet

from sudocqual.decisions.links import Status
from sudocqual.decisions.proposals import Proposal, proposal_of
from sudocqual.results.ledger import NameResults
from sudocqual.results.rows import AuthorityRow, LinkRow
from sudocqual.review.requests import Said

TO_REVIEW = (Status.ERRONEOUS, Status.SUSPECT, Status.MISSING, Status.SUGGESTED)
ORDER = ("erroneous", "mixed", "duplicate", "suspect", "missing", "no-authority", "suggested")
"""The statuses of findings, worst first."""


@dataclass(frozen=True)
class Finding:
    kind: Literal["links", "duplicates", "mixed", "new"]
    status: str
    name: str
    reason: str
    links: Sequence[LinkRow] = ()
    """The worst first."""
    authorities: Sequence[AuthorityRow] = ()
    """Duplicates, with the one to keep first; or the mixed one."""
    proposal: Proposal | None = None
    """For links."""
    persons: Sequence[Sequence[str]] = ()
    """The mentions of each person who is to get a new authority."""

    @property
    def iri(self) -> str:
        """Of the record that its name's page opens on."""
        return self.links[0].link.mention if self.links else self.authorities[0].decision.authority

    @property
    def order(self) -> tuple[int, int, int, str]:
        priority = self.links[0].link.priority if self.links else 0
        return ORDER.index(self.status), -priority, -len(self.links or self.authorities), self.iri

    def accepted(self, reviewer: str, note: str = "") -> list[Said]:
        """The decisions that do what it proposes. Some findings propose nothing."""
        if self.proposal:
            mentions = [row.link.mention for row in self.links]
            return [Said(self.proposal.verdict, mentions, self.proposal.authority, reviewer, note)]
        if self.kind == "duplicates":
            kept, *others = (row.decision.authority for row in self.authorities)
            return [Said("duplicate", others, kept, reviewer, note)]
        return [Said("new", mentions, None, reviewer, note) for mentions in self.persons]


def findings_of(name: NameResults) -> list[Finding]:
    """What reviewers have settled is left out, and no mention is in two findings."""
    open_rows = {row.link.mention: row for row in name.links if not row.link.review}
    found = [*_duplicates(name)]
    for authority in (row for row in name.authorities if row.decision.mixed):
        found += _mixed(authority, open_rows)
    for new in name.new_authorities:
        if len(rows := [open_rows.pop(iri) for iri in new.mentions if iri in open_rows]) > 1:
            mentions = [row.link.mention for row in rows]
            found.append(Finding("new", "no-authority", new.name, new.reason, _worst_first(rows), persons=[mentions]))
        else:
            open_rows |= {row.link.mention: row for row in rows}
    groups = defaultdict(list)
    for row in (row for row in open_rows.values() if row.link.status in TO_REVIEW):
        groups[row.link.group or row.link.mention, row.link.linked_to, proposal_of(row.link)].append(row)
    for (_, _, proposal), rows in groups.items():
        worst = (rows := _worst_first(rows))[0].link
        found.append(Finding("links", worst.status.value, worst.name, worst.reason, rows, proposal=proposal))
    return sorted(found, key=lambda finding: finding.order)


def _worst_first(rows: Sequence[LinkRow]) -> list[LinkRow]:
    return sorted(rows, key=lambda row: (row.link.work_order, row.link.mention))


def _mixed(authority: AuthorityRow, open_rows: dict[str, LinkRow]) -> Iterator[Finding]:
    """Its strangers are taken from `open_rows`. Those that have an authority to go to are findings of their own."""
    decision, persons = authority.decision, []
    for group in (group for group in decision.groups if not group.owner):
        rows = [open_rows[iri] for iri in group.mentions if iri in open_rows]
        homeless = [row for row in rows if (proposal := proposal_of(row.link)) and proposal.action != "move"]
        if len(homeless) > 1 and len(homeless) == len(rows) and any(row.link.status.is_flagged for row in rows):
            persons.append([row.link.mention for row in rows])
    rows = [open_rows.pop(iri) for mentions in persons for iri in mentions]
    if rows:
        reason = decision.reasons[-1]
        yield Finding("mixed", "mixed", decision.name, reason, _worst_first(rows), [authority], persons=persons)
    elif any(open_rows[m].link.status.is_flagged for g in decision.groups for m in g.mentions if m in open_rows):
        yield Finding("mixed", "mixed", decision.name, decision.reasons[-1], authorities=[authority])


def _duplicates(name: NameResults) -> Iterator[Finding]:
    by_iri = {row.decision.authority: row for row in name.authorities if row.decision.duplicate_of}
    sets = DisjointSet(by_iri)
    for iri, row in by_iri.items():
        for twin in (twin for twin in row.decision.duplicate_of if twin in by_iri):
            sets.merge(iri, twin)
    for iris in sets.subsets():
        rows = sorted((by_iri[iri] for iri in iris), key=_fullest_first)
        if reason := _unconfirmed(rows, by_iri):
            yield Finding("duplicates", "duplicate", rows[0].decision.name, reason, authorities=rows)


def _fullest_first(row: AuthorityRow) -> tuple[int, bool, str]:
    return -sum(len(group.mentions) for group in row.decision.groups), not row.dates, row.decision.authority


def _unconfirmed(rows: Sequence[AuthorityRow], loaded: Mapping[str, AuthorityRow]) -> str | None:
    """The reason of the first pair that no reviewer has confirmed. An authority's first reasons are its duplicates'."""
    for row in rows:
        for twin, reason in zip(row.decision.duplicate_of, row.decision.reasons, strict=False):
            if twin in loaded and twin not in row.confirmed:
                return reason
    return None
