"""The result files. None replaces an older one until all have been written."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from sudocqual.errors import InputError
from sudocqual.evaluation.result import Evaluation
from sudocqual.evaluation.scores import Disagreement
from sudocqual.linking.decisions import LinkDecision
from sudocqual.linking.ranking import Ranking
from sudocqual.partition.clusters import Membership
from sudocqual.partition.repairs import Repair
from sudocqual.publish.rdf import write_trig
from sudocqual.publish.report import render_report
from sudocqual.publish.run import Run

Writers = Mapping[str, Callable[[IO[bytes]], object]]
"""By file name."""


def audit_files(run: Run) -> Writers:
    return {
        "links.jsonl": lambda file: _json_lines(map(as_row, run.links), file),
        "links.csv": lambda file: _spreadsheet(_fields(LinkDecision), map(as_row, run.work_list), file),
        "authorities.jsonl": lambda file: _json_lines(map(asdict, run.authorities), file),
        "new-authorities.jsonl": lambda file: _json_lines(map(as_row, run.new_authorities), file),
        "results.trig": lambda file: write_trig(run, file),
        "report.html": lambda file: file.write(render_report(run).encode()),
        **check_files(run.summary, run.shacl_report),
    }


def check_files(summary: Mapping[str, Any], shacl_report: str) -> Writers:
    return {"summary.json": partial(_json, summary), "shacl-report.ttl": lambda file: file.write(shacl_report.encode())}


def link_files(rankings: Sequence[Ranking]) -> Writers:
    columns = [
        "mention",
        "name",
        "title",
        "same_as",
        "rank",
        "authority",
        "heading",
        "dates",
        "linkage",
        "rule",
        "reason",
    ]
    rows = (
        as_row(ranking) | (as_row(c) | {"rank": place, "heading": c.name, "name": ranking.name} if c else {})
        for ranking in rankings
        for place, c in enumerate(ranking.candidates or (None,), 1)
    )
    return {
        "rankings.jsonl": partial(_json_lines, map(asdict, rankings)),
        "rankings.csv": partial(_spreadsheet, columns, rows),
    }


def cluster_files(
    members: Sequence[Membership],
    parts: Iterable[Mapping[str, Any]],
    repairs: Iterable[Repair],
    summary: Mapping[str, Any],
) -> Writers:
    by_cluster = sorted(members, key=lambda member: member.cluster)
    return {
        "clusters.jsonl": partial(_json_lines, map(as_row, members)),
        "clusters.csv": partial(_spreadsheet, _fields(Membership), map(as_row, by_cluster)),
        "partitions.jsonl": partial(_json_lines, parts),
        "repairs.jsonl": partial(_json_lines, map(as_row, repairs)),
        "summary.json": partial(_json, summary),
    }


def evaluation_files(evaluation: Evaluation) -> Writers:
    return {
        "evaluation.json": partial(_json, evaluation.figures),
        "disagreements.csv": partial(_spreadsheet, _fields(Disagreement), map(as_row, evaluation.disagreements)),
    }


@cache
def _fields(kind: type) -> list[str]:
    return [field.name for field in fields(kind)]


def as_row(value: Any) -> dict[str, Any]:
    """A dataclass's fields. `asdict` would copy them all, at several times the cost."""
    return {name: getattr(value, name) for name in _fields(value.__class__)}


def _json(value: Mapping[str, Any], file: IO[bytes]) -> None:
    file.write(f"{json.dumps(value, indent=2, ensure_ascii=False)}\n".encode())


def _json_lines(rows: Iterable[Mapping[str, Any]], file: IO[bytes]) -> None:
    file.writelines(f"{json.dumps(row, ensure_ascii=False)}\n".encode() for row in rows)


def _spreadsheet(columns: Sequence[str], rows: Iterable[Mapping[str, Any]], file: IO[bytes]) -> None:
    # Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
    with io.TextIOWrapper(file, encoding="utf-8-sig", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(columns)
        writer.writerows([_cell(row.get(name)) for name in columns] for row in rows)


def _cell(value: object) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    text = " ".join(value) if isinstance(value, tuple) else "" if value is None else str(value)
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror or error
        raise InputError(f"Cannot write results to {folder}: {cause}.") from error


@contextmanager
def staged(folder: Path | None) -> Iterator[Callable[[Writers], None]]:
    """Gives a function that writes files aside. They take their places if the block raises nothing."""
    if folder is None:
        yield lambda writers: None
        return
    created = not folder.exists()
    with _writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        stage = TemporaryDirectory(prefix=".sudocqual-", dir=folder)

    def write(writers: Writers) -> None:
        with _writing_to(folder):
            for name, writer in writers.items():
                if (folder / name).is_dir():  # Found now, while the store can still be left as it was.
                    raise InputError(f"Cannot write results to {folder}: {name} is a folder.")
                with Path(stage.name, name).open("wb") as file:
                    writer(file)

    try:
        yield write
        with _writing_to(folder):
            for path in sorted(Path(stage.name).iterdir()):
                path.replace(folder / path.name)
    finally:
        stage.cleanup()
        if created and not any(folder.iterdir()):
            folder.rmdir()
