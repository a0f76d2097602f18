"""/reconcile: the Reconciliation Service API 0.2."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Any
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import Route

from sudocqual.agents.types import NAMINGS
from sudocqual.authorities.all_files import AllFiles
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import indexed
from sudocqual.errors import InputError, suggest
from sudocqual.link.ids import by_id
from sudocqual.namespaces import PREFIXES, node
from sudocqual.server.matching import EVIDENCE, ID_FILES, PERSON, TYPES, Query, match
from sudocqual.server.web import base_of, number_in, parameters_of, parsed, parts_of
from sudocqual.store.transactions import Store
from sudocqual.text.words import folded, shorten, tidy
from sudocqual.version import __version__

MAX_BATCH = 100
MAX_IDS = 1_000
_MAX_VALUE, _PAGE, _CANDIDATES, _DOCUMENTS = 2_000, 20, 10, 20
_EXTENSIONS = {
    "name": "Heading",
    "variantName": "Other forms of the name",
    "birth": "Birth",
    "death": "Death",
    "established": "Beginning of a body or meeting",
    "terminated": "End of a body or meeting",
    "source": "Source notes",
    "affiliation": "Affiliations",
    "otherId": "Other ids",
    "documents": "Titles of linked documents",
}
_ALSO = {"coauthor": "with", "coauthors": "with", "contributor": "with", "contributors": "with", "date": "year"}


def _manifest(base: str) -> dict[str, Any]:
    def service(path: str) -> dict[str, str]:
        return {"service_url": f"{base}/reconcile", "service_path": path}

    return {
        "versions": ["0.1", "0.2"],
        "name": "SudocQual authorities",
        "serviceVersion": __version__,
        "identifierSpace": "http://www.ietf.org/rfc/rfc3987",
        "schemaSpace": PREFIXES["sq"],
        "defaultTypes": list(TYPES.values()),
        "view": {"url": f"{base}/reconcile/view?id={{{{id}}}}"},
        "preview": {"url": f"{base}/reconcile/preview?id={{{{id}}}}", "width": 430, "height": 190},
        "suggest": {kind: service(f"/suggest/{kind}") for kind in ("entity", "property", "type")},
        "extend": {"propose_properties": service("/properties"), "property_settings": []},
    }


async def _service(request: Request) -> Response:
    parts, given = parts_of(request), await parameters_of(request)
    if "queries" in given:
        if len(batch := parsed(given["queries"][0], "'queries'")) > MAX_BATCH:
            raise HTTPException(413, f"A batch may have at most {MAX_BATCH} queries.")
        queries = {key: _query(key, value) for key, value in batch.items()}
        return JSONResponse(await parts.look_ups.call(match, parts.settings.store, parts.settings.rules, queries))
    if "extend" in given:
        return JSONResponse(await run_in_threadpool(_extension, request, parsed(given["extend"][0], "'extend'")))
    if request.method == "POST":
        raise InputError("Post a form with the field 'queries' or 'extend'.")
    return JSONResponse(_manifest(base_of(request)))


def _query(key: str, given: Any) -> Query:
    try:
        properties: dict[str, list[str]] = {}
        for given_property in given.get("properties") or ():
            properties.setdefault(_property(given_property["pid"]), []).extend(_values(given_property["v"]))
        types = [given["type"]] if isinstance(given.get("type"), str) else given.get("type")
        asked = [name for name, described in TYPES.items() if described["id"] in (types or ())]
        wanted = not types or bool(asked) or given.get("type_strict") == "should"
        limit = max(0, int(given.get("limit", _CANDIDATES))) * wanted
        # With persons and bodies both asked for, the name must tell which it is.
        agent_type = asked[0] if asked and (len(asked) == 1 or TYPES[asked[0]] is not PERSON) else None
        return Query("".join(_values(given.get("query", ""))), properties, limit, agent_type)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"The query “{shorten(key)}” is not a reconciliation query.") from None


def _property(pid: str) -> str:
    """Finds a property by its id or, as a user may type it, by its name."""
    known = {folded(form).replace(" ", ""): id for id, (_, name, _) in EVIDENCE.items() for form in (id, name)} | _ALSO
    # The API has one list of suggestions for both kinds of property, so each use passes over the other's.
    known |= {id.lower(): id for id in _EXTENSIONS} | dict.fromkeys(("id", "ids", "identifier"), "otherId")
    known |= {code: code for code in ID_FILES}
    if not (id := known.get(folded(pid).replace(" ", ""))):
        raise InputError(f"'{shorten(pid)}' is not a property. {suggest(pid[:50], EVIDENCE)}")
    return id


def _values(given: Any) -> Iterator[str]:
    for value in given if isinstance(given, list) else [given]:
        value = value.get("name", value["id"]) if isinstance(value, dict) else value
        text = tidy(str(int(value) if isinstance(value, float) and value.is_integer() else value))
        if len(text) > _MAX_VALUE:  # One long cell must not fail a whole batch.
            text = text[:_MAX_VALUE].rpartition(";" if ";" in text[:_MAX_VALUE] else " ")[0]
        if value is not None and text:
            yield text


@contextmanager
def _opened(request: Request) -> Iterator[tuple[Index, AllFiles]]:
    with indexed(Store(parts_of(request).settings.store)) as (snapshot, index):
        yield index, AllFiles(snapshot)


def _facts(index: Index, files: AllFiles, iri: str) -> dict[str, list[str]]:
    described = files.records([iri])[iri].values_by_property()
    documents = list(dict.fromkeys(member.document for member in index.contributions(iri)))[:_DOCUMENTS]
    titles = [
        title for document in documents for title in index.described(document).get(node("dcterms:title").value, [])[:1]
    ]
    return {name: described.get(node(f"sq:{name}").value, []) for name in _EXTENSIONS} | {"documents": titles}


def _extension(request: Request, given: Mapping[str, Any]) -> dict[str, Any]:
    try:
        ids, wanted = [id.strip() and id for id in given["ids"]], [str(asked["id"]) for asked in given["properties"]]
    except (AttributeError, KeyError, TypeError):
        raise InputError("'extend' needs a list of ids and a list of properties.") from None
    if len(ids) > MAX_IDS:
        raise HTTPException(413, f"At most {MAX_IDS:,} ids can be extended at once.")
    if odd := next((name for name in wanted if name not in _EXTENSIONS and name not in EVIDENCE), None):
        raise InputError(f"'{shorten(odd)}' cannot be fetched. {suggest(odd[:50], _EXTENSIONS)}")
    with _opened(request) as (index, files):
        facts = {id: _facts(index, files, iris[0]) if len(iris := _resolved(files, id)) == 1 else {} for id in ids}
    return {
        "meta": [{"id": name, "name": _EXTENSIONS.get(name) or EVIDENCE[name][1]} for name in wanted],
        "rows": {
            id: {name: [{"str": text} for text in of_id.get(name, ())] for name in wanted}
            for id, of_id in facts.items()
        },
    }


def _resolved(files: AllFiles, id: str) -> list[str]:
    """A client that does not escape an id's # sends only what precedes it."""
    whole = files.own.with_fragment(id)
    return list(files.headings([id])) or by_id(files, id) or (whole if len(whole) == 1 else [])


def _life(facts: Mapping[str, list[str]]) -> str:
    born, died = (next(iter(facts.get(name, ())), "") for name in ("birth", "death"))
    return f"{born} – {died}".strip() if born or died else ""


def _suggest_entity(request: Request) -> Response:
    prefix, start = tidy(request.query_params.get("prefix", ""))[:200], number_in(request, "cursor")
    with _opened(request) as (index, files):
        suggestions = (
            by_id(files, prefix)
            or files.starting_with(prefix, start + _PAGE)
            or [iri for naming in NAMINGS.values() for iri in files.like_named([prefix], naming)]
        )
        facts = {iri: _facts(index, files, iri) for iri in suggestions[start : start + _PAGE]}
    rows = (
        {"id": iri, "name": f["name"][0], "description": " ".join([_life(f), *f["documents"][:1]]).strip()}
        for iri, f in facts.items()
    )
    return JSONResponse({"result": list(rows)})


def _starting(request: Request, rows: list[dict[str, str]]) -> Response:
    prefix = folded(request.query_params.get("prefix", ""))
    matching = [row for row in rows if any(f" {prefix}" in f" {folded(row[key])}" for key in ("id", "name"))]
    return JSONResponse({"result": matching[number_in(request, "cursor") :]})


def _suggest_property(request: Request) -> Response:
    rows = [{"id": id, "name": name, "description": what} for id, (_, name, what) in EVIDENCE.items()]
    return _starting(
        request,
        rows
        + [
            {"id": id, "name": name, "description": "To fetch"}
            for id, name in _EXTENSIONS.items()
            if id not in EVIDENCE
        ],
    )


def _proposal(request: Request) -> Response:
    rows = [{"id": id, "name": name} for id, name in _EXTENSIONS.items()]
    return JSONResponse(
        {
            "type": request.query_params.get("type", PERSON["id"]),
            "properties": rows[: number_in(request, "limit") or None],
        }
    )


def _preview(request: Request) -> Response:
    with _opened(request) as (index, files):
        if not (iris := _resolved(files, request.query_params.get("id", ""))):
            raise HTTPException(404, "No authority has this id.")
        facts = _facts(index, files, iris[0])
    lines = [*(f"Source: {note}" for note in facts["source"][:1]), *facts["documents"][:4]]
    page = f"""<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(facts["name"][0])}</title>
<style>body {{ font: 13px/1.4 system-ui, sans-serif; margin: 8px }}
small {{ color: #59627a }} ul {{ padding-left: 18px; margin: 6px 0 }}</style>
<b>{escape(facts["name"][0])}</b> {escape(_life(facts))}<br><small>{escape(iris[0])}</small>
<ul>{"".join(f"<li>{escape(shorten(line, 110))}</li>" for line in lines)}</ul>"""
    # OpenRefine shows it in a frame.
    return HTMLResponse(page, headers={"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"})


def _view(request: Request) -> Response:
    id = request.query_params.get("id", "")
    with _opened(request) as (_, files):
        iris = _resolved(files, id)
    return RedirectResponse(f"{base_of(request)}/#/name?iri={quote(iris[0] if iris else id, safe='')}", 303)


ROUTES = [
    *(Route(path, _service, methods=["GET", "POST"]) for path in ("/reconcile", "/reconcile/")),
    Route("/reconcile/suggest/entity", _suggest_entity),
    Route("/reconcile/suggest/property", _suggest_property),
    Route("/reconcile/suggest/type", lambda request: _starting(request, list(TYPES.values()))),
    Route("/reconcile/properties", _proposal),
    Route("/reconcile/preview", _preview),
    Route("/reconcile/view", _view),
]
