"""Limits on XML, and the mending of the slips that strict parsers stop at."""

import html.entities
import re
from collections.abc import Container, Iterable, Iterator
from xml.parsers import expat

from sudocqual.errors import InputError

MAX_ENTITY = 10_000
"""Characters that one XML entity may expand to."""
MAX_DEPTH = 200
"""Levels of XML elements, JSON values or quoted triples."""

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>", re.I)
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:x0*1?[0-9a-fA-F]|0*(?:[12]?\d|3[01]));")
_VERBATIM = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)"
_AMPERSAND = re.compile(rf"{_VERBATIM}|&(?:(#\d+|#x[0-9a-fA-F]+|[\w.-]+);)?", re.S)
_ATTRIBUTE = re.compile(r"""\s([^\s=<>]+)\s*=\s*(?:"[^"<]*"|'[^'<]*')""")
_TAG = re.compile(rf"{_VERBATIM}|<[\w.:-]+(?:\s*{_ATTRIBUTE.pattern})+", re.S)


class Malformed(InputError):
    """A fault of syntax, which mending may cure, unlike a limit that was passed."""


def guarded_parser(name: str) -> expat.XMLParserType:
    """It refuses entities that are external or that grow too large."""
    parser, values = expat.ParserCreate("utf-8"), dict[str, str]()

    def refuse(label: str, fault: str) -> InputError:
        return InputError(f"{name}, line {parser.CurrentLineNumber}: the entity '{label}' {fault}.")

    def declare(label: str, _parameter: bool, value: str | None, *_: object) -> None:
        if value is None:
            raise refuse(label, "is external, and is never fetched")
        values[label] = value

    def measure() -> None:
        sizes = dict.fromkeys(values, 0)
        for _ in range(min(len(values), MAX_DEPTH)):  # An entity may use one that is declared later.
            for label, value in values.items():
                sizes[label] = len(value) + sum(sizes.get(inner, 0) for inner in re.findall(r"&([^&;]+);", value))
                if sizes[label] > MAX_ENTITY:
                    raise refuse(label, f"expands to over {MAX_ENTITY:,} characters")

    parser.EntityDeclHandler, parser.EndDoctypeDeclHandler = declare, measure
    return parser


def without_declaration(text: str) -> str:
    """It may name the old encoding. Its line ends stay, to keep the numbering."""
    declaration = _DECLARATION.match(text)
    return "\n" * declaration[0].count("\n") + text[declaration.end() :] if declaration else text


def cause_of(error: expat.ExpatError) -> str:
    cause = expat.ErrorString(error.code).replace("no element found", "it ends too soon")
    return f"the XML is not well-formed: {cause.replace('not well-formed (invalid token)', 'a character is misplaced')}"


def well_formed(pieces: Iterable[str], name: str) -> Iterator[bytes]:
    """Oxigraph takes XML that was cut short for a whole file, and expands entities without bound."""
    parser, depth = guarded_parser(name), 0

    def start(*_: object) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise InputError(f"{name}, line {parser.CurrentLineNumber}: elements are nested over {MAX_DEPTH} deep.")

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        for number, piece in enumerate(pieces):
            data = (piece if number else without_declaration(piece)).encode("utf-8", "surrogateescape")
            parser.Parse(data, False)
            yield data
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise Malformed(f"{name}, line {error.lineno}: {cause_of(error)}.") from None


Slips = dict[str, int]
"""Each kind of slip, with the line of the first."""


def mend_characters(text: str, entities: Container[str], slips: Slips) -> str:
    """Drops control characters, and escapes an ampersand that starts no reference."""

    def note(slip: str, match: re.Match[str]) -> None:
        if slip not in slips:
            slips[slip] = match.string.count("\n", 0, match.start()) + 1

    def control(match: re.Match[str]) -> str:
        if html.unescape(match[0]) in ("\t", "\n", "\r"):
            return match[0]
        note("a control character is not allowed in XML", match)
        return ""

    def ampersand(match: re.Match[str]) -> str:
        label = match[1] or ""
        if match[0][0] == "<" or label[:1] == "#" or label in ("amp", "lt", "gt", "quot", "apos") or label in entities:
            return match[0]
        note("an & is not escaped", match)
        return html.escape(html.entities.html5.get(f"{label};", match[0]))

    return _AMPERSAND.sub(ampersand, _CONTROL.sub(control, text))


def mend_attributes(text: str, slips: Slips) -> str:
    """RDF/XML allows no attribute without a namespace. Its own are given theirs, and others dropped."""
    prefix = re.search(r"""xmlns:([\w.-]+)\s*=\s*["']http://www.w3.org/1999/02/22-rdf-syntax-ns#""", text)

    def tag(whole: re.Match[str]) -> str:
        def attribute(match: re.Match[str]) -> str:
            if ":" in match[1] or match[1] == "xmlns":
                return match[0]
            if (slip := f"the attribute '{match[1]}' has no namespace") not in slips:
                slips[slip] = text.count("\n", 0, whole.start()) + 1
            if prefix and match[1] in ("about", "resource", "ID", "nodeID", "parseType", "datatype"):
                return f"{match[0][0]}{prefix[1]}:{match[0][1:]}"
            return "\n" * match[0].count("\n")

        return whole[0] if whole[0].startswith("<!") else _ATTRIBUTE.sub(attribute, whole[0])

    return _TAG.sub(tag, text)


def declared_entities(text: str) -> set[str]:
    return set(re.findall(r"<!ENTITY\s+([\w.-]+)", text))
