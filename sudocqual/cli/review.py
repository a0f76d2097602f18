"""The command `review`, with a subcommand for each action."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sudocqual.cli import terminal, walk
from sudocqual.cli.opening import named_store, opened
from sudocqual.cli.options import OwnStore, flag, option
from sudocqual.cli.terminal import LISTED
from sudocqual.errors import InputError
from sudocqual.text.words import counted

if TYPE_CHECKING:
    from sudocqual import Catalogue, Review

app = typer.Typer(rich_markup_mode=None, subcommand_metavar="[ACTION]")

Reviewer = Annotated[str | None, option("--reviewer", "NAME", "Who decides. By default, your login name.")]
Note = Annotated[str, option("--note", "TEXT", "Why.")]
Encoding = Annotated[str | None, option("--encoding", "NAME", "The code page of a file to import.")]
Mention = Annotated[str, typer.Argument(metavar="MENTION", help="The mention's IRI.")]
Authority = Annotated[
    str | None, typer.Argument(metavar="[AUTHORITY]", help="By default the linked one, or else the sure one.")
]

# Every action accepts every option, so that a script can pass the same ones to all. Help shows those that it uses.
UnusedReviewer = Annotated[str | None, typer.Option("--reviewer", hidden=True)]
UnusedNote = Annotated[str, typer.Option("--note", hidden=True)]
UnusedEncoding = Annotated[str | None, typer.Option("--encoding", hidden=True)]


@dataclass(frozen=True)
class Options:
    store: Path | None
    reviewer: str | None
    note: str
    encoding: str | None

    def catalogue(self) -> AbstractContextManager[Catalogue]:
        return opened(None, named_store(self.store, "the store"), {}, quiet=True)


def _options(
    context: typer.Context, store: Path | None, reviewer: str | None, note: str, encoding: str | None
) -> Options:
    """An option may stand before the action or after it."""
    before: Options = context.obj
    return Options(store or before.store, reviewer or before.reviewer, note or before.note, encoding or before.encoding)


@app.callback(invoke_without_command=True)
def review(
    context: typer.Context,
    store: OwnStore = None,
    reviewer: Reviewer = None,
    name: Annotated[str, option("--name", "NAME", "Walk through this name only.")] = "",
    status: Annotated[list[str] | None, option("--status", "NAME", "Walk through links of this status.")] = None,
    note: UnusedNote = "",
    encoding: UnusedEncoding = None,
) -> None:
    """Settle links. With no ACTION, walk through the work list.

    Example: sudocqual review import results/links.csv --reviewer "Your name" --store catalogue
    """
    options = context.obj = Options(store, reviewer, note, encoding)
    if context.invoked_subcommand is None:
        with options.catalogue() as catalogue:
            walk.walk(catalogue, name, status or walk.STATUSES, reviewer)
    elif name or status:
        raise InputError("--name and --status are for walking through the work list. Give them with no action.")


@app.command()
def same(
    context: typer.Context,
    mention: Mention,
    authority: Authority = None,
    store: OwnStore = None,
    reviewer: Reviewer = None,
    note: Note = "",
    encoding: UnusedEncoding = None,
) -> None:
    """The mention is this authority, or the authority is this record of another file."""
    _record("same", [mention], authority, _options(context, store, reviewer, note, encoding))


@app.command()
def different(
    context: typer.Context,
    subject: Annotated[str, typer.Argument(metavar="IRI", help="A mention, or another authority.")],
    authority: Authority = None,
    store: OwnStore = None,
    reviewer: Reviewer = None,
    note: Note = "",
    encoding: UnusedEncoding = None,
) -> None:
    """The mention, or a second authority, is someone else."""
    _record("different", [subject], authority, _options(context, store, reviewer, note, encoding))


@app.command()
def unsure(
    context: typer.Context,
    mention: Mention,
    authority: Authority = None,
    store: OwnStore = None,
    reviewer: Reviewer = None,
    note: Note = "",
    encoding: UnusedEncoding = None,
) -> None:
    """You have looked, and cannot tell."""
    _record("unsure", [mention], authority, _options(context, store, reviewer, note, encoding))


@app.command()
def duplicate(
    context: typer.Context,
    authority: Annotated[str, typer.Argument(metavar="AUTHORITY", help="The record to give up.")],
    kept: Annotated[str, typer.Argument(metavar="KEPT", help="The record to keep.")],
    heading: Annotated[str, option("--heading", "NAME|IRI", "The heading to keep, or the record that has it.")] = "",
    store: OwnStore = None,
    reviewer: Reviewer = None,
    note: Note = "",
    encoding: UnusedEncoding = None,
) -> None:
    """Two authorities are one person, body or meeting."""
    _record("duplicate", [authority], kept, _options(context, store, reviewer, note, encoding), heading=heading)


@app.command()
def new(
    context: typer.Context,
    mentions: Annotated[list[str] | None, typer.Argument(metavar="MENTION...", help="The mentions' IRIs.")] = None,
    everyone: Annotated[bool, flag("--all", "Accept all the new authorities that the audit proposes.")] = False,
    single: Annotated[bool, flag("--single", "With --all, also the names that have one document.")] = False,
    person_base: Annotated[
        str | None, option("--person-base", "IRI", "What starts new persons' IRIs. It is kept.")
    ] = None,
    heading: Annotated[str, option("--heading", "NAME", "The new record's heading.")] = "",
    dates: Annotated[str, option("--dates", "TEXT", "Its dates, such as 1931-2004.")] = "",
    source: Annotated[str, option("--source", "TEXT", "Its source note.")] = "",
    store: OwnStore = None,
    reviewer: Reviewer = None,
    note: Note = "",
    encoding: UnusedEncoding = None,
) -> None:
    """The mentions are one person or body, with no authority."""
    options = _options(context, store, reviewer, note, encoding)
    if bool(mentions) == everyone or (single and not everyone) or (everyone and (heading or dates or source)):
        raise InputError("Name the mentions of one person, or else give --all, with no heading, dates or source.")
    if mentions:
        _record("new", mentions, None, options, person_base=person_base, heading=heading, dates=dates, source=source)
        return
    with options.catalogue() as catalogue:
        accepted = catalogue.accept_new_authorities(
            single=single, reviewer=options.reviewer, note=options.note, person_base=person_base
        )
    terminal.warn(accepted.warnings)
    drafts = counted(len({decision.target for decision in accepted.decisions}), "new authority", "new authorities")
    terminal.say(f"{drafts} recorded, for {counted(len(accepted.decisions), 'mention')}.")
    if accepted.decisions:
        terminal.say("To make the records: sudocqual repair --apply")


@app.command()
def decline(
    context: typer.Context,
    mentions: Annotated[list[str], typer.Argument(metavar="MENTION...", help="The mentions' IRIs.")],
    store: OwnStore = None,
    reviewer: Reviewer = None,
    note: Note = "",
    encoding: UnusedEncoding = None,
) -> None:
    """No new authority is to be proposed for the mentions."""
    _record("decline", mentions, None, _options(context, store, reviewer, note, encoding))


@app.command()
def withdraw(
    context: typer.Context,
    ids: Annotated[list[str], typer.Argument(metavar="ID...", help="As `review list` shows them.")],
    store: OwnStore = None,
    reviewer: Reviewer = None,
    note: Note = "",
    encoding: UnusedEncoding = None,
) -> None:
    """Take decisions back."""
    _record("withdraw", ids, None, _options(context, store, reviewer, note, encoding))


@app.command("import")
def import_file(
    context: typer.Context,
    file: Annotated[str, typer.Argument(metavar="FILE", help="A filled-in spreadsheet, or a journal.")],
    store: OwnStore = None,
    reviewer: Reviewer = None,
    encoding: Encoding = None,
    note: UnusedNote = "",
) -> None:
    """Record the decisions in a file."""
    options = _options(context, store, reviewer, note, encoding)
    with options.catalogue() as catalogue:
        reviews = catalogue.import_reviews(file, reviewer=options.reviewer, encoding=options.encoding, queue=True)
    terminal.say(*_recorded(reviews))


@app.command("list")
def list_decisions(
    context: typer.Context,
    store: OwnStore = None,
    reviewer: UnusedReviewer = None,
    note: UnusedNote = "",
    encoding: UnusedEncoding = None,
) -> None:
    """Show every decision, and whether it is in force."""
    with _options(context, store, reviewer, note, encoding).catalogue() as catalogue:
        reviews = catalogue.reviews()
        refused = list(_refused(catalogue))
    states = Counter(review.state for review in reviews if review.verdict != "withdraw")
    totals = [counted(states.total(), "decision"), *(f"{number:,} {state}" for state, number in states.items())]
    terminal.say(*map(_described, reviews), ", ".join(totals) + ".", *refused)


def _refused(catalogue: Catalogue) -> Iterator[str]:
    from sudocqual.review.inbox import Inbox

    for act in Inbox(catalogue._store.folder).refused():
        yield f"\nNot recorded, after it had waited for the store: {act.refusal and act.refusal['message']}"
        yield from map(_described, (replace(review, state="refused") for review in act.reviews[:LISTED]))


@app.command()
def export(
    context: typer.Context,
    store: OwnStore = None,
    reviewer: UnusedReviewer = None,
    note: UnusedNote = "",
    encoding: UnusedEncoding = None,
) -> None:
    """Print the journal, as `review import` reads it."""
    with _options(context, store, reviewer, note, encoding).catalogue() as catalogue:
        terminal.write("".join(f"{decision.line}\n" for decision in catalogue.reviews()))


def _record(verdict: str, subjects: list[str], authority: str | None, options: Options, **more: Any) -> None:
    with options.catalogue() as catalogue:
        known = {decision.id for decision in catalogue.reviews()}
        reviews = catalogue.review(
            verdict, subjects, authority, reviewer=options.reviewer, note=options.note, queue=True, **more
        )
    terminal.say(*_recorded(reviews, known))


def _recorded(reviews: Sequence[Review], known: Collection[str] = ()) -> Iterator[str]:
    """`known` are the ids that the journal had before."""
    new = sum(review.id not in known for review in reviews)
    if new and any(review.state == "waiting" for review in reviews):
        yield f"{counted(new, 'decision')} kept, to be recorded when the process that is writing to the store ends:"
    else:
        yield f"{counted(new, 'decision')} recorded{':' if new else '. The journal says this already.'}"
    for number, review in enumerate(reviews):
        if number < LISTED or review.problem:
            yield _described(review)
    if len(reviews) > LISTED:
        yield "See them all with: sudocqual review list"


def _described(review: Review) -> str:
    lines = [f"  {review}"]
    if review.note:
        lines.append(f"    Note: {review.note}")
    if review.state != "in force":
        lines.append(f"    {review.state}: {review.problem}" if review.problem else f"    {review.state}")
    elif review.problem:
        lines.append(f"    But {review.problem}")
    return "\n".join(lines)
