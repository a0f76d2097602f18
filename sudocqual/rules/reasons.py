"""The evidence of a rule that fired, as a sentence."""

from sudocqual.rules.firing import Firing


def sentence(*clauses: str) -> str:
    text = "; ".join(filter(None, clauses))
    return f"{text[0].upper()}{text[1:]}."


def because(firing: Firing) -> str:
    details = dict.fromkeys(finding.detail for _, finding in firing.evidence if finding.detail)
    return "; ".join(details) or f"the rule [{firing.rule.name}] holds"


def clause(text: str) -> str:
    """A sentence made fit to stand inside another."""
    return text[0].lower() + text[1:-1]
