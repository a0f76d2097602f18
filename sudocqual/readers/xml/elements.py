"""The records of an XML file as elements, one at a time, in any namespace or envelope."""

from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from sudocqual.errors import InputError
from sudocqual.readers import xml_text
from sudocqual.readers.marc.fields import MAX_RECORD
from sudocqual.readers.problems import Broken
from sudocqual.text.words import tidy


def elements(pieces: Iterator[str], name: str, wanted: Collection[str]) -> Iterator[Element | Broken]:
    """The elements that have one of these names. Names are without their namespace, and in lower case."""
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    above: list[Element] = []
    record, size = None, 0
    try:
        for chunk in _slices(xml_text.well_formed(pieces, name)):
            parser.feed(chunk)
            size += len(chunk)
            for event, element, *_ in parser.read_events():  # type: ignore[misc]
                assert isinstance(element, Element)
                if event == "start":
                    element.tag = element.tag.rpartition("}")[2].lower()
                    above.append(element)
                    if record is None and element.tag in wanted:
                        record, size = element, 0
                    continue
                above.pop()
                is_too_long = size > MAX_RECORD
                if element is record:
                    yield Broken(f"it is over {MAX_RECORD:,} bytes long") if is_too_long else element
                    record = None
                if above and (record is None or is_too_long):
                    above[-1].remove(element)  # It is no longer needed, and would fill the memory.
    except ParseError as error:  # Such as a prefix that is not declared.
        raise InputError(f"{name}: {error}.") from None


def _slices(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Small enough to measure a record by."""
    step = 1 << 15
    for chunk in chunks:
        yield from (chunk[start : start + step] for start in range(0, len(chunk), step))


def text_of(element: Element | None) -> str:
    return "" if element is None else tidy("".join(element.itertext()))


def texts(element: Element, path: str) -> list[str]:
    return [text for child in element.iterfind(path) if (text := text_of(child))]


def attribute(element: Element, name: str) -> str:
    """Whatever its namespace and its case."""
    return next((tidy(value) for key, value in element.items() if key.rpartition("}")[2].lower() == name), "")
