"""Names from everywhere, and roles, dates and ids that are written in unusual ways. All are invented."""

import random
import string

import pytest
from marc_support import BOOK, PERSON, UNIMARC_BOOK, UNIMARC_PERSON, opened, record
from support import ROOT, described, rows, values

from sudocqual import Catalogue

FAULTS = ROOT / "tests" / "faults" / "reading"
RECORD, LOCAL = "urn:sudocqual:local:record:", "urn:sudocqual:local:authority:"
ORCID = "https://orcid.org/0000-0002-1825-0097"


def loaded(*names):
    (catalogue := Catalogue()).load(*(FAULTS / name for name in names))
    return catalogue


def by_document(file):
    """The link of each document's first field."""
    links = reversed(loaded(file).audit().links)
    return {link.document.rpartition(":")[2].rpartition("/")[2]: link for link in links}


def names(catalogue, document=None):
    subject = f"<{document}>" if document else "[]"
    return sorted(row["n"] for row in rows(catalogue, f"SELECT ?n {{ ?m sq:document {subject} ; sq:name ?n }}"))


@pytest.mark.parametrize("file", ["generation-in-surname.xml", "widow-or-heirs.xml", "vietnamese-other-vowel.xml"])
def test_a_relative_or_another_vowel_gets_no_sure_link(file):
    links = [link for link in loaded(file).audit().links if link.document == RECORD + "d2"]
    assert links
    assert LOCAL + "a1" not in {link.same_as for link in links}


@pytest.mark.parametrize(
    "file",
    [
        *("owner-term.xml", "copy-field-with-role.xml", "printing-date-in-g.xml", "decade-in-words.xml"),
        *("authority-dates-impossible.xml", "muscat-100-y.xml", "mods-running-serial.xml", "mods-host-date.xml"),
        *("wikidata-century-no-precision.ttl", "wikidata-circa.ttl", "reign-dates-as-life.xml"),
    ],
)
def test_a_right_link_is_not_flagged(file):
    (link,) = loaded(file).audit().links
    assert link.linked_to
    assert not link.status.is_flagged


@pytest.mark.parametrize(
    "file",
    [
        *("names-swapped.xml", "vietnamese-order.xml", "hangul-spacing.xml", "romanisation.xml", "muhammad-forms.xml"),
        *("degree-after-comma.xml", "entered-under-suffix.xml", "cyrillic-lookalikes.xml"),
    ],
)
def test_the_same_name_written_otherwise_is_a_candidate(file):
    links = by_document(file)
    assert not links["d1"].status.is_flagged
    assert LOCAL + "a1" in (links["d2"].same_as, *links["d2"].suggested)


@pytest.mark.parametrize("file", ["lccn-iri-with-space.xml", "orcid-forms.xml", "mods-bare-name-identifier.zip"])
def test_an_id_in_any_usual_form_leads_to_its_record(file):
    (link,) = loaded(file).audit().links
    assert (link.status, link.rule) == ("erroneous", "before-birth")


def test_dates_before_christ_and_a_host_s_date():
    assert values(loaded("bce-other-languages.xml"), LOCAL + "a1", "sq:bornFrom|sq:diedBy") == ["-19", "-70"]
    assert values(loaded("mods-host-date.xml"), RECORD + "m2", "dcterms:issued") == ["1995"]


def test_a_redirect_makes_a_stale_link_whatever_the_leader_says():
    (link,) = loaded("redirect-682-status-c.xml").audit().links
    assert (link.status, link.stale_link) == ("validated", "https://d-nb.info/gnd/9000000022")


def test_idrefs_same_as_makes_duplicates():
    assert any(authority.duplicate_of for authority in loaded("idref-sameas.rdf").audit().authorities)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("empty-value-in-cell.csv", ["Harnock, Pia", "Torvane, Ilse"]),
        ("names-joined-by-commas.csv", ["Ben Ostrel", "Odile Valdrenne", "Pia Harnock"]),
        ("names-joined-by-and.csv", ["Quorrin, Mael", "Valdrenne, Odile"]),
        ("qualified-dc.xml", ["Torvane, Ilse"]),
        ("oai_dim.xml", ["Tavolani, Mira"]),
    ],
)
def test_the_names_that_a_file_gives(file, expected):
    assert names(loaded(file)) == expected


def test_a_museums_artists():
    catalogue = loaded("display-name-header.csv")
    assert values(catalogue, LOCAL + "5208", "sq:name|sq:birth|sq:death") == ["1898", "1991", "Odile Valdrenne"]
    assert values(catalogue, LOCAL + "5271", "sq:name|sq:birth|sq:death") == ["1965", "Mael Quorrin"]


def test_merged_cells_and_line_breaks_in_a_workbook():
    catalogue = loaded("cells.xlsx")
    assert names(catalogue, RECORD + "b3") == ["Marsh, Ada", "Marsh, Ivy"]
    assert names(catalogue, RECORD + "b5") == ["Marsh, Bo", "Marsh, Eve"]
    assert values(catalogue, RECORD + "b5", "dcterms:title") == ["Line break"]


def test_dspace_gives_an_orcid_that_it_has_yet_to_key():
    query = "SELECT ?id { ?m sq:name 'Valdrenne, Odile' ; sq:linkedTo ?id }"
    assert rows(loaded("dspace.csv"), query) == [{"id": ORCID}]


def test_mods_names():
    catalogue = loaded("mods-names.xml")
    assert values(catalogue, RECORD + "m1#pellinore-tobias", "sq:linkedTo") == []
    assert values(catalogue, RECORD + "m3", "dcterms:title") == ["First article"]
    assert values(catalogue, RECORD + "m1#quillfeather-ann", "sq:linkedTo") == [LOCAL + "a7"]
    assert values(catalogue, RECORD + "m1#ivanova-olga", "sq:variantName") == ["Иванова, Ольга"]
    assert names(catalogue, RECORD + "m1")[:3] == ["Harrowgale, Edith", "Ivanova, Olga", "Pellinore, Tobias"]
    assert len(names(catalogue, RECORD + "m1")) == 6


def test_a_mads_name_with_a_topic_or_a_title_is_no_person():
    catalogue = loaded("mads.xml")
    persons = rows(catalogue, "SELECT ?n { ?a a sq:Authority ; sq:name|sq:variantName ?n } ORDER BY ?n")
    assert [row["n"] for row in persons] == ["Quillfeather, Ann", "Quillfeather, Di"]
    assert "n79000009" not in catalogue.query("CONSTRUCT WHERE { ?s ?p ?o }", format="ntriples")


def test_wikidata():
    catalogue, item = loaded("wikidata.ttl"), "http://www.wikidata.org/entity/Q90000000"
    assert described(catalogue, item + "4") == {
        "name": "Olga Ivanova",
        "variantName": ["Olga Ivanova", "Ольга Иванова"],
    }
    assert values(catalogue, item + "6", "sq:bornFrom|sq:bornBy") == ["1850"]
    assert values(catalogue, item + "1", "sq:diedBy") == ["-44"]
    assert values(catalogue, item + "7", "sq:bornFrom|sq:bornBy") == ["1530", "1550"]


def test_a_marcmaker_field_goes_on_over_lines():
    catalogue = loaded("continued-line.mrk")
    assert (names(catalogue), values(catalogue, RECORD + "k1", "dcterms:title")) == (["Marsh, Ivy"], ["Terns"])


def statuses(tmp_path, cases):
    """Each case has a person's dates, the end of their field, and an imprint. Each person has another name."""
    records = []
    for number, (life, role, imprint) in enumerate(cases):
        name = "".join(random.Random(number).choices(string.ascii_lowercase, k=9)).title() + ", Odile"
        records.append(record(PERSON, f"001 a{number}", f"100 1 $a{name}$d{life}"))
        lines = f"001 {number}", "245 10$aSalt", f"260   $c{imprint}", f"700 1 $a{name}$0a{number}{role}"
        records.append(record(BOOK, *lines))
    catalogue, report = opened(tmp_path, *records)
    by_number = {int(link.document.removeprefix(RECORD)): link.status for link in catalogue.audit().links}
    return [by_number[number] for number in range(len(cases))], report


def test_what_is_not_understood_or_concerns_one_copy_flags_nothing(tmp_path):
    roles = "$evoormalig eigenaar", "$eelőző birtokos", "$4oth$eVorbesitzer/in", "$4zzq", "$4aut$5NL-Xx", "$4999"
    lives = "valitses 1818-1827", "uralk. 1818-1827", "1950-1820", "1820-1990", "2095-"
    imprints = "anni 1820", "1820-talet", "1800s", "1820 után", "1820$g(ristampa 1900)"
    cases = [("1900-1980", role, "1650") for role in roles] + [(life, "", "1815") for life in lives]
    found, report = statuses(tmp_path, [*cases, *(("1814-", "", imprint) for imprint in imprints)])
    assert not any(status.is_flagged for status in found)
    assert "not MARC relators (3)" in report.warnings[0]


def test_what_is_understood_still_condemns(tmp_path):
    cases = [("1900-", "$ekääntäjä", "1850"), ("1900-", "$eauthor, xyzzy", "DL mars 1850"), ("1900-", "", "1850s")]
    assert statuses(tmp_path, cases)[0] == ["erroneous"] * 3


@pytest.mark.parametrize("seed", range(3))
def test_an_unknown_word_in_a_role_or_a_date_never_makes_a_link_erroneous(tmp_path, seed):
    rng = random.Random(seed)

    def word():
        letters = rng.choice(["bfghknpqrswz", "бгджзклмпф", "βγδζθλξπ", "ąćęłńśźżõőű"])
        return "".join(rng.choices(letters, k=rng.randint(4, 8))) + rng.choice(["", "."])

    cases = []
    for _ in range(60):
        born = rng.randint(1500, 1950)
        case = [f"{born}-{born + rng.randint(5, 70)}", "", str(born + rng.randint(-150, 60))]
        place = rng.randrange(3)
        case[place] = f"$e{word()}" if place == 1 else " ".join(rng.sample([case[place], word()], 2))
        cases.append(case)
    assert "erroneous" not in statuses(tmp_path, cases)[0]


@pytest.mark.parametrize(
    ("leader", "lines"),
    [
        (BOOK.replace("nam", "nas"), ["245 10$aSel", "260   $c1890", "700 1 $aValdrenne, Odile$0a1"]),
        (BOOK, ["245 10$aSel", "264  1$c1890", "264  3$c2004", "700 1 $aValdrenne, Odile$0a1"]),
        (UNIMARC_BOOK, ["200 1 $aSel", "210   $d1890$h2004", "702  1$aValdrenne$bOdile$3a1"]),
        (UNIMARC_BOOK, ["200 1 $aSel", "210   $d1890", "702  1$aValdrenne$bOdile$3a1$4570$5751052116"]),
    ],
)
def test_a_serial_a_printing_and_a_copy_may_come_later(tmp_path, leader, lines):
    person = record(PERSON, "001 a1", "100 1 $aValdrenne, Odile$d1950-")
    (link,) = opened(tmp_path, person, record(leader, "001 1", *lines))[0].audit().links
    assert (link.linked_to, link.status) == (LOCAL + "a1", "unverified")


def test_the_usual_forms_of_ids(tmp_path):
    forms = {
        "$1http://orcid.org/0000000218250097": ORCID,
        "$0ORCID: 0000-0002-1825-0097": ORCID,
        "$0(orcid)0000 0002 1825 0097": ORCID,
        "$0(orcid)orcid.org/0000-0002-1825-0097": ORCID,
        "$0https://lccn.loc.gov/n79-3362": "http://id.loc.gov/rwo/agents/n79003362",
        "$0http://id.loc.gov/authorities/names/n  79003362": "http://id.loc.gov/rwo/agents/n79003362",
        "$0(DLC)n 79003362 /AC/r85": "http://id.loc.gov/rwo/agents/n79003362",
    }
    books = [record(BOOK, f"001 {n}", "245 10$aSel", f"100 1 $aAb, Cy{form}") for n, form in enumerate(forms)]
    lines = "001 a1", "035   $a0000-0001-5109-3700$2ORCID", "152   $aAFNOR", "200  1$aDe$bFy"
    catalogue, _ = opened(tmp_path, *books, record(UNIMARC_PERSON, *lines))
    assert [values(catalogue, f"{RECORD}{n}#ab-cy", "sq:linkedTo")[0] for n in range(len(forms))] == [*forms.values()]
    assert values(catalogue, LOCAL + "a1", "sq:otherId") == ["https://orcid.org/0000-0001-5109-3700"]


def test_the_load_counts_dates_with_an_unknown_word(tmp_path):
    _, report = statuses(tmp_path, [("valitses 1818-1827", "", "DL 1820"), ("1814-", "", "1820 után")])
    assert report.notes["dates with a word that is not known, which are held against no link"] == 2
