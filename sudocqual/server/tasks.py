"""What the workbench has a worker process do, as it runs rules."""

from collections.abc import Sequence
from pathlib import Path

from sudocqual.audit import explain
from sudocqual.model import silent
from sudocqual.review import recording
from sudocqual.review.requests import Desk, Said
from sudocqual.store.transactions import Store


def record(folder: Path, said: Sequence[Said]) -> tuple[list[list[str]], list[str]]:
    """For each, the ids of the decisions that are new. Then what the reviewer must be warned of."""
    new: list[list[str]] = []

    def fill(desk: Desk) -> None:
        for one in said:
            before = len(desk.added)
            desk.take(one)
            new.append([review.id for review in desk.added[before:]])

    recorded = recording.record(Store(folder), fill, silent)
    return new, list(dict.fromkeys(review.problem for review in recorded if review.problem))


def explanation(folder: Path, iri: str, reviewers: bool) -> str:
    with Store(folder).scratch() as transaction:
        return "\n".join(explain.explain(transaction, iri, None, reviewers))
