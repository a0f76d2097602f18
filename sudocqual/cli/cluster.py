"""The command `cluster`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from sudocqual.cli import terminal
from sudocqual.cli.opening import opened
from sudocqual.cli.options import Files, Out, Semantics, Store, option
from sudocqual.cli.reading import Reading, reads_files
from sudocqual.cli.summaries import where_results_are
from sudocqual.cli.terminal import LISTED
from sudocqual.text.words import counted, shorten

if TYPE_CHECKING:
    from sudocqual import ClusterResult


@reads_files
def cluster(
    files: Files = None,
    store: Store = None,
    out: Out = None,
    name: Annotated[str | None, option("--name", "NAME", "Cluster this name only.")] = None,
    semantics: Semantics = "groups",
    rules: Annotated[str | None, option("--rules", "NAME|PATH", "A rule file, in place of the semantics' own.")] = None,
    *,
    reading: Reading,
) -> None:
    """Partition mentions into persons with no use of the links, and propose repairs.

    Example: sudocqual cluster records.csv --out persons
    """
    if files:
        from sudocqual.cluster.run import cluster_settings

        cluster_settings(semantics, rules)  # A slip should be told before a long load.
    with opened(files, store, reading) as catalogue:
        result = catalogue.cluster(name=name, semantics=semantics, rules=rules, out=out)
    terminal.warn((*result.warnings, *result.contradictions))
    terminal.say(*cluster_summary(result, out, in_full=name is not None))


def cluster_summary(result: ClusterResult, out: Path | None, in_full: bool) -> Iterator[str]:
    summary, persons = result.summary, defaultdict(list)
    mentions, names = counted(summary["mentions"], "mention"), counted(summary["names"], "name")
    yield f"{mentions} of {names}: {counted(summary['clusters'], 'person')}."
    for member in result.members:
        persons[member.cluster].append(member)
    for members in sorted(persons.values(), key=len, reverse=True)[: None if in_full else 5]:
        yield f"\n{members[0].name}, {counted(len(members), 'mention')}:"
        yield from (f"  {shorten(member.title, 100) or member.document}" for member in members[:3])
    if summary["authorities"]:
        valid = f"{summary['link_valid']:,} of {summary['authorities']:,}"
        yield f"\nAuthorities whose links are exactly one person's documents: {valid}."
        yield (
            "Repairs proposed: "
            + ", ".join(f"{number:,} to {kind}" for kind, number in summary["repairs"].items())
            + "."
        )
    if in_full:
        for repair in result.repairs[:LISTED]:
            authorities = (" to " if repair.kind == "redirect" else " and ").join(repair.authorities)
            yield f"  {repair.kind} {authorities}\n    {repair.reason}"
    yield where_results_are(out, "clusters.csv")
