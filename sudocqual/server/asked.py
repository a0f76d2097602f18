"""What the workbench's routes read from a request, and the catalogue that they answer from."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from starlette.requests import Request

from sudocqual.blocks.indexing import indexed
from sudocqual.errors import InputError
from sudocqual.review.as_decided import AsDecided
from sudocqual.review.work_list import FACETS, Filter
from sudocqual.server.web import body_of, has_token, parsed, parts_of, require_writer
from sudocqual.store.transactions import Store
from sudocqual.text.translation import translated

_LARGEST_ACT = 20_000_000
"""The most bytes in an act, which carries the title of each of its documents."""

Words = Callable[[str], str]
"""Puts a reason into the reader's language."""


def store_of(request: Request) -> Path:
    return parts_of(request).settings.store


@contextmanager
def as_decided(request: Request) -> Iterator[AsDecided]:
    with indexed(Store(store_of(request))) as (snapshot, index):
        yield AsDecided(snapshot, index)


def language_of(request: Request) -> str:
    return "fr" if request.query_params.get("lang") == "fr" else "en"


def words_for(request: Request) -> Words:
    return partial(translated, language=language_of(request))


def sees_reviewers(request: Request) -> bool:
    return parts_of(request).settings.reviewers or has_token(request)


def filter_of(request: Request) -> Filter:
    given = request.query_params
    return Filter({name: given.getlist(name) for name in FACETS}, given.get("search", ""))


async def posted(request: Request) -> dict[str, Any]:
    """Every route that writes, or that gives what only a writer may have, starts here."""
    require_writer(request)
    return parsed(await body_of(request, _LARGEST_ACT), "The request")


def text_in(given: dict[str, Any], name: str) -> str:
    if not isinstance(text := given.get(name) or "", str):
        raise InputError(f"'{name}' must be text.")
    return text.strip()
