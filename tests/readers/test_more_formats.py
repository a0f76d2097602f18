"""MARC as text and as JSON, MODS, Dublin Core XML, workbooks, lobid and Wikidata."""

import csv
import json
import random
import shutil
import subprocess
import unicodedata

import openpyxl
import pytest
from format_support import marc21, tables
from loop_support import M, demo
from marc_support import BOOK, iso2709, marcxml, record
from support import model, rows, shared

from sudocqual import Catalogue, InputError
from sudocqual.readers.marc.charsets import from_iso_5426, from_marc_8

RECORDS = list(marc21())[:14]


def in_lines(records, start, leader, control, data, mark, blank=" "):
    lines = []
    for number, one in enumerate(records, 1):
        own = [leader.format(str(one.leader).replace(" ", blank))]
        for field in one.fields:
            subfields = "".join(f"{mark}{code}{text}" for code, text in field.subfields)
            if field.control_field:
                own.append(control.format(field.tag, field.data))
            else:
                own.append(data.format(field.tag, "".join(field.indicators), subfields))
        lines += [start.format(number) + line for line in own] + [""]
    return "\n".join(lines)


def texts_of(records):
    return {
        "mrk": in_lines(records, "", "=LDR  {}", "={}  {}", "={}  {}{}", "$", "\\"),
        "aleph": in_lines(records, "{:09} ", "LDR   L {}", "{}   L {}", "{}{} L {}", "$$", "^"),
        "line": in_lines(records, "", "LEADER {}", "{} {}", "{} {}{}", "$"),
        "json": "\n".join(json.dumps(one.as_dict(), ensure_ascii=False) for one in records),
        "json list": json.dumps([one.as_dict() for one in records], indent=1),
        "folio": json.dumps({"records": [{"parsedRecord": {"content": one.as_json()}} for one in records]}),
    }


TEXTS = texts_of(RECORDS)
MODS = """<modsCollection xmlns="http://www.loc.gov/mods/v3"><mods>
<titleInfo><title>Étude des marais</title></titleInfo><originInfo><dateIssued>1952</dateIssued></originInfo>
<name type="personal" valueURI="http://viaf.org/viaf/99301023"><namePart>Quorrin, Maël</namePart>
<role><roleTerm>aut</roleTerm></role></name><name type="corporate"><namePart>Tarn</namePart></name></mods>
<mads><authority><name type="personal"><namePart>Quorrin, Maël</namePart><namePart type="date">1966-</namePart></name>
</authority><identifier type="viaf">99301023</identifier></mads></modsCollection>"""
DC = """<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords><record>
<header><identifier>oai:example.org:1</identifier></header><metadata>
<o:dc xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title>Étude des marais</dc:title><dc:creator>Quorrin, Maël</dc:creator><dc:date>1952</dc:date>
<dc:contributor>Université de Tarn</dc:contributor></o:dc></metadata></record></ListRecords></OAI-PMH>"""
SAVED = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "cp1252 and CRLF": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "CR and decomposed": lambda text: unicodedata.normalize("NFD", text).replace("\n", "\r").encode(),
}


def model_of(folder, content):
    (file := folder / "records.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return model(file)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return model_of(tmp_path_factory.mktemp("xml"), marcxml(*RECORDS))


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("syntax", TEXTS)
def test_every_marc_syntax_gives_one_model_however_it_was_saved(tmp_path, reference, syntax, saved):
    assert model_of(tmp_path, SAVED[saved](TEXTS[syntax])) == reference


@pytest.mark.parametrize("syntax", ["mrk", "aleph", "line"])
def test_a_title_above_the_records_and_the_case_of_tags_change_nothing(tmp_path, reference, syntax):
    text = TEXTS[syntax].replace("LDR", "ldr").replace("LEADER", "leader")
    assert model_of(tmp_path, f"Export of 3 May\n\n{text}") == reference


WITH_A_NOTE = [record(BOOK, "001 1", "245 10$aÉtude à côté", "500   $aRelié", "700 1 $aQuorrin, Maël")]
NOTED = texts_of(WITH_A_NOTE) | {"xml": marcxml(*WITH_A_NOTE)}


@pytest.mark.parametrize(("word", "is_kept"), [("Reli", True), ("nam", True), ("Quorrin", False)])
@pytest.mark.parametrize("syntax", ["mrk", "aleph", "line", "json", "xml"])
def test_a_bad_byte_loses_a_record_only_in_a_name_or_a_title(tmp_path, syntax, word, is_kept):
    """The word "nam" is in the leader."""
    content = NOTED[syntax].encode()
    assert content.count(word.encode()) == 1
    place = content.index(word.encode()) + 3
    (tmp_path / "damaged.txt").write_bytes(content[:place] + b"\x81" + content[place + 1 :])
    (tmp_path / "sound.xml").write_text(marcxml(record(BOOK, "001 2", "245 10$aAtlas", "700 1 $aTarn, Edda")))
    report = Catalogue().load(tmp_path)
    assert any("a byte in it is not UTF-8" in warning for warning in report.warnings)
    assert report.counts.documents == 1 + is_kept


@pytest.mark.parametrize(("leader", "authorities", "warned"), [("LEADER 00000nz", 2, 0), ("LAEDER 00000nz", 1, 1)])
def test_an_authority_with_a_damaged_first_leader_is_not_taken_for_a_document(tmp_path, leader, authorities, warned):
    text = f"{leader}\n001 1\n100 1 $aTarn, Edda\n\nLEADER 00000nz  a2200000n  4500\n001 2\n100 1 $aTarn, Ivo\n"
    (tmp_path / "persons.txt").write_text(text)
    report = Catalogue().load(tmp_path)
    assert (report.counts.documents, report.counts.authorities, len(report.warnings)) == (0, authorities, warned)


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("text", [MODS, DC], ids=["MODS", "DC"])
def test_other_xml_however_it_was_saved(tmp_path, text, saved):
    assert model_of(tmp_path, SAVED[saved](text)) == model_of(tmp_path, text)
    (catalogue := Catalogue()).load(tmp_path / "records.txt")
    (link,) = (link for link in catalogue.audit().links if "#body/" not in link.mention)
    assert (link.name, link.status) == ("Quorrin, Maël", "erroneous" if text is MODS else "no-authority")


def test_corrections_to_a_text_file_go_out_in_marcxml_with_a_word_to_say_so(tmp_path):
    (file := tmp_path / "records.mrk").write_text(TEXTS["mrk"], encoding="utf-8")
    (catalogue := Catalogue()).load(file)
    link = next(link for link in catalogue.audit().links if link.linked_to)
    catalogue.review("different", link.mention)
    catalogue.repair(apply=True)
    report = catalogue.export("marc", tmp_path / "out")
    assert any("MARCXML, though its records came in MarcEdit text" in warning for warning in report.warnings)
    assert [path.suffix for path in (tmp_path / "out").iterdir()] == [".xml"]


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes on this export"])
    for lines in sheets:
        sheet = book.create_sheet()
        for cells in lines:
            sheet.append(cells)
    book.save(path)
    return path


def test_a_workbook_is_its_tables(tmp_path):
    files, sheets = [], []
    for number, text in enumerate(tables()):
        files.append(tmp_path / f"{number}.csv")
        files[-1].write_text(text, encoding="utf-8")
        header, *body = csv.reader(text.splitlines())
        numbers = [[int(cell) if cell.isdigit() else cell for cell in row] for row in body]
        sheets.append([["Export of 3 May"], [], [cell.upper() for cell in header], *numbers])
    assert model(workbook(tmp_path / "book.xlsx", *sheets)) == model(*files)


def test_reviews_come_back_in_a_workbook(tmp_path):
    (catalogue := demo()).audit()
    file = workbook(tmp_path / "work.xlsx", [["mention", "decision"], [M + "organs", "no"]])
    assert [(one.verdict, one.subject) for one in catalogue.import_reviews(file)] == [("different", M + "organs")]


def damaged(content, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 5, 200, len(content)])
        junk = rng.choice(
            [b"", b"\0", b"\n", b"$", b"$$", b"{", b'"', b"<", b"\x1b$1", b"\x1d", b"\x1e", b"\xff", b"9" * 9]
        )
        content = content[:start] + rng.choice([junk, junk * 300, content[start:end] * 2]) + content[end:]
    return content


@pytest.mark.long
@pytest.mark.parametrize("syntax", [*TEXTS, "MODS", "DC", "marcxml", "iso2709", "csv", "xlsx"])
def test_a_damaged_file_gives_a_result_or_a_clear_error(tmp_path, syntax):
    others = {"MODS": MODS, "DC": DC, "marcxml": marcxml(*RECORDS), "csv": list(tables())[1][:900]}
    binary = {
        "iso2709": b"".join(map(iso2709, RECORDS)),
        "xlsx": workbook(tmp_path / "book.xlsx", [["id", "name"], ["a1", "Tarn, Edda"]]).read_bytes(),
    }
    sound = binary.get(syntax) or (TEXTS | others)[syntax].encode()
    for seed in range(25):
        (file := tmp_path / "damaged").write_bytes(damaged(sound, random.Random(seed)))
        try:
            assert Catalogue().load(file).formats
        except InputError as error:
            assert "damaged" in str(error), seed


def by_yaz(folder, texts, source, target):
    """The $a of a record for each text, as yaz-marcdump converts it."""
    if not shutil.which("yaz-marcdump"):
        pytest.skip("the character sets were not compared with yaz-marcdump: install yaz")
    leader = BOOK[:9] + ("a" if source == "utf8" else " ") + BOOK[10:]
    records = (iso2709(record(leader, "245 00$ax"), lambda _, text=text: text) for text in texts)
    (file := folder / "in.mrc").write_bytes(b"".join(records))
    command = ["yaz-marcdump", "-f", source, "-t", target, "-o", "marc", file]
    written = subprocess.run(command, capture_output=True, check=True).stdout
    return [one.partition(b"\x1fa")[2].partition(b"\x1e")[0] for one in written.split(b"\x1d")[:-1]]


def test_marc_8_in_every_script_is_read_as_yaz_writes_it(tmp_path):
    texts = [
        "Łódź, Ærø, Dvořák",
        "Лев Толстой",
        "Ђорђе Ґава",
        "Ομηρος ο ποιητης",
        "שלום עליכם",
        "نجيب محفوظ",
        "林田 静雄",
        "H₂O x²",
    ]
    written = by_yaz(tmp_path, [unicodedata.normalize("NFD", text).encode() for text in texts], "utf8", "marc8")
    assert list(map(from_marc_8, written)) == texts


def test_all_of_iso_5426_is_read_as_yaz_reads_it(tmp_path):
    texts = [b"x" + bytes([byte]) + b"a" for byte in range(0xA1, 0xFF)]
    theirs = [unicodedata.normalize("NFC", text.decode()) for text in by_yaz(tmp_path, texts, "iso5426", "utf8")]
    known = {text: own for text, own in zip(texts, theirs, strict=True) if own.strip("xa")}
    assert len(known) > 60
    assert {text: from_iso_5426(text) for text in known} == known


@pytest.mark.long
@pytest.mark.parametrize(
    ("file", "counts"),
    [
        ("gpo.mrc.gz", (284, 215, 77)),
        ("marcedit-brkrtest.mrk", (8, 9, 0)),
        ("marc-line-mzk.txt", (5, 5, 5)),
        ("oai-dc-nusl.xml", (1, 1, 0)),
        # Of 12, 21, 15, one record is there three times. A folder beside them has one more, with two unlinked names.
        ("marc-in-json-folio-srs.tar.gz", (12 - 2 + 1, 21 - 6 + 2, 15 - 6)),
        # One record is there twice, with two names.
        ("aleph-sequential-fennica.txt", (132 - 1, 251 - 2, 50 - 2)),
        # One linked name has no text, and is skipped with a warning.
        ("mods-mads-perseus.tar.gz", (53, 111 - 1, 110 - 1)),
        # lobid repeats a person for each role, which is one mention here.
        ("lobid-jsonld.tar.gz", (232, 302 - 24, 198 - 19)),
    ],
)
def test_real_files(file, counts):
    report = (catalogue := Catalogue()).load(shared(f"formats/{file}"))
    of_persons = "FILTER NOT EXISTS { ?m sq:kind|sq:agentType [] }"
    query = f"SELECT ?link {{ ?m a sq:Mention OPTIONAL {{ ?m sq:linkedTo ?link }} {of_persons} }}"
    contributors = rows(catalogue, query)
    assert (report.counts.documents, len(contributors), sum(map(bool, contributors))) == counts


@pytest.mark.long
def test_one_catalogue_in_three_syntaxes_gets_the_same_decisions():
    def decisions(file):
        (catalogue := Catalogue()).load(shared(f"formats/{file}"))
        return catalogue.audit().links

    converted = ("marc-in-json-gpo-converted.jsonl.gz", "marcedit-gpo-converted.mrk.gz")
    assert list(map(decisions, converted)) == [decisions("gpo.mrc.gz")] * 2


def test_wikidata_is_a_file_of_authorities_and_pica_is_named():
    (catalogue := Catalogue()).load(shared("formats/wikidata-Q42.ttl"))
    query = "SELECT ?name ?born { ?a sq:name ?name ; sq:bornBy ?born ; sq:otherId <http://viaf.org/viaf/113230702> }"
    assert rows(catalogue, query) == [{"name": "Douglas Adams", "born": "1952"}]
    with pytest.raises(InputError, match="is PICA"):
        catalogue.load(shared("formats/pica-plain-k10plus.pica"))
