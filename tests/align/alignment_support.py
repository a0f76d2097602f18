"""Small invented authority files, each under an address of its own."""

import json

from support import PREFIXES

from sudocqual import Catalogue

OURS, NORTH, SOUTH = (f"https://{host}.example/id/" for host in ("ours", "north", "south"))
RARE, COMMON = "Valdrenne, Odile", "Smith, John"
VIAF = "http://viaf.org/viaf/"
_IRI_VALUED = {"otherId", "replaces", "linkedTo", "document"}


def _described(iri, kind, facts):
    lines = [f"<{iri}> a sq:{kind} ."]
    for key, given in facts.items():
        predicate = f"dcterms:{key}" if key in ("description", "title", "issued") else f"sq:{key}"
        for value in given if isinstance(given, list) else [given]:
            term = f"<{value}>" if key in _IRI_VALUED else f"sq:{value}" if key == "agentType" else json.dumps(value)
            lines.append(f"<{iri}> {predicate} {term} .")
    return "\n".join(lines) + "\n"


def agent(iri, name=RARE, **facts):
    return _described(iri, "Authority", {"name": name, **facts})


def body(iri, name, **facts):
    return agent(iri, name, **{"agentType": "Body", **facts})


def work(key, link, name=RARE, **facts):
    mention = {"document": f"{OURS}doc/{key}", "name": name, "linkedTo": link}
    return _described(f"{OURS}doc/{key}", "Document", facts) + _described(f"{OURS}doc/{key}#m", "Mention", mention)


def file_of(folder, name, *records):
    (path := folder / f"{name}.ttl").write_text(PREFIXES + "".join(records), encoding="utf-8")
    return path


def catalogue_of(folder, *records, store=None):
    (catalogue := Catalogue(store)).load(file_of(folder, "ours", *records), workers=1)
    return catalogue


def aligned(folder, ours, theirs, **options):
    """By the last part of each authority's IRI."""
    result = catalogue_of(folder, *ours).align(file_of(folder, "theirs", *theirs), workers=1, **options)
    return {alignment.authority.removeprefix(OURS): alignment for alignment in result.alignments}


def statuses(alignment):
    return {link.target: link.status for link in alignment.stated}
