"""MARC records from ISO 2709, one at a time. Their bytes tell the encoding, since leaders often lie."""

import codecs
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from io import StringIO
from itertools import islice
from typing import IO

import pymarc

from sudocqual.errors import InputError
from sudocqual.readers.files import Member
from sudocqual.readers.marc.fields import MAX_RECORD, flavour_of
from sudocqual.readers.options import Flavour, Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.text import guess_code_page

_RECORD_END, _FIELD_END = b"\x1d", b"\x1e"

# UNIMARC's older character set. As in MARC-8, a diacritic comes before its letter.
_ISO_5426 = dict(
    zip(
        b"\xc1\xc2\xc3\xc4\xc5\xc6\xc7\xc8\xc9\xca\xcd\xcf\xd0\xd3\xe1\xe8\xe9\xea\xf1\xf5\xf8\xf9\xfa\xfb\xab\xbb\x88\x89",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u030b\u030c\u0327\u0328ÆŁØŒæıłøœß«»\x88\x89",
        strict=True,
    )
)


# In MARC-8, then in ISO 5426: a diacritic before a letter that takes it, or a sign that stands alone.
_FITTING = (
    re.compile(
        rb"(?i)[\xe0-\xe6\xe8\xea\xee\xf1](?=[aeiouy\xac-\xbd\xe0-\xf2])|\xe2(?=[cnsz])|\xe4(?=n)|\xe6(?=g)|\xe7(?=[egimnz])"
        rb"|\xe9(?=[cerszg])|\xf0(?=[cst])|[\xf2-\xf9](?=[bdghklmnrstz])|\xeb(?=.\xec)|(?<=\xeb.)\xec|[\xc0-\xc6](?![a-z]{2})"
    ),
    re.compile(rb"(?i)[\xc1-\xcd](?=[aeiouyn])|[\xc2\xcf\xd0](?=[cerstz])|\xfa(?=u)"),
)


class IsoRecord(pymarc.Record):
    __slots__ = ("encoding", "original")
    original: bytes
    encoding: str
    """utf-8, a code page, or MARC's older character set. Plain ASCII counts as the last."""


def read_iso2709(member: Member, options: Options, problems: Problems) -> Iterator[tuple[str, pymarc.Record]]:
    """Each record with its place."""
    page = options.encoding or _code_page(member, problems)
    for number, (offset, data) in enumerate(_split(member.content, member.name), 1):
        place = f"{member.name}, record {number:,} (byte {offset:,})"
        try:
            record = undecoded(data)
            record.original = data
            record.encoding = "utf-8" if _is_utf8(data) and not data.isascii() else page or "MARC"
            _decode(record, _decoder(data, options.flavour or flavour_of(record), page))
        except ValueError as error:
            cause = f"its text is not valid {error.encoding}" if isinstance(error, UnicodeDecodeError) else error
            problems.skip("broken record", f"{place}: {cause}")
        else:
            yield place, record


def _split(content: IO[bytes], name: str) -> Iterator[tuple[int, bytes]]:
    """By terminator, so that a wrong length spoils no other record."""
    content.seek(0)
    offset, rest = 0, b""
    while chunk := content.read(1 << 20):
        *whole, rest = (rest + chunk).split(_RECORD_END)
        for data in whole:
            if data.strip():
                yield offset, data + _RECORD_END
            offset += len(data) + 1
        if len(rest) > MAX_RECORD:
            raise InputError(f"{name}, byte {offset:,}: a record is over {MAX_RECORD:,} bytes long.")
    if rest.strip(b"\0\x1a\r\n\t "):
        yield offset, rest


def undecoded(data: bytes) -> IsoRecord:
    """Fields are cut at their terminators. pymarc's reader trusts the lengths, which a change of encoding spoils."""
    parts = data.removeprefix(codecs.BOM_UTF8).lstrip(b"\r\n\0").split(_FIELD_END)
    if _FIELD_END not in data:
        parts.append(b"")
    head, *fields, end = parts
    if not data.endswith((_RECORD_END, _FIELD_END)):
        raise ValueError("it is cut short")
    if len(end) > 1:  # The last field has no terminator of its own.
        fields.append(end[:-1])
    entries = re.findall(rb"(\w{3})\d{4}(\d{5})", head[24:])
    if not fields or len(entries) != len(fields) or len(head) != 24 + 12 * len(fields) or not head.isascii():
        raise ValueError("its directory does not match its fields")
    if len(data) < 100_000:  # Beyond that, offsets have overflowed.
        entries.sort(key=lambda entry: entry[1])
    record = IsoRecord()
    record.leader = pymarc.Leader(head[:24].decode())
    record.fields = [_raw_field(tag.decode(), field) for (tag, _), field in zip(entries, fields, strict=True)]
    return record


def _raw_field(tag: str, data: bytes) -> pymarc.Field:
    """Latin-1 keeps each byte as it is, until the record's encoding is known."""
    text = data.decode("latin-1")
    if tag < "010" and tag.isdigit():
        return pymarc.Field(tag, data=text)
    indicators, *parts = text.split("\x1f")
    subfields = [pymarc.Subfield(part[0], part[1:]) for part in parts if part]
    return pymarc.Field(tag, pymarc.Indicators(*indicators.ljust(2)[:2]), subfields)


def _decode(record: pymarc.Record, decode: Callable[[bytes], str]) -> None:
    for field in record.fields:
        if field.data is not None:
            field.data = field.data.encode("latin-1").decode("utf-8", "replace")
        field.subfields = [pymarc.Subfield(code, decode(value.encode("latin-1"))) for code, value in field.subfields]


def _is_utf8(data: bytes) -> bool:
    """Perhaps with a damaged byte. Plain ASCII is not, if it has MARC-8's escapes."""
    text = data.decode("utf-8", "ignore")
    bad, good = len(data) - len(text.encode()), len(text) - len(text.encode("ascii", "ignore"))
    return good > bad or not (bad or 0x1B in data or b"&#x" in data)


def _decoder(data: bytes, flavour: Flavour, page: str | None) -> Callable[[bytes], str]:
    if _is_utf8(data):
        return bytes.decode
    return (lambda value: value.decode(page)) if page else _iso_5426 if flavour == Flavour.UNIMARC else _marc_8


def _code_page(member: Member, problems: Problems) -> str | None:
    """Latin-1 and its like, in a file whose accents would fit no letter in MARC's own character sets."""
    sample = list(islice((data for _, data in _split(member.content, member.name) if not _is_utf8(data)), 200))
    text = b"".join(sample)
    fitting = max(len(accent.findall(text)) for accent in _FITTING)
    if (
        0x1B in text
        or fitting >= 0.85 * len(re.findall(rb"[\xc0-\xff]", text))
        or not (page := guess_code_page(sample))
    ):
        return None
    problems.mend(f"{member.name} is not UTF-8 or MARC-8; --encoding names a code page", f"It was read as {page}")
    return page


def _marc_8(value: bytes) -> str:
    if value.isascii() and 0x1B not in value:
        text = value.decode()
    else:
        with redirect_stderr(complaint := StringIO()):  # pymarc's only way to report a character that it blanks.
            text = pymarc.marc8_to_unicode(value)
        if complaint.getvalue():
            raise ValueError("its text is not UTF-8 or MARC-8. Name its encoding with --encoding")
    # MARC-8 writes the characters that it lacks as references.
    return re.sub(r"&#x((?![dD][89a-fA-F])[0-9a-fA-F]{4,5});", lambda match: chr(int(match[1], 16)), text)


def _iso_5426(value: bytes) -> str:
    if any(byte > 127 and byte not in _ISO_5426 for byte in value):
        raise ValueError(
            "its text is not UTF-8, or the part of ISO 5426 that is read. Name its encoding with --encoding"
        )
    text = value.decode("latin-1").translate(_ISO_5426)
    return unicodedata.normalize("NFC", re.sub("([\u0300-\u036f]+)(.)", r"\2\1", text))
