"""SHACL shapes run with pySHACL on the Oxigraph store, over claims that some references are one person."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyoxigraph as ox
import pyshacl
from rdflib import RDF, SH, BNode, Graph, Literal, Namespace, URIRef
from rdflib.term import Node

from sudocqual import bundled
from sudocqual.catalogue.attributes import sparql_error
from sudocqual.catalogue.decoding import read_text
from sudocqual.catalogue.store import Transaction
from sudocqual.errors import RuleError
from sudocqual.namespaces import MODEL, PREFIXES, node
from sudocqual.text.words import shorten

SQ = Namespace(PREFIXES["sq"])
_CLAIMS = node("sq:claims")
_TARGETS = (SH.targetSubjectsOf, SH.targetObjectsOf, SH.targetClass, SH.targetNode)

Claims = Mapping[str, Collection[str]]
"""For each focus node, the references that are held to be one person."""


@dataclass(frozen=True, order=True)
class Result:
    """One sh:ValidationResult. Violations sort before warnings."""

    warning: bool
    shape: str
    message: str
    focus: str
    value: str


class Shapes:
    """The bundled shapes and the user's. A user's shape replaces a bundled one with the same IRI."""

    def __init__(self, paths: Sequence[Path] = ()) -> None:
        self.paths = tuple(path.resolve() for path in paths)
        self.graph = Graph()
        for path in (*sorted(bundled.SHAPES.glob("*.ttl")), *paths):
            added = _parse(path)
            for shape in added.subjects(RDF.type, SH.NodeShape):
                self.graph.remove((shape, None, None))
            self.graph += added
        self.on_claims = set(self.graph.subjects(SH.targetSubjectsOf, SQ.identifies))
        self.set_wise = self.on_claims & set(self.graph.subjects(SQ.setWise, Literal(True)))

    def targeting(self, wanted: Callable[[Node], bool]) -> Graph | None:
        """The shapes graph with only these shapes' targets; None if that leaves none."""
        graph = Graph()
        graph += (triple for triple in self.graph if triple[1] not in _TARGETS or wanted(triple[0]))
        return graph if any((None, target, None) in graph for target in _TARGETS) else None


def _parse(path: Path) -> Graph:
    text = read_text(path, RuleError)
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

    def __init__(self, transaction: Transaction, shapes: Shapes) -> None:
        self._transaction, self._shapes = transaction, shapes

    def violators(self, claims: Claims) -> set[str]:
        """The focus nodes that `validate` would report. A set-wise shape finds them in one query."""
        if not claims:
            return set()
        shapes = self._shapes
        with self._claimed(claims):
            found = {focus for shape in shapes.set_wise for focus in self._set_wise(shape)}
            others = self._run(shapes.targeting(lambda shape: shape in shapes.on_claims - shapes.set_wise))
        return found | {result.focus for result in results_in(others)}

    def validate(self, claims: Claims) -> Graph:
        """pySHACL's report on these claims."""
        if not claims:
            return Graph()
        with self._claimed(claims):
            return self._run(self._shapes.targeting(self._shapes.on_claims.__contains__))

    def validate_records(self) -> Graph:
        """pySHACL's report for the shapes that have ordinary targets, such as every mention."""
        return self._run(self._shapes.targeting(lambda shape: shape not in self._shapes.on_claims))

    @contextmanager
    def _claimed(self, claims: Claims) -> Iterator[None]:
        identifies = node("sq:identifies")
        pairs = ((focus, member) for focus, members in claims.items() for member in members)
        self._transaction.replace(
            _CLAIMS, (ox.Quad(ox.NamedNode(a), identifies, ox.NamedNode(b), _CLAIMS) for a, b in pairs)
        )
        try:
            yield
        except SyntaxError as error:
            raise self._unusable(error) from error
        finally:
            self._transaction.clear(_CLAIMS)

    def _set_wise(self, shape: Node) -> Iterator[str]:
        graph = self._shapes.graph
        declared = graph.subject_objects(SH.prefix)
        prefixes = {str(prefix): str(graph.value(declaration, SH.namespace)) for declaration, prefix in declared}
        if (shape, SH.deactivated, Literal(True)) not in graph:
            for query in graph.objects(shape, SH.sparql / SH.select):
                rows = self._transaction.rdf.query(str(query), prefixes=prefixes, default_graph=[MODEL, _CLAIMS])
                assert isinstance(rows, ox.QuerySolutions)
                yield from (row["this"].value for row in rows)

    def _run(self, shapes: Graph | None) -> Graph:
        if shapes is None:
            return Graph()
        store: Any = self._transaction.rdf  # pySHACL takes an Oxigraph store, though its types do not say so.
        try:
            _, report, text = pyshacl.validate(store, shacl_graph=shapes, inplace=True)
        except OSError:
            raise
        except Exception as error:  # pySHACL lets through whatever a faulty shape causes.
            raise self._unusable(error) from error
        if not isinstance(report, Graph):
            raise self._unusable(text)
        for top, result in list(report.subject_objects(SH.result)):
            if isinstance(report.value(result, SH.focusNode), BNode):  # A source's copy of a record of the model.
                report.remove((top, SH.result, result))
                report -= report.cbd(result) - report.cbd(top)
            elif owner := next(shapes.subjects(SH.property, report.value(result, SH.sourceShape)), None):
                report.add((result, SQ.nodeShape, owner))
        return report

    def _unusable(self, cause: object) -> RuleError:
        files = ", ".join(path.name for path in self._shapes.paths)
        return RuleError(f"A shape in {files} cannot be run: {shorten(sparql_error(cause), 300)}")


def results_in(report: Graph) -> list[Result]:
    """Violations and warnings. What is only sh:Info stays in the report, and affects no link."""

    def read(result: Node) -> Result:
        shapes = (report.value(result, SH.sourceShape), report.value(result, SQ.nodeShape))
        name = next((re.split("[#/]", shape)[-1] for shape in shapes if isinstance(shape, URIRef)), "shape")
        message = min(map(str, report.objects(result, SH.resultMessage)), default=f"the shape {name} is broken")
        return Result(
            warning=report.value(result, SH.resultSeverity) != SH.Violation,
            shape=name,
            message=message.rstrip("."),
            focus=str(report.value(result, SH.focusNode)),
            value=str(report.value(result, SH.value) or ""),
        )

    return sorted(read(r) for r in report.objects(None, SH.result) if (r, SH.resultSeverity, SH.Info) not in report)


def merged(reports: Mapping[str, Graph]) -> str:
    """One sh:ValidationReport in Turtle. Each result says, by sq:condition, which report it came from."""
    whole, root = Graph(), BNode()
    whole.bind("sq", SQ)
    for condition, report in reports.items():
        for top in report.subjects(RDF.type, SH.ValidationReport):
            whole += (triple for triple in report if triple[0] != top)
            for result in report.objects(top, SH.result):
                whole.add((root, SH.result, result))
                whole.add((result, SQ.condition, Literal(condition)))
    whole.add((root, RDF.type, SH.ValidationReport))
    whole.add((root, SH.conforms, Literal((root, SH.result, None) not in whole)))
    return whole.serialize(format="turtle")
