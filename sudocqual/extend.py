"""What a user's own criteria are written with. See docs/extending.md."""

from sudocqual.criteria.definitions import Finding, Profile, cleaner, computed, criterion, unary_filter
from sudocqual.model import Reference, Term

__all__ = ["Finding", "Profile", "Reference", "Term", "cleaner", "computed", "criterion", "unary_filter"]
