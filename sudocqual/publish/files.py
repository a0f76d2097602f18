"""The result files. None replaces an older one until all have been written."""

import csv
import io
import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from sudocqual.authorities.remembered import outside_records
from sudocqual.cluster.proposals import Repair
from sudocqual.control.shacl import merged
from sudocqual.decisions.links import LinkDecision
from sudocqual.decisions.proposals import proposal_of
from sudocqual.errors import InputError
from sudocqual.evaluate.result import Evaluation
from sudocqual.evaluate.scores import Disagreement
from sudocqual.expertise.loading import Expertise
from sudocqual.link.ranking import Ranking
from sudocqual.partition.clusters import Membership
from sudocqual.publish import keepers, measurements
from sudocqual.publish.report import render_report
from sudocqual.quality.measuring import Quality
from sudocqual.records.plans import RepairStep
from sudocqual.results.ledger import Ledger
from sudocqual.results.rows import as_row, field_names, link_of
from sudocqual.results.statements import results_trig
from sudocqual.review.proposals import in_words, new_authorities_in_words
from sudocqual.train.run import Training

Writers = Mapping[str, Callable[[IO[bytes]], object]]
"""The function that writes each file, by the file's name."""


REVIEW_COLUMNS = ("decision", "decision_about", "note")
"""The columns of links.csv that a reviewer fills in."""


def audit_files(ledger: Ledger, summary: Mapping[str, Any], language: str, quality: Quality | None) -> Writers:
    """An audit of one name has no `quality`, which is the whole catalogue's."""
    measured = measurements.trig(quality.measurements if quality else ())
    for_keepers = {"for-keepers.csv": partial(spreadsheet, keepers.COLUMNS, keepers.faults(ledger))}
    return {
        "links.jsonl": lambda file: _lines(ledger.lines("links"), file),
        "links.csv": partial(work_list, ledger),
        "authorities.jsonl": lambda file: _lines(ledger.lines("authorities"), file),
        "new-authorities.jsonl": lambda file: _json_lines(map(as_row, ledger.new_authorities()), file),
        "results.trig": lambda file: _lines(chain(results_trig(ledger, summary["run"]["iri"]), measured), file),
        "report.html": lambda file: file.write(render_report(ledger, summary, language, quality).encode()),
        **check_files(summary, merged(ledger.shacl())),
        **(for_keepers if outside_records(ledger.db) else {}),
    }


def work_list(ledger: Ledger, file: IO[bytes]) -> None:
    columns = [*field_names(LinkDecision), "proposal", *REVIEW_COLUMNS]
    links, new = map(link_of, ledger.work_list_lines()), new_authorities_in_words(ledger)
    spreadsheet(columns, (_to_fill_in(link, ledger, new) for link in links), file)


def _to_fill_in(link: LinkDecision, ledger: Ledger, new_authorities: Mapping[str, str]) -> dict[str, Any]:
    about = link.linked_to or link.same_as or link.suggested[:1]
    proposal = None if link.review else proposal_of(link)
    label = "worth a look" if link.worth_a_look else ""
    new = None if link.review or link.linked_to else new_authorities.get(link.mention)
    return as_row(link) | {
        "worth_a_look": label,
        "decision_about": about,
        "proposal": new or (proposal and in_words(proposal, ledger)),
    }


def check_files(summary: Mapping[str, Any], shacl_report: str) -> Writers:
    return {"summary.json": partial(_json, summary), "shacl-report.ttl": lambda file: file.write(shacl_report.encode())}


def plan_files(steps: Sequence[RepairStep]) -> Writers:
    return {
        "plan.jsonl": partial(_json_lines, map(as_row, steps)),
        "plan.csv": partial(spreadsheet, field_names(RepairStep), map(as_row, steps)),
    }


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
        "rankings.csv": partial(spreadsheet, columns, rows),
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
        "clusters.csv": partial(spreadsheet, field_names(Membership), map(as_row, by_cluster)),
        "partitions.jsonl": partial(_json_lines, parts),
        "repairs.jsonl": partial(_json_lines, map(as_row, repairs)),
        "summary.json": partial(_json, summary),
    }


def evaluation_files(evaluation: Evaluation) -> Writers:
    return {
        "evaluation.json": partial(_json, evaluation.figures),
        "disagreements.csv": partial(spreadsheet, field_names(Disagreement), map(as_row, evaluation.disagreements)),
    }


def _json(value: Mapping[str, Any], file: IO[bytes]) -> None:
    file.write(f"{json.dumps(value, indent=2, ensure_ascii=False)}\n".encode())


def _json_lines(rows: Iterable[Mapping[str, Any]], file: IO[bytes]) -> None:
    _lines((json.dumps(row, ensure_ascii=False) for row in rows), file)


def _lines(lines: Iterable[str], file: IO[bytes]) -> None:
    file.writelines(f"{line}\n".encode() for line in lines)


def spreadsheet(columns: Sequence[str], rows: Iterable[Mapping[str, Any]], file: IO[bytes]) -> None:
    # Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
    with io.TextIOWrapper(file, encoding="utf-8-sig", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(columns)
        writer.writerows([as_text(row.get(name)) for name in columns] for row in rows)


def as_text(value: object) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    text = " ".join(value) if isinstance(value, tuple | list) else "" if value is None else str(value)
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror or error
        raise InputError(f"Cannot write results to {folder}: {cause}.") from error


class Stage:
    """Files written aside, which are to take their places in `folder`."""

    def __init__(self, folder: Path, aside: Path, sources: Collection[Path]) -> None:
        self.folder, self.aside, self.sources = folder, aside, sources
        self.names: list[str] = []

    def open(self, name: str) -> IO[bytes]:
        # Found now, while the store can still be left as it was.
        if (target := self.folder / name).is_dir() or target.resolve() in self.sources:
            what = "a folder" if target.is_dir() else "one of the catalogue's sources"
            raise InputError(f"Cannot write results to {self.folder}: {name} is {what}.")
        self.names.append(name)
        return (self.aside / name).open("wb")

    def write(self, writers: Writers) -> None:
        with writing_to(self.folder):
            for name, writer in writers.items():
                with self.open(name) as file:
                    writer(file)


@contextmanager
def staging(folder: Path, sources: Collection[Path] = ()) -> Iterator[Stage]:
    """Its files take their places if the block raises nothing."""
    created = not folder.exists()
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        aside = TemporaryDirectory(prefix=".sudocqual-", dir=folder)
    try:
        yield (stage := Stage(folder, Path(aside.name), sources))
        with writing_to(folder):
            for name in stage.names:
                (stage.aside / name).replace(folder / name)
    finally:
        aside.cleanup()
        if created and not any(folder.iterdir()):
            folder.rmdir()


@contextmanager
def staged(folder: Path | None, sources: Collection[Path] = ()) -> Iterator[Callable[[Writers], None]]:
    """Gives a function that writes files to the folder, if there is one."""
    if folder is None:
        yield lambda writers: None
    else:
        with staging(folder, sources) as stage:
            yield stage.write


def training_files(training: Training, expertise: Expertise) -> Writers:
    texts = {
        "model.json": training.model,
        "model.rules": f'include "{expertise.origin}".\nmodel "model.json".\n',
        "training.json": f"{json.dumps(training.figures, indent=2)}\n",
    }
    return {name: partial(_write, text) for name, text in texts.items()}


def _write(text: str, file: IO[bytes]) -> None:
    file.write(text.encode())
