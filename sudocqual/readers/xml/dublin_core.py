"""Simple Dublin Core, as OAI-PMH and SRU servers give it, in the sq: model."""

from xml.etree.ElementTree import Element

from sudocqual.agents.guesses import is_body
from sudocqual.readers.marc import fields as marc
from sudocqual.readers.records import Facts, Ids, Record
from sudocqual.readers.xml.elements import texts
from sudocqual.text.dates import parse_issued
from sudocqual.text.identifiers import is_iri


def read_dublin_core(element: Element, ids: Ids) -> Record | str:
    """`element` is a `dc`, or the `record` around one. Gives the record, or what it is if it is left out."""
    keys = texts(element, "header/identifier")
    if (record := element if element.tag == "dc" else element.find(".//dc")) is None:
        return "record that is not Dublin Core"
    keys += filter(is_iri, texts(record, "identifier"))
    # Repositories also give the moments of deposit, which have a time.
    dates = [date for date in texts(record, "date") if parse_issued(date)]
    facts: Facts = marc.each("dcterms:issued", [date for date in dates if ":" not in date] or dates)
    for name in ("title", "language", "publisher"):
        facts += marc.each(f"dcterms:{name}", texts(record, name))
    facts += marc.each(
        "dcterms:subject", [part.strip() for text in texts(record, "subject") for part in text.split(";")]
    )
    if any("thesis" in kind.lower() for kind in texts(record, "type")):
        facts.append(("sq:genre", "Thesis"))
    document = Record("document", [ids.document(key) for key in keys[:1]], facts)
    for tag, role in (("creator", "aut"), ("contributor", None)):
        for name in texts(record, tag):
            if is_body(name):
                facts.append(("sq:corporateBody", name))
            else:
                document.mentions.append([("sq:name", name), ("sq:role", role)])
    return document
