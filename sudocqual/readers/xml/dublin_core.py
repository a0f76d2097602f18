"""Dublin Core in XML, simple or qualified, and DSpace's DIM, in the sq: model."""

import re
from xml.etree.ElementTree import Element, SubElement

from sudocqual.agents.guesses import is_body
from sudocqual.readers import bodies, dspace
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.records import Facts, Ids, Record
from sudocqual.readers.xml.elements import attribute, text_of, texts
from sudocqual.text.dates import parse_issued
from sudocqual.text.identifiers import is_iri

CONTAINERS = ("dc", "qualifieddc", "qdc", "simpledc", "dim", "dublin_core", "rioxx", "metadata")
"""The elements that hold a record's terms."""


def read_dublin_core(element: Element, ids: Ids) -> Record | str:
    """`element` is a container, or the `record` around one. Gives the record, or what it is if it is left out."""
    keys = texts(element, "header/identifier")
    if (record := _terms_in(element)) is None:
        return "record that is not Dublin Core"
    keys += filter(is_iri, texts(record, "identifier"))
    facts: Facts = marc.each("dcterms:issued", _dates(record))
    for name in ("title", "language", "publisher"):
        facts += marc.each(f"dcterms:{name}", texts(record, name))
    facts += marc.each(
        "dcterms:subject", [part.strip() for text in texts(record, "subject") for part in text.split(";")]
    )
    if any("thesis" in kind.lower() for kind in texts(record, "type")):
        facts.append(("sq:genre", "Thesis"))
    document = Record("document", [ids.document(key) for key in keys[:1]], facts)
    for tag, role in (("creator", "aut"), ("contributor", None)):
        named = [(agent, name) for agent in record.iterfind(tag) for name in _names_in(agent)]
        for agent, name in named:
            links = dspace.links_of_key(attribute(agent, "authority"), attribute(agent, "confidence"), ids)
            mention = [("sq:name", name), ("sq:role", attribute(agent, "qualifier") or role), *marc.links(links)]
            if is_body(name):
                facts.append(("sq:corporateBody", name))
                document.body_mentions.append([*mention, ("sq:agentType", bodies.guessed_type(name))])
            else:
                document.mentions.append(mention)
    return document


def _names_in(agent: Element) -> list[str]:
    """CONTENTdm puts all the names in one element, with semicolons between them."""
    text = text_of(agent)
    parts = [part.strip() for part in re.split(r";(?![^()]*\))", text) if part.strip()]
    are_whole_names = all(re.search(r"[^\W\d].*[ ,].*[^\W\d]", part) for part in parts)
    return parts if are_whole_names and not attribute(agent, "authority") else [text] if text else []


def _terms_in(element: Element) -> Element | None:
    for inner in element.iter():
        if inner.tag in ("dim", "dublin_core"):
            return _from_dim(inner)
        if inner.tag == "dc" or any(child.tag in ("title", "creator", "contributor") for child in inner):
            return inner
    return None


def _from_dim(dim: Element) -> Element:
    """Its fields as elements. A date is named by its qualifier, and a name's qualifier is its role."""
    record = Element("dc")
    fields = [field for field in dim.iterfind("field") if attribute(field, "mdschema") in ("dc", "dcterms")]
    for field in (*fields, *dim.iterfind("dcvalue")):  # The second are those of an item's dublin_core.xml.
        if attribute(field, "qualifier") == "none":
            field.attrib.pop("qualifier", None)
        name, qualifier = attribute(field, "element"), attribute(field, "qualifier")
        is_variant = (name, qualifier) == ("title", "alternative")
        tag = qualifier if qualifier and (name == "date" or is_variant) else name
        SubElement(record, tag, field.attrib).text = text_of(field)
    return record


def _dates(record: Element) -> list[str]:
    for name in ("issued", "date", "datecopyrighted", "created"):
        if dates := [date for date in texts(record, name) if parse_issued(date)]:
            # Repositories also give the moments of deposit, which have a time.
            return [date for date in dates if ":" not in date] or dates
    return []
