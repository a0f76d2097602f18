"""The evidence of a rule that fired, in words."""

from sudocqual.rules.firing import Firing
from sudocqual.text.messages import _, clauses


def because(firing: Firing) -> str:
    details = dict.fromkeys(finding.detail for _name, finding in firing.evidence if finding.detail)
    return clauses(*details) or _("the rule [{rule}] holds", rule=firing.rule.name)
