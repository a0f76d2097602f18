"""Tables in the sq: model: one of a mention a row, or one of an authority a row."""

import re
from collections.abc import Iterator

from sudocqual.catalogue.readers import marc
from sudocqual.catalogue.readers.columns import Header
from sudocqual.catalogue.readers.problems import Problems
from sudocqual.catalogue.readers.records import Facts, Ids, Record
from sudocqual.catalogue.readers.rows import Row
from sudocqual.text.agents import is_body
from sudocqual.text.identifiers import in_file, is_iri
from sudocqual.text.words import fold

_OF_DOCUMENT = {
    **{name: f"dcterms:{name}" for name in ("title", "issued", "language", "publisher", "subject")},
    "original_date": "sq:originalDate",
    "original_language": "sq:originalLanguage",
    "venue": "sq:venue",
    "dewey": "sq:dewey",
    "corporate_body": "sq:corporateBody",
    "genre": "sq:genre",
    "record_created": "sq:recordCreated",
}
_OF_PERSON = {name: f"sq:{name}" for name in ("birth", "death", "sex", "affiliation")} | {
    "variant_name": "sq:variantName"
}
_OF_AUTHORITY = _OF_PERSON | {"source": "sq:source", "record_created": "sq:recordCreated"}
_LISTS = {"language", "original_language", "subject", "dewey", "genre", "role", "variant_name", "replaces"}
_GENRES = {genre.lower(): genre for genre in ("Thesis", "Academic", "Textbook", "NonFiction", "Literary")}


class BadRow(ValueError):
    pass


def lists_mentions(header: Header) -> bool:
    return not {"title", "document", "mention", "issued", "role"}.isdisjoint(header.columns)


def unused_columns(header: Header) -> list[str]:
    mentions_only, authorities_only = {*_OF_DOCUMENT} - {*_OF_AUTHORITY}, {"source", "replaces", "related_identity"}
    idle = {None, *(authorities_only if lists_mentions(header) else mentions_only)}
    return [
        name for name, column in zip(header.written, header.columns, strict=True) if name.strip() and column in idle
    ]


def read_records(
    header: Header, rows: Iterator[tuple[str, Row]], ids: Ids, problems: Problems
) -> Iterator[tuple[str, Record]]:
    """The rows of one document need not follow one another."""
    documents: dict[str, tuple[str, Record]] = {}
    for place, row in rows:
        try:
            if not lists_mentions(header):
                yield place, _authority(row, header, ids)
                continue
            record = _document(row, header, ids)
        except BadRow as error:
            problems.skip("broken row", f"{place}: {error}")
            continue
        title, issued = (fold(" ".join(row.get(column, ()))) for column in ("title", "issued"))
        key = record.ids[0] if record.ids else f"{title}\n{issued}" if title else place
        if (known := documents.setdefault(key, (place, record))[1]) is not record:
            known.facts += [fact for fact in record.facts if fact not in known.facts]
            known.mentions += [mention for mention in record.mentions if mention not in known.mentions]
    yield from documents.values()


def _split(cell: str, marks: str = r"\|\|?|;") -> list[str]:
    return [part.strip() for part in re.split(rf"(?:{marks})(?![^()]*\))", cell)]


def _values(row: Row, column: str) -> list[str]:
    cells = row.get(column, [])
    if column in _LISTS or column == "source":
        cells = [part for cell in cells for part in (_split(cell) if column in _LISTS else _split(cell, r"\|\|?"))]
    if column == "dewey":  # A spreadsheet turns 004.6 into 4.6, or 4,6.
        return [re.sub(r"^\d+", lambda number: number[0].zfill(3), cell.replace(",", ".")) for cell in cells]
    if column == "genre":
        return [genre for cell in cells if (genre := _GENRES.get(re.sub(r"^.*[#:]|\W", "", cell).lower()))]
    if column in ("issued", "original_date", "birth", "death"):
        return [re.sub(r"^([12])[ ,.']?(\d{3})(?:[.,]0+)?$", r"\1\2", cell) for cell in cells]
    return cells


def _facts(row: Row, properties: dict[str, str]) -> Facts:
    return [(key, value) for column, key in properties.items() for value in _values(row, column)]


def _names(row: Row) -> list[str]:
    if "forename" in row and ("surname" in row or not any("," in name for name in row.get("name", ","))):
        return [f"{row.get('surname', row.get('name', ['']))[0]}, {row['forename'][0]}"]
    if not (cells := row.get("name") or row.get("surname")):
        raise BadRow("it has no name")
    parts = _split(cells[0])
    return parts if all(re.search(r"[^\W\d].*[ ,].*[^\W\d]", part) for part in parts) else cells[:1]


def _id(cell: str) -> str:
    if re.fullmatch(r"\d[.,]\d+E\+\d+", cell, re.I):
        raise BadRow(f"a spreadsheet has rounded the id {cell}. Format the column as text")
    return re.sub(r"^(\d+)\.0$", r"\1", cell)


def _iri(cell: str, column: str, header: Header, ids: Ids) -> str:
    if column not in header.files or is_iri(cell) or cell.startswith("("):
        return ids.authority(_id(cell))
    # A spreadsheet drops a number's leading zeros.
    width = {"idref": 9, "ppn": 9, "isni": 16}.get(column, 0)
    if not (iri := in_file(column, _id(cell).zfill(width))):
        raise BadRow(f"“{cell}” is not an id of {column}")
    return iri


def _authority(row: Row, header: Header, ids: Ids) -> Record:
    columns = ("iri", "linked_to", "id", *header.files)
    iris = [_iri(cell, column, header, ids) for column in columns for cell in row.get(column, ())]
    facts = [("sq:name", _names(row)[0]), *_facts(row, _OF_AUTHORITY), *marc.life("".join(row.get("dates", ())))]
    own = next((column for column in columns if column in row), "id")
    for column, key in (("replaces", "sq:replaces"), ("related_identity", "sq:relatedIdentity")):
        facts += [(key, _iri(cell, own, header, ids)) for cell in _values(row, column)]
    return Record("person", iris, facts)


def _document(row: Row, header: Header, ids: Ids) -> Record:
    keys = [cell for column in ("document", "iri", "id") for cell in row.get(column, ())]
    record = Record("document", [ids.document(_id(key)) for key in keys[:1]], _facts(row, _OF_DOCUMENT))
    names = _names(row)
    links: list[list[str]] = [[] for _ in names]
    for column in ("linked_to", *header.files):
        for cell in row.get(column, ()):
            parts = _split(cell, r"\|\|?|; ")
            if len(names) > 1 and len(parts) != len(names):
                raise BadRow(f"it has {len(names)} names, but not as many links")
            for number, part in enumerate(parts):
                links[number if len(names) > 1 else 0] += [_iri(part, column, header, ids)] if part else []
    own = _facts(row, _OF_PERSON) + marc.life("".join(row.get("dates", ()))) if len(names) == 1 else []
    for name, iris in zip(names, links, strict=True):
        if is_body(name):
            record.facts.append(("sq:corporateBody", name))
        else:
            record.mentions.append([("sq:name", name), *own, *_facts(row, {"role": "sq:role"}), *marc.links(iris)])
    return record
