"""The evidence of a rule that fired: which criteria gave it, and how it reads in words."""

from sudocqual.rules.firing import Firing
from sudocqual.text.messages import _, clauses


def because(firing: Firing) -> str:
    details = dict.fromkeys(finding.detail for _name, finding in firing.evidence if finding.detail)
    return clauses(*details) or _("the rule [{rule}] holds", rule=firing.rule.name)


def rests_on(firing: Firing | None, *criteria: str) -> bool:
    """Whether a rule fired, and one of the criteria of these names is among its evidence."""
    return firing is not None and any(name in criteria for name, _finding in firing.evidence)
