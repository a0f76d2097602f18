"""Labelled catalogues with their authorities loaded, and then in an index: indexed_authorities.py [RECORDS]

The last row of each set adds a second index, of so many generated records. The bundled model was trained on these sets,
so only the differences between rows mean anything.
"""

import gzip
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pyoxigraph as ox
from national_file import write_files

from sudocqual import Catalogue, make_index

BENCH = Path(__file__).parents[2] / "shared" / "bench"
FIGURES = ("sure_precision", "sure_recall", "wrong_validated", "flag_precision", "flag_recall")
AUTHORITY = ox.NamedNode("https://w3id.org/sudocqual#Authority")


def split(source, folder):
    """Into the documents and the authorities."""
    triples = [quad.triple for quad in ox.parse(gzip.decompress(source.read_bytes()), ox.RdfFormat.TURTLE)]
    authorities = {triple.subject for triple in triples if triple.object == AUTHORITY}
    paths = folder / "documents.nt", folder / "authorities.nt"
    for path, is_authority in zip(paths, (False, True), strict=True):
        own = (triple for triple in triples if (triple.subject in authorities) == is_authority)
        ox.serialize(own, path, ox.RdfFormat.N_TRIPLES)
    return paths


def row(name, label, file, indexes, out):
    (catalogue := Catalogue()).load(file)
    catalogue.audit(authorities=indexes, out=out)
    figures = json.loads(subprocess.check_output([sys.executable, BENCH / "score.py", BENCH / name, out, "--json"]))
    cells = (f"{figures[one]:.3f}" if isinstance(figures[one], float) else str(figures[one]) for one in FIGURES)
    print(f"| {name} | {label} | {' | '.join(cells)} |", flush=True)


def main(folder, records):
    generated = []
    if records:
        generated = [folder / "generated"]
        make_index(write_files(folder, records)[0], out=generated[0])
    print(f"| Set | Authorities | {' | '.join(FIGURES)} |\n{'|---' * (len(FIGURES) + 2)}|")
    for name in ("sudoc", "sudoc-2", "tib"):
        documents, authorities = split(whole := BENCH / name / "catalogue.ttl.gz", folder)
        make_index(authorities, out=folder / name)
        row(name, "loaded", whole, [], folder / "out")
        row(name, "in an index", documents, [folder / name], folder / "out")
        if generated:
            row(name, f"and {records:,} more", documents, [folder / name, *generated], folder / "out")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 1_000_000)
