"""ISO 2709 and MARCXML as files: encodings, envelopes and broken records."""

import re
from xml.sax.saxutils import escape

import pytest
from marc_support import BOOK, UNIMARC_BOOK, iso2709, marcxml, record, xml_of

from sudocqual import Catalogue, InputError

NAMES = ["Ozanvel, Tibor", "Quorrin, Maël", "Sorvane, Hélène"]
SLIM = ' xmlns="http://www.loc.gov/MARC21/slim"'


def books(leader=BOOK):
    return [record(leader, f"001 {n}", f"245 10$aSel {n}", f"100 1 $a{name}") for n, name in enumerate(NAMES)]


def read(folder, content, **options):
    (folder / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
    catalogue = Catalogue()
    report = catalogue.load(folder / "file", **options)
    return [link.name for link in catalogue.audit().links], report


def marc8(text):
    return text.translate(str.maketrans({"ë": "\xe8e", "é": "\xe2e", "è": "\xe1e"})).encode("latin-1")


@pytest.mark.parametrize("says", ["a", " "])
@pytest.mark.parametrize(
    ("encode", "warned"), [(str.encode, False), (marc8, False), (lambda text: text.encode("cp1252"), True)]
)
def test_iso_2709_is_decoded_by_its_bytes_whatever_the_leader_says(tmp_path, says, encode, warned):
    names, report = read(tmp_path, b"".join(iso2709(one, encode) for one in books(BOOK[:9] + says + BOOK[10:])))
    assert (names, bool(report.warnings)) == (NAMES, warned)


def test_iso_5426(tmp_path):
    book = record(UNIMARC_BOOK, "001 1", "200 1 $aSel", "700  1$aSorvane$bHélène")
    data = iso2709(book, lambda text: text.replace("é", "\xc2e").replace("è", "\xc1e").encode("latin-1"))
    assert read(tmp_path, data)[0] == ["Sorvane, Hélène"]


def test_iso_2709_whose_lengths_were_spoilt_by_a_conversion(tmp_path):
    data = b"\r\n".join(iso2709(one, lambda text: text.encode("cp1252")) for one in books())
    assert read(tmp_path, data.decode("cp1252").encode("utf-8-sig") + b"\r\n")[0] == NAMES


@pytest.mark.parametrize(
    "spoil",
    [lambda data: data[:30] + data[34:], lambda data: b"junk\x1d", lambda data: data.replace(b"Quo", b"\xff\xc3\xa9")],
)
@pytest.mark.parametrize("place", [0, 1])
def test_one_broken_iso_2709_record_is_skipped_and_located(tmp_path, spoil, place):
    first, second, third = map(iso2709, books())
    parts = [first, third]
    parts.insert(place, spoil(second))
    names, report = read(tmp_path, b"".join(parts))
    assert (names, report.skipped) == ([NAMES[0], NAMES[2]], {"broken record": 1})
    assert f"file, record {place + 1} (byte {len(first) * place})" in report.warnings[0]
    with pytest.raises(InputError, match=f"record {place + 1}"):
        read(tmp_path, b"".join(parts), strict=True)


def test_a_last_iso_2709_record_that_is_cut_short(tmp_path):
    names, report = read(tmp_path, b"".join(map(iso2709, books()))[:-9])
    assert names == NAMES[:2]
    assert "record 3" in report.warnings[0] and "cut short" in report.warnings[0]


def sru(wrap):
    body = "".join(
        f"<zs:record><zs:recordData>{wrap(xml_of(one, SLIM))}</zs:recordData></zs:record>" for one in books()
    )
    return f'<zs:searchRetrieveResponse xmlns:zs="urn:srw"><zs:records>{body}</zs:records></zs:searchRetrieveResponse>'


def oai():
    body = "".join(f"<record><header/><metadata>{xml_of(one, SLIM)}</metadata></record>" for one in books())
    body += '<record><header status="deleted"/></record>'
    return f'<OAI-PMH xmlns="urn:oai"><ListRecords>{body}</ListRecords></OAI-PMH>'


WRITTEN = {
    "collection": marcxml(*books()),
    "no namespace": f"<records>{''.join(map(xml_of, books()))}</records>",
    "no root": "".join(map(xml_of, books())),
    "prefix": re.sub(r"<(/?)(?=[a-z])", r"<\1marc:", marcxml(*books())).replace("xmlns=", "xmlns:marc="),
    "short leaders": re.sub(r"<leader>.*?<", "<leader> nam 22 4500<", marcxml(*books())),
    "no leaders": re.sub(r"<leader>.*?</leader>", "", marcxml(*books())),
    "comment": marcxml(books()[0], f"<!-- {xml_of(record(BOOK, '100 1 $aGone, A.'))} -->", *books()[1:]),
    "entity": marcxml(*books())
    .replace("<coll", '<!DOCTYPE collection [<!ENTITY e "ë">]>\n<coll')
    .replace("aël", "a&e;l"),
    "sru": sru(str),
    "sru, packed": sru(escape),
    "sru, cdata": sru(lambda text: f"<![CDATA[{text}]]>"),
    "oai": oai(),
}


@pytest.mark.parametrize("form", WRITTEN)
def test_marcxml_in_any_namespace_or_envelope(tmp_path, form):
    names, report = read(tmp_path, WRITTEN[form], strict=True)
    assert (names, report.warnings) == (NAMES, ())


def test_marcxml_is_read_across_its_pieces(tmp_path):
    many = [record(BOOK, f"001 {n}", f"245 10$aSel {n}", f"500   $a{'é' * 997}", "100 1 $aAb, C.") for n in range(1200)]
    (tmp_path / "a.xml").write_text(marcxml(*many, "<record><datafield ></record>"), encoding="utf-8")
    report = Catalogue().load(tmp_path / "a.xml")
    assert report.counts.mentions == 1200
    assert f"line {3 + 1200 * 7} (record 1,201)" in report.warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Maël</subfield>", "Maël</sub>", "line 13 .*mismatched tag"),
        ("Maël</subfield></datafield>\n</record>", "Maël</subfield></datafield>", "line 9 .*no end tag"),
        ("Quorrin", "Qu\udce9rrin, éé", "line 13 .*not UTF-8"),
        ("Quorrin", "<b>" * 300, "nested over 200"),
    ],
)
def test_one_broken_marcxml_record_is_skipped_and_located(tmp_path, old, new, cause):
    data = marcxml(*books()).replace(old, new).encode("utf-8", "surrogateescape")
    names, report = read(tmp_path, data)
    assert (names, report.skipped) == ([NAMES[0], NAMES[2]], {"broken record": 1})
    assert re.search(cause, report.warnings[0])
    with pytest.raises(InputError, match=cause):
        read(tmp_path, data, strict=True)


@pytest.mark.parametrize(("new", "name"), [("Quo\x1brrin", "Quorrin"), ("Q & R", "Q & R"), ("Qu&eacute;", "Qué")])
def test_slips_of_xml_are_mended_and_told(tmp_path, new, name):
    names, report = read(tmp_path, marcxml(*books()).replace("Quorrin", new))
    assert names[1] == f"{name}, Maël"
    assert "line 13" in report.warnings[0] and "mended" in report.warnings[0]


@pytest.mark.parametrize("cut", [len("</collection>\n"), 60])
def test_marcxml_that_is_cut_short_says_so(tmp_path, cut):
    names, report = read(tmp_path, marcxml(*books())[:-cut])
    assert names[:2] == NAMES[:2]
    assert "cut short" in report.warnings[0]


BOMB = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(9)) + '<!ENTITY e9 "ha">'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (marcxml(), "has no MARC record"),
        (f"<!DOCTYPE collection [{BOMB}]>" + marcxml(*books()).partition("\n")[2], "expands to over"),
        ('<!DOCTYPE c [<!ENTITY e SYSTEM "other.txt">]>' + marcxml(*books()).partition("\n")[2], "is external"),
        ('<searchRetrieveResponse xmlns="urn:srw"><message>Bad query</message></searchRetrieveResponse>', "Bad query"),
        (marcxml(record(BOOK, "001 1", "245 10$a" + "x" * 12_000_000)), "over 10,000,000 characters"),
        (marcxml(record(BOOK, "001 1", "245 10$aSel")), "names no person"),
    ],
    ids=range(6),
)
def test_marc_that_cannot_be_used_says_why(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
