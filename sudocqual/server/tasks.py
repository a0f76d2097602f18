"""What the workbench has a worker process do, as it runs rules."""

from pathlib import Path

from sudocqual.audit import explain
from sudocqual.model import silent
from sudocqual.review import recording
from sudocqual.review.inbox import Inbox
from sudocqual.store.transactions import Store
from sudocqual.text.translation import translated


def record_waiting(folder: Path) -> bool:
    """Gives whether a fault of the store or of the rules holds the acts up."""
    recording.record_waiting(Store(folder), silent)
    return any(act.problem for act in Inbox(folder).waiting())


def explanation(folder: Path, iri: str, reviewers: bool, language: str) -> str:
    with Store(folder).scratch() as transaction:
        return "\n".join(translated(line, language) for line in explain.explain(transaction, iri, None, reviewers))
