"""sample.csv: a row for each drawn link, with what a reviewer needs to answer it, and nothing that the audit found."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from sudocqual.journal.standing import Standing
from sudocqual.publish.files import REVIEW_COLUMNS, Writers, spreadsheet
from sudocqual.publish.filled import keep_if_filled
from sudocqual.quality.answers import Answer, Answers
from sudocqual.quality.questions import Document, question_on
from sudocqual.quality.samples import StoredSample
from sudocqual.text.words import shorten

NAME = "sample.csv"
COLUMNS = (
    *("sample", "mention", "document", "linked_to", "answered"),
    *("name", "agent_type", "roles", "title", "date", "with", "publisher", "subjects"),
    *("heading", "variants", "about_the_record", "other_documents"),
)


def sample_files(sample: StoredSample, standing: Standing) -> Writers:
    return {NAME: partial(spreadsheet, [*COLUMNS, *REVIEW_COLUMNS], _rows(sample, standing))}


def keep_filled_sample(folder: Path) -> tuple[str, ...]:
    return keep_if_filled(folder / NAME, COLUMNS, "sample-filled-")


def _rows(sample: StoredSample, standing: Standing) -> Iterator[dict[str, Any]]:
    answers = Answers(standing)
    for link in sample.links:
        if not (question := question_on(link, standing)):
            continue
        document, others = question.document, [_cited(other) for other in question.other_documents]
        if more := question.linked_documents - len(others):
            others.append(f"and {more:,} more")
        yield {
            "sample": sample.number,
            "mention": link.mention,
            "document": document.iri,
            "linked_to": question.authority,
            "answered": "" if answers.to(link) == Answer.UNANSWERED else "already",
            "name": question.name,
            "agent_type": question.agent_type,
            "roles": question.roles,
            "title": document.title,
            "date": document.date,
            "with": "; ".join(document.contributors),
            "publisher": "; ".join(document.publishers),
            "subjects": "; ".join(document.subjects),
            "heading": question.heading,
            "variants": "; ".join(question.variants),
            "about_the_record": shorten(" | ".join(question.notes), 2000),
            "other_documents": " | ".join(others),
            "decision_about": question.authority,
        }


def _cited(document: Document) -> str:
    title = shorten(document.title or document.iri, 120)
    return f"{title} ({document.date})" if document.date else title
