"""How well two personal names agree, and the keys under which names that may agree meet."""

import re
from functools import cache, lru_cache

from rapidfuzz.distance import OSA

from sudocqual.agents.grades import Grade
from sudocqual.agents.persons.characters import characters
from sudocqual.agents.persons.generations import as_generation, generations_conflict
from sudocqual.agents.persons.names import Name, Reading, parse_name
from sudocqual.agents.persons.romanisation import compare_romanised, forget_romanised, romanised_keys
from sudocqual.agents.persons.scripts import UNSPACED, accents_conflict, run_together
from sudocqual.agents.persons.titles import qualifiers_conflict
from sudocqual.text.words import word_list, word_rows, words

_TYPO_LENGTH = 6  # In a shorter word, one other letter makes another name.
_SYLLABLE = "(?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])(?:[iu]?(?:ang|an|ao|ai|ong|a)|eng|en|ei|ing|in|ou|[iu][eoiun]|[eiou])"
_FEMININE = re.compile(r".{1,2}|(?:i?[ae]nn?|in|ett|ell|iqu)[ae]")  # Paul is not short for Pauline.
_SERVANT_OF = re.compile(r"abd(?:(?:[aeiou]|ou)l|[aeiou]([rsnz])(?=\1))?")
_ARABIC_COMPOUNDS = (_SERVANT_OF, re.compile("m[ou]h[ae]mm?[aeo]d"))
_PINYIN = re.compile(_SYLLABLE)


@lru_cache(maxsize=1 << 18)
def compare_names(first: str, second: str) -> Grade | None:
    """The best grade over all readings. None when unlike spellings say nothing, as across scripts."""
    a, b = parse_name(first), parse_name(second)
    if not a.readings or not b.readings:
        return Grade.SAME if a.text == b.text else None
    if not all(any(reading.order == "usual" for reading in name.readings) for name in (a, b)):  # Initials alone.
        return Grade.SAME if words(a.text) == words(b.text) else None
    if generations_conflict(a.generation, b.generation):
        return Grade.DIFFERENT
    if a.script in UNSPACED and run_together(a.text) == run_together(b.text) != "":
        return Grade.SAME
    grade = max(_compare_readings(x, y) for x in a.readings for y in b.readings)
    if grade < Grade.CLOSE:
        grade = max(grade, compare_romanised(first, second), _compare_reordered(a, b))
    if grade > Grade.DISTANT and are_told_apart(a, b):
        grade = Grade.DISTANT
    if a.script != b.script:
        return min(grade, Grade.CLOSE) or None
    if a.script == "CJK" and _characters(a) != _characters(b):
        return min(grade, Grade.DISTANT)  # Many characters share one sound.
    if a.script == "CJK":
        return Grade.SAME
    unlike = qualifiers_conflict(a.qualifier, b.qualifier)
    # With a single name, only its number tells the emperor from the monk.
    single = not (a.readings[0].forenames and b.readings[0].forenames)
    if unlike or a.wife != b.wife or (single and a.generation != b.generation):
        return min(grade, Grade.DISTANT)
    return grade if a.generation == b.generation else min(grade, Grade.CLOSE)


def are_told_apart(a: Name, b: Name) -> bool:
    """Like as they are, one is a widow, the heirs or a grandson, or has another Vietnamese vowel."""
    # Filho and Júnior say the same.
    is_relative = a.relative != b.relative and (a.relative or a.generation) != (b.relative or b.generation)
    return is_relative or accents_conflict(a.text, b.text)


@lru_cache(maxsize=1 << 16)
def _in_any_order(text: str) -> frozenset[str]:
    """Its words sorted, and its surname and forenames sorted. Initials in another order are other people."""
    name = parse_name(text)
    reading = name.readings[0]
    parts = [*reading.surname, *reading.given, *reading.particles]
    if not reading.given:
        return frozenset()
    initials = [part for part in parts if len(part) == 1]
    whole = [as_generation(part) for part in parts if len(part) > 1]
    by_word = [*sorted([*whole, *filter(None, [name.generation])]), *initials]
    if initials:
        return frozenset([" ".join(by_word)] if len(whole) > 1 or len(initials) > 1 else [])
    return frozenset([" ".join(by_word), " ".join(sorted(["".join(reading.surname), "".join(reading.given)]))])


def _compare_reordered(a: Name, b: Name) -> Grade:
    """Surname and forename swapped, or entry under another word. Thomas Martin is seldom Martin Thomas."""
    return Grade.DIFFERENT if _in_any_order(a.text).isdisjoint(_in_any_order(b.text)) else Grade.DISTANT


def _characters(name: Name) -> str:
    return characters(name.text) or "".join(c for c in name.text.partition("(")[0] if c.isalpha() and not c.isascii())


def _compare_readings(a: Reading, b: Reading) -> Grade:
    orders = {a.order, b.order}
    if "usual" not in orders:
        return Grade.DIFFERENT
    whole_surname = "".join(a.surname) == "".join(b.surname)
    if whole_surname and "".join(a.given + a.particles) == "".join(b.given + b.particles):
        initials = [sum(len(name) == 1 for name in reading.given) for reading in (a, b)]
        grade = Grade.SAME if initials[0] == initials[1] else Grade.CLOSE
    else:
        grade = min(Grade.CLOSE, _compare_surnames(a, b))
        grade = grade and min(grade, compare_forenames(a.forenames, b.forenames))
        if not grade and whole_surname and (_are_rearranged(a, b) or _are_one_arabic_name(a, b)):
            grade = Grade.DISTANT
    if orders == {"usual"}:
        return grade
    # A guessed split must be borne out by the other name.
    if not whole_surname:
        return min(grade, Grade.DISTANT) if "compound" in orders else Grade.DIFFERENT
    if "turned" in orders:
        return min(grade, Grade.CLOSE if a.forenames and b.forenames else Grade.DISTANT)
    return grade


def _are_rearranged(a: Reading, b: Reading) -> bool:
    """The same forenames in another order, as 'Minh Le' and 'Le-Minh'. Initials in another order are other people."""
    ours, theirs = (sorted(reading.given + reading.particles) for reading in (a, b))
    return ours == theirs and all(len(forename) > 1 for forename in ours)


def _are_one_arabic_name(a: Reading, b: Reading) -> bool:
    """'Abd al-Rahman' and 'Abdurrahman', or 'Muhammad Reza' and 'Mohammadreza'."""
    ours, theirs = "".join(a.given), "".join(b.given)
    for compound in _ARABIC_COMPOUNDS:
        if (our_start := compound.match(ours)) and (their_start := compound.match(theirs)):
            rests = ours[our_start.end() :], theirs[their_start.end() :]
            return len(rests[0]) > 2 and _sound(rests[0]) == _sound(rests[1])
    return False


def joined_surnames(reading: Reading) -> set[str]:
    """The surname as one word, with none, some or all of its particles: Fontaine, Lafontaine, Delafontaine."""
    return {"".join(reading.particles[start:] + reading.surname) for start in range(len(reading.particles) + 1)}


def _compare_surnames(a: Reading, b: Reading) -> Grade:
    x, y = "".join(a.surname), "".join(b.surname)
    if joined_surnames(a) & joined_surnames(b):
        return Grade.SAME
    if _usual_spelling(x) == _usual_spelling(y):
        return Grade.CLOSE
    if set(a.surname) <= set(b.surname) or set(b.surname) <= set(a.surname):
        return Grade.CLOSE if a.forenames and b.forenames else Grade.DISTANT
    return Grade.DISTANT if _misspelt(x, y) else Grade.DIFFERENT


def _misspelt(a: str, b: str) -> bool:
    if min(len(a), len(b)) > 3 and _sound(a) == _sound(b):
        return True
    return max(len(a), len(b)) >= _TYPO_LENGTH and OSA.distance(a, b, score_cutoff=1) <= 1


def compare_forenames(a: tuple[str, ...], b: tuple[str, ...]) -> Grade:
    if not a or not b:
        return Grade.CLOSE
    for run, names in ((a, b), (b, a)):  # 'JF' for Jean-François
        if len(run) == 1 < len(names) and run[0].strip(".") == "".join(n.strip("-")[0] for n in names):
            return Grade.CLOSE
    a, b = _without_patronymics(a, b)
    fewer, more = sorted((a, b), key=len)
    grade = min(_compare_forename(x.lstrip("-"), y.lstrip("-")) for x, y in zip(fewer, more, strict=False))
    if len(fewer) < len(more):
        extra = more[len(fewer)]
        if extra.startswith("-") and not extra.endswith(".") and not fewer[-1].endswith("."):
            grade = min(grade, Grade.DISTANT)  # Jean is not short for Jean-François.
        if not grade and any(name in more[1:] and not name.endswith(".") for name in fewer[:1]):
            grade = Grade.DISTANT  # Known by a middle name.
    if not grade and _leaves_out_a_middle_name(fewer, more):
        grade = Grade.DISTANT
    if not grade and ("m.",) in (a, b):
        grade = Grade.DISTANT  # 'M.' may be Monsieur.
    return grade


def _leaves_out_a_middle_name(fewer: tuple[str, ...], more: tuple[str, ...]) -> bool:
    """'Jason S.' beside 'Jason J. S.'."""
    return fewer[0] == more[0] and not fewer[0].endswith(".") and set(fewer) < set(more)


def _without_patronymics(a: tuple[str, ...], b: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """'Muhammad b. Ali' is 'Muhammad ibn Ali'. Where neither name spells it out, 'b.' is an initial."""
    known = word_list("patronymics")
    if known.isdisjoint(a[1:-1] + b[1:-1]):
        return a, b

    def without(names: tuple[str, ...]) -> tuple[str, ...]:
        inner = range(1, len(names) - 1)
        return tuple(name for place, name in enumerate(names) if place not in inner or name.strip(".") not in known)

    return without(a), without(b)


def _compare_forename(a: str, b: str) -> Grade:
    if a == b:
        return Grade.SAME
    if _usual_spelling(a) == _usual_spelling(b):
        return Grade.CLOSE
    for short, full in ((a, b), (b, a)):
        stem = short.rstrip(".")
        if (stem, full) in _short_forms() or (short.endswith(".") and full.startswith(stem)):
            return Grade.CLOSE
        if short.endswith(".") and stem in word_list("long-initials") and full[0] in "ijy" and full[1:2] == stem[1]:
            return Grade.CLOSE
        if len(short) >= 3 and full.startswith(short):
            ending = full[len(short) :]
            if _are_two_chinese_names(short, full):
                return Grade.DIFFERENT
            is_half_a_name = _SERVANT_OF.fullmatch(short)  # 'Abd' starts hundreds of names, and is short for none.
            return Grade.DISTANT if is_half_a_name or _FEMININE.fullmatch(ending) else Grade.CLOSE
    return Grade.DISTANT if _misspelt(a, b) else Grade.DIFFERENT


def _are_two_chinese_names(short: str, full: str) -> bool:
    """A syllable is not short for a name that starts with its letters: Jian is not Jianhua, nor is Jia."""
    splits = ((full[:place], full[place:]) for place in range(len(short), len(full) + 1))
    return bool(_PINYIN.fullmatch(short)) and any(
        _PINYIN.fullmatch(first) and (not second or _PINYIN.fullmatch(second)) for first, second in splits
    )


@cache
def _spellings() -> dict[str, str]:
    return {form: row[0] for row in word_rows("name-spellings") for form in row}


def _usual_spelling(word: str) -> str:
    """'muhammad' for 'mohamed' and 'md.'."""
    return _spellings().get(word.rstrip("."), word)


@cache
def _short_forms() -> frozenset[tuple[str, str]]:
    return frozenset((short, full) for full, *shorts in word_rows("short-forms") for short in shorts)


_SOUNDS = {"ae": "a", "oe": "o", "ue": "u", "ph": "f", "ck": "c", "k": "c", "y": "i", "w": "v", "mac": "mc"}
_SOUND = re.compile("|".join(_SOUNDS))


@lru_cache(maxsize=1 << 16)
def _sound(word: str) -> str:
    """The word without the differences of spelling that do not change how it is said."""
    return re.sub(r"(.)\1+", r"\1", _SOUND.sub(lambda match: _SOUNDS[match[0]], re.sub("nd$", "nt", word)))


@lru_cache(maxsize=1 << 14)
def _full_initials(forename: str) -> set[str]:
    return {full[0] for short, full in _short_forms() if short == forename}


@lru_cache(maxsize=1 << 17)
def name_keys(text: str) -> frozenset[tuple[str, str]]:
    """(surname, initial) pairs. Names that may agree share a pair, or a surname if one initial is empty."""
    keys, whole = romanised_keys(text), parse_name(text)
    if whole.script in UNSPACED:
        keys.add((f"={run_together(text)}", "="))
    for reading in whole.readings:
        parts = (part for part in reading.surname if part not in word_list("particles"))
        surnames = {_sound(s) for s in (*joined_surnames(reading), *parts, _usual_spelling("".join(reading.surname)))}
        given = reading.given
        initials = {_sound(name)[0] for name in given} | {name[0] for name in (*given, *map(_usual_spelling, given))}
        initials |= _full_initials(given[0]) if given else set()
        if not initials or reading.forenames == ("m.",):
            initials.add("")
        keys |= {(surname, initial) for surname in surnames for initial in initials}
    return frozenset(keys)


def forget_names() -> None:
    """Empties the caches. They only take memory when millions of names are each read once."""
    parse_name.cache_clear()
    name_keys.cache_clear()
    forget_romanised()


@lru_cache(maxsize=1 << 17)
def typo_keys(text: str) -> frozenset[tuple[str, str]]:
    """Keys of the same shape, for a name that leads nowhere. Used for every name, they would chain blocks.

    One slip in a surname leaves its first two letters whole, or its last two. A slip of order leaves every word.
    """
    if not parse_name(text).readings:
        return frozenset()
    keys = {(f"={joined}", "-") for joined in _in_any_order(text)}
    surname, _, forename = parse_name(text).key.partition(" ")
    if len(surname) >= _TYPO_LENGTH - 1 and len(forename) >= 2:
        keys |= {(f"{surname[:2]}- {forename}", "-"), (f"-{surname[-2:]} {forename}", "-")}
    return frozenset(keys)


def is_typo(name: str, other: str) -> bool:
    """Whether two names with a typo key in common differ by one slip, in the surname or in the order of words."""
    is_near = OSA.distance(parse_name(name).key, parse_name(other).key, score_cutoff=1) == 1
    is_reordered = not _in_any_order(name).isdisjoint(_in_any_order(other))
    return (is_near or is_reordered) and bool(compare_names(name, other))
