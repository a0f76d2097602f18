"""The records of an XML file, each out of its OAI-PMH or SRU envelope if it has one."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from sudocqual.readers.options import Syntax
from sudocqual.readers.records import Ids, Record
from sudocqual.readers.xml.dublin_core import CONTAINERS, read_dublin_core
from sudocqual.readers.xml.elements import attribute, elements, texts
from sudocqual.readers.xml.mads import read_mads
from sudocqual.readers.xml.mods import read_mods

_OF_MODS = {"mods": read_mods, "mads": read_mads}


def xml_records(pieces: Iterator[str], name: str, syntax: Syntax, ids: Ids) -> Iterator[Record | str]:
    """Gives each record, or what it is if it is left out."""
    for element in elements(pieces, name, ("record", *(_OF_MODS if syntax == Syntax.MODS else CONTAINERS))):
        if isinstance(element, str):
            yield element
            continue
        oai_identifier = "".join(texts(element, "header/identifier")[:1])
        if any(attribute(header, "status") == "deleted" for header in element.iterfind("header")):
            yield Record("deleted", [], [], oai_identifier=oai_identifier)
            continue
        records = list(_inside(element, syntax, ids))
        if len(records) == 1 and isinstance(records[0], Record):
            records[0].oai_identifier = oai_identifier
        yield from records


def _inside(element: Element, syntax: Syntax, ids: Ids) -> Iterator[Record | str]:
    if syntax == Syntax.DC:
        yield read_dublin_core(element, ids)
    elif element.tag in _OF_MODS:
        yield _OF_MODS[element.tag](element, ids)
    else:
        for child in element:
            yield from _inside(child, syntax, ids)
