"""The command `audit`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sudocqual.cli import terminal
from sudocqual.cli.opening import opened
from sudocqual.cli.options import RULES, Authorities, Files, Out, Shapes, Store, Workers, flag, option
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.summaries import by_type, sizes
from sudocqual.cli.terminal import LISTED
from sudocqual.errors import InputError, suggest
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import AuditResult


_CONDITIONS = ("erroneous", "suspect", "missing", "suggested", "unverified", "no-authority", "duplicate", "mixed")


@reads_files
def audit(
    files: Files = None,
    store: Store = None,
    out: Out = None,
    authorities: Authorities = None,
    name: Annotated[str | None, typer.Option("--name", metavar="NAME", help="Audit this name only.")] = None,
    agents: Annotated[
        list[str] | None, option("--agents", "TYPE", "Audit this type only: person, body or meeting. Repeatable.")
    ] = None,
    rules: Annotated[str, RULES] = "default",
    shapes: Shapes = None,
    fail_on: Annotated[
        list[str] | None, option("--fail-on", "NAME", "Exit with 1 if a link has this status; also duplicate or mixed.")
    ] = None,
    full: Annotated[bool, flag("--full", "Decide again even the names that have not changed.")] = False,
    workers: Workers = None,
    scheduler: Annotated[str | None, option("--scheduler", "ADDRESS", "Send the work to a Dask cluster.")] = None,
    lang: Annotated[str, option("--lang", "CODE", "The language of report.html: en or fr.")] = "en",
    *,
    reading: Reading,
) -> None:
    """Find wrong and missing links, each with a reason.

    Example: sudocqual audit dump.ttl.gz --name "Bessière, Christian" --out results
    """
    from sudocqual.agents.types import type_named

    conditions = [word.strip().lower() for given in fail_on or () for word in given.split(",")]
    if odd := next((word for word in conditions if word not in _CONDITIONS), None):
        raise InputError(f"--fail-on {odd}: this is not a status. {suggest(odd, _CONDITIONS)}")
    agent_types = [type_named(word).name for given in agents or () for word in given.split(",")]
    if files:
        _try_settings(rules, shapes, authorities)
    with opened(files, store, reading, workers=workers) as catalogue:
        result = catalogue.audit(
            name=name,
            rules=rules,
            shapes=shapes or (),
            out=out,
            full=full,
            workers=workers,
            scheduler=scheduler,
            lang=lang,
            authorities=authorities or (),
            agents=agent_types,
        )
    terminal.warn(result.warnings)
    terminal.say(*audit_summary(result, out))
    summary = result.summary
    counts = summary["statuses"] | {
        "duplicate": summary["duplicate_authorities"],
        "mixed": summary["mixed_authorities"],
    }
    if met := [f"{counts[word]:,} {word}" for word in dict.fromkeys(conditions) if counts.get(word)]:
        terminal.say(f"Failing, as asked: {', '.join(met)}.", aside=True)
        raise typer.Exit(1)


def _try_settings(rules: str, shapes: list[Path] | None, authorities: list[Path] | None) -> None:
    """A slip in a rule file or a path should be told at once, not after a long load."""
    from sudocqual.authorities.indexed_file import IndexedFile
    from sudocqual.control import shacl
    from sudocqual.expertise.loading import load_expertise

    load_expertise(rules)
    shacl.Shapes(shapes or ())
    for folder in authorities or ():
        IndexedFile(folder).close()


def audit_summary(result: AuditResult, out: Path | None) -> Iterator[str]:
    from sudocqual.publish.report import MEANINGS

    summary = result.summary
    yield "\n".join([f"{sizes(summary)}.", *by_type(summary), ""])
    yield from (f"{summary['statuses'][status]:9,}  {status:13} {meaning}" for status, meaning in MEANINGS.items())
    if summary["estimated_wrong_links"] is not None and summary["linked"]:
        estimate = summary["estimated_wrong_links"]
        yield f"\nWrong links to persons, flagged or not: about {estimate:,.0f}. This is the model's own estimate."
    if summary["duplicate_authorities"] or summary["mixed_authorities"]:
        duplicates, mixed = summary["duplicate_authorities"], summary["mixed_authorities"]
        yield f"\nAuthority records: {duplicates:,} suspected of being duplicates, {mixed:,} mixed."
    if summary["new_authorities"]:
        yield f"\nNames with several documents and no authority: {summary['new_authorities']:,}."
    if summary["stale_links"]:
        yield f"\nStale links, whose id was replaced: {summary['stale_links']:,}. See stale_link in links.csv."
    if (run := summary["run"])["names_decided"] < run["names"]:
        yield f"\n{run['names_decided']:,} of {counted(run['names'], 'name')} decided; the rest had not changed."
    if flagged := summary["statuses"]["erroneous"] + summary["statuses"]["suspect"]:
        yield f"\nThe first {LISTED} of {flagged:,} links to look at:" if flagged > LISTED else "\nLinks to look at:"
    for link in result.work_list(most=LISTED):
        yield f"\n{link.status}: {link.name}, in “{shorten(link.title, 60)}”\n  {link.reason}\n  {link.mention}"
    if out:
        yield f"\nThe results are in {out}: start with report.html or links.csv."
    else:
        yield "\nAdd --out DIR for the report and the whole list."
