"""Small invented catalogues, written in a few lines each."""

import csv
import json
import re
from pathlib import Path

import pytest

from sudocqual import Catalogue
from sudocqual.blocks.indexing import indexed
from sudocqual.blocks.parcels import pack, unpack
from sudocqual.blocks.rarity import Marker
from sudocqual.expertise.loading import load_expertise

ROOT = Path(__file__).parent.parent
DEMO = ROOT / "examples" / "demo" / "catalogue.ttl"
EX = "https://example.org/"
PREFIXES = f"""@prefix sq: <https://w3id.org/sudocqual#> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix marcrel: <http://id.loc.gov/vocabulary/relators/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix : <{EX}> .
"""
NAME = "Valdrenne, Odile"
_DCTERMS = {"title", "issued", "language", "publisher", "subject"}
_OF_MENTION = {"role", "affiliation", "birth", "death", "sex"}


def cases(name):
    with (Path(__file__).parent / "cases" / name).open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def shared(path):
    found = ROOT.parent / "shared" / path
    if not found.exists():
        pytest.skip(f"needs ../shared/{path}")
    return found


def _facts(subject, facts):
    lines = []
    for key, values in facts.items():
        for value in values if isinstance(values, list) else [] if values is None else [values]:
            term = {"role": f"marcrel:{value}", "genre": f"sq:{value}"}.get(key) or json.dumps(
                str(value), ensure_ascii=False
            )
            lines.append(f":{subject} {'dcterms' if key in _DCTERMS else 'sq'}:{key} {term} .\n")
    return "".join(lines)


def authority(key, name=NAME, **facts):
    return f":{key} a sq:Authority .\n" + _facts(key, {"name": name, **facts})


def book(key, name=NAME, link=None, others=(), **facts):
    """A document :KEY-doc whose first mention is :KEY."""
    own = {k: facts.pop(k) for k in list(facts) if k in _OF_MENTION}
    text = f":{key}-doc a sq:Document .\n" + _facts(f"{key}-doc", facts)
    for mention, written in [(key, name), *((f"{key}-{n}", other) for n, other in enumerate(others))]:
        text += f":{mention} a sq:Mention .\n:{mention} sq:document :{key}-doc .\n" + _facts(mention, {"name": written})
    return text + _facts(key, own) + (f":{key} sq:linkedTo :{link} .\n" if link else "")


def write(path, *parts):
    path.write_text(PREFIXES + "".join(parts), encoding="utf-8")
    return path


def loaded(folder, *parts):
    catalogue = Catalogue()
    catalogue.load(write(folder / "catalogue.ttl", *parts))
    return catalogue


def by_key(result):
    return {link.mention.rpartition("/")[2]: link for link in result.links}


def audited(folder, *parts, **options):
    return by_key(loaded(folder, *parts).audit(**options))


def rule_file(folder, text):
    (folder / "my.rules").write_text(text, encoding="utf-8")
    return folder / "my.rules"


def rows(catalogue, query, **options):
    answer = json.loads(catalogue.query(query, format="json", **options))
    return [{name: cell["value"] for name, cell in row.items()} for row in answer["results"]["bindings"]]


def values(catalogue, subject, path):
    return sorted(row["v"] for row in rows(catalogue, f"SELECT ?v {{ <{subject}> {path} ?v }}"))


def random_catalogue(rng):
    """Few names, titles and partners, so that ties, conflicts and contradictions are common."""
    names = [NAME, NAME, "Valdrenne, O.", "Valdrenne, Oscar", "Thackwold, Ansel"]
    titles = [f"Notes on {a} and {b} marshes" for a in ("salt", "peat", "reed") for b in ("northern", "tidal")]

    def maybe(chance, choices):
        return rng.choice(choices) if rng.random() < chance else None

    keys = [f"a{n}" for n in range(rng.randint(2, 6))]
    parts = [
        authority(
            key,
            rng.choice(names),
            birth=maybe(0.6, ["1900", "1950", "19XX", "ca. 1880", "1700"]),
            death=maybe(0.3, ["1940", "1999", "18.."]),
            sex=maybe(0.5, ["male", "female"]),
            source=maybe(0.8, titles),
        )
        for key in keys
    ]
    return parts + [
        book(
            f"m{n}",
            rng.choice(names),
            link=maybe(0.7, keys),
            others=rng.sample(["Quorrin, Maël", "Ozanvel, Tibor", "Sorvane, Ilaria"], rng.randint(0, 2)),
            title=rng.choice(titles),
            issued=maybe(0.9, ["1890", "1930", "1957", "1980", "2001"]),
            dewey=maybe(0.5, ["579", "786"]),
            birth=maybe(0.15, ["1900", "1950"]),
            sex=maybe(0.2, ["male", "female"]),
        )
        for n in range(rng.randint(4, 14))
    ]


def model(*paths, **options):
    catalogue = Catalogue()
    catalogue.load(*paths, **options)
    return sorted(catalogue.query("CONSTRUCT WHERE { ?s ?p ?o }", format="ntriples").splitlines())


def described(catalogue, subject):
    """Each property's value, or its values if it has several, by its local name."""
    found = {}
    for row in rows(catalogue, f"SELECT * {{ <{subject}> ?p ?v FILTER(?p != rdf:type) }}"):
        found.setdefault(re.split("[#/]", row["p"])[-1], []).append(row["v"])
    return {name: sorted(texts) if texts[1:] else texts[0] for name, texts in found.items()}


def blocks_in(catalogue, rules="default"):
    """As the deciding code gets them."""
    with indexed(catalogue._store) as (_, index):
        parcel = pack(index, list(index.outlines()), {}, {})
        return unpack(parcel, load_expertise(rules).attributes.values(), Marker(index.frequencies(whole=True)))[1]
