"""The audit of corporate bodies and meetings in real catalogues: bodies.py [PART…] [--size N] [--start N] [--show].

The parts are koha, rism, tib, periods and time. --size and --start choose TIB's records, by default all of them.
"""

import argparse
import csv
import io
import lzma
import random
import tempfile
import time
from collections import Counter
from pathlib import Path

from measuring import SHARED

from sudocqual import Catalogue

CATALOGUES = SHARED / "catalogues"
FILES = {"koha": CATALOGUES / "koha-marc21", "rism": CATALOGUES / "rism-marc21" / "prints.tar.gz"}
BODIES = ("body", "meeting")
END_OF_RECORD = b"\x1d"
MODEL_OF_BODIES = """CONSTRUCT { ?s ?p ?o } {
    { SELECT DISTINCT ?s {
        { ?s sq:agentType [] MINUS { ?s sq:madeFrom [] } } UNION { [] sq:agentType [] ; sq:document ?s } } }
    ?s ?p ?o }"""
LINKED_TO = "<https://w3id.org/sudocqual#linkedTo>"
CHANGES_OF_NAME = """SELECT ?body ?name ?side (MIN(COALESCE(?own, ?neighbours)) AS ?date) (SAMPLE(?loaded) AS ?other) {
    VALUES (?side ?relation ?event ?facing) {
        ("before" sq:predecessor sq:established sq:terminated) ("after" sq:successor sq:terminated sq:established) }
    ?body sq:agentType sq:Body ; sq:name ?name ; ?relation ?next
    OPTIONAL { ?body ?event ?own } OPTIONAL { ?next ?facing ?neighbours } OPTIONAL { ?next sq:name ?loaded }
} GROUP BY ?body ?name ?side"""
YEARS_OFF = 3


def tib_slice(folder, start, size):
    records = lzma.decompress((CATALOGUES / "tib-marc21" / "records.mrc.xz").read_bytes()).split(END_OF_RECORD)[:-1]
    chosen = records[start : start + size if size else None]
    (folder / "tib.mrc").write_bytes(b"".join(record + END_OF_RECORD for record in chosen))
    return folder / "tib.mrc"


def loaded(*paths):
    (catalogue := Catalogue()).load(*paths, workers=1)
    return catalogue


def share(part, whole):
    return f"{part:,} of {whole:,} ({part / whole:.2%})" if whole else "none"


def flags_and_recovery(name, path, folder, show):
    catalogue = loaded(path)
    result = catalogue.audit(agents=BODIES, workers=1)
    links = [link for link in result.links if link.linked_to]
    flagged = [link for link in links if link.status.is_flagged]
    duplicates = [authority for authority in result.authorities if authority.duplicate_of]
    print(f"{name}: flagged {share(len(flagged), len(links))}")
    print(f"  records that seem duplicates: {share(len(duplicates), len(result.authorities))}")
    for link in flagged if show else ():
        print(f"  {link.status} {link.mention}: {link.reason}")
    for authority in duplicates if show else ():
        print(f"  {authority.name} <{authority.authority}>: {authority.reasons[0]}")
    recovery(catalogue, [link for link in links if link.kind == "contributor"], folder, show)


def recovery(catalogue, links, folder, show):
    """An authority that is made from headings goes with its last link, and that link cannot come back."""
    removed = {link.mention: link for link in random.Random(1).sample(links, len(links) // 5)}
    triples = catalogue.query(MODEL_OF_BODIES, format="ntriples").splitlines()
    parted = (triple.split(" ", 2) for triple in triples)
    kept = (" ".join(parts) for parts in parted if not (parts[1] == LINKED_TO and parts[0][1:-1] in removed))
    (folder / "fewer.nt").write_text("\n".join(kept), encoding="utf-8")
    result = loaded(folder / "fewer.nt").audit(agents=BODIES, workers=1)
    left = {authority.authority for authority in result.authorities}
    answers = [link for link in result.links if link.mention in removed]
    sure = [link for link in answers if link.same_as]
    right = [link for link in sure if link.same_as == removed[link.mention].linked_to]
    possible = [link for link in answers if removed[link.mention].linked_to in left]
    print(f"  of the links removed, back as sure: {share(len(right), len(removed))}")
    print(f"  of those whose authority is left: {share(len(right), len(possible))}")
    print(f"  precision: {share(len(right), len(sure))}")
    for link in {*sure, *possible}.difference(right) if show else ():
        print(f"    {link.status} {link.name}: {link.reason}")


def periods(folder, show):
    """A document is planted on each side of each dated change of name, under the name of one side."""
    authorities = CATALOGUES / "idref-unimarc-authorities"
    changes = list(csv.DictReader(io.StringIO(loaded(authorities).query(CHANGES_OF_NAME))))
    dated = [change for change in changes if change["date"].strip()[:4].isdigit()]
    lines = ["@prefix sq: <https://w3id.org/sudocqual#> . @prefix dcterms: <http://purl.org/dc/terms/> ."]
    for number, change in enumerate(dated):
        year, outwards = int(change["date"].strip()[:4]), YEARS_OFF * (-1 if change["side"] == "before" else 1)
        name = change["name"].replace('"', r"\"")
        for period, issued in (("wrong", year + outwards), ("right", year)):
            document = f"https://example.org/{period}/{number}"
            lines.append(f'<{document}> dcterms:title "An invented report" ; dcterms:issued "{issued}" .')
            lines.append(f'<{document}#1> sq:document <{document}> ; sq:agentType sq:Body ; sq:name "{name}" ;')
            lines.append(f"  sq:linkedTo <{change['body']}> .")
    (folder / "planted.ttl").write_text("\n".join(lines), encoding="utf-8")
    flagged, offered = Counter(), 0
    for link in loaded(authorities, folder / "planted.ttl").audit(agents=BODIES, workers=1).links:
        period = link.document.split("/")[-2]
        flagged[period] += link.status.is_flagged
        offered += period == "wrong" and bool({link.same_as, *link.suggested} - {None, link.linked_to})
        if show and (period == "wrong" or link.status.is_flagged):
            print(f"  {period} {link.status} {link.name}: {link.reason}")
    print(f"periods: {share(len(dated), len(changes))} changes of name are dated")
    print(f"  flagged: {share(flagged['wrong'], len(dated))} in the wrong period, {flagged['right']} in the right one")
    print(f"  another record is offered for {offered}; one is loaded for {sum(bool(c['other']) for c in dated)}")


def cost(path):
    """Processor time of a load and an audit, in one process. All agents come first, so caches favour the persons."""
    seconds = {}
    for agents in ((), ("person",)):
        start = time.process_time()
        catalogue = loaded(path)
        ready = time.process_time()
        catalogue.audit(agents=agents, workers=1)
        seconds[agents] = time.process_time() - start, time.process_time() - ready
    for place, what in enumerate(("load and audit", "audit alone")):
        persons, everyone = seconds["person",][place], seconds[()][place]
        print(f"time, {what}: {persons:.1f} s for persons, {everyone:.1f} s for all ({everyone / persons - 1:+.0%})")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["koha", "rism", "tib", "periods", "time"])
    parser.add_argument("--size", type=int)
    parser.add_argument("--start", type=int, default=0)
    parser.add_argument("--show", action="store_true", help="list the flags, the duplicates and the misses")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for part in options.parts:
            if part == "periods":
                periods(folder, options.show)
            elif part == "time":
                cost(tib_slice(folder, options.start, options.size))
            else:
                path = tib_slice(folder, options.start, options.size) if part == "tib" else FILES[part]
                flags_and_recovery(part, path, folder, options.show)


if __name__ == "__main__":
    main()
