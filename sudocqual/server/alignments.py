"""The workbench's page of alignments: each authority beside the records of other files that may be its own."""

from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from sudocqual.align.facts import facts_of
from sudocqual.align.sides import Side
from sudocqual.blocks.index import Index
from sudocqual.blocks.indexing import indexed
from sudocqual.decisions.alignments import Alignment
from sudocqual.results.alignments import KINDS, StoredAlignments
from sudocqual.server.asked import Words, store_of, words_for
from sudocqual.server.web import number_in
from sudocqual.store.transactions import Store

_PAGE = 10


def alignments_page(request: Request) -> Response:
    """A page of alignments of one `kind`: by default, the most urgent that there is."""
    given = request.query_params
    with indexed(Store(store_of(request))) as (snapshot, index):
        if not (stored := StoredAlignments.of(snapshot.db)):
            return JSONResponse({"aligned": False})
        search = given.get("search", "")
        sizes = stored.sizes(search)
        most_urgent = next((kind for kind in KINDS if sizes[kind]), KINDS[0])
        kind = given["kind"] if given.get("kind") in KINDS else most_urgent
        last_page = max(sizes[kind] - 1, 0) // _PAGE * _PAGE
        start = min(number_in(request, "start"), last_page)
        rows = [
            _row(alignment, stored, index, words_for(request)) for alignment in stored.page(kind, search, start, _PAGE)
        ]
    page = {"rows": rows, "total": sizes[kind], "page": _PAGE, "start": start}
    return JSONResponse({"aligned": True, "sizes": sizes, "kind": kind, **page})


def _row(alignment: Alignment, stored: StoredAlignments, index: Index, words: Words) -> dict[str, Any]:
    iri, records = alignment.authority, stored.records(alignment.others)
    is_loaded = bool(index.own_file.headings([iri]))
    facts = facts_of(Side("", index.own_file, index, blind=False), iri) if is_loaded else {"name": [alignment.name]}
    stated = {link.target: link for link in alignment.stated}
    pairs = []
    for other in alignment.others:
        link = stated.get(other)
        conflicts = [conflict.reason for conflict in alignment.id_conflicts if conflict.other == other]
        reasons = [link.reason if link else "", alignment.reasons.get(other, ""), *conflicts]
        pairs.append(
            {
                "iri": other,
                "facts": records[other].facts if other in records else None,
                "finding": alignment.finding_on(other),
                "stated": link and link.status,
                "reasons": list(dict.fromkeys(words(reason) for reason in reasons if reason)),
                "review": alignment.reviews.get(other),
            }
        )
    return {"iri": iri, "name": alignment.name, "facts": facts, "seen": stored.seen(iri), "pairs": pairs}
