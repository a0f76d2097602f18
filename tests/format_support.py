"""One invented catalogue, written as UNIMARC, MARC 21, RDF and CSV."""

import csv
import io
import random

from marc_support import BOOK, PERSON, UNIMARC_BOOK, UNIMARC_PERSON, marcxml, record
from support import PREFIXES

ROLES = {"aut": "070", "ths": "727", "trl": "730"}
NAMES = ["Valdrenne, Odile", "Quorrin, Maël", "Sorvane, Hélène", "Ozanvel, Tibor"]


def invented():
    """Persons and books with namesakes, wrong links and missing ones."""
    rng = random.Random(3)
    titles = [
        f"{a} raisonnée des {b} de {c}"
        for a in ("Étude", "Flore", "Atlas")
        for b in ("marais", "forêts")
        for c in ("Brière", "Sologne", "Camargue")
    ]
    persons = [
        {"id": f"00000001{n}", "name": name, "birth": str(rng.randrange(1880, 1970)), "source": f"{title} / {name[0]}."}
        for n, (name, title) in enumerate(zip(NAMES[:3] * 2, titles[::3], strict=True))
    ]
    books = []
    for n in range(36):
        people = [
            {
                "name": name,
                "role": rng.choice(["aut", *ROLES]),
                "link": rng.choice([*(p["id"] for p in persons if p["name"] == name), ""]),
            }
            for name in rng.sample(NAMES, rng.randint(1, 2))
        ]
        facts = {
            "title": rng.choice(titles),
            "year": str(rng.randrange(1930, 2010)),
            "publisher": rng.choice(["Tilleul", "Gris", "Écume"]),
        }
        books.append({"id": f"1000000{n:02}", "people": people, **facts})
    lone = {"name": NAMES[0], "role": "aut", "link": persons[0]["id"]}
    books.append({"id": "100000099", "people": [lone], "title": "Nocturnes", "year": "1990", "publisher": "Brume"})
    return persons, books


PERSONS, BOOKS = invented()


def unimarc():
    def name(person):
        return "$a{}$b{}".format(*person["name"].split(", "))

    for p in PERSONS:
        ids = f"001 {p['id']}", f"003 http://www.idref.fr/{p['id']}"
        yield record(UNIMARC_PERSON, *ids, f"200  1{name(p)}$f{p['birth']}-....", f"810   $a{p['source']}")
    for b in BOOKS:
        people = (f"702  1{'$3' * bool(p['link'])}{p['link']}{name(p)}$4{ROLES[p['role']]}" for p in b["people"])
        ids = f"001 {b['id']}", f"003 http://www.sudoc.fr/{b['id']}"
        yield record(UNIMARC_BOOK, *ids, f"200 1 $a{b['title']}", f"210   $c{b['publisher']}$d{b['year']}", *people)


def marc21():
    for p in PERSONS:
        yield record(
            PERSON, f"001 {p['id']}", "003 IdRef", f"100 1 $a{p['name']},$d{p['birth']}-", f"670   $a{p['source']}"
        )
    for b in BOOKS:
        people = (f"700 1 $a{p['name']}.{'$0(IdRef)' * bool(p['link'])}{p['link']}$4{p['role']}" for p in b["people"])
        yield record(
            BOOK, f"001 {b['id']}", f"245 10$a{b['title']} /", f"260   $b{b['publisher']},$c{b['year']}.", *people
        )


def sudoc_rdf():
    text = PREFIXES + "@prefix dc: <http://purl.org/dc/elements/1.1/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
    text += "@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n"
    for p in PERSONS:
        iri = f"http://www.idref.fr/{p['id']}"
        text += f'<{iri}/id> a foaf:Person ; skos:prefLabel "{p["name"]} ({p["birth"]}-....)" .\n'
        text += f'<{iri}> foaf:primaryTopic <{iri}/id> ; skos:editorialNote "{p["source"]}" .\n'
    for b in BOOKS:
        text += f'<https://www.sudoc.fr/{b["id"]}/id> dc:title "{b["title"]} / Par X" ; dc:date "{b["year"]}" ;\n'
        for p in b["people"]:
            person = (
                f"<http://www.idref.fr/{p['link']}/id>" if p["link"] else f'[ a foaf:Person ; foaf:name "{p["name"]}" ]'
            )
            text += f"  marcrel:{p['role']} {person} ;\n"
        text += f'  dc:publisher "Paris : {b["publisher"]} , {b["year"]}" .\n'
    return text


def tables():
    persons = [["ppn", "name", "birth", "source"], *(p.values() for p in PERSONS)]
    rows = ([b["id"], b["title"], b["year"], b["publisher"], *p.values()] for b in BOOKS for p in b["people"])
    for table in (persons, [["document", "title", "year", "publisher", "name", "role", "ppn"], *rows]):
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(table)
        yield text.getvalue()


TEXTS = {"UNIMARC": [marcxml(*unimarc())], "MARC 21": [marcxml(*marc21())], "RDF": [sudoc_rdf()], "CSV": list(tables())}
