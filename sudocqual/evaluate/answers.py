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
    about = {key: str(row.get(key) or "") for key in ("name", "title", "reason")}
    if "cluster" in row:
        return Answer({}, (), str(row["cluster"]), **about)
    sure = row["same_as"] and str(row["same_as"])
    if "candidates" not in row:
        return Answer(
            {"sure": sure}, tuple(dict.fromkeys(filter(None, (sure, *row.get("suggested", ()))))), None, **about
        )
    ranked = [candidate for candidate in row["candidates"] if candidate["linkage"] != "impossible"]
    about["reason"] = ranked[0]["reason"] if ranked else ""
    return Answer({"sure": sure, **row["automatic"]}, tuple(c["authority"] for c in ranked), None, **about)


def answers_in(rows: Iterable[Mapping[str, Any]]) -> dict[str, Answer]:
    return {row["mention"]: answer_in(row) for row in rows}


def read_answers(results: Path, method: str | None) -> dict[str, Answer]:
    """From a result file, or from the one that a folder has for the method."""
    if results.is_dir():
        wanted = [_FILES[method]] if method else list(_FILES.values())
        found = [name for name in wanted if (results / name).is_file()]
        if len(found) != 1:
            fault = f"has {' and '.join(found)}. Name one, or a method" if found else f"has no {' or '.join(wanted)}"
            raise InputError(f"{results} {fault}.")
        results /= found[0]
    return dict(_lines(results))


def _lines(path: Path) -> Iterator[tuple[str, Answer]]:
    for number, line in enumerate(read_text(path, InputError).split("\n"), 1):
        try:
            if line.strip():
                yield str((row := json.loads(line))["mention"]), answer_in(row)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{path}, line {number}: this is not JSON with mention, and same_as or cluster.") from None
