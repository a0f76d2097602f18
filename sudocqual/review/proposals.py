"""A proposal as a line of text for the terminal and the spreadsheet, and back."""

import re

from sudocqual.decisions.proposals import Proposal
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
