"""A rule file's text as statements, each with its place. What they mean is checked in `ruleset`."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from sudocqual.errors import RuleError

_GRAMMAR = r"""
start: (clause | scale | thresholds | compare | prefer | set | directive)*

clause: [LABEL] atom ":-" literal ("," literal)* "."
literal: [NOT] atom
atom: NAME "(" NAME ("," NAME)* ")"
scale: "scale" NAME (">" NAME)+ "."
thresholds: "thresholds" NAME ">" NAME ">" NAME "."
compare: "compare" NAME ":" NAME (NAME | SIGNS) ("," NAME (NAME | SIGNS))* ["unless" NAME] "."
prefer: "prefer" NAME (RELATION NAME)+ "."
set: _SET NAME NUMBER "."
directive: NAME (STRING | LABEL) "."

NOT: "not"
_SET.2: /set(?=\s+[^\W\d])/
NUMBER: /-?[0-9]+(\.[0-9]+)?/
SIGNS: /\+{1,9}|-{1,9}/
RELATION: ">>" | "<>" | ">"
NAME: /[^\W\d]\w*/
LABEL: /\[[\w-]+\]/
STRING: /"[^"\n]+"/
%ignore /\s+/
%ignore /%[^\n]*/
"""
_HINTS = {
    **dict.fromkeys(("'#'", "'/'"), " A comment starts with %."),
    "'['": " Brackets hold one name, made of letters, digits and hyphens.",
}
_EXPECTED = {
    "DOT": "a full stop",
    "COMMA": "a comma",
    "LPAR": "'('",
    "RPAR": "')'",
    "MORETHAN": "'>'",
    "COLON": "':'",
    "SIGNS": "signs such as ++",
    "RELATION": "'>', '>>' or '<>'",
    "NAME": "a name",
    "NUMBER": "a number such as 3 or 0.5",
    "LABEL": "a [rule-name]",
    "STRING": 'a "file name"',
}


@dataclass(frozen=True)
class Place:
    file: str
    line: int

    def error(self, message: str) -> RuleError:
        return RuleError(f"{self.file}, line {self.line}: {message}")


@dataclass(frozen=True)
class Atom:
    place: Place
    predicate: str
    arguments: tuple[str, ...]
    negated: bool = False

    def __str__(self) -> str:
        return f"{'not ' if self.negated else ''}{self.predicate}({', '.join(self.arguments)})"


@dataclass(frozen=True)
class Clause:
    name: str | None
    head: Atom
    body: tuple[Atom, ...]


@dataclass(frozen=True)
class Directive:
    place: Place
    keyword: str
    arguments: tuple[str, ...]
    unless: str | None = None
    """The filter at the end of a `compare` statement."""


class _Statements(Transformer[Token, list[Clause | Directive]]):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file

    def _place(self, token: Token) -> Place:
        return Place(self.file, token.line or 1)

    def start(self, statements: list[Clause | Directive]) -> list[Clause | Directive]:
        return statements

    def clause(self, parts: list[Any]) -> Clause:
        label, head, *body = parts
        return Clause(label and label[1:-1], head, tuple(body))

    def literal(self, parts: list[Any]) -> Atom:
        negation, atom = parts
        return Atom(atom.place, atom.predicate, atom.arguments, negation is not None)

    def atom(self, names: list[Token]) -> Atom:
        return Atom(self._place(names[0]), str(names[0]), tuple(map(str, names[1:])))

    def __default__(self, keyword: str, names: list[Token], _: object) -> Any:
        """The statements that are a keyword and a row of words."""
        return Directive(self._place(names[0]), str(keyword), tuple(map(str, names)))

    def compare(self, parts: list[Token]) -> Directive:
        *words, unless = parts
        return Directive(self._place(words[0]), "compare", tuple(map(str, words)), str(unless) if unless else None)

    def directive(self, parts: list[Token]) -> Directive:
        return Directive(self._place(parts[0]), str(parts[0]), (parts[1][1:-1],))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr")


@lru_cache(maxsize=16)
def parse_statements(text: str, file: str) -> tuple[Clause | Directive, ...]:
    try:
        return tuple(_Statements(file).transform(_parser().parse(text)))
    except UnexpectedInput as error:
        raise _syntax_error(error, text, file) from None


def _syntax_error(error: UnexpectedInput, text: str, file: str) -> RuleError:
    assert isinstance(error, UnexpectedToken | UnexpectedCharacters)
    line = error.line
    if isinstance(error, UnexpectedCharacters):
        unexpected = f"'{error.char}'"
    else:
        unexpected = "the end of the file" if error.token.type == "$END" else f"'{error.token}'"
    accepted: set[str] = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    keywords = {"NOT", "SCALE", "THRESHOLDS", "COMPARE", "PREFER", "UNLESS", "_SET", "$END"}
    expected = sorted({_EXPECTED.get(name, "':-'") for name in accepted - keywords})
    if "DOT" in accepted and unexpected != "the end of the file":
        # A forgotten full stop is noticed only at the next statement: point to where it belongs.
        before = [row.partition("%")[0].strip() for row in text[: error.pos_in_stream].split("\n")]
        line = max(number for number, row in enumerate(before, 1) if row)
    hint = _HINTS.get(unexpected, "")
    return Place(file, line).error(f"found {unexpected}, where {' or '.join(expected)} should be.{hint}")
