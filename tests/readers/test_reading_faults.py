"""Each input of tests/faults/reading, with the right value. The server's and Virtuoso's are tested with those."""

import pytest
from support import ROOT, described, rows

from sudocqual import Catalogue, InputError

FAULTS = ROOT / "tests" / "faults" / "reading"
RECORD, LOCAL = "urn:sudocqual:local:record:", "urn:sudocqual:local:authority:"


def loaded(*names):
    catalogue = Catalogue()
    return catalogue, catalogue.load(*(FAULTS / name for name in names))


def outcomes(result, surname):
    links = (link for link in result.links if surname in link.name)
    return [f"{link.status} {(link.same_as or '').removeprefix(LOCAL)}".strip() for link in links]


@pytest.mark.parametrize(
    ("file", "surname", "expected"),
    [
        ("activity-dates-as-life.xml", "", ["unverified"] * 6),
        ("birthday-namesakes.xml", "Chenoweld", ["suggested"]),
        ("born-after-authority-died.xml", "Hollimere", ["erroneous a2"]),
        ("edtf-ranges.xml", "Quorlin", ["unverified"]),
        ("foaf-person-rda-dates.ttl", "", ["erroneous"]),
        ("generation-in-subfield-c.xml", "Tenierel", ["validated a1", "no-authority"]),
        ("gnd-548-dates.xml", "Wirkmann", ["erroneous"]),
        ("hijri-year-before-1300.xml", "", ["unverified"]),
        ("junk-authority-as-target.xml", "Frischel", ["unverified"] * 3 + ["suggested"]),
        ("junk-authority-as-target.xml", "D", ["unverified"] * 3 + ["suggested"]),
        ("link-id-without-digit.xml", "Valdrenne", ["erroneous"]),
        ("local-link-overridden-by-orcid.xml", "Rudnell", ["suspect"]),
        ("mixed-novelist-statistician.xml", "Morvane", ["validated a1"] * 3 + ["suspect"] * 3),
        ("monsieur-with-q.xml", "Dufrenet", ["missing a1"]),
        ("name-forms-called-another-name.xml", "", [f"validated a{n}" for n in (1, 2, 3, 4)]),
        ("native-script-880-not-a-candidate.xml", "Hayashida", ["missing a1"]),
        ("placeholder-1900-01-01.xml", "", ["unverified"]),
        ("reprint-with-new-introduction.xml", "Farradine", ["unverified"]),
        ("same-person-twice.xml", "", ["unverified"] * 2),
        ("same-pinyin-other-characters.xml", "Xu", ["validated a1", "suggested"]),
        ("subject-600-not-audited.xml", "Twillbrook", ["erroneous"]),
        ("two-namesakes-100-and-700.xml", "", ["suggested"] * 2),
        ("typo-in-surname.xml", "Simmerl,", ["suggested"]),
        ("undifferentiated-042.xml", "", ["no-authority"]),
    ],
)
def test_statuses(file, surname, expected):
    assert outcomes(loaded(file)[0].audit(), surname) == expected


@pytest.mark.parametrize(
    ("file", "duplicates", "mixed"),
    [("birthday-namesakes.xml", 0, 0), ("duplicates-same-viaf.xml", 2, 0), ("mixed-novelist-statistician.xml", 0, 1)],
)
def test_authorities(file, duplicates, mixed):
    found = loaded(file)[0].audit().authorities
    assert (sum(bool(one.duplicate_of) for one in found), sum(one.mixed for one in found)) == (duplicates, mixed)


@pytest.mark.parametrize(
    ("file", "documents", "mentions", "linked"),
    [
        ("aleph-sequential.txt", 1, 1, 1),
        ("dc-body-by-name.ttl", 1, 1, 0),
        ("dspace-authority.csv", 2, 3, 2),
        ("iso5426-letters.mrc", 9, 9, 0),
        ("leader-odd-byte.mrc", 1, 1, 0),
        ("lobid-shape.json", 1, 1, 1),
        ("marc-in-json.json", 1, 1, 1),
        ("marc8-space-in-cyrillic.mrc", 1, 1, 0),
    ],
)
def test_files_that_are_read_whole(file, documents, mentions, linked):
    report = loaded(file)[1]
    assert (report.counts.documents, report.counts.mentions, report.counts.linked) == (documents, mentions, linked)
    assert not report.skipped


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("dspace-authority.csv", "Valdrenne, Odile"),
        ("sbn-comma-in-b.xml", "Baldracchi, Ottavio"),
        ("upper-case-subfield.xml", "Quellhorst, Imke"),
    ],
)
def test_names(file, name):
    found = rows(loaded(file)[0], "SELECT DISTINCT ?name { [] sq:linkedTo [] ; sq:name ?name }")
    assert found == [{"name": name}]


@pytest.mark.parametrize(
    ("file", "warning"),
    [("marc8-bad-escape-in-note.mrc", "field 500"), ("names-only-as-iris.jsonld", "cannot be judged")],
)
def test_what_is_kept_with_a_warning(file, warning):
    report = loaded(file)[1]
    assert report.counts.mentions == 1
    assert warning in report.warnings[0]


@pytest.mark.parametrize(
    ("file", "cause"),
    [("not-rdf.xml", "Solr XML"), ("pica-in-marcxml.xml", "PICA"), ("rows-in-another-separator.csv", "is no name")],
)
def test_what_is_refused_is_named(file, cause):
    with pytest.raises(InputError, match=cause):
        loaded(file)


def test_dates():
    def lives(*files):
        query = "SELECT ?from ?by ?died { ?a a sq:Authority ; sq:name ?n OPTIONAL { ?a sq:bornFrom ?from }"
        query += " OPTIONAL { ?a sq:bornBy ?by } OPTIONAL { ?a sq:diedFrom ?died } } ORDER BY ?a"
        return [tuple(map(row.get, ("from", "by", "died"))) for row in rows(loaded(*files)[0], query)]

    assert lives("edtf-ranges.xml") == [("1850", "1875", "1901")]
    assert lives("exponent-year-authorities.csv")[0][:2] in (("1931", "1931"), (None, None))
    assert lives("year-of-birth-header.csv") == [("1931", "1931", "2004")]
    assert sorted(life[2] or "" for life in lives("short-death-year.csv")) == ["", "1771", "1771"]
    assert outcomes(loaded("exponent-year.csv", "exponent-year-authorities.csv")[0].audit(), "") == ["validated a7"]


def test_ids_as_folio_and_the_gnd_write_them():
    assert loaded("folio-no-scheme.xml")[0].audit().links[0].status == "erroneous"
    (link,) = loaded("redirect-682-three-ids.xml")[0].audit().links
    assert (link.status, bool(link.stale_link)) == ("validated", True)


def test_a_body_is_kept_as_one():
    catalogue, report = loaded("dc-body-by-name.ttl")
    assert report.counts.mentions == 1
    found = described(catalogue, "https://example.org/b1")
    assert found["corporateBody"] == "Nordwestliche Informationsbibliothek (NIB)"


def test_link_keeps_the_dates_of_a_heading_that_its_authority_cannot_have():
    catalogue, _ = loaded("born-after-authority-died.xml")
    (ranking,) = catalogue.link_records(catalogue)
    assert ranking.candidates[0].authority == LOCAL + "a2"


@pytest.mark.parametrize("file", [FAULTS / "../home/marc21-headings.xml", FAULTS / "../home/folio-uuid.xml"])
def test_a_users_shapes_see_the_model_and_not_the_sources_links_too(file):
    (catalogue := Catalogue()).load(file)
    shapes = FAULTS / "one-link-shape.ttl"
    catalogue.audit(shapes=shapes)
    assert catalogue.repair(apply=True, sure=True).steps
    assert "OneLink" not in {link.rule for link in catalogue.audit(shapes=shapes).links}
