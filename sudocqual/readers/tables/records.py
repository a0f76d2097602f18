"""Tables in the sq: model: one of a mention a row, or one of an authority a row."""

import re
from collections.abc import Collection, Iterator
from unicodedata import normalize

from sudocqual.agents.guesses import is_body
from sudocqual.readers import bodies, dspace
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.problems import Problems
from sudocqual.readers.records import Facts, Ids, Record, first
from sudocqual.readers.tables.columns import Header
from sudocqual.readers.tables.name_lists import UNSPACED_NAME, Doubts, Listed, names_in
from sudocqual.readers.tables.rows import Row
from sudocqual.text.citations import parse_title
from sudocqual.text.identifiers import bare_orcid, in_file, is_iri
from sudocqual.text.words import fold, word_rows, words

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
_OF_BODY = {name: f"sq:{name}" for name in ("established", "terminated", "place", "country", "source")} | {
    "birth": "sq:established",
    "death": "sq:terminated",
    "variant_name": "sq:variantName",
    "record_created": "sq:recordCreated",
}
_RELATIONS = {"predecessor": "predecessor", "successor": "successor", "part_of": "partOf"}
_PERSON = "Person"
_WHOLE_NAME = re.compile(rf"[^\W\d].*[ ,].*[^\W\d]|^{UNSPACED_NAME}$")
_LISTS = {"language", "original_language", "subject", "dewey", "genre", "role", "variant_name", "replaces"}
_ROLE_IN_HEADER = {"editor": "edt", "translator": "trl", "illustrator": "ill", "advisor": "ths", "supervisor": "ths"}
_GENRES = {genre.lower(): genre for genre in ("Thesis", "Academic", "Textbook", "NonFiction", "Literary")}


class BadRow(ValueError):
    pass


def lists_mentions(header: Header) -> bool:
    """A person may have a title too, and a record a date."""
    columns = set(header.columns)
    if columns & {"document", "mention", "role"} or {"issued", "linked_to"} <= columns:
        return True
    of_a_person = columns & {"birth", "death", "dates", "source"} and not columns & {"issued", "linked_to"}
    return "title" in columns and not of_a_person


def unused_columns(header: Header) -> list[str]:
    mentions_only, authorities_only = {*_OF_DOCUMENT} - {*_OF_AUTHORITY}, {"source", "replaces", "related_identity"}
    authorities_only |= {"established", "terminated", "place", "country", "description", *_RELATIONS}
    mentions_only -= {"corporate_body"}
    idle = {None, "mention", *(authorities_only if lists_mentions(header) else mentions_only)}
    return [
        name for name, column in zip(header.written, header.columns, strict=True) if name.strip() and column in idle
    ]


def _filled(row: Row) -> Row:
    return {column: kept for column, cells in row.items() if (kept := list(filter(None, cells)))}


def read_records(
    header: Header, rows: Iterator[tuple[str, Row]], ids: Ids, problems: Problems
) -> Iterator[tuple[str, Record]]:
    """The rows of one document need not follow one another."""
    documents: dict[str, tuple[str, Record]] = {}
    titles: dict[str, str] = {}
    doubts = Doubts()
    for place, row in rows:
        try:
            if not lists_mentions(header):
                yield place, _authority(_body_as_name(_filled(row)), header, ids)
                continue
            doubts.place = place
            record = _document(row, header, ids, doubts)
        except BadRow as error:
            problems.skip("broken row", f"{place}: {error}")
            continue
        title, issued = (fold(" ".join(row.get(column, ()))).strip() for column in ("title", "issued"))
        key = record.ids[0] if record.ids else f"{title}\n{issued}" if title else place
        if record.ids and title and titles.setdefault(key, proper := parse_title(title).proper) != proper:
            key += f"\n{proper}"  # Another document under the same id, which is reported when it gets its IRI.
        if (known := documents.setdefault(key, (place, record))[1]) is not record:
            known.facts += [fact for fact in record.facts if fact not in known.facts]
            known.mentions += [mention for mention in record.mentions if mention not in known.mentions]
            known.body_mentions += [mention for mention in record.body_mentions if mention not in known.body_mentions]
    problems.warnings += doubts.warnings()
    yield from documents.values()


def _split(cell: str, marks: str = r"\|\|?|(?<!&amp);|；") -> list[str]:
    return [part.strip() for part in re.split(rf"(?:{marks})(?![^()]*\))", cell)]


def _values(row: Row, column: str) -> list[str]:
    cells = row.get(column, [])
    if column in _LISTS or column == "source":
        cells = [part for cell in cells for part in (_split(cell) if column in _LISTS else _split(cell, r"\|\|?"))]
    if column == "dewey":  # A spreadsheet turns 004.6 into 4.6, or 4,6.
        return [re.sub(r"^\d+", lambda number: number[0].zfill(3), cell.replace(",", ".")) for cell in cells]
    if column == "genre":
        return [genre for cell in cells if (genre := _GENRES.get(re.sub(r"^.*[#:]|\W", "", cell).lower()))]
    if column in ("issued", "original_date", "birth", "death", "established", "terminated"):
        return list(map(_year, cells))
    return cells


def _year(cell: str) -> str:
    """A spreadsheet may show 1931 as 1,931.00 or 1.931E+03. With fewer digits, as in 1.93E+03, the year is lost."""
    if re.fullmatch(r"\d(?:[.,]\d*)?E\+?\d+", cell, re.I):
        whole = re.fullmatch(r"([12])[.,](\d{3})0*E\+?0*3", cell, re.I)
        return whole[1] + whole[2] if whole else ""
    return re.sub(r"^([12])[ ,.']?(\d{3})(?:[.,]0+)?$", r"\1\2", cell)


def _facts(row: Row, properties: dict[str, str]) -> Facts:
    return [(key, value) for column, key in properties.items() for value in _values(row, column)]


def _names(row: Row) -> list[str]:
    if "forename" in row and ("surname" in row or not any("," in name for name in row.get("name", ","))):
        return [f"{row.get('surname', row.get('name', ['']))[0]}, {row['forename'][0]}"]
    if not (cells := row.get("name") or row.get("surname")):
        raise BadRow("it has no name")
    if not re.search(r"\w", cells[0]):
        raise BadRow(f"“{cells[0]}” is no name")
    parts = [re.sub("^(?:and|&) ", "", part) for part in _split(cells[0]) if re.search(r"\w", part)]
    is_list = "||" in cells[0] or any(map(_WHOLE_NAME.search, parts))
    return parts if is_list else cells[:1]


def _listed_names(row: Row, doubts: Doubts) -> list[str]:
    """The names in a mention's cell, where commas and 'and' may also separate them."""
    if "forename" in row:
        return _names(row)
    names = []
    for text in _names(row):
        listed = Listed([text]) if "::" in text or _stated_type(row) not in (None, _PERSON) else names_in(text)
        doubts.note(text, listed)
        names += listed.names
    return names


def _stated_type(row: Row) -> str | None:
    written = "".join(words(re.split("[#:]", "".join(row.get("agent_type", ())))[-1]))
    return next((kind for kind, *forms in word_rows("agent-types") if written in forms), None)


def _body_type(name: str, row: Row, is_person_if: Collection[str] = ()) -> str | None:
    """The type of body that the row states. Else the name tells, unless the row fills a column of `is_person_if`."""
    if stated := _stated_type(row):
        return None if stated == _PERSON else stated
    return bodies.guessed_type(name) if is_body(name) and not row.keys() & is_person_if else None


def _body_as_name(row: Row) -> Row:
    """In a row that names no person, the link and the role are the corporate body's."""
    if "corporate_body" not in row or row.keys() & {"name", "surname"}:
        return row
    return {"agent_type": [bodies.guessed_type(row["corporate_body"][0])]} | row | {"name": row["corporate_body"][:1]}


def _id(cell: str) -> str:
    if re.fullmatch(r"\d[.,]\d+E\+\d+", cell, re.I):
        raise BadRow(f"a spreadsheet has rounded the id {cell}. Format the column as text")
    if re.fullmatch(r"\d{1,3}(?:[, ]\d{3})+|\d{1,3}(?:[.']\d{3}){2,}", cell := normalize("NFKC", cell)):
        return re.sub(r"\D", "", cell)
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
    columns = ("iri", "linked_to", "id", "agent_id", *header.files)
    iris = [_iri(cell, column, header, ids) for column in columns for cell in row.get(column, ())]
    name = _names(row)[0]
    body_type = _body_type(name, row, is_person_if=("birth", "death", "dates", "sex"))
    dates = (bodies.period if body_type else marc.life)("".join(row.get("dates", ())))
    facts = [("sq:name", name), *_facts(row, _OF_BODY if body_type else _OF_AUTHORITY), *dates]
    id_column = next((column for column in columns if column in row), "id")
    for column, key in (("replaces", "sq:replaces"), ("related_identity", "sq:relatedIdentity")):
        facts += [(key, _iri(cell, id_column, header, ids)) for cell in _values(row, column)]
    facts += [("sq:variantName", other) for other in row.get("name", [])[1:]]
    notes = _facts(row, {"description": "dcterms:description"})
    if not body_type:
        return Record("authority", iris, facts, further_facts=notes)
    for column, relation in _RELATIONS.items():
        for other in (part for cell in row.get(column, ()) for part in _split(cell) if part):
            facts += bodies.related(relation, [_iri(other, id_column, header, ids)] if marc.is_id(other) else [], other)
    return bodies.authority(iris, body_type, facts + notes)


def _document(row: Row, header: Header, ids: Ids, doubts: Doubts) -> Record:
    filled = _filled(row)
    keys = [cell for column in ("document", "iri", "id") for cell in filled.get(column, ())]
    record = Record("document", [ids.document(_id(key)) for key in keys[:1]], _facts(filled, _OF_DOCUMENT))
    for person in _people(row, header):
        for facts in _mentions(person, header, ids, doubts):
            name = first(facts, "sq:name")
            if not (body_type := _body_type(name, person)):
                record.mentions.append(facts)
                continue
            if name not in filled.get("corporate_body", ()):
                record.facts.append(("sq:corporateBody", name))
            of_anyone = [fact for fact in facts if fact[0] not in ("sq:birth", "sq:death", "sq:birthday", "sq:sex")]
            record.body_mentions.append([*of_anyone, ("sq:agentType", body_type)])
    for name in (part for cell in filled.get("corporate_body", ()) for part in _split(cell) if part):
        if all(first(facts, "sq:name") != name for facts in record.body_mentions):
            record.body_mentions.append([("sq:name", name), ("sq:agentType", bodies.guessed_type(name))])
    return record


def _people(row: Row, header: Header) -> list[Row]:
    """The second column of names goes with the second of links, of roles, and so on. Its header may give its role."""
    if "name" in (of_body := _body_as_name(_filled(row))) and "name" not in _filled(row):
        return [of_body]
    kind = "name" if "name" in row else "surname"
    headers = [name for name, column in zip(header.written, header.columns, strict=True) if column == kind]
    people = []
    for number, name in enumerate(headers):
        person = _filled(
            {column: cells[number : number + 1] for column, cells in row.items()} if len(headers) > 1 else row
        )
        implied = [role for word in words(name) if (role := _ROLE_IN_HEADER.get(word))]
        if person.keys() & {"name", "surname", "linked_to", *header.files}:
            people.append({"role": implied} | person)
    return people or [{}]


def _mentions(row: Row, header: Header, ids: Ids, doubts: Doubts) -> Iterator[Facts]:
    """Several names in one cell go with as many links and roles, in order."""
    keyed = [dspace.split_key(name) for name in _listed_names(row, doubts)]
    names = [name for name, _, _ in keyed]
    links = [dspace.links_of_key(key, confidence, ids) for _, key, confidence in keyed]
    for column in ("linked_to", "agent_id", *header.files):
        for cell in row.get(column, ()):
            parts = _split(cell) if len(names) > 1 or not is_iri(cell) else _split(cell, r"\|\|?")
            if len(parts) > len(names):
                parts = _beside_names(parts, row)
            if len(names) > 1 and len(parts) != len(names):
                raise BadRow(f"it has {len(names)} names, but not as many links")
            for number, part in enumerate(parts):
                choices = [_iri(part, column, header, ids), bare_orcid(part)] if part else []
                links[number if len(names) > 1 else 0] += filter(None, choices)
    of_person = [] if len(names) > 1 else _facts(row, _OF_PERSON) + marc.life("".join(row.get("dates", ())))
    roles = _facts(row, {"role": "sq:role"})
    for number, (name, iris) in enumerate(zip(names, links, strict=True)):
        yield [
            ("sq:name", name),
            *of_person,
            *([roles[number]] if len(roles) == len(names) else roles),
            *marc.links(iris),
        ]


def _beside_names(links: list[str], row: Row) -> list[str]:
    """The links, without the empty values that stand where the cell of names has one too."""
    names = _split("".join(row.get("name", [])[:1]))
    if len(names) != len(links):
        return links
    return [link for link, name in zip(links, names, strict=True) if link or re.search(r"\w", name)]
