"""Finding who a name is without the catalogue's own links, and scoring and training the methods that do so."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from sudocqual.agents.types import PERSON, type_named
from sudocqual.api.arguments import StrPath, Texts, as_path, as_paths, as_texts
from sudocqual.api.base import CatalogueBase
from sudocqual.authorities.remembered import remember_given
from sudocqual.blocks.indexing import indexed
from sudocqual.cluster.run import ClusterResult, cluster_settings, run_cluster
from sudocqual.errors import InputError, suggest
from sudocqual.evaluate.answers import METHODS, read_answers
from sudocqual.evaluate.methods import evaluate_method
from sudocqual.evaluate.result import Evaluation, evaluate
from sudocqual.expertise.loading import Expertise, load_expertise
from sudocqual.link.ids import holders_of
from sudocqual.link.linker import Linker, checked_mode, contributions_in, described_mention
from sudocqual.link.ranking import Ranking
from sudocqual.publish.files import (
    cluster_files,
    evaluation_files,
    link_files,
    staged,
    training_files,
)
from sudocqual.train.run import Training, train

if TYPE_CHECKING:
    from sudocqual.api import Catalogue


class Linking(CatalogueBase):
    @contextmanager
    def _linker(self, expertise: Expertise, authorities: StrPath | Sequence[StrPath] = ()) -> Iterator[Linker]:
        remember_given(self._store, as_paths(authorities))
        with indexed(self._store) as (snapshot, index):
            yield Linker(snapshot, index, expertise)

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
        facts = {key: as_texts(value) for key, value in given.items()}
        described_as = partial(described_mention, name, role, as_texts(contributors), facts, expertise)
        new = described_as(type_named(agent_type) if agent_type else PERSON)
        with self._staged(out) as write, self._linker(expertise, authorities) as linker:
            if not agent_type and (likelier := linker.type_of(name)) is not PERSON:
                new = described_as(likelier)
            ranking = linker.rank_with_ids(new, holders_of(linker.files, as_texts(ids)), mode)
            write(link_files([ranking]))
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
        with staged(as_path(out)) as write:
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
            training = train(transaction, as_path(corrected), expertise, seed, self._progress)
            write(training_files(training, expertise))
        return training
