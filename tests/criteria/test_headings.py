"""What a heading says besides the name. All records are invented."""

import pytest
from marc_support import BOOK, PERSON, opened, record
from support import EX, NAME, audited, authority, book, write

from sudocqual import Catalogue
from sudocqual.agents.persons.birthdays import birthday
from sudocqual.text.identifiers import canonical

TITLE = "Tidal mills of the northern estuaries"
ORCID, VIAF = "https://orcid.org/0000-0003-1111-222X", "http://viaf.org/viaf/99301023"


def status(folder, heading, written, more="", parallel=""):
    """Of a mention in the very book that the authority cites."""
    person = record(PERSON, "001 a1", f"100 1 $a{heading}", more, f"670   $a{TITLE}, 1990")
    cited = record(BOOK, "001 d1", f"100 1 $6880-01$a{written}", f"245 10$a{TITLE}", "260   $c1990", parallel)
    return opened(folder, person, cited)[0].audit().links[0].status


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("Orlanne, Max,$d1931 June 26-", "Orlanne, Max,$d1931 Mar. 2-"),
        ("Orlanne, Max$d26.06.1931-", "Orlanne, Max$d2 mars 1931-"),
        ("Orlanne, Max,$cI", "Orlanne, Max,$c3rd"),
        ("Orlanne, Max,$cd. Ä.", "Orlanne, Max,$cd. J."),
        ("Orlanne, Max,$cstarší", "Orlanne, Max,$cmladší"),
        ("Orlanne, Max,$cde Oude", "Orlanne, Max,$cII"),
        ("Orlanne, Max,$c2nd Earl of Tarn", "Orlanne, Max,$c3rd Earl of Tarn"),
        ("Orlanne, Max, Earl of Tarn", "Orlanne, Max, Bishop of Fell"),
        ("Aldric$bII,$cKing of England", "Aldric$bII,$cKing of France"),
        ("Aldric$bII,$cKing of Tarn", "Aldric$bII,$cPope"),
        ("Aldric,$cBishop of Tarn", "Aldric,$cBishop of Fell"),
        ("Orlanne, Max$c(Spirit)", "Orlanne, Max"),
        ("Orlanne, Max", "Orlanne, Max$c(Fictitious character)"),
    ],
)
def test_marks_in_conflict_forbid_a_sure_link(tmp_path, heading, written):
    assert status(tmp_path, heading, written) in ("suggested", "no-authority")


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("Orlanne, Max,$d1931 June 26-", "Orlanne, Max$d26 juin 1931-"),
        ("Orlanne, Max,$d1931 June 26-", "Orlanne, Max,$d1931-"),
        ("Orlanne, Max,$cII", "Orlanne, Max,$cthe Younger"),
        ("Orlanne, Max,$cSir", "Orlanne, Max,$cBaron"),
        ("Orlanne, Max,$cDr.", "Orlanne, Max,$cProfessor"),
        ("Aldric,$cSaint", "Aldric,$cBishop of Tarn"),
        ("Aldric$bII,$cKing of England", "Aldric$bII,$croi d'Angleterre"),
        ("Orlanne, Auguste", "Orlanne, Mr.$q(Auguste)"),
        ("Orlanne, Max", "Orlanne, Max [Hrsg.]"),
        ("Orlänne, Max", "Orl&amp;auml;nne, Max"),
        ("Rahmani, Siti binti Hassan", "Rahmani, Siti bt. Hassan"),
        ("Zhelenkov, Iakov", "Zhelenkov, Ya."),
    ],
)
def test_what_one_person_can_be_called(tmp_path, heading, written):
    assert status(tmp_path, heading, written) == "missing"


def test_a_closing_full_stop_makes_no_initial_of_a_chinese_name(tmp_path):
    assert status(tmp_path, "Li, Yuhua", "Li, Yu.") == "no-authority"


@pytest.mark.parametrize(
    ("characters", "expected"), [("許謙", "missing"), ("许, 谦", "missing"), ("徐謙", "suggested")]
)
def test_characters_tell_apart_but_their_shapes_do_not(tmp_path, characters, expected):
    assert status(tmp_path, "Xu, Qian", "Xu, Qian", "400 0 $a許謙", f"880 1 $6100-01$a{characters}") == expected


@pytest.mark.parametrize(("place", "expected"), [("Univ. of Tarn", "missing"), ("Fell University", "suggested")])
def test_affiliations(tmp_path, place, expected):
    assert status(tmp_path, "Orlanne, Max", f"Orlanne, Max$u{place}", "373   $aTarn University") == expected


@pytest.mark.parametrize(
    ("text", "day"),
    [
        *((text, "--06-26") for text in ("1968 June 26-", "1968-06-26", "19680626", "26. Juni 1968", "6/26/1968")),
        ("Chenoweld, Bin, 1968 červen 26.-", "--06-26"),
        ("Chenoweld, Bin (26 de junio de 1968-)", "--06-26"),
        *((text, None) for text in ("1968-01-01", "1968-2020", "1968-2020 June 26", "d. 1968 June 26", "1968")),
    ],
)
def test_birthdays(text, day):
    assert birthday(text) == day


@pytest.mark.parametrize("typed", ["Valdrene", "Vladrenne", "Waldrenme", "Baldrenne", "Valdrennes", "Aldrenne"])
def test_one_slip_in_a_surname_finds_the_candidate_but_no_sure_link(tmp_path, typed):
    link = audited(tmp_path, authority("a", source=TITLE), book("m", f"{typed}, Odile", title=TITLE))["m"]
    assert (link.status, link.suggested) == (
        ("no-authority", ()) if typed == "Waldrenme" else ("suggested", (EX + "a",))
    )


def test_like_names_that_have_their_own_authorities_stay_in_their_own_blocks(tmp_path):
    names = ["Martin, Anna", "Marten, Anna", "Morten, Anna"]
    records = [part for n, name in enumerate(names) for part in (authority(f"a{n}", name), book(f"m{n}", name))]
    assert [link.suggested for link in audited(tmp_path, *records).values()] == [(f"{EX}a{n}",) for n in range(3)]


def test_a_mistyped_name_follows_its_authority_through_later_loads(tmp_path):
    catalogue = Catalogue()
    catalogue.load(write(tmp_path / "books.ttl", book("m", "Vladrenne, Odile"), authority("z", "Quorrin, Maël")))
    catalogue.load(persons := write(tmp_path / "persons.ttl", authority("a"), authority("y", "Tarn, Edda")))
    assert catalogue.audit().links[0].suggested == (EX + "a",)
    assert catalogue.link("Vladrenne, Odile").candidates[0].authority == EX + "a"
    catalogue.load(write(persons, authority("y", "Tarn, Edda")))
    assert catalogue.audit().links[0].suggested == ()


def with_ids(folder, field, born="1931"):
    persons = [
        record(PERSON, "001 a1", f"024 7 $a{ORCID}", "035   $a(DE-588)118000019", f"100 1 $a{NAME}$d{born}-"),
        record(PERSON, "001 a2", f"100 1 $a{NAME}$d1933-"),
    ]
    document = record(BOOK, "001 d1", f"100 1 $a{NAME}{field}", "245 10$aNocturnes", "260   $c1990")
    return opened(folder, *persons, document)[0].audit().links[0]


@pytest.mark.parametrize("field", [f"$1{ORCID}", "$1orcid.org/0000-0003-1111-222x"])
def test_an_orcid_makes_a_link_sure(tmp_path, field):
    link = with_ids(tmp_path, field)
    assert (link.status, link.rule) == ("validated", "shared-id")
    assert ORCID in link.reason


def test_a_library_files_id_is_the_link_and_no_evidence_for_it(tmp_path):
    assert with_ids(tmp_path, "$0(DE-588)118000019").rule != "shared-id"
    assert with_ids(tmp_path, f"$0a1$1{ORCID}").rule == "copied-id"


def test_an_id_against_a_constraint_shows_both_facts(tmp_path):
    link = with_ids(tmp_path, f"$1{ORCID}", born="1995")
    assert link.status == "erroneous"
    assert "born in 1995" in link.reason
    assert ORCID in link.reason


@pytest.mark.parametrize("at_once", [True, False])
@pytest.mark.parametrize(("born", "duplicates"), [("1931", (EX + "b",)), ("1831", ())])
def test_records_with_one_id_are_duplicates_under_any_names(tmp_path, born, duplicates, at_once):
    files = [
        write(tmp_path / "a.ttl", authority("a", birth=1931), f":a sq:otherId <{VIAF}> ."),
        write(tmp_path / "b.ttl", authority("b", "Quorrin, Odile", birth=born), f":b sq:otherId <{VIAF}/> ."),
    ]
    catalogue = Catalogue()
    for some in [files] if at_once else [[file] for file in files]:
        catalogue.load(*some)
    first = catalogue.audit().authorities[0]
    assert first.duplicate_of == duplicates
    assert VIAF in first.reasons[0]
    assert ("cannot be one person's" in first.reasons[0]) == (not duplicates)


@pytest.mark.parametrize(
    ("written", "usual"),
    [
        ("https://lccn.loc.gov/n79021164", "http://id.loc.gov/rwo/agents/n79021164"),
        ("https://id.loc.gov/authorities/names/n79021164.madsxml.xml", "http://id.loc.gov/rwo/agents/n79021164"),
        ("https://lobid.org/gnd/118000019", "https://d-nb.info/gnd/118000019"),
        ("https://viaf.org/viaf/99301023/#Daqiqani", VIAF),
        ("https://data.bnf.fr/fr/ark:/12148/cb11898689q", "https://data.bnf.fr/ark:/12148/cb11898689q#about"),
    ],
)
def test_permalinks(written, usual):
    assert canonical(written) == usual
