"""Which syntax a file is in, from its content first, since extensions often lie."""

import re

from sudocqual.files import encoding_of
from sudocqual.readers.files import Member
from sudocqual.readers.options import Syntax
from sudocqual.readers.tables.columns import find_header
from sudocqual.text.words import shorten, tidy

_BY_EXTENSION = {
    "ttl": Syntax.TURTLE,
    "trig": Syntax.TURTLE,
    "nt": Syntax.NTRIPLES,
    "nq": Syntax.NTRIPLES,
    "n3": Syntax.N3,
    "rdfn3": Syntax.N3,
    "jsonld": Syntax.JSONLD,
    "rdf": Syntax.RDFXML,
}
_ISO_2709 = re.compile(rb"(?:\A|\x1d)(?:\xef\xbb\xbf)?\s*[ -~]{24}(?:\w{3}\d{9})+\x1e")
_XML = re.compile(r"<(?:\?xml|!|[\w.:-]+\s[^<>]*xmlns)", re.I)
_ROOT = re.compile(r"<(?![?!])(?:[\w.-]+:)?([\w.-]+)")
_MARC_FIELD = re.compile(r"(?:<|&lt;)(?:[\w.-]+:)?(?:data|control)field\s", re.I)
_COMMENTS = re.compile(r"\A(?:\s*+#[^\r\n]*+)*+\s*")
_DIRECTIVE = re.compile(r"@prefix|@base|@keywords|(?:prefix\s+\S*:|base)\s*<", re.I)
_TERM = r"(?:<[^<>\r\n]*+>|_:\S++)"
_LINE = re.compile(rf'{_TERM}\s*{_TERM}\s*(?:{_TERM}|".*"\S*)(?P<graph>\s+{_TERM})?\s*\.\s*')
_STATEMENT = re.compile(rf"{_TERM}\s+(?:{_TERM}|a\s|\{{)")
_WEB_PAGE = r"(?i)(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!doctype )?html"
_OTHER_KINDS = {
    r"%PDF": "is a PDF",
    r"=(?:LDR|000)  ": "is MARC in mnemonic form. Compile it to ISO 2709 or MARCXML first",
    _WEB_PAGE: "is a web page",
    r'[\[\s]*\{\s*"': "is JSON, but not JSON-LD",
}


def _head(member: Member) -> tuple[bytes, str]:
    member.content.seek(0)
    raw = member.content.read(1 << 17)
    try:
        text = raw.decode(encoding_of(raw))
    except (LookupError, UnicodeDecodeError) as error:
        wide = isinstance(error, UnicodeDecodeError) and (error.start > len(raw) - 4 or "utf-8" not in error.encoding)
        text = raw.decode(encoding_of(raw), "ignore") if wide else raw.removeprefix(b"\xef\xbb\xbf").decode("latin-1")
    return raw, text


def syntax_of(member: Member) -> Syntax | None:
    """None when the file is in no syntax that is read."""
    raw, text = _head(member)
    if _ISO_2709.search(raw):
        return Syntax.ISO2709
    head, named = _COMMENTS.sub("", text), _BY_EXTENSION.get(member.extension)
    root = match[1].lower() if head.startswith("<") and (match := _ROOT.search(head)) else ""
    if root not in ("", "rdf", "html", "http", "https") and _MARC_FIELD.search(head):
        return Syntax.MARCXML
    if re.match(_WEB_PAGE, head, re.S):
        return None
    if _XML.match(head):
        if root in ("searchretrieveresponse", "oai-pmh") or "MARC21/slim" in head[:1000]:
            return Syntax.MARCXML
        return Syntax.RDFXML if "22-rdf-syntax-ns#" in head or named else None
    if re.match(r'(?:\[\s*)?\{\s*"', head):
        return Syntax.JSONLD if re.search(r'"@(?:context|id|graph|type)"', head) or named else None
    if _DIRECTIVE.match(head):
        return Syntax.N3 if named == Syntax.N3 else Syntax.TURTLE
    if _STATEMENT.match(head):
        if named in (Syntax.TURTLE, Syntax.N3):
            return named
        lines = [line for line in head.splitlines()[:200] if line.strip() and line[0] != "#"]
        by_line = sum(bool(_LINE.fullmatch(line)) for line in lines) > 0.9 * len(lines) and "@prefix" not in head
        return Syntax.NTRIPLES if by_line or named == Syntax.NTRIPLES else Syntax.TURTLE
    if find_header(re.split(r"\r\n?|\n", text)) or (member.extension in ("csv", "tsv") and "\0" not in text):
        return Syntax.CSV
    return named


def what_it_is(member: Member) -> str:
    """For a file in no syntax that is read: the end of a sentence about it."""
    raw, text = _head(member)
    if not text.strip():
        return "is empty"
    if raw.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
        return "is a workbook or another office document. Save its table as CSV"
    if kind := next((kind for start, kind in _OTHER_KINDS.items() if re.match(start, text.lstrip(), re.S)), None):
        return kind
    if text.lstrip().startswith("<") and (root := _ROOT.search(text)):
        return f"is XML with the root <{shorten(root[1])}>, and neither RDF/XML nor MARCXML"
    start = "" if "\0" in text else f": it starts with “{shorten(tidy(text[:200]), 50)}”"
    return f"is not RDF, MARC or a table with a column of names{start}"
