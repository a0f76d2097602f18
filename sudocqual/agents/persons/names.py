"""Personal names, split into the parts that can be compared."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from itertools import product
from typing import Literal

from anyascii import anyascii

from sudocqual.agents.persons.generations import generation_in, without_generation
from sudocqual.agents.persons.scripts import in_one_script, script_of
from sudocqual.agents.persons.titles import has_title
from sudocqual.text.identifiers import is_iri
from sudocqual.text.words import content_words, fold, tidy, word_list, word_rows, words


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
        return tuple([forename.strip(".-") for forename in self.forenames])


@dataclass(frozen=True)
class Name:
    text: str
    readings: tuple[Reading, ...]
    generation: str
    """'jr', 'sr' or a Roman numeral; empty when the name has none."""
    script: str
    qualifier: frozenset[str]
    """The words in brackets, such as a title or a trade."""
    wife: bool
    """'Mrs' or 'Mme' may stand before a husband's forename."""

    def __str__(self) -> str:
        return self.text

    @cached_property
    def key(self) -> str:
        """Surname and first forename: the same for most spellings of one full name."""
        if not self.readings:
            return self.text
        reading = self.readings[0]
        return " ".join(("".join(reading.surname), *reading.given[:1]))

    @cached_property
    def turned_key(self) -> str:
        """The key that it would have if its surname and forenames had been swapped."""
        if not self.readings or not self.readings[0].given:
            return self.key
        reading = self.readings[0]
        return " ".join(("".join(reading.given), *reading.surname[:1]))

    @property
    def surnames(self) -> set[str]:
        """Every word that is a surname in some reading."""
        return {word for reading in self.readings for word in reading.surname}

    @cached_property
    def relative(self) -> str:
        """'widow', 'heirs' or a generation, if a word of the name says that it is borne by such a relative."""
        known = _relatives()
        relatives = [known[word] for word in words(self.text) if word in known]
        if addition := "".join(self.text.replace("(", ",,", 1).split(",", 2)[2:]):  # In brackets, or after two commas.
            relatives += [known[f"({word})"] for word in words(addition) if f"({word})" in known]
        if _JUNIOR_IN_SURNAME.search(self.text):
            relatives.append("jr")
        return min(relatives, default="")

    @cached_property
    def family(self) -> str:
        """Surname and first initial: the same for most forms of one name, and for some other names."""
        surname, _, forename = self.key.partition(" ")
        return f"{surname} {forename[:1]}"


_ENTITY = re.compile(r"&#?\w+;")
_ONE_SYLLABLE = re.compile(r"[^aeiou]{0,2}[aeiou]{1,3}(?:ng?|m|k)?")
_REALM = re.compile(r"(?:\w+ ){1,2}(?:(?:of|de|di|von|van|zu) |d['’])")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_ASIDE = re.compile(r"\(([^()]*)\)?")
_DATES_AFTER_COMMA = re.compile(r",[ a-z.-]*\d\d(?!(?:st|nd|rd|th) [A-Z])[^,()]*(?=,|$| \()")
_JUNIOR_IN_SURNAME = re.compile(r"Júnior|^[^,]+ Junior,")
"""Júnior as a part of a Portuguese surname. An English 'Jr.' is often left out, and so proves nothing."""
_WIFE = {"mrs", "mme", "madame", "frau", "senora", "sra", "signora"}
_DOCTORATE = re.compile(
    r"\b(?:Dr\.(?:[ -]?(?:med|phil|[ij]ur|theol|ing|rer|nat|pol|habil|dent|vet|h\. ?c|mult)\.)+|Dipl\.-\w+\.)", re.I
)
"""German and Austrian degrees name their faculty."""
_PLAIN = re.compile(r"(?![IVX][ivx]*,)([A-Z][a-z]{2,}), (?![IVX][ivx]*$)([A-Z][a-z]{2,}|[A-Z]\.)")
"""Most headings, which need none of what follows."""
_TOKEN = re.compile(r"-?[a-z]+\.?")


@lru_cache(maxsize=1 << 17)
def parse_name(text: str) -> Name:
    """Dates, relator terms and qualifiers are left out; a fuller form replaces its initials."""
    text = tidy(text)
    if (plain := _PLAIN.fullmatch(text)) and _special().isdisjoint(
        both := tuple(part.lower() for part in plain.groups())
    ):
        return Name(text, (Reading(both[:1], both[1:]),), "", "LATIN", frozenset(), False)
    return _parse_any(text)


@cache
def _relatives() -> dict[str, str]:
    return {word: relative for relative, *forms in word_rows("relatives") for word in forms}


@cache
def _special() -> frozenset[str]:
    """The words that are not simply a surname or a forename."""
    lists = (word_list(name) for name in ("not-names", "particles", "forms-of-address"))
    return frozenset(_WIFE).union(*lists, ("ier", "jnr", "snr"))


def _parse_any(text: str) -> Name:
    plain = _DOCTORATE.sub("Dr.", in_one_script(without_entities(text)))
    script = script_of(plain)
    if is_iri(text):  # It stands in for the name of a person whose record was not loaded.
        return Name(text, (), "", script, frozenset(), False)
    bare = re.sub(r"[\[\]]", "", re.sub(r"\[([^\[\]]*)\]", _unless_note, plain))
    asides = [part.strip() for aside in _ASIDE.findall(bare) for part in re.split("[;,]", aside)]
    bare = _ASIDE.sub(",", bare) if _ASIDE.sub("", bare).strip() else bare
    parts = [part.strip() for part in re.split("[,;，]", bare) if words(part)]
    titles = [part for place, part in enumerate(parts) if _is_title(part, place)]
    parts, generation = without_generation([part for part in parts if part not in titles])
    parts = [part for place, whole in enumerate(parts) if (part := _name_in(whole, place))][:2]
    if script == "CJK":
        parts = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", anyascii(part), count=1) for part in parts]

    qualifiers = []
    for aside in (*asides, *titles):
        if stated := generation_in(aside):
            generation = generation or stated
            aside = aside.partition(" ")[2] if has_title(aside) else ""
        if not re.search(r"\d", aside) and words(aside):
            qualifiers.append(aside)
    splits = [parts]
    if len(parts) == 2 and (fuller := next((q for q in qualifiers if _spells_out(q, parts[1], text)), None)):
        parts[1] = fuller
        qualifiers.remove(fuller)
    elif parts and (fuller := next((q for q in qualifiers if _may_be_forenames(q, parts, bare)), None)):
        splits.insert(0, [parts[0], fuller])
    spellings = (respelt for split in splits for respelt in product(*map(_with_umlauts_spelt, split)))
    readings = [reading for spelling in spellings for reading in _readings(spelling)]
    if len(parts) == 2 and " " in parts[0] and (is_degree(parts[1]) or all(map(is_degree, parts[1].split()))):
        # 'Louis Hachrell, M.D.' has a degree, unless these are initials. So the other name must bear it out.
        readings += [replace(direct, order="turned") for direct in _readings((parts[0],)) if direct.order == "usual"]
    qualifier = frozenset(word for aside in qualifiers for word in content_words(aside))
    return Name(text, tuple(dict.fromkeys(readings)), generation, script, qualifier, not _WIFE.isdisjoint(words(text)))


def _with_umlauts_spelt(part: str) -> tuple[str, ...]:
    """'Müller' may also be written 'Mueller'."""
    spelt = part.lower().translate(_UMLAUTS)
    return (part,) if spelt == part.lower() else (part, spelt)


def without_entities(text: str) -> str:
    """'Grün' from 'Gr&#252;n', also where it was escaped twice."""
    for _ in range(2 if "&" in text else 0):
        text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    return text


def is_degree(text: str) -> bool:
    """'M.D.', 'Ph. D.' or 'FRS', but not the forename 'Ma'."""
    return "".join(words(text)) in word_list("degrees") and ("." in text[:-1] or sum(map(str.isupper, text)) > 1)


def _is_clear_degree(word: str) -> bool:
    """Whether a word is a degree even with no comma before it. Two capitals may be a surname, as in 'Li Wei MA'."""
    letters = "".join(words(word))
    return is_degree(word) and (len(letters) > 2 or letters == "md")


def _unless_note(bracketed: re.Match[str]) -> str:
    return "" if "_".join(words(bracketed[1])) in word_list("name-notes") else bracketed[0]


def _is_title(part: str, place: int) -> bool:
    """'Earl' is also a forename, so in that place a title must have its realm."""
    if place == 1 and (start := _REALM.match(part)):
        return has_title(start[0]) and len(part) > start.end() and words(part)[0] not in ("earl", "dean")
    return place > 1 and has_title(part)


def _may_be_forenames(aside: str, parts: list[str], heading: str) -> bool:
    """'M. (Auguste)' is Monsieur, and 'Chris (Christopher John)' gives the forenames in full."""
    if has_title(aside) or not all(word[0].isupper() for word in aside.split()):
        return False
    if len(parts) < 2:
        return not word_list("forms-of-address").isdisjoint(words(heading))
    return parts[1] == "M." or fold(aside).startswith("".join(words(parts[1])[:1]))


def without_dates(heading: str) -> str:
    """'Darwin, Charles (naturaliste)' from 'Darwin, Charles (1809-1882 ; naturaliste)'; also ', 1809-1882'."""

    def undated(match: re.Match[str]) -> str:
        kept = [part.strip() for part in match[1].split(";") if not re.search(r"\d", part)]
        return f"({' ; '.join(kept)})" if kept else ""

    bare = _DATES_AFTER_COMMA.sub("", tidy(re.sub(r"\(([^()]*)\)", undated, heading)))
    return bare or tidy(heading)


def _name_in(part: str, place: int) -> str:
    """A part between commas, up to its dates and without a closing relator term."""
    undated = re.split(r"(?i)(?:\b(?:b|d|ca|fl|active|approximately|born|died)\b\.? ?(?=\d)|\S*\d)", part)[0]
    tokens = undated.split()
    kept = 1 if place == 0 else 0  # The first part of a name never loses its first word.
    while len(tokens) > kept and word_list("not-names").issuperset(words(tokens[-1])):
        tokens.pop()
    while place == 0 and len(tokens) > 2 and not part.isupper() and _is_clear_degree(tokens[-1]):
        tokens.pop()
    return " ".join(tokens) or ("" if place else part)


def _spells_out(aside: str, forenames: str, heading: str) -> bool:
    """'T. S. (Thomas Stearns)' is Thomas Stearns, but 'P. (professeur)' is nobody called Professeur."""
    short, full = _tokens(forenames), _tokens(aside)
    initials = [[name.strip("-")[0] for name in names[: len(short)]] for names in (short, full)]
    capital = not aside[0].islower() or heading.islower()
    return capital and initials[0] == initials[1] and any(name.endswith(".") for name in short)


def _tokens(part: str) -> list[str]:
    text = re.sub(r"\b([dl])['`]", r"\1 ", fold(part))
    written = _TOKEN.findall(re.sub(r"['`\"]", "", text))
    while len(written) > 1 and written[0].strip(".") in word_list("forms-of-address"):
        del written[0]
    tokens = []
    for token in written:
        letters = token.strip(".-")
        hyphen = "-" if token.startswith("-") else ""
        # The full stop that closes a heading makes no abbreviation of 'Lei.'
        is_syllable = re.search("[aeiouy]", letters[1:]) and letters not in word_list("long-initials")
        closing = token is written[-1] and is_syllable
        short = len(letters) == 1 or (token.endswith(".") and len(letters) <= 5 and not closing)
        tokens.append(hyphen + letters + ("." if short else ""))
    return tokens


def _readings(parts: tuple[str, ...]) -> Iterator[Reading]:
    tokenised = [tokens for part in parts if (tokens := _tokens(part))]
    for tokens in tokenised[-1:]:
        while len(tokens) > (1 if len(tokenised) == 2 else 2) and tokens[0].strip(".") in word_list("honorifics"):
            del tokens[0]
    if len(tokenised) == 2:
        yield _reading(tokenised[0], tokenised[1])
    elif tokenised:
        yield from _readings_without_comma(tokenised[0])
    # 'Smith JA': capitals run together may be initials.
    if len(run := " ".join(parts).split()) == 2 and re.fullmatch("[A-Z]{2,3}", run[1]) and not run[0].isupper():
        yield from (_reading([surname], [f"{c}." for c in run[1].lower()], "turned") for surname in words(run[0])[:1])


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
    if given and given[-1].strip(".-") in word_list("long-initials") and _ONE_SYLLABLE.fullmatch("".join(family)):
        given[-1] = given[-1].rstrip(".")  # 'Zhelenkov, Yu.' has an initial, but 'Li, Yu.' a closing full stop.
    while len(given) > 1 and given[-1] in known:
        particles.insert(0, given.pop())
    while len(family) > 1 and family[0] in known:
        particles.append(family.pop(0))
    return Reading(tuple(family), tuple(given), tuple(particles), order)
