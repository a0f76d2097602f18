"""Which syntax a file is in, from its content first, since extensions often lie."""

import re
from itertools import pairwise

from sudocqual.files import encoding_of
from sudocqual.readers.files import Member
from sudocqual.readers.marc import lines
from sudocqual.readers.options import Syntax
from sudocqual.readers.tables.columns import find_header
from sudocqual.readers.tables.workbooks import is_workbook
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
_ISO_2709 = re.compile(rb"(?:\A|\x1d)(?:\xef\xbb\xbf)?\s*(?:[ -~]{24}|\d{5}[^\x1d\x1e]{19})(?:\w{3}\d{9})+\x1e")
_XML = re.compile(r"<(?:\?xml|!|[\w.:-]+\s[^<>]*xmlns)", re.I)
_ROOT = re.compile(r"<(?![?!])(?:[\w.-]+:)?([\w.-]+)")
_MARC_FIELD = re.compile(r"(?:<|&lt;)(?:[\w.-]+:)?(?:data|control)field\s", re.I)
_COMMENTS = re.compile(r"\A(?:\s*+#[^\r\n]*+)*+\s*")
_DIRECTIVE = re.compile(r"@prefix|@base|@keywords|(?:prefix\s+\S*:|base)\s*<", re.I)
_TERM = r"(?:<[^<>\r\n]*+>|_:\S++)"
_LINE = re.compile(rf'{_TERM}\s*{_TERM}\s*(?:{_TERM}|".*"\S*)(?P<graph>\s+{_TERM})?\s*\.\s*')
_STATEMENT = re.compile(rf"{_TERM}\s+(?:{_TERM}|a\s|\{{)")
_WEB_PAGE = r"(?i)(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!doctype )?html"
_PICA_TAG = re.compile(r"""tag\s*=\s*["']0\d\d[@A-Z]["']""")
_HARVEST = re.compile(r"""metadataPrefix\s*=\s*["'](?:(?P<mods>m[oa]ds)|oai_dc|qdc|dim)["'].*?<record[\s>]""", re.S)
_NOTHING = re.compile(r"|\[\s*\]|<([\w.:-]+)(?:\s[^<>]*)?(?:/>|>\s*</\1\s*>)")
_NOT_READ = "is {}, which is not read. Export the records as MARC"
_OTHER_KINDS = {
    r"%PDF": "is a PDF",
    r"(?:.{0,2000}?\n)?(?:001[@A-Z]|003@) [$ƒ\x1f]0": _NOT_READ.format("PICA"),
    r"<.{0,3000}?(?:picaXML|ppxml|tag=.0\d\d[@A-Z].)": _NOT_READ.format("PICA in XML"),
    r"<.{0,3000}?(?:<|:)ead[\s>]|<ead[\s>]": "is an EAD finding aid, which is not read",
    r"(?:<\?xml[^>]*>\s*)?<(?:add|response)\b.{0,3000}?<doc[\s>]": (
        "is Solr XML, which is not read. Export the records that the index was made from"
    ),
    _WEB_PAGE: "is a web page",
    r'[\[\s]*\{\s*"': "is JSON, but neither JSON-LD nor MARC-in-JSON",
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
    """The file's syntax, or None if it is not one that we read."""
    raw, text = _head(member)
    if is_workbook(member):
        return Syntax.XLSX
    if _ISO_2709.search(raw):
        return Syntax.ISO2709
    head, named = _COMMENTS.sub("", text), _BY_EXTENSION.get(member.extension)
    root = match[1].lower() if head.startswith("<") and (match := _ROOT.search(head)) else ""
    if root not in ("", "rdf", "html", "http", "https"):
        if _PICA_TAG.search(head):
            return None
        if _MARC_FIELD.search(head) and not root.startswith(("mods", "mads")):
            return Syntax.MARCXML
        if re.search(r"(?i)<(?:[\w.-]+:)?m[oa]ds[\s>]", head):
            return Syntax.MODS
        if _is_dublin_core(head):
            return Syntax.DC
        if harvest := _HARVEST.search(head):  # Its first records are all deletions, which have no syntax.
            return Syntax.MODS if harvest["mods"] else Syntax.DC
    if re.match(_WEB_PAGE, head, re.S):
        return None
    if _XML.match(head):
        if _other_harvested_format(head):
            return None
        if root in ("searchretrieveresponse", "oai-pmh") or "MARC21/slim" in head[:1000]:
            return Syntax.MARCXML
        return Syntax.RDFXML if "22-rdf-syntax-ns#" in head or (named and root == "rdf") else None
    if re.match(r"<[\w.-]+>\s*<[\w.-]+[\s>]", head) and re.search(r"</[\w.-]+>", head):
        return None  # XML with no declaration and no namespace, which would pass for triples.
    if re.match(r'(?:\[\s*)?\{\s*"', head):
        if re.search(r'"fields\\?"\s*:\s*\[\s*\{\s*\\?"\w{3}\\?"|"parsedRecord"', head):
            return Syntax.MARCJSON
        return Syntax.JSONLD if re.search(r'"@(?:context|id|graph|type)"', head) or named else None
    if _DIRECTIVE.match(head):
        return Syntax.N3 if named == Syntax.N3 else Syntax.TURTLE
    if _STATEMENT.match(head):
        if named in (Syntax.TURTLE, Syntax.N3):
            return named
        top = [line for line in head.splitlines()[:200] if line.strip() and line[0] != "#"]
        by_line = sum(bool(_LINE.fullmatch(line)) for line in top) > 0.9 * len(top) and "@prefix" not in head
        return Syntax.NTRIPLES if by_line or named == Syntax.NTRIPLES else Syntax.TURTLE
    if marc := _marc_in_lines(text):
        return marc
    if find_header(re.split(r"\r\n?|\n", text)) or (member.extension in ("csv", "tsv") and "\0" not in text):
        return Syntax.CSV
    return named


def _is_dublin_core(head: str) -> bool:
    if re.search(r"(?i)<(?:[\w.-]+:)?dim[\s>]", head) and "dspace.org/xmlns/dspace/dim" in head:
        return True
    if re.search(r"<dublin_core[\s>].*<dcvalue\s", head, re.S):
        return True
    is_contained = re.search(r"(?i)<(?:[\w.-]+:)?(?:dc|qdc|qualifieddc|simpledc|rioxx)[\s>]", head)
    is_bare = re.search(r"(?i)<(?:[\w.-]+:)?(?:metadata|record)[\s>].*<dc(?:t|terms)?:title", head, re.S)
    return bool(is_contained or (is_bare and "22-rdf-syntax-ns#" not in head)) and "purl.org/dc/" in head.lower()


def _other_harvested_format(head: str) -> str | None:
    """The namespace of the records in an OAI-PMH answer, unless they may be MARC."""
    first = re.search(r"<(?:[\w.-]+:)?OAI-PMH[\s>].*?<(?:[\w.-]+:)?metadata>\s*<([\w.:-]+)([^<>]*)>", head, re.S)
    if not first or re.search(r"(?i)marc|(?:record|collection)$", first[1]) or "marc" in first[2].lower():
        return None
    prefix = first[1].rpartition(":")[0]
    declared = re.search(rf"""xmlns{re.escape(f":{prefix}") if prefix else ""}=["']([^"']+)""", first[2])
    return declared[1] if declared else first[1]


def _marc_in_lines(text: str) -> Syntax | None:
    """Recognises MARC as text by its first lines, above which there may be a title."""
    top = [line for line in re.split(r"\r\n?|\n", text, maxsplit=50)[:50] if line.strip()]
    for first, second in pairwise(top):
        if lines.MARCEDIT.fullmatch(first) and lines.MARCEDIT.fullmatch(second):
            return Syntax.MRK
        if lines.ALEPH.fullmatch(first) and lines.ALEPH.fullmatch(second):
            return Syntax.ALEPH
        if lines.leader_in(first) and re.match(r"\d{3} ", second):
            return Syntax.LINEMARC
    return None


def holds_nothing(member: Member) -> bool:
    """Whether it is blank, or an empty list in XML or JSON, as a system exports on a day with no change."""
    text = re.sub(r"(?s)<\?xml.*?\?>|<!--.*?-->", "", _head(member)[1])
    return bool(_NOTHING.fullmatch(text.strip()))


def what_it_is(member: Member) -> str:
    """For a file in no syntax that is read: the end of a sentence about it."""
    raw, text = _head(member)
    if not text.strip():
        return "is empty"
    if raw.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
        return "is an office document, and no xlsx workbook. Save its table as CSV or xlsx"
    if kind := next((kind for start, kind in _OTHER_KINDS.items() if re.match(start, text.lstrip(), re.S)), None):
        return kind
    if harvested := _other_harvested_format(text):
        return f"is an OAI-PMH answer in a format that is not read ({shorten(harvested)}). Harvest MARC, MODS or oai_dc"
    if text.lstrip().startswith("<") and (root := _ROOT.search(text)):
        return f"is XML with the root <{shorten(root[1])}>, and neither RDF/XML nor MARCXML, MODS or Dublin Core"
    start = "" if "\0" in text else f": it starts with “{shorten(tidy(text[:200]), 50)}”"
    return f"is not RDF, MARC or a table with a column of names{start}"
