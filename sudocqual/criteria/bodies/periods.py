"""Criteria on time. A body that changed its name has a record for each, and a document takes the name of its day."""

from sudocqual.agents.bodies.comparison import compare_names
from sudocqual.agents.grades import Grade
from sudocqual.agents.types import MEETING
from sudocqual.criteria.dates import SET_YEARS
from sudocqual.criteria.definitions import NEUTRAL, Finding, Profile, criterion
from sudocqual.model import Mention, Reference
from sudocqual.text.messages import _
from sudocqual.text.roles import roles_of_kind
from sudocqual.text.years import Years, span

_OF_DOCUMENT = ("issued", "publicationDate", "reprintNote", "volume", "role")
_OF_BODY = ("established", "terminated", "earlierEnd", "laterStart", "laterBody", "laterName")
_ABOUT_A_BODY = frozenset({"hnr", "dte", "dpc"})
"""An honouree, a dedicatee or what a picture shows keeps its name after its end, as a subject does."""


def line_of(reference: Reference) -> tuple[str, ...]:
    """The records of its earlier and later names."""
    return (*reference.attributes.get("earlierBody", ()), *reference.attributes.get("laterBody", ()))


@criterion("period", values=["within", "neutral"], against=["before", "doubtful"], reads=[*_OF_DOCUMENT, *_OF_BODY])
def period(x: Profile, y: Profile) -> Finding | None:
    """Whether Y bore its name when X's document came out."""
    issued = span(x["issued"])
    # A former owner or a library that holds a copy may come at any time.
    if issued is None or (x["role"] and roles_of_kind("copy").issuperset(x["role"])):
        return None
    if against := _too_early(issued, x, y) or _too_late(span(x["publicationDate"]) or issued, x, y):
        return against
    if not any(y[name] for name in ("established", "terminated", "earlierEnd", "laterStart")):
        return NEUTRAL
    ended = span(y["terminated"])
    is_after = ended is not None and issued.low > ended.high + x.settings.late_years
    return NEUTRAL if is_after else Finding("within")


def _too_early(issued: Years, x: Profile, y: Profile) -> Finding | None:
    if began := span(y["established"]):
        lead = 1 if y.reference.agent_type == MEETING.name else 0  # As in queries/inferences.
        if issued.high + lead >= began.low:
            return None
        detail = _(
            "the document was published {when}, but the body took this name only {began}",
            when=issued.when,
            began=began.when,
        )
        if lead:
            detail = _(
                "the document was published {when}, but the meeting was held {held}", when=issued.when, held=began.when
            )
        may_date_a_set = x["volume"] and issued.high + SET_YEARS >= began.low
        return Finding("doubtful" if may_date_a_set or began.is_unsure else "before", detail)
    # Only a doubt, since the body may be older than one that it absorbed.
    if (handed_over := span(y["earlierEnd"])) and issued.high < handed_over.low:
        detail = _(
            "the document was published {when}, but the body's earlier name ceased only {ended}",
            when=issued.when,
            ended=handed_over.when,
        )
        return Finding("doubtful", detail)
    return None


def _too_late(first_issued: Years, x: Profile, y: Profile) -> Finding | None:
    """A document is too late only if the body went on under another name.

    A reprint counts from its original, and proceedings may be late.
    """
    ended = span(y["terminated"]) or span(y["laterStart"])
    has_later_name = y["laterBody"] or y["laterName"]
    is_about_it = bool(x["role"]) and _ABOUT_A_BODY.issuperset(x["role"])
    if not ended or not has_later_name or is_about_it or y.reference.agent_type == MEETING.name:
        return None
    is_undated_reprint = x["reprintNote"] and x["publicationDate"] == x["issued"]
    if is_undated_reprint or first_issued.low <= ended.high + x.settings.late_years:
        return None
    detail = _(
        "the document was published {when}, but the body changed its name {ended}",
        when=first_issued.when,
        ended=ended.when,
    )
    return Finding("doubtful", detail)


@criterion("sameLine", values=["yes"], reads=["name", "earlierBody", "laterBody", "earlierName", "laterName"])
def same_line(x: Profile, y: Profile) -> Finding | None:
    """Whether Y is an earlier or a later name of X or, for a mention, of one of its candidates."""
    records = x.reference.candidates if isinstance(x.reference, Mention) else (x.reference.iri,)
    is_in_line = not set(records).isdisjoint(line_of(y.reference))
    if is_in_line or _names_as_other_name(x, y) or _names_as_other_name(y, x):
        return Finding("yes", _("it is the name that the body bore at the time"))
    return None


def _names_as_other_name(record: Profile, other: Profile) -> bool:
    """A reference with no id could not be followed if several records have its name."""
    names = (*record["earlierName"], *record["laterName"])
    return any(compare_names(name, other.reference.name) == Grade.SAME for name in names)


@criterion("beginnings", values=["same"], against=["different"], reads=["established"])
def beginnings(x: Profile, y: Profile) -> Finding | None:
    """Whether two records begin at one time. Two meetings of a series may differ in nothing else."""
    first, second = span(x["established"]), span(y["established"])
    if not first or not second:
        return None
    return Finding("different" if first.gap(second) else "same")
