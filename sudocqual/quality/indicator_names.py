"""Names for the papers' indicators that say what each one counts.

Their keys are the papers' terms, and some mislead when quoted alone: `linking_errors` counts every link that the audit
could not confirm, which is most links of a sound catalogue.
"""

from sudocqual.text.messages import _, listed

_COMPARISON = {
    "incompleteness": _("Mentions with no link whose authority is sure"),
    "linking_errors": _("Links that the audit did not confirm, most of which may be right"),
    "links_refuted": _("Links that the audit rules out"),
    "links_unconfirmed": _("Links that the audit neither confirms nor rules out"),
    "non_uniqueness": _("Pairs of authorities not shown to differ, of any names (no count of duplicates)"),
    "non_uniqueness_among_namesakes": _("Pairs of namesakes not shown to differ (no count of duplicates)"),
}
_LOGICAL = {
    "self_contradictory_authorities": _("authorities that contradict themselves"),
    "links_failing_condition_1": _("links that a constraint rules out"),
    "condition_1": _("links that break no constraint, right or wrong"),
    "classes_failing_condition_2": _("authorities whose links contradict each other"),
    "condition_2": _("authorities whose links do not contradict each other"),
    "condition_3": _("pairs said to differ that a constraint also tells apart"),
    "condition_3_among_namesakes": _("pairs of namesakes that a constraint tells apart"),
}
_WHOSE = {"asserted": _("In the catalogue"), "computed": _("In the published links")}


def indicator_name(key: str) -> str:
    """`key` is as in 'logical.asserted.condition_1'. One that is not known stays as it is."""
    match key.split("."):
        case ["completeness"]:
            return _("Mentions that have a link, right or wrong")
        case ["comparison", measure] if measure.removeprefix("relative_") in _COMPARISON:
            return _COMPARISON[measure.removeprefix("relative_")]
        case ["logical", whose, measure] if measure in _LOGICAL:
            return listed([_WHOSE[whose], _LOGICAL[measure]], ": ")
        case ["structural", whose, measure]:
            term = _("“{term}”, a formal property and no error rate", term=measure.replace("_", " "))
            return listed([_WHOSE[whose], term], ": ")
    return key
