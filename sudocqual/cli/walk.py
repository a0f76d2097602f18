"""Walking through the work list in the terminal. Each decision is stored as soon as it is made."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from sudocqual.cli import terminal
from sudocqual.errors import SudocqualError
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import Catalogue, LinkDecision
    from sudocqual.review.recording import Outcome

_SHOWN = 9
_HELP = """  a      do what is proposed        g   do so for its whole group
  y      it is authority 1          n   it is not authority 1      ?   I cannot tell
  2 … 9  it is that authority       w   this name needs a new authority
  e      explain                    u   undo the last decision
  Enter  skip                       q   quit
  A note may follow, as in: n born too late"""


def walk(catalogue: Catalogue, name: str, statuses: Sequence[str], reviewer: str | None) -> None:
    from sudocqual.decisions.proposals import overrules, proposal_of

    seen: set[str] = set()
    made: list[tuple[Sequence[str], str]] = []
    # Each decision may settle others, so the list is read again every time.
    while True:
        listed = catalogue.work_list(statuses, name=name, reviewed=False, most=len(seen) + 1)
        if not (link := next((one for one in listed if one.mention not in seen), None)):
            if not made or not _wants_undo():
                terminal.say("\nNothing is left to look at.")
                break
            _undo(catalogue, made, seen, reviewer)
            continue
        choices = list(dict.fromkeys(filter(None, (link.linked_to, link.same_as, *link.suggested))))[:_SHOWN]
        if not seen and not made:
            terminal.say(_HELP)
        terminal.say(*_shown(catalogue, link, choices))
        shown = _seen(catalogue, [*_alike(catalogue, link), link.mention], choices)
        try:
            key, _, note = input("> ").strip().partition(" ")
        except (EOFError, KeyboardInterrupt):
            break
        if (key := key.lower()) == "q":
            break
        try:
            if key == "e":
                terminal.say(catalogue.explain(link.mention))
            elif key == "u" and made:
                _undo(catalogue, made, seen, reviewer, note)
            elif key in ("a", "g") and (proposal := proposal_of(link)):
                alike = [mention for mention in _alike(catalogue, link) if mention in shown]
                mentions = alike if key == "g" else [link.mention]
                outcome = _decide(catalogue, shown, proposal.verdict, mentions, proposal.authority, reviewer, note)
                made.append((outcome.new, link.mention))
                terminal.say(_told(outcome, f"for {counted(len(outcome.new), 'document')}"))
                seen.add(link.mention)
            elif key and not (said := _meaning(key, choices)):
                terminal.say(_HELP)
            else:
                if key and said:
                    outcome = _decide(catalogue, shown, said[0], [link.mention], said[1], reviewer, note)
                    made.append((outcome.new, link.mention))
                    against = " It overrules the finding. u takes it back." if overrules(link, *said) else ""
                    terminal.say(_told(outcome, f"as {outcome.decisions[0].id}") + against)
                seen.add(link.mention)
        except SudocqualError as error:
            terminal.say(f"Not recorded: {error}", aside=True)
    terminal.say(
        f"\n{counted(sum(len(ids) for ids, _ in made), 'decision')} recorded."
        + (" Next: sudocqual repair" if made else "")
    )


def _seen(catalogue: Catalogue, mentions: Sequence[str], authorities: Sequence[str]) -> dict[str, dict[str, str]]:
    """What the last audit read of these records, which is what the reviewer is shown."""
    from sudocqual.results.ledger import Ledger
    from sudocqual.review.as_decided import seen_in

    with catalogue._store.read() as snapshot:
        ledger = Ledger.needed(snapshot)
        seen = {iri: seen_in(row) for iri, row in ledger.links(mentions).items()}
        return seen | {iri: {"name": row.decision.name} for iri, row in ledger.authorities(authorities).items()}


def _decide(
    catalogue: Catalogue,
    shown: Mapping[str, Mapping[str, str]],
    verdict: str,
    mentions: Sequence[str],
    authority: str | None,
    reviewer: str | None,
    note: str,
) -> Outcome:
    from sudocqual.model import silent
    from sudocqual.review.recording import record_or_submit
    from sudocqual.review.said import Said

    own = {iri: shown[iri] for iri in (*mentions, authority) if iri and iri in shown}
    said = Said(verdict, mentions, authority, reviewer, note, shown=own)
    return record_or_submit(catalogue._store, lambda desk: desk.take(said), silent)


def _told(outcome: Outcome, how: str) -> str:
    if not outcome.new:
        return "The journal says this already."
    if outcome.decisions[0].state == "waiting":
        return f"Kept {how}, to be recorded when the process that is writing to the store ends."
    return f"Recorded {how}."


def _wants_undo() -> bool:
    try:
        return input("\nThat was the last one. u undoes it, and Enter ends. > ").strip().lower() == "u"
    except (EOFError, KeyboardInterrupt):
        return False


def _undo(
    catalogue: Catalogue, made: list[tuple[Sequence[str], str]], seen: set[str], reviewer: str | None, note: str = ""
) -> None:
    if ids := made[-1][0]:
        catalogue.withdraw(ids, reviewer=reviewer, note=note, queue=True)
    seen.discard(made.pop()[1])


def _alike(catalogue: Catalogue, link: LinkDecision) -> list[str]:
    """The mentions of its group for which the same is proposed, and that nobody has reviewed."""
    from sudocqual.decisions.proposals import proposal_of
    from sudocqual.results.ledger import Ledger

    with catalogue._store.read() as snapshot:
        ledger = Ledger.needed(snapshot)
        others = [row.link for row in ledger.links(ledger.members_of(link.group) if link.group else ()).values()]
    alike = (one for one in others if (one.linked_to, proposal_of(one)) == (link.linked_to, proposal_of(link)))
    return [one.mention for one in alike if not one.review] or [link.mention]


def _meaning(key: str, choices: Sequence[str]) -> tuple[str, str | None] | None:
    meanings: dict[str, tuple[str, str | None]] = {str(number): ("same", iri) for number, iri in enumerate(choices, 1)}
    if choices:
        meanings |= {"y": ("same", choices[0]), "n": ("different", choices[0]), "?": ("unsure", choices[0])}
    return (meanings | {"w": ("new", None)}).get(key)


def _shown(catalogue: Catalogue, link: LinkDecision, choices: Sequence[str]) -> Iterator[str]:
    from sudocqual.decisions.proposals import proposal_of
    from sudocqual.results.ledger import Ledger
    from sudocqual.review.proposals import in_words

    size = len(_alike(catalogue, link))
    with catalogue._store.read() as snapshot:
        ledger = Ledger.needed(snapshot)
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
            own = [m for group in row.decision.groups if group.owner for m in group.mentions if m != link.mention]
            yield from (
                f"       {shorten(other.link.title, 90)} {other.date}" for other in ledger.links(own[:2]).values()
            )
