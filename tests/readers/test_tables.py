"""CSV and TSV, as spreadsheets and databases save them."""

import csv
import io
import re

import pytest
from support import model, rows, values

from sudocqual import Catalogue, InputError

HEADER = ["document", "name", "title", "issued", "dewey", "role", "ppn"]
ROWS = [
    ["d1", "Valdrenne, Odile", 'Lichens; "un" guide', "1968", "004.6", "aut", "02990529X"],
    ["d2", "Sorvane, Hélène", "L’œuvre du sel", "1972", "", "translator", "026985020"],
    ["d1", "Quorrin, Maël", 'Lichens; "un" guide', "1968", "004.6", "", ""],
]
DOC = "urn:sudocqual:local:record:d1"


def table(header=HEADER, rows=ROWS, **dialect):
    csv.writer(text := io.StringIO(), **{"lineterminator": "\n", **dialect}).writerows([header, *rows])
    return text.getvalue()


def saved(folder, content, name="a.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def test_a_table_of_mentions_and_one_of_authorities(tmp_path):
    persons = 'id,name,dates,variant names,source,notes\n02990529X,"Valdrenne, Odile",1931-2004,A B|C D,Sel; essai,x\n'
    catalogue = Catalogue()
    report = catalogue.load(saved(tmp_path, table()), saved(tmp_path, persons.replace("id", "IdRef", 1), "b.txt"))
    assert report.formats == {"CSV of authorities": 1, "CSV of mentions": 1}
    assert report.warnings[0].endswith("b.txt: these columns are not read: “notes”.")
    assert values(catalogue, DOC, "dcterms:title|dcterms:issued|sq:dewey") == ["004.6", "1968", 'Lichens; "un" guide']
    assert values(catalogue, DOC, "^sq:document/sq:name") == ["Quorrin, Maël", "Valdrenne, Odile"]
    assert values(catalogue, f"{DOC}#valdrenne-odile", "sq:linkedTo/(sq:birth|sq:death|sq:variantName|sq:source)") == [
        *("1931", "2004", "A B", "C D", "Sel; essai")
    ]


SAVED = {
    **{f"separator {mark!r}": table(delimiter=mark) for mark in ";\t|"},
    **{code: table().encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman")},
    "line ends": table(lineterminator="\r\n"),
    "old Mac line ends": table(lineterminator="\r"),
    "all quoted": table(quoting=csv.QUOTE_ALL),
    "capitals": table([name.upper() for name in HEADER]),
    "other headers": table(["Record ID", " Auteur ", "Titre", "Année", "DDC", "Rôle", "IdRef"]),
    "title rows": 'Names, by title\n,,,,,,\n\n"Export of 2026"\n' + table(),
    "sep line": "sep=;\n" + table(delimiter=";"),
    "blank rows": table(rows=[[], ROWS[0], [""] * 7, *ROWS[1:], [" "]]),
    "repeated header": table(rows=[ROWS[0], HEADER, *ROWS[1:]]),
    "empty columns": table(["", *HEADER, ""], [["", *row, ""] for row in ROWS]),
    "other order": table(HEADER[::-1], [row[::-1] for row in ROWS[::-1]]),
    "padded": table(rows=[[f" {cell}\xa0" for cell in row] for row in ROWS]),
    "nulls": table(rows=[[cell or "NULL" for cell in row] for row in ROWS]),
    "numbers": table().replace("004.6", '"4,6"').replace("026985020", "26985020").replace("1968", "1968.0"),
    "guarded": table().replace("026985020", '"=""026985020"""').replace("02990529X", "'02990529X"),
    "line in a cell": table().replace("L’œuvre du sel", '"L’œuvre\ndu sel"'),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("name", ["a.csv", "export"])
def test_however_it_was_saved_it_gives_the_same_model(tmp_path, form, name):
    assert model(saved(tmp_path, SAVED[form], name)) == model(saved(tmp_path, table(), "clean.csv"))


def test_a_code_page_is_guessed_aloud_and_only_for_latin_letters(tmp_path):
    (warning,) = Catalogue().load(path := saved(tmp_path, table().encode("cp1252"))).warnings
    assert re.search("line 3: .*read as cp1252, which gives “Hélène”", warning)
    with pytest.raises(InputError, match="--encoding"):
        Catalogue().load(path, strict=True)
    russian = saved(tmp_path, 'name,title\n"Вальдрен, Одиль",Соль\n'.encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2: .*--encoding"):
        Catalogue().load(russian)
    assert "Вальдрен" in "".join(model(russian, encoding="cp1251"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("d9,Ab, C.,Sel,1968,,aut,026985020", "it has 8 cells"),
        ('d9,"Ab, C.,Sel', "not closed"),
        ("d9,,Sel", "no name"),
        ("d9,Ab C.,Sel,,,,2.69E+08", "rounded"),
        ("d9,Ab C.,Sel,,,,unknown", "not an id"),
    ],
)
def test_one_broken_row_is_skipped_and_located(tmp_path, line, cause):
    header, rest = table().split("\n", 1)
    path = saved(tmp_path, f"{header}\n{line}\n{rest}")
    report = Catalogue().load(path)
    assert report.skipped == {"broken row": 1}
    assert re.search(f"line 2: .*{cause}", report.warnings[0])
    assert model(path) == model(saved(tmp_path, table(), "clean.csv"))
    with pytest.raises(InputError, match=cause):
        Catalogue().load(path, strict=True)


def test_rows_without_ids_split_names_and_bodies(tmp_path):
    text = "Last name;First name;Title;Year\nValdrenne;Odile;Sel;1968\nQuorrin;Maël;SEL;1968\nQuorrin;Maël;Sel;1990\n"
    assert Catalogue().load(saved(tmp_path, text)).counts.documents == 2
    text = 'id,authors,title,link\nd1,"Ab, C.||Institut du sel||De, F.",Sel,1||2||\n'
    (catalogue := Catalogue()).load(saved(tmp_path, text))
    assert [(link.name, link.linked_to) for link in catalogue.audit().links] == [
        ("Ab, C.", "urn:sudocqual:local:authority:1"),
        ("Institut du sel", "urn:sudocqual:local:authority:2"),
        ("De, F.", None),
    ]
    assert values(catalogue, DOC, "sq:corporateBody") == ["Institut du sel"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2\n", "no header row.*“a,b”"),
        ("name,title\n", "no row"),
        ("", "is empty"),
        ("name,title\n" + "x" * 3_000_000, "line is over"),
    ],
    ids=range(4),
)
def test_a_table_that_cannot_be_used_says_why(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        Catalogue().load(saved(tmp_path, content))


def people(tmp_path, text):
    (catalogue := Catalogue()).load(saved(tmp_path, text), strict=True)
    query = """SELECT * { ?m sq:document [] ; sq:name ?n OPTIONAL { ?m sq:role ?r } OPTIONAL { ?m sq:linkedTo ?a }
        FILTER NOT EXISTS { ?m sq:agentType [] } }"""
    return sorted(f"{r['n']}/{r.get('r', '')[-3:]}/{r.get('a', '').split(':')[-1]}" for r in rows(catalogue, query))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("title,author,contributor,link\nT,Ab Cy,De Fy,1", ["Ab Cy//1", "De Fy//"]),
        ("title,author 1,link 1,author 2,link 2\nT,Ab Cy,,De Fy,2", ["Ab Cy//", "De Fy//2"]),
        ("dc.title,dc.creator,dc.creator[en_US],dc.contributor.advisor\nT,,Ab Cy,De Fy", ["Ab Cy//", "De Fy/ths/"]),
        ("title,name,role,link\nT,Plato; De Fy,aut; trl,;2", ["De Fy/trl/2", "Plato/aut/"]),
        ("title,name\nNone,Nan", ["Nan//"]),
        (
            'title,name,link\nT,Ab Cy,"1,234,567"\nU,De Fy,１２\nV,Gh Iy,#REF!',
            ["Ab Cy//1234567", "De Fy//12", "Gh Iy//"],
        ),
        (
            "title,name\nT,William H. Press; Richard Band; Clarendon Press; Lea's Band",
            ["Richard Band//", "William H. Press//"],
        ),
    ],
)
def test_every_name_keeps_its_own_role_and_link(tmp_path, text, expected):
    assert people(tmp_path, text) == expected


@pytest.mark.parametrize(
    "text", ["id,name,title,birth\n1,Ab Cy,Dr,1950", "id,name,date\n1,Ab Cy,2020\n2,Royal Society,"]
)
def test_a_persons_title_or_a_records_date_makes_no_document(tmp_path, text):
    report = Catalogue().load(saved(tmp_path, text))
    assert (report.counts.documents, report.counts.authorities, len(report.warnings)) == (0, text.count("\n"), 1)


def test_two_titles_under_one_id_are_two_documents(tmp_path):
    report = Catalogue().load(saved(tmp_path, "document,title,name\n1,Salt,Ab Cy\n1,,De Fy\n1,Reeds,Gh Iy"))
    assert report.counts.documents == 2
    assert "line 4: another record has the id" in report.warnings[0]


def test_a_huge_cell_with_a_stray_quote_loses_only_its_row(tmp_path):
    report = Catalogue().load(saved(tmp_path, f'title,name\n"a"b{"x" * 200_000},Ab Cy\nSalt,De Fy'))
    assert (report.counts.mentions, report.skipped) == (1, {"broken row": 1})
