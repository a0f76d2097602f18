"""Why a decision is not taken: as a sentence for the terminal, and as values that a page puts into its own words."""

from collections.abc import Sequence
from typing import Any

from sudocqual.errors import ContradictionError, InputError
from sudocqual.journal.entries import Review
from sudocqual.journal.lapses import Lapse


class Refusal(InputError):
    """`cause` is a word of the workbench's, which `values` fill in. `decisions` are the ids of those in the way."""

    def __init__(
        self, message: str, cause: str = "", values: Sequence[str] = (), decisions: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.cause, self.values, self.decisions = cause, values, decisions


class Conflict(Refusal, ContradictionError):
    """Other decisions, or a change to what was shown, stand in the way."""


def as_json(error: Exception) -> dict[str, Any]:
    if isinstance(error, Refusal):
        return {"message": str(error), "cause": error.cause, "values": error.values, "decisions": error.decisions}
    return {"message": str(error), "cause": "", "values": [], "decisions": []}


def contradiction(what: str, chain: Sequence[Review]) -> Conflict:
    listed = "".join(f"\n  {review}" for review in chain)
    advice = f"To go on, withdraw {'one of these' if len(chain) > 1 else 'it'} first."
    return Conflict(f"{what} contradicts:{listed}\n{advice}", "contradicts", decisions=[review.id for review in chain])


def lapsed(iri: str, shown: str, lapse: Lapse) -> Conflict:
    """`shown` is the title or the name that the reviewer saw."""
    message = f"<{iri}> is no longer what the reviewer saw: {lapse.problem}."
    if difference := lapse.difference:
        return Conflict(message, f"changed-{difference.what}", [shown, difference.was or "?", difference.now])
    return Conflict(message, f"record-{lapse.state}", [shown])


class UnknownAuthority(Refusal):
    """The store lacks it, though one of its indexes may have it."""

    def __init__(self, iri: str) -> None:
        super().__init__(f"<{iri}> is not an authority of this catalogue.", "authority-gone")
        self.iri = iri
