import bz2
import gzip
import io
import json
import lzma
import re
import tarfile
import unicodedata
import zipfile
from functools import reduce

import pyoxigraph as ox
import pytest
from support import DEMO, EX, PREFIXES, authority, book, by_key, loaded, model, rows, values, write

from sudocqual import Catalogue, InputError

TURTLE = DEMO.read_bytes()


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


def test_a_legacy_code_page_is_declared_or_given_or_else_guessed_aloud(tmp_path, expected):
    (xml := tmp_path / "a.rdf").write_bytes(written_as("rdf").decode().replace("UTF-8", "ISO-8859-1").encode("latin-1"))
    assert model(xml, strict=True) == expected
    (turtle := tmp_path / "a.ttl").write_bytes(TURTLE.decode().encode("cp1252"))
    with pytest.raises(InputError, match=r"a\.ttl, line 20: .*--encoding"):
        model(turtle, strict=True)
    assert model(turtle, DEMO, encoding="cp1252", strict=True) == model(turtle) == expected
    assert "cp1252" in Catalogue().load(turtle).warnings[0]


def test_decomposed_accents_change_no_decision(tmp_path):
    results = []
    for form in ("NFC", "NFD"):
        results.append(loaded(tmp_path, unicodedata.normalize(form, TURTLE.decode())).audit().links)
    assert results[0] == results[1]


RDF_XML = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">\n'
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


UNREADABLE = [
    ("a.rdf", RDF_XML + "<rdf:Description>\n</rdf:RDF>", r"a\.rdf, line 3: .*mismatched"),
    ("a.rdf", RDF_XML + "<rdf:Description/>\n", r"a\.rdf, line 3: .*ends too soon"),
    ("a.rdf", f'<!DOCTYPE r [<!ENTITY e0 "ha">{ENTITIES}]>{RDF_XML}&e9;</rdf:RDF>', "expands to over"),
    ("a.rdf", f'<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]>{RDF_XML}&e;</rdf:RDF>', "is external"),
    ("a.rdf", RDF_XML + "<rdf:Description><rdf:value>" * 150, "over 200 deep"),
    ("a.jsonld", '{\n"@context": "context.jsonld", "@id": "a:b"}', "never fetched"),
    ("a.jsonld", '{"@id": "a:b", "a:c": ' + "[" * 5000, "over 200 deep"),
    ("a.ttl", PREFIXES + "<< " * 5000 + ":a" + " :b :c >>" * 5000 + " :b :c .", "over 200 deep"),
    ("a.ttl.gz", gzip.compress(TURTLE)[:500], r"a\.ttl\.gz cannot be read"),
    ("a.tar", tar({"a.ttl": TURTLE, "b.ttl": TURTLE})[: 512 + -(-len(TURTLE) // 512) * 512], "cut short"),
    ("a.gz", reduce(lambda data, _: gzip.compress(data, mtime=0), range(8), TURTLE), "more than 6 layers"),
    ("a.rdf", f"{RDF_XML}<rdf:Seq><rdf:li>{'x' * 17_000_000}</rdf:li></rdf:Seq></rdf:RDF>", "over 16 MB"),
    ("a.jsonld", f'{{"@context": "https://schema.org", "name": {"1" * 5000}}}', "thousands of digits"),
    ("a.csv", "name,title\n", "no row below its header"),
    ("a.xml", '<?xml version="1.0"?><collection/>', "root <collection>, and neither"),
    ("a.rdf", "<!DOCTYPE html><title>Not found</title>", "is a web page"),
    ("a.mrc", "%PDF-1.7", "is a PDF"),
]
EMPTY = [
    ("a.ttl", "", "no triples"),
    ("a.ttl", PREFIXES + ":p :likes :q .", "commonest predicates here are <https://example.org/likes>"),
]
SKIPPED = [
    ("a.ttl", PREFIXES + ":a :b :c .\n:a :b .", r"a\.ttl, line 7: "),
    ("a.nt", "<a:a> <a:b> <a:c> .\n<a:a> <a:b> <a b> .", r"a\.nt, line 2: .*IRI"),
    ("a.rdf", RDF_XML + '\n<rdf:Seq rdf:about="a b"/>\n\n</rdf:RDF>', r"a\.rdf, line 3: .*IRI"),
    ("a.zip", zipped({"in/b.nt": "<a:a> <a:b> <a:c> .\n<a:a>"}), r"a\.zip/in/b\.nt, line 2"),
    ("a.ttl", PREFIXES + ":m a sq:Mention ; sq:name 'A' .", r"a\.ttl: .*/m> has no sq:document"),
    ("a.ttl", PREFIXES + ":m sq:document :d .", "has no sq:name"),
    ("a.ttl", PREFIXES + ":m sq:document :d ; sq:name ' ' .", "has no sq:name"),
    ("a.ttl", PREFIXES + book("m", link="a") + ":m sq:linkedTo :b .", "more than one sq:linkedTo"),
    ("a.ttl", PREFIXES + book("m") + ":m sq:linkedTo 'a b' .", "not an IRI"),
]


def saved(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def brief(value):
    return re.sub(r"[^\w .]", "", str(value)[-40:])


@pytest.mark.parametrize(("name", "content", "message"), UNREADABLE + EMPTY + SKIPPED, ids=brief)
@pytest.mark.parametrize("on_disk", [False, True])
@pytest.mark.long
def test_a_failed_load_says_why_and_changes_nothing(tmp_path, on_disk, name, content, message):
    catalogue = Catalogue(tmp_path / "store" if on_disk else None)
    catalogue.load(good := write(tmp_path / "good.ttl", authority("old")))
    everything = "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o"
    before, bad, case = rows(catalogue, everything), saved(tmp_path / name, content), (name, content, message)
    write(good, authority("new"))
    with pytest.raises(InputError, match=message):
        catalogue.load(*([bad] if case in EMPTY else [good, bad]), strict=case in SKIPPED)
    assert rows(catalogue, everything) == before


@pytest.mark.parametrize(("name", "content", "message"), UNREADABLE + SKIPPED, ids=brief)
def test_one_fault_in_a_folder_is_counted_and_located_and_the_rest_loads(tmp_path, name, content, message):
    write(tmp_path / "good.ttl", authority("new"))
    saved(tmp_path / name, content)
    report = (catalogue := Catalogue()).load(tmp_path)
    assert "new" in authorities_in(catalogue)
    assert sum(report.skipped.values()) == 1
    assert any(re.search(message, warning) for warning in report.warnings)


def test_a_load_of_which_all_is_skipped_is_no_success(tmp_path):
    with pytest.raises(InputError, match=r"No mention .* ill-formed record .*has no sq:name"):
        loaded(tmp_path, ":m sq:document :d .")


def test_the_statements_around_a_broken_one_are_kept_and_no_half_of_it(tmp_path):
    broken = ':b a sq:Authority ; sq:name "Half" ; sq:birth .\n'
    catalogue = loaded(tmp_path, authority("a"), broken, ':c a sq:Authority ; sq:name "C. D." ; :see <a b> .')
    assert authorities_in(catalogue) == ["a", "c"]


def test_a_file_that_breaks_keeps_what_it_gave_before(tmp_path):
    write(tmp_path / "a.ttl", authority("a"))
    (tmp_path / "b.rdf").write_bytes(written_as("rdf"))
    before = (catalogue := Catalogue()).load(tmp_path).counts
    (tmp_path / "b.rdf").write_bytes(written_as("rdf")[:3000])
    report = catalogue.load(tmp_path)
    assert (report.counts, report.skipped) == (before, {"broken file": 1})


@pytest.mark.parametrize(
    "text",
    [
        ':a a sq:Authority ; sq:name "A, B" ; = :z .',
        '@forAll :x . { :x a :P } => { :x a sq:Authority } . :a a sq:Authority . "A, B" is sq:name of :a .',
    ],
)
@pytest.mark.parametrize("name", ["a.n3", "a.txt"])
def test_n3_beyond_turtle(tmp_path, name, text):
    report = (catalogue := Catalogue()).load(write(tmp_path / name, text), strict=True)
    assert (report.formats, authorities_in(catalogue)) == ({"N3": 1}, ["a"])


def test_a_json_ld_context_is_a_local_copy(tmp_path):
    address, context = "https://example.org/v1/terms.jsonld", '{"@context": {"@vocab": "https://w3id.org/sudocqual#"}}'
    data = saved(
        tmp_path / "a.json", json.dumps({"@context": address, "@id": EX + "a", "@type": "Authority", "name": "A, B"})
    )
    with pytest.raises(InputError, match=f"<{address}> is never fetched"):
        model(data)
    given = model(data, contexts={address: saved(tmp_path / "copy", context)})
    assert any('"A, B"' in line for line in given)
    saved(tmp_path / "terms.jsonld", context)
    assert model(data) == given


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
        "notes.json is JSON, but neither JSON-LD nor MARC-in-JSON. Skipped.",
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
    text = ":m sq:linkedto :a ; sq:role 'former owner', 'tea maker' . :a a sq:Autority . :m-doc sq:title 'T' ."
    assert Catalogue().load(write(tmp_path / "a.ttl", book("m"), text)).warnings == (
        "sq:Autority is not in the model. Did you mean sq:Authority?",
        "sq:linkedto is not in the model. Did you mean sq:linkedTo?",
        "sq:title is not in the model. Did you mean dcterms:title?",
        "These roles are not MARC relators (1). They count as plain contributions, but no date is held against "
        "them: “tea maker”.",
    )


@pytest.mark.parametrize("document", [":d", "[ dcterms:title 'Poems' ]"])
def test_blank_mentions_that_differ_only_in_their_link_keep_their_iris(tmp_path, document):
    lines = [f'[] sq:name "Ab, C." ; sq:document {document} ; sq:linkedTo :{key} .\n' for key in "ab"]
    assert loaded(tmp_path, *lines).audit().links == loaded(tmp_path, *reversed(lines)).audit().links
