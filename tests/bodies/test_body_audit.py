"""Decisions on corporate bodies and meetings. All are invented."""

import re

import pytest
from body_support import CHAIN, POLYTECHNIC, SCHOOL, UNIVERSITY, body, report
from support import EX, ROOT, audited, authority, book, by_key, loaded, rule_file, write

from sudocqual import Catalogue, InputError, RuleError

CASES = ROOT / "tests" / "faults" / "bodies"


def key(iri):
    return iri and re.split("[:/]", iri)[-1]


def outcome(link):
    return link.status, key(link.same_as), [key(iri) for iri in link.suggested]


def duplicates(result):
    return {key(a.authority): [key(iri) for iri in a.duplicate_of] for a in result.authorities if a.duplicate_of}


@pytest.mark.parametrize("file", ["cases.mrk", "cases-unimarc.mrk", "cases-gnd.ttl"])
def test_the_typical_cases_in_each_format(file):
    (catalogue := Catalogue()).load(CASES / file)
    result = catalogue.audit()
    assert {key(link.document): outcome(link) for link in result.links} == {
        "later-name": ("erroneous", None, ["b1"]),
        "about-it": ("validated", "b1", []),
        "variant": ("missing", "b2", []),
        "sibling": ("no-authority", None, []),
        "no-place": ("suggested", None, ["b4", "b5"]),
        "other-place": ("erroneous", "b5", []),
        "other-meeting": ("erroneous", "b6", []),
        "acronym": ("suggested", None, ["b8"]),
        "person": ("no-authority", None, []),
    }
    assert duplicates(result) == {"b3": ["b10"], "b10": ["b3"]}
    sizes = {
        name: (counts["mentions"], counts["authorities"]) for name, counts in result.summary["agent_types"].items()
    }
    assert sizes == {"person": (1, 0), "body": (7, 8), "meeting": (1, 2)}
    assert not any("person" in link.reason for link in result.links)


def test_a_document_takes_the_name_of_its_day(tmp_path):
    links = audited(
        tmp_path,
        *CHAIN,
        report("two-back", "University of Tarn", "uni", issued=1930),
        report("late", "Tarn Polytechnic", "poly", issued=2005),
        report("unlinked", "University of Tarn", issued=1978),
        report("year-of-change", "University of Tarn", "uni", issued=1992),
        report("last-report", "Tarn Polytechnic", "poly", issued=1993),
        report("reprint", "Tarn Polytechnic", "poly", issued=2005, originalDate=1978),
        report("owner", "University of Tarn", "uni", issued=1850, role="fmo"),
        report("undated", "Tarn Polytechnic", "poly"),
        body("guild", "Salters' Guild of Tarn", terminated="1900"),
        report("no-later-name", "Salters' Guild of Tarn", "guild", issued=1990),
    )
    assert outcome(links.pop("two-back")) == ("erroneous", None, ["school"])
    assert "its name at the time was “University of Tarn" in links["late"].reason
    assert outcome(links.pop("late")) == ("suspect", None, ["uni", "poly"])
    assert outcome(links.pop("unlinked")) == ("suggested", None, ["poly"])
    assert {link.status for link in links.values()} == {"validated"}


def test_the_period_may_come_from_a_heading_or_from_the_next_name(tmp_path):
    links = audited(
        tmp_path,
        body("old", "Université de Tarn (1896-1968)"),
        body("new", "Université de Tarn (1984-....)"),
        report("early", "Université de Tarn (1984-....)", "new", issued=1950),
        body("first", "Fellby Quoit Club", successorName="Fellby Athletic Union"),
        body("second", "Fellby Athletic Union", established="1950"),
        report("late", "Fellby Quoit Club", "first", issued=1970),
        body("third", "Congress on Lichens (3rd : 1990 : Tarn)", "Meeting", later=["fourth"]),
        body("fourth", "Congress on Lichens (4th : 1992 : Tarn)", "Meeting"),
        *(
            report(f"of-{year}", "Congress on Lichens (3rd : 1990 : Tarn)", "third", "Meeting", issued=year)
            for year in (1985, 1989, 1999)
        ),
    )
    statuses = {name: link.status for name, link in links.items()}
    assert statuses == {
        **{"early": "erroneous", "late": "suspect"},
        **{"of-1985": "erroneous", "of-1989": "validated", "of-1999": "validated"},
    }


def test_the_shapes_find_an_early_document_and_a_cycle_of_names(tmp_path):
    cycle = (
        body("a", "Quill Club", later=["b"]),
        body("b", "Quill Union", later=["a"]),
        body("c", "Inkers", earlier=["b"]),
    )
    catalogue = loaded(tmp_path, *CHAIN, *cycle, report("early", "University of Tarn", "uni", issued=1978))
    broken = {(one.shape, key(one.focus)) for one in catalogue.check().violations if one.condition != "class"}
    assert broken == {("PublishedBeforeEstablishment", "early"), ("CycleOfNames", "a"), ("CycleOfNames", "b")}
    assert by_key(catalogue.audit())["early"].status == "erroneous"


@pytest.mark.parametrize(
    ("name", "facts", "expected"),
    [
        ("Quillon Institute", {}, "direct"),
        ("Musée Quorrin", {}, "musee"),
        ("Department of Geology (Tarn)", {}, "geology"),
        ("University of Tarn. Library", {}, "library"),
        ("ITFR", {"publisher": "Institute for Tidal Flat Research"}, "itfr"),
        ("Town Museum", {"publisher": "Fellby Town Museum"}, "museum"),
        ("Congress on Lichens (1990)", {}, "third"),
        ("Department of Geology", {}, None),
        ("Library", {}, None),
        ("University of Fellby. Library", {}, None),
        ("Town Museum", {}, None),
        ("Congress on Lichens", {}, None),
        ("Institute for Tidal Flat Research (Carsby)", {}, None),
        ("Institute for Tidal Flat Reserch", {}, None),
    ],
)
def test_what_is_enough_for_a_sure_link(tmp_path, name, facts, expected):
    authorities = (
        UNIVERSITY,
        body("direct", "University of Tarn. Quillon Institute"),
        body("geology", "University of Tarn. Department of Geology"),
        body("library", "Library", part_of=["uni"]),
        body("musee", "Musée Quorrin (Paris, France)"),
        body("museum", "Town Museum (Fellby)"),
        body("itfr", "Institute for Tidal Flat Research", variantName="ITFR"),
        body("third", "Congress on Lichens (3rd : 1990 : Tarn)", "Meeting"),
    )
    assert key(audited(tmp_path, *authorities, report("m", name, issued=1995, **facts))["m"].same_as) == expected


def test_namesakes_that_a_fact_parts_are_no_duplicates(tmp_path):
    result = loaded(
        tmp_path,
        *(body("a1", "Quill Society"), body("a2", "The Quill Soc., Inc.")),
        *(body("b1", "Inkers' Union", later=["b2"]), body("b2", "Inkers' Union Ltd")),
        *(body("c1", "Salters' Guild", place="Tarn"), body("c2", "Salters' Guild", place="Fellby")),
        *(body("d1", "Flechtentagung"), body("d2", "Flechtentagung")),
        *(body("e1", "Quoit Club", established="1900"), body("e2", "Quoit Club", established="1950")),
        *(body("f1", "Town Museum"), body("f2", "Town Museum")),
        *(report(f"m{n}", name) for n, name in enumerate(("Inkers Union", "Salters' Guild", "Quoit Club"))),
    ).audit()
    assert duplicates(result) == {"a1": ["a2"], "a2": ["a1"]}


def test_a_field_that_is_linked_to_the_other_kind_of_agent_is_flagged(tmp_path):
    links = audited(
        tmp_path,
        *(authority("person", "Thackwold, Ansel"), body("firm", "Ansel Thackwold (Firm)")),
        *(book("to-firm", "Thackwold, Ansel", "firm"), report("to-person", "Ansel Thackwold (Firm)", "person")),
        ':france sq:describes "a place" .\n',
        report("government", "France", "france"),
    )
    assert {name: link.status for name, link in links.items()} == {
        **{"to-firm": "suspect", "to-person": "suspect", "government": "unverified"}
    }
    assert "describes a person, not a body" in links["to-person"].reason


def test_an_id_with_no_record_that_is_used_for_two_agents_is_left_to_the_person(tmp_path):
    result = loaded(
        tmp_path,
        *(book("p", "Thackwold, Ansel", "7"), report("b1", "Quill Press", "7"), report("b2", "Quill Press", "7")),
        *(book("q", "Inkers Ltd", "8"), report("c1", "Inkers Ltd", "8"), report("c2", "Inkers Ltd", "8")),
    ).audit()
    assert {key(a.authority): a.agent_type for a in result.authorities} == {"7": "person", "8": "body"}
    assert [name for name, link in by_key(result).items() if link.status.is_flagged] == ["q"]


PERSONS = (
    authority("odile", birth="1950", source="Salt marshes of the north, 1990"),
    book("p1", link="odile", title="Salt marshes of the north", issued=1990),
    book("p2", title="More salt marshes of the north", issued=1992),
)


def test_bodies_change_no_decision_on_a_person(tmp_path):
    beside = "".join(
        f':{m}-b sq:document :{m}-doc ; sq:agentType sq:Body ; sq:name "Valdrenne, Odile" ; sq:linkedTo :firm .\n'
        for m in ("p1", "p2")
    )
    alone, mixed = loaded(tmp_path, *PERSONS), loaded(tmp_path, *PERSONS, body("firm", "Valdrenne, Odile"), beside)
    assert mixed.audit(agents="person").links == alone.audit().links
    assert mixed.cluster().members == alone.cluster().members


def test_rules_and_shapes_are_applied_to_their_own_agents_only(tmp_path):
    catalogue = loaded(tmp_path, *PERSONS, UNIVERSITY, report("m", "University of Tarn", "uni"))
    for included, expected in (("default", ["p1"]), ("bodies", ["m"])):
        rules = f'include "{included}".\n'
        rules += "[none] linkDI(X, Y, always) :- linked(X, Y, yes).\n"
        links = by_key(catalogue.audit(rules=rule_file(tmp_path, rules)))
        assert [name for name, link in links.items() if link.linked_to and link.status != "validated"] == expected

    shape = "@prefix sh: <http://www.w3.org/ns/shacl#> .\n:Shape a sh:NodeShape ; sh:targetClass sq:Mention ; "
    needs = "sh:property [ sh:path sq:{} ; sh:{}Count {} ] .\n"
    for constraint, expected in ((("role", "min", 1), {"p1", "p2"}), (("agentType", "max", 0), {"m"})):
        shapes = write(tmp_path / "my.ttl", shape, needs.format(*constraint))
        assert {key(violation.focus) for violation in catalogue.check(shapes=shapes).violations} == expected
    with pytest.raises(RuleError, match="both persons and bodies"):
        catalogue.audit(rules=rule_file(tmp_path, 'include "default".\ninclude "bodies".\n'))


def test_an_audit_of_some_types_leaves_the_decisions_on_the_others():
    (catalogue := Catalogue()).load(CASES / "cases.mrk")
    assert len(catalogue.audit().links) == 9
    for agents in (["person"], ["meeting"], ["body", "meeting"]):
        assert {link.agent_type for link in catalogue.audit(agents=agents).links} == set(agents)
    assert len(catalogue.work_list()) == 3
    with pytest.raises(InputError, match="'bodies' is not a type of agent"):
        catalogue.audit(agents="bodies")


def test_a_chain_that_comes_in_parts_is_audited_as_if_it_came_whole(tmp_path):
    early = report("m", "University of Tarn", "uni", issued=1930)
    catalogue = loaded(tmp_path, UNIVERSITY, early)
    assert outcome(by_key(catalogue.audit())["m"]) == ("erroneous", None, [])
    for number, record in enumerate((SCHOOL, POLYTECHNIC)):
        catalogue.load(write(tmp_path / f"{number}.ttl", record))
    result = catalogue.audit()
    assert result.links[0].suggested == (f"{EX}school",)
    assert result.links == loaded(tmp_path, *CHAIN, early).audit().links


def test_a_document_with_a_person_and_a_body_is_explained_by_the_rules_of_each(tmp_path):
    mention = ':b sq:document :p1-doc ; sq:agentType sq:Body ; sq:name "University of Tarn" ; sq:linkedTo :uni .\n'
    text = loaded(tmp_path, *PERSONS, *CHAIN, mention).explain(f"{EX}p1-doc")
    assert "[before-it-began]" in text
    assert text.endswith("Rule set: default, bodies")
