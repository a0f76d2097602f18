"""The domain criterion (SudocQual §5.2): the best matching of two weighted sets of dependent terms."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from sudocqual.criteria.aggregates import values_of
from sudocqual.criteria.batches import by_values
from sudocqual.criteria.definitions import Criterion, Finding, Profile, computed
from sudocqual.model import Reference
from sudocqual.text.messages import _, listed

Weights = tuple[tuple[str, float], ...]
"""Distinct domains with weights that sum to 1."""
Sigma = Callable[[str, str], float]

_THRESHOLDS = (("veryClose", 0.6), ("close", 0.4), ("neutral", 0.2), ("distinct", 0.0))
_MAIN_CLASSES = (
    _("computing and general works"),
    _("philosophy and psychology"),
    _("religion"),
    _("social sciences"),
    _("linguistics"),
    _("natural sciences"),
    _("technology and medicine"),
    _("arts and leisure"),
    _("literature"),
    _("history and geography"),
)


@computed("domains", reads=["domain"])
def domains(references: Sequence[Reference]) -> Weights:
    counts = Counter(values_of(references, "domain"))
    return tuple((domain, n / counts.total()) for domain, n in sorted(counts.items()))


def dewey_sigma(a: str, b: str) -> float:
    """1 for one section, 0.7 within a division, 0.5 between a main class and its parts, 0.3 within it."""
    if a == b:
        return 1.0
    if not (a + b).isdigit() or a[0] != b[0]:
        return 0.0
    if a[:2] == b[:2]:
        return 0.7
    return 0.5 if "00" in (a[1:], b[1:]) else 0.3


def table_sigma(table: Mapping[frozenset[str], float]) -> Sigma:
    """Domains that the table does not pair are independent."""
    return lambda a, b: 1.0 if a == b else table.get(frozenset((a, b)), 0.0)


def similarity(x: Weights, y: Weights, sigma: Sigma) -> float:
    """The paper's linear programme. Both sides weigh 1 and σ ≥ 0, so it is an optimal transport."""
    gains = tuple(tuple(sigma(a, b) for b, _weight in y) for a, _weight in x)
    gives = tuple(weight for _domain, weight in x)
    takes = tuple(weight for _domain, weight in y)
    if len(x) == 1 or len(y) == 1 or not any(map(any, gains)):
        return sum(given * taken * gains[i][j] for i, given in enumerate(gives) for j, taken in enumerate(takes))
    return _best_transport(gives, takes, gains)


@lru_cache(maxsize=1 << 14)
def _best_transport(gives: tuple[float, ...], takes: tuple[float, ...], gains: tuple[tuple[float, ...], ...]) -> float:
    """The highest gain, where no domain gives or takes more than its weight."""
    routes = [(i, j, gain) for i, row in enumerate(gains) for j, gain in enumerate(row) if gain]
    givers, takers = Counter(i for i, _, _ in routes), Counter(j for _, j, _ in routes)
    if all(givers[i] == 1 for i, _, _ in routes):
        return _filled_greedily(routes, gives, takes)
    if all(takers[j] == 1 for _, j, _ in routes):
        return _filled_greedily([(j, i, gain) for i, j, gain in routes], takes, gives)
    # This takes a quarter of a second to import, and most catalogues never get here.
    from scipy.optimize import linprog

    uses = [[float(i == giver) for i, _, _ in routes] for giver in range(len(gives))]
    uses += [[float(j == taker) for _, j, _ in routes] for taker in range(len(takes))]
    return -float(linprog([-gain for _, _, gain in routes], A_ub=uses, b_ub=[*gives, *takes]).fun or 0)


def _filled_greedily(routes: Sequence[tuple[int, int, float]], gives: Sequence[float], takes: Sequence[float]) -> float:
    """Where each giver has one route, each taker simply takes from its best givers first."""
    room, total = list(takes), 0.0
    for giver, taker, gain in sorted(routes, key=lambda route: -route[2]):
        amount = min(gives[giver], room[taker])
        room[taker] -= amount
        total += amount * gain
    return total


def domain_criterion(sigma: Sigma) -> Criterion:
    @lru_cache(maxsize=1 << 14)
    def finding(x: Weights, y: Weights) -> Finding:
        score = round(similarity(x, y, sigma), 9)  # A solver's 0.59999… must not miss a threshold.
        value = next(value for value, least in _THRESHOLDS if score >= least)
        field_of_x, field_of_y = main_domains(x), main_domains(y)
        if value == "distinct":
            return Finding(
                value,
                _(
                    "the document's field ({field}) is far from the person's ({other})",
                    field=field_of_x,
                    other=field_of_y,
                ),
            )
        return Finding(
            value,
            _("the document's field ({field}) is like the person's ({other})", field=field_of_x, other=field_of_y),
        )

    def compare(x: Profile, y: Profile) -> Finding | None:
        return finding(x["domains"], y["domains"]) if x["domains"] and y["domains"] else None

    return Criterion(
        "domain", ("domains",), ("veryClose", "close", "neutral"), ("distinct",), compare, batch=by_values("domains")
    )


def main_domains(weights: Weights) -> str:
    return listed(_with_main_class(domain) for domain, _weight in sorted(weights, key=lambda pair: -pair[1])[:3])


def _with_main_class(domain: str) -> str:
    """A Dewey number alone tells most readers nothing."""
    if not re.fullmatch("[0-9]{3}", domain):
        return domain
    return _("Dewey {number}, in {field}", number=domain, field=_MAIN_CLASSES[int(domain[0])])


domain = domain_criterion(dewey_sigma)
