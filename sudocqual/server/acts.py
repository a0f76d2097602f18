"""Reviewers' acts: taking one, telling what became of it, and recording those that wait.

An act is answered as soon as it is in the store's inbox. The page then asks what became of it.
"""

import logging
import re
from collections.abc import Callable
from typing import Any

import anyio
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from sudocqual.agents.types import PERSON, type_named
from sudocqual.errors import BusyError, InputError
from sudocqual.journal.entries import ID, Review, Verdict
from sudocqual.review import details, recording, refusals
from sudocqual.review.as_decided import AsDecided
from sudocqual.review.inbox import Inbox
from sudocqual.review.refusals import Conflict, Refusal
from sudocqual.review.requests import Desk
from sudocqual.review.said import Said
from sudocqual.review.work_list import digest_of, narrowed
from sudocqual.server import tasks
from sudocqual.server.asked import as_decided, filter_of, posted, sees_reviewers, store_of, text_in
from sudocqual.server.descriptions import Describer
from sudocqual.server.web import Services, has_token, parts_of
from sudocqual.store import generations
from sudocqual.store.transactions import Store
from sudocqual.store.writers import writing_now

_LOOK_AGAIN = 0.5
"""Seconds. The command line puts acts in the inbox too, and tells nobody."""
_AFTER_A_FAULT = 5


async def keep_recording(parts: Services) -> None:
    """Records the acts that wait, for as long as the server runs. It starts with what an earlier server left."""
    folder = parts.settings.store

    def has_work() -> bool:
        return bool(Inbox(folder).waiting()) and not writing_now(folder)

    while True:
        with anyio.move_on_after(_LOOK_AGAIN):
            await parts.new_acts.acquire()
        try:
            if await anyio.to_thread.run_sync(has_work) and await parts.writer.call(tasks.record_waiting, folder):
                await anyio.sleep(_AFTER_A_FAULT)
        except BusyError:
            continue
        except Exception as error:  # The acts are still in the inbox, and nothing else would record them.
            logging.getLogger("uvicorn.error").error("%s", error)
            await anyio.sleep(_AFTER_A_FAULT)


def _reviewer(given: dict[str, Any]) -> str:
    if not (reviewer := text_in(given, "reviewer")):
        raise InputError("Say who decides.")
    return reviewer


def _said(given: dict[str, Any]) -> list[Said]:
    reviewer, shown = _reviewer(given), given.get("shown")
    if not isinstance(shown, dict) or not all(map(_is_facts, shown.values())):
        raise InputError("Give, as 'shown', what the page showed of each record.")
    try:
        said = []
        for decision in given["decisions"]:
            subjects, authority = [iri.strip() for iri in decision["subjects"]], text_in(decision, "authority")
            described = {name: text_in(decision, name) for name in ("heading", "dates", "source") if name in decision}
            seen = {iri: shown[iri] for iri in (*subjects, authority) if iri}
            note = text_in(decision, "note")
            said.append(
                Said(text_in(decision, "verdict"), subjects, authority, reviewer, note, details=described, shown=seen)
            )
    except (AttributeError, KeyError, TypeError):
        raise InputError("Give decisions, each with a verdict and subjects, and what was shown of them.") from None
    if any(decision.verdict == Verdict.WITHDRAW for decision in said):
        raise InputError("A withdrawal is an act of its own.")
    return said


def _is_facts(facts: object) -> bool:
    return isinstance(facts, dict) and all(isinstance(value, str) for value in facts.values())


def _taking(said: list[Said]) -> recording.Fill:
    return lambda desk: [review for decision in said for review in desk.take(decision)]


async def review(request: Request) -> Response:
    given = await posted(request)
    return await _submitted(request, given, lambda: _taking(_said(given)))


async def accept(request: Request) -> Response:
    given = await posted(request)

    def previewed() -> recording.Fill:
        with as_decided(request) as decided:
            entries = narrowed(parts_of(request).work_list.entries(decided), filter_of(request))[0]
            if digest_of(entries, decided) != given.get("digest"):
                raise Conflict("The findings have changed since the preview. Look at it again.", "findings-changed")
            reviewer, note = _reviewer(given), text_in(given, "note")
            return _taking([said for entry in entries for said in entry.accepted(decided, reviewer, note)])

    return await _submitted(request, given, previewed)


async def withdraw(request: Request) -> Response:
    """Withdraws the whole `act`, or one `decision`. It takes the repairs made from them off too."""
    given = await posted(request)

    def fill(desk: Desk) -> list[Review]:
        reviewer, act, id = _reviewer(given), text_in(given, "act"), text_in(given, "decision")
        if bool(act) == bool(id):
            raise InputError("Name the act or the decision to withdraw.")
        named = [review for review in desk.before.reviews if review.act == act or review.id == id]
        standing = [review for review in named if review.state != "withdrawn"]
        if not named:
            raise Refusal("That act recorded nothing, so there is nothing to undo.", "nothing-to-undo")
        if not standing:
            raise Refusal("It has been withdrawn already.", "undone-already")
        ids = [review.id for review in standing]
        if any(review.reviewer != reviewer for review in standing) and given.get("confirmed") is not True:
            raise Conflict("It is another reviewer's. Confirm that it is to be withdrawn.", "anothers", decisions=ids)
        return desk.take(Said(Verdict.WITHDRAW, ids, reviewer=reviewer, note=text_in(given, "note")))

    return await _submitted(request, given, lambda: fill)


async def _submitted(request: Request, given: dict[str, Any], fill: Callable[[], recording.Fill]) -> Response:
    """An act that the server has had before gets the answer that stands for it, and nothing is taken again."""
    parts, id = parts_of(request), text_in(given, "id")
    if not re.fullmatch(ID, id):
        raise InputError("Give the act an id of up to 40 digits and small letters.")

    def submit() -> Response:
        with parts.submitting:
            if (known := _answers(request, [id])[id])["state"] != "unknown":
                return JSONResponse(known)
            try:
                outcome = recording.submit(Store(store_of(request)), fill(), id, takes_repairs_off=True)
            except InputError as error:
                with as_decided(request) as decided:
                    refusal = _describer(request, decided).refusal(refusals.as_json(error))
                answer = {"id": id, "state": "refused", "refusal": refusal, "message": str(error)}
                return JSONResponse(answer, 409 if isinstance(error, Conflict) else 400)
        if outcome.new:
            return JSONResponse(_answers(request, [id])[id])
        with as_decided(request) as decided:
            described = _describer(request, decided).act(outcome.decisions) if outcome.decisions else None
        return JSONResponse({"id": id, "state": "repeated", "act": described})

    response = await run_in_threadpool(submit)
    if not parts.new_acts.value:
        parts.new_acts.release()
    return response


def _describer(request: Request, decided: AsDecided) -> Describer:
    return Describer(decided, Inbox(store_of(request)).waiting())


def _answers(request: Request, ids: list[str]) -> dict[str, dict[str, Any]]:
    """The inbox is read before the journal, so that an act on its way from one to the other is not missed."""
    if not ids:
        return {}
    inbox = Inbox(store_of(request))
    waiting, queued = inbox.waiting(), {id: inbox.find(id) for id in ids}
    with as_decided(request) as decided:
        describer = Describer(decided, waiting)
        return {id: describer.answer(id, queued[id]) for id in ids}


def status(request: Request) -> Response:
    """What is writing, what waits, and what became of each `act` asked for. `state` changes whenever the store does."""
    folder = store_of(request)
    writing, open_acts = writing_now(folder), Inbox(folder).open_acts()
    waiting = [act for act in open_acts if not act.refusal]
    asked = request.query_params.getlist("act")[:100]
    answers = _answers(request, [*asked, *(act.id for act in open_acts)]) if sees_reviewers(request) else {}
    return JSONResponse(
        {
            "state": generations.existing(folder).name,
            "token": has_token(request),
            "writing": writing and writing._asdict(),
            "waiting": len(waiting),
            "pending": sorted({review.subject for act in waiting for review in act.reviews if review.target}),
            "open": [answers[act.id] for act in open_acts if act.id in answers],
            "answers": {id: answers[id] for id in asked if id in answers},
        }
    )


async def dismiss(request: Request) -> Response:
    id = text_in(await posted(request), "id")
    await run_in_threadpool(Inbox(store_of(request)).dismiss, id)
    return JSONResponse({})


def check_person(request: Request) -> Response:
    """Checks a new person's heading and dates, so that the form can refuse them before it closes."""
    given = request.query_params
    try:
        naming = type_named(given.get("agent_type", PERSON.name)).naming
        details.of_new_record({name: given.get(name, "") for name in ("heading", "dates")}, None, naming)
    except InputError as error:
        return JSONResponse({"refusal": refusals.as_json(error)})
    return JSONResponse({"refusal": None})
