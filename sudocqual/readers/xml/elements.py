"""The records of an XML file as elements, one at a time, in any namespace or envelope."""

from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from sudocqual.errors import InputError
from sudocqual.readers import xml_text
from sudocqual.readers.marc.fields import MAX_RECORD
from sudocqual.text.words import tidy


def elements(pieces: Iterator[str], name: str, wanted: Collection[str]) -> Iterator[Element]:
    """Those with one of these names. Names are without their namespace, and in lower case."""
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    above, size = list[Element](), 0
    try:
        for chunk in xml_text.well_formed(pieces, name):
            parser.feed(chunk)
            if (size := size + len(chunk)) > MAX_RECORD:
                raise InputError(f"{name}: a record is over {MAX_RECORD:,} characters long.")
            for event, element, *_ in parser.read_events():  # type: ignore[misc]
                assert isinstance(element, Element)
                if event == "start":
                    element.tag = element.tag.rpartition("}")[2].lower()
                    above.append(element)
                    continue
                above.pop()
                if element.tag in wanted and not any(outer.tag in wanted for outer in above):
                    yield element
                    size = 0
                    if above:
                        above[-1].remove(element)
    except ParseError as error:  # Such as a prefix that is not declared.
        raise InputError(f"{name}: {error}.") from None


def text_of(element: Element | None) -> str:
    return "" if element is None else tidy("".join(element.itertext()))


def texts(element: Element, path: str) -> list[str]:
    return [text for found in element.iterfind(path) if (text := text_of(found))]


def attribute(element: Element, name: str) -> str:
    """Whatever its namespace and its case."""
    return next((tidy(value) for key, value in element.items() if key.rpartition("}")[2].lower() == name), "")
