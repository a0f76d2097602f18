"""How a SPARQL server is asked for a surname: through Virtuoso's text index, or by a regular expression."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain, combinations, product

import pyoxigraph as ox

from sudocqual.agents.persons.names import parse_name
from sudocqual.processes import in_batches
from sudocqual.text.words import fold, tidy

_USUAL_ACCENTS = "áàâäãåāçčćéèêëěęíîïīłñńňóôöõøřśšşúùûüůūýžż"
_COMMON_ACCENTS = "áäçčéèíñóöřšúüž"
_WORDS_A_QUERY = 60


@cache
def _accented() -> dict[str, str]:
    forms: dict[str, str] = defaultdict(str)
    for letter in map(chr, chain(range(0xC0, 0x250), range(0x1E00, 0x1F00))):
        if letter.islower() and len(plain := fold(letter)) == 1:
            forms[plain] += letter
    return forms


def _keys(name: str) -> list[str]:
    readings = parse_name(name).readings
    return sorted({max(reading.surname, key=len) for reading in readings if reading.order != "compound"})


def _as_written(name: str) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]+", tidy(name).partition(",")[0]) if not word.isascii()]


def by_pattern(name: str) -> str:
    """A filter for the surname in any case, with or without accents, composed or not.

    Virtuoso matches no accented letter in the result of STR(), nor the capital of one.
    """

    def either(letter: str) -> str:
        accented = _accented().get(letter, "")
        return f"[{letter}{accented}{''.join(small.upper() for small in accented if len(small.upper()) == 1)}]"

    spelt = ["[\u0300-\u036f]*".join(map(either, key)) for key in _keys(name)]
    written = (form for word in _as_written(name) for form in dict.fromkeys([word, word.capitalize(), word.upper()]))
    return f'FILTER(isLiteral(?name) && REGEX(?name, {ox.Literal("|".join([*spelt, *written]))}, "i"))'


def by_text_index(name: str) -> Iterator[str]:
    """Patterns that together find the surname. The index tells accents apart, so each spelling is asked for."""
    written = _as_written(name)
    spellings = {*written, *(unicodedata.normalize("NFD", word) for word in written)}
    for key in _keys(name):
        spellings.update([key], _with_accents(key, 1, _USUAL_ACCENTS), _with_accents(key, 2, _COMMON_ACCENTS))
    for batch in in_batches(sorted(spellings), _WORDS_A_QUERY):
        either = " OR ".join(f"'{word}'" for word in batch)
        yield f"?bearer ?named ?name . ?name <bif:contains> {ox.Literal(either)} ."


def _with_accents(word: str, number: int, accents: str) -> Iterator[str]:
    for places in combinations(range(len(word)), number):
        choices = (
            [accented for accented in accents if fold(accented) == letter] if place in places else [letter]
            for place, letter in enumerate(word)
        )
        yield from map("".join, product(*choices))
