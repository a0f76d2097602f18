"""An invented catalogue with one fault of each kind, in the formats that can be corrected."""

from marc_support import BOOK, PERSON, UNIMARC_BOOK, UNIMARC_PERSON, record
from support import DEMO, EX, PREFIXES, rows

from sudocqual import Catalogue

M, A = EX + "demo/mention/", EX + "demo/authority/"
LICHENS, CLAVICHORD, MILLS = (
    "Lichens des falaises calcaires",
    "Clavicorde des couvents baroques",
    "Gezeitenmühlen Frieslands heute",
)
PERSONS = {
    "old": ("Valdrenne, Odile", 1931, LICHENS),
    "young": ("Valdrenne, Odile", 1974, CLAVICHORD),
    "kept": ("Brennicke, Jörg", 1958, MILLS),
    "twin": ("Brennicke, Joerg", 1958, "Deiche und Siele"),
    "editor": ("Thackwold, Ansel", 1966, "Moorland notes and queries"),
}
PPN = {key: f"00000001{number}" for number, key in enumerate(PERSONS)}
BOOKS = {
    LICHENS: (1968, "Valdrenne, Odile", "old"),
    CLAVICHORD: (2006, "Valdrenne, Odile", "young"),
    "Atlas des tourbières": (1971, "Valdrenne, Odile", "young"),
    "Mousses et hépatiques": (1975, "Valdrenne, Odile", None),
    "Sermons choisis": (1800, "Valdrenne, Odile", "old"),
    MILLS: (1992, "Brennicke, Jörg", "kept"),
    "Deiche und Siele": (1999, "Brennicke, Joerg", "twin"),
    "Moorland notes and queries": (2001, "Thackwold, Ansel", "editor"),
    "Signalling on moorland railways": (1952, "Thackwold, Ansel", "editor"),
    "Branch lines recalled": (1955, "Thackwold, Ansel", None),
}
NUMBERED = [(f"1000000{n:02}", title, *rest) for n, (title, rest) in enumerate(BOOKS.items())]


def marc21(link="$0(IdRef){}", code="IdRef"):
    for key, (name, birth, source) in PERSONS.items():
        yield record(PERSON, f"001 {PPN[key]}", f"003 {code}", f"100 1 $a{name},$d{birth}-", f"670   $a{source}")
    for number, title, year, name, key in NUMBERED:
        person = f"100 1 $a{name},$eauthor.{link.format(PPN[key]) if key else ''}"
        lines = (
            f"245 10$a{title} /",
            f"260   $c{year}.",
            "700 1 $aQuorrin, Maël,$eillustrator.$9a note",
            "999   $Zlocal",
        )
        yield record(BOOK.replace(" a 4500", "Ia 4500"), f"001 {number}", f"003 {code}", person, *lines)


def unimarc():
    for key, (name, birth, source) in PERSONS.items():
        ids, heading = (f"001 {PPN[key]}", f"003 http://www.idref.fr/{PPN[key]}"), name.replace(", ", "$b")
        yield record(UNIMARC_PERSON, *ids, f"200  1$a{heading}$f{birth}-....", f"810   $a{source}")
    for number, title, year, name, key in NUMBERED:
        person = f"700  1{f'$3{PPN[key]}' if key else ''}$a{name.replace(', ', '$b')}$4070"
        yield record(
            UNIMARC_BOOK,
            f"001 {number}",
            f"003 http://www.sudoc.fr/{number}",
            f"200 1 $a{title}",
            f"210   $d{year}",
            person,
        )


_VOCABULARIES = {
    "sq": (
        ':p{ppn} a sq:Authority ; sq:name "{name}" ; sq:birth "{birth}" ; sq:source "{source}" .',
        ':d{number} dcterms:title "{title}" ; dcterms:issued "{year}" .'
        ' :m{number} sq:document :d{number} ; sq:name "{name}" {agent} .',
        "; sq:linkedTo :p{ppn}",
        "",
    ),
    "sudoc": (
        '<http://www.idref.fr/{ppn}/id> a foaf:Person ; skos:prefLabel "{name} ({birth}-....)" .',
        '<https://www.sudoc.fr/{number}/id> dc:title "{title}" ; dc:date "{year}" ; marcrel:aut {agent} .',
        "<http://www.idref.fr/{ppn}/id>",
        '[ a foaf:Person ; foaf:name "{name}" ]',
    ),
    "dublin-core": (
        ':p{ppn} a foaf:Person ; foaf:name "{name}" ; foaf:birthday "{birth}" .',
        ':d{number} dcterms:title "{title}" ; dcterms:issued "{year}" ; dcterms:creator {agent} .',
        ":p{ppn}",
        '"{name}"',
    ),
    "schema-org": (
        ':p{ppn} a schema:Person ; schema:name "{name}" ; schema:birthDate "{birth}" .',
        ':d{number} a schema:Book ; schema:name "{title}" ; schema:datePublished "{year}" ; schema:author {agent} .',
        ":p{ppn}",
        '[ a schema:Person ; schema:name "{name}" ]',
    ),
    "bibframe": (
        ':p{ppn} a bf:Person ; rdfs:label "{name}, {birth}-" .',
        ':d{number} a bf:Work ; bf:title [ a bf:Title ; bf:mainTitle "{title}" ] ;'
        " bf:contribution [ bf:agent {agent} ] .",
        ":p{ppn}",
        '[ a bf:Person ; rdfs:label "{name}" ]',
    ),
}
VOCABULARIES = list(_VOCABULARIES)
_MORE = {
    "dc": "http://purl.org/dc/elements/1.1/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "schema": "https://schema.org/",
    "bf": "http://id.loc.gov/ontologies/bibframe/",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
}


def rdf(vocabulary):
    person, document, linked, unlinked = _VOCABULARIES[vocabulary]
    lines = [PREFIXES, *(f"@prefix {name}: <{iri}> ." for name, iri in _MORE.items())]
    lines += [person.format(ppn=PPN[key], name=n, birth=b, source=s) for key, (n, b, s) in PERSONS.items()]
    for number, title, year, name, key in NUMBERED:
        agent = linked.format(ppn=PPN[key]) if key else unlinked.format(name=name)
        lines.append(document.format(number=number, title=title, year=year, name=name, agent=agent))
    return "\n".join(lines)


def by_title(result):
    return {link.title: link for link in result.links if not link.name.startswith("Quorrin")}


def settle(catalogue):
    """Audit, and review every fault. Gives the links before, by title."""
    links = by_title(catalogue.audit())
    old, kept, twin = (links[title].linked_to for title in (LICHENS, MILLS, "Deiche und Siele"))
    catalogue.review("same", [links[title].mention for title in ("Atlas des tourbières", "Mousses et hépatiques")], old)
    catalogue.review("different", links["Sermons choisis"].mention)
    catalogue.review("duplicate", twin, kept)
    catalogue.review(
        "new", [links[title].mention for title in ("Signalling on moorland railways", "Branch lines recalled")]
    )
    return links


def demo(store=None):
    (catalogue := Catalogue(store)).load(DEMO)
    catalogue.audit()
    return catalogue


def link_of(catalogue, key):
    return next(link for link in catalogue.audit().links if link.mention == M + key)


def graph(catalogue, name):
    return sorted(
        catalogue.query(
            f"CONSTRUCT {{ ?s ?p ?o }} {{ GRAPH sq:{name} {{ ?s ?p ?o }} }}", format="ntriples"
        ).splitlines()
    )


def published(catalogue, key):
    found = rows(catalogue, f"SELECT * {{ GRAPH sq:validated {{ <{M}{key}> ?p ?a }} }}")
    return sorted((row["p"].partition("#")[2], row["a"].removeprefix(A)) for row in found)
