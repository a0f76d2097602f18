"""One subject of the model with all that is said of it, as Python reads and changes it."""

import json
from collections.abc import Iterable
from functools import cache

import pyoxigraph as ox

from sudocqual.namespaces import PREFIXES, TYPE, node
from sudocqual.text.words import tidy

# N-Triples never holds a control character, so one can stand for a namespace.
_ABBREVIATIONS = tuple(
    (f"<{PREFIXES[prefix]}", chr(code)) for code, prefix in enumerate(("sq", "rdf", "dcterms", "xsd", "marcrel"), 1)
)


def abbreviated(text: str) -> str:
    """As the database keeps it, in half the room."""
    for namespace, mark in _ABBREVIATIONS:
        text = text.replace(namespace, mark)
    return text


def expanded(text: str) -> str:
    for namespace, mark in _ABBREVIATIONS:
        text = text.replace(mark, namespace)
    return text


@cache
def term(name: str) -> str:
    """A prefixed name as N-Triples writes it."""
    return str(node(name))


def subject_term(iri: str) -> str:
    return iri if iri.startswith("_:") else f"<{iri}>"


def _value(written: str) -> str:
    if written[0] == "<":
        return written[1:-1]
    text = written[1 : written.rindex('"')]
    return json.loads(f'"{text}"', strict=False) if "\\" in text else text  # Oxigraph's escapes are all JSON's.


_TYPE = str(TYPE)
_OF_PERSONS = tuple(map(term, ("sq:describes", "sq:replaces", "sq:otherId", "sq:linkedAs")))


class Resource:
    """Its text has a line for each triple, without the subject and the final dot."""

    __slots__ = ("iri", "said")

    def __init__(self, iri: str, text: str = "") -> None:
        self.iri = iri
        self.said: dict[str, set[str]] = {}
        """The objects by their predicate, both as N-Triples writes them."""
        if text:
            self.add_lines(text.split("\n"))

    def add_lines(self, lines: Iterable[str]) -> None:
        for line in lines:
            predicate, _, value = line.partition(" ")
            self.said.setdefault(predicate, set()).add(value)

    @property
    def lines(self) -> list[str]:
        return sorted([f"{predicate} {value}" for predicate, values in self.said.items() for value in values])

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def is_a(self, kind: str) -> bool:
        return term(kind) in self.said.get(_TYPE, ())

    def has(self, name: str) -> bool:
        return term(name) in self.said

    def terms(self, name: str) -> set[str]:
        return self.said.get(term(name), set())

    def values(self, name: str) -> list[str]:
        """Text and IRIs, sorted."""
        found = self.said.get(term(name))
        return sorted([_value(one) for one in found if one[0] != "_" and one[:2] != "<<"]) if found else []

    def iris(self, name: str) -> list[str]:
        found = self.said.get(term(name))
        return sorted([one[1:-1] for one in found if one[0] == "<" and one[1] != "<"]) if found else []

    def names(self, name: str = "sq:name") -> tuple[str, ...]:
        return tuple(filter(None, map(tidy, dict.fromkeys(self.values(name))))) if self.has(name) else ()

    def add_terms(self, name: str, terms: Iterable[str]) -> None:
        if added := set(terms):
            self.said.setdefault(term(name), set()).update(added)

    def add_texts(self, name: str, texts: Iterable[str]) -> None:
        self.add_terms(name, (str(ox.Literal(text)) for text in texts))

    def add_iris(self, name: str, iris: Iterable[str]) -> None:
        self.add_terms(name, (f"<{iri}>" for iri in iris))

    def remove(self, name: str) -> set[str]:
        """Gives the terms that it had."""
        return self.said.pop(term(name), set())

    @property
    def document(self) -> str | None:
        """The document that it is made with: a mention's own, or else itself. None for what is made with persons."""
        if self.is_a("sq:Mention") or self.has("sq:document"):
            return next(iter(self.iris("sq:document")), self.iri)
        if self.is_a("sq:Authority") or any(predicate in self.said for predicate in _OF_PERSONS):
            return None
        return self.iri


def by_subject(triples: Iterable[str], found: dict[str, set[str]] | None = None) -> dict[str, set[str]]:
    """From lines of N-Triples, with no line ends, to each subject's lines. They are added to those `found`."""
    found = {} if found is None else found
    for triple in triples:
        if triple:
            subject, _, line = triple.partition(" ")
            found.setdefault(subject[1:-1] if subject[0] == "<" else subject, set()).add(line[:-2])
    return found


def as_triples(iri: str, lines: Iterable[str]) -> str:
    subject = subject_term(iri)
    return "".join([f"{subject} {line} .\n" for line in lines])
