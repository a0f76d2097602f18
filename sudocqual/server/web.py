"""What the routes share: the server's parts, reading requests, and who may ask what."""

import hmac
import json
import threading
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qs, urlsplit

import anyio
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from sudocqual.errors import InputError
from sudocqual.review.work_list import WorkList
from sudocqual.server.pool import Pool
from sudocqual.server.public import Public
from sudocqual.server.settings import MAX_BODY, ServerSettings, is_loopback

_PAGE_POLICY = "default-src 'self'; base-uri 'none'; form-action 'self'; object-src 'none'"


@dataclass(frozen=True)
class Services:
    settings: ServerSettings
    public: Public
    queries: Pool
    look_ups: Pool
    writer: Pool
    exporter: Pool
    work_list: WorkList
    submitting: threading.Lock = field(default_factory=threading.Lock)
    """Acts are checked one at a time, so that each sees those before it."""
    new_acts: anyio.Semaphore = field(default_factory=lambda: anyio.Semaphore(0))
    """Released to have the inbox looked at."""


def parts_of(request: Request) -> Services:
    parts: Services = request.state.parts
    return parts


def base_of(request: Request) -> str:
    return (parts_of(request).settings.url or str(request.base_url)).rstrip("/")


def media_type_of(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


async def body_of(request: Request, most: int = MAX_BODY) -> str:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise HTTPException(413, f"A request may have at most {most:,} bytes.")
    try:
        return body.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("The request is not UTF-8.") from None


async def parameters_of(request: Request) -> dict[str, list[str]]:
    """The parameters of the address, and of a posted form."""
    is_form = request.method == "POST" and media_type_of(request) == "application/x-www-form-urlencoded"
    try:
        text = f"{request.scope['query_string'].decode()}&{await body_of(request) if is_form else ''}"
        return parse_qs(text, keep_blank_values=True, errors="strict")
    except ValueError:
        raise InputError("The request's parameters are not UTF-8.") from None


def parsed(text: str, what: str) -> dict[str, Any]:
    try:
        value = json.loads(text)
        json.dumps(value, ensure_ascii=False, allow_nan=False).encode()  # Refuses half a surrogate pair, and NaN.
    except (ValueError, RecursionError) as error:
        raise InputError(f"{what} is not valid JSON: {error}.") from None
    if not isinstance(value, dict):
        raise InputError(f"{what} must be a JSON object.")
    return value


def number_in(request: Request, name: str) -> int:
    text = request.query_params.get(name, "0")
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise InputError(f"'{name}' must be a whole number.")
    return int(text)


def has_token(request: Request) -> bool:
    token, given = parts_of(request).settings.token, request.headers.get("authorization", "")
    return token is not None and hmac.compare_digest(given.encode(), f"Bearer {token}".encode())


def require_writer(request: Request) -> None:
    """The token goes in a header, which no browser adds by itself and no other site's page may set."""
    settings, origin = parts_of(request).settings, request.headers.get("origin")
    if settings.token is None:
        raise HTTPException(403, "This server is read-only.")
    our_hosts = (request.headers.get("host"), settings.url and urlsplit(settings.url).netloc)
    if origin is not None and origin.partition("://")[2] not in our_hosts:
        raise HTTPException(403, "A page of another site may not write here.")
    if not has_token(request):
        raise HTTPException(401, "Writing needs the server's token.", {"WWW-Authenticate": "Bearer"})


class Guard:
    """A server on loopback answers only to its own names, so that no site can make its name point here."""

    def __init__(self, app: ASGIApp, settings: ServerSettings) -> None:
        self.app, self.settings = app, settings

    def _is_ours(self, header: str) -> bool:
        try:
            address = urlsplit(f"//{header}")
            host = address.hostname if address.netloc == header and address.port != 0 and "@" not in header else None
        except ValueError:
            return False
        if not host or not host.isascii() or not all(c.isalnum() or c in ".-_:" for c in host):
            return False
        return not is_loopback(self.settings.host) or is_loopback(host) or host == self.settings.public_host

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.setdefault("Content-Security-Policy", f"{_PAGE_POLICY}; frame-ancestors 'none'")
                headers.update(
                    {"X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin", "Cache-Control": "no-cache"}
                )
            await send(message)

        if scope["type"] == "http" and not self._is_ours(Headers(scope=scope).get("host", "")):
            await PlainTextResponse("This server does not answer to that name. See --url.\n", 421)(scope, receive, send)
        else:
            await self.app(scope, receive, with_headers)
