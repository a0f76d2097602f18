"""What a computed attribute, a filter and a criterion are, and the decorators that declare them."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sudocqual.errors import RuleError
from sudocqual.model import Mention, Reference
from sudocqual.settings import Settings


class Finding(NamedTuple):
    """A criterion's value, with a clause that a cataloguer can check against the records."""

    value: str
    detail: str = ""


NEUTRAL = Finding("neutral")


@dataclass(frozen=True)
class ComputedAttribute:
    name: str
    reads: tuple[str, ...]
    aggregate: Callable[[Sequence[Reference]], Any]


class Attributes(dict[str, ComputedAttribute | None]):
    """The attributes that a rule set reads, with its settings. None stands for a native one."""

    def __init__(self, by_name: Mapping[str, ComputedAttribute | None], settings: Settings) -> None:
        super().__init__(by_name)
        self.settings = settings


class Profile:
    """A reference with its sure mentions. A mention alone is an authority with one document.

    `profile[name]` is a native attribute's tuple of values, or a computed attribute's aggregate,
    which is worked out when first asked for.
    """

    __slots__ = ("_aggregates", "_attributes", "_sure", "_surveyed", "enriched_reads", "evidence", "reference")

    def __init__(
        self,
        reference: Reference,
        attributes: Attributes,
        sure: Sequence[Mention] = (),
        surveyed: Any = None,
        evidence: Any = None,
    ) -> None:
        self.reference = reference
        self.evidence = evidence  # What the model found in its block, if the rules have a model.
        self.enriched_reads = 0  # Tells which findings a new sure link could change.
        self._sure, self._surveyed = sure, surveyed
        self._attributes = attributes
        self._aggregates: dict[str, Any] = {}

    def enriched(self, mentions: Sequence[Mention], surveyed: Any = None) -> "Profile":
        sure = (*self._sure, *mentions)
        return Profile(self.reference, self._attributes, sure, surveyed or self._surveyed, self.evidence)

    @property
    def settings(self) -> Settings:
        return self._attributes.settings

    @property
    def surveyed(self) -> Any:
        """For an authority, what the survey of its name's links found."""
        self.enriched_reads += 1
        return self._surveyed

    def __getitem__(self, name: str) -> Any:
        try:
            computed = self._attributes[name]
        except KeyError:
            raise RuleError(f"the attribute '{name}' is used, but is not listed in reads=.") from None
        if computed is None:
            return self.reference.attributes.get(name, ())
        self.enriched_reads += 1
        if name not in self._aggregates:
            self._aggregates[name] = computed.aggregate((self.reference, *self._sure))
        return self._aggregates[name]


@dataclass(frozen=True)
class Filter:
    name: str
    reads: tuple[str, ...]
    test: Callable[[Profile], bool | None]
    """It gives None when an attribute that it needs is missing."""
    says: str = ""
    """A clause for the reason, when it holds for a mention."""


Near = Callable[[Sequence[Profile]], Iterable[tuple[int, int]]]
"""Gives, by their places, the only pairs for which a criterion may be other than neutral."""


class Classes(NamedTuple):
    """Two pairs whose sides have the same keys get the same answer, unless one is `near`."""

    of_x: Sequence[Hashable]
    of_y: Sequence[Hashable]
    near: Any = None
    """A sparse matrix of the pairs that must be compared one by one."""


Batch = Callable[[Sequence[Profile], Sequence[Profile], frozenset[str]], Classes]
"""Sorts pairs into classes, given each X (a mention or an authority), each Y, and the values that an atom accepts."""


@dataclass(frozen=True)
class Criterion:
    name: str
    reads: tuple[str, ...]
    values: tuple[str, ...]
    """Degrees of closeness, strongest first."""
    against: tuple[str, ...]
    """Degrees of farness, strongest first."""
    compare: Callable[[Profile, Profile], Finding | None]
    """It gives None when an attribute that it needs is missing."""
    near: Near | None = None
    batch: Batch | None = None

    def at_least(self, value: str) -> frozenset[str]:
        """The values that satisfy an atom: this one, and the stronger ones on its side."""
        side = self.values if value in self.values else self.against
        return frozenset(side[: side.index(value) + 1])


@dataclass(frozen=True)
class CleaningFunction:
    name: str
    clean: Callable[[str], object]


Definition = ComputedAttribute | Filter | Criterion | CleaningFunction


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def cleaner(name: str) -> Callable[[Callable[[str], object]], CleaningFunction]:
    """Declare a function from a query's text to a value, a list of values, or None to drop it."""
    return lambda function: CleaningFunction(name, function)


def computed(name: str, *, reads: Sequence[str]) -> Callable[[Callable[[Sequence[Reference]], Any]], ComputedAttribute]:
    """Declare an aggregate of native attributes over a reference and its sure mentions."""
    return lambda function: ComputedAttribute(name, _names(reads), function)


def unary_filter(
    name: str, *, reads: Sequence[str] = (), says: str = ""
) -> Callable[[Callable[[Profile], bool | None]], Filter]:
    """Declare a condition on one reference."""
    return lambda function: Filter(name, _names(reads), function, says)


def criterion(
    name: str,
    *,
    values: Sequence[str] = (),
    against: Sequence[str] = (),
    reads: Sequence[str] = (),
    near: Near | None = None,
) -> Callable[[Callable[[Profile, Profile], Finding | None]], Criterion]:
    """Declare a comparison of two references."""
    return lambda function: Criterion(name, _names(reads), _names(values), _names(against), function, near)


def batched(batch: Batch) -> Callable[[Criterion], Criterion]:
    """Give a criterion its form for large blocks."""
    return lambda declared: replace(declared, batch=batch)
