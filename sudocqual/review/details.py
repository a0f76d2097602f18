"""What a decision says of a record that it makes: a new record's heading, dates and source, or a merge's heading."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from sudocqual.agents.types import Naming
from sudocqual.authorities.headings import life_of
from sudocqual.decisions.new_persons import agreed_dates
from sudocqual.errors import InputError
from sudocqual.journal.authorities import Draft
from sudocqual.journal.standing import Standing
from sudocqual.records.resources import Resource
from sudocqual.review.headings import heading_of
from sudocqual.review.refusals import Refusal
from sudocqual.text.dates import life_in_heading, parse_life, parse_life_date
from sudocqual.text.words import tidy, words
from sudocqual.text.years import Years

MAX_TEXT = 10_000
_LONGEST_LIFE = 120
"""The longest life in years, as in the shape sq:TooLongALife."""


def checked_text(text: str, what: str) -> str:
    if len(text) > MAX_TEXT or text.encode(errors="replace").decode() != text:
        raise InputError(f"The {what} must be valid text, of at most {MAX_TEXT:,} characters.")
    return text.strip()


def of_new_record(given: Mapping[str, str], draft: Draft | None, naming: Naming) -> dict[str, str]:
    """Blank dates or a blank source are kept only where they take away those that the `draft` has."""
    details = {name: tidy(checked_text(text, name)) for name, text in given.items()}
    if "heading" in details:
        if not (heading := details["heading"]):
            raise Refusal("A new authority needs a heading.", "blank-heading")
        if not naming.is_name(heading) and not naming.has_life:
            raise Refusal(f"“{heading}” is not a name.", "not-a-body-name", [heading])
        if not naming.is_name(heading):
            raise Refusal(f"“{heading}” is not a name. Write it as “Surname, Forename”.", "not-a-name", [heading])
        if naming.has_life:
            _check_life(heading, *life_in_heading(heading))
    if (dates := details.get("dates")) and not naming.has_life:
        _check_period(dates)
    elif dates:
        if not any(life := parse_life(dates)):
            advice = "Write them as 1931-2004, 1931- or -2004."
            raise Refusal(f"“{dates}” are not life dates. {advice}", "not-dates", [dates])
        _check_life(dates, *life)
    return {name: text for name, text in details.items() if text or (draft and getattr(draft, name))}


def _check_period(written: str) -> None:
    """A body may last for centuries, and a meeting has one year, which may be still to come."""
    start, end = parse_life(written)
    if not (start or end or parse_life_date(written)) or (start and end and end.high < start.low):
        raise Refusal(f"“{written}” is no period. Write it as 1965-1992, 1965- or 1987.", "not-a-period", [written])


def dates_in(mentions: Iterable[Resource]) -> str:
    """Dates that were copied from the authority which the documents are leaving are that other person's."""
    lives = [life_of(mention) for mention in mentions if not mention.has("sq:copiedDates")]
    return agreed_dates((life.birth for life in lives), (life.death for life in lives))


def _check_life(written: str, birth: Years | None, death: Years | None) -> None:
    this_year = date.today().year
    years_to_come = [word for word in words(written) if word.isdigit() and len(word) == 4 and int(word) > this_year]
    if years_to_come or any(event and event.low > this_year for event in (birth, death)):
        raise Refusal(f"“{written}” has a year that is still to come.", "future-dates", [written])
    if birth and death and death.high < birth.low:
        raise Refusal(f"In “{written}”, the death comes before the birth.", "death-first", [written])
    if birth and death and death.low - birth.high > _LONGEST_LIFE:
        raise Refusal(f"“{written}” is a life of over {_LONGEST_LIFE} years.", "long-life", [written])


def of_merge(chosen: str, records: Sequence[str], kept: str, standing: Standing) -> dict[str, str]:
    """`chosen` is a heading, with or without its dates, or the IRI of the record that has it.

    It may be that of a record which was merged into one of these `records` before.
    """
    chosen, originals = tidy(checked_text(chosen, "heading")), standing.checker.originals
    merged = (standing.merges[iri].records if iri in standing.merges else [iri] for iri in (*records, kept))
    givers = [iri for of_side in merged for iri in of_side if originals.is_authority(iri)]
    if chosen == kept and kept not in givers:  # A new authority keeps its heading unless another is chosen.
        return {}
    headings = {iri: heading_of(originals.resource(iri)) for iri in givers}
    by_iri = (iri for iri in givers if iri == chosen.strip("<>"))
    with_dates = (iri for iri in givers if words(str(headings[iri])) == words(chosen))
    by_name = (iri for iri in givers if chosen in originals.resource(iri).names())
    if not (giver := next(by_iri, None) or next(with_dates, None) or next(by_name, None)):
        raise InputError(f"“{chosen}” is not the heading of one of these records.")
    return {"heading": headings[giver].name, "heading_of": giver}
