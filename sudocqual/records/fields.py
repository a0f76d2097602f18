"""Finding a field again among the fields of one record that bear the same name.

Their mentions are numbered by place, as in `#name` and `#name~2`, so a field that is added or removed renumbers them.
"""

import json
import re
import sqlite3
from collections.abc import Collection

from sudocqual.records.resources import Resource
from sudocqual.records.seen import SEVERAL, is_same_name
from sudocqual.records.table import mentions_between
from sudocqual.text.identifiers import id_key, kind_in


def unnumbered(mention: str) -> str:
    return re.sub(r"~\d+$", "", mention)


def _namesakes(db: sqlite3.Connection, mention: str) -> list[Resource]:
    stem = unnumbered(mention)
    return [field for field in mentions_between(db, stem, f"{stem}~:") if unnumbered(field.iri) == stem]


def _marks(mention: Resource) -> list[list[str]]:
    return [mention.values(name) for name in ("sq:field", "sq:role", "sq:affiliation", "sq:work")]


def _link(mention: Resource) -> str:
    return id_key(next(iter(mention.iris("sq:linkedTo")), ""))


def field_seen(db: sqlite3.Connection, mention: str) -> str | None:
    """What tells this mention's field from its namesakes, as JSON. None if its IRI was not made from a field."""
    namesakes = _namesakes(db, mention) if "#" in mention else []
    if not (record := next((namesake for namesake in namesakes if namesake.iri == mention), None)):
        return None
    seen = {
        "record": record.values("sq:recordKey"),
        "of": len(namesakes),
        "marks": _marks(record),
        "link": _link(record),
    }
    return json.dumps(seen, ensure_ascii=False)


def respelt_field(
    db: sqlite3.Connection, mention: str, name: str, seen: str, new_links: Collection[str | None]
) -> str | None:
    """The IRI of the field once a typo in its `name` has been mended, since the IRI is made from the name."""
    if _namesakes(db, mention):
        return None
    try:
        marks, link = json.loads(seen)["marks"], json.loads(seen)["link"]
    except (ValueError, KeyError, TypeError):
        return None
    links = (link, *(id_key(new or "") for new in new_links))
    document, alike = mention.rpartition("#")[0], []
    for field in mentions_between(db, f"{document}#", f"{document}$"):
        iri = field.iri
        has_the_name = any(is_same_name(old, new) for old in name.split(SEVERAL) for new in field.names())
        if has_the_name and kind_in(iri) == kind_in(mention) and _marks(field) == marks and _link(field) in links:
            alike.append(iri)
    return found_again(db, alike[0], seen, new_links) if len(alike) == 1 else None


def found_again(db: sqlite3.Connection, mention: str, seen: str, new_links: Collection[str | None]) -> str | None:
    """The IRI that the field now has, or None if it cannot be told. It has its link of then, or one of `new_links`."""
    if not (namesakes := _namesakes(db, mention)):
        return mention
    try:
        record, number, marks, link = (json.loads(seen)[name] for name in ("record", "of", "marks", "link"))
    except (ValueError, KeyError, TypeError):  # It came in a journal that was edited.
        return None
    if record and namesakes[0].values("sq:recordKey") not in (record, []):
        return None
    if len(namesakes) == number == 1:
        return namesakes[0].iri
    alike = [field for field in namesakes if _marks(field) == marks]
    linked = [field.iri for field in alike if _link(field) in (link, *(id_key(new or "") for new in new_links))]
    if len(namesakes) != number:
        return linked[0] if len(linked) == 1 else None
    possible = linked or [field.iri for field in alike]
    return possible[0] if len(possible) == 1 else mention if mention in possible else None
