"""A proposal as a line of text for the terminal and the spreadsheet, and back."""

import re

from sudocqual.decisions.proposals import Proposal
from sudocqual.records.seen import SEVERAL
from sudocqual.results.ledger import Ledger


def in_words(proposal: Proposal, ledger: Ledger) -> str:
    if proposal.action == "keep" or proposal.action == "remove":
        return f"{proposal.action} the link"
    row = ledger.authorities([proposal.authority]).get(proposal.authority)
    heading = [row.decision.name, "" if any(map(str.isdigit, row.decision.name)) else row.dates] if row else []
    return f"{proposal.action} to {', '.join(filter(None, heading))} <{proposal.authority}>"


def from_words(text: str, linked_to: str | None) -> Proposal | None:
    action = text.lower().partition(" ")[0]
    if action in ("keep", "remove") and linked_to:
        return Proposal("keep" if action == "keep" else "remove", linked_to)
    if action in ("move", "link") and (target := re.search(r"<([^<>\s]+)>$", text)):
        return Proposal("move" if action == "move" else "link", target[1])
    return None


def heading_in(text: str, authority: str) -> dict[str, str]:
    """The name, and the year of birth if it is exact, that a proposal gives for this authority."""
    if not (proposed := re.fullmatch(rf"(?:move|link) to (.+) <{re.escape(authority)}>", text)):
        return {}
    name = re.sub(r", (?:born |died )?(?:ca\. )?\d.*", "", proposed[1])
    born = re.fullmatch(r", (?:born (\d{4})|(\d{4}) – .*)", proposed[1].removeprefix(name))
    either = SEVERAL.join(dict.fromkeys([name, proposed[1]]))  # The dates may be part of the name.
    return {"name": either, "born": born[1] or born[2]} if born else {"name": either}


def new_authorities_in_words(ledger: Ledger) -> dict[str, str]:
    """Each mention's proposed authority, in words. A number tells apart two that have one heading."""
    numbered = enumerate(ledger.new_authorities(), 1)
    return {iri: f"new authority {number}: {new.heading}" for number, new in numbered for iri in new.mentions}


def is_new_authority(text: str) -> bool:
    return bool(re.match(r"new authority \d+: ", text))
