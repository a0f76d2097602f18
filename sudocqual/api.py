"""The public Python API. The command line is a thin face over it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from sudocqual.agents.types import PERSON, type_named
from sudocqual.align.expertise import load_rules
from sudocqual.align.other_files import OtherFiles
from sudocqual.align.run import AlignResult, run_alignment
from sudocqual.audit.explain import explain
from sudocqual.audit.job import Job
from sudocqual.audit.result import AuditResult, CheckResult, Violation
from sudocqual.audit.resuming import Unfinished
from sudocqual.audit.run import Request, run_audit, run_check, scope_of
from sudocqual.audit.workers import Workers
from sudocqual.authorities.remembered import remember_given
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import current_index, indexed
from sudocqual.cluster.proposals import Repair
from sudocqual.cluster.run import ClusterResult, cluster_settings, run_cluster
from sudocqual.control.shacl import Shapes
from sudocqual.decisions.alignments import Alignment, IdConflict, StatedLink
from sudocqual.decisions.authorities import AuthorityDecision, NewAuthority
from sudocqual.decisions.links import LinkDecision, Status
from sudocqual.errors import InputError, suggest
from sudocqual.evaluate.answers import METHODS, read_answers
from sudocqual.evaluate.methods import evaluate_method
from sudocqual.evaluate.result import Evaluation, evaluate
from sudocqual.evaluate.scores import Disagreement
from sudocqual.expertise.loading import Expertise, load_expertise
from sudocqual.journal.entries import Review
from sudocqual.journal.standing import standing_of
from sudocqual.link.linker import Linker, checked_mode, contributions_in, described_mention
from sudocqual.link.ranking import Candidate, Ranking
from sudocqual.load import indexing
from sudocqual.load.indexing import IndexReport
from sudocqual.load.pull import pull
from sudocqual.load.report import LoadReport
from sudocqual.load.run import Load
from sudocqual.model import Progress, silent
from sudocqual.partition.clusters import Membership
from sudocqual.publish import questions
from sudocqual.publish.export import Choices, ExportDiff, ExportResult, export, export_diff, source_paths
from sudocqual.publish.files import (
    Writers,
    audit_files,
    check_files,
    cluster_files,
    evaluation_files,
    link_files,
    plan_files,
    staged,
    training_files,
)
from sudocqual.publish.filled import keep_filled
from sudocqual.publish.sample_sheet import keep_filled_sample, sample_files
from sudocqual.quality.intervals import Estimate
from sudocqual.quality.measuring import Measurement, Quality, quality_of
from sudocqual.quality.samples import drawn_links
from sudocqual.quality.sampling import Sample, take_sample
from sudocqual.readers.endpoint import Endpoint
from sudocqual.readers.options import Flavour, Options, Syntax, choose
from sudocqual.records.plans import RepairStep, applied
from sudocqual.repair import applying
from sudocqual.repair.applying import RepairPlan
from sudocqual.repair.marc_systems import system_named
from sudocqual.results import runs
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.rows import link_of
from sudocqual.results.runs import Run, RunChanges
from sudocqual.review import recording
from sudocqual.review.bulk import AcceptedProposals, Accepting
from sudocqual.review.importing import import_file
from sudocqual.review.inbox import Inbox
from sudocqual.review.outside import follow
from sudocqual.review.said import Said
from sudocqual.sources.older_keys import current_keys, lacks_keys
from sudocqual.store.transactions import Snapshot, Store, Transaction
from sudocqual.text.translation import checked_language, translated
from sudocqual.train.run import Training, train

__all__ = [
    "AcceptedProposals",
    "AlignResult",
    "Alignment",
    "AuditResult",
    "AuthorityDecision",
    "Candidate",
    "Catalogue",
    "CheckResult",
    "ClusterResult",
    "Disagreement",
    "Estimate",
    "Evaluation",
    "ExportDiff",
    "ExportResult",
    "IdConflict",
    "IndexReport",
    "LinkDecision",
    "LoadReport",
    "Measurement",
    "Membership",
    "NewAuthority",
    "Quality",
    "Ranking",
    "Repair",
    "RepairPlan",
    "RepairStep",
    "Review",
    "Run",
    "RunChanges",
    "Sample",
    "StatedLink",
    "Status",
    "Training",
    "Violation",
    "make_index",
]

StrPath = str | Path
Texts = str | Sequence[str]


def _listed(paths: StrPath | Sequence[StrPath]) -> Sequence[StrPath]:
    return [paths] if isinstance(paths, str | Path) else paths


def _path(path: StrPath | None) -> Path | None:
    return None if path is None else Path(path)


def _paths(paths: StrPath | Sequence[StrPath]) -> list[Path]:
    return [Path(path) for path in _listed(paths)]


def _texts(given: Texts | int | None) -> list[str]:
    listed = [] if given is None else [given] if isinstance(given, str | int) else given
    return [text for value in listed if (text := str(value).strip())]


def _shapes(paths: StrPath | Sequence[StrPath]) -> Shapes:
    return Shapes([Path(path) for path in _listed(paths)])


class Catalogue:
    """A catalogue in memory, or in the folder `store`.

    `progress` is called with a stage's name, the steps done, and the steps in all (0 if not counted). A method that
    takes `out` also writes its result files to that folder. `rules` is a bundled rule set's name or a file's path.

    A method that raises has changed nothing. Any may raise StoreError if the store cannot be opened or written, and any
    that changes the store raises BusyError while another process is writing. Those that take `rules` or `shapes` raise
    RuleError if these are wrong.
    """

    def __init__(self, store: StrPath | None = None, *, progress: Progress | None = None) -> None:
        self._store = Store(_path(store))
        self._progress = progress or silent

    @contextmanager
    def _writing(self, task: str, create: bool = False) -> Iterator[tuple[Transaction, list[str]]]:
        """The acts that wait are recorded before the change, and after it. The list gets a warning for each refusal."""
        warnings = recording.record_waiting(self._store, self._progress)
        with self._store.write(create, task=task) as transaction:
            if lacks_keys(transaction):
                current_keys(transaction)
            applying.renew_older_plans(transaction)
            yield transaction, warnings
        warnings += recording.record_waiting(self._store, self._progress)

    @contextmanager
    def _exporting(self) -> Iterator[tuple[Snapshot, Index]]:
        """What an earlier release stored is brought up to date for the occasion."""
        with indexed(self._store) as (snapshot, index):
            if not applying.has_older_plans(snapshot) and not lacks_keys(snapshot):
                yield snapshot, index
                return
        with self._store.scratch() as transaction:
            current_keys(transaction)
            applying.renew_older_plans(transaction)
            yield transaction, current_index(transaction)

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
        update: bool = False,
        workers: int | None = None,
    ) -> LoadReport:
        """Read catalogue files, folders and archives, and return what was read and skipped.

        Loading a path again replaces what it gave, and `replace_all` drops every earlier source. With `update`, what
        the files say of a resource replaces all that earlier sources said of it. The work goes to `workers` processes,
        by default one a core. The options that a file or its catalogue was loaded with are remembered, and need not
        be given again.

        `encoding`, `syntax` and `flavour` say what is otherwise told from a file's content. `base` and `document_base`
        precede the local ids of authorities and of records in their IRIs. `vocabularies` are the only RDF vocabularies
        to use, and `contexts` maps the addresses of JSON-LD contexts to local copies.

        Raises InputError if a file cannot be read or, with `strict`, if anything would be skipped or mended.
        """
        if not paths:
            raise InputError("Name at least one file or folder to load.")
        copies = {address: Path(path) for address, path in (contexts or {}).items()}
        options = Options(encoding, choose(Syntax, syntax), choose(Flavour, flavour), base, document_base, copies)
        with self._writing("load", create=True) as (transaction, refused):
            progress = transaction.telling(self._progress)
            load = Load(transaction, _listed(vocabularies), strict, progress, workers, replace_all)
            report = load.files([Path(path) for path in paths], options, update)
            lapsed = applying.follow_lapses(transaction)
        return replace(report, warnings=(*report.warnings, *lapsed, *refused))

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
        """Fetch one name's authorities and their documents from a SPARQL endpoint, and return what was read.

        Pulling a name again replaces what it gave. Each request may take `timeout` seconds, and is tried again up to
        `retries` times. `strict` and `vocabularies` are as for `load`.

        Raises InputError if the endpoint cannot be reached or its answer cannot be used.
        """
        server = Endpoint(endpoint, timeout, retries)
        with self._writing("load", create=True) as (transaction, refused):
            progress = transaction.telling(self._progress)
            report = pull(Load(transaction, _listed(vocabularies), strict, progress), server, name)
            lapsed = applying.follow_lapses(transaction)
        return replace(report, warnings=(*report.warnings, *lapsed, *refused))

    @contextmanager
    def _linker(self, expertise: Expertise, authorities: StrPath | Sequence[StrPath] = ()) -> Iterator[Linker]:
        remember_given(self._store, _paths(authorities))
        with indexed(self._store) as (snapshot, index):
            yield Linker(snapshot, index, expertise)

    def _staged(self, out: StrPath | None) -> AbstractContextManager[Callable[[Writers], None]]:
        """No result file may take the place of a source."""
        if out is None:
            return staged(None)
        with self._store.read() as snapshot:
            return staged(Path(out), source_paths(snapshot))

    def audit(
        self,
        *,
        name: str | None = None,
        rules: StrPath = "default",
        shapes: StrPath | Sequence[StrPath] = (),
        out: StrPath | None = None,
        full: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        lang: str = "en",
        authorities: StrPath | Sequence[StrPath] = (),
        agents: Texts = (),
    ) -> AuditResult:
        """Decide on every mention, or on those of `name`. The decisions are stored as a run, and returned.

        Names that have not changed since their last audit keep its decisions, unless `full`. `shapes` are Turtle files
        of further SHACL constraints. The work goes to `workers` processes, by default one a core, or to the Dask
        cluster at `scheduler`. `lang` is the language of the report, en or fr. `authorities` are folders that
        `make_index` wrote. The store remembers them, and takes from them the records that it needs. `agents`
        keeps to some types: person, body or meeting. The stored decisions on the others stay as they are.

        Raises InputError for an unknown type or if nobody has this name, and WorkerError if a process or the cluster
        fails.
        """
        expertise, constraints, pool = load_expertise(rules), _shapes(shapes), Workers(workers, scheduler)
        lang, agent_types = checked_language(lang), [type_named(text) for text in _texts(agents)]
        unfinished = Unfinished(self._store.folder if name is None else None)
        with self._staged(out) as write, self._writing("audit") as (transaction, refused):
            of_indexes = follow(transaction, _paths(authorities), transaction.telling(self._progress), workers)
            index = current_index(transaction)
            scope, standing = scope_of(index, name, agent_types), standing_of(transaction, index)
            request = Request(scope, name, False, full, pool, unfinished, transaction.telling(self._progress))
            ledger, summary = run_audit(Job(transaction, index, expertise, constraints), standing, request)
            if out is not None:
                write(audit_files(ledger, summary, lang, quality_of(transaction, standing) if name is None else None))
            kept = () if out is None else keep_filled(Path(out))
            transaction.afterwards.append(unfinished.discard)
            transaction.is_read_afterwards = True
        warnings = (*expertise.warnings, *of_indexes, *standing.warnings, *kept, *refused)
        return AuditResult(Ledger(transaction.db, scope), summary, warnings)

    def align(
        self,
        *others: StrPath,
        blind: bool = False,
        authorities: StrPath | Sequence[StrPath] = (),
        rules: StrPath = "align",
        body_rules: StrPath = "align-bodies",
        out: StrPath | None = None,
        workers: int | None = None,
    ) -> AlignResult:
        """Match the authorities with those of other files, check the links that they state, and return the findings.

        Each of `others` is a file, a folder of files, an index or a store. `authorities` are indexes that the store
        remembers, and all that it remembers are aligned with too. With `blind`, no stated id is evidence. `rules` are
        for persons, and `body_rules` for bodies and meetings. The findings take the place of the store's last
        alignment, and a link that is found erroneous no longer counts as an id.

        Raises InputError if there is no other file, or if either side has no authority record.
        """
        expertise = load_rules(rules, body_rules)
        with ExitStack() as stack, self._staged(out) as write:
            files = OtherFiles(stack, blind, workers, self._progress)
            files.open(_paths(others))  # Before the store is held, as reading them may take long.
            with self._writing("align") as (transaction, refused):
                absent = files.open_indexes(transaction, _paths(authorities))
                progress = transaction.telling(self._progress)
                result, publication = run_alignment(
                    transaction, list(files.opened.values()), expertise, blind, progress
                )
                write(publication.result_files(result.summary))
        return replace(result, warnings=(*absent, *result.warnings, *refused))

    def check(self, *, shapes: StrPath | Sequence[StrPath] = (), out: StrPath | None = None) -> CheckResult:
        """Control the catalogue's own links, with no rules, and return the violations and indicators.

        `shapes` are Turtle files of further SHACL constraints. The store is not changed.
        """
        constraints = _shapes(shapes)
        with self._staged(out) as write, self._store.scratch() as transaction:
            job = Job(transaction, current_index(transaction), None, constraints)
            summary, violations, report = run_check(job, self._progress)
            write(check_files(summary, report))
        return CheckResult(tuple(Violation(*violation) for violation in violations), report, summary)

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
        agent_type: str | None = None,
        birth: str | int | None = None,
        death: str | int | None = None,
        ids: Texts = (),
        authorities: StrPath | Sequence[StrPath] = (),
        rules: StrPath = "default",
        mode: str = "AL1",
        out: StrPath | None = None,
    ) -> Ranking:
        """Return the ranked authorities for the agent `name` in a new document. The catalogue is not changed.

        The arguments from `title` to `contributors` describe the document, and `role` is the agent's. `agent_type` is
        person, body or meeting; without it, the name is a person's unless it fits a body's record better. `birth`
        and `death` are a person's dates. One of the `ids`, such as an ORCID, settles the matter unless the name or the
        dates speak against it. `authorities` are as for `audit`. `mode` says which links are made: from AL1, the most
        careful, to AL4.

        Raises InputError for an unknown mode or type, or a name or value that cannot be read.
        """
        expertise, mode = load_expertise(rules, "link"), checked_mode(mode)
        given = {"dcterms:title": title, "dcterms:issued": year, "dcterms:language": language, "sq:dewey": dewey}
        given |= {"dcterms:subject": subject, "dcterms:publisher": publisher, "sq:venue": venue}
        given |= {"sq:birth": birth, "sq:death": death}
        facts = {key: _texts(value) for key, value in given.items()}
        described_as = partial(described_mention, name, role, _texts(contributors), facts, expertise)
        new = described_as(type_named(agent_type) if agent_type else PERSON)
        with self._staged(out) as write, self._linker(expertise, authorities) as linker:
            if not agent_type and (likelier := linker.type_of(name)) is not PERSON:
                new = described_as(likelier)
            write(link_files([ranking := linker.rank_with_ids(new, _texts(ids), mode)]))
        return ranking

    def link_records(
        self,
        records: "Catalogue",
        *,
        rules: StrPath = "default",
        mode: str = "AL1",
        out: StrPath | None = None,
        authorities: StrPath | Sequence[StrPath] = (),
    ) -> tuple[Ranking, ...]:
        """Return a ranking, as `link` does, for each contributor in `records`. Neither catalogue is changed.

        Raises InputError if `records` has no mention.
        """
        expertise, mode, rankings = load_expertise(rules, "link"), checked_mode(mode), []
        with records._store.read() as snapshot:
            mentions = contributions_in(snapshot.rdf, expertise)
        if not mentions:
            raise InputError("The new records name nobody: they must be documents, not authorities.")
        with self._staged(out) as write, self._linker(expertise, authorities) as linker:
            for done, ranking in enumerate(linker.rank_each(mentions, mode)):
                self._progress("Linking", done, len(mentions))
                rankings.append(ranking)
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
        """Partition mentions into persons without the catalogue's links, and return them with the repairs they suggest.

        `name` keeps to one name. `semantics` is groups, global or local, each with rules of its own unless `rules` is
        given. The store is not changed.

        Raises InputError for an unknown semantics, or if nobody has this name.
        """
        settings = cluster_settings(semantics, rules)
        with self._staged(out) as write, self._store.read() as snapshot:
            result = run_cluster(snapshot.rdf, *settings, name, self._progress)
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
        """Score a method against the file `corrected`, and return the figures and the disagreements.

        `method` is audit (the default), link with its `mode`, or cluster with its `semantics`. With `results`, that
        result file is scored and no method is run. The store is not changed.

        Raises InputError for an unknown method, or a file that cannot be read.
        """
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

    def train(
        self, corrected: StrPath | None = None, *, rules: StrPath = "default", seed: int = 0, out: StrPath | None = None
    ) -> Training:
        """Fit a model on the file `corrected` or, with none, on the store's reviews, and return it with its figures.

        The model is tried under `rules`, on names that it did not see. The same `seed` gives the same model. The store
        is not changed.

        Raises InputError if there is too little to train on, and RuleError if the rules use no model.
        """
        expertise = load_expertise(rules)
        if out is not None and Path(out, "model.rules").resolve() == Path(expertise.origin):
            raise InputError(
                f"{rules} would be replaced by a file that includes it. Name another folder, or other rules."
            )
        with self._staged(out) as write, self._store.scratch() as transaction:
            training = train(transaction, _path(corrected), expertise, seed, self._progress)
            write(training_files(training, expertise))
        return training

    def explain(self, iri: str, *, rules: StrPath | None = None, lang: str = "en") -> str:
        """Return the values, criteria and rules behind a decision, as text for a person to read.

        `iri` is a mention, document, authority or decision. The rules default to the last audit's. `lang` is en or fr.

        Raises InputError if the catalogue has no such IRI.
        """
        lang = checked_language(lang)
        with self._store.scratch() as transaction:
            return "\n".join(translated(line, lang) for line in explain(transaction, iri, rules))

    def query(self, sparql: StrPath, *, bindings: Mapping[str, str] | None = None, format: str | None = None) -> str:
        """Return the answer to `sparql`, which is a query, a .rq file or the name of a ready question.

        `bindings` gives values to selected variables. `format` is by default CSV, or Turtle for a graph.

        Raises InputError for a wrong query or an unknown format.
        """
        with self._store.read() as snapshot:
            return questions.ask(snapshot.rdf, str(sparql), bindings or {}, format)

    def work_list(
        self,
        statuses: Texts = ("erroneous", "suspect"),
        *,
        name: str = "",
        reviewed: bool = True,
        most: int | None = None,
    ) -> tuple[LinkDecision, ...]:
        """Return the standing decisions of these statuses, the likeliest errors first, and at most `most`.

        The status worth-a-look stands for the unverified links that are worth a look. They follow the suspect ones.
        `name` keeps to the mentions of a name. Those that have been reviewed are left out unless `reviewed`.

        Raises InputError for an unknown status, or if the catalogue has not been audited.
        """
        with self._store.read() as snapshot:
            lines = Ledger.needed(snapshot).work_list_lines(Wanted(_texts(statuses), name, reviewed), most=most)
            return tuple(map(link_of, lines))

    def review(
        self,
        verdict: str,
        subject: Texts,
        authority: str | None = None,
        *,
        reviewer: str | None = None,
        note: str = "",
        person_base: str | None = None,
        heading: str = "",
        dates: str = "",
        source: str = "",
        queue: bool = False,
    ) -> tuple[Review, ...]:
        """Record a decision for each subject, audit their names again, and return the decisions.

        `verdict` is same, different, unsure, duplicate, new or decline. A subject is a mention, an authority or a
        group's id.
        `authority` defaults to the linked one, or else the sure one, and `reviewer` to SUDOCQUAL_REVIEWER or the login
        name. `person_base` starts the IRI of a new person, and the store keeps it for later ones. `heading`, `dates`
        and `source` describe that person. For duplicates, `heading` is the one to keep, or its record's IRI.

        With `queue`, a store that is busy raises nothing. The decisions are kept, with the state waiting, and are
        recorded once it is free.

        Raises InputError for an unknown verdict or IRI, and ContradictionError if other decisions say otherwise.
        """
        given = {"heading": heading, "dates": dates, "source": source}
        details = {name: text for name, text in given.items() if text.strip()}
        said = Said(verdict, _texts(subject), authority, reviewer, note, person_base=person_base, details=details)
        return self._record(lambda desk: desk.take(said), queue)

    def accept_new_authorities(
        self, *, single: bool = False, reviewer: str | None = None, note: str = "", person_base: str | None = None
    ) -> AcceptedProposals:
        """Record `new` for each authority that the last audit proposes for unlinked names, and return the decisions.

        `single` adds the names that have one document and no candidate. A proposal that would share its heading with
        another record is left, with a warning. The other arguments are as for `review`.

        Raises InputError if there is no audit.
        """
        accepting = Accepting(Said("new", (), None, reviewer, note, person_base=person_base), single)
        return AcceptedProposals(self._record(accepting, queue=False), tuple(accepting.warnings))

    def _record(self, fill: recording.Fill, queue: bool) -> tuple[Review, ...]:
        if queue:
            return recording.record_or_submit(self._store, fill, self._progress).decisions
        recording.record_waiting(self._store, self._progress)
        outcome = recording.record(self._store, fill, self._progress)
        recording.record_waiting(self._store, self._progress)
        return outcome.decisions

    def withdraw(
        self, id: Texts, *, reviewer: str | None = None, note: str = "", queue: bool = False
    ) -> tuple[Review, ...]:
        """Take back the decisions with these ids, and return the withdrawals. The journal keeps both.

        To withdraw a withdrawal brings its decision back. `queue` is as for `review`.

        Raises InputError for an unknown id.
        """
        return self.review("withdraw", id, reviewer=reviewer, note=note, queue=queue)

    def import_reviews(
        self, path: StrPath, *, reviewer: str | None = None, encoding: str | None = None, queue: bool = False
    ) -> tuple[Review, ...]:
        """Record the decisions of a journal, or of a filled-in links.csv or sample.csv, and return the new ones.

        `reviewer` is for rows that name none, and `encoding` for a file that is not Unicode. A row that overrules a
        finding is recorded, and its decision's `problem` says so. `queue` is as for `review`.

        Raises InputError, and records nothing, if any decision cannot be taken.
        """
        known = Options(encoding).encoding
        return self._record(
            lambda desk: import_file(desk, Path(path), reviewer, known, drawn_links(desk.index.db)), queue
        )

    def reviews(self) -> tuple[Review, ...]:
        """Return the whole journal, oldest first, with the state of each decision.

        Decisions that were queued are recorded first if the store is free. If it is not, they come last.
        """
        recording.record_waiting(self._store, self._progress)
        queued = [review for act in Inbox(self._store.folder).waiting() for review in act.reviews]
        with indexed(self._store) as (snapshot, index):
            standing = standing_of(snapshot, index)
        waiting = (replace(review, state=recording.WAITING) for review in queued if review.id not in standing.by_id)
        return (*standing.reviews, *waiting)

    def sample(
        self,
        size: int | None = None,
        *,
        seed: int | None = None,
        new: bool = False,
        preview: bool = False,
        out: StrPath | None = None,
    ) -> Sample:
        """Draw `size` links at random for a blind review, by default 400. The draw is stored, and returned.

        A later call enlarges that sample to `size`, unless `new` or another `seed` asks for a new one. Names that have
        changed since their audit are audited first. With `preview`, nothing is stored or written.

        Raises InputError if the catalogue has not been audited or has no link, or if `size` is too small.
        """
        if preview:
            with self._store.scratch() as transaction:
                return take_sample(transaction, size, seed, new, self._progress)[0]
        with self._staged(out) as write, self._writing("change") as (transaction, refused):
            sample, stored, standing = take_sample(transaction, size, seed, new, self._progress)
            write(sample_files(stored, standing))
            kept = () if out is None else keep_filled_sample(Path(out))
        return replace(sample, warnings=(*kept, *refused))

    def quality(self) -> Quality:
        """Return the error rate that the reviews of a sample measure, the trend, and the work left.

        Raises InputError if the catalogue has not been audited.
        """
        recording.record_waiting(self._store, self._progress)
        with indexed(self._store) as (snapshot, index):
            return quality_of(snapshot, standing_of(snapshot, index))

    def repair(
        self, *, apply: bool = False, sure: bool = False, out: StrPath | None = None, most_held: int | None = None
    ) -> RepairPlan:
        """Return a plan of repairs, which has an id if it was applied. No source file is changed.

        With `apply`, the reviewed repairs are made; with `sure`, also those that the rules are sure of. The audit's
        other findings are listed as held steps, unless there are more than `most_held`, which saves time.
        """
        with self._staged(out) as write:
            if apply:
                with self._writing("repair") as (transaction, refused):
                    plan = applying.planned(transaction, current_index(transaction), sure, most_held)
                    write(plan_files(plan.steps))
                    plan = applying.apply(transaction, plan)
                return replace(plan, warnings=(*plan.warnings, *refused))
            with indexed(self._store) as (snapshot, index):
                write(plan_files((plan := applying.planned(snapshot, index, sure, most_held)).steps))
                return plan

    def undo_repair(self, id: str | None = None) -> RepairPlan:
        """Take back the applied plan `id`, by default the latest, and return it.

        Raises InputError if no such plan is applied.
        """
        with self._writing("repair") as (transaction, refused):
            plan = applying.undo(transaction, id)
        return replace(plan, warnings=(*plan.warnings, *refused))

    def repairs(self) -> tuple[RepairPlan, ...]:
        """Return the plans that are applied, oldest first. A step that no longer applies is `held`, with the reason."""
        with self._store.read() as snapshot:
            return tuple(map(applying.as_it_stands, applied(snapshot)))

    def export(
        self,
        format: str,
        out: StrPath,
        *,
        provenance: bool = False,
        reviewers: bool = False,
        license: str | None = None,
        headings: bool = False,
        flavour: str | None = None,
        everything: bool = False,
        system: str | None = None,
    ) -> ExportResult:
        """Write the validated links, the applied repairs or the journal, and return the files' paths.

        `format` is turtle, ntriples, jsonld, trig, sssom, csv, patch, marc or journal. For links, `provenance` adds
        each one's decision, `reviewers` names who decided, and `license` is an IRI. For MARC, `headings` gives a
        corrected link its authority's heading, `flavour` is that of new authorities, and `system` is the library's
        (koha, folio, alma, evergreen, sudoc or other) if it is not to be told from the records. For MARC and patches,
        `everything` writes the unchanged records too.

        Raises InputError for an unknown format, or one that does not suit the options or the sources.
        """
        choices = Choices(
            format, provenance, reviewers, license, headings, choose(Flavour, flavour), everything, system_named(system)
        )
        with self._exporting() as (snapshot, index):
            return export(snapshot, index, choices, Path(out))

    def export_diff(
        self, format: str, *, headings: bool = False, flavour: str | None = None, system: str | None = None
    ) -> ExportDiff:
        """Return what `export` with these arguments would change in the catalogue, field by field. Nothing is written.

        Raises InputError as `export` does.
        """
        choices = Choices(format, headings=headings, flavour=choose(Flavour, flavour), system=system_named(system))
        with self._exporting() as (snapshot, index):
            return export_diff(snapshot, index, choices)

    def runs(self) -> tuple[Run, ...]:
        """Return the stored runs, oldest first, each with its number and summary. There are none before an audit."""
        with self._store.read() as snapshot:
            return tuple(runs.runs_in(ledger)) if (ledger := Ledger.of(snapshot)) else ()

    def compare_runs(self, before: int | str | None = None, after: int | str | None = None) -> RunChanges:
        """Return what changed between two runs, each a number or an IRI.

        By default, the latest run is compared with the audit before it.

        Raises InputError if there is no such run, or none to compare with.
        """
        with self._store.read() as snapshot:
            return runs.changes(Ledger.needed(snapshot), before, after)

    def drop_runs(self, *which: int | str, keep: int | None = None) -> tuple[Run, ...]:
        """Drop these runs, or those before the latest `keep` audits, and return them.

        Standing decisions keep their provenance.

        Raises InputError for an unknown run, and for the latest.
        """
        with self._writing("change") as (transaction, _):
            return tuple(runs.drop(transaction, which, keep))


def make_index(
    *paths: StrPath,
    out: StrPath,
    base: str | None = None,
    encoding: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> IndexReport:
    """Read authority dumps into the folder `out`, and return what was stored and skipped.

    Catalogues use the folder as their `authorities`. The other arguments are as for `Catalogue` and its `load`.

    Raises InputError if a file cannot be read or holds no authority. An index that is there is then left as it was.
    """
    if not paths:
        raise InputError("Name at least one file or folder to index.")
    options = Options(encoding, base=base)
    return indexing.make_index([Path(path) for path in paths], Path(out), options, workers, progress or silent)
