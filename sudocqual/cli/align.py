"""The command `align`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from sudocqual.cli import terminal
from sudocqual.cli.opening import opened
from sudocqual.cli.options import Files, Out, Store, Workers, flag, option
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.summaries import where_results_are
from sudocqual.cli.terminal import LISTED
from sudocqual.errors import InputError
from sudocqual.text.words import counted

if TYPE_CHECKING:
    from sudocqual import AlignResult

_Paths = list[Path] | None


@reads_files
def align(
    files: Files = None,
    others: Annotated[_Paths, option("--with", "FILE|DIR", "Another authority file: a file, folder or index.")] = None,
    blind: Annotated[bool, flag("--blind", "Use no id that a record states as evidence.")] = False,
    store: Store = None,
    out: Out = None,
    authorities: Annotated[_Paths, option("--authorities", "DIR", "An index, which the store remembers.")] = None,
    rules: Annotated[str, option("--rules", "NAME|PATH", "The rule file for persons.")] = "align",
    body_rules: Annotated[str, option("--body-rules", "NAME|PATH", "That for bodies and meetings.")] = "align-bodies",
    workers: Workers = None,
    *,
    reading: Reading,
) -> None:
    """Match the authorities with those of other files, and check the links that they state.

    Example: sudocqual align authorities.mrc --with gnd --out alignment
    """
    if files:  # A slip should be told before a long load.
        from sudocqual.align.expertise import load_rules

        load_rules(rules, body_rules)
        if not others and not authorities and not store:
            raise InputError("Name the file to align with, as in: --with FILE")
    with opened(files, store, reading, workers=workers) as catalogue:
        result = catalogue.align(
            *others or (),
            blind=blind,
            authorities=authorities or (),
            rules=rules,
            body_rules=body_rules,
            out=out,
            workers=workers,
        )
    terminal.warn(result.warnings)
    terminal.say(*align_summary(result, out))


def align_summary(result: AlignResult, out: Path | None) -> Iterator[str]:
    summary = result.summary
    files = ", ".join(file["name"] for file in summary["run"]["files"])
    yield f"{counted(summary['authorities'], 'authority', 'authorities')} aligned with {files}."
    yield f"{summary['matched']:9,}  with a sure match"
    yield f"{summary['with_suggestions']:9,}  with a suggestion"
    if links := sum(summary["stated"].values()):
        yield f"\n{counted(links, 'stated link')} checked."
        yield from (f"{number:9,}  {status}" for status, number in summary["stated"].items() if number)
    flagged = [
        (alignment, link)
        for status in ("erroneous", "suspect")
        for alignment in result.alignments
        for link in alignment.stated
        if link.status == status
    ]
    for alignment, link in flagged[:LISTED]:
        yield f"\n{link.status}: {alignment.name} <{alignment.authority}> is linked to <{link.target}>\n  {link.reason}"
    if summary["id_conflicts"]:
        yield f"\nThe files disagree about {counted(summary['id_conflicts'], 'id')} in a third file."
    yield where_results_are(out, "alignments.csv")
