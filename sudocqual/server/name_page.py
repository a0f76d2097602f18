"""A name's page: its persons, as groups of documents under the authority that each belongs to."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import asdict
from datetime import date
from functools import cache
from typing import Any

from sudocqual.agents.grades import Grade
from sudocqual.agents.types import TYPES, Naming
from sudocqual.blocks.index import Index
from sudocqual.decisions.authorities import AuthorityDecision
from sudocqual.decisions.proposals import proposal_of
from sudocqual.publish import timeline
from sudocqual.results.ledger import WORTH_A_LOOK, NameResults
from sudocqual.results.rows import AuthorityRow, LinkRow
from sudocqual.review.as_decided import AsDecided, seen_in
from sudocqual.review.findings import Finding, findings_of
from sudocqual.review.name_chains import with_other_names
from sudocqual.review.refusals import Refusal
from sudocqual.review.work_list import Filter, passing_of
from sudocqual.server.asked import Words
from sudocqual.server.search import choice
from sudocqual.text.identifiers import is_iri

_TIMELINE_ROWS = 12
_SAMPLE = 12
"""The documents of a group that its ties are taken from."""


def name_page(decided: AsDecided, asked: str, wanted: Filter, words: Words) -> dict[str, Any]:
    """`asked` is a mention or an authority. The findings that pass the filter `wanted` are marked as listed."""
    iri, key = _located(decided, asked)
    block = decided.name(key)
    selected = next((row.link for row in block.links if row.link.mention == iri), None)
    agent_type = TYPES[selected.agent_type] if selected else decided.heading(iri).agent_type
    name = agent_type.naming.without_dates(selected.name if selected else decided.heading(iri).name or block.name)
    page = _Name(decided, block, name, iri, agent_type.naming)
    listed = {(finding.kind, finding.iri) for finding in passing_of(page.findings, wanted, decided)}
    groups = _groups(decided, page.links, page.findings, listed)
    ties = _Ties(decided.index, [group["rows"] for group in groups])
    for group in groups:
        group["reason"], group["ties"] = words(group["reason"]), ties.of(group["rows"])
        group["rows"] = [_compact(decided, row) for row in group["rows"]]
    duplicates = (finding for finding in page.findings if finding.kind == "duplicates")
    return {
        "name": name,
        "agent_type": agent_type.name,
        "selected": iri,
        "authorities": [page.authority(authority, words) for authority in page.numbers],
        "findings": [
            {
                "reason": words(finding.reason),
                "authorities": _records(finding),
                "listed": (finding.kind, finding.iri) in listed,
            }
            for finding in duplicates
        ],
        "groups": groups,
        "timeline": _timeline(decided, page, iri, words),
    }


def _located(decided: AsDecided, asked: str) -> tuple[str, str]:
    """The record to open on, and its block. For one that is merged or replaced, it is the record that stays."""
    index, standing, ledger = decided.index, decided.standing, decided.ledger
    iri = standing.kept((index.known(asked) or (asked,))[0])
    draft = standing.drafts.get(iri)
    followed = (review.subject for review in standing.in_force if standing.by_id[review.id].subject == asked)
    for record in (iri, *(draft.mentions if draft else ()), *index.own_file.identified(iri), *followed):
        if key := ledger.block_of(record := standing.kept(record)):
            return record, key
    raise Refusal(f"No audit has seen <{asked}>.", "not-found")


def _records(finding: Finding) -> list[str]:
    return [row.decision.authority for row in finding.authorities]


class _Name:
    """The part of a block that bears one name. Wrong links and initials may chain many names into one block."""

    def __init__(self, decided: AsDecided, block: NameResults, name: str, selected: str, naming: Naming) -> None:
        self.naming = naming
        self._decided, self._rows = decided, {row.decision.authority: row for row in block.authorities}
        bears_it = cache(lambda text: text == name or (naming.compare(name, text) or 0) >= Grade.CLOSE)
        namesakes = {iri for iri, row in self._rows.items() if iri == selected or bears_it(row.decision.name)}
        if not naming.has_life:
            linked = (row.link.linked_to for row in block.links if row.link.mention == selected)
            namesakes = with_other_names(decided.index, namesakes | self._rows.keys() & set(linked), self._rows)
        links = [*block.links, *self._from_other_names(block, namesakes)]
        self._sizes = Counter(row.link.linked_to for row in links)
        own = {
            link.mention
            for link in (row.link for row in links)
            if link.mention == selected or link.linked_to in namesakes or bears_it(link.name)
        }
        self.findings = [
            finding
            for finding in findings_of(block, decided.standing.identities.declined)
            if any(row.link.mention in own for row in finding.links) or not namesakes.isdisjoint(_records(finding))
        ]
        own.update(row.link.mention for finding in self.findings for row in finding.links)
        self.links = [row for row in links if row.link.mention in own]
        self.numbers = self._numbered(block, namesakes)

    def _from_other_names(self, block: NameResults, namesakes: Collection[str]) -> list[LinkRow]:
        """The documents that a decision has brought here, and that no repair has filed here yet."""
        coming = {mention for mention, (_, link) in self._decided.changed.items() if link.linked_to in namesakes}
        rows = self._decided.ledger.links(coming.difference(row.link.mention for row in block.links))
        return [self._decided.link(row) for row in rows.values()]

    def _numbered(self, block: NameResults, namesakes: Collection[str]) -> dict[str, int]:
        """A reviewer comes to know the authorities by their numbers, so a decision must not change those."""
        standing, changed = self._decided.standing, self._decided.changed
        audited = (changed[row.link.mention][0] if row.link.mention in changed else row.link for row in block.links)
        sizes = Counter(link.linked_to for link in audited)
        merged = {iri for kept in namesakes if kept in standing.merges for iri in standing.merges[kept].records}
        first = sorted({*namesakes, *(merged - standing.fused.keys())}, key=lambda iri: (-sizes[iri], iri))
        others = {iri for finding in self.findings for iri in _records(finding)}
        for link in (row.link for row in self.links):
            proposal = proposal_of(link)
            others.update(filter(None, (link.linked_to, proposal and proposal.authority)))
            was = changed[link.mention][0].linked_to if link.mention in changed else None
            others.update([standing.kept(was)] if was else [])
        others.difference_update(first)
        drafts = [iri for iri in standing.drafts if iri in others]
        numbered = enumerate([*first, *sorted(others.difference(drafts)), *drafts], 1)
        return {iri: number for number, iri in numbered if standing.kept(iri) == iri}

    def authority(self, iri: str, words: Words) -> dict[str, Any]:
        decision = self._rows[iri].decision if iri in self._rows else None
        record = self._decided.index.resources([iri]).get(iri)
        return choice(self._decided, iri) | {
            "number": self.numbers[iri],
            "size": self._sizes[iri],
            "variants": record.values("sq:variantName") if record else [],
            "notes": list(map(words, decision.reasons[len(decision.duplicate_of) :])) if decision else [],
            "duplicate_of": decision.duplicate_of if decision else [],
        }


def _groups(
    decided: AsDecided, links: Sequence[LinkRow], findings: Sequence[Finding], listed: Collection[tuple[str, str]]
) -> list[dict[str, Any]]:
    """The page's groups, those of the findings first. Documents that are sound and like no other share one."""
    troubled, groups = set(), []
    for finding in findings:
        for persons in finding.persons or [[row.link.mention for row in finding.links]]:
            on_page, by_home = set(persons), defaultdict(list)
            for row in (row for row in finding.links if row.link.mention in on_page):
                by_home[row.link.linked_to].append(row)
            troubled |= on_page
            marks = {
                "troubled": True,
                "new": list(persons) if finding.persons else None,
                "listed": (finding.kind, finding.iri) in listed,
            }
            groups += [_group(home, rows, finding.status, finding.reason) | marks for home, rows in by_home.items()]
    sound = defaultdict(list)
    for row in (row for row in links if row.link.mention not in troubled):
        sound[row.link.linked_to, row.link.group, _is_moved(decided, row.link.mention)].append(row)
    for (home, group, is_moved), rows in sorted(sound.items(), key=lambda item: (not item[0][2], -len(item[1]))):
        worst = min(rows, key=lambda row: row.link.work_order).link
        marks = {"moved": is_moved, "loose": not group and len(rows) > 1}
        groups.append(_group(home, rows, worst.status.value, "") | marks)
    return groups


def _is_moved(decided: AsDecided, mention: str) -> bool:
    """Whether a decision on the document itself has moved it, which no repair has carried out yet."""
    if mention not in decided.changed:
        return False
    audited, link = decided.changed[mention]
    return link.linked_to != (audited.linked_to and decided.standing.kept(audited.linked_to))


def _group(home: str | None, rows: Sequence[LinkRow], status: str, reason: str) -> dict[str, Any]:
    by_date = sorted(rows, key=lambda row: (row.years[:1] or [9999], row.link.mention))
    return {"home": home, "status": status, "reason": reason, "rows": by_date}


def _compact(decided: AsDecided, row: LinkRow) -> dict[str, Any]:
    link, proposal = row.link, proposal_of(row.link)
    was = decided.changed[link.mention][0].linked_to if _is_moved(decided, link.mention) else None
    return {
        key: getattr(link, key) for key in ("mention", "name", "title", "linked_to", "review", "group", "agent_type")
    } | {
        "status": WORTH_A_LOOK if link.worth_a_look else link.status,
        "date": row.date,
        "proposal": proposal and proposal._asdict(),
        "reviewed": link.mention in decided.reviewed,
        "was": was and decided.standing.kept(was),
        "seen": seen_in(row),
    }


class _Ties:
    """What a group's documents have most in common: years, subjects, co-contributors and publisher."""

    def __init__(self, index: Index, groups: Sequence[Sequence[LinkRow]]) -> None:
        documents = {row.link.document for rows in groups for row in _sample(rows)}
        self._documents, self._named = index.resources(documents), defaultdict(list)
        for mention in index.mentions_in(documents):
            if not mention.has("sq:kind"):
                self._named[mention.document].append(mention)

    def of(self, rows: Sequence[LinkRow]) -> dict[str, Any]:
        years = [year for row in rows for year in row.years]
        subjects, others, publishers = Counter[str](), Counter[str](), Counter[str]()
        for link in (row.link for row in _sample(rows)):
            if document := self._documents.get(link.document):
                subjects.update(text for text in document.values("dcterms:subject") if not is_iri(text))
                publishers.update(document.values("dcterms:publisher") + document.values("sq:venue"))
            named = (mention for mention in self._named[link.document] if mention.iri != link.mention)
            others.update(
                mention.agent_type.naming.without_dates(name) for mention in named for name in mention.names()[:1]
            )
        return {
            "years": [min(years), max(years)] if years else [],
            "subject": _commonest(subjects, 2),
            "with": _commonest(others, 2),
            "publisher": _commonest(publishers, 1),
        }


def _sample(rows: Sequence[LinkRow]) -> Sequence[LinkRow]:
    return rows[:: max(1, len(rows) // _SAMPLE)]


def _commonest(counts: Counter[str], most: int) -> list[str]:
    return [text for text, _ in counts.most_common(most)]


def _timeline(decided: AsDecided, page: _Name, iri: str, words: Words) -> dict[str, Any] | None:
    wanted = next((row.link for row in page.links if row.link.mention == iri), None)
    near = (wanted.linked_to, wanted.same_as, *wanted.suggested[:1]) if wanted else (iri,)
    lives = {
        f"{number}. {page.naming.without_dates(decided.label(authority).name)}": _life(decided, authority)
        for authority, number in page.numbers.items()
        if number <= _TIMELINE_ROWS or authority in near
    }
    iris = {None, *(row.decision.authority for row in lives.values())}
    picture = timeline.timeline(lives, [row for row in page.links if row.link.linked_to in iris], date.today().year)
    if not picture:
        return None
    rows = [
        {"label": words(row.label), "life": row.life, "life_is_known": row.life_is_known}
        | {"marks": [asdict(mark) | {"tip": words(mark.tip)} for mark in row.marks]}
        for row in picture.rows
    ]
    return {"ticks": [(x, words(year)) for x, year in picture.ticks], "rows": rows}


def _life(decided: AsDecided, iri: str) -> AuthorityRow:
    heading = decided.heading(iri)
    decision = AuthorityDecision(iri, heading.name, (), False, (), (), agent_type=heading.agent_type.name)
    return AuthorityRow(decision, heading.dates, *heading.years)
