"""A name's page: its persons, as groups of documents under the authority that each belongs to."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from sudocqual.blocks.index import Index
from sudocqual.catalogue.resources import Resource
from sudocqual.decisions.links import LinkDecision
from sudocqual.decisions.proposals import proposal_of
from sudocqual.errors import InputError
from sudocqual.journal.entries import Review, Verdict, read_journal
from sudocqual.publish import timeline
from sudocqual.results.ledger import Ledger, NameResults
from sudocqual.results.rows import AuthorityRow, LinkRow
from sudocqual.review.findings import Finding, findings_of
from sudocqual.server.pages import Words
from sudocqual.store.transactions import Snapshot
from sudocqual.text.identifiers import is_iri
from sudocqual.text.names import without_dates

_TIMELINE_ROWS = 12
_SAMPLE = 12
"""The documents of a group that its ties are taken from."""


def name_page(snapshot: Snapshot, index: Index, iri: str, words: Words) -> dict[str, Any]:
    ledger, iri = Ledger.needed(snapshot), (index.known(iri) or (iri,))[0]
    if not (key := ledger.block_of(iri)):
        raise InputError(f"No audit has seen <{iri}>.")
    name = ledger.name(key)
    findings, ids = findings_of(name), {row.link.review for row in name.links}
    reviews = {review.id: review for review in read_journal(snapshot) if review.id in ids} if any(ids) else {}
    linked = Counter(row.link.linked_to for row in name.links)
    # A decision must not change the order, as a reviewer comes to know the authorities by their numbers.
    ranked = sorted(name.authorities, key=lambda a: (-linked[a.decision.authority], a.decision.authority))
    records = index.resources(a.decision.authority for a in ranked)
    homes = {row.link.mention: _home(row.link, reviews) for row in name.links}
    groups = _groups(name, findings, homes)
    elsewhere = {group["home"] for group in groups} - {*records, None}
    drafts = {review.target: review for review in reviews.values() if review.verdict == Verdict.NEW}
    ties = _Ties(index, [group["rows"] for group in groups])
    return {
        "name": name.name,
        "block": key,
        "selected": iri,
        "authorities": [_authority(a, records.get(a.decision.authority), words) for a in ranked],
        "elsewhere": index.headings(elsewhere),
        "drafts": {draft: review.details.get("heading", "") for draft, review in drafts.items()},
        "findings": [_of_authorities(one, words) for one in findings if one.kind == "duplicates"],
        "groups": [
            {**group, "reason": words(group["reason"]), "ties": ties.of(group["rows"])}
            | {"rows": list(map(_compact, group["rows"]))}
            for group in groups
        ],
        "timeline": _timeline(name, ranked, iri, words),
    }


def _home(link: LinkDecision, reviews: Mapping[str, Review]) -> str | None:
    """Where its link leads once the review decisions are carried out."""
    review = reviews.get(link.review or "")
    if not review or review.verdict == Verdict.UNSURE:
        return link.linked_to
    if review.verdict == Verdict.DIFFERENT:
        return None
    return link.same_as or review.target


def _groups(name: NameResults, findings: Sequence[Finding], homes: Mapping[str, str | None]) -> list[dict[str, Any]]:
    """Those of the findings come first. Documents that are sound and like no other share one group."""
    troubled, groups = set(), []
    for finding in findings:
        for persons in finding.persons or [[row.link.mention for row in finding.links]]:
            own, by_home = set(persons), defaultdict(list)
            for row in (row for row in finding.links if row.link.mention in own):
                by_home[homes[row.link.mention]].append(row)
            troubled |= own
            for home, rows in by_home.items():
                new = list(persons) if finding.persons else None
                groups.append(_group(home, rows, finding.status, finding.reason) | {"troubled": True, "new": new})
    sound = defaultdict(list)
    for row in (row for row in name.links if row.link.mention not in troubled):
        link, home = row.link, homes[row.link.mention]
        sound[home, link.group, home != link.linked_to].append(row)
    for (home, group, is_moved), rows in sorted(sound.items(), key=lambda item: (not item[0][2], -len(item[1]))):
        worst = min(rows, key=lambda row: row.link.work_order).link
        status = "validated" if is_moved and home else worst.status.value
        groups.append(_group(home, rows, status, "") | {"moved": is_moved, "loose": not group and len(rows) > 1})
    return groups


def _group(home: str | None, rows: Sequence[LinkRow], status: str, reason: str) -> dict[str, Any]:
    by_date = sorted(rows, key=lambda row: (row.years[:1] or [9999], row.link.mention))
    return {"home": home, "status": status, "reason": reason, "rows": by_date}


def _compact(row: LinkRow) -> dict[str, Any]:
    proposal = proposal_of(row.link)
    fields = ("mention", "name", "title", "status", "linked_to", "review", "group")
    return {key: getattr(row.link, key) for key in fields} | {
        "date": row.date,
        "proposal": proposal and proposal._asdict(),
    }


def _authority(row: AuthorityRow, record: Resource | None, words: Words) -> dict[str, Any]:
    decision = row.decision
    return {
        "iri": decision.authority,
        "name": decision.name,
        "dates": words(row.dates),
        "sources": record.values("sq:source") if record else [],
        "variants": record.values("sq:variantName") if record else [],
        "notes": list(map(words, decision.reasons[len(decision.duplicate_of) :])),
        "duplicate_of": decision.duplicate_of,
        "confirmed": row.confirmed,
    }


def _of_authorities(finding: Finding, words: Words) -> dict[str, Any]:
    return {"reason": words(finding.reason), "authorities": [row.decision.authority for row in finding.authorities]}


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
            others.update(without_dates(name) for mention in named for name in mention.names()[:1])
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


def _timeline(name: NameResults, ranked: Sequence[AuthorityRow], iri: str, words: Words) -> dict[str, Any] | None:
    wanted = next((row.link for row in name.links if row.link.mention == iri), None)
    near = (wanted.linked_to, wanted.same_as, *wanted.suggested[:1]) if wanted else (iri,)
    shown = {
        f"{number}. {without_dates(a.decision.name)}": a
        for number, a in enumerate(ranked, 1)
        if number <= _TIMELINE_ROWS or a.decision.authority in near
    }
    iris = {None, *(a.decision.authority for a in shown.values())}
    picture = timeline.timeline(shown, [row for row in name.links if row.link.linked_to in iris], date.today().year)
    if not picture:
        return None
    rows = [
        {"label": words(row.label), "life": row.life, "life_is_known": row.life_is_known}
        | {"marks": [asdict(mark) | {"tip": words(mark.tip)} for mark in row.marks]}
        for row in picture.rows
    ]
    return {"ticks": [(x, words(year)) for x, year in picture.ticks], "rows": rows}
