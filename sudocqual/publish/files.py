"""The result files. None replaces an older one until all have been written."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from sudocqual.errors import InputError
from sudocqual.linking.decisions import LinkDecision
from sudocqual.publish.rdf import write_trig
from sudocqual.publish.report import render_report
from sudocqual.publish.run import Run

Writers = Mapping[str, Callable[[IO[bytes]], object]]
"""By file name."""

_LINK_FIELDS = [field.name for field in fields(LinkDecision)]


def audit_files(run: Run) -> Writers:
    return {
        "links.jsonl": lambda file: _json_lines(({f: getattr(k, f) for f in _LINK_FIELDS} for k in run.links), file),
        "links.csv": lambda file: _spreadsheet(run.links, file),
        "authorities.jsonl": lambda file: _json_lines(map(asdict, run.authorities), file),
        "results.trig": lambda file: write_trig(run, file),
        "report.html": lambda file: file.write(render_report(run).encode()),
        **check_files(run.summary, run.shacl_report),
    }


def check_files(summary: Mapping[str, Any], shacl_report: str) -> Writers:
    return {
        "summary.json": lambda file: file.write(f"{json.dumps(summary, indent=2, ensure_ascii=False)}\n".encode()),
        "shacl-report.ttl": lambda file: file.write(shacl_report.encode()),
    }


def _json_lines(rows: Iterable[Mapping[str, Any]], file: IO[bytes]) -> None:
    file.writelines(f"{json.dumps(row, ensure_ascii=False)}\n".encode() for row in rows)


def _spreadsheet(links: Iterable[LinkDecision], file: IO[bytes]) -> None:
    # Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
    with io.TextIOWrapper(file, encoding="utf-8-sig", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(_LINK_FIELDS)
        writer.writerows([_cell(getattr(link, name)) for name in _LINK_FIELDS] for link in links)


def _cell(value: str | tuple[str, ...] | None) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    text = " ".join(value) if isinstance(value, tuple) else value or ""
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
