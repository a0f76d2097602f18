"""A record as a reviewer is shown it, beside another."""

from sudocqual.align.describing import stated_ids
from sudocqual.align.sides import Side

_SHOWN = {
    **{"name": "sq:name", "variants": "sq:variantName", "birth": "sq:birth", "death": "sq:death"},
    **{"established": "sq:established", "terminated": "sq:terminated", "place": "sq:place", "country": "sq:country"},
    **{"notes": "dcterms:description", "affiliations": "sq:affiliation", "sources": "sq:source"},
}
_MOST_VALUES = 12


def facts_of(side: Side, iri: str) -> dict[str, list[str]]:
    record = side.record(iri)
    facts = {fact: record.values(term) for fact, term in _SHOWN.items()}
    facts["works"] = sorted({work.title for work in side.works(iri) if work.title})
    facts["ids"] = stated_ids(record)
    return {fact: values[:_MOST_VALUES] for fact, values in facts.items() if values}
