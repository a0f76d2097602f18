"""What a reviewer is shown of a drawn link: the document, the authority record, and its other documents.

All of it is read from the records. None of it comes from the audit, so that the review is blind.
"""

from dataclasses import dataclass

from sudocqual.journal.lapses import seen_of_subject, seen_of_target
from sudocqual.journal.standing import Standing
from sudocqual.quality.drawing import shuffled
from sudocqual.quality.samples import FramedLink
from sudocqual.records.resources import Resource
from sudocqual.review.headings import heading_of
from sudocqual.text.identifiers import is_iri
from sudocqual.text.roles import role_code

_OTHER_DOCUMENTS = 10
_CONTRIBUTORS = 10


@dataclass(frozen=True)
class Document:
    iri: str
    title: str
    date: str
    contributors: list[str]
    """But for the one in question."""
    publishers: list[str]
    subjects: list[str]


@dataclass(frozen=True)
class Question:
    mention: str
    name: str
    agent_type: str
    roles: list[str]
    """MARC relator codes, or the kind of a mention that is no contributor."""
    document: Document
    authority: str
    heading: str
    """The authority's heading with its dates. It is empty if the record is not loaded."""
    variants: list[str]
    notes: list[str]
    """The record's sources, descriptions and affiliations."""
    other_documents: list[Document]
    linked_documents: int
    """How many others are linked to the record, of which `other_documents` are some."""
    shown: dict[str, dict[str, str]]
    """By IRI, what an answer must say that it saw."""


def question_on(link: FramedLink, standing: Standing) -> Question | None:
    """The question for a drawn link, or None if its records are no longer those that were drawn."""
    index, (drawn, lapse) = standing.index, standing.checker.check(link.as_review)
    if lapse:
        return None
    authority = standing.fused.get(drawn.target or "", drawn.target or "")
    records = index.resources([drawn.subject, authority])
    mention, record = records[drawn.subject], records.get(authority) or Resource(authority, "")
    document = mention.document or ""
    others = {member.document: member.iri for member in index.members("linked_to", [authority])}
    others.pop(document, None)
    chosen = [_document(standing, iri, others[iri]) for iri in shuffled(others, 0)[:_OTHER_DOCUMENTS]]
    return Question(
        mention=mention.iri,
        name=next(iter(mention.names()), ""),
        agent_type=mention.agent_type.name,
        roles=[role_code(role) for role in mention.values("sq:role")] or mention.values("sq:kind"),
        document=_document(standing, document, mention.iri),
        authority=authority,
        heading=str(heading_of(record)),
        variants=record.values("sq:variantName"),
        notes=[
            text
            for name in ("dcterms:description", "sq:affiliation", "sq:place", "sq:source")
            for text in record.values(name)
        ],
        other_documents=sorted(chosen, key=lambda other: (other.date, other.title)),
        linked_documents=len(others),
        shown={
            mention.iri: seen_of_subject(drawn),
            authority: seen_of_target(drawn) if authority == drawn.target else {},
        },
    )


def _document(standing: Standing, iri: str, mention: str) -> Document:
    record = standing.index.resources([iri]).get(iri) or Resource(iri, "")
    named = (other for other in standing.index.mentions_in([iri]) if other.iri != mention and not other.has("sq:kind"))
    return Document(
        iri,
        next(iter(record.values("dcterms:title")), ""),
        next(iter(record.values("dcterms:issued")), ""),
        [name for other in named for name in other.names()[:1]][:_CONTRIBUTORS],
        record.values("dcterms:publisher") + record.values("sq:venue"),
        [text for text in record.values("dcterms:subject") if not is_iri(text)] + record.values("sq:dewey"),
    )
