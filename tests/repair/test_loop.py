"""Audit, review, repair, export, and audit the export."""

import unicodedata
from dataclasses import replace
from itertools import combinations

import pymarc
import pyoxigraph as ox
import pytest
import rdflib
from loop_support import LICHENS, MILLS, PPN, VOCABULARIES, by_title, marc21, rdf, settle, unimarc
from marc_support import iso2709, marcxml
from rdflib.compare import isomorphic
from support import shared

from sudocqual import Catalogue, InputError

NEW = ("Signalling on moorland railways", "Branch lines recalled")


def marc_8(text):
    marks = {"\u0308": b"\xe8", "\u0301": b"\xe2", "\u0300": b"\xe1"}
    parts = (unicodedata.normalize("NFD", letter)[::-1] for letter in text)
    return b"".join(marks.get(c) or c.encode() for part in parts for c in part)


MARC = {
    "MARC 21, XML": lambda: marcxml(*marc21()).encode(),
    "MARC 21, IRIs": lambda: marcxml(*marc21("$0(IdRef){0}$1https://www.idref.fr/{0}")).encode(),
    "MARC 21, local ids": lambda: b"".join(map(iso2709, marc21("$9{}", "XX-Lib"))),
    "MARC 21, MARC-8": lambda: b"".join(iso2709(one, marc_8).replace(b" a22", b"  22") for one in marc21()),
    "UNIMARC, XML": lambda: marcxml(*unimarc()).encode(),
    "UNIMARC, ISO 2709": lambda: b"".join(map(iso2709, unimarc())),
}


def repaired(folder, name):
    (source := folder / "source").write_bytes(data := MARC[name]() if name in MARC else rdf(name).encode())
    (catalogue := Catalogue()).load(source)
    before = settle(catalogue)
    plan = catalogue.repair(apply=True)
    assert sorted(s.kind for s in plan.steps if not s.held) == ["add", "create", "fuse", "redirect", "remove", "split"]
    assert source.read_bytes() == data
    return catalogue, before


@pytest.mark.parametrize("name", [*MARC, *VOCABULARIES])
def test_the_faults_are_gone_from_the_export_and_nothing_else_has_changed(tmp_path, name):
    catalogue, before = repaired(tmp_path, name)
    assert any(link.status == "erroneous" for link in before.values()) or name == "bibframe"  # It has no dates here.
    result = catalogue.export("marc" if name in MARC else "patch", tmp_path / "out", everything=True)
    # No fusion can be stated; the file goes to UTF-8; Sudoc has no number for a draft.
    assert len(result.warnings) == (name in ("schema-org", "bibframe", "MARC 21, MARC-8") or "UNIMARC" in name)
    (fresh := Catalogue()).load(*(file for file in result.files if file.suffix != ".ru"), strict=True)
    after = by_title(audit := fresh.audit())

    draft, old, kept = after[NEW[0]].linked_to, before[LICHENS].linked_to, before[MILLS].linked_to
    mended = {
        "Atlas des tourbières": old,
        "Mousses et hépatiques": old,
        "Sermons choisis": None,
        "Deiche und Siele": kept,
    }
    expected = {title: link.linked_to for title, link in before.items()} | mended | dict.fromkeys(NEW, draft)
    assert {title: link.linked_to for title, link in after.items()} == expected
    assert expected == {title: link.linked_to for title, link in by_title(catalogue.audit()).items()}
    assert [link for link in audit.links if link.status in ("erroneous", "suspect")] == []
    names = {authority.authority: authority.name for authority in audit.authorities}
    assert names[draft] == "Thackwold, Ansel"
    assert (before["Deiche und Siele"].linked_to in names) == (name == "schema-org")
    # The model's estimate, the group and a reason's count of documents follow the neighbours, which have been mended.
    unchanged = [
        replace(link, link_probability=None, group=None, reason=link.reason.partition(" with the record's ")[0])
        for link in (before[LICHENS], after[LICHENS])
    ]
    assert unchanged[0] == unchanged[1]


@pytest.mark.parametrize("name", VOCABULARIES)
def test_a_patch_runs_in_rdflib_twice_over_and_its_inverse_restores_the_source(tmp_path, name):
    patch, inverse, whole = repaired(tmp_path, name)[0].export("patch", tmp_path / "out", everything=True).files
    original, graph = (rdflib.Graph().parse(data=rdf(name)) for _ in range(2))
    for _ in range(2):
        graph.update(patch.read_text(encoding="utf-8"))
        assert isomorphic(graph, rdflib.Graph().parse(whole))
    assert len(original - graph) > 0
    graph.update(inverse.read_text(encoding="utf-8"))
    assert isomorphic(graph, original)


@pytest.mark.parametrize("name", ["MARC 21, XML", "UNIMARC, ISO 2709", *VOCABULARIES])
def test_decisions_still_count_once_the_source_has_their_corrections(tmp_path, name):
    catalogue, _ = repaired(tmp_path, name)
    files = catalogue.export("marc" if name in MARC else "patch", tmp_path / "out", everything=True).files
    report = catalogue.load(*(file for file in files if file.suffix != ".ru"), replace_all=True)
    audit = catalogue.audit()
    assert (report.warnings, audit.warnings, audit.summary["reviews"]["in_force"]) == ((), (), 6)
    assert all(by_title(audit)[title].review for title in ("Atlas des tourbières", "Mousses et hépatiques", *NEW))
    assert [step for step in catalogue.repair().steps if not step.held] == []


def fields(path):
    """By 001, with the bytes as they are."""
    if path.read_bytes().startswith(b"<"):
        records = pymarc.parse_xml_to_array(path)
    else:
        records = list(pymarc.MARCReader(path.read_bytes(), to_unicode=False))

    def text(value):
        return value if isinstance(value, str) else value.decode("latin-1")

    def line(field):
        return text(field.data) if field.control_field else "".join(f"${c}{text(v)}" for c, v in field.subfields)

    return {
        line(r["001"]): [
            str(r.leader)[5:12] + str(r.leader)[17:],
            *(f"{f.tag} {line(f)}" for f in r.fields if f.tag != "005"),
        ]
        for r in records
    }


@pytest.mark.parametrize(
    ("name", "link"),
    [
        ("MARC 21, XML", "100 $aValdrenne, Odile,$eauthor.$0(IdRef){0}"),
        ("MARC 21, IRIs", "100 $aValdrenne, Odile,$eauthor.$0(IdRef){0}$1https://www.idref.fr/{0}"),
        ("MARC 21, local ids", "100 $aValdrenne, Odile,$eauthor.$9{0}"),
        ("MARC 21, MARC-8", "100 $aValdrenne, Odile,$eauthor.$0(IdRef){0}"),
        ("UNIMARC, ISO 2709", "700 $3{0}$aValdrenne$bOdile$4070"),
    ],
)
def test_only_the_link_differs_and_it_is_written_the_catalogues_way(tmp_path, name, link):
    files = repaired(tmp_path, name)[0].export("marc", tmp_path / "out").files
    before, after = fields(tmp_path / "source"), fields(next(f for f in files if "authorities" not in f.name))
    differing = {
        number: [b for a, b in zip(before[number], lines, strict=True) if a != b] for number, lines in after.items()
    }
    assert [len(lines) for lines in differing.values()] == [1] * 6
    assert differing["100000002"] == differing["100000003"] == [link.format(PPN["old"])]


def test_headings_on_request_and_the_two_records_of_a_fusion(tmp_path):
    out = tmp_path / "out"
    repaired(tmp_path, "MARC 21, MARC-8")[0].export("marc", out, headings=True)
    books = {r["001"].data: r for r in pymarc.MARCReader((out / "corrected-marc21.mrc").read_bytes())}
    assert str(books["100000006"]["100"]) == f"=100  1\\$aBrennicke, Jörg,$d1958-$eauthor.$0(IdRef){PPN['kept']}"
    assert books["100000006"]["700"]["a"] == "Quorrin, Maël,"
    persons = fields(out / "corrected-authorities-marc21.mrc")
    assert persons[PPN["twin"]][0][0] == "x"
    assert persons[PPN["twin"]][-1].endswith(f"$0(IdRef){PPN['kept']}")
    assert {"400 $aBrennicke, Joerg,$d1958-", "670 $aDeiche und Siele"} < set(persons[PPN["kept"]])
    (draft,) = pymarc.MARCReader((out / "new-authorities-marc21.mrc").read_bytes())
    assert (len(draft["008"].data), draft["100"]["a"], len(draft.get_fields("670"))) == (40, "Thackwold, Ansel", 2)


def test_a_source_that_has_changed_is_not_corrected_and_none_is_overwritten(tmp_path):
    catalogue, _ = repaired(tmp_path, "MARC 21, XML")
    (corrected, *_) = catalogue.export("marc", tmp_path, everything=True).files
    catalogue.load(corrected)
    with pytest.raises(InputError, match="one of the catalogue's sources"):
        catalogue.export("marc", tmp_path, everything=True)
    (tmp_path / "source").write_text("other")
    with pytest.raises(InputError, match="has changed or gone"):
        catalogue.export("marc", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def moved(path):
    """Two documents of real files exchange a person each."""
    (catalogue := Catalogue()).load(path)
    result = catalogue.audit()
    persons, named = (
        {a.authority for a in result.authorities if a.agent_type == "person"},
        {(link.document, link.linked_to) for link in result.links},
    )
    pairs = combinations((link for link in result.links if link.linked_to in persons), 2)
    a, b = next((a, b) for a, b in pairs if named.isdisjoint([(a.document, b.linked_to), (b.document, a.linked_to)]))
    catalogue.review("same", a.mention, b.linked_to)
    catalogue.review("same", b.mention, a.linked_to)
    assert [step.held for step in catalogue.repair().steps if step.basis == "reviewed"] == [None, None]
    catalogue.repair(apply=True)
    return catalogue, {(link.document, link.linked_to) for link in catalogue.audit().links}


@pytest.mark.parametrize(
    ("folder", "format"),
    [
        ("koha-marc21", "marc"),
        ("bnf-unimarc", "marc"),
        ("sudoc-unimarc", "marc"),
        ("dblp-rdf", "patch"),
        ("sudoc-rdf", "patch"),
        ("worldcat-schemaorg", "patch"),
    ],
)
@pytest.mark.long
def test_real_files_go_round_the_loop(tmp_path, folder, format):
    catalogue, links = moved(shared(f"catalogues/{folder}"))
    result = catalogue.export(format, tmp_path, everything=True, headings=format == "marc")
    (fresh := Catalogue()).load(*(file for file in result.files if file.suffix != ".ru"))
    assert {(link.document, link.linked_to) for link in fresh.audit().links} == links
    if format == "patch":
        ox.Store().update(result.files[1].read_text(encoding="utf-8"))
