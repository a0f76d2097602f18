"""/api: what the workbench's script asks for. These routes are its own, and no public interface."""

import json
import re
from pathlib import Path
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from sudocqual.blocks.indexing import indexed
from sudocqual.journal.standing import standing_of
from sudocqual.publish.questions import ready_questions
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.review.as_decided import AsDecided, is_wanted
from sudocqual.review.inbox import Inbox
from sudocqual.review.work_list import Entry, narrowed
from sudocqual.server import acts, history, name_page, pages, repairs, search, source_records, tasks, work_page
from sudocqual.server.alignments import alignments_page
from sudocqual.server.asked import (
    as_decided,
    filter_of,
    language_of,
    posted,
    sees_reviewers,
    store_of,
    text_in,
    words_for,
)
from sudocqual.server.sample_page import sample_page
from sudocqual.server.web import has_token, number_in, parts_of
from sudocqual.store.transactions import Store
from sudocqual.text.words import tidy

_WALK = 5_000
"""The rows of a list that a page is given to go through."""
_PARAMETER = re.compile(r"--bind (\w+)=(\w+)")


def _iri(request: Request) -> str:
    return request.query_params.get("iri", "")


def _entries(request: Request, decided: AsDecided) -> list[Entry]:
    return parts_of(request).work_list.entries(decided)


def _wanted(request: Request) -> Wanted:
    given = request.query_params
    return Wanted(given.get("status", "erroneous,suspect").split(","), given.get("name", ""))


def _overview(request: Request) -> Response:
    with as_decided(request) as decided:
        if not Ledger.of(decided.snapshot):
            return JSONResponse({"audited": False})
        return JSONResponse(pages.overview(decided, _entries(request, decided), words_for(request)))


def _sample(request: Request) -> Response:
    """The inbox is read before the journal, so that an answer on its way from one to the other is not missed."""
    waiting = {review.subject for act in Inbox(store_of(request)).waiting() for review in act.reviews}
    settings = parts_of(request).settings
    with indexed(Store(store_of(request))) as (snapshot, index):
        page = sample_page(standing_of(snapshot, index), number_in(request, "start"), waiting)
        if question := page.get("question"):
            page["addresses"] = [
                source_records.address_of(settings.record_url, question["document"]["iri"], index),
                source_records.address_of(settings.authority_url, question["authority"], index),
            ]
        return JSONResponse(page)


def _access(request: Request) -> Response:
    return JSONResponse({"writable": parts_of(request).settings.token is not None, "token": has_token(request)})


def _findings(request: Request) -> Response:
    with as_decided(request) as decided:
        entries, start = _entries(request, decided), number_in(request, "start")
        page = work_page.work_page(decided, entries, filter_of(request), start, words_for(request))
        return JSONResponse(page | {"progress": pages.progress(decided, entries)})


def _preview(request: Request) -> Response:
    with as_decided(request) as decided:
        entries = _entries(request, decided)
        return JSONResponse(work_page.preview(decided, entries, filter_of(request), words_for(request)))


def _links(request: Request) -> Response:
    with as_decided(request) as decided:
        return JSONResponse(pages.link_list(decided, _wanted(request), number_in(request, "start"), words_for(request)))


def _walk(request: Request) -> Response:
    """The rows of a list that follow the one with `iri`, as their kinds and IRIs. Decisions reorder the list itself.

    If that row has left the list, they are those from its place `start`.
    """
    iri, kind, start = _iri(request), request.query_params.get("row", ""), number_in(request, "start")
    with as_decided(request) as decided:
        if request.query_params.get("list") == "links":
            mentions, total = decided.links(_wanted(request), start, _WALK)
            rows = [("link", mention) for mention in mentions if mention != iri]
            return JSONResponse({"rows": rows, "more": start + _WALK < total})
        findings = [entry.finding for entry in narrowed(_entries(request, decided), filter_of(request))[0]]
    holding = (place + 1 for place, listed in enumerate(findings) if kind in ("", listed.kind) and listed.holds(iri))
    start = next(holding, start)
    rows = [(finding.kind, finding.iri) for finding in findings[start : start + _WALK]]
    return JSONResponse({"rows": rows, "more": start + _WALK < len(findings)})


def _listed(request: Request) -> Response:
    """The records of the row that now holds `iri`, the one to open on first. None if it has left the list."""
    iri, kind = _iri(request), request.query_params.get("row", "")
    with as_decided(request) as decided:
        if request.query_params.get("list") == "links":
            row = decided.ledger.links([iri]).get(iri)
            return JSONResponse({"iris": [iri] if row and is_wanted(decided.link(row).link, _wanted(request)) else []})
        block = decided.ledger.block_of(iri)
        entries = narrowed([item for item in _entries(request, decided) if item.block == block], filter_of(request))[0]
    # A decision may have made it part of a finding of another kind.
    holding = sorted((item.finding for item in entries if item.finding.holds(iri)), key=lambda item: item.kind != kind)
    return JSONResponse({"iris": holding[0].iris if holding else []})


def _name(request: Request) -> Response:
    with as_decided(request) as decided:
        return JSONResponse(name_page.name_page(decided, _iri(request), filter_of(request), words_for(request)))


def _authorities(request: Request) -> Response:
    with as_decided(request) as decided:
        return JSONResponse(search.authorities(decided, tidy(request.query_params.get("search", ""))[:200]))


def _evidence(request: Request) -> Response:
    with as_decided(request) as decided:
        page = pages.evidence(decided, _iri(request), words_for(request), sees_reviewers(request))
        address = source_records.address_of(parts_of(request).settings.record_url, page["document"], decided.index)
        return JSONResponse(page | {"address": address})


def _authority(request: Request) -> Response:
    template = parts_of(request).settings.authority_url
    with as_decided(request) as decided:
        return JSONResponse({"address": source_records.address_of(template, _iri(request), decided.index)})


async def _source(request: Request) -> Response:
    arguments = store_of(request), _iri(request), has_token(request)
    return JSONResponse(await parts_of(request).look_ups.call(source_records.source_record, *arguments))


async def _explanation(request: Request) -> Response:
    arguments = store_of(request), _iri(request), sees_reviewers(request), language_of(request)
    return JSONResponse({"text": await parts_of(request).look_ups.call(tasks.explanation, *arguments)})


def _history(request: Request) -> Response:
    if not sees_reviewers(request):
        raise HTTPException(401, "The history names reviewers, so it needs the server's token.")
    given, refused = request.query_params, Inbox(store_of(request)).refused()
    zone = history.zone_named(given.get("zone", ""), given.get("offset", ""))
    wanted = history.Filter(given.get("reviewer", ""), given.get("day", ""), zone, given.get("lapsed") == "1")
    with as_decided(request) as decided:
        return JSONResponse(history.history(decided, refused, wanted, number_in(request, "start")))


def _questions(request: Request) -> Response:
    """A question's first comment ends with how the command line gives its parameters. The page has fields for them."""
    questions = {}
    for name, path in ready_questions().items():
        comment, _, query = path.read_text(encoding="utf-8").partition("\n")
        without_flags = re.sub(r"(?:\. For one \w+)?: --bind .*", ".", comment)
        questions[name] = {"text": f"{without_flags}\n{query}", "parameters": _PARAMETER.findall(comment)}
    return JSONResponse(questions)


async def _plan(request: Request) -> Response:
    arguments = store_of(request), request.query_params.get("sure") == "1"
    return JSONResponse(await parts_of(request).look_ups.call(repairs.plan_page, *arguments))


async def _apply(request: Request) -> Response:
    given = await posted(request)
    arguments = store_of(request), given.get("sure") is True, text_in(given, "digest")
    return JSONResponse(await parts_of(request).writer.call(repairs.apply, *arguments))


async def _undo_repair(request: Request) -> Response:
    id = text_in(await posted(request), "id")
    return JSONResponse(await parts_of(request).writer.call(repairs.undo, store_of(request), id))


def _export_choices(request: Request, given: dict[str, Any]) -> tuple[Path, str, bool, str]:
    return store_of(request), text_in(given, "format"), given.get("headings") is True, language_of(request)


async def _diff(request: Request) -> Response:
    choices = _export_choices(request, await posted(request))
    return JSONResponse(await parts_of(request).exporter.call(repairs.diff, *choices))


async def _export(request: Request) -> Response:
    choices = _export_choices(request, await posted(request))
    name, content, warnings = await parts_of(request).exporter.call(repairs.export, *choices)
    said = json.dumps([warning[:400] for warning in warnings])
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "X-Warnings": said}
    return Response(content, media_type="application/octet-stream", headers=headers)


_READING = {
    "access": _access,
    "status": acts.status,
    "overview": _overview,
    "sample": _sample,
    "findings": _findings,
    "preview": _preview,
    "links": _links,
    "walk": _walk,
    "listed": _listed,
    "name": _name,
    "authorities": _authorities,
    "check-person": acts.check_person,
    "evidence": _evidence,
    "authority": _authority,
    "source": _source,
    "explanation": _explanation,
    "alignments": alignments_page,
    "history": _history,
    "plan": _plan,
    "questions": _questions,
}
GUARDED = {
    "review": acts.review,
    "accept": acts.accept,
    "withdraw": acts.withdraw,
    "dismiss": acts.dismiss,
    "apply": _apply,
    "undo-repair": _undo_repair,
    "diff": _diff,
    "export": _export,
}
ROUTES = [
    *(Route(f"/api/{name}", answer) for name, answer in _READING.items()),
    *(Route(f"/api/{name}", answer, methods=["POST"]) for name, answer in GUARDED.items()),
]
