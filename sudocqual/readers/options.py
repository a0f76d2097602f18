"""What a user can say about files, where their content does not say it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import TypeVar

import pyoxigraph as ox

from sudocqual.errors import InputError, suggest


class Syntax(StrEnum):
    TURTLE = "Turtle"
    """This also reads TriG, its superset."""
    NTRIPLES = "N-Triples"
    """This also reads N-Quads."""
    N3 = "N3"
    RDFXML = "RDF/XML"
    JSONLD = "JSON-LD"
    MARCXML = "MARCXML"
    ISO2709 = "ISO 2709"
    MRK = "MarcEdit text"
    ALEPH = "Aleph sequential"
    LINEMARC = "line MARC"
    MARCJSON = "MARC-in-JSON"
    MODS = "MODS or MADS"
    DC = "Dublin Core XML"
    CSV = "CSV"
    XLSX = "xlsx"


class Flavour(StrEnum):
    MARC21 = "MARC 21"
    UNIMARC = "UNIMARC"


_Choice = TypeVar("_Choice", Syntax, Flavour)
_OTHER_NAMES = {"TRIG": "TURTLE", "TTL": "TURTLE", "NQUADS": "NTRIPLES", "NT": "NTRIPLES", "TSV": "CSV", "MADS": "MODS"}


def choose(choices: type[_Choice], name: str | None) -> _Choice | None:
    if name is None:
        return None
    key = "".join(filter(str.isalnum, name)).upper()
    if (key := _OTHER_NAMES.get(key, key)) not in choices.__members__:
        known = (choice.name.lower() for choice in choices)
        raise InputError(f"'{name}' is not a {choices.__name__.lower()} that is read. {suggest(name, known)}")
    return choices[key]


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    syntax: Syntax | None = None
    flavour: Flavour | None = None
    base: str | None = None
    document_base: str | None = None
    contexts: Mapping[str, Path] = field(default_factory=dict)
    """Local copies of JSON-LD contexts, by address."""

    def __post_init__(self) -> None:
        try:
            b"\0".decode(self.encoding or "utf-8", "ignore")  # Also refuses codecs that are not for text.
        except LookupError:
            raise InputError(f"'{self.encoding}' is not a known encoding.") from None
        for base in filter(None, (self.base, self.document_base)):
            try:
                ox.NamedNode(f"{base}x")
            except ValueError:
                raise InputError(f"“{base}” cannot start an IRI. Give a base like https://example.org/id/") from None

    def as_json(self) -> str:
        """What it takes to read the file again, or its next night."""
        names = ("encoding", "syntax", "flavour", "base", "document_base")
        given = {name: getattr(self, name) for name in names}
        given["contexts"] = {address: str(path.resolve()) for address, path in self.contexts.items()}
        return json.dumps({name: value for name, value in given.items() if value})

    @classmethod
    def from_json(cls, text: str) -> "Options":
        given = json.loads(text)
        for name, kind in (("syntax", Syntax), ("flavour", Flavour)):
            given[name] = kind(given[name]) if name in given else None
        given["contexts"] = {address: Path(path) for address, path in given.get("contexts", {}).items()}
        return cls(**given)
