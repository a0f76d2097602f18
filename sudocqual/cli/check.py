"""The command `check`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from sudocqual.cli import terminal
from sudocqual.cli.opening import opened
from sudocqual.cli.options import Files, Out, Shapes, Store
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.summaries import percent, sizes
from sudocqual.cli.terminal import LISTED
from sudocqual.text.words import counted

if TYPE_CHECKING:
    from sudocqual import CheckResult


@reads_files
def check(
    files: Files = None,
    store: Store = None,
    out: Out = None,
    shapes: Shapes = None,
    *,
    reading: Reading,
) -> None:
    """Run the structural and logical controls alone.

    Example: sudocqual check dump.ttl.gz --out results
    """
    with opened(files, store, reading) as catalogue:
        result = catalogue.check(shapes=shapes or (), out=out)
    terminal.say(*check_summary(result, out))


def check_summary(result: CheckResult, out: Path | None) -> Iterator[str]:
    indicators = result.summary["indicators"]
    logical = indicators["logical"]["asserted"]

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
    yield from (f"  {v.condition} {v.focus}\n    {v.message}" for v in result.violations[:LISTED])
    yield (f"\nThe SHACL report is {out / 'shacl-report.ttl'}." if out else "\nAdd --out DIR for the SHACL report.")
