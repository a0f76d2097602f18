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
_HELP = """  y      it is authority 1          n   it is not authority 1      ?   I cannot tell
  2 … 9  it is that authority       w   this person needs a new authority
  e      explain                    u   undo the last decision
  Enter  skip                       q   quit
  A note may follow, as in: n born too late"""


def walk(catalogue: Catalogue, name: str, statuses: Sequence[str], reviewer: str | None) -> None:
    seen: set[str] = set()
    made: list[tuple[str, str]] = []
    # Each decision may settle others, so the list is read again every time.
    while link := next(
        (
            k
            for k in catalogue.work_list(statuses, name=name, reviewed=False, most=len(seen) + 1)
            if k.mention not in seen
        ),
        None,
    ):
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
                catalogue.withdraw(made[-1][0], reviewer=reviewer, note=note)
                seen.discard(made.pop()[1])
            elif key and not (said := _meaning(key, choices)):
                terminal.say(_HELP)
            else:
                if key and said:
                    (decision,) = catalogue.review(said[0], link.mention, said[1], reviewer=reviewer, note=note)
                    made.append((decision.id, link.mention))
                    terminal.say(f"Recorded as {decision.id}.")
                seen.add(link.mention)
        except SudocqualError as error:
            terminal.say(f"Not recorded: {error}", aside=True)
    else:
        terminal.say("\nNothing is left to look at.")
    terminal.say(f"\n{counted(len(made), 'decision')} recorded." + (" Next: sudocqual repair" if made else ""))


def _meaning(key: str, choices: Sequence[str]) -> tuple[str, str | None] | None:
    meanings: dict[str, tuple[str, str | None]] = {str(number): ("same", iri) for number, iri in enumerate(choices, 1)}
    if choices:
        meanings |= {"y": ("same", choices[0]), "n": ("different", choices[0]), "?": ("unsure", choices[0])}
    return (meanings | {"w": ("new", None)}).get(key)


def _shown(catalogue: Catalogue, link: LinkDecision, choices: Sequence[str]) -> Iterator[str]:
    from sudocqual.results.ledger import Ledger

    with catalogue._store.read() as snapshot:
        ledger = Ledger.needed(snapshot)
        date, known = ledger.links([link.mention])[link.mention].date, ledger.authorities(choices)
        yield f"\n{link.status}: {link.name}, in “{shorten(link.title, 90)}”{f' ({date})' if date else ''}"
        yield f"  {link.reason}"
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
