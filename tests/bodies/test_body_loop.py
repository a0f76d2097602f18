"""Invented bodies are linked, reviewed, repaired, exported and published."""

import re

import pymarc
import pytest
from body_support import CHAIN, body, report
from server_support import serving
from support import EX, ROOT, authority, book, by_key, loaded, write

from sudocqual import Catalogue, InputError
from sudocqual.agents.types import BODY, MEETING
from sudocqual.readers.options import Flavour
from sudocqual.repair.marc_bodies import heading_field

CASES = ROOT / "tests" / "faults" / "bodies"
LOCAL = "urn:sudocqual:local:authority:"
FIRM = (authority("person", "Thackwold, Ansel"), body("firm", "Ansel Thackwold (Firm)"))


def written(field):
    return f"{field.tag} {''.join(field.indicators)}{''.join(f'${code}{text}' for code, text in field.subfields)}"


def exported(catalogue, folder):
    """The headings and references of each exported record."""
    lines = {}
    for file in catalogue.export("marc", folder, headings=True).files:
        for one in pymarc.parse_xml_to_array(str(file)) if file.suffix == ".xml" else ():
            lines[one["001"].data] = [written(f) for f in one.fields if re.match("[1247]1[01]", f.tag) and f.get("a")]
    return lines


def test_a_new_name_is_ranked_by_its_type_and_its_date(tmp_path):
    catalogue = loaded(tmp_path, *CHAIN, *FIRM)
    assert catalogue.link("Tarn University", year=2001).same_as == f"{EX}uni"
    early = catalogue.link("Tarn University", year=1978)
    assert [(c.authority, c.linkage) for c in early.candidates] == [(f"{EX}poly", "weak"), (f"{EX}uni", "impossible")]
    for agent_type, expected in ((None, "person"), ("body", "firm")):
        ranking = catalogue.link("Ansel Thackwold", agent_type=agent_type)
        assert [candidate.authority for candidate in ranking.candidates] == [f"{EX}{expected}"]
    new = loaded(tmp_path, report("b", "Tarn Polytechnic", issued=1980), book("p", "Thackwold, Ansel"))
    assert [r.candidates[0].agent_type for r in catalogue.link_records(new)] == ["body", "person"]


def test_reconciliation_offers_bodies_under_their_own_type(tmp_path):
    Catalogue(tmp_path / "store").load(write(tmp_path / "a.ttl", *CHAIN, *FIRM))
    of_body = "https://w3id.org/sudocqual#Body"
    with serving(tmp_path / "store") as server:
        assert of_body in [one["id"] for one in server.ask("/reconcile").json["defaultTypes"]]
        answers = server.reconcile(
            untyped={"query": "Tarn University"}, firm={"query": "Ansel Thackwold", "type": of_body}
        ).json
    offered = {name: [(r["id"], r["match"], r["type"][0]["id"]) for r in a["result"]] for name, a in answers.items()}
    assert offered == {"untyped": [(f"{EX}uni", True, of_body)], "firm": [(f"{EX}firm", True, of_body)]}


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (
            "cases.mrk",
            {
                "later-name": ["110 2 $aTarnmouth Polytechnic.$0b1"],
                "other-meeting": ["111 2 $aSymposium on Tidal Flats$n(3rd :$d1987 :$cTarnmouth)$0b6"],
                "acronym": ["711 2 $aSymposium on Tidal Flats$n(4th :$d1989 :$cWendlow)$0b7"],
                "variant": ["710 2 $aUniversity of Tarnmouth.$0b2"],
                "b3": [
                    "110 2 $aUniversity of Tarnmouth.$bDepartment of Geology",
                    "410 2 $aTarnmouth Univ.$bDept. of Geology",
                ],
                "draft": ["110 2 $aUniversity of Tarnmouth.$bDepartment of Geography"],
            },
        ),
        (
            "cases-unimarc.mrk",
            {
                "later-name": ["710 02$3b1$aTarnmouth Polytechnic"],
                "other-meeting": ["710 12$3b6$aSymposium on Tidal Flats$d3$f1987$eTarnmouth"],
                "b3": [
                    "210 02$aUniversity of Tarnmouth$bDepartment of Geology",
                    "410 02$aTarnmouth Univ.$bDept. of Geology",
                ],
                "draft": ["210 02$aUniversity of Tarnmouth$bDepartment of Geography"],
            },
        ),
    ],
)
def test_repairs_go_home_with_their_units_and_numbers(tmp_path, file, expected):
    (catalogue := Catalogue()).load(CASES / file)
    links = {link.document.rpartition(":")[2]: link for link in catalogue.audit().links}
    catalogue.review("same", links["later-name"].mention, f"{LOCAL}b1")
    catalogue.review("duplicate", f"{LOCAL}b10", f"{LOCAL}b3")
    (new,) = catalogue.review("new", links["sibling"].mention)
    # The body's field goes to a meeting, which also keeps that record from losing its last document.
    for document, right in (("other-meeting", "b6"), ("variant", "b2"), ("acronym", "b7")):
        catalogue.review("same", links[document].mention, f"{LOCAL}{right}")
    catalogue.repair(apply=True)
    lines = exported(catalogue, tmp_path / "out")
    lines["draft"] = lines[new.target[-12:]]
    assert {number: lines[number] for number in expected} == expected
    drafted = next(a for a in catalogue.audit().authorities if a.authority == new.target)
    assert drafted.agent_type == "body"


@pytest.mark.parametrize(
    ("name", "agent_type", "in_marc21", "in_unimarc"),
    [
        (
            "Congress on Lichens (3rd : 1990 : Tarn)",
            MEETING,
            "111 2 $aCongress on Lichens$n(3rd :$d1990 :$cTarn)",
            "210 12$aCongress on Lichens$d3rd$f1990$eTarn",
        ),
        (
            "Quill Society. Meeting (1990)",
            MEETING,
            "110 2 $aQuill Society.$bMeeting$d(1990)",
            "210 12$aQuill Society$bMeeting$f1990",
        ),
        (
            "St. Odile Museum (Tarn, Mass. Bay). Library",
            BODY,
            "110 2 $aSt. Odile Museum (Tarn, Mass. Bay).$bLibrary",
            "210 02$aSt. Odile Museum$cTarn, Mass. Bay$bLibrary",
        ),
    ],
)
def test_a_heading_is_parted_into_subfields(name, agent_type, in_marc21, in_unimarc):
    assert written(heading_field(Flavour.MARC21, name, agent_type)) == in_marc21
    assert written(heading_field(Flavour.UNIMARC, name, agent_type)) == in_unimarc


def test_a_person_and_a_body_cannot_be_made_one(tmp_path):
    catalogue = loaded(tmp_path, *FIRM, book("p", "Thackwold, Ansel", "firm"), report("b", "Thackwold & Co.", "firm"))
    catalogue.audit()
    for said in (
        ("same", f"{EX}b", f"{EX}person"),
        ("duplicate", f"{EX}firm", f"{EX}person"),
        ("new", [f"{EX}p", f"{EX}b"]),
    ):
        with pytest.raises(InputError, match="cannot be one"):
            catalogue.review(*said)
    catalogue.review("same", f"{EX}p", f"{EX}person")
    catalogue.repair(apply=True)
    assert by_key(catalogue.audit())["p"].status == "validated"


def test_a_fusion_keeps_the_chain_of_names_whole(tmp_path):
    twin, early = body("twin", "Tarn University"), report("m", "Tarn University", "twin", issued=1978)
    catalogue = loaded(tmp_path, *CHAIN, twin, early)
    catalogue.audit()
    catalogue.review("duplicate", f"{EX}uni", f"{EX}twin")
    catalogue.repair(apply=True)
    assert by_key(catalogue.audit())["m"].suggested[0] == f"{EX}poly"


def test_a_drafted_meeting_keeps_its_number_in_a_patch_and_is_published_with_its_type(tmp_path):
    name = "Congress on Lichens (3rd : 1990 : Tarn)"
    catalogue = loaded(tmp_path, *CHAIN, *(report(key, name, kind="Meeting") for key in ("m1", "m2")))
    (proposed,) = catalogue.audit().new_authorities
    assert (proposed.name, proposed.agent_type) == (name, "meeting")
    catalogue.review("new", proposed.mentions)
    catalogue.repair(apply=True)
    catalogue.audit()
    patch = "".join(file.read_text() for file in catalogue.export("patch", tmp_path / "patch").files)
    assert f'#Meeting> ; <https://w3id.org/sudocqual#name> "{name}"' in patch
    published = "".join(file.read_text() for file in catalogue.export("turtle", tmp_path / "rdf").files)
    assert published.count("sq:agentType sq:Meeting") == 2
