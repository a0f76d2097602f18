"""/api: what the workbench's script asks for. These routes are its own, and no public interface."""

import json
from contextlib import AbstractContextManager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import indexed
from sudocqual.errors import ContradictionError, InputError
from sudocqual.publish.questions import ready_questions
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.review.requests import Said
from sudocqual.review.work_list import FACETS, Filter, digest_of, narrowed
from sudocqual.server import history, name_page, pages, repairs, source_records, tasks, work_page
from sudocqual.server.web import body_of, has_token, number_in, parsed, parts_of, require_writer
from sudocqual.store import generations
from sudocqual.store.transactions import Snapshot, Store
from sudocqual.text.translation import translated


def _store(request: Request) -> Path:
    return parts_of(request).settings.store


def _opened(request: Request) -> AbstractContextManager[tuple[Snapshot, Index]]:
    return indexed(Store(_store(request)))


def _language(request: Request) -> str:
    return "fr" if request.query_params.get("lang") == "fr" else "en"


def _words(request: Request) -> pages.Words:
    return partial(translated, language=_language(request))


def _sees_reviewers(request: Request) -> bool:
    return parts_of(request).settings.reviewers or has_token(request)


def _filter(request: Request) -> Filter:
    given = request.query_params
    return Filter({name: given.getlist(name) for name in FACETS}, given.get("search", ""))


@lru_cache(maxsize=1)
def _overview_of(generation: Path) -> dict[str, Any]:
    with indexed(Store(generation.parent)) as opened:
        return pages.overview(*opened)


def _overview(request: Request) -> Response:
    return JSONResponse(_overview_of(generations.existing(_store(request))))


def _access(request: Request) -> Response:
    return JSONResponse({"writable": parts_of(request).settings.token is not None, "token": has_token(request)})


def _findings(request: Request) -> Response:
    with _opened(request) as (snapshot, _):
        entries, ledger = parts_of(request).work_list.entries(snapshot), Ledger.needed(snapshot)
        page = work_page.work_page(ledger, entries, _filter(request), number_in(request, "start"), _words(request))
        return JSONResponse(page | {"progress": pages.progress(snapshot, entries)})


def _preview(request: Request) -> Response:
    with _opened(request) as (snapshot, _):
        entries = parts_of(request).work_list.entries(snapshot)
        return JSONResponse(work_page.preview(Ledger.needed(snapshot), entries, _filter(request), _words(request)))


def _links(request: Request) -> Response:
    given = request.query_params
    wanted = Wanted(given.get("status", "erroneous,suspect").split(","), given.get("name", ""))
    with _opened(request) as (snapshot, _):
        return JSONResponse(pages.link_list(snapshot, wanted, number_in(request, "start"), _words(request)))


def _name(request: Request) -> Response:
    with _opened(request) as opened:
        return JSONResponse(name_page.name_page(*opened, request.query_params.get("iri", ""), _words(request)))


def _evidence(request: Request) -> Response:
    iri, settings = request.query_params.get("iri", ""), parts_of(request).settings
    with _opened(request) as (snapshot, index):
        found = pages.evidence(snapshot, index, iri, _words(request), _sees_reviewers(request))
        return JSONResponse(
            found | {"address": source_records.address_of(settings.record_url, found["document"], index)}
        )


def _authority(request: Request) -> Response:
    template, iri = parts_of(request).settings.authority_url, request.query_params.get("iri", "")
    with _opened(request) as (_, index):
        return JSONResponse({"address": source_records.address_of(template, iri, index)})


async def _source(request: Request) -> Response:
    arguments = _store(request), request.query_params.get("iri", ""), has_token(request)
    return JSONResponse(await parts_of(request).look_ups.call(source_records.source_record, *arguments))


async def _explanation(request: Request) -> Response:
    arguments = _store(request), request.query_params.get("iri", ""), _sees_reviewers(request), _language(request)
    return JSONResponse({"text": await parts_of(request).look_ups.call(tasks.explanation, *arguments)})


def _history(request: Request) -> Response:
    if not _sees_reviewers(request):
        raise HTTPException(401, "The history names reviewers, so it needs the server's token.")
    given = request.query_params
    with _opened(request) as opened:
        return JSONResponse(
            history.history(*opened, given.get("reviewer", ""), given.get("day", ""), number_in(request, "start"))
        )


def _questions(request: Request) -> Response:
    return JSONResponse({name: path.read_text(encoding="utf-8") for name, path in ready_questions().items()})


async def _posted(request: Request) -> dict[str, Any]:
    """Every route that writes, or that gives what only a writer may have, starts here."""
    require_writer(request)
    return parsed(await body_of(request), "The request")


def _text(given: dict[str, Any], name: str) -> str:
    if not isinstance(text := given.get(name) or "", str):
        raise InputError(f"'{name}' must be text.")
    return text.strip()


def _reviewer(given: dict[str, Any]) -> str:
    if not (reviewer := _text(given, "reviewer")):
        raise InputError("Say who decides.")
    return reviewer


async def _review(request: Request) -> Response:
    reviewer = _reviewer(given := await _posted(request))
    try:
        said = [
            Said(
                _text(one, "verdict"),
                [iri.strip() for iri in one["subjects"]],
                _text(one, "authority"),
                reviewer,
                _text(one, "note"),
                details={name: text for name in ("heading", "dates", "source") if (text := _text(one, name))},
            )
            for one in given["decisions"]
        ]
    except (AttributeError, KeyError, TypeError):
        raise InputError("Give a reviewer, and a list of decisions with a verdict and subjects.") from None
    return JSONResponse(await parts_of(request).writer.call(tasks.record, _store(request), said))


async def _accept(request: Request) -> Response:
    reviewer = _reviewer(given := await _posted(request))

    def previewed() -> list[Said]:
        with _opened(request) as (snapshot, _):
            entries = narrowed(parts_of(request).work_list.entries(snapshot), _filter(request))[0]
        if digest_of(entries) != given.get("digest"):
            raise ContradictionError("The findings have changed since the preview. Look at it again.")
        return [one for entry in entries for one in entry.finding.accepted(reviewer, _text(given, "note"))]

    said = await run_in_threadpool(previewed)
    return JSONResponse(await parts_of(request).writer.call(tasks.record, _store(request), said))


async def _withdraw(request: Request) -> Response:
    given = await _posted(request)
    arguments = _store(request), _reviewer(given), _text(given, "act")
    return JSONResponse(await parts_of(request).writer.call(tasks.withdraw, *arguments))


async def _plan(request: Request) -> Response:
    arguments = _store(request), request.query_params.get("sure") == "1"
    return JSONResponse(await parts_of(request).look_ups.call(repairs.plan_page, *arguments))


async def _apply(request: Request) -> Response:
    given = await _posted(request)
    arguments = _store(request), given.get("sure") is True, _text(given, "digest")
    return JSONResponse(await parts_of(request).writer.call(repairs.apply, *arguments))


async def _undo_repair(request: Request) -> Response:
    id = _text(await _posted(request), "id")
    return JSONResponse(await parts_of(request).writer.call(repairs.undo, _store(request), id))


def _export_choices(request: Request, given: dict[str, Any]) -> tuple[Path, str, bool]:
    return _store(request), _text(given, "format"), given.get("headings") is True


async def _diff(request: Request) -> Response:
    choices = _export_choices(request, await _posted(request))
    return JSONResponse(await parts_of(request).exporter.call(repairs.diff, *choices))


async def _export(request: Request) -> Response:
    choices = _export_choices(request, await _posted(request))
    name, content, warnings = await parts_of(request).exporter.call(repairs.export, *choices)
    said = json.dumps([warning[:300] for warning in warnings[:10]])
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "X-Warnings": said}
    return Response(content, media_type="application/octet-stream", headers=headers)


_READING = {
    "access": _access,
    "overview": _overview,
    "findings": _findings,
    "preview": _preview,
    "links": _links,
    "name": _name,
    "evidence": _evidence,
    "authority": _authority,
    "source": _source,
    "explanation": _explanation,
    "history": _history,
    "plan": _plan,
    "questions": _questions,
}
GUARDED = {
    "review": _review,
    "accept": _accept,
    "withdraw": _withdraw,
    "apply": _apply,
    "undo-repair": _undo_repair,
    "diff": _diff,
    "export": _export,
}
ROUTES = [
    *(Route(f"/api/{name}", answer) for name, answer in _READING.items()),
    *(Route(f"/api/{name}", answer, methods=["POST"]) for name, answer in GUARDED.items()),
]
