"""The application, and starting it."""

import logging
import mimetypes
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path

import anyio
import loky
import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Receive, Scope, Send

from sudocqual.errors import BusyError, ContradictionError, InputError, SudocqualError
from sudocqual.expertise.loading import load_expertise
from sudocqual.publish.report import TEMPLATES
from sudocqual.review.refusals import Refusal
from sudocqual.review.work_list import WorkList
from sudocqual.server import acts, matching, querying, reconciliation, repairs, sparql, tasks, workbench
from sudocqual.server.pool import LimitError, Pool
from sudocqual.server.public import Public
from sudocqual.server.settings import MAX_BODY, ServerSettings
from sudocqual.server.web import Guard, Services, has_token, parts_of
from sudocqual.store import generations

QUERIES_AT_ONCE = 6
_TIDYING = 120
_STATIC = Path(__file__).parent / "static"
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}


def _failure(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        status, message, headers = error.status_code, error.detail, error.headers
    elif isinstance(error, BusyError):
        status, headers = 503, {"Retry-After": "5"}
        message = str(error).replace(str(parts_of(request).settings.store), "the store")
    elif isinstance(error, InputError | LimitError) or has_token(request):
        status = 409 if isinstance(error, ContradictionError) else 400 if isinstance(error, InputError) else 500
        message, headers = str(error), None
    else:  # Its message names the server's files.
        logging.getLogger("uvicorn.error").error("%s", error)
        status, message, headers = 500, "The store or its rules cannot be used. The server's log says why.", None
    if request.url.path == "/sparql":
        return PlainTextResponse(f"{message}\n", status, headers)
    cause = {"cause": error.cause} if isinstance(error, Refusal) else {}
    return JSONResponse({"status": "error", "message": message, **cause}, status, headers)


def _health(request: Request) -> Response:
    generations.existing(parts_of(request).settings.store)
    return PlainTextResponse("ok\n")


async def _let_go(parts: Services, held: Path) -> None:
    """Once the store has changed and is still again, nothing keeps an old state of it on disk."""
    last = held
    while True:
        await anyio.sleep(_TIDYING)
        with suppress(SudocqualError, OSError):  # A request will report it.
            if (now := generations.existing(parts.settings.store)) == last != held:
                for step in (parts.public.renew, parts.queries.end_idle, parts.look_ups.end_idle):
                    await anyio.to_thread.run_sync(step)
                held = now
            last = now


def application(settings: ServerSettings, public: Public, ready: Callable[[], None]) -> ASGIApp:
    # The Windows registry may call .js plain text, and a browser then refuses to run the workbench.
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[dict[str, Services]]:
        cores = min(loky.cpu_count(), 8)
        with (
            closing(Pool(querying.__name__, QUERIES_AT_ONCE, 1, settings.limits)) as queries,
            closing(Pool(matching.__name__, cores + 1, 1, settings.limits)) as look_ups,
            closing(Pool(tasks.__name__, 1, settings.token is not None, None)) as writer,
            closing(Pool(repairs.__name__, 1, 0, None)) as exporter,
            closing(public),
            generations.kept_open(settings.store),
        ):
            parts = Services(settings, public, queries, look_ups, writer, exporter, WorkList())
            async with anyio.create_task_group() as background:
                background.start_soon(_let_go, parts, generations.existing(settings.store))
                if settings.token is not None:
                    background.start_soon(acts.keep_recording, parts)
                ready()
                yield {"parts": parts}
                background.cancel_scope.cancel()

    routes = [
        Route("/sparql", sparql.endpoint, methods=["GET", "POST"]),
        *reconciliation.ROUTES,
        *workbench.ROUTES,
        Route("/health", _health),
        Route("/", lambda request: FileResponse(_STATIC / "index.html")),
        Route("/static/shared.css", lambda request: FileResponse(TEMPLATES / "shared.css")),
        Mount("/static", StaticFiles(directory=_STATIC)),
    ]
    routed = Starlette(
        routes=routes, exception_handlers=dict.fromkeys((HTTPException, SudocqualError), _failure), lifespan=lifespan
    )
    shared = CORSMiddleware(routed, allow_origins=["*"], allow_methods=["GET", "POST"], allow_headers=["*"])

    async def by_path(scope: Scope, receive: Receive, send: Send) -> None:
        """Other sites' pages may query and reconcile, and nothing else."""
        await (shared if scope.get("path", "").startswith(("/sparql", "/reconcile")) else routed)(scope, receive, send)

    return Guard(by_path, settings)


def serve(settings: ServerSettings, port: int, ready: Callable[[int], None]) -> None:
    """`ready` is told the port, which the system chooses if it is 0."""
    load_expertise(settings.rules, "link")
    try:
        family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        listener = socket.create_server((settings.host, port), family=family)
    except (OSError, OverflowError) as error:
        raise InputError(
            f"Cannot listen on {settings.host}, port {port}: {error}. Choose another --host or --port."
        ) from None
    with listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        app = application(
            settings, Public(settings.store, settings.reviewers), lambda: ready(listener.getsockname()[1])
        )
        config = uvicorn.Config(
            app, log_level="warning", h11_max_incomplete_event_size=MAX_BODY, timeout_graceful_shutdown=5
        )
        uvicorn.Server(config).run([listener])
