"""The papers' repairs, from review decisions and from what the last audit found."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sudocqual.authorities.remembered import outside_records
from sudocqual.blocks.index import Index, IndexedMention
from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.journal.standing import Standing
from sudocqual.namespaces import node
from sudocqual.records.plans import RepairStep, headings_in
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.rows import authority_of, link_of

EMPTIES = (
    "it would leave the authority with no document. If both are one person, record a duplicate; "
    "otherwise record only that the link is wrong, and repair that first"
)
NOT_OURS = "the record belongs to {file}, whose keepers alone can change it"


def plan(standing: Standing, ledger: Ledger | None, sure: bool) -> list[RepairStep]:
    """Fusions come first, and the other steps speak of the authorities that remain. With no ledger, only what
    reviewers have decided is planned.
    """
    index, kept = standing.index, _kept(standing)
    outside = outside_records(index.db, standing.merges)
    steps = [*(_sparing(outside, step) for step in _fusions(standing, kept)), *_corrected_drafts(standing)]
    kept = {old: new for old, new in kept.items() if old not in outside}
    sure_links = _sure_links(index, ledger) if ledger else {}
    moves = [*_reviewed(standing)]
    decided = {mention for step in moves for mention in step.mentions}
    for link, fresh in (row for mention, row in sure_links.items() if mention not in decided and not row[0].review):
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


def _sparing(outside: Mapping[str, str], step: RepairStep) -> RepairStep:
    """A record of an index may take another's documents. But it is never retired, and keeps its heading."""
    edited = step.old if step.kind == "fuse" else step.new
    if file := outside.get(edited or ""):
        return replace(step, held=NOT_OURS.format(file=file))
    return replace(step, heading=None) if step.new in outside else step


def _kept(standing: Standing) -> dict[str, str]:
    """For each duplicate that the model still has, the record that stays."""
    loaded = standing.index.authorities("iri", standing.merges)
    kept = {iri: standing.merges[iri].kept for iri in loaded}
    return {old: new for old, new in kept.items() if old != new and new in loaded}


def _fusions(standing: Standing, kept: Mapping[str, str]) -> Iterator[RepairStep]:
    """The fusions, and the steps that give a record the heading that was chosen after its fusion was applied."""
    headings = standing.index.own_file.headings(standing.merges)
    originals, laid = standing.checker.originals, headings_in(standing.repairs)

    def own_heading(iri: str) -> str | None:
        return next(iter(originals.resource(iri).names()), None) if originals.is_authority(iri) else None

    for old, new in kept.items():
        mentions = tuple(member.iri for member in standing.index.members("linked_to", [old]))
        ids = tuple(review.id for review in standing.identities.person(old)[new])
        heading = own_heading(old) if standing.merges[old].heading_of == old else None
        yield RepairStep("fuse", mentions, old, new, headings[old], "reviewed", _cited(ids), None, ids, heading)
    for iri, merge in standing.merges.items():
        giver = merge.heading_of
        is_due = iri == merge.kept and iri in headings and giver not in kept and giver != laid.get(iri, iri)
        if is_due and (heading := own_heading(giver)):
            ids = (merge.chosen_by,) if merge.chosen_by else ()
            reason = _cited(ids) if ids else "The decision that chose another heading was withdrawn."
            yield RepairStep("rename", (), giver, iri, heading, "reviewed", reason, None, ids, heading)


def _corrected_drafts(standing: Standing) -> Iterator[RepairStep]:
    """The new authorities that a repair has made, and whose heading, dates or source a reviewer has changed since."""
    for iri, record in standing.index.resources(standing.drafts).items():
        draft = standing.drafts[iri]
        has_source = not draft.source or draft.source in record.values("sq:source")
        if draft.described_by and iri not in standing.merges and not (draft.name in record.names() and has_source):
            ids, source = (draft.described_by,), draft.source or None
            yield RepairStep("rename", (), None, iri, draft.name, "reviewed", _cited(ids), None, ids, source=source)


def _cited(ids: Sequence[str]) -> str:
    return f"Review decision {', '.join(ids)}."


def _name(index: Index, mention: str) -> str:
    return index.described(mention)[node("sq:name").value][0]


def _reviewed(standing: Standing) -> Iterator[RepairStep]:
    persons: dict[str, list[IndexedMention]] = defaultdict(list)
    for member in standing.members:
        ruling, old = standing.rulings[member.block].mentions[member.iri], member.linked_to
        if ruling.new:
            persons[standing.kept(standing.identities.given[member.iri].target or "")].append(member)
        elif ruling.same or old in ruling.different:
            new, review = ruling.same or (None, ruling.different[old or ""])
            step = _move(member.iri, old, new, _name(standing.index, member.iri), "reviewed", _cited([review]))
            yield replace(step, reviews=(review,))
    for iri, members in sorted(persons.items()):
        if not (draft := standing.drafts.get(iri)) or iri in standing.fused:
            continue
        name = draft.name or _name(standing.index, members[0].iri)
        for old in dict.fromkeys(member.linked_to for member in members):
            mentions = tuple(member.iri for member in members if member.linked_to == old)
            ids = tuple(standing.identities.given[mention].id for mention in mentions)
            kind, source = "split" if old else "create", draft.source or None
            yield RepairStep(kind, mentions, old, iri, name, "reviewed", _cited(ids), None, ids, source=source)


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
    if not ledger or not ledger.total()["stale_links"]:
        return
    is_stale = "AND json_extract(line, '$.stale_link') IS NOT NULL ORDER BY iri"
    for (line,) in ledger.select("line", "links", is_stale):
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
    losing -= outside_records(index.db, losing).keys()  # A national record is not there for this catalogue alone.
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
            steps[number] = replace(steps[number], held=EMPTIES)


def _proposed(ledger: Ledger, standing: Standing) -> Iterator[RepairStep]:
    """What the rules only suspect. It is never applied before a reviewer has said so."""
    identities, held = standing.identities, "it needs a review"
    reviewed = identities.given.keys() | identities.declined.keys()
    troubled = [authority_of(line) for (line,) in ledger.select("line", "authorities", "AND troubled = 1 ORDER BY iri")]
    loaded, grouped = standing.index.authorities("iri", (a.authority for a in troubled)), set[str]()
    for decision in (a for a in troubled if a.authority in loaded):
        iri, reason = decision.authority, " ".join(decision.reasons)
        for twin in (t for t in decision.duplicate_of if t < iri and t in loaded and t not in identities.person(iri)):
            mentions = tuple(mention for group in decision.groups for mention in group.mentions)
            yield RepairStep("fuse", mentions, iri, twin, decision.name, "proposed", reason, held)
        for group in (
            g for g in decision.groups if decision.mixed and not g.owner and not g.same_as and len(g.mentions) > 1
        ):
            if reviewed.isdisjoint(group.mentions):
                grouped.update(group.mentions)
                yield RepairStep("split", group.mentions, iri, None, decision.name, "proposed", reason, held)
    for new in ledger.new_authorities():
        if grouped.isdisjoint(new.mentions) and reviewed.isdisjoint(new.mentions):
            yield RepairStep("create", new.mentions, None, None, new.heading, "proposed", new.reason, held)
