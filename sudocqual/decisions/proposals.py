"""What a decision on a link proposes that a reviewer do."""

from typing import Literal, NamedTuple

from sudocqual.agents.types import TYPES
from sudocqual.decisions.links import LinkDecision, Status


class Proposal(NamedTuple):
    action: Literal["move", "link", "remove", "keep"]
    authority: str

    @property
    def verdict(self) -> str:
        """The review decision that carries it out."""
        return "different" if self.action == "remove" else "same"


def proposal_of(link: LinkDecision) -> Proposal | None:
    """A flagged link is never proposed for keeping.

    None for a mention with no link and no candidate, and for a link that is worth a look.
    """
    if link.worth_a_look:
        return None
    best = link.same_as or next(iter(link.suggested), None)
    if link.linked_to is None:
        return Proposal("link", best) if best else None
    if not link.status.is_flagged:
        return Proposal("keep", link.linked_to)
    # When the link is ruled out, the other candidates are merely what is left.
    is_ahead = link.same_as or link.status == Status.SUSPECT or _offers_name_of_its_day(link)
    if best and best != link.linked_to and is_ahead:
        return Proposal("move", best)
    return Proposal("remove", link.linked_to)


def _offers_name_of_its_day(link: LinkDecision) -> bool:
    """Whether a body's reason names the best suggestion, as it does for the name borne at the document's date."""
    is_body = not TYPES[link.agent_type].naming.has_life
    return is_body and bool(link.suggested) and f"<{link.suggested[0]}>" in link.reason


def overrules(link: LinkDecision, verdict: str, authority: str | None) -> bool:
    """Whether a review decision keeps a link that is flagged, or parts with one that is sure."""
    if link.review or verdict == "unsure":
        return False
    if verdict == "same" and authority == link.linked_to:
        return link.status.is_flagged
    if verdict == "different":
        return authority == link.same_as
    return verdict in ("same", "new") and link.same_as not in (None, authority)
