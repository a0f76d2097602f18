"""RDF vocabularies: each a folder of queries that turn what a publisher writes into the sq: model."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from urllib.parse import quote

import pyoxigraph as ox

from sudocqual import bundled
from sudocqual.errors import InputError, suggest
from sudocqual.files import read_text
from sudocqual.namespaces import PREFIXES, SOURCES, node
from sudocqual.records import subjects
from sudocqual.sources.descriptions import Reach
from sudocqual.sparql.functions import FUNCTIONS
from sudocqual.sparql.keywords import uses_service
from sudocqual.sparql.messages import sparql_error
from sudocqual.store.transactions import select

RECOGNISE = "recognise.rq"
PATCH = "patch/links.rq"
_KINDS = {ox.QueryBoolean: "an ASK", ox.QuerySolutions: "a SELECT", ox.QueryTriples: "a CONSTRUCT"}


@dataclass(frozen=True)
class Vocabulary:
    name: str
    files: Mapping[str, str]
    """The text of each query, by its path in the folder."""

    @property
    def recognise(self) -> str:
        return self.files.get(RECOGNISE, "ASK {}")

    @property
    def constructs(self) -> dict[str, str]:
        return {name: text for name, text in self.files.items() if name != RECOGNISE and "/" not in name}

    @property
    def fallback(self) -> bool:
        """It runs after the others, to describe what they left."""
        return bool(re.search(r"^#\+\s*fallback", self.recognise, re.M))

    @property
    def reach(self) -> Reach | None:
        """What its queries can reach. It is None if the vocabulary does not say, so that they may read anything."""
        if not (lines := re.findall(r"^#\+\s*follows( back)?:(.*)", self.recognise, re.M)):
            return None
        declared = re.findall(r"(?im)^PREFIX\s+([\w-]*):\s*<([^<>]*)>", "\n".join(self.files.values()))
        prefixes, reach = PREFIXES | dict(declared), Reach([], [])
        for back, listed in lines:
            for written in listed.split():
                (reach.back if back else reach.forward).append(self._property(written, prefixes))
        return reach

    def _property(self, written: str, prefixes: Mapping[str, str]) -> str:
        if re.fullmatch(r"<[^<>]*>\*?", written):
            return written
        prefix, colon, local = written.partition(":")
        if not colon or prefix not in prefixes:
            raise InputError(f"{RECOGNISE} of the vocabulary {self.name} follows '{written}', which is no property.")
        return f"<{prefixes[prefix]}{local.removesuffix('*')}>" + "*" * local.endswith("*")

    def spellings(self) -> Iterator["Vocabulary"]:
        """Itself, and the same queries with each other namespace that it is published under."""
        choices: dict[str, list[str | None]] = {}
        for prefix, iri in re.findall(r"^#\+\s*also:\s*([\w-]+):\s*<([^<>\\]*)>", self.recognise, re.M):
            choices.setdefault(prefix, [None]).append(iri)
        for chosen in product(*choices.values()):
            files = dict(self.files)
            for prefix, iri in zip(choices, chosen, strict=True):
                if not iri:
                    continue
                for name in files:
                    files[name] = re.sub(rf"(?im)^(PREFIX\s+{prefix}:\s*)<[^<>]*>", rf"\1<{iri}>", files[name])
            yield replace(self, files=files)


def reach_of(vocabularies: Iterable[Vocabulary]) -> Reach:
    """What the queries of all these vocabularies can reach, in every spelling."""
    reaches = [reach for vocabulary in vocabularies for spelling in vocabulary.spellings() if (reach := spelling.reach)]
    return Reach(
        sorted({name for reach in reaches for name in reach.forward}.union(subjects.PROPERTIES)),
        sorted({name for reach in reaches for name in reach.back}),
    )


def _read(folder: Path) -> Vocabulary:
    paths = sorted([*folder.glob("*.rq"), *folder.glob("pull/*.rq"), *folder.glob(PATCH)])
    visible = (path for path in paths if not path.name.startswith("."))
    return Vocabulary(
        folder.resolve().name, {p.relative_to(folder).as_posix(): read_text(p, InputError) for p in visible}
    )


@cache
def bundled_vocabularies() -> dict[str, Vocabulary]:
    return {folder.name: _read(folder) for folder in sorted((bundled.QUERIES / "vocabularies").iterdir())}


def own_vocabulary(folder: Path) -> Vocabulary:
    """A user's folder, checked before any file is read."""
    vocabulary = _read(folder)
    if not vocabulary.constructs:
        raise InputError(f"{folder} is not a vocabulary: it has no .rq file with a CONSTRUCT query.")
    for name, text in vocabulary.files.items():
        is_ask = name.rpartition("/")[2] == RECOGNISE
        expected = ox.QueryBoolean if is_ask else ox.QuerySolutions if "/" in name else ox.QueryTriples
        if uses_service(text):
            raise InputError(f"{folder / name}: SERVICE is not allowed, since loading makes no network request.")
        try:
            answer = ox.Store().query(text, prefixes=PREFIXES, custom_functions=FUNCTIONS)
        except (SyntaxError, RuntimeError) as error:
            raise InputError(f"{folder / name}: {sparql_error(error)}") from None
        if not isinstance(answer, expected):
            raise InputError(f"{folder / name} must be {_KINDS[expected]} query.")
    return vocabulary


def with_prefixes(query: str) -> str:
    """Users' queries may rely on the prefixes that the store knows. Comments would mislead SPARQLWrapper."""
    query = re.sub(r"(?m)^\s*#.*\n", "", query)
    lacking = (p for p in PREFIXES if re.search(rf"\b{p}:", query) and not re.search(rf"(?i)PREFIX\s+{p}:", query))
    return "".join(f"PREFIX {prefix}: <{PREFIXES[prefix]}>\n" for prefix in lacking) + query


def select_parts(query: str) -> tuple[str, str]:
    """The prologue and the pattern of a plain SELECT."""
    prologue, rest = re.split(r"(?i)\bSELECT\s", with_prefixes(query), maxsplit=1)
    return prologue, rest[rest.index("{") + 1 : rest.rindex("}")]


def in_order(users_vocabularies: Mapping[str, Vocabulary]) -> list[Vocabulary]:
    """A user's vocabulary replaces the bundled one of its name. Dublin Core, which says least, comes last."""
    return sorted(
        (bundled_vocabularies() | dict(users_vocabularies)).values(),
        key=lambda v: (v.fallback, v.name == "dublin-core"),
    )


def kept_vocabularies(rdf: ox.Store) -> dict[str, Vocabulary]:
    """Their queries are kept in the store, since every later load needs them."""
    rows = select(rdf, "SELECT ?name ?files { [] rdfs:label ?name ; sq:queries ?files } ORDER BY ?name", [SOURCES])
    return {name: Vocabulary(name, json.loads(files)) for name, files in rows}


def chosen_vocabularies(
    given: Sequence[str | Path], kept: dict[str, Vocabulary]
) -> tuple[dict[str, Vocabulary], tuple[str, ...]]:
    """Users' vocabularies, with the folders given now; and the only ones to use, if any was given by name."""
    known = bundled_vocabularies() | kept
    names = [name for name in given if isinstance(name, str) and name in known]
    added = {}
    for folder in (Path(path) for path in given if path not in names):
        if not folder.is_dir():
            raise InputError(f"'{folder}' is neither a folder nor a vocabulary. {suggest(str(folder), known)}")
        added[folder.resolve().name] = own_vocabulary(folder)
    return kept | added, tuple(sorted({*names, *added})) if names else ()


def described(vocabularies: Iterable[Vocabulary]) -> Iterator[ox.Quad]:
    """What `kept_vocabularies` reads back."""
    for vocabulary in vocabularies:
        subject = ox.NamedNode(f"urn:sudocqual:vocabulary:{quote(vocabulary.name, safe='', errors='replace')}")
        yield ox.Quad(subject, node("rdfs:label"), ox.Literal(vocabulary.name), SOURCES)
        yield ox.Quad(subject, node("sq:queries"), ox.Literal(json.dumps(vocabulary.files)), SOURCES)
