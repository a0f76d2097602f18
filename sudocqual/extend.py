"""What a user's own criteria and strategies are written with. See docs/reference/extending.md."""

from sudocqual.criteria.definitions import Finding, Profile, cleaner, computed, criterion, unary_filter
from sudocqual.model import Reference, Term
from sudocqual.rules.declared_strategy import Certainties, Choice, Thresholds, strategy

__all__ = [
    "Certainties",
    "Choice",
    "Finding",
    "Profile",
    "Reference",
    "Term",
    "Thresholds",
    "cleaner",
    "computed",
    "criterion",
    "strategy",
    "unary_filter",
]
