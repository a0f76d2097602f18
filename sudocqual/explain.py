"""Explaining an IRI: its block is decided again, with the rules and shapes of the run that last did."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pyoxigraph as ox

from sudocqual.audit import decide, read_blocks
from sudocqual.catalogue.questions import in_model
from sudocqual.catalogue.store import Transaction, select
from sudocqual.control.asserted import control_asserted
from sudocqual.control.shacl import Shapes, Validator
from sudocqual.errors import InputError
from sudocqual.expertise import load_expertise
from sudocqual.linking.decisions import LinkDecision
from sudocqual.linking.explanation import Explainer
from sudocqual.model import Progress
from sudocqual.namespaces import CURRENT, RUNS, node


def explain(transaction: Transaction, iri: str, rules: str | Path | None, progress: Progress) -> Iterator[str]:
    rdf = transaction.rdf
    iri = _resolve(rdf, iri)
    origin, shapes = _last_settings(rdf, iri)
    expertise = load_expertise(rules or origin)
    blocks = [
        block
        for block in read_blocks(rdf, expertise.attributes.values(), None, progress)
        if any(iri in (m.iri, m.document) for m in block.mentions) or any(a.iri == iri for a in block.authorities)
    ]
    if not blocks:
        raise InputError(f"The document <{iri}> names nobody, so there is no decision to explain.")
    validator = Validator(transaction, Shapes(shapes))
    asserted = control_asserted(rdf, validator, blocks)
    decided = decide(blocks, expertise.rules, validator, asserted, progress)
    for result in decided.results:
        explainer = Explainer(result, expertise.rules, decided.forbidden, decided.breaches, asserted.incompatible)
        if iri in explainer.by_iri:
            yield from (*explainer.authority(iri), "")
        for mention, decision in zip(result.block.mentions, result.links, strict=True):
            if iri in (mention.iri, mention.document):
                yield from (*explainer.mention(mention, decision), *_if_outdated(rdf, decision), "")
    yield f"Rule set: {expertise.name}"


def _resolve(rdf: ox.Store, text: str) -> str:
    """A mention, document or authority, from its IRI as users copy it, or from a decision's."""
    text = text.strip().removeprefix("<").removesuffix(">")
    try:
        given = ox.NamedNode(text)
    except ValueError:
        raise InputError(f"“{text}” is not an IRI. Take one from links.csv, or use: audit --name NAME") from None
    for quad in rdf.quads_for_pattern(given, node("sq:mention"), None, None):
        text = str(quad.object)[1:-1]
    if known := in_model(rdf, text):
        return known
    raise InputError(f"<{text}> is not a mention, document or authority of this catalogue.")


def _last_settings(rdf: ox.Store, iri: str) -> tuple[str, Sequence[Path]]:
    query = f"""SELECT ?rules ?shapes {{
        ?run sq:rulesOrigin ?rules ; sq:shapesOrigin ?shapes ; prov:startedAtTime ?time
        BIND(EXISTS {{ <{iri}> sq:decision ?d GRAPH ?run {{ ?d a sq:Decision }} }} AS ?decided)
    }} ORDER BY DESC(?decided) DESC(?time) LIMIT 1"""
    rules, shapes = next(select(rdf, query, [RUNS, CURRENT]), ("default", ""))
    return rules, [Path(line) for line in shapes.splitlines()]


def _if_outdated(rdf: ox.Store, decision: LinkDecision) -> Iterator[str]:
    query = f"SELECT ?s ?r {{ <{decision.mention}> sq:decision ?d GRAPH ?g {{ ?d sq:status ?s ; sq:reason ?r }} }}"
    for status, reason in select(rdf, query, [CURRENT]):
        if (status, reason) != (decision.status, decision.reason):
            yield f"\nThe stored decision was made on other data or rules. It is {status.upper()}: {reason}"
