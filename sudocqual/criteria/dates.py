"""Criteria on dates: lives, periods of publication, theses and the making of records."""

import math
import re
from collections.abc import Sequence

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.comparison import compare_names
from sudocqual.agents.persons.names import parse_name
from sudocqual.criteria.aggregates import values_of
from sudocqual.criteria.batches import by_values
from sudocqual.criteria.definitions import (
    NEUTRAL,
    Classes,
    Finding,
    Profile,
    batched,
    computed,
    criterion,
    unary_filter,
)
from sudocqual.criteria.filters import wrote_thesis
from sudocqual.model import Reference
from sudocqual.text.dates import life_in_heading
from sudocqual.text.messages import _
from sudocqual.text.roles import has_role
from sudocqual.text.words import words
from sudocqual.text.years import Years, one_date, span

MINIMUM_AGE = 15
LIFESPAN = 100
_PRINTING = 1450
_EVENTS = {"birth": _("the birth"), "death": _("the death")}


def life_value(published: Years | None, birth: Years | None, death: Years | None) -> str | None:
    """datePubLifeCriterion (SudocQual §5.2). None is its NotComparable.

    The paper knows a publication only by one year: of a span, the end most favourable to the link counts.
    """
    if published is None:
        return None
    born, died = (date.exact if date else None for date in (birth, death))
    if born is None and died is not None:
        born = died - LIFESPAN
    if born is not None:
        if published.high < born + MINIMUM_AGE:
            return "never"
        return "compatible" if published.low <= (born + LIFESPAN if died is None else died) else "possible"
    if birth is None:
        return None
    if published.high < birth.low:
        return "never"
    return "possible" if published.low > birth.high + 2 * LIFESPAN else "neutral"


def _life_of(profile: Profile) -> tuple[Years | None, Years | None]:
    """Birth and death. Where both cannot be true, we cannot tell which is wrong, and use neither."""
    birth, death = one_date(profile["birth"]), one_date(profile["death"])
    if birth and death and (death.high < birth.low or death.low - birth.high > OLDEST_AGE):
        return None, None
    return birth, death


def _is_unsure(*dates: Years | None) -> bool:
    return any(date.is_unsure for date in dates if date)


def _life_text(birth: Years | None, death: Years | None) -> str:
    if birth and death:
        return _("was born {birth} and died {death}", birth=birth.when, death=death.when)
    return _("was born {when}", when=birth.when) if birth else _("died {when}", when=death.when) if death else ""


@batched(by_values("publicationDate", "birth", "death"))
@criterion(
    "life",
    values=["compatible", "neutral", "possible"],
    against=["never"],
    reads=["publicationDate", "birth", "death"],
)
def life(x: Profile, y: Profile) -> Finding | None:
    published, (birth, death) = span(x["publicationDate"]), _life_of(y)
    if not (value := life_value(published, birth, death)):
        return None
    if value == "never" and _is_unsure(birth, death):
        return None
    return Finding(
        value, _("the document dates from {date} and the person {life}", date=published, life=_life_text(birth, death))
    )


OLDEST_AGE = 120
"""shapes/person.ttl has the same limit."""
SET_YEARS = 50
"""How long after its first volume a set may go on. queries/inferences allows the same."""


_AGES = ("unborn", "child", "minor")


@batched(by_values("issued", "volume", "birth", "death"))
@criterion("age", values=["adult"], against=_AGES, reads=["issued", "volume", "birth", "death"])
def age(x: Profile, y: Profile) -> Finding | None:
    """The oldest that Y can have been when this very edition came out."""
    return _age(span(x["issued"]), _("the document"), x, y)


@batched(by_values("publicationDate", "volume", "birth", "death"))
@criterion("firstAge", values=["adult"], against=_AGES, reads=["publicationDate", "volume", "birth", "death"])
def first_age(x: Profile, y: Profile) -> Finding | None:
    """The same for a reproduction's original, which says nothing of the reproduction's editor."""
    return _age(span(x["publicationDate"]), _("the original"), x, y)


def _age(issued: Years | None, what: str, x: Profile, y: Profile) -> Finding | None:
    birth, death = _life_of(y)
    born = birth.low if birth else death.low - OLDEST_AGE if death else None
    if issued is None or born is None:
        return None
    years = issued.high - born
    if years >= x.settings.minimum_age:
        return Finding("adult")
    if x["volume"] and years + SET_YEARS >= x.settings.minimum_age:
        dates = _("{what} is dated {date} and the person {life}", what=what, date=issued, life=_life_text(birth, death))
        return Finding("minor", _("{dates}, though a volume may bear the first date of its set", dates=dates))
    is_unsure = _is_unsure(birth or death)
    if years < 0 or not birth:
        value = "unborn" if years < 0 else "child"
        return Finding(
            "minor" if is_unsure else value,
            _(
                "{what} was published {when}, but the person {life}",
                what=what,
                when=issued.when,
                life=_life_text(birth, death),
            ),
        )
    return Finding(
        "child" if years < x.settings.child_age and not is_unsure else "minor",
        _(
            "{what} was published {when}, when the person, born {born}, was at most {age:.0f}",
            what=what,
            when=issued.when,
            born=birth.when,
            age=years,
        ),
    )


@batched(by_values("publicationDate", "birth", "death"))
@criterion(
    "posthumous",
    values=["neutral"],
    against=["century", "decade"],
    reads=["publicationDate", "birth", "death"],
)
def posthumous(x: Profile, y: Profile) -> Finding | None:
    """How long after Y's death the document came out. Reprints make this weak, for most roles."""
    published, (birth, death) = span(x["publicationDate"]), _life_of(y)
    died = death.high if death else birth.high + OLDEST_AGE if birth else None
    if published is None or died is None:
        return None
    if (years := published.low - died) <= 10:
        return NEUTRAL
    detail = _(
        "the document dates from {date}, but the person {life}",
        date=published,
        life=_life_text(None if death else birth, death),
    )
    return Finding("century" if years > 100 and not _is_unsure(death or birth) else "decade", detail)


@batched(by_values("birth", "death"))
@criterion("lifeDates", values=["whole", "same", "compatible"], against=["far", "different"], reads=["birth", "death"])
def life_dates(x: Profile, y: Profile) -> Finding | None:
    """The dates in one heading against those in the other."""
    if not x["birth"] and not x["death"]:
        return None
    pairs = [(event, a, b) for event, a, b in zip(_EVENTS, _life_of(x), _life_of(y), strict=True) if a and b]
    for event, a, b in pairs:
        if gap := a.gap(b):
            detail = _(
                "the heading gives {event} as {heading}, and the authority as {authority}",
                event=_EVENTS[event],
                heading=a,
                authority=b,
            )
            return Finding("far" if gap > x.settings.far_years and not _is_unsure(a, b) else "different", detail)
    for event, a, b in pairs:
        if a.exact is not None and a.exact == b.exact:
            return Finding(
                "whole" if len(pairs) > 1 else "same", _("both give {event} as {date}", event=_EVENTS[event], date=a)
            )
    return Finding("compatible") if pairs else None


def _closed(dates: Sequence[Years]) -> list[Years]:
    return [date for date in dates if math.isfinite(date.high - date.low)]


@computed("activePeriod", reads=["publicationDate"])
def active_period(references: Sequence[Reference]) -> Years | None:
    return span(_closed(list(values_of(references, "publicationDate"))))


@unary_filter("reissued", reads=["activePeriod", "birth", "death"])
def reissued(y: Profile) -> bool:
    """The person's documents go on long after his or her life, in editions that need have nothing in common."""
    period, (birth, death) = y["activePeriod"], _life_of(y)
    died = death.high if death else birth.high + LIFESPAN if birth else math.inf
    return bool(died < _PRINTING or (period and (period.high > died + 10 or period.high - period.low > LIFESPAN)))


def _by_dated_subjects(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    dated = (any(re.search(r"\d{3}", term.text) for term in x["subject"]) for x in xs)
    keys = [x.reference.iri if is_dated else bool(x["subject"]) for x, is_dated in zip(xs, dated, strict=True)]
    return Classes(keys, [(y["birth"], y["death"]) for y in ys])


@batched(_by_dated_subjects)
@criterion("aboutSelf", values=["same", "neutral"], reads=["name", "subject", "birth", "death"])
def about_self(x: Profile, y: Profile) -> Finding | None:
    """Letters and memoirs have their author's heading, with its dates, as a subject."""
    life = _life_of(y)
    if not any(life) or not x["subject"]:
        return None
    headings = (re.match(r"(\D{3,80}?),? \(?\d{3,4}\??-(?:\d{3,4})?", term.text) for term in x["subject"])
    lives_by_subject = {
        h[0]: life_in_heading(h[0]) for h in headings if h and compare_names(h[1], x.reference.name) == Grade.SAME
    }
    pairs = [(a, b) for dates in lives_by_subject.values() for a, b in zip(dates, life, strict=True) if a and b]
    # A book about a namesake, such as one's father, may name both.
    if any(a.exact and a.exact == b.exact for a, b in pairs) and not any(a.gap(b) for a, b in pairs):
        return Finding("same", _("the document is about “{subject}”", subject=min(lives_by_subject)))
    return NEUTRAL


@batched(by_values("activePeriod"))
@criterion("period", values=["within", "near", "neutral"], against=["veryFar", "far"], reads=["activePeriod"])
def period(x: Profile, y: Profile) -> Finding | None:
    a, b = x["activePeriod"], y["activePeriod"]
    if a is None or b is None:
        return None
    gap = a.gap(b)
    if 10 < gap <= 30:
        return NEUTRAL
    value = "within" if not gap else "near" if gap <= 10 else "far" if gap <= 60 else "veryFar"
    return Finding(
        value, _("the document dates from {date} and the person's sure documents from {period}", date=a, period=b)
    )


@computed("thesisDate", reads=["genre", "role", "publicationDate", "sourceNote"])
def thesis_date(references: Sequence[Reference]) -> Years | None:
    """When the person wrote a thesis: from documents, or from a source note that calls itself one."""
    dates = _closed(list(values_of(filter(wrote_thesis, references), "publicationDate")))
    for note in values_of(references, "sourceNote"):
        cited = set(words(note.text))
        # The person must be named first: a record is often made from a thesis that its person supervised.
        author = parse_name(references[0].name).surnames.intersection(note.responsibility[:3])
        if author and len(note.years) == 1 and cited & {"these", "thesis", "dissertation"}:
            dates += [Years(year, year) for year in note.years]
    return span(dates)


@batched(by_values("thesisDate", "activePeriod", "roles"))
@criterion(
    "thesis",
    values=["same", "later", "neutral"],
    against=["premature", "another"],
    reads=["thesisDate", "activePeriod", "roles"],
)
def thesis(x: Profile, y: Profile) -> Finding | None:
    """X's document against the date of Y's own thesis."""
    own_thesis, written, published = y["thesisDate"], x["thesisDate"], x["activePeriod"]
    if own_thesis is None or published is None:
        return None
    if written and written.gap(own_thesis) <= 1:
        return Finding("same", _("the person's own thesis also dates from {date}", date=own_thesis))
    if written:
        return Finding(
            "another",
            _("this thesis dates from {date}, but the person's own from {own}", date=written, own=own_thesis),
        )
    if not has_role(x["roles"], "supervisor"):
        return NEUTRAL
    if published.high <= own_thesis.low:
        return Finding(
            "premature",
            _(
                "this thesis was supervised {when}, but the person's own dates from {own}",
                when=published.when,
                own=own_thesis,
            ),
        )
    return Finding("later", _("the person's own thesis, of {date}, came first", date=own_thesis))


@batched(by_values("recordCreated"))
@criterion("created", values=["sameDay", "neutral"], reads=["recordCreated"])
def created(x: Profile, y: Profile) -> Finding | None:
    if not x["recordCreated"] or not y["recordCreated"]:
        return None
    # A day that many records share is that of a batch load.
    days = [day for day in x["recordCreated"] if day in y["recordCreated"] and day.rare]
    return Finding("sameDay", _("both records were created on {day}", day=days[0])) if days else NEUTRAL
