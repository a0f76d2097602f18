"""What the workbench has a worker process do, as it runs rules."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from sudocqual.audit import explain
from sudocqual.errors import BusyError, InputError
from sudocqual.journal.entries import Review, Verdict
from sudocqual.model import silent
from sudocqual.review import recording
from sudocqual.review.requests import Desk, Said
from sudocqual.server.history import described
from sudocqual.store.transactions import Store
from sudocqual.text.translation import translated

_T = TypeVar("_T")
PATIENCE = 12 * 3600
"""Seconds that a change waits for a load or an audit to end."""


def patiently(change: Callable[[], _T]) -> _T:
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return change()
        except BusyError:  # Each try has itself waited for the lock.
            if time.monotonic() > deadline:
                raise


def record(folder: Path, said: Sequence[Said]) -> dict[str, Any]:
    """As one act, which one undo takes back."""

    def fill(desk: Desk) -> None:
        for one in said:
            desk.take(one)

    recorded = patiently(lambda: recording.record(Store(folder), fill, silent))
    return {"recorded": [review.id for review in recorded], "problems": _problems(recorded)}


def withdraw(folder: Path, reviewer: str, act: str | None) -> dict[str, Any]:
    """The decisions of one act, which is by default this reviewer's latest."""
    taken: list[Review] = []

    def fill(desk: Desk) -> None:
        standing = [r for r in desk.before.reviews if r.verdict != Verdict.WITHDRAW and r.state != "withdrawn"]
        wanted = act or next((review.act for review in reversed(standing) if review.reviewer == reviewer), None)
        taken[:] = [review for review in standing if review.act == wanted]
        if not taken:
            raise InputError("There is nothing to undo.")
        desk.take(Said(Verdict.WITHDRAW, [review.id for review in taken], reviewer=reviewer))

    recorded = patiently(lambda: recording.record(Store(folder), fill, silent))
    return {"withdrawn": described(taken), "problems": _problems(recorded)}


def _problems(recorded: Sequence[Review]) -> list[str]:
    return list(dict.fromkeys(review.problem for review in recorded if review.problem))


def explanation(folder: Path, iri: str, reviewers: bool, language: str) -> str:
    with Store(folder).scratch() as transaction:
        return "\n".join(translated(line, language) for line in explain.explain(transaction, iri, None, reviewers))
