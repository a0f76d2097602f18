"""/api: what the workbench's script asks for. These routes are its own, and no public interface."""

from contextlib import AbstractContextManager
from functools import lru_cache
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import indexed
from sudocqual.errors import InputError
from sudocqual.publish.questions import ready_questions
from sudocqual.results.ledger import Wanted
from sudocqual.review.requests import Said
from sudocqual.server import pages, tasks
from sudocqual.server.french import in_french
from sudocqual.server.web import body_of, has_token, number_in, parsed, parts_of, require_writer
from sudocqual.store import generations
from sudocqual.store.transactions import Snapshot, Store


def _opened(request: Request) -> AbstractContextManager[tuple[Snapshot, Index]]:
    return indexed(Store(parts_of(request).settings.store))


def _words(request: Request) -> pages.Words:
    return in_french if request.query_params.get("lang") == "fr" else str


def _sees_reviewers(request: Request) -> bool:
    return parts_of(request).settings.reviewers or has_token(request)


@lru_cache(maxsize=1)
def _overview_of(generation: Path) -> dict[str, Any]:
    with indexed(Store(generation.parent)) as opened:
        return pages.overview(*opened)


def _overview(request: Request) -> Response:
    return JSONResponse(_overview_of(generations.existing(parts_of(request).settings.store)))


def _access(request: Request) -> Response:
    return JSONResponse({"writable": parts_of(request).settings.token is not None, "token": has_token(request)})


def _work_list(request: Request) -> Response:
    given, start = request.query_params, number_in(request, "start")
    with _opened(request) as (snapshot, _):
        if given.get("status") == "authorities":
            return JSONResponse(pages.troubled_authorities(snapshot, start, _words(request)))
        wanted = Wanted(
            given.get("status", "erroneous,suspect").split(","), given.get("name", ""), given.get("reviewed") == "1"
        )
        return JSONResponse(pages.work_list(snapshot, wanted, start, _words(request)))


def _name(request: Request) -> Response:
    with _opened(request) as opened:
        return JSONResponse(pages.name_page(*opened, request.query_params.get("iri", ""), _words(request)))


def _evidence(request: Request) -> Response:
    iri = request.query_params.get("iri", "")
    with _opened(request) as opened:
        return JSONResponse(pages.evidence(*opened, iri, _words(request), _sees_reviewers(request)))


async def _explanation(request: Request) -> Response:
    parts, iri = parts_of(request), request.query_params.get("iri", "")
    return JSONResponse(
        {"text": await parts.look_ups.call(tasks.explanation, parts.settings.store, iri, _sees_reviewers(request))}
    )


def _questions(request: Request) -> Response:
    return JSONResponse({name: path.read_text(encoding="utf-8") for name, path in ready_questions().items()})


async def _review(request: Request) -> Response:
    require_writer(request)
    parts, given = parts_of(request), parsed(await body_of(request), "The request")
    try:
        if not (reviewer := given["reviewer"].strip()):
            raise InputError("Say who decides.")
        said = [
            Said(
                d["verdict"].strip(),
                [iri.strip() for iri in d["subjects"]],
                (d.get("authority") or "").strip(),
                reviewer,
                d.get("note", "").strip(),
            )
            for d in given["decisions"]
        ]
    except (AttributeError, KeyError, TypeError):
        raise InputError("Give a reviewer, and a list of decisions with a verdict and subjects.") from None
    recorded, problems = await parts.writer.call(tasks.record, parts.settings.store, said)
    return JSONResponse({"recorded": recorded, "problems": problems})


ROUTES = [
    Route("/api/access", _access),
    Route("/api/overview", _overview),
    Route("/api/work", _work_list),
    Route("/api/name", _name),
    Route("/api/evidence", _evidence),
    Route("/api/explanation", _explanation),
    Route("/api/questions", _questions),
    Route("/api/review", _review, methods=["POST"]),
]
