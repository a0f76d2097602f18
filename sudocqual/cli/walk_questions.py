"""What the walk in the terminal asks: about a link of the work list, or about a pair of an alignment."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from sudocqual import Catalogue, LinkDecision
from sudocqual.align.facts import facts_of
from sudocqual.align.sides import Side
from sudocqual.blocks.indexing import indexed
from sudocqual.decisions.proposals import overrules, proposal_of
from sudocqual.results.alignments import Facts, StoredAlignments
from sudocqual.results.ledger import Ledger
from sudocqual.review.alignments import is_overruled, open_pairs, proposal_on, reason_on
from sudocqual.review.as_decided import seen_in
from sudocqual.review.proposals import in_words
from sudocqual.review.said import Said
from sudocqual.text.words import shorten

_SHOWN = 9
_LINK_KEYS = """  a      do what is proposed        g   do so for its whole group
  y      it is authority 1          n   it is not authority 1      ?   I cannot tell
  2 … 9  it is that authority       w   this name needs a new authority
  e      explain                    u   undo the last decision
  Enter  skip                       q   quit
  A note may follow, as in: n born too late"""
_PAIR_KEYS = """  y      they are the same          n   they are different         ?   I cannot tell
  a      do what is proposed        u   undo the last decision
  Enter  skip                       q   quit
  A note may follow, as in: n born too late"""
_VERDICTS = {"y": "same", "n": "different", "?": "unsure"}


@dataclass(frozen=True)
class Question:
    id: str
    help: str
    lines: Sequence[str]
    answers: Mapping[str, Said]
    """What each key of the keyboard says."""
    overruling: Collection[str]
    """The keys that go against the finding."""
    mention: str | None = None


def next_link(catalogue: Catalogue, statuses: Sequence[str], name: str, seen: Collection[str]) -> Question | None:
    listed = catalogue.work_list(statuses, name=name, reviewed=False, most=len(seen) + 1)
    if not (link := next((open_link for open_link in listed if open_link.mention not in seen), None)):
        return None
    choices = list(dict.fromkeys(filter(None, (link.linked_to, link.same_as, *link.suggested))))[:_SHOWN]
    with catalogue._store.read() as snapshot:
        ledger = Ledger.needed(snapshot)
        alike = _alike(ledger, link)
        lines = list(_link_lines(ledger, link, choices, len(alike)))
        # The reviewer is shown what the last audit read of these records.
        shown = {iri: seen_in(row) for iri, row in ledger.links([*alike, link.mention]).items()}
        shown |= {iri: {"name": row.decision.name} for iri, row in ledger.authorities(choices).items()}

    def said(verdict: str, authority: str | None, mentions: Sequence[str] = (link.mention,)) -> Said:
        seen_records = {iri: shown[iri] for iri in (*mentions, authority) if iri and iri in shown}
        return Said(verdict, mentions, authority, shown=seen_records)

    answers = {str(number): said("same", iri) for number, iri in enumerate(choices, 1)} | {"w": said("new", None)}
    if choices:
        answers |= {key: said(verdict, choices[0]) for key, verdict in _VERDICTS.items()}
    overruling = [key for key, answer in answers.items() if overrules(link, answer.verdict, answer.authority)]
    if proposal := proposal_of(link):
        answers["a"] = said(proposal.verdict, proposal.authority)
        answers["g"] = said(proposal.verdict, proposal.authority, alike)
    return Question(link.mention, _LINK_KEYS, lines, answers, overruling, link.mention)


def _alike(ledger: Ledger, link: LinkDecision) -> list[str]:
    """The mentions of its group for which the same is proposed, and that nobody has reviewed."""
    others = [row.link for row in ledger.links(ledger.members_of(link.group) if link.group else ()).values()]
    alike = (other for other in others if (other.linked_to, proposal_of(other)) == (link.linked_to, proposal_of(link)))
    return [other.mention for other in alike if not other.review] or [link.mention]


def _link_lines(ledger: Ledger, link: LinkDecision, choices: Sequence[str], size: int) -> Iterator[str]:
    date, known = ledger.links([link.mention])[link.mention].date, ledger.authorities(choices)
    status = "worth a look" if link.worth_a_look else link.status
    yield f"\n{status}: {link.name}, in “{shorten(link.title, 90)}”{f' ({date})' if date else ''}"
    yield f"  {link.reason}"
    if proposal := proposal_of(link):
        yield f"  Proposed (a): {in_words(proposal, ledger)}" + (
            f"; g does so for {size:,} like documents" if size > 1 else ""
        )
    for number, iri in enumerate(choices, 1):
        mark = " (linked)" if iri == link.linked_to else " (sure)" if iri == link.same_as else ""
        if not (row := known.get(iri)):
            yield f"  {number}. <{iri}>{mark}"
            continue
        yield f"  {number}. {row.decision.name}{f', {row.dates}' if row.dates else ''} <{iri}>{mark}"
        other_documents = [
            m for group in row.decision.groups if group.owner for m in group.mentions if m != link.mention
        ]
        yield from (
            f"       {shorten(other.link.title, 90)} {other.date}"
            for other in ledger.links(other_documents[:2]).values()
        )


def is_only_aligned(catalogue: Catalogue) -> bool:
    """An authority file with no documents needs no audit."""
    with catalogue._store.read() as snapshot:
        return bool(StoredAlignments.of(snapshot.db)) and not Ledger.of(snapshot)


def next_pair(catalogue: Catalogue, name: str, seen: Collection[str]) -> Question | None:
    with catalogue._store.read() as snapshot:
        if not StoredAlignments.of(snapshot.db):
            return None
    with indexed(catalogue._store) as (snapshot, index):
        stored = StoredAlignments(snapshot.db)
        for alignment, other in open_pairs(stored, name):
            iri = alignment.authority
            if (id := f"{iri} {other.iri}") not in seen and index.own_file.headings([iri]):
                ours, shown = facts_of(Side("", index.own_file, index, blind=False), iri), {iri: stored.seen(iri)}
                break
        else:
            return None
    status = next((f"{link.status} link" for link in alignment.stated if link.target == other.iri), None)
    conflicts = [conflict.reason for conflict in alignment.id_conflicts if conflict.other == other.iri]
    lines = [f"\n{status or alignment.finding_on(other.iri) or 'conflict'}: {alignment.name}, in another file"]
    lines += [f"  {reason}" for reason in (reason_on(alignment, other.iri), *conflicts) if reason]
    answers = {key: Said(verdict, [iri], other.iri, shown=shown) for key, verdict in _VERDICTS.items()}
    if proposal := proposal_on(alignment, other.iri):
        answers["a"] = Said(proposal, [iri], other.iri, shown=shown)
        lines.append(f"  Proposed (a): {proposal}")
    lines += [*_record_lines("Ours", iri, ours), *_record_lines("Theirs", other.iri, other.facts)]
    overruling = [key for key, answer in answers.items() if is_overruled(alignment, other.iri, answer.verdict)]
    return Question(id, _PAIR_KEYS, lines, answers, overruling)


def _record_lines(side: str, iri: str, facts: Facts) -> Iterator[str]:
    yield f"  {side}: {facts['name'][0]} <{iri}>"
    for fact, values in facts.items():
        if fact != "name":
            yield f"       {fact}: {shorten('; '.join(values), 200)}"
