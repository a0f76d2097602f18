"""Errors whose message is written for the user."""

from collections.abc import Iterable
from difflib import get_close_matches


class SudocqualError(Exception):
    """Base of every error that a change of input or usage can mend."""


class InputError(SudocqualError):
    """A catalogue file, name, IRI or query cannot be used."""


class RuleError(SudocqualError):
    """A rule set is wrong, or an attribute, criterion or shape that it needs."""


class StoreError(SudocqualError):
    """The store cannot be opened or written."""


class WorkerError(SudocqualError):
    """A worker process or a cluster failed."""


class BusyError(StoreError):
    """Another process is writing to the store."""


class ContradictionError(InputError):
    """A review decision contradicts others, which the message lists."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists them all."""
    by_case = {choice.casefold(): choice for choice in sorted(choices)}
    if nearest := get_close_matches(word.casefold(), by_case, n=1):
        return f"Did you mean '{by_case[nearest[0]]}'?"
    return f"Choose from: {', '.join(by_case.values())}."
