"""Personal names, split into the parts that can be compared."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from anyascii import anyascii

from sudocqual.text.words import content_words, fold, tidy, word_list, words


@dataclass(frozen=True, slots=True)
class Reading:
    """One way to split a name. A heading has one; a name without a comma has several."""

    surname: tuple[str, ...]
    forenames: tuple[str, ...]
    """Initials and other abbreviations end in a full stop; a part joined by a hyphen starts with one."""
    particles: tuple[str, ...] = ()
    order: Literal["usual", "compound", "turned"] = "usual"

    @property
    def given(self) -> tuple[str, ...]:
        """The forenames as bare letters."""
        return tuple(forename.strip(".-") for forename in self.forenames)


@dataclass(frozen=True, slots=True)
class Name:
    text: str
    readings: tuple[Reading, ...]
    generation: str
    """'jr', 'sr' or a Roman numeral; empty when the name has none."""
    script: str
    qualifier: frozenset[str]
    """The words in brackets, such as a title or a trade."""

    def __str__(self) -> str:
        return self.text

    @property
    def key(self) -> str:
        """Surname and first forename: the same for most spellings of one full name."""
        if not self.readings:
            return self.text
        reading = self.readings[0]
        return " ".join(("".join(reading.surname), *reading.given[:1]))

    @property
    def surnames(self) -> set[str]:
        """Every word that is a surname in some reading."""
        return {word for reading in self.readings for word in reading.surname}

    @property
    def family(self) -> str:
        """Surname and first initial: the same for most forms of one name, and for some other names."""
        surname, _, forename = self.key.partition(" ")
        return f"{surname} {forename[:1]}"


_GENERATIONS = {"jr": "jr", "junior": "jr", "fils": "jr", "sr": "sr", "senior": "sr", "pere": "sr"}
_NUMERAL = re.compile(r"x{0,3}(?:ix|iv|v?i{0,3})")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_BRACKETS = re.compile(r"\(([^()]*)\)?|\[([^\[\]]*)\]")
_TOKEN = re.compile(r"-?[a-z]+\.?")


@lru_cache(maxsize=1 << 17)
def parse_name(text: str) -> Name:
    """Dates, relator terms and qualifiers are left out; a fuller form replaces its initials."""
    text = tidy(text)
    script = _script(text)
    bare = _BRACKETS.sub(",", text) if _BRACKETS.sub("", text).strip() else text.strip("()[]")
    asides = [part for match in _BRACKETS.finditer(text) for part in re.split("[;,]", match[0])]
    # What follows a qualifier is no longer the name, unless the qualifier came before the comma.
    parts = [part.strip() for part in re.split("[,;，]", bare) if words(part)]
    parts, generation = _without_generation(parts, asides)
    parts = [re.sub(r"\S*\d.*", "", parts[0]) or parts[0], *filter(_is_name, parts[1:])][:2] if parts else []
    if script == "CJK":
        parts = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", anyascii(part), count=1) for part in parts]
    spellings = dict.fromkeys((tuple(parts), tuple(part.lower().translate(_UMLAUTS) for part in parts)))
    readings = (reading for spelling in spellings for reading in _readings(spelling, asides))
    qualifier = frozenset(word for aside in asides if not re.search(r"\d", aside) for word in content_words(aside))
    return Name(text, tuple(dict.fromkeys(readings)), generation, script, qualifier)


def without_dates(heading: str) -> str:
    """'Darwin, Charles (naturaliste)' from 'Darwin, Charles (1809-1882 ; naturaliste)'."""

    def undated(match: re.Match[str]) -> str:
        kept = [part.strip() for part in match[1].split(";") if not re.search(r"\d", part)]
        return f"({' ; '.join(kept)})" if kept else ""

    return tidy(re.sub(r"\(([^()]*)\)", undated, heading)) or tidy(heading)


def _script(text: str) -> str:
    letter = next((c for c in text if unicodedata.category(c) in ("Lu", "Ll", "Lo")), "a")
    return unicodedata.name(letter, "LATIN").split()[0]


def _is_name(part: str) -> bool:
    return not re.search(r"\d", part) and not word_list("not-names").issuperset(words(part))


def _without_generation(parts: list[str], asides: list[str]) -> tuple[list[str], str]:
    generation = next((_GENERATIONS[w] for a in asides if (w := " ".join(words(a))) in _GENERATIONS), "")
    kept = []
    for place, part in enumerate(parts):
        tokens = part.split()
        for position, token in enumerate(tokens):
            word = fold(token).strip(".")
            last = position == len(tokens) - 1
            if (place or position) and word in _GENERATIONS and last and (len(word) == 2 or place != 1):
                generation = _GENERATIONS[word]
            elif (position or place > 1) and _is_numeral(token, part, alone=last and place != 1):
                generation = "i" if word == "ier" else word
            else:
                continue
            del tokens[position]
            break
        if tokens:
            kept.append(" ".join(tokens))
    return kept, generation


def _is_numeral(token: str, part: str, alone: bool) -> bool:
    word = fold(token).strip(".")
    if word in ("xi", "vi"):  # Also Chinese and Vietnamese names.
        return token.isupper() and not part.isupper()
    if len(word) == 1:  # Also initials.
        return word in "ivx" and alone and not token.endswith(".")
    return word == "ier" or bool(word and _NUMERAL.fullmatch(word))


def _tokens(part: str) -> list[str]:
    text = re.sub(r"\b([dl])['`]", r"\1 ", fold(part))
    found = _TOKEN.findall(re.sub(r"['`\"]", "", text))
    if len(found) > 1 and found[0].strip(".") in word_list("forms-of-address"):
        del found[0]
    tokens = []
    for token in found:
        letters = token.strip(".-")
        hyphen = "-" if token.startswith("-") else ""
        # The full stop that closes a heading makes no abbreviation of 'Lei.'
        closing = token is found[-1] and re.search("[aeiouy]", letters[1:])
        short = len(letters) == 1 or (token.endswith(".") and len(letters) <= 5 and not closing)
        tokens.append(hyphen + letters + "." * short)
    return tokens


def _readings(parts: tuple[str, ...], asides: list[str]) -> Iterator[Reading]:
    tokenised = [tokens for part in parts if (tokens := _tokens(part))]
    if len(tokenised) == 2:
        yield _reading(tokenised[0], _fuller(tokenised[1], asides))
    elif tokenised:
        yield from _readings_without_comma(tokenised[0])


def _fuller(forenames: list[str], asides: list[str]) -> list[str]:
    """'T. S. (Thomas Stearns)' is Thomas Stearns."""
    initials = [name.strip("-")[0] for name in forenames]
    if any(name.endswith(".") for name in forenames):
        for aside in filter(_is_name, asides):
            fuller = _tokens(aside)
            if [name.strip("-")[0] for name in fuller][: len(initials)] == initials:
                return fuller
    return forenames


def _readings_without_comma(tokens: list[str]) -> Iterator[Reading]:
    if len(tokens) == 1:
        yield _reading(tokens, [])
        return
    cuts = [cut for cut in range(len(tokens) - 1, 0, -1) if not tokens[cut].startswith("-")]
    surnames = [cut for cut in cuts if not any(len(t.strip(".-")) == 1 for t in tokens[cut:])]
    for cut in surnames:
        yield _reading(tokens[cut:], tokens[:cut], "usual" if cut == surnames[0] else "compound")
    if len(tokens[0].strip(".")) > 1:
        for cut in cuts[::-1][:2]:
            if not any(len(t.strip(".-")) == 1 for t in tokens[:cut]):
                yield _reading(tokens[:cut], tokens[cut:], "turned" if surnames else "usual")
    if not cuts or tokens[0].strip(".") in word_list("particles"):
        yield _reading(tokens, [], "compound" if cuts else "usual")


def _reading(
    surname: list[str], forenames: list[str], order: Literal["usual", "compound", "turned"] = "usual"
) -> Reading:
    known = word_list("particles")
    family, given, particles = [word.strip(".-") for word in surname], list(forenames), list[str]()
    while len(given) > 1 and given[-1] in known:
        particles.insert(0, given.pop())
    while len(family) > 1 and family[0] in known:
        particles.append(family.pop(0))
    return Reading(tuple(family), tuple(given), tuple(particles), order)
