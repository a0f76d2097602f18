"""Criteria on what a document is about, its language, and the part that the person had in it."""

from sudocqual.criteria.aggregates import near_by, pooled, quoted, shared
from sudocqual.criteria.batches import by_sharing, by_values
from sudocqual.criteria.definitions import NEUTRAL, Finding, Profile, batched, criterion, unary_filter
from sudocqual.text.messages import _

subjects = pooled("subjects", "subject")
languages = pooled("languages", "language")
original_languages = pooled("originalLanguages", "originalLanguage")


@batched(by_sharing("subjects"))
@criterion("subject", values=["several", "rare", "same", "neutral"], reads=["subjects"], near=near_by("subjects"))
def subject(x: Profile, y: Profile) -> Finding | None:
    """Two or more rare headings in common, one, or only common ones."""
    if not x["subjects"] or not y["subjects"]:
        return None
    if not (common := shared(x["subjects"], y["subjects"])):
        return NEUTRAL
    detail = _("the person's other documents are also about {subjects}", subjects=quoted(common, 2))
    rare = sum(term.rare for term in common)
    if rare > 1:
        return Finding("several", detail)
    return Finding("rare" if rare else "same", detail)


@batched(by_values("languages", "originalLanguages"))
@criterion(
    "language",
    values=["sameTranslation", "same"],
    against=["different"],
    reads=["languages", "originalLanguages"],
)
def language(x: Profile, y: Profile) -> Finding | None:
    if not x["languages"] or not y["languages"]:
        return None
    target = next((code for code in x["languages"] if code in y["languages"]), None)
    if target is None:
        return Finding(
            "different", _("none of the person's sure documents is in {language}", language=next(iter(x["languages"])))
        )
    if origin := next((code for code in x["originalLanguages"] if code in y["originalLanguages"]), None):
        return Finding(
            "sameTranslation",
            _("the person's other documents are also from {origin} into {language}", origin=origin, language=target),
        )
    return Finding("same", _("the person's other documents are also in {language}", language=target))


@unary_filter("inEnglish", reads=["languages"])
def in_english(x: Profile) -> bool | None:
    return "English" in x["languages"] if x["languages"] else None


@batched(by_values("roles"))
@criterion("role", values=["same"], against=["different"], reads=["roles"])
def role(x: Profile, y: Profile) -> Finding | None:
    if not x["roles"] or not y["roles"]:
        return None
    if common := [code for code in x["roles"] if code in y["roles"]]:
        return Finding("same", _("the person has had the same role ({role})", role=common[0]))
    return Finding("different", _("the person has not had this role ({role})", role=next(iter(x["roles"]))))
