"""A SPARQL endpoint, asked with time-outs, bounded retries, and paging that survives its row cap."""

import http.client
import json
import math
import time
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from typing import Any
from urllib.error import HTTPError
from urllib.parse import parse_qsl, unquote, urlsplit

from SPARQLWrapper import GET, JSON, POST, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import EndPointInternalError, SPARQLWrapperException

from sudocqual.errors import InputError
from sudocqual.text.words import counted, shorten, tidy
from sudocqual.version import __version__

PAGE = 5_000
MAX_SORTED = 10_000
"""Virtuoso refuses to sort more rows than this."""
MAX_ROWS = 5_000_000
"""The most rows of one query, over all its pages."""
MAX_ANSWER = 200_000_000
"""Bytes in one page."""
FIRST_WAIT = 0.5
"""Seconds before the first retry. Each later one waits twice as long."""
_LONGEST_WAIT = 30

Row = dict[str, dict[str, str]]
"""A row, as SPARQL's JSON results have it."""


class _Passing(Exception):
    """A failure that may not happen again."""

    def __init__(self, cause: object, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


class Endpoint:
    def __init__(self, address: str, timeout: float, retries: int) -> None:
        try:
            parts = urlsplit(address)
            valid = parts.scheme in ("http", "https") and parts.hostname and (parts.port or 1) and address.isascii()
        except ValueError:
            valid = False
        if not valid or len(address.split()) > 1:
            raise InputError(f"“{address}” is not an endpoint's address, such as https://example.org/sparql")
        if timeout <= 0 or retries < 0:
            raise InputError("The time-out must be above 0, and the number of retries not below it.")
        self.address = parts._replace(netloc=parts.netloc.rpartition("@")[2], fragment="").geturl()
        """The address, with no password in it."""
        self._client = SPARQLWrapper(
            parts._replace(query="", fragment="", netloc=parts.netloc.rpartition("@")[2]).geturl(),
            agent=f"sudocqual/{__version__}",
            returnFormat=JSON,
        )
        for key, value in parse_qsl(parts.query):
            self._client.addParameter(key, value)
        if parts.username:
            self._client.setCredentials(unquote(parts.username), unquote(parts.password or ""))
        self._client.setOnlyConneg(True)
        self._client.setTimeout(math.ceil(timeout))
        self._timeout, self._retries = timeout, retries
        self._blanks = count()
        self._is_virtuoso: bool | None = None
        self._searched: dict[str, bool] = {}

    def ask(self, query: str) -> bool:
        """Virtuoso may answer with a table, which has a row for yes."""
        answer = self._answer(query)
        if "boolean" in answer:
            return bool(answer["boolean"])
        return any(term["value"] in ("1", "true") for row in self._rows(answer) for term in row.values())

    def finds_text(self, pattern: str) -> bool:
        """Whether the server has Virtuoso's text index, and this search in it finds something."""
        if self._is_virtuoso is None:
            self._answer("SELECT ?one WHERE { BIND(1 AS ?one) }")
        if self._is_virtuoso and pattern not in self._searched:
            try:
                self._searched[pattern] = bool(self._rows(self._answer(f"SELECT ?name {{ {pattern} }} LIMIT 1", 0)))
            except InputError:  # The index refuses some words, such as very common ones.
                self._is_virtuoso = False
        return bool(self._is_virtuoso) and self._searched[pattern]

    def select(self, prologue: str, pattern: str, variables: Sequence[str], part: str = "") -> Iterator[Row]:
        """Every distinct row, with blank nodes labelled as in one answer.

        An answer that is too long for a server to sort is asked for in parts, by a digest of the first variable.
        """
        key = variables[0]
        digest = f'MD5(IF(isIRI(?{key}), STR(?{key}), ""))'
        paged = self._paged(
            prologue, f'{pattern} FILTER(STRSTARTS({digest}, "{part}"))' if part else pattern, variables
        )
        rows = list(islice(paged, MAX_SORTED))
        if len(rows) == MAX_SORTED and len(part) < 3 and rows[0].get(key) != rows[-1].get(key):
            for digit in "0123456789abcdef":
                yield from self.select(prologue, pattern, variables, part + digit)
        else:
            yield from chain(rows, paged)

    def _paged(self, prologue: str, pattern: str, variables: Sequence[str]) -> Iterator[Row]:
        """A short page proves nothing, as the server may have a cap.

        Each page starts with the last row of the one before, which shows that the order holds, and which blank
        nodes go on from one page to the next.
        """
        listed = " ".join(f"?{name}" for name in variables)
        ordered = f"{prologue}\nSELECT DISTINCT {listed} WHERE {{ {pattern} }} ORDER BY {listed}"
        taken, last = 0, None
        while taken < MAX_ROWS:
            page = self._page(ordered, max(taken - 1, 0))
            labels: dict[str, str] = self._labels_across(last, page) if last else {}
            rows = page[1:] if last else page
            if not rows:
                if taken == 1 and self._page(ordered, 1):
                    raise InputError(f"{self.address} gives one row at a time, which is too few to page by.")
                return
            for row in rows:
                last = {name: self._labelled(term, labels) for name, term in row.items()}
                yield last
            taken += len(rows)
        raise InputError(f"{self.address} has over {MAX_ROWS:,} rows for this name. Load a dump instead.")

    def _page(self, query: str, offset: int) -> list[Row]:
        limit = min(PAGE, MAX_SORTED - offset) if offset + 1 < MAX_SORTED else PAGE
        return self._rows(self._answer(f"{query} LIMIT {limit} OFFSET {offset}"))

    def _rows(self, answer: dict[str, Any]) -> list[Row]:
        results = answer.get("results")
        rows = results.get("bindings") if isinstance(results, dict) else None
        if not isinstance(rows, list) or not all(
            isinstance(row, dict) and all(map(_is_term, row.values())) for row in rows
        ):
            raise InputError(f"{self.address} did not answer with SPARQL results in JSON.")
        return rows

    def _labels_across(self, last: Row, page: list[Row]) -> dict[str, str]:
        def shape(row: Row) -> dict[str, str]:
            return {name: "" if term["type"] == "bnode" else term["value"] for name, term in row.items()}

        if not page or shape(page[0]) != shape(last):
            raise InputError(f"{self.address} changed its answer between two pages. Try again, or load a dump.")
        return {term["value"]: last[name]["value"] for name, term in page[0].items() if term["type"] == "bnode"}

    def _labelled(self, term: dict[str, str], labels: dict[str, str]) -> dict[str, str]:
        if term["type"] != "bnode":
            return term
        if term["value"] not in labels:
            labels[term["value"]] = f"b{next(self._blanks)}"
        return {"type": "bnode", "value": labels[term["value"]]}

    def _answer(self, query: str, retries: int | None = None) -> dict[str, Any]:
        for attempt in count():
            try:
                body = self._fetch(query)
                break
            except _Passing as failure:
                if attempt == (self._retries if retries is None else retries):
                    tries = counted(attempt + 1, "try", "tries")
                    raise InputError(f"{self.address} gave no answer in {tries}: {failure}.") from None
                time.sleep(min(max(failure.wait, FIRST_WAIT * 2**attempt), _LONGEST_WAIT))
        try:
            return {**json.loads(body)}
        except (ValueError, LookupError, TypeError, RecursionError):
            start = shorten(tidy(body[:200].decode(errors="replace")), 60)
            raise InputError(
                f"{self.address} did not answer with SPARQL results in JSON, but with “{start}”."
            ) from None

    def _fetch(self, query: str) -> bytes:
        self._client.setQuery(query)
        self._client.setMethod(GET if len(query) < 1500 else POST)
        deadline, body = time.monotonic() + self._timeout, bytearray()
        try:
            response: Any = self._client.query().response
            with response:
                if self._is_virtuoso is None:
                    self._is_virtuoso = "virtuoso" in response.headers.get("Server", "").lower()
                if response.headers.get("X-SQL-State"):
                    raise _Passing("the server ran out of time, and gave part of its answer")
                while chunk := response.read1(1 << 16):
                    body += chunk
                    if time.monotonic() > deadline:
                        raise TimeoutError
                    if len(body) > MAX_ANSWER:
                        raise InputError(f"{self.address} gave an answer of over {MAX_ANSWER:,} bytes.")
                if response.length:
                    raise _Passing("its answer was cut short")
        except EndPointInternalError as error:
            raise _Passing(f"HTTP 500{_said(error)}") from None
        except SPARQLWrapperException as error:
            status = getattr(error.__context__, "code", "error")
            raise InputError(f"{self.address} refused the query: HTTP {status}{_said(error)}.") from None
        except HTTPError as error:
            if error.code not in (408, 429) and error.code < 500:
                raise InputError(f"{self.address} refused the query: HTTP {error.code} {error.reason}.") from None
            wait = error.headers.get("Retry-After", "")
            raise _Passing(f"HTTP {error.code} {error.reason}", int(wait) if wait.isdecimal() else 0) from None
        except (OSError, http.client.HTTPException) as error:
            cause = getattr(error, "reason", error)
            late = isinstance(cause, TimeoutError)
            raise _Passing(f"it timed out after {self._timeout:g} s (see --timeout)" if late else cause) from None
        return bytes(body)


def _is_term(term: object) -> bool:
    return (
        isinstance(term, dict) and {"type", "value"} <= term.keys() and all(isinstance(v, str) for v in term.values())
    )


def _said(error: Exception) -> str:
    said = str(error).partition("Response:")[2].strip().removeprefix("b")[1:-1]
    return f", “{shorten(tidy(said), 150)}”" if said else ""
