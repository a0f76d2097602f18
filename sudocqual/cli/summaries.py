"""Lines that several commands print."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sudocqual.text.words import counted

if TYPE_CHECKING:
    from sudocqual import LoadReport


def percent(value: float | None) -> str:
    return "n/a" if value is None else f"{value:.2%}"


def where_results_are(out: Path | None, file: str) -> str:
    return f"\nThe results are in {out}: start with {file}." if out else "\nAdd --out DIR for the whole list."


def sizes(counts: Mapping[str, Any]) -> str:
    return (
        f"{counted(counts['documents'], 'document')}, {counted(counts['mentions'], 'mention')} "
        f"({counts['linked']:,} linked), {counted(counts['authorities'], 'authority', 'authorities')}"
    )


def by_type(summary: Mapping[str, Any]) -> Iterator[str]:
    """A line for each type of agent, unless all are persons."""
    present = {
        name: counts for name, counts in summary["agent_types"].items() if counts["mentions"] or counts["authorities"]
    }
    if present.keys() <= {"person"}:
        return
    for name, counts in present.items():
        flagged = counts["statuses"]["erroneous"] + counts["statuses"]["suspect"]
        mentions = counted(counts["mentions"], "mention")
        authorities = counted(counts["authorities"], "authority", "authorities")
        yield f"  {name + ':':8} {mentions} ({counts['linked']:,} linked, {flagged:,} flagged), {authorities}"


def load_summary(report: LoadReport) -> Iterator[str]:
    formats = (
        f"{number:,} {name}" if report.formats.keys() - {name} else name for name, number in report.formats.items()
    )
    vocabularies = f" Vocabularies: {', '.join(report.vocabularies)}." if report.vocabularies else ""
    if report.formats.keys() <= {"no records"}:
        yield "There is no record to load, so nothing has changed."
    else:
        yield f"Read {counted(report.files, 'source')}: {'; '.join(formats)}.{vocabularies}"
    yield from (f"{number:9,}  skipped: {what}" for what, number in report.skipped.items())
    yield f"The catalogue holds {sizes(asdict(report.counts))}."
    yield from (f"{number:9,}  {note}" for note, number in report.notes.items())
