"""The public Python API. The command line is a thin face over it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from sudocqual.audit import read_blocks, run_audit
from sudocqual.catalogue import questions
from sudocqual.catalogue.attributes import bundled_attributes, parse_attribute
from sudocqual.catalogue.cleaners import CLEANERS
from sudocqual.catalogue.load_report import LoadReport
from sudocqual.catalogue.loading import Load
from sudocqual.catalogue.pulling import pull
from sudocqual.catalogue.readers.endpoint import Endpoint
from sudocqual.catalogue.readers.options import Flavour, Options, Syntax, choose
from sudocqual.catalogue.saturation import count
from sudocqual.catalogue.store import Store
from sudocqual.control.asserted import control_asserted
from sudocqual.control.shacl import Shapes, Validator
from sudocqual.errors import InputError
from sudocqual.expertise import load_expertise
from sudocqual.explain import explain
from sudocqual.linking.authorities import AuthorityDecision
from sudocqual.linking.decisions import LinkDecision, Status
from sudocqual.model import Progress, silent
from sudocqual.publish.files import audit_files, check_files, staged
from sudocqual.publish.rdf import write_back

__all__ = [
    "AuditResult",
    "AuthorityDecision",
    "Catalogue",
    "CheckResult",
    "LinkDecision",
    "LoadReport",
    "Status",
    "Violation",
]

StrPath = str | Path


@dataclass(frozen=True)
class AuditResult:
    links: tuple[LinkDecision, ...]
    authorities: tuple[AuthorityDecision, ...]
    summary: dict[str, Any]
    """As in summary.json."""


@dataclass(frozen=True)
class Violation:
    condition: str
    """'record', 'link', 'class', or 'other' for a user's ordinary shape."""
    shape: str
    focus: str
    message: str


@dataclass(frozen=True)
class CheckResult:
    violations: tuple[Violation, ...]
    shacl_report: str
    """A sh:ValidationReport in Turtle."""
    summary: dict[str, Any]


def _listed(paths: StrPath | Sequence[StrPath]) -> Sequence[StrPath]:
    return [paths] if isinstance(paths, str | Path) else paths


def _shapes(paths: StrPath | Sequence[StrPath]) -> Shapes:
    return Shapes([Path(path) for path in _listed(paths)])


class Catalogue:
    """A catalogue in memory, or in the folder `store`. A method that raises has changed nothing.

    `progress` is called with a stage's name, the steps done, and the steps in all (0 if not counted).
    """

    def __init__(self, store: StrPath | None = None, *, progress: Progress | None = None) -> None:
        self._store = Store(None if store is None else Path(store))
        self._progress = progress or silent

    def load(
        self,
        *paths: StrPath,
        strict: bool = False,
        base: str | None = None,
        document_base: str | None = None,
        encoding: str | None = None,
        syntax: str | None = None,
        flavour: str | None = None,
        vocabularies: StrPath | Sequence[StrPath] = (),
        contexts: Mapping[str, StrPath] | None = None,
        replace_all: bool = False,
    ) -> LoadReport:
        """Read RDF, MARC and CSV files, folders and archives. Loading a path again replaces what it gave."""
        if not paths:
            raise InputError("Name at least one file or folder to load.")
        copies = {address: Path(path) for address, path in (contexts or {}).items()}
        options = Options(encoding, choose(Syntax, syntax), choose(Flavour, flavour), base, document_base, copies)
        with self._store.write(create=True) as transaction:
            load = Load(transaction, _listed(vocabularies), strict, self._progress)
            return load.files([Path(path) for path in paths], options, replace_all)

    def pull(
        self,
        endpoint: str,
        *,
        name: str,
        strict: bool = False,
        vocabularies: StrPath | Sequence[StrPath] = (),
        timeout: float = 60,
        retries: int = 3,
    ) -> LoadReport:
        """Fetch one name's authorities and their documents. Pulling it again replaces what it gave."""
        server = Endpoint(endpoint, timeout, retries)
        with self._store.write(create=True) as transaction:
            return pull(Load(transaction, _listed(vocabularies), strict, self._progress), server, name)

    def audit(
        self,
        *,
        name: str | None = None,
        rules: StrPath = "default",
        shapes: StrPath | Sequence[StrPath] = (),
        out: StrPath | None = None,
    ) -> AuditResult:
        """Decide on every mention, or on one name's, and write the results back, and to the folder `out`."""
        expertise, constraints = load_expertise(rules), _shapes(shapes)
        with staged(None if out is None else Path(out)) as write, self._store.write() as transaction:
            run = run_audit(transaction, expertise, constraints, name, self._progress)
            self._progress("Writing results", 0, 0)
            write_back(transaction, run, constraints.paths)
            write(audit_files(run))
        return AuditResult(run.links, run.authorities, run.summary)

    def check(self, *, shapes: StrPath | Sequence[StrPath] = (), out: StrPath | None = None) -> CheckResult:
        """Structural and logical control of the catalogue's own links, with no rules. The store is not changed."""
        constraints = _shapes(shapes)
        names = [parse_attribute(p, CLEANERS) for p in bundled_attributes() if p.stem in ("name", "variantName")]
        with staged(None if out is None else Path(out)) as write, self._store.scratch() as transaction:
            blocks = read_blocks(transaction.rdf, names, None, self._progress)
            self._progress("Checking the catalogue's links", 0, 0)
            control = control_asserted(transaction.rdf, Validator(transaction, constraints), blocks)
            summary = {**asdict(count(transaction.rdf)), "indicators": control.indicators}
            write(check_files(summary, control.shacl_report))
        violations = (Violation(condition, r.shape, r.focus, r.message) for condition, r in control.results)
        return CheckResult(tuple(dict.fromkeys(violations)), control.shacl_report, summary)

    def explain(self, iri: str, *, rules: StrPath | None = None) -> str:
        """Why, for a mention, document, authority or decision. The rules default to the last audit's."""
        with self._store.scratch() as transaction:
            return "\n".join(explain(transaction, iri, rules, self._progress))

    def query(self, sparql: StrPath, *, bindings: Mapping[str, str] | None = None, format: str | None = None) -> str:
        """The answer to a query, a .rq file or a ready question. By default CSV, or Turtle for a graph."""
        with self._store.read() as rdf:
            return questions.ask(rdf, str(sparql), bindings or {}, format)
