"""Each method's output as answers, from the rows that it writes."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from sudocqual.errors import InputError
from sudocqual.evaluate.scores import Answer
from sudocqual.files import read_text

_FILES = {"audit": "links.jsonl", "link": "rankings.jsonl", "cluster": "clusters.jsonl"}
METHODS = tuple(_FILES)


def answer_in(row: Mapping[str, Any]) -> Answer:
    """The answer in a row of clusters.jsonl, links.jsonl or rankings.jsonl, which their keys tell apart."""
    about = {key: str(row.get(key) or "") for key in ("name", "title", "reason")}
    if "cluster" in row:
        return Answer({}, (), str(row["cluster"]), **about)
    sure = row["same_as"] and str(row["same_as"])
    if "candidates" not in row:
        offered = [iri for iri in (sure, *row.get("suggested", ())) if iri]
        return Answer({"sure": sure}, tuple(dict.fromkeys(offered)), None, **about)
    possible = [candidate for candidate in row["candidates"] if candidate["linkage"] != "impossible"]
    about["reason"] = possible[0]["reason"] if possible else ""
    ranked = tuple(candidate["authority"] for candidate in possible)
    return Answer({"sure": sure, **row["automatic"]}, ranked, None, **about)


def answers_in(rows: Iterable[Mapping[str, Any]]) -> dict[str, Answer]:
    return {row["mention"]: answer_in(row) for row in rows}


def read_answers(results: Path, method: str | None) -> dict[str, Answer]:
    """The answers in a result file, or in the one that a folder has for the method."""
    if results.is_dir():
        wanted = [_FILES[method]] if method else list(_FILES.values())
        present = [name for name in wanted if (results / name).is_file()]
        if len(present) != 1:
            fault = (
                f"has {' and '.join(present)}. Name one, or a method" if present else f"has no {' or '.join(wanted)}"
            )
            raise InputError(f"{results} {fault}.")
        results /= present[0]
    return dict(_lines(results))


def _lines(path: Path) -> Iterator[tuple[str, Answer]]:
    for number, line in enumerate(read_text(path, InputError).split("\n"), 1):
        try:
            if line.strip():
                row = json.loads(line)
                yield str(row["mention"]), answer_in(row)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{path}, line {number}: this is not JSON with mention, and same_as or cluster.") from None
