"""The names in a cell that lists several, as people type them: with commas, 'and' or '&'."""

import re
from typing import NamedTuple

from sudocqual.agents.guesses import is_body
from sudocqual.agents.persons.commonness import is_usual_forename
from sudocqual.agents.persons.generations import generation_in
from sudocqual.agents.persons.names import is_degree
from sudocqual.agents.persons.titles import has_title
from sudocqual.text.roles import relator
from sudocqual.text.words import counted, shorten, word_list, words

_OUTSIDE_BRACKETS = r"(?![^()]*\))"
_AND = re.compile(
    rf"(?:,? (?:and|AND|with|&|&amp;|et|und|och|og|oraz|és|и|και|[/+•·]) |(?<=\w\w)&(?=\w\w)){_OUTSIDE_BRACKETS}"
)
_AND_OR_NAME = re.compile(rf" (?:y|e|i|a|en|ja|ve|și|-) {_OUTSIDE_BRACKETS}")
"""'And' in other languages, which may also stand inside one name: Ortega y Gasset, Thomas a Kempis."""
UNSPACED_NAME = "[\u4e00-\u9fff\uac00-\ud7a3]{2,5}"
"""A whole name in Chinese characters or in Hangul."""
_UNSPACED_LIST = re.compile(rf"{UNSPACED_NAME}(?:、{UNSPACED_NAME})+|{UNSPACED_NAME}(?:[,，] ?{UNSPACED_NAME}){{2,}}")
_QUOTED = re.compile("'([^']+)'|\"([^\"]+)\"")
_AND_OTHERS = re.compile(r",? (?:et al\.?|and others|u\. ?a\.)$")
_INITIALS = re.compile(r"(?:[^\W\d_]\.[ -]?)*[^\W\d_]\.?")


class Listed(NamedTuple):
    names: list[str]
    is_doubtful: bool = False
    """It is kept as one name, but may be several."""


def names_in(text: str) -> Listed:
    """A text is only split where every piece is a whole personal name."""
    if _UNSPACED_LIST.fullmatch(text):
        return Listed(re.findall(UNSPACED_NAME, text))
    if re.fullmatch(r"\[(?:,? ?\0)+\]", _QUOTED.sub("\0", text)):  # A list as Python or JSON writes it.
        return Listed([single or double for single, double in _QUOTED.findall(text)])
    pieces = _AND.split(_AND_OTHERS.sub("", text))
    if len(pieces) == 1 and is_body(text):
        return Listed([text], _starts_with_persons(_segments(text)))
    if len(pieces) == 1:
        return _by_other_and(pieces[0]) or _by_commas(pieces[0], is_in_list=False)
    listed = [_by_commas(piece, is_in_list=not _is_inverted(pieces[-1])) for piece in pieces]
    names = [name for piece in listed for name in piece.names]
    if any(map(is_body, names)):
        is_after_person = _is_inverted(names[0]) and not is_body(names[0]) and len(words(names[-1])) > 2
        return Listed([text], is_after_person or _starts_with_persons(names))
    if all(len(words(name)) > 1 for name in names):
        return Listed(names, any(piece.is_doubtful and not _is_inverted(piece.names[0]) for piece in listed))
    return Listed([text], is_doubtful=not is_body(text))


def _starts_with_persons(names: list[str]) -> bool:
    """Whether two whole personal names stand before a body's, as in a list of an article's authors."""
    return len(names) > 2 and all(1 < len(words(name)) < 4 and not is_body(name) for name in names[:2])


def _by_other_and(text: str) -> Listed | None:
    """Split where both sides are plainly names. 'Ana Ruiz y Luis Soto' may be one name, like 'Juan Pérez y San Gil'."""
    *before, last = _AND_OR_NAME.split(text)
    if len(before) != 1 or len(words(before[0])) < 2 or len(words(last)) < 2:
        return None
    first = _by_commas(before[0], is_in_list=not _is_inverted(last))
    if _is_inverted(last):
        return Listed([*first.names, last]) if all(map(_is_inverted, first.names)) else None
    if "," in last or _is_inverted(first.names[-1]):
        return None
    may_join_surnames = len(first.names) == 1 and re.search(" [yei] ", text)
    if may_join_surnames:
        return Listed([text], is_doubtful=is_usual_forename(words(last)[0]))
    return Listed([*first.names, last])


class Doubts:
    """The cells of one table that may hold several names, for one warning."""

    def __init__(self) -> None:
        self.place = ""
        """The place of the row in hand."""
        self._doubtful: list[tuple[str, str]] = []
        self._writes_surname_first = False

    def note(self, text: str, listed: Listed) -> None:
        if listed.is_doubtful:
            self._doubtful.append((self.place, text))
        elif _is_inverted(text) and " " not in text.partition(",")[0]:
            self._writes_surname_first = True

    def warnings(self) -> list[str]:
        """Where other rows have the surname first, one comma is no reason for doubt."""
        cells = [
            (place, text)
            for place, text in self._doubtful
            if not (self._writes_surname_first and _is_inverted(text) and not _AND.search(text))
        ]
        if not cells:
            return []
        place, text = cells[0]
        more = f", as may {counted(len(cells) - 1, 'more cell')}" if len(cells) > 1 else ""
        return [f"{place}: “{shorten(text)}” may be several names{more}. It is read as one. Put ; between names."]


def _is_inverted(name: str) -> bool:
    return len(_segments(name)) == 2


def _segments(text: str) -> list[str]:
    """Between commas. Dates, titles, degrees and roles stay with the name before them."""
    segments: list[str] = []
    for segment in filter(None, map(str.strip, re.split(f",{_OUTSIDE_BRACKETS}", text))):
        if segments and _is_addition(segment, after=segments[-1]):
            segments[-1] += f", {segment}"
        else:
            segments.append(segment)
    return segments


def _is_addition(segment: str, after: str) -> bool:
    if not re.match(r"[^\W\d_]", segment) or re.search(r"\d", segment.partition("(")[0]) or segment[0].islower():
        return True
    if _INITIALS.fullmatch(segment):
        return is_degree(segment) and len(after.split()) > 1
    is_role = len(segment) > 3 and bool(relator(segment))
    is_title = has_title(segment.split()[0]) and (" " not in segment or not segment.split()[1][0].isupper())
    is_other_word = word_list("not-names").issuperset(words(segment)) or is_degree(segment)
    return is_role or is_title or is_other_word or bool(generation_in(segment))


def _by_commas(text: str, is_in_list: bool) -> Listed:
    """`is_in_list` says that the text stands beside a name that is written forename first."""
    segments = _segments(text)
    if len(segments) < 2:
        return Listed([text])
    tokens = [re.split("[,(]", segment)[0].split() for segment in segments]
    if all(len(name) > 1 and not _INITIALS.fullmatch(" ".join(name)) for name in tokens):
        # 'García Márquez, Gabriel José' is one name, but no surname starts or ends with an initial.
        has_initial = any(_INITIALS.fullmatch(word) and word.isupper() for word in (tokens[0][0], tokens[0][-1]))
        if len(segments) > 2 or is_in_list or has_initial or re.fullmatch("[A-Z]{2}", tokens[0][-1]):
            return Listed(segments)
        return Listed([text], is_doubtful=True)
    if len(segments) == 2:
        return Listed([text])
    surnames, forenames = segments[::2], segments[1::2]
    are_pairs = all(len(name) == 1 for name in tokens[::2]) or all(map(_INITIALS.fullmatch, forenames))
    if len(surnames) == len(forenames) and are_pairs:
        return Listed([f"{surname}, {forename}" for surname, forename in zip(surnames, forenames, strict=True)])
    return Listed([text], is_doubtful=True)
