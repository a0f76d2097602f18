"""The catalogue as reviewers have decided it, whether or not a repair has carried that out yet.

Every page of the workbench reads its links, authorities and counts from here, so that no two of them disagree.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from sudocqual.agents.types import PERSON, Naming
from sudocqual.blocks.index import Index
from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.digests import digest_of
from sudocqual.journal.entries import Verdict
from sudocqual.journal.standing import Standing, standing_of
from sudocqual.records.originals import Originals
from sudocqual.records.seen import SEVERAL
from sudocqual.results.ledger import WORTH_A_LOOK, Ledger, NameResults, Wanted
from sudocqual.results.rows import AuthorityRow, LinkRow, link_of
from sudocqual.review.headings import Heading, heading_of
from sudocqual.store.database import column
from sudocqual.store.transactions import Snapshot
from sudocqual.text.dates import life_in_heading
from sudocqual.text.identifiers import bare_id
from sudocqual.text.words import folded


@dataclass(frozen=True)
class Label:
    """How an authority is named to a reviewer."""

    iri: str
    name: str
    dates: str = ""
    id: str = ""
    """Its id, if another authority has the same heading and dates."""
    is_draft: bool = False
    is_loaded: bool = True
    agent_type: str = PERSON.name


@dataclass(frozen=True)
class _Decisions:
    """What is worked out once for each state of a store. Its `standing` must not read the store any more."""

    standing: Standing
    changed: Mapping[str, tuple[LinkDecision, LinkDecision]]
    """By mention, each link that decisions change: as the audit has it, and as decided."""
    marks: Mapping[str, str]
    """For each block that decisions change, a digest of how."""


_latest: dict[Path, _Decisions] = {}


class AsDecided:
    def __init__(self, snapshot: Snapshot, index: Index, standing: Standing | None = None) -> None:
        """With a `standing`, nothing is remembered, so that it can be used on a store that is being changed."""
        self.snapshot, self.index = snapshot, index
        decisions = _decisions_in(snapshot, index, standing) if standing else _latest.get(snapshot.generation)
        if not decisions:
            decisions = _decisions_in(snapshot, index, standing_of(snapshot, index))
            _latest.clear()
            _latest[snapshot.generation] = decisions
        self.standing, self.changed, self.marks = decisions.standing, decisions.changed, decisions.marks
        self.originals = Originals(index.db, self.standing.repairs)
        self._headings: dict[str, Heading] = {}
        self._namesakes: dict[str, Counter[str]] = {}

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger.needed(self.snapshot)

    def link(self, row: LinkRow) -> LinkRow:
        return row._replace(link=_decided_link(row.link, self.standing))

    def name(self, key: str) -> NameResults:
        """One block. A record that is merged into another is left out, and that other has its documents."""
        audited = self.ledger.name(key)
        links = [self.link(row) for row in audited.links]
        homes = {row.link.mention: row.link.linked_to for row in links}
        merged = defaultdict(list)
        for row in audited.authorities:
            merged[self.standing.kept(row.decision.authority)].append(row)
        authorities = [
            _merged_row(row, merged[row.decision.authority], homes, self.standing)
            for row in audited.authorities
            if row.decision.authority in merged
        ]
        return replace(audited, links=links, authorities=authorities)

    def statuses(self) -> dict[str, int]:
        total = self.ledger.total()
        counts = {status.value: total[status.value] for status in Status}
        for audited, decided in self.changed.values():
            counts[audited.status] -= 1
            counts[decided.status] += 1
        return counts

    def sizes(self) -> dict[str, int]:
        total, standing = self.ledger.total(), self.standing
        gained = sum(bool(new.linked_to) - bool(old.linked_to) for old, new in self.changed.values())
        audited = self.ledger.blocks_of("authorities", {*standing.merges, *standing.fused, *standing.drafts})
        new = sum(iri not in audited and standing.kept(iri) == iri for iri in standing.drafts)
        merged = sum(standing.kept(iri) != iri for iri in audited)
        return {
            "documents": self.index.fact("documents"),
            "mentions": total["mentions"],
            "linked": total["linked"] + gained,
            "authorities": total["authorities"] + new - merged,
        }

    @cached_property
    def reviewed(self) -> set[str]:
        """The mentions that have a decision in force."""
        subjects = (review for review in self.standing.in_force if review.verdict != Verdict.DUPLICATE)
        return set(self.ledger.blocks_of("links", {review.subject for review in subjects}))

    def links(self, wanted: Wanted, start: int, most: int) -> tuple[list[str], int]:
        """A page of the mentions that are wanted, and their number. Those that decisions gave the status come first."""
        moved = [new for old, new in self.changed.values() if old.status != new.status]
        incoming = sorted(link.mention for link in moved if is_wanted(link, wanted))
        others = replace(wanted, without=[link.mention for link in moved])
        page = incoming[start : start + most]
        lines = self.ledger.work_list_lines(others, max(0, start - len(incoming)), most - len(page))
        return page + [link_of(line).mention for line in lines], len(incoming) + self.ledger.work_list_size(others)

    def heading(self, iri: str) -> Heading:
        """An authority's heading. That of a merged record is the one that was chosen last."""
        if iri not in self._headings:
            merge = self.standing.merges.get(iri)
            is_chosen = merge and merge.kept == iri and self.originals.is_authority(merge.heading_of)
            self._headings[iri] = self.own_heading(merge.heading_of if merge and is_chosen else iri)
        return self._headings[iri]

    def own_heading(self, iri: str) -> Heading:
        """An authority's heading as its source has it, whatever has been merged."""
        if draft := self.standing.drafts.get(iri):
            return Heading(draft.name, *life_in_heading(draft.name), draft.agent_type)
        if self.originals.is_authority(iri):
            return heading_of(self.originals.resource(iri))
        record = self.index.resources([iri]).get(iri)
        return heading_of(record) if record and record.is_a("sq:Authority") else Heading("")

    def label(self, iri: str) -> Label:
        """The label of the record that stays for this authority."""
        heading = self.heading(iri := self.standing.kept(iri))
        if not heading.name:
            return Label(iri, bare_id(iri), is_loaded=False)
        id = (
            bare_id(iri)
            if self._headings_like(heading.name, heading.agent_type.naming)[folded(str(heading))] > 1
            else ""
        )
        return Label(
            iri, heading.name, heading.dates, id, iri in self.standing.drafts, agent_type=heading.agent_type.name
        )

    def _headings_like(self, name: str, naming: Naming) -> Counter[str]:
        if (key := folded(naming.without_dates(name))) not in self._namesakes:
            query = "SELECT iri FROM filed_authorities WHERE name_key = ?"
            iris = {*column(self.index.db.execute(query, (naming.key(name),))), *self._drafts_by_name.get(key, ())}
            self._namesakes[key] = Counter(folded(str(self.heading(iri))) for iri in set(map(self.standing.kept, iris)))
        return self._namesakes[key]

    @cached_property
    def _drafts_by_name(self) -> dict[str, list[str]]:
        by_name = defaultdict(list)
        for iri, draft in self.standing.drafts.items():
            by_name[folded(draft.agent_type.naming.without_dates(draft.name))].append(iri)
        return by_name


def seen_in(row: LinkRow) -> dict[str, str]:
    """What a page shows of a mention is what the last audit read, which a load may have changed since."""
    return {"name": row.link.name, "title": row.link.title, "date": SEVERAL.join(map(str, row.years))}


def is_wanted(link: LinkDecision, wanted: Wanted) -> bool:
    has_status = link.status in wanted.statuses or (link.worth_a_look and WORTH_A_LOOK in wanted.statuses)
    return has_status and all(word in f" {folded(link.name)}" for word in wanted.words)


def _decisions_in(snapshot: Snapshot, index: Index, standing: Standing) -> _Decisions:
    changed, parts = {}, defaultdict(list)
    merged = {*standing.merges, *standing.fused}
    _ = standing.drafts  # It is read while the store is open.
    if not (ledger := Ledger.of(snapshot)):
        return _Decisions(standing, {}, {})
    mentions = {review.subject for review in standing.in_force}
    mentions.update(member.iri for member in index.members("linked_to", merged))
    blocks = ledger.blocks_of("links", mentions)
    for mention, row in sorted(ledger.links(mentions).items()):
        decided = _decided_link(row.link, standing)
        if (decided.status, decided.linked_to) != (row.link.status, row.link.linked_to):
            changed[mention] = row.link, decided
        parts[blocks[mention]].append(
            (mention, decided.linked_to, decided.review, mention in standing.identities.declined)
        )
    for iri, block in sorted(ledger.blocks_of("authorities", merged).items()):
        parts[block].append((iri, standing.kept(iri), None, False))
    return _Decisions(standing, changed, {block: digest_of(of_block) for block, of_block in parts.items()})


def _decided_link(link: LinkDecision, standing: Standing) -> LinkDecision:
    kept, identities = standing.kept, standing.identities
    if given := identities.given.get(link.mention):
        home = kept(given.target or "")
        sure = replace(link, linked_to=home, same_as=home, suggested=(), review=given.id)
        return _with_status(sure, Status.VALIDATED)
    refused = {kept(review.target or "") for review in identities.differences.get(link.mention, ())}
    named = (link.linked_to, link.same_as, *link.suggested)
    if not refused and all(kept(iri) == iri for iri in named if iri):
        return link
    linked, same_as = (iri and kept(iri) for iri in (link.linked_to, link.same_as))
    is_for_a_twin = bool(link.suggested) and link.suggested[0] != link.linked_to and kept(link.suggested[0]) == linked
    suggested = tuple(iri for iri in dict.fromkeys(map(kept, link.suggested)) if iri not in refused and iri != linked)
    link = replace(link, linked_to=linked, same_as=None if same_as in refused else same_as, suggested=suggested)
    if linked in refused:  # With no link, it is open again, as it will be once it is repaired.
        doubt = next((review.id for review in identities.doubts.get(link.mention, ()) if not link.same_as), None)
        status = Status.MISSING if link.same_as else Status.SUGGESTED if suggested else Status.NO_AUTHORITY
        return _with_status(replace(link, linked_to=None, review=doubt), status)
    # What was taken for another person's document may be that of a record which is now the same.
    if link.status.is_flagged and linked == same_as:
        return _with_status(link, Status.VALIDATED)
    if link.status == Status.SUSPECT and not same_as and is_for_a_twin:
        return _with_status(link, Status.UNVERIFIED)
    return link


def _with_status(link: LinkDecision, status: Status) -> LinkDecision:
    return replace(link, status=status, priority=0, worth_a_look=False)


def _merged_row(
    kept: AuthorityRow, rows: Sequence[AuthorityRow], homes: Mapping[str, str | None], standing: Standing
) -> AuthorityRow:
    """`rows` are those of all its records. An authority's first reasons are its duplicates', one each."""
    iri, duplicates, notes, groups = kept.decision.authority, dict[str, str](), list[str](), []
    for decision in (row.decision for row in rows):
        for twin, reason in zip(map(standing.kept, decision.duplicate_of), decision.reasons, strict=False):
            if twin != iri:
                duplicates.setdefault(twin, reason)
        notes += decision.reasons[len(decision.duplicate_of) :]
        groups += [replace(group, mentions=_staying(group.mentions, iri, homes)) for group in decision.groups]
    decision = replace(
        kept.decision,
        duplicate_of=tuple(duplicates),
        reasons=(*duplicates.values(), *notes),
        mixed=any(row.decision.mixed for row in rows),
        groups=tuple(group for group in groups if group.mentions),
    )
    return kept._replace(decision=decision)


def _staying(mentions: Iterable[str], authority: str, homes: Mapping[str, str | None]) -> tuple[str, ...]:
    return tuple(mention for mention in mentions if homes.get(mention) == authority)
