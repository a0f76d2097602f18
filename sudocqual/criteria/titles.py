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
    known = [title for title in values_of(references, "title") if title.whole]
    by_whole = {title.whole: title for title in known}
    return Titles(by_whole, {title.proper: title for title in known if title.proper}, list(by_whole))


def _distinctive(key: str, x: Profile) -> bool:
    """Whether a title has enough words of its own. Many people wrote 'Poems' or an 'Introduction to physics'."""
    parts = [word for word in key.split() if word not in word_list("generic-words")]
    has_rare_word = any(term.rare and term.key in parts for term in x["titleWords"])
    count = len(parts) + 1 if has_rare_word else len(parts)
    return count >= x.settings.distinctive_words


def _one_title(a: str, b: str, x: Profile) -> bool:
    """Whether two titles are equal but for a misprint. Other numbers make another volume."""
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
    of_x = [x["titles"] for x in xs]
    of_y = [y["titles"] for y in ys]
    by_whole = alike([known.wholes for known in of_x], [known.wholes for known in of_y], fuzz.ratio, CLOSE_SCORE)
    titles_proper = [[title.proper for title in known.by_whole.values()] for known in of_x]
    by_proper = in_common(titles_proper, [known.by_proper for known in of_y])
    return Classes(list(map(bool, of_x)), list(map(bool, of_y)), by_whole + by_proper)


@batched(_by_titles)
@criterion("title", values=["same", "close", "common", "neutral"], reads=["titles", "titleWords"], near=_like_titles)
def title(x: Profile, y: Profile) -> Finding | None:
    of_x, of_y = x["titles"], y["titles"]
    if not of_x or not of_y:
        return None
    title_by_value = {}
    for in_x in of_x.by_whole.values():
        other = of_y.by_whole.get(in_x.whole)
        if not other:
            nearest = process.extractOne(in_x.whole, of_y.wholes, scorer=fuzz.ratio, score_cutoff=CLOSE_SCORE)
            other = of_y.by_whole[nearest[0]] if nearest else None
        if other and _distinctive(in_x.whole, x):
            title_by_value["same" if _one_title(in_x.whole, other.whole, x) else "close"] = other
        elif other := of_y.by_proper.get(in_x.proper):
            title_by_value["close" if _distinctive(in_x.proper, x) else "common"] = other
    for value in ("same", "close", "common"):
        if value in title_by_value:
            return Finding(
                value, _("another of the person's documents is titled {title}", title=quoted([title_by_value[value]]))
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
    own_name = content_words(x.reference.name)
    rare = [term for term in shared(x["titleWords"], y["titleWords"]) if term.rare and term.key not in own_name]
    if not rare:
        return NEUTRAL
    value = {1: "one", 2: "several"}.get(len(rare), "many")
    return Finding(value, _("the person's other titles also have {words}", words=quoted(rare)))


def _by_cited_words(xs: Sequence[Profile], ys: Sequence[Profile], accepted: frozenset[str]) -> Classes:
    of_x = []
    for x in xs:
        in_titles = [word for title in x["title"] for word in title.whole.split()]
        surnames = [family.partition(" ")[0] for family in x["coContributors"]]
        of_x.append(in_titles + surnames)
    of_y = [[word for note in y["sourceNote"] for word in (*note.title_words, *note.responsibility)] for y in ys]
    return Classes([bool(x["title"]) for x in xs], [bool(y["sourceNote"]) for y in ys], in_common(of_x, of_y))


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
    first_note = {_kinship(x, note): note for note in reversed(y["sourceNote"])}
    for kinship, (value, phrase) in _KINSHIPS.items():
        if kinship in first_note:
            return Finding(value, _("{clause} (“{note}”)", clause=phrase, note=shorten(first_note[kinship].text, 110)))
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
    for title in x["title"]:
        for cited in note.titles:
            # Either side may leave out the subtitle, or stop short in a long title.
            pairs = ((title.whole, cited.whole), (title.proper, cited.whole), (title.whole, cited.proper))
            key = next((a for a, b in pairs if a and _one_title(a, b, x)), "")
            if key and (_same_year(x, note) or _names_co_contributor(x, note) or _distinctive(key, x)):
                return True
            shorter, longer = sorted((title.whole, cited.whole), key=len)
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
    if note.title_words.isdisjoint(word for title in x["title"] for word in title.whole.split()):
        return "co-contributor" if co_cited else None
    if _cites(x, note):
        return "document"
    for title in x["title"]:
        for cited in note.titles:
            if fuzz.ratio(title.proper, cited.proper) >= CLOSE_SCORE and _distinctive(title.proper, x):
                return "title"
    if co_cited:
        return "co-contributor"
    rare = sum(term.rare and term.key in note.title_words for term in x["titleWords"])
    if rare > 1:
        return "words"
    return "word" if rare else None


def _names_co_contributor(x: Profile, note: SourceNote) -> bool:
    for family in x["coContributors"]:
        surname, _, initial = family.partition(" ")
        if initial and surname in note.responsibility and surname not in parse_name(x.reference.name).surnames:
            place = note.responsibility.index(surname)
            if any(word.startswith(initial) for word in note.responsibility[max(place - 2, 0) : place]):
                return True
    return False
