"""A method run for the corrected mentions, and scored. The store is left as it was."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from sudocqual.agents.types import NAMINGS
from sudocqual.audit.job import Job
from sudocqual.audit.workers import Workers
from sudocqual.blocks.attributes import read_references
from sudocqual.blocks.indexing import current_index
from sudocqual.cluster.run import cluster_settings, run_cluster
from sudocqual.control.shacl import Shapes
from sudocqual.evaluate.answers import answers_in
from sudocqual.evaluate.result import Evaluation, evaluate
from sudocqual.evaluate.scores import Answer
from sudocqual.expertise.loading import Expertise, load_expertise
from sudocqual.link.linker import Linker, checked_mode
from sudocqual.model import Mention, Progress
from sudocqual.results.rows import as_row
from sudocqual.store.transactions import Transaction, select


def mentions_and_authorities(transaction: Transaction) -> tuple[set[str], set[str]]:
    """The IRIs of all the catalogue's mentions, and of all its authorities."""
    mentions = {iri for (iri,) in select(transaction.rdf, "SELECT ?s { ?s a sq:Mention }")}
    authorities = {iri for (iri,) in select(transaction.rdf, "SELECT ?s { ?s a sq:Authority }")}
    return mentions, authorities


def evaluate_method(
    transaction: Transaction,
    corrected: Path,
    method: str,
    rules: str | Path | None,
    semantics: str,
    mode: str,
    progress: Progress,
) -> Evaluation:
    rdf = transaction.rdf
    mentions, authorities = mentions_and_authorities(transaction)
    if method != "audit":  # The others are about contributors.
        mentions -= {iri for (iri,) in select(rdf, "SELECT ?s { ?s sq:kind [] }")}
    if method == "cluster":  # It sorts persons only.
        mentions -= {iri for (iri,) in select(rdf, "SELECT ?s { ?s sq:agentType [] }")}
    if method == "link":
        expertise = load_expertise(rules or "default", "link")
        link = partial(_held_out, transaction, expertise, checked_mode(mode), progress)
        evaluation = evaluate(corrected, mentions, link, authorities)
    elif method == "cluster":
        chosen, expertise = cluster_settings(semantics, rules)
        cluster = partial(run_cluster, rdf, chosen, expertise, None, progress)
        evaluation = evaluate(corrected, mentions, lambda _: answers_in(map(as_row, cluster().members)))
    else:
        expertise = load_expertise(rules or "default")
        job = Job(transaction, current_index(transaction), expertise, Shapes())
        evaluation = evaluate(corrected, mentions, lambda _: answers_in(_audited(job, progress)), authorities)
    return replace(evaluation, warnings=(*expertise.warnings, *evaluation.warnings))


def _audited(job: Job, progress: Progress) -> Iterator[dict[str, Any]]:
    """The audit's rows, by the rules alone: review decisions would be scored against themselves."""
    outlines, done = list(job.index.outlines()), 0
    for results in Workers().decide(job, outlines, {}):
        yield from (json.loads(row[-2]) for decided in results for row in decided.links)
        done += len(results)
        progress("Applying rules", done, len(outlines))


def _held_out(
    transaction: Transaction, expertise: Expertise, mode: str, progress: Progress, wanted: list[str]
) -> Mapping[str, Answer]:
    """Each mention is linked as if its document were new."""
    by_iri: dict[str, Mention] = {}
    for naming in NAMINGS.values():
        attributes = expertise.for_naming(naming).attributes.values()
        of_naming, _authorities = read_references(transaction.rdf, attributes, naming=naming)
        by_iri |= {mention.iri: mention for mention in of_naming}
    linker = Linker(transaction, current_index(transaction), expertise)
    rows = []
    mentions = sorted((by_iri[iri] for iri in wanted), key=lambda mention: (mention.naming.id, mention.name_key))
    for done, ranking in enumerate(linker.rank_each(mentions, mode)):
        progress("Linking", done, len(wanted))
        rows.append(asdict(ranking))
    return answers_in(rows)
