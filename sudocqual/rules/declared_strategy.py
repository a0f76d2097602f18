"""What a rule file may say of the strategy (SudocQual §5.1), and how a user declares one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Ties(StrEnum):
    """What follows when several authorities are best for a mention."""

    WITHHOLD = "withhold"
    ENRICH = "enrich"
    LINKED = "linked"


class Thresholds(NamedTuple):
    """The three thresholds of the rule file, as ranks on its scale. `unknown` is 0."""

    s1: int
    s2: int
    s3: int


class Certainties(NamedTuple):
    """The strongest rules for a mention and one candidate, as ranks on the scale. 0 means that no rule holds."""

    authority: str
    identity: int
    difference: int


class Choice(NamedTuple):
    """The candidates that a mention surely is, and surely is not. More than one in `same` is a tie."""

    same: Sequence[str] = ()
    different: Sequence[str] = ()


Choose = Callable[[Sequence[Certainties], Thresholds], Choice]


@dataclass(frozen=True)
class Strategy:
    name: str
    iterative: bool
    """Sure mentions enrich their authorities, and the others are then tried again."""
    choose: Choose | None = None
    """The user's function. With None, the thresholds of SudocQual §4.3 choose."""


ITERATIVE = Strategy("iterative", iterative=True)
BUNDLED = (ITERATIVE, Strategy("one-pass", iterative=False))


def strategy(name: str, *, iterative: bool = True) -> Callable[[Choose], Strategy]:
    """Declare a function from the certainties of a mention's candidates, and the thresholds, to a `Choice`."""
    return lambda function: Strategy(name, iterative, function)
