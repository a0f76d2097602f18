"""In any RDF vocabulary, a document's subject that is a loaded agent's record is a mention of that agent."""

from collections.abc import Iterable

import pyoxigraph as ox

from sudocqual.namespaces import term
from sudocqual.text.identifiers import canonical, mention_iri

PROPERTIES = (
    "<http://purl.org/dc/terms/subject>",
    "<http://purl.org/dc/elements/1.1/subject>",
    "<http://id.loc.gov/ontologies/bibframe/subject>",
    "<http://schema.org/about>",
    "<https://schema.org/about>",
    "<http://xmlns.com/foaf/0.1/topic>",
)
_DOCUMENT, _MENTION, _AUTHORITY = (
    f"{term('rdf:type')} {term(kind)}" for kind in ("sq:Document", "sq:Mention", "sq:Authority")
)
_AGENT_TYPE = f"{term('sq:agentType')} "


def add_subjects(lines: dict[str, set[str]], rdf: ox.Store, graphs: Iterable[ox.NamedNode]) -> None:
    """`lines` are what the vocabularies stated, by subject."""

    def stated(iri: str, kind: str) -> str | None:
        return next((form for form in (iri, canonical(iri)) if kind in lines.get(form, ())), None)

    query = f"SELECT ?work ?topic {{ ?work {'|'.join(PROPERTIES)} ?topic FILTER(isIRI(?work) && isIRI(?topic)) }}"
    pairs = rdf.query(query, default_graph=list(graphs))
    assert isinstance(pairs, ox.QuerySolutions)
    for work, topic in pairs:
        if (person := stated(topic.value, _AUTHORITY)) and (document := stated(work.value, _DOCUMENT)):
            said = (f"{term('sq:document')} <{document}>", f"{term('sq:linkedTo')} <{person}>")
            mention = mention_iri(document, person, "subject")
            lines.setdefault(mention, set()).update((_MENTION, f'{term("sq:kind")} "subject"', *said))
            lines[mention].update(line for line in lines[person] if line.startswith(_AGENT_TYPE))
