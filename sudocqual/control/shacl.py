"""SHACL shapes run with pySHACL on the Oxigraph store, over claims that some references are one person."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pyoxigraph as ox
from rdflib import RDF, SH, BNode, Graph, Literal, Namespace, URIRef
from rdflib.term import Node

from sudocqual import bundled
from sudocqual.agents.types import PERSONAL_NAMES, Naming
from sudocqual.errors import RuleError
from sudocqual.files import read_text
from sudocqual.namespaces import MODEL, PREFIXES, node
from sudocqual.sparql.messages import sparql_error
from sudocqual.text.messages import made, number_of
from sudocqual.text.translation import templates
from sudocqual.text.words import shorten

SQ = Namespace(PREFIXES["sq"])
_CLAIMS = node("sq:claims")
_TARGETS = (SH.targetSubjectsOf, SH.targetObjectsOf, SH.targetClass, SH.targetNode)
_BUNDLED = sorted(bundled.SHAPES.glob("*.ttl"))
_OF_BODIES = re.compile(r"(?:sq:|sudocqual#)(?:agentType|Body|Meeting|established|terminated|predecessor|successor)")

Claims = Mapping[str, Collection[str]]
"""For each focus node, the references that are held to be one person."""


@dataclass(frozen=True, order=True)
class Result:
    """One sh:ValidationResult. Violations sort before warnings."""

    information: bool
    """It stays in the report, and affects no link."""
    warning: bool
    shape: str
    message: str
    focus: str
    value: str
    triples: str = field(compare=False)
    """Its part of the report, in N-Triples."""


class Shapes:
    """The bundled shapes and the user's. A user's shape replaces a bundled one with the same IRI."""

    def __init__(self, paths: Sequence[Path] = (), texts: Mapping[Path, str] | None = None) -> None:
        """Reads the shapes' files, unless it is given their `texts`, as on another machine."""
        self.paths = tuple(paths) if texts else tuple(path.resolve() for path in paths)
        files = zip((*_BUNDLED, *self.paths), (*_BUNDLED, *paths), strict=True)
        self.texts = texts or {path: read_text(as_given, RuleError) for path, as_given in files}
        self._by_naming: dict[str, Shapes] = {}
        self.graph = Graph()
        for path, text in self.texts.items():
            added = _parse(path, text)
            for shape in added.subjects(RDF.type, SH.NodeShape):
                self.graph.remove((shape, None, None))
            self.graph += added
        self.on_claims = set(self.graph.subjects(SH.targetSubjectsOf, SQ.identifies))
        self.set_wise = self.on_claims & set(self.graph.subjects(SQ.setWise, Literal(True)))
        self.for_claims = self._targeting(self.on_claims.__contains__)
        self.one_by_one = self._targeting((self.on_claims - self.set_wise).__contains__)
        self.for_records = self._targeting(lambda shape: shape not in self.on_claims)

    def for_naming(self, naming: Naming) -> "Shapes":
        """The bundled shapes of these agents, with the user's.

        A user's file is taken to be about persons alone, unless it names a term that only other agents have.
        """
        if naming.id not in self._by_naming:
            bundled_texts = {
                path: text for path, text in self.texts.items() if path not in self.paths and path.stem == naming.id
            }
            paths = [path for path in self.paths if naming is PERSONAL_NAMES or _OF_BODIES.search(self.texts[path])]
            self._by_naming[naming.id] = Shapes(paths, bundled_texts | {path: self.texts[path] for path in paths})
        return self._by_naming[naming.id]

    @cached_property
    def prefixes(self) -> dict[str, str]:
        declared = self.graph.subject_objects(SH.prefix)
        return {str(prefix): str(self.graph.value(declaration, SH.namespace)) for declaration, prefix in declared}

    @cached_property
    def set_wise_queries(self) -> list[str]:
        active = (shape for shape in self.set_wise if (shape, SH.deactivated, Literal(True)) not in self.graph)
        return [str(query) for shape in active for query in self.graph.objects(shape, SH.sparql / SH.select)]

    def _targeting(self, wanted: Callable[[Node], bool]) -> Graph | None:
        """The shapes graph with only these shapes' targets; None if that leaves none."""
        graph = Graph()
        graph += (
            (shape, predicate, value)
            for shape, predicate, value in self.graph
            if predicate not in _TARGETS or wanted(shape)
        )
        return graph if any((None, target, None) in graph for target in _TARGETS) else None


def _parse(path: Path, text: str) -> Graph:
    try:
        triples = ox.parse(text, ox.RdfFormat.TURTLE, base_iri=path.resolve().as_uri())
        graph = Graph().parse(data=ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES), format="nt")
    except SyntaxError as error:
        raise RuleError(f"{path}, line {error.lineno}: this is not valid Turtle: {error.msg}") from None
    if not any(predicate.startswith(str(SH)) for predicate in map(str, graph.predicates())):
        raise RuleError(f"{path} holds no SHACL shape.")
    return graph


class Validator:
    """Claims are written to a graph of their own, which is gone again when each call returns."""

    def __init__(self, rdf: ox.Store, shapes: Shapes) -> None:
        self._rdf, self._shapes = rdf, shapes

    def violators(self, claims: Claims) -> set[str]:
        """The focus nodes that `validate` would report. A set-wise shape finds them in one query."""
        if (kinds := self.kinds) is None:
            return self._violators(claims)
        # One claim stands for all that have the same kinds of reference.
        keys = {focus: frozenset(map(kinds.get, members)) for focus, members in claims.items()}
        standing = {key: focus for focus, key in keys.items()}
        reduced = {}
        for focus in standing.values():
            # One reference of each kind will do, and none that the shapes cannot see.
            reduced[focus] = {kinds[member]: member for member in claims[focus] if member in kinds}.values()
        failing = self._violators(reduced)
        return {focus for focus, key in keys.items() if standing[key] in failing}

    def _violators(self, claims: Claims) -> set[str]:
        if not claims:
            return set()
        with self._claimed(claims):
            set_wise = {focus for query in self._shapes.set_wise_queries for focus in self._set_wise(query)}
            return set_wise | {result.focus for result in self._run(self._shapes.one_by_one) if not result.information}

    @cached_property
    def kinds(self) -> Mapping[str, Hashable] | None:
        """What the bundled shapes can see of each reference. References of one kind break the same constraints."""
        if self._shapes.paths:
            return None
        facts_of = defaultdict(set)
        for name in {name for query in self._shapes.set_wise_queries for name in re.findall(r"sq:\w+", query)}:
            for quad in self._rdf.quads_for_pattern(None, node(name), None, MODEL):
                facts_of[str(quad.subject)[1:-1]].add((name, str(quad.object)))
        numbers: dict[Hashable, int] = {}
        return {iri: numbers.setdefault(frozenset(facts), len(numbers)) for iri, facts in facts_of.items()}

    def validate(self, claims: Claims) -> list[Result]:
        """pySHACL's results on these claims."""
        if not claims:
            return []
        with self._claimed(claims):
            return self._run(self._shapes.for_claims)

    def validate_records(self) -> list[Result]:
        """The results of the shapes that have ordinary targets, such as every mention."""
        return self._run(self._shapes.for_records)

    @contextmanager
    def _claimed(self, claims: Claims) -> Iterator[None]:
        identifies = node("sq:identifies")
        lines = (f"<{focus}> {identifies} <{member}> .\n" for focus, members in claims.items() for member in members)
        self._rdf.load("".join(lines), ox.RdfFormat.N_TRIPLES, to_graph=_CLAIMS, lenient=True)
        try:
            yield
        except SyntaxError as error:
            raise self._unusable(error) from error
        finally:
            self._rdf.remove_graph(_CLAIMS)

    def _set_wise(self, query: str) -> Iterator[str]:
        rows = self._rdf.query(query, prefixes=self._shapes.prefixes, default_graph=[MODEL, _CLAIMS])
        assert isinstance(rows, ox.QuerySolutions)
        return (row["this"].value for row in rows)

    def _run(self, shapes: Graph | None) -> list[Result]:
        if shapes is None:
            return []
        import pyshacl  # It is slow to import, and most parts of a catalogue break no constraint.

        store: Any = self._rdf  # pySHACL takes an Oxigraph store, though its types do not say so.
        try:
            _, report, text = pyshacl.validate(store, shacl_graph=shapes, inplace=True)
        except OSError:
            raise
        except Exception as error:  # pySHACL lets through whatever a faulty shape causes.
            raise self._unusable(error) from error
        if not isinstance(report, Graph):
            raise self._unusable(text)
        # A blank focus is no record of the model.
        results = [
            result
            for result in report.objects(None, SH.result)
            if not isinstance(report.value(result, SH.focusNode), BNode)
        ]
        return sorted(_read(result, report, shapes) for result in results)

    def _unusable(self, cause: object) -> RuleError:
        files = ", ".join(path.name for path in self._shapes.paths)
        return RuleError(f"A shape in {files} cannot be run: {shorten(sparql_error(cause), 300)}")


def _read(result: Node, report: Graph, shapes: Graph) -> Result:
    source = report.value(result, SH.sourceShape)
    if owner := next(shapes.subjects(SH.property, source), None):
        report.add((result, SQ.nodeShape, owner))
    name = next((re.split("[#/]", shape)[-1] for shape in (source, owner) if isinstance(shape, URIRef)), "shape")
    message = min(map(str, report.objects(result, SH.resultMessage)), default=f"the shape {name} is broken")
    constraint = report.value(result, SH.sourceConstraint)
    return Result(
        information=report.value(result, SH.resultSeverity) == SH.Info,
        warning=report.value(result, SH.resultSeverity) != SH.Violation,
        shape=name,
        message=_translatable(message.rstrip("."), constraint and shapes.value(constraint, SH.message)),
        focus=str(report.value(result, SH.focusNode)),
        value=str(report.value(result, SH.value) or ""),
        triples=f"_:report <{SH.result}> {result.n3()} .\n{report.cbd(result).serialize(format='nt')}",
    )


def _translatable(text: str, template: Node | None) -> str:
    """pySHACL gives a message with its values filled in, and not the values. The template shows where they are."""
    form = str(template).replace("{?", "{")
    if number_of(form) not in templates("fr"):
        return text
    values = re.fullmatch(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.*)", re.escape(form)), text)
    return made(text, number_of(form), values.groupdict()) if values else text


def with_condition(result: Result, condition: str) -> str:
    """A result's part of the report, saying by sq:condition which check it came from."""
    _report, _predicate, result_node, _rest = result.triples.split(" ", 3)
    return f'{result.triples}{result_node} <{SQ.condition}> "{condition}" .\n'


def merged(parts: Iterable[str]) -> str:
    """One sh:ValidationReport in Turtle."""
    lines = dict.fromkeys(line for part in parts for line in part.split("\n") if line)
    head = f"_:report a <{SH.ValidationReport}> ; <{SH.conforms}> {'false' if lines else 'true'} ."
    report_first = sorted(lines, key=lambda line: (not line.startswith("_:report "), line))
    triples = ox.parse("\n".join([head, *report_first]), ox.RdfFormat.TURTLE)
    written = ox.serialize(
        triples, format=ox.RdfFormat.TURTLE, prefixes={name: PREFIXES[name] for name in ("sh", "sq")}
    )
    return (written or b"").decode()
