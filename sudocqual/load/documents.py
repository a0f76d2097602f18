"""The model's documents and mentions, made again for the documents that are due."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from sudocqual.authorities.headings import (
    OWN_HEADINGS,
    Heading,
    are_two_persons,
    name_bare_links,
    set_copied_dates_aside,
)
from sudocqual.authorities.resolver import Resolved, resolve_link
from sudocqual.authorities.targets import Targets, resolved_by, target_of
from sudocqual.load.statements import Statements
from sudocqual.namespaces import PREFIXES, term
from sudocqual.processes import Pool
from sudocqual.records.faults import Fault, Faults, fault_of
from sudocqual.records.inferences import add_inferences
from sudocqual.records.resources import Resource, expanded
from sudocqual.records.spellings import as_written, forget_spellings, note_usual_form
from sudocqual.records.table import Records, Row, row_of
from sudocqual.store.database import among, column, note, set_notes
from sudocqual.text.identifiers import id_key

TABLES = ("dated",)
_SCHEMA = "CREATE TABLE IF NOT EXISTS dated (document TEXT PRIMARY KEY, agreeing INTEGER, others INTEGER) WITHOUT ROWID"
BATCH = 4_000
"""Documents that are made together."""


class _Batch(NamedTuple):
    documents: list[str]
    texts: list[tuple[str, str]]
    targets: dict[str, str]
    own_headings: bool


class _Made(NamedTuple):
    documents: list[str]
    rows: list[Row]
    faults: list[Fault]
    dated: list[tuple[str, int, int]]
    """A document, its dated headings that agree with their authorities, and those that do not."""


def update_documents(stated: Statements, targets: Targets, faults: Faults, records: Records, pool: Pool) -> None:
    db = stated.db
    db.execute(_SCHEMA)

    def batches(own_headings: bool) -> Iterator[_Batch]:
        for documents in stated.due_documents(BATCH):
            texts, keys = stated.of_documents(documents)
            yield _Batch(documents, texts, targets.texts(keys), own_headings)

    while True:
        assumed = bool(note(db, "own_headings"))
        for made in pool.map(_made, batches(assumed)):
            records.replace_documents(made.documents, made.rows)
            faults.replace(made.documents, made.faults)
            among(db, "DELETE FROM dated WHERE document AMONG", made.documents)
            db.executemany("INSERT INTO dated VALUES (?, ?, ?)", made.dated)
        # Whether the catalogue copies its headings is known only now. If we were wrong, the dated ones are made again.
        agreeing, others = db.execute("SELECT TOTAL(agreeing), TOTAL(others) FROM dated").fetchone()
        if (others > OWN_HEADINGS * (agreeing + others)) == assumed:
            return
        set_notes(db, own_headings=not assumed)
        stated.make_documents_due(column(db.execute("SELECT document FROM dated WHERE agreeing")))


def _made(batch: _Batch) -> _Made:
    targets = {key: target_of(text) for key, text in batch.targets.items()}
    headings = {target.resolved.record: target.heading for target in targets.values() if target.heading}
    resolved, made = partial(resolved_by, targets), _Made(batch.documents, [], [], [])
    resources, mentions = {iri: Resource(iri) for iri in batch.documents}, defaultdict(list)
    for iri, text in sorted(batch.texts):
        resource = Resource(iri, expanded(text))
        if document := resource.document:
            ids = resource.values("sq:linkId")
            resolve_link(resource, resolved)
            _note_other_links(resource, ids, resolved, headings)
            if fault := fault_of(resource):
                made.faults.append((iri, document, fault))
                continue
        if resource.has("sq:document"):
            mentions[document].append(resource)
        else:
            resources[iri] = resource
    for document, its_mentions in mentions.items():
        agreements = [
            set_copied_dates_aside(mention, headings[link], batch.own_headings)
            for mention in its_mentions
            for link in mention.iris("sq:linkedTo")
            if link in headings
        ]
        if document and (True in agreements or False in agreements):
            made.dated.append((document, agreements.count(True), agreements.count(False)))
        for kind in {tuple(mention.terms("sq:kind")) for mention in its_mentions}:
            of_kind = [mention for mention in its_mentions if tuple(mention.terms("sq:kind")) == kind]
            resources |= {mention.iri: mention for mention in name_bare_links(of_kind, headings)}
    for iri in batch.documents:
        if resources[iri].document == iri:
            _keep_links_as_text(resources[iri], mentions.get(iri, ()))
            _respell(resources.pop(iri), mentions.get(iri, ()), resources)
    add_inferences(resources)
    # A document that is also a person's record was made with the persons.
    made.rows.extend(row_of(resource) for resource in resources.values() if resource.said and resource.document)
    return made


def _note_other_links(
    mention: Resource, ids: Sequence[str], resolved: Callable[[str], Resolved], headings: Mapping[str, Heading]
) -> None:
    """Notes if the field also names another person. `ids` are the field's, each as the IRIs that it may stand for."""
    for link in (link for link in mention.iris("sq:linkedTo") if ids and link in headings):
        for listed in ids:
            records = [target.record for iri in listed.split() if (target := resolved(iri)).record in headings]
            if records and link not in records and are_two_persons(link, records[0], headings):
                mention.add_iris("sq:otherLink", records[:1])


def _keep_links_as_text(document: Resource, mentions: Sequence[Resource]) -> None:
    """Queries see the model beside the validated links, where such a triple says that a link is sure."""
    subjects = (mention for mention in mentions if mention.has("sq:kind"))
    persons = {id_key(iri) for m in subjects for name in ("sq:linkedTo", "sq:staleLink") for iri in m.iris(name)}
    for predicate, values in document.said.items():
        is_role = predicate.startswith(f"<{PREFIXES['marcrel']}") or predicate == term("dcterms:contributor")
        if is_role or (persons and predicate == term("dcterms:subject")):
            links = {value for value in values if value[0] == "<" and (is_role or id_key(value[1:-1]) in persons)}
            values -= links
            values |= {f'"{link[1:-1]}"' for link in links if link[1] != "<"}


def _respell(document: Resource, mentions: Sequence[Resource], resources: dict[str, Resource]) -> None:
    """Puts the document among the `resources` under the IRI that its source writes."""
    if (written := as_written(document)) != document.iri:
        document.iri = written
        note_usual_form(document)
        for mention in mentions:
            mention.remove("sq:document")
            mention.add_iris("sq:document", [written])
    forget_spellings(document)
    resources[written] = document
