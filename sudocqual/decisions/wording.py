"""The parts of reasons that say what kind of agent they are about."""

from sudocqual.agents.types import CORPORATE_NAMES, PERSONAL_NAMES
from sudocqual.model import Reference
from sudocqual.text.messages import _


class Wording:
    """The wording for persons. That for bodies and meetings replaces each part."""

    needs_authority: str = _("a reviewer has decided that this person needs a new authority")
    about_a_work: str = _("a name and title field is about a work, and is given no person's link")
    also_contributed: str = _("the same person surely contributed to the document")
    not_own_work: str = _(
        "  The document is not this person's own work, so only the heading and the shapes are weighed."
    )

    def other_kind(self, kind: str) -> str:
        return _("the linked record describes {kind}, not a person", kind=kind)

    def not_the_same(self, authority: str) -> str:
        return _("the linked one, {authority}, cannot be the same person", authority=authority)

    def left_unlinked(self, kind: str) -> str:
        return _("{kind} with no link is given no person's link", kind=kind)

    def duplicate(self, authority: str, evidence: str) -> str:
        return _("it seems to be the same person as {authority}: {evidence}", authority=authority, evidence=evidence)

    def one_agent(self, documents: int, lacking: str) -> str:
        return _("{n:,} documents under this name are one person's, and {lacking}", n=documents, lacking=lacking)


class _OfBodies(Wording):
    needs_authority = _("a reviewer has decided that this body needs a new authority")
    about_a_work = _("a name and title field is about a work, and is given no body's link")
    also_contributed = _("the same body surely contributed to the document")
    not_own_work = _("  The document is not this body's own work, so only the heading and the shapes are weighed.")

    def other_kind(self, kind: str) -> str:
        return _("the linked record describes {kind}, not a body or a meeting", kind=kind)

    def not_the_same(self, authority: str) -> str:
        return _("the linked one, {authority}, cannot be the same body", authority=authority)

    def left_unlinked(self, kind: str) -> str:
        return _("{kind} with no link is given no body's link", kind=kind)

    def duplicate(self, authority: str, evidence: str) -> str:
        return _("it seems to be the same body as {authority}: {evidence}", authority=authority, evidence=evidence)

    def one_agent(self, documents: int, lacking: str) -> str:
        return _("{n:,} documents under this name are one body's, and {lacking}", n=documents, lacking=lacking)


_BY_NAMING = {PERSONAL_NAMES: Wording(), CORPORATE_NAMES: _OfBodies()}


def wording_for(reference: Reference) -> Wording:
    return _BY_NAMING[reference.naming]
