"""Which record of another file is an authority's own. All records are invented."""

import pytest
from alignment_support import COMMON, NORTH, OURS, RARE, SOUTH, VIAF, agent, aligned, body, catalogue_of, file_of, work

from sudocqual import InputError, RuleError, make_index

LIFE = {"birth": "1901", "death": "1977"}
TITLE = "Tidal marshes and their salt gardens"
MEETING = {"agentType": "Meeting"}
PAIRS = {
    "a rare name": ({}, {}, "same"),
    "a common name": ({"name": COMMON}, {"name": COMMON}, "suggested"),
    "a common name and a life": ({"name": COMMON, **LIFE}, {"name": "Smith, John, 1901-1977"}, "same"),
    "a common name and a third id": (
        {"name": COMMON, "otherId": VIAF + "7"},
        {"name": COMMON, "otherId": VIAF + "7"},
        "same",
    ),
    "a century that holds the year": ({"birth": "19XX"}, {"birth": "1931-04-17"}, "same"),
    "another life": (LIFE, {"birth": "1801", "death": "1860"}, "different"),
    "another year of birth": ({"birth": "1931"}, {"birth": "1938"}, "suggested"),
    "another day of birth": ({"birth": "1931-04-17"}, {"birth": "1931-11-23"}, "suggested"),
    "another script": ({"name": "Valdrenko, Oleg", **LIFE}, {"name": "Валдренко, Олег", **LIFE}, "same"),
    "an initial that two forenames share": (
        {"name": "Valdrenne, Odile", "variantName": "Valdrenne, O.", "birth": "1931"},
        {"name": "Valdrenne, Oscar", "variantName": "Valdrenne, O.", "birth": "1931"},
        "suggested",
    ),
    "a brother and a sister": (
        {"name": "Valdrenne, Mario", "birth": "1931"},
        {"name": "Valdrenne, Maria", "birth": "1931"},
        "",
    ),
    "an ancient name in two languages": (
        {
            "name": "Zéphyrode de Tarente (0310?-0250? av. J.-C.)",
            "variantName": ["Zephyrodos Tarentinos", "Zephyrodos of Taras"],
        },
        {"name": "Zephyrodus, Tarentinus", "variantName": "Zephyrodos, von Taras"},
        "same",
    ),
    "a borrowed name": (
        {"name": "Zephyrodus Tarentinus"},
        {"name": "Zephyrodus Tarentinus (auteur prétendu)"},
        "suggested",
    ),
    "a distinctive body": (
        {"name": "Carsby Tidal Marsh Society (Carsby)", "agentType": "Body"},
        {"name": "The Carsby tidal marsh society", "agentType": "Body"},
        "same",
    ),
    "a generic body": (
        {"name": "Town Museum", "agentType": "Body"},
        {"name": "Town Museum", "agentType": "Body"},
        "suggested",
    ),
    "a body in another country": (
        {"name": "Carsby Marsh Society", "agentType": "Body", "country": "gw"},
        {"name": "Carsby Marsh Society", "agentType": "Body", "country": "sz"},
        "suggested",
    ),
    "a country in two lists of codes": (
        {"name": "Carsby Marsh Society", "agentType": "Body", "country": "gw"},
        {"name": "Carsby Marsh Society", "agentType": "Body", "country": "XA-DE"},
        "same",
    ),
    "two meetings of a series": (
        {"name": "Carsby Marsh Symposium (3 ; 1988)", **MEETING},
        {"name": "Carsby Marsh Symposium (4 ; 1990)", **MEETING},
        "",
    ),
    "a person and a body": ({}, {"agentType": "Body"}, ""),
}


def test_pairs_of_records(tmp_path):
    findings = {}
    for case, (ours, theirs, _expected) in PAIRS.items():
        alignment = aligned(tmp_path, [agent(OURS + "1", **ours)], [agent(NORTH + "1", **theirs)])["1"]
        findings[case] = alignment.finding_on(NORTH + "1")
        assert set(alignment.reasons) == {*alignment.same_as, *alignment.suggested, *alignment.different_from}
    assert findings == {case: expected for case, (*_records, expected) in PAIRS.items()}


def test_a_document_of_the_catalogue_meets_a_source_of_the_other_record(tmp_path):
    ours = [agent(OURS + "1", COMMON), work("a", OURS + "1", COMMON, title=TITLE)]
    theirs = [agent(NORTH + "1", COMMON), agent(NORTH + "2", COMMON, source=f"{TITLE} / John Smith, 1962")]
    alignment = aligned(tmp_path, ours, theirs)["1"]
    assert alignment.same_as == (NORTH + "2",)
    assert TITLE in alignment.reasons[NORTH + "2"]


def test_a_blind_alignment_uses_no_id(tmp_path):
    ours, theirs = ([agent(file + "1", COMMON, otherId=VIAF + "7")] for file in (OURS, NORTH))
    assert aligned(tmp_path, ours, theirs, blind=True)["1"].same_as == ()


def test_a_name_is_not_rare_once_the_other_file_has_it_twice(tmp_path):
    theirs = [agent(NORTH + "1"), agent(NORTH + "2", birth="1750", death="1800")]
    alignment = aligned(tmp_path, [agent(OURS + "1", birth="1931")], theirs)["1"]
    assert (alignment.same_as, alignment.suggested) == ((), (NORTH + "1",))


def test_a_tie_on_either_side_is_no_match(tmp_path):
    twins = [agent(NORTH + key, **LIFE) for key in "12"]
    alignment = aligned(tmp_path, [agent(OURS + "1", **LIFE)], twins)["1"]
    assert (alignment.same_as, len(alignment.suggested)) == ((), 2)
    both = aligned(tmp_path, [agent(OURS + key, **LIFE) for key in "12"], twins[:1])
    assert [alignment.same_as for alignment in both.values()] == [(), ()]


def test_each_file_of_a_folder_gives_a_match(tmp_path):
    (folder := tmp_path / "others").mkdir()
    file_of(folder, "north", agent(NORTH + "1", **LIFE))
    file_of(folder, "south", agent(SOUTH + "1", **LIFE))
    (alignment,) = catalogue_of(tmp_path, agent(OURS + "1", **LIFE)).align(folder, workers=1).alignments
    assert alignment.same_as == (NORTH + "1", SOUTH + "1")


def test_matches_do_not_join_two_lives(tmp_path):
    alignment = aligned(tmp_path, [agent(OURS + "1")], [agent(NORTH + "1", **LIFE), agent(SOUTH + "1", birth="1701")])[
        "1"
    ]
    assert alignment.same_as == ()
    assert "cannot be one" in alignment.reasons[NORTH + "1"]


def test_matches_do_not_join_two_records_of_one_file(tmp_path):
    """Each of two local files matches the southern record, and each another northern one."""
    other_local = "https://annex.example/id/"
    ours = [
        agent(OURS + "1", COMMON, otherId=[VIAF + "1", VIAF + "3"]),
        agent(other_local + "1", COMMON, otherId=[VIAF + "2", VIAF + "3"]),
    ]
    theirs = [
        agent(iri, COMMON, otherId=VIAF + id)
        for iri, id in ((NORTH + "1", "1"), (NORTH + "2", "2"), (SOUTH + "1", "3"))
    ]
    alignment = aligned(tmp_path, ours, theirs)["1"]
    assert alignment.same_as == ()
    assert "of one file" in alignment.reasons[SOUTH + "1"]


def test_a_store_remembers_an_index(tmp_path):
    society = "Carsby Tidal Marsh Society"
    make_index(
        file_of(tmp_path, "north", agent(NORTH + "1"), body(NORTH + "2", society)), out=tmp_path / "index", workers=1
    )
    catalogue = catalogue_of(tmp_path, agent(OURS + "1"), body(OURS + "2", society), store=tmp_path / "store")
    for result in (catalogue.align(authorities=tmp_path / "index"), catalogue.align()):
        assert [(one.agent_type, one.same_as) for one in result.alignments] == [
            ("person", (NORTH + "1",)),
            ("body", (NORTH + "2",)),
        ]


def test_a_librarian_drops_a_rule(tmp_path):
    (rules := tmp_path / "careful.rules").write_text('include "align".\ndrop [rare-name].\n')
    alignment = aligned(tmp_path, [agent(OURS + "1")], [agent(NORTH + "1")], rules=rules)["1"]
    assert (alignment.same_as, alignment.suggested) == ((), (NORTH + "1",))


def test_bad_input_is_named(tmp_path):
    catalogue, north = catalogue_of(tmp_path, agent(OURS + "1")), file_of(tmp_path, "north", agent(NORTH + "1"))
    with pytest.raises(InputError, match="--with"):
        catalogue.align()
    with pytest.raises(InputError, match="nowhere"):
        catalogue.align(tmp_path / "nowhere")
    with pytest.raises(RuleError, match="criteria of its own"):
        catalogue.align(north, rules="default")
    with pytest.raises(InputError, match="no authority record of its own"):
        catalogue_of(tmp_path, work("a", NORTH + "1", RARE, title=TITLE)).align(north)
