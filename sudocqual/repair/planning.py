"""The papers' repairs, from review decisions and from what the last audit found."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sudocqual.blocks.index import Index, IndexedMention
from sudocqual.catalogue.overlay import RepairStep
from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.journal.entries import Verdict
from sudocqual.journal.standing import Standing
from sudocqual.namespaces import node
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.rows import authority_of, link_of
from sudocqual.text.names import without_dates

_EMPTIES = (
    "it would leave the authority with no document. If both are one person, record a duplicate; "
    "otherwise record only that the link is wrong, and repair that first"
)


def plan(standing: Standing, ledger: Ledger | None, sure: bool) -> list[RepairStep]:
    """Fusions come first, and the other steps speak of the authorities that remain."""
    index, kept = standing.index, _kept(standing)
    steps = [*_fusions(standing, kept)]
    found = _sure_links(index, ledger) if ledger else {}
    moves = [*_reviewed(standing)]
    decided = {mention for step in moves for mention in step.mentions}
    for link, fresh in (row for mention, row in found.items() if mention not in decided and not row[0].review):
        held = None if sure and fresh else "add --sure" if fresh else "its name has changed since the audit"
        held = "its field has conflicting ids, which needs a review" if link.other_links else held
        moves.append(_move(link.mention, link.linked_to, link.same_as, link.name, "sure", link.reason, held))
    moves = [
        replace(step, old=kept.get(step.old or "", step.old), new=kept.get(step.new or "", step.new)) for step in moves
    ]
    steps += _never_emptying([step for step in moves if step.old != step.new], index, kept)
    moved = {mention for step in steps if not step.held for mention in step.mentions}
    steps += (step for step in _refreshed(standing, ledger, sure) if step.mentions[0] not in moved)
    return steps + list(_proposed(ledger, standing) if ledger else ())


def _move(
    mention: str, old: str | None, new: str | None, name: str, basis: str, reason: str, held: str | None = None
) -> RepairStep:
    return RepairStep(
        "redirect" if old and new else "add" if new else "remove", (mention,), old, new, name, basis, reason, held
    )


def _kept(standing: Standing) -> dict[str, str]:
    """For each duplicate, the record that stays: the one that reviewers' decisions lead to."""
    duplicates = [review for review in standing.in_force if review.verdict == Verdict.DUPLICATE]
    giving = {review.subject for review in duplicates}
    loaded = standing.index.authorities("iri", giving | {review.target or "" for review in duplicates})
    kept = {iri: min(standing.identities.person(iri).keys() & loaded, key=lambda a: (a in giving, a)) for iri in loaded}
    return {old: new for old, new in kept.items() if old != new}


def _fusions(standing: Standing, kept: Mapping[str, str]) -> Iterator[RepairStep]:
    headings = standing.index.headings(kept)
    said = (review for review in reversed(standing.in_force) if review.verdict == Verdict.DUPLICATE and review.details)
    chosen = {kept.get(review.subject): review.details["heading"] for review in said}
    for old, new in kept.items():
        mentions = tuple(member.iri for member in standing.index.members("linked_to", [old]))
        ids = tuple(review.id for review in standing.identities.person(old)[new])
        heading = chosen.pop(new) if chosen.get(new) == headings[old] else None
        yield RepairStep("fuse", mentions, old, new, headings[old], "reviewed", _cited(ids), None, ids, heading)


def _cited(ids: Sequence[str]) -> str:
    return f"Review decision {', '.join(ids)}."


def _name(index: Index, mention: str) -> str:
    return index.described(mention)[node("sq:name").value][0]


def _reviewed(standing: Standing) -> Iterator[RepairStep]:
    persons: dict[str, list[IndexedMention]] = defaultdict(list)
    for member in standing.members:
        ruling, old = standing.rulings[member.block].mentions[member.iri], member.linked_to
        if ruling.new:
            persons[standing.identities.given[member.iri].target or ""].append(member)
        elif ruling.same or old in ruling.different:
            new, review = ruling.same or (None, ruling.different[old or ""])
            step = _move(member.iri, old, new, _name(standing.index, member.iri), "reviewed", _cited([review]))
            yield replace(step, reviews=(review,))
    for draft, members in sorted(persons.items()):
        name = max((without_dates(_name(standing.index, member.iri)) for member in members), key=lambda n: (len(n), n))
        given = (standing.identities.given[member.iri].details for member in members)
        details = next(filter(None, given), dict[str, str]())
        name = details.get("heading", name)
        name = f"{without_dates(name)}, {details['dates']}" if "dates" in details else name
        for old in dict.fromkeys(member.linked_to for member in members):
            mentions = tuple(member.iri for member in members if member.linked_to == old)
            ids = tuple(standing.identities.given[mention].id for mention in mentions)
            yield RepairStep(
                "split" if old else "create",
                mentions,
                old,
                draft,
                name,
                "reviewed",
                _cited(ids),
                None,
                ids,
                source=details.get("source"),
            )


def _refreshed(standing: Standing, ledger: Ledger | None, sure: bool) -> Iterator[RepairStep]:
    """The fields whose link stays, but which hold an id that is stale, or another person's than the confirmed one."""
    index, done = standing.index, set()
    for member in standing.members:
        same = standing.rulings[member.block].mentions[member.iri].same
        others = index.described(member.iri).get(node("sq:otherLink").value)
        if same and same[0] == member.linked_to and others:
            done.add(member.iri)
            name, ids = _name(index, member.iri), (same[1],)
            yield RepairStep("refresh", (member.iri,), others[0], same[0], name, "reviewed", _cited(ids), None, ids)
    is_stale = "AND json_extract(line, '$.stale_link') IS NOT NULL ORDER BY iri"
    for (line,) in ledger.select("line", "links", is_stale) if ledger and ledger.total()["stale_links"] else ():
        link = link_of(line)
        is_as_audited = link.stale_link in index.described(link.mention).get(node("sq:staleLink").value, ())
        if is_as_audited and link.mention not in done and not link.other_links:
            reason, held = f"<{link.stale_link}> was replaced by <{link.linked_to}>.", None if sure else "add --sure"
            yield RepairStep(
                "refresh", (link.mention,), link.stale_link, link.linked_to, link.name, "sure", reason, held
            )


def _sure_links(index: Index, ledger: Ledger) -> dict[str, tuple[LinkDecision, bool]]:
    """Erroneous and missing links that are as the audit saw them, and whether the rest of their name is."""
    links = {
        link.mention: link for link in map(link_of, ledger.work_list_lines(Wanted([Status.ERRONEOUS, Status.MISSING])))
    }
    members = [member for member in index.members("iri", links) if member.linked_to == links[member.iri].linked_to]
    blocks = {member.block for member in members}
    audited = dict(Ledger(ledger.db, blocks).select("key, digest", "blocks"))
    fresh = {outline.key for outline in index.outlines(blocks) if audited.get(outline.key) == outline.digest}
    return {member.iri: (links[member.iri], member.block in fresh) for member in members}


def _never_emptying(steps: Sequence[RepairStep], index: Index, kept: Mapping[str, str]) -> list[RepairStep]:
    """Holding back one redirection may leave another's authority empty, so this goes on until none is."""
    losing = set(index.authorities("iri", {step.old for step in steps if step.old and step.new}))
    linked = index.members("linked_to", losing.union(old for old, new in kept.items() if new in losing))
    sizes, steps = Counter(kept.get(member.linked_to or "", member.linked_to) for member in linked), list(steps)
    while True:
        left = sizes.copy()
        for step in (step for step in steps if not step.held):
            left[step.old] -= len(step.mentions)
            left[step.new] += len(step.mentions)
        emptying = [n for n, s in enumerate(steps) if not s.held and s.new and s.old in losing and left[s.old] <= 0]
        if not emptying:
            return steps
        # The rules' own steps give way first, which may let a reviewer's through.
        for number in [n for n in emptying if steps[n].basis == "sure"] or emptying:
            steps[number] = replace(steps[number], held=_EMPTIES)


def _proposed(ledger: Ledger, standing: Standing) -> Iterator[RepairStep]:
    """What the rules only suspect. It is never applied before a reviewer has said so."""
    identities, held = standing.identities, "it needs a review"
    troubled = [authority_of(line) for (line,) in ledger.select("line", "authorities", "AND troubled = 1 ORDER BY iri")]
    loaded, grouped = standing.index.authorities("iri", (a.authority for a in troubled)), set[str]()
    for found in (a for a in troubled if a.authority in loaded):
        iri, reason = found.authority, " ".join(found.reasons)
        for twin in (t for t in found.duplicate_of if t < iri and t in loaded and t not in identities.person(iri)):
            mentions = tuple(mention for group in found.groups for mention in group.mentions)
            yield RepairStep("fuse", mentions, iri, twin, found.name, "proposed", reason, held)
        for group in (g for g in found.groups if found.mixed and not g.owner and not g.same_as and len(g.mentions) > 1):
            if identities.given.keys().isdisjoint(group.mentions):
                grouped.update(group.mentions)
                yield RepairStep("split", group.mentions, iri, None, found.name, "proposed", reason, held)
    for new in ledger.new_authorities():
        if grouped.isdisjoint(new.mentions) and identities.given.keys().isdisjoint(new.mentions):
            yield RepairStep("create", new.mentions, None, None, new.name, "proposed", new.reason, held)
