"""New authorities: the other forms of name that their mentions give, and the headings that they would share."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from sudocqual.agents.types import PERSONAL_NAMES
from sudocqual.authorities.files import AuthorityFile
from sudocqual.authorities.headings import life_of
from sudocqual.records.resources import Resource
from sudocqual.text.dates import life_in_heading
from sudocqual.text.messages import _, clauses, in_quotes
from sudocqual.text.words import folded, shorten

_QUOTED = 5
_READ = 50


def other_forms(heading: str, mentions: Sequence[Resource]) -> list[str]:
    """The names in the mentions that do not file under the heading."""
    without_dates = PERSONAL_NAMES.without_dates
    forms = {folded(without_dates(heading)): ""}
    for mention in mentions:
        for name in sorted(map(without_dates, mention.names() + mention.names("sq:variantName"))):
            forms.setdefault(folded(name), name)
    return sorted(filter(None, forms.values()))


def shared_headings(headings: Iterable[str]) -> list[str]:
    """The headings that come more than once, whatever their case and punctuation."""
    headings = list(headings)
    counts = Counter(map(folded, headings))
    return sorted({folded(heading): heading for heading in headings if counts[folded(heading)] > 1}.values())


def is_taken(heading: str, file: AuthorityFile, drafts: Collection[str] = ()) -> bool:
    """Whether a record of the file, other than these drafts, has this very name with these very dates."""
    name, life = folded(PERSONAL_NAMES.without_dates(heading)), life_in_heading(heading)
    bearers = file.records(set(file.starting_with(name, _READ)).difference(drafts)).values()
    return any(
        folded(PERSONAL_NAMES.without_dates(record.names()[0])) == name and life_of(record) == life
        for record in bearers
    )


def heading_warnings(drafts: Mapping[str, str], file: AuthorityFile) -> Iterator[str]:
    """`drafts` are the headings of new authorities, by IRI."""
    advice = _("Give each its dates or a fuller name, or merge those that are one.")
    if shared := shared_headings(drafts.values()):
        yield _(
            "Several new authorities have one heading: {headings}. {advice}", headings=quoted(shared), advice=advice
        )
    if taken := sorted({heading for heading in drafts.values() if is_taken(heading, file, drafts)}):
        yield _(
            "A new authority has the heading of a record that exists: {headings}. {advice}",
            headings=quoted(taken),
            advice=advice,
        )


def quoted(headings: Sequence[str]) -> str:
    first = clauses(*(in_quotes(shorten(heading)) for heading in headings[:_QUOTED]))
    return _("{first}, and {n:,} more", first=first, n=len(headings) - _QUOTED) if len(headings) > _QUOTED else first
