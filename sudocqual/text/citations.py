"""Titles, publishers and dates inside ISBD strings: 'Title / responsibility / Place : Publisher , year'."""

import re
from dataclasses import dataclass
from functools import lru_cache

from sudocqual.text.dates import parse_issued
from sudocqual.text.words import content_words, tidy, word_list, words


@dataclass(frozen=True, slots=True)
class Citation:
    title: str
    publisher: str
    date: str


@dataclass(frozen=True, slots=True)
class Title:
    text: str
    whole: str
    """The content words of the title and subtitle."""
    proper: str
    """The content words before the subtitle."""

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, slots=True)
class SourceNote:
    """An authority's note on the documents that it was made from."""

    text: str
    titles: tuple[Title, ...]
    years: frozenset[int]
    responsibility: tuple[str, ...]
    """The words after the first title, where contributors are named."""
    title_words: frozenset[str]

    def __str__(self) -> str:
        return self.text


_NO_PUBLISHER = re.compile(r"s n|sn|sine nomine|o v|.*\b(?:inconnue?|non identifie|not identified|unknown)")
_DEFENCE = re.compile(r" le (\d{4}) \[[^\[\]]*\]$")  # theses.fr: 'Title / Author le 2013 [ Paris 4 ]'
_EXTENT = re.compile(r"\d ?(?:p|pp|f|ff|cm|mm|vol|feuillets?|pages?|folios?|pi[eè]ces?)\b", re.I)


@lru_cache(maxsize=1 << 12)
def parse_citation(text: str) -> Citation:
    """A date is taken only from the imprint: a year in a title is the subject's, not the book's."""
    title, *areas = tidy(text).split(" / ")
    if areas and (defence := _DEFENCE.search(areas[-1])):
        return Citation(title, "", defence[1])
    imprint = parse_imprint(areas[-1] if areas else "")
    return Citation(title.strip(" ,"), imprint.publisher, imprint.date)


def parse_imprint(text: str) -> Citation:
    """'Paris : Dunod , 1969'. Sudoc writes a space before the comma that leads to the date."""
    rest, *dates = re.split(r"(?:^| ), ", tidy(text))
    date = ", ".join(part for part in dates if not _EXTENT.search(part) and parse_issued(part))
    _, colon, publisher = rest.partition(" : ")
    return Citation("", re.split(" [;:] ", publisher)[0].strip() if colon else "", date)


def publisher_key(text: str) -> str:
    """The words that tell a publisher from others; empty for '[s.n.]' and the like."""
    if _NO_PUBLISHER.fullmatch(" ".join(words(text))):
        return ""
    dull = word_list("publisher-words") | word_list("stop-words")
    return " ".join(word for word in words(text) if word not in dull and len(word) > 1)


def parse_title(text: str) -> Title:
    text = tidy(text)
    bare = text.partition(" / ")[0]
    proper = re.split(r" ?: | = | ; ", bare)[0]
    return Title(text, " ".join(content_words(bare)), " ".join(content_words(proper)))


_YEAR = re.compile(r"\b(?:1[4-9]|20)\d\d\b")
_DISCLAIMER = re.compile(
    r"\b(?:not (?:the )?(?:author|same)|not to be confused|pas confondre|pas l auteur|nicht identisch)"
)
_AFTER_TITLE = re.compile(r"\. - |\s*[(\[][^()\[\]]*[)\]]\W*$|, (?:\w+\.? )?\[?\d{4}\W*$")


def parse_source_note(text: str) -> SourceNote:
    """One note may cite several documents: 'A / x, 1987. B / y, 1989'."""
    text = tidy(text)
    if _DISCLAIMER.search(" ".join(words(text))):
        return SourceNote(text, (), frozenset(), (), frozenset())
    titles = []
    for cited in re.split(r"(?<=\b\d{4})\. (?!- )", text):
        title, slash, _ = cited.partition(" / ")
        titles.append(parse_title(title if slash else _AFTER_TITLE.split(title)[0]))
    years = frozenset(map(int, _YEAR.findall(text)))
    responsibility = tuple(words(text.partition(" / ")[2]))
    title_words = frozenset(word for title in titles for word in title.whole.split())
    return SourceNote(text, tuple(title for title in titles if title.whole), years, responsibility, title_words)


@lru_cache(maxsize=1 << 12)
def cites_work(note: SourceNote) -> bool:
    """Whether a note names a document, and not only a reference work or a web site where the person was looked up."""
    if not note.titles:
        return False
    return bool(note.responsibility) or word_list("reference-sources").isdisjoint(words(note.text))


_VOLUME = re.compile(
    r"\b(?:t|tome|tomus|tomo|vol|volume|volumen|band|bd|teil|deel) "
    r"(?:\d{1,3}|[ivx]+|premier|\w+ieme|(?:prim|secund|terti|quart|quint)(?:us|um|o)|second|one|two|three)\b"
)


def names_volume(title: str) -> bool:
    """'Rhétorique. Tome troisième'."""
    return bool(_VOLUME.search(" ".join(words(title))))
