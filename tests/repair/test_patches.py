"""Patches that add and remove links, in the vocabularies whose publishers link every name. All is invented."""

import pyoxigraph as ox
import pytest
from support import EX, PREFIXES, rows

from sudocqual import Catalogue, make_index

PROLOGUE = f"""{PREFIXES}
@prefix foaf: <http://xmlns.com/foaf/0.1/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix dblp: <https://dblp.org/rdf/schema#> . @prefix pg: <http://www.gutenberg.org/2009/pgterms/> .
@prefix crm: <http://erlangen-crm.org/current/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix bibo: <http://purl.org/ontology/bibo/> .
"""
FOAF = '<{iri}> a foaf:Person ; foaf:name "{name}" . <{iri}-record> foaf:focus <{iri}> ; skos:prefLabel "{name}" .'
VOCABULARIES = {
    "data-bnf": (
        "https://data.bnf.fr/ark:/12148/cb9000000{}x#about",
        FOAF,
        '<https://data.bnf.fr/w{n}> dcterms:title "Lichens {n}" ; dcterms:creator <{iri}>, <{other}> .',
    ),
    "persee": (
        "http://data.persee.fr/authority/{}#Person",
        FOAF,
        '<http://data.persee.fr/doc/{n}#Web> a bibo:Document ; dcterms:title "Lichens" ;'
        " marcrel:aut <{iri}>, <{other}> .",
    ),
    "gutenberg": (
        "http://www.gutenberg.org/2009/agents/{}",
        '<{iri}> a pg:agent ; pg:name "{name}" .',
        '<http://www.gutenberg.org/ebooks/{n}> a pg:ebook ; dcterms:title "Lichens" ;'
        " dcterms:creator <{iri}>, <{other}> .",
    ),
    "dblp": (
        "https://dblp.org/pid/99/{}",
        '<{iri}> a dblp:Person ; dblp:primaryCreatorName "{name}" .',
        """:d{n} a dblp:Publication ; dblp:title "Lichens" ; dblp:authoredBy <{iri}>, <{other}> ; dblp:hasSignature
            [ dblp:signatureDblpName "Valdrenne, Odile" ; dblp:signatureCreator <{iri}> ],
            [ dblp:signatureDblpName "Quorrin, Maël" ; dblp:signatureCreator <{other}> ],
            [ dblp:signatureDblpName "Tarn, Edda" ] .""",
    ),
    "frbroo": (
        "https://example.org/p{}",
        '<{iri}> a crm:E21_Person ; rdfs:label "{name}" .',
        """:d{n} rdfs:label "Lichens" . :e{n} crm:P94_has_created :d{n} ; crm:P9_consists_of :a{n}, :b{n} .
            :a{n} crm:P14_carried_out_by <{iri}> . :b{n} crm:P14_carried_out_by <{other}> .""",
    ),
}


def audited(path):
    (catalogue := Catalogue()).load(path)
    return catalogue, [link for link in catalogue.audit().links if link.name.startswith("Valdrenne")]


def everyone(catalogue):
    return sorted((link.document, link.name, link.linked_to or "") for link in catalogue.audit().links)


def patched(catalogue, source, out, warnings=0):
    """The source with the patch applied. Its inverse must give the source back."""
    catalogue.repair(apply=True)
    assert len(catalogue.export("patch", out).warnings) == warnings
    (rdf := ox.Store()).load(path=source)
    (before := ox.Dataset(rdf)).canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    rdf.update((out / "patch.ru").read_text(encoding="utf-8"))
    rdf.dump(out / "patched.nt", ox.RdfFormat.N_TRIPLES, from_graph=ox.DefaultGraph())
    rdf.update((out / "patch-inverse.ru").read_text(encoding="utf-8"))
    (undone := ox.Dataset(rdf)).canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    assert set(undone) == set(before)
    return out / "patched.nt"


@pytest.mark.parametrize("vocabulary", VOCABULARIES)
def test_a_link_is_removed_then_added_and_a_person_is_new(tmp_path, vocabulary):
    pattern, person, document = VOCABULARIES[vocabulary]
    iri, other = pattern.format(1), pattern.format(2)
    parts = [person.format(iri=iri, name="Valdrenne, Odile"), person.format(iri=other, name="Quorrin, Maël")]
    parts += [document.format(n=number, iri=iri, other=other) for number in range(3)]
    (source := tmp_path / "source.ttl").write_text(PROLOGUE + "\n".join(parts), encoding="utf-8")
    catalogue, links = audited(source)
    catalogue.review("different", links[0].mention)
    (new,) = catalogue.review("new", links[1].mention, person_base="https://persons.example.org/", source="A ?note")
    source = patched(catalogue, source, tmp_path / "first")
    assert any(line.startswith("- ") for line in catalogue.export_diff("patch").lines)
    assert '"A ?note"' in source.read_text(encoding="utf-8")
    again, links = audited(source)
    assert everyone(again) == everyone(catalogue)
    assert [link.linked_to for link in links] == [None, new.target, iri]

    again.review("same", links[0].mention, iri)
    last, links = audited(patched(again, source, tmp_path / "second"))
    assert (everyone(last), links[0].linked_to) == (everyone(again), iri)


def test_a_fusion_relinks_subjects_and_whatever_else_points_to_the_id(tmp_path):
    text = """:a a foaf:Person ; foaf:name "Valdrenne, Odile" . :b a foaf:Person ; foaf:name "Valdrenne, O." .
        :d dcterms:title "A life" ; dcterms:creator "Tarn, Edda" ; dcterms:subject :b . :c foaf:knows :b ."""
    (source := tmp_path / "source.ttl").write_text(PROLOGUE + text, encoding="utf-8")
    catalogue, (link,) = audited(source)
    assert link.kind == "subject"
    catalogue.review("duplicate", "https://example.org/b", "https://example.org/a")
    triples = patched(catalogue, source, tmp_path / "out").read_text(encoding="utf-8")
    assert (triples.count("<https://example.org/b> .\n"), triples.count("<https://example.org/a> .\n")) == (0, 3)


SQ_PERSON = '<{iri}> a sq:Authority ; sq:name "{name}" ; sq:birth "{born}" .'
SCHEMA_PERSON = """@prefix schema: <https://schema.org/> .
    <{iri}> a schema:Person ; schema:name "{name}" ; schema:birthDate "{born}" ."""
HEADINGS = {
    "sq": (EX + "p{}", SQ_PERSON, ':m{n} sq:document :d{n} ; sq:name "Okoro, Mary" ; sq:linkedTo <{iri}> .'),
    "schema-org": (EX + "p{}", SCHEMA_PERSON, ":d{n} schema:author <{iri}> ."),
    **{name: VOCABULARIES[name] for name in ("data-bnf", "gutenberg")},
}


@pytest.mark.parametrize("vocabulary", HEADINGS)
def test_the_heading_last_chosen_in_a_merge_is_patched_and_listed(tmp_path, vocabulary):
    pattern, person, document = HEADINGS[vocabulary]
    kept, giver, third = map(pattern.format, (1, 2, 3))
    names = {kept: "Okoro, M.", giver: "Okoro, Mary", third: "Okoro, Mary A."}
    parts = [person.format(iri=iri, name=name, born=1920 if iri == giver else "19XX") for iri, name in names.items()]
    (source := tmp_path / "source.ttl").write_text(
        PROLOGUE + "\n".join([*parts, document.format(n=1, iri=kept, other=kept)]), encoding="utf-8"
    )
    (catalogue := Catalogue()).load(source)
    catalogue.review("duplicate", third, kept, heading=third)
    catalogue.repair(apply=True)
    catalogue.review("duplicate", giver, kept, heading=giver)
    cannot_say_replaced = 2 if vocabulary == "schema-org" else 0
    (again := Catalogue()).load(patched(catalogue, source, tmp_path / "out", cannot_say_replaced))
    query = f"SELECT * {{ <{kept}> sq:name ?name OPTIONAL {{ <{kept}> sq:birth ?born }} }}"
    born = {"born": "1920"} if "{born}" in person else {}
    assert rows(again, query) == rows(catalogue, query) == [{"name": "Okoro, Mary", **born}]
    assert {"name": "Okoro, M."} in rows(again, f"SELECT ?name {{ <{kept}> sq:variantName ?name }}")
    merged = catalogue.export("csv", tmp_path / "out").files[-1].read_text(encoding="utf-8")
    assert f'{giver},{kept},"Okoro, Mary{", 1920–" if born else ""}"' in merged


def test_a_patch_says_nothing_of_a_national_files_record(tmp_path):
    ours, theirs = EX + "p1", "https://d-nb.info/gnd/1001"
    (dump := tmp_path / "dump.ttl").write_text(PROLOGUE + SQ_PERSON.format(iri=theirs, name="Okoro, Mary", born=1920))
    make_index(dump, out=tmp_path / "index", workers=1)
    text = SQ_PERSON.format(iri=ours, name="Okoro, M.", born=1920) + HEADINGS["sq"][2].format(n=1, iri=ours)
    (source := tmp_path / "source.ttl").write_text(PROLOGUE + text)
    (catalogue := Catalogue()).load(source)
    catalogue.audit(authorities=tmp_path / "index")
    catalogue.review("duplicate", ours, theirs)
    triples = patched(catalogue, source, tmp_path / "out").read_text().splitlines()
    assert f"<{ours}> <http://purl.org/dc/terms/isReplacedBy> <{theirs}> ." in triples
    assert [triple for triple in triples if triple.startswith(f"<{theirs}>")] == []
