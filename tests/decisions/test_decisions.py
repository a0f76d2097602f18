import pytest
from support import DEMO, EX, audited, authority, book, by_key

from sudocqual import Catalogue

TITLE = "Lichens of chalk cliffs"


def test_the_demo_shows_each_kind_of_fault():
    catalogue = Catalogue()
    catalogue.load(DEMO)
    result = catalogue.audit()
    found = {key: (k.status, k.same_as and k.same_as.rpartition("/")[2]) for key, k in by_key(result).items()}
    assert found.items() >= {
        ("lichens", ("validated", "botanist")),
        ("mosses", ("validated", "botanist")),
        ("atlas", ("erroneous", "botanist")),
        ("organs", ("erroneous", "musicologist")),
        ("railways", ("erroneous", None)),
        ("leases", ("suspect", None)),
        ("lichens-again", ("missing", "botanist")),
        ("preface", ("suggested", None)),
        ("lichens-2", ("no-authority", None)),
        ("almanac", ("unverified", None)),
        ("journal", ("unverified", None)),
        ("songs", ("unverified", None)),
    }
    assert [a.name for a in result.authorities if a.mixed] == ["Thackwold, Ansel"]
    assert [a.name for a in result.authorities if a.duplicate_of] == ["Brennicke, Jörg", "Brennicke, Joerg"]


@pytest.mark.parametrize(
    ("record", "mention", "status"),
    [
        ({"birth": 1972}, {"issued": 1965}, "erroneous"),
        ({"birth": 1972}, {"issued": 1979}, "erroneous"),
        ({"birth": 1972}, {"issued": 1985}, "suspect"),
        ({"birth": 1972}, {"issued": 1987}, "unverified"),
        ({"birth": 1972}, {"issued": 1979, "role": "act"}, "unverified"),
        ({"birth": 1972}, {"issued": 1650, "role": "fmo"}, "unverified"),
        ({"birth": 1972}, {"issued": 1650, "role": ["fmo", "aut"]}, "erroneous"),
        ({"birth": 1972}, {"issued": "1946-"}, "unverified"),
        ({"birth": 1972}, {"issued": "1946-1999"}, "unverified"),
        ({"birth": 1972}, {"issued": ["1946", "1999"]}, "unverified"),
        ({"birth": 1972}, {"issued": "[19--?]"}, "unverified"),
        ({"birth": 1930}, {"issued": 1925, "title": "Rhétorique. Tome troisième"}, "suspect"),
        ({"birth": 1930}, {"issued": 1825, "title": "Rhétorique. Tome troisième"}, "erroneous"),
        ({"birth": "19XX"}, {"issued": 1777}, "erroneous"),
        ({"birth": "ca. 1900"}, {"issued": 1906}, "unverified"),
        ({"name": "Valdrenne, Odile (19..-....)", "birth": 1950}, {"issued": 1955}, "erroneous"),
        ({}, {"name": "Valdrenne, Odile, 1999-", "issued": 1990}, "suspect"),
        ({"death": 1990}, {"issued": 1700}, "erroneous"),
        ({"birth": 1950}, {"issued": 2005, "originalDate": 1850, "role": "aut"}, "suspect"),
        ({"birth": 1950}, {"issued": 2005, "originalDate": 1850, "role": "edt"}, "unverified"),
        ({"birth": "-0460", "death": "-0377"}, {"issued": 2013, "role": "aut"}, "unverified"),
        ({"birth": "-0460", "death": "-0377"}, {"issued": 2013, "role": "ths"}, "erroneous"),
        ({"death": 1990}, {"issued": 1992, "role": "ths"}, "unverified"),
        ({"birth": 1931}, {"name": "Valdrenne, Odile, 1931-"}, "validated"),
        ({"birth": 1931}, {"name": "Valdrenne, Odile, 1932-"}, "suspect"),
        ({"birth": 1931}, {"name": "Valdrenne, Odile, 1831-"}, "erroneous"),
        ({}, {"name": "Thackwold, Ansel"}, "suspect"),
        ({}, {"name": "村上春樹"}, "unverified"),
        ({"source": TITLE}, {"name": "Valdrenne, Oscar", "title": TITLE}, "suspect"),
    ],
)
def test_status_of_a_link(tmp_path, record, mention, status):
    link = audited(tmp_path, authority("a", **record), book("x", link="a", **mention))["x"]
    assert link.status == status
    assert (EX + "a" in link.different_from) == (status == "erroneous")


@pytest.mark.parametrize(("births", "status"), [((None, None), "suspect"), ((1900, 1930), "erroneous")])
def test_a_link_to_what_may_be_a_duplicate_is_not_erroneous(tmp_path, births, status):
    records = authority("a", birth=births[0]), authority("b", birth=births[1], source=TITLE)
    link = audited(tmp_path, *records, book("x", link="a", title=TITLE, issued=1968))["x"]
    assert (link.status, link.same_as) == (status, EX + "b")


def test_shared_company_alone_publishes_nothing_against_the_catalogue(tmp_path):
    company = {"others": ["Quorrin, Maël"]}
    records = authority("a"), authority("b", source=TITLE)
    books = book("seed", title=TITLE, **company), book("x", link="a", **company)
    link = audited(tmp_path, *records, *books)["x"]
    assert (link.same_as, link.different_from) == (None, ())
    link = audited(tmp_path, *records, *books, rules="cores")["x"]
    assert (link.status, link.same_as, link.suggested[0]) == ("suspect", None, EX + "b")


def test_a_link_to_an_authority_that_was_not_loaded(tmp_path):
    link = audited(tmp_path, authority("a", source=TITLE), book("x", link="elsewhere", title=TITLE))["x"]
    assert (link.status, link.same_as) == ("unverified", None)
    assert "not loaded" in link.reason


def test_a_cited_book_goes_to_the_contributor_whose_name_fits_best(tmp_path):
    links = audited(tmp_path, authority("a", source=TITLE), book("x", title=TITLE, others=["Valdrenne, O."]))
    assert (links["x"].same_as, links["x-0"].same_as) == (EX + "a", None)
