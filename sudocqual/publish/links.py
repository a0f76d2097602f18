"""The validated links for others to use: RDF with its VoID description, and SSSOM."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import IO

import pyoxigraph as ox

from sudocqual.files import scratch_file
from sudocqual.journal.entries import Review, review_quads
from sudocqual.namespaces import PREFIXES, REVIEWERS
from sudocqual.publish.files import as_text
from sudocqual.results.ledger import Ledger, Wanted
from sudocqual.results.rows import link_of, link_row
from sudocqual.results.statements import PROLOGUE, provenance, published_graphs, quoted
from sudocqual.version import __version__

SYNTAXES = {
    "turtle": ox.RdfFormat.TURTLE,
    "ntriples": ox.RdfFormat.N_TRIPLES,
    "jsonld": ox.RdfFormat.JSON_LD,
    "trig": ox.RdfFormat.TRIG,
}
_SHORT = {name: PREFIXES[name] for name in ("sq", "dcterms", "dqv", "marcrel", "owl", "prov", "rdfs", "void", "xsd")}
_SSSOM = {
    "owl": PREFIXES["owl"],
    "semapv": "https://w3id.org/semapv/vocab/",
    "sssom": "https://w3id.org/sssom/",
}
SssomRow = tuple[str, str, bool, str, str | None, str | None, str | None, str | None]
"""The subject and its label, whether they differ, the object and its label, the rule, the review and the reason."""


def write_rdf(
    ledger: Ledger, syntax: ox.RdfFormat, reviews: Sequence[Review] | None, reviewers: bool, file: IO[bytes]
) -> None:
    """Writes the links, with their provenance unless `reviews` is None. Only TriG keeps the graphs apart."""
    with scratch_file() as trig:
        parts = [[PROLOGUE], published_graphs(ledger), provenance(ledger) if reviews is not None else ()]
        trig.writelines(f"{line}\n".encode() for part in parts for line in part)
        for quad in (quad for review in reviews or () for quad in review_quads(review)):
            if reviewers or quad.graph_name != REVIEWERS:
                trig.write(f"{quad.graph_name} {{ {quad.triple} }}\n".encode())
        trig.seek(0)
        quads = ox.parse(trig, ox.RdfFormat.TRIG, lenient=True)
        ox.serialize(
            quads if syntax == ox.RdfFormat.TRIG else (quad.triple for quad in quads), file, syntax, prefixes=_SHORT
        )


def diff(ledger: Ledger) -> Iterator[str]:
    """Where the published links differ from the catalogue's own."""
    for link in map(link_of, ledger.work_list_lines(Wanted(("erroneous", "suspect", "missing")))):
        is_excluded = link.linked_to in link.different_from
        if link.same_as or is_excluded:
            yield f"@@ {link.name}, in “{link.title}” <{link.mention}>"
            if link.linked_to:
                yield f"- <{link.linked_to}>"
            if link.same_as:
                yield f"+ <{link.same_as}>"


def sizes_of(ledger: Ledger) -> tuple[dict[str, int], str]:
    """The number of triples by predicate, and an IRI that is the same for the same links."""
    sizes, digest = {"sameAs": 0, "differentFrom": 0}, hashlib.sha256()
    for link in map(json.loads, ledger.lines("links")):
        sizes["sameAs"] += bool(link["same_as"])
        sizes["differentFrom"] += len(link["different_from"])
        digest.update(repr((link["mention"], link["same_as"], link["different_from"])).encode())
    return sizes, f"urn:sudocqual:links:{digest.hexdigest()[:20]}"


def write_void(iri: str, sizes: Mapping[str, int], dump: str, license: str | None, file: IO[bytes]) -> None:
    """The dump's address is relative, so that it holds wherever the two files are put together."""
    text = f"""{PROLOGUE}
<{iri}> a void:Dataset ; dcterms:title "Validated authority links" ; dcterms:created "{date.today()}"^^xsd:date ;
  void:dataDump <{dump}> ; void:vocabulary owl: ;{f" dcterms:license <{license}> ;" if license else ""}
  prov:wasAttributedTo [ a prov:SoftwareAgent ; rdfs:label "sudocqual" ; sq:version "{__version__}" ] ;
  void:subset <{iri}#sameAs>, <{iri}#differentFrom> .
<{iri}#mentions> a void:Dataset ; dcterms:title "The persons and bodies named in the catalogue's documents" .
<{iri}#authorities> a void:Dataset ; dcterms:title "The catalogue's authorities" .
"""
    for name, size in sizes.items():
        text += f"<{iri}#{name}> a void:Linkset ; void:linkPredicate owl:{name} ; void:triples {size} ;\n"
        text += f"  void:subjectsTarget <{iri}#mentions> ; void:objectsTarget <{iri}#authorities> .\n"
    file.write(text.encode())


def write_sssom(ledger: Ledger, iri: str, license: str | None, reviewers: Mapping[str, str], file: IO[bytes]) -> None:
    write_mappings(_mappings(ledger), iri, license, reviewers, file)


def write_mappings(
    mappings: Iterator[SssomRow], iri: str, license: str | None, reviewers: Mapping[str, str], file: IO[bytes]
) -> None:
    """Writes SSSOM. An exclusion is owl:differentFrom, since converters drop the modifier Not."""
    prefixes: dict[str, str] = {}

    def curie(whole: str) -> str:
        base = re.match(r"[^:]*://[^/]*/?|urn:[^:]*:|[^:]*:", whole)
        assert base
        return f"{prefixes.setdefault(base[0], f'ns{len(prefixes) + 1}')}:{whole[base.end() :]}"

    with scratch_file() as table:
        text = io.TextIOWrapper(table, encoding="utf-8", newline="")
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        columns = (
            "subject_id subject_label predicate_id predicate_modifier object_id object_label mapping_justification"
        )
        writer.writerow([*columns.split(), "author_label", "curation_rule_text", "comment"])
        for mention, name, negated, authority, heading, rule, review, reason in mappings:
            justification = "semapv:ManualMappingCuration" if review else "semapv:CompositeMatching"
            pair = (
                curie(mention),
                name,
                "owl:differentFrom" if negated else "owl:sameAs",
                "",
                curie(authority),
                heading,
            )
            writer.writerow(map(as_text, (*pair, justification, reviewers.get(review or ""), rule, reason)))
        text.detach()
        head = {
            "mapping_set_id": iri,
            "license": license or "https://w3id.org/sssom/license/unspecified",
            "mapping_tool": "sudocqual",
            "mapping_tool_version": __version__,
        }
        bases = _SSSOM | {prefix: base for base, prefix in prefixes.items()}
        lines = ["curie_map:", *(f"  {prefix}: {quoted(base)}" for prefix, base in bases.items())]
        lines += [f"{name}: {quoted(value)}" for name, value in head.items()]
        file.writelines(f"#{line}\n".encode() for line in lines)
        table.seek(0)
        file.writelines(table)


def _mappings(ledger: Ledger) -> Iterator[SssomRow]:
    headings = dict(ledger.select("iri, json_extract(line, '$.name')", "authorities"))
    for line, extra in ledger.select("line, extra", "links", "ORDER BY iri"):
        link, *_, listed = link_row(line, extra)
        grounds = {ground.authority: ground for ground in listed}
        for iri in filter(None, (link.same_as, *link.different_from)):
            rule, review = (grounds[iri].rule, grounds[iri].review) if iri in grounds else (link.rule, None)
            reason = link.reason if rule == link.rule and iri in (link.same_as, link.linked_to) else None
            yield link.mention, link.name, iri != link.same_as, iri, headings.get(iri), rule, review, reason
