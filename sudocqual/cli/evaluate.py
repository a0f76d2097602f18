"""The command `evaluate`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import sudocqual
from sudocqual.cli import terminal
from sudocqual.cli.opening import opened
from sudocqual.cli.options import Files, Mode, Out, Semantics, Store, option
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.summaries import percent, where_results_are
from sudocqual.cli.terminal import LISTED
from sudocqual.errors import InputError
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import Evaluation


@reads_files
def evaluate(
    corrected: Annotated[Path, typer.Argument(metavar="CORRECTED", help="Your corrected links, as CSV or RDF.")],
    files: Files = None,
    store: Store = None,
    out: Out = None,
    method: Annotated[str | None, option("--method", "NAME", "audit (the default), link or cluster.")] = None,
    rules: Annotated[str | None, option("--rules", "NAME|PATH", "The method's rule set.")] = None,
    semantics: Semantics = "groups",
    mode: Mode = "AL1",
    results: Annotated[Path | None, option("--results", "PATH", "Score these results, and run nothing.")] = None,
    *,
    reading: Reading,
) -> None:
    """Score a method against links that you have corrected, and list the disagreements.

    Example: sudocqual evaluate corrected.csv --method link --rules sudocad --store catalogue
    """
    if results and (files or store or rules or reading):
        raise InputError("With --results no method is run, so give no catalogue and no rules.")
    if results:
        evaluation = sudocqual.Catalogue().evaluate(corrected, method=method, results=results, out=out)
    else:
        with opened(files, store, reading) as catalogue:
            evaluation = catalogue.evaluate(
                corrected, method=method, rules=rules, semantics=semantics, mode=mode, out=out
            )
    terminal.warn(evaluation.warnings)
    terminal.say(*evaluation_summary(evaluation, out))


def evaluation_summary(evaluation: Evaluation, out: Path | None) -> Iterator[str]:
    figures = evaluation.figures
    yield f"{counted(figures['mentions'], 'corrected mention')}.\n"
    if links := figures.get("links"):
        yield " " * 5 + "".join(f"{name:>12}" for name in links["sure"])
        graded = sum(value for value in links["sure"].values() if isinstance(value, int))
        for mode, row in links.items():
            shares = (v if name in ("precision", "recall") else v / graded for name, v in row.items())
            yield f"{mode:5}" + "".join(f"{percent(value):>12}" for value in shares)
        yield ""
    for key, label in (("decision_aid", "The list of candidates"), ("b_cubed", "B-cubed")):
        if key in figures:
            yield f"{label}: {', '.join(f'{name} {percent(value)}' for name, value in figures[key].items())}."
    yield f"\n{counted(len(evaluation.disagreements), 'disagreement')}{':' if evaluation.disagreements else '.'}"
    for case in evaluation.disagreements[:LISTED]:
        yield f"  {case.kind}: {case.name}, in “{shorten(case.title, 60)}” <{case.mention}>"
        yield f"    You say {' or '.join(case.expected) or 'no authority'}; the method says {case.answer or 'nothing'}."
    if out or len(evaluation.disagreements) > LISTED:
        yield where_results_are(out, "disagreements.csv")
