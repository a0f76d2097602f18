import pytest
from support import cases

from sudocqual.text.dates import life_in_heading, parse_issued, parse_life, parse_life_date
from sudocqual.text.years import Years

MORE = [
    ("issued", "DL 1989, cop. 1973", 1973, 1989),
    ("issued", "1879-83", 1879, 1883),
    ("issued", "1986-05", 1986, 1986),
    ("issued", "[188X]", 1880, 1889),
    ("issued", "[16..]", 1600, 1699),
    ("issued", "[1946]-", 1946, None),
    ("issued", "1946-....", 1946, None),
    ("issued", "1957-<1990 >", 1957, None),
    ("issued", "1950-c1961", 1950, 1961),
    ("issued", "[après 1850]", 1850, None),
    ("issued", "5745 [1985]", 1985, 1985),
    ("issued", "١٣٤٣", None, None),
    ("issued", "an VII", None, None),
    ("issued", "0000", None, None),
    ("issued", "20040512", 2004, 2004),
    ("issued", "M.DCC.LX-M.DCC.XCV", 1760, 1795),
    ("issued", "[pas avant 1750]", 1750, None),
    ("issued", "[nicht nach 1750]", None, 1750),
    ("issued", "t. 1 (1920)-", 1920, None),
    ("issued", "depuis 1920", 1920, None),
    ("issued", "1417 A.H.", None, None),
    ("issued", "1220 H. [1805]", 1805, 1805),
    ("issued", "1375", 1375, None),
    ("issued", "0001", None, None),
    ("issued", "https://example.org/record/1234", None, None),
    ("birth", "195?", 1950, 1959),
    ("birth", "63 B.C.E.", -63, -63),
    ("birth", "av. 1560", None, 1560),
    ("birth", "<1950", None, 1950),
    ("birth", "fl. 1950", None, None),
    ("birth", "1950/03/05", 1950, 1950),
    ("birth", "5. März 1950", 1950, 1950),
    ("birth", "03/1950", 1950, 1950),
    ("birth", "195X-03-04", 1950, 1959),
    ("birth", "1711 or 12", 1711, 1712),
    ("birth", "XXXX-03-04", None, None),
    ("birth", "+1950-03-04T00:00:00Z", 1950, 1950),
    ("life", "1809-82", 1809, 1882),
    ("life", "195?-", 1950, None),
    ("life", "v384-v322", -384, -322),
    ("birth", "-03560721", -356, -356),
    ("birth", "-0560 ?", -560, -560),
    ("birth", "-056", None, None),
    ("birth", "05XX", 500, 599),
    ("birth", "[3XX]", 300, 399),
    ("birth", "35X", 350, 359),
    ("birth", "[v7XX]", -799, -700),
    ("birth", "[v289/277]", -289, -277),
    ("birth", "01", 100, 199),
    ("birth", "19--", 1900, 1999),
    ("birth", "1020/30?", 1020, 1030),
    ("birth", "1798-12-01", 1798, 1798),
    ("birth", "12 avril 1901", 1901, 1901),
    ("birth", "ca.1500", 1500, 1500),
    ("birth", "16th century", 1500, 1599),
    ("life", "0063 av. J.-C.-0014", -63, 14),
    ("life", "63 B.C.-14 A.D.", -63, 14),
    ("life", "....-0745", None, 745),
    ("life", "102?-107?", 1020, 1070),
    ("life", "120?-180?", 120, 180),
    ("life", "d. 1623", None, 1623),
    ("life", "1809–1882", 1809, 1882),
    ("life", "1950", None, None),
]
ROWS = [
    (row["field"], row["text"], *(int(row[end]) if row[end] else None for end in ("earliest", "latest")))
    for row in cases("dates.tsv")
]


@pytest.mark.parametrize(("field", "text", "first", "last"), ROWS + MORE)
def test_years_that_a_text_allows(field, text, first, last):
    if field == "life":
        assert [date and date.earliest for date in parse_life(text)] == [first, last]
    else:
        years = parse_issued(text) if field == "issued" else parse_life_date(text)
        assert ((years.earliest, years.latest) if years else (None, None)) == (first, last)


@pytest.mark.parametrize("text", ["ca. 69", "1583c", "1485?", "-0560 ?"])
def test_an_approximate_year_has_a_margin(text):
    years = parse_life_date(text)
    assert years.exact is None
    assert years.high - years.low == 20


@pytest.mark.parametrize(
    ("heading", "birth", "death"),
    [
        ("Darwin, Charles (1809-1882 ; naturaliste)", Years(1809, 1809), Years(1882, 1882)),
        ("Eliot, T. S. (Thomas Stearns), 1888-1965.", Years(1888, 1888), Years(1965, 1965)),
        ("Phocylide (05..-05.. av. J.-C.)", Years(-599, -500, True), Years(-599, -500, True)),
        ("Ballino, Giulio (15??-159?)", Years(1500, 1599), Years(1590, 1599)),
        ("Alexandre d'Étolie (-03..-....)", Years(-399, -300), None),
        ("Jean (évêque 1100-1120)", None, None),
        ("Jean (évêque, 1950-1970)", None, None),
        ("Jean (1950-1970, actif)", None, None),
        ("Louis XIV (roi de France ; 1638-1715)", Years(1638, 1638), Years(1715, 1715)),
        ("Martin, Jean (vers 1500-av. 1560)", Years(1500, 1500, True), Years(None, 1560)),
        ("Martin, Jean 1950-", Years(1950, 1950), None),
        ("Dupont, Jean", None, None),
    ],
)
def test_life_in_a_heading(heading, birth, death):
    assert life_in_heading(heading) == (birth, death)


@pytest.mark.parametrize(
    "years",
    [
        Years(1972, 1972),
        Years(5, 5),
        Years(0, 99),
        Years(-99, 0),
        Years(-460, -460, True),
        Years(-599, -500),
        Years(-5, 10),
        Years(1850, None),
        Years(None, 1850),
    ],
    ids=str,
)
def test_a_written_date_reads_back(years):
    assert parse_life_date(str(years)) == years
