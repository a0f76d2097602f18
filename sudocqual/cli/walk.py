"""Walking through the work list in the terminal. Each decision is stored as soon as it is made."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from sudocqual.cli import terminal
from sudocqual.errors import SudocqualError
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import Catalogue, LinkDecision

_SHOWN = 9
_HELP = """  a      do what is proposed        g   do so for its whole group
  y      it is authority 1          n   it is not authority 1      ?   I cannot tell
  2 … 9  it is that authority       w   this person needs a new authority
  e      explain                    u   undo the last decision
  Enter  skip                       q   quit
  A note may follow, as in: n born too late"""


def walk(catalogue: Catalogue, name: str, statuses: Sequence[str], reviewer: str | None) -> None:
    from sudocqual.decisions.proposals import overrules, proposal_of

    seen: set[str] = set()
    made: list[tuple[list[str], str]] = []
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
                mentions = _alike(catalogue, link) if key == "g" else [link.mention]
                decisions = catalogue.review(
                    proposal.verdict, mentions, proposal.authority, reviewer=reviewer, note=note
                )
                made.append(([decision.id for decision in decisions], link.mention))
                terminal.say(f"Recorded for {counted(len(decisions), 'document')}.")
                seen.add(link.mention)
            elif key and not (said := _meaning(key, choices)):
                terminal.say(_HELP)
            else:
                if key and said:
                    (decision,) = catalogue.review(said[0], link.mention, said[1], reviewer=reviewer, note=note)
                    made.append(([decision.id], link.mention))
                    against = " It overrules the finding. u takes it back." if overrules(link, *said) else ""
                    terminal.say(f"Recorded as {decision.id}.{against}")
                seen.add(link.mention)
        except SudocqualError as error:
            terminal.say(f"Not recorded: {error}", aside=True)
    terminal.say(
        f"\n{counted(sum(len(ids) for ids, _ in made), 'decision')} recorded."
        + (" Next: sudocqual repair" if made else "")
    )


def _wants_undo() -> bool:
    try:
        return input("\nThat was the last one. u undoes it, and Enter ends. > ").strip().lower() == "u"
    except (EOFError, KeyboardInterrupt):
        return False


def _undo(
    catalogue: Catalogue, made: list[tuple[list[str], str]], seen: set[str], reviewer: str | None, note: str = ""
) -> None:
    catalogue.withdraw(made[-1][0], reviewer=reviewer, note=note)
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
        yield f"\n{link.status}: {link.name}, in “{shorten(link.title, 90)}”{f' ({date})' if date else ''}"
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
