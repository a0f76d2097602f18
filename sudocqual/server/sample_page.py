"""The sample's page: the next drawn link that has no answer, as JSON. Nothing that the audit found is in it."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any

from sudocqual.journal.standing import Standing
from sudocqual.quality.answers import Answer, Answers
from sudocqual.quality.questions import question_on
from sudocqual.quality.samples import samples_in


def sample_page(standing: Standing, start: int, waiting: Collection[str]) -> dict[str, Any]:
    """It looks from the place `start`, and goes round. The mentions `waiting` have an answer in the inbox."""
    if not (samples := samples_in(standing.index.db)):
        return {"sample": None}
    sample, answers = samples[-1], Answers(standing)
    open_places = [
        place
        for place, link in enumerate(sample.links)
        if answers.to(link) == Answer.UNANSWERED and standing.checker.check(link.as_review)[0].subject not in waiting
    ]
    page = {"sample": sample.number, "size": len(sample.links), "left": len(open_places), "question": None}
    if not open_places:
        return page
    place = next((place for place in open_places if place >= start), open_places[0])
    question = question_on(sample.links[place], standing)
    return page | {"place": place, "question": question and asdict(question)}
