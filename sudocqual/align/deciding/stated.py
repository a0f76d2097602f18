"""The audit of the links that a record states. Each is judged as if it had not been stated."""

from collections.abc import Mapping, Sequence

from sudocqual.align.deciding.choosing import Choice, key_of
from sudocqual.align.deciding.pairs import Comparison, Strength
from sudocqual.decisions.alignments import StatedLink
from sudocqual.decisions.links import Status
from sudocqual.text.messages import _, sentence


def judge_link(
    linked: Comparison, comparisons: Sequence[Comparison], choice: Choice, matched_with: Mapping[str, str]
) -> StatedLink:
    """`comparisons` are all the authority's, the best first. `matched_with` gives each other record's sure match."""
    status, *clauses = _status(linked, comparisons, choice, matched_with)
    return StatedLink(linked.other, Status(status), sentence(*clauses))


def _status(
    linked: Comparison, comparisons: Sequence[Comparison], choice: Choice, matched_with: Mapping[str, str]
) -> tuple[str, ...]:
    if key_of(linked) in choice.matches:
        return Status.VALIDATED, linked.identity.evidence
    if linked.is_ruled_out:
        return Status.ERRONEOUS, linked.difference.evidence
    against = linked.difference.evidence if linked.is_in_doubt else ""
    rivals = [rival for rival in comparisons if rival.file == linked.file and rival.other != linked.other]
    for rival in rivals:
        if key_of(rival) in choice.matches:
            # With nothing against the linked record, the two may be duplicates in their file.
            return Status.ERRONEOUS if against else Status.SUSPECT, against, _fits_better(rival)
    if owner := matched_with.get(linked.other):
        return Status.SUSPECT, against, _("that record is the match of <{authority}>", authority=owner)
    if against:
        return Status.SUSPECT, against
    for rival in rivals:
        is_likely = rival.identity.strength >= Strength.LIKELY and not rival.is_in_doubt
        if is_likely and rival.identity.level > linked.identity.level and rival.other not in matched_with:
            return Status.SUSPECT, _fits_better(rival)
    withheld = choice.withheld.get(key_of(linked), "")
    return Status.UNVERIFIED, _("nothing but the link itself proves it"), withheld, linked.objections


def _fits_better(rival: Comparison) -> str:
    return _(
        "“{name}” <{rival}> fits better: {evidence}",
        name=rival.other_name,
        rival=rival.other,
        evidence=rival.identity.evidence,
    )


def link_to_no_record(target: str) -> StatedLink:
    return StatedLink(target, Status.UNVERIFIED, sentence(_("the other file has no record with this id")))


def link_to_another_type(target: str, name: str) -> StatedLink:
    reason = _("of this record and “{name}”, only one is a person's", name=name)
    return StatedLink(target, Status.ERRONEOUS, sentence(reason))
