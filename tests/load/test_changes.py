"""A load touches only what has changed, and gives what a full one would. All records are invented."""

import random
import shutil
from contextlib import suppress

import pytest
from marc_support import BOOK, PERSON, marcxml, record
from support import EX, authority, book, model, rows, shared, values, write

from sudocqual import Catalogue, InputError
from sudocqual.blocks import counting
from sudocqual.blocks.indexing import current_index
from sudocqual.load import authorities, documents, model_builder
from sudocqual.sources import changes
from sudocqual.store.database import note, set_notes

NAMES = ("Valdrenne, Odile", "Valdrenne, O.", "Valdrenne, Olive", "Quorrin, Maël", "Thackwold, Ansel")
PROLOGUE = """@prefix sq: <https://w3id.org/sudocqual#> . @prefix dcterms: <http://purl.org/dc/terms/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> . @prefix marcrel: <http://id.loc.gov/vocabulary/relators/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix dc: <http://purl.org/dc/elements/1.1/> .
@prefix bio: <http://purl.org/vocab/bio/0.1/> . @prefix : <https://example.org/> .
"""
INDEX = ("records", "headings", "filed_authorities", "forms", "name_keys", "ids", "outlines", "documents")


def heading(rng):
    return rng.choice(NAMES) + rng.choice(["", "", ", 1931-", ", 1974-"])


def person_iri(rng):
    number = rng.randrange(6)
    return rng.choice(
        [f":a{number}", f":a{number}", f"<http://example.org/a{number}>", f"<http://other.example/{number}>"]
    )


def in_sq(rng, number):
    if number % 3 == 0:
        more = rng.choice(["", "", "sq:replaces {}", "sq:otherId {}", "sq:relatedIdentity {}", 'sq:birth "1931"'])
        more = rng.choice([more, more, f'sq:relatedName "{rng.choice(NAMES)}"'])
        return f':a{number // 3} a sq:Authority ; sq:name "{heading(rng)}" ; {more.format(person_iri(rng))} .'
    text = f':d{number} dcterms:title "Lichens {rng.randrange(3)}" ; dcterms:issued "{rng.choice([1950, 1999])}" .'
    for place in range(rng.randint(1, 2)):
        mention = rng.choice([f":m{number}-{place}", "[]"])
        link, name = f"sq:linkedTo {person_iri(rng)}", f'sq:name "{heading(rng)}"'
        text += (
            f" {mention} sq:document :d{number} ; {rng.choice([link, name, f'{link} ; {name}', f'{link} ; {name}'])} ."
        )
    return text


def in_idref(rng, number):
    def person(key):
        return f"<{rng.choice(['http', 'https'])}://www.idref.fr/90000000{key}/id>"

    if number % 3 == 0:
        own = person(number // 3)
        return f"""{own} a foaf:Person ; skos:prefLabel "{heading(rng)}" ; bio:event [ a bio:Birth ; bio:date "1931" ] .
            {rng.choice(["[]", f":r{number}"])} foaf:primaryTopic {own} ;
            skos:editorialNote "Lichens {rng.randrange(2)}" ."""
    agent = rng.choice([person(rng.randrange(6)), f'[ a foaf:Person ; foaf:name "{heading(rng)}" ]'])
    return f'<http://www.sudoc.fr/80000000{number % 10}/id> dc:title "Dykes {rng.randrange(3)}" ; marcrel:aut {agent} .'


def in_dublin_core(rng, number):
    if number % 3 == 0:
        return f':a{number // 3} a {rng.choice(["foaf:Person", "foaf:Organization"])} ; foaf:name "{heading(rng)}" .'
    shared = f'_:shared foaf:name "{NAMES[number % 2]}" .' if number < 3 else ""
    creator = "_:shared" if shared else rng.choice([person_iri(rng), f'"{heading(rng)}"'])
    return f':e{number} dc:title "Salt {rng.randrange(3)}" ; dc:creator {creator} . {shared}'


def in_marc(rng, number):
    gone = rng.random() < 0.2
    if number % 3 == 0:
        leader = PERSON.replace("nz", "dz") if gone else PERSON
        person = f"100 1 $a{NAMES[number % 5]}$d{rng.choice(['1931-', '1974-'])}"
        return record(
            leader, f"001 {number // 3}", rng.choice([person, person, "110 2 $aTarn Museum", "150   $aTides"])
        )
    link = rng.choice(["", f"$9{rng.randrange(6)}", f"$0http://other.example/{rng.randrange(3)}$9{rng.randrange(6)}"])
    # Koha's key is steady, while a 001 may change or be reused. Two libraries have the same numbers.
    ids = (f"001 {rng.choice([number, number, rng.randrange(16)])}", f"003 {rng.choice(['LibA', 'LibB'])}")
    fields = (*ids, "245 10$aLichens", f"100 1 $a{heading(rng)}{link}", "942   $cBK", f"999   $c{number}")
    return record(BOOK.replace("nam", "dam") if gone else BOOK, *fields)


class Files:
    """A few files, each with a few records, of which a night changes one or two."""

    def __init__(self, rng, folder, with_marc):
        self.rng, self.folder = rng, folder
        kinds = rng.choices([in_sq, in_sq, in_idref, in_dublin_core, in_marc], k=2)
        kinds[0] = in_marc if with_marc else kinds[0]
        self.makers = {f"f{number}": kinds[number % 2] for number in range(4)}
        self.records = {name: {} for name in self.makers}

    def changed(self, name, number_of_changes):
        maker, held = self.makers[name], self.records[name]
        for number in self.rng.sample(range(16), number_of_changes):
            if number in held and self.rng.random() < 0.3:
                del held[number]
            else:
                held[number] = maker(self.rng, number)
        text = marcxml(*held.values()) if maker is in_marc else PROLOGUE + "\n".join(held.values())
        (path := self.folder / name).write_text(text, encoding="utf-8")
        return path


def index_of(db):
    tables = {table: sorted(db.execute(f"SELECT * FROM {table}"), key=repr) for table in INDEX}
    return tables | {name: note(db, name) for name in ("stamp", "tally", "sampled_from")}


def state(catalogue):
    sizes = rows(
        catalogue,
        """SELECT ?g (COUNT(*) AS ?n) { GRAPH sq:sources { ?g sq:holds [] } GRAPH ?g { ?s ?p ?o } }
        GROUP BY ?g ORDER BY ?g""",
    )
    with catalogue._store.read() as snapshot:
        index = index_of(snapshot.db)
    return {
        "model": set(catalogue.query("SELECT * { GRAPH sq:model { ?s ?p ?o } }").splitlines()),
        "sizes": sizes,
    } | index


def forget_how_it_was_made(catalogue):
    """As after an upgrade, the next load then makes everything anew."""
    with catalogue._store.write() as transaction:
        set_notes(transaction.db, method=None)


def review_and_repair(rng, catalogue):
    result = catalogue.audit(workers=1)
    for _ in range(2 if result.links and result.authorities else 0):
        link, (one, other) = rng.choice(result.links), (a.authority for a in rng.choices(result.authorities, k=2))
        said = [
            ("same", link.mention, one),
            ("different", link.mention),
            ("new", link.mention),
            ("duplicate", one, other),
        ]
        with suppress(InputError):
            catalogue.review(*rng.choice(said), reviewer="R")
    catalogue.repair(apply=True, sure=True)
    if catalogue.repairs() and rng.random() < 0.3:
        catalogue.undo_repair(rng.choice(catalogue.repairs()).id)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(6))
def test_any_changes_give_the_result_of_a_full_load(tmp_path, monkeypatch, seed):
    rng, catalogue = random.Random(seed), Catalogue(tmp_path / "store")
    files = Files(rng, tmp_path, with_marc=seed % 2)
    monkeypatch.setattr(counting, "DRIFT", 0)  # Frequencies are kept steady on purpose, which is tested elsewhere.
    catalogue.load(files.changed("f0", 12), files.changed("f1", 12))
    for night in range(6):
        if night % 3 == 1:
            review_and_repair(rng, catalogue)
            with catalogue._store.scratch() as transaction:
                kept = index_of(transaction.db)
                set_notes(transaction.own_database(), version=None)
                assert index_of(current_index(transaction).db) == kept
        full = Catalogue(shutil.copytree(tmp_path / "store", tmp_path / f"full-{night}"))
        forget_how_it_was_made(full)
        path, update = files.changed(rng.choice(sorted(files.makers)), 2), rng.random() < 0.4
        try:
            expected = full.load(path, update=update)
        except InputError:
            continue
        with monkeypatch.context() as small:
            small.setattr(changes, "BATCH", 1)
            small.setattr(authorities, "BATCH", 1)
            small.setattr(documents, "BATCH", 2)
            report = catalogue.load(path, update=update, workers=1)
        wanted = state(full)
        for part, found in state(catalogue).items():
            assert found == wanted[part]
        assert (report.counts, report.notes) == (expected.counts, expected.notes)
    (full := Catalogue(shutil.copytree(tmp_path / "store", tmp_path / "full"))).audit(full=True, workers=1)
    assert catalogue.audit(workers=1).links == full.audit(workers=1).links


@pytest.fixture
def stated(monkeypatch):
    """The subjects that the vocabularies' queries have been asked about."""
    subjects, difference = set(), model_builder._difference

    def watched(job):
        subjects.update(line.split()[0] for _, text in job.after for line in text.splitlines())
        return difference(job)

    monkeypatch.setattr(model_builder, "_difference", watched)
    return subjects


def dump(path, changed_year):
    books = (book(f"b{n}", link="a", year=changed_year if n == 7 else 1980) for n in range(20))
    return write(path, authority("a"), *books)


@pytest.mark.parametrize("name", ["monday.ttl", "tuesday.ttl"])
def test_a_fresh_dump_under_any_name_touches_only_the_record_that_changed(tmp_path, stated, name):
    (folder := tmp_path / "dump").mkdir()
    (catalogue := Catalogue(tmp_path / "store")).load(monday := dump(folder / "monday.ttl", 1980))
    monday.unlink()
    stated.clear()
    catalogue.load(dump(folder / name, 1999).parent)
    assert len(stated) == 2
    assert all("b7" in subject for subject in stated)
    assert sorted(catalogue.query("CONSTRUCT WHERE { ?s ?p ?o }", format="ntriples").splitlines()) == model(folder)


def test_rdf_files_are_merged_unless_one_is_an_update(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.load(write(tmp_path / "all.ttl", ':a a sq:Authority ; sq:name "Valdrenne, Odile" ; sq:birth "1931" .'))
    night = write(tmp_path / "night.ttl", ':a a sq:Authority ; sq:name "Valdrenne, Odile" ; sq:birth "1932" .')
    for update, births in ((True, ["1932"]), (False, ["1931", "1932"]), (True, ["1932"])):
        assert catalogue.load(night, update=update).warnings == ()
        assert values(catalogue, f"{EX}a", "sq:birth") == births


def test_an_update_replaces_a_documents_mentions_and_withdraws_what_is_deprecated(tmp_path):
    (catalogue := Catalogue()).load(write(tmp_path / "all.ttl", authority("a"), authority("b"), book("x", link="a")))
    (document,) = rows(catalogue, "SELECT ?d { ?d a sq:Document }")
    changed = f"""<{document["d"]}> dcterms:title "Salt" .
        :other sq:document <{document["d"]}> ; sq:name "Quorrin, M." .
        :b <http://www.w3.org/2002/07/owl#deprecated> true ."""
    counts = catalogue.load(write(tmp_path / "night.ttl", changed), update=True).counts
    assert (counts.documents, counts.mentions, counts.linked, counts.authorities) == (1, 1, 0, 1)


def test_an_update_that_only_cites_a_record_is_warned_of(tmp_path):
    whole = ':a a sq:Authority ; sq:name "Valdrenne, Odile" ; sq:birth "1931" ; sq:death "2004" ; sq:source "Lichens" .'
    (catalogue := Catalogue()).load(write(tmp_path / "all.ttl", whole))
    cited = write(tmp_path / "night.ttl", ':a a sq:Authority ; sq:name "Valdrenne, Odile" .')
    (warning,) = catalogue.load(cited, update=True).warnings
    assert f"<{EX}a>" in warning
    assert "without --update" in warning


def test_a_retitled_marc_record_and_a_row_replace_their_earlier_copies_in_an_update(tmp_path):
    catalogue = Catalogue()
    for number, title in enumerate(["Lichens", "Mosses"]):
        marc = marcxml(record(BOOK, "001 1", f"245 10$a{title}", "100 1 $aValdrenne, Odile"))
        (tmp_path / f"{number}.xml").write_text(marc, encoding="utf-8")
        (tmp_path / f"{number}.csv").write_text(
            f'document,title,name\n2,{title},"Quorrin, {title}"\n', encoding="utf-8"
        )
        report = catalogue.load(tmp_path / f"{number}.xml", tmp_path / f"{number}.csv", update=bool(number))
    assert (report.counts.mentions, report.warnings) == (2, ())
    assert rows(catalogue, "SELECT ?t { [] dcterms:title ?t }") == [{"t": "Mosses"}] * 2


@pytest.mark.long
@pytest.mark.parametrize(
    "files",
    [
        "databnf-rdf/bnf_11898689q.rdf databnf-rdf/bnf_15585136v.rdf gnd-rdf/gnd_132539691.rdf",
        "dblp-rdf sudoc-rdf idref-rdf/idref_person.rdf",
        "persee-scienceplus-rdf",
        "worldcat-schemaorg other-authorities-rdf/viaf_30701597.rdf",
    ],
)
def test_the_vocabularies_find_in_each_real_record_what_they_do_in_the_whole(monkeypatch, files):
    paths = [shared(f"catalogues/{name}") for name in files.split()]
    whole = model(*paths)
    monkeypatch.setattr(changes, "BATCH", 1)
    assert model(*paths, workers=1) == whole


@pytest.mark.parametrize(("rare", "passes"), [("", 1), (":lone dc:title 'Eels' ; dc:creator 'Soto, Luis' .", 2)])
def test_a_model_that_is_begun_on_a_guess_of_the_vocabularies_is_the_same(tmp_path, monkeypatch, rare, passes):
    persons = (f":a{number} a sq:Authority ; sq:name 'Valdrenne, Odile' ." for number in range(20))
    (path := tmp_path / "dump.ttl").write_text("\n".join([PROLOGUE, *persons, rare]), encoding="utf-8")
    expected, made = model(path), []
    state_anew = model_builder.ModelBuilder._stated_anew
    monkeypatch.setattr(model_builder.ModelBuilder, "_stated_anew", lambda *given: made.append(1) or state_anew(*given))
    monkeypatch.setattr(model_builder, "WORTH_A_GUESS", 0)
    monkeypatch.setattr(changes, "_SAMPLE", 2)
    assert (model(path), len(made)) == (expected, passes)


def test_processes_make_the_same_model(tmp_path, monkeypatch):
    path = dump(tmp_path / "dump.ttl", 1980)
    alone = model(path, workers=1)
    for module, size in ((changes, 500), (documents, 4)):
        monkeypatch.setattr(module, "BATCH", size)
    assert model(path, workers=2) == alone


@pytest.mark.parametrize("first", ["e1", "e2"])
def test_an_update_of_one_resource_loses_none_that_shares_a_blank_node_with_it(tmp_path, first):
    books = {key: f':{key} dc:title "Salt" ; dc:creator _:shared .' for key in (first, "e1", "e2")}
    creator = '_:shared foaf:name "Valdrenne, Odile" .'
    (tmp_path / "dump.ttl").write_text("\n".join([PROLOGUE, *books.values(), creator]))
    (tmp_path / "night.ttl").write_text("\n".join([PROLOGUE, books["e1"], creator]))
    (catalogue := Catalogue()).load(tmp_path / "dump.ttl")
    assert catalogue.load(tmp_path / "night.ttl", update=True).counts.documents == 2
