"""Cells with several names, partial answers, records past a limit, and JSON-LD by line. All are invented."""

import json

import pytest
from marc_support import BOOK, iso2709, marcxml, record
from support import described

from sudocqual import Catalogue, InputError
from sudocqual.readers.marc import marc_json
from sudocqual.readers.marc.fields import MAX_RECORD
from sudocqual.readers.problems import Problems
from sudocqual.readers.tables.name_lists import names_in


def load(tmp_path, **files):
    for name, content in files.items():
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return (catalogue := Catalogue()), catalogue.load(tmp_path)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Pia Harnock en Ben Ostrel", "Pia Harnock|Ben Ostrel"),
        ("Harnock, Pia y Ostrel, Ben", "Harnock, Pia|Ostrel, Ben"),
        ("Pia Harnock, Ben Ostrel e Ugo Neri", "Pia Harnock|Ben Ostrel|Ugo Neri"),
        ("Harnock, Pia / Ostrel, Ben", "Harnock, Pia|Ostrel, Ben"),
        ("Pia Harnock &amp; Ben Ostrel", "Pia Harnock|Ben Ostrel"),
        ("['Pia Harnock', \"Ben O'Strel\"]", "Pia Harnock|Ben O'Strel"),
        ("王小明、李大伟", "王小明|李大伟"),
        ("Pia Harnock & Ben Ostrel", "Pia Harnock|Ben Ostrel"),
        ("Pia Harnock, Ben Ostrel und Imke Quellhorst", "Pia Harnock|Ben Ostrel|Imke Quellhorst"),
        ("Harnock, P., Ostrel, B. J., & Van Torvane, I.", "Harnock, P.|Ostrel, B. J.|Van Torvane, I."),
        ("Harnock P, Ostrel BJ", "Harnock P|Ostrel BJ"),
        ("P. Harnock, B. Ostrel et al.", "P. Harnock|B. Ostrel"),
        ("Pia Harnock, Ben Ostrel, Jr., Ilse Torvane", "Pia Harnock|Ben Ostrel, Jr.|Ilse Torvane"),
        ("Harnock, Pia, Ostrel, Ben", "Harnock, Pia|Ostrel, Ben"),
        ("García Quintarel, Dora Inés and Ostrel, Ben", "García Quintarel, Dora Inés|Ostrel, Ben"),
    ],
)
def test_several_names_in_a_cell(cell, expected):
    assert names_in(cell) == (expected.split("|"), False)


@pytest.mark.parametrize(
    "cell",
    [
        *("Harnock & Ostrel", "Department of Salt and Tidal Marshes", "Amaro Quintarel y Vega Baja"),
        *("Thackwold, Ansel, Sir, 1771-1832, editor", "Louis Hachrell, M.D.", "Valdrenne, Odile (botaniste, Lyon)"),
        "Orbelune, Gaspard, Duke of Tarn",
    ],
)
def test_one_name_in_a_cell(cell):
    assert names_in(cell) == ([cell], False)


@pytest.mark.parametrize(("other", "warnings"), [("Ilse Torvane", 1), ("Torvane, Ilse", 0)])
def test_two_names_or_one_get_a_warning_unless_the_table_shows_which(tmp_path, other, warnings):
    _, report = load(tmp_path, **{"a.csv": f'title,author\nSalt,"Pia Harnock, Ben Ostrel"\nPeat,"{other}"\n'})
    assert (report.counts.mentions, sum("may be several names" in text for text in report.warnings)) == (2, warnings)


def page(number, asked_with="", token=""):
    request = f'<request resumptionToken="{asked_with}"/>' if asked_with else ""
    terms = f"<d:title>Salt {number}</d:title><d:creator>Ab, Cy</d:creator>"
    return (
        f'<OAI-PMH xmlns:d="http://purl.org/dc/elements/1.1/">{request}<ListRecords><record><metadata><dc>{terms}</dc>'
        f'</metadata></record><resumptionToken cursor="0">{token}</resumptionToken></ListRecords></OAI-PMH>'
    )


def test_a_partial_answer_warns_unless_its_next_page_is_loaded_too(tmp_path):
    assert "partial answer" in load(tmp_path, b=page(1, token="t2"))[1].warnings[0]
    assert load(tmp_path, a=page(3, "t3"), c=page(2, "t2", "t3"))[1].warnings == ()


def book(number, title="Salt"):
    return record(BOOK, f"001 {number}", "100 1 $aAb, Cy", f"245 10$a{title}")


def mods(title):
    return f"<mods><titleInfo><title>{title}</title></titleInfo><name><namePart>Ab, Cy</namePart></name></mods>"


FORMS = {
    "MARCXML": lambda text: marcxml(book(1), book(2, text), book(3)),
    "ISO 2709": lambda text: iso2709(book(1)) + text.encode() + iso2709(book(2)) + iso2709(book(3)),
    "MarcEdit": lambda text: "\n".join(str(book(n, title)) for n, title in enumerate(["Salt", text, "Peat"])),
    "JSON": lambda text: "\n".join(book(n, title).as_json() for n, title in enumerate(["Salt", text, "Peat"])),
    "MODS": lambda text: f"<modsCollection>{mods('Salt')}{mods(text)}{mods('Peat')}</modsCollection>",
}


@pytest.mark.parametrize("form", FORMS)
def test_a_record_that_is_too_long_spoils_no_other(tmp_path, form):
    _, report = load(tmp_path, records=FORMS[form]("x" * (MAX_RECORD + 2_000_000)))
    assert (report.counts.documents, report.skipped) == (2, {"broken record": 1})
    assert "over 10,000,000" in report.warnings[0]


def read_json(monkeypatch, text, piece):
    """With a limit of 2,000 characters on a record, and the file in pieces of this size."""
    monkeypatch.setattr(marc_json, "MAX_RECORD", 2000)
    pieces, problems = (text[start : start + piece] for start in range(0, len(text), piece)), Problems(strict=False)
    return [found["001"].data for _, found in marc_json.read_marc_json(pieces, "file", problems)], problems


JSON_LAYOUTS = {
    "lines": lambda records: "\n".join(map(json.dumps, records)),
    "list": json.dumps,
    "indented list": lambda records: json.dumps(records, indent=2),
    "FOLIO": lambda records: json.dumps(
        {"records": [{"parsedRecord": {"content": one}} for one in records], "totalRecords": 40}, indent=1
    ),
}


@pytest.mark.parametrize("piece", [7, 1001, 10**6])
@pytest.mark.parametrize("layout", JSON_LAYOUTS)
def test_the_limit_in_marc_in_json_is_on_each_record_however_long(monkeypatch, layout, piece):
    records = [book(number, 'a "}" \\ ] {' * 3000 if number == 2 else "Salt").as_dict() for number in range(12)]
    numbers, problems = read_json(monkeypatch, JSON_LAYOUTS[layout](records), piece)
    assert numbers == [str(number) for number in range(12) if number != 2]
    assert problems.skipped == {"broken record": 1}


def test_a_broken_record_in_a_json_list_spoils_no_other(monkeypatch):
    text = json.dumps([book(number).as_dict() for number in range(3)], indent=2)
    assert read_json(monkeypatch, text.replace('"001": "1"', '"001": one'), 100)[0] == ["0", "2"]


def test_marc_in_json_is_nested_no_deeper_than_other_files(tmp_path):
    deep = book(2).as_json()[:-1] + ', "extra": ' + "[" * 300 + "]" * 300 + "}"
    _, report = load(tmp_path, records=f"{book(1).as_json()}\n{deep}\n")
    assert (report.counts.documents, "nested over 200" in report.warnings[0]) == (1, True)


def lc_line(number, kind, label, context="http://id.loc.gov/authorities/names/context.json"):
    heading = {
        "@id": f"http://id.loc.gov/authorities/names/{number}",
        "@type": ["madsrdf:Authority", f"madsrdf:{kind}"],
        "madsrdf:authoritativeLabel": {"@language": "en", "@value": label},
        "madsrdf:hasVariant": {"@id": "_:b0"},
        "madsrdf:identifiesRWO": {"@id": f"http://id.loc.gov/rwo/agents/{number}"},
    }
    event = "madsrdf:birthDate" if kind == "PersonalName" else "madsrdf:establishDate"
    agent = {"@id": f"http://id.loc.gov/rwo/agents/{number}", event: {"rdfs:label": "(edtf) 1931"}}
    graph = [heading, agent, {"@id": "_:b0", "madsrdf:variantLabel": label.upper()}]
    return json.dumps({"@context": context, "@graph": graph, "@id": f"/authorities/names/{number}"}) + "\n"


def test_the_library_of_congress_s_lines(tmp_path):
    lines = lc_line("n1", "PersonalName", "Ab, Cy"), lc_line("n2", "CorporateName", "Salters"), '{"@graph": [\n'
    catalogue, report = load(tmp_path, names="".join(lines))
    person, body = (described(catalogue, f"http://id.loc.gov/rwo/agents/n{number}") for number in (1, 2))
    assert (person["variantName"], person["birth"], body["established"]) == ("AB, CY", "1931", "1931")
    assert (report.skipped, "line 3" in report.warnings[0]) == ({"broken record": 1}, True)
    with pytest.raises(InputError, match="never fetched"):
        load(tmp_path, names=lc_line("n1", "PersonalName", "Ab, Cy", "https://example.org/context.json") * 2)
