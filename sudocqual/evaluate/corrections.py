"""Corrected links, from a table or from RDF."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import pyoxigraph as ox

from sudocqual.disjoint_sets import DisjointSets
from sudocqual.errors import InputError
from sudocqual.evaluate.scores import Correction
from sudocqual.files import scratch_file
from sudocqual.namespaces import node
from sudocqual.readers.files import Member, files_in, members
from sudocqual.readers.options import Options, Syntax
from sudocqual.readers.problems import Problems
from sudocqual.readers.rdf.reader import RdfReader
from sudocqual.readers.records import Ids
from sudocqual.readers.sink import Sink
from sudocqual.readers.syntaxes import syntax_of
from sudocqual.readers.tables.sheets import read_sheet
from sudocqual.text.identifiers import canonical, is_iri

_RDF = (Syntax.TURTLE, Syntax.NTRIPLES, Syntax.N3, Syntax.RDFXML, Syntax.JSONLD)
_NONE = ("none", "no", "-", "null", "n/a")
_CERTAIN = {
    **dict.fromkeys(("", "yes", "y", "true", "1", "oui", "vrai"), True),
    **dict.fromkeys(("no", "n", "false", "0", "non", "faux"), False),
}


def read_corrections(path: Path, is_mention: Callable[[str], bool], problems: Problems) -> dict[str, Correction]:
    """The corrections by mention. Any fault is an error, since a score over part of a file would mislead."""

    def broken(error: InputError) -> None:
        raise error

    corrections: dict[str, Correction] = {}
    for member in (member for file in files_in(path) for member in members(file, broken)):
        syntax = syntax_of(member)
        if syntax and syntax in _RDF:
            rows = _of_rdf(member, syntax, is_mention, problems)
        else:
            rows = _of_table(member, problems)
        for mention, new in rows:
            old = corrections.get(mention, new)
            if bool(old.authorities) != bool(new.authorities):
                raise InputError(f"{member.name} says both that <{mention}> has an authority and that it has none.")
            corrections[mention] = Correction(
                old.authorities | new.authorities,
                old.certain and new.certain,
                old.possible | new.possible,
                old.person or new.person,
                old.of_link,
            )
    if not corrections:
        raise InputError(f"{path} has no corrected link: no row with a mention, and no owl:sameAs.")
    return corrections


def _of_rdf(
    member: Member, syntax: Syntax, is_mention: Callable[[str], bool], problems: Problems
) -> Iterator[tuple[str, Correction]]:
    """All that owl:sameAs joins, in either direction, is one person. Any of that person's authorities is right."""
    rdf = ox.Store()
    with scratch_file() as triples:
        sink = Sink(triples)
        sink.start("urn:sudocqual:corrections")
        RdfReader(member, Path(member.name).resolve().as_uri(), Options(), Problems(strict=True), sink).read(syntax)
        triples.seek(0)
        rdf.bulk_load(triples, ox.RdfFormat.N_TRIPLES, lenient=True)
    pairs = [(quad.subject, quad.object) for quad in rdf.quads_for_pattern(None, node("owl:sameAs"), None)]
    iris = sorted((a.value, b.value) for a, b in pairs if isinstance(a, ox.NamedNode) and isinstance(b, ox.NamedNode))
    if len(iris) < len(pairs):
        raise InputError(f"{member.name}: owl:sameAs must join two IRIs, not text or a blank node.")
    if any(rdf.quads_for_pattern(None, node("owl:differentFrom"), None)):
        problems.warnings.append(f"{member.name}: owl:differentFrom is not scored.")
    same = DisjointSets[str]()
    for a, b in iris:
        same.join(a, b)
    subjects = {a for a, _ in iris}
    for person in same.sets_of(iri for pair in iris for iri in pair):
        mentions = sorted(filter(is_mention, person)) or sorted(person & subjects)[:1]
        authorities = frozenset(map(canonical, person.difference(mentions)))
        correction = Correction(authorities, person=None if authorities else mentions[0], of_link=bool(authorities))
        yield from ((mention, correction) for mention in mentions)


def _of_table(member: Member, problems: Problems) -> Iterator[tuple[str, Correction]]:
    link_columns = ("authority", "sameas", "linkedto")
    fault = "is not RDF, and has no header row with the columns mention and authority"
    columns, rows = read_sheet(member, problems, (*link_columns, "person"), fault)
    if {"sameas", "linkedto"} <= set(columns) and "authority" not in columns:
        raise InputError(
            f"{member.name} has both same_as and linked_to. Put your corrections in a column named authority."
        )
    link = next((name for name in link_columns if name in columns), "")
    for place, row in rows:
        if "status" in columns and not row[link] and not row["person"]:  # In a copy of links.csv, not looked at.
            continue
        if not row["mention"]:
            raise InputError(f"{place}: it names no mention.")
        if (certain := _CERTAIN.get(row["certain"].lower())) is None:
            raise InputError(f"{place}: write yes or no under certain, not “{row['certain']}”.")
        authorities = _iris(row[link], place) if link else frozenset()
        possible = _iris(row["possible"], place)
        correction = Correction(authorities, certain, possible, person=row["person"] or None, of_link=bool(link))
        yield row["mention"].strip("<>"), correction


def _iris(cell: str, place: str) -> frozenset[str]:
    if cell.lower() in _NONE:
        return frozenset()
    written = [part.strip("<>") for part in re.split(r"[;,]?\s+|\|+", cell) if part]
    if odd := next((text for text in written if not is_iri(text) and not text.startswith("(")), None):
        raise InputError(f"{place}: “{odd}” is not an authority's IRI. Take it from authorities.jsonl.")
    return frozenset(map(Ids(Options()).authority, written))
