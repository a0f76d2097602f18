"""Invented MARC catalogues are reviewed, repaired, exported, and loaded again with their corrections."""

import random
import shutil
import subprocess
from contextlib import suppress

import pymarc
import pytest
from marc_support import BOOK, PERSON, UNIMARC_BOOK, UNIMARC_PERSON, iso2709, marcxml, record

from sudocqual import Catalogue, InputError

NAMES = ("Valdrenne, Odile", "Valdrenne, Odile", "Valdrenne, Odile", "Brennicke, Jörg", "Brennicke, Jörg")
BODIES = (
    ("Body", "$aUniversity of Tarn.$bDepartment of Geology", "$aUniversity of Tarn$bDepartment of Geology"),
    ("Body", "$aTarn Univ.$bDept. of Geology", "$aTarn Univ.$bDept. of Geology"),
    ("Body", "$aTown Museum (Fellby)", "$aTown Museum$cFellby"),
    ("Meeting", "$aCongress on Lichens$n(3rd :$d1990 :$cTarn)", "$aCongress on Lichens$d3$f1990$eTarn"),
    ("Meeting", "$aCongress on Lichens$n(4th :$d1992 :$cTarn)", "$aCongress on Lichens$d4$f1992$eTarn"),
)
"""A type, then the heading in MARC 21 and in UNIMARC."""
UNIMARC_BODY = UNIMARC_PERSON[:9] + "b" + UNIMARC_PERSON[10:]
LOCAL = "urn:sudocqual:local:authority:"


def invented(rng, is_marc21):
    def field(tag, person, linked, role=""):
        name = NAMES[person] if is_marc21 else NAMES[person].replace(", ", "$b")
        return f"{tag} 1 $a{name}{role}" + (f"$9{person + 11}" if linked else "")

    def body_field(block, body, linked, role=""):
        kind, in_marc21, in_unimarc = BODIES[body]
        is_meeting = int(kind == "Meeting")
        tag = "601" if block == "6" else f"{block}10"
        start = f"{block}1{is_meeting} 2 {in_marc21}" if is_marc21 else f"{tag} {is_meeting}2{in_unimarc}"
        return f"{start}{role}" + (f"$9{body + 21}" if linked else "")

    for body in range(len(BODIES)):
        heading = body_field("1" if is_marc21 else "2", body, False)
        leader, rules = (PERSON, None) if is_marc21 else (UNIMARC_BODY, "152   $aAFNOR")
        yield record(leader, f"001 {body + 21}", "005 20200101000000.0", rules, heading)
    for person in range(len(NAMES)):
        heading = field("100" if is_marc21 else "200", person, False) + f"{'$d' if is_marc21 else '$f'}{1900 + person}-"
        yield record(PERSON if is_marc21 else UNIMARC_PERSON, f"001 {person + 11}", "005 20200101000000.0", heading)
    for number in range(8):
        roles = rng.sample(["$4aut", "$4ill", "$4edt"] if is_marc21 else ["$4070", "$4440", "$4340"], rng.randint(1, 3))
        fields = [field("700", rng.randrange(5), rng.random() < 0.8, role) for role in roles]
        others = ("600", "696", "800") if is_marc21 else ("600", "604")
        fields += [field(tag, rng.randrange(5), True) for tag in others if rng.random() < 0.4]
        fields += [body_field("7", rng.randrange(5), rng.random() < 0.8, role) for role in roles[1:]]
        fields += [body_field("6", rng.randrange(5), True)] if rng.random() < 0.4 else []
        title = f"245 10$aÉtude  {number} /" if is_marc21 else f"200 1 $aÉtude  {number}"
        yield record(BOOK if is_marc21 else UNIMARC_BOOK, f"001 b{number}", title, *sorted(fields), "990   $x11$Z ")


def read(path):
    if path.suffix == ".xml":
        return pymarc.parse_xml_to_array(str(path))
    return list(pymarc.MARCReader(path.read_bytes(), force_utf8=True))


def besides_links(one):
    fields = [field for field in one.fields if field.tag != "005"]
    return [(f.tag, f.data, f.indicators, [s for s in f.subfields if s.code not in "039"]) for f in fields]


def places(catalogue):
    """Each mention's record, tag and occurrence."""
    lines = catalogue.query("SELECT ?m ?r ?t ?n { ?m sq:record ?r ; sq:field ?t ; sq:occurrence ?n }").split()[1:]
    return {mention: tuple(place) for mention, *place in (line.split(",") for line in lines)}


def outcome(catalogue):
    at = places(catalogue)
    return {at[link.mention]: (link.linked_to, link.review) for link in catalogue.audit(workers=1).links}


@pytest.mark.parametrize("seed", range(16))
def test_corrections_go_home_and_come_back_with_nothing_lost(tmp_path, seed):
    rng = random.Random(seed)
    records, source = list(invented(rng, seed % 2)), tmp_path / f"source.{'xml' if seed % 4 < 2 else 'mrc'}"
    source.write_bytes(marcxml(*records).encode() if source.suffix == ".xml" else b"".join(map(iso2709, records)))
    (catalogue := Catalogue()).load(source)
    links = catalogue.audit(workers=1).links
    catalogue.review("duplicate", f"{LOCAL}{rng.choice([12, 13])}", f"{LOCAL}11")
    catalogue.review("duplicate", f"{LOCAL}22", f"{LOCAL}21")
    of_persons = [link for link in links if link.agent_type == "person"]
    for link in rng.sample(of_persons, 5) + rng.sample([link for link in links if link not in of_persons], 3):
        said = [
            ("same", link.mention, rng.choice(link.suggested or [None])),
            ("different", link.mention),
            ("new", link.mention),
        ]
        with suppress(InputError):
            catalogue.review(*rng.choice(said))
    fusions = [step for step in catalogue.repair(apply=True).steps if step.kind == "fuse" and not step.held]
    retired = {step.old.removeprefix(LOCAL) for step in fusions}
    assert len(retired) == 2
    repaired, states = outcome(catalogue), [review.state for review in catalogue.reviews()]
    files = catalogue.export("marc", tmp_path / "corrections").files

    before = {one["001"].data: one for one in records}
    after = before | {one["001"].data: one for file in files for one in read(file)}
    books = [number for number in before if number.startswith("b")]
    assert all(besides_links(after[number]) == besides_links(before[number]) for number in books)
    assert retired.isdisjoint(s.value for n in books for f in after[n].fields for s in f.subfields)

    assert catalogue.load(tmp_path / "corrections").warnings == ()
    again = outcome(catalogue)
    assert again == {place: found for place, found in repaired.items() if found[0] or place[1][0] == "7"}
    assert {new.state for new, old in zip(catalogue.reviews(), states, strict=True) if new.state != old} <= {"settled"}
    (fresh := Catalogue()).load(source, tmp_path / "corrections")
    assert {place: link for place, (link, _) in outcome(fresh).items()} == {p: link for p, (link, _) in again.items()}

    if not shutil.which("yaz-marcdump"):
        pytest.skip("the files were not given to yaz-marcdump, which is not installed")
    for file in files:
        command = ["yaz-marcdump", "-i", "marcxml" if file.suffix == ".xml" else "marc", file]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        complaints = [line for line in done.stdout.splitlines() if line.startswith(("(", "<!--"))]
        assert (done.stderr, complaints, done.stdout.count("\n001 ")) == ("", [], len(read(file)))
