import pytest

from sudocqual.criteria.dates import life_value
from sudocqual.text.dates import parse_issued, parse_life_date


@pytest.mark.parametrize(
    ("published", "birth", "death", "expected"),
    [
        # NotComparable
        ("", "1900", "1980", None),
        ("1950", "", "", None),
        # Both dates known
        ("1899", "1900", "1980", "never"),
        ("1914", "1900", "1980", "never"),
        ("1915", "1900", "1980", "compatible"),
        ("1980", "1900", "1980", "compatible"),
        ("1981", "1900", "1980", "possible"),
        # No death: birth + 100
        ("1814", "1800", "", "never"),
        ("1900", "1800", "", "compatible"),
        ("1901", "1800", "", "possible"),
        # No birth: death - 100, even if the birth is roughly known
        ("1814", "", "1900", "never"),
        ("1815", "", "1900", "compatible"),
        ("1901", "", "1900", "possible"),
        ("1815", "187.", "1900", "compatible"),
        # An uncertain birth alone
        ("1599", "16..", "", "never"),
        ("1600", "16..", "", "neutral"),
        ("1899", "16..", "", "neutral"),
        ("1900", "16..", "", "possible"),
        # Spans, which the paper does not have
        ("1854-1883", "1860", "", "compatible"),
        ("1854-1883", "1890", "", "never"),
        ("1946-", "1970", "", "compatible"),
        ("1890", "ca. 1900", "", "neutral"),
        ("1889", "ca. 1900", "", "never"),
        ("2005", "-0460", "-0377", "possible"),
    ],
)
def test_each_branch_of_the_papers_date_criterion(published, birth, death, expected):
    assert life_value(parse_issued(published), parse_life_date(birth), parse_life_date(death)) == expected
