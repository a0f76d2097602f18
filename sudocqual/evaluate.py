"""A method run for the corrected mentions, and scored. The store is left as it was."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from sudocqual.audit.job import Job
from sudocqual.audit.workers import Workers
from sudocqual.catalogue.attributes import read_references
from sudocqual.catalogue.indexing import current_index
from sudocqual.catalogue.store import Transaction, select
from sudocqual.cluster import cluster_settings, run_cluster
from sudocqual.control.shacl import Shapes
from sudocqual.evaluation.answers import answers_in
from sudocqual.evaluation.result import Evaluation, evaluate
from sudocqual.evaluation.scores import Answer
from sudocqual.expertise import Expertise, load_expertise
from sudocqual.link import Linker, checked_mode
from sudocqual.model import Progress
from sudocqual.results.rows import as_row
from sudocqual.text.names import parse_name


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
    mentions, authorities = (
        {iri for (iri,) in select(rdf, f"SELECT ?s {{ ?s a sq:{kind} }}")} for kind in ("Mention", "Authority")
    )
    if method == "link":
        link = partial(_held_out, transaction, load_expertise(rules or "default", "link"), checked_mode(mode), progress)
        return evaluate(corrected, mentions, link, authorities)
    if method == "cluster":
        cluster = partial(run_cluster, rdf, *cluster_settings(semantics, rules), None, progress)
        return evaluate(corrected, mentions, lambda _: answers_in(map(as_row, cluster().members)))
    job = Job(transaction, current_index(transaction), load_expertise(rules or "default"), Shapes())
    return evaluate(corrected, mentions, lambda _: answers_in(_audited(job, progress)), authorities)


def _audited(job: Job, progress: Progress) -> Iterator[dict[str, Any]]:
    """By the rules alone: review decisions would be scored against themselves."""
    outlines, done = list(job.index.outlines()), 0
    for results in Workers().decide(job, outlines, {}):
        yield from (json.loads(row[-2]) for decided in results for row in decided.links)
        progress("Applying rules", done := done + len(results), len(outlines))


def _held_out(
    transaction: Transaction, expertise: Expertise, mode: str, progress: Progress, wanted: list[str]
) -> Mapping[str, Answer]:
    """Each mention is linked as if its document were new."""
    by_iri = {mention.iri: mention for mention in read_references(transaction.rdf, expertise.attributes.values())[0]}
    linker, rows = Linker(transaction, current_index(transaction), expertise), []
    for done, iri in enumerate(sorted(wanted, key=lambda iri: parse_name(by_iri[iri].name).key)):
        progress("Linking", done, len(wanted))
        rows.append(asdict(linker.rank(by_iri[iri], mode)))
    return answers_in(rows)
