"""The decision on an agent who is a document's subject, a series' author, or the name in a name and title field.

The document is not this agent's work, so the rules and the model have nothing to go by. The heading and the shapes do.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from sudocqual.agents.grades import Grade
from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.decisions.wording import wording_for
from sudocqual.model import Authority, Breach, Mention
from sudocqual.text.messages import _, sentence

_KINDS = {"subject": _("a subject"), "series": _("a series")}


def decide_other(
    blank: LinkDecision,
    mention: Mention,
    authorities: Mapping[str, Authority],
    breach: Breach | None,
    contributors: Collection[tuple[str, str | None]],
    certain: str,
) -> LinkDecision:
    """`contributors` are documents with an authority that surely contributed. `certain` is the top of the scale."""

    def decided(status: Status, reason: str, rule: str | None = None) -> LinkDecision:
        return replace(blank, status=status, reason=sentence(reason), rule=rule, priority=int(status.is_flagged))

    def validated(reason: str, rule: str) -> LinkDecision:
        return replace(
            decided(Status.VALIDATED, reason, rule), same_as=blank.linked_to, certainty=certain, suggested=()
        )

    wording = wording_for(mention)
    is_about_work = mention.names_work and mention.kind != "series"
    if mention.linked_to is None:
        reason = wording.about_a_work if is_about_work else wording.left_unlinked(_KINDS[mention.kind])
        return replace(decided(Status.NO_AUTHORITY, reason), suggested=())
    authority = authorities[mention.linked_to]
    if breach and breach.certain:
        others = tuple(iri for iri in blank.suggested if iri != authority.iri)
        wrong = decided(Status.ERRONEOUS, breach.message, breach.constraint)
        return replace(wrong, certainty=certain, suggested=others, different_from=(authority.iri,))
    if breach:
        return decided(Status.SUSPECT if breach.blames_link else Status.UNVERIFIED, breach.message, breach.constraint)
    grades = [mention.naming.compare(name, form) for name in mention.name_forms for form in authority.name_forms]
    if all(grade == Grade.DIFFERENT for grade in grades):
        return decided(
            Status.SUSPECT,
            _("“{name}” is not a form of “{other}”", name=mention.name, other=authority.name),
            "otherName",
        )
    if is_about_work:
        return decided(Status.UNVERIFIED, _("a name and title field is about a work, so its link is not published"))
    if Grade.SAME in grades and (mention.document, authority.iri) in contributors:
        return validated(wording.also_contributed, "alsoContributor")
    is_alone = mention.candidates == (authority.iri,) and "madeFrom" not in authority.attributes
    if Grade.SAME in grades and is_alone and "copiedDates" in mention.attributes:
        return validated(_("the heading has the authority's name and dates, and there is no namesake"), "soleHeading")
    if Grade.SAME in grades and is_alone and mention.naming.is_distinctive(mention.name):
        return validated(_("the heading is a distinctive name of the authority, which has no namesake"), "soleHeading")
    return decided(
        Status.UNVERIFIED,
        _("nothing speaks against the link, but {kind} field says too little", kind=_KINDS[mention.kind]),
    )
