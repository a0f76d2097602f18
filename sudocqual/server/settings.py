"""What the server was started with."""

import ipaddress
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from sudocqual.errors import InputError

MAX_BODY = 1_000_000
"""Bytes in a request."""
_LEAST_TOKEN = 16


@dataclass(frozen=True)
class Limits:
    """The limits on one query."""

    seconds: float = 30
    memory: int = 1_000
    size: int = 50
    """Both in megabytes."""

    def __post_init__(self) -> None:
        if not min(self.seconds, self.memory, self.size) > 0:
            raise InputError("The limits of time, memory and size must be above 0.")


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


@dataclass(frozen=True)
class ServerSettings:
    store: Path
    host: str
    token: str | None
    """The token that a writer must give. If there is none, nothing can be written."""
    url: str | None
    """The public address, behind a proxy."""
    reviewers: bool
    rules: str
    limits: Limits
    record_url: str | None = None
    authority_url: str | None = None
    """Addresses in the library's own catalogue, with {id} or {iri} in them."""

    def __post_init__(self) -> None:
        if self.token is not None and not re.fullmatch(rf"[!-~]{{{_LEAST_TOKEN},}}", self.token):
            raise InputError(f"The token must be at least {_LEAST_TOKEN} ASCII characters, with no space.")
        if self.url is not None and not re.fullmatch(r"https?://[\w.:\[\]-]+(?:/[\w./~-]*)?", self.url, re.A):
            raise InputError(f"“{self.url}” is not an address such as https://example.org/links.")
        for template in filter(None, (self.record_url, self.authority_url)):
            if not re.fullmatch(r"https?://[^/\s{]+/\S*\{(?:id|iri)\}\S*", template):
                raise InputError(f"“{template}” is not an address such as https://example.org/record/{{id}}.")

    @property
    def public_host(self) -> str | None:
        return urlsplit(self.url).hostname if self.url else None
