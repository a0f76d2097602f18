"""Invented MARC records, written as lines such as '100 1 $aName$d1931-'."""

from xml.sax.saxutils import escape

import pymarc
from support import values

from sudocqual import Catalogue

BOOK, PERSON = "00000nam a2200000 a 4500", "00000nz  a2200000n  4500"
UNIMARC_BOOK, UNIMARC_PERSON = "00000cam0 2200000   450 ", "00000cx  a2200000   45  "


def record(leader, *lines):
    made = pymarc.Record()
    made.leader = pymarc.Leader(leader)
    for line in filter(None, lines):
        if line[:3] < "010":
            made.add_field(pymarc.Field(line[:3], data=line[4:]))
        else:
            subfields = [pymarc.Subfield(part[0], part[1:]) for part in line[6:].split("$")[1:]]
            made.add_field(pymarc.Field(line[:3], pymarc.Indicators(*line[4:6]), subfields))
    return made


def xml_of(one, namespace=""):
    parts = [f"<record{namespace}>", f"<leader>{one.leader}</leader>"]
    for field in one.fields:
        if field.control_field:
            parts.append(f'<controlfield tag="{field.tag}">{escape(field.data)}</controlfield>')
        else:
            subfields = "".join(f'<subfield code="{code}">{escape(text)}</subfield>' for code, text in field.subfields)
            indicators = f'ind1="{field.indicator1}" ind2="{field.indicator2}"'
            parts.append(f'<datafield tag="{field.tag}" {indicators}>{subfields}</datafield>')
    return "\n".join([*parts, "</record>\n"])


def marcxml(*records):
    body = "".join(one if isinstance(one, str) else xml_of(one) for one in records)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n{body}</collection>\n'


def iso2709(one, encode=str.encode):
    """With the leader as it is written, which pymarc would change."""
    directory, data = b"", b""
    for field in one.fields:
        parts = [f"\x1f{code}".encode() + encode(text) for code, text in field.subfields]
        body = (
            field.data.encode() if field.control_field else b"".join(["".join(field.indicators).encode(), *parts])
        ) + b"\x1e"
        directory += f"{field.tag}{len(body):04}{len(data):05}".encode()
        data += body
    base, leader = 25 + len(directory), str(one.leader)
    return (
        f"{base + len(data) + 1:05}{leader[5:12]}{base:05}{leader[17:]}".encode() + directory + b"\x1e" + data + b"\x1d"
    )


def opened(folder, *records, name="records.xml", **options):
    (folder / name).write_text(marcxml(*records), encoding="utf-8")
    catalogue = Catalogue()
    return catalogue, catalogue.load(folder / name, **options)


def facts(catalogue, subject, *paths):
    return [values(catalogue, subject, path) for path in paths]
