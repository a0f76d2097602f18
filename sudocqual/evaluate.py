"""A method run for the corrected mentions, and scored. The store is left as it was."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path

from sudocqual.audit import run_audit
from sudocqual.catalogue.attributes import read_references
from sudocqual.catalogue.index import build_index, is_indexed
from sudocqual.catalogue.store import Transaction, select
from sudocqual.cluster import cluster_settings, run_cluster
from sudocqual.control.shacl import Shapes
from sudocqual.evaluation.answers import answers_in
from sudocqual.evaluation.result import Evaluation, evaluate
from sudocqual.evaluation.scores import Answer
from sudocqual.expertise import Expertise, load_expertise
from sudocqual.link import Linker, checked_mode
from sudocqual.model import Progress
from sudocqual.publish.files import as_row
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
    audit = partial(run_audit, transaction, load_expertise(rules or "default"), Shapes(), None, progress)
    return evaluate(corrected, mentions, lambda _: answers_in(map(as_row, audit().links)), authorities)


def _held_out(
    transaction: Transaction, expertise: Expertise, mode: str, progress: Progress, wanted: list[str]
) -> Mapping[str, Answer]:
    """Each mention is linked as if its document were new."""
    if not is_indexed(transaction.rdf):
        build_index(transaction)
    by_iri = {mention.iri: mention for mention in read_references(transaction.rdf, expertise.attributes.values())[0]}
    linker, rows = Linker(transaction.rdf, expertise), []
    for done, iri in enumerate(sorted(wanted, key=lambda iri: parse_name(by_iri[iri].name).key)):
        progress("Linking", done, len(wanted))
        rows.append(asdict(linker.rank(by_iri[iri], mode)))
    return answers_in(rows)
