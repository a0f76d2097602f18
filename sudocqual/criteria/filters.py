"""Filters. On an authority, those about documents hold when they do for one of its sure mentions."""

from collections.abc import Sequence

from sudocqual.criteria.aggregates import pooled
from sudocqual.criteria.definitions import Filter, Profile, computed, unary_filter
from sudocqual.model import Mention, Reference
from sudocqual.text.messages import _
from sudocqual.text.roles import has_role, is_known_role, roles_of_kind

CROWD = 5

roles = pooled("roles", "role")
genres = pooled("genres", "genre")


def wrote_thesis(reference: Reference) -> bool:
    attributes = reference.attributes
    return "thesis" in attributes.get("genre", ()) and has_role(attributes.get("role", ()), "author")


@computed("thesesWritten", reads=["genre", "role"])
def theses_written(references: Sequence[Reference]) -> int:
    return sum(map(wrote_thesis, references))


@unary_filter("thesisAuthor", reads=["thesesWritten", "roles", "genres"], says=_("the person wrote this thesis"))
def thesis_author(x: Profile) -> bool | None:
    return x["thesesWritten"] > 0 if x["roles"] and x["genres"] else None


@unary_filter("literary", reads=["genres"], says=_("the document is literary"))
def literary(x: Profile) -> bool | None:
    return "literary" in x["genres"] if x["genres"] else None


def _in_role(name: str, kind: str, says: str = "") -> Filter:
    return Filter(name, ("roles",), lambda x: has_role(x["roles"], kind) if x["roles"] else None, says)


supervisor = _in_role("supervisor", "supervisor", _("the person is named as supervisor of this thesis"))
examiner = _in_role("examiner", "examiner", _("the person is named as an examiner of this thesis"))
author = _in_role("author", "author")
intellectual = _in_role("intellectual", "intellectual")


def _only_in_role(name: str, kind: str) -> Filter:
    return Filter(name, ("roles",), lambda x: roles_of_kind(kind).issuperset(x["roles"]) if x["roles"] else None)


copy_role = _only_in_role("copyRole", "copy")
any_age_role = _only_in_role("anyAgeRole", "any-age")


@unary_filter("roleUnknown", reads=["roles"])
def unknown_role(x: Profile) -> bool:
    """A role is not understood, so it may be an owner's or a child's, and no other role says that it is neither."""
    known = set(filter(is_known_role, x["roles"]))
    return len(known) < len(set(x["roles"])) and known <= roles_of_kind("copy") | roles_of_kind("any-age")


@unary_filter("roleUnstated", reads=["roles"])
def no_role(x: Profile) -> bool:
    return not x["roles"]


@unary_filter("copiedDates", reads=["copiedDates"], says=_("the heading has the authority's name and dates"))
def copied_dates(x: Profile) -> bool:
    return bool(x["copiedDates"])


@unary_filter("rc")
def is_mention(x: Profile) -> bool:
    return isinstance(x.reference, Mention)


@unary_filter("ra")
def is_authority(x: Profile) -> bool:
    return not isinstance(x.reference, Mention)


@unary_filter("crowd")
def crowd(x: Profile) -> bool | None:
    """The mention has so many candidates that a wrong one is easily picked."""
    return len(x.reference.candidates) >= CROWD if isinstance(x.reference, Mention) else None


@unary_filter("namesakes")
def namesakes(x: Profile) -> bool | None:
    return len(x.reference.candidates) > 1 if isinstance(x.reference, Mention) else None


@unary_filter("commonInIndex")
def common_in_index(x: Profile) -> bool | None:
    """An index has so many other records of this very name that the right one may be among them."""
    return x.reference.others_in_index >= x.settings.many_namesakes
