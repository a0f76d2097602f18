"""Criteria on titles: against a person's other documents, and against the sources that a record cites."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rapidfuzz import fuzz, process

from sudocqual.agents.persons.names import parse_name
from sudocqual.criteria.aggregates import near_by, pooled, quoted, shared, sharing, values_of
from sudocqual.criteria.batches import alike, by_sharing, in_common
from sudocqual.criteria.company import co_contributors
from sudocqual.criteria.definitions import NEUTRAL, Attributes, Classes, Finding, Profile, batched, computed, criterion
from sudocqual.model import Reference
from sudocqual.settings import Settings
from sudocqual.text.citations import SourceNote, Title
from sudocqual.text.messages import _
from sudocqual.text.words import content_words, shorten, word_list

CLOSE_SCORE = 82

title_words = pooled("titleWords", "titleWord")
_READ_BY_SOURCE = {"title": None, "issued": None, "titleWords": title_words, "coContributors": co_contributors}


@dataclass(frozen=True)
class Titles:
    by_whole: dict[str, Title]
    by_proper: dict[str, Title]
    wholes: list[str]

    def __bool__(self) -> bool:
        return bool(self.wholes)

    def __str__(self) -> str:
        return f"{len(self.wholes)}: {quoted(self.by_whole.values())}"


@computed("titles", reads=["title"])
def titles(references: Sequence[Reference]) -> Titles:
    found = [title for title in values_of(references, "title") if title.whole]
    by_whole = {title.whole: title for title in found}
    return Titles(by_whole, {title.proper: title for title in found if title.proper}, list(by_whole))


def _distinctive(key: str, x: Profile) -> bool:
    """Many people wrote 'Poems' or an 'Introduction to physics'."""
    parts = [word for word in key.split() if word not in word_list("generic-words")]
    rare = sum(term.rare and term.key in parts for term in x["titleWords"])
    return len(parts) + min(rare, 1) >= x.settings.distinctive_words


def _one_title(a: str, b: str, x: Profile) -> bool:
    """Equal but for a misprint. Other numbers make another volume."""
    if a == b:
        return True
    return fuzz.ratio(a, b) >= x.settings.same_title and re.findall(r"\d+", a) == re.findall(r"\d+", b)


def _like_titles(profiles: Sequence[Profile]) -> Iterator[tuple[int, int]]:
    yield from sharing(profile["titles"].by_proper for profile in profiles)
    holders = [number for number, profile in enumerate(profiles) for _ in profile["titles"].wholes]
    wholes = [whole for profile in profiles for whole in profile["titles"].wholes]
    scores = process.cdist(wholes, wholes, scorer=fuzz.ratio, score_cutoff=CLOSE_SCORE, dtype="uint8")
    yield from ((holders[i], holders[j]) for i, j in zip(*scores.nonzero(), strict=True) if holders[i] < holders[j])


def _by_titles(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    ours, theirs = ([profile["titles"] for profile in side] for side in (xs, ys))
    near = alike([own.wholes for own in ours], [own.wholes for own in theirs], fuzz.ratio, CLOSE_SCORE)
    proper = in_common(
        [[one.proper for one in own.by_whole.values()] for own in ours], [own.by_proper for own in theirs]
    )
    return Classes(list(map(bool, ours)), list(map(bool, theirs)), near + proper)


@batched(_by_titles)
@criterion("title", values=["same", "close", "common", "neutral"], reads=["titles", "titleWords"], near=_like_titles)
def title(x: Profile, y: Profile) -> Finding | None:
    ours, theirs = x["titles"], y["titles"]
    if not ours or not theirs:
        return None
    found = {}
    for mine in ours.by_whole.values():
        other = theirs.by_whole.get(mine.whole)
        if not other and (
            near := process.extractOne(mine.whole, theirs.wholes, scorer=fuzz.ratio, score_cutoff=CLOSE_SCORE)
        ):
            other = theirs.by_whole[near[0]]
        if other and _distinctive(mine.whole, x):
            found["same" if _one_title(mine.whole, other.whole, x) else "close"] = other
        elif other := theirs.by_proper.get(mine.proper):
            found["close" if _distinctive(mine.proper, x) else "common"] = other
    for value in ("same", "close", "common"):
        if value in found:
            return Finding(
                value, _("another of the person's documents is titled {title}", title=quoted([found[value]]))
            )
    return NEUTRAL


@batched(by_sharing("titleWords", only_rare=True))
@criterion(
    "words",
    values=["many", "several", "one", "neutral"],
    reads=["titleWords"],
    near=near_by("titleWords", only_rare=True),
)
def words(x: Profile, y: Profile) -> Finding | None:
    """Rare title words in common: three or more, two, one."""
    if not x["titleWords"] or not y["titleWords"]:
        return None
    own = content_words(x.reference.name)
    if not (rare := [term for term in shared(x["titleWords"], y["titleWords"]) if term.rare and term.key not in own]):
        return NEUTRAL
    value = ("one", "several", "many")[min(len(rare), 3) - 1]
    return Finding(value, _("the person's other titles also have {words}", words=quoted(rare)))


def _by_cited_words(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    ours = [
        [
            *(word for mine in x["title"] for word in mine.whole.split()),
            *(family.partition(" ")[0] for family in x["coContributors"]),
        ]
        for x in xs
    ]
    theirs = [[word for note in y["sourceNote"] for word in (*note.title_words, *note.responsibility)] for y in ys]
    return Classes([bool(x["title"]) for x in xs], [bool(y["sourceNote"]) for y in ys], in_common(ours, theirs))


@batched(_by_cited_words)
@criterion(
    "source",
    values=["cited", "akin", "related", "hinted", "neutral"],
    reads=["sourceNote", "title", "titleWords", "issued", "coContributors"],
)
def source(x: Profile, y: Profile) -> Finding | None:
    """Whether Y's record cites X's document, one much like it, or only shares rare words with it."""
    if not y["sourceNote"] or not x["title"]:
        return None
    found = {_kinship(x, note): note for note in reversed(y["sourceNote"])}
    for kinship, (value, phrase) in _KINSHIPS.items():
        if kinship in found:
            return Finding(value, _("{clause} (“{note}”)", clause=phrase, note=shorten(found[kinship].text, 110)))
    return NEUTRAL


_KINSHIPS = {
    "document": ("cited", _("the authority record cites this title")),
    "title": ("akin", _("the authority record cites a like title")),
    "co-contributor": ("akin", _("the authority record's source names another contributor of this document")),
    "words": ("related", _("the title shares rare words with the authority record's source")),
    "word": ("hinted", _("the title shares a rare word with the authority record's source")),
}


def citing_note(authority: Reference, mention: Reference, settings: Settings) -> SourceNote | None:
    """The authority's first source note that cites the mention's document."""
    x = Profile(mention, Attributes(_READ_BY_SOURCE, settings))
    return next((note for note in authority.attributes.get("sourceNote", ()) if _cites(x, note)), None)


def _cites(x: Profile, note: SourceNote) -> bool:
    for mine in x["title"]:
        for cited in note.titles:
            # Either side may leave out the subtitle, or stop short in a long title.
            pairs = ((mine.whole, cited.whole), (mine.proper, cited.whole), (mine.whole, cited.proper))
            key = next((a for a, b in pairs if a and _one_title(a, b, x)), "")
            if key and (_same_year(x, note) or _names_co_contributor(x, note) or _distinctive(key, x)):
                return True
            shorter, longer = sorted((mine.whole, cited.whole), key=len)
            if (
                longer.startswith(shorter)
                and len(shorter.split()) > x.settings.distinctive_words
                and _same_year(x, note)
            ):
                return True
    return False


def _same_year(x: Profile, note: SourceNote) -> bool:
    return any(date.low - 1 <= year <= date.high + 1 for date in x["issued"] for year in note.years)


def _kinship(x: Profile, note: SourceNote) -> str | None:
    """The most that the note has in common with X's document."""
    co_cited = _names_co_contributor(x, note)
    if note.title_words.isdisjoint(word for mine in x["title"] for word in mine.whole.split()):
        return "co-contributor" if co_cited else None
    if _cites(x, note):
        return "document"
    for mine in x["title"]:
        for cited in note.titles:
            if fuzz.ratio(mine.proper, cited.proper) >= CLOSE_SCORE and _distinctive(mine.proper, x):
                return "title"
    if co_cited:
        return "co-contributor"
    rare = sum(term.rare and term.key in note.title_words for term in x["titleWords"])
    return (None, "word", "words")[min(rare, 2)]


def _names_co_contributor(x: Profile, note: SourceNote) -> bool:
    for family in x["coContributors"]:
        surname, _, initial = family.partition(" ")
        if initial and surname in note.responsibility and surname not in parse_name(x.reference.name).surnames:
            place = note.responsibility.index(surname)
            if any(word.startswith(initial) for word in note.responsibility[max(place - 2, 0) : place]):
                return True
    return False
