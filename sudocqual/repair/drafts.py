"""What the mentions of a new person say of that person: the fullest name, the dates, and the other forms."""

from collections.abc import Sequence

from sudocqual.agents.persons.names import without_dates
from sudocqual.authorities.headings import life_of
from sudocqual.records.resources import Resource
from sudocqual.text.words import folded
from sudocqual.text.years import Years


def drafted_heading(mentions: Sequence[Resource]) -> str:
    """The longest name, with the years of birth and death on which all the mentions that have one agree."""
    name = max(sorted(without_dates(name) for mention in mentions for name in mention.names()), key=len)
    # Dates that were copied from the authority which the documents are leaving are that other person's.
    lives = [life_of(mention) for mention in mentions if not mention.has("sq:copiedDates")]
    born, died = _agreed([life.birth for life in lives]), _agreed([life.death for life in lives])
    return f"{name}, {born}-{died}" if born or died else name


def _agreed(dates: Sequence[Years | None]) -> str:
    known = [date for date in dates if date]
    exact = [date for date in known if date.exact and date.exact > 0]
    return str(exact[0].exact) if exact and not any(map(exact[0].gap, known)) else ""


def other_forms(heading: str, mentions: Sequence[Resource]) -> list[str]:
    """The names in the mentions that do not file under the heading."""
    forms = {folded(without_dates(heading)): ""}
    for mention in mentions:
        for name in sorted(map(without_dates, mention.names() + mention.names("sq:variantName"))):
            forms.setdefault(folded(name), name)
    return sorted(filter(None, forms.values()))
