"""The runs of a ledger: their list, what changed between two, and dropping old ones."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import pyoxigraph as ox

from sudocqual.control.indicators import flattened
from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.errors import InputError
from sudocqual.files import scratch_file
from sudocqual.results import headlines
from sudocqual.results.ledger import Ledger
from sudocqual.results.rows import link_of
from sudocqual.results.statements import PROLOGUE, run_graph
from sudocqual.store.transactions import Transaction

_FLAGGED = (Status.ERRONEOUS, Status.SUSPECT)


@dataclass(frozen=True)
class Run:
    """An audit, or a review decision."""

    number: int
    summary: dict[str, Any]
    """What summary.json holds."""


@dataclass(frozen=True)
class RunChanges:
    """The difference between two runs. `changed` is a count."""

    before: Run
    after: Run
    new_errors: tuple[LinkDecision, ...]
    """Links that have become erroneous or suspect."""
    mended: tuple[LinkDecision, ...]
    """Links that were flagged and are no longer, as they stood before."""
    changed: int
    """Mentions whose status or sure authority changed, or that came or went."""
    indicators: dict[str, tuple[Any, Any]]
    """The indicators that differ. It is empty unless both runs covered the same names."""
    figures: dict[str, tuple[Any, Any]]
    """The whole catalogue's figures that differ: links, erroneous, suspect, validated and estimated_wrong_links."""


def runs_in(ledger: Ledger) -> list[Run]:
    rows = ledger.db.execute("SELECT number, summary FROM runs WHERE NOT dropped ORDER BY number")
    return [Run(number, json.loads(summary)) for number, summary in rows]


def _chosen(runs: Sequence[Run], given: int | str) -> Run:
    if match := next(
        (run for run in runs if str(given).strip("<> ") in (str(run.number), run.summary["run"]["iri"])), None
    ):
        return match
    raise InputError(f"There is no run {given}. List them with: sudocqual runs")


def changes(ledger: Ledger, before: int | str | None, after: int | str | None) -> RunChanges:
    """Compares two runs: by default, the latest with the last audit before it. A review's own runs are passed over."""
    runs = runs_in(ledger)
    last = runs[-1] if after is None else _chosen(runs, after)
    earlier = [run for run in runs if run.number < last.number]
    if before is None and not earlier:
        raise InputError(f"There is no run before run {last.number} to compare it with.")
    audits = [run for run in earlier if not run.summary["run"]["review"]] or earlier
    first = audits[-1] if before is None else _chosen(runs, before)

    def only_in(one: Run, other: Run) -> dict[str, LinkDecision]:
        stands = "(run <= {0} AND COALESCE(ended > {0}, 1))"
        query = f"SELECT iri, line FROM links WHERE {stands.format(one.number)} AND NOT {stands.format(other.number)}"
        return {iri: link_of(line) for iri, line in ledger.db.execute(query)}

    old, new = only_in(first, last), only_in(last, first)
    was, now = ({iri: (link.status, link.same_as) for iri, link in links.items()} for links in (old, new))
    worse = (
        k for iri, k in new.items() if k.status in _FLAGGED and (iri not in old or k.status.rank < old[iri].status.rank)
    )
    mended = (
        k for iri, k in old.items() if k.status in _FLAGGED and (iri not in new or new[iri].status not in _FLAGGED)
    )
    scopes = {(run.summary["run"]["name"], run.summary["run"]["review"] and run.number) for run in (first, last)}
    a, b = (dict(flattened(run.summary["indicators"])) for run in (first, last))
    return RunChanges(
        first,
        last,
        tuple(sorted(worse, key=lambda link: (link.work_order, link.mention))),
        tuple(sorted(mended, key=lambda link: (link.work_order, link.mention))),
        sum(was.get(iri) != now.get(iri) for iri in was.keys() | now.keys()),
        {name: (a.get(name), b.get(name)) for name in a | b if a.get(name) != b.get(name)} if len(scopes) == 1 else {},
        _changed_figures(ledger, first, last),
    )


def _changed_figures(ledger: Ledger, first: Run, last: Run) -> dict[str, tuple[Any, Any]]:
    by_run = {headline.run: headline for headline in headlines.headlines_in(ledger.db)}
    if first.number not in by_run or last.number not in by_run:
        return {}
    before, after = asdict(by_run[first.number]), asdict(by_run[last.number])
    names = (name for name in before if name not in ("run", "time", "person_links"))
    return {name: (before[name], after[name]) for name in names if before[name] != after[name]}


def drop(transaction: Transaction, given: Sequence[int | str], keep: int | None) -> list[Run]:
    """A dropped run's graph keeps the decisions that still stand, so that no published triple loses its provenance."""
    runs, db = runs_in(Ledger.needed(transaction)), transaction.own_database()
    if keep is not None and keep < 1:
        raise InputError("Keep at least the latest run.")
    audits = [run.number for run in runs if not run.summary["run"]["review"]] or [runs[-1].number]
    old = [run for run in runs if keep and run.number < audits[-keep:][0]]
    dropped = {run.number: run for run in (*old, *(_chosen(runs, asked) for asked in given))}
    if runs[-1].number in dropped:
        raise InputError(f"Run {runs[-1].number} is the latest, and cannot be dropped.")
    headlines.keep_earlier(db)
    with scratch_file() as trig:
        db.executemany("UPDATE runs SET dropped = 1 WHERE number = ?", ((number,) for number in dropped))
        seen = "SELECT 1 FROM runs WHERE NOT dropped AND number >= run AND number < ended"
        touched = set(dropped)
        for table in ("links", "authorities"):
            touched.update(
                r for (r,) in db.execute(f"DELETE FROM {table} WHERE ended AND NOT EXISTS ({seen}) RETURNING run")
            )
        trig.write(PROLOGUE.encode())
        for number in sorted(touched):
            iri, activity = db.execute("SELECT iri, activity FROM runs WHERE number = ?", (number,)).fetchone()
            transaction.clear(ox.NamedNode(iri))
            left = "SELECT 1 FROM links WHERE run = ?1 UNION ALL SELECT 1 FROM authorities WHERE run = ?1"
            if not db.execute(f"DELETE FROM runs WHERE number = ?1 AND NOT EXISTS ({left})", (number,)).rowcount:
                links = db.execute("SELECT id, line, extra FROM links WHERE run = ?", (number,))
                authorities = db.execute("SELECT id, line FROM authorities WHERE run = ? AND troubled", (number,))
                trig.writelines(f"{line}\n".encode() for line in run_graph(iri, activity, links, authorities))
        transaction.add(trig)
    return sorted(dropped.values(), key=lambda run: run.number)
