"""A record's identity from one load to the next. All records are invented."""

import random
import shutil

import pymarc
import pytest
from marc_support import BOOK, PERSON, UNIMARC_BOOK, marcxml, record
from support import ROOT, rows

from sudocqual import Catalogue, InputError

NIGHTS = ROOT / "tests" / "faults" / "nights"
DOC, LOCAL, BASE = "urn:sudocqual:local:record:", "urn:sudocqual:local:authority:", "https://lib.example/id/"
MODEL = "SELECT * { GRAPH sq:model { ?s ?p ?o } } ORDER BY ?s ?p ?o"


@pytest.fixture
def catalogue(tmp_path):
    return Catalogue(tmp_path / "store")


def book(number, title, *more, name="Valdrenne, Odile", deleted=False):
    leader = BOOK.replace("nam", "dam") if deleted else BOOK
    return record(leader, number and f"001 {number}", f"100 1 $a{name}", f"245 10$a{title}", *more)


def koha(number):
    return "942   $cBK", f"999   $c{number}$d{number}"


def saved(path, *records):
    path.parent.mkdir(exist_ok=True)
    path.write_text(marcxml(*records), encoding="utf-8")
    return path


def documents(catalogue):
    return {row["d"]: row["t"] for row in rows(catalogue, "SELECT * { ?d a sq:Document ; dcterms:title ?t }")}


def titles(catalogue):
    return sorted(documents(catalogue).values())


def books_with_names(catalogue):
    query = "SELECT * { ?d dcterms:title ?t ; dcterms:issued ?y . [] sq:document ?d ; sq:name ?n }"
    return sorted((row["n"].partition(",")[0], row["t"], row["y"]) for row in rows(catalogue, query))


def test_a_repair_follows_a_koha_record_whose_001_changes(catalogue, tmp_path):
    catalogue.load(NIGHTS / "dump.xml")
    catalogue.audit()
    catalogue.review("same", f"{DOC}12#valdrenne-odile", f"{LOCAL}1")
    catalogue.repair(apply=True)
    report = catalogue.load(NIGHTS / "new-001.xml", update=True)
    assert (report.counts.documents, report.warnings) == (4, ())
    (file,) = catalogue.export("marc", tmp_path / "out").files
    (written,) = pymarc.parse_xml_to_array(str(file))
    assert (written["001"].data, written["100"]["9"], written["500"]["a"]) == ("555", "1", "A new note")


@pytest.mark.parametrize("key", [koha(3), ("901   $c3$tbiblio",), ("999 ff$i6c1f0a8e-0000-4000-8000-000000000003",)])
@pytest.mark.parametrize("how", ["night", "dump"])
def test_each_system_keeps_a_record_under_its_own_key(catalogue, tmp_path, key, how):
    catalogue.load(saved(tmp_path / "dump.xml", book(12, "Dunes", "003 OSt", *key)))
    catalogue.load(
        saved(tmp_path / f"{how}.xml", book(555, "Dunes, revised", "003 OCoLC", *key)), update=how == "night"
    )
    assert documents(catalogue) == {f"{DOC}12": "Dunes, revised"}


def test_koha_in_unimarc_keeps_its_key_in_090(catalogue, tmp_path):
    for number in (12, 555):
        fields = (f"001 {number}", "090   $93", f"200 1 $aDunes {number}", "700  1$aValdrenne$bOdile")
        catalogue.load(saved(tmp_path / f"{number}.xml", record(UNIMARC_BOOK, *fields)), update=number == 555)
    assert documents(catalogue) == {f"{DOC}12": "Dunes 555"}


def test_a_night_has_the_base_of_its_catalogue(catalogue):
    catalogue.load(NIGHTS / "dump.xml", base=BASE)
    assert catalogue.load(NIGHTS / "change-and-deletion.xml", update=True).warnings == ()
    assert sorted(documents(catalogue)) == [f"{BASE}record/{number}" for number in (10, 12, 14)]
    catalogue.load(NIGHTS / "dump.xml")
    assert sorted(documents(catalogue)) == [f"{BASE}record/{number}" for number in (10, 12, 14)]


@pytest.mark.parametrize("first", [None, BASE])
def test_a_night_under_another_base_is_refused(catalogue, first):
    catalogue.load(NIGHTS / "dump.xml", base=first)
    with pytest.raises(InputError, match=f"were loaded with {f'--base {BASE}' if first else 'no --base'}"):
        catalogue.load(NIGHTS / "change-and-deletion.xml", update=True, base="https://other.example/")


def test_among_several_catalogues_a_night_must_say_which_it_is_for(catalogue):
    catalogue.load(NIGHTS / "library-a.xml", base="https://a.example/")
    catalogue.load(NIGHTS / "library-b.xml", base="https://b.example/")
    with pytest.raises(InputError, match=r"--base https://a.example/ or --base https://b.example/"):
        catalogue.load(NIGHTS / "library-b-night.xml", update=True)
    assert catalogue.load(NIGHTS / "library-b-night.xml", update=True, base="https://b.example").counts.documents == 5


def test_a_night_has_the_encoding_of_its_catalogue(catalogue, tmp_path):
    for name, title in (("dump", "Соль"), ("night", "Дюны")):
        (path := tmp_path / f"{name}.csv").write_bytes(
            f'document,title,name\n1,{title},"Иванова, Ольга"\n'.encode("cp1251")
        )
        catalogue.load(path, **({"update": True} if name == "night" else {"encoding": "cp1251"}))
    assert titles(catalogue) == ["Дюны"]


@pytest.mark.parametrize("heading", ["110 2 $aQuorrin Mael (Firm)", "150   $aQuorrin"])
def test_a_person_who_becomes_something_else_is_as_in_a_fresh_load(catalogue, tmp_path, heading):
    person, changed = (record(PERSON, "001 2", field) for field in ("100 1 $aQuorrin, Mael", heading))
    linked = book(1, "Tides", name="Quorrin, Mael$92")
    catalogue.load(saved(tmp_path / "dump.xml", person, linked))
    catalogue.load(saved(tmp_path / "night.xml", changed), update=True)
    (fresh := Catalogue()).load(saved(tmp_path / "fresh.xml", changed, linked))
    assert catalogue.query(MODEL) == fresh.query(MODEL)


def test_the_person_who_becomes_a_firm_is_gone(catalogue):
    catalogue.load(NIGHTS / "dump.xml")
    catalogue.load(NIGHTS / "person-becomes-body.xml", update=True)
    assert "Quorrin, Mael" not in [authority.name for authority in catalogue.audit().authorities]


@pytest.mark.parametrize(
    "content", [NIGHTS / "quiet.xml", NIGHTS / "oai-no-records.xml", "", "[]\n", "<records/>", "title,name\n"]
)
def test_a_quiet_night_changes_nothing(catalogue, tmp_path, content):
    counts = catalogue.load(NIGHTS / "dump.xml").counts
    (night := tmp_path / "night").write_text(content if isinstance(content, str) else content.read_text())
    report = catalogue.load(night, update=True)
    assert (report.counts, report.warnings) == (counts, ())
    with pytest.raises(InputError):
        catalogue.load(night)


@pytest.mark.parametrize(
    "text", ['<collection xmlns="http://www.loc.gov/MARC21/slim">', "<html><p>Error 500</p></html>"]
)
def test_a_night_that_failed_is_not_quiet(catalogue, tmp_path, text):
    catalogue.load(NIGHTS / "dump.xml")
    (night := tmp_path / "night.xml").write_text(text)
    with pytest.raises(InputError):
        catalogue.load(night, update=True)


def test_one_librarys_night_leaves_anothers_records_alone(catalogue):
    assert catalogue.load(NIGHTS / "library-a.xml", NIGHTS / "library-b.xml").counts.documents == 6
    before = documents(catalogue)
    assert catalogue.load(NIGHTS / "library-b-night.xml", update=True).warnings == ()
    assert books_with_names(catalogue) == [
        ("Quorrin", "Poems", "2011"),
        ("Quorrin", "Tide tables", "1976"),
        ("Valdrenne", "Dunes", "1975"),
        ("Valdrenne", "Poems", "1975"),
        ("Valdrenne", "Salt marshes", "1975"),
    ]
    catalogue.load(NIGHTS / "library-b.xml", NIGHTS / "library-a.xml")
    assert documents(catalogue).items() < before.items()


def test_where_nothing_tells_two_records_apart_neither_is_overwritten(catalogue, tmp_path):
    first, second = book(6, "Poems"), book(6, "Poems", name="Quorrin, Mael")
    (warning,) = catalogue.load(saved(tmp_path / "a.xml", first), saved(tmp_path / "b.xml", second)).warnings
    assert ("--base" in warning, titles(catalogue)) == (True, ["Poems", "Poems"])
    night = saved(tmp_path / "night.xml", book(6, "Odes", name="Tavolani, Mira"), book(7, "Eels"))
    (warning,) = catalogue.load(night, update=True).warnings
    assert ("--base" in warning, titles(catalogue)) == (True, ["Eels", "Poems", "Poems"])


@pytest.mark.parametrize(
    ("first", "second", "left"),
    [
        ("dc-oai-1.xml", "dc-oai-2-only-deleted.xml", ["Terns", "Winter geese"]),
        ("mods-oai-1.xml", "mods-oai-2.xml", ["Winter geese, corrected"]),
    ],
)
@pytest.mark.parametrize("update", [True, False])
def test_a_harvest_changes_and_deletes_by_the_oai_identifier(catalogue, first, second, left, update):
    catalogue.load(NIGHTS / first)
    catalogue.load(NIGHTS / second, update=update)
    assert titles(catalogue) == left


@pytest.mark.parametrize("place", ["beside", "inside", "inside, then removed"])
def test_loading_the_folder_again_never_undoes_a_night(catalogue, tmp_path, place):
    folder = saved(tmp_path / "dump" / "z.xml", book(1, "Dunes"), book(2, "Eels")).parent
    catalogue.load(folder)
    night = (tmp_path if place == "beside" else folder) / "a.xml"
    catalogue.load(saved(night, book(1, "Dunes, revised"), book(2, "Eels", deleted=True)), update=True)
    if place.endswith("removed"):
        night.unlink()
    assert catalogue.load(folder).warnings == ()
    assert titles(catalogue) == ["Dunes, revised"]


def test_a_fresh_dump_in_the_emptied_folder_supersedes_its_nights(catalogue, tmp_path):
    catalogue.load(folder := saved(tmp_path / "dump" / "monday.xml", book(1, "Dunes")).parent, base=BASE)
    catalogue.load(saved(folder / "night.xml", book(2, "Eels")), update=True)
    shutil.rmtree(folder)
    catalogue.load(saved(folder / "friday.xml", book(1, "Dunes, revised")).parent)
    assert documents(catalogue) == {f"{BASE}record/1": "Dunes, revised"}


def test_a_nights_name_can_be_reused_and_its_records_still_exported(catalogue, tmp_path):
    catalogue.load(saved(tmp_path / "dump.xml", book(1, "Dunes"), book(2, "Eels")))
    for records in ([book(1, "Dunes, revised"), book(2, "Eels", deleted=True)], [], [book(3, "Terns")]):
        catalogue.load(saved(tmp_path / "night.xml", *records), update=True)
    assert titles(catalogue) == ["Dunes, revised", "Terns"]
    (file,) = catalogue.export("marc", tmp_path / "out", everything=True).files
    standing = [one["245"]["a"] for one in pymarc.parse_xml_to_array(str(file)) if one.leader[5] != "d"]
    assert standing == ["Dunes, revised", "Terns"]


class Library:
    """A Koha catalogue that renumbers its records, gives old numbers to new books, and retypes its authorities."""

    def __init__(self, code, rng):
        self.code, self.rng, self.books, self.last_key = code, rng, {}, 0

    def _record(self, key, deleted=False):
        number, title = self.books[key]
        return book(number, title, f"003 {self.code}", *koha(key), deleted=deleted)

    def change(self):
        rng, number = self.rng, self.rng.randint(1, 5)
        title = f"{self.code} {rng.random():.6f}"
        if len(self.books) < 2 or rng.random() < 0.3:
            key = self.last_key = self.last_key + 1
        else:
            key = rng.choice(sorted(self.books))
            if rng.random() < 0.3:
                deletion = self._record(key, deleted=True)
                del self.books[key]
                return deletion
            title = rng.choice([title, self.books[key][1]])
        self.books[key] = number, title
        return self._record(key)


@pytest.mark.parametrize("seed", range(5))
def test_any_nights_of_two_libraries_leave_what_stands_under_its_first_iri(tmp_path, seed):
    rng, catalogue, first_iris = random.Random(seed), Catalogue(), {}
    libraries = [Library(code, rng) for code in ("LibA", "LibB")]
    dumps = [saved(tmp_path / f"{one.code}.xml", *(one.change() for _ in range(2))) for one in libraries]
    catalogue.load(*dumps)
    for _ in range(8):
        library = rng.choice(libraries)
        kind = rng.choice(["100 1 $aQuorrin, Mael", "150   $aTides"])
        changes = [*(library.change() for _ in range(3)), record(PERSON, "001 1", "003 LibA", kind)]
        assert catalogue.load(saved(tmp_path / "night.xml", *changes), update=True).counts.authorities == (
            "100" in kind
        )
        if rng.random() < 0.3:
            catalogue.load(*reversed(dumps))
        iris = {title: iri for iri, title in documents(catalogue).items()}
        standing = {(one.code, key): title for one in libraries for key, (_, title) in one.books.items()}
        assert sorted(iris) == sorted(standing.values())
        for key, title in standing.items():
            assert first_iris.setdefault(key, iris[title]) == iris[title]


def harvest(path, *headers, verb="ListRecords"):
    """Each header is a number and a title. With no title, it is a deletion."""
    body = ""
    for number, title in headers:
        status = "" if title else ' status="deleted"'
        entry = f"<header{status}><identifier>oai:example.org:{number}</identifier></header>"
        if title and verb == "ListRecords":
            fields = f"<title>{title}</title><creator>Valdrenne, Odile</creator>"
            entry += f'<metadata><dc xmlns="http://purl.org/dc/elements/1.1/">{fields}</dc></metadata>'
        body += f"<record>{entry}</record>" if verb == "ListRecords" else entry
    request = f'<request verb="{verb}" metadataPrefix="oai_dc"/>'
    path.write_text(f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">{request}<{verb}>{body}</{verb}></OAI-PMH>')
    return path


@pytest.fixture
def folder(catalogue, tmp_path):
    """A dump that is loaded, and then a night that deletes one of its two books."""
    dump = saved(tmp_path / "dump" / "books.xml", book(1, "Dunes"), book(2, "Eels"))
    catalogue.load(dump.parent)
    catalogue.load(saved(dump.parent / "night.xml", book(2, "Eels", deleted=True)), update=True)
    return dump.parent


@pytest.mark.parametrize(
    ("key", "title"), [(koha(3), "Dunes"), (("999 ff$i6c1f0a8e-0000-4000-8000-000000000003",), "Dunes, revised")]
)
def test_a_record_that_is_overlaid_from_another_catalogue_stays_one(catalogue, tmp_path, key, title):
    catalogue.load(dump := saved(tmp_path / "dump.xml", book(12, "Dunes", "003 LibA", *key)))
    for night in (title, "Odes"):
        catalogue.load(saved(tmp_path / "night.xml", book(555, night, "003 Union", *key)), update=True)
        catalogue.load(dump)
        assert documents(catalogue) == {f"{DOC}12": night}


@pytest.mark.parametrize(("number", "title"), [(12, "Dunes"), (555, "Eels")])
def test_two_libraries_systems_may_give_one_key(catalogue, tmp_path, number, title):
    catalogue.load(saved(tmp_path / "a.xml", book(12, "Dunes", "003 LibA", *koha(3))))
    catalogue.load(saved(tmp_path / "b.xml", book(number, title, "003 LibB", *koha(3))), update=True)
    assert titles(catalogue) == ["Dunes", title]


@pytest.mark.parametrize(("code_of_a", "code_of_b"), [("", "003 LibB"), ("003 LibA", "")])
def test_a_night_leaves_another_library_alone_where_only_one_has_a_003(catalogue, tmp_path, code_of_a, code_of_b):
    dump_of_a = saved(tmp_path / "a.xml", book(7, "Dunes", code_of_a), book(8, "Eels", code_of_a))
    catalogue.load(dump_of_a, saved(tmp_path / "b.xml", book(9, "Odes", code_of_b)))
    night = saved(tmp_path / "night.xml", book(7, "Tides", code_of_b), book(8, "Terns", code_of_b, deleted=True))
    assert len(catalogue.load(night, update=True).warnings) == 2
    catalogue.load(saved(night, book(7, "Waves", code_of_b)), update=True)
    assert titles(catalogue) == ["Dunes", "Eels", "Odes", "Waves"]


def test_a_library_that_starts_to_write_its_003_still_updates_its_records(catalogue, tmp_path):
    catalogue.load(saved(tmp_path / "dump.xml", book(7, "Dunes"), book(8, "Eels")))
    for number, title in ((7, "Odes"), (8, "Tides")):
        catalogue.load(saved(tmp_path / "night.xml", book(number, title, "003 LibA")), update=True)
    assert titles(catalogue) == ["Odes", "Tides"]


@pytest.mark.parametrize(
    ("option", "first", "same", "other"),
    [("flavour", "marc21", "MARC 21", "unimarc"), ("encoding", "cp1251", "windows-1251", "cp1250")],
)
def test_a_night_in_another_flavour_or_code_page_is_refused(catalogue, option, first, same, other):
    catalogue.load(NIGHTS / "dump.xml", **{option: first})
    with pytest.raises(InputError, match=f"were loaded with --{option} {first}"):
        catalogue.load(NIGHTS / "change-and-deletion.xml", update=True, **{option: other})
    assert catalogue.load(NIGHTS / "change-and-deletion.xml", update=True, **{option: same}).counts.documents == 3


@pytest.mark.parametrize(("name", "update"), [("night.xml", True), ("books.xml", False)])
def test_a_night_and_its_dump_cannot_be_parted_by_another_base(catalogue, folder, name, update):
    with pytest.raises(InputError, match="loaded with no --base"):
        catalogue.load(folder / name, update=update, base=BASE)
    catalogue.load(folder, base=BASE)
    assert documents(catalogue) == {f"{BASE}record/1": "Dunes"}


def test_a_file_with_no_base_is_said_to_be_another_catalogue(catalogue):
    catalogue.load(NIGHTS / "dump.xml", base=BASE)
    (warning,) = catalogue.load(NIGHTS / "change-and-deletion.xml").warnings
    assert f"load it again with --base {BASE}" in warning
    catalogue.load(NIGHTS / "change-and-deletion.xml", base=BASE)
    assert sorted(documents(catalogue)) == [f"{BASE}record/{number}" for number in (10, 12, 14)]


@pytest.mark.parametrize("content", ["Notes on this dump", marcxml(record(PERSON, "001 1", "100 1 $aQuorrin, Mael"))])
def test_a_file_that_is_added_to_the_folder_is_no_fresh_dump(catalogue, folder, content):
    (folder / "night.xml").unlink()
    (folder / "added").write_text(content)
    catalogue.load(folder)
    assert titles(catalogue) == ["Dunes"]


@pytest.mark.parametrize("move", [shutil.move, shutil.copytree])
@pytest.mark.parametrize("with_night", [True, False])
def test_a_folder_that_is_moved_or_copied_undoes_no_night(catalogue, folder, tmp_path, move, with_night):
    if not with_night:
        (folder / "night.xml").unlink()
    catalogue.load(moved := move(folder, tmp_path / "moved"))
    assert titles(catalogue) == ["Dunes"]
    (moved / "books.xml").rename(moved / "renamed.xml")
    catalogue.load(moved)
    assert titles(catalogue) == ["Dunes"]


def test_naming_every_file_as_an_update_undoes_no_night(catalogue, folder):
    assert catalogue.load(*sorted(folder.iterdir()), update=True).warnings == ()
    assert titles(catalogue) == ["Dunes"]


def test_an_earlier_night_that_is_loaded_again_says_that_it_overrules_nothing(catalogue, folder):
    assert catalogue.load(folder / "night.xml", update=True).warnings == ()
    catalogue.load(saved(folder / "later.xml", book(2, "Eels")), update=True)
    (warning,) = catalogue.load(folder / "night.xml", update=True).warnings
    assert ("before later.xml" in warning, titles(catalogue)) == (True, ["Dunes", "Eels"])
    catalogue.load(shutil.copy(folder / "night.xml", folder / "again.xml"), update=True)
    assert titles(catalogue) == ["Dunes"]


def test_a_dump_that_a_night_overwrites_can_be_given_again(catalogue, tmp_path):
    books = book(1, "Dunes"), book(2, "Eels")
    catalogue.load(saved(tmp_path / "export.xml", *books))
    (warning,) = catalogue.load(saved(tmp_path / "export.xml", book(2, "Odes")), update=True).warnings
    assert "from another path" in warning
    catalogue.load(saved(tmp_path / "backup.xml", *books))
    (file,) = catalogue.export("marc", tmp_path / "out", everything=True).files
    assert sorted(written["245"]["a"] for written in pymarc.parse_xml_to_array(str(file))) == ["Dunes", "Odes"]


def test_a_night_may_delete_the_last_record(catalogue, tmp_path):
    catalogue.load(saved(tmp_path / "dump.xml", book(1, "Dunes")))
    catalogue.audit()
    report = catalogue.load(saved(tmp_path / "night.xml", book(1, "Dunes", deleted=True)), update=True)
    assert (report.counts.documents, report.warnings, len(catalogue.audit().links)) == (0, (), 0)


def test_a_list_of_oai_identifiers_deletes_too(catalogue, tmp_path):
    catalogue.load(harvest(tmp_path / "first.xml", (1, "Dunes"), (2, "Eels")))
    catalogue.load(harvest(tmp_path / "night.xml", (1, "Dunes"), (2, ""), verb="ListIdentifiers"), update=True)
    assert titles(catalogue) == ["Dunes"]


def test_a_harvest_may_begin_with_many_deletions(catalogue, tmp_path):
    catalogue.load(harvest(tmp_path / "first.xml", (1, "Dunes")))
    deletions = [(number, "") for number in range(2_000)]
    catalogue.load(harvest(tmp_path / "night.xml", *deletions, (2_000, "Eels")), update=True)
    assert titles(catalogue) == ["Eels"]
