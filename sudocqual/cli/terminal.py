"""What the terminal shows: progress and warnings on standard error, summaries on standard output."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import AuditResult, CheckResult, LoadReport
    from sudocqual.model import Progress

_LISTED = 10


def printable(text: str) -> str:
    """Catalogue text must not reach the terminal as control codes."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "", text)


def say(*lines: str, aside: bool = False) -> None:
    print(printable("\n".join(lines)), file=sys.stderr if aside else sys.stdout)


def warn(warnings: tuple[str, ...]) -> None:
    """A log gets them all."""
    if sys.stderr.isatty() and warnings[_LISTED + 1 :]:
        warnings = (*warnings[:_LISTED], f"and {len(warnings) - _LISTED:,} more. Add 2> FILE to keep them all.")
    for warning in warnings:
        say(f"Warning: {warning}", aside=True)


@contextmanager
def progress() -> Iterator[Progress]:
    """A bar on a terminal; in a log, one line a stage."""
    from rich import console, progress

    errors = console.Console(stderr=True)
    columns = progress.SpinnerColumn(), progress.TextColumn("{task.description}"), progress.BarColumn()
    current = ""
    with progress.Progress(
        *columns, progress.TimeElapsedColumn(), console=errors, transient=True, disable=not errors.is_terminal
    ) as bar:

        def report(stage: str, done: int, total: int) -> None:
            nonlocal current
            if stage != current:
                current = stage
                for task in bar.task_ids:
                    bar.remove_task(task)
                bar.add_task(stage, total=total or None)
                if bar.disable:
                    print(f"{stage}…", file=sys.stderr)
            bar.update(bar.task_ids[0], completed=done)

        yield report


def sizes(counts: Mapping[str, Any]) -> str:
    return (
        f"{counted(counts['documents'], 'document')}, {counted(counts['mentions'], 'mention')} "
        f"({counts['linked']:,} linked), {counted(counts['authorities'], 'authority', 'authorities')}"
    )


def load_summary(report: LoadReport) -> Iterator[str]:
    formats = (
        f"{number:,} {name}" if report.formats.keys() - {name} else name for name, number in report.formats.items()
    )
    vocabularies = f" Vocabularies: {', '.join(report.vocabularies)}." if report.vocabularies else ""
    yield f"Read {counted(report.files, 'source')}: {'; '.join(formats)}.{vocabularies}"
    yield from (f"{number:9,}  skipped: {what}" for what, number in report.skipped.items())
    yield f"The catalogue holds {sizes(asdict(report.counts))}."
    yield from (f"{number:9,}  {note}" for note, number in report.notes.items())


def audit_summary(result: AuditResult, out: Path | None) -> Iterator[str]:
    from sudocqual.publish.report import MEANINGS

    summary = result.summary
    yield f"{sizes(summary)}.\n"
    yield from (f"{summary['statuses'][status]:9,}  {status:13} {meaning}" for status, meaning in MEANINGS.items())
    if summary["duplicate_authorities"] or summary["mixed_authorities"]:
        duplicates, mixed = summary["duplicate_authorities"], summary["mixed_authorities"]
        yield f"\nAuthority records: {duplicates:,} suspected of being duplicates, {mixed:,} mixed."
    if summary["stale_links"]:
        yield f"\nStale links, whose id was replaced: {summary['stale_links']:,}. See stale_link in links.csv."
    flagged = [link for status in ("erroneous", "suspect") for link in result.links if link.status == status]
    if flagged:
        yield (
            f"\nThe first {_LISTED} of {len(flagged):,} links to look at:"
            if flagged[_LISTED:]
            else "\nLinks to look at:"
        )
    for link in flagged[:_LISTED]:
        yield f"\n{link.status}: {link.name}, in “{shorten(link.title, 60)}”\n  {link.reason}\n  {link.mention}"
    if out:
        yield f"\nThe results are in {out}: start with report.html or links.csv."
    else:
        yield "\nAdd --out DIR for the report and the whole list."


def check_summary(result: CheckResult, out: Path | None) -> Iterator[str]:
    indicators = result.summary["indicators"]
    logical = indicators["logical"]["asserted"]

    def percent(value: float | None) -> str:
        return "n/a" if value is None else f"{value:.2%}"

    yield f"{sizes(result.summary)}.\n"
    rows = {
        "Mentions that have a link": percent(indicators["completeness"]),
        "Structurally coherent": "yes" if indicators["structural"]["asserted"]["coherent"] else "no",
        "Authorities that contradict themselves": f"{logical['self_contradictory_authorities']:,}",
        "Links free of contradiction (condition 1)": percent(logical["condition_1"]),
        "Classes free of contradiction (condition 2)": percent(logical["condition_2"]),
        "Pairs of authorities proved distinct (condition 3)": percent(logical["condition_3"]),
    }
    yield from (f"{value:>9}  {label}" for label, value in rows.items())
    yield f"\n{counted(len(result.violations), 'constraint violation')}{':' if result.violations else '.'}"
    yield from (f"  {v.condition} {v.focus}\n    {v.message}" for v in result.violations[:_LISTED])
    yield (f"\nThe SHACL report is {out / 'shacl-report.ttl'}." if out else "\nAdd --out DIR for the SHACL report.")
