"""MODS records and MADS authorities in the sq: model."""

from xml.etree.ElementTree import Element

from sudocqual.agents.guesses import is_body
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.records import Facts, Ids, Record
from sudocqual.readers.xml.elements import attribute, text_of, texts
from sudocqual.text.identifiers import in_file, is_iri
from sudocqual.text.roles import relator


def _parts(name: Element, kind: str) -> list[str]:
    parts = (part for part in name.iterfind("namepart") if attribute(part, "type").lower() == kind)
    return [marc.bare(text) for part in parts if (text := text_of(part))]


def _name(name: Element) -> str:
    family, given = " ".join(_parts(name, "family")), " ".join(_parts(name, "given"))
    text = (
        " ".join(_parts(name, ""))
        or ", ".join(filter(None, (family, given)))
        or "".join(texts(name, "displayform")[:1])
    )
    asides = " ; ".join(aside.strip("()") for aside in _parts(name, "termsofaddress"))
    return f"{text} ({asides})" if text and asides else text


def _is_person(name: Element) -> bool:
    kind = attribute(name, "type").lower()
    return kind == "personal" or (not kind and not is_body(_name(name)))


def _identifier(element: Element, ids: Ids) -> str | None:
    text = text_of(element)
    return ids.authority(text) if is_iri(text) else in_file(attribute(element, "type"), text)


def _links(name: Element, ids: Ids) -> list[str]:
    written = [ids.authority(text) for key in ("valueuri", "href") if (text := attribute(name, key))]
    return written + [iri for one in name.iterfind("nameidentifier") if (iri := _identifier(one, ids))]


def _mention(name: Element, ids: Ids) -> Facts:
    roles = texts(name, "role/roleterm")
    facts: Facts = [("sq:name", _name(name)), *marc.life("".join(_parts(name, "date")[:1]))]
    facts += marc.each("sq:role", [code for role in roles if (code := relator(role))] or roles)
    return facts + marc.each("sq:affiliation", texts(name, "affiliation")) + marc.links(_links(name, ids))


def _title(record: Element) -> str:
    infos = sorted(record.iterfind("titleinfo"), key=lambda info: bool(attribute(info, "type")))[:1]
    main = " ".join(text for info in infos for path in ("nonsort", "title") for text in texts(info, path))
    return " : ".join(filter(None, [main, *(text for info in infos for text in texts(info, "subtitle"))]))


def read_mods(record: Element, ids: Ids) -> Record:
    """A part, such as an article, has the date and the publisher of its host where it has none of its own."""
    hosts = [item for item in record.iterfind("relateditem") if attribute(item, "type").lower() in ("host", "series")]

    def of_origin(*paths: str) -> list[str]:
        found = (texts(item, path) for item in (record, *hosts) for path in paths)
        return next(filter(None, found), [])

    facts: Facts = [("dcterms:title", _title(record)), *(("sq:venue", _title(host)) for host in hosts)]
    dates = of_origin("origininfo/dateissued", "origininfo/copyrightdate", "origininfo/datecreated", "part/date")
    facts += marc.each("dcterms:issued", dates) + marc.each("dcterms:publisher", of_origin("origininfo/publisher"))
    facts += marc.each("dcterms:language", texts(record, "language/languageterm"))
    facts += marc.each("dcterms:subject", texts(record, "subject/topic") + texts(record, "subject/geographic"))
    dewey = (one for one in record.iterfind("classification") if attribute(one, "authority").lower() == "ddc")
    facts += marc.each("sq:dewey", list(map(text_of, dewey)))
    if any("thesis" in genre.lower() for genre in texts(record, "genre")):
        facts.append(("sq:genre", "Thesis"))
    names = list(record.iterfind("name"))
    facts += marc.each("sq:corporateBody", [_name(name) for name in names if not _is_person(name)])
    mentions = [_mention(name, ids) for name in names if _is_person(name)]
    for name in record.iterfind("subject/name"):
        if _is_person(name) and _links(name, ids):
            mentions.append([*_mention(name, ids), ("sq:kind", "subject")])
    # A record's number may be that of the MARC record that it was made from, which several parts share.
    addresses = [text for text in texts(record, "identifier") if text.lower().startswith("urn:")]
    keys = [*addresses[:1], *texts(record, "recordinfo/recordidentifier")[:1]]
    return Record("document", [ids.document(key) for key in keys], facts, mentions)


def read_mads(record: Element, ids: Ids) -> Record | str:
    """The record, or what it is if it is left out."""
    if (name := record.find("authority/name")) is None:
        return "authority record that is not a person's"
    others = [iri for one in record.iterfind("identifier") if (iri := _identifier(one, ids))]
    local = [ids.authority(key) for key in texts(record, "recordinfo/recordidentifier")[:1]]
    own = list(dict.fromkeys([*_links(name, ids), *others, *local]))
    if not _is_person(name) or record.find("authority/titleinfo") is not None:
        return Record("other", own, [("sq:describes", "a work" if _is_person(name) else "a body")])
    dates: Facts = [
        (f"sq:{event}", text) for event in ("birth", "death") for text in texts(record, f"personinfo/{event}date")
    ]
    facts: Facts = [("sq:name", _name(name)), *dict(marc.life("".join(_parts(name, "date")[:1])) + dates).items()]
    facts += marc.each("sq:variantName", [_name(one) for one in record.iterfind("variant/name") if _is_person(one)])
    facts += marc.each("sq:sex", texts(record, "personinfo/gender"))
    facts += marc.each("sq:affiliation", texts(record, "affiliation/organization"))
    notes = (note for note in record.iterfind("note") if attribute(note, "type").lower() == "source")
    return Record("authority", own, facts + [("sq:source", text_of(note)) for note in notes])
