"""The public Python API. The command line is a thin face over it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from sudocqual.audit import read_blocks, run_audit
from sudocqual.catalogue import questions
from sudocqual.catalogue.attributes import bundled_attributes, parse_attribute, read_references
from sudocqual.catalogue.cleaners import CLEANERS
from sudocqual.catalogue.index import build_index, is_indexed
from sudocqual.catalogue.load_report import LoadReport
from sudocqual.catalogue.loading import Load
from sudocqual.catalogue.pulling import pull
from sudocqual.catalogue.readers.endpoint import Endpoint
from sudocqual.catalogue.readers.options import Flavour, Options, Syntax, choose
from sudocqual.catalogue.saturation import count
from sudocqual.catalogue.store import Store, Transaction, select
from sudocqual.cluster import ClusterResult, cluster_settings, run_cluster
from sudocqual.control.asserted import control_asserted
from sudocqual.control.shacl import Shapes, Validator
from sudocqual.errors import InputError, suggest
from sudocqual.evaluate import evaluate_method
from sudocqual.evaluation.answers import METHODS, read_answers
from sudocqual.evaluation.result import Evaluation, evaluate
from sudocqual.evaluation.scores import Disagreement
from sudocqual.expertise import Expertise, load_expertise
from sudocqual.explain import explain
from sudocqual.link import Linker, checked_mode, described_mention
from sudocqual.linking.authorities import AuthorityDecision, NewAuthority
from sudocqual.linking.decisions import LinkDecision, Status
from sudocqual.linking.ranking import Candidate, Ranking
from sudocqual.model import Progress, silent
from sudocqual.partition.clusters import Membership
from sudocqual.partition.repairs import Repair
from sudocqual.publish.files import audit_files, check_files, cluster_files, evaluation_files, link_files, staged
from sudocqual.publish.rdf import write_back

__all__ = [
    "AuditResult",
    "AuthorityDecision",
    "Candidate",
    "Catalogue",
    "CheckResult",
    "ClusterResult",
    "Disagreement",
    "Evaluation",
    "LinkDecision",
    "LoadReport",
    "Membership",
    "NewAuthority",
    "Ranking",
    "Repair",
    "Status",
    "Violation",
]

StrPath = str | Path
Texts = str | Sequence[str]


@dataclass(frozen=True)
class AuditResult:
    links: tuple[LinkDecision, ...]
    authorities: tuple[AuthorityDecision, ...]
    summary: dict[str, Any]
    """As in summary.json."""
    new_authorities: tuple[NewAuthority, ...] = ()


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


def _path(path: StrPath | None) -> Path | None:
    return None if path is None else Path(path)


def _texts(given: Texts | int | None) -> list[str]:
    listed = [] if given is None else [given] if isinstance(given, str | int) else given
    return [text for value in listed if (text := str(value).strip())]


def _shapes(paths: StrPath | Sequence[StrPath]) -> Shapes:
    return Shapes([Path(path) for path in _listed(paths)])


class Catalogue:
    """A catalogue in memory, or in the folder `store`. A method that raises has changed nothing.

    `progress` is called with a stage's name, the steps done, and the steps in all (0 if not counted).
    """

    def __init__(self, store: StrPath | None = None, *, progress: Progress | None = None) -> None:
        self._store = Store(_path(store))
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
            return self._indexed(transaction, load.files([Path(path) for path in paths], options, replace_all))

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
            load = Load(transaction, _listed(vocabularies), strict, self._progress)
            return self._indexed(transaction, pull(load, server, name))

    def _indexed(self, transaction: Transaction, report: LoadReport) -> LoadReport:
        """A catalogue in memory is indexed only when it is first asked about a name."""
        if self._store.folder:
            self._progress("Indexing names", 0, 0)
            build_index(transaction)
        return report

    @contextmanager
    def _linker(self, expertise: Expertise) -> Iterator[Linker]:
        with self._store.read() as rdf:
            if not any(select(rdf, "SELECT ?a { ?a a sq:Authority } LIMIT 1")):
                raise InputError("The catalogue has no authorities to link to. Load some first.")
            if is_indexed(rdf):
                yield Linker(rdf, expertise)
                return
        with self._store.scratch() if self._store.folder else self._store.write() as transaction:
            self._progress("Indexing names", 0, 0)
            build_index(transaction)
            yield Linker(transaction.rdf, expertise)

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
        with staged(_path(out)) as write, self._store.write() as transaction:
            run = run_audit(transaction, expertise, constraints, name, self._progress)
            self._progress("Writing results", 0, 0)
            write_back(transaction, run, constraints.paths)
            write(audit_files(run))
        return AuditResult(run.links, run.authorities, run.summary, run.new_authorities)

    def check(self, *, shapes: StrPath | Sequence[StrPath] = (), out: StrPath | None = None) -> CheckResult:
        """Structural and logical control of the catalogue's own links, with no rules. The store is not changed."""
        constraints = _shapes(shapes)
        names = [parse_attribute(p, CLEANERS) for p in bundled_attributes() if p.stem in ("name", "variantName")]
        with staged(_path(out)) as write, self._store.scratch() as transaction:
            blocks = read_blocks(transaction.rdf, names, None, self._progress)
            self._progress("Checking the catalogue's links", 0, 0)
            control = control_asserted(transaction.rdf, Validator(transaction, constraints), blocks)
            summary = {**asdict(count(transaction.rdf)), "indicators": control.indicators}
            write(check_files(summary, control.shacl_report))
        violations = (Violation(condition, r.shape, r.focus, r.message) for condition, r in control.results)
        return CheckResult(tuple(dict.fromkeys(violations)), control.shacl_report, summary)

    def link(
        self,
        name: str,
        *,
        title: str | None = None,
        year: str | int | None = None,
        language: Texts = (),
        dewey: Texts = (),
        subject: Texts = (),
        publisher: Texts = (),
        venue: Texts = (),
        contributors: Texts = (),
        role: str | None = None,
        rules: StrPath = "default",
        mode: str = "AL1",
        out: StrPath | None = None,
    ) -> Ranking:
        """Rank the authorities for a person in a new document. Only that name's records are read."""
        expertise, mode = load_expertise(rules, "link"), checked_mode(mode)
        given = {"dcterms:title": title, "dcterms:issued": year, "dcterms:language": language, "sq:dewey": dewey}
        given |= {"dcterms:subject": subject, "dcterms:publisher": publisher, "sq:venue": venue}
        facts = {key: _texts(value) for key, value in given.items()}
        new = described_mention(name, role, _texts(contributors), facts, expertise)
        with staged(_path(out)) as write, self._linker(expertise) as linker:
            write(link_files([ranking := linker.rank(new, mode)]))
        return ranking

    def link_records(
        self, records: "Catalogue", *, rules: StrPath = "default", mode: str = "AL1", out: StrPath | None = None
    ) -> tuple[Ranking, ...]:
        """The same for each person named in `records`, another catalogue. Neither is changed."""
        expertise, mode, rankings = load_expertise(rules, "link"), checked_mode(mode), []
        with records._store.read() as rdf:
            mentions = sorted(read_references(rdf, expertise.attributes.values())[0], key=lambda mention: mention.name)
        if not mentions:
            raise InputError("The new records name nobody: they must be documents, not authorities.")
        with staged(_path(out)) as write, self._linker(expertise) as linker:
            for done, mention in enumerate(mentions):
                self._progress("Linking", done, len(mentions))
                rankings.append(linker.rank(mention, mode))
            rankings.sort(key=lambda ranking: ranking.mention)
            write(link_files(rankings))
        return tuple(rankings)

    def cluster(
        self,
        *,
        name: str | None = None,
        semantics: str = "groups",
        rules: StrPath | None = None,
        out: StrPath | None = None,
    ) -> ClusterResult:
        """Partition mentions into persons without the catalogue's links, then compare. The store is not changed."""
        settings = cluster_settings(semantics, rules)
        with staged(_path(out)) as write, self._store.read() as rdf:
            result = run_cluster(rdf, *settings, name, self._progress)
            write(cluster_files(result.members, result.partitions, result.repairs, result.summary))
        return result

    def evaluate(
        self,
        corrected: StrPath,
        *,
        method: str | None = None,
        rules: StrPath | None = None,
        semantics: str = "groups",
        mode: str = "AL1",
        results: StrPath | None = None,
        out: StrPath | None = None,
    ) -> Evaluation:
        """Score a method, by default the audit, or else the result file `results`. The store is not changed."""
        if method is not None and method not in METHODS:
            raise InputError(f"'{method}' is not a method. {suggest(method, METHODS)}")
        with staged(_path(out)) as write:
            if results is not None:
                answers = read_answers(Path(results), method)
                evaluation = evaluate(Path(corrected), answers.keys(), lambda _: answers)
            else:
                with self._store.scratch() as transaction:
                    evaluation = evaluate_method(
                        transaction, Path(corrected), method or "audit", rules, semantics, mode, self._progress
                    )
            write(evaluation_files(evaluation))
        return evaluation

    def explain(self, iri: str, *, rules: StrPath | None = None) -> str:
        """Why, for a mention, document, authority or decision. The rules default to the last audit's."""
        with self._store.scratch() as transaction:
            return "\n".join(explain(transaction, iri, rules, self._progress))

    def query(self, sparql: StrPath, *, bindings: Mapping[str, str] | None = None, format: str | None = None) -> str:
        """The answer to a query, a .rq file or a ready question. By default CSV, or Turtle for a graph."""
        with self._store.read() as rdf:
            return questions.ask(rdf, str(sparql), bindings or {}, format)
