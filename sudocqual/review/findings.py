"""One name's findings: groups of links, sets of duplicates, mixed authorities, and persons who need an authority."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.decisions.proposals import Proposal, proposal_of
from sudocqual.disjoint_sets import DisjointSets
from sudocqual.results.ledger import WORTH_A_LOOK, NameResults
from sudocqual.results.rows import AuthorityRow, LinkRow

TO_REVIEW = (Status.ERRONEOUS, Status.SUSPECT, Status.MISSING, Status.SUGGESTED)
ORDER = ("erroneous", "mixed", "duplicate", "suspect", WORTH_A_LOOK, "missing", "no-authority", "suggested")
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
    """What the audit proposes, in a finding about links."""
    persons: Sequence[Sequence[str]] = ()
    """The mentions of each person who is to get a new authority."""

    @property
    def iri(self) -> str:
        """The IRI of the record that its name's page opens on."""
        return self.links[0].link.mention if self.links else self.authorities[0].decision.authority

    @property
    def iris(self) -> list[str]:
        """Its mentions, or else its authorities."""
        return [row.link.mention for row in self.links] or [row.decision.authority for row in self.authorities]

    def holds(self, iri: str) -> bool:
        return iri in self.iris

    @property
    def order(self) -> tuple[int, float, int, str]:
        urgency: float = self.links[0].link.priority if self.links else 0
        if self.status == WORTH_A_LOOK:
            urgency = -(self.links[0].link.link_probability or 0)
        return ORDER.index(self.status), -urgency, -len(self.links or self.authorities), self.iri


def findings_of(name: NameResults, declined: Collection[str]) -> list[Finding]:
    """What reviewers have settled is left out, and no mention is in two findings.

    No new authority is proposed for the mentions that are `declined` one.
    """
    open_rows = {row.link.mention: row for row in name.links if not row.link.review}
    findings = [*_duplicates(name)]
    for authority in (row for row in name.authorities if row.decision.mixed):
        findings += _mixed(authority, open_rows, declined)
    for new in name.new_authorities:
        if len(mentions := [iri for iri in new.mentions if _may_be_proposed(open_rows.get(iri), declined)]) > 1:
            rows = _worst_first([open_rows.pop(iri) for iri in mentions])
            findings.append(Finding("new", "no-authority", new.name, new.reason, rows, persons=[mentions]))
    groups = defaultdict(list)
    for row in (row for row in open_rows.values() if row.link.status in TO_REVIEW or row.link.worth_a_look):
        groups[row.link.group or row.link.mention, row.link.linked_to, proposal_of(row.link)].append(row)
    for (_, _, proposal), rows in groups.items():
        worst = (rows := _worst_first(rows))[0].link
        status = WORTH_A_LOOK if worst.worth_a_look else worst.status.value
        findings.append(Finding("links", status, worst.name, worst.reason, rows, proposal=proposal))
    return sorted(findings, key=lambda finding: finding.order)


def _worst_first(rows: Sequence[LinkRow]) -> list[LinkRow]:
    return sorted(rows, key=lambda row: (row.link.work_order, row.link.link_probability or 0, row.link.mention))


def _mixed(authority: AuthorityRow, open_rows: dict[str, LinkRow], declined: Collection[str]) -> Iterator[Finding]:
    """Its strangers are taken from `open_rows`. Those that have an authority to go to are findings of their own."""
    decision, persons = authority.decision, []
    for group in (group for group in decision.groups if not group.owner):
        rows = [open_rows[iri] for iri in group.mentions if iri in open_rows]
        homeless = [row for row in rows if _has_nowhere_to_go(row.link) and row.link.mention not in declined]
        if len(homeless) < len(rows) or not any(row.link.status.is_flagged for row in rows):
            continue
        # Nothing is ever proposed for a link that is only worth a look.
        if len(mentions := [row.link.mention for row in rows if not row.link.worth_a_look]) > 1:
            persons.append(mentions)
    rows = [open_rows.pop(iri) for mentions in persons for iri in mentions]
    if rows:
        reason = decision.reasons[-1]
        yield Finding("mixed", "mixed", decision.name, reason, _worst_first(rows), [authority], persons=persons)
    elif any(open_rows[m].link.status.is_flagged for g in decision.groups for m in g.mentions if m in open_rows):
        yield Finding("mixed", "mixed", decision.name, decision.reasons[-1], authorities=[authority])


def _may_be_proposed(row: LinkRow | None, declined: Collection[str]) -> bool:
    return row is not None and row.link.mention not in declined and not row.link.worth_a_look


def _has_nowhere_to_go(link: LinkDecision) -> bool:
    proposal = proposal_of(link)
    return link.worth_a_look or (proposal is not None and proposal.action != "move")


def _duplicates(name: NameResults) -> Iterator[Finding]:
    by_iri = {row.decision.authority: row for row in name.authorities if row.decision.duplicate_of}
    sets = DisjointSets[str]()
    for iri, row in by_iri.items():
        for twin in (twin for twin in row.decision.duplicate_of if twin in by_iri):
            sets.join(iri, twin)
    for iris in sets.sets_of(by_iri):
        rows = sorted((by_iri[iri] for iri in iris), key=_fullest_first)
        if reason := _first_reason(rows, by_iri):
            yield Finding("duplicates", "duplicate", rows[0].decision.name, reason, authorities=rows)


def _fullest_first(row: AuthorityRow) -> tuple[int, bool, str]:
    return -sum(len(group.mentions) for group in row.decision.groups), not row.dates, row.decision.authority


def _first_reason(rows: Sequence[AuthorityRow], loaded: Mapping[str, AuthorityRow]) -> str | None:
    """The reason of the first pair in this block. An authority's first reasons are its duplicates'."""
    for row in rows:
        for twin, reason in zip(row.decision.duplicate_of, row.decision.reasons, strict=False):
            if twin in loaded:
                return reason
    return None
