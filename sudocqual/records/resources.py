"""One subject of the model with all that is said of it, as Python reads and changes it."""

import json
from collections.abc import Iterable

import pyoxigraph as ox

from sudocqual.agents.types import PERSON, TYPES, AgentType
from sudocqual.namespaces import PREFIXES, TYPE, term
from sudocqual.text.words import tidy

# N-Triples never holds a control character, so one can stand for a namespace.
_ABBREVIATIONS = tuple(
    (f"<{PREFIXES[prefix]}", chr(code)) for code, prefix in enumerate(("sq", "rdf", "dcterms", "xsd", "marcrel"), 1)
)


def abbreviated(text: str) -> str:
    """A record's text with its namespaces shortened, as the database keeps it. That takes half the room."""
    for namespace, mark in _ABBREVIATIONS:
        text = text.replace(namespace, mark)
    return text


def expanded(text: str) -> str:
    for namespace, mark in _ABBREVIATIONS:
        text = text.replace(mark, namespace)
    return text


def subject_term(iri: str) -> str:
    return iri if iri.startswith("_:") else f"<{iri}>"


def _value(written: str) -> str:
    if written[0] == "<":
        return written[1:-1]
    text = written[1 : written.rindex('"')]
    return json.loads(f'"{text}"', strict=False) if "\\" in text else text  # Oxigraph's escapes are all JSON's.


def _plain_values(terms: Iterable[str]) -> list[str]:
    """Blank nodes and quoted triples are left out."""
    return sorted([_value(written) for written in terms if written[0] != "_" and written[:2] != "<<"])


_TYPE, _AGENT_TYPE = str(TYPE), term("sq:agentType")
_TYPES_BY_TERM = {term(agent_type.term): agent_type for agent_type in TYPES.values() if agent_type.term}
_OF_AUTHORITIES = tuple(map(term, ("sq:describes", "sq:replaces", "sq:otherId", "sq:rejectedId", "sq:linkedAs")))


class Resource:
    """A subject and its triples. As text, it has a line for each triple, without the subject and the final dot."""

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
        """A property's texts and IRIs, sorted."""
        terms = self.said.get(term(name))
        return _plain_values(terms) if terms else []

    def values_by_property(self) -> dict[str, list[str]]:
        """The keys are whole IRIs."""
        by_property = {predicate[1:-1]: _plain_values(terms) for predicate, terms in self.said.items()}
        return {iri: values for iri, values in by_property.items() if values}

    def iris(self, name: str) -> list[str]:
        terms = self.said.get(term(name))
        return sorted([written[1:-1] for written in terms if written[0] == "<" and written[1] != "<"]) if terms else []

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
        """Takes a property away, and gives the terms that it had."""
        return self.said.pop(term(name), set())

    @property
    def agent_type(self) -> AgentType:
        stated = self.said.get(_AGENT_TYPE)
        return _TYPES_BY_TERM.get(min(stated), PERSON) if stated else PERSON

    def set_agent_type(self, agent_type: AgentType) -> None:
        """An authority also says what it describes, for the mentions of another naming that link to it."""
        if agent_type.term:
            self.said[_AGENT_TYPE] = {term(agent_type.term)}
        if agent_type.described_as and self.is_a("sq:Authority"):
            self.add_texts("sq:describes", [agent_type.described_as])

    @property
    def document(self) -> str | None:
        """A mention's document, or a document's own IRI. None for an authority, and for what is said of its ids."""
        if self.is_a("sq:Mention") or self.has("sq:document"):
            return next(iter(self.iris("sq:document")), self.iri)
        if self.is_a("sq:Authority") or any(predicate in self.said for predicate in _OF_AUTHORITIES):
            return None
        return self.iri


def from_stored(iri: str, text: str) -> Resource:
    """The resource for an abbreviated text, as the database keeps it."""
    return Resource(iri, expanded(text))


def by_subject(triples: Iterable[str], lines_of: dict[str, set[str]] | None = None) -> dict[str, set[str]]:
    """Sorts lines of N-Triples, which have no line ends, by subject. They are added to `lines_of`, if it is given."""
    lines_of = {} if lines_of is None else lines_of
    for triple in triples:
        if triple:
            subject, _, line = triple.partition(" ")
            lines_of.setdefault(subject[1:-1] if subject[0] == "<" else subject, set()).add(line[:-2])
    return lines_of


def as_triples(iri: str, lines: Iterable[str]) -> str:
    subject = subject_term(iri)
    return "".join([f"{subject} {line} .\n" for line in lines])
