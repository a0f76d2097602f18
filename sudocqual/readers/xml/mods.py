"""MODS records in the sq: model."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from sudocqual.readers.marc import fields as marc
from sudocqual.readers.records import Facts, Ids, Record
from sudocqual.readers.xml import mods_names as names
from sudocqual.readers.xml.elements import attribute, text_of, texts
from sudocqual.text.dates import parse_issued
from sudocqual.text.roles import relator

_GOES_ON = re.compile("continuing|serial|integrating|journal|periodical|newspaper|series", re.I)


def _mention(forms: list[Element], ids: Ids) -> Facts:
    """`forms` are one name in its several scripts."""
    body_type = names.body_type(forms[0])
    written = names.body_name if body_type else names.plain_name
    roles = [role for form in forms for role in texts(form, "role/roleterm")]
    others = [*forms[1:], *(other for form in forms for other in form.iterfind("alternativename"))]
    facts: Facts = [("sq:name", written(forms[0])), ("sq:agentType", body_type)]
    facts += [] if body_type else next(filter(None, map(names.life, forms)), [])
    facts += marc.each("sq:variantName", list(map(written, others)))
    facts += marc.each("sq:role", [code for role in roles if (code := relator(role))] or roles)
    facts += marc.each("sq:affiliation", [text for form in forms for text in texts(form, "affiliation")])
    return facts + marc.links([iri for form in forms for iri in names.links(form, ids)])


def _title(record: Element) -> str:
    infos = sorted(record.iterfind("titleinfo"), key=lambda info: bool(attribute(info, "type")))[:1]
    main = " ".join(text for info in infos for path in ("nonsort", "title") for text in texts(info, path))
    return " : ".join(filter(None, [main, *(text for info in infos for text in texts(info, "subtitle"))]))


def _dates_at(item: Element, path: str, goes_on: bool) -> list[str]:
    """A start that has no end is left open, and so is the one date of something that `goes_on`."""
    dated = [date for date in item.iterfind(path) if text_of(date)]
    has_end = any(attribute(date, "point") == "end" and parse_issued(text_of(date)) for date in dated)
    dates = []
    for date in dated:
        text = text_of(date)
        is_start = attribute(date, "point") == "start" or goes_on
        if is_start and not has_end and re.fullmatch(r"\[?[\du]{4}\]?|\d{4}(?:-\d\d){1,2}", text):
            text = f"{text.strip('[]')[:4]}-"
        elif is_start and not has_end:
            text = marc.as_running([text])[-1]
        is_doubtful = attribute(date, "qualifier") in ("approximate", "questionable")
        dates.append(f"ca. {text}" if is_doubtful and text[0].isdigit() else text)
    return dates


def _goes_on(item: Element) -> bool:
    """Whether anything shows it to be a serial or a series."""
    signs = [attribute(item, "type"), *texts(item, "origininfo/issuance"), *texts(item, "genre")]
    kinds = {attribute(part, "type").lower() for path in ("identifier", "part/detail") for part in item.iterfind(path)}
    is_issued_in_parts = bool(texts(item, "origininfo/frequency") or kinds & {"issn", "eissn", "issue"})
    return is_issued_in_parts or any(map(_GOES_ON.search, signs))


def _is_periodical(record: Element) -> bool:
    genres = {genre.lower() for genre in texts(record, "genre")}
    return bool(texts(record, "origininfo/frequency") or genres & {"periodical", "newspaper", "series"})


def _printings(record: Element) -> list[str]:
    dates = record.iterfind("origininfo/dateother")
    return [text_of(date) for date in dates if attribute(date, "type").lower() in ("manufacture", "distribution")]


def _dates(record: Element, hosts: list[Element]) -> Iterator[list[str]]:
    """Best first. The date of a part, such as an article, comes before that of the whole that it is in."""

    def of_origin(item: Element, goes_on: bool) -> Iterator[list[str]]:
        for name in ("dateissued", "copyrightdate", "datecreated"):
            yield _dates_at(item, f"origininfo/{name}", goes_on)

    is_serial = any(map(_GOES_ON.search, texts(record, "origininfo/issuance")))
    is_part = record.find("part") is not None or any(attribute(host, "type").lower() == "host" for host in hosts)
    yield from of_origin(record, is_serial or (not is_part and _is_periodical(record)))
    for item in (record, *hosts):
        yield texts(item, "part/date")
        yield [text_of(text) for text in item.iterfind("part/text") if attribute(text, "type").lower() == "year"]
    for host in hosts:
        yield from of_origin(host, _goes_on(host))


def read_mods(record: Element, ids: Ids) -> Record:
    """A part, such as an article, has the date and the publisher of its host where it has none of its own."""
    hosts = [item for item in record.iterfind("relateditem") if attribute(item, "type").lower() in ("host", "series")]
    publishers = (texts(item, "origininfo/publisher") for item in (record, *hosts))
    facts: Facts = [("dcterms:title", _title(record)), *(("sq:venue", _title(host)) for host in hosts)]
    issued = next(filter(None, _dates(record, hosts)), [])
    facts += marc.each("dcterms:issued", issued + marc.later_than(issued, _printings(record)))
    facts += marc.each("dcterms:publisher", next(filter(None, publishers), []))
    facts += marc.each("dcterms:language", texts(record, "language/languageterm"))
    facts += marc.each("dcterms:subject", texts(record, "subject/topic") + texts(record, "subject/geographic"))
    dewey = (number for number in record.iterfind("classification") if attribute(number, "authority").lower() == "ddc")
    facts += marc.each("sq:dewey", list(map(text_of, dewey)))
    if any("thesis" in genre.lower() for genre in texts(record, "genre")):
        facts.append(("sq:genre", "Thesis"))
    groups = (name for name in record.iterfind("name") if not names.is_person(name))
    facts += marc.each("sq:corporateBody", list(map(names.plain_name, groups)))
    # A record's number may be that of the MARC record that it was made from, which several parts share.
    addresses = [text for text in map(text_of, names.valid_ids(record, "identifier")) if text[:4].lower() == "urn:"]
    keys = [*addresses[:1], *texts(record, "recordinfo/recordidentifier")[:1]]
    document = Record("document", [ids.document(key) for key in keys], facts)
    _add_mentions(document, record, ids)
    return document


def _add_mentions(document: Record, record: Element, ids: Ids) -> None:
    named = [(forms, None) for forms in names.grouped(record.iterfind("name"))]
    subjects = [([name], "subject") for name in record.iterfind("subject/name") if names.links(name, ids)]
    for forms, kind in (*named, *subjects):
        mention = [*_mention(forms, ids), ("sq:kind", kind)]
        if names.is_person(forms[0]):
            document.mentions.append(mention)
        elif names.body_type(forms[0]):
            document.body_mentions.append(mention)
