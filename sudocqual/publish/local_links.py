"""The sure links as a table, under the ids that the library's own system has."""

import re
from collections.abc import Iterator
from functools import cache

from sudocqual.blocks.index import Index
from sudocqual.namespaces import node
from sudocqual.readers.records import LOCAL
from sudocqual.results.ledger import Ledger
from sudocqual.results.rows import link_of
from sudocqual.text.identifiers import bare_id

COLUMNS = (
    *("record_id", "record_key", "field", "occurrence", "name", "kind", "roles", "authority_id", "heading", "status"),
    *("title", "document", "authority", "mention"),
)


def rows(ledger: Ledger, index: Index) -> Iterator[dict[str, object]]:
    def value(facts: dict[str, list[str]], name: str) -> str | None:
        return next(iter(facts.get(node(name).value, ())), None)

    @cache
    def authority(iri: str) -> dict[str, object]:
        facts = index.described(iri)
        ids = (iri, *facts.get(node("sq:otherId").value, ()))
        local = next((id for id in ids if id.startswith(LOCAL)), iri)
        return {"authority": iri, "authority_id": bare_id(local), "heading": value(facts, "sq:name")}

    for link in (link for link in map(link_of, ledger.lines("links")) if link.same_as):
        facts = index.described(link.mention)
        yield authority(link.same_as) | {
            "record_id": value(facts, "sq:record") or bare_id(re.sub(r"#.*|/$", "", link.document)),
            "record_key": value(facts, "sq:recordKey"),
            "field": value(facts, "sq:field"),
            "occurrence": value(facts, "sq:occurrence"),
            **{
                name: getattr(link, name)
                for name in ("name", "kind", "roles", "status", "title", "document", "mention")
            },
        }
