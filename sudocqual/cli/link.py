"""The command `link`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import sudocqual
from sudocqual.cli import terminal
from sudocqual.cli.opening import named_store, opened
from sudocqual.cli.options import Authorities, Mode, Out, option
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.summaries import where_results_are
from sudocqual.cli.terminal import LISTED
from sudocqual.errors import InputError
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import Ranking


@reads_files
def link(
    files: Annotated[list[Path] | None, typer.Argument(metavar="FILE", help="New records.", show_default=False)] = None,
    store: Annotated[Path | None, option("--store", "DIR", "The catalogue's store, or $SUDOCQUAL_STORE.")] = None,
    catalogue: Annotated[
        list[Path] | None, option("--catalogue", "FILE", "The catalogue's files, for no store.")
    ] = None,
    authorities: Authorities = None,
    out: Out = None,
    name: Annotated[str | None, option("--name", "NAME", "A person or body to link, in place of FILE.")] = None,
    title: Annotated[str | None, option("--title", "TEXT", "The title of the person's document.")] = None,
    year: Annotated[str | None, option("--year", "YEAR", "Its year.")] = None,
    language: Annotated[list[str] | None, option("--language", "CODE", "Its language.")] = None,
    dewey: Annotated[list[str] | None, option("--dewey", "NUMBER", "Its Dewey class.")] = None,
    subject: Annotated[list[str] | None, option("--subject", "TEXT", "Its subject.")] = None,
    contributors: Annotated[list[str] | None, option("--with", "NAME", "Another of its contributors.")] = None,
    role: Annotated[str | None, option("--role", "ROLE", "The person's role, such as aut or translator.")] = None,
    birth: Annotated[str | None, option("--birth", "DATE", "The person's date of birth.")] = None,
    death: Annotated[str | None, option("--death", "DATE", "The person's date of death.")] = None,
    ids: Annotated[list[str] | None, option("--id", "ID", "An id of the person, such as an ORCID.")] = None,
    agent_type: Annotated[
        str | None, option("--type", "TYPE", "person, body or meeting. By default, it is told from the name.")
    ] = None,
    rules: Annotated[
        str, option("--rules", "NAME|PATH", "'default', 'sudocad' (the paper), or a rule file.")
    ] = "default",
    mode: Mode = "AL1",
    *,
    reading: Reading,
) -> None:
    """Rank the authorities for the people and bodies named in new records. The catalogue is not changed.

    Example: sudocqual link --name "Bessière, Christian" --title "Arc consistency" --year 2006 --store catalogue
    """
    details: dict[str, Any] = {"title": title, "year": year, "language": language, "dewey": dewey, "subject": subject}
    details |= {"contributors": contributors, "role": role, "agent_type": agent_type}
    details |= {"birth": birth, "death": death, "ids": ids}
    details = {key: value for key, value in details.items() if value}
    if bool(files) == (name is not None) or (files and details):
        raise InputError("Give files of new records, or else --name with --title, --year and the like.")
    if store and catalogue:
        raise InputError("Give the catalogue as --store or as --catalogue, not both.")
    from sudocqual.expertise.loading import load_expertise

    terminal.warn(load_expertise(rules, "link").warnings)
    settings: dict[str, Any] = {"rules": rules, "mode": mode, "out": out, "authorities": authorities or ()}
    with _to_link_to(catalogue, store, bool(authorities), reading if catalogue or not files else {}) as known:
        if name is not None:
            rankings: tuple[sudocqual.Ranking, ...] = (known.link(name, **details, **settings),)
        else:
            terminal.warn((new := sudocqual.Catalogue()).load(*files or (), **reading).warnings)
            rankings = known.link_records(new, **settings)
    terminal.say(*link_summary(rankings, out))


def _to_link_to(
    files: list[Path] | None, store: Path | None, has_index: bool, reading: Reading
) -> AbstractContextManager[sudocqual.Catalogue]:
    """The catalogue to link to. It may be an empty one if the user has given an index."""
    if files:
        return opened(files, None, reading)
    if has_index and not (store or os.environ.get("SUDOCQUAL_STORE")):
        return nullcontext(sudocqual.Catalogue())
    from sudocqual.authorities.remembered import remember_given
    from sudocqual.store.transactions import Store

    folder = named_store(store, "the catalogue's files with --catalogue, an index with --authorities, or a store")
    if not has_index:
        terminal.warn(remember_given(Store(folder), ()))
    return opened(None, folder, reading)


def link_summary(rankings: Sequence[Ranking], out: Path | None) -> Iterator[str]:
    if len(rankings) > 1:
        sure, alone = sum(bool(r.same_as) for r in rankings), sum(not r.candidates for r in rankings)
        undecided = len(rankings) - sure - alone
        yield f"{len(rankings):,} mentions: {sure:,} linked, {undecided:,} to decide, {alone:,} with no candidate."
    most = 3 if len(rankings) > 1 else None
    for ranking in [r for r in rankings if r.candidates or not most][:LISTED]:
        yield f"\n{ranking.name}, in “{shorten(ranking.title, 60)}”" if ranking.title else f"\n{ranking.name}"
        none = "No link is made." if ranking.candidates else "No authority has a name like this."
        yield f"  Link: {ranking.same_as}" if ranking.same_as else f"  {none}"
        for place, c in enumerate(ranking.candidates[:most], 1):
            dates = f", {c.dates}" if c.dates and not any(map(str.isdigit, c.name)) else ""
            yield f"  {place}. {c.linkage}: {c.name}{dates} <{c.authority}>, {counted(c.documents, 'document')}"
            yield f"     {c.reason} [{c.rule}]" if c.rule else f"     {c.reason}"
    if out or most:
        yield where_results_are(out, "rankings.csv")
