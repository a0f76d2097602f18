"""Reviewers' rulings over the rules' decisions."""

from dataclasses import replace

from sudocqual.decisions.judge import Judge
from sudocqual.decisions.links import LinkDecision, Status, named, priority_of
from sudocqual.decisions.wording import wording_for
from sudocqual.model import Mention, Ruling
from sudocqual.rules.ruleset import UNKNOWN
from sudocqual.rules.steps import REVIEW
from sudocqual.text.messages import _, clauses, sentence


def overruled(judge: Judge, mention: Mention, ruling: Ruling) -> LinkDecision:
    """The judge's decision on a mention, changed by what reviewers have ruled."""
    link = judge.decide(mention)
    rules, authorities, linked = judge.rules, judge.authorities, link.linked_to
    sure = ruling.same[0] if ruling.same else None
    # Saying who a person is rules no other record out, since it may be a duplicate.
    by_rules = judge.excluded(mention) if sure else link.different_from
    if ruling.new or (sure and sure not in authorities):
        by_rules = ()
    different = set(by_rules).difference(ruling.unsure, ruling.twins, [sure]).union(ruling.different)
    link = replace(link, different_from=tuple(sorted(different)))

    def ruled(status: Status, review: str, reason: str, same_as: str | None = None) -> LinkDecision:
        doubtful = status in (Status.UNVERIFIED, Status.SUGGESTED)
        probability = link.link_probability
        if probability is not None and not doubtful:
            probability = 1.0 if status == Status.VALIDATED else 0.0
        priority = 1 if probability is None else priority_of(probability)
        return replace(
            link,
            status=status,
            same_as=same_as,
            suggested=() if same_as or ruling.new else link.suggested,
            certainty=UNKNOWN if doubtful else rules.scale[0],
            rule=REVIEW,
            reason=sentence(reason),
            priority=priority if status == Status.ERRONEOUS else 0,
            link_probability=probability,
            review=review,
            worth_a_look=False,
        )

    if ruling.same:
        sure, review = ruling.same
        if sure == linked:
            return ruled(Status.VALIDATED, review, _("a reviewer has confirmed the link"), sure)
        reason = _("a reviewer has decided that this is {authority}", authority=named(sure, authorities))
        return ruled(Status.ERRONEOUS if linked else Status.MISSING, review, reason, sure)
    if ruling.new:
        status = Status.ERRONEOUS if linked else Status.NO_AUTHORITY
        return ruled(status, ruling.new, wording_for(mention).needs_authority)
    if linked and linked in ruling.different:
        instead = (
            _("by the rules, this is {authority}", authority=named(link.same_as, authorities)) if link.same_as else ""
        )
        return ruled(
            Status.ERRONEOUS,
            ruling.different[linked],
            clauses(_("a reviewer has rejected the link"), instead),
            link.same_as,
        )
    if linked and linked in ruling.unsure:
        return ruled(Status.UNVERIFIED, ruling.unsure[linked], _("a reviewer could not tell whether the link is right"))
    if not linked and ruling.unsure and not link.same_as:
        iri, review = min(ruling.unsure.items())
        return ruled(
            Status.SUGGESTED,
            review,
            _("a reviewer could not tell whether this is {authority}", authority=named(iri, authorities)),
        )
    return link
