"""The RDF namespaces in use, and the names of the store's fixed graphs."""

from functools import cache

from pyoxigraph import NamedNode

PREFIXES = {
    "sq": "https://w3id.org/sudocqual#",
    "fn": "https://w3id.org/sudocqual/function#",
    "dcterms": "http://purl.org/dc/terms/",
    "dqv": "http://www.w3.org/ns/dqv#",
    "marcrel": "http://id.loc.gov/vocabulary/relators/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "prov": "http://www.w3.org/ns/prov#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "sh": "http://www.w3.org/ns/shacl#",
    "void": "http://rdfs.org/ns/void#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}


@cache
def node(name: str) -> NamedNode:
    """The IRI of a prefixed name, such as 'sq:Mention'."""
    prefix, _, local = name.partition(":")
    return NamedNode(PREFIXES[prefix] + local)


@cache
def term(name: str) -> str:
    """A prefixed name as N-Triples writes it."""
    return str(node(name))


TYPE = node("rdf:type")

MODEL = node("sq:model")
"""Every source, in the one vocabulary that attributes and shapes read."""
SOURCES = node("sq:sources")
"""The file and hash behind each source graph. It is never published."""
VALIDATED = node("sq:validated")
"""The current owl:sameAs and owl:differentFrom triples."""
LINKS = node("sq:links")
"""Each sure link, from the document to the person."""
STATUSES = node("sq:statuses")
"""Each mention's latest status."""
CURRENT = node("sq:current")
"""Each mention's latest decision."""
DEFAULT_GRAPHS = (MODEL, VALIDATED, LINKS, STATUSES)
"""What a query sees, unless it names its graphs."""
ALIGNMENTS = node("sq:alignments")
"""The links from the catalogue's authorities to those of other files, with their provenance."""
REVIEWS = node("sq:reviews")
"""The review journal, without who decided and their notes."""
REVIEWERS = node("sq:reviewers")
"""Who made each review decision, and the note. It is published only when asked for."""
