"""MADS authorities in the sq: model."""

from xml.etree.ElementTree import Element

from sudocqual.readers import bodies
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.records import Facts, Ids, Record
from sudocqual.readers.xml import mods_names as names
from sudocqual.readers.xml.elements import attribute, text_of, texts

_SUBDIVISIONS = ("topic", "geographic", "hierarchicalgeographic", "temporal", "genre", "occupation")


def _is_name_alone(heading: Element) -> bool:
    """With a title or a subdivision, a name stands for a work or a subject."""
    return not any(child.tag in ("titleinfo", *_SUBDIVISIONS) for child in heading)


def _notes(record: Element, *kinds: str) -> list[str]:
    return [text_of(note) for note in record.iterfind("note") if attribute(note, "type").lower().startswith(kinds)]


def read_mads(record: Element, ids: Ids) -> Record | str:
    """The record, or what it is if it is left out."""
    heading, name = record.find("authority[name]"), record.find("authority/name")
    if heading is None or name is None:
        return "authority record that is not a person's"
    identifiers = names.valid_ids(record, "identifier")
    local = [ids.authority(key) for key in texts(record, "recordinfo/recordidentifier")[:1]]
    iris = [*names.links(name, ids), *names.shared_ids(identifiers, ids), *local, *names.other_ids(identifiers, ids)]
    iris = list(dict.fromkeys(iris))
    body_type = names.body_type(name)
    if not _is_name_alone(heading) or not (body_type or names.is_person(name)):
        kind = "a work" if heading.find("titleinfo") is not None else "a subject or a family"
        return Record("other", iris, [("sq:describes", kind)])
    variants = [
        form for variant in record.iterfind("variant") if _is_name_alone(variant) for form in variant.iterfind("name")
    ]
    sources: Facts = [("sq:source", note) for note in _notes(record, "source")]
    notes: Facts = [("dcterms:description", note) for note in _notes(record, "histor", "biograph")]
    if body_type:
        return bodies.authority(iris, body_type, [*_of_body(record, name, variants, ids), *sources, *notes])
    return Record("authority", iris, _of_person(record, name, variants) + sources, further_facts=notes)


def _of_person(record: Element, name: Element, variants: list[Element]) -> Facts:
    dates: Facts = [
        (f"sq:{event}", text) for event in ("birth", "death") for text in texts(record, f"personinfo/{event}date")
    ]
    facts: Facts = [("sq:name", names.plain_name(name)), *dict(names.life(name) + dates).items()]
    facts += marc.each("sq:variantName", [names.plain_name(form) for form in variants if names.is_person(form)])
    facts += marc.each("sq:sex", texts(record, "personinfo/gender"))
    return facts + marc.each("sq:affiliation", texts(record, "affiliation/organization"))


def _of_body(record: Element, name: Element, variants: list[Element], ids: Ids) -> Facts:
    facts: Facts = [("sq:name", names.body_name(name))]
    facts += [("sq:variantName", names.body_name(form)) for form in variants]
    facts += marc.each("sq:established", texts(record, "organizationinfo/startdate"))
    facts += marc.each("sq:terminated", texts(record, "organizationinfo/enddate"))
    for related in filter(_is_name_alone, record.iterfind("related")):
        relation = bodies.relation_in([attribute(related, "type"), attribute(related, "othertype")])
        for other in related.iterfind("name"):
            iris = [*names.links(related, ids), *names.links(other, ids)]
            facts += bodies.related(relation, iris, names.body_name(other))
    return facts
