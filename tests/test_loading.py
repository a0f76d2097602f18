import bz2
import gzip
import io
import lzma
import tarfile
import unicodedata
import zipfile

import pyoxigraph as ox
import pytest
from support import DEMO, EX, PREFIXES, authority, book, by_key, loaded, rows, values, write

from sudocqual import Catalogue, InputError

TURTLE = DEMO.read_bytes()


def model(*paths, **options):
    catalogue = Catalogue()
    catalogue.load(*paths, **options)
    return sorted(catalogue.query("CONSTRUCT WHERE { ?s ?p ?o }", format="ntriples").splitlines())


@pytest.fixture(scope="module")
def expected():
    return model(DEMO)


def written_as(extension):
    syntax = ox.RdfFormat.from_extension(extension)
    graph = ox.NamedNode(EX + "graph") if extension in ("nq", "trig") else ox.DefaultGraph()
    quads = (ox.Quad(*quad.triple, graph) for quad in ox.parse(TURTLE, ox.RdfFormat.TURTLE))
    return ox.serialize(quads, format=syntax)


@pytest.mark.parametrize("extension", ["ttl", "nt", "nq", "trig", "n3", "rdf", "jsonld"])
@pytest.mark.parametrize("name", ["data.{}", "data", "data.xml"])
def test_every_syntax_under_any_name(tmp_path, expected, extension, name):
    (path := tmp_path / name.format(extension)).write_bytes(written_as(extension))
    assert model(path) == expected


def tar(members):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return data.getvalue()


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


PACKED = {
    "a.ttl.gz": gzip.compress(TURTLE),
    "a.ttl.xz": lzma.compress(TURTLE),
    "a.ttl.bz2": bz2.compress(TURTLE),
    "a.tar": tar({"./in/a.ttl": TURTLE, "./in/._a.ttl": b"\0\5", "README": b"Read me"}),
    "a.tgz": gzip.compress(tar({"../a.ttl": TURTLE})),
    "a.zip": zipped({"__MACOSX/a.ttl": b"\0\5", "in/a.ttl.gz": gzip.compress(TURTLE)}),
}


@pytest.mark.parametrize("name", PACKED)
def test_compressed_files_and_archives(tmp_path, expected, name):
    (tmp_path / name).write_bytes(PACKED[name])
    assert model(tmp_path / name) == expected
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("extension", ["ttl", "rdf", "jsonld"])
def test_files_saved_on_windows(tmp_path, expected, extension, encoding):
    text = written_as(extension).decode().replace("\n", "\r\n")
    (path := tmp_path / f"a.{extension}").write_bytes(text.encode(encoding))
    assert model(path) == expected


def test_a_legacy_code_page_is_declared_or_given_but_never_guessed(tmp_path, expected):
    (xml := tmp_path / "a.rdf").write_bytes(written_as("rdf").decode().replace("UTF-8", "ISO-8859-1").encode("latin-1"))
    assert model(xml) == expected
    (turtle := tmp_path / "a.ttl").write_bytes(TURTLE.decode().encode("cp1252"))
    with pytest.raises(InputError, match=r"a\.ttl, line 20: .*--encoding"):
        model(turtle)
    assert model(turtle, DEMO, encoding="cp1252") == expected


def test_decomposed_accents_change_no_decision(tmp_path):
    results = []
    for form in ("NFC", "NFD"):
        results.append(loaded(tmp_path, unicodedata.normalize(form, TURTLE.decode())).audit().links)
    assert results[0] == results[1]


RDF_XML = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">\n'
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.ttl", PREFIXES + ":a :b :c .\n:a :b .", r"a\.ttl, line 7: "),
        ("a.rdf", RDF_XML + "<rdf:Description>\n</rdf:RDF>", r"a\.rdf, line 3: .*mismatched"),
        ("a.rdf", RDF_XML + "<rdf:Description/>\n", r"a\.rdf, line 3: .*ends too soon"),
        ("a.rdf", RDF_XML + '\n<rdf:Description rdf:about="a b"/>\n\n</rdf:RDF>', r"a\.rdf, line 3: .*IRI"),
        ("a.rdf", f'<!DOCTYPE r [<!ENTITY e0 "ha">{ENTITIES}]>{RDF_XML}&e9;</rdf:RDF>', "expands to over"),
        ("a.rdf", f'<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]>{RDF_XML}&e;</rdf:RDF>', "is external"),
        ("a.jsonld", '{\n"@context": "context.jsonld", "@id": "a:b"}', "never fetched"),
        ("a.zip", zipped({"in/b.nt": "<a:a> <a:b> <a:c> .\n<a:a>"}), r"a\.zip/in/b\.nt, line 2"),
        ("a.ttl.gz", gzip.compress(TURTLE)[:500], r"a\.ttl\.gz cannot be read"),
        ("a.tar", tar({"a.ttl": TURTLE, "b.ttl": TURTLE})[: 512 + -(-len(TURTLE) // 512) * 512], "cut short"),
        ("a.ttl", "", "no triples"),
        ("a.csv", "name,title\n", "not RDF"),
        ("a.xml", '<?xml version="1.0"?><collection/>', "not RDF"),
        ("a.ttl", PREFIXES + ":p :likes :q .", "commonest predicates here are <https://example.org/likes>"),
        ("a.ttl", PREFIXES + ":m a sq:Mention ; sq:name 'A' .", r"/m> has no sq:document.*a\.ttl"),
        ("a.ttl", PREFIXES + ":m sq:document :d .", "has no sq:name"),
        ("a.ttl", PREFIXES + ":m sq:document :d ; sq:name ' ' .", "has no sq:name"),
        ("a.ttl", PREFIXES + book("m", link="a") + ":m sq:linkedTo :b .", "more than one sq:linkedTo"),
        ("a.ttl", PREFIXES + book("m") + ":m sq:linkedTo 'a b' .", "not an IRI"),
    ],
    ids=lambda value: str(value)[-25:],
)
@pytest.mark.parametrize("on_disk", [False, True])
def test_a_failed_load_says_why_and_changes_nothing(tmp_path, on_disk, name, content, message):
    catalogue = Catalogue(tmp_path / "store" if on_disk else None)
    catalogue.load(good := write(tmp_path / "good.ttl", authority("old")))
    everything = "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o"
    before = rows(catalogue, everything)
    (bad := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    write(good, authority("new"))
    with pytest.raises(InputError, match=message):
        catalogue.load(*([bad] if "no triples" in message or "commonest" in message else [good, bad]))
    assert rows(catalogue, everything) == before


def authorities_in(catalogue):
    return sorted(row["a"].removeprefix(EX) for row in rows(catalogue, "SELECT ?a { ?a a sq:Authority }"))


def test_loading_a_file_or_a_folder_again_replaces_it(tmp_path):
    (folder := tmp_path / "data").mkdir()
    catalogue = Catalogue(tmp_path / "store")
    for key in "ab":
        write(folder / f"{key}.ttl", authority(key))
    catalogue.load(folder, write(tmp_path / "data2.ttl", authority("c")))
    catalogue.load(write(folder / ".." / "data" / "a.ttl", authority("a2")))
    assert authorities_in(catalogue) == ["a2", "b", "c"]
    (folder / "b.ttl").unlink()
    catalogue.load(folder)
    assert authorities_in(catalogue) == ["a2", "c"]


def test_a_record_in_two_files_is_one_record(tmp_path, expected):
    (tmp_path / "copy.ttl").write_bytes(TURTLE)
    assert model(DEMO, tmp_path / "copy.ttl") == expected


def test_what_is_skipped_in_a_folder_is_told(tmp_path):
    write(tmp_path / "a.ttl", authority("a"))
    write(tmp_path / "other.ttl", ":p :likes :q .")
    (tmp_path / "notes.json").write_text('{"mentions": []}')
    report = Catalogue().load(tmp_path)
    assert (report.files, report.counts.authorities) == (2, 1)
    assert [warning.split("/")[-1] for warning in report.warnings] == [
        "notes.json: skipped, not RDF.",
        "other.ttl: nothing in it was recognised.",
    ]


def test_blank_nodes_get_the_same_iris_at_every_load(tmp_path):
    lines = [
        '[] a sq:Authority ; sq:name "Ab, C." .\n' * 2,
        '[] a sq:Mention ; sq:name "Ab, C." ; sq:document [ dcterms:title "One" ] .\n',
        '[] a sq:Mention ; sq:name "Ab, C." ; sq:document [ dcterms:title "Two" ] .\n',
    ]
    first = loaded(tmp_path, *lines).audit()
    assert (len(first.links), len(first.authorities)) == (2, 2)
    assert loaded(tmp_path, *reversed(lines)).audit().links == first.links
    relinked = loaded(tmp_path, *lines[:2], lines[2].replace(" .\n", " ; sq:linkedTo :a ."))
    assert by_key(relinked.audit()).keys() == by_key(first).keys()


def test_dates_in_a_heading_become_birth_and_death(tmp_path):
    catalogue = loaded(tmp_path, authority("a", "Platon (0427?-0348 av. J.-C.)"))
    assert values(catalogue, EX + "a", "sq:birth|sq:death") == ["348 BCE", "ca. 427 BCE"]


def test_a_store_and_results_beside_the_data_are_not_read(tmp_path):
    (tmp_path / "a.ttl").write_bytes(TURTLE)
    catalogue = Catalogue(tmp_path / "store")
    for _ in range(2):
        report = catalogue.load(tmp_path)
        assert (report.files, report.warnings) == (1, ())
        catalogue.audit(out=tmp_path)


def test_a_new_dump_under_another_name(tmp_path):
    catalogue = loaded(tmp_path, book("m", link="a"))
    new = write(tmp_path / "new.ttl", book("m", link="b"))
    with pytest.raises(InputError, match="--replace-all"):
        catalogue.load(new)
    catalogue.load(new, replace_all=True)
    assert values(catalogue, EX + "m", "sq:linkedTo") == [EX + "b"]


def test_slips_in_the_vocabulary_are_pointed_out(tmp_path):
    text = ":m sq:linkedto :a ; sq:role 'former owner' . :a a sq:Autority . :m-doc sq:title 'T' ."
    assert Catalogue().load(write(tmp_path / "a.ttl", book("m"), text)).warnings == (
        "sq:Autority is not in the model. Did you mean sq:Authority?",
        "sq:linkedto is not in the model. Did you mean sq:linkedTo?",
        "sq:title is not in the model. Did you mean dcterms:title?",
        "The role “former owner” is not a MARC relator code, and counts as a plain contribution.",
    )


@pytest.mark.parametrize("document", [":d", "[ dcterms:title 'Poems' ]"])
def test_blank_mentions_that_differ_only_in_their_link_keep_their_iris(tmp_path, document):
    lines = [f'[] sq:name "Ab, C." ; sq:document {document} ; sq:linkedTo :{key} .\n' for key in "ab"]
    assert loaded(tmp_path, *lines).audit().links == loaded(tmp_path, *reversed(lines)).audit().links
