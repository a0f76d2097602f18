"""MARC records from ISO 2709, one at a time. Their bytes tell the encoding, since leaders often lie."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import IO

import pymarc

from sudocqual.readers.files import Member
from sudocqual.readers.marc.bad_bytes import NEEDED_TAG
from sudocqual.readers.marc.charsets import UNREADABLE, from_iso_5426, from_marc_8
from sudocqual.readers.marc.fields import MAX_RECORD, flavour_of
from sudocqual.readers.options import Flavour, Options
from sudocqual.readers.problems import Problems
from sudocqual.readers.text import guess_code_page

_RECORD_END, _FIELD_END = b"\x1d", b"\x1e"
_ENTRY, _UNPRINTABLE = re.compile(rb"(\w{3})\d{4}(\d{5})"), re.compile(rb"[^ -~]")
_ODD_CODE = re.compile(rb"\x1f[\x80-\xff]")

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
    """Gives each record with its place in the file."""
    page = options.encoding or _code_page(member, problems)
    for number, (offset, data) in enumerate(_split(member.content, member.name, problems), 1):
        place = f"{member.name}, record {number:,} (byte {offset:,})"
        try:
            is_sound = _is_sound_utf8(data)
            record = undecoded(data, "utf-8" if is_sound else "latin-1")
            record.original = data
            record.encoding = "utf-8" if not data.isascii() and _is_utf8(data) else page or "MARC"
            flavour = options.flavour or flavour_of(record)
            spoilt = [] if is_sound else _decode(record, _decoder(data, flavour, page))
        except ValueError as error:
            problems.skip("broken record", f"{place}: {error}")
            continue
        if spoilt:
            usual_charset = "ISO 5426" if flavour == Flavour.UNIMARC else "MARC-8"
            cause = f"not valid {record.encoding}" if page or _is_utf8(data) else f"not UTF-8 or {usual_charset}"
            if any(NEEDED_TAG.fullmatch(tag) for tag in spoilt):
                problems.skip("broken record", f"{place}: its text is {cause}. Name its encoding with --encoding")
                continue
            problems.mend(f"{place}: a character in field {spoilt[0]} is {cause}", "The rest of the record was read")
        yield place, record


def _split(content: IO[bytes], name: str, problems: Problems) -> Iterator[tuple[int, bytes]]:
    """Splits the records at their terminators, so that a wrong length spoils no other record."""
    content.seek(0)
    too_long = f"a record is over {MAX_RECORD:,} bytes long"
    offset, rest, dropped = 0, b"", 0
    while chunk := content.read(1 << 20):
        *whole, rest = (rest + chunk).split(_RECORD_END)
        for data in whole:
            if dropped + len(data) > MAX_RECORD:
                problems.skip("broken record", f"{name}, byte {offset:,}: {too_long}")
            elif data.strip():
                yield offset, data + _RECORD_END
            offset, dropped = offset + dropped + len(data) + 1, 0
        if len(rest) > MAX_RECORD:
            rest, dropped = b"", dropped + len(rest)
    if dropped:
        problems.skip("broken record", f"{name}, byte {offset:,}: {too_long}")
    elif rest.strip(b"\0\x1a\r\n\t "):
        yield offset, rest


def undecoded(data: bytes, encoding: str = "latin-1") -> IsoRecord:
    """Fields are cut at their terminators. pymarc's reader trusts the lengths, which a change of encoding spoils.

    Latin-1 keeps each byte as it is, until the record's encoding is known.
    """
    parts = data.removeprefix(codecs.BOM_UTF8).lstrip(b"\r\n\0").split(_FIELD_END)
    if _FIELD_END not in data:
        parts.append(b"")
    head, *fields, end = parts
    if not data.endswith((_RECORD_END, _FIELD_END)):
        raise ValueError("it is cut short")
    if len(end) > 1:  # The last field has no terminator of its own.
        fields.append(end[:-1])
    entries = _ENTRY.findall(head[24:])
    if not fields or len(entries) != len(fields) or len(head) != 24 + 12 * len(fields):
        raise ValueError("its directory does not match its fields")
    if len(data) < 100_000:  # Beyond that, offsets have overflowed.
        entries.sort(key=lambda entry: entry[1])
    record = IsoRecord()
    record.leader = pymarc.Leader(_UNPRINTABLE.sub(b" ", head[:24]).decode())
    record.fields = [
        _field(tag.decode(), field.decode(encoding)) for (tag, _), field in zip(entries, fields, strict=True)
    ]
    return record


def _field(tag: str, text: str) -> pymarc.Field:
    if tag < "010" and tag.isdigit():
        return pymarc.Field(tag, data=text)
    indicators, *parts = text.split("\x1f")
    subfields = [pymarc.Subfield(part[0], part[1:]) for part in parts if part]
    return pymarc.Field(tag, pymarc.Indicators(*indicators.ljust(2)[:2]), subfields)


def _decode(record: pymarc.Record, decode: Callable[[bytes], str]) -> list[str]:
    """Gives the tags of the fields in which something could not be read."""
    spoilt = []
    for field in record.fields:
        if field.data is not None:
            field.data = field.data.encode("latin-1").decode("utf-8", "replace")
        written = sum(value.count(UNREADABLE.encode().decode("latin-1")) for _, value in field.subfields)
        field.subfields = [pymarc.Subfield(code, decode(value.encode("latin-1"))) for code, value in field.subfields]
        if sum(value.count(UNREADABLE) for _, value in field.subfields) > written:
            spoilt.append(field.tag)
    return spoilt


def _is_sound_utf8(data: bytes) -> bool:
    """Most records are, and need no decoding subfield by subfield."""
    if data.isascii():
        return 0x1B not in data and b"&#x" not in data
    return data.decode("utf-8", "ignore").encode() == data and not _ODD_CODE.search(data)


def _is_utf8(data: bytes) -> bool:
    """Perhaps with a damaged byte. Plain ASCII is not, if it has MARC-8's escapes."""
    text = data.decode("utf-8", "ignore")
    bad, good = len(data) - len(text.encode()), len(text) - len(text.encode("ascii", "ignore"))
    return good > bad or not (bad or 0x1B in data or b"&#x" in data)


def _decoder(data: bytes, flavour: Flavour, page: str | None) -> Callable[[bytes], str]:
    if _is_utf8(data):
        return lambda value: value.decode("utf-8", "replace")
    if page:
        return lambda value: value.decode(page, "replace")
    return from_iso_5426 if flavour == Flavour.UNIMARC else from_marc_8


def _code_page(member: Member, problems: Problems) -> str | None:
    """Latin-1 and its like, in a file whose accents would fit no letter in MARC's own character sets."""
    records = _split(member.content, member.name, Problems(strict=False))
    sample = list(islice((data for _, data in records if not _is_utf8(data)), 200))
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
