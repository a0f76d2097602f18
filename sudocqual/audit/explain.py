"""Explaining an IRI: its block is decided again, with the rules and shapes of the run that last did."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pyoxigraph as ox

from sudocqual.agents.types import Naming
from sudocqual.audit.deciding import decide
from sudocqual.audit.job import Job
from sudocqual.blocks.index import Index, Outline
from sudocqual.blocks.indexing import current_index
from sudocqual.blocks.parcels import by_naming
from sudocqual.control.shacl import Shapes
from sudocqual.decisions.explanation import Explainer
from sudocqual.decisions.links import STATUS_WORDS
from sudocqual.errors import InputError
from sudocqual.expertise.loading import Expertise, load_expertise
from sudocqual.journal.entries import STATES
from sudocqual.journal.standing import standing_of
from sudocqual.model import Rulings
from sudocqual.results.ledger import Ledger
from sudocqual.store.transactions import Transaction
from sudocqual.text.messages import _, in_capitals, listed


def explain(transaction: Transaction, text: str, rules: str | Path | None, reviewers: bool = True) -> Iterator[str]:
    index, ledger = current_index(transaction), Ledger.of(transaction)
    iri, kind = _resolve(index, ledger, text)
    members = index.members("document" if kind == "document" else "iri", [iri])
    if not (keys := {member.block for member in members}.union(index.authorities("iri", [iri]).values())):
        raise InputError(f"The document <{iri}> names nobody, so there is no decision to explain.")
    origin, shapes = ledger.last_settings(members[0].iri if members else iri) if ledger else ("default", [])
    expertise, standing = load_expertise(rules or origin), standing_of(transaction, index)
    job = Job(transaction, index, expertise, Shapes([Path(path) for path in shapes]))
    stored = ledger.links(member.iri for member in members) if ledger else {}
    outlines = by_naming(index.outlines(keys))
    for explainer in _explainers(job, expertise, outlines, standing.rulings):
        result = explainer.result
        if iri in explainer.by_iri:
            yield from (*explainer.authority(iri), "")
        for mention, decision in zip(result.block.all_mentions, result.all_links, strict=True):
            if iri in (mention.iri, mention.document):
                yield from explainer.mention(mention, decision)
                was = stored[mention.iri].link if mention.iri in stored else decision
                if (was.status, was.reason) != (decision.status, decision.reason):
                    yield ""
                    yield _(
                        "The stored decision was made on other data or rules. It is {status}:",
                        status=in_capitals(STATUS_WORDS[was.status]),
                    )
                    yield listed([" ", was.reason], " ")
                yield ""
    about = {iri, *(member.iri for member in members)}
    for review in (review for review in standing.reviews if reviewers and review.subject in about):
        yield listed(
            [
                _("Review decision {decision}, {state}.", decision=review.in_words, state=STATES[review.state]),
                review.note and _("Note: {note}", note=review.note),
            ],
            " ",
        )
    yield from expertise.warnings
    yield _("Rule set: {name}", name=", ".join(expertise.for_naming(naming).name for naming in outlines))


def _explainers(
    job: Job, expertise: Expertise, outlines: Mapping[Naming, Sequence[Outline]], rulings: Mapping[str, Rulings]
) -> Iterator[Explainer]:
    """Gives an explainer for each block."""
    for naming, of_naming in outlines.items():
        rules = expertise.for_naming(naming).rules
        blocks, validator, asserted = job.decider(False, naming).controlled(job.parcel(of_naming, rulings))
        decided = decide(blocks, rules, validator, asserted)
        for result in decided.results:
            yield Explainer(result, rules, decided.forbidden, decided.breaches, decided.apart)


def _resolve(index: Index, ledger: Ledger | None, text: str) -> tuple[str, str]:
    """A mention, document or authority, from its IRI as users copy it, or from a decision's."""
    text = text.strip().removeprefix("<").removesuffix(">")
    try:
        ox.NamedNode(text)
    except ValueError:
        raise InputError(f"“{text}” is not an IRI. Take one from links.csv, or use: audit --name NAME") from None
    if ledger and (decision := re.fullmatch(r"(.+)#d(\d{1,15})", text)):
        query = "SELECT links.iri FROM links JOIN runs ON number = run WHERE runs.iri = ? AND id = ?"
        text = (ledger.db.execute(query, decision.groups()).fetchone() or (text,))[0]
    if known := index.known(text):
        return known
    raise InputError(f"<{text}> is not a mention, document or authority of this catalogue.")
